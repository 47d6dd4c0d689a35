//! Splits a long body into parts. Compile time grows faster than size within one function, and parts compile side by side.

use std::collections::HashMap;
use std::ops::Range;

use scanrig_lang::ir::visit::Node;
use scanrig_lang::ir::{Base, Function, Operation, Scalar};

/// A part ends once it has this many IR nodes.
const PART_SIZE: usize = 4000;

/// In a body with this many, a part also ends after each loop. The registers are then handed out for each loop alone.
const LONG_WITH_LOOPS: usize = 500;

/// A part has at most this many registers for locals, and as many for known values. Cranelift keeps a table of all blocks
/// for each register, so a long body that cannot be split would otherwise need memory in proportion to its length squared.
pub(super) const MOST_REGISTERS: usize = 1024;

/// How one function is compiled.
pub(crate) struct Shape {
    /// Ranges of its top-level statements. A short body is one part.
    pub parts: Vec<Range<usize>>,
    /// For each local that lives in a register: its type, and the part that uses it.
    pub registers: Vec<Option<(Scalar, usize)>>,
}

impl Shape {
    /// With `shows_temporaries`, the variables that the user declared stay in memory.
    pub fn of(function: &Function, shows_temporaries: bool) -> Shape {
        let parts = parts(function);
        // A local lives in a register if one part alone loads and stores it, whole and as one type.
        let mut uses: Vec<Option<Option<(Scalar, usize)>>> = vec![None; function.locals.len()];
        for (part, statement) in parts.iter().enumerate().flat_map(|(part, range)| {
            function.body[range.clone()].iter().map(move |statement| (part, statement))
        }) {
            Node::Statement(statement).descend(&mut |node| {
                if let Node::Place(place, scalar) = node
                    && let Base::Local(local) = place.base
                {
                    let usage = scalar
                        .filter(|_| place.offset == 0 && place.indexes.is_empty())
                        .map(|scalar| (scalar, part));
                    uses[local] = Some(usage.filter(|_| uses[local].is_none_or(|earlier| earlier == usage)));
                }
            });
        }
        for &(_, local) in function.temporaries.iter().filter(|_| shows_temporaries) {
            uses[local] = None;
        }
        let mut counts = vec![0; parts.len()];
        let mut has_room = |&(_, part): &(Scalar, usize)| {
            counts[part] += 1;
            counts[part] <= MOST_REGISTERS
        };
        let registers = uses.into_iter().map(|usage| usage.flatten().filter(&mut has_room)).collect();
        Shape { parts, registers }
    }
}

/// No cut lies between a jump and its label.
fn parts(function: &Function) -> Vec<Range<usize>> {
    let (mut last_mention, mut statements) = (HashMap::new(), Vec::new());
    for (position, statement) in function.body.iter().enumerate() {
        let (mut size, mut labels, mut has_loop) = (0, Vec::new(), false);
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
    let (mut parts, mut start, mut size, mut joined_until) = (Vec::new(), 0, 0, 0);
    let is_long = statements.iter().map(|(size, ..)| size).sum::<usize>() >= LONG_WITH_LOOPS;
    for (position, (own, labels, has_loop)) in statements.iter().enumerate() {
        size += own;
        joined_until = labels.iter().map(|label| last_mention[label]).fold(joined_until, usize::max);
        if (size >= PART_SIZE || (is_long && *has_loop))
            && joined_until <= position
            && position + 1 < statements.len()
        {
            parts.push(start..position + 1);
            (start, size) = (position + 1, 0);
        }
    }
    parts.push(start..statements.len());
    parts
}
