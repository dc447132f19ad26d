//! A value that is worked out when first asked for, and shared by clones.

use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) struct Memo<T>(Arc<OnceLock<T>>);

impl<T> Memo<T> {
    /// No lock is held while `compute` runs, since its thread may take up another task that asks for the same value.
    pub fn get<E>(&self, compute: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
        if let Some(value) = self.0.get() {
            return Ok(value);
        }
        let value = compute()?;
        Ok(self.0.get_or_init(|| value))
    }
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> fmt::Debug for Memo<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
