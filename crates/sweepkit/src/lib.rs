//! The exact volume that a moving solid passes through.
