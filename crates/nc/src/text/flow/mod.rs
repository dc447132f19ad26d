//! Runs the branches, loops and calls of a program, and hands out its blocks in order.

mod calls;
mod statements;

use std::collections::HashMap;

use super::Block;
use super::expression::Cursor;
use super::listing::Listing;
use super::outline::{Outline, is_statement};
use super::parameters::Parameters;
use crate::ProgramError;
use crate::error::{Checked, Notes, whole};
use calls::Call;

/// A program may make one jump, call or turn of a loop for so many moves that it may make.
const MOVES_PER_JUMP: usize = 5;

/// Loops and calls may read so many characters again for each move that the program may make.
const CHARACTERS_PER_MOVE: usize = 20;

/// To run a line at all costs as much as to read so many characters.
const LINE_COST: usize = 10;

pub(crate) struct Flow<'a> {
    listing: &'a Listing,
    outline: Outline<'a>,
    parameters: Parameters<'a>,
    /// The index of the line to run next.
    next: usize,
    calls: Vec<Call<'a>>,
    /// How many turns are left of each `repeat`, by its line and the depth of calls.
    repeats: HashMap<(usize, usize), u32>,
    /// The lines with each N word, rising. It is filled at the first jump to one.
    labels: HashMap<u32, Vec<usize>>,
    /// The line of the last `%`.
    tape_start: Option<usize>,
    most_moves: usize,
    jumps: usize,
    characters_left: usize,
}

impl<'a> Flow<'a> {
    pub fn new(listing: &'a Listing, most_moves: usize) -> Result<Self, ProgramError> {
        let once: usize = (0..listing.lines.len()).map(|index| listing.code(index).len() + LINE_COST).sum();
        Ok(Flow {
            listing,
            outline: Outline::new(listing)?,
            parameters: Parameters::new(),
            next: 0,
            calls: Vec::new(),
            repeats: HashMap::new(),
            labels: HashMap::new(),
            tape_start: None,
            most_moves,
            jumps: 0,
            characters_left: once.saturating_add(most_moves.saturating_mul(CHARACTERS_PER_MOVE)),
        })
    }

    /// The next block, without the words that steer the program.
    pub fn next_block(&mut self, notes: &mut Notes) -> Result<Option<Block>, ProgramError> {
        while let Some(line) = self.listing.lines.get(self.next) {
            self.next += 1;
            let block = self.run(self.next - 1, notes).map_err(ProgramError::at(line.number))?;
            if let Some(number) = self.parameters.vacant.take() {
                notes.add("vacant", line.number, || format!("#{number} has not been set, and is taken as 0"));
            }
            if block.is_some() {
                return Ok(block);
            }
        }
        let cause = "the subprogram called here has no M99";
        self.calls
            .last()
            .map_or(Ok(None), |call| Err(ProgramError::at(self.listing.lines[call.from].number)(cause.into())))
    }

    fn run(&mut self, index: usize, notes: &mut Notes) -> Checked<Option<Block>> {
        let mut code = self.code(index)?;
        if is_statement(code) {
            return self.run_statement(index).map(|()| None);
        }
        if code == b"%" {
            // The first mark opens the tape, and one after some code closes it.
            if self.tape_start.replace(index).is_some_and(|start| start + 1 < index) {
                self.next = self.listing.lines.len();
            }
            return Ok(None);
        }
        let mut cursor = Cursor::new(code, &self.parameters);
        if cursor.eat("IF") {
            if cursor.value()? == 0.0 {
                return Ok(None);
            }
            cursor.eat("THEN");
            code = cursor.rest;
        }
        if cursor.eat("GOTO") {
            let label = whole(cursor.expression()?, "the line to go to")?;
            cursor.expect_end()?;
            return self.jump_to_label(label, index).map(|()| None);
        }
        let mut block = Block::read(self.listing.lines[index].number, code, &mut self.parameters)?;
        self.steer(index, &mut block, notes)?;
        Ok(Some(block))
    }

    /// The code of a line, which counts as read.
    fn code(&mut self, index: usize) -> Checked<&'a [u8]> {
        let code = self.listing.code(index);
        self.characters_left = self.characters_left.checked_sub(code.len() + LINE_COST).ok_or_else(|| {
            let most = self.most_moves * CHARACTERS_PER_MOVE;
            format!("loops and calls repeat more than {most} characters; does this loop end?")
        })?;
        Ok(code)
    }

    /// Goes on at a line that may have run before.
    fn jump(&mut self, index: usize) -> Checked {
        let most = self.most_moves / MOVES_PER_JUMP;
        (self.next, self.jumps) = (index, self.jumps + 1);
        if self.jumps > most {
            return Err(format!("there are more than {most} turns of loops and calls; does this loop end?"));
        }
        Ok(())
    }

    fn jump_to_label(&mut self, label: u32, from: usize) -> Checked {
        let index = self.labelled(label, from)?;
        self.jump(index)
    }

    /// The first line with this N word after `from`, or else from the start, in the same program.
    fn labelled(&mut self, label: u32, from: usize) -> Checked<usize> {
        if self.labels.is_empty() {
            let labelled = self.listing.lines.iter().enumerate().filter_map(|(index, line)| Some((line.label?, index)));
            labelled.for_each(|(label, index)| self.labels.entry(label).or_default().push(index));
        }
        let (before, after) = self.outline.headings.split_at(self.outline.headings.partition_point(|&at| at <= from));
        let (start, end) = (before.last().map_or(0, |&at| at), after.first().map_or(usize::MAX, |&at| at));
        let lines = self.labels.get(&label).map_or(&[][..], Vec::as_slice);
        let first_from = |first| lines.get(lines.partition_point(|&at| at < first)).copied().filter(|&at| at < end);
        first_from(from + 1).or_else(|| first_from(start)).ok_or_else(|| format!("this program has no line N{label}"))
    }
}
