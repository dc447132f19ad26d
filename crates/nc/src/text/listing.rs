//! The lines of a program in capitals, without spaces, comments and line numbers.

use std::ops::Range;

use crate::ProgramError;
use crate::error::Checked;

/// The lines that hold any code.
pub(crate) struct Listing {
    code: Vec<u8>,
    pub lines: Vec<Line>,
}

pub(crate) struct Line {
    /// Its place in the file, from 1.
    pub number: u32,
    /// The value of its N word.
    pub label: Option<u32>,
    code: Range<usize>,
}

impl Listing {
    pub fn new(bytes: &[u8], block_delete: bool) -> Result<Listing, ProgramError> {
        let (text, ..) = encoding_rs::UTF_8.decode(bytes);
        let mut listing = Listing { code: Vec::with_capacity(text.len()), lines: Vec::new() };
        let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
        for (number, line) in (1..=u32::MAX).zip(lines) {
            let start = listing.code.len();
            compact(line, &mut listing.code).map_err(ProgramError::at(number))?;
            let mut rest = &listing.code[start..];
            let mut is_optional = strip_slash(&mut rest);
            let label = strip_label(&mut rest);
            is_optional |= strip_slash(&mut rest);
            if !(is_optional && block_delete) && (label.is_some() || !rest.is_empty()) {
                listing.lines.push(Line { number, label, code: listing.code.len() - rest.len()..listing.code.len() });
            }
        }
        if listing.lines.is_empty() {
            return Err(ProgramError::at(1)("the file holds no G-code".into()));
        }
        Ok(listing)
    }

    pub fn code(&self, index: usize) -> &[u8] {
        &self.code[self.lines[index].code.clone()]
    }

    /// Whether M6 is written anywhere.
    pub fn has_tool_change(&self) -> bool {
        let is_six = |mut rest: &[u8]| strip_digits(&mut rest) == Some(6);
        (0..self.lines.len()).any(|index| self.code(index).split(|&byte| byte == b'M').skip(1).any(is_six))
    }
}

fn compact(line: &str, code: &mut Vec<u8>) -> Checked {
    let mut rest = line;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match character {
            ';' => break,
            '(' => rest = after_comment(rest).ok_or("a comment opens with `(` and is not closed on its line")?,
            '%' => {
                code.push(b'%');
                break;
            }
            '!'..='~' => code.push(character.to_ascii_uppercase() as u8),
            // Tapes are padded with zeros, and DOS ends a file with Ctrl-Z.
            '\0' | '\u{1a}' | '\u{feff}' => {}
            _ if character.is_whitespace() => {}
            _ => return Err(format!("the character {character:?} is not G-code; outside comments, write plain ASCII")),
        }
    }
    Ok(())
}

/// What follows the `)` that matches a `(` just read.
fn after_comment(text: &str) -> Option<&str> {
    let mut depth = 1;
    let end = text.bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    });
    // A stray `(` in a comment is harmless if the line ends with the comment.
    end.map(|end| &text[end + 1..]).or_else(|| (text.find(')')? + 1 == text.trim_end().len()).then_some(""))
}

/// Takes off the mark of block delete, with the number of its switch.
fn strip_slash(rest: &mut &[u8]) -> bool {
    let Some(after) = rest.strip_prefix(b"/") else { return false };
    *rest = after;
    strip_digits(rest);
    true
}

fn strip_label(rest: &mut &[u8]) -> Option<u32> {
    let mut after = rest.strip_prefix(b"N")?;
    let label = strip_digits(&mut after)?;
    if let Some(fraction) = after.strip_prefix(b".") {
        after = fraction;
        strip_digits(&mut after);
    }
    *rest = after;
    Some(label)
}

/// Takes off the leading digits and gives their value, if there are any.
pub(super) fn strip_digits(rest: &mut &[u8]) -> Option<u32> {
    let (digits, after) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = after;
    let append = |value: u32, digit: &u8| value.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
    (!digits.is_empty()).then(|| digits.iter().fold(0, append))
}
