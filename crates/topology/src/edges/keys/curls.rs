//! Takes the curls out of a guide.

use sweepkit_geometry::Vector;

use crate::edges::anchor::Meeting;
use crate::edges::keys::key::{GuideKey, cubic};

/// Drops the keys at which the guide would turn back within `widest` of itself, as it does where an edge has a
/// corner. Headings that lead backwards are set between their two chords.
pub(super) fn without_curls(keys: Vec<GuideKey>, widest: f64) -> Vec<GuideKey> {
    let mut kept = Vec::<GuideKey>::new();
    for key in keys {
        let mut onward = None;
        while let [.., before, tip] = &mut kept[..] {
            let next = onward.as_ref().unwrap_or(&key);
            let (out, back) = (tip.at.point - before.at.point, next.at.point - tip.at.point);
            let width = out.cross(&back).norm() / out.norm().max(back.norm());
            if out.angle(&back) < 2.0 || width > widest || before.at.point == next.at.point {
                break;
            }
            // The longer leg keeps its shape as far as the other does not run back along it.
            let (retraced, longer) = (out.norm().min(back.norm()) + widest, out.norm().max(back.norm()));
            if longer > retraced + widest && out.norm() > back.norm() {
                *tip = GuideKey { solved: false, ..pin(before, tip, 1.0 - retraced / longer) };
                break;
            } else if longer > retraced + widest && onward.is_none() {
                onward = Some(pin(tip, &key, retraced / longer));
            }
            before.solved = false;
            kept.pop();
        }
        kept.extend(onward.into_iter().chain([key]));
    }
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

/// A key at `share` of the cubic between two others.
fn pin(from: &GuideKey, to: &GuideKey, share: f64) -> GuideKey {
    let ((point, run), near) = (cubic(from, to, share), if share < 0.5 { from } else { to });
    GuideKey { at: Meeting { point, ..near.at }, heading: run.normalize(), solved: from.solved, ..near.clone() }
}
