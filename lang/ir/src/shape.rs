//! Decides how a function is compiled: into which parts its body is split, and which of its locals live in registers.
//!
//! Compile time grows faster than size within one machine function, and parts can be compiled in parallel. The
//! evaluator needs the result too, because a local in a register leaves nothing in the frame for a pointer to read.
//!
//! A *part* is a run of top-level statements that becomes one machine function. A *far jump* leads from one part to
//! another.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use crate::visit::Node;
use crate::{Base, Function, Operation, Scalar, Statement};

/// A part ends once it has this many IR nodes.
const PART_SIZE: usize = 4000;

/// A part with this many IR nodes ends even between a jump and its label. Such a far jump is slower, because it
/// leaves its part.
const LARGEST_JOINED: usize = 4 * PART_SIZE;

/// In a body with this many IR nodes, a part also ends after each loop. The processor's registers are then allocated
/// for each loop alone.
const LONG_WITH_LOOPS: usize = 500;

/// A part has at most this many registers for locals, and as many for known values. Cranelift keeps a table of all
/// blocks for each register, so a long body that cannot be split would otherwise need memory in proportion to its
/// length squared.
pub const MOST_REGISTERS: usize = 1024;

/// Where the variables that the user declared as temporary are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Temporaries {
    /// In registers where that is possible.
    InRegisters,
    /// In the frame, where a debugger can read them.
    InMemory,
}

/// A local that machine code keeps in a register, so that its bytes in the frame are never written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Register {
    pub scalar: Scalar,
    /// The only part of the function that uses the local.
    pub part: usize,
}

/// What the accesses so far say about one local.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Usage {
    Unused,
    InRegister(Register),
    InMemory,
}

/// How one function is compiled.
pub struct Shape {
    /// Ranges of the function's top-level statements. A short body is one part.
    pub parts: Vec<Range<usize>>,
    /// The part of each label that a jump from another part leads to.
    pub far_labels: BTreeMap<u32, usize>,
    /// For each local, its register if it has one.
    pub registers: Vec<Option<Register>>,
}

impl Shape {
    /// The shape of `function`.
    pub fn of(function: &Function, temporaries: Temporaries) -> Shape {
        let parts = parts(function);
        let far_labels = far_labels(function, &parts);
        // A local lives in a register if one part alone loads and stores it, whole and as one type. A part that a far
        // jump leaves loses its registers, so then the uses must also lie in one stretch without a label.
        let mut uses = vec![Usage::Unused; function.locals.len()];
        let mut first_stretches = vec![None; function.locals.len()];
        let mut stretch = 0;
        for (part, statement) in statements_by_part(function, &parts) {
            stretch +=
                usize::from(!far_labels.is_empty() && matches!(statement.operation, Operation::Label(_)));
            Node::Statement(statement).descend(&mut |node| {
                if let Node::Place(place, scalar) = node
                    && let Base::Local(local) = place.base
                {
                    let usage = scalar
                        .filter(|_| place.offset == 0 && place.indexes.is_empty())
                        .filter(|_| *first_stretches[local].get_or_insert(stretch) == stretch)
                        .map_or(Usage::InMemory, |scalar| Usage::InRegister(Register { scalar, part }));
                    let agrees = uses[local] == Usage::Unused || uses[local] == usage;
                    uses[local] = if agrees { usage } else { Usage::InMemory };
                }
            });
        }
        if temporaries == Temporaries::InMemory {
            for &(_, local) in &function.temporaries {
                uses[local] = Usage::InMemory;
            }
        }
        let mut counts = vec![0; parts.len()];
        let register_for = |usage: Usage| {
            let Usage::InRegister(register) = usage else { return None };
            counts[register.part] += 1;
            (counts[register.part] <= MOST_REGISTERS).then_some(register)
        };
        let registers = uses.into_iter().map(register_for).collect();
        Shape { parts, far_labels, registers }
    }
}

/// Each top-level statement, with the position of its part.
fn statements_by_part<'a>(
    function: &'a Function,
    parts: &'a [Range<usize>],
) -> impl Iterator<Item = (usize, &'a Statement)> {
    let statements_of = |(part, range): (usize, &Range<usize>)| {
        function.body[range.clone()].iter().map(move |statement| (part, statement))
    };
    parts.iter().enumerate().flat_map(statements_of)
}

/// The label that a top-level `statement` defines. Only such labels can be reached from another part.
fn top_level_label(statement: &Statement) -> Option<u32> {
    if let Operation::Label(label) = statement.operation { Some(label) } else { None }
}

/// Finds the labels that a jump from another part leads to, each with its part.
fn far_labels(function: &Function, parts: &[Range<usize>]) -> BTreeMap<u32, usize> {
    let label_parts: HashMap<u32, usize> = statements_by_part(function, parts)
        .filter_map(|(part, statement)| Some((top_level_label(statement)?, part)))
        .collect();
    let mut far = BTreeMap::new();
    if label_parts.is_empty() {
        return far;
    }
    for (part, statement) in statements_by_part(function, parts) {
        Node::Statement(statement).descend(&mut |node| {
            if let Node::Statement(Statement { operation: Operation::Jump(label), .. }) = node
                && let Some(&target) = label_parts.get(label).filter(|&&target| target != part)
            {
                far.insert(*label, target);
            }
        });
    }
    far
}

/// Cuts the body into parts. A cut lies between a jump and its label only if the part would otherwise grow too large.
fn parts(function: &Function) -> Vec<Range<usize>> {
    // For each label, the position of the last top-level statement that defines it or jumps to it.
    let mut last_mention = HashMap::new();
    let mut statements = Vec::new();
    for (position, statement) in function.body.iter().enumerate() {
        let mut size = 0;
        let mut labels = Vec::new();
        let mut has_loop = false;
        Node::Statement(statement).descend(&mut |node| {
            size += 1;
            has_loop |=
                matches!(node, Node::Statement(inner) if matches!(inner.operation, Operation::Loop { .. }));
            if let Node::Statement(inner) = node
                && let Operation::Label(label) | Operation::Jump(label) = inner.operation
            {
                labels.push(label);
                last_mention.insert(label, position);
            }
        });
        statements.push((size, labels, has_loop));
    }
    let top_level: HashSet<u32> = function.body.iter().filter_map(top_level_label).collect();
    let mut parts = Vec::new();
    let mut start = 0;
    let mut size = 0;
    // A cut before this position would need a far jump.
    let mut joined_until = 0;
    // A cut before this position is impossible, because a far jump cannot reach a nested label.
    let mut inseparable_until = 0;
    let is_long = statements.iter().map(|(size, ..)| size).sum::<usize>() >= LONG_WITH_LOOPS;
    for (position, (nodes, labels, has_loop)) in statements.iter().enumerate() {
        size += nodes;
        for label in labels {
            joined_until = joined_until.max(last_mention[label]);
            if !top_level.contains(label) {
                inseparable_until = inseparable_until.max(last_mention[label]);
            }
        }
        let is_good_cut = (size >= PART_SIZE || (is_long && *has_loop)) && joined_until <= position;
        let is_needed_cut = size >= LARGEST_JOINED && inseparable_until <= position;
        if (is_good_cut || is_needed_cut) && position + 1 < statements.len() {
            parts.push(start..position + 1);
            (start, size) = (position + 1, 0);
        }
    }
    parts.push(start..statements.len());
    parts
}
