//! Arrays cross to numpy and back as little-endian bytes.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use sweepkit::geometry::Point;

/// What Python receives as `bytes`.
pub struct Packed(pub Vec<u8>);

impl<'py> IntoPyObject<'py> for Packed {
    type Target = PyBytes;
    type Output = Bound<'py, PyBytes>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(PyBytes::new(py, &self.0))
    }
}

impl Packed {
    pub fn floats(values: impl IntoIterator<Item = f64>) -> Self {
        Self(values.into_iter().flat_map(f64::to_le_bytes).collect())
    }

    pub fn indices(values: &[u32]) -> Self {
        Self(values.iter().flat_map(|value| value.to_le_bytes()).collect())
    }

    pub fn points(points: &[Point]) -> Self {
        Self::floats(points.iter().flat_map(|&point| <[f64; 3]>::from(point)))
    }
}

pub fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&one| f64::from_le_bytes(one)).collect()
}

pub fn indices(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&one| u32::from_le_bytes(one)).collect()
}

pub fn points(bytes: &[u8]) -> Vec<Point> {
    floats(bytes).as_chunks::<3>().0.iter().map(|&xyz| xyz.into()).collect()
}
