//! What the exact sheets do where two of their facets cross.

use sweepkit_funnel::{Sheet, Site};
use sweepkit_geometry::{Point, Vector, perpendicular};
use sweepkit_scaffold::on_side;

use crate::shell::tile::Tile;
use crate::shell::{Encounter, Shell};

/// How far from a crease, as a share of the solid's size, sheets are compared.
const NEARBY: f64 = 0.05;

type Seed = (Sheet, Site);

impl Shell {
    /// How the sheets of two facets meet, near the middle of a side that the facets share.
    pub(crate) fn encounter(&self, (facet, side): (&Tile, usize), (other, other_side): (&Tile, usize)) -> Encounter {
        let seeds = [facet.inner_seed(on_side(side, 0.5)), other.inner_seed(on_side(other_side, 0.5))];
        let (middle, size) = (self.point_in(facet, on_side(side, 0.5)), self.funnel.scales().size);
        let angle = (seeds[0].1.normal - seeds[1].1.normal).norm().min((seeds[0].1.normal + seeds[1].1.normal).norm());
        if self.is_one_branch(seeds, middle)
            || seeds[0].1.normal.dot(&seeds[1].1.normal) > 0.9
                && self.coincide(seeds, middle)
                && self.bend_alike([(facet, side), (other, other_side)])
        {
            return Encounter::Coincide;
        }
        let shallow = (angle < 0.4).then(|| self.parting(seeds, middle)).flatten();
        match shallow.unwrap_or(Encounter::Cross { depth: NEARBY * size * angle }) {
            // Sheets that are made at nearly the same time cross over a swallowtail, which is no deeper than this.
            Encounter::Cross { depth } if angle < 1.0 && seeds[0].0.pass() == seeds[1].0.pass() => {
                let ([a, b], lapse) = (seeds.map(|seed| seed.1), (seeds[0].1.progress - seeds[1].1.progress).abs());
                let overlap = match seeds.map(|seed| seed.0) {
                    [Sheet::EdgeSweep { .. }, Sheet::EdgeSweep { .. }] => angle * lapse * a.uv.y.min(b.uv.y) / 4.0,
                    _ => a.theta.min(b.theta).max(0.0) * lapse * lapse / (16.0 * size),
                };
                let faint = overlap < 1.5 * self.funnel.scales().resolution && angle < 0.1;
                if faint { Encounter::Touch } else { Encounter::Cross { depth: depth.min(overlap) } }
            }
            other => other,
        }
    }

    /// Whether two seeds are the same part of one edge's sweep, whose facets only cross where it is sheared.
    fn is_one_branch(&self, [(sheet, first), (other, second)]: [Seed; 2], middle: Point) -> bool {
        let size = self.funnel.scales().size;
        let progress = |seed: Site| self.funnel.foot(sheet, middle, &seed).ok().map(|foot| foot.1.progress);
        sheet == other
            && matches!(sheet, Sheet::EdgeSweep { .. })
            && (first.progress - second.progress).abs() < 0.1 * size
            && progress(first).zip(progress(second)).is_none_or(|(a, b)| (a - b).abs() < 1e-4 * size)
    }

    /// The point of the first sheet near `point`, its height over the second, and the gradient of that height.
    pub(crate) fn height(&self, [first, second]: [Seed; 2], point: Point) -> Option<(Point, f64, Vector)> {
        let (point, site) = self.funnel.foot(first.0, point, &first.1).ok()?;
        let (below, other) = self.funnel.foot(second.0, point, &second.1).ok()?;
        let slope = other.normal - site.normal * site.normal.dot(&other.normal);
        let square = (point - below).cross(&other.normal).norm() < 1e-4 * self.funnel.scales().size;
        // Past a cusp the search slides from one branch of a sheet onto the other.
        let lapse = (first.1.progress - second.1.progress).abs();
        let distinct = first.0 != second.0
            || lapse < 0.03 * self.funnel.scales().size
            || (site.progress - other.progress).abs() > 0.3 * lapse;
        (square
            && distinct
            && site.normal.dot(&other.normal) != 0.0
            && site.continues(&first.1)
            && other.continues(&second.1))
        .then_some((point, (point - below).dot(&other.normal), slope))
    }

    /// Sheets that only touch along a line part at one of any two points of a ring around it. Points beyond the
    /// end of either sheet say nothing.
    fn coincide(&self, seeds: [Seed; 2], middle: Point) -> bool {
        let (scales, normal) = (self.funnel.scales(), seeds[0].1.normal);
        let x = perpendicular(&normal) * (1e-3 * scales.size);
        // An odd number, so that no two are opposite.
        let ring = [0.0, 2.0, 4.0, 6.0, 1.0, 3.0, 5.0].map(|step: f64| (step * std::f64::consts::TAU / 7.0).sin_cos());
        let mut agreeing = 0;
        for point in ring.map(|(sin, cos)| middle + x * cos + normal.cross(&x) * sin) {
            let Some((foot, height, slope)) = self.height(seeds, point) else { continue };
            if height.abs() > scales.flush() || slope.norm() > 1e-5 {
                return false;
            }
            agreeing += u32::from((foot - point).cross(&normal).norm() < 0.3 * x.norm());
            if agreeing == 2 {
                return true;
            }
        }
        false
    }

    /// A sheet may have two branches that touch along the side, one of which is the other sheet's surface. The
    /// curvature well inside each facet tells which branch the facet is on.
    fn bend_alike(&self, sides: [(&Tile, usize); 2]) -> bool {
        let bend = |(facet, side): (&Tile, usize)| {
            let weights = on_side(side, 0.5).map(|weight| 0.1 + 0.7 * weight);
            let (sheet, seed) = facet.seed(weights);
            let (point, site) = self.funnel.foot(sheet, self.point_in(facet, weights), &seed).ok()?;
            Some(self.funnel.jet(sheet, point, &site).ok()?.shape().norm() * self.funnel.scales().size)
        };
        let [(a, _), (b, _)] = sides;
        a.sheet == b.sheet || bend(sides[0]).zip(bend(sides[1])).is_none_or(|(a, b)| a.max(b) < 0.5 + 4.0 * a.min(b))
    }

    /// Follows the height of one sheet over the other, as a parabola across the crease, to its extreme.
    fn parting(&self, seeds: [Seed; 2], middle: Point) -> Option<Encounter> {
        let scales = self.funnel.scales();
        let (point, height, gradient) = self.height(seeds, middle)?;
        let Some(across) = gradient.try_normalize(1e-7) else { return Some(Encounter::Touch) };
        let (slope, step) = (gradient.norm(), 1e-4 * scales.size);
        let bend = (self.height(seeds, point + across * step)?.2.dot(&across) - slope) / step;
        let depth = if slope < bend.abs() * NEARBY * scales.size {
            let extreme = self.height(seeds, point - across * (slope / bend));
            -bend.signum() * extreme.map_or(height - 0.5 * slope * slope / bend, |extreme| extreme.1)
        } else {
            0.5 * slope * NEARBY * scales.size
        };
        Some(if depth < 0.5 * scales.resolution { Encounter::Touch } else { Encounter::Cross { depth } })
    }
}
