use sweepkit_geometry::{Aabb, Bvh, Guide, bracketed_root, nearest_on_triangle};

use super::*;

#[test]
fn a_root_is_found_without_repeating_a_call() {
    for scale in [1e-200, 1.0, 1e30] {
        let f = |x: f64| (x * x * x - 2.0) * scale;
        let mut calls = vec![0.0, 2.0];
        let logged = |x: f64| {
            assert!(!calls.contains(&x));
            calls.push(x);
            f(x)
        };
        let root = bracketed_root(logged, (0.0, f(0.0)), (2.0, f(2.0)), 1e-13).unwrap();
        assert!((root - 2_f64.cbrt()).abs() < 1e-13);
        assert!(calls.len() < 20, "{calls:?}");
    }
    assert_eq!(bracketed_root(|x| x, (1.0, 1.0), (2.0, 2.0), 1e-9), None);
    assert_eq!(bracketed_root(|_| f64::NAN, (1.0, -1.0), (2.0, 2.0), 1e-9), None);
}

#[test]
fn a_guide_reproduces_a_cubic() {
    let key = |s: f64| (s, Point::new(s, s * s, s * s * s), Vector::new(1.0, 2.0 * s, 3.0 * s * s));
    let guide = Guide::new(&[key(-1.0), key(0.5), key(3.0)]).unwrap();
    for s in [-1.0, 0.0, 0.5, 2.0, 3.0] {
        let at = guide.at(s);
        assert!((at.point - key(s).1).norm() + (at.d1 - key(s).2).norm() < 1e-13);
        assert!((at.d2 - Vector::new(0.0, 2.0, 6.0 * s)).norm() < 1e-13);
    }
    assert_eq!(guide.span(9.0), (1, 1.0));
    assert_eq!([-5.0, 9.0].map(|s| guide.at(s).point), [key(-1.0).1, key(3.0).1]);
    assert!(guide.at(f64::NAN).point.x.is_nan());
    assert!(Guide::new(&[key(1.0), key(1.0)]).is_err());
}

#[test]
fn a_hierarchy_agrees_with_brute_force() {
    let mut rng = Rng::with_seed(1);
    let boxes: Vec<_> = (0..300).map(|_| Aabb::of([Point::from(vector(&mut rng, 20.0))]).grown(rng.f64())).collect();
    let bvh = Bvh::new(&boxes);
    for _ in 0..100 {
        let p = Point::from(vector(&mut rng, 25.0));
        let (region, mut found) = (Aabb::of([p]).grown(6.0), Vec::new());
        bvh.overlapping(&region, |i| found.push(i));
        found.sort();
        assert_eq!(found, (0..300).filter(|&i| boxes[i].overlaps(&region)).collect::<Vec<_>>());
        let least = boxes.iter().map(|b| b.distance_squared(p)).fold(f64::INFINITY, f64::min);
        assert_eq!(bvh.nearest(p, |i| boxes[i].distance_squared(p)).unwrap().1, least);
        let (mut near, mut visited) = (Vec::from_iter(boxes.iter().map(|b| b.distance_squared(p))), Vec::new());
        bvh.nearest_first(p, |i| {
            visited.push(near[i]);
            least + 50.0
        });
        near.retain(|&distance| distance < least + 50.0);
        near.sort_by(f64::total_cmp);
        assert_eq!(visited, near);
    }
    assert_eq!(Bvh::new(&[]).nearest(Point::origin(), |_| 0.0), None);
}

#[test]
fn a_hierarchy_misses_no_pair_that_only_touches_or_is_tiny_and_far_off() {
    let mut rng = Rng::with_seed(2);
    for (unit, offset) in [(1.0, 0.0), (1e-7, 1e4), (1e30, 0.0)] {
        let mut cube = |_| {
            let corner = Point::from(vector(&mut rng, 6.0).map(f64::round));
            Aabb::of([corner, corner + Vector::repeat(1.0)].map(|point| point.map(|x| x * unit + offset)))
        };
        let boxes: Vec<Aabb> = (0..2100).map(&mut cube).chain([Aabb::of([Point::origin()]), Aabb::EMPTY]).collect();
        let meet = |a: usize, b: usize| boxes[a].overlaps(&boxes[b]).then_some([a.min(b), a.max(b)]);
        let mut found = Bvh::in_parallel(boxes.clone()).pairs(meet);
        found.sort_unstable();
        let all = (0..boxes.len()).flat_map(|a| (a + 1..boxes.len()).filter_map(move |b| meet(a, b)));
        assert!(found.len() > 1000 && found.iter().copied().eq(all));

        let is_chosen = |index: usize| index.is_multiple_of(3);
        let mut some = Bvh::new(&boxes).pairs_with(is_chosen, meet);
        some.sort_unstable();
        found.retain(|&[a, b]| is_chosen(a) || is_chosen(b));
        assert_eq!(some, found);
    }
}

#[test]
fn no_corner_lies_beyond_the_nearest_point_of_a_triangle() {
    let mut rng = Rng::with_seed(2);
    for round in 0..1000 {
        let [p, a, b, c] = [0; 4].map(|_| Point::from(vector(&mut rng, 1.0)));
        let corners = [[a, b, c], [a, b, a + (b - a) * 0.3], [a, a, a]][round % 3];
        let weights = nearest_on_triangle(p, corners);
        let nearest = Point::from((0..3).map(|i| corners[i].coords * weights[i]).sum::<Vector>());
        assert!(corners.iter().all(|corner| (corner - nearest).dot(&(p - nearest)) < 1e-12));
    }
}
