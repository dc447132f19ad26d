//! Signs of the contact function on the skin at a ladder of times, and its roots between them.
//!
//! Three rules let special positions take the same path as general ones. Everything advances before the
//! motion and nothing after it. Where `f` is zero on the border of a face or at an end of a pass, its sign is
//! the sign just inside. Where that is zero too the face slides, and does not advance.

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_geometry::{Point, Uv, bracketed_root};
use sweepkit_trajectory::{State, Twist};

use crate::skin::{Link, NormalLine, Skin, SkinNode};
use crate::{Cause, FaceBounds, Funnel, SweepError};

/// How far from a zero at the end of an interval a second root is looked for, as a share of the interval.
const PROBE: f64 = 1e-3;
/// The motion turns by at most this share of the lattice's angle in a slab.
const TURN_SHARE: f64 = 0.7;
/// The most that the path bows in a slab, in chords of the lattice. Along a longer one contact may wind round a fillet.
const BOW: f64 = 20.0;
/// How nearly a root is found, as a share of its interval.
const PRECISION: f64 = 1e-10;

/// The sign at a node, and which of its three normal lines gave it; a tier of 3 or more means none did.
#[derive(Clone, Copy)]
pub(crate) struct Sign {
    pub advancing: bool,
    tier: u8,
    pub value: f32,
}

/// One instant of the ladder.
pub(crate) struct Level {
    pub pass: usize,
    pub progress: f64,
    pub state: State,
    /// Levels on the two sides of a corner of the motion have one pose, and share their stage.
    pub stage: u32,
    /// Whether this is an end of a pass, or lies outside the motion.
    pub is_end: bool,
    pub signs: Vec<Sign>,
}

/// A root on a link, as a share of the link, and where that is on the solid.
#[derive(Clone, Copy)]
pub(crate) struct LinkRoot {
    pub link: u32,
    pub share: f64,
    pub point: Point,
    pub uv: Uv,
}

/// One step of time of a [`Lattice`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slab {
    /// The index of the pass.
    pub pass: usize,
    /// The progress at which it starts and ends.
    pub progress: [f64; 2],
}

/// Cells that cover the solid's boundary, and steps of time. Together they make the prisms in which roots are found.
pub struct Lattice<'a> {
    pub(crate) funnel: &'a Funnel,
    pub(crate) skin: Skin,
    pub(crate) bounds: Option<Arc<FaceBounds>>,
    slabs: Vec<Slab>,
}

impl Sign {
    /// A sign whose size does not matter.
    pub fn plain(advancing: bool) -> Self {
        Self { advancing, tier: 0, value: 1.0 }
    }
}

impl<'a> Lattice<'a> {
    /// A lattice along whose steps normals and the motion turn by about `angle` radians, and whose cells lie within
    /// `chord` millimetres of the solid. A part of a sheet that fits between its points is missed.
    ///
    /// # Errors
    /// If the solid cannot be tessellated or evaluated.
    pub fn new(funnel: &'a Funnel, angle: f64, chord: f64) -> Result<Self, SweepError> {
        let (skin, reach) = (Skin::new(funnel, angle, chord)?, 1.5 * chord + 2.0 * funnel.solid.accuracy());
        let bounds = chord
            .is_finite()
            .then(|| Arc::new(FaceBounds::new(&skin, funnel.solid.faces().len(), reach, funnel.focus.body)));
        let mut lattice = Self { funnel, skin, bounds, slabs: Vec::new() };
        // A point that advances only between two levels gets out by about the cube of the step.
        let turn = (TURN_SHARE * angle).min((8.0 * chord / funnel.scales.size).cbrt());
        let of_pass = |pass: usize| {
            let ladder = lattice.ladder(pass, turn, BOW * chord);
            Vec::from_iter(ladder.windows(2).map(|ends| Slab { pass, progress: [ends[0], ends[1]] }))
        };
        lattice.slabs = (0..funnel.passes.len()).into_par_iter().flat_map_iter(of_pass).collect();
        Ok(lattice)
    }

    /// The steps of time, in order.
    pub fn slabs(&self) -> &[Slab] {
        &self.slabs
    }

    /// The levels that bound some consecutive slabs, after one at which all advances and before one at which nothing
    /// does.
    pub(crate) fn levels(&self, slabs: &[Slab]) -> Vec<Level> {
        // Each level comes with the way into its pass, if it is at an end.
        let mut rungs = Vec::new();
        for (index, slab) in slabs.iter().enumerate() {
            let is_in_pass = |other: usize| slabs.get(other).is_some_and(|other| other.pass == slab.pass);
            rungs.extend((!is_in_pass(index.wrapping_sub(1))).then_some((slab.pass, slab.progress[0], index, 1.0)));
            rungs.push((slab.pass, slab.progress[1], index + 1, if is_in_pass(index + 1) { 0.0 } else { -1.0 }));
        }
        let outside = |&(pass, progress, stage, _): &(usize, f64, usize, f64), advancing| {
            let (signs, state) =
                (vec![Sign::plain(advancing); self.skin.nodes.len()], self.funnel.passes[pass].state(progress));
            Level { pass, progress, stage: stage as u32, signs, state, is_end: true }
        };
        let mut levels = Vec::from_iter(rungs.first().map(|rung| outside(rung, true)));
        let level =
            |&(pass, progress, stage, inward): &(_, _, usize, _)| self.level(pass, progress, stage as u32, inward);
        levels.par_extend(rungs.par_iter().map(level));
        levels.extend(rungs.last().map(|rung| outside(rung, false)));
        levels
    }

    /// The pass's own levels, more where it would `bow` too far, and one more wherever `f` dips through zero and back
    /// between two of them at a node on a border. Without it both roots would be missed.
    fn ladder(&self, pass: usize, angle: f64, bow: f64) -> Vec<f64> {
        let path = &self.funnel.passes[pass];
        let on_border = |node: &&SkinNode| node.lines[2].direction.norm_squared() > 0.0;
        let lines: Vec<NormalLine> = self.skin.nodes.iter().filter(on_border).map(|node| node.lines[0]).collect();
        let parted = |ends: &[f64]| {
            let (from, length, turn) = (ends[0], ends[1] - ends[0], path.turning(ends[1]) - path.turning(ends[0]));
            let count = (length * turn / (8.0 * bow)).sqrt().ceil().max(1.0);
            (0..count as usize).map(move |step| from + length * step as f64 / count)
        };
        let mut ladder = Vec::from_iter(path.levels(angle).windows(2).flat_map(parted).chain([path.length()]));
        let dips: Vec<Vec<f64>> = (ladder.par_windows(2))
            .map(|ends| {
                let states = [path.state(ends[0]), path.state(ends[1])];
                let dip = |line: &NormalLine| {
                    let [fa, fb] = states.map(|state| line.apply(&state.twist));
                    let [da, db] = states.map(|state| line.apply(&state.twist_rate));
                    let reachable = fa.abs() < da.abs() * (ends[1] - ends[0]) && fa * da < 0.0 && fb * db > 0.0;
                    let rate = |progress| line.apply(&path.state(progress).twist_rate);
                    let precision = 1e-4 * (ends[1] - ends[0]);
                    let search = || bracketed_root(rate, (ends[0], da), (ends[1], db), precision);
                    let turn = (reachable && fa * fb > 0.0).then(search).flatten()?;
                    (line.apply(&path.state(turn).twist) * fa.signum() < -self.funnel.sliding(pass)).then_some(turn)
                };
                lines.iter().filter_map(dip).collect()
            })
            .collect();
        let apart = 100.0 * self.funnel.scales.weld();
        for dip in dips.into_iter().flatten() {
            let after = ladder.partition_point(|&level| level < dip).clamp(1, ladder.len() - 1);
            if dip - ladder[after - 1] > apart && ladder[after] - dip > apart {
                ladder.insert(after, dip);
            }
        }
        ladder
    }

    fn level(&self, pass: usize, progress: f64, stage: u32, inward: f64) -> Level {
        let state = self.funnel.passes[pass].state(progress);
        let (is_end, into_pass) = (inward != 0.0, 0.1 * inward * self.funnel.scales.size);
        let sliding = self.funnel.sliding(pass);
        let sign = |node: &SkinNode| {
            let value = |tier: u8| match tier {
                3 => node.lines[0].apply(&state.twist_rate) * into_pass,
                _ => node.lines[usize::from(tier)].apply(&state.twist),
            };
            let decided = (0..4).map(|tier| (tier, value(tier))).find(|(_, value)| value.abs() > sliding);
            let (tier, value) = decided.unwrap_or((4, 0.0));
            Sign { advancing: value > 0.0, tier, value: if tier == 0 { value.abs() as f32 } else { 0.0 } }
        };
        Level { pass, progress, state, stage, is_end, signs: self.skin.nodes.iter().map(sign).collect() }
    }

    /// Every root on a link at one level, in the order of the links.
    pub(crate) fn link_roots(&self, level: &Level) -> Result<Vec<LinkRoot>, SweepError> {
        let mut roots = Vec::new();
        for (index, link) in self.skin.links.iter().enumerate() {
            let signs = link.nodes.map(|node| level.signs[node as usize]);
            if signs[0].advancing == signs[1].advancing {
                continue;
            }
            let [a, b] = link.nodes.map(|node| self.skin.node(node));
            let (mut share, mut point, mut uv) = (0.0, self.skin.position(link.nodes[0]), a.uv);
            if a.point != b.point {
                let ends = |tier: usize| [a, b].map(|node| node.lines[tier].apply(&level.state.twist));
                let value = |share, tier| self.along(link, share, tier, &level.state.twist).unwrap_or(f64::NAN);
                let tiers = if link.border.is_some() { 2 } else { 1 };
                let lost = || self.lost(level, link.nodes[0]);
                share = self.root(signs, tiers, level.pass, ends, value).ok_or_else(lost)?;
                (point, uv) = self.point_on(link, share)?;
            }
            roots.push(LinkRoot { link: index as u32, share, point, uv });
        }
        Ok(roots)
    }

    /// Every root in time at a node between two levels, as a share of the step, in the order of the nodes.
    pub(crate) fn node_roots(&self, before: &Level, after: &Level) -> Result<Vec<(u32, f64)>, SweepError> {
        let changes = |&index: &usize| before.signs[index].advancing != after.signs[index].advancing;
        let root = |index: usize| {
            if before.stage == after.stage {
                return Ok((index as u32, 0.0));
            }
            let (lines, path) = (&self.skin.nodes[index].lines, &self.funnel.passes[before.pass]);
            let ends = |tier: usize| [before, after].map(|level| lines[tier].apply(&level.state.twist));
            let at = |share: f64| before.progress + (after.progress - before.progress) * share;
            let value = |share, tier: usize| lines[tier].apply(&path.state(at(share)).twist);
            let share = self.root([before.signs[index], after.signs[index]], 3, before.pass, ends, value);
            Ok((index as u32, share.ok_or_else(|| self.lost(before, index as u32))?))
        };
        (0..self.skin.nodes.len()).filter(changes).map(root).collect()
    }

    fn lost(&self, level: &Level, node: u32) -> SweepError {
        let error = SweepError::from(Cause::NoConvergence("a point of contact"));
        error.near(level.state.pose * self.skin.position(node)).at(self.funnel.passes[level.pass].time(level.progress))
    }

    /// Where between 0 and 1 the sign changes, by the first of `tiers` functions that is not zero at both ends. If that
    /// keeps its sign, the change is at the end that a later one decided. It is `None` if a value cannot be found.
    fn root(
        &self,
        signs: [Sign; 2],
        tiers: u8,
        pass: usize,
        ends: impl Fn(usize) -> [f64; 2],
        value: impl Fn(f64, usize) -> f64,
    ) -> Option<f64> {
        let tier = signs[0].tier.min(signs[1].tier);
        let weaker = f64::from(signs[1].tier > signs[0].tier);
        let index = usize::from(if tier < tiers { tier } else { 0 });
        let values = ends(index);
        let mut bracket = [(0.0, values[0]), (1.0, values[1])];
        for (end, probe) in [(0, PROBE), (1, 1.0 - PROBE)] {
            if usize::from(signs[end].tier) > index {
                let inside = value(probe, index) * if signs[end].advancing { 1.0 } else { -1.0 };
                if inside <= PROBE * self.funnel.sliding(pass) {
                    return Some(if tier < tiers { end as f64 } else { weaker });
                }
                bracket[end] = (probe, value(probe, index));
            }
        }
        if bracket[0].1 * bracket[1].1 > 0.0 {
            return Some(weaker);
        }
        // A value this near to zero ends the search, which spares the steps that would only close the bracket.
        let zero = PRECISION * bracket[0].1.abs().min(bracket[1].1.abs());
        let rounded = |value: f64| if value.abs() < zero { 0.0 } else { value };
        bracketed_root(|share| rounded(value(share, index)), bracket[0], bracket[1], PRECISION)
    }

    /// The point of the solid at a share of a link, and its parameters on the link's face.
    fn point_on(&self, link: &Link, share: f64) -> Result<(Point, Uv), SweepError> {
        let node = self.skin.node(link.nodes[usize::from(share > 0.5)]);
        let point = self.chord_point(link, share)?;
        let (uv, local) = self.funnel.touch(node.face, point, node.uv)?;
        Ok((if link.border.is_some() { point } else { local.point }, uv))
    }

    fn chord_point(&self, link: &Link, share: f64) -> Result<Point, SweepError> {
        Ok(match link.border {
            Some((segment, _)) => {
                let [from, to] = segment.along;
                self.funnel.solid[segment.edge].curve.point(from + (to - from) * share)?
            }
            None => self.skin.position(link.nodes[0]).lerp(&self.skin.position(link.nodes[1]), share),
        })
    }

    /// `f` at a share of a link, or in tier 1 its derivative into the face.
    fn along(&self, link: &Link, share: f64, tier: usize, twist: &Twist) -> Result<f64, SweepError> {
        let nearer = link.nodes[usize::from(share > 0.5)];
        let node = self.skin.node(if tier == 0 && link.border.is_some() { link.lead } else { nearer });
        let (_, local) = self.funnel.touch(node.face, self.chord_point(link, share)?, node.uv)?;
        let line = match link.border {
            Some((segment, is_left)) if tier == 1 => {
                let [from, to] = segment.along;
                let tangent = self.funnel.solid[segment.edge].curve.eval(from + (to - from) * share)?.d1.normalize();
                let step = if is_left { 0.1 } else { -0.1 } * self.funnel.scales.size;
                NormalLine::derivative(&local, local.normal.cross(&tangent) * step)
            }
            _ => NormalLine::new(local.point, local.normal),
        };
        Ok(line.apply(twist))
    }
}
