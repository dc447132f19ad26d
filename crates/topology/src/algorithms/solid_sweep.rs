//! Algorithm 1, Solid sweep: from a shell to the exact solid.
//!
//! The paper goes through the faces F of the solid, and marches out the entities that each generates. Here the shell
//! shows them all beforehand, also those that no vertex leads to, so each step is taken for all faces at once. Faces
//! are parametrized first, because one that has no chart is cut, and that makes new edges.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_brep::{Coedge, Edge, EdgeId, Face, VertexId};
use sweepkit_funnel::{Source, SweepError};
use sweepkit_geometry::{Aabb, Point, Surface, heaviest_first};

use crate::algorithms::coedges::{Coedges, RoughCoedge};
use crate::algorithms::create_loop::{Loop, create_loop};
use crate::algorithms::orientation::is_face_reversed;
use crate::boundary::Boundary;
use crate::boundary::draft::{BoundaryDraft, PendingEdge, PendingFace, PendingVertex};
use crate::boundary::sources::{strand_sources, vertex_source};
use crate::edges::join::join_conics;
use crate::edges::junctions::{Junction, Junctions};
use crate::edges::strands::Strand;
use crate::edges::trace::{Trace, trace};
use crate::faces::parametrize::{Surfaces, parametrize};
use crate::faces::seeds::Seeds;
use crate::regions::Regions;
use crate::shell::{REACH, Shell};

/// The most times that narrow regions are merged away. Any that are left become faces.
const ABSORBING_ROUNDS: usize = 4;
/// Normals that come this near to both ends of every axis face every way.
const EVERY_WAY: f64 = 0.9;

/// The loops of each region, each co-edge with the case that leads on from it.
type RegionLoops = Vec<Vec<Loop>>;

/// The exact solid that a shell outlines: the paper's Algorithm 1. The shell must not cross itself.
///
/// # Errors
/// If the scaffold is too coarse to show how the exact faces meet, or a solver fails. The error has the place.
#[doc(alias("Algorithm 1", "solid_sweep"))]
pub fn assemble(shell: Shell) -> Result<Boundary, SweepError> {
    let mut regions = find_components(shell);
    regions.part_stopgaps()?;
    let surfaces = parametrize(&mut regions)?;
    let chains = regions.chains();
    let strands: Vec<Strand> = chains.iter().flatten().cloned().collect();
    let loops = compute_loops(&regions, &strands);
    let solve = |at_pinch: &[bool]| {
        let mut corners = compute_vertices(&regions, &strands, at_pinch);
        let traces = compute_coedges(&regions, &chains, &strands, &mut corners)?;
        let faces = compute_faces(&regions, &surfaces, &loops, &traces);
        let mut draft = compute_adjacencies(&regions, &strands, &corners, traces, faces)?;
        draft.open_strips();
        draft.close_tips()?;
        draft.part_necks();
        finish(draft, &regions, &loops)
    };
    // The edges at a pinch are most often the scaffold's noise. They are true if the others cannot reach one vertex.
    let at_pinch: Vec<bool> = strands.iter().map(|strand| strand.is_at_pinch(&regions)).collect();
    let is_by_pinch = |place: Point| {
        let mut pinches = strands.iter().zip(&at_pinch).filter(|(_, at_pinch)| **at_pinch);
        pinches
            .any(|(strand, _)| (strand.stations[0].point - place).norm() < REACH * regions.shell.funnel.scales().size)
    };
    match solve(&at_pinch) {
        Err(error) if error.places().any(is_by_pinch) => solve(&vec![false; strands.len()]).map_err(|_| error),
        outcome => outcome,
    }
}

/// The components of each C^F, and of the other sheets. Neighbours that lie on one surface are one.
fn find_components(mut shell: Shell) -> Regions {
    let encounters = std::mem::take(&mut shell.encounters);
    let mut regions = Regions::new(shell);
    regions.merge_coincident(&encounters);
    let mut kept = Default::default();
    for _ in 0..ABSORBING_ROUNDS {
        if !regions.absorb(&mut kept) {
            break;
        }
        regions.merge_coincident(&[]);
    }
    regions.blunt();
    regions.merge_analytic();
    regions.blunt();
    regions.drop_false_rails();
    regions.restore_rails();
    regions
}

/// §5.1: the vertices C^z, the ends of the curves of contact, and the points where creases meet.
fn compute_vertices(regions: &Regions, strands: &[Strand], at_pinch: &[bool]) -> Junctions {
    Junctions::new(regions, strands, at_pinch)
}

/// §5.2 and §5.4.1: the curve of each co-edge C^e, curve of contact C^F(t) and crease. A strand that has no length, or
/// is part of the edge before it, has none.
fn compute_coedges(
    regions: &Regions,
    chains: &[Vec<Strand>],
    strands: &[Strand],
    corners: &mut Junctions,
) -> Result<Vec<Option<Trace>>, SweepError> {
    let traced = |(strand, ends): (&Strand, &Option<[usize; 2]>)| {
        let Some(ends) = ends else { return Ok(None) };
        corners.check(regions, strand, *ends)?;
        let ends = ends.map(|end| corners.corners[end].point);
        let found = if strand.is_straight(regions) {
            Trace::straight(&regions.shell.funnel, &strand.stations[0].faces, ends)
                .map(Some)
                .map_err(|place| vec![place])
        } else {
            trace(&regions.shell, &strand.course(regions), ends)
        };
        found.map_err(|places| {
            // A solver that fails may end far away, and it is the shell that must be mended.
            let (sides, places): (Vec<_>, Vec<_>) = places.into_iter().map(|place| strand.nearest(place)).unzip();
            regions.shell.unresolved("an edge cannot be followed", regions.facet(sides[0] / 3)).near_all(&places)
        })
    };
    let jobs = strands.iter().zip(&corners.ends);
    let mut traces = SweepError::gather(heaviest_first(jobs, |(strand, _)| strand.sides.len(), traced))?;
    join_conics(regions, chains, corners, &mut traces);
    Ok(traces)
}

/// §5.4.2: the loops that bound each face. It may have several, or none.
fn compute_loops(regions: &Regions, strands: &[Strand]) -> RegionLoops {
    let coedges = Coedges::new(regions, strands);
    let (mut loops, mut used) = (vec![Vec::new(); regions.members.len()], FxHashSet::default());
    for free_coedge in coedges.all() {
        if !used.contains(&free_coedge) {
            let created = create_loop(&coedges, free_coedge);
            used.extend(created.iter().map(|step| step.0));
            loops[coedges.region(free_coedge)].push(created);
        }
    }
    loops
}

/// §5.4: the oriented faces C^F. Their edges are numbered in the order of the traces.
fn compute_faces(
    regions: &Regions,
    surfaces: &Surfaces,
    loops: &RegionLoops,
    traces: &[Option<Trace>],
) -> Vec<PendingFace> {
    let mut numbers = (0..).map(EdgeId);
    let edge_of: Vec<Option<EdgeId>> = traces.iter().map(|trace| trace.as_ref().and_then(|_| numbers.next())).collect();
    let face = |(&region, (surface, seeds)): (&usize, &(Surface, Arc<Seeds>))| {
        let kept =
            |(coedge, _): &(RoughCoedge, _)| Some(Coedge { edge: edge_of[coedge.strand]?, reversed: coedge.reversed });
        let loops = loops[region].iter().map(|steps| steps.iter().filter_map(kept).collect()).collect();
        let facets = regions.sample(region, usize::MAX).into_iter();
        let sources: BTreeSet<Source> = facets.map(|facet| regions.shell.source(facet)).collect();
        let is_bounded = surface.is_analytic() || regions.posed_surface(region).is_some();
        PendingFace {
            face: Face { surface: surface.clone(), reversed: is_face_reversed(regions, region, surface), loops },
            sources: sources.into_iter().collect(),
            seeds: seeds.clone(),
            is_closed: is_bounded
                && surface.bounds().as_flattened().iter().all(|bound| bound.is_finite())
                && is_closed(regions, region),
            is_stopgap: regions.facet(regions.members[region][0]).is_stopgap,
            is_merged: regions.members[region].iter().any(|&index| regions.facet(index).proxy.is_some()),
        }
    };
    surfaces.par_iter().map(face).collect()
}

/// Whether a region covers a closed surface: it faces every way, and encloses more than the gap between chords.
fn is_closed(regions: &Regions, region: usize) -> bool {
    let facets = regions.members[region].iter().map(|&index| regions.facet(index));
    let (volume, error) = regions.shell.enclosed(&regions.members[region]);
    let ways = Aabb::of(facets.map(|facet| Point::from(facet.normal())));
    volume.abs() > 2.0 * error && ways.max.coords.min().min(-ways.min.coords.max()) > EVERY_WAY
}

/// The last step of Algorithm 1. Adjacent faces share the edge of the strand between them, and edges their vertices.
fn compute_adjacencies(
    regions: &Regions,
    strands: &[Strand],
    corners: &Junctions,
    traces: Vec<Option<Trace>>,
    faces: Vec<PendingFace>,
) -> Result<BoundaryDraft, SweepError> {
    let funnel = &regions.shell.funnel;
    let vertex = |corner: &Junction| {
        let sources = corner.anchors.iter().filter_map(|anchor| vertex_source(funnel, anchor, corner.point)).collect();
        PendingVertex { point: corner.point, gap: corner.gap, sources }
    };
    let (mut edges, mut inner_corners) = (Vec::new(), Vec::new());
    for ((trace, ends), strand) in traces.into_iter().zip(&corners.ends).zip(strands) {
        let Some((Trace { curve, range, gap, doubts, corners }, ends)) = trace.zip(*ends) else { continue };
        let edge = Edge { curve, range, ends: ends.map(VertexId) };
        edges.push(PendingEdge { edge, gap, doubts, sources: strand_sources(regions, strand) });
        inner_corners.push(corners);
    }
    let vertices = corners.corners.iter().map(vertex).collect();
    let mut draft = BoundaryDraft { vertices, edges, faces, scales: funnel.scales() };
    draft.split_corners(&inner_corners)?;
    Ok(draft)
}

fn finish(draft: BoundaryDraft, regions: &Regions, loops: &RegionLoops) -> Result<Boundary, SweepError> {
    let (funnel, mut cases) = (&regions.shell.funnel, BTreeMap::new());
    loops.iter().flatten().flatten().for_each(|step| *cases.entry(step.1).or_default() += 1);
    draft.finish(funnel.scales().coincidence.max(3.0 * funnel.solid().accuracy()), cases)
}
