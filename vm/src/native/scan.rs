//! A scan that can pause: stepped code on a stack of its own.
//!
//! While it is paused, its machine code holds the addresses of the memory and the marks. So each
//! resumption checks that it is given the very same ones.

use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use scanrig_lang::ir::FunctionId;
use scanrig_lang::{Viewpoint, limits};

use super::{Code, Context, Location, PADDING, Stop};
use crate::codegen::Variant;
use crate::probes::Probes;

const UNLIMITED: u64 = 1 << 62;

/// For each point of a program: whether a scan pauses there every time.
#[derive(Clone, Debug)]
pub(crate) struct Thresholds(Arc<[AtomicI64]>);

impl Thresholds {
    pub fn new(points: usize) -> Thresholds {
        Thresholds((0..points).map(|_| AtomicI64::new(0)).collect())
    }

    pub fn arm(&self, point: usize, is_armed: bool) {
        self.0[point].store(if is_armed { i64::MAX } else { 0 }, Ordering::Relaxed);
    }

    pub fn is_armed(&self, point: usize) -> bool {
        self.0[point].load(Ordering::Relaxed) != 0
    }

    pub fn disarm_all(&self) {
        (0..self.0.len()).for_each(|point| self.arm(point, false));
    }
}

/// A POU that is running.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub viewpoint: Viewpoint,
    /// Where its caller stands.
    pub site: Location,
    /// The points that the scan had reached before it.
    pub entered_at: u64,
    /// Where the values of its wires start.
    wires: usize,
}

/// How far a scan has come.
#[derive(Debug)]
pub(crate) struct Progress {
    /// Outermost first. A fault leaves it as it was.
    pub calls: Vec<Call>,
    /// The number of the point where it stands, within its function.
    pub point: usize,
    /// The points reached, plus the countdown.
    granted: u64,
    yielder: *const Yielder<bool, ()>,
}

/// The stack of a scan that has ended, for the next one.
pub(crate) struct Stack(DefaultStack);

// SAFETY: it is plain memory, which nothing else points into.
unsafe impl Send for Stack {}
// SAFETY: nothing can be done with a shared one.
unsafe impl Sync for Stack {}

pub(crate) struct Scan {
    /// It is resumed with whether to give up. There is none once it has ended.
    coroutine: Option<Coroutine<bool, (), ()>>,
    /// Owned. The machine code points to both.
    context: NonNull<Context>,
    progress: NonNull<Progress>,
    _kept_alive: (Arc<Code>, Thresholds),
}

// SAFETY: its stack holds only generated code and `pause`, and neither uses anything that belongs to a thread.
unsafe impl Send for Scan {}
// SAFETY: a shared one is only read.
unsafe impl Sync for Scan {}

/// Why a scan gave control back.
pub(crate) enum Resumed {
    Paused,
    Ended(Stack),
    Faulted(Box<Stop>),
}

impl Scan {
    /// A scan that stands before its first instruction.
    pub fn new(
        code: &Arc<Code>,
        entry: usize,
        thresholds: &Thresholds,
        stack: Option<Stack>,
        (now, fuel): (i64, u64),
    ) -> Result<Scan, String> {
        assert!(
            code.variant == Variant::Stepped && thresholds.0.len() == code.points,
            "code runs only as it was compiled"
        );
        let stack = stack.map_or_else(|| DefaultStack::new(limits::SCAN_STACK), |Stack(stack)| Ok(stack));
        let stack = stack.map_err(|cause| format!("cannot make a stack for a scan: {cause}"))?;
        let (function, entry) = code.entries[entry];
        let progress = Progress { calls: Vec::new(), point: 0, granted: 0, yielder: std::ptr::null() };
        let progress = NonNull::from(Box::leak(Box::new(progress)));
        let context = NonNull::from(Box::leak(Box::new(Context {
            memory: std::ptr::null_mut(),
            memory_size: entry.memory_size,
            now,
            fuel: fuel.min(i64::MAX as u64) as i64,
            depth: super::DEPTH,
            bounds: [0; 2],
            far_part: 0,
            far_label: 0,
            note: Default::default(),
            marks: std::ptr::null(),
            has_mocks: false,
            countdown: 0,
            thresholds: thresholds.0.as_ptr(),
            progress: progress.as_ptr(),
            probes: std::ptr::null_mut(),
            stop: None,
        })));
        let coroutine = Coroutine::with_stack(stack, move |yielder, is_cancelled: bool| {
            if !is_cancelled {
                // SAFETY: only `resume` gets here. It has put a memory of the right size, its marks and the
                // probes into the context. The scan keeps the code and the thresholds alive.
                unsafe {
                    (*progress.as_ptr()).yielder = yielder;
                    let memory = (*context.as_ptr()).memory;
                    function(context.as_ptr(), memory, memory.add(entry.arguments), memory.add(entry.frame));
                }
            }
        });
        Ok(Scan {
            coroutine: Some(coroutine),
            context,
            progress,
            _kept_alive: (code.clone(), thresholds.clone()),
        })
    }

    /// Runs until it has reached `points` more points, or an armed one, or one after a watched change.
    pub fn resume(&mut self, memory: &mut [u8], probes: &mut Probes, points: u64) -> Resumed {
        let (reached, points) = (self.reached(), points.clamp(1, UNLIMITED));
        let Some(coroutine) = &mut self.coroutine else { unreachable!("an ended scan is not resumed") };
        {
            // SAFETY: the machine code is not running, so nothing else uses the two.
            let (context, progress) = unsafe { (self.context.as_mut(), self.progress.as_mut()) };
            let marks = probes.marks(memory.len()).as_ptr();
            assert!(
                memory.len() >= context.memory_size + PADDING
                    && (!coroutine.started()
                        || (context.memory == memory.as_mut_ptr() && context.marks == marks)),
                "a scan stays with its memory"
            );
            (context.memory, context.marks, context.has_mocks) =
                (memory.as_mut_ptr(), marks, probes.has_mocks());
            (context.probes, context.countdown, progress.granted) = (probes, points as i64, reached + points);
        }
        if let CoroutineResult::Yield(()) = coroutine.resume(false) {
            return Resumed::Paused;
        }
        // SAFETY: the machine code has returned.
        match (unsafe { self.context.as_mut() }.take_stop(), self.coroutine.take()) {
            (None, Some(coroutine)) => Resumed::Ended(Stack(coroutine.into_stack())),
            (stop, _) => Resumed::Faulted(stop.unwrap_or_default()),
        }
    }

    pub fn progress(&self) -> &Progress {
        // SAFETY: the machine code runs only while the scan is borrowed mutably.
        unsafe { self.progress.as_ref() }
    }

    /// The points that it has reached, with the one where it stands.
    pub fn reached(&self) -> u64 {
        // SAFETY: as in `progress`.
        self.progress().granted - unsafe { self.context.as_ref() }.countdown as u64
    }
}

impl Drop for Scan {
    fn drop(&mut self) {
        // Unwinding cannot pass through generated code. Cancelled, that returns without touching the memory.
        if let Some(mut coroutine) = self.coroutine.take() {
            coroutine.resume(true);
        }
        // SAFETY: `new` leaked both, and the code that pointed to them has returned.
        drop(unsafe { (Box::from_raw(self.context.as_ptr()), Box::from_raw(self.progress.as_ptr())) });
    }
}

impl Context {
    /// Makes stepped code pause at its next point.
    pub(super) fn pause_soon(&mut self) {
        // SAFETY: if there is a progress, its scan is running and has called this.
        if let Some(progress) = unsafe { self.progress.as_mut() } {
            progress.granted -= self.countdown as u64 - 1;
            self.countdown = 1;
        }
    }
}

/// Returns whether the scan is cancelled. The context is used elsewhere meanwhile, so this holds no reference.
///
/// # Safety
///
/// Only stepped code calls this and the functions below, with its own context.
pub(crate) unsafe extern "C" fn pause(context: *mut Context, point: usize) -> u64 {
    // SAFETY: stepped code has a progress, and the yielder lives as long as the coroutine.
    unsafe {
        let progress = (*context).progress;
        (*progress).point = point;
        (*(*progress).yielder).suspend(()).into()
    }
}

/// `callee` is the number of its wires in its upper half, and its id in its lower.
pub(crate) unsafe extern "C" fn push_call(
    context: &mut Context,
    place: u64,
    callee: u64,
    instance: *const u8,
    arguments: *const u8,
    frame: *const u8,
) {
    // SAFETY: stepped code has a progress and probes.
    let (progress, probes) = unsafe { (&mut *context.progress, &mut *context.probes) };
    // Where a call has no instance or no arguments, it gets the start of memory.
    let (instance, arguments) = (context.offset_of(instance) as u32, context.offset_of(arguments) as u32);
    let (pou, wires) = (FunctionId(callee as u32 as usize), (callee >> 32) as usize);
    progress.calls.push(Call {
        viewpoint: Viewpoint {
            pou,
            own: Some(if arguments == 0 { instance } else { arguments }),
            holder: (instance != 0 && arguments != 0).then_some(instance),
            frame: Some(context.offset_of(frame) as u32),
        },
        site: context.location(place, context.memory),
        entered_at: progress.granted - context.countdown as u64,
        wires: if wires == 0 { 0 } else { probes.wires.enter(pou, instance, wires) },
    });
}

pub(crate) unsafe extern "C" fn pop_call(context: &mut Context) {
    // SAFETY: stepped code has a progress.
    unsafe { &mut *context.progress }.calls.pop();
}

pub(crate) unsafe extern "C" fn show(context: &mut Context, wire: usize, bits: u64) {
    // SAFETY: stepped code has a progress and probes.
    let (progress, probes) = unsafe { (&*context.progress, &mut *context.probes) };
    if let Some(call) = progress.calls.last() {
        probes.wires.record(call.wires, wire, bits);
    }
}
