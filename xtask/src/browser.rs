//! Takes pictures of a page with headless Chromium.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use sweepkit::{Job, RunOptions};

use crate::Outcome;

const QUIET: [&str; 7] = [
    "--headless",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

#[derive(clap::Args)]
pub struct Browser {
    /// The browser's command
    #[arg(long, default_value = "chromium")]
    browser: PathBuf,
}

impl Browser {
    /// The file that its command stands for.
    pub fn path(&self) -> Outcome<PathBuf> {
        let folders = env::var_os("PATH").unwrap_or_default();
        let mut places = env::split_paths(&folders).chain(env::current_dir()).map(|folder| folder.join(&self.browser));
        Ok(places.find(|place| place.is_file()).ok_or_else(|| format!("cannot find {}", self.browser.display()))?)
    }

    /// A PNG of `page` with `view` after the `#` of its address. It is an error if the page says that it is not drawn.
    pub fn picture(&self, page: &str, view: &str, [width, height]: [u32; 2]) -> Outcome<Vec<u8>> {
        let folder = tempfile::tempdir()?;
        let [html, png, profile] = ["page.html", "page.png", "profile"].map(|name| folder.path().join(name));
        fs::write(&html, page)?;
        let mut browser = Command::new(&self.browser);
        browser.args(QUIET).args(is_root().then_some("--no-sandbox")).arg("--dump-dom");
        browser.arg(format!("--user-data-dir={}", profile.display()));
        browser.arg(format!("--window-size={width},{height}")).arg(format!("--screenshot={}", png.display()));
        let output = browser.arg(format!("file://{}#{view}", html.display())).output();
        let output = output.map_err(|error| format!("cannot start {}: {error}", self.browser.display()))?;
        let document = String::from_utf8_lossy(&output.stdout);
        if document.contains(r#"data-state="drawn""#) {
            return Ok(fs::read(png)?);
        }
        let message = document.split(r#"role="alert">"#).nth(1).and_then(|rest| rest.split('<').next());
        Err(format!("the page was not drawn: {}", message.unwrap_or(&String::from_utf8_lossy(&output.stderr))).into())
    }
}

/// The page of a job, as the command writes it.
pub fn page_of(job: &Path) -> Outcome<String> {
    let mut options = RunOptions::default();
    options.is_rough = true;
    Ok(Job::load(job)?.run_with(&options)?.to_html(&job.file_stem().unwrap_or_default().to_string_lossy())?)
}

/// Chromium does not start as root with its sandbox on.
fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout.trim_ascii() == b"0")
}
