//! The envelope of a moving solid as a boundary representation.
