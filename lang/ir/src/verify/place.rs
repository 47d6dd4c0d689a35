//! Proves that each access lies within its base.

use super::{Area, Checker, Outcome, Problem, require};
use crate::{Base, Place, Scalar};

/// Machine code adds offsets to an address as signed 32-bit numbers.
const LARGEST_OFFSET: u32 = i32::MAX as u32;

/// Checks that an `area` of `size` bytes holds everything before the offset `end`.
pub(super) fn fits(area: Area, end: u64, size: u32) -> Outcome {
    require(end <= size.into(), || Problem::OutOfBounds { area, end, size: size.into() })
}

impl Checker<'_> {
    /// Checks the function's table of locals.
    pub(super) fn locals(&self) -> Outcome {
        let function = self.function;
        for local in &function.locals {
            fits(Area::Frame, u64::from(local.offset) + u64::from(local.size), function.frame_size)?;
        }
        for &(_, local) in &function.temporaries {
            require(local < function.locals.len(), || Problem::UnknownLocal(local))?;
        }
        Ok(())
    }

    /// Checks a read of `size` bytes.
    pub(super) fn read(&mut self, place: &Place, size: u32) -> Outcome {
        let (area, area_size) = self.base(&place.base)?;
        let end = self.last_start(place)?.saturating_add(size.into());
        fits(area, end, area_size)
    }

    /// Checks a write of `size` bytes.
    pub(super) fn write(&mut self, place: &Place, size: u32) -> Outcome {
        self.read(place, size)?;
        let is_reserved = matches!(place.base, Base::Global) && place.offset < self.module.first_variable();
        require(!is_reserved || size == 0, || Problem::ReservedMemory { offset: place.offset })
    }

    /// Checks a place of which only the address is taken. Each use of that address is checked at run time.
    pub(super) fn address(&mut self, place: &Place) -> Outcome {
        self.base(&place.base)?;
        fits(Area::PointerTarget, self.last_start(place)?, LARGEST_OFFSET)
    }

    /// The area that a base stands for, and its size in bytes.
    fn base(&mut self, base: &Base) -> Result<(Area, u32), Problem> {
        Ok(match base {
            Base::Global => (Area::Globals, self.global_size),
            Base::Instance => (Area::Instance, self.function.instance_size),
            Base::Arguments => (Area::Arguments, self.function.arguments_size),
            Base::Local(number) => {
                let local = self.function.locals.get(*number).ok_or(Problem::UnknownLocal(*number))?;
                (Area::Local(*number), local.size)
            }
            Base::Pointer(address) => {
                self.typed(address, Scalar::U64)?;
                (Area::PointerTarget, LARGEST_OFFSET)
            }
        })
    }

    /// The offset of a place from its base when each index has its largest value.
    fn last_start(&mut self, place: &Place) -> Result<u64, Problem> {
        let mut start = u64::from(place.offset);
        for index in &place.indexes {
            self.typed(&index.value, Scalar::I64)?;
            let last =
                index.count.checked_sub(1).filter(|&last| index.low.checked_add(last.into()).is_some());
            let last = last.ok_or(Problem::IndexBounds { low: index.low, count: index.count })?;
            start = start.saturating_add(u64::from(last) * u64::from(index.stride));
        }
        Ok(start)
    }
}
