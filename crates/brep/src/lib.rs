//! Solids as boundary representations, with checks and mass properties.
