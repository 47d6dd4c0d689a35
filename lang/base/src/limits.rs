//! What scanrig refuses as too large. `docs/limits.md` lists these for users.

/// Bytes in one source or test file.
pub const FILE_SIZE: usize = 64 << 20;
/// Levels of nesting in expressions, statements, types and XML.
pub const NESTING: usize = 256;
/// POUs in one chain of calls.
pub const CALL_DEPTH: usize = 1000;
/// Bytes of a controller's memory.
pub const MEMORY: u64 = 512 << 20;
/// Characters in a string.
pub const STRING_LENGTH: u32 = 65_535;
/// Single values that lie at one place in memory, through unions and the unions inside them.
pub const OVERLAID: u32 = 4096;
/// Single values in a retain file.
pub const RETAINED: usize = 1_000_000;

/// Wires along all paths of one diagram. Where contacts are read again for each coil, a wire counts for each.
pub const DIAGRAM_PATHS: usize = 4_000_000;

/// Pairs of a definition and a use in one diagram, when coverage is measured.
pub const DIAGRAM_USES: usize = 250_000;

/// Recursion over input is bounded by [`NESTING`], and half of this much stack covers it. Unoptimised frames are larger.
pub const STACK: usize = if cfg!(debug_assertions) { 256 << 20 } else { 48 << 20 };
/// The stack of generated code, which [`CALL_DEPTH`] bounds. Only what is used of it becomes memory.
pub const SCAN_STACK: usize = 16 << 20;

/// Runs `work`, which recurses over a syntax tree or the IR, on a stack that is deep enough.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK / 2, STACK, work)
}

#[doc(hidden)]
pub fn memory_exceeded(what: &str) -> String {
    format!("{what} needs more than the limit of {} MiB of controller memory", MEMORY >> 20)
}
