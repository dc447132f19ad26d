#![doc = include_str!("../README.md")]

mod absorb;
mod anchor;
mod assemble;
mod chart;
mod corners;
mod cut;
mod edit;
mod encounter;
mod loops;
mod patch;
mod refine;
mod regions;
mod scaffold;
mod seeds;
mod slit;
mod strands;
mod swept;
mod trace;

pub use assemble::assemble;
pub use encounter::Encounter;
pub use loops::NextCase;
pub use scaffold::{Facet, Scaffold, Side};
pub use swept::{Boundary, Origin, Source};
