//! Finds the addresses of temporary variables that are still stored somewhere when their call has ended.
//!
//! One pass over a function's IR follows each such address through the function's own variables, in the order
//! of the code. An address that is passed to a call is taken to be used during that call only.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::codes;
use crate::declarations::Pou;
use crate::diagnostic::Diagnostic;
use crate::ir::visit::Node;
use crate::ir::{Base, Binary, Expr, ExprKind, Function, Operation, Place, Statement};
use crate::record::{ADDRESS_SIZE, Field, Storage};
use crate::source::Span;
use crate::syntax::ast::{PouKind, Section};

/// The part of memory that a place lies in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Area {
    Local(usize),
    Arguments,
    Instance,
    Global,
    /// Behind a pointer or a VAR_IN_OUT. Different places there cannot be told apart.
    Indirect,
}

/// The address of a temporary variable, somewhere in memory.
#[derive(Clone, Copy)]
struct Stored<'a> {
    variable: &'a Field,
    /// The statement that stored the address.
    origin: Span,
}

/// Follows the addresses of temporary variables through one function.
struct Tracker<'a> {
    pou: &'a Pou,
    /// The temporary variables, by the numbers of their locals in the IR.
    temporaries: HashMap<usize, &'a Field>,
    /// The addresses that memory holds at this point, by the area and the offset at which each is stored.
    stored: BTreeMap<(Area, u32), Stored<'a>>,
    /// The stores that can no longer be undone.
    escaped: Vec<Stored<'a>>,
    /// The keys in `stored` that the current statement of the source has set, and that statement.
    recent: (Vec<(Area, u32)>, Span),
    /// How many branches and loops are around the current statement.
    depth: usize,
}

/// The warnings for `function`, which is the code of `pou`.
///
/// `references` are the results of REF in it, with their places. The standard forbids REF of a temporary
/// variable even where the reference does not escape.
pub(crate) fn escaping_addresses(
    pou: &Pou,
    function: &Function,
    references: &[(Span, Expr)],
) -> Vec<Diagnostic> {
    if function.temporaries.is_empty() && pou.kind != PouKind::Function {
        return Vec::new();
    }
    let temporaries =
        function.temporaries.iter().map(|&(position, local)| (local, &pou.record.fields[position]));
    let mut tracker = Tracker {
        pou,
        temporaries: temporaries.collect(),
        stored: BTreeMap::new(),
        escaped: Vec::new(),
        recent: (Vec::new(), Span::NOWHERE),
        depth: 0,
    };
    for statement in &function.body {
        tracker.visit(Node::Statement(statement));
    }
    let remaining = tracker.stored.iter().filter(|&(&key, _)| tracker.outlasts_call(key));
    let warning = |&Stored { variable, origin }: &Stored<'_>| {
        let message =
            format!("`{}` exists only during this call, but its address is kept for longer", variable.name);
        codes::ADDRESS_OUTLIVES_VARIABLE
            .warning(origin, message)
            .with_related(variable.span, "other data takes the place of this variable after the call")
            .with_hint("use a variable that still exists after the call, such as a VAR of a function block or a VAR_IN_OUT")
    };
    let escaped: Vec<&Stored<'_>> = remaining.map(|(_, stored)| stored).chain(&tracker.escaped).collect();
    let reported: HashSet<Span> = escaped.iter().map(|stored| stored.variable.span).collect();
    let forbidden = references.iter().filter_map(|(span, address)| {
        let variable = tracker.address_in(address).filter(|variable| !reported.contains(&variable.span))?;
        let message =
            format!("`{}` exists only during this call, so the standard forbids REF of it", variable.name);
        Some(
            codes::REFERENCE_TO_TEMPORARY
                .warning(*span, message)
                .with_hint("use ADR and POINTER TO, or use a variable that still exists after the call"),
        )
    });
    escaped.into_iter().map(warning).chain(forbidden).collect()
}

/// The key of `place` in [`Tracker::stored`].
fn key_of(place: &Place) -> (Area, u32) {
    let area = match place.base {
        Base::Local(local) => Area::Local(local),
        Base::Arguments => Area::Arguments,
        Base::Instance => Area::Instance,
        Base::Global => Area::Global,
        Base::Pointer(_) => Area::Indirect,
    };
    (area, place.offset)
}

impl<'a> Tracker<'a> {
    fn visit(&mut self, node: Node<'_>) {
        let is_conditional = matches!(
            node,
            Node::Statement(Statement {
                operation: Operation::If { .. }
                    | Operation::Switch { .. }
                    | Operation::Loop { .. }
                    | Operation::Try { .. },
                ..
            })
        );
        self.depth += usize::from(is_conditional);
        node.children(&mut |child| self.visit(child));
        self.depth -= usize::from(is_conditional);
        let Node::Statement(Statement { origin, operation }) = node else { return };
        match operation {
            Operation::Store(place, value) => match self.address_in(value) {
                Some(variable) => self.store(place, 0, Stored { variable, origin: *origin }),
                None => self.overwrite(place),
            },
            Operation::Copy { to, from, size } => {
                let (area, start) = key_of(from);
                let inside = self.stored.range((area, start)..(area, start.saturating_add(*size)));
                let copied: Vec<_> =
                    inside.map(|(&(_, offset), stored)| (offset - start, stored.variable)).collect();
                for (offset, variable) in copied {
                    self.store(to, offset, Stored { variable, origin: *origin });
                }
            }
            // The addresses that this statement has stored are inputs of the block that it calls, so they do not
            // escape.
            Operation::Call { arguments: None, .. } if self.recent.1 == *origin => {
                for key in self.recent.0.drain(..) {
                    self.stored.remove(&key);
                }
                while self.escaped.pop_if(|stored| stored.origin == *origin).is_some() {}
            }
            _ => {}
        }
    }

    /// Notes that an address is stored `offset` bytes into `place`.
    fn store(&mut self, place: &Place, offset: u32, stored: Stored<'a>) {
        if self.recent.1 != stored.origin {
            self.recent = (Vec::new(), stored.origin);
        }
        match &place.base {
            Base::Pointer(address) if self.address_in(address).is_some() => {}
            Base::Pointer(_) => self.escaped.push(stored),
            _ => {
                let (area, start) = key_of(place);
                let key = (area, start.saturating_add(offset));
                self.stored.insert(key, stored);
                self.recent.0.push(key);
            }
        }
    }

    /// Notes that `place` gets a value that is no such address. A store inside a branch may not happen, so only a store
    /// outside all branches counts.
    fn overwrite(&mut self, place: &Place) {
        if self.depth == 0 && place.indexes.is_empty() {
            self.stored.remove(&key_of(place));
        }
    }

    /// The temporary variable that `value` may lead into.
    fn address_in(&self, value: &Expr) -> Option<&'a Field> {
        match &value.kind {
            ExprKind::Address(place) => match &place.base {
                Base::Local(local) => self.temporaries.get(local).copied(),
                Base::Arguments => self.parameter_at(place.offset),
                Base::Pointer(address) => self.address_in(address),
                Base::Global | Base::Instance => None,
            },
            ExprKind::Load(place) => self.stored.get(&key_of(place)).map(|stored| stored.variable),
            // An address also fits 32 bits, but no fewer.
            ExprKind::Convert(inner) if value.scalar.size() >= ADDRESS_SIZE / 2 => self.address_in(inner),
            ExprKind::After(_, inner) => self.address_in(inner),
            ExprKind::Binary(Binary::Add | Binary::Minimum, pair) => {
                pair.iter().find_map(|operand| self.address_in(operand))
            }
            // The distance between two addresses is no address.
            ExprKind::Binary(Binary::Subtract, pair) if self.address_in(&pair[1]).is_none() => {
                self.address_in(&pair[0])
            }
            ExprKind::Select(operands) => operands[1..].iter().find_map(|operand| self.address_in(operand)),
            _ => None,
        }
    }

    /// The input, output or result of a function that lies at this offset among its arguments.
    fn parameter_at(&self, offset: u32) -> Option<&'a Field> {
        self.pou.record.fields.values().find(|field| {
            matches!(field.storage, Storage::Inline(start) if offset >= start && offset - start < field.ty.size())
        })
    }

    /// Whether other code can still read this place after the call.
    fn outlasts_call(&self, (area, offset): (Area, u32)) -> bool {
        match area {
            Area::Local(_) => false,
            Area::Arguments => {
                self.parameter_at(offset).is_some_and(|field| field.section == Section::Output)
            }
            Area::Instance | Area::Global | Area::Indirect => true,
        }
    }
}
