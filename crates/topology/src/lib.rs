#![doc = include_str!("../README.md")]

mod absorb;
mod anchor;
mod assemble;
mod chart;
mod chord;
mod corners;
mod cover;
mod cut;
mod edit;
mod encounter;
mod graph;
mod keys;
mod loops;
mod patch;
mod refine;
mod regions;
mod scaffold;
mod seeds;
mod shell;
mod slit;
mod slots;
mod strands;
mod swept;
mod trace;

pub use assemble::assemble;
pub use encounter::Encounter;
pub use loops::NextCase;
pub use scaffold::{Facet, Scaffold, Side};
pub use shell::Shell;
pub use swept::{Boundary, Origin, Source};
