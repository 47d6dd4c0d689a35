//! Owns generated code and calls it. This module holds all of scanrig's `unsafe`.
//!
//! Soundness rests on the code generator: each access that it emits lies inside the memory size that its
//! entry was compiled for, by layout or by a check, and only string scans read on into the [`PADDING`].

pub(crate) mod runtime;
pub(crate) mod scan;

use std::sync::atomic::AtomicI64;
use std::sync::{Arc, Mutex};

use cranelift_jit::JITModule;

use self::scan::Progress;
use crate::codegen::Variant;
use crate::probes::Probes;

/// Bytes after the end of a memory block. Strings are scanned 16 bytes at a time.
pub(crate) const PADDING: usize = 16;

/// What recursive calls share out among themselves, so that their frames fit the stack.
pub(crate) const DEPTH: i64 = 1 << 40;

/// What generated code knows of the world. It finds the fields with `offset_of!`.
#[repr(C)]
pub(crate) struct Context {
    pub memory: *mut u8,
    /// Without the padding.
    pub memory_size: usize,
    pub now: i64,
    pub fuel: i64,
    /// What is left of [`DEPTH`].
    pub depth: i64,
    /// Those of the `ARRAY[*]` whose index is out of them.
    pub bounds: [i64; 2],
    pub note: Note,
    /// The part of a long body that a jump from another part leads to.
    pub far_part: u32,
    /// The number of that jump's label plus one, until the jump has arrived; and else zero.
    pub far_label: u32,
    /// With probes: one for each byte of memory.
    pub marks: *const u8,
    pub has_mocks: bool,
    /// With points: each takes one from this, and the scan pauses if that leaves no more than the point's threshold.
    pub countdown: i64,
    pub thresholds: *const AtomicI64,
    progress: *mut Progress,
    probes: *mut Probes,
    stop: Option<Box<Stop>>,
}

impl Context {
    fn take_stop(&mut self) -> Option<Box<Stop>> {
        runtime::unwind(self);
        self.stop.take()
    }
}

/// What a function that has faulted leaves for its caller.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Note {
    pub place: u64,
    /// Null, while there is no note.
    pub instance: *const u8,
    pub value: i64,
}

/// A numbered place in generated code, and the instance that ran it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Location {
    pub function: u32,
    pub site: u32,
    /// An offset into memory; 0 if there is no instance.
    pub instance: u32,
    /// Stepped code numbers its functions and sites by itself.
    pub is_stepped: bool,
}

/// A fault, as generated code reports it.
#[derive(Debug, Default)]
pub(crate) struct Stop {
    /// The offending value.
    pub value: i64,
    pub bounds: [i64; 2],
    /// The failed check, and then the calls that led to it.
    pub stack: Vec<Location>,
}

/// The signature of every generated function: context, instance, arguments and frame. It returns whether it faulted.
type Generated = unsafe extern "C" fn(*mut Context, *mut u8, *mut u8, *mut u8) -> u8;

/// A way into generated code, and the memory that it was compiled for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryPoint {
    pub function: cranelift_module::FuncId,
    /// The bytes that the code uses at its instance.
    pub instance_size: usize,
    pub arguments: usize,
    pub frame: usize,
    pub memory_size: usize,
}

/// Machine code. It is freed when this is dropped.
pub(crate) struct Code {
    module: Mutex<Option<JITModule>>,
    entries: Vec<(Generated, EntryPoint)>,
    variant: Variant,
    points: usize,
    /// Constants that the code holds the addresses of.
    _data: Vec<Arc<[u8]>>,
}

impl std::fmt::Debug for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Code").field("entries", &self.entries.len()).finish_non_exhaustive()
    }
}

impl Code {
    /// `module` holds finalized functions from the code generator.
    pub fn new(
        module: JITModule,
        entries: &[EntryPoint],
        variant: Variant,
        points: usize,
        data: Vec<Arc<[u8]>>,
    ) -> Code {
        let entries = entries.iter().map(|&entry| {
            // SAFETY: the code generator gives every function this signature.
            (
                unsafe {
                    std::mem::transmute::<*const u8, Generated>(module.get_finalized_function(entry.function))
                },
                entry,
            )
        });
        Code { entries: entries.collect(), module: Mutex::new(Some(module)), variant, points, _data: data }
    }

    /// Runs an entry on `memory`, which includes the padding. Code with probes needs `probes`.
    /// `instance` is the offset of as many bytes as the entry uses there.
    pub fn run(
        &self,
        start: (usize, usize),
        memory: &mut [u8],
        probes: Option<&mut Probes>,
        now: i64,
        fuel: u64,
    ) -> Result<(), Box<Stop>> {
        self.run_at(start, memory, probes, [now], fuel).map_err(|(_, stop)| stop)
    }

    /// Runs it once for each of some `times`. A fault comes with its time.
    #[inline]
    pub fn run_at(
        &self,
        (entry, instance): (usize, usize),
        memory: &mut [u8],
        probes: Option<&mut Probes>,
        times: impl IntoIterator<Item = i64>,
        fuel: u64,
    ) -> Result<(), (i64, Box<Stop>)> {
        let (function, entry) = self.entries[entry];
        assert!(
            memory.len() >= entry.memory_size + PADDING
                && instance.saturating_add(entry.instance_size) <= entry.memory_size
                && self.variant == if probes.is_some() { Variant::Probed } else { Variant::Plain },
            "code runs only as it was compiled"
        );
        let (marks, has_mocks, probes) = match probes {
            Some(probes) => (probes.marks(memory.len()).as_ptr(), probes.has_mocks(), &raw mut *probes),
            None => (std::ptr::null(), false, std::ptr::null_mut()),
        };
        let (memory, fuel) = (memory.as_mut_ptr(), fuel.min(i64::MAX as u64) as i64);
        let mut context = Context {
            memory,
            memory_size: entry.memory_size,
            now: 0,
            fuel,
            depth: DEPTH,
            bounds: [0; 2],
            far_part: 0,
            far_label: 0,
            note: Note::default(),
            marks,
            has_mocks,
            countdown: 0,
            thresholds: std::ptr::null(),
            progress: std::ptr::null_mut(),
            probes,
            stop: None,
        };
        let [instance, arguments, frame] =
            [instance, entry.arguments, entry.frame].map(|offset| memory.wrapping_add(offset));
        for now in times {
            (context.now, context.fuel) = (now, fuel);
            // SAFETY: `self` keeps the code alive. The memory and the marks are as large as it expects, as
            // asserted above, and they and the probes stay borrowed until it returns.
            if unsafe { function(&raw mut context, instance, arguments, frame) } != 0 {
                return Err((now, context.take_stop().unwrap_or_default()));
            }
        }
        Ok(())
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().ok().and_then(Option::take) {
            // SAFETY: the only pointers into the code are in `entries`, and `run` borrows `self` while it uses them.
            unsafe { module.free_memory() };
        }
    }
}
