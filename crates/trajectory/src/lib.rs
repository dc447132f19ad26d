//! Rigid motions with exact derivatives.
