//! Owns generated code and calls it. This module holds all of scanrig's `unsafe`. Its soundness rests on three steps.
//!
//! First, the verifier proves that each access of the IR lies within the memory size of its entry, unless the access
//! has a check at run time.
//!
//! Second, the code generator takes only verified IR. It emits those checks, and no other access, except that a
//! string search may read on into the [`PADDING`].
//!
//! Third, [`Code`] and [`scan::Scan`] assert that the memory is as large as the entry was verified for, and that the
//! variant of the code gets the probes that it expects.

pub(crate) mod helpers;
mod runtime;
pub(crate) mod scan;

use std::sync::atomic::AtomicI64;
use std::sync::{Arc, Mutex};

use cranelift_jit::JITModule;
use cranelift_module::FuncId;
use scanrig_ir::image::PADDING;
use scanrig_ir::verify::Verified;

use self::scan::ScanState;
use crate::location::Location;
use crate::probes::Probes;

/// What generated code can do besides computing. Each variant can do all that the variants before it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variant {
    /// The code only computes, and may be optimised.
    Plain,
    /// The code honours forces and mocks, and reports writes.
    Probed,
    /// The code can pause at points, and keeps its call stack and the values of its wires.
    Stepped,
}

/// The budget for recursion. Each call within a recursive group takes this divided by the group's levels, and faults
/// if nothing is left.
pub(crate) const DEPTH: i64 = 1 << 40;

/// What generated code knows of the world. The code generator finds the fields with `offset_of!`.
#[repr(C)]
pub(crate) struct Context {
    pub memory: *mut u8,
    /// The bytes of memory, without the padding.
    pub memory_size: usize,
    /// The time that the scan sees, in nanoseconds.
    pub now: i64,
    /// The fuel that the scan has left.
    pub fuel: i64,
    /// What is left of [`DEPTH`].
    pub depth: i64,
    /// After an index fault in an `ARRAY[*]`: the low and the high bound of that array.
    pub bounds: [i64; 2],
    pub note: Note,
    /// While a fault that a `Try` can catch is on its way out: its exception code, plus a bit above that. Else zero.
    pub exception: u64,
    /// The part of a long body that a jump from another part leads to.
    pub far_part: u32,
    /// The number of that jump's label plus one, until the jump has arrived; and else zero.
    pub far_label: u32,
    /// In code with probes: one mark for each byte of memory, which says whether a write there must be reported.
    pub marks: *const u8,
    /// Whether any call is mocked or counted. Only then does code with probes ask about each call.
    pub has_mocks: bool,
    /// In stepped code, each point subtracts 1 from this. The scan pauses if the result is no more than the point's
    /// threshold.
    pub countdown: i64,
    /// In stepped code: the threshold of each point.
    pub thresholds: *const AtomicI64,
    /// Null unless the code is stepped.
    state: *mut ScanState,
    /// Null if the code is plain.
    probes: *mut Probes,
    /// The fault, with the calls that have been left so far because of it.
    stop: Option<Box<Stop>>,
}

impl Context {
    /// Takes the fault after the entry has returned, if there was one. The entry's own note is added to it first.
    fn take_stop(&mut self) -> Option<Box<Stop>> {
        runtime::unwind(self);
        self.stop.take()
    }
}

/// What a function that has faulted leaves for its caller.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Note {
    /// The number of the machine function in the upper 32 bits, and the number of the site in the lower 32.
    pub place: u64,
    /// The address of the function's instance. It is null while there is no note.
    pub instance: *const u8,
    /// The offending value.
    pub value: i64,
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

/// A way into generated code, and the memory that it was verified for. The offsets and sizes are in bytes.
#[derive(Clone, Copy)]
struct EntryPoint {
    function: Generated,
    instance_size: usize,
    arguments: usize,
    frame: usize,
    memory_size: usize,
}

/// What to run: the position of an entry, and the offset of its instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub entry: usize,
    pub instance: usize,
}

impl Target {
    /// An entry that has no instance.
    pub fn entry(entry: usize) -> Target {
        Target { entry, instance: 0 }
    }
}

/// Machine code. It is freed when this is dropped.
pub(crate) struct Code {
    module: Mutex<Option<JITModule>>,
    entries: Vec<EntryPoint>,
    variant: Variant,
    /// The number of points in the program, and so of the thresholds that stepped code reads.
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
    /// Takes the `module` that the code generator has made of `source`. Its first functions are the entries, in order.
    pub fn new(
        module: JITModule,
        source: &Verified,
        variant: Variant,
        points: usize,
        data: Vec<Arc<[u8]>>,
    ) -> Code {
        let entries = source.entries().iter().zip(0..).map(|(entry, number)| {
            let address = module.get_finalized_function(FuncId::from_u32(number));
            EntryPoint {
                // SAFETY: the code generator declares every function with `Plan::signature`, which is that of
                // `Generated`.
                function: unsafe { std::mem::transmute::<*const u8, Generated>(address) },
                instance_size: entry.function.instance_size as usize,
                arguments: entry.arguments as usize,
                frame: entry.frame as usize,
                memory_size: entry.memory_size as usize,
            }
        });
        Code { entries: entries.collect(), module: Mutex::new(Some(module)), variant, points, _data: data }
    }

    /// Runs an entry once on `memory`, which includes the padding.
    ///
    /// # Panics
    ///
    /// Panics if the memory is too small for the entry or its instance, or if `probes` does not fit the variant.
    pub fn run(
        &self,
        target: Target,
        memory: &mut [u8],
        probes: Option<&mut Probes>,
        now: i64,
        fuel: u64,
    ) -> Result<(), Box<Stop>> {
        self.run_at(target, memory, probes, [now], fuel).map_err(|(_, stop)| stop)
    }

    /// Like [`Code::run`], but runs the entry once for each of `times`. A fault comes with its time.
    #[inline]
    pub fn run_at(
        &self,
        Target { entry, instance }: Target,
        memory: &mut [u8],
        probes: Option<&mut Probes>,
        times: impl IntoIterator<Item = i64>,
        fuel: u64,
    ) -> Result<(), (i64, Box<Stop>)> {
        let entry = self.entries[entry];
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
        let memory = memory.as_mut_ptr();
        let fuel = fuel.min(i64::MAX as u64) as i64;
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
            exception: 0,
            marks,
            has_mocks,
            countdown: 0,
            thresholds: std::ptr::null(),
            state: std::ptr::null_mut(),
            probes,
            stop: None,
        };
        let [instance, arguments, frame] =
            [instance, entry.arguments, entry.frame].map(|offset| memory.wrapping_add(offset));
        for now in times {
            context.now = now;
            context.fuel = fuel;
            // SAFETY: `self` keeps the code alive. The assertion above has checked the size of the memory, the place
            // of the instance and the variant. The verifier has checked the arguments and the frame against the same
            // size. The marks are as long as the memory. The memory and the probes stay borrowed until this function
            // returns.
            if unsafe { (entry.function)(&raw mut context, instance, arguments, frame) } != 0 {
                return Err((now, context.take_stop().unwrap_or_default()));
            }
        }
        Ok(())
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().ok().and_then(Option::take) {
            // SAFETY: the only pointers into the code are in `entries`. `run_at` borrows `self` while it uses one,
            // and a `Scan` holds an `Arc` of `self`.
            unsafe { module.free_memory() };
        }
    }
}
