//! Turns the pieces of a profile into faces, and their junctions into circles.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_brep::{Coedge, Edge, EdgeId, Face, VertexId};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{
    Curve, GeometryError, NurbsCurve, Point, Pose, Surface, Vector, frame_from_axes, recognize_curve,
};

use crate::boundary::Boundary;
use crate::boundary::draft::{BoundaryDraft, PendingEdge, PendingFace, PendingVertex};
use crate::faces::seeds::Seeds;
use crate::turn::axis::HalfPlanePoint;
use crate::turn::profile::{ProfileChain, ProfilePoint, Trail, Walker, length, middle};

/// How near a B-spline keeps to a piece that is no line or circle, as a share of the resolution.
const FIT: f64 = 0.02;

pub(super) fn boundary(walker: &Walker, chains: Vec<ProfileChain>) -> Result<Boundary, SweepError> {
    let frame = frame_from_axes(walker.turn.origin, walker.turn.direction, Vector::x());
    let lathe = Lathe { walker, frame };
    let mut draft = BoundaryDraft { vertices: Vec::new(), edges: Vec::new(), faces: Vec::new(), scales: walker.scales };
    for chain in chains {
        lathe.add(chain, &mut draft)?;
    }
    let accuracy = walker.scales.coincidence.max(3.0 * walker.shell.funnel.solid().accuracy());
    draft.finish(accuracy, Default::default())
}

struct Lathe<'a> {
    walker: &'a Walker<'a>,
    /// Its z axis is that of the turn, and profiles lie towards its x axis.
    frame: Pose,
}

fn upright(at: HalfPlanePoint) -> Point {
    Point::new(at.x, 0.0, at.y)
}

impl Lathe<'_> {
    fn add(&self, chain: ProfileChain, draft: &mut BoundaryDraft) -> Result<(), SweepError> {
        let ProfileChain { pieces, is_closed } = self.merged(chain);
        let (count, first_edge) = (pieces.len(), draft.edges.len());
        let mut faces = SweepError::gather(
            pieces
                .par_iter()
                .enumerate()
                .map(|(index, piece)| {
                    self.face(piece, [index == 0, index + 1 == count].map(|is_end| is_end && !is_closed))
                })
                .collect::<Vec<_>>(),
        )?;
        let junctions = if count == 1 { 0 } else { count - usize::from(!is_closed) };
        for (index, next) in (0..junctions).map(|index| (index, (index + 1) % count)) {
            let [before, after] = [pieces[index][pieces[index].len() - 1], pieces[next][0]];
            let (at, gap) = self.junction(&before, &after);
            let splined = [index, next].iter().any(|&side| !faces[side].face.surface.is_analytic());
            let gap = gap + if splined { (at - before.at).norm() + (at - after.at).norm() } else { 0.0 };
            let curve = Curve::Circle { frame: self.frame * Pose::translation(0.0, 0.0, at.y), radius: at.x };
            let edge = Edge { curve, range: [0.0, TAU], ends: [VertexId(draft.vertices.len()); 2] };
            let sources =
                BTreeSet::from_iter([before, after].map(|spot| self.walker.source(&spot))).into_iter().collect();
            draft.vertices.push(PendingVertex { point: self.frame * upright(at), gap: 0.0, sources: BTreeSet::new() });
            draft.edges.push(PendingEdge { edge, gap, doubts: Vec::new(), sources });
            for (side, reversed) in [(index, true), (next, false)] {
                faces[side].face.loops.push(vec![Coedge { edge: EdgeId(first_edge + index), reversed }]);
            }
        }
        draft.faces.extend(faces);
        Ok(())
    }

    /// Makes one piece of neighbours on one line or circle, and two of a lone loop that is no circle.
    fn merged(&self, ProfileChain { pieces, is_closed }: ProfileChain) -> ProfileChain {
        let join = |first: &[ProfilePoint], second: &[ProfilePoint]| {
            let whole = [first, second].concat();
            let points = [self.points(first), self.points(second).split_off(1)].concat();
            let is_smooth = first[first.len() - 1].normal.dot(&second[0].normal) > 0.99;
            (is_smooth && self.conic(&points).is_some()).then_some(whole)
        };
        let mut merged = Vec::<Vec<ProfilePoint>>::new();
        for piece in pieces {
            match merged.last_mut().and_then(|last| Some((join(last, &piece)?, last))) {
                Some((whole, last)) => *last = whole,
                None => merged.push(piece),
            }
        }
        match &mut merged[..] {
            [first, .., last] if is_closed => {
                if let Some(whole) = join(last, first) {
                    *first = whole;
                    merged.pop();
                }
            }
            [only] if is_closed && self.conic(&self.points(only)).is_none() => {
                let second = only[only.len() / 2..].to_vec();
                only.truncate(only.len() / 2 + 1);
                merged.push(second);
            }
            _ => {}
        }
        ProfileChain { pieces: merged, is_closed }
    }

    /// Where two pieces meet, and how far that is from them. Each runs on a hair beyond.
    fn junction(&self, before: &ProfilePoint, after: &ProfilePoint) -> (HalfPlanePoint, f64) {
        let (offset, slope) = ((after.at - before.at).dot(&after.normal), before.ahead().dot(&after.normal));
        if offset.abs() < slope.abs() * self.walker.scales.resolution {
            (before.at + before.ahead() * (offset / slope), 0.0)
        } else {
            (before.at, offset.abs())
        }
    }

    /// The spot at a share of the way between two neighbours.
    fn between(&self, pair: &[ProfilePoint], share: f64) -> Option<ProfilePoint> {
        self.outermost(pair, pair[0].at.lerp(&pair[1].at, share))
    }

    /// The foot of `target` between two neighbours. Where the sheet forks between them, one leads to a buried branch.
    fn outermost(&self, pair: &[ProfilePoint], target: HalfPlanePoint) -> Option<ProfilePoint> {
        let feet = pair.iter().filter_map(|near| self.walker.foot(near, target));
        feet.max_by(|a, b| (a.at - target).dot(&a.normal).total_cmp(&(b.at - target).dot(&b.normal)))
    }

    /// Points along a piece, enough to tell its kind by.
    fn points(&self, piece: &[ProfilePoint]) -> Vec<Point> {
        let least = 1e-3 * length(piece);
        let inner = |pair: &[ProfilePoint]| [0.25, 0.5, 0.75].map(|share| self.between(pair, share));
        let spots = piece.windows(2).filter(|pair| length(pair) > least).flat_map(inner).flatten();
        spots.map(|spot| upright(spot.at)).collect()
    }

    fn conic(&self, points: &[Point]) -> Option<Curve> {
        let (curve, _) = recognize_curve(points, 10.0 * self.walker.scales.coincidence)?;
        matches!(curve, Curve::Line { .. } | Curve::Circle { .. }).then_some(curve)
    }

    /// `on_axis` says whether the start and the end of the piece are.
    fn face(&self, piece: &[ProfilePoint], on_axis: [bool; 2]) -> Result<PendingFace, SweepError> {
        let (walker, points) = (self.walker, self.points(piece));
        // Few systems read a torus that touches its axis. A spline may end on the axis a hair sooner.
        let is_horn = [piece[0], piece[piece.len() - 1]]
            .iter()
            .zip(on_axis)
            .any(|(end, on_axis)| on_axis && end.normal.y.abs() < 0.03);
        let surface = match self.conic(&points).filter(|_| !is_horn) {
            Some(conic) => self.analytic(&conic, piece),
            None => self.revolution(piece, on_axis)?,
        };
        let middle = middle(piece);
        let natural = surface.eval(surface.project(upright(middle.at), None)?)?.normal;
        let reversed = natural.dot(&upright(middle.normal).coords) < 0.0;

        let trail = Trail::of(piece);
        let facet = |(index, _): &(usize, ProfilePoint)| &walker.shell.facets[*index];
        let mut facets: Vec<_> =
            walker.middles.iter().filter(|middle| trail.holds(walker, &middle.1)).map(facet).collect();
        if facets.is_empty() {
            facets.extend(walker.middles.iter().filter(|middle| middle.1.sheet == piece[0].sheet).map(facet));
        }
        let sources = facets.iter().map(|facet| walker.shell.source(facet));
        Ok(PendingFace {
            is_stopgap: false,
            face: Face { surface: surface.transformed(&self.frame), reversed, loops: Vec::new() },
            sources: BTreeSet::from_iter(sources).into_iter().collect(),
            seeds: Arc::new(Seeds::new(walker.shell, &facets)),
            is_closed: true,
            is_merged: false,
        })
    }

    /// The surface that a line or a circle makes about the z axis.
    fn analytic(&self, conic: &Curve, piece: &[ProfilePoint]) -> Surface {
        let (scales, at_height) = (self.walker.scales, |height| Pose::translation(0.0, 0.0, height));
        let is_zero = |length: f64| length.abs() < 10.0 * scales.coincidence;
        match *conic {
            Curve::Circle { frame, radius } => {
                let (center, frame) = (frame.translation.vector, at_height(frame.translation.z));
                match center.x {
                    major if is_zero(major) => Surface::Sphere { frame, radius },
                    major => Surface::Torus { frame, major, minor: radius },
                }
            }
            _ => {
                let (from, to) = (piece[0].at, piece[piece.len() - 1].at);
                let (middle, run) = (from.lerp(&to, 0.5), to - from);
                let (frame, radius) = (at_height(middle.y), middle.x);
                match (is_zero(run.y), is_zero(run.x)) {
                    (true, _) => Surface::Plane { frame },
                    (_, true) => Surface::Cylinder { frame, radius },
                    _ => Surface::Cone { frame, radius, half_angle: (run.x / run.y).atan() },
                }
            }
        }
    }

    fn revolution(&self, piece: &[ProfilePoint], on_axis: [bool; 2]) -> Result<Surface, SweepError> {
        let key = |spot: &ProfilePoint| (upright(spot.at), upright(spot.ahead()).coords);
        let (mut keys, mut from) = (vec![key(&piece[0])], piece[0]);
        let mut ahead: Vec<ProfilePoint> = piece[1..].iter().rev().copied().collect();
        let scales = self.walker.scales;
        while let Some(&to) = ahead.last() {
            let chord = to.at - from.at;
            // The middle of the cubic between the two.
            let guess = from.at + chord / 2.0 + (from.ahead() - to.ahead()) * (chord.norm() / 8.0);
            let middle = self.outermost(&[from, to], guess).filter(|_| chord.norm() > 8.0 * scales.resolution);
            let error = |middle: &ProfilePoint| {
                (middle.at - guess).norm()
                    + 0.2 * middle.normal.dot(&(chord * 1.5 - (from.ahead() + to.ahead()) * (chord.norm() / 4.0))).abs()
            };
            match middle.filter(|middle| error(middle) > FIT * scales.resolution) {
                Some(middle) => ahead.push(middle),
                None => {
                    keys.push(key(&to));
                    from = to;
                    ahead.pop();
                }
            }
        }
        // A piece stops a hair short of the axis.
        for (end, _) in [0, keys.len() - 1].into_iter().zip(on_axis).filter(|(_, on_axis)| *on_axis) {
            let (point, heading) = &mut keys[end];
            *point -= if heading.x.abs() > 0.3 { *heading / heading.x } else { Vector::x() } * point.x;
        }
        Ok(Surface::Revolution {
            profile: Curve::Nurbs(Arc::new(through(&keys, scales.resolution)?)),
            origin: Point::origin(),
            axis: Vector::z(),
        })
    }
}

/// The cubic through points with their unit tangents, less those inner ones that lie within `least` of a neighbour.
fn through(keys: &[(Point, Vector)], least: f64) -> Result<NurbsCurve, GeometryError> {
    let (last, mut kept) = (keys[keys.len() - 1], vec![(0.0, keys[0].0, keys[0].1)]);
    for (index, &(point, heading)) in keys.iter().enumerate().skip(1) {
        let (s, before, _) = kept[kept.len() - 1];
        let chord = (point - before).norm();
        if index + 1 == keys.len() || chord.min((last.0 - point).norm()) > 20.0 * least {
            kept.push((s + chord, point, heading));
        }
    }
    NurbsCurve::hermite(&kept)
}
