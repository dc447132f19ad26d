//! A result as one HTML page that needs nothing else.
//!
//! The page is `viewer/page.html` with the style, the scripts and the [`Contents`] put in.

mod contents;
mod nodes;
mod program;
mod shape;
mod sweeps;
mod text;
mod track;

use self::contents::Contents;
use self::text::escaped;

const PAGE: &str = include_str!("../../viewer/page.html");
const STYLE: &str = include_str!("../../viewer/page.css");

/// The modules of the script, each after those that it imports.
const MODULES: [&str; 22] = [
    include_str!("../../viewer/src/vectors.js"),
    include_str!("../../viewer/src/model.js"),
    include_str!("../../viewer/src/motion.js"),
    include_str!("../../viewer/src/nearest.js"),
    include_str!("../../viewer/src/contact.js"),
    include_str!("../../viewer/src/travel.js"),
    include_str!("../../viewer/src/touch.js"),
    include_str!("../../viewer/src/grid.js"),
    include_str!("../../viewer/src/remains.js"),
    include_str!("../../viewer/src/fields.js"),
    include_str!("../../viewer/src/settings.js"),
    include_str!("../../viewer/src/camera.js"),
    include_str!("../../viewer/src/pick.js"),
    include_str!("../../viewer/src/colors.js"),
    include_str!("../../viewer/src/shaders.js"),
    include_str!("../../viewer/src/painter.js"),
    include_str!("../../viewer/src/picture.js"),
    include_str!("../../viewer/src/words.js"),
    include_str!("../../viewer/src/overlay.js"),
    include_str!("../../viewer/src/panel.js"),
    include_str!("../../viewer/src/gestures.js"),
    include_str!("../../viewer/src/main.js"),
];

fn page(contents: &Contents, name: &str) -> String {
    // Joined, the modules are one, and need no imports.
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    let (script, scene, name) = (Vec::from_iter(lines).join("\n"), contents.to_json(), escaped(name));
    // One pass, so that nothing in a name is taken for a slot.
    let fill = |(index, piece)| match piece {
        _ if index % 2 == 0 => piece,
        "style" => STYLE,
        "script" => &script,
        "scene" => &scene,
        _ => &name,
    };
    PAGE.split("@@").enumerate().map(fill).collect()
}
