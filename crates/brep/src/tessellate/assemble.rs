//! Putting the faces' triangles together over one list of points.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_geometry::Point;

use super::outline::Shared;
use super::patch::Patch;
use super::polyline::Polyline;
use super::region::FaceRegion;
use super::triangle::ChartTriangle;
use super::triangulation::{ChartPoint, NORTH, SOUTH, add, is_pole, negate};
use crate::{BrepError, FaceId, FaceMesh, Node, Solid, Tessellation};

/// A finished face. Its nodes count the points in `shared` first, and then those in `own`.
pub struct MeshedFace {
    pub mesh: FaceMesh,
    shared: Vec<Option<Shared>>,
    /// For each vertex of the region that is not shared, its number here.
    own_numbers: Vec<u32>,
    own: Vec<Point>,
    has_slivers: bool,
}

impl MeshedFace {
    pub fn new(patch: &Patch, region: FaceRegion) -> Self {
        let (mesh, chart, sites) = (&region.mesh, &region.chart, &region.outline.sites);
        let inner =
            (0..mesh.halves.len()).filter(|&half| mesh.leads(half)).map(|half| ChartTriangle::of(patch, &region, half));
        let slivers = region.slivers.iter().map(|&(mut corners)| {
            let first = corners.iter().position(|&corner| !is_pole(corner)).unwrap_or(0);
            corners.rotate_left(first);
            // The two poles of a horn torus are one point, and a sliver lies by just one of them.
            let is_horn =
                region.outline.shared[SOUTH].is_some() && region.outline.shared[SOUTH] == region.outline.shared[NORTH];
            let height = |pole: &usize| {
                patch.poles[*pole].map_or(0.0, |pole| (pole.level - sites[corners[0]].uv[patch.axes[1]]).abs())
            };
            let nearer = if height(&SOUTH) < height(&NORTH) { SOUTH } else { NORTH };
            let corners = corners.map(|corner| if is_horn && is_pole(corner) { nearer } else { corner });
            ChartTriangle::new(patch, &region, corners, [1, 2].map(|i| mesh.between(corners[0], corners[i])))
        });
        let mut face =
            FaceMesh { nodes: Vec::with_capacity(sites.len()), triangles: Vec::with_capacity(2 * sites.len()) };
        let (mut own, mut own_numbers) = (Vec::with_capacity(sites.len()), vec![u32::MAX; sites.len()]);
        let mut at_home = vec![u32::MAX; sites.len()];
        let mut elsewhere: FxHashMap<(usize, ChartPoint), u32> = FxHashMap::default();
        for triangle in inner.chain(slivers) {
            let centre = triangle.spot([1.0; 3]);
            let shift = add(chart.reduced(centre), negate(centre));
            let corners = [0, 1, 2].map(|i| {
                let (vertex, spot) = (triangle.vertices[i], add(triangle.spots[i], shift));
                let is_home = !is_pole(vertex) && spot == mesh.spots[vertex];
                let node =
                    if is_home { &mut at_home[vertex] } else { elsewhere.entry((vertex, spot)).or_insert(u32::MAX) };
                if *node == u32::MAX {
                    *node = face.nodes.len() as u32;
                    let mut uv = chart.uv(spot);
                    if let Some(Some(pole)) = patch.poles.get(vertex) {
                        uv[patch.axes[1]] = pole.level;
                    }
                    face.nodes.push(Node { point: vertex as u32, uv, normal: triangle.normal(patch, &region, i, i) });
                }
                if own_numbers[vertex] == u32::MAX && region.outline.shared.get(vertex).is_none_or(Option::is_none) {
                    own_numbers[vertex] = own.len() as u32;
                    own.push(sites[vertex].point);
                }
                *node
            });
            face.triangles.push(corners);
        }
        Self { has_slivers: !region.slivers.is_empty(), mesh: face, shared: region.outline.shared, own_numbers, own }
    }
}

pub fn assemble(solid: &Solid, polylines: &[Polyline], pieces: Vec<MeshedFace>) -> Result<Tessellation, BrepError> {
    let mut points: Vec<Point> = solid.vertices().iter().map(|vertex| vertex.point).collect();
    let mut edges = Vec::with_capacity(polylines.len());
    for (edge, Polyline { samples }) in solid.edges().iter().zip(polylines) {
        let mut numbered = vec![(edge.ends[0].0 as u32, edge.range[0])];
        for sample in samples[..samples.len() - 1].iter().step_by(2).skip(1) {
            numbered.push((points.len() as u32, sample.s));
            points.push(sample.point);
        }
        numbered.push((edge.ends[1].0 as u32, edge.range[1]));
        edges.push(numbered);
    }
    let shared_count = points.len() as u32;
    let mut faces = Vec::with_capacity(pieces.len());
    for MeshedFace { mut mesh, shared, own_numbers, own, has_slivers } in pieces {
        for node in &mut mesh.nodes {
            node.point = match shared.get(node.point as usize).copied().flatten() {
                Some(Shared::Vertex(vertex)) => vertex.0 as u32,
                Some(Shared::OnEdge(edge, number)) => edges[edge.0][number].0,
                None => points.len() as u32 + own_numbers[node.point as usize],
            };
        }
        if has_slivers {
            drop_empty(&mut mesh);
        }
        points.extend(own);
        faces.push(mesh);
    }
    let mut tessellation = Tessellation { points, edges, faces };
    part_shared_chords(solid, &mut tessellation, shared_count)?;
    Ok(tessellation)
}

/// Drops the triangles that have a point twice, and those that cancel each other. Bent chords leave both.
fn drop_empty(mesh: &mut FaceMesh) {
    let sorted = |[a, b, c]: [u32; 3]| {
        if a < b.min(c) {
            [a, b, c]
        } else if b < c {
            [b, c, a]
        } else {
            [c, a, b]
        }
    };
    let (mut open, mut keep) = (FxHashMap::default(), Vec::new());
    for (index, [a, b, c]) in mesh.corners().map(sorted).enumerate() {
        keep.push(a != b && b != c && c != a);
        match open.remove(&[a, c, b]) {
            Some(other) => (keep[index], keep[other]) = (false, false),
            None => drop(open.insert([a, b, c], index)),
        }
    }
    let mut keep = keep.into_iter();
    mesh.triangles.retain(|_| keep.next() == Some(true));
}

/// Where several faces have joined the same two boundary points, splits the chord in all but one of them.
fn part_shared_chords(solid: &Solid, tessellation: &mut Tessellation, shared_count: u32) -> Result<(), BrepError> {
    let chords_of = |(index, face): (usize, &FaceMesh)| {
        let sides = face.corners().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        sides.filter(|&[a, b]| a < b && b < shared_count).map(|chord| (chord, index)).collect::<Vec<_>>()
    };
    let mut chords: Vec<([u32; 2], usize)> =
        tessellation.faces.par_iter().enumerate().flat_map_iter(chords_of).collect();
    chords.par_sort_unstable();
    for users in chords.chunk_by(|a, b| a.0 == b.0) {
        let mut spare = users.len() - 1;
        for &(chord, face) in users.iter().rev() {
            if spare > 0 && split_chord(solid, tessellation, face, chord).is_some() {
                spare -= 1;
            }
        }
        if spare > 0 {
            let ([point, _], face) = users[0];
            let near = tessellation.points[point as usize];
            let why = "its boundary runs over itself";
            return Err(BrepError::Unmeshable { face: FaceId(face), near, why, elsewhere: Vec::new() });
        }
    }
    Ok(())
}

/// Splits a chord that has the face on both its sides.
fn split_chord(solid: &Solid, tessellation: &mut Tessellation, face: usize, [a, b]: [u32; 2]) -> Option<()> {
    let Tessellation { points, faces, .. } = tessellation;
    let mesh = &mut faces[face];
    let along = |chord: [u32; 2]| {
        let turns = mesh
            .triangles
            .iter()
            .enumerate()
            .flat_map(|(t, &[i, j, k])| [(t, [i, j, k]), (t, [j, k, i]), (t, [k, i, j])]);
        turns.filter(|(_, [i, j, _])| [i, j].map(|&node| mesh.nodes[node as usize].point) == chord).collect::<Vec<_>>()
    };
    let forward = *along([a, b]).first()?;
    let backward = along([b, a]).into_iter().min_by_key(|(_, nodes)| nodes[..2] != [forward.1[1], forward.1[0]])?;
    let (point, ends) = (points.len() as u32, [a, b].map(|end| points[end as usize]));
    let middle = nalgebra::center(&ends[0], &ends[1]);
    for (triangle, [i, j, k]) in [forward, backward] {
        let ([from, to], node) = ([i, j].map(|node| mesh.nodes[node as usize]), mesh.nodes.len() as u32);
        let normal = (from.normal + to.normal).try_normalize(0.0).unwrap_or(from.normal);
        mesh.nodes.push(Node { point, uv: nalgebra::center(&from.uv, &to.uv), normal });
        mesh.triangles[triangle] = [i, node, k];
        mesh.triangles.push([node, j, k]);
    }
    // Lifting the new point onto the surface keeps the two faces from touching along the chord.
    let (surface, hint) = (&solid.faces()[face].surface, mesh.nodes.last()?.uv);
    let foot = surface.project(middle, Some(hint)).and_then(|uv| surface.point(uv)).ok();
    points.push(foot.filter(|foot| (foot - middle).norm() < 0.25 * (ends[1] - ends[0]).norm()).unwrap_or(middle));
    Some(())
}
