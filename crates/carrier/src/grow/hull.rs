//! The closed surface, which may cross itself, round all that is within a distance of a solid.

use rustc_hash::FxHashMap;
use sweepkit_arrange::{Operand, ahead};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Point, Surface, Vector, frame_from_axes, perpendicular};

use super::parallel::Parallel;
use super::sectors::Sectors;
use crate::tile::{NONE, Tile};

/// Stopped points are one if they lie in one cell of this share of a weld. It is not round, as coordinates often are.
const CELL: f64 = 0.017_320_508;

/// The points that lead from one sector to the next.
#[derive(Clone)]
struct Bridge {
    points: Vec<u32>,
    /// Whether all of them are at the distance.
    is_round: bool,
}

#[derive(Default)]
pub struct Hull {
    pub points: Vec<Point>,
    /// The direction in which each point was carried. A stopped one has none.
    pub normals: Vec<Vector>,
    pub tiles: Vec<Tile>,
    pub carriers: Vec<Surface>,
    /// For each carrier that must stay hidden, a point of it.
    pub walls: Vec<Option<Point>>,
    cell: f64,
    stopped: FxHashMap<[i64; 3], u32>,
    /// The point of each sector.
    tops: Vec<u32>,
    /// By the rising sectors that they join, and whether they are convex.
    bridges: FxHashMap<([usize; 2], bool), Bridge>,
    /// The carrier over each edge.
    pipes: FxHashMap<u32, usize>,
}

impl Hull {
    pub fn new(sectors: &Sectors) -> Result<Self, SweepError> {
        let mut hull = Self { cell: CELL * sectors.lengths.weld, ..Self::default() };
        hull.tops = sectors.list.iter().map(|sector| hull.point(sector.top, sector.normal)).collect();
        let faces = Vec::from_iter(sectors.parallels.iter().map(|parallel| hull.carrier(parallel)));
        for side in 0..sectors.of.len() as u32 {
            if side % 3 == 0 {
                let corners = [0, 1, 2].map(|corner| hull.tops[sectors.of[(side + corner) as usize]]);
                hull.tile(corners, faces[sectors.face(side)]);
            }
            if side < sectors.mesh.twins[side as usize] {
                hull.over_side(sectors, side, faces[sectors.face(side)])?;
            }
        }
        sectors.fans.iter().try_for_each(|fan| hull.over_point(sectors, fan))?;
        Ok(hull)
    }

    /// The triangles, which count as grown by `hair`.
    pub fn operand(&self, hair: f64) -> Operand {
        let offsets = self.normals.iter().map(|normal| normal * hair).collect();
        Operand {
            points: self.points.clone(),
            triangles: self.tiles.iter().map(|tile| tile.corners).collect(),
            offsets,
        }
    }

    fn point(&mut self, (point, is_stopped): (Point, bool), normal: Vector) -> u32 {
        let next = self.points.len() as u32;
        let cell = point.coords.map(|x| (x / self.cell).round() as i64).into();
        let index = if is_stopped { *self.stopped.entry(cell).or_insert(next) } else { next };
        if index == next {
            self.points.push(point);
            self.normals.push(if is_stopped { Vector::zeros() } else { normal });
        }
        index
    }

    fn carrier(&mut self, parallel: &Parallel) -> Option<usize> {
        self.carriers.push(parallel.surface.clone()?);
        self.walls.push(None);
        Some(self.carriers.len() - 1)
    }

    /// Adds a triangle. Without a carrier it is a wall.
    fn tile(&mut self, corners @ [a, b, c]: [u32; 3], carrier: Option<usize>) {
        if a == b || b == c || c == a {
            return;
        }
        let carrier = carrier.unwrap_or_else(|| {
            let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
            let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or(Vector::z());
            self.carriers.push(Surface::Plane { frame: frame_from_axes(a, normal, perpendicular(&normal)) });
            self.walls.push(Some(a));
            self.carriers.len() - 1
        });
        self.tiles.push(Tile::new(corners, carrier));
    }

    /// Joins two rows of points that run the same way. Seen from outside, `left` is on the left.
    fn strip(&mut self, left: &[u32], right: &[u32], carrier: Option<usize>) {
        let (mut i, mut j) = (0, 0);
        while i + 1 < left.len() || j + 1 < right.len() {
            let is_left = j + 1 == right.len()
                || i + 1 < left.len() && (2 * i + 1) * (right.len() - 1) <= (2 * j + 1) * (left.len() - 1);
            self.tile([left[i], right[j], if is_left { left[i + 1] } else { right[j + 1] }], carrier);
            (i, j) = if is_left { (i + 1, j) } else { (i, j + 1) };
        }
    }

    /// The pipe round the edge that a side lies on.
    fn pipe(sectors: &Sectors, side: u32) -> Option<(u32, Parallel)> {
        let edge =
            Some(sectors.mesh.triangles[side as usize / 3].edges[side as usize % 3]).filter(|&edge| edge != NONE)?;
        Some((edge, Parallel::of_edge(&sectors.solid.edges()[edge as usize].curve, sectors.distance)?))
    }

    /// The bridge at the start of a side, from the sector on its right to that on its left.
    fn bridge(&mut self, sectors: &Sectors, side: u32) -> Result<Bridge, SweepError> {
        let twin = sectors.mesh.twins[side as usize];
        let ends = [sectors.of[ahead(twin, 1) as usize], sectors.of[side as usize]];
        let ([right, left], point) = (ends.map(|end| sectors.list[end]), sectors.start(side));
        if ends[0] == ends[1] {
            return Ok(Bridge { points: vec![self.tops[ends[0]]], is_round: !left.top.1 });
        }
        let is_convex = left.normal.cross(&right.normal).dot(&(sectors.start(twin) - point)) > 0.0;
        let angle = left.normal.angle(&right.normal);
        let parts = ((angle / sectors.step).ceil() as usize).max(2 * usize::from(angle > sectors.smooth));
        let key = ([ends[0].min(ends[1]), ends[0].max(ends[1])], is_convex && parts > 0);
        if !self.bridges.contains_key(&key) {
            let mut points = vec![self.tops[key.0[0]]];
            let [from, to] = key.0.map(|end| sectors.list[end].normal);
            if is_convex && parts > 1 {
                let apex = || {
                    (sectors.face(side) == sectors.face(twin))
                        .then(|| Parallel::of_vertex(point, from, sectors.distance))
                };
                let pipe = Self::pipe(sectors, side).map(|pipe| pipe.1).or_else(apex);
                let pipe = pipe.ok_or_else(|| {
                    SweepError::unresolved("a clearance round a sharp edge that is neither a line nor a circle", point)
                })?;
                // A face that was stopped short does not stop the pipe.
                let rows =
                    usize::from(!sectors.list[key.0[0]].top.1)..parts + usize::from(sectors.list[key.0[1]].top.1);
                let normals = rows.map(|part| from.slerp(&to, part as f64 / parts as f64));
                points.extend(normals.map(|normal| self.point(pipe.carry(point, normal), normal)));
            } else if !is_convex && parts > 1 {
                points.push(self.point((point, true), Vector::zeros()));
            }
            points.push(self.tops[key.0[1]]);
            let is_round = key.1 && points.iter().all(|&at| self.normals[at as usize] != Vector::zeros());
            self.bridges.insert(key, Bridge { points, is_round });
        }
        let mut bridge = self.bridges[&key].clone();
        if ends[0] > ends[1] {
            bridge.points.reverse();
        }
        Ok(bridge)
    }

    /// Closes the gap between the triangles at a side, of which the first has the carrier `own`.
    fn over_side(&mut self, sectors: &Sectors, side: u32, own: Option<usize>) -> Result<(), SweepError> {
        let twin = sectors.mesh.twins[side as usize];
        let (first, mut second) = (self.bridge(sectors, side)?, self.bridge(sectors, twin)?);
        second.points.reverse();
        let is_convex = |bridge: &Bridge| {
            bridge.points.iter().filter(|&&at| self.normals[at as usize] != Vector::zeros()).count() > 2
        };
        let carrier = match Self::pipe(sectors, side) {
            Some((edge, pipe)) if is_convex(&first) || is_convex(&second) => {
                let carrier = self.pipes.get(&edge).copied().or_else(|| self.carrier(&pipe));
                self.pipes.extend(carrier.map(|carrier| (edge, carrier)));
                carrier
            }
            _ => own.filter(|_| first.is_round && second.is_round),
        };
        self.strip(&first.points, &second.points, carrier);
        Ok(())
    }

    /// Closes the gap that the bridges round a point leave.
    fn over_point(&mut self, sectors: &Sectors, fan: &[u32]) -> Result<(), SweepError> {
        let mut bridges = fan.iter().map(|&side| self.bridge(sectors, side)).collect::<Result<Vec<_>, _>>()?;
        bridges.retain(|bridge| bridge.points.len() > 1);
        if bridges.is_empty() || matches!(&bridges[..], [a, b] if a.points.iter().eq(b.points.iter().rev())) {
            return Ok(());
        }
        let mut ring = Vec::from_iter(bridges.iter().flat_map(|bridge| &bridge.points).copied());
        ring.dedup();
        let point = sectors.start(fan[0]);
        if bridges.iter().all(|bridge| bridge.is_round) {
            self.dome(sectors, point, ring);
        } else {
            let foot = self.point((point, true), Vector::zeros());
            self.strip(&[foot], &ring, None);
        }
        Ok(())
    }

    /// Fills a closed ring, anticlockwise from outside, with a part of the sphere round `center`.
    fn dome(&mut self, sectors: &Sectors, center: Point, mut ring: Vec<u32>) {
        let rim = Vec::from_iter(ring.iter().map(|&at| self.normals[at as usize]));
        let middle =
            rim.windows(2).map(|pair| (pair[0] + pair[1]) * (pair[1] - pair[0]).norm()).sum::<Vector>().normalize();
        let sphere = Parallel::of_vertex(center, middle, sectors.distance);
        let carrier = self.carrier(&sphere);
        let rows = (rim.iter().map(|normal| normal.angle(&middle)).fold(0.0, f64::max) / sectors.step).ceil().max(1.0);
        for row in (0..rows as usize).rev() {
            let share = row as f64 / rows;
            let count =
                if row == 0 { 1 } else { ((rim.len() - 1) as f64 * (2.0 * share).min(1.0)).ceil().max(3.0) as usize };
            let normals = (0..count).map(|at| middle.slerp(&rim[at * (rim.len() - 1) / count], share));
            let mut inner = Vec::from_iter(normals.map(|normal| self.point(sphere.carry(center, normal), normal)));
            inner.extend((row > 0).then_some(inner[0]));
            self.strip(&inner, &ring, carrier);
            ring = inner;
        }
    }
}
