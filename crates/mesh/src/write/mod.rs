//! Writers of mesh files.

mod glb;
mod obj;
mod stl;
mod three_mf;
