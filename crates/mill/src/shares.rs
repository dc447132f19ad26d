//! How the mesh's tolerance is spent. Each constant is a share of it.

/// How far a bit lies within its cutter.
pub(crate) const TOOL: f64 = 0.5;
/// How far strides leave an arc, a row of short lines, or the tracks of a tool that turns.
pub(crate) const PATH: f64 = 0.3;
/// How much of that goes to the twist of a side that turns while it moves.
pub(crate) const TWIST: f64 = 0.18;
/// How far the finished mesh may be thinned.
pub(crate) const THINNING: f64 = 0.1;
/// The unit of the move that parts surfaces which touch.
pub(crate) const HAIR: f64 = 0.007;
/// Features narrower than this are removed. It is more than hairs move a wall.
pub(crate) const NARROWEST: f64 = 0.025;
/// How far the triangles of a stock or a design lie from it.
pub(crate) const WORKPIECE: f64 = 0.25;
/// A connected part whose volume over its area is under this is a flake between chords.
pub(crate) const FLAKE: f64 = 0.2;
