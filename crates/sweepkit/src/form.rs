//! What a body, a stock or an obstacle is made of.

use std::sync::Arc;

use crate::geometry::{Aabb, Pose};
use crate::mesh::{Mending, MeshError};
use crate::trim::Figure;
use crate::{InputError, Mesh, Solid};

/// A solid, given by exact faces or by closed triangles. `&Solid` converts to it.
#[derive(Clone, Debug)]
pub struct Form(Surfaces);

#[derive(Clone, Debug)]
pub(crate) enum Surfaces {
    Exact(Arc<Solid>),
    Closed(Arc<Mesh>),
}

impl From<&Solid> for Form {
    fn from(solid: &Solid) -> Self {
        Self(Surfaces::Exact(Arc::new(solid.clone())))
    }
}

impl From<&Form> for Form {
    fn from(form: &Form) -> Self {
        form.clone()
    }
}

impl Form {
    /// The inside of a mesh, and what had to be mended to close it.
    ///
    /// # Errors
    /// If the mesh has no inside to speak of.
    pub fn of_mesh(mesh: &Mesh) -> Result<(Self, Mending), MeshError> {
        mesh.mended().map(|(mesh, mending)| (Self(Surfaces::Closed(Arc::new(mesh))), mending))
    }

    /// The solid, unless it is a mesh.
    pub fn solid(&self) -> Option<&Solid> {
        if let Surfaces::Exact(solid) = &self.0 { Some(solid) } else { None }
    }

    pub(crate) fn surfaces(&self) -> &Surfaces {
        &self.0
    }

    pub(crate) fn figure(&self) -> Figure<'_> {
        match &self.0 {
            Surfaces::Exact(solid) => Figure::Solid(solid),
            Surfaces::Closed(mesh) => Figure::Triangles(mesh.points(), mesh.triangles()),
        }
    }

    pub(crate) fn bounds(&self) -> Result<Aabb, InputError> {
        match &self.0 {
            Surfaces::Exact(solid) => {
                solid.bounding_box().map_err(|error| InputError::new(format!("the solid is faulty: {error}")))
            }
            Surfaces::Closed(mesh) => Ok(Aabb::of(mesh.points())),
        }
    }

    /// The widest gap between faces that should meet.
    pub(crate) fn accuracy(&self) -> f64 {
        self.solid().map_or(0.0, Solid::accuracy)
    }

    pub(crate) fn placed(&self, pose: &Pose) -> Result<Self, MeshError> {
        Ok(Self(match &self.0 {
            Surfaces::Exact(solid) => Surfaces::Exact(Arc::new(solid.transformed(pose))),
            Surfaces::Closed(mesh) => {
                Surfaces::Closed(Arc::new(Mesh::clone(mesh).transformed(&pose.to_homogeneous())?))
            }
        }))
    }
}

/// Why a job in which `what` is a mesh gives no STEP.
pub(crate) fn no_faces(what: &str) -> InputError {
    InputError::new(format!(
        "STEP needs exact faces, but {what} is a mesh; write the result as .stl, .obj, .glb, .3mf or .html"
    ))
}
