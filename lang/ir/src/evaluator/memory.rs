//! A controller's memory, in which some integers move with time.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Scalar;

use super::frames::{Content, Frames};
use super::number::Number;
use super::overrides::Overrides;
use super::{Flow, Leave};

/// The type and the slope of each integer that moves with time, by its offset. These integers do not overlap.
pub type Slopes = BTreeMap<usize, (Scalar, i128)>;

/// The bytes of a controller in the present round, and how they change in later rounds.
pub struct Memory<'a> {
    pub bytes: Vec<u8>,
    pub slopes: Slopes,
    pub frames: Frames,
    /// If the caller sets this, it collects the offset and type of each integer that is stored outside the frames.
    pub stored: Option<BTreeMap<usize, Scalar>>,
    pub overrides: &'a dyn Overrides,
}

/// The bits of the `scalar` at the offset `at`.
pub fn load(bytes: &[u8], at: usize, scalar: Scalar) -> u64 {
    let mut bits = [0; 8];
    bits[..scalar.size() as usize].copy_from_slice(&bytes[at..][..scalar.size() as usize]);
    scalar.wrap(u64::from_le_bytes(bits))
}

/// Writes `bits` as a `scalar` at the offset `at`.
pub fn store(bytes: &mut [u8], at: usize, scalar: Scalar, bits: u64) {
    bytes[at..][..scalar.size() as usize].copy_from_slice(&bits.to_le_bytes()[..scalar.size() as usize]);
}

impl Memory<'_> {
    /// The offset, type and slope of each moving integer that overlaps `range`.
    fn moving(&self, range: &Range<usize>) -> impl Iterator<Item = (usize, Scalar, i128)> {
        // An integer has at most 8 bytes, so one that overlaps starts at most 7 bytes before the range.
        let near = self.slopes.range(range.start.saturating_sub(7)..range.end);
        near.map(|(&at, &(scalar, slope))| (at, scalar, slope))
            .filter(|&(at, scalar, _)| at + scalar.size() as usize > range.start)
    }

    pub fn is_in_frame(&self, at: usize) -> bool {
        self.frames.contains(at)
    }

    /// Whether each byte of `range` that lies in a frame holds `content`.
    fn holds(&self, content: Content, range: Range<usize>) -> bool {
        self.frames.other_than(content, range).next().is_none()
    }

    /// The bytes in `range`, if they are known and do not move.
    pub fn steady(&self, range: Range<usize>) -> Option<&[u8]> {
        let is_steady = self.moving(&range).next().is_none() && self.holds(Content::Written, range.clone());
        is_steady.then(|| &self.bytes[range])
    }

    /// Reads a number with its slope. In a frame, the bytes must hold `content`.
    pub(super) fn load(&self, at: usize, scalar: Scalar, content: Content) -> Flow<Number> {
        if !self.holds(content, at..at + scalar.size() as usize) {
            return Err(Leave::Unknown);
        }
        let slope = match self.moving(&(at..at + scalar.size() as usize)).next() {
            None => 0,
            Some((start, other, slope)) if start == at && other.size() == scalar.size() => slope,
            Some(_) => return Err(Leave::Unknown),
        };
        Ok(Number { bits: load(&self.bytes, at, scalar), slope })
    }

    /// Writes steady `bytes` at the offset `at`. It gives up if they cover only a part of a moving integer outside the
    /// frames.
    pub(super) fn put(&mut self, at: usize, bytes: &[u8]) -> Flow {
        let range = at..at + bytes.len();
        for (start, scalar, _) in self.moving(&range).collect::<Vec<_>>() {
            let integer = start..start + scalar.size() as usize;
            if (integer.start < at || integer.end > range.end) && !self.is_in_frame(start) {
                return Err(Leave::Unknown);
            }
            // The bytes that are left of the integer still move, but not evenly.
            self.frames.note(Content::Unknown, integer);
            self.slopes.remove(&start);
        }
        self.bytes[range.clone()].copy_from_slice(bytes);
        self.overrides.restore_forces(&mut self.bytes, &range);
        self.frames.note(Content::Written, range);
        Ok(())
    }

    /// Notes the slope of a value that has just been written, and adds an integer to `stored`. It gives up if a moving
    /// value is forced.
    fn set_slope(&mut self, at: usize, scalar: Scalar, slope: i128) -> Flow {
        if let Some(stored) = &mut self.stored
            && scalar.is_integer()
            && !self.frames.contains(at)
        {
            stored.insert(at, scalar);
        }
        if slope != 0 {
            if self.overrides.has_force(at..at + scalar.size() as usize) {
                return Err(Leave::Unknown);
            }
            self.slopes.insert(at, (scalar, slope));
        }
        Ok(())
    }

    /// Writes a number with its slope. In a frame, the bytes then hold `content`.
    pub(super) fn store(&mut self, at: usize, scalar: Scalar, value: Number, content: Content) -> Flow {
        self.put(at, &value.bits.to_le_bytes()[..scalar.size() as usize])?;
        self.frames.note(content, at..at + scalar.size() as usize);
        self.set_slope(at, scalar, value.slope)
    }

    /// Copies bytes together with their slopes, and with what is known of them.
    pub(super) fn copy(&mut self, to: usize, from: Range<usize>) -> Flow {
        let stored = self.stored.iter().flat_map(|stored| stored.range(from.clone()));
        let integers: Vec<_> =
            stored.map(|(&at, &scalar)| (at, scalar, 0)).chain(self.moving(&from)).collect();
        let bytes = self.bytes[from.clone()].to_vec();
        let unknown: Vec<usize> = self.frames.other_than(Content::Written, from.clone()).collect();
        self.put(to, &bytes)?;
        for at in unknown.into_iter().map(|at| to + at - from.start) {
            if !self.is_in_frame(at) {
                return Err(Leave::Unknown);
            }
            self.frames.note(Content::Unknown, at..at + 1);
        }
        integers.into_iter().try_for_each(|(at, scalar, slope)| {
            let is_whole = at >= from.start && at + scalar.size() as usize <= from.end;
            if is_whole { self.set_slope(to + at - from.start, scalar, slope) } else { Err(Leave::Unknown) }
        })
    }
}
