//! What the verifier reports.

use std::fmt;
use std::ops::Range;

use scanrig_base::{Diagnostic, Span, StringType};

use crate::{Function, FunctionId, Scalar, codes};

/// A rule of the IR that a function breaks. It is always a defect of the compiler, and never of the user's program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError {
    /// The name of the function.
    pub function: String,
    /// The source of the statement that breaks the rule.
    pub origin: Span,
    /// The rule that is broken.
    pub problem: Problem,
}

/// A part of memory whose size is known before the program runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    /// The bytes that the function may address as globals.
    Globals,
    /// The function's instance.
    Instance,
    /// The function's arguments.
    Arguments,
    /// The local with this number.
    Local(usize),
    /// The frame, which holds all locals.
    Frame,
    /// The largest distance from a pointer that machine code can check.
    PointerTarget,
    /// The whole memory of an entry.
    Memory,
}

/// The ways in which IR can be wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the description of each variant names its fields")]
pub enum Problem {
    /// An access can reach up to the offset `end` in an `area` that has only `size` bytes.
    OutOfBounds { area: Area, end: u64, size: u64 },
    /// The code can write at this `offset`, which lies in the clock or among the coverage flags.
    ReservedMemory { offset: u32 },
    /// The function has no local with this number.
    UnknownLocal(usize),
    /// An array dimension has no elements, or its last index does not fit 64 bits.
    IndexBounds { low: i64, count: u32 },
    /// An expression has the type `found` where the type `wanted` is needed.
    WrongType { wanted: Scalar, found: Scalar },
    /// An operation is not defined for this type.
    UnsupportedType(Scalar),
    /// A constant has `bits` that no value of the type `scalar` has.
    MalformedConstant { scalar: Scalar, bits: u64 },
    /// A string has the wrong character width for its use.
    StringWidth,
    /// A string expression can give `bytes` that do not fit its type `ty`.
    StringCapacity { ty: StringType, bytes: u64 },
    /// A join of strings or a MUX has no inputs.
    NoOperands,
    /// This label is defined twice.
    DuplicateLabel(u32),
    /// A jump leads to this label, which is not defined in a block around the jump.
    UnknownLabel(u32),
    /// `Exit` stands outside any loop, or `Continue` outside the body of its loop.
    OutsideLoop,
    /// The case from `low` to `high` is empty, does not fit the selector's type, or overlaps another case.
    CaseRange { low: i128, high: i128 },
    /// A counted loop has no rounds, does not move its counter, or takes the counter out of its type.
    LoopCount,
    /// A `Fill` has more `bytes` than its `size`.
    FillTooLong { bytes: usize, size: u32 },
    /// The module has no such function.
    UnknownFunction(FunctionId),
    /// A call gives no instance, or no arguments, to a callee that uses them.
    MissingOperand(Area),
    /// The function has no point with this number.
    UnknownPoint(u32),
    /// The function has no wire with this number.
    UnknownWire(u32),
    /// The code sets the bytes at these offsets, which are not all coverage flags.
    UnknownFlags(Range<u64>),
    /// The function's stack has `size` bytes, but it and its callees can use `needed` bytes.
    StackTooSmall { needed: u64, size: u32 },
    /// The function can come to call itself, or calls one that can, and nothing limits the depth of those calls.
    UnboundedRecursion,
}

impl VerifyError {
    pub(super) fn new(function: &Function, origin: Span, problem: Problem) -> VerifyError {
        VerifyError { function: function.name.clone(), origin, problem }
    }

    /// The error as a message for the user, at the source of the statement.
    pub fn to_diagnostic(&self) -> Diagnostic {
        codes::INVALID_GENERATED_CODE.error(self.origin, self.to_string()).about(&self.function).with_hint(
            "this is a defect of scanrig, so please report it; writing this statement in another way may avoid it",
        )
    }
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "internal error: scanrig made invalid code for `{}`: {}", self.function, self.problem)
    }
}

impl std::error::Error for VerifyError {}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Area::Globals => f.write_str("the globals"),
            Area::Instance => f.write_str("the instance"),
            Area::Arguments => f.write_str("the arguments"),
            Area::Local(local) => write!(f, "local {local}"),
            Area::Frame => f.write_str("the frame"),
            Area::PointerTarget => f.write_str("a pointer's target"),
            Area::Memory => f.write_str("the memory"),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::OutOfBounds { area, end, size } => {
                write!(f, "an access needs {end} bytes of {area}, but there are only {size}")
            }
            Problem::ReservedMemory { offset } => {
                write!(f, "offset {offset} is written, but it lies before the variables")
            }
            Problem::UnknownLocal(local) => write!(f, "there is no local {local}"),
            Problem::IndexBounds { low, count } => {
                write!(f, "an array cannot have {count} elements from index {low}")
            }
            Problem::WrongType { wanted, found } => write!(f, "a value is {found:?}, but must be {wanted:?}"),
            Problem::UnsupportedType(scalar) => write!(f, "an operation is not defined for {scalar:?}"),
            Problem::MalformedConstant { scalar, bits } => {
                write!(f, "{bits:#x} is not a constant of type {scalar:?}")
            }
            Problem::StringWidth => f.write_str("a string has the wrong character width"),
            Problem::StringCapacity { ty, bytes } => {
                write!(f, "{bytes} bytes do not fit a string of {} characters", ty.capacity)
            }
            Problem::NoOperands => f.write_str("an operation has no operands"),
            Problem::DuplicateLabel(label) => write!(f, "label {label} is defined twice"),
            Problem::UnknownLabel(label) => write!(f, "a jump cannot reach label {label}"),
            Problem::OutsideLoop => f.write_str("an exit or a continue stands outside its loop"),
            Problem::CaseRange { low, high } => {
                write!(f, "the case {low}..{high} does not fit its selector or the other cases")
            }
            Problem::LoopCount => f.write_str("the count of a loop does not fit its counter"),
            Problem::FillTooLong { bytes, size } => write!(f, "{bytes} bytes are filled into {size}"),
            Problem::UnknownFunction(id) => write!(f, "there is no function {}", id.0),
            Problem::MissingOperand(area) => write!(f, "a call lacks {area}"),
            Problem::UnknownPoint(point) => write!(f, "there is no point {point}"),
            Problem::UnknownWire(wire) => write!(f, "there is no wire {wire}"),
            Problem::UnknownFlags(offsets) => write!(f, "the offsets {offsets:?} are not coverage flags"),
            Problem::StackTooSmall { needed, size } => {
                write!(f, "its calls need {needed} bytes of stack, but it has only {size}")
            }
            Problem::UnboundedRecursion => f.write_str("its calls can nest without a limit"),
        }
    }
}
