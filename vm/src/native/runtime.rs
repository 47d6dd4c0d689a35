//! The functions that generated code calls. Every parameter and result is 64 bits wide.
//!
//! # Safety
//!
//! Only generated code calls these. It passes its own context, and each pointer with the number of bytes
//! that are valid there. A buffer may overlap the strings that are read with it, because a pointer can reach a frame.

use std::slice::{from_raw_parts, from_raw_parts_mut};

use scanrig_lang::Elementary;
use scanrig_lang::ir::{FunctionId, Math, Scalar, Unary, arithmetic, text};

use super::{Context, Location, Note, Stop};

impl Context {
    pub(super) fn offset_of(&self, pointer: *const u8) -> usize {
        pointer.addr().wrapping_sub(self.memory.addr())
    }

    /// `place` is a function's number in its upper half, and a site's in its lower.
    pub(super) fn location(&self, place: u64, instance: *const u8) -> Location {
        Location {
            function: (place >> 32) as u32,
            site: place as u32,
            instance: self.offset_of(instance) as u32,
            is_stepped: !self.progress.is_null(),
        }
    }
}

/// Takes the note of a failed check, or of a call that was left because of one. A scan that is given up leaves none.
pub(crate) extern "C" fn unwind(context: &mut Context) {
    let Note { place, instance, value } = std::mem::take(&mut context.note);
    if instance.is_null() {
        return;
    }
    let location = context.location(place, instance);
    let bounds = context.bounds;
    context
        .stop
        .get_or_insert_with(|| Box::new(Stop { value, bounds, stack: Vec::new() }))
        .stack
        .push(location);
}

pub(crate) unsafe extern "C" fn written(
    context: &mut Context,
    place: u64,
    instance: *const u8,
    start: *const u8,
    size: usize,
) {
    let (start, location) = (context.offset_of(start), context.location(place, instance));
    // SAFETY: code with probes has a context with probes. It is waiting for this call, so nothing else uses the memory.
    let (probes, memory) =
        unsafe { (&mut *context.probes, from_raw_parts_mut(context.memory, context.memory_size)) };
    if probes.written(memory, start..start + size, location, context.now) {
        context.pause_soon();
    }
}

pub(crate) unsafe extern "C" fn is_mocked(
    context: &mut Context,
    function: usize,
    instance: *const u8,
) -> u64 {
    // SAFETY: code with probes has a context with probes.
    unsafe { &*context.probes }.is_mocked(FunctionId(function), context.offset_of(instance)).into()
}

/// The two may overlap.
pub(crate) unsafe extern "C" fn copy(to: *mut u8, from: *const u8, size: usize) {
    // SAFETY: see the module's contract.
    unsafe { to.copy_from(from, size) }
}

pub(crate) unsafe extern "C" fn clear(to: *mut u8, size: usize) {
    // SAFETY: see the module's contract.
    unsafe { to.write_bytes(0, size) }
}

/// Generated code passes only the numbers of real variants as `function`.
pub(crate) extern "C" fn math(function: Math, x: u64, y: u64) -> u64 {
    function.apply(f64::from_bits(x), f64::from_bits(y)).to_bits()
}

pub(crate) extern "C" fn bcd(encodes: u64, bits: u64) -> u64 {
    arithmetic::unary(if encodes != 0 { Unary::ToBcd } else { Unary::FromBcd }, Scalar::U64, bits)
}

pub(crate) unsafe extern "C" fn order(
    a: *const u8,
    a_size: usize,
    b: *const u8,
    b_size: usize,
    wide: u64,
) -> i64 {
    // SAFETY: see the module's contract.
    unsafe { text::order(from_raw_parts(a, a_size), from_raw_parts(b, b_size), wide != 0) as i64 }
}

pub(crate) unsafe extern "C" fn find(
    text: *const u8,
    size: usize,
    wanted: *const u8,
    wanted_size: usize,
    wide: u64,
) -> usize {
    // SAFETY: see the module's contract.
    unsafe { text::find(from_raw_parts(text, size), from_raw_parts(wanted, wanted_size), wide != 0) }
}

pub(crate) unsafe extern "C" fn parse(text: *const u8, size: usize, ty: usize, wide: u64) -> u64 {
    // SAFETY: see the module's contract.
    text::parse(unsafe { from_raw_parts(text, size) }, Elementary::at_position(ty), wide != 0)
}

pub(crate) unsafe extern "C" fn format(
    buffer: *mut u8,
    room: usize,
    bits: u64,
    ty: usize,
    wide: u64,
) -> usize {
    // SAFETY: see the module's contract.
    text::format(bits, Elementary::at_position(ty), wide != 0, unsafe { from_raw_parts_mut(buffer, room) })
}

pub(crate) unsafe extern "C" fn recode(
    buffer: *mut u8,
    room: usize,
    text: *const u8,
    size: usize,
    to_wide: u64,
    is_western: u64,
) -> usize {
    // SAFETY: see the module's contract.
    let text = unsafe { from_raw_parts(text, size) }.to_vec();
    // SAFETY: see the module's contract. The text has been copied, so no other reference overlaps the buffer.
    text::recode(&text, to_wide != 0, is_western != 0, unsafe { from_raw_parts_mut(buffer, room) })
}
