//! A list that keeps only its start and its end, so that a long test does not fill the memory or its report.

use std::collections::VecDeque;

/// The start and the end of a list that may be too long to show.
#[derive(Clone, Debug)]
pub(crate) struct Abridged<T> {
    first: Vec<T>,
    last: VecDeque<T>,
    /// The number of items that were dropped from the middle.
    pub omitted: u64,
}

impl<T> Default for Abridged<T> {
    fn default() -> Self {
        Abridged { first: Vec::new(), last: VecDeque::new(), omitted: 0 }
    }
}

impl<T> Abridged<T> {
    /// How many are kept at each end.
    pub const KEPT: usize = 1000;

    pub fn push(&mut self, item: T) {
        if self.first.len() < Self::KEPT {
            return self.first.push(item);
        }
        if self.last.len() == Self::KEPT {
            self.omitted += u64::from(self.last.pop_front().is_some());
        }
        self.last.push_back(item);
    }

    pub fn append(&mut self, other: Abridged<T>) {
        other.first.into_iter().chain(other.last).for_each(|item| self.push(item));
        self.omitted += other.omitted;
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.first.iter().chain(&self.last)
    }
}
