//! Calls and returns: M97, M98, M99 and G65, and the end of the program.

use super::Flow;
use crate::error::{Checked, Notes};
use crate::text::Block;
use crate::text::outline::Name;
use crate::text::parameters::{LOCALS, Parameter, Scope};

/// How deep calls may nest.
const MOST_CALLS: usize = 64;

/// The letters that G65 passes as #1, #2 and so on. A space stands for none.
const MACRO_ARGUMENTS: &[u8; 26] = b"ABCIJKDEF H M   QRSTUVWXYZ";

/// Old Fanuc controls write the count of an M98 before four digits of the program's number.
const PROGRAM_NUMBERS: u32 = 10_000;

pub(super) struct Call<'a> {
    /// The line that calls.
    pub from: usize,
    start: usize,
    turns_left: u32,
    scope: Option<Scope<'a>>,
}

impl<'a> Flow<'a> {
    /// Takes and obeys the words that choose the next line.
    pub(super) fn steer(&mut self, index: usize, block: &mut Block, notes: &mut Notes) -> Checked {
        if let Some(place) = block.g_codes.iter().position(|&code| code == 650) {
            block.g_codes.remove(place);
            self.call_macro(index, block)
        } else if block.m_codes.is_empty() {
            Ok(())
        } else if block.take_m(2) || block.take_m(30) {
            self.stop();
            Ok(())
        } else if block.take_m(97) {
            let start = self.labelled(block.take_whole(b'P')?.ok_or("M97 needs P, the line to call")?, index)?;
            self.call(index, start, block.take_whole(b'L')?.unwrap_or(1), None)
        } else if block.take_m(98) {
            let (start, turns) = self.callee(block)?;
            self.call(index, start, turns, None)
        } else if block.take_m(99) {
            self.end_subprogram(index, block, notes)
        } else {
            Ok(())
        }
    }

    fn stop(&mut self) {
        self.calls.clear();
        self.next = self.listing.lines.len();
    }

    /// The first line of the program that P names, and how often it is to run.
    fn callee(&self, block: &mut Block) -> Checked<(usize, u32)> {
        let number = block.take_whole(b'P')?.ok_or("a call needs P, the number of the subprogram")?;
        let turns = block.take_whole(b'L')?;
        let find = |number| self.outline.programs.get(&Name::Number(number)).map(|heading| heading + 1);
        let counted = || Some((find(number % PROGRAM_NUMBERS).filter(|_| turns.is_none())?, number / PROGRAM_NUMBERS));
        let found = find(number).map(|start| (start, turns.unwrap_or(1))).or_else(counted);
        found.ok_or_else(|| format!("the subprogram O{number} is not in this file; paste it in after the end"))
    }

    fn call_macro(&mut self, index: usize, block: &mut Block) -> Checked {
        let (start, turns) = self.callee(block)?;
        let scope = self.parameters.enter(LOCALS);
        for (number, &letter) in (1..).zip(MACRO_ARGUMENTS).filter(|(_, letter)| **letter != b' ') {
            if let Some(value) = if letter == b'M' { block.m_codes.pop().map(f64::from) } else { block.take(letter) } {
                self.parameters.set(Parameter::Numbered(number), value)?;
            }
        }
        self.call(index, start, turns, Some(scope))
    }

    fn end_subprogram(&mut self, index: usize, block: &mut Block, notes: &mut Notes) -> Checked {
        match (self.calls.last().map(|call| (call.from, call.turns_left)), block.take_whole(b'P')?) {
            (None, None) => {
                notes.add("M99", block.line, || "M99 would start the program again, and is taken as its end".into());
                self.stop();
                Ok(())
            }
            (None, Some(label)) => self.jump_to_label(label, index),
            (Some((from, 0)), Some(label)) => self.go_back().and_then(|()| self.jump_to_label(label, from)),
            (Some(_), _) => self.go_back(),
        }
    }

    pub(super) fn call(&mut self, from: usize, start: usize, turns: u32, scope: Option<Scope<'a>>) -> Checked {
        if self.calls.len() == MOST_CALLS {
            return Err(format!("calls nest more than {MOST_CALLS} deep"));
        }
        self.calls.push(Call { from, start, turns_left: turns, scope });
        self.go_back()
    }

    /// Starts the next turn of the innermost call, or returns from it if none is left.
    pub(super) fn go_back(&mut self) -> Checked {
        let call = self.calls.pop().ok_or("there is no call to return from")?;
        if let Call { start, turns_left: left @ 1.., .. } = call {
            self.calls.push(Call { turns_left: left - 1, ..call });
            return self.jump(start);
        }
        self.next = call.from + 1;
        call.scope.into_iter().for_each(|scope| self.parameters.leave(scope));
        Ok(())
    }
}
