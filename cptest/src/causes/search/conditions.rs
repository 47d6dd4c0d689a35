//! Takes an expression apart, down to the variables whose values keep it from being right.

use std::cmp::Ordering;

use scanrig_lang::{Comparison, Value};

use super::shape::{Read, Shape, Want, order};
use super::{Search, unknown};
use crate::causes::answer::{Fact, Obstacle};
use crate::causes::trace::{Data, Guard, Kind, Point, Reason, TermId};

/// The most terms that are looked at for one variable.
const MOST_TERMS: usize = 200_000;
/// The most terms that lie within each other.
const DEEPEST: usize = 2000;

/// The comparison that is true when `comparison` is not.
fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Less => Comparison::GreaterOrEqual,
        Comparison::LessOrEqual => Comparison::Greater,
        Comparison::Greater => Comparison::LessOrEqual,
        Comparison::GreaterOrEqual => Comparison::Less,
    }
}

/// The comparison that says the same as `comparison` when its sides are swapped.
fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        same => same,
    }
}

impl Search<'_> {
    /// Renews the limit of work, before the next variable is followed.
    pub(super) fn start_over(&mut self) {
        self.work = MOST_TERMS;
        self.known.clear();
    }

    /// What must change so that `term`, which the code at `point` uses, is as wanted.
    pub(super) fn condition(&mut self, term: TermId, want: &Want, point: Point) -> Shape {
        let value = self.trace.value(term);
        if want.is_met_by(&value) {
            return Shape::Met;
        }
        if self.work == 0 || self.depth >= DEEPEST {
            return unknown(Obstacle::TooLarge, None);
        }
        self.work -= 1;
        self.depth += 1;
        let shape = self.wrong_term(term, value, want, point);
        self.depth -= 1;
        shape
    }

    /// What must change so that `term` has any other value.
    pub(super) fn change(&mut self, term: TermId, point: Point) -> Shape {
        self.condition(term, &Want::other_than(self.trace.value(term)), point)
    }

    fn change_any(&mut self, terms: &[TermId], point: Point) -> Shape {
        Shape::any(terms.iter().map(|&term| self.change(term, point)).collect::<Vec<_>>(), point)
    }

    fn wrong_term(&mut self, term: TermId, value: Value, want: &Want, point: Point) -> Shape {
        let trace = self.trace;
        let is_true = trace.is_true(term);
        match &trace.terms[term].kind {
            Kind::Constant | Kind::Address => Shape::Never(point),
            Kind::Now => Shape::leaf(Fact::Clock, None),
            Kind::Invalid => unknown(Obstacle::BadAccess, Some(point)),
            &Kind::At(inner, point) => self.condition(inner, want, point),
            &Kind::Load(extent, point) => {
                self.read(Read { extent, form: trace.terms[term].form, value, want: want.clone(), point })
            }
            &Kind::Not(operand) => self.change(operand, point),
            &Kind::And(pair) if !is_true => self.edge(pair, point).unwrap_or_else(|| {
                Shape::all(pair.map(|operand| self.condition(operand, &Want::is(true), point)))
            }),
            &Kind::Or(pair) if is_true => {
                Shape::all(pair.map(|operand| self.condition(operand, &Want::is(false), point)))
            }
            Kind::And(pair) | Kind::Or(pair) | Kind::Binary(_, pair) => self.change_any(pair, point),
            Kind::Other(operands) => self.change_any(operands, point),
            &Kind::Compare(comparison, sides) => {
                self.comparison(if is_true { opposite(comparison) } else { comparison }, sides, point)
            }
            &Kind::Select([selector, if_true, if_false]) => {
                let [chosen, other] =
                    if trace.is_true(selector) { [if_true, if_false] } else { [if_false, if_true] };
                let switched = Shape::all([self.change(selector, point), self.condition(other, want, point)]);
                Shape::any([self.condition(chosen, want, point), switched], point)
            }
            &Kind::Convert(operand) if self.keeps_value(term, operand) => {
                self.condition(operand, want, point)
            }
            &Kind::Convert(operand) => self.change(operand, point),
        }
    }

    /// Whether the conversion `term` leaves the number `operand` as it is.
    fn keeps_value(&self, term: TermId, operand: TermId) -> bool {
        let [after, before] = [term, operand].map(|term| self.trace.value(term));
        let has_bool = matches!(after, Value::Bool(_)) || matches!(before, Value::Bool(_));
        !has_bool && order(&after, &before) == Some(Ordering::Equal)
    }

    /// The term that `term` merely passes on, through conversions and intermediate results.
    pub(super) fn source_of(&mut self, mut term: TermId) -> TermId {
        let trace = self.trace;
        loop {
            term = match trace.terms[term].kind {
                Kind::At(inner, _) => inner,
                Kind::Convert(operand) if self.keeps_value(term, operand) => operand,
                Kind::Load(extent, point)
                    if extent.at >= trace.first_frame
                        && self.part(extent, point).is_none()
                        && let Some(write) =
                            self.last_write(extent, point).map(|write| &trace.writes[write])
                        && write.extent == extent
                        && trace.guards_between(write.point, point.guard).is_empty()
                        && let Data::Term(stored) = write.data =>
                {
                    stored
                }
                _ => return term,
            };
        }
    }

    /// What must change so that `comparison` holds between the two `sides`.
    fn comparison(&mut self, comparison: Comparison, sides: [TermId; 2], point: Point) -> Shape {
        let trace = self.trace;
        let [left, right] = sides.map(|side| trace.value(side));
        if let Value::Bool(_) = left {
            return self.change_any(&sides, point);
        }
        let ways = [
            self.condition(sides[0], &Want { comparison, bound: right }, point),
            self.condition(sides[1], &Want { comparison: mirrored(comparison), bound: left }, point),
        ];
        let ways = Shape::any(ways, point);
        let sources = sides.map(|side| self.source_of(side));
        match sources.map(|source| &trace.terms[source].kind) {
            // The line of the variable says all there is to say.
            [Kind::Load(..), Kind::Constant] | [Kind::Constant, Kind::Load(..)] => ways,
            _ if ways.is_never() || self.is_bundled(point) => ways,
            _ => match self.describe_comparison(comparison, sources) {
                Some(fact) => ways.under(fact, point),
                None => ways,
            },
        }
    }

    /// If the AND of `pair` detects an edge, with a memory that the user has not declared: what keeps the edge away.
    fn edge(&mut self, [a, b]: [TermId; 2], point: Point) -> Option<Shape> {
        let trace = self.trace;
        let (signal, memory) = match (&trace.terms[a].kind, &trace.terms[b].kind) {
            (_, &Kind::Not(inner)) if self.remembers(inner, a) => (a, b),
            (_, &Kind::Not(inner)) if self.remembers(a, inner) => (b, a),
            _ => return None,
        };
        let change = self.change(signal, point);
        Some(if trace.is_true(signal) && !trace.is_true(memory) {
            change.under(Fact::NoEdge, point)
        } else {
            change
        })
    }

    /// Whether `memory` reads the value that `signal` had in the scan before, from a place that the user cannot see.
    fn remembers(&mut self, memory: TermId, signal: TermId) -> bool {
        let trace = self.trace;
        let Kind::Load(extent, point) = trace.terms[memory].kind else { return false };
        if extent.at >= trace.first_frame || !(self.is_bundled(point) || self.part(extent, point).is_none()) {
            return false;
        }
        let Some(&Data::Term(kept)) = self.last_write(extent, point).map(|write| &trace.writes[write].data)
        else {
            return false;
        };
        let [kept, signal] = [kept, signal].map(|term| self.source_of(term));
        kept == signal
            || matches!((&trace.terms[kept].kind, &trace.terms[signal].kind), (Kind::Load(a, _), Kind::Load(b, _)) if a == b)
    }

    /// What must change so that all of `guards` let their code run.
    pub(super) fn passage(&mut self, guards: &[&Guard]) -> Shape {
        let mut parts = Vec::new();
        for guard in guards.iter().filter(|guard| !self.trace.is_true(guard.term)) {
            let condition = self.change(guard.term, guard.point);
            parts.push(match guard.reason {
                Reason::Branch(_) => condition,
                Reason::Jump | Reason::Leave if self.is_bundled(guard.point) => condition,
                Reason::Jump | Reason::Leave => condition.under(Fact::Leaves, guard.point),
                Reason::Mock(call) => {
                    Shape::leaf(Fact::Mocked(self.instance_name(call).unwrap_or_default()), None)
                }
                Reason::Task(task) => {
                    condition.under(Fact::Task(self.standstill.setup.tasks()[task].name.clone()), guard.point)
                }
                Reason::Handler => unknown(Obstacle::Exception, Some(guard.point)),
            });
        }
        Shape::all(parts)
    }
}
