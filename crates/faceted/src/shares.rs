//! How the tolerance is shared among the steps. Their errors add up.

/// The share of the tolerance that the steps have together. The rest is for the removal of slivers.
const SHARED: f64 = 0.94;
/// A clearance of more than so many tolerances needs a ball of many triangles, whose short sides hardly twist.
const ROUND: f64 = 4.0;

/// The error that each step may make, in millimetres.
pub(crate) struct Errors {
    /// The simplification of the solid.
    pub thinning: f64,
    /// The faces of the ball.
    pub ball: f64,
    /// The chords of the tracks.
    pub chords: f64,
    /// The twist of the sides.
    pub twist: f64,
    /// The simplification of the volumes that are joined.
    pub joining: f64,
}

impl Errors {
    pub fn within(tolerance: f64, clearance: f64) -> Self {
        let shares = if clearance > ROUND * tolerance {
            [0.05, 0.33, 0.3, 0.2, 0.12]
        } else if clearance > 0.0 {
            [0.1, 0.08, 0.23, 0.44, 0.15]
        } else {
            [0.11, 0.0, 0.25, 0.48, 0.16]
        };
        let [thinning, ball, chords, twist, joining] = shares.map(|share| share * SHARED * tolerance);
        Self { thinning, ball, chords, twist, joining }
    }
}
