//! The envelopes of simple sweeps: their exact geometry, their topology and the correspondence to the solid.

mod correspondence;
mod exactness;
mod paper;
mod refinement;
mod snapshots;
mod support;
