//! Solids joined, repeated, and cut from stock.

mod cover;
mod focus;

use sweepkit_arrange::{Operand, Triangle, arrange};
use sweepkit_brep::{FaceId, Solid};
use sweepkit_funnel::{Cause, Stage, SweepError, Watch};
use sweepkit_geometry::{Aabb, Pose, Surface};
use sweepkit_scaffold::unarranged;

use self::cover::Cover;

use crate::known::KnownEdge;
use crate::lengths::Lengths;
use crate::tile::{self, NONE, Tile};
use crate::{Carried, lift_tiles};

/// The chord of the meshes where solids meet, as a share of the tolerance.
const CHORD: f64 = 0.05;
/// While crossings are found, a body counts as grown and the stock as shrunk by between so many of those chords. Faces
/// that are flush or tangent then overlap, and of two that coincide one is wholly on top.
const HAIRS: [f64; 2] = [1.1, 1.4];

/// A face of one of the solids that were combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OperandFace {
    /// The index of the body, or `None` for the stock.
    pub body: Option<usize>,
    /// The index of the body's copy.
    pub copy: usize,
    /// The face.
    pub face: FaceId,
}

/// A solid at one of its places.
#[derive(Clone, Copy)]
struct Instance {
    /// Its index among the bodies, which the stock follows.
    solid: usize,
    copy: usize,
    pose: Pose,
    is_stock: bool,
}

/// The stock less all copies of all bodies, or those together if there is no stock, to within `tolerance`.
///
/// Each body is taken to each pose of `copies`. Faces keep their surfaces, and edges their curves.
///
/// # Errors
/// If the tolerance is no length, there is no body or copy, nothing is left of the stock, a solid cannot be
/// tessellated, or the result fails its check.
pub fn combine(
    bodies: &[Solid],
    copies: &[Pose],
    stock: Option<&Solid>,
    tolerance: f64,
    watch: &Watch,
) -> Result<Carried<OperandFace>, SweepError> {
    if bodies.is_empty() || copies.is_empty() || !copies.iter().all(|copy| copy.to_homogeneous().sum().is_finite()) {
        return Err(SweepError::bad_input("a combination needs a body, and a finite place for it"));
    }
    watch.begin(Stage::Trimming)?;
    let solids = Vec::from_iter(bodies.iter().chain(stock));
    let copies_of =
        |solid| copies.iter().enumerate().map(move |(copy, &pose)| Instance { solid, copy, pose, is_stock: false });
    let whole = stock.map(|_| Instance { solid: bodies.len(), copy: 0, pose: Pose::identity(), is_stock: true });
    let instances = Vec::from_iter((0..bodies.len()).flat_map(copies_of).chain(whole));
    let lengths = lengths(&solids, &instances, tolerance)?;
    let chords = [lengths.coarse(), CHORD * tolerance];
    let meshes = focus::meshes(&solids, &instances, chords, watch)?;
    let covers = Vec::from_iter(solids.iter().zip(meshes).map(|(solid, mesh)| Cover::new(solid, &mesh)));
    let mut all = Gathered::default();
    for (rank, instance) in instances.iter().enumerate() {
        let share = 1.0 - rank as f64 / instances.len() as f64;
        all.add(
            solids[instance.solid],
            &covers[instance.solid],
            instance,
            chords[1] * (HAIRS[0] + share * (HAIRS[1] - HAIRS[0])),
        );
    }
    watch.begin(Stage::Trimming)?;
    let rule = |[taken, whole]: [i32; 2]| if stock.is_some() { whole > 0 && taken <= 0 } else { taken > 0 };
    let pieces = arrange([&all.operands[0], &all.operands[1]], rule).map_err(unarranged)?;
    let mesh = pieces.map(|piece| {
        all.tiles[piece.operand as usize][piece.triangle as usize].part(piece.corners, piece.weights, piece.borders)
    });
    let mesh = tile::cleaned(mesh, &lengths).ok_or(Cause::NothingLeft("sweep"))?;
    let lifted = lift_tiles(&mesh, &all.carriers, &all.known, lengths, watch)?;
    Ok(Carried { solid: lifted.solid, sources: lifted.sources.into_iter().map(|carrier| all.faces[carrier]).collect() })
}

fn lengths(solids: &[&Solid], instances: &[Instance], tolerance: f64) -> Result<Lengths, SweepError> {
    let mut points = Vec::new();
    for instance in instances {
        let bounds = Aabb::of(&solids[instance.solid].sketch()?.0.points);
        points.extend(bounds.corners().map(|corner| instance.pose * corner));
    }
    let accuracy = solids.iter().map(|solid| solid.accuracy()).fold(0.0, f64::max);
    let lengths = Lengths::new(tolerance, Aabb::of(points).diagonal(), accuracy)?;
    Ok(Lengths { sag: lengths.coarse(), ..lengths })
}

/// The bodies and the stock as two operands, with what their triangles lie on.
#[derive(Default)]
struct Gathered {
    operands: [Operand; 2],
    tiles: [Vec<Tile>; 2],
    carriers: Vec<Surface>,
    /// The source of each carrier.
    faces: Vec<OperandFace>,
    known: Vec<KnownEdge>,
}

impl Gathered {
    fn add(&mut self, solid: &Solid, cover: &Cover, instance: &Instance, hair: f64) {
        let Instance { pose, copy, is_stock, .. } = *instance;
        let (operand, tiles) = (&mut self.operands[usize::from(is_stock)], &mut self.tiles[usize::from(is_stock)]);
        let [point, carrier, edge] = [operand.points.len(), self.carriers.len(), self.known.len()].map(|at| at as u32);
        for tile in &cover.tiles {
            let corners = tile.corners.map(|corner| point + corner);
            let edges = tile.edges.map(|own| if own == NONE { NONE } else { edge + own });
            operand.triangles.push(corners);
            tiles.push(Tile { corners, carrier: carrier + tile.carrier, edges });
        }
        operand.points.extend(cover.points.iter().map(|point| pose * point));
        operand
            .offsets
            .extend(cover.outward.iter().map(|outward| pose * outward * if is_stock { -hair } else { hair }));
        let is_moved = pose != Pose::identity();
        for (index, face) in solid.faces().iter().enumerate() {
            self.carriers.push(if is_moved { face.surface.transformed(&pose) } else { face.surface.clone() });
            self.faces.push(OperandFace { body: (!is_stock).then_some(instance.solid), copy, face: FaceId(index) });
        }
        self.known.extend(cover.known.iter().map(|edge| KnownEdge {
            curve: if is_moved { edge.curve.transformed(&pose) } else { edge.curve.clone() },
            samples: edge.samples.iter().map(|&(point, s)| (pose * point, s)).collect(),
            carriers: edge.carriers.map(|own| carrier as usize + own),
            is_seam: edge.is_seam,
        }));
    }
}
