//! Tests of the public interface, held against closed forms.

mod charts;
mod shapes;
mod support;
