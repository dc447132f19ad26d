#![doc = include_str!("../README.md")]

mod error;
mod follow;
mod formula;
mod jet;
mod keyframes;
mod motion;
mod path;
mod spline;
mod state;
mod text;
mod timeline;
mod trajectory;

pub use error::MotionError;
pub use follow::Orientation;
pub use formula::Formula;
pub use jet::Jet;
pub use keyframes::{Attitude, Interpolation, Keyframe, Keyframes};
pub use motion::Motion;
pub use path::Path;
pub use state::{State, Twist};
pub use text::decode_text;
pub use trajectory::Trajectory;

type Point = nalgebra::Point3<f64>;
type Vector = nalgebra::Vector3<f64>;
type Pose = nalgebra::Isometry3<f64>;
type Rotation = nalgebra::UnitQuaternion<f64>;
