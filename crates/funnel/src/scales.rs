//! The lengths against which a sweep judges "equal", "small" and "near".

/// Named lengths in millimetres, all of which scale with the job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scales {
    /// The diagonal of the solid's bounding box.
    pub size: f64,
    /// About the thickness of its walls: twice its volume over its area.
    pub thickness: f64,
    /// Solvers stop when their step is shorter than this.
    pub solver: f64,
    /// Points of two entities that are nearer than this lie on both exactly.
    pub coincidence: f64,
    /// Faces and edges narrower than this are merged into their neighbours.
    pub resolution: f64,
    /// The widest gap allowed between a face and its edges: the tolerance, or the input's own gaps if wider.
    pub gap: f64,
}

impl Scales {
    /// `reach` is the largest coordinate that the sweep attains, which sets the rounding error.
    /// `thickness` is about that of the solid's walls, which must stay well above the resolution.
    pub(crate) fn new(size: f64, thickness: f64, reach: f64, tolerance: f64, input_accuracy: f64) -> Self {
        let solver = 1e-11 * size + 1e-14 * reach;
        // Nothing finer than the input's own gaps can be resolved.
        let resolution =
            (0.25 * tolerance.max(input_accuracy)).min(1e-4 * size).min(0.02 * thickness).max(1e3 * solver);
        Self {
            size,
            thickness,
            solver,
            coincidence: 100.0 * solver,
            resolution,
            gap: tolerance.max(3.0 * input_accuracy),
        }
    }

    /// Parallel sheets that are nearer than this are one surface. Those of a pattern differ by the rounding of its input.
    pub fn flush(&self) -> f64 {
        0.75 * self.resolution
    }

    /// A `value` of the contact function, or zero if it passes that within a step of progress which is all but
    /// rounding. In a very tight bend its `rate` is so high that no solver would get any nearer.
    #[inline]
    pub(crate) fn residual(&self, value: f64, rate: f64) -> f64 {
        if value.abs() < 1e-3 * self.solver * rate.abs() { 0.0 } else { value }
    }

    /// Samples of the funnel that are nearer than this are one point.
    pub fn weld(&self) -> f64 {
        0.05 * self.resolution
    }
}
