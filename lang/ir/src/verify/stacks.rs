//! Proves that the frames of all calls fit the stack that an entry has.
//!
//! A callee's frame starts at the end of its caller's frame. Machine code checks nothing there, except that it counts
//! the calls within a recursive group. The functions here run after the bodies are checked, so every callee exists.

use scanrig_base::limits;

use super::place::fits;
use super::{Area, Outcome, Problem, VerifyError, first_origin, require};
use crate::image::{Entry, Module};
use crate::{Function, Recursion, visit};

/// A recursive group, or a single function that is in none. These must form a graph without cycles.
#[derive(Clone, Default)]
struct Group {
    /// The largest frame of a member.
    frame_size: u32,
    /// The largest stack of a function outside the group that a member calls.
    callee_stack: u32,
    /// The group of the caller, for each call from another group.
    callers: Vec<usize>,
    /// The number of calls into other groups that are not yet known to end.
    open_calls: usize,
}

fn error_in(function: &Function) -> impl FnOnce(Problem) -> VerifyError {
    |problem| VerifyError::new(function, first_origin(function), problem)
}

/// The position of the function that stands for the group of the function at `position`.
fn group_of(functions: &[Function], position: usize) -> Result<usize, Problem> {
    let Some(recursion @ Recursion { group, levels }) = functions[position].recursion else {
        return Ok(position);
    };
    // Machine code counts a call only if caller and callee have the very same `Recursion`.
    let is_counted = functions.get(group.0).is_some_and(|leader| leader.recursion == Some(recursion))
        && (1..=limits::CALL_DEPTH).contains(&(levels as usize));
    if is_counted { Ok(group.0) } else { Err(Problem::UnboundedRecursion) }
}

/// Checks that the stack of `function` has at least `needed` bytes.
fn check_stack_size(function: &Function, needed: u64) -> Outcome {
    // `u32::MAX` stands for any larger size. No entry has room for such a stack, so the function never runs.
    let size = function.stack_size;
    require(needed <= size.into() || size == u32::MAX, || Problem::StackTooSmall { needed, size })
}

/// Checks the stack size of each function, and that all recursion is counted.
pub(super) fn check_module(module: &Module) -> Result<(), VerifyError> {
    let functions = module.functions();
    let group_numbers = (0..functions.len())
        .map(|position| group_of(functions, position).map_err(error_in(&functions[position])))
        .collect::<Result<Vec<usize>, _>>()?;
    let mut groups = vec![Group::default(); functions.len()];
    for (function, &number) in functions.iter().zip(&group_numbers) {
        groups[number].frame_size = groups[number].frame_size.max(function.frame_size);
        for (callee, _) in visit::calls(&function.body) {
            let callee_group = group_numbers[callee.0];
            if callee_group != number || function.recursion.is_none() {
                groups[number].callee_stack = groups[number].callee_stack.max(functions[callee.0].stack_size);
                groups[number].open_calls += 1;
                groups[callee_group].callers.push(number);
            }
        }
    }
    close_finite_calls(&mut groups);
    for (function, &number) in functions.iter().zip(&group_numbers) {
        let Group { frame_size, callee_stack, open_calls, .. } = groups[number];
        require(open_calls == 0, || Problem::UnboundedRecursion).map_err(error_in(function))?;
        // The call that enters the group is not counted, so there is one frame more than there are levels.
        let frames = 1 + function.recursion.map_or(0, |recursion| u64::from(recursion.levels));
        check_stack_size(function, frames * u64::from(frame_size) + u64::from(callee_stack))
            .map_err(error_in(function))?;
    }
    Ok(())
}

/// Takes from `open_calls` each call that cannot lead to a cycle. This is Kahn's algorithm: it starts at the groups
/// that call nothing, and works up to their callers. Afterwards, a group still has open calls only if it can reach a
/// cycle.
fn close_finite_calls(groups: &mut [Group]) {
    let mut closed: Vec<usize> = (0..groups.len()).filter(|&number| groups[number].open_calls == 0).collect();
    while let Some(number) = closed.pop() {
        for caller in std::mem::take(&mut groups[number].callers) {
            groups[caller].open_calls -= 1;
            if groups[caller].open_calls == 0 {
                closed.push(caller);
            }
        }
    }
}

/// Checks that the memory of an entry holds the globals, the entry's arguments and the frames of all its calls.
pub(super) fn check_entry(module: &Module, entry: &Entry) -> Result<(), VerifyError> {
    check_layout(module, entry).map_err(error_in(&entry.function))
}

fn check_layout(module: &Module, entry: &Entry) -> Outcome {
    let Entry { function, arguments, frame, memory_size } = entry;
    // A query's arguments follow a memory that may be of the largest size, so the limit is not `limits::MEMORY`.
    fits(Area::Memory, (*memory_size).into(), i32::MAX as u32)?;
    for size in [module.globals().size, module.first_variable(), function.instance_size] {
        fits(Area::Memory, size.into(), *memory_size)?;
    }
    let calls = visit::calls(&function.body);
    let callee_stack = calls.iter().map(|(callee, _)| module.functions()[callee.0].stack_size).max();
    check_stack_size(function, u64::from(function.frame_size) + u64::from(callee_stack.unwrap_or(0)))?;
    for (offset, size) in [(*arguments, function.arguments_size), (*frame, function.stack_size)] {
        fits(Area::Memory, u64::from(offset) + u64::from(size), *memory_size)?;
        require(size == 0 || offset >= module.first_variable(), || Problem::ReservedMemory { offset })?;
    }
    Ok(())
}
