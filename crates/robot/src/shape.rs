//! The shapes of links.

use std::path::PathBuf;

use serde::Deserialize;
use sweepkit_geometry::Vector;
use urdf_rs::Geometry;

use crate::packages::Packages;
use crate::{LARGEST, METRE};

/// Which of a link's two sets of shapes to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LinkGeometry {
    /// The `<collision>` elements.
    #[default]
    Collision,
    /// The `<visual>` elements.
    Visual,
}

/// A shape in millimetres. All but a mesh are centred on the origin, with their axis along z.
#[derive(Clone, Debug, PartialEq)]
pub enum LinkShape {
    /// A box.
    Box {
        /// The lengths of its edges.
        size: Vector,
    },
    /// A cylinder.
    Cylinder {
        /// Its radius.
        radius: f64,
        /// Its whole length.
        length: f64,
    },
    /// A ball.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// A cylinder with half a ball on each end.
    Capsule {
        /// Its radius.
        radius: f64,
        /// The distance between the centres of the balls, which is above zero.
        length: f64,
    },
    /// A mesh in a file.
    Mesh {
        /// The file, which exists.
        path: PathBuf,
        /// Takes the file's coordinates to millimetres. It may differ by axis, and is negative for a mirror image.
        scale: Vector,
    },
}

impl LinkShape {
    /// Nothing for a shape of no volume, which robots use to mark a frame.
    pub(crate) fn new(geometry: &Geometry, packages: &Packages) -> Result<Option<LinkShape>, String> {
        let (sizes, shape) = match *geometry {
            Geometry::Box { size } => (size.0, LinkShape::Box { size: Vector::from(size.0) * METRE }),
            Geometry::Sphere { radius } | Geometry::Capsule { radius, length: 0.0 } => {
                ([radius; 3], LinkShape::Sphere { radius: radius * METRE })
            }
            Geometry::Cylinder { radius, length } => {
                ([radius, radius, length], LinkShape::Cylinder { radius: radius * METRE, length: length * METRE })
            }
            Geometry::Capsule { radius, length } => {
                ([radius, radius, length], LinkShape::Capsule { radius: radius * METRE, length: length * METRE })
            }
            Geometry::Mesh { ref filename, scale } => {
                let (path, scale) = (packages.find(filename)?, scale.map_or([1.0; 3], |scale| scale.0));
                (scale.map(f64::abs), LinkShape::Mesh { path, scale: Vector::from(scale) * METRE })
            }
        };
        if let Some(size) = sizes.iter().find(|size| !(0.0..=LARGEST).contains(*size)) {
            return Err(format!("a shape has the size {size}; it must be from 0 to {LARGEST}"));
        }
        match sizes.iter().filter(|&&size| size == 0.0).count() {
            0 => Ok(Some(shape)),
            // A plate or a disc sweeps a volume, so it cannot be left out.
            1 => Err("a shape is flat; give it some thickness".to_owned()),
            _ => Ok(None),
        }
    }
}
