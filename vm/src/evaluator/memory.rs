//! A controller's memory, in which some integers move with time.

use std::collections::BTreeMap;
use std::ops::Range;

use scanrig_lang::ir::Scalar;

use super::frames::{Content, Frames};
use super::number::Number;
use super::{Flow, Leave};
use crate::probes::{Cells, Probes};

/// By offset: the integers that have a slope. They do not overlap.
pub(crate) type Slopes = BTreeMap<usize, (Scalar, i128)>;

pub(crate) struct Memory<'a> {
    pub bytes: Vec<u8>,
    pub slopes: Slopes,
    pub frames: Frames,
    /// If it is kept: where integers have been stored outside the frames.
    pub stored: Option<BTreeMap<usize, Scalar>>,
    pub probes: &'a Probes,
}

pub(crate) fn load(bytes: &[u8], at: usize, scalar: Scalar) -> u64 {
    let mut bits = [0; 8];
    bits[..scalar.size() as usize].copy_from_slice(&bytes[at..][..scalar.size() as usize]);
    scalar.wrap(u64::from_le_bytes(bits))
}

pub(crate) fn store(bytes: &mut [u8], at: usize, scalar: Scalar, bits: u64) {
    bytes[at..][..scalar.size() as usize].copy_from_slice(&bits.to_le_bytes()[..scalar.size() as usize]);
}

impl Memory<'_> {
    fn moving(&self, range: &Range<usize>) -> impl Iterator<Item = (usize, Scalar, i128)> {
        let near = self.slopes.range(range.start.saturating_sub(7)..range.end);
        near.map(|(&at, &(scalar, slope))| (at, scalar, slope))
            .filter(|&(at, scalar, _)| at + scalar.size() as usize > range.start)
    }

    pub fn is_in_frame(&self, at: usize) -> bool {
        self.frames.contains(at)
    }

    fn holds(&self, content: Content, range: Range<usize>) -> bool {
        self.frames.other_than(content, range).next().is_none()
    }

    /// Bytes that are known, and do not move.
    pub fn steady(&self, range: Range<usize>) -> Option<&[u8]> {
        let is_steady = self.moving(&range).next().is_none() && self.holds(Content::Written, range.clone());
        is_steady.then(|| &self.bytes[range])
    }

    /// In a frame, the bytes must hold `content`.
    pub(super) fn load(&self, at: usize, scalar: Scalar, content: Content) -> Flow<Number> {
        if !self.holds(content, at..at + scalar.size() as usize) {
            return Err(Leave::Unknown);
        }
        let slope = match self.moving(&(at..at + scalar.size() as usize)).next() {
            None => 0,
            Some((own, other, slope)) if own == at && other.size() == scalar.size() => slope,
            Some(_) => return Err(Leave::Unknown),
        };
        Ok(Number { bits: load(&self.bytes, at, scalar), slope })
    }

    /// Puts steady bytes in the place of whatever was there.
    pub(super) fn put(&mut self, at: usize, bytes: &[u8]) -> Flow {
        let range = at..at + bytes.len();
        for (own, scalar, _) in self.moving(&range).collect::<Vec<_>>() {
            let integer = own..own + scalar.size() as usize;
            if (integer.start < at || integer.end > range.end) && !self.is_in_frame(own) {
                return Err(Leave::Unknown);
            }
            // The bytes that are left of the integer still move, but not evenly.
            self.frames.note(Content::Unknown, integer);
            self.slopes.remove(&own);
        }
        self.bytes[range.clone()].copy_from_slice(bytes);
        self.probes.restore_forces(&mut self.bytes, &range);
        self.frames.note(Content::Written, range);
        Ok(())
    }

    fn set_slope(&mut self, at: usize, scalar: Scalar, slope: i128) -> Flow {
        if self.stored.is_some() && scalar.is_integer() && !self.is_in_frame(at) {
            self.stored.iter_mut().for_each(|stored| _ = stored.insert(at, scalar));
        }
        if slope != 0 {
            if self.probes.is_forced(&Cells { range: at..at + scalar.size() as usize, mask: u8::MAX }) {
                return Err(Leave::Unknown);
            }
            self.slopes.insert(at, (scalar, slope));
        }
        Ok(())
    }

    pub(super) fn store(&mut self, at: usize, scalar: Scalar, value: Number, content: Content) -> Flow {
        self.put(at, &value.bits.to_le_bytes()[..scalar.size() as usize])?;
        self.frames.note(content, at..at + scalar.size() as usize);
        self.set_slope(at, scalar, value.slope)
    }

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
