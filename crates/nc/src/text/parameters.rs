//! Numbered and named parameters, and their scopes.

use std::cell::Cell;
use std::collections::HashMap;

use crate::error::{Checked, excerpt};

/// Parameters up to this number belong to one call.
pub(super) const LOCALS: usize = 33;

/// From this number on, Fanuc and Haas controls keep their own state, which a program can only read if it set it.
const FIRST_SYSTEM: u32 = 1000;

/// From this number on, all controls keep offsets and positions.
const FIRST_OFFSET: u32 = 5000;

#[derive(Clone, Copy)]
pub(super) enum Parameter<'a> {
    Numbered(u32),
    /// A name that starts with `_` is global.
    Named(&'a [u8]),
}

pub(super) struct Parameters<'a> {
    numbered: Vec<Option<f64>>,
    global: HashMap<&'a [u8], f64>,
    local: HashMap<&'a [u8], f64>,
    /// A parameter that was read as zero because nothing had set it.
    pub vacant: Cell<Option<u32>>,
}

/// The parameters of a caller, put aside.
pub(super) struct Scope<'a> {
    numbered: Vec<Option<f64>>,
    named: HashMap<&'a [u8], f64>,
}

impl<'a> Parameters<'a> {
    pub fn new() -> Self {
        let numbered = vec![None; FIRST_OFFSET as usize];
        Parameters { numbered, global: HashMap::new(), local: HashMap::new(), vacant: Cell::new(None) }
    }

    pub fn find(&self, parameter: Parameter) -> Option<f64> {
        match parameter {
            Parameter::Numbered(number) => *self.numbered.get(number as usize)?,
            Parameter::Named(name) => {
                if name.starts_with(b"_") { &self.global } else { &self.local }.get(name).copied()
            }
        }
    }

    pub fn get(&self, parameter: Parameter) -> Checked<f64> {
        self.find(parameter).map(Ok).unwrap_or_else(|| match parameter {
            Parameter::Numbered(number @ ..FIRST_SYSTEM) => {
                self.vacant.set(Some(number));
                Ok(0.0)
            }
            Parameter::Numbered(number) => Err(format!("#{number} holds state of the machine, which is not known")),
            Parameter::Named(name) => Err(format!("the parameter {} has not been set", excerpt(name))),
        })
    }

    pub fn set(&mut self, parameter: Parameter<'a>, value: f64) -> Checked {
        match parameter {
            Parameter::Numbered(number @ 1..FIRST_OFFSET) => self.numbered[number as usize] = Some(value),
            Parameter::Numbered(number) => return Err(format!("#{number} belongs to the machine, and cannot be set")),
            Parameter::Named(name) if name.starts_with(b"_") => _ = self.global.insert(name, value),
            Parameter::Named(name) => _ = self.local.insert(name, value),
        }
        Ok(())
    }

    /// Starts a call that has the first `count` parameters and all local names to itself, with none of them set.
    pub fn enter(&mut self, count: usize) -> Scope<'a> {
        let numbered = self.numbered[1..=count].iter_mut().map(Option::take).collect();
        Scope { numbered, named: std::mem::take(&mut self.local) }
    }

    pub fn leave(&mut self, scope: Scope<'a>) {
        self.numbered[1..=scope.numbered.len()].copy_from_slice(&scope.numbered);
        self.local = scope.named;
    }
}
