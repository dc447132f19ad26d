//! The polygons that part advancing corners from the others in one prism of the lattice.
//!
//! A prism over a cell of `n` nodes has corners `0..n` at the earlier level and `n..2n` at the later one. Its
//! edges are the cell's sides at the earlier level (`0..n`), at the later (`n..2n`), and its nodes in time (`2n..3n`).

use std::borrow::Cow;
use std::sync::LazyLock;

use smallvec::{SmallVec, smallvec};

use crate::lattice::Sign;

/// The corners or the triangles of one polygon.
pub(crate) type Ring<T> = SmallVec<[T; 8]>;
/// The polygons of one prism.
pub(crate) type Rings<T> = SmallVec<[Ring<T>; 2]>;

/// Cycles of prism edges on which the sign changes.
pub(crate) fn cycles(signs: &[Sign]) -> Cow<'static, Rings<usize>> {
    /// For a prism over a triangle, by the bits of its advancing corners, unless a wall has four changes of sign.
    static KNOWN: LazyLock<[Option<Rings<usize>>; 64]> = LazyLock::new(|| {
        std::array::from_fn(|bits| {
            let signs: [Sign; 6] = std::array::from_fn(|corner| Sign::plain(bits >> corner & 1 == 1));
            let is_saddle = |i: usize| {
                let wall = [i, (i + 1) % 3, (i + 1) % 3 + 3, i + 3, i];
                wall.windows(2).all(|ends| signs[ends[0]].advancing != signs[ends[1]].advancing)
            };
            (!(0..3).any(is_saddle)).then(|| trace(&signs))
        })
    });
    let bits = signs.iter().rev().fold(0, |bits, sign| bits << 1 | usize::from(sign.advancing));
    KNOWN
        .get(bits)
        .filter(|_| signs.len() == 6)
        .and_then(Option::as_ref)
        .map_or_else(|| Cow::Owned(trace(signs)), Cow::Borrowed)
}

/// Follows the cycles round the walls.
///
/// On each wall of the prism the cycle runs from where the sign turns advancing to where it turns back. In the
/// plane of an edge and time that is the direction (−f_t, f_s): the paper's lifted orientation, which also holds
/// where f_t is zero.
fn trace(signs: &[Sign]) -> Rings<usize> {
    let n = signs.len() / 2;
    let mut next = [None; 12];
    let mut link = |wall: &[(usize, usize)]| {
        let sign = |step: usize| signs[wall[step % wall.len()].0];
        let changes: Ring<usize> =
            (0..wall.len()).filter(|&step| sign(step).advancing != sign(step + 1).advancing).collect();
        // With four changes, the diagonal with the greater product is joined, as in a bilinear function.
        let product = |advancing| {
            (0..wall.len()).map(sign).filter(|s| s.advancing == advancing).map(|s| s.value).product::<f32>()
        };
        let turn = if product(true) > product(false) { changes.len().max(1) - 1 } else { 1 };
        for (index, &step) in changes.iter().enumerate().filter(|&(_, &step)| !sign(step).advancing) {
            next[wall[step].1] = Some(wall[changes[(index + turn) % changes.len()]].1);
        }
    };
    link(&(0..n).rev().map(|i| (i, (i + n - 1) % n)).collect::<Ring<_>>());
    link(&(n..2 * n).map(|i| (i, i)).collect::<Ring<_>>());
    for (i, j) in (0..n).map(|i| (i, (i + 1) % n)) {
        link(&[(i, i), (j, 2 * n + j), (n + j, n + i), (n + i, 2 * n + i)]);
    }
    let mut cycles = Rings::new();
    for start in 0..3 * n {
        if next[start].is_none() {
            continue;
        }
        let (mut cycle, mut edge) = (Ring::new(), start);
        while let Some(following) = next[edge].take() {
            cycle.push(edge);
            edge = following;
        }
        cycles.push(cycle);
    }
    cycles
}

/// The bits of the walls of a hinge that lie on its left and its right face.
pub(crate) const LEFT_WALL: u8 = 4;
pub(crate) const RIGHT_WALL: u8 = 16;

/// One bit for each of the two walls that a prism's edge lies on.
pub(crate) fn walls(edge: usize, n: usize) -> u8 {
    match kind_and_index(edge, n) {
        (2, index) => 4 << index | 4 << if index == 0 { n - 1 } else { index - 1 },
        (level, index) => 1 << level | 4 << index,
    }
}

/// Whether a prism's edge is at the earlier level (0), at the later (1) or in time (2), and its side or node.
pub(crate) fn kind_and_index(edge: usize, n: usize) -> (usize, usize) {
    let kind = usize::from(edge >= n) + usize::from(edge >= 2 * n);
    (kind, edge - kind * n)
}

/// Splits a closed walk at its repeated points, and drops the parts that enclose nothing.
pub(crate) fn simple_parts<T: Copy>(walk: &[T], number: impl Fn(&T) -> u32) -> Rings<T> {
    let (mut parts, mut open) = (Rings::new(), Ring::<T>::new());
    for step in walk {
        match open.iter().position(|earlier| number(earlier) == number(step)) {
            Some(start) => {
                parts.push(Ring::from_slice(&open[start..]));
                open.truncate(start + 1);
            }
            None => open.push(*step),
        }
    }
    parts.push(open);
    parts.retain(|part| part.len() > 2);
    parts
}

/// The triangulation of a polygon with the least total `cost` of diagonals.
pub(crate) fn triangulate(count: usize, cost: impl Fn(usize, usize) -> f64) -> Ring<[usize; 3]> {
    if count == 3 {
        return smallvec![[0, 1, 2]];
    }
    let mut best: SmallVec<[_; 36]> = smallvec![(0.0_f64, 0); count * count];
    for width in 2..count {
        for (i, k) in (0..count - width).map(|i| (i, i + width)) {
            let options = (i + 1..k).map(|j| (best[i * count + j].0 + best[j * count + k].0, j));
            let (inner, apex) = options.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, i + 1));
            best[i * count + k] = (if width + 1 == count { inner } else { inner + cost(i, k) }, apex);
        }
    }
    let (mut triangles, mut pending) = (Ring::new(), Ring::from_slice(&[(0, count - 1)]));
    while let Some((i, k)) = pending.pop() {
        if k > i + 1 {
            let j = best[i * count + k].1;
            triangles.push([i, j, k]);
            pending.extend([(i, j), (j, k)]);
        }
    }
    triangles
}
