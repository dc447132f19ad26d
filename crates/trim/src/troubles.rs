//! The places at which a lift has failed, and what is done about each.
//!
//! The scaffold is first made finer there, in two steps. If that is not enough, or changes nothing, the place is closed
//! with stopgaps, and more widely each time that it fails again. A face that will not fit is also split.

use sweepkit_funnel::{Cause, Scales, SweepError};
use sweepkit_geometry::Point;
use sweepkit_scaffold::Spot;

/// The most places that are seen to at a time.
const MOST_PLACES: usize = 48;
/// How far round a place the scaffold is made finer, as a share of the solid's size.
const REFINED: f64 = 0.015;
/// The most that its facets then sag, as a share of the resolution.
const SAG: f64 = 0.6;
/// The second refinement is wider and finer by this factor.
const AGAIN: f64 = 2.5;
/// A new point changes the facets within a spot if it lies within so many of its radii.
const FELT: f64 = 3.0;
/// The first radius of some stopgaps, as a share of the geometric mean of the resolution and the size.
const FIRST_RADIUS: f64 = 1.0;
/// The widest, as a share of the size.
const WIDEST: f64 = 0.03;
/// Stopgaps are blamed for what fails within so many of their radii, and then grow by as much.
const GROWTH: f64 = 2.0;

pub(crate) struct Troubles {
    scales: Scales,
    refined: Vec<Spot>,
    /// Where faces are cut smaller, so that splines can follow them.
    pub unfitted: Vec<Point>,
    /// The balls that are closed with stopgaps.
    pub closed: Vec<Spot>,
}

impl Troubles {
    pub fn new(scales: Scales) -> Self {
        Self { scales, refined: Vec::new(), unfitted: Vec::new(), closed: Vec::new() }
    }

    /// Sees to the places at which one attempt failed, and returns whether a remedy was left. `refine` makes the
    /// scaffold fine in some spots, and returns the points that this added. Where it adds none, another attempt would
    /// fail in the same way, so the next remedy is taken at once.
    pub fn see_to(&mut self, error: &SweepError, mut refine: impl FnMut(&[Spot]) -> Vec<Point>) -> bool {
        let is_unfitted = matches!(error.cause, Cause::Unfitted(_));
        self.unfitted.extend(error.places().filter(|_| is_unfitted));
        let (mut places, mut renewed) = (Vec::from_iter(error.places().take(MOST_PLACES)), Vec::new());
        let is_placed = !places.is_empty();
        while !places.is_empty() {
            let tried = self.refined.len();
            let Some(due) = self.add(&places, &mut renewed) else { return false };
            let added = refine(&due);
            let is_idle = |spot: &&Spot| !is_unfitted && added.iter().all(|&point| !spot.holds(point, FELT));
            places = self.refined[tried..].iter().filter(is_idle).map(|spot| spot.center).collect();
        }
        is_placed
    }

    /// Takes the next remedy at each place, and returns where the scaffold must now be fine. The closed spots that
    /// were `renewed` stay as they are.
    fn add(&mut self, places: &[Point], renewed: &mut Vec<usize>) -> Option<Vec<Spot>> {
        let Scales { size, resolution, .. } = self.scales;
        let (limit, tried, mut due) = (SAG * resolution, self.refined.len(), Vec::<Spot>::new());
        for &center in places {
            let tries = self.refined[..tried].iter().filter(|spot| (spot.center - center).norm() <= REFINED * size);
            let finest = tries.map(|spot| spot.limit).reduce(f64::min);
            let index = match self.closed.iter().position(|spot| spot.holds(center, GROWTH)) {
                Some(index) if renewed.contains(&index) => continue,
                Some(index) if GROWTH * self.closed[index].radius > WIDEST * size => return None,
                Some(index) => {
                    let spot = &mut self.closed[index];
                    (spot.center, spot.radius) = (spot.center.lerp(&center, 0.5), GROWTH * spot.radius);
                    index
                }
                None if finest.is_some_and(|finest| finest < limit) => {
                    self.closed.push(Spot { center, radius: FIRST_RADIUS * (resolution * size).sqrt(), limit });
                    self.closed.len() - 1
                }
                None => {
                    let factor = if finest.is_some() { AGAIN } else { 1.0 };
                    self.refined.push(Spot { center, radius: factor * REFINED * size, limit: limit / factor });
                    due.extend(self.refined.last());
                    continue;
                }
            };
            renewed.push(index);
            // Stopgaps reach one tile past their ball, and the edges that end on them must be near the exact ones.
            due.push(Spot { radius: 3.0 * self.closed[index].radius, ..self.closed[index] });
        }
        Some(due)
    }
}

#[test]
fn a_place_is_refined_then_closed_ever_more_widely_and_then_given_up() {
    let solid = sweepkit_brep::shapes::sphere(10.0).unwrap();
    let motion = sweepkit_trajectory::Motion::new().translate(["t", "0", "0"]).unwrap();
    let scales = sweepkit_funnel::Funnel::new(&solid, std::sync::Arc::new(motion), 1e-3).unwrap().scales();
    let (mut troubles, place) = (Troubles::new(scales), Point::new(0.0, 10.0, 0.0));
    let error = SweepError::from(Cause::NoConvergence("an edge")).near(place);
    let mut limits = Vec::new();
    let mut refine = |due: &[Spot]| {
        limits.push(due[0].limit);
        vec![place]
    };
    assert!(troubles.see_to(&error, &mut refine) && troubles.see_to(&error, &mut refine));
    assert!(limits[1] < limits[0] && troubles.closed.is_empty());
    let widen = |_| troubles.see_to(&error, |_| vec![place]).then(|| troubles.closed[0].radius);
    let radii = Vec::from_iter((0..20).map_while(widen));
    assert!((2..20).contains(&radii.len()) && radii.is_sorted() && radii[radii.len() - 1] <= WIDEST * scales.size);
    assert_eq!((troubles.closed.len(), troubles.closed[0].center), (1, place));

    let mut already_fine = Troubles::new(scales);
    assert!(already_fine.see_to(&error, |_| Vec::new()));
    assert_eq!(already_fine.closed[0].radius, radii[0]);
}
