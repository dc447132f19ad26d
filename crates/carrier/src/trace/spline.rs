//! The cubic through the stations of a strand, with more of them until it follows the edge.

use sweepkit_geometry::{GeometryError, NurbsCurve, Vector};

use super::stations::{LEAP, Station, Tracer};
use crate::lengths::Lengths;

/// Each round halves the spans that stray.
const MOST_ROUNDS: usize = 24;
/// The most stations of one edge.
const MOST_STATIONS: usize = 20_000;
/// A span is halved if it is this many times as long as the next, which would make the cubic swing.
const UNEVEN: f64 = 4.0;

/// A carrier may have a faint crease, at which no cubic comes within the error of a fit. So the caller measures the
/// gap.
pub fn fitted(tracer: &Tracer, mut stations: Vec<Station>) -> Result<NurbsCurve, GeometryError> {
    let Lengths { fit, weld, .. } = tracer.pair.anchors.lengths;
    for _ in 0..MOST_ROUNDS {
        stations.dedup_by(|a, b| a.point == b.point);
        let (spline, mut more) = (through(&stations)?, vec![stations[0]]);
        let breaks = spline.breaks();
        let width = |span: usize| breaks.get(span + 1).map_or(f64::INFINITY, |end| end - breaks[span]);
        for (span, ends) in stations.windows(2).enumerate() {
            let middle = spline.eval(breaks[span] + width(span) / 2.0).point;
            let (found, gap) = (tracer.station(middle)?, tracer.pair.anchors.clone().gap(middle)?);
            let is_uneven = width(span) > UNEVEN * width(span + 1).min(width(span.saturating_sub(1)));
            let miss = (found.point - middle).norm();
            // Where the carriers are nearly tangent the solved points may leap, and any that lies on both will do.
            let leaps = miss > LEAP * width(span);
            let is_free = leaps || found.room < 2.0 * found.play || tracer.is_tangent;
            let is_good = miss <= fit || is_free && gap <= ends[0].gap.max(ends[1].gap) + fit;
            if (is_uneven || !is_good) && width(span) > weld {
                more.push(if is_good && is_free || leaps { Station { point: middle, gap, ..found } } else { found });
            }
            more.push(ends[1]);
        }
        if more.len() == stations.len() {
            return Ok(spline);
        } else if more.len() > MOST_STATIONS {
            break;
        }
        stations = more;
    }
    stations.dedup_by(|a, b| a.point == b.point);
    through(&stations)
}

/// The C2 cubic through some stations, whose parameter is the length of their chords and whose end spans are parabolas.
fn through(stations: &[Station]) -> Result<NurbsCurve, GeometryError> {
    let chords = Vec::from_iter(stations.windows(2).map(|pair| pair[1].point - pair[0].point));
    if chords.len() < 2 {
        return Err(GeometryError::InvalidNear { why: "an edge has no length".into(), near: stations[0].point });
    }
    // Row by row, each derivative is brought to the form `value - factor * next`.
    let mut rows = vec![(chords[0].normalize() * 2.0, 1.0)];
    for (index, chord) in chords.iter().enumerate() {
        let (below, diagonal, above, wanted) = match chords.get(index + 1) {
            Some(next) => {
                let (before, after) = (chord.norm(), next.norm());
                (after, 2.0 * (before + after), before, (chord * (after / before) + next * (before / after)) * 3.0)
            }
            None => (1.0, 1.0, 0.0, chord.normalize() * 2.0),
        };
        let pivot = diagonal - below * rows[index].1;
        rows.push(((wanted - rows[index].0 * below) / pivot, above / pivot));
    }
    let mut keys = Vec::from_iter(stations.iter().map(|station| (0.0, station.point, Vector::zeros())));
    (1..keys.len()).for_each(|at| keys[at].0 = keys[at - 1].0 + chords[at - 1].norm());
    for (at, (value, factor)) in rows.into_iter().enumerate().rev() {
        keys[at].2 = value - keys.get(at + 1).map_or(Vector::zeros(), |next| next.2) * factor;
    }
    NurbsCurve::hermite(&keys)
}
