#![doc = include_str!("../README.md")]

mod arcs;
mod cone;
mod coordinate;
mod course;
mod crown;
mod error;
mod funnel;
mod lattice;
mod march;
mod pass;
mod pinch;
mod polygon;
mod rail;
mod scales;
mod sheet;
mod skin;
mod solve;
mod table;
mod watch;
mod weld;

pub use error::{Cause, SweepError};
pub use funnel::Funnel;
pub use march::{Piece, ZeroSet};
pub use pass::Pass;
pub use scales::Scales;
pub use sheet::{Sheet, Site};
pub use watch::{Stage, Watch};
#[doc(hidden)]
pub use {
    coordinate::Coordinate,
    funnel::Gauge,
    march::Slabs,
    rail::{Rail, RailPoint},
    sheet::Jet,
    solve::Exact,
};
