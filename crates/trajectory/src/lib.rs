#![doc = include_str!("../README.md")]

mod error;
mod follow;
mod formula;
mod glide;
mod jet;
mod join;
mod keyframes;
mod motion;
mod path;
mod spline;
mod state;
mod text;
mod timeline;
mod trajectory;

pub use error::MotionError;
pub use follow::{MOST_TURNS, Orientation};
pub use formula::Formula;
pub use jet::Jet;
pub use join::{Joined, Leeway};
pub use keyframes::{Attitude, Interpolation, Keyframe, Keyframes};
pub use motion::Motion;
pub use path::Path;
pub use state::{State, Twist};
pub use text::decode_text;
pub use trajectory::{STEPS_BETWEEN_KNOTS, Trajectory, even_steps};

use sweepkit_geometry::{Point, Pose, Vector};

type Rotation = nalgebra::UnitQuaternion<f64>;

/// Rows of numbers from delimited text.
pub struct NumberTable<T> {
    /// What its header says.
    pub header: TableHeader<T>,
    /// Each row's line in the file, and its value in each of the header's columns.
    pub rows: Vec<(usize, Vec<f64>)>,
}

/// The header of a [`NumberTable`].
pub struct TableHeader<T> {
    /// The columns to read.
    pub columns: Vec<TableColumn>,
    /// How many cells a row may have.
    pub width: usize,
    /// What the columns stand for.
    pub meaning: T,
}

/// A column of a [`NumberTable`].
pub struct TableColumn {
    /// What messages call it.
    pub name: String,
    /// Its place in a row, from 0.
    pub index: usize,
    /// What its numbers are multiplied by.
    pub factor: f64,
}
