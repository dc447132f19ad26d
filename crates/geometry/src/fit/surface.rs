//! A B-spline surface over a trimmed domain: least squares on a knot grid that is refined where the error is.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use nalgebra::{Matrix2, Rotation2, Vector2};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::domain::{Domain, Places};
use super::net::{FitSample, Net, Solution};
use crate::error::{Result, require};
use crate::{GeometryError, NurbsSurface, Point, Surface, SurfacePoint, Uv, nearest_period};

/// How far the fit reaches past the domain, as a share of its width.
const MARGIN: f64 = 0.01;
/// The share of the tolerance that is aimed at while the net is cheap to solve, and after that.
const AIMS: [f64; 2] = [0.35, 0.8];
/// The multiplications up to which a net is cheap, and beyond which the fit gives up.
const WORK: [f64; 2] = [4e6, 1e9];
/// A fit that is good enough is not refined to a net that takes more than this.
const SENSIBLE_WORK: f64 = 4e7;
/// The multiplications from which it pays to start again with knots that follow a ridge.
const TURNING_WORK: f64 = 2e6;
const MOST_CELLS: usize = 60_000;
const MOST_DOUBTS: usize = 12;
/// An error that stays the same over this many refinements is that of a step in the surface.
const PATIENCE: usize = 6;
/// An error that stays the same over this many puts the surface in doubt, within a share of the domain around it.
const DOUBT: (usize, f64) = (2, 0.01);
/// An error along the surface changes only its parametrization, and may be this many times larger.
const SLIP: f64 = 10.0;

/// A B-spline that stands in for a surface over a domain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedSurface {
    /// The B-spline. Its natural normal is on the same side.
    pub surface: NurbsSurface,
    /// The largest distance that was measured.
    pub error: f64,
    turn: Rotation2<f64>,
}

impl FittedSurface {
    /// Where the B-spline is near the point that the original has at `uv`.
    pub fn parameters(&self, uv: Uv) -> Uv {
        self.turn * uv
    }
}

/// A quintic B-spline within `tolerance` of `surface` inside `loops`, and most often within a third of it.
///
/// The loops are closed polygons in the parameters, and the domain is what an odd number of them enclose. The surface
/// is evaluated nowhere else, and may fail right at the boundary. The B-spline continues smoothly a little beyond.
/// The error is an estimate, from samples that took part in the fit and others that did not.
pub fn fit_surface(surface: &Surface, loops: &[Vec<Uv>], tolerance: f64) -> Result<FittedSurface> {
    fit_rough_surface(surface, loops, tolerance, tolerance)
}

/// The same for a surface that may have steps or kinks, which no spline of a sensible size follows. The fit may then
/// miss it by its `roughness`.
pub fn fit_rough_surface(
    surface: &Surface,
    loops: &[Vec<Uv>],
    tolerance: f64,
    roughness: f64,
) -> Result<FittedSurface> {
    require(tolerance > 0.0, "the tolerance of a fit must be positive")?;
    require(loops.iter().flatten().all(|uv| uv.coords.sum().is_finite()), "the domain of a fit is not finite")?;
    let domain = Domain::of(loops);
    require(domain.bounds.iter().all(|[low, high]| low < high), "the domain of a fit is empty")?;
    let mut grid = Grid::new(surface, domain, tolerance);
    let (mut errors, mut last_doubt, mut may_turn) = (Vec::new(), 0, true);
    loop {
        grid.sample()?;
        let fit = grid.solve(tolerance * AIMS[0])?;
        let misfits: Vec<Misfit> =
            grid.occupied().par_iter().map(|(at, samples)| grid.misfit(&fit, *at, samples)).collect();
        let worst = misfits.iter().max_by(|a, b| a.error.total_cmp(&b.error));
        let (error, near) = worst.map_or((f64::INFINITY, Point::origin()), |worst| (worst.error, worst.near));
        let aim = tolerance * AIMS[usize::from(Net::work(&grid.breaks) > WORK[0])];
        if error <= aim {
            return Ok(FittedSurface { surface: fit.into_surface()?, error, turn: grid.domain.turn });
        }
        if may_turn
            && Net::work(&grid.breaks) > TURNING_WORK
            && error > tolerance
            && let Some(turn) = squaring_turn(&misfits)
        {
            grid = Grid::new(surface, Domain::turned(loops, turn * grid.domain.turn), tolerance);
            (errors, last_doubt, may_turn) = (Vec::new(), 0, false);
            continue;
        }
        // A cell that is far off spoils its neighbours, so the worst go first.
        errors.push(error);
        let has_stalled = |rounds: usize| {
            errors.len() > rounds
                && errors[errors.len() - 1 - rounds..].iter().all(|&old| old < 1.5 * error && error < 2.0 * old)
        };
        let faults = || misfits.iter().filter(|misfit| misfit.error > aim.max(0.2 * error));
        if has_stalled(DOUBT.0)
            && errors.len() > last_doubt + DOUBT.0
            && error < 30.0 * tolerance
            && grid.doubt(faults().filter(|misfit| misfit.error > 0.5 * error))
        {
            last_doubt = errors.len();
            continue;
        }
        let is_stuck = has_stalled(PATIENCE) && Net::work(&grid.breaks) > WORK[0] || !grid.refine(faults());
        let is_enough = error <= tolerance.max(roughness);
        if is_enough && (is_stuck || Net::work(&grid.breaks) > SENSIBLE_WORK) {
            return Ok(FittedSurface { surface: fit.into_surface()?, error, turn: grid.domain.turn });
        } else if is_stuck {
            return Err(GeometryError::FitTooCoarse { error, tolerance, near });
        }
    }
}

/// The turn that lays the knots along a ridge, if most of the error is that of one which runs aslant.
///
/// Such a ridge calls for close knots in both parameters, and one that runs along a parameter only in the other.
fn squaring_turn(misfits: &[Misfit]) -> Option<Rotation2<f64>> {
    let tilts: Matrix2<f64> = misfits.iter().map(|misfit| misfit.tilts * misfit.error).sum();
    let doubled = Vector2::new(tilts.m11 - tilts.m22, 2.0 * tilts.m12);
    let angle = nearest_period(doubled.y.atan2(doubled.x) / 2.0, 0.0, FRAC_PI_2);
    (doubled.norm() > 0.8 * tilts.trace() && angle.abs() > 0.15).then(|| Rotation2::new(-angle))
}

struct Grid<'a> {
    surface: &'a Surface,
    domain: Domain,
    breaks: [Vec<f64>; 2],
    /// The samples of each cell, by the bits of its bounds, so that a cell that is not split keeps them.
    cells: BTreeMap<[u64; 4], Vec<FitSample>>,
    /// The places around which the surface seems to have a step.
    doubts: Vec<Uv>,
}

/// Points of the surface, by the [names](Domain::name) of their places.
type Earlier<'a> = FxHashMap<[i64; 2], &'a SurfacePoint>;

/// How a fit does in one cell.
struct Misfit {
    cell: [usize; 2],
    error: f64,
    uv: Uv,
    near: Point,
    /// How much the error changes across the cell along each parameter.
    slopes: [f64; 2],
    /// The sum of the outer squares of the slopes against one tangent plane. Its main axis is the way that the cell
    /// bends.
    tilts: Matrix2<f64>,
}

impl<'a> Grid<'a> {
    fn new(surface: &'a Surface, domain: Domain, tolerance: f64) -> Self {
        let breaks = domain.bounds.map(|[low, high]| {
            let margin = MARGIN * (high - low) + 2.0 * tolerance;
            vec![low - margin, (low + high) / 2.0, high + margin]
        });
        Self { surface, domain, breaks, cells: BTreeMap::new(), doubts: Vec::new() }
    }

    fn key(&self, [i, j]: [usize; 2]) -> [u64; 4] {
        [self.breaks[0][i], self.breaks[0][i + 1], self.breaks[1][j], self.breaks[1][j + 1]].map(f64::to_bits)
    }

    fn all(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.breaks[0].len() - 1).flat_map(|i| (0..self.breaks[1].len() - 1).map(move |j| [i, j]))
    }

    fn occupied(&self) -> Vec<([usize; 2], &[FitSample])> {
        self.all().filter_map(|cell| Some((cell, &self.cells.get(&self.key(cell))?[..]))).collect()
    }

    /// Samples the cells that are new, but for the places that they share with those which they replace.
    fn sample(&mut self) -> Result<()> {
        let mut known = std::mem::take(&mut self.cells);
        let cells = self.all().zip(self.domain.places(&self.breaks)).filter(|(_, places)| !places.places.is_empty());
        let cells: Vec<_> =
            cells.map(|(cell, places)| (self.key(cell), known.remove(&self.key(cell)), places)).collect();
        let earlier: Earlier =
            known.values().flatten().map(|sample| (self.domain.name(sample.uv), &sample.at)).collect();
        let sampled = cells
            .into_par_iter()
            .map(|(key, old, places)| Ok((key, old.map_or_else(|| self.samples(&places, &earlier), Ok)?)));
        self.cells = sampled.collect::<Vec<Result<_>>>().into_iter().collect::<Result<_>>()?;
        Ok(())
    }

    /// Whether `uv` lies within a share of the radius of a doubt.
    fn is_in_doubt(&self, uv: Uv, share: f64) -> bool {
        let [[left, right], [low, high]] = self.domain.bounds;
        self.doubts.iter().any(|center| (uv - center).norm() < share * DOUBT.1 * (right - left).max(high - low))
    }

    /// Has the surface sampled again with care around `cells`, and tells whether that is new for any.
    fn doubt<'b>(&mut self, cells: impl Iterator<Item = &'b Misfit>) -> bool {
        let before = self.doubts.len();
        for misfit in cells.filter(|_| matches!(self.surface, Surface::Procedural(_))) {
            if !self.is_in_doubt(misfit.uv, 0.5) && self.doubts.len() < MOST_DOUBTS {
                self.doubts.push(misfit.uv);
            }
        }
        if self.doubts.len() > before {
            let mut cells = std::mem::take(&mut self.cells);
            cells.retain(|_, samples| !samples.iter().any(|sample| self.is_in_doubt(sample.uv, 1.0)));
            self.cells = cells;
        }
        self.doubts.len() > before
    }

    fn samples(&self, cell: &Places, earlier: &Earlier) -> Result<Vec<FitSample>> {
        let mut samples = Vec::with_capacity(cell.places.len());
        for &(uv, role) in &cell.places {
            match earlier
                .get(&self.domain.name(uv))
                .map_or_else(|| self.eval(uv, self.is_in_doubt(uv, 1.0)), |&at| Ok(*at))
            {
                Ok(at) => samples.push(FitSample { uv, at, role }),
                // A chord of the boundary may leave the true domain.
                Err(_) if cell.on_boundary => {}
                Err(error) => return Err(error),
            }
        }
        Ok(samples)
    }

    fn eval(&self, uv: Uv, in_doubt: bool) -> Result<SurfacePoint> {
        let turn = self.domain.turn;
        let uv = turn.inverse_transform_point(&uv);
        let at = match self.surface {
            Surface::Procedural(surface) if in_doubt => surface.eval_in_doubt(uv)?,
            surface => surface.eval(uv)?,
        };
        require((at.point + at.du + at.dv + at.normal).coords.sum().is_finite(), "a surface to fit is not finite")?;
        let [du, dv] = [0, 1].map(|axis| at.du * turn[(axis, 0)] + at.dv * turn[(axis, 1)]);
        Ok(SurfacePoint { du, dv, ..at })
    }

    fn solve(&self, aim: f64) -> Result<Solution> {
        let samples: Vec<&SurfacePoint> = self.cells.values().flatten().map(|sample| &sample.at).collect();
        require(!samples.is_empty(), "a surface to fit cannot be evaluated in its domain")?;
        let median = |speed: fn(&&SurfacePoint) -> f64| {
            let mut speeds: Vec<f64> = samples.iter().map(speed).collect();
            *speeds.select_nth_unstable_by(samples.len() / 2, f64::total_cmp).1
        };
        let mut net = Net::new(&self.breaks, samples[samples.len() / 2].point);
        for (cell, samples) in self.occupied() {
            net.match_cell(cell, samples);
        }
        net.smooth(aim, [median(|at| at.du.norm()), median(|at| at.dv.norm())]);
        net.solve()
    }

    fn misfit(&self, fit: &Solution, cell: [usize; 2], samples: &[FitSample]) -> Misfit {
        let mut misfit = Misfit {
            cell,
            error: 0.0,
            uv: Uv::origin(),
            near: Point::origin(),
            slopes: [0.0; 2],
            tilts: Matrix2::zeros(),
        };
        fit.compare(cell, samples, |FitSample { uv, at, .. }, point, [du, dv]| {
            let size = |deviation: crate::Vector| deviation.dot(&at.normal).abs().max(deviation.norm() / SLIP);
            let error = size(point - at.point);
            if error >= misfit.error {
                (misfit.error, misfit.uv, misfit.near) = (error, *uv, at.point);
            }
            let tilt = Vector2::new(at.du.dot(&samples[0].at.normal), at.dv.dot(&samples[0].at.normal));
            misfit.tilts += tilt * tilt.transpose();
            for (axis, deviation) in [du - at.du, dv - at.dv].into_iter().enumerate() {
                let width = self.breaks[axis][cell[axis] + 1] - self.breaks[axis][cell[axis]];
                misfit.slopes[axis] += size(deviation) * width;
            }
        });
        misfit
    }

    /// Halves the spans of `cells` along which their error changes most, and tells whether that could be afforded.
    fn refine<'b>(&mut self, cells: impl Iterator<Item = &'b Misfit>) -> bool {
        let mut breaks = self.breaks.clone();
        for Misfit { cell, slopes, .. } in cells {
            for axis in (0..2).filter(|&axis| slopes[axis] >= 0.6 * slopes[1 - axis]) {
                let ([low, high], old) = (self.domain.bounds[axis], &self.breaks[axis][cell[axis]..]);
                if old[1] - old[0] > 2e-5 * (high - low) {
                    breaks[axis].push((old[0] + old[1]) / 2.0);
                }
            }
        }
        for breaks in &mut breaks {
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
        }
        let affordable = Net::work(&breaks) <= WORK[1] && breaks[0].len() * breaks[1].len() <= MOST_CELLS;
        std::mem::replace(&mut self.breaks, breaks) != self.breaks && affordable
    }
}
