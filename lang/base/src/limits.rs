//! The sizes above which scanrig refuses its input. `docs/reference/limits.md` lists them for users.

/// The most bytes in one source or test file.
pub const FILE_SIZE: usize = 64 << 20;
/// The most levels of nesting in expressions, statements, types, XML and JSON.
pub const NESTING: usize = 256;
/// The most values in one file of JSON.
pub const JSON_VALUES: usize = 4_000_000;
/// The most edges along all branches of one rung of OpenPLC Editor 4.
pub const RUNG_EDGES: usize = 1_000_000;
/// The most POUs in one chain of calls.
pub const CALL_DEPTH: usize = 1000;
/// The most different sets of values that the generic blocks of one controller are used with.
pub const GENERIC_COPIES: usize = 1000;
/// The most bytes of memory that a controller has.
pub const MEMORY: u64 = 512 << 20;
/// The most characters in a string.
pub const STRING_LENGTH: u32 = 65_535;
/// The most single values that share one place in memory, through unions and the unions inside them.
pub const OVERLAID: u32 = 4096;
/// The most single values in a retain file.
pub const RETAINED: usize = 1_000_000;

/// The most wires along all paths of one diagram. In a dialect that reads contacts again for each coil, a wire counts
/// once for each coil.
pub const DIAGRAM_PATHS: usize = 4_000_000;

/// The most pairs of a definition and a use in one diagram, when coverage is measured.
pub const DIAGRAM_USES: usize = 250_000;

/// The bytes of stack for code that recurses over its input. Half of this is enough for [`NESTING`] levels. A debug
/// build needs more, because its frames are larger.
pub const STACK: usize = if cfg!(debug_assertions) { 256 << 20 } else { 48 << 20 };
/// The bytes of stack for generated code, which is enough for [`CALL_DEPTH`] calls. Only the part that is used takes
/// real memory.
pub const SCAN_STACK: usize = 16 << 20;

/// Runs `work`, which recurses over a syntax tree or the IR, on a stack that is deep enough.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK / 2, STACK, work)
}

/// The message that `what` does not fit into [`MEMORY`].
#[doc(hidden)]
pub fn memory_exceeded(what: &str) -> String {
    format!("{what} needs more than the limit of {} MiB of controller memory", MEMORY >> 20)
}
