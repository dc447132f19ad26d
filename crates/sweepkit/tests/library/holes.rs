//! Plates with a small round hole, whose rims sweep narrow tubes.

use crate::oracles::solved;

/// A square plate that reaches `half` from its middle, with a hole of radius 1 at `x`.
fn plate(half: i32, height: i32, x: i32) -> String {
    let (left, right) = (x - 1, x + 1);
    let profile = format!("[[-{half}, -{half}], [{half}, -{half}], [{half}, {half}], [-{half}, {half}]]");
    let hole = format!("[[{left}, -1, 1], [{right}, -1, 1], [{right}, 1, 1], [{left}, 1, 1]]");
    format!("extrude = {{ profile = {profile}, holes = [{hole}], height = {height} }}")
}

#[test]
fn the_crease_in_a_hole_that_closes_is_followed_round_its_hairpin() {
    solved(
        &plate(100, 5, 0),
        &[
            "rotate = { axis = [0.81, 0, -0.58], degrees = '52 * t' }",
            "translate = ['4.4 * t', '-38.3 * t', '122.1 * t']",
        ],
    );
}

#[test]
fn a_rim_that_moves_nearly_in_its_plane_is_refined_without_tangles() {
    solved(
        &plate(40, 1, 20),
        &[
            "rotate = { axis = [0.78, -0.57, 0.26], degrees = '44 * t' }",
            "translate = ['107.5 * t', '0.3 * t', '1.8 * t']",
        ],
    );
}

#[test]
fn a_tube_much_narrower_than_its_facets_are_long_is_searched_on_the_right_side() {
    solved(
        &plate(100, 2, 0),
        &[
            "rotate = { axis = [0.59, 0.81, 0.04], degrees = '50 * t' }",
            "translate = ['-98.3 * t', '248.8 * t', '54.9 * t']",
        ],
    );
}
