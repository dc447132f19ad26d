//! Reads a formula by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed ]
//! atom    = number | name | "(" sum ")" | name "(" sum { "," sum } ")"
//!         | "if" "(" { sum ("<" | "<=" | ">" | ">=") sum "," sum "," } sum ")"
//! ```

use std::f64::consts::{E, PI};

use super::expression::{Expression, Function, Operator};
use super::quoted;
use crate::MotionError;

const MAX_LENGTH: usize = 2000;
const MAX_NESTING: usize = 32;

const FUNCTIONS: [(&str, Function); 14] = [
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("asin", Function::Asin),
    ("acos", Function::Acos),
    ("atan", Function::Atan),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
    ("sqrt", Function::Sqrt),
    ("exp", Function::Exp),
    ("log", Function::Log),
    ("ln", Function::Log),
    ("abs", Function::Abs),
];

type Parsed = Result<Expression, MotionError>;

pub(super) fn parse(text: &str) -> Parsed {
    let mut parser = Parser { text, rest: text.trim_start(), nesting: 0 };
    if text.chars().count() > MAX_LENGTH {
        return parser.fail(format!("it is longer than the limit of {MAX_LENGTH} characters; use keyframes"));
    }
    let expression = parser.sum()?;
    if parser.rest.is_empty() { Ok(expression) } else { parser.unexpected("an operator") }
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    nesting: usize,
}

impl Parser<'_> {
    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(operator) =
            self.one_of(&[("+", Operator::Add), ("-", Operator::Subtract), ("−", Operator::Subtract)])
        {
            sum = Expression::binary(operator, sum, self.product()?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        while let Some(operator) = self.one_of(&[("*", Operator::Multiply), ("/", Operator::Divide)]) {
            product = Expression::binary(operator, product, self.signed()?);
        }
        Ok(product)
    }

    fn signed(&mut self) -> Parsed {
        if self.nesting == MAX_NESTING {
            return self.fail(format!("it nests deeper than the limit of {MAX_NESTING}"));
        }
        self.nesting += 1;
        let signed = match self.one_of(&[("+", 1.0), ("-", -1.0), ("−", -1.0)]) {
            Some(sign) => Expression::call(Function::Times(sign), self.signed()?),
            None => self.power()?,
        };
        self.nesting -= 1;
        Ok(signed)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if self.take("^") || self.take("**") {
            return Ok(Expression::binary(Operator::Power, base, self.signed()?));
        }
        Ok(base)
    }

    fn atom(&mut self) -> Parsed {
        if self.take("(") {
            let inner = self.sum()?;
            return self.expect(")").map(|()| inner);
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() => self.named(),
            _ => self.unexpected("a number, t or a function"),
        }
    }

    fn number(&mut self) -> Parsed {
        let digit = |c: char| c.is_ascii_digit();
        let mut after = self.rest.trim_start_matches(|c| digit(c) || c == '.');
        if let Some(exponent) = after.strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits.starts_with(digit) {
                after = digits.trim_start_matches(digit);
            }
        }
        let written = &self.rest[..self.rest.len() - after.len()];
        let Ok(value) = written.parse() else { return self.fail(format!("`{written}` is not a number")) };
        self.rest = after.trim_start();
        Ok(Expression::constant(value))
    }

    fn named(&mut self) -> Parsed {
        let start = *self;
        let name = self.rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        self.take(name);
        match name {
            "t" => Ok(Expression::TIME),
            "pi" | "π" => Ok(Expression::constant(PI)),
            "e" => Ok(Expression::constant(E)),
            "if" => self.expect("(").and_then(|()| self.pieces()),
            "min" => self.arguments(Operator::Min),
            "max" => self.arguments(Operator::Max),
            "atan2" => self.arguments(Operator::Atan2),
            _ => {
                let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
                    let names = FUNCTIONS.map(|(name, _)| name).join(", ");
                    return start.fail(format!(
                        "unknown name `{name}`; the variable is t, the constants are pi and e, \
                         and the functions are {names}, atan2, min, max and if"
                    ));
                };
                self.expect("(")?;
                let argument = self.sum()?;
                self.expect(")").map(|()| Expression::call(function, argument))
            }
        }
    }

    /// Two arguments in brackets, or more for `min` and `max`.
    fn arguments(&mut self, operator: Operator) -> Parsed {
        self.expect("(")?;
        let mut arguments = vec![self.sum()?];
        self.expect(",")?;
        loop {
            arguments.push(self.sum()?);
            if operator == Operator::Atan2 || !self.take(",") {
                return self.expect(")").map(|()| balanced(operator, arguments));
            }
        }
    }

    /// The arguments of `if`: conditions with their values, then the value otherwise.
    fn pieces(&mut self) -> Parsed {
        let mut pieces = Vec::new();
        let otherwise = loop {
            let left = self.sum()?;
            let Some(less) = self.one_of(&[("<=", true), ("<", true), (">=", false), (">", false)]) else { break left };
            let right = self.sum()?;
            let (low, high) = if less { (left, right) } else { (right, left) };
            self.expect(",")?;
            pieces.push((Expression::binary(Operator::Subtract, low, high), self.sum()?));
            if !self.take(",") {
                return self.unexpected("`,` and the value for all other times");
            }
        };
        if pieces.is_empty() {
            return self.unexpected("a comparison such as `t < 0.5`");
        }
        self.expect(")")?;
        Ok(pieces.into_iter().rfold(otherwise, |rest, (test, value)| Expression::Choice(Box::new([test, value, rest]))))
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(token, _)| self.take(token)).map(|&(_, meaning)| meaning)
    }

    fn expect(&mut self, token: &str) -> Result<(), MotionError> {
        if self.take(token) { Ok(()) } else { self.unexpected(&format!("`{token}`")) }
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T, MotionError> {
        let Some(found) = self.rest.chars().next() else {
            return self.fail(format!("it ends where {expected} should follow"));
        };
        let hint = match found {
            ',' => "; decimals are written with a point, as in 0.5",
            '<' | '>' => "; comparisons belong in `if`, as in if(t < 0.5, t, 1 - t)",
            _ if expected != "`(`" && (found.is_alphanumeric() || found == '(') => "; products need a `*`, as in 2 * t",
            _ => "",
        };
        self.fail(format!("expected {expected} but found `{}`{hint}", found.escape_debug()))
    }

    fn fail<T>(&self, cause: String) -> Result<T, MotionError> {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Err(MotionError::Syntax { formula: quoted(self.text), column, cause })
    }
}

/// The arguments joined in a shallow tree, because the survey evaluates each once for every node above it.
fn balanced(operator: Operator, mut arguments: Vec<Expression>) -> Expression {
    if arguments.len() == 1 {
        return arguments.swap_remove(0);
    }
    let second_half = arguments.split_off(arguments.len() / 2);
    Expression::binary(operator, balanced(operator, arguments), balanced(operator, second_half))
}
