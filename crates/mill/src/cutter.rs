//! A tool, and how its meridian is found from a solid.

use sweepkit_brep::{Fineness, Node, Solid, Tessellation};
use sweepkit_funnel::SweepError;

use crate::meridian::{Flank, Level, Meridian, level};

/// The sag of the triangles that show whether a face is a cone or a torus, as a share of the tool's size.
const SURVEY: f64 = 1e-3;
/// The same for a face whose meridian is neither a line nor an arc. Its chords are then taken as the truth.
const FREE_FORM: f64 = 5e-6;
/// Points are one if they are nearer than this share of the tool's size.
const NOISE: f64 = 1e-7;
/// A normal may lean out of its meridian plane, or towards the axis, by this many radians.
const LEAN: f64 = 1e-3;

/// A solid of revolution about z that cuts, with its tip at the origin, and the holder on top of it that does not.
#[derive(Clone, Debug)]
pub struct Cutter {
    pub(crate) meridian: Meridian,
    /// Cylinders, from the lowest.
    pub(crate) holder: Vec<Meridian>,
}

impl Cutter {
    /// The cutter that has the shape of a solid.
    ///
    /// # Errors
    /// If that is no solid of revolution about z, or is hollow at some height.
    pub fn of(solid: &Solid) -> Result<Self, SweepError> {
        let size = solid.bounding_box()?.diagonal();
        let noise = NOISE * size + solid.accuracy();
        let survey = meridians(&solid.tessellate(&Fineness::chord(SURVEY * size).with_angle(0.4))?, noise)?;
        let mut flanks = match survey.iter().map(|levels| fitted(levels, noise)).collect::<Option<Vec<_>>>() {
            Some(flanks) => flanks,
            None => {
                let fine = meridians(&solid.tessellate(&Fineness::chord(FREE_FORM * size))?, noise)?;
                fine.iter().flat_map(|levels| split(levels, noise + FREE_FORM * size)).collect()
            }
        };
        flanks.sort_by(|a, b| a.from.y.total_cmp(&b.from.y));
        // The halves of a face that a seam has split are the same flank.
        flanks.dedup_by(|later, earlier| later.to.y < earlier.to.y + noise);
        if flanks.is_empty() || flanks.windows(2).any(|pair| (pair[1].from.y - pair[0].to.y).abs() > 2.0 * noise) {
            return Err(SweepError::bad_input("the tool is not one solid of revolution about z"));
        }
        Ok(Self { meridian: Meridian::through(flanks, noise), holder: Vec::new() })
    }

    /// The same with a cylinder on top that removes nothing, and must not meet the stock. Each call adds one.
    ///
    /// # Errors
    /// If a size is not a number above zero.
    pub fn with_holder(mut self, diameter: f64, length: f64) -> Result<Self, SweepError> {
        if !(diameter > 0.0 && length > 0.0 && (diameter + length).is_finite()) {
            return Err(SweepError::bad_input("the diameter and the length of a holder must be above zero"));
        }
        let bottom = self.holder.last().unwrap_or(&self.meridian).heights()[1];
        let wall = Flank::line(Level::new(diameter / 2.0, bottom), Level::new(diameter / 2.0, bottom + length));
        self.holder.push(Meridian::through([wall], 0.0));
        Ok(self)
    }

    /// The greatest radius that cuts.
    pub fn radius(&self) -> f64 {
        self.meridian.radius()
    }

    /// The height of its top, without the holder.
    pub fn length(&self) -> f64 {
        self.meridian.heights()[1]
    }
}

/// For each face that is not level, the radii and heights of its nodes, from the lowest.
fn meridians(cover: &Tessellation, noise: f64) -> Result<Vec<Vec<Level>>, SweepError> {
    let of_node = |node: &Node| {
        let point = cover.points[node.point as usize];
        let spoke = Some(point.xy().coords).filter(|spoke| spoke.norm() > noise / LEAN);
        let spoke = spoke.map(|spoke| spoke.normalize()).unwrap_or_default();
        let fault = if spoke.perp(&node.normal.xy()).abs() > LEAN {
            "the tool is no solid of revolution about z; give the shape that it fills when it spins"
        } else if spoke.dot(&node.normal.xy()) < -LEAN {
            "the tool is hollow; at each height it must be solid from its axis outwards"
        } else {
            return Ok(level(point));
        };
        Err(SweepError::bad_input(fault).near(point))
    };
    let mut faces = Vec::new();
    for face in &cover.faces {
        let mut levels = face.nodes.iter().map(of_node).collect::<Result<Vec<_>, _>>()?;
        levels.sort_by(|a, b| a.y.total_cmp(&b.y));
        let rise = levels.first().zip(levels.last()).map_or(0.0, |(low, high)| high.y - low.y);
        faces.extend((rise > noise).then_some(levels));
    }
    Ok(faces)
}

/// The index of the point that lies furthest from the line between the first and the last, and how far.
fn furthest(levels: &[Level]) -> (usize, f64) {
    let chord = Flank::line(levels[0], levels[levels.len() - 1]);
    let gaps = levels.iter().map(|&at| (chord.nearest(at) - at).norm()).enumerate();
    gaps.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

/// The line or the arc on which some points lie, if there is one.
fn fitted(levels: &[Level], noise: f64) -> Option<Flank> {
    let (from, to, (middle, gap)) = (levels[0], levels[levels.len() - 1], furthest(levels));
    if gap <= noise {
        return Some(Flank::line(from, to));
    }
    let (a, b) = (levels[middle] - from, to - from);
    let reach = (a * b.norm_squared() - b * a.norm_squared()) / (2.0 * a.perp(&b));
    let arc = Flank { from, to, center: Some(Level::new(from.x - reach.y, from.y + reach.x)) };
    levels.iter().all(|&at| (arc.nearest(at) - at).norm() <= noise).then_some(arc)
}

/// Lines that follow some points within `sag`.
fn split(levels: &[Level], sag: f64) -> Vec<Flank> {
    match furthest(levels) {
        (middle, gap) if gap > sag => [split(&levels[..=middle], sag), split(&levels[middle..], sag)].concat(),
        _ => vec![Flank::line(levels[0], levels[levels.len() - 1])],
    }
}
