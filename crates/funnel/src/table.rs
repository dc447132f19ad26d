//! A short span of a pass as polynomials, which are much quicker to evaluate than a motion and its progress.

use nalgebra::{Isometry3, Quaternion, UnitQuaternion};
use sweepkit_geometry::Vector;
use sweepkit_trajectory::{State, Twist};

/// The Chebyshev–Lobatto points of degree five. They include the ends, so neighbouring spans meet.
const NODES: [f64; 6] =
    [0.0, 1.0, 0.345_491_502_812_526_3, 0.654_508_497_187_473_7, 0.095_491_502_812_526_3, 0.904_508_497_187_473_7];
/// Where the polynomials are held against the motion. Their error is greatest near these.
const CHECKS: [f64; 2] = [0.5, 0.21];

/// The twist, the rotation, the translation, and one more to make the count even.
type Values = [f64; 14];

/// The states within one span, by the share of it that is done.
#[derive(Clone)]
pub(crate) struct Table {
    /// The coefficients, the highest first.
    terms: [Values; NODES.len()],
    /// The share in a unit of progress.
    pace: f64,
}

impl Table {
    /// The table of a span of some `length`, unless it misses the `exact` states by more than solvers can tell. `size`
    /// is that of the solid.
    pub fn fit(exact: impl Fn(f64) -> State, length: f64, size: f64) -> Option<Self> {
        let states = NODES.map(&exact);
        let mut steps = states.map(|state| values(&state, &states[0]));
        // Newton's divided differences, which are then multiplied out.
        for order in 1..NODES.len() {
            for node in (order..NODES.len()).rev() {
                let scale = (NODES[node] - NODES[node - order]).recip();
                steps[node] = std::array::from_fn(|lane| (steps[node][lane] - steps[node - 1][lane]) * scale);
            }
        }
        for order in (0..NODES.len() - 1).rev() {
            for power in order..NODES.len() - 1 {
                steps[power] = std::array::from_fn(|lane| steps[power][lane] - NODES[order] * steps[power + 1][lane]);
            }
        }
        steps.reverse();
        let table = Self { terms: steps, pace: length.recip() };
        let agrees = |share: f64| {
            let (own, truth) = (table.state(share), exact(share));
            let speed = |twist: Twist| twist.linear.norm() + twist.angular.norm() * size;
            let ([a, b], reach) =
                ([own, truth].map(|state| values(&state, &own)), truth.pose.translation.vector.norm());
            (6..10).all(|lane| (a[lane] - b[lane]).abs() < 1e-13)
                && (10..13).all(|lane| (a[lane] - b[lane]).abs() < 1e-13 * size + 2e-15 * reach)
                && speed(own.twist - truth.twist) < 1e-12 * speed(truth.twist)
                && speed(own.twist_rate - truth.twist_rate) < 1e-9 * (speed(truth.twist_rate) + size.recip())
        };
        CHECKS.into_iter().all(agrees).then_some(table)
    }

    #[inline(always)]
    pub fn state(&self, share: f64) -> State {
        let (mut at, mut rate) = (self.terms[0], [0.0; 6]);
        for term in &self.terms[1..] {
            (0..rate.len()).for_each(|lane| rate[lane] = rate[lane] * share + at[lane]);
            (0..at.len()).for_each(|lane| at[lane] = at[lane] * share + term[lane]);
        }
        let twist = |x: &[f64]| Twist { angular: Vector::new(x[0], x[1], x[2]), linear: Vector::new(x[3], x[4], x[5]) };
        let rotation = UnitQuaternion::new_unchecked(Quaternion::new(at[9], at[6], at[7], at[8]));
        let pose = Isometry3::from_parts(Vector::new(at[10], at[11], at[12]).into(), rotation);
        State { pose, twist: twist(&at), twist_rate: twist(&rate) * self.pace }
    }
}

/// The numbers of a state. Of the two quaternions of its rotation, they have the one nearer to that of `like`.
fn values(state: &State, like: &State) -> Values {
    let (Twist { angular: w, linear: v }, t) = (state.twist, state.pose.translation.vector);
    let q = state.pose.rotation.coords * state.pose.rotation.dot(&like.pose.rotation).signum();
    [w.x, w.y, w.z, v.x, v.y, v.z, q.x, q.y, q.z, q.w, t.x, t.y, t.z, 0.0]
}

#[test]
fn a_table_follows_a_smooth_motion_and_refuses_one_with_a_brief_detail() {
    use sweepkit_trajectory::{Motion, Trajectory};

    let turning = Motion::new().rotate([1.0, 2.0, 3.0], [4.0, 0.0, 0.0], "t + 0.01 * t^2").unwrap();
    let smooth = turning.clone().translate(["3 * t", "sin(0.02 * t)", "0"]).unwrap();
    let table = Table::fit(|time| smooth.state(time), 1.0, 10.0).unwrap();
    for time in (0..=20).map(|step| f64::from(step) / 20.0) {
        let (own, truth) = (table.state(time), smooth.state(time));
        assert!((own.pose.to_matrix() - truth.pose.to_matrix()).amax() < 1e-12);
        assert!((own.twist - truth.twist).linear.norm() < 1e-12);
        assert!((own.twist_rate - truth.twist_rate).linear.norm() < 1e-10);
    }
    let rough = turning.translate(["3 * t", "1e-6 * sin(9 * t)", "0"]).unwrap();
    assert!(Table::fit(|time| rough.state(time), 1.0, 10.0).is_none());
}
