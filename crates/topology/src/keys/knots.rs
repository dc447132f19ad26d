//! Takes the knots out of a guide.
//!
//! Where a face has a step, as at a gap of the input, halving never brings the guide nearer to it. Its keys land on the
//! two sides of the step in turn, and the guide wanders to and fro.

use super::{Key, Tracer};
use crate::anchor::Meeting;

/// A run of keys is a knot if it is this many times as long as its chord.
const DETOUR: f64 = 2.0;
/// The longest knot, in gaps.
const LONGEST: f64 = 60.0;

impl Tracer<'_> {
    /// Replaces each knot of unsolved spans by one span, if that lies as near to the faces as the knot did.
    pub(super) fn without_knots(&self, keys: Vec<Key>) -> Vec<Key> {
        let (mut kept, mut index) = (Vec::with_capacity(keys.len()), 0);
        while let Some(key) = keys.get(index) {
            let (steps, gap) = self.shortcut(&keys[index..]).unwrap_or((1, key.at.gap));
            kept.push(Key { at: Meeting { gap, ..key.at }, ..key.clone() });
            index += steps;
        }
        kept
    }

    /// How many spans the longest knot at the start of `keys` has, and the gap of the span that can replace them.
    fn shortcut(&self, keys: &[Key]) -> Option<(usize, f64)> {
        let (scales, from) = (self.funnel.scales(), &keys[0]);
        let (mut path, mut widest, mut knots) = (0.0, from.at.gap, Vec::new());
        for (steps, pair) in (1..).zip(keys.windows(2)).take_while(|(_, pair)| !pair[0].solved) {
            (path, widest) = (path + (pair[1].at.point - pair[0].at.point).norm(), widest.max(pair[1].at.gap));
            if path > LONGEST * scales.gap {
                break;
            }
            let chord = (pair[1].at.point - from.at.point).norm();
            knots.extend((path > DETOUR * chord && chord > scales.resolution).then_some((steps, widest)));
        }
        let bridge = |(steps, widest): (usize, f64)| {
            let gap = self.gap(from, &keys[steps], (widest + scales.resolution).min(scales.gap))?;
            Some((steps, gap.max(from.at.gap)))
        };
        knots.into_iter().rev().find_map(bridge)
    }
}

#[test]
fn a_loop_between_faces_that_touch_is_cut_out() {
    use sweepkit_geometry::{Point, Pose, Surface, Vector};

    use crate::anchor::Anchor;
    use crate::strands::Station;

    let motion = sweepkit_trajectory::Motion::new().translate(["t", "0", "0"]).unwrap();
    let cube = sweepkit_brep::shapes::cuboid([10.0; 3]).unwrap();
    let funnel = sweepkit_funnel::Funnel::new(&cube, std::sync::Arc::new(motion), 0.01).unwrap();
    let faces = [(); 2].map(|()| Anchor::Surface(Surface::Plane { frame: Pose::identity() }));
    let ends = [0.0, 2.0].map(|x| Point::new(x, 0.0, 0.0));
    let stations = ends.map(|point| Station { point, anchors: faces.to_vec(), faces: faces.clone() });
    let tracer = Tracer { funnel: &funnel, stations: &stations.each_ref(), ends };
    let key = |[x, y]: [f64; 2]| Key { heading: Vector::x(), ..tracer.loose(0, Point::new(x, y, 0.0), 0.0) };
    let keys = [[0.0, 0.0], [1.0, 0.0], [1.05, 0.03], [0.98, 0.05], [0.97, -0.02], [1.06, 0.0], [2.0, 0.0]].map(key);
    let kept = tracer.without_knots(keys.to_vec());
    assert_eq!(Vec::from_iter(kept.iter().map(|key| key.at.point.x)), [0.0, 1.0, 1.06, 2.0]);
}
