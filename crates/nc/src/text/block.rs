//! The words of one line.

use smallvec::SmallVec;

use super::expression::Cursor;
use super::parameters::Parameters;
use crate::error::{Checked, excerpt, whole};

/// The words of a line with their values. Whatever acts on a word takes it, so one that is left was not understood.
#[derive(Default)]
pub(crate) struct Block {
    pub line: u32,
    /// Ten times the number of each G word.
    pub g_codes: SmallVec<[u32; 8]>,
    pub m_codes: SmallVec<[u32; 4]>,
    values: [f64; 26],
    /// One bit for each letter that is there.
    letters: u32,
}

impl Block {
    /// Reads a line. Its assignments take effect once all its values are read.
    pub(super) fn read<'a>(line: u32, code: &'a [u8], parameters: &mut Parameters<'a>) -> Checked<Block> {
        let (mut block, mut assignments) = (Block { line, ..Block::default() }, Vec::new());
        let mut cursor = Cursor::new(code, parameters);
        while let [letter, rest @ ..] = cursor.rest {
            let word = std::mem::replace(&mut cursor.rest, rest);
            match letter {
                b'#' => {
                    let parameter = cursor.parameter()?;
                    cursor.expect("=")?;
                    assignments.push((parameter, cursor.expression()?));
                }
                b'A'..=b'Z' => {
                    let value = cursor.value().map_err(|cause| format!("in {}: {cause}", excerpt(word)))?;
                    block.add(*letter, value)?;
                }
                b',' if rest.first().is_some_and(u8::is_ascii_digit) => {
                    return Err(format!("{} is not understood; the decimal mark is a point", excerpt(word)));
                }
                _ => return Err(format!("{} is not understood", excerpt(word))),
            }
        }
        assignments.into_iter().try_for_each(|(parameter, value)| parameters.set(parameter, value))?;
        Ok(block)
    }

    fn add(&mut self, letter: u8, value: f64) -> Checked {
        match letter {
            b'G' => self.g_codes.push(whole(10.0 * value, 'G').map_err(|_| format!("G{value} is not supported"))?),
            b'M' => self.m_codes.push(whole(value, 'M')?),
            _ if self.has(letter) => return Err(format!("{} is given twice", char::from(letter))),
            _ => {
                self.letters |= bit(letter);
                self.values[usize::from(letter - b'A')] = value;
            }
        }
        Ok(())
    }

    pub fn has(&self, letter: u8) -> bool {
        self.letters & bit(letter) != 0
    }

    pub fn has_any(&self, letters: &[u8]) -> bool {
        letters.iter().any(|&letter| self.has(letter))
    }

    pub fn take(&mut self, letter: u8) -> Option<f64> {
        let value = self.has(letter).then(|| self.values[usize::from(letter - b'A')]);
        self.letters &= !bit(letter);
        value
    }

    pub fn take_whole(&mut self, letter: u8) -> Checked<Option<u32>> {
        self.take(letter).map(|value| whole(value, char::from(letter))).transpose()
    }

    /// Takes words that do not bear on the path.
    pub fn discard(&mut self, letters: &[u8]) {
        letters.iter().for_each(|&letter| self.letters &= !bit(letter));
    }

    /// Takes the M word of this number, if it is there.
    pub fn take_m(&mut self, code: u32) -> bool {
        let count = self.m_codes.len();
        self.m_codes.retain(|other| *other != code);
        self.m_codes.len() < count
    }

    /// Refuses a word that nothing has taken.
    pub fn expect_empty(&self) -> Checked {
        if self.letters == 0 {
            return Ok(());
        }
        let index = self.letters.trailing_zeros() as u8;
        let word = format!("{}{}", char::from(b'A' + index), self.values[usize::from(index)]);
        Err(format!("{} has no meaning with the codes in force here", excerpt(word.as_bytes())))
    }
}

fn bit(letter: u8) -> u32 {
    1 << (letter - b'A')
}
