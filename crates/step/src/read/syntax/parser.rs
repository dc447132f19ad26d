//! Parses one entity instance.

use super::lexer::{Lexer, Token};
use crate::read::error::{ReadError, ReadErrorKind, Result};

/// The value of an attribute.
#[derive(Clone, Debug)]
pub(super) enum Value<'a> {
    /// `$` or `*`.
    Unset,
    Number(f64),
    Text(&'a [u8]),
    Enumeration(&'a [u8]),
    Reference(u64),
    List(Vec<Value<'a>>),
    /// A value with its type named, such as `LENGTH_MEASURE(25.4)`.
    Typed(Box<Value<'a>>),
}

/// A type name and its attributes. A simple instance is one record; a complex one has a record for each type.
#[derive(Clone, Debug)]
pub(super) struct Record<'a> {
    pub name: &'a str,
    pub values: Vec<Value<'a>>,
}

/// Parses from just after the `=` to the `;`. Indexing the file has already bounded the depth of the recursion.
pub(super) fn instance<'a>(lexer: &mut Lexer<'a>) -> Result<Vec<Record<'a>>> {
    let mut records = Vec::new();
    match lexer.next() {
        Token::Symbol(b'(') => loop {
            match lexer.next() {
                Token::Symbol(b')') if !records.is_empty() => break,
                token => records.push(record(token, lexer)?),
            }
        },
        token => records.push(record(token, lexer)?),
    }
    expect(b';', lexer)?;
    Ok(records)
}

fn record<'a>(first: Token<'a>, lexer: &mut Lexer<'a>) -> Result<Record<'a>> {
    let Token::Keyword(name) = first else {
        return Err(unexpected("the name of an entity", first, lexer));
    };
    expect(b'(', lexer)?;
    Ok(Record { name: str::from_utf8(name).unwrap_or_default(), values: list(lexer)? })
}

/// Parses from just after an opening bracket to the closing one.
fn list<'a>(lexer: &mut Lexer<'a>) -> Result<Vec<Value<'a>>> {
    let mut values = Vec::new();
    loop {
        match lexer.next() {
            Token::Symbol(b')') if values.is_empty() => return Ok(values),
            token => values.push(value(token, lexer)?),
        }
        match lexer.next() {
            Token::Symbol(b',') => {}
            Token::Symbol(b')') => return Ok(values),
            token => return Err(unexpected("`,` or `)`", token, lexer)),
        }
    }
}

fn value<'a>(first: Token<'a>, lexer: &mut Lexer<'a>) -> Result<Value<'a>> {
    let value = match first {
        Token::Symbol(b'$' | b'*') => Some(Value::Unset),
        Token::Symbol(b'(') => Some(Value::List(list(lexer)?)),
        Token::Number(digits) => parsed(digits).map(Value::Number),
        Token::Reference(digits) => parsed(digits).map(Value::Reference),
        Token::Text(raw) => Some(Value::Text(raw)),
        Token::Enumeration(word) => Some(Value::Enumeration(word)),
        Token::Keyword(_) => record(first, lexer)?.values.pop().map(|inner| Value::Typed(Box::new(inner))),
        Token::Symbol(_) | Token::End => None,
    };
    value.ok_or_else(|| unexpected("a value", first, lexer))
}

pub(super) fn parsed<T: std::str::FromStr>(digits: &[u8]) -> Option<T> {
    str::from_utf8(digits).ok()?.parse().ok()
}

pub(super) fn expect(symbol: u8, lexer: &mut Lexer<'_>) -> Result<()> {
    match lexer.next() {
        Token::Symbol(found) if found == symbol => Ok(()),
        token => Err(unexpected(&format!("`{}`", char::from(symbol)), token, lexer)),
    }
}

pub(super) fn unexpected(wanted: &str, found: Token<'_>, lexer: &Lexer<'_>) -> ReadError {
    let kind = if found == Token::End { ReadErrorKind::CutOff } else { ReadErrorKind::Syntax };
    ReadError::new(kind, format!("expected {wanted}, but found {}", found.describe())).on_line(lexer.position().line)
}
