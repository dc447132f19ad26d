//! Takes the curls out of a guide.

use sweepkit_geometry::Vector;

use crate::edges::anchor::Meeting;
use crate::edges::keys::key::{GuideKey, cubic};

/// Drops the keys at which the guide would turn back within `widest` of itself, as it does where an edge has a
/// corner. Headings that lead backwards are set between their two chords.
pub(super) fn without_curls(keys: Vec<GuideKey>, widest: f64) -> Vec<GuideKey> {
    let mut kept = without_turns(&keys, widest);
    let mut index = 0;
    while index < kept.len() {
        let [before, here, after] =
            [index.max(1) - 1, index, (index + 1).min(kept.len() - 1)].map(|index| kept[index].at.point);
        let chords = [here - before, after - here].map(|chord| chord.try_normalize(0.0));
        let leads = chords.map(|chord| chord.map(|chord| chord.dot(&kept[index].heading) >= 0.3));
        if leads.contains(&Some(false))
            && let Some(heading) = chords.iter().flatten().sum::<Vector>().try_normalize(1e-6)
        {
            // A span that the old heading served keeps its shape up to the corner.
            if leads[1] == Some(true) && (after - here).norm() > 2.0 * widest {
                kept.insert(index + 1, pin(&kept[index], &kept[index + 1], widest / (after - here).norm()));
            } else if leads[0] == Some(true) && (here - before).norm() > 2.0 * widest {
                kept.insert(index, pin(&kept[index - 1], &kept[index], 1.0 - widest / (here - before).norm()));
                index += 1;
            }
            kept[index].heading = heading;
            kept[index.max(1) - 1..=index].iter_mut().for_each(|key| key.solved = false);
        }
        index += 1;
    }
    kept
}

/// The keys without those at which the guide turns back. What is left of a long leg that was solved keeps its shape.
fn without_turns(keys: &[GuideKey], widest: f64) -> Vec<GuideKey> {
    let (chord, mut kept) = (|from: usize, to: usize| keys[to].at.point - keys[from].at.point, Vec::new());
    for index in 0..keys.len() {
        while let [.., before, tip] = kept[..] {
            let (out, back) = (chord(before, tip), chord(tip, index));
            let width = out.cross(&back).norm() / out.norm().max(back.norm());
            if out.angle(&back) < 2.0 || width > widest || keys[before].at.point == keys[index].at.point {
                break;
            }
            kept.pop();
        }
        kept.push(index);
    }
    let span = |pair: &[usize]| {
        let (from, to) = (pair[0], pair[1]);
        let length = chord(from, to).norm() - widest;
        let share = |start: usize| {
            let leg = Some(chord(start, start + 1)).filter(|_| keys[start].solved)?;
            (leg.norm() > length && leg.dot(&chord(from, to)) > 0.0).then(|| length / leg.norm())
        };
        let out = || Some(pin(&keys[from], &keys[from + 1], share(from)?));
        let back = || Some(pin(&keys[to - 1], &keys[to], 1.0 - share(to - 1)?));
        let inner = (to > from + 1 && length > widest).then(|| out().or_else(back)).flatten();
        let keys = [keys[from].clone()].into_iter().chain(inner);
        keys.map(move |key| GuideKey { solved: key.solved && to == from + 1, ..key })
    };
    kept.windows(2).flat_map(span).chain(keys.last().cloned()).collect()
}

/// A key at `share` of the cubic between two others.
fn pin(from: &GuideKey, to: &GuideKey, share: f64) -> GuideKey {
    let ((point, run), near) = (cubic(from, to, share), if share < 0.5 { from } else { to });
    GuideKey { at: Meeting { point, ..near.at }, heading: run.normalize(), solved: from.solved, ..near.clone() }
}
