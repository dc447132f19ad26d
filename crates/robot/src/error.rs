//! What can be wrong with a robot or its joint values.

/// A fault of the input. It names the link, the joint or the line, and leaves the file to the caller.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct RobotError {
    /// The line of the URDF or the CSV, from 1, if the fault has one.
    pub line: Option<usize>,
    /// What is wrong.
    pub message: String,
}

impl RobotError {
    pub(crate) fn new(message: impl Into<String>) -> RobotError {
        RobotError { line: None, message: message.into() }
    }

    pub(crate) fn at(line: usize, message: impl Into<String>) -> RobotError {
        RobotError { line: Some(line), message: message.into() }
    }
}

/// The first few names, for a message.
pub(crate) fn some_of<'a>(mut names: impl Iterator<Item = &'a String>) -> String {
    const SHOWN: usize = 20;
    let shown: Vec<&str> = names.by_ref().take(SHOWN).map(String::as_str).collect();
    shown.join(", ") + if names.next().is_some() { " and more" } else { "" }
}
