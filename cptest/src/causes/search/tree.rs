//! Follows variable after variable, and builds the tree of an answer within its limits.
//!
//! All causes of one variable are listed before the first of them is followed. So the nearest causes are never crowded
//! out, and the room that is left goes to the likeliest chain.

use scanrig_lang::{Extent, Setup, Value, Viewpoint};
use scanrig_vm::Fault;

use super::Search;
use super::shape::{Read, Shape, Want};
use super::writers::Writes;
use crate::causes::answer::{Answer, Cause, Fact, Needs, Obstacle, Site};

/// Once an answer has this many causes, only the likeliest chain is followed, with one cause in each list.
const MOST_CAUSES: usize = 16;
/// The most causes that are listed for a variable of the goal.
const MOST_FOR_GOAL: usize = 14;
/// The most causes that are listed for any other variable.
const MOST_FOR_VARIABLE: usize = 4;
/// The most variables in one chain.
const LONGEST_CHAIN: usize = 12;
/// The most alternatives in one list.
const MOST_ALTERNATIVES: usize = 4;

/// A variable, the write that it has its value from, and what it should be.
type Question = (Extent, Option<usize>, Want);

/// A cause whose variables are not yet followed.
struct Draft {
    cause: Cause,
    read: Option<Read>,
    causes: Vec<Draft>,
}

/// How far the building of one answer has come.
struct Progress {
    /// The number of causes that may still be added.
    room: usize,
    /// Whether the present cause is the first of its list, and so are all causes above it.
    is_likeliest: bool,
    /// The variables from the goal to the present one.
    chain: Vec<Question>,
    /// The variables whose causes are listed.
    answered: Vec<Question>,
}

fn cause(fact: Fact, site: Option<Site>) -> Cause {
    Cause { fact, site, causes: Vec::new(), needs: Needs::All, omitted: 0 }
}

/// Whether `cause` is a variable to which a constant is written.
fn is_fixed(cause: &Cause) -> bool {
    let [write] = &cause.causes[..] else { return false };
    matches!(
        (&cause.fact, &write.fact, &write.causes[..]),
        (Fact::Value(_), Fact::Writes, [Cause { fact: Fact::Constant, .. }])
    )
}

/// The answer for a controller that `fault` has stopped.
pub(super) fn stopped(setup: &Setup, fault: &Fault, is_true: bool) -> Answer {
    let site = fault.stack.iter().find(|frame| !frame.is_bundled).and_then(|frame| {
        let viewpoint = Viewpoint::at_rest(setup.pou(&frame.pou)?);
        Some(Site { origin: frame.origin, viewpoint, instance: frame.instance.clone() })
    });
    let causes = if is_true { Vec::new() } else { vec![cause(Fact::Unknown(Obstacle::Fault), site)] };
    Answer { is_true, is_true_next: is_true, is_in_scan: false, causes, needs: Needs::All, omitted: 0 }
}

impl Search<'_> {
    /// A group that holds the causes in `shape`, each with its own causes.
    pub(super) fn tree(&mut self, mut shape: Shape) -> Cause {
        shape.rank(&|_| false);
        let mut root = Draft { cause: cause(Fact::Group, None), read: None, causes: Vec::new() };
        let mut room = MOST_FOR_GOAL;
        self.outline(&mut root, shape, &mut room);
        self.follow(
            root,
            &mut Progress { room: MOST_CAUSES, is_likeliest: true, chain: Vec::new(), answered: Vec::new() },
        )
    }

    /// Gives `parent` the causes in `shape`, as far as there is `room` for them.
    fn outline(&mut self, parent: &mut Draft, shape: Shape, room: &mut usize) {
        let (needs, shapes) = match shape {
            Shape::Met => return,
            Shape::All(parts) => (Needs::All, parts),
            Shape::Any(alternatives) => (Needs::Any, alternatives),
            single => (Needs::All, vec![single]),
        };
        parent.cause.needs = needs;
        for (position, shape) in shapes.into_iter().enumerate() {
            // A fact about code says little without a cause, so each list keeps its first.
            if position > 0 && (*room == 0 || (needs == Needs::Any && position >= MOST_ALTERNATIVES)) {
                parent.cause.omitted += 1;
                continue;
            }
            *room = room.saturating_sub(1);
            let (own, read, inner) = match shape {
                Shape::Never(point) => (cause(Fact::Constant, self.site(point)), None, Shape::Met),
                Shape::Fact(fact, point, inner) => {
                    (cause(*fact, point.and_then(|point| self.site(point))), None, *inner)
                }
                Shape::Read(read) if let Some(part) = self.part(read.extent, read.point) => {
                    let fact = Fact::Value(Box::new(self.reading(&read, &part)));
                    (cause(fact, self.site(read.point)), Some(*read), Shape::Met)
                }
                Shape::Read(read) => {
                    (cause(Fact::Unknown(Obstacle::Unnamed), self.site(read.point)), None, Shape::Met)
                }
                group => (cause(Fact::Group, None), None, group),
            };
            let mut draft = Draft { cause: own, read, causes: Vec::new() };
            self.outline(&mut draft, inner, room);
            parent.causes.push(draft);
        }
    }

    fn question(&self, read: &Read) -> Question {
        (read.extent, self.last_write(read.extent, read.point), read.want.clone())
    }

    /// Whether `read` asks the same as `earlier`. A number that is computed from itself does so whatever it should be.
    fn repeats(&self, read: &Read, earlier: &Question) -> bool {
        read.extent == earlier.0
            && (read.want == earlier.2
                || (!matches!(read.value, Value::Bool(_))
                    && read.want == Want::other_than(read.value.clone())))
            && self.last_write(read.extent, read.point) == earlier.1
    }

    /// Finishes `draft` by following each variable in it.
    fn follow(&mut self, mut draft: Draft, progress: &mut Progress) -> Cause {
        let length = progress.chain.len();
        if let Some(read) = draft.read.take() {
            self.explain(&mut draft, &read, progress);
            progress.chain.push(self.question(&read));
        }
        let mut causes: Vec<Cause> =
            draft.causes.into_iter().map(|inner| self.follow(inner, progress)).collect();
        progress.chain.truncate(length);
        progress.is_likeliest = false;
        // An input to which a constant is passed, such as a limit, is no alternative that is worth a line.
        if draft.cause.needs == Needs::Any && !causes.iter().all(is_fixed) {
            causes.retain(|cause| !is_fixed(cause));
        }
        draft.cause.causes.extend(causes);
        draft.cause
    }

    /// Gives `draft`, which stands for `read`, the direct causes of that variable.
    fn explain(&mut self, draft: &mut Draft, read: &Read, progress: &mut Progress) {
        let Some(part) = self.part(read.extent, read.point) else { return };
        if self.is_forced(read.extent) {
            return draft.cause.causes.push(cause(Fact::Forced, None));
        }
        if progress.chain.last().is_some_and(|last| self.repeats(read, last)) {
            return draft.cause.causes.push(cause(Fact::HoldsItself, None));
        }
        self.start_over();
        let ways = self.block_output(read, &part).or_else(|| self.step_time(read, &part)).or_else(|| {
            let ways = self.ways(read, Writes::Shown)?;
            Some(self.route(read, &ways).unwrap_or(ways))
        });
        let Some(mut ways) = ways else {
            let (fact, site) = self.unwritten(read, &part);
            return draft.cause.causes.push(cause(fact, site));
        };
        // Ending a reset is not enough if nothing would then write the right value.
        let is_only_reset =
            matches!(&ways, Shape::Fact(fact, ..) if matches!(**fact, Fact::Overwrites { earlier: None }));
        let question = self.question(read);
        let is_end = matches!(&ways, Shape::Fact(_, _, inner) if matches!(**inner, Shape::Met));
        if !is_end && progress.answered.iter().any(|earlier| self.repeats(read, earlier)) {
            return draft.cause.causes.push(cause(Fact::Repeated, None));
        }
        if !is_end
            && (progress.chain.len() >= LONGEST_CHAIN
                || (progress.room == 0 && !progress.is_likeliest && !progress.chain.is_empty()))
        {
            draft.cause.omitted = ways.alternatives().len();
            return;
        }
        ways.rank(&|inner| {
            progress.chain.iter().chain([&question]).any(|earlier| self.repeats(inner, earlier))
        });
        progress.answered.push(question);
        let allowed = match progress.chain.len() {
            0 if progress.is_likeliest => MOST_FOR_GOAL,
            _ if progress.room == 0 => 0,
            _ => MOST_FOR_VARIABLE,
        };
        let mut room = allowed;
        self.outline(draft, ways, &mut room);
        progress.room = progress.room.saturating_sub(allowed - room);
        if is_only_reset && !read.want.is_met_by(&self.present_value(read)) {
            let (fact, site) = self.unwritten(read, &part);
            draft.causes.push(Draft { cause: cause(fact, site), read: None, causes: Vec::new() });
        }
    }
}
