//! Sets that can be joined.

use std::collections::BTreeMap;

/// Every value starts in a set of its own. A set goes by its least value.
pub(super) struct Partition<T> {
    parents: BTreeMap<T, T>,
}

impl<T> Default for Partition<T> {
    fn default() -> Self {
        Self { parents: BTreeMap::new() }
    }
}

impl<T: Copy + Ord> Partition<T> {
    pub(super) fn root(&mut self, mut value: T) -> T {
        while let Some(&parent) = self.parents.get(&value) {
            let above = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(value, above);
            value = above;
        }
        value
    }

    pub(super) fn join(&mut self, first: T, second: T) {
        let (first, second) = (self.root(first), self.root(second));
        if first != second {
            self.parents.insert(first.max(second), first.min(second));
        }
    }
}
