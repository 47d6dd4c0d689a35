//! The contract between the front end and the controller: all that is needed to run a program, and no names or IEC
//! types.
//!
//! A controller's memory is one block of bytes, which is laid out like this:
//!
//! ```text
//! | clock | coverage flags | globals | instances and stacks | padding |
//! 0       flags.start      flags.end size                   memory_size
//!         └────────── Globals ──────┘
//! ```

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::Function;
use crate::initial::Initial;

/// The bytes that must follow the end of a memory block. Machine code searches strings 16 bytes at a time, so it can
/// read this far past the last variable.
pub const PADDING: usize = 16;

/// The bytes in one row of the clock. The clock has one row for itself, and then one for each task.
pub const CLOCK_ROW: u32 = 128;

/// The offset of the clock's cell that holds the time of the last restart.
pub const RESTART_TIME: u32 = 48;

/// The offset of a query's result within its arguments. Two 64-bit offsets come before it: the frame of the call that
/// the query looks at, and the instance of that call if it runs a method.
pub const QUERY_RESULT: u32 = 16;

/// How code is generated and run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// Whether plain code is optimised.
    pub is_optimised: bool,
    /// Whether the functions have points, at which a scan can pause.
    pub is_steppable: bool,
    /// Whether scans that only count time may be skipped.
    pub skips_idle_scans: bool,
}

/// The first part of memory, which is the same in every image of one program.
#[derive(Clone, Debug, Default)]
pub struct Globals {
    /// The offsets of the coverage flags. The clock lies before them, and the variables start at their end.
    pub flags: Range<u32>,
    /// The offset just after the last byte that a POU may address as a global.
    pub size: u32,
}

/// The functions of one program. All images of the program share them.
///
/// A module cannot be changed once it is made, so it needs to be [verified](crate::verify) only once.
#[derive(Debug)]
pub struct Module {
    functions: Vec<Function>,
    globals: Globals,
    settings: Settings,
    /// The verifier sets this when all functions have passed.
    pub(crate) has_passed: OnceLock<()>,
}

impl Module {
    /// A module that is not verified yet. A [`FunctionId`](crate::FunctionId) is a position in `functions`.
    pub fn new(functions: Vec<Function>, globals: Globals, settings: Settings) -> Module {
        Module { functions, globals, settings, has_passed: OnceLock::new() }
    }

    /// The function of each POU.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// The part of memory that the functions address directly.
    pub fn globals(&self) -> &Globals {
        &self.globals
    }

    /// The offset of the first byte that a program may write, or reach through a pointer.
    pub fn first_variable(&self) -> u32 {
        self.globals.flags.end
    }

    /// How the functions are to be compiled and run.
    pub fn settings(&self) -> Settings {
        self.settings
    }
}

/// A function that the controller calls from outside, with its place in memory: a scan, start code or a query.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The code. It may call the functions of a [`Module`], but is not one of them.
    pub function: Arc<Function>,
    /// The offset of the arguments. Only a query has any.
    pub arguments: u32,
    /// The offset of the function's frame. The frames of its callees follow.
    pub frame: u32,
    /// The bytes of memory that the function runs on, without the [`PADDING`].
    pub memory_size: u32,
}

impl Entry {
    /// The offsets of all frames that a run of this entry can use.
    pub fn stack(&self) -> Range<usize> {
        self.frame as usize..self.frame as usize + self.function.stack_size as usize
    }
}

/// The code of one task.
#[derive(Clone, Debug)]
pub struct TaskCode {
    /// One scan of the task.
    pub entry: Entry,
    /// The number of the task's processor. Only tasks with the same number delay and interrupt each other. In each
    /// instant, the lowest number runs first.
    pub processor: usize,
}

/// All that one controller needs in order to run: its code, and its memory before the first scan.
#[derive(Debug)]
pub struct Image {
    /// The functions that the entries call, and the settings of code generation.
    pub module: Arc<Module>,
    /// The tasks, in the order of their declaration.
    pub tasks: Vec<TaskCode>,
    /// The start code, such as calls of `FB_init`. It runs once, in this order, after `initial` is written.
    pub starts: Vec<Entry>,
    /// How many entries at the end of `starts` belong to the plant, and not to a controller.
    pub plant_start_count: usize,
    /// The initial values that need no code.
    pub initial: Initial,
    /// The bytes of memory, without the [`PADDING`].
    pub memory_size: u32,
}

impl Image {
    /// A new block of memory with its padding, as it is before the start code runs.
    pub fn initial_memory(&self) -> Vec<u8> {
        let mut memory = vec![0; self.memory_size as usize + PADDING];
        self.initial.write(&mut memory, 0);
        memory
    }

    /// The function that runs one scan of each task.
    pub fn task_functions(&self) -> impl Iterator<Item = &Function> + Clone {
        self.tasks.iter().map(|task| &*task.entry.function)
    }

    /// The functions of the start code.
    pub fn start_functions(&self) -> impl Iterator<Item = &Function> + Clone {
        self.starts.iter().map(|start| &*start.function)
    }
}
