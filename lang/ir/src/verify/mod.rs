//! Checks the IR before it becomes machine code.
//!
//! Machine code checks array indexes and pointers when it runs, but it trusts every other offset and size. The verifier
//! proves those, so a mistake in the type checker or in lowering is an error message and not a write outside the
//! controller's memory. The code generator takes only a [`Verified`], and only this module can make one.
//!
//! Memory (`place.rs`):
//!
//! - Every access without a pointer lies within its base: the globals, the instance, the arguments or one local. That
//!   holds for the offset, plus the largest value of each index times its stride, plus the size.
//! - An access through a pointer has an offset that is small enough for the check at run time.
//! - No statement writes the clock or the coverage flags as a global.
//! - Every local lies within the frame.
//!
//! Types (`expression.rs` and `text.rs`):
//!
//! - Every operator is defined for its scalar type, and has operands of the types that it needs. The same holds for
//!   conditions, indexes, pointers and selectors. A store takes its type from its value, so its size is checked.
//! - A constant has no bits outside its type.
//! - A string expression has the character width of its operands, and its capacity holds whatever it can give.
//! - Every string buffer has room for the capacity and the closing zero.
//!
//! Statements (`statement.rs`):
//!
//! - A label is defined once, and a jump leads to a label in its own block or in a block around it.
//! - `Exit` stands in a loop, and `Continue` in a loop's body.
//! - The ranges of a `Switch` fit its type and do not overlap.
//! - A counted loop stays within the type of its counter. The optimiser drops index checks on that ground.
//! - A `Fill` has no more bytes than its size.
//! - A callee exists, and gets an instance and arguments of the sizes that it declares.
//! - Every point, wire and coverage flag exists.
//!
//! Stacks (`stacks.rs`):
//!
//! - A function's stack size covers its frame and the stack of each callee.
//! - Calls form no cycle except within a recursive group, whose depth is counted at run time. The stack size of each
//!   member covers all levels of the group.
//! - An entry's arguments and stack lie among the variables of its memory, and that memory holds all globals.
//!
//! It does not check that the IR means what the source text means, that loops burn fuel, or how deep the calls nest on
//! the processor's own stack.

mod error;
mod expression;
mod place;
mod stacks;
mod statement;
mod text;

use std::collections::HashSet;
use std::sync::Arc;

use scanrig_base::{Span, limits};

pub use self::error::{Area, Problem, VerifyError};
use crate::Function;
use crate::image::{Entry, Image, Module};

/// Entries that have passed the verifier, together with the module that they call.
#[derive(Clone, Debug)]
pub struct Verified {
    module: Arc<Module>,
    entries: Vec<Entry>,
}

impl Verified {
    /// Verifies `entries`; and the functions of `module`, unless they have passed before.
    pub fn new(module: &Arc<Module>, entries: Vec<Entry>) -> Result<Verified, VerifyError> {
        limits::with_deep_stack(|| {
            if module.has_passed.get().is_none() {
                for function in module.functions() {
                    Checker::check(module, function, module.globals().size)?;
                }
                stacks::check_module(module)?;
                module.has_passed.get_or_init(|| ());
            }
            for entry in &entries {
                Checker::check(module, &entry.function, entry.memory_size)?;
                stacks::check_entry(module, entry)?;
            }
            Ok(Verified { module: module.clone(), entries })
        })
    }

    /// The entries of all `parts` in their order, so that they can be compiled together.
    /// The result is `None` if there are no parts, or if they have different modules.
    pub fn joined<'a>(parts: impl IntoIterator<Item = &'a Verified>) -> Option<Verified> {
        let mut parts = parts.into_iter();
        let mut whole = parts.next()?.clone();
        for part in parts {
            if !Arc::ptr_eq(&whole.module, &part.module) {
                return None;
            }
            whole.entries.extend_from_slice(&part.entries);
        }
        Some(whole)
    }

    /// The module whose functions the entries call.
    pub fn module(&self) -> &Arc<Module> {
        &self.module
    }

    /// The entries, in the order in which they were given.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }
}

/// The code of an [`Image`] that has passed the verifier.
#[derive(Clone, Debug)]
pub struct VerifiedImage {
    /// One entry for each task.
    pub tasks: Verified,
    /// The start code.
    pub starts: Verified,
}

impl VerifiedImage {
    /// Verifies all code of `image`.
    pub fn new(image: &Image) -> Result<VerifiedImage, VerifyError> {
        let tasks = image.tasks.iter().map(|task| task.entry.clone()).collect();
        Ok(VerifiedImage {
            tasks: Verified::new(&image.module, tasks)?,
            starts: Verified::new(&image.module, image.starts.clone())?,
        })
    }
}

type Outcome = Result<(), Problem>;

/// Fails with `problem` unless the rule `holds`.
fn require(holds: bool, problem: impl FnOnce() -> Problem) -> Outcome {
    if holds { Ok(()) } else { Err(problem()) }
}

/// The state of the walk over one function.
struct Checker<'a> {
    module: &'a Module,
    function: &'a Function,
    /// The bytes that the function may address as globals.
    global_size: u32,
    /// The innermost statement or condition that is being checked. After a problem, it is the place of that problem.
    origin: Span,
    /// Where the statement stands within the innermost loop around it.
    position: statement::LoopPosition,
    /// All labels that have been seen in the function.
    labels: HashSet<u32>,
    /// The labels of the blocks around the statement.
    labels_in_scope: HashSet<u32>,
}

impl Checker<'_> {
    /// Checks the locals and the body of `function`, which may address `global_size` bytes as globals.
    fn check(module: &Module, function: &Function, global_size: u32) -> Result<(), VerifyError> {
        let mut checker = Checker {
            module,
            function,
            global_size,
            origin: first_origin(function),
            position: statement::LoopPosition::Outside,
            labels: HashSet::new(),
            labels_in_scope: HashSet::new(),
        };
        let outcome = checker.locals().and_then(|()| checker.block(&function.body));
        outcome.map_err(|problem| VerifyError::new(function, checker.origin, problem))
    }
}

/// The place that is reported for a problem of a whole function.
fn first_origin(function: &Function) -> Span {
    function.body.first().map_or(Span::NOWHERE, |statement| statement.origin)
}
