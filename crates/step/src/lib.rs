//! Solids to and from STEP files (ISO 10303).
