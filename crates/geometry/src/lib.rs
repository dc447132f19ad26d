//! Curves and surfaces: analytic, B-spline and procedural.
