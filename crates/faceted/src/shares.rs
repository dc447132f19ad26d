//! How the tolerance is shared among the steps. Their errors add up, and the rest is for the removal of slivers.

/// The simplification of the solid before it is swept.
pub(crate) const THINNING: f64 = 0.1;
/// The chords of the tracks.
pub(crate) const CHORDS: f64 = 0.24;
/// The twist of the sides.
pub(crate) const TWIST: f64 = 0.45;
/// The simplification of the volumes that are joined.
pub(crate) const JOINING: f64 = 0.15;

/// The simplification of a solid before it is grown.
pub(crate) const THINNING_TO_GROW: f64 = 0.2;
/// The faces of the ball.
pub(crate) const BALL: f64 = 0.74;
