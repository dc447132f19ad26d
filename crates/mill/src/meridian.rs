//! The meridian of a cutter: lines and arcs in the half plane of radius (x) and height (y).

use std::f64::consts::FRAC_PI_2;

use nalgebra::{Point2, Rotation2, Vector2};
use sweepkit_geometry::Point;

/// A radius and a height.
pub(crate) type Level = Point2<f64>;

/// The radius and the height of a point.
#[inline]
pub(crate) fn level(point: Point) -> Level {
    Level::new(point.xy().coords.norm(), point.z)
}

/// A line, or an arc of at most half a turn. It never falls, and has the cutter on its left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flank {
    pub from: Level,
    pub to: Level,
    pub center: Option<Level>,
}

impl Flank {
    pub fn line(from: Level, to: Level) -> Self {
        Self { from, to, center: None }
    }

    /// Whether it is an arc that curves away from the cutter.
    pub fn is_hollow(&self) -> bool {
        self.center.is_some_and(|center| (self.from - center).x + (self.to - center).x < -FLAT * self.chord())
    }

    fn chord(&self) -> f64 {
        (self.to - self.from).norm()
    }

    /// The angle through which it turns to the left.
    fn turn(&self) -> f64 {
        let Some(center) = self.center else { return 0.0 };
        (self.from - center).angle(&(self.to - center)) * if self.is_hollow() { -1.0 } else { 1.0 }
    }

    /// The direction at a share of its length.
    fn tangent(&self, share: f64) -> Vector2<f64> {
        Rotation2::new((share - 0.5) * self.turn()) * (self.to - self.from).normalize()
    }

    /// Whether the cutter is convex where `next` goes on from this.
    fn is_convex_before(&self, next: &Self) -> bool {
        let (own, other) = (self.tangent(1.0), next.tangent(0.0));
        !self.is_hollow() && !next.is_hollow() && own.perp(&other) > -FLAT
    }

    /// The point at a share of its length.
    pub fn at(&self, share: f64) -> Level {
        match self.center {
            _ if share == 1.0 => self.to,
            Some(center) if share > 0.0 => center + Rotation2::new(share * self.turn()) * (self.from - center),
            _ => self.from + (self.to - self.from) * share,
        }
    }

    /// The ends of chords that leave it by at most `sag`, without its start.
    pub fn chords(&self, sag: f64) -> impl Iterator<Item = Level> {
        let radius = self.center.map_or(0.0, |center| (self.from - center).norm());
        let quarters = (self.turn().abs() / FRAC_PI_2 - FLAT).ceil().max(1.0);
        let count = quarters * (self.turn().abs() / quarters * (radius / (8.0 * sag)).sqrt()).ceil().max(2.0);
        let count = if self.center.is_some() { count } else { 1.0 };
        (1..=count as usize).map(move |step| self.at(step as f64 / count))
    }

    /// Its point that is nearest to another.
    #[inline]
    pub fn nearest(&self, point: Level) -> Level {
        let along = self.to - self.from;
        let Some(center) = self.center else {
            return self.from + along * ((point - self.from).dot(&along) / along.norm_squared()).clamp(0.0, 1.0);
        };
        let (spoke, first, last) = (point - center, self.from - center, self.to - center);
        let sense = if self.is_hollow() { -1.0 } else { 1.0 };
        if sense * first.perp(&spoke) > 0.0 && sense * spoke.perp(&last) > 0.0 {
            center + spoke * (first.norm() / spoke.norm())
        } else if (point - self.from).norm_squared() < (point - self.to).norm_squared() {
            self.from
        } else {
            self.to
        }
    }

    /// Its radius at a height within its own.
    fn radius_at(&self, height: f64) -> f64 {
        let Some(center) = self.center else {
            return self.from.x + (self.to.x - self.from.x) * (height - self.from.y) / (self.to.y - self.from.y);
        };
        let reach = ((self.from - center).norm_squared() - (height - center.y).powi(2)).max(0.0).sqrt();
        center.x + if self.is_hollow() { -reach } else { reach }
    }
}

/// Directions that differ by fewer radians than this are one.
const FLAT: f64 = 1e-6;

/// Flanks in a row, from the axis to the axis.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Meridian(pub Vec<Flank>);

impl Meridian {
    /// Joins flanks that rise in turn, and the axis at both ends, by level lines.
    pub fn through(rising: impl IntoIterator<Item = Flank>, noise: f64) -> Self {
        let mut flanks = Vec::<Flank>::new();
        let on_axis = |at: Level| Level::new(0.0, at.y);
        for mut flank in rising {
            let before = flanks.last().map_or(on_axis(flank.from), |last| last.to);
            flank.from.y = before.y;
            if (flank.from.x - before.x).abs() > noise {
                flanks.push(Flank::line(before, flank.from));
            } else {
                flank.from = before;
            }
            flank.to.x = if flank.to.x > noise { flank.to.x } else { 0.0 };
            flanks.push(flank);
        }
        let last = flanks.last().map(|last| last.to).filter(|last| last.x > 0.0);
        flanks.extend(last.map(|last| Flank::line(last, on_axis(last))));
        Self(flanks)
    }

    /// The lowest and the highest height.
    pub fn heights(&self) -> [f64; 2] {
        [self.0[0].from.y, self.0[self.0.len() - 1].to.y]
    }

    /// The greatest radius.
    pub fn radius(&self) -> f64 {
        let widest = |flank: &Flank| {
            let belly = flank.center.filter(|center| flank.from.y < center.y && center.y < flank.to.y);
            belly.map_or(0.0, |center| flank.radius_at(center.y)).max(flank.to.x)
        };
        self.0.iter().map(widest).fold(0.0, f64::max)
    }

    /// Rows of rising flanks, each of which is convex or is one hollow flank.
    pub fn rows(&self) -> Vec<Vec<Flank>> {
        let rising = Vec::from_iter(self.0.iter().copied().filter(|flank| flank.to.y > flank.from.y));
        rising.chunk_by(|own, next| own.to == next.from && own.is_convex_before(next)).map(<[_]>::to_vec).collect()
    }

    /// Whether it narrows nowhere below its top, so that a deeper pass takes all that a shallower one did.
    pub fn only_widens(&self) -> bool {
        let top = self.heights()[1];
        let widens = |flank: &Flank| [0.0, 1.0].iter().all(|&share| flank.tangent(share).x > -FLAT);
        self.0.iter().all(|flank| flank.from.y == top || widens(flank))
    }

    /// The index of the nearest flank, and the distance to that, which is negative inside.
    #[inline]
    pub fn nearest(&self, point: Level) -> (usize, f64) {
        let (mut best, mut is_inside) = ((0, f64::INFINITY), false);
        for (index, flank) in self.0.iter().enumerate() {
            let squared = (flank.nearest(point) - point).norm_squared();
            best = if squared < best.1 { (index, squared) } else { best };
            is_inside |= flank.from.y <= point.y && point.y < flank.to.y && point.x < flank.radius_at(point.y);
        }
        (best.0, if is_inside { -best.1.sqrt() } else { best.1.sqrt() })
    }
}
