//! Draws the pictures of `docs/gallery.md`, each a screenshot of an example's page.

use std::fs;

use crate::browser::{Browser, page_of};
use crate::{Outcome, root, tools};

/// The example jobs, and the view of each.
const PICTURES: [(&str, &str); 18] = [
    ("capsule", "t=0.62"),
    ("capsule-helix", "t=0.55&pitch=15"),
    ("dumbbell", "t=0.25&yaw=50&pitch=25"),
    ("cone", "t=0.55&pitch=18"),
    ("timing-screw", "t=0.6&color=time&opacity=0.7"),
    ("barrel-cam", "t=0.45&yaw=55"),
    ("five-axis", "t=0.6"),
    ("pocket", "t=0.68&pitch=40"),
    ("robot", "t=0.45&color=time&yaw=150"),
    ("gear", "t=0.4&opacity=1&pitch=55"),
    ("thread", "t=0.5&opacity=1&pitch=15"),
    ("wheel", "t=0.5&opacity=1&pitch=35&yaw=20"),
    ("drum-cam", "t=0.4&opacity=1&pitch=20"),
    ("screw", "t=0.5&opacity=1"),
    ("dish", "t=0.6&opacity=1&pitch=45"),
    ("plate", "t=0.3&opacity=1&pitch=55"),
    ("arm", "t=0.5&yaw=60"),
    ("hinge", "t=0.5&pitch=35"),
];

/// The folders of `testdata` that have examples, besides `jobs`.
const FOLDERS: [&str; 3] = ["cuts", "programs", "envelopes"];

#[derive(clap::Args)]
pub struct GalleryArguments {
    /// Draw only these examples
    #[arg(value_parser = PICTURES.map(|(name, _)| name))]
    names: Vec<String>,
    #[command(flatten)]
    browser: Browser,
}

pub fn run(GalleryArguments { names, browser }: &GalleryArguments) -> Outcome {
    for (name, view) in PICTURES.iter().filter(|(name, _)| names.is_empty() || names.iter().any(|one| one == name)) {
        let paths = FOLDERS.map(|folder| root().join(format!("testdata/{folder}/{name}.toml")));
        let path = paths.into_iter().find(|path| path.exists()).unwrap_or_else(|| tools::example(name));
        let page = page_of(&path)?;
        let file = root().join(format!("docs/pictures/{name}.png"));
        fs::write(&file, browser.picture(&page, &format!("controls=off&grow=off&{view}"), [640, 420])?)?;
        println!("{}", file.display());
    }
    Ok(())
}
