//! A network of LD or FBD in the form in which CODESYS keeps it: a list of expression trees.

use crate::ast::diagram::Modifier;
use crate::ast::{Edge, Expr, Statement};
use crate::formats::sheet::Mark;

pub(in crate::formats) struct Network {
    /// The number that the editor shows.
    pub number: u64,
    /// How messages name the network, as in "POU `Main`, network 3".
    pub place: String,
    /// The comment that the drawing shows above the network.
    pub heading: String,
    pub mark: Mark,
    pub label: Option<(String, Mark)>,
    /// The trees, in the order in which they run.
    pub items: Vec<Tree>,
}

pub(in crate::formats) enum Tree {
    /// The start of a rung or of a branch. At a pin that takes no power, it means that nothing is wired.
    Start,
    /// A pin without an operand.
    Unwired,
    Operand(Operand),
    /// Contacts in series, of which any may be a tree again.
    Series(Mark, Vec<Tree>),
    Parallel(Box<Parallel>),
    Call(Box<Call>),
    /// A value, and what it is written to.
    Assign(Box<Tree>, Vec<Target>),
    /// A wire that several trees of one network share. One of them has its `definition`.
    Shared {
        mark: Mark,
        number: i64,
        definition: Option<Box<Tree>>,
    },
}

/// What is done to a value on its way. It is negated first.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Flags {
    pub is_negated: bool,
    pub edge: Option<Edge>,
    /// The places for the two boxes that are drawn for a value that has both flags.
    pub marks: [Mark; 2],
}

impl Flags {
    /// The modifier that does the same, unless both flags are set.
    pub fn modifier(self) -> Option<Modifier> {
        match (self.is_negated, self.edge) {
            (false, None) => Some(Modifier::Plain),
            (true, None) => Some(Modifier::Negated),
            (false, Some(Edge::Rising)) => Some(Modifier::Rising),
            (false, Some(Edge::Falling)) => Some(Modifier::Falling),
            (true, Some(_)) => None,
        }
    }
}

/// A variable or an expression, as it is written and parsed.
pub(in crate::formats) struct Written {
    pub mark: Mark,
    pub text: String,
    pub value: Expr,
}

pub(in crate::formats) struct Operand {
    pub written: Written,
    pub flags: Flags,
    /// Whether it is drawn as a contact where it stands on a rung.
    pub is_contact: bool,
}

/// Branches that split from the rung and join it again.
pub(in crate::formats) struct Parallel {
    /// The places of the split, of the join of the branches without a box, and of the join of all.
    pub marks: [Mark; 3],
    /// What comes before the split.
    pub input: Tree,
    pub branches: Vec<Tree>,
    /// Whether the branches with a box are skipped while one without a box has power.
    pub is_short_circuit: bool,
}

/// A box.
pub(in crate::formats) struct Call {
    pub mark: Mark,
    /// The operator, the function, the method or the type of the block.
    pub name: String,
    /// The instance of a block.
    pub instance: Option<Written>,
    /// What is called, if `name` is more than names and dots, as in `Valves[1].Open`.
    pub callee: Option<Expr>,
    /// The ST of an EXECUTE box.
    pub code: Option<Vec<Statement>>,
    /// Whether the first input is an EN that the editor added.
    pub is_guarded: bool,
    /// Whether the first input is a BOOL, so that a rung can lead into it.
    pub takes_power: bool,
    pub inputs: Vec<Input>,
    /// The name of each output, and the variable that it is written to.
    pub outputs: Vec<(String, Option<Target>)>,
    /// The position of the output at which the tree goes on.
    pub main_output: usize,
    /// What is done to the value of that output.
    pub flags: Flags,
}

pub(in crate::formats) struct Input {
    pub name: String,
    pub value: Tree,
    pub flags: Option<Flags>,
}

/// Where a value goes.
pub(in crate::formats) enum Target {
    Variable { written: Written, modifier: Modifier, is_coil: bool },
    Jump(Mark, String),
    Return(Mark),
}

impl Tree {
    /// The trees that are directly inside this one.
    pub fn children(&self) -> Vec<&Tree> {
        match self {
            Tree::Start | Tree::Unwired | Tree::Operand(_) => Vec::new(),
            Tree::Series(_, members) => members.iter().collect(),
            Tree::Parallel(parallel) => [&parallel.input].into_iter().chain(&parallel.branches).collect(),
            Tree::Call(call) => call.inputs.iter().map(|input| &input.value).collect(),
            Tree::Assign(value, _) => vec![value],
            Tree::Shared { definition, .. } => definition.as_deref().into_iter().collect(),
        }
    }

    pub fn has_box(&self) -> bool {
        matches!(self, Tree::Call(_)) || self.children().into_iter().any(Tree::has_box)
    }

    /// Whether the tree has only contacts, so that it passes on no power unless it gets some.
    pub fn is_contacts(&self) -> bool {
        matches!(self, Tree::Start | Tree::Operand(_) | Tree::Series(..) | Tree::Parallel(_))
            && self.children().into_iter().all(Tree::is_contacts)
    }
}
