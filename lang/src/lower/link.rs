//! Makes the code that moves values along links, which are the simulated connections between controllers.
//!
//! A link's queue is a ring of slots, one for each cycle of its delay. A slot holds one *sample*: the values of all
//! signals at one time. Once a cycle, the link fills one slot, and delivers the oldest sample.

use super::expression::ExpressionLowerer;
use super::typed::Typed;
use crate::declarations::Target;
use crate::ir::{Binary, Comparison, Expr, Index, Place, Scalar, Statement};
use crate::source::Span;
use crate::types::Elementary;

/// The first byte of a slot that holds a sample. The byte is 0 until the slot is first filled.
const SENT: u64 = 1;

/// One value that a link carries.
pub(crate) struct Signal {
    /// The offset of the value in a slot.
    pub offset: u32,
    pub from: Target,
    pub to: Target,
}

/// The memory and the signals of one link.
pub(crate) struct Link {
    pub span: Span,
    /// The place of two BOOLs: whether the link is cut, and whether values arrive.
    pub state: Place,
    /// The place of two `I64`s: the number of the slot that is filled next, and the cycles until values
    /// arrive again after a cut.
    pub head: Place,
    /// The place of the first slot.
    pub queue: Place,
    /// The number of slots.
    pub slots: u32,
    /// The size of one slot, in bytes.
    pub stride: u32,
    pub signals: Vec<Signal>,
    /// The BOOLs that are told whether values arrive.
    pub status: Vec<Target>,
}

impl Link {
    /// The place that lies `offset` bytes into the slot that `head` names.
    fn slot(&self, offset: u32) -> Place {
        let mut place = self.queue.plus(offset);
        let value = Expr::load(Scalar::I64, self.head.clone());
        place.indexes.push(Index {
            value,
            low: 0,
            count: self.slots,
            stride: self.stride,
            array: "link".into(),
            origin: self.span,
        });
        place
    }

    /// Whether all samples that were under way during a cut have passed.
    fn is_clear(&self) -> Expr {
        Expr::load(Scalar::I64, self.head.plus(8)).compare(Comparison::Equal, Expr::long(0))
    }

    fn is_cut(&self) -> Expr {
        Expr::load(Scalar::Bool, self.state.clone())
    }

    /// Adds the code that fills the current slot with a sample, and moves `head` on to the oldest slot.
    fn send(&self, expressions: &mut ExpressionLowerer<'_>, out: &mut Vec<Statement>) -> Option<()> {
        out.push(Statement::store(self.span, self.slot(0), Expr::constant(Scalar::U8, SENT)));
        // However short a cut is, all that was under way is lost.
        let left = Expr::load(Scalar::I64, self.head.plus(8)).binary(Binary::Add, Expr::long(-1));
        let left = self.is_clear().select(Expr::long(0), left);
        let left = self.is_cut().select(Expr::long(self.slots.into()), left);
        out.push(Statement::store(self.span, self.head.plus(8), left));
        for Signal { offset, from, .. } in &self.signals {
            expressions.builder.move_to(from.name.span);
            let value = expressions.read(from.clone(), from.name.span)?;
            expressions.operations().store(self.slot(*offset), &from.ty, value, out)?;
        }
        let next = Expr::load(Scalar::I64, self.head.clone()).binary(Binary::Add, Expr::long(1));
        out.push(Statement::store(
            self.span,
            self.head.clone(),
            next.binary(Binary::Remainder, Expr::long(self.slots.into())),
        ));
        Some(())
    }

    /// Adds the code that writes the oldest sample to the receivers, unless it was lost, and that sets the status.
    fn deliver(&self, expressions: &mut ExpressionLowerer<'_>, out: &mut Vec<Statement>) -> Option<()> {
        let is_marked = |mark: u64| {
            Expr::load(Scalar::U8, self.slot(0)).compare(Comparison::Equal, Expr::constant(Scalar::U8, mark))
        };
        let up = self.state.plus(1);
        let arrives = || is_marked(SENT).and(self.is_clear());
        // An empty queue, as after a reload, says nothing about the link.
        let is_known = is_marked(0).negated().or(self.is_cut());
        out.push(Statement::when(
            self.span,
            is_known,
            vec![Statement::store(self.span, up.clone(), arrives())],
        ));
        let mut deliveries = Vec::new();
        for Signal { offset, to, .. } in &self.signals {
            expressions.builder.move_to(to.name.span);
            expressions.assign(
                to.clone(),
                Typed::at(self.slot(*offset), &to.ty, to.name.span)?,
                &mut deliveries,
            )?;
        }
        out.push(Statement::when(self.span, arrives(), deliveries));
        self.status.iter().try_for_each(|status| {
            expressions.builder.move_to(status.name.span);
            let value =
                Typed::scalar(Elementary::Bool, Expr::load(Scalar::Bool, up.clone()), status.name.span);
            expressions.assign(status.clone(), value, out)
        })
    }
}

/// The scan that runs all `links`. All samples are taken first, so that no value crosses two links in one
/// cycle.
pub(crate) fn links(expressions: &mut ExpressionLowerer<'_>, links: &[Link]) -> Vec<Statement> {
    let mut body = Vec::new();
    for link in links {
        link.send(expressions, &mut body);
    }
    for link in links {
        link.deliver(expressions, &mut body);
    }
    body
}
