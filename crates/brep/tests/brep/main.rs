//! Tests of the public interface, held against closed forms.

mod charts;
mod checks;
mod focus;
mod leaps;
mod shapes;
mod slivers;
mod steps;
mod support;
