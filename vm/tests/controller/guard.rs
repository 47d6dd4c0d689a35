//! An allocator for these tests that puts an inaccessible page right after each large block of bytes.
//!
//! A controller's memory is such a block. So machine code that reads or writes past its end stops the tests at once.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};

use region::{Allocation, Protection};

/// Smaller blocks are many, and are not the memory of a generated program.
const SMALLEST_GUARDED: usize = 1024;

struct Guarding;

#[global_allocator]
static ALLOCATOR: Guarding = Guarding;

/// For a block that gets a guard: the bytes of the whole pages before the guard.
/// These pages start with the handle of their own mapping, and end with the block.
fn usable_size(layout: Layout) -> Option<usize> {
    let is_guarded = layout.align() == 1 && layout.size() >= SMALLEST_GUARDED;
    is_guarded.then(|| (size_of::<Allocation>() + layout.size()).next_multiple_of(region::page::size()))
}

// SAFETY: each block is either the system's, or lies in a mapping of its own that lasts until the block is freed.
// The layout alone decides which, so `alloc` and `dealloc` agree.
unsafe impl GlobalAlloc for Guarding {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(usable) = usable_size(layout) else {
            // SAFETY: the caller's promises about `layout` are those that the system needs.
            return unsafe { System.alloc(layout) };
        };
        let page = region::page::size();
        let Ok(mut mapping) = region::alloc(usable + page, Protection::READ_WRITE) else {
            return std::ptr::null_mut();
        };
        let start = mapping.as_mut_ptr::<u8>();
        // SAFETY: the mapping has `usable` bytes and one more page, and nothing else uses it yet. Its start is
        // aligned to a page, and `usable` leaves room for the handle before the block.
        unsafe {
            if region::protect(start.add(usable), page, Protection::NONE).is_err() {
                return std::ptr::null_mut();
            }
            start.cast::<Allocation>().write(mapping);
            start.add(usable - layout.size())
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match usable_size(layout) {
            // SAFETY: `alloc` wrote the handle this far before the block. It is read once, and dropping it unmaps the pages.
            Some(usable) => drop(unsafe { block.sub(usable - layout.size()).cast::<Allocation>().read() }),
            // SAFETY: the system allocated the block with this layout.
            None => unsafe { System.dealloc(block, layout) },
        }
    }
}

/// Whether the byte after `memory` is inaccessible.
pub fn is_guarded(memory: &[u8]) -> bool {
    // The system's list of mappings can be incomplete while another thread changes them, above all under qemu.
    const TRIES: usize = 20;
    let query = || region::query(memory.as_ptr_range().end);
    (0..TRIES).any(|_| query().is_ok_and(|page| page.protection() == Protection::NONE))
}
