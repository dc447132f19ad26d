//! Arrangements held against counts of unit cubes, and against Manifold.

use std::collections::BTreeSet;

use fastrand::Rng;
use manifold_rust::linalg::Vec3;
use manifold_rust::manifold::Manifold;
use sweepkit_arrange::{ArrangeError, Grid, Operand, Patch, Piece, Polyhedron, Portion, arrange, arrange_near};
use sweepkit_geometry::{Aabb, Point, Vector};

const HAIR: f64 = 1e-6;
const WIDTH: f64 = 10.0 * HAIR;
/// Boxes have their corners from 0 to this.
const GRID: u32 = 6;

type Block = [[u32; 2]; 3];

fn joined(meshes: impl IntoIterator<Item = (Vec<Point>, Vec<[u32; 3]>)>, hair: f64) -> Operand {
    let (mut points, mut triangles) = (Vec::new(), Vec::new());
    for (own, corners) in meshes {
        triangles.extend(corners.iter().map(|corners| corners.map(|corner| corner + points.len() as u32)));
        points.extend(own);
    }
    Operand::grown(points, triangles, hair)
}

fn blocks(blocks: &[Block], hair: f64) -> Operand {
    let mesh = |block: &Block| {
        let corner = |bits: usize| Point::from(Vector::from_fn(|axis, _| f64::from(block[axis][bits >> axis & 1])));
        let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        ((0..8).map(corner).collect(), quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect())
    };
    joined(blocks.iter().map(mesh), hair)
}

fn random_blocks(random: &mut Rng, most: usize) -> Vec<Block> {
    let count = random.usize(1..=most);
    let mut range = |_| {
        let low = random.u32(..GRID);
        [low, random.u32(low + 1..=GRID)]
    };
    (0..count).map(|_| std::array::from_fn(&mut range)).collect()
}

fn cubes(blocks: &[Block]) -> BTreeSet<[i32; 3]> {
    let of = |&[x, y, z]: &Block| {
        (x[0]..x[1]).flat_map(move |x| (y[0]..y[1]).flat_map(move |y| (z[0]..z[1]).map(move |z| [x, y, z])))
    };
    blocks.iter().flat_map(of).map(|cube| cube.map(|x| x as i32)).collect()
}

/// The volume and the area, after a check that the polyhedron is a manifold by its positions in single precision.
fn measured(mut polyhedron: Polyhedron<Piece>) -> [f64; 2] {
    polyhedron.remove_slivers(WIDTH);
    polyhedron.make_manifold(WIDTH);
    let all = 0..polyhedron.triangles.len() as u32;
    let bits = |point: Point| [point.x, point.y, point.z].map(|x| (x as f32 + 0.0).to_bits());
    let sides =
        all.clone().map(|index| polyhedron.triangle(index).map(bits)).flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    let sides = BTreeSet::from_iter(sides);
    assert_eq!(sides.len(), 3 * all.len());
    assert!(sides.iter().all(|&[a, b]| a != b && sides.contains(&[b, a])));
    [polyhedron.enclosed(all.clone()), all.map(|index| polyhedron.area_vector(index).norm()).sum()]
}

fn assert_is(polyhedron: Polyhedron<Piece>, cubes: &BTreeSet<[i32; 3]>, seed: u64) {
    let is_open = |cube: &[i32; 3], side: usize| {
        let mut beyond = *cube;
        beyond[side / 2] += [-1, 1][side % 2];
        !cubes.contains(&beyond)
    };
    let walls: usize = cubes.iter().map(|cube| (0..6).filter(|&side| is_open(cube, side)).count()).sum();
    let [volume, area] = measured(polyhedron);
    assert!((volume - cubes.len() as f64).abs() < 1e-2, "seed {seed}: volume {volume}, not {}", cubes.len());
    assert!((area - walls as f64).abs() < 1e-2, "seed {seed}: area {area}, not {walls}");
}

#[test]
fn boxes_on_a_grid_join_without_inner_walls() {
    for seed in 0..400 {
        let all = random_blocks(&mut Rng::with_seed(seed), 12);
        assert_is(arrange([&blocks(&all, HAIR)], |[winding]| winding > 0).unwrap(), &cubes(&all), seed);
    }
}

#[test]
fn deep_triangles_count_for_winding_numbers_and_are_missed_where_they_show() {
    // The twelve triangles of the second box are deep.
    let near = |all: &[Block]| arrange_near(&blocks(all, HAIR), |triangle| triangle / 12 == 1).unwrap();
    let nested = [[[0, 5]; 3], [[1, 4]; 3], [[2, 3], [2, 3], [2, 6]]];
    assert_is(near(&nested).unwrap(), &cubes(&nested), 0);

    // Here it comes out through the top of the first.
    let places = near(&[[[0, 5]; 3], [[1, 4], [1, 4], [1, 6]]]).unwrap_err();
    assert!(!places.is_empty() && places.iter().all(|place| (place.z - 5.0).abs() < WIDTH), "{places:?}");
}

#[test]
fn boxes_on_a_grid_are_cut_without_skins() {
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let (stock, tool) = (random_blocks(random, 5), random_blocks(random, 6));
        let operands = [&blocks(&stock, HAIR / 3.0), &blocks(&tool, HAIR)];
        let rest = arrange(operands, |[stock, tool]| stock > 0 && tool <= 0).unwrap();
        assert_is(rest, &(&cubes(&stock) - &cubes(&tool)), seed);
    }
}

fn random_body(random: &mut Rng) -> Manifold {
    let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
    let body = if between(0.0, 1.0) < 0.5 {
        Manifold::sphere(between(0.3, 2.0), 16)
    } else {
        Manifold::cube(Vec3::new(between(0.2, 5.0), between(0.2, 5.0), between(0.2, 5.0)), true)
    };
    let turned = body.rotate(between(0.0, 90.0), between(0.0, 90.0), between(0.0, 90.0));
    turned.translate(Vec3::new(between(-2.0, 2.0), between(-2.0, 2.0), between(-2.0, 2.0)))
}

fn operand(bodies: &[Manifold]) -> Operand {
    let mesh = |body: &Manifold| {
        let mesh = body.get_mesh_gl64(-1);
        let points = mesh.vert_properties.chunks(mesh.num_prop as usize).map(|at| Point::new(at[0], at[1], at[2]));
        (points.collect(), mesh.tri_verts.as_chunks::<3>().0.iter().map(|at| at.map(|x| x as u32)).collect())
    };
    joined(bodies.iter().map(mesh), 0.0)
}

#[test]
fn unions_differences_and_intersections_agree_with_manifold() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let groups = [4, 5].map(|count| Vec::from_iter((0..count).map(|_| random_body(random))));
        let [a, b] = groups.each_ref().map(|group| group[1..].iter().fold(group[0].clone(), |all, one| all.union(one)));
        let operands = groups.each_ref().map(|group| operand(group));
        type Rule = fn([i32; 2]) -> bool;
        let rules: [(Rule, Manifold); 3] = [
            (|[a, b]| a > 0 || b > 0, a.union(&b)),
            (|[a, b]| a > 0 && b <= 0, a.difference(&b)),
            (|[a, b]| a > 0 && b > 0, a.intersection(&b)),
        ];
        for (rule, truth) in rules {
            let [volume, area] = measured(arrange(operands.each_ref(), rule).unwrap());
            assert!((volume - truth.volume()).abs() < 1e-4, "seed {seed}: volume {volume}, not {}", truth.volume());
            assert!((area - truth.surface_area()).abs() < 1e-3, "seed {seed}: area {area}");
        }
    }
}

#[test]
fn each_piece_names_the_triangle_and_the_place_that_it_comes_from() {
    let random = &mut Rng::with_seed(7);
    let operands = [3, 3].map(|count| operand(&Vec::from_iter((0..count).map(|_| random_body(random)))));
    let rest = arrange(operands.each_ref(), |[stock, tool]| stock > 0 && tool <= 0).unwrap();
    assert!(rest.triangles.iter().any(|piece| piece.operand == 1 && piece.weights != Piece::WHOLE));
    for piece in &rest.triangles {
        let Operand { points, triangles, .. } = &operands[piece.operand as usize];
        let whole = triangles[piece.triangle as usize].map(|corner| points[corner as usize].coords);
        for (corner, [x, y, z]) in piece.corners.into_iter().zip(piece.weights) {
            assert!((whole[0] * x + whole[1] * y + whole[2] * z - rest.points[corner as usize].coords).norm() < 1e-7);
        }
    }
}

#[test]
fn a_cavity_stays_and_a_box_inside_another_goes() {
    let (outer, inner) = ([[0, 5]; 3], [[2, 3]; 3]);
    let hollow = arrange([&blocks(&[outer], 0.0), &blocks(&[inner], 0.0)], |[a, b]| a > 0 && b <= 0).unwrap();
    assert_eq!(Vec::from_iter(hollow.parts().into_iter().map(|part| hollow.enclosed(part).round())), [125.0, -1.0]);
    assert_eq!(arrange([&blocks(&[inner, outer], 0.0)], |[winding]| winding > 0).unwrap().triangles.len(), 12);
}

#[test]
fn operands_that_are_open_or_malformed_are_refused() {
    let spoiled = |spoil: fn(&mut Operand)| {
        let mut operand = blocks(&[[[0, 1]; 3]], 0.0);
        spoil(&mut operand);
        arrange([&operand], |[winding]| winding > 0).map(|polyhedron| polyhedron.triangles.len())
    };
    assert!(matches!(spoiled(|operand| operand.triangles.truncate(11)), Err(ArrangeError::Open(_))));
    assert_eq!(spoiled(|operand| operand.triangles[0][0] = 8), Err(ArrangeError::Malformed));
    assert_eq!(spoiled(|operand| operand.points[0].x = f64::NAN), Err(ArrangeError::Malformed));
    assert_eq!(spoiled(|operand| *operand = Operand::default()), Ok(0));
}

#[test]
fn patches_join_to_the_boundary_of_a_union() {
    for seed in 0..60 {
        let all = random_blocks(&mut Rng::with_seed(seed), 9);
        let (Operand { points, triangles, offsets }, cubes) = (blocks(&all, HAIR), cubes(&all));
        let grid = Grid::over(&Aabb::of(&points).grown(1.0));
        let places = Vec::from_iter((0..points.len()).map(|at| grid.place(points[at] + offsets[at], at as u64)));
        let patch = |share: usize| {
            let (own, others): (Vec<_>, Vec<_>) = (0..triangles.len()).partition(|index| index % 3 == share);
            let ordered = own.iter().chain(&others).map(|&index| triangles[index]).collect();
            let portion =
                Portion { points: points.clone(), places: places.clone(), triangles: ordered, own: own.len() };
            portion.exposed(|corners, _| corners).unwrap()
        };
        let whole = Patch::join((0..3).map(patch).collect());
        // A true shell has empty space behind it.
        let is_true = |part: &Vec<u32>| {
            let widest = *part.iter().max_by(|&&a, &&b| whole.area([a]).total_cmp(&whole.area([b]))).unwrap();
            let ([a, b, c], normal) = (whole.triangle(widest), whole.area_vector(widest).normalize());
            let behind = a + (b - a) * 0.31 + (c - a) * 0.37 - normal * 0.5;
            !cubes.contains(&<[i32; 3]>::from(behind.map(|x| x.floor() as i32)))
        };
        let volume: f64 = whole.parts().into_iter().filter(is_true).map(|part| whole.enclosed(part)).sum();
        assert!((volume + cubes.len() as f64).abs() < 1e-3, "seed {seed}: {volume}, not {}", cubes.len());
    }
}
