//! The functions that generated code calls. Every parameter and result is 64 bits wide.
//!
//! Only generated code calls them, through the table in [`super::helpers`]. It passes its own context. Each pointer
//! that it passes with a size is a place of the IR, a part of one, or a constant that [`super::Code`] keeps alive.
//! The verifier or a check at run time has proved that the place has so many bytes. Two such pointers may overlap.

use std::slice::{from_raw_parts, from_raw_parts_mut};

use scanrig_base::Elementary;
use scanrig_ir::{FunctionId, Math, Notation, Scalar, Unary, arithmetic, text};

use super::{Context, Note, Stop};
use crate::location::Location;
use crate::probes::CaughtFault;

impl Context {
    /// The offset in the controller's memory of a host address.
    pub(super) fn offset_of(&self, pointer: *const u8) -> usize {
        pointer.addr().wrapping_sub(self.memory.addr())
    }

    /// Unpacks `place`, which has the number of a machine function in its upper half and the number of a site in its
    /// lower half.
    pub(super) fn location(&self, place: u64, instance: *const u8) -> Location {
        Location {
            function: (place >> 32) as u32,
            site: place as u32,
            instance: self.offset_of(instance) as u32,
            is_stepped: !self.state.is_null(),
        }
    }
}

/// Adds the note of a failed check to the fault, or the note of a call that was left because of one. A cancelled scan
/// leaves no note.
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

/// Forgets a fault that a `Try` has caught, or hands it to the probes if there are any. In stepped code, only the first
/// `calls` calls are then still running.
pub(crate) unsafe extern "C" fn recover(context: &mut Context, calls: usize) {
    // SAFETY: the pointer is null unless the code has probes. That code waits for this call, so nothing else uses them.
    if let Some(probes) = unsafe { context.probes.as_mut() } {
        unwind(context);
        if let Some(stop) = context.stop.take() {
            let Stop { value, bounds, stack } = *stop;
            probes.note_caught(CaughtFault { value, bounds, stack, time: context.now });
        }
    }
    context.note = Note::default();
    context.exception = 0;
    context.stop = None;
    // SAFETY: the pointer is null unless the context belongs to a `Scan`. That scan is running and has called this, so
    // nothing else uses its state.
    if let Some(state) = unsafe { context.state.as_mut() } {
        state.calls.truncate(calls);
    }
}

/// Reports a write to the probes. Only code with probes may call this. If the write changes a watched variable, stepped
/// code pauses at its next point.
pub(crate) unsafe extern "C" fn written(
    context: &mut Context,
    place: u64,
    instance: *const u8,
    start: *const u8,
    size: usize,
) {
    let start = context.offset_of(start);
    let location = context.location(place, instance);
    // SAFETY: only probed and stepped code calls this, and `Code::run_at` and `Scan::resume` give such code a context
    // with probes and with a memory of at least `memory_size` bytes. The code waits for this call, so nothing else
    // uses either.
    let (probes, memory) =
        unsafe { (&mut *context.probes, from_raw_parts_mut(context.memory, context.memory_size)) };
    if probes.written(memory, start..start + size, location, context.now) {
        context.pause_soon();
    }
}

/// Reports a call of `function` for `instance`, and returns 1 if it must not run.
/// Only code with probes may call this.
pub(crate) unsafe extern "C" fn is_mocked(
    context: &mut Context,
    function: usize,
    instance: *const u8,
) -> u64 {
    // SAFETY: only probed and stepped code calls this, and `Code::run_at` and `Scan::resume` give such code a context
    // with probes. The code waits for this call, so nothing else uses them.
    unsafe { &mut *context.probes }.called(FunctionId(function), context.offset_of(instance)).into()
}

/// Copies `size` bytes, which must be valid at both pointers.
pub(crate) unsafe extern "C" fn copy(to: *mut u8, from: *const u8, size: usize) {
    // SAFETY: both pointers have `size` valid bytes, and `copy_from` allows them to overlap.
    unsafe { to.copy_from(from, size) }
}

/// Writes `size` zeros, for which there must be room.
pub(crate) unsafe extern "C" fn clear(to: *mut u8, size: usize) {
    // SAFETY: `to` is the rest of the target of a `Fill`, which has `size` valid bytes.
    unsafe { to.write_bytes(0, size) }
}

/// Applies `function` to the bits of two `f64`. The code generator passes `function` as a constant that it has made
/// from a real variant.
pub(crate) extern "C" fn math(function: Math, x: u64, y: u64) -> u64 {
    function.apply(f64::from_bits(x), f64::from_bits(y)).to_bits()
}

/// Converts to BCD if `encodes` is not zero, and otherwise from BCD.
pub(crate) extern "C" fn bcd(encodes: u64, bits: u64) -> u64 {
    arithmetic::unary(if encodes != 0 { Unary::ToBcd } else { Unary::FromBcd }, Scalar::U64, bits)
}

/// Compares two strings, and returns -1, 0 or 1. The sizes are in bytes.
pub(crate) unsafe extern "C" fn order(
    a: *const u8,
    a_size: usize,
    b: *const u8,
    b_size: usize,
    wide: u64,
) -> i64 {
    // SAFETY: each string has as many valid bytes as its size. Both are only read, so they may overlap.
    unsafe { text::order(from_raw_parts(a, a_size), from_raw_parts(b, b_size), wide != 0) as i64 }
}

/// The position of `wanted` in `text`, as FIND gives it.
pub(crate) unsafe extern "C" fn find(
    text: *const u8,
    size: usize,
    wanted: *const u8,
    wanted_size: usize,
    wide: u64,
) -> usize {
    // SAFETY: each string has as many valid bytes as its size. Both are only read, so they may overlap.
    unsafe { text::find(from_raw_parts(text, size), from_raw_parts(wanted, wanted_size), wide != 0) }
}

/// Reads a value from a string. `ty` is the position of an [`Elementary`].
pub(crate) unsafe extern "C" fn parse(
    text: *const u8,
    size: usize,
    ty: usize,
    notation: Notation,
    wide: u64,
) -> u64 {
    // SAFETY: `text` has `size` valid bytes, and nothing writes them during this call.
    text::parse(unsafe { from_raw_parts(text, size) }, Elementary::at_position(ty), notation, wide != 0)
}

/// Writes a value as text into `buffer`, and returns the bytes written. `ty` is the position of an [`Elementary`].
pub(crate) unsafe extern "C" fn format(
    buffer: *mut u8,
    room: usize,
    bits: u64,
    ty: usize,
    notation: Notation,
    wide: u64,
) -> usize {
    // SAFETY: `buffer` is a place with at least `room` bytes, and this is the only reference into the memory.
    text::format(bits, Elementary::at_position(ty), notation, wide != 0, unsafe {
        from_raw_parts_mut(buffer, room)
    })
}

/// Writes a string in the other character width into `buffer`, and returns the bytes written.
pub(crate) unsafe extern "C" fn recode(
    buffer: *mut u8,
    room: usize,
    text: *const u8,
    size: usize,
    to_wide: u64,
    is_western: u64,
) -> usize {
    // SAFETY: `text` has `size` valid bytes. The slice is dropped as soon as it is copied.
    let text = unsafe { from_raw_parts(text, size) }.to_vec();
    // SAFETY: `buffer` is a place with at least `room` bytes. The text has been copied, so no other reference
    // overlaps it.
    text::recode(&text, to_wide != 0, is_western != 0, unsafe { from_raw_parts_mut(buffer, room) })
}
