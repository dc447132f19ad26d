//! A few solved points of a strand, between which its edge is nearly straight.

use sweepkit_geometry::{GeometryError, Point};

use crate::known::on_chord;
use crate::pair::Pair;

/// Between two stations the strand leaves their chord by no more than this share of it.
const BULGE: f64 = 0.02;
/// Nor by more than this share of the way to another branch of the intersection.
const ROOM_SHARE: f64 = 0.2;

/// Nor by more than this share of its whole depth. The other side of a flat carrier may be as near as that.
const DEPTH_SHARE: f64 = 0.1;

/// A solved point that lies this share of a span beside it is not on the way between its ends.
pub const LEAP: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub point: Point,
    /// Its distance from the carriers.
    pub gap: f64,
    /// How far from it the mesh's border may run.
    pub play: f64,
    /// About how far away the carriers cross again.
    pub room: f64,
}

pub struct Tracer<'a> {
    pub pair: Pair<'a>,
    pub is_tangent: bool,
}

impl Tracer<'_> {
    /// The station near a point.
    pub fn station(&self, point: Point) -> Result<Station, GeometryError> {
        let (found, wedge) = self.pair.clone().settle(point, self.is_tangent)?;
        let room = if self.is_tangent { f64::INFINITY } else { wedge.room() };
        Ok(Station { point: found.point, gap: found.gap, play: wedge.play(&self.pair.anchors.lengths), room })
    }

    /// The station at a junction. It lies on the edge if that passes close by.
    fn end(&self, point: Point) -> Result<Station, GeometryError> {
        let found = self.station(point)?;
        if (found.point - point).norm() <= self.pair.anchors.lengths.weld / 2.0 {
            return Ok(found);
        }
        Ok(Station { point, gap: self.pair.anchors.clone().gap(point)?, ..found })
    }

    /// The stations along the points of a strand, from one of its solved `ends` to the other.
    pub fn stations(&self, points: &[Point], ends: [Point; 2]) -> Result<Vec<Station>, GeometryError> {
        let [first, last] = [self.end(ends[0])?, self.end(ends[1])?];
        // Points that a junction may have passed on its way from the mesh say nothing of the edge.
        let is_passed = |end: &Station, seed: Point, point: Point| {
            (point - end.point).norm() <= (seed - end.point).norm() + end.play
        };
        let start = points.iter().take_while(|&&point| is_passed(&first, points[0], point)).count();
        let seed = points[points.len() - 1];
        let passed = points[start..].iter().rev().take_while(|&&point| is_passed(&last, seed, point)).count();
        let (mut stations, mut ahead) = (vec![first], vec![(points.len() - passed, last)]);
        let (mut from, mut here) = (start, first);
        let most = DEPTH_SHARE * points.iter().map(|&point| on_chord(point, ends).1).fold(0.0, f64::max);
        while let Some(&(to, next)) = ahead.last() {
            if let Some((index, station)) = self.between([here, next], &points[from..to], most)? {
                ahead.push((from + index, station));
            } else {
                unfolded_push(&mut stations, next);
                (from, here) = (to + 1, next);
                ahead.pop();
            }
        }
        Ok(stations)
    }

    /// The point that is farthest from the chord of two stations, if it needs a station of its own.
    fn between(
        &self,
        [from, to]: [Station; 2],
        points: &[Point],
        most: f64,
    ) -> Result<Option<(usize, Station)>, GeometryError> {
        let chord = [from.point, to.point];
        let bulges = points.iter().map(|&point| on_chord(point, chord).1).enumerate();
        let Some((index, bulge)) = bulges.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(None) };
        if bulge <= from.play.min(to.play) {
            return Ok(None);
        }
        let station = self.station(points[index])?;
        let room = station.room.min(from.room).min(to.room);
        let allowed = (BULGE * (to.point - from.point).norm()).min(ROOM_SHARE * room).min(most).max(station.play);
        let is_apart = chord.iter().all(|end| (end - station.point).norm() > station.play / 2.0);
        Ok((bulge > allowed && is_apart).then_some((index, station)))
    }

    /// The same stations, with another between each two.
    pub fn doubled(&self, stations: &[Station]) -> Result<Vec<Station>, GeometryError> {
        let mut all = vec![stations[0]];
        for pair in stations.windows(2) {
            let middle = pair[0].point.lerp(&pair[1].point, 0.5);
            let found = self.station(middle)?;
            // Where an end lies beside the edge, the way to it must still be smooth.
            let is_aside = (found.point - middle).norm() > LEAP * (pair[1].point - pair[0].point).norm();
            all.push(if is_aside {
                Station { point: middle, gap: self.pair.anchors.clone().gap(middle)?, ..found }
            } else {
                found
            });
            all.push(pair[1]);
        }
        Ok(all)
    }
}

/// Adds a station, after dropping those from which the way to it only runs back along itself.
fn unfolded_push(stations: &mut Vec<Station>, next: Station) {
    while let [.., before, last] = stations[..] {
        let turns_back = (next.point - last.point).dot(&(last.point - before.point)) < 0.0;
        let width =
            on_chord(next.point, [before.point, last.point]).1.min(on_chord(before.point, [last.point, next.point]).1);
        let closes = stations.len() == 2 && before.point == next.point;
        if closes || !(turns_back && width < last.play) {
            break;
        }
        stations.pop();
    }
    stations.push(next);
}
