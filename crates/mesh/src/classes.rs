//! Disjoint sets of numbers.

/// The numbers below some count, in classes that can be joined.
pub(crate) struct Classes {
    parents: Vec<usize>,
    count: usize,
}

impl Classes {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), count }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The least member of a number's class.
    pub fn least(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let [a, b] = [a, b].map(|member| self.least(member));
        self.parents[a.max(b)] = a.min(b);
        self.count -= usize::from(a != b);
    }

    /// The members of each class.
    pub fn lists(mut self) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.parents.len()];
        (0..lists.len()).for_each(|member| lists[self.least(member)].push(member));
        lists.retain(|list| !list.is_empty());
        lists
    }
}
