//! Scaffolds that are large enough to be tidied and refined in parts.

use std::sync::Arc;

use sweepkit_brep::shapes;
use sweepkit_funnel::Funnel;
use sweepkit_geometry::Point;
use sweepkit_topology::{Scaffold, Shell};

use crate::support::translation;

const SAG: f64 = 0.005;

/// A ball of radius 5 on half of a circle of radius 30.
fn refined() -> Scaffold {
    let motion = translation(["30 * cos(pi * t)", "30 * sin(pi * t)", "0"]);
    let funnel = Funnel::new(&shapes::sphere(5.0).unwrap(), Arc::new(motion), 1e-3).unwrap();
    let mut scaffold = Scaffold::new(Arc::new(funnel), 0.1).unwrap();
    assert!(scaffold.facets.len() > 6400, "{} facets are too few for four parts", scaffold.facets.len());
    scaffold.tidy(10.0 * SAG);
    scaffold.refine(usize::MAX, |_| SAG);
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
