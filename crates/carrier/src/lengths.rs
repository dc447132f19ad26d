//! The lengths that a lift compares with.

use sweepkit_funnel::SweepError;

/// The least tolerance, as a share of the size. Below it the grid of an arrangement is too coarse.
const FINEST: f64 = 1e-8;

#[derive(Clone, Copy, Debug)]
pub struct Lengths {
    pub tolerance: f64,
    /// The diagonal of the box round everything.
    pub size: f64,
    /// The widest gap in the solids that the mesh was made of.
    pub accuracy: f64,
    /// By how much more than its share the mesh may sag, away from where its carriers cross.
    pub sag: f64,
    /// What lies within this counts as one. It is more than two meshes of one surface lie apart.
    pub weld: f64,
    /// The most that a fitted edge may leave the true one.
    pub fit: f64,
    /// The farthest that a solver may take a point of the mesh. Tangent surfaces whose radii are several times the size
    /// stay within a weld for so long.
    pub reach: f64,
    /// A solver's step that is this short is its last.
    pub solver: f64,
}

impl Lengths {
    pub fn new(tolerance: f64, size: f64, accuracy: f64) -> Result<Self, SweepError> {
        if !(tolerance.is_finite() && tolerance > 0.0 && tolerance >= FINEST * size) {
            let why = format!("the tolerance must be a length of at least {FINEST:e} of the size, not {tolerance}");
            return Err(SweepError::bad_input(why));
        }
        let weld = 0.3 * tolerance;
        let reach = 4.0 * (weld * size).sqrt();
        Ok(Self { tolerance, size, accuracy, sag: 0.0, weld, fit: 0.01 * tolerance, reach, solver: 1e-11 * size })
    }

    /// The chord of a mesh that shows where solids meet. One that is coarser has more of its area refined.
    pub fn coarse(&self) -> f64 {
        (0.04 * (self.tolerance * self.size).sqrt()).max(self.tolerance)
    }

    /// The farthest that a solver may take a junction. Where an edge osculates a surface they stay within a weld for so
    /// long.
    pub fn far_reach(&self) -> f64 {
        (self.weld * self.size.powi(3)).powf(0.25)
    }

    /// The widest gap that the result may have.
    pub fn widest_gap(&self) -> f64 {
        0.7 * self.tolerance + 2.0 * self.accuracy
    }
}
