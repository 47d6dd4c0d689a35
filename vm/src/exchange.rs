//! What a running controller exchanges with the outside, such as clients, remote I/O and a retain file.
//!
//! A [`Peer`] is called between instants, on the controller's thread. It must not wait for anything there.

use std::sync::Arc;

use scanrig_lang::{Setup, Value, Variable};

/// What the outside may see of one task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stand {
    /// The outside may see nothing, because the task's scan is half done.
    InScan,
    /// The task's scan has ended, but its results are held back until its period ends.
    Withheld,
    /// The outside may see all that the task's last scan wrote.
    Shown,
}

/// A controller just before an instant.
#[derive(Debug)]
#[non_exhaustive]
pub struct Boundary<'a> {
    /// The controller's memory, from which variables can be read.
    pub memory: &'a [u8],
    /// What the outside may see of each task.
    pub stands: Vec<Stand>,
}

impl Boundary<'_> {
    /// Whether no scan is half done. Only then may a peer write.
    pub fn is_between_scans(&self) -> bool {
        !self.stands.contains(&Stand::InScan)
    }

    /// The boundary of a controller that stands still. No results are held back, because no period will end.
    pub fn at_rest(mut self) -> Self {
        for stand in self.stands.iter_mut().filter(|stand| **stand == Stand::Withheld) {
            *stand = Stand::Shown;
        }
        self
    }
}

/// Something that a running controller exchanges values with.
pub trait Peer: Send {
    /// Finds the peer's variables in the program. It is called at the start, and after each reload.
    fn attach(&mut self, setup: &Arc<Setup>) -> Result<(), String>;

    /// Lets the peer read what it may see. Returns the values that are to be written.
    fn exchange(&mut self, boundary: &Boundary<'_>) -> Vec<(Variable, Value)>;

    /// What keeps the peer from working now, in words.
    fn problem(&mut self) -> Option<String>;

    /// Tells the peer that the run has ended. The peer may wait here, to finish its work.
    fn finish(&mut self, boundary: &Boundary<'_>) -> Result<(), String>;
}
