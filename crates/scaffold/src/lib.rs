#![doc = include_str!("../README.md")]

mod bisect;
mod chord;
mod deep;
mod edit;
mod halfway;
mod padded;
mod parts;
mod raise;
mod refine;
mod repeats;
mod scaffold;
mod spots;
mod tidy;

pub use padded::{Padded, unarranged};
pub use scaffold::{CENTER, Facet, Grain, SHEARED, Scaffold, Side, blend, is_sheared, on_side, width};
pub use spots::Spot;
