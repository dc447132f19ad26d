//! Whole sweeps, held against closed forms and against oracles that need no envelope.

mod allowance;
mod crossing;
mod many_faces;
mod nearly_special;
mod oracles;
mod overlap;
mod properties;
mod sharp;
mod singular;
mod smooth;
mod special;
mod support;
