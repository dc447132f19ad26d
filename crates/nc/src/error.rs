//! Why a program is refused, and what was assumed to read it.

/// Why a program cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct ProgramError {
    /// The line of the file, from 1. There is none if the [`Setup`](crate::Setup) is at fault.
    pub line: Option<u32>,
    /// What is wrong.
    pub message: String,
}

impl ProgramError {
    pub(crate) fn at(line: u32) -> impl Fn(String) -> ProgramError {
        move |message| ProgramError { line: Some(line), message }
    }
}

/// A result whose error does not know its line yet.
pub(crate) type Checked<T = ()> = Result<T, String>;

/// The start of some text, for a message.
pub(crate) fn excerpt(text: &[u8]) -> String {
    const SHOWN: usize = 24;
    let start = String::from_utf8_lossy(&text[..text.len().min(SHOWN)]).replace(char::is_control, "?");
    format!("`{start}{}`", if text.len() > SHOWN { "…" } else { "" })
}

/// The value as a count or as the number of something.
pub(crate) fn whole(value: f64, what: impl std::fmt::Display) -> Checked<u32> {
    /// A computed value may miss a whole number by this much.
    const ROUNDING: f64 = 1e-4;
    if (value - value.round()).abs() > ROUNDING || !(0.0..=f64::from(u32::MAX)).contains(&value.round()) {
        return Err(format!("{what} must be a whole number from 0 to {}, not {value}", u32::MAX));
    }
    Ok(value.round() as u32)
}

/// Assumptions, of which the first of each topic is kept.
#[derive(Default)]
pub(crate) struct Notes(Vec<(&'static str, String)>);

impl Notes {
    pub fn add(&mut self, topic: &'static str, line: u32, text: impl FnOnce() -> String) {
        if self.0.iter().all(|(known, _)| *known != topic) {
            self.0.push((topic, format!("line {line}: {}", text())));
        }
    }

    pub fn into_texts(self) -> Vec<String> {
        self.0.into_iter().map(|(_, text)| text).collect()
    }
}
