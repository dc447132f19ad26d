#![doc = include_str!("../README.md")]

mod absorb;
mod anchor;
mod assemble;
mod chart;
mod chord;
mod corners;
mod cover;
mod cut;
mod draft;
mod edit;
mod encounter;
mod graph;
mod halving;
mod keys;
mod loops;
mod necks;
mod parts;
mod patch;
mod refine;
mod regions;
mod saddle;
mod scaffold;
mod seeds;
mod shell;
mod slit;
mod strands;
mod swept;
mod tidy;
mod tips;
mod trace;
mod turn;
mod twins;

pub use assemble::assemble;
pub use scaffold::Scaffold;
pub use shell::Shell;
pub use swept::{Boundary, Origin, Source};
#[doc(hidden)]
pub use {
    encounter::Encounter,
    loops::NextCase,
    scaffold::{Facet, Side},
    turn::FullTurn,
    twins::partners,
};
