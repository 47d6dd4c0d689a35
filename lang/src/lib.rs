//! The front end of scanrig. It checks IEC 61131-3 sources, reports their problems, and lowers them to a typed IR.
//!
//! It does no I/O and knows no code generator. Start with [`compile`], which gives a [`Program`].
#![forbid(unsafe_code)]

pub mod codes;
mod coverage;
mod declarations;
mod declare;
pub mod index;
mod infer;
mod lint;
mod lower;
mod mutation;
mod options;
mod portability;
mod program;
mod resolve;
mod setup;
mod stdlib;
mod system;
mod types;
pub mod value;

#[doc(hidden)]
pub use scanrig_base::codes;
pub use scanrig_base::{Catalogue, Code, limits};
use scanrig_base::{diagnostic, name, source};
#[doc(hidden)]
pub use scanrig_ir as ir;
use scanrig_ir::initial;
pub use scanrig_syntax::diagram;
use scanrig_syntax::{self as syntax, address, dialect, listing};

use types::record;

#[doc(hidden)]
pub use coverage::Literals;
pub use coverage::{Criterion, Goal, GoalSet};
#[doc(hidden)]
pub use declarations::without_generic_values;
pub use diagnostic::{Diagnostic, Severity, printable, sort_diagnostics};
pub use dialect::{
    DiagramOrder, Dialect, DialectName, Overrides, Rounding, Rules, Selection, SharedAction, TimeUnit,
};
#[doc(hidden)]
pub use infer::{Inferred, MissingKind, MissingName};
pub use ir::{Comparison, FunctionId as PouId};
pub use listing::{Line, Listing};
pub use mutation::{Mutant, Mutation, Mutator, Obstacle, Reach};
#[doc(hidden)]
pub use name::Caseless;
pub use name::{did_you_mean, nearest_or_all};
pub use options::{
    ControllerSetting, Cost, LibrarySetting, LinkSetting, Options, Placed, PlantSetting, ProjectSetting,
    TaskSetting,
};
#[doc(hidden)]
pub use program::infer_stand_ins;
pub use program::{Compilation, Program, compile};
#[doc(hidden)]
pub use setup::{Atlas, Extent, Part};
#[doc(hidden)]
pub use setup::{
    Count, CountedCode, CountedInstance, LostSuite, Names, Remembered, StandIns, is_standard_function,
};
pub use setup::{
    Declaration, DeclaredSuite, Gauge, Ports, Query, Restart, Role, Setup, Task, Variable, Viewpoint,
    cycle_of,
};
pub use source::{FileId, Position, Sources, Span};
#[doc(hidden)]
pub use syntax::Logic;
#[doc(hidden)]
pub use syntax::codes::CATALOGUE as SYNTAX_CATALOGUE;
#[doc(hidden)]
pub use syntax::formats::{ENCRYPTION_MARK, open_xml, root_element};
pub use syntax::formats::{
    TWINCAT_EXTENSIONS, dialect_of, dialect_of_file, implied_rules, is_from_twincat, is_source,
};
pub use syntax::{Shape, names_read_by, shape_of};
pub use types::{Elementary, StringType, TimerKind, Type};
pub use value::Value;
