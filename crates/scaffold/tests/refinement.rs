//! Scaffolds of sweeps whose envelope is known.

use std::collections::HashSet;
use std::f64::consts::TAU;
use std::sync::Arc;

use sweepkit_brep::shapes;
use sweepkit_funnel::{Funnel, Lattice, Sheet};
use sweepkit_geometry::{Point, nearest_period};
use sweepkit_scaffold::{CENTER, Grain, Padded, Scaffold, on_side};
use sweepkit_trajectory::Motion;

const SAG: f64 = 0.01;

/// A ball of radius 5 on a circle of radius 30.
fn on_a_circle(degrees: f64, grain: Grain) -> Scaffold {
    let motion = Motion::new().rotate([0.0, 0.0, 1.0], [-30.0, 0.0, 0.0], format!("{degrees} * t")).unwrap();
    let funnel = Arc::new(Funnel::new(&shapes::sphere(5.0).unwrap(), Arc::new(motion), 1e-3).unwrap());
    let lattice = Lattice::new(&funnel, 0.2, f64::INFINITY).unwrap();
    let mut scaffold = Scaffold::of(funnel.clone(), lattice.zero_set(lattice.slabs()).unwrap(), grain);
    scaffold.tidy(SAG);
    scaffold.refine(usize::MAX, |_, _, _| SAG);
    scaffold
}

/// The signed distance to the sweep of a half turn.
fn distance(point: Point) -> f64 {
    let (x, y) = (point.x + 30.0, point.y);
    let across = if y >= 0.0 { x.hypot(y) - 30.0 } else { (x.abs() - 30.0).hypot(y) };
    across.hypot(point.z) - 5.0
}

#[test]
fn refinement_keeps_it_closed_and_its_points_on_the_envelope() {
    for scaffold in [Grain::Even, Grain::Long].map(|grain| on_a_circle(180.0, grain)) {
        let sides: HashSet<_> =
            scaffold.facets.iter().flat_map(|facet| [0, 1, 2].map(|side| facet.ends(side))).collect();
        assert_eq!(sides.len(), 3 * scaffold.facets.len());
        for &[from, to] in &sides {
            assert!(sides.contains(&[to, from]) && distance(scaffold.points[from as usize]).abs() < 1e-6);
        }
    }
}

#[test]
fn facets_of_long_grain_are_fewer_and_within_their_limit() {
    let scaffold = on_a_circle(180.0, Grain::Long);
    for facet in &scaffold.facets {
        for weights in [CENTER, on_side(0, 0.5), on_side(1, 0.5), on_side(2, 0.5)] {
            // Sag is measured to within a tenth of its limit.
            assert!(distance(scaffold.point_in(facet, weights)).abs() < 1.1 * SAG);
        }
    }
    assert!(scaffold.facets.len() < on_a_circle(180.0, Grain::Even).facets.len());
}

#[test]
fn what_shows_of_ends_that_overlap_is_a_ring() {
    let visible = Padded::new(&on_a_circle(400.0, Grain::Long), 1e-5).visible().unwrap();
    let (volume, ring) = (visible.enclosed(0..visible.triangles.len() as u32), 1500.0 * std::f64::consts::PI.powi(2));
    assert!((volume - ring).abs() < SAG * 0.4 * ring, "{volume} is not {ring}");
}

/// Round a tight bend each rim sweeps a ribbon that is far narrower than its facets are long.
#[test]
fn the_ribbon_of_a_rim_is_refined_along_its_length() {
    let hairpin = Motion::new().translate(["0.3 * t", "20 * (t - 0.5)^2", "8 * (t - 0.5)^2 + 0.1 * t"]).unwrap();
    let funnel = Arc::new(Funnel::new(&shapes::cylinder(8.0, 20.0).unwrap(), Arc::new(hairpin), 1e-3).unwrap());
    let mut scaffold = Scaffold::new(funnel, 0.2).unwrap();
    scaffold.tidy(0.03);
    let is_rim = |sheet: Sheet| matches!(sheet, Sheet::EdgeSweep { .. });
    scaffold.refine(400_000, |sheet, _, _| if is_rim(sheet) { 1e-3 } else { f64::INFINITY });
    let areas = scaffold.facets.iter().filter(|facet| is_rim(facet.sheet)).map(|facet| {
        let [a, b, c] = facet.sites;
        let [one, other] =
            [b, c].map(|site| [nearest_period(site.uv.x - a.uv.x, 0.0, TAU), site.progress - a.progress]);
        (one[0] * other[1] - one[1] * other[0]).abs() / 2.0
    });
    // At any time half of either rim sweeps. Chords of the rails add a little to that, and facets that overlap more.
    let (count, area) = areas.fold((0, 0.0), |(count, sum), area| (count + 1, sum + area));
    let whole = TAU * scaffold.funnel().passes().iter().map(|pass| pass.length()).sum::<f64>();
    assert!((area / whole - 1.0).abs() < 0.01 && count < 30_000, "{count} facets cover {area} of {whole}");
}
