//! Benchmarks of sweepkit.
