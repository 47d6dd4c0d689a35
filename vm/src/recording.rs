//! A list of recorded items that can be replayed from an earlier position.

use std::collections::VecDeque;

/// A list that is read in order and can be rewound. Positions stay valid when the oldest items are forgotten.
#[derive(Debug)]
pub(crate) struct Recording<T> {
    items: VecDeque<T>,
    /// The number of items that have been dropped from the start.
    forgotten: usize,
    /// The position of the next item to replay. It is the end of the list while nothing is being replayed.
    pub position: usize,
}

impl<T> Default for Recording<T> {
    fn default() -> Recording<T> {
        Recording { items: VecDeque::new(), forgotten: 0, position: 0 }
    }
}

impl<T> Recording<T> {
    /// The next item to replay.
    pub fn peek(&self) -> Option<&T> {
        self.items.get(self.position - self.forgotten)
    }

    /// Adds `item` at the present position, and drops all that was still to be replayed.
    pub fn record(&mut self, item: T) {
        self.cut();
        self.items.push_back(item);
        self.position += 1;
    }

    /// Drops all that is still to be replayed.
    pub fn cut(&mut self) {
        self.items.truncate(self.position - self.forgotten);
    }

    /// Frees the items before `position`, which can then no longer be replayed.
    pub fn forget_before(&mut self, position: usize) {
        self.items.drain(..position - self.forgotten);
        self.forgotten = position;
        if self.items.capacity() > 2 * self.items.len() {
            self.items.shrink_to_fit();
        }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }
}
