//! Translates loops. A loop whose count is known needs no checks of the indexes that its counter bounds, and can be
//! unrolled.
//!
//! Here a *round* is one pass through a loop's body. A loop is *counted* if the IR gives it a `Count`. It is *quiet* if
//! it also runs every round, cannot fault and calls nothing. `known` explains cells, and what it means to pin one.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use scanrig_ir::visit::{self, Node};
use scanrig_ir::{Base, Count, Expr, ExprKind, Operation, Place, Scalar, Statement};

use super::known::{Cell, Mirrored};
use super::range::Interval;
use super::{ACCESS, Translator, machine_type};
use crate::codegen::survey::is_safe_division;

/// With more cells than this, a loop keeps none in registers.
const MOST_PINNED: usize = 32;
/// A loop is unrolled until its body has this many IR nodes.
const LARGEST_UNROLLED: i64 = 240;
/// Deeper loops are not analysed, because each level walks all that lies within it.
const DEEPEST_ANALYSED: usize = 6;

/// The counter of a loop around the code at hand.
pub(in crate::codegen) struct Counter {
    place: Place,
    scalar: Scalar,
    /// The values that the counter has within the body.
    pub range: Interval,
    /// The counter's value as `I64`. It is `None` while the loop is only being analysed.
    pub value: Option<Value>,
}

/// The counted loop in `statement`, if there is one: the loop's statement, its body and its count. Such a loop stands
/// alone in an IF, whose condition is sure to hold.
pub(super) fn counted(statement: &Statement) -> Option<(&Statement, &[Statement], &Count)> {
    let Operation::If { arms, .. } = &statement.operation else { return None };
    match &arms.first()?.body[..] {
        [inner @ Statement { operation: Operation::Loop { body, count: Some(count), .. }, .. }] => {
            Some((inner, body, count))
        }
        _ => None,
    }
}

impl Counter {
    fn new(count: &Count, value: Option<Value>) -> Counter {
        let last = count.first + (count.rounds - 1) * count.step;
        let range = Interval { low: count.first.min(last).into(), high: count.first.max(last).into() };
        Counter { place: count.counter.clone(), scalar: count.scalar, range, value }
    }
}

impl Translator<'_> {
    /// The counter of an enclosing loop that a load from `place` reads.
    pub fn counter(&self, place: &Place, scalar: Scalar) -> Option<&Counter> {
        self.invocation
            .counters
            .iter()
            .rfind(|counter| counter.place.is_same_fixed(place) && counter.scalar == scalar)
    }

    /// Whether the count holds, because the body leaves the counter alone.
    pub fn keeps_count(&self, body: &[Statement], count: &Count) -> bool {
        let region = self.region(&count.counter, count.scalar.size());
        self.plan.optimises
            && self.loops.len() < DEEPEST_ANALYSED
            && region.is_some_and(|region| !self.effects(&[body]).may_write(region))
    }

    /// Translates a loop. If `count` is given, the body must [keep it](Translator::keeps_count).
    pub fn run_loop(&mut self, statement: &Statement, count: Option<&Count>) {
        let Operation::Loop { body, next, .. } = &statement.operation else { return };
        let outer = std::mem::replace(&mut self.origin, statement.origin);
        let pinned = self.known.pinned.len();
        let effects =
            (self.plan.optimises && self.loops.len() < DEEPEST_ANALYSED).then(|| self.effects(&[body, next]));
        // The cells that the loop uses stay in registers from here to its end.
        for cell in effects.iter().flat_map(|effects| effects.stable_cells(MOST_PINNED)) {
            if !self.known.pinned.contains(&cell) {
                let value = self.load_cell(cell);
                self.known.pinned.push(cell);
                self.remember(Some(cell), value);
            }
        }
        self.known.forget(None);
        let quiet = count
            .zip(effects)
            .filter(|_| !self.is_in_quiet_loop)
            .and_then(|(count, effects)| Some((count, effects, self.quiet_cost(body, count)?)));
        match (quiet, count) {
            (Some((count, effects, fuel)), _) => self.prepaid(
                fuel,
                |this| this.repeat(body, next),
                |this| {
                    this.known.deferred = this
                        .known
                        .pinned
                        .iter()
                        .copied()
                        .filter(|&cell| effects.writes_privately(cell))
                        .collect();
                    this.is_in_quiet_loop = true;
                    this.count(body, count);
                    this.is_in_quiet_loop = false;
                    for cell in std::mem::take(&mut this.known.deferred) {
                        if let Some(value) = this.recall(Some(cell)) {
                            let address = this.address_of(cell.0);
                            this.builder.ins().store(ACCESS, value, address.base, address.offset);
                        }
                    }
                },
            ),
            (None, Some(count)) => self.count(body, count),
            (None, None) => self.repeat(body, next),
        }
        self.known.pinned.truncate(pinned);
        self.known.forget(None);
        self.origin = outer;
    }

    /// The value of `cell`, from its register if it has one, and otherwise from memory.
    fn load_cell(&mut self, cell: Cell) -> Value {
        let known = self.recall(Some(cell));
        let address = self.address_of(cell.0);
        known.unwrap_or_else(|| match cell.1 {
            Mirrored::Value(scalar) => {
                self.builder.ins().load(machine_type(scalar), ACCESS, address.base, address.offset)
            }
            Mirrored::Size(ty) => {
                let start = self.pointer(address);
                self.stored_size(start, ty)
            }
        })
    }

    /// The fuel of all rounds of a counted loop, if the loop is quiet: it runs every round, cannot fault, and calls
    /// nothing. Nobody can see such a loop half done, so its variables are stored and its fuel is paid just once.
    fn quiet_cost(&mut self, body: &[Statement], count: &Count) -> Option<i64> {
        self.invocation.counters.push(Counter::new(count, None));
        let cost = body.iter().try_fold(0_i64, |sum, statement| {
            sum.checked_add(match (&statement.operation, counted(statement)) {
                (Operation::Burn { fuel, .. }, _) => (*fuel).into(),
                (_, Some((_, body, count)))
                    if self.invocation.counters.len() + self.loops.len() < DEEPEST_ANALYSED
                        && self.keeps_count(body, count) =>
                {
                    self.quiet_cost(body, count)?
                }
                _ => self.is_quiet(statement).then_some(0)?,
            })
        });
        self.invocation.counters.pop();
        cost?.checked_mul(count.rounds).filter(|&fuel| fuel < i64::MAX / 2)
    }

    /// Whether `statement` may stand in a quiet loop: it only stores numbers and branches, and cannot fault.
    fn is_quiet(&self, statement: &Statement) -> bool {
        let mut is_quiet = true;
        Node::Statement(statement).descend(&mut |node| {
            is_quiet &= match node {
                Node::Statement(inner) => matches!(
                    inner.operation,
                    Operation::Store(..)
                        | Operation::If { .. }
                        | Operation::Switch { .. }
                        | Operation::Point(_)
                ),
                Node::Expr(Expr { kind: ExprKind::Divide(_, pair), .. }) => is_safe_division(pair),
                Node::Expr(_) => true,
                Node::Place(place, _) => {
                    !matches!(place.base, Base::Pointer(_))
                        && place.indexes.iter().all(|index| self.is_in_bounds(index))
                }
                Node::Text(_) => false,
            }
        });
        is_quiet
    }

    /// Translates a loop just as the IR states it.
    fn repeat(&mut self, body: &[Statement], next: &[Statement]) {
        let [top, after] = std::array::from_fn(|_| self.builder.create_block());
        self.jump(top);
        self.builder.switch_to_block(top);
        self.known.forget(None);
        self.round(body, after);
        self.loops.push((top, after));
        self.statements(next);
        self.loops.pop();
        self.jump(top);
        self.builder.seal_block(top);
        self.continue_in(after);
    }

    /// Translates one copy of a loop's body. `Exit` goes to `after`.
    fn round(&mut self, body: &[Statement], after: Block) {
        let again = self.builder.create_block();
        self.loops.push((again, after));
        self.statements(body);
        self.loops.pop();
        self.jump(again);
        self.continue_in(again);
        self.known.forget(None);
    }

    /// Translates a loop from its count, with the counter in a register. A short and quiet body is unrolled.
    fn count(&mut self, body: &[Statement], count: &Count) {
        let mut size = 0;
        visit::each_node(body, |node| {
            // An inner loop counts as so large that the loop around it is not unrolled.
            size += if matches!(node, Node::Statement(Statement { operation: Operation::Loop { .. }, .. })) {
                LARGEST_UNROLLED
            } else {
                1
            }
        });
        let fits = |copies: &i64| {
            count.rounds % copies == 0 && copies * size <= LARGEST_UNROLLED && self.is_in_quiet_loop
        };
        let copies = [count.rounds.min(8), 4, 2].into_iter().find(fits).unwrap_or(1);
        let [top, after] = std::array::from_fn(|_| self.builder.create_block());
        let first = self.long(count.first);
        let register = self.builder.declare_var(I64);
        self.builder.def_var(register, first);
        self.jump(top);
        self.builder.switch_to_block(top);
        let start = if copies == count.rounds { first } else { self.builder.use_var(register) };
        let mut value = start;
        for copy in 1..=copies {
            self.invocation.counters.push(Counter::new(count, Some(value)));
            self.round(body, after);
            self.invocation.counters.pop();
            value = self.builder.ins().iadd_imm_s(start, copy * count.step);
            let stored = self.narrow(value, count.scalar);
            self.store(&count.counter, stored, count.scalar);
        }
        if copies == count.rounds {
            self.jump(after);
        } else {
            self.builder.def_var(register, value);
            let goes_on = self.builder.ins().icmp_imm_s(
                IntCC::NotEqual,
                value,
                count.first + count.rounds * count.step,
            );
            self.builder.ins().brif(goes_on, top, &[], after, &[]);
        }
        self.builder.seal_block(top);
        self.continue_in(after);
        self.known.forget(None);
    }
}
