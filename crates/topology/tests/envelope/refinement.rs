//! Scaffolds that are large enough to be tidied and refined in parts.

use std::collections::BTreeSet;
use std::sync::Arc;

use sweepkit_brep::shapes;
use sweepkit_funnel::Funnel;
use sweepkit_geometry::Point;
use sweepkit_topology::{Scaffold, Shell};
use sweepkit_trajectory::Motion;

use crate::support::translation;

const SAG: f64 = 0.005;

/// A ball of radius 5 on half of a circle of radius 30.
fn refined() -> Scaffold {
    let motion = translation(["30 * cos(pi * t)", "30 * sin(pi * t)", "0"]);
    let funnel = Funnel::new(&shapes::sphere(5.0).unwrap(), Arc::new(motion), 1e-3).unwrap();
    let mut scaffold = Scaffold::new(Arc::new(funnel), 0.1).unwrap();
    assert!(scaffold.facets.len() > 6400, "{} facets are too few for four parts", scaffold.facets.len());
    scaffold.tidy(10.0 * SAG);
    scaffold.refine(usize::MAX, |_, _, _| SAG);
    scaffold
}

fn distance(p: Point) -> f64 {
    let across = if p.y < 0.0 { (p.x.abs() - 30.0).hypot(p.y) } else { p.x.hypot(p.y) - 30.0 };
    (across.hypot(p.z) - 5.0).abs()
}

#[test]
fn the_parts_close_up_and_are_as_fine_along_their_borders_as_elsewhere() {
    let scaffold = refined();
    for [a, b, c] in scaffold.facets.iter().map(|facet| scaffold.triangle(facet)) {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            assert!(distance(from) < 1e-6, "{from:?}");
            assert!(distance(from.lerp(&to, 0.5)) < 1.5 * SAG, "{from:?} to {to:?}");
        }
    }
    Shell::new(scaffold).unwrap();
}

#[test]
fn the_parts_do_not_depend_on_the_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let scaffold = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(refined);
        Vec::from_iter(scaffold.facets.iter().map(|facet| scaffold.triangle(facet)))
    });
    assert!(one == three);
}

#[test]
fn facets_do_not_heap_up_at_the_cusp_where_a_capsule_rolls_over() {
    let turn = Motion::new().rotate([0.0, 1.0, 0.1], [0.0; 3], "360 * t").unwrap();
    let motion = Arc::new(turn.translate(["70 * t", "6 * t", "0"]).unwrap());
    let funnel = Arc::new(Funnel::new(&shapes::capsule(6.0, 36.0).unwrap(), motion, 1e-3).unwrap());
    let mut repeated = 0;
    for angle in [0.17, 0.18, 0.19, 0.2, 0.21, 0.22, 0.23] {
        let mut scaffold = Scaffold::new(funnel.clone(), angle).unwrap();
        scaffold.tidy(0.05);
        for limit in [5e-3, 2e-3, 5e-4] {
            let is_near = |corners: [Point; 3]| (corners[0] - Point::new(6.1, 6.7, -2.4)).norm() < 3.0;
            scaffold.refine(usize::MAX, |_, corners, _| if is_near(corners) { limit } else { f64::INFINITY });
        }
        let used: BTreeSet<u32> = scaffold.facets.iter().flat_map(|facet| facet.corners).collect();
        let place = |&point: &u32| <[i64; 3]>::from(scaffold.points[point as usize].map(|x| (x * 1e6) as i64));
        repeated += used.len() - used.iter().map(place).collect::<BTreeSet<_>>().len();
    }
    assert!(repeated < 14, "{repeated} points were made twice");
}
