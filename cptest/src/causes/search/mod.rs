//! Goes back through a trace, from a value that is wrong to the things that stand in its way.
//!
//! `conditions` takes an expression apart, down to the variables that it reads, and gives a `shape`. `writers` finds
//! the shape behind one such variable. `blocks` does so for timers and counters, `routes` for steps and states, and
//! `unwritten` for a variable that the scan does not write. `tree` repeats this within the limits of an answer, and
//! `names` gives it names and values as users know them.

mod blocks;
mod conditions;
mod names;
mod routes;
mod shape;
mod tree;
mod unwritten;
mod writers;

use std::collections::HashMap;
use std::rc::Rc;

use scanrig_lang::{Atlas, Extent, Part, Type, Value};
use scanrig_vm::Standstill;

use self::shape::{Shape, Want};
use super::answer::{Answer, Fact, Obstacle};
use super::trace::{Form, Point, TermId, Trace};
use super::tracer::{Stop, Tracer};
use super::{Goal, Moment};

struct Search<'a> {
    standstill: &'a Standstill<'a>,
    trace: &'a Trace<'a>,
    /// The memory at the moment that the answer speaks of.
    present: &'a [u8],
    atlas: Atlas<'a>,
    /// The variable at each extent that was looked up, as the instance at each offset calls it.
    parts: HashMap<(Extent, usize), Option<Rc<Part>>>,
    /// The position of each call of a function, by the offset of its arguments.
    calls_by_arguments: HashMap<usize, usize>,
    /// The values without a name that are being followed, each with the write that it comes from.
    open: Vec<(Extent, Option<usize>)>,
    /// The shapes of the intermediate BOOLs that are known, by the extent and the write.
    known: HashMap<(Extent, Option<usize>), Shape>,
    /// The terms that the search may still look at for the present variable.
    work: usize,
    depth: usize,
}

/// Evaluates the goal on the tracer's memory. The result is `None` if the goal does not fit the program.
fn evaluate<'a>(
    tracer: &mut Tracer<'a>,
    standstill: &Standstill<'_>,
    goal: Goal<'a>,
) -> Option<Result<(TermId, Want), Stop>> {
    match goal {
        Goal::True(expression) | Goal::False(expression) => {
            let query = Some(expression.query())
                .filter(|query| query.belongs_to(standstill.setup) && query.ty().is_bool())?;
            Some(tracer.ask(query).map(|term| (term, Want::is(matches!(goal, Goal::True(_))))))
        }
        Goal::Value(variable, comparison, value) => {
            let form = match variable.ty() {
                Type::String(ty) => Form::Text(*ty),
                _ => Form::Number(variable.scalar()?),
            };
            let extent = variable.pinned(&tracer.memory)?.extent()?;
            let bound = match value {
                Value::Integer(_) => {
                    variable.encode(value).map_or(value.clone(), |bytes| form.decode(&bytes, extent.mask))
                }
                _ => value.clone(),
            };
            Some(Ok((tracer.read(extent, form), Want { comparison, bound })))
        }
    }
}

pub(super) fn answer<'a>(standstill: &'a Standstill<'a>, goal: Goal<'a>, moment: Moment) -> Option<Answer> {
    let is_met = |tracer: &Tracer<'_>, result: &Result<(TermId, Want), Stop>| {
        result.as_ref().is_ok_and(|(term, want)| want.is_met_by(&tracer.trace.value(*term)))
    };
    let mut tracer = Tracer::new(standstill);
    let now = evaluate(&mut tracer, standstill, goal)?;
    let is_true_now = is_met(&tracer, &now);
    let result = match standstill.fault {
        Some(fault) => {
            return Some(tree::stopped(standstill.setup, fault, is_true_now));
        }
        None => match tracer.scan() {
            Ok(()) => evaluate(&mut tracer, standstill, goal)?,
            Err(stop) => Err(stop),
        },
    };
    let is_true_next = is_met(&tracer, &result);
    let (present, is_true) = match moment {
        Moment::Present => (standstill.memory, is_true_now),
        Moment::AfterNextScan => (&tracer.memory[..], is_true_next),
    };
    let calls =
        tracer.trace.calls.iter().enumerate().filter(|(_, call)| call.pou.is_some() && call.arguments != 0);
    let mut search = Search {
        standstill,
        trace: &tracer.trace,
        present,
        atlas: Atlas::new(standstill.setup),
        parts: HashMap::new(),
        calls_by_arguments: calls.map(|(position, call)| (call.arguments, position)).collect(),
        open: Vec::new(),
        known: HashMap::new(),
        work: 0,
        depth: 0,
    };
    search.start_over();
    let shape = match result {
        Ok((term, want)) => search.condition(term, &want, tracer.point()),
        Err(Stop::Fault(point, _)) => unknown(Obstacle::Fault, Some(point)),
        Err(Stop::Spent | Stop::Leave(_)) => unknown(Obstacle::TooLarge, None),
    };
    let root = search.tree(shape);
    let is_in_scan = standstill.is_in_scan;
    Some(Answer {
        is_true,
        is_true_next,
        is_in_scan,
        causes: root.causes,
        needs: root.needs,
        omitted: root.omitted,
    })
}

fn unknown(obstacle: Obstacle, point: Option<Point>) -> Shape {
    Shape::leaf(Fact::Unknown(obstacle), point)
}
