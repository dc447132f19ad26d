//! The ways in which a job fails.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// A result was returned, and an oracle contradicts it.
    Wrong,
    Panic,
    Hang,
    /// The job is valid but was called wrong input.
    Refused,
    /// An oracle had no answer.
    Unchecked,
    /// There is no mesh, which every valid job must have.
    Meshless,
    /// There is a mesh, but STEP output would end with status 3.
    Unsolved,
}

impl Kind {
    const ALL: [Self; 7] =
        [Self::Wrong, Self::Panic, Self::Hang, Self::Refused, Self::Unchecked, Self::Meshless, Self::Unsolved];

    pub fn because(self, message: impl fmt::Display) -> Failure {
        Failure { kind: self, message: message.to_string().replace('\n', " ") }
    }
}

#[derive(Debug, PartialEq)]
pub struct Failure {
    pub kind: Kind,
    message: String,
}

impl Failure {
    pub fn of_mesh(error: sweepkit::Error) -> Self {
        if error.is_bad_input() { Kind::Refused } else { Kind::Meshless }.because(error)
    }

    pub fn unchecked(error: impl fmt::Display) -> Self {
        Kind::Unchecked.because(error)
    }

    /// Reads what `Display` wrote.
    pub fn parse(line: &str) -> Option<Self> {
        let (name, message) = line.split_once(": ")?;
        Kind::ALL.into_iter().find(|kind| format!("{kind:?}") == name).map(|kind| kind.because(message))
    }

    /// The message without its place and figures, so that failures of one cause compare equal.
    pub fn cause(&self) -> String {
        let what =
            [", near ", ", at t = "].iter().fold(&*self.message, |text, mark| text.split(mark).next().unwrap_or(text));
        let is_figure = |word: &str| word.contains(|c: char| c.is_ascii_digit()) && !word.contains(".rs:");
        what.split(' ').map(|word| if is_figure(word) { "#" } else { word }).collect::<Vec<_>>().join(" ")
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}: {}", self.kind, self.message)
    }
}

impl From<sweepkit::Error> for Failure {
    fn from(error: sweepkit::Error) -> Self {
        if error.is_bad_input() { Kind::Refused } else { Kind::Unsolved }.because(error)
    }
}

#[test]
fn a_failure_reads_back_and_its_cause_has_no_figures() {
    let failure = Kind::Wrong.because("a point lies 2.5e-3 mm off: bad, near (1, 2, 3), at t = 0.5");
    assert_eq!(failure.cause(), "a point lies # mm off: bad");
    assert_eq!(Failure::parse(&failure.to_string()), Some(failure));
}
