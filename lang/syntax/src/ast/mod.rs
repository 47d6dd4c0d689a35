//! The syntax tree. Chains of operators, members and ELSIFs are lists, so only nesting makes it deep.
#![allow(missing_docs, reason = "most fields and variants are named after the syntax that they hold")]

mod attributes;
mod chart;
pub mod diagram;
mod embedded;
mod instruction;
mod pou;

use std::fmt;
use std::sync::Arc;

pub use self::attributes::Attributes;
pub use self::chart::{Action, Association, Chart, Condition, ConditionKind, Qualifier, Step, Transition};
use self::diagram::Diagram;
pub use self::embedded::{EmbeddedCode, MappedText};
pub use self::instruction::{Instruction, InstructionKind, Mnemonic};
pub use self::pou::{Body, Member, Modifiers, Pou, PouKind, Visibility};
use crate::address::Address;
use scanrig_base::Comparison;
use scanrig_base::Elementary;
use scanrig_base::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn is(&self, other: &str) -> bool {
        self.text.eq_ignore_ascii_case(other)
    }

    /// Without its namespace.
    pub fn last(&self) -> &str {
        self.text.rsplit('.').next().unwrap_or_default()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[derive(Clone, Debug, Default)]
pub struct File {
    pub types: Vec<TypeDeclaration>,
    pub pous: Vec<Pou>,
    pub globals: Vec<Variable>,
    pub configurations: Vec<Configuration>,
    /// Every direct address that the text mentions. Each needs memory, declared or not.
    pub addresses: Vec<Address>,
    pub diagrams: Vec<Arc<Diagram>>,
    pub embedded: Vec<Arc<EmbeddedCode>>,
    /// Stretches of text, each with a namespace whose names need no qualifier there.
    pub scopes: Vec<(Span, String)>,
    /// The full name of each NAMESPACE.
    pub namespaces: Vec<String>,
    /// The names after each USING that stands outside a POU.
    pub usings: Vec<Name>,
    /// The namespaces of libraries. Their names share one scope with the project's.
    pub libraries: Vec<String>,
    /// The texts of the bundled library.
    pub bundled: Vec<scanrig_base::FileId>,
}

impl File {
    pub fn append(&mut self, other: File) {
        self.types.extend(other.types);
        self.pous.extend(other.pous);
        self.globals.extend(other.globals);
        self.configurations.extend(other.configurations);
        self.addresses.extend(other.addresses);
        self.diagrams.extend(other.diagrams);
        self.embedded.extend(other.embedded);
        self.scopes.extend(other.scopes);
        self.namespaces.extend(other.namespaces);
        self.usings.extend(other.usings);
        self.libraries.extend(other.libraries);
        self.bundled.extend(other.bundled);
    }
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub ty: TypeExpr,
    pub initializer: Option<Initializer>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub span: Span,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Named(Name),
    String {
        wide: bool,
        length: Option<Box<Expr>>,
    },
    Subrange(Name, Box<[Expr; 2]>),
    Enumeration {
        values: Vec<(Name, Option<Expr>)>,
        base: Option<Name>,
    },
    Array {
        bounds: Vec<[Expr; 2]>,
        element: Box<TypeExpr>,
    },
    /// `ARRAY[*, *] OF`, with its number of dimensions.
    OpenArray(usize, Box<TypeExpr>),
    Pointer(PointerKind, Box<TypeExpr>),
    Struct {
        members: Vec<Variable>,
        base: Option<Name>,
        is_union: bool,
    },
    /// Its syntax error is reported.
    Invalid,
}

#[derive(Clone, Debug)]
pub enum Initializer {
    Value(Expr),
    /// From XML, where a string may lack its quotes: the text, and what it is as an expression.
    Loose(String, Expr),
    /// Each element with its repeat count. `3()` has a count and no value.
    Array(Span, Vec<(Option<Expr>, Option<Initializer>)>),
    Struct(Span, Vec<(Name, Initializer)>),
}

impl Initializer {
    pub fn span(&self) -> Span {
        match self {
            Initializer::Value(value) | Initializer::Loose(_, value) => value.span,
            Initializer::Array(span, _) | Initializer::Struct(span, _) => *span,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Local,
    Input,
    Output,
    InOut,
    Temporary,
    External,
    Global,
    /// VAR_STAT: one for all instances and calls.
    Static,
    /// VAR_INST: a method's, kept in the instance.
    Instance,
    /// A step of a chart.
    Step,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Rising,
    Falling,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub section: Section,
    pub is_constant: bool,
    /// Whether it is RETAIN or NON_RETAIN. If it is neither, it is like the instance that holds it.
    pub is_retained: Option<bool>,
    /// The words after the keyword of its section, such as RETAIN. A variable from PLCopen XML has none.
    pub qualifiers: Vec<Name>,
    pub location: Option<(Address, Span)>,
    pub ty: TypeExpr,
    pub edge: Option<Edge>,
    pub initializer: Option<Initializer>,
    /// For FB_init: one list for all elements of an array, or one for each.
    pub arguments: Vec<Vec<Argument>>,
    pub attributes: Attributes,
    pub visibility: Visibility,
    /// The global variable list that it is in.
    pub list: Option<String>,
}

impl Variable {
    pub fn new(name: Name, section: Section, ty: TypeExpr) -> Variable {
        Variable {
            name,
            section,
            is_constant: false,
            is_retained: None,
            qualifiers: Vec::new(),
            location: None,
            ty,
            edge: None,
            initializer: None,
            arguments: Vec::new(),
            attributes: Attributes::default(),
            visibility: Visibility::Public,
            list: None,
        }
    }
}

/// Its resources are merged: they share one memory and one clock.
#[derive(Clone, Debug)]
pub struct Configuration {
    pub name: Name,
    pub resources: Vec<Name>,
    /// The places of the names of its globals.
    pub globals: Vec<Span>,
    pub tasks: Vec<Task>,
    pub programs: Vec<ProgramInstance>,
    pub settings: Vec<InstanceSetting>,
    pub access_paths: Vec<AccessPath>,
    /// Whether it has every PROGRAM, because the sources name none to run.
    pub is_default: bool,
}

impl Configuration {
    pub fn new(name: Name) -> Configuration {
        Configuration {
            name,
            resources: Vec::new(),
            globals: Vec::new(),
            tasks: Vec::new(),
            programs: Vec::new(),
            settings: Vec::new(),
            access_paths: Vec::new(),
            is_default: false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Task {
    pub name: Name,
    /// The position of its resource; task names are local to that.
    pub resource: usize,
    pub properties: Vec<(Name, Expr)>,
    /// With the place of its setting.
    pub cost: Option<(Cost, Span)>,
}

#[derive(Clone, Debug)]
pub struct ProgramInstance {
    pub name: Name,
    pub resource: usize,
    pub task: Option<Name>,
    pub program: Name,
    pub connections: Vec<Argument>,
    /// Function block instances that run in a task of their own, each with that task.
    pub block_tasks: Vec<(Name, Name)>,
    pub is_retained: bool,
}

impl ProgramInstance {
    /// A task's call of a program, which has no instance but itself.
    pub fn of(program: Name, task: &Name) -> ProgramInstance {
        ProgramInstance {
            name: program.clone(),
            resource: 0,
            task: Some(task.clone()),
            program,
            connections: Vec::new(),
            block_tasks: Vec::new(),
            is_retained: false,
        }
    }
}

/// A line of VAR_CONFIG.
#[derive(Clone, Debug)]
pub struct InstanceSetting {
    pub path: Access,
    pub location: Option<(Address, Span)>,
    pub ty: TypeExpr,
    pub initializer: Option<Initializer>,
}

/// A line of VAR_ACCESS.
#[derive(Clone, Debug)]
pub struct AccessPath {
    pub name: Name,
    pub path: Access,
    pub ty: TypeExpr,
    pub is_writable: bool,
}

#[derive(Clone, Debug)]
pub struct Statement {
    /// Of a compound statement, only its first line.
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Assign(Assignment),
    Call(Call),
    /// A name alone.
    Mention(Access),
    If {
        arms: Vec<(Expr, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Case {
        selector: Expr,
        arms: Vec<CaseArm>,
        otherwise: Vec<Statement>,
    },
    For {
        header: Option<Box<ForHeader>>,
        body: Vec<Statement>,
    },
    While {
        condition: Expr,
        body: Vec<Statement>,
    },
    Repeat {
        body: Vec<Statement>,
        until: Expr,
    },
    Exit,
    Continue,
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assigner {
    Plain,
    Set,
    Reset,
    /// `REF=`.
    Bind,
    /// `?=`, which gives NULL unless the instance has the type.
    Attempt,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Access,
    pub how: Assigner,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct CaseArm {
    /// A value, or the two ends of a range.
    pub labels: Vec<(Expr, Option<Expr>)>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct ForHeader {
    pub counter: Access,
    pub start: Expr,
    pub end: Expr,
    pub step: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

impl Expr {
    pub fn into_access(self) -> Option<Access> {
        if let ExprKind::Access(access) = self.kind { Some(access) } else { None }
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Access(Access),
    Call(Box<Call>),
    Assignment(Box<Assignment>),
    Unary(UnaryOperator, Box<Expr>),
    /// Applied from left to right.
    Chain(Box<Expr>, Vec<(Operator, Span, Expr)>),
    /// The current result after some IL.
    Instructions(Vec<Instruction>),
    /// A placeholder for a value that has no text, such as that on a wire. No reader makes one. A later pass that
    /// builds expressions keeps its own list of values, and the number is a position in that list.
    Lowered(usize),
    /// An input of a standard function with nothing wired to it.
    Omitted,
    /// Its syntax error is reported.
    Invalid,
}

#[derive(Clone, Debug)]
pub enum Literal {
    Bool(bool),
    Integer(i128),
    Real(f64),
    String {
        bytes: Vec<u8>,
        wide: bool,
    },
    Temporal(Elementary, i64),
    /// Of LTIME or a long date.
    LongTemporal(Elementary, i64),
    /// `INT#5`, `Phase#Idle`.
    Typed(Name, Box<Expr>),
    /// With the message that says why.
    Malformed(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Not,
    Minus,
    Plus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    And,
    Or,
    Xor,
    AndThen,
    OrElse,
    Compare(Comparison),
}

impl Operator {
    pub fn is_logical(self) -> bool {
        matches!(self, Operator::And | Operator::Or | Operator::Xor | Operator::AndThen | Operator::OrElse)
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Modulo => "MOD",
            Operator::Power => "**",
            Operator::And => "AND",
            Operator::Or => "OR",
            Operator::Xor => "XOR",
            Operator::AndThen => "AND_THEN",
            Operator::OrElse => "OR_ELSE",
            Operator::Compare(comparison) => comparison.symbol(),
        })
    }
}

/// A variable or an address (whose name starts with `%`), and the way into it.
#[derive(Clone, Debug)]
pub struct Access {
    pub span: Span,
    pub root: Name,
    pub selectors: Vec<Selector>,
}

impl Access {
    pub fn has_index(&self) -> bool {
        self.selectors.iter().any(|selector| matches!(selector, Selector::Index(..) | Selector::Call(..)))
    }

    /// Its root and its first `count` selectors as one name, if they are all members.
    pub fn dotted(&self, count: usize) -> Option<Name> {
        self.selectors.get(..count)?.iter().try_fold(self.root.clone(), |name, selector| match selector {
            Selector::Member(next) => {
                Some(Name { text: format!("{name}.{next}"), span: name.span.to(next.span) })
            }
            _ => None,
        })
    }

    /// The call that it ends with; or else itself.
    pub fn into_call(mut self) -> Result<Call, Access> {
        let Some(Selector::Call(_, arguments)) =
            self.selectors.pop_if(|last| matches!(last, Selector::Call(..)))
        else {
            return Err(self);
        };
        let span = self.span;
        self.span = self.root.span.to(self.selectors.last().map_or(self.root.span, Selector::span));
        Ok(Call { span, callee: self, arguments })
    }
}

impl From<Name> for Access {
    fn from(root: Name) -> Access {
        Access { span: root.span, root, selectors: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub enum Selector {
    Member(Name),
    /// Its name is a number.
    Bit(Name),
    Index(Span, Vec<Expr>),
    /// `^`.
    Follow(Span),
    /// A call whose result the next selector goes into.
    Call(Span, Vec<Argument>),
}

impl Selector {
    pub fn span(&self) -> Span {
        match self {
            Selector::Member(name) | Selector::Bit(name) => name.span,
            Selector::Index(span, _) | Selector::Follow(span) | Selector::Call(span, _) => *span,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Call {
    pub span: Span,
    pub callee: Access,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug)]
pub enum Argument {
    Input(Option<Name>, Expr),
    Output { name: Name, is_negated: bool, target: Access },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointerKind {
    /// POINTER TO, which mixes with other pointers and with integers.
    Pointer,
    /// REFERENCE TO, which stands for its target wherever it is named.
    Reference,
    /// REF_TO.
    Checked,
    /// The address of an instance that implements the interface.
    Interface,
}

/// How long each scan of a task takes, in nanoseconds: a time within a range, drawn from a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the type's description names them")]
pub struct Cost {
    pub least: i64,
    pub most: i64,
    pub seed: u64,
}
