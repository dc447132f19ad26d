//! Curves in space.

mod exact;
mod nearest;

use std::f64::consts::TAU;
use std::fmt::Debug;
use std::sync::Arc;

pub(crate) use self::nearest::Arch;
use crate::error::Result;
use crate::posed::PosedCurve;
use crate::{CurvePoint, NurbsCurve, Point, Pose, ProceduralCurve, Vector, nearest_period};

/// A curve, parametrized as in STEP. Cloning is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Curve {
    /// `origin + s * direction`.
    Line {
        /// The point at s = 0.
        origin: Point,
        /// A unit vector.
        direction: Vector,
    },
    /// `radius * (cos s, sin s, 0)`.
    Circle {
        /// Maps local coordinates to the world's.
        frame: Pose,
        /// The radius.
        radius: f64,
    },
    /// `(radii[0] * cos s, radii[1] * sin s, 0)`.
    Ellipse {
        /// Maps local coordinates to the world's.
        frame: Pose,
        /// The half axes along x and y.
        radii: [f64; 2],
    },
    /// A B-spline, which may be rational.
    Nurbs(Arc<NurbsCurve>),
    /// A curve that is computed on demand.
    Procedural(Arc<dyn ProceduralCurve>),
}

impl Curve {
    /// The point and its derivatives at `s`. Closed curves wrap, and open B-splines continue their end spans.
    pub fn eval(&self, s: f64) -> Result<CurvePoint> {
        match self {
            Curve::Line { origin, direction } => {
                Ok(CurvePoint { point: origin + direction * s, d1: *direction, d2: Vector::zeros() })
            }
            Curve::Circle { frame, radius } => Ok(on_ellipse(frame, [*radius; 2], s)),
            Curve::Ellipse { frame, radii } => Ok(on_ellipse(frame, *radii, s)),
            Curve::Nurbs(curve) => Ok(curve.eval(s)),
            Curve::Procedural(curve) => curve.eval(s),
        }
    }

    /// The point at `s`.
    pub fn point(&self, s: f64) -> Result<Point> {
        match self {
            Curve::Procedural(curve) => curve.point(s),
            _ => Ok(self.eval(s)?.point),
        }
    }

    /// The parameter of the point nearest to `p`: nearest of all, or the one downhill from `hint`.
    ///
    /// On a closed curve the value is within half a period of the hint.
    pub fn project(&self, p: Point, hint: Option<f64>) -> Result<f64> {
        match self {
            Curve::Line { origin, direction } => Ok((p - origin).dot(direction)),
            Curve::Circle { frame, radius } => {
                let q = frame.inverse_transform_point(&p);
                Ok(angle_near(q.x, q.y, 1e-14 * radius, hint))
            }
            Curve::Nurbs(curve) => {
                let arches = || curve.arches.get_or_init(|| Arch::between(|s| self.eval(s), &self.samples())).clone();
                nearest::parameter(|s| self.eval(s), (self.bounds(), self.period()), arches, p, hint)
            }
            _ => self.project_onto(|s| self.eval(s), p, hint),
        }
    }

    /// The parameter at which `eval`, which has this curve's bounds, period and breaks, comes nearest to `p`.
    pub(crate) fn project_onto(
        &self,
        eval: impl Fn(f64) -> Result<CurvePoint>,
        p: Point,
        hint: Option<f64>,
    ) -> Result<f64> {
        nearest::parameter(&eval, (self.bounds(), self.period()), || Arch::between(&eval, &self.samples()), p, hint)
    }

    /// Parameters so close together that the curve is nearly straight from one to the next.
    fn samples(&self) -> Vec<f64> {
        let breaks = self.breaks();
        let Some(&last) = breaks.last() else { return vec![0.0; 2] };
        let least = if let Curve::Nurbs(curve) = self { curve.degree() } else { 1 };
        let count = least.max(32 / breaks.len());
        let divide = |span: &[f64]| {
            let (from, step) = (span[0], (span[1] - span[0]) / count as f64);
            (0..count).map(move |i| from + step * i as f64)
        };
        breaks.windows(2).flat_map(divide).chain([last]).collect()
    }

    /// The period of a closed curve.
    pub fn period(&self) -> Option<f64> {
        match self {
            Curve::Line { .. } => None,
            Curve::Circle { .. } | Curve::Ellipse { .. } => Some(TAU),
            Curve::Nurbs(curve) => curve.period(),
            Curve::Procedural(curve) => curve.period(),
        }
    }

    /// The range of the parameter: one period of a closed curve, and infinite for a line.
    pub fn bounds(&self) -> [f64; 2] {
        match self {
            Curve::Line { .. } => [f64::NEG_INFINITY, f64::INFINITY],
            Curve::Circle { .. } | Curve::Ellipse { .. } => [0.0, TAU],
            Curve::Nurbs(curve) => curve.bounds(),
            Curve::Procedural(curve) => curve.bounds(),
        }
    }

    /// A good first sampling of the bounds: distinct knots, guide keys or quarter turns. A line has none.
    pub fn breaks(&self) -> Vec<f64> {
        match self {
            Curve::Line { .. } => Vec::new(),
            Curve::Circle { .. } | Curve::Ellipse { .. } => (0..=4).map(|i| f64::from(i) * TAU / 4.0).collect(),
            Curve::Nurbs(curve) => curve.breaks(),
            Curve::Procedural(curve) => curve.breaks(),
        }
    }

    /// The ends of the rising `range` and the breaks between them. A closed curve's repeat, for up to two periods.
    pub fn breaks_in(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let mut breaks = self.breaks();
        if let Some(period) = self.period() {
            breaks.pop();
            let first = ((from - self.bounds()[0]) / period).floor();
            breaks = (0..3).flat_map(|k| breaks.iter().map(move |s| s + (first + f64::from(k)) * period)).collect();
        }
        let margin = 1e-9 * (to - from);
        breaks.retain(|&s| from + margin < s && s < to - margin);
        [vec![from], breaks, vec![to]].concat()
    }

    /// This curve moved by `pose`, with the same parameter.
    pub fn transformed(&self, pose: &Pose) -> Curve {
        match self {
            Curve::Line { origin, direction } => Curve::Line { origin: pose * origin, direction: pose * direction },
            Curve::Circle { frame, radius } => Curve::Circle { frame: pose * frame, radius: *radius },
            Curve::Ellipse { frame, radii } => Curve::Ellipse { frame: pose * frame, radii: *radii },
            Curve::Nurbs(curve) => Curve::Nurbs(Arc::new(curve.mapped(|p| pose * p))),
            Curve::Procedural(base) => {
                Curve::Procedural(Arc::new(PosedCurve { base: base.clone(), scale: 1.0, pose: *pose }))
            }
        }
    }

    /// This curve scaled about the origin by a positive `factor`, and the factor by which its parameter is scaled.
    pub fn scaled(&self, factor: f64) -> (Curve, f64) {
        let moved = |frame: &Pose| Pose::from_parts((frame.translation.vector * factor).into(), frame.rotation);
        let curve = match self {
            Curve::Line { origin, direction } => {
                return (Curve::Line { origin: origin * factor, direction: *direction }, factor);
            }
            Curve::Circle { frame, radius } => Curve::Circle { frame: moved(frame), radius: radius * factor },
            Curve::Ellipse { frame, radii } => Curve::Ellipse { frame: moved(frame), radii: radii.map(|r| r * factor) },
            Curve::Nurbs(curve) => Curve::Nurbs(Arc::new(curve.mapped(|p| p * factor))),
            Curve::Procedural(base) => {
                Curve::Procedural(Arc::new(PosedCurve { base: base.clone(), scale: factor, pose: Pose::identity() }))
            }
        };
        (curve, 1.0)
    }
}

fn on_ellipse(frame: &Pose, [a, b]: [f64; 2], s: f64) -> CurvePoint {
    let (sin, cos) = s.sin_cos();
    let radial = frame * Vector::new(a * cos, b * sin, 0.0);
    let point = Point::from(frame.translation.vector + radial);
    CurvePoint { point, d1: frame * Vector::new(-a * sin, b * cos, 0.0), d2: -radial }
}

/// The angle of (x, y) nearest to `hint`, or else from 0 to a turn. Within `noise` of the origin the hint is kept.
pub(crate) fn angle_near(x: f64, y: f64, noise: f64, hint: Option<f64>) -> f64 {
    if x.abs().max(y.abs()) <= noise {
        return hint.unwrap_or(0.0);
    }
    let angle = y.atan2(x);
    match hint {
        Some(hint) => nearest_period(angle, hint, TAU),
        None if angle < -1e-14 => angle + TAU,
        None => angle.max(0.0),
    }
}
