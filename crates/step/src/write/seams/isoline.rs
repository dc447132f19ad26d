//! The curve on which one parameter of a surface is constant.

use std::sync::Arc;

use sweepkit_geometry::{Curve, CurvePoint, ProceduralCurve, Surface, Uv, Vector, fit_curve, recognize_curve};

use crate::write::Step;

/// The curve on which parameter `axis` is `value` while the other runs through `range`, and its own range.
///
/// It is exact if it is a line or a circle, or lies on a B-spline or the profile of a swept surface.
pub fn isoline(surface: &Surface, axis: usize, value: f64, range: [f64; 2], tolerance: f64) -> Step<(Curve, [f64; 2])> {
    let line = Isoline { surface: surface.clone(), axis, value, range };
    let points = line.breaks().into_iter().map(|s| line.point(s)).collect::<Step<Vec<_>>>()?;
    let noise = 1e-9 + 1e-14 * points[0].coords.amax();
    // A reader finds the range of an ellipse anew, maybe a turn away from that of its pcurves, and then drops the seam.
    if let Some(conic) = recognize_curve(&points, noise).filter(|conic| !matches!(conic.0, Curve::Ellipse { .. })) {
        return Ok(conic);
    }
    let exact = match (surface, axis) {
        (Surface::Nurbs(surface), _) => Some(Curve::Nurbs(Arc::new(surface.isoline(axis, value)))),
        (Surface::Revolution { profile, origin, axis }, 0) => {
            let turn = nalgebra::UnitQuaternion::from_scaled_axis(axis.normalize() * value);
            Some(profile.transformed(&nalgebra::Isometry3::rotation_wrt_point(turn, *origin)))
        }
        (Surface::Extrusion { profile, direction }, 1) => Some(profile.transformed(&(direction * value).into())),
        _ => None,
    };
    if let Some(curve) = exact.filter(|curve| !matches!(curve, Curve::Procedural(_))) {
        return Ok((curve, range));
    }
    let spline = fit_curve(&Curve::Procedural(Arc::new(line)), range, tolerance)?;
    let range = spline.bounds();
    Ok((Curve::Nurbs(Arc::new(spline)), range))
}

#[derive(Debug)]
struct Isoline {
    surface: Surface,
    axis: usize,
    value: f64,
    range: [f64; 2],
}

impl ProceduralCurve for Isoline {
    /// The second derivative is left at zero, as a fit does not use it.
    fn eval(&self, s: f64) -> Step<CurvePoint> {
        let at = self.surface.eval(if self.axis == 0 { Uv::new(self.value, s) } else { Uv::new(s, self.value) })?;
        Ok(CurvePoint { point: at.point, d1: if self.axis == 0 { at.dv } else { at.du }, d2: Vector::zeros() })
    }

    fn breaks(&self) -> Vec<f64> {
        let [from, to] = self.range;
        (0..=32).map(|i| from + (to - from) * f64::from(i) / 32.0).collect()
    }
}
