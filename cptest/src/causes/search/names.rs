//! Gives the offsets and bits of a trace the names and literals that users know.

use std::rc::Rc;

use scanrig_lang::ir::Binary;
use scanrig_lang::{Comparison, Extent, Part, Span, Value, Variable};

use super::Search;
use super::shape::{Read, Want};
use crate::causes::answer::{Fact, Reading, Site};
use crate::causes::trace::{Kind, Point, TermId};

/// The most operators within each other that the text of a comparison shows.
const DEEPEST_SHOWN: usize = 3;

/// `value`, as the machine holds it, as a literal of the type of `variable`. A value that does not fit that type is
/// shown as a plain number.
pub(super) fn literal(value: &Value, variable: Option<&Variable>) -> String {
    let typed = variable.and_then(|variable| {
        let fitting = match (value, variable.scalar()) {
            (Value::Integer(number), Some(scalar))
                if scalar.is_integer() && scalar.range().contains(number) =>
            {
                Value::decode(&number.to_le_bytes(), variable.ty())?
            }
            (Value::Real(_), Some(scalar)) if scalar.is_real() => value.clone(),
            (Value::Text(_), None) => value.clone(),
            _ => return None,
        };
        Some(fitting.to_literal(variable.ty()))
    });
    typed.unwrap_or_else(|| match value {
        Value::Bool(value) => if *value { "TRUE" } else { "FALSE" }.into(),
        Value::Integer(number) => number.to_string(),
        Value::Real(number) if f64::from(*number as f32) == *number => format!("{:?}", *number as f32),
        Value::Real(number) => format!("{number:?}"),
        Value::Text(bytes) => format!("'{}'", String::from_utf8_lossy(bytes).escape_debug()),
        _ => "?".into(),
    })
}

impl Search<'_> {
    /// The variable at `extent`, as the code at `reader` knows it. An intermediate result has none, and neither has a
    /// temporary variable of the bundled library.
    pub(super) fn part(&mut self, extent: Extent, reader: Point) -> Option<Rc<Part>> {
        let instance = self.trace.calls.get(reader.call).map_or(0, |call| call.instance);
        if let Some(known) = self.parts.get(&(extent, instance)) {
            return known.clone();
        }
        let part = if extent.at < self.trace.first_frame {
            self.atlas.find(extent, instance)
        } else {
            self.temporary(extent)
        };
        self.parts.entry((extent, instance)).or_insert(part.map(Rc::new)).clone()
    }

    fn temporary(&self, extent: Extent) -> Option<Part> {
        let calls = &self.trace.calls;
        let call = &calls[calls.partition_point(|call| call.frame <= extent.at).checked_sub(1)?];
        let local = call.locals.partition_point(|&start| call.frame + start <= extent.at) - 1;
        let start = call.frame + call.locals[local];
        match self.calls_by_arguments.get(&start).map(|&callee| &calls[callee]) {
            Some(callee) if callee.code.is_bundled => None,
            Some(callee) => self.atlas.find_argument(callee.pou?, start, extent),
            None if call.code.is_bundled => None,
            None => self.atlas.find_local(call.pou?, local, start, extent),
        }
    }

    pub(super) fn is_bundled(&self, point: Point) -> bool {
        self.trace.calls.get(point.call).is_some_and(|call| call.code.is_bundled)
    }

    /// `point`, or for the code of the bundled library, the user's statement that has called it.
    pub(super) fn outside(&self, mut point: Point) -> Point {
        while self.is_bundled(point) && self.trace.calls[point.call].pou.is_some() {
            point = self.trace.calls[point.call].point;
        }
        point
    }

    /// The place of `point` in the user's code. The question itself has none.
    pub(super) fn site(&self, point: Point) -> Option<Site> {
        let point = Some(self.outside(point)).filter(|point| point.origin != Span::NOWHERE)?;
        let call = self.trace.calls.get(point.call)?;
        let viewpoint = self.viewpoint(call.pou?, call.instance);
        Some(Site { origin: point.origin, viewpoint, instance: self.standstill.setup.name_of(viewpoint) })
    }

    /// The name of the instance of the call at this position.
    pub(super) fn instance_name(&self, call: usize) -> Option<String> {
        let call = &self.trace.calls[call];
        self.standstill.setup.instance_name(call.instance as u32, call.pou?)
    }

    /// The value of the variable of `read` at the moment that the answer speaks of.
    pub(super) fn present_value(&self, read: &Read) -> Value {
        read.form.decode(self.present.get(read.extent.at..).unwrap_or(&[]), read.extent.mask)
    }

    /// The variable of `read`, with its values as literals.
    pub(super) fn reading(&self, read: &Read, part: &Part) -> Reading {
        let Read { extent, value, want, point, .. } = read;
        let typed = Some(&part.variable)
            .filter(|variable| variable.extent() == Some(*extent) || matches!(value, Value::Text(_)));
        let variable = Some(part.variable.clone()).filter(|variable| !variable.is_temporary());
        let present = variable.as_ref().map(|_| self.present_value(read));
        // A time that only grows is shown as the user sees it now, and not one scan later.
        let is_timed =
            part.is_of_step || part.holders.last().is_some_and(|holder| holder.ty().timer().is_some());
        let value = present.as_ref().filter(|present| is_timed && !want.is_met_by(present)).unwrap_or(value);
        let is_plain = matches!(value, Value::Bool(_)) || *want == Want::other_than(read.value.clone());
        let present = present.as_ref().filter(|present| !present.is_identical(value));
        let is_skipped = |write: usize| self.trace.writes[write].point.scope != 0;

        Reading {
            name: self.atlas.short_name(&part.variable),
            value: literal(value, typed),
            is_supposed: (present.is_some() || variable.is_none())
                && self.last_write(*extent, *point).is_some_and(is_skipped),
            present: present.map(|present| literal(present, typed)),
            needed: (!is_plain).then(|| (want.comparison, literal(&want.bound, typed))),
            variable,
        }
    }

    /// The fact that `comparison` does not hold between `sides`, if both have a short text.
    pub(super) fn describe_comparison(&mut self, comparison: Comparison, sides: [TermId; 2]) -> Option<Fact> {
        let typed = sides.iter().find_map(|&side| self.typed_like(side, DEEPEST_SHOWN));
        let [left, right] = sides.map(|side| self.text_of(side, typed.as_ref(), DEEPEST_SHOWN));
        Some(Fact::Comparison {
            text: format!("{} {} {}", left?, comparison.symbol(), right?),
            sides: sides.map(|side| literal(&self.trace.value(side), typed.as_ref())),
        })
    }

    /// A variable whose type `term` has too.
    fn typed_like(&mut self, term: TermId, depth: usize) -> Option<Variable> {
        let term = self.source_of(term);
        match self.trace.terms[term].kind {
            Kind::Load(extent, point) => Some(self.part(extent, point)?.variable.clone()),
            Kind::Binary(Binary::Add | Binary::Subtract | Binary::Minimum | Binary::Maximum, pair)
                if depth > 0 =>
            {
                pair.iter().find_map(|&operand| self.typed_like(operand, depth - 1))
            }
            _ => None,
        }
    }

    /// `term` as an expression of ST. There is none unless it is short.
    fn text_of(&mut self, term: TermId, typed: Option<&Variable>, depth: usize) -> Option<String> {
        let term = self.source_of(term);
        Some(match self.trace.terms[term].kind {
            Kind::Constant => literal(&self.trace.value(term), typed),
            Kind::Load(extent, point) if let Some(part) = self.part(extent, point) => {
                self.atlas.short_name(&part.variable)
            }
            Kind::Binary(operator, pair) if depth > 0 => {
                let (symbol, typed) = match operator {
                    Binary::Add => ("+", typed),
                    Binary::Subtract => ("-", typed),
                    Binary::Multiply => ("*", None),
                    Binary::Divide => ("/", None),
                    Binary::Remainder => ("MOD", None),
                    Binary::And => ("AND", None),
                    Binary::Or => ("OR", None),
                    _ => return None,
                };
                let [left, right] = pair.map(|operand| self.text_of(operand, typed, depth - 1));
                let (left, right) = (left?, right?);
                let is_bare = depth == DEEPEST_SHOWN && !matches!(operator, Binary::And | Binary::Or);
                if is_bare {
                    format!("{left} {symbol} {right}")
                } else {
                    format!("({left} {symbol} {right})")
                }
            }
            _ => return None,
        })
    }
}
