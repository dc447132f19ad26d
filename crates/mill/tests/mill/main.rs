//! Cuts, held against closed forms and against poses taken densely.

mod closed_forms;
mod faults;
mod random;
mod support;
