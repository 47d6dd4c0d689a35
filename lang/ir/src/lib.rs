//! The one small, typed form that every language lowers to.
//!
//! It knows bytes and machine types, and nothing of IEC types or names. Operands are evaluated
//! from left to right; a store evaluates its value before its place.
#![forbid(unsafe_code)]
#![allow(missing_docs, reason = "shared with the controller crate only, and no part of the public interface")]

pub mod arithmetic;
mod build;
pub mod codes;
pub mod image;
pub mod initial;
pub mod meter;
mod print;
pub mod text;
pub mod text_fuel;
pub mod verify;
pub mod visit;

use std::sync::Arc;

pub use arithmetic::{Binary, Math, Unary};
pub use scanrig_base::{Comparison, Scalar};
use scanrig_base::{Diagnostic, Elementary, Span, StringType};
pub use text::Text;

/// A position in a program's list of functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

/// The code of a POU, which all its instances share; or of a task or a query.
#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// Whether it comes from the bundled library.
    pub is_bundled: bool,
    pub body: Vec<Statement>,
    /// The locals in the frame. Locals that are never live together may overlap.
    pub locals: Vec<Local>,
    pub frame_size: u32,
    /// The frame, and those of the deepest chain of calls from here.
    pub stack_size: u32,
    /// Fuel that callers pay for it, because it is too small to pay for itself.
    pub unpaid_fuel: u32,
    /// The origin of each [`Operation::Point`].
    pub points: Vec<Span>,
    /// What each [`Operation::Show`] records.
    pub wires: Vec<Wire>,
    /// The position of each variable that lives in the frame, and its local.
    pub temporaries: Vec<(usize, usize)>,
    /// The bytes that it uses at its instance.
    pub instance_size: u32,
    /// The bytes that the function may use at [`Base::Arguments`].
    pub arguments_size: u32,
    pub recursion: Option<Recursion>,
    /// Errors that keep it from running. Its body is then a [`Failure::Flawed`].
    pub flaws: Vec<Diagnostic>,
    /// The programs that it names.
    pub programs: Vec<FunctionId>,
    /// The first place at which it reads the clock, or the time of a step.
    pub reads_time: Option<Span>,
    /// The places at which it calls TcUnit's `TEST` or `TEST_ORDERED`. They are known even if it has errors.
    pub test_calls: Vec<Span>,
}

/// The bytes of a frame that hold one temporary variable or intermediate result.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    pub offset: u32,
    pub size: u32,
}

/// For a function that can come to call itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recursion {
    /// One of the functions that can call each other. It stands for all.
    pub group: FunctionId,
    /// How many calls within the group can be open at once.
    pub levels: u32,
}

/// A pin of a diagram's element. The front end keeps the IEC type of its value.
#[derive(Clone, Debug)]
pub struct Wire {
    pub element: Span,
    pub pin: usize,
}

#[derive(Clone, Debug)]
pub struct Statement {
    /// The text or diagram element that it comes from.
    pub origin: Span,
    pub operation: Operation,
}

#[derive(Clone, Debug)]
pub enum Operation {
    Store(Place, Expr),
    /// Stores a string, cut to the length of the type.
    StoreText(Place, StringType, Text),
    Copy {
        to: Place,
        from: Place,
        size: u32,
    },
    /// Writes `bytes`, then zeros up to `size`.
    Fill {
        to: Place,
        bytes: Arc<[u8]>,
        size: u32,
    },
    /// Runs a function. A POU with state gets its `instance`, a FUNCTION its `arguments`, and a method both.
    Call {
        function: FunctionId,
        instance: Option<Place>,
        arguments: Option<Place>,
        /// Whether it is one of several, of which the instance's type picks one.
        is_dispatched: bool,
    },
    /// Runs the first arm whose condition holds.
    If {
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    },
    /// Runs the case whose ranges hold the value. Ranges do not overlap.
    Switch {
        value: Expr,
        cases: Vec<Case>,
        otherwise: Vec<Statement>,
    },
    /// Repeats `body` and `next` until an `Exit`. `Continue` goes to `next`.
    Loop {
        body: Vec<Statement>,
        next: Vec<Statement>,
        count: Option<Box<Count>>,
    },
    Exit,
    Continue,
    Return,
    Label(u32),
    Jump(u32),
    /// Stops the controller. The expression is the offending value.
    Fail(Failure, Expr),
    /// Faults unless the first value lies between the other two. All are `I64`.
    CheckIndex(Arc<str>, Box<[Expr; 3]>),
    /// Uses up fuel. The watchdog stops the controller once more than `overdraft` is missing.
    Burn {
        fuel: u32,
        overdraft: u32,
    },
    /// A scan can pause here. It does nothing else.
    Point(u32),
    /// Records the value on a wire, if a debugger is attached. The value changes nothing.
    Show(u32, Expr),
    /// Sets the flag of coverage at this offset, if the condition holds.
    Mark(u32, Expr),
}

/// What a FOR loop with constant bounds does, as long as only its `next` changes the counter. It runs at least once.
#[derive(Clone, Debug)]
pub struct Count {
    pub counter: Place,
    /// Of at most 32 bits.
    pub scalar: Scalar,
    pub first: i64,
    pub step: i64,
    pub rounds: i64,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub origin: Span,
    pub condition: Expr,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub ranges: Vec<(i128, i128)>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug)]
pub enum Failure {
    MuxSelector {
        inputs: u32,
    },
    ZeroStep,
    /// The value is an address at which no fitting instance lies.
    NoInstance,
    /// The value is an address that `__NEW` did not hand out.
    NotAllocated,
    /// This function has flaws.
    Flawed(FunctionId),
}

/// What the fault of a division says.
#[derive(Clone, Copy, Debug)]
pub struct Division {
    pub origin: Span,
    pub is_of_time: bool,
}

/// Some bytes of the controller's memory.
#[derive(Clone, Debug)]
pub struct Place {
    pub base: Base,
    pub offset: u32,
    pub indexes: Vec<Index>,
}

#[derive(Clone, Debug)]
pub enum Base {
    /// The start of the memory block.
    Global,
    Instance,
    Arguments,
    /// One of the function's locals.
    Local(usize),
    /// An offset into the block. It faults unless that, and the bytes that are used, lie among the variables.
    Pointer(Box<Expr>),
}

/// An array index that is known only at run time. It faults when out of bounds.
#[derive(Clone, Debug)]
pub struct Index {
    /// Of type `I64`.
    pub value: Expr,
    pub low: i64,
    pub count: u32,
    pub stride: u32,
    pub array: Arc<str>,
    pub origin: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub scalar: Scalar,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Bits as [`Scalar::wrap`] leaves them.
    Constant(u64),
    Load(Place),
    /// The place's offset in the memory block. A pointer on the way there is not checked.
    Address(Place),
    /// The time at which the scan started.
    Now,
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// Integer division, which faults on zero.
    Divide(Division, Box<[Expr; 2]>),
    Compare(Comparison, Box<[Expr; 2]>),
    /// On `F64`. Functions of one argument ignore the second.
    Math(Math, Box<[Expr; 2]>),
    /// To this expression's type: see [`arithmetic::convert`].
    Convert(Box<Expr>),
    /// A condition, its value if true, and if false. All three are evaluated.
    Select(Box<[Expr; 3]>),
    /// Runs the statements first.
    After(Vec<Statement>, Box<Expr>),
    /// A BOOL, which sets the flag of coverage at this offset if it is FALSE, and else the next one.
    Noted(u32, Box<Expr>),
    /// In characters.
    Length(Box<Text>),
    /// Where the second string first stands in the first, counted from 1; or 0.
    Find(Box<[Text; 2]>),
    CompareText(Comparison, Box<[Text; 2]>),
    /// See [`text::parse`].
    Parse(Elementary, Box<Text>),
}
