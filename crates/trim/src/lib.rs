//! From the envelope of a moving solid to the boundary of its swept volume.

mod query;

pub use query::{Location, PointQuery, QueryError};
