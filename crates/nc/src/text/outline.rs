//! The structure of a program: where its subprograms are, and which lines open and close each branch and loop.

use std::collections::HashMap;

use super::listing::{Listing, strip_digits};
use crate::ProgramError;
use crate::error::{Checked, excerpt};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Keyword {
    /// `O1234` alone, which starts a program or a subprogram for M98.
    Heading,
    Sub,
    EndSub,
    Call,
    Return,
    If,
    ElseIf,
    Else,
    EndIf,
    While,
    EndWhile,
    Do,
    /// The `while` that closes a `do`.
    DoWhile,
    Repeat,
    EndRepeat,
    Break,
    Continue,
}

const KEYWORDS: [(&str, Keyword); 15] = [
    ("SUB", Keyword::Sub),
    ("ENDSUB", Keyword::EndSub),
    ("CALL", Keyword::Call),
    ("RETURN", Keyword::Return),
    ("IF", Keyword::If),
    ("ELSEIF", Keyword::ElseIf),
    ("ELSE", Keyword::Else),
    ("ENDIF", Keyword::EndIf),
    ("WHILE", Keyword::While),
    ("ENDWHILE", Keyword::EndWhile),
    ("DO", Keyword::Do),
    ("REPEAT", Keyword::Repeat),
    ("ENDREPEAT", Keyword::EndRepeat),
    ("BREAK", Keyword::Break),
    ("CONTINUE", Keyword::Continue),
];

/// How deep branches and loops may nest.
const MOST_OPEN: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Name<'a> {
    Number(u32),
    Text(&'a [u8]),
    /// The number after Fanuc's `DO` and `END`.
    Loop(u32),
}

/// A line that steers the program. Lines are counted by their index in the listing.
#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub keyword: Keyword,
    pub name: Name<'a>,
    /// What follows the keyword.
    pub arguments: &'a [u8],
    /// For a line that opens something, the next branch or the end. For an end, `break` or `continue`, the opening.
    pub partner: usize,
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub statements: HashMap<usize, Statement<'a>>,
    pub subs: HashMap<Name<'a>, usize>,
    pub programs: HashMap<Name<'a>, usize>,
    /// The lines that start programs, rising.
    pub headings: Vec<usize>,
    /// What is not closed yet, innermost last.
    open: Vec<usize>,
}

impl<'a> Outline<'a> {
    pub fn new(listing: &'a Listing) -> Result<Self, ProgramError> {
        let mut outline = Outline::default();
        for (index, line) in listing.lines.iter().enumerate() {
            if let Some(statement) = statement(listing.code(index)) {
                statement.and_then(|statement| outline.add(index, statement)).map_err(ProgramError::at(line.number))?;
            }
        }
        match outline.open.last() {
            Some(&index) => {
                Err(ProgramError::at(listing.lines[index].number)("what opens here is never closed".into()))
            }
            None => Ok(outline),
        }
    }

    fn add(&mut self, index: usize, mut statement: Statement<'a>) -> Checked {
        use Keyword::*;
        let name = statement.name;
        let opens = |index: &usize, keywords: &[Keyword]| {
            self.statements[index].name == name && keywords.contains(&self.statements[index].keyword)
        };
        if statement.keyword == While && self.open.last().is_some_and(|last| opens(last, &[Do])) {
            statement.keyword = DoWhile;
        }
        let closes: &[Keyword] = match statement.keyword {
            EndSub => &[Sub],
            ElseIf | Else => &[If, ElseIf],
            EndIf => &[If, ElseIf, Else],
            EndWhile => &[While],
            DoWhile => &[Do],
            EndRepeat => &[Repeat],
            _ => &[],
        };
        if matches!(statement.keyword, Break | Continue) {
            let around = self.open.iter().rfind(|index| opens(index, &[While, Do, Repeat]));
            statement.partner = *around.ok_or("no loop of this name is open")?;
        } else if !closes.is_empty() {
            let opening = self.open.pop_if(|last| opens(last, closes));
            statement.partner = opening.ok_or("this does not match the branch, loop or subroutine opened last")?;
            self.statements.entry(statement.partner).and_modify(|opening| opening.partner = index);
        }
        match statement.keyword {
            Sub if self.subs.insert(name, index).is_some() => return Err("a subroutine has this name already".into()),
            Heading => {
                self.programs.entry(name).or_insert(index);
                self.headings.push(index);
            }
            Sub | If | ElseIf | Else | While | Do | Repeat => self.open.push(index),
            _ => {}
        }
        self.statements.insert(index, statement);
        if self.open.len() > MOST_OPEN {
            return Err(format!("branches and loops nest more than {MOST_OPEN} deep"));
        }
        Ok(())
    }
}

/// Whether a line starts as statements do, and unlike words.
pub(super) fn is_statement(code: &[u8]) -> bool {
    matches!(code, [b'O' | b':', ..] | [b'W', b'H', ..] | [b'D', b'O', ..] | [b'E', b'N', ..])
}

fn statement(code: &[u8]) -> Option<Checked<Statement<'_>>> {
    is_statement(code).then(|| {
        let parts = if matches!(code[0], b'O' | b':') { o_word(&code[1..]) } else { fanuc_loop(code) };
        let (keyword, name, arguments) = parts.ok_or_else(|| format!("{} is not understood", excerpt(code)))?;
        Ok(Statement { keyword, name, arguments, partner: 0 })
    })
}

fn o_word(mut rest: &[u8]) -> Option<(Keyword, Name<'_>, &[u8])> {
    let name = if let Some(inside) = rest.strip_prefix(b"<") {
        let length = inside.iter().position(|&byte| byte == b'>')?;
        rest = &inside[length + 1..];
        Name::Text(&inside[..length])
    } else {
        Name::Number(strip_digits(&mut rest)?)
    };
    if rest.is_empty() {
        return Some((Keyword::Heading, name, rest));
    }
    KEYWORDS.iter().find_map(|&(word, keyword)| Some((keyword, name, rest.strip_prefix(word.as_bytes())?)))
}

/// `WHILE [...] DO1`, `DO1` or `END1`.
fn fanuc_loop(code: &[u8]) -> Option<(Keyword, Name<'_>, &[u8])> {
    let (start, mut digits) = code.split_at(code.iter().rposition(|byte| !byte.is_ascii_digit())? + 1);
    let name = Name::Loop(strip_digits(&mut digits)?);
    match start {
        b"END" => Some((Keyword::EndWhile, name, b"")),
        b"DO" => Some((Keyword::While, name, b"1")),
        _ => Some((Keyword::While, name, start.strip_prefix(b"WHILE")?.strip_suffix(b"DO")?)),
    }
}
