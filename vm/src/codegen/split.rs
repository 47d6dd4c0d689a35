//! Splits a long body into parts. Compile time grows faster than size within one function, and parts compile side by side.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use scanrig_lang::ir::visit::Node;
use scanrig_lang::ir::{Base, Function, Operation, Scalar, Statement};

/// A part ends once it has this many IR nodes.
const PART_SIZE: usize = 4000;

/// A part with this many ends even between a jump and its label. Such a jump is slower, because it leaves its part.
const LARGEST_JOINED: usize = 4 * PART_SIZE;

/// In a body with this many, a part also ends after each loop. The registers are then handed out for each loop alone.
const LONG_WITH_LOOPS: usize = 500;

/// A part has at most this many registers for locals, and as many for known values. Cranelift keeps a table of all blocks
/// for each register, so a long body that cannot be split would otherwise need memory in proportion to its length squared.
pub(super) const MOST_REGISTERS: usize = 1024;

/// How one function is compiled.
pub(crate) struct Shape {
    /// Ranges of its top-level statements. A short body is one part.
    pub parts: Vec<Range<usize>>,
    /// The part of each label that a jump from another part leads to.
    pub far_labels: BTreeMap<u32, usize>,
    /// For each local that lives in a register: its type, and the part that uses it.
    pub registers: Vec<Option<(Scalar, usize)>>,
}

impl Shape {
    /// With `shows_temporaries`, the variables that the user declared stay in memory.
    pub fn of(function: &Function, shows_temporaries: bool) -> Shape {
        let parts = parts(function);
        let far_labels = far_labels(function, &parts);
        // A local lives in a register if one part alone loads and stores it, whole and as one type. A part that a far
        // jump leaves loses its registers, so then the uses must also lie in one stretch without a label.
        let mut uses: Vec<Option<Option<(Scalar, usize)>>> = vec![None; function.locals.len()];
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
        Shape { parts, far_labels, registers }
    }
}

fn statements_by_part<'a>(
    function: &'a Function,
    parts: &'a [Range<usize>],
) -> impl Iterator<Item = (usize, &'a Statement)> {
    let own = |(part, range): (usize, &Range<usize>)| {
        function.body[range.clone()].iter().map(move |statement| (part, statement))
    };
    parts.iter().enumerate().flat_map(own)
}

/// The labels that stand among the top-level statements. Only these can be reached from another part.
fn top_level_label(statement: &Statement) -> Option<u32> {
    if let Operation::Label(label) = statement.operation { Some(label) } else { None }
}

fn far_labels(function: &Function, parts: &[Range<usize>]) -> BTreeMap<u32, usize> {
    let homes: HashMap<u32, usize> = statements_by_part(function, parts)
        .filter_map(|(part, statement)| Some((top_level_label(statement)?, part)))
        .collect();
    let mut far = BTreeMap::new();
    if homes.is_empty() {
        return far;
    }
    for (part, statement) in statements_by_part(function, parts) {
        Node::Statement(statement).descend(&mut |node| {
            if let Node::Statement(Statement { operation: Operation::Jump(label), .. }) = node
                && let Some(&home) = homes.get(label).filter(|&&home| home != part)
            {
                far.insert(*label, home);
            }
        });
    }
    far
}

/// A cut lies between a jump and its label only if the part would otherwise grow too large.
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
    let top_level: HashSet<u32> = function.body.iter().filter_map(top_level_label).collect();
    let (mut parts, mut start, mut size, mut joined_until) = (Vec::new(), 0, 0, 0);
    let mut inseparable_until = 0;
    let is_long = statements.iter().map(|(size, ..)| size).sum::<usize>() >= LONG_WITH_LOOPS;
    for (position, (own, labels, has_loop)) in statements.iter().enumerate() {
        size += own;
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

#[cfg(test)]
mod tests {
    use scanrig_lang::{Options, Sources};

    use super::*;

    fn shape_of(body: &str) -> Shape {
        let mut sources = Sources::default();
        let file = sources.add("test.st", format!("PROGRAM P VAR x : INT; END_VAR\n{body}\nEND_PROGRAM"));
        let program =
            scanrig_lang::compile(&mut sources, &[file], &Options::default()).program.expect("it compiles");
        let function = program.controller().functions().iter().find(|function| function.name == "P");
        Shape::of(function.expect("it has the program"), false)
    }

    #[test]
    fn jumps_to_one_label_do_not_keep_a_long_body_in_one_part() {
        let with_jumps = |count: usize| shape_of(&("LD x\nEQ 1\nJMPC fin\n".repeat(count) + "fin: RET"));
        assert!(with_jumps(500).far_labels.is_empty());
        let long = with_jumps(6000);
        assert!(long.parts.len() > 3 && long.parts.iter().all(|part| part.len() < LARGEST_JOINED));
        assert_eq!(long.far_labels.len(), 1);
    }

    #[test]
    fn a_statement_that_cannot_be_split_gets_a_bounded_number_of_registers() {
        let shape = shape_of(&format!("x := MUX({}x);", "x, ".repeat(5000)));
        assert_eq!(shape.registers.iter().flatten().count(), MOST_REGISTERS);
    }
}
