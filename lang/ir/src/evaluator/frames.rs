//! Tracks which bytes of the frames are sure to hold the same for machine code as for the evaluator.
//!
//! A pointer can reach any frame. But a frame keeps old bytes from earlier calls and scans, which may change from
//! scan to scan unseen. Machine code also keeps some locals in registers, and builds strings in frames.

use std::ops::Range;

use crate::image::Image;

/// What a byte of a running call's frame holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// Bytes that are left from an earlier call, or that only machine code writes.
    Unknown,
    /// Part of a local that machine code may keep in a register. Only that local's own loads can rely on it.
    Register,
    /// A value that both the evaluator and machine code have stored there.
    Written,
}

/// Where the frames lie in memory, and what is known of their bytes.
pub struct Frames {
    /// The room for the frames of each task, and for those of a query.
    areas: Vec<Range<usize>>,
    /// The offset of the outermost running call's bytes.
    start: usize,
    /// What each byte of the running calls holds. All other bytes of the frames are unknown.
    running: Vec<Content>,
}

/// The offsets that both ranges have, if there are any.
fn overlap(a: &Range<usize>, b: &Range<usize>) -> Option<Range<usize>> {
    Some(a.start.max(b.start)..a.end.min(b.end)).filter(|shared| !shared.is_empty())
}

impl Frames {
    pub fn of(image: &Image) -> Frames {
        let of_queries = image.memory_size as usize..usize::MAX;
        let areas = image.tasks.iter().map(|task| task.entry.stack()).chain([of_queries]).collect();
        Frames { areas, start: 0, running: Vec::new() }
    }

    /// Whether the byte at the offset `at` lies in a frame.
    pub fn contains(&self, at: usize) -> bool {
        self.areas.iter().any(|area| area.contains(&at))
    }

    /// Starts a scan or a query. Its frames follow the `arguments` that its caller has written.
    pub(super) fn begin(&mut self, arguments: Range<usize>) {
        self.start = arguments.start;
        self.running = vec![Content::Written; arguments.len()];
    }

    /// Moves the end of the running calls' frames to the offset `end`, when a call starts or returns. New bytes are
    /// unknown.
    pub(super) fn end_at(&mut self, end: usize) {
        self.running.resize(end - self.start, Content::Unknown);
    }

    fn content(&self, at: usize) -> Content {
        let position = at.checked_sub(self.start);
        position.and_then(|position| self.running.get(position)).copied().unwrap_or(Content::Unknown)
    }

    /// The bytes of `range` that lie in a frame, and do not hold `content`.
    pub(super) fn other_than(&self, content: Content, range: Range<usize>) -> impl Iterator<Item = usize> {
        let in_frames = self.areas.iter().filter_map(move |area| overlap(area, &range)).flatten();
        in_frames.filter(move |&at| self.content(at) != content)
    }

    /// Notes what `range` holds now, as far as it belongs to a running call.
    pub(super) fn note(&mut self, content: Content, range: Range<usize>) {
        if let Some(shared) = overlap(&range, &(self.start..self.start + self.running.len())) {
            self.running[shared.start - self.start..shared.end - self.start].fill(content);
        }
    }
}
