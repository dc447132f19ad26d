//! Numbers and expressions, evaluated as they are read. Angles are in degrees.

use super::parameters::{Parameter, Parameters};
use crate::error::{Checked, excerpt, whole};

/// How deep brackets, signs and `#` may nest.
const MOST_NESTING: u32 = 64;

/// Values closer than this are equal, so that a counter that goes up in tenths meets its end.
const EQUAL: f64 = 1e-6;

type Operation = fn(f64, f64) -> f64;

/// Each with its precedence. All group from the left.
const OPERATORS: [(&str, u8, Operation); 15] = [
    ("**", 5, f64::powf),
    ("*", 4, |a, b| a * b),
    ("/", 4, |a, b| a / b),
    ("MOD", 4, f64::rem_euclid),
    ("+", 3, |a, b| a + b),
    ("-", 3, |a, b| a - b),
    ("EQ", 2, |a, b| f64::from((a - b).abs() < EQUAL)),
    ("NE", 2, |a, b| f64::from((a - b).abs() >= EQUAL)),
    ("GT", 2, |a, b| f64::from(a > b)),
    ("GE", 2, |a, b| f64::from(a >= b)),
    ("LT", 2, |a, b| f64::from(a < b)),
    ("LE", 2, |a, b| f64::from(a <= b)),
    ("AND", 1, |a, b| f64::from(a != 0.0 && b != 0.0)),
    ("OR", 1, |a, b| f64::from(a != 0.0 || b != 0.0)),
    ("XOR", 1, |a, b| f64::from((a != 0.0) != (b != 0.0))),
];

type Function = fn(f64) -> f64;

const FUNCTIONS: [(&str, Function); 12] = [
    ("ABS[", f64::abs),
    ("ACOS[", |x| x.acos().to_degrees()),
    ("ASIN[", |x| x.asin().to_degrees()),
    ("COS[", |x| x.to_radians().cos()),
    ("EXP[", f64::exp),
    ("FIX[", f64::floor),
    ("FUP[", f64::ceil),
    ("LN[", f64::ln),
    ("ROUND[", f64::round),
    ("SIN[", |x| x.to_radians().sin()),
    ("SQRT[", f64::sqrt),
    ("TAN[", |x| x.to_radians().tan()),
];

/// Reads along one line.
pub(super) struct Cursor<'a, 'p> {
    pub rest: &'a [u8],
    parameters: &'p Parameters<'a>,
    depth: u32,
}

impl<'a, 'p> Cursor<'a, 'p> {
    pub fn new(rest: &'a [u8], parameters: &'p Parameters<'a>) -> Self {
        Cursor { rest, parameters, depth: 0 }
    }

    /// Passes `token` if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, token: &str) -> Checked {
        if self.eat(token) { Ok(()) } else { Err(self.missing(&format!("`{token}`"))) }
    }

    pub fn expect_end(&self) -> Checked {
        if self.rest.is_empty() { Ok(()) } else { Err(self.missing("the end of the line")) }
    }

    fn missing(&self, what: &str) -> String {
        let found = if self.rest.is_empty() { "the end of the line".to_owned() } else { excerpt(self.rest) };
        format!("expected {what}, but found {found}")
    }

    /// A number, a parameter, a function or an expression in brackets, with any sign.
    pub fn value(&mut self) -> Checked<f64> {
        if self.depth == MOST_NESTING {
            return Err(format!("an expression nests more than {MOST_NESTING} deep"));
        }
        self.depth += 1;
        let value = match self.rest.first() {
            Some(b'0'..=b'9' | b'.') => self.number(),
            _ if self.eat("-") => self.value().map(|value| -value),
            _ if self.eat("+") => self.value(),
            _ if self.eat("[") => self.until_bracket(),
            _ if self.eat("#") => self.parameter().and_then(|parameter| self.parameters.get(parameter)),
            _ => self.function(),
        };
        self.depth -= 1;
        finite(value?)
    }

    /// Values joined by operators.
    pub fn expression(&mut self) -> Checked<f64> {
        self.binding_above(0)
    }

    /// The parameter whose `#` has just been read.
    pub fn parameter(&mut self) -> Checked<Parameter<'a>> {
        if !self.eat("<") {
            return Ok(Parameter::Numbered(whole(self.value()?, "the number of a parameter")?));
        }
        let (name, rest) = self.rest.split_at(self.rest.iter().take_while(|&&byte| byte != b'>').count());
        self.rest = rest;
        self.expect(">")?;
        Ok(Parameter::Named(name))
    }

    fn binding_above(&mut self, precedence: u8) -> Checked<f64> {
        let mut value = self.value()?;
        while !matches!(self.rest, [] | [b']', ..])
            && let Some(&(name, own, apply)) =
                OPERATORS.iter().find(|(name, ..)| self.rest.starts_with(name.as_bytes()))
            && own > precedence
        {
            self.eat(name);
            value = finite(apply(value, self.binding_above(own)?))?;
        }
        Ok(value)
    }

    fn until_bracket(&mut self) -> Checked<f64> {
        let value = self.expression()?;
        self.expect("]")?;
        Ok(value)
    }

    fn number(&mut self) -> Checked<f64> {
        let length = self.rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        let value = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        value.ok_or_else(|| format!("{} is not a number", excerpt(digits)))
    }

    fn function(&mut self) -> Checked<f64> {
        if let Some((_, apply)) = FUNCTIONS.iter().find(|(name, _)| self.eat(name)) {
            self.until_bracket().map(apply)
        } else if self.eat("ATAN[") {
            let rise = self.expression()?;
            let run = if self.eat("]/[") || self.eat(",") { self.expression()? } else { 1.0 };
            self.expect("]")?;
            Ok(rise.atan2(run).to_degrees())
        } else if self.eat("EXISTS[#") {
            let parameter = self.parameter()?;
            self.expect("]")?;
            Ok(f64::from(self.parameters.find(parameter).is_some()))
        } else {
            Err(self.missing("a number"))
        }
    }
}

fn finite(value: f64) -> Checked<f64> {
    let cause = "an expression has no finite value, as after a division by zero or the root of a negative number";
    if value.is_finite() { Ok(value) } else { Err(cause.to_owned()) }
}
