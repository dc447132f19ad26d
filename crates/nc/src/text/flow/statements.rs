//! O words, and Fanuc's loops.

use super::Flow;
use crate::error::{Checked, whole};
use crate::text::expression::Cursor;
use crate::text::outline::{Keyword, Statement};
use crate::text::parameters::Parameter;

/// The parameters that belong to a subroutine, which are also its arguments.
const ARGUMENTS: usize = 30;

impl<'a> Flow<'a> {
    pub(super) fn run_statement(&mut self, index: usize) -> Checked {
        let statement = self.outline.statements[&index];
        let Statement { keyword, arguments, partner, .. } = statement;
        match keyword {
            Keyword::Call => return self.call_sub(index, statement),
            Keyword::Return | Keyword::EndSub => return self.leave_sub(arguments),
            Keyword::If => return self.choose_branch(index),
            Keyword::While | Keyword::DoWhile | Keyword::Repeat | Keyword::ElseIf => {}
            _ => Cursor::new(arguments, &self.parameters).expect_end()?,
        }
        match keyword {
            Keyword::Sub => self.next = partner + 1,
            // The branch before has run, so all others are passed over.
            Keyword::ElseIf | Keyword::Else => self.next = partner,
            Keyword::While if self.evaluate(arguments)? == 0.0 => self.next = partner + 1,
            Keyword::DoWhile if self.evaluate(arguments)? != 0.0 => self.jump(partner)?,
            Keyword::EndWhile => self.jump(partner)?,
            Keyword::Repeat => {
                let count = whole(self.evaluate(arguments)?.max(0.0), "the count of a repeat")?;
                self.repeats.insert((index, self.calls.len()), count);
                self.next = partner;
            }
            Keyword::EndRepeat => {
                if let Some(left @ 1..) = self.repeats.get_mut(&(partner, self.calls.len())) {
                    *left -= 1;
                    self.jump(partner + 1)?;
                }
            }
            Keyword::Break => self.next = self.outline.statements[&partner].partner + 1,
            Keyword::Continue => self.next = self.outline.statements[&partner].partner,
            _ => {}
        }
        Ok(())
    }

    fn evaluate(&self, code: &'a [u8]) -> Checked<f64> {
        let mut cursor = Cursor::new(code, &self.parameters);
        let value = cursor.expression()?;
        cursor.expect_end().map(|()| value)
    }

    fn choose_branch(&mut self, mut index: usize) -> Checked {
        while let Statement { keyword: Keyword::If | Keyword::ElseIf, arguments, partner, .. } =
            self.outline.statements[&index]
            && self.evaluate(arguments)? == 0.0
        {
            index = partner;
            self.code(index)?;
        }
        self.next = index + 1;
        Ok(())
    }

    fn call_sub(&mut self, index: usize, statement: Statement<'a>) -> Checked {
        let missing = "the subroutine is not in this file; paste it in above the call";
        let start = *self.outline.subs.get(&statement.name).ok_or(missing)?;
        let (mut cursor, mut values) = (Cursor::new(statement.arguments, &self.parameters), Vec::new());
        while cursor.rest.starts_with(b"[") && values.len() < ARGUMENTS {
            values.push(cursor.value()?);
        }
        cursor.expect_end()?;
        let scope = self.parameters.enter(ARGUMENTS);
        (1..).zip(values).try_for_each(|(number, value)| self.parameters.set(Parameter::Numbered(number), value))?;
        self.call(index, start + 1, 1, Some(scope))
    }

    fn leave_sub(&mut self, result: &'a [u8]) -> Checked {
        let value = if result.is_empty() { 0.0 } else { self.evaluate(result)? };
        self.parameters.set(Parameter::Named(b"_VALUE"), value)?;
        self.parameters.set(Parameter::Named(b"_VALUE_RETURNED"), f64::from(!result.is_empty()))?;
        self.go_back()
    }
}
