//! Watertight meshes of solids, and mesh files.
