//! What the columns of a table of joint values mean.

use sweepkit_trajectory::{TableColumn, TableHeader};

use crate::error::some_of;
use crate::joint::{Freedom, Joint};

const TIME: [&str; 6] = ["time", "t", "timestamp", "stamp", "seconds", "timefromstart"];

/// Each with its factor to radians. U+FFFD is what is left of a degree sign in a legacy code page.
const ANGLES: [(&[&str], f64); 2] =
    [(&["", "rad", "radian", "radians"], 1.0), (&["deg", "degree", "degrees", "°", "\u{fffd}"], 1f64.to_radians())];

/// Each with its factor to metres.
const LENGTHS: [(&[&str], f64); 4] = [(&["", "m"], 1.0), (&["cm"], 0.01), (&["mm"], 0.001), (&["in", "inch"], 0.0254)];

const TIME_UNITS: [&str; 7] = ["", "s", "sec", "ms", "us", "ns", "min"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Time,
    /// The value of the joint with this index.
    Joint(usize),
}

/// Nothing unless a cell names a joint, or one of several names the time.
pub(crate) fn header(cells: &[&str], joints: &[Joint]) -> Option<Result<TableHeader<Vec<Quantity>>, String>> {
    let named = cells.iter().map(|cell| cell.trim().trim_matches('"')).enumerate().filter(|(_, cell)| !cell.is_empty());
    let found: Vec<_> = named.map(|(index, cell)| (index, cell, identify(cell, joints))).collect();
    let is_telling = |quantity| quantity != Quantity::Time || found.len() > 1;
    // A line such as `Time,12:30` above the table is no header.
    let has_number = found.iter().any(|(_, cell, meaning)| meaning.is_none() && !cell.contains(char::is_alphabetic));
    if has_number || !found.iter().filter_map(|(.., meaning)| *meaning).any(|(quantity, _)| is_telling(quantity)) {
        return None;
    }
    let mut header = TableHeader { columns: Vec::new(), width: cells.len(), meaning: Vec::new() };
    let added = found.into_iter().try_for_each(|(index, cell, meaning)| {
        let (quantity, unit) =
            meaning.ok_or_else(|| format!("the column `{cell}` names no joint; {}", list(joints)))?;
        if header.meaning.contains(&quantity) {
            return Err(format!("the column `{cell}` means the same as one before it; keep one"));
        }
        header.columns.push(TableColumn { name: cell.to_owned(), index, factor: factor(quantity, unit, joints)? });
        header.meaning.push(quantity);
        Ok(())
    });
    Some(added.map(|()| header))
}

/// The joints that can move, for a message.
pub(crate) fn list(joints: &[Joint]) -> String {
    match some_of(joints.iter().filter(|joint| joint.freedom.is_some()).map(|joint| &joint.name)) {
        names if names.is_empty() => "the robot has no joint that moves".to_owned(),
        names => format!("the joints are {names}"),
    }
}

/// What a cell such as `elbow`, `Elbow (deg)` or `time_ms` names, and its unit.
fn identify<'a>(cell: &'a str, joints: &[Joint]) -> Option<(Quantity, &'a str)> {
    let is_unit =
        |word: &str| ANGLES.iter().chain(&LENGTHS).any(|(names, _)| has(names, word)) || has(&TIME_UNITS, word);
    let bracketed = cell.split_once(['(', '[']).map(|(name, unit)| (name, unit.trim_end_matches([')', ']']).trim()));
    let suffixed = cell.rsplit_once(['_', ' ', '/']).filter(|(_, last)| is_unit(last));
    let exact = joints.iter().any(|joint| joint.name == cell).then_some((cell, ""));
    let mut readings = [exact, bracketed, suffixed, Some((cell, ""))].into_iter().flatten();
    readings.find_map(|(name, unit)| Some((quantity(name, joints)?, unit)))
}

/// Letter case, spaces and punctuation count only where two joints differ in nothing else.
fn quantity(name: &str, joints: &[Joint]) -> Option<Quantity> {
    fn plain(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    let exact = joints.iter().position(|joint| joint.name == name.trim());
    let mut alike = (0..joints.len()).filter(|&index| plain(&joints[index].name).eq(plain(name)));
    let joint = exact.or_else(|| alike.next().filter(|_| alike.next().is_none()));
    joint
        .map(Quantity::Joint)
        .or_else(|| TIME.iter().any(|time| time.chars().eq(plain(name))).then_some(Quantity::Time))
}

fn factor(quantity: Quantity, unit: &str, joints: &[Joint]) -> Result<f64, String> {
    let Quantity::Joint(index) = quantity else { return Ok(1.0) };
    let (units, known) = match joints[index].freedom {
        Some(Freedom::Turn(_)) => (&ANGLES[..], "rad or deg"),
        Some(Freedom::Slide(_)) => (&LENGTHS[..], "m, cm, mm or in"),
        None => return Ok(1.0),
    };
    let factor = units.iter().find(|(names, _)| has(names, unit)).map(|(_, factor)| *factor);
    factor.ok_or_else(|| format!("the column of `{}` has the unit {unit:?}; use {known}", joints[index].name))
}

fn has(names: &[&str], word: &str) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(word))
}
