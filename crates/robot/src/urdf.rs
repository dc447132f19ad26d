//! The links and joints of a URDF file.
//!
//! `urdf-rs` is given one of them at a time, with only the elements that bear on shape and motion. A fault then has a
//! line, one in an inertia or a colour does no harm, and no nesting can exhaust the stack.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::RobotError;

/// The most links, and the most joints.
const MOST_LINKS: usize = 1000;

/// The elements that are read, by their depth below `<robot>`.
const KEPT: [&[&str]; 4] = [
    &["link", "joint"],
    &["visual", "collision", "origin", "parent", "child", "axis", "limit", "mimic"],
    &["origin", "geometry"],
    &["box", "cylinder", "sphere", "capsule", "mesh"],
];

const XACRO: &str = "this is a xacro file; expand it first with `xacro robot.xacro > robot.urdf` (`pip install xacro`)";

#[derive(Default)]
pub(crate) struct Elements {
    /// Each with its line.
    pub links: Vec<(usize, urdf_rs::Link)>,
    pub joints: Vec<(usize, urdf_rs::Joint)>,
}

/// The text of one link or joint.
struct Element {
    line: usize,
    text: String,
}

pub(crate) fn read(text: &str) -> Result<Elements, RobotError> {
    let (root, elements) = split(text)?;
    let mut all = Elements::default();
    for Element { line, text } in elements {
        let kind = if text.starts_with("<link") { "link" } else { "joint" };
        let robot = urdf_rs::read_from_string(&format!("{root}{text}</robot>"))
            .map_err(|cause| RobotError::at(line, format!("the {kind} that starts here is not valid URDF: {cause}")))?;
        all.links.extend(robot.links.into_iter().map(|link| (line, link)));
        all.joints.extend(robot.joints.into_iter().map(|joint| (line, joint)));
        if all.links.len().max(all.joints.len()) > MOST_LINKS {
            return Err(RobotError::at(line, format!("there are more than the limit of {MOST_LINKS} {kind}s")));
        }
    }
    Ok(all)
}

/// The opening tag of the robot, and its links and joints.
fn split(text: &str) -> Result<(String, Vec<Element>), RobotError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut root, mut elements) = (String::new(), Vec::<Element>::new());
    // How many elements are open, and how many of the outer ones are kept.
    let (mut depth, mut kept) = (0, 0);
    let (mut line, mut counted) = (1, 0);
    loop {
        let position = (reader.buffer_position() as usize).min(text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let written = match reader.read_event().map_err(|cause| RobotError::at(line, format!("not XML: {cause}")))? {
            Event::Start(tag) => {
                depth += 1;
                if !is_kept(&tag, depth, kept).map_err(|cause| RobotError::at(line, cause))? {
                    continue;
                }
                kept = depth;
                elements.extend((depth == 2).then(|| Element { line, text: String::new() }));
                format!("<{}>", String::from_utf8_lossy(&tag))
            }
            Event::End(_) if depth == 1 => return Ok((root, elements)),
            Event::End(tag) => {
                depth -= 1;
                if kept <= depth {
                    continue;
                }
                kept = depth;
                format!("</{}>", String::from_utf8_lossy(tag.name().as_ref()))
            }
            Event::Eof if depth == 0 => return Err(RobotError::new("there is no <robot> element; this is not URDF")),
            Event::Eof => return Err(RobotError::at(line, "the file ends before </robot>")),
            _ => continue,
        };
        elements.last_mut().map_or(&mut root, |element| &mut element.text).push_str(&written);
    }
}

/// Whether to keep the element that opens at this depth, from 1.
fn is_kept(tag: &BytesStart, depth: usize, kept: usize) -> Result<bool, String> {
    let name = String::from_utf8_lossy(tag.name().into_inner());
    if depth == 1 {
        return if name == "robot" { Ok(true) } else { Err(format!("URDF starts with <robot>, not <{name}>")) };
    }
    let is_kept = kept + 1 == depth && KEPT.get(depth - 2).is_some_and(|names| names.contains(&&*name));
    if name.starts_with("xacro:") || (is_kept && tag.windows(2).any(|pair| matches!(pair, b"${" | b"$("))) {
        return Err(XACRO.to_owned());
    }
    Ok(is_kept)
}
