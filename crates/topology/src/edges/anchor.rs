//! Finds the point that lies on several sheets and rails at once.

use nalgebra::Matrix3;
use smallvec::SmallVec;
use sweepkit_funnel::{Coordinate, Funnel, Rail, Sheet, Site};
use sweepkit_geometry::{Point, Surface, Vector};

/// Something that a point must lie on, with a seed for finding it.
#[derive(Clone, Debug)]
pub(crate) enum Anchor {
    Rail(Rail, Site),
    Sheet(Sheet, Site),
    Surface(Surface),
}

/// The anchors of one point. Those of an edge are one or two.
pub(crate) type Anchors = SmallVec<[Anchor; 2]>;

/// The nearest point of an anchor, and the tangent or the normal there.
#[derive(Clone, Copy)]
pub(crate) enum AnchorFoot {
    Curve { point: Point, tangent: Vector },
    Surface { point: Point, normal: Vector },
}

/// The outcome of [`meet`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    pub point: Point,
    /// The distance to the farthest anchor.
    pub gap: f64,
    /// The direction of the curve that the anchors define, if they define one clearly.
    pub tangent: Option<Vector>,
    /// How far the point can move across that curve and stay within the resolution of the anchors.
    pub play: f64,
}

/// Sheets that cross at a smaller angle than this, in radians, count as touching.
const TOUCHING: f64 = 1e-4;
/// The damping and the most steps of a search for an exact meeting, and of those for anchors that only touch.
const FREE: (f64, usize) = (1e-15, 40);
const DAMPED: [(f64, usize); 2] = [(1e-5, 5), (1e-2, 5)];
/// The gap that a unit of distance from the start is as bad as.
const DETOUR: f64 = 2e-3;

impl AnchorFoot {
    pub fn point(&self) -> Point {
        let (Self::Curve { point, .. } | Self::Surface { point, .. }) = self;
        *point
    }

    /// The projection onto the directions in which the anchor holds a point.
    fn hold(&self) -> Matrix3<f64> {
        match self {
            Self::Curve { tangent, .. } => Matrix3::identity() - tangent * tangent.transpose(),
            Self::Surface { normal, .. } => normal * normal.transpose(),
        }
    }
}

impl Anchor {
    /// Moves the seed a share of the way towards that of the same anchor at another point.
    pub fn towards(&self, funnel: &Funnel, other: &Self, share: f64) -> Self {
        let between = |sheet: Option<Sheet>, own: &Site, other: &Site| {
            let mut site = Site { progress: own.progress + (other.progress - own.progress) * share, ..*own };
            if let Some(Sheet::EdgeSweep { edge, .. }) = sheet {
                let along = Coordinate::Along { period: funnel.solid()[edge].curve.period() };
                site.uv.x += along.difference(other.uv.x, own.uv.x) * share;
            }
            site
        };
        match (self, other) {
            (Self::Rail(rail @ Rail::Level { sheet, .. }, own), Self::Rail(same, other)) if rail == same => {
                Self::Rail(*rail, between(Some(*sheet), own, other))
            }
            (Self::Rail(rail, own), Self::Rail(_, other)) => Self::Rail(*rail, between(None, own, other)),
            (Self::Sheet(sheet, own), Self::Sheet(same, other)) if sheet == same => {
                Self::Sheet(*sheet, between(Some(*sheet), own, other))
            }
            _ => self.clone(),
        }
    }

    /// The motion's time at the seed. A bare surface has none.
    pub fn time(&self, funnel: &Funnel) -> Option<f64> {
        let (pass, site) = match self {
            Self::Rail(Rail::Track { pass, .. } | Rail::PosedEdge { pass, .. } | Rail::OnEdge { pass, .. }, site) => {
                (*pass, site)
            }
            Self::Rail(Rail::Level { sheet, .. }, site) | Self::Sheet(sheet, site) => (sheet.pass(), site),
            Self::Surface(_) => return None,
        };
        Some(funnel.passes()[pass].time(site.progress))
    }

    /// Finds the foot of `point`, and moves the seed there.
    pub fn foot(&mut self, funnel: &Funnel, point: Point) -> Option<AnchorFoot> {
        Some(match self {
            Self::Rail(rail, seed) => {
                let found = funnel.rail_foot(rail, point, seed).ok()?;
                *seed = found.site;
                AnchorFoot::Curve { point: found.point, tangent: found.tangent }
            }
            Self::Sheet(sheet, seed) => {
                let (point, site) = funnel.foot(*sheet, point, seed).ok()?;
                *seed = site;
                AnchorFoot::Surface { point, normal: site.normal }
            }
            Self::Surface(surface) => {
                let found = surface.eval(surface.project(point, None).ok()?).ok()?;
                AnchorFoot::Surface { point: found.point, normal: found.normal }
            }
        })
    }
}

/// The greatest distance of a point from those anchors on which it has a foot.
pub(crate) fn distance_to_all(funnel: &Funnel, anchors: &[Anchor], point: Point) -> f64 {
    let feet = anchors.iter().filter_map(|anchor| anchor.clone().foot(funnel, point));
    feet.map(|foot| (foot.point() - point).norm()).fold(0.0, f64::max)
}

/// The point near `start`, and within `reach` of it, that lies on all anchors, and on the plane through
/// `start` with the normal `across` if there is one. The anchors' seeds are moved there.
///
/// Anchors that touch or that miss each other by a little have no such point. The answer is then the point
/// that best trades its gap against its distance from `start`; the caller judges the gap. There is no answer if the
/// search neither converges nor comes within the widest gap allowed.
pub(crate) fn meet(
    funnel: &Funnel,
    anchors: &mut [Anchor],
    start: Point,
    across: Option<Vector>,
    reach: f64,
) -> Option<Meeting> {
    let scales = funnel.scales();
    let mut trial = Anchors::from(&*anchors);
    let exact = descend(funnel, &mut trial, start, across, FREE, reach);
    if exact.is_some_and(|meeting| meeting.gap < scales.coincidence) {
        anchors.clone_from_slice(&trial);
        return exact;
    }
    let near = DAMPED.map(|search| {
        let mut damped = Anchors::from(&*anchors);
        descend(funnel, &mut damped, start, across, search, reach).map(|meeting| (meeting, damped))
    });
    let cost = |meeting: &Meeting| meeting.gap + DETOUR * (meeting.point - start).norm();
    let found = exact.map(|meeting| (meeting, trial)).into_iter().chain(near.into_iter().flatten());
    let (meeting, seeds) = found.min_by(|a, b| cost(&a.0).total_cmp(&cost(&b.0)))?;
    anchors.clone_from_slice(&seeds);
    Some(meeting)
}

/// Gauss–Newton on the distances to the anchors, in which directions held more weakly than `damping` barely
/// move. Returns the iterate with the least gap, if the search converged or that gap is allowed.
fn descend(
    funnel: &Funnel,
    anchors: &mut [Anchor],
    start: Point,
    across: Option<Vector>,
    (damping, most_steps): (f64, usize),
    reach: f64,
) -> Option<Meeting> {
    let scales = funnel.scales();
    let (mut point, mut best) = (start, None::<Meeting>);
    let pairs = (1..anchors.len()).map(|second| [second - 1, second]);
    let branches =
        pairs.filter_map(|pair| Some((pair, lapse_of(anchors, pair).filter(|&lapse| lapse > 0.02 * scales.size)?)));
    let branches: Vec<_> = branches.collect();
    for _ in 0..most_steps {
        let Some(feet) =
            anchors.iter_mut().map(|anchor| anchor.foot(funnel, point)).collect::<Option<SmallVec<[AnchorFoot; 4]>>>()
        else {
            break;
        };
        // Past a cusp the search slides from one branch of a sheet onto the other, and any point would then do.
        if best.is_some()
            && branches.iter().any(|&(pair, lapse)| lapse_of(anchors, pair).is_some_and(|now| now < 0.3 * lapse))
        {
            break;
        }
        let gap = feet.iter().map(|foot| (foot.point() - point).norm()).fold(0.0, f64::max);
        if best.is_none_or(|best| gap < best.gap.max(scales.solver)) {
            best = Some(Meeting {
                point,
                gap,
                tangent: tangent(&feet),
                play: scales.resolution / sine(&feet).max(TOUCHING),
            });
        }
        let plane = across.map(|normal| AnchorFoot::Surface { point: start, normal });
        let holds = feet.iter().chain(&plane).map(|foot| (foot.hold(), foot.point() - point));
        let (matrix, pull) = holds
            .fold((Matrix3::zeros(), Vector::zeros()), |sum, (hold, offset)| (sum.0 + hold, sum.1 + hold * offset));
        let step = damped_step(matrix, pull, damping);
        point += step;
        if step.norm() < scales.solver {
            return best;
        } else if (point - start).norm() > reach || !step.norm().is_finite() {
            break;
        }
    }
    best.filter(|best| best.gap < scales.gap)
}

/// The step that balances `pull`. Directions in which nothing holds the point are left alone.
fn damped_step(hold: Matrix3<f64>, pull: Vector, damping: f64) -> Vector {
    let is_firm = hold.determinant() > 1e-6;
    if let Some(inverse) = is_firm.then(|| (hold + Matrix3::identity() * damping).try_inverse()).flatten() {
        return inverse * pull;
    }
    let axes = hold.symmetric_eigen();
    let along = |(axis, &strength): (Vector, &f64)| {
        if strength > 1e-13 { axis * (axis.dot(&pull) / (strength + damping)) } else { Vector::zeros() }
    };
    axes.eigenvectors.column_iter().map(Vector::from).zip(&axes.eigenvalues).map(along).sum()
}

/// The progress between the seeds of two anchors, if they are on one sheet.
fn lapse_of(anchors: &[Anchor], [first, second]: [usize; 2]) -> Option<f64> {
    match (&anchors[first], &anchors[second]) {
        (Anchor::Sheet(sheet, a), Anchor::Sheet(other, b)) if sheet == other => Some((a.progress - b.progress).abs()),
        _ => None,
    }
}

fn sine(feet: &[AnchorFoot]) -> f64 {
    match feet {
        [AnchorFoot::Surface { normal: a, .. }, AnchorFoot::Surface { normal: b, .. }] => a.cross(b).norm(),
        _ => 1.0,
    }
}

fn tangent(feet: &[AnchorFoot]) -> Option<Vector> {
    match feet {
        [AnchorFoot::Curve { tangent, .. }] => Some(*tangent),
        [AnchorFoot::Surface { normal: a, .. }, AnchorFoot::Surface { normal: b, .. }] => {
            a.cross(b).try_normalize(TOUCHING)
        }
        _ => None,
    }
}

#[test]
fn a_search_that_stops_short_of_its_anchors_has_no_answer() {
    use sweepkit_geometry::Pose;

    let motion = sweepkit_trajectory::Motion::new().translate(["t", "0", "0"]).unwrap();
    let funnel = Funnel::new(&sweepkit_brep::shapes::sphere(5.0).unwrap(), std::sync::Arc::new(motion), 0.01).unwrap();
    let balls =
        || [-3.0, 3.0].map(|x| Anchor::Surface(Surface::Sphere { frame: Pose::translation(x, 0.0, 0.0), radius: 5.0 }));
    let start = Point::new(0.5, 6.0, 0.0);
    let found = meet(&funnel, &mut balls(), start, None, 5.0).unwrap();
    assert!((found.point - Point::new(0.0, 4.0, 0.0)).norm() < 1e-9);
    assert!(meet(&funnel, &mut balls(), start, None, 0.1).is_none());
}
