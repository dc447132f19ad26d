//! Typed access to the attributes of an entity. Every failure names the entity and its line.

use super::file::File;
use super::parser::{Record, Value};
use super::text;
use crate::read::error::{ReadError, ReadErrorKind, Result};
use crate::read::limits;

/// A parsed entity instance, simple or complex.
#[derive(Clone)]
pub(in crate::read) struct Entity<'a> {
    pub number: u64,
    file: &'a File,
    line: usize,
    records: Vec<Record<'a>>,
}

impl<'a> Entity<'a> {
    pub(super) fn new(file: &'a File, number: u64, line: usize, records: Vec<Record<'a>>) -> Self {
        Self { number, file, line, records }
    }

    /// Whether the file names this type for the entity. Supertypes that it leaves implied do not count.
    pub fn is(&self, name: &str) -> bool {
        self.records.iter().any(|record| record.name.eq_ignore_ascii_case(name))
    }

    /// Whether the name of one of the entity's types, in capitals, passes the test.
    pub fn has_type(&self, test: impl Fn(&str) -> bool) -> bool {
        self.records.iter().any(|record| test(&record.name.to_ascii_uppercase()))
    }

    /// The first of `names` that the entity [`is`](Self::is).
    pub fn among(&self, names: &[&'static str]) -> Option<&'static str> {
        names.iter().copied().find(|name| self.is(name))
    }

    /// As [`Self::among`], where any other entity is an error. `role` says what the entity stands for.
    pub fn kind(&self, names: &[&'static str], role: &str) -> Result<&'static str> {
        let unsupported = || self.error(ReadErrorKind::Unsupported, format!("this entity is not supported as {role}"));
        self.among(names).ok_or_else(unsupported)
    }

    /// The attributes that the type `name` declares, which follow `inherited` others in a simple instance.
    pub fn declared(&self, name: &str, inherited: usize) -> Fields<'_, 'a> {
        let values = match self.records.as_slice() {
            [simple] => simple.values.get(inherited..),
            records => records.iter().find(|record| record.name.eq_ignore_ascii_case(name)).map(|r| &r.values[..]),
        };
        Fields { entity: self, values: values.unwrap_or_default() }
    }

    /// The attributes of a type that inherits only a name, as most geometric and topological types do.
    pub fn item(&self, name: &str) -> Fields<'_, 'a> {
        self.declared(name, 1)
    }

    pub fn error(&self, kind: ReadErrorKind, message: impl Into<String>) -> ReadError {
        // The longest name in a complex instance is, as a rule, its most specific type.
        let names = self.records.iter().map(|record| record.name);
        let name = names.max_by_key(|name| (!name.ends_with("REPRESENTATION_ITEM"), name.len()));
        ReadError::new(kind, message).on_line(self.line).in_entity(self.number, name.unwrap_or_default())
    }

    pub fn invalid(&self, message: impl ToString) -> ReadError {
        self.error(ReadErrorKind::Invalid, message.to_string())
    }
}

/// Some consecutive attributes of an entity.
#[derive(Clone, Copy)]
pub(in crate::read) struct Fields<'e, 'a> {
    entity: &'e Entity<'a>,
    values: &'e [Value<'a>],
}

impl<'e, 'a> Fields<'e, 'a> {
    /// The attribute at `index`, which messages call `role`. One that is missing counts as unset.
    pub fn get(self, index: usize, role: &'static str) -> Field<'e, 'a> {
        Field { entity: self.entity, value: self.values.get(index).unwrap_or(&Value::Unset), role }
    }
}

/// One attribute of an entity, or one member of a list.
#[derive(Clone, Copy)]
pub(in crate::read) struct Field<'e, 'a> {
    entity: &'e Entity<'a>,
    value: &'e Value<'a>,
    role: &'static str,
}

impl<'e, 'a> Field<'e, 'a> {
    pub fn optional(self) -> Option<Self> {
        (!matches!(self.value, Value::Unset)).then_some(self)
    }

    /// An error that says what the attribute must be.
    pub fn must(self, be: &str) -> ReadError {
        let found = match self.value {
            Value::Number(number) => format!(", but is {number:?}"),
            Value::Unset => ", but is not given".into(),
            _ => String::new(),
        };
        self.entity.invalid(format!("the {} must be {be}{found}", self.role))
    }

    pub fn number(self) -> Result<f64> {
        match self.value {
            Value::Number(number) if number.is_finite() => Ok(*number),
            Value::Typed(value) => Self { value, ..self }.number(),
            _ => Err(self.must("a finite number")),
        }
    }

    /// A whole number from 1 to `most`.
    pub fn count(self, most: usize) -> Result<usize> {
        let number = self.number()?;
        let fits = number.fract() == 0.0 && (1.0..=most as f64).contains(&number);
        if fits { Ok(number as usize) } else { Err(self.must(&format!("a whole number from 1 to {most}"))) }
    }

    pub fn flag(self) -> Result<bool> {
        match self.word().as_deref() {
            Some("T" | "TRUE") => Ok(true),
            Some("F" | "FALSE") => Ok(false),
            _ => Err(self.must("`.T.` or `.F.`")),
        }
    }

    /// The value of an enumeration, in capitals.
    pub fn word(self) -> Option<String> {
        let Value::Enumeration(word) = self.value else { return None };
        Some(String::from_utf8_lossy(word).to_ascii_uppercase())
    }

    /// The value of a string without the blanks around it. Anything else counts as empty.
    pub fn text(self) -> String {
        let Value::Text(raw) = self.value else { return String::new() };
        text::decoded(raw).trim().to_owned()
    }

    pub fn list(self) -> Result<impl ExactSizeIterator<Item = Self> + use<'e, 'a>> {
        let Value::List(values) = self.value else { return Err(self.must("a list")) };
        Ok(values.iter().map(move |value| Self { value, ..self }))
    }

    pub fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.map(read).collect()
    }

    /// The number of the entity referred to, which need not exist.
    pub fn reference(self) -> Option<u64> {
        if let Value::Reference(number) = self.value { Some(*number) } else { None }
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        let number = self.reference().ok_or_else(|| self.must("a reference to an entity"))?;
        self.entity.file.entity(number).unwrap_or_else(|| {
            let message = format!("its {} is #{number}, which the file does not define", self.role);
            Err(self.entity.error(ReadErrorKind::MissingEntity, message))
        })
    }

    /// The entity referred to, which must be of the type `name`.
    pub fn entity_of(self, name: &'static str) -> Result<Entity<'a>> {
        let entity = self.entity()?;
        if !entity.is(name) {
            entity.kind(&[], &format!("the {} of #{}, which must be a {name}", self.role, self.entity.number))?;
        }
        Ok(entity)
    }
}

/// The entities that are being read, each on behalf of the one before. Guards every recursion.
#[derive(Clone, Default)]
pub(in crate::read) struct Chain(Vec<u64>);

impl Chain {
    /// The chain with `entity` at its end.
    pub fn through(&self, entity: &Entity<'_>) -> Result<Self> {
        let chain = Self([&self.0[..], &[entity.number]].concat());
        if let Some(first) = self.0.iter().position(|&number| number == entity.number) {
            let cycle: Vec<String> = chain.0[first..].iter().map(|number| format!("#{number}")).collect();
            let message = format!("it is defined in terms of itself, by the cycle {}", cycle.join(" -> "));
            return Err(entity.error(ReadErrorKind::Cycle, message));
        }
        if self.0.len() == limits::NESTING {
            let message = format!("references nest deeper than the limit of {}", limits::NESTING);
            return Err(entity.error(ReadErrorKind::Limit, message));
        }
        Ok(chain)
    }
}
