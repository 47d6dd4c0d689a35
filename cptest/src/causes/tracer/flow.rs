//! Runs statements, and keeps track of the conditions under which each one is reached.
//!
//! A branch is guarded by its condition. A RETURN, an EXIT, a CONTINUE or a jump guards all code between itself and its
//! target, whether it is taken or not. Until that target is reached, it is *pending*.

use std::ops::Range;

use scanrig_lang::ir::exception::{self, Exception};
use scanrig_lang::ir::{Arm, Case, Expr, Failure, Operation, Place, Scalar, Statement};
use scanrig_lang::{Comparison, Extent};

use super::{Flow, Stop, Tracer};
use crate::causes::trace::{Data, Form, Guard, Kind, Point, Reason, TermId};

/// The most rounds of a loop that runs aside. Its real condition may never end it.
const MOST_ROUNDS_ASIDE: usize = 1024;

/// Where a statement that leaves goes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::causes) enum Target {
    LoopEnd,
    NextRound,
    Caller,
    Label(u32),
}

/// A statement that leaves, and whose target is not yet reached.
pub(super) struct Pending {
    target: Target,
    /// Whether the statement is taken, once the block that is running now has been entered.
    is_taken: TermId,
    point: Point,
}

impl<'a> Tracer<'a> {
    pub(super) fn block(&mut self, body: &'a [Statement]) -> Flow {
        let outer = self.here;
        let outcome = self.sequence(body, 0..body.len(), outer.guard, self.pending.len());
        self.here = outer;
        outcome
    }

    /// Runs the statements `range` of `body`. The block was entered with the guard `base`, and its pending statements
    /// start at the position `first`.
    fn sequence(&mut self, body: &'a [Statement], range: Range<usize>, base: usize, first: usize) -> Flow {
        let mut next = range.start;
        while next < range.end {
            let statement = &body[next];
            self.spend(1)?;
            self.here.origin = statement.origin;
            let mut unguarded = self.pending.len();
            if let Operation::Label(label) = statement.operation {
                self.arrive(Target::Label(label), first);
                (self.here.guard, unguarded) = (base, first);
            }
            let outcome = self.statement(statement);
            self.guard_by_pending(unguarded)?;
            next += 1;
            let Err(Stop::Leave(target)) = outcome else {
                outcome?;
                continue;
            };
            let is_target = |&at: &usize| matches!(body[at].operation, Operation::Label(label) if target == Target::Label(label));
            let label = range.clone().find(is_target);
            let skipped = next..label.unwrap_or(range.end);
            if !skipped.is_empty() {
                self.aside(&body[next], |tracer| tracer.sequence(body, skipped, base, first));
            }
            next = label.ok_or(Stop::Leave(target))?;
        }
        Ok(())
    }

    fn guard(&mut self, term: TermId, reason: Reason, point: Point) {
        self.trace.guards.push(Guard { term, reason, point: Point { guard: self.here.guard, ..point } });
        self.here.guard = self.trace.guards.len() - 1;
    }

    /// Guards the code that follows by each pending statement from the position `first` on.
    fn guard_by_pending(&mut self, first: usize) -> Flow {
        for position in first..self.pending.len() {
            self.spend(1)?;
            let Pending { target, is_taken, point } = self.pending[position];
            let term = self.not(is_taken);
            self.guard(term, if let Target::Label(_) = target { Reason::Jump } else { Reason::Leave }, point);
        }
        Ok(())
    }

    /// Ends the pending statements that go to `target`, from the position `first` on. A statement that stays pending is
    /// taken only if none of these has jumped over it.
    fn arrive(&mut self, target: Target, first: usize) {
        let mut is_reached = self.boolean(true, Kind::Constant);
        for pending in self.pending.split_off(first) {
            if pending.target == target {
                let stays = self.not(pending.is_taken);
                is_reached = self.and(is_reached, stays);
            } else {
                let is_taken = self.and(is_reached, pending.is_taken);
                self.pending.push(Pending { is_taken, ..pending });
            }
        }
    }

    fn leave(&mut self, target: Target) -> Flow {
        let is_taken = self.boolean(true, Kind::Constant);
        self.pending.push(Pending { target, is_taken, point: self.point() });
        Err(Stop::Leave(target))
    }

    /// Faults, unless the code runs aside.
    pub(super) fn fault(&self, code: Option<u32>) -> Flow {
        if self.is_aside() { Ok(()) } else { Err(Stop::Fault(self.point(), code)) }
    }

    /// Runs `body` if `condition` is TRUE, and otherwise runs it aside.
    pub(super) fn branch(&mut self, condition: TermId, reason: Reason, body: &'a [Statement]) -> Flow {
        let Some(start) = body.first() else { return Ok(()) };
        let (outer, first) = (self.here.guard, self.pending.len());
        self.guard(condition, reason, self.point());
        let mut outcome = Ok(());
        if self.trace.is_true(condition) {
            outcome = self.block(body);
        } else {
            let supposed = self.supposed.len();
            self.aside(start, |tracer| {
                tracer.suppose(condition);
                tracer.block(body)
            });
            self.supposed.truncate(supposed);
        }
        self.here.guard = outer;
        for position in first..self.pending.len() {
            self.pending[position].is_taken = self.and(condition, self.pending[position].is_taken);
        }
        outcome
    }

    fn statement(&mut self, statement: &'a Statement) -> Flow {
        match &statement.operation {
            Operation::Store(place, value) => self.store(place, value),
            Operation::StoreText(place, ty, text) => self.store_text(place, *ty, text),
            Operation::Copy { to, from, size } => {
                let from = self.address(from, *size)?;
                let Some((from, to)) = from.zip(self.destination(to, *size, None)?) else { return Ok(()) };
                let bytes = self.memory[from..from + *size as usize].to_vec();
                self.write(Extent::bytes(to, bytes.len()), &bytes.clone(), Data::Copy(from, bytes))
            }
            Operation::Fill { to, bytes, size } => {
                let Some(to) = self.destination(to, *size, None)? else { return Ok(()) };
                let mut all = bytes.to_vec();
                all.resize(*size as usize, 0);
                self.write(Extent::bytes(to, all.len()), &all, Data::Fill(bytes.clone()))
            }
            Operation::Call { function, instance, arguments, .. } => {
                self.call(*function, instance.as_ref(), arguments.as_ref())
            }
            Operation::If { arms, otherwise } => {
                let is_open = self.boolean(true, Kind::Constant);
                self.arms(statement, arms, otherwise, is_open, Reason::Branch(is_open))
            }
            Operation::Switch { value, cases, otherwise } => self.switch(value, cases, otherwise),
            Operation::Loop { body, next, .. } => self.rounds(body, next),
            Operation::Try { body, code, handler } => self.attempt(body, code, handler),
            Operation::Exit => self.leave(Target::LoopEnd),
            Operation::Continue => self.leave(Target::NextRound),
            Operation::Return => self.leave(Target::Caller),
            Operation::Jump(label) => self.leave(Target::Label(*label)),
            Operation::CheckIndex(_, values) => {
                let [index, low, high] =
                    [self.bits(&values[0])?, self.bits(&values[1])?, self.bits(&values[2])?];
                let is_inside = (low as i64..=high as i64).contains(&(index as i64));
                if is_inside { Ok(()) } else { self.fault(Some(exception::ARRAY_BOUNDS)) }
            }
            Operation::Fail(failure, value) => {
                let code = match failure.exception() {
                    Some(Exception::Fixed(code)) => Some(code),
                    Some(Exception::FromValue) => Some(self.bits(value)? as u32),
                    None => None,
                };
                self.fault(code)
            }
            Operation::Label(_)
            | Operation::Point(_)
            | Operation::Show(..)
            | Operation::Mark(..)
            | Operation::Burn { .. } => Ok(()),
        }
    }

    /// Runs some `arms` of the IF `whole`. `is_open` says whether all earlier conditions were FALSE. The arm that is
    /// taken runs last, so that the others see the values from before the IF.
    fn arms(
        &mut self,
        whole: &'a Statement,
        arms: &'a [Arm],
        otherwise: &'a [Statement],
        mut is_open: TermId,
        reason: Reason,
    ) -> Flow {
        for (position, arm) in arms.iter().enumerate() {
            let outer = self.here.guard;
            self.here.origin = arm.origin;
            // A call in the condition of a later arm runs only if that condition is looked at.
            if !self.trace.is_true(is_open) {
                self.guard(is_open, reason, self.point());
            }
            let condition = self.value(&arm.condition);
            self.here.guard = outer;
            let condition = self.placed(condition?);
            let is_taken = self.and(is_open, condition);
            let is_passed = self.not(condition);
            is_open = self.and(is_open, is_passed);
            if self.trace.is_true(is_taken) {
                let later = &arms[position + 1..];
                if !later.is_empty() || !otherwise.is_empty() {
                    self.aside(whole, |tracer| tracer.arms(whole, later, otherwise, is_open, reason));
                }
                return self.branch(is_taken, reason, &arm.body);
            }
            self.branch(is_taken, reason, &arm.body)?;
        }
        self.branch(is_open, reason, otherwise)
    }

    fn switch(&mut self, value: &'a Expr, cases: &'a [Case], otherwise: &'a [Statement]) -> Flow {
        let selector = self.value(value)?;
        let number = value.scalar.integer(self.trace.terms[selector].bits);
        let is_chosen = |case: &&Case| case.ranges.iter().any(|&(low, high)| (low..=high).contains(&number));
        // This switch picks a method by the type of an instance. The other methods cannot run on that instance.
        if let [Statement { operation: Operation::Fail(Failure::NoInstance, _), .. }] = otherwise {
            return self.block(cases.iter().find(is_chosen).map_or(otherwise, |case| &case.body));
        }
        let mut is_open = self.boolean(true, Kind::Constant);
        let reason = Reason::Branch(is_open);
        let mut branches = Vec::new();
        for case in cases {
            self.spend(1 + case.ranges.len())?;
            let mut is_taken = self.boolean(false, Kind::Constant);
            for &(low, high) in &case.ranges {
                let mut test = |comparison, bound: i128| {
                    let bound = self.number(value.scalar, value.scalar.wrap(bound as u64), Kind::Constant);
                    self.compare(comparison, value.scalar, [selector, bound])
                };
                let is_inside = if low == high {
                    test(Comparison::Equal, low)
                } else {
                    let sides = [test(Comparison::GreaterOrEqual, low), test(Comparison::LessOrEqual, high)];
                    self.and(sides[0], sides[1])
                };
                is_taken = self.or(is_taken, is_inside);
            }
            let is_taken = self.placed(is_taken);
            let is_passed = self.not(is_taken);
            is_open = self.and(is_open, is_passed);
            branches.push((is_taken, &case.body[..]));
        }
        branches.push((is_open, otherwise));
        branches.sort_by_key(|&(is_taken, _)| self.trace.is_true(is_taken));
        branches.into_iter().try_for_each(|(is_taken, body)| self.branch(is_taken, reason, body))
    }

    fn rounds(&mut self, body: &'a [Statement], next: &'a [Statement]) -> Flow {
        let (outer, first) = (self.here.guard, self.pending.len());
        let mut count = 0;
        let outcome = loop {
            self.spend(1)?;
            // What the earlier rounds have not taken no longer matters.
            self.pending.truncate(first);
            let mut outcome = self.block(body);
            if let Ok(()) | Err(Stop::Leave(Target::NextRound)) = outcome {
                self.arrive(Target::NextRound, first);
                outcome = self.guard_by_pending(first).and_then(|()| self.block(next));
                self.here.guard = outer;
            }
            count += 1;
            match outcome {
                Ok(()) if self.is_aside() && count == MOST_ROUNDS_ASIDE => {
                    self.trace.is_partial = true;
                    break Ok(());
                }
                Ok(()) => {}
                Err(Stop::Leave(Target::LoopEnd)) => break Ok(()),
                Err(stop) => break Err(stop),
            }
        };
        self.arrive(Target::NextRound, first);
        self.arrive(Target::LoopEnd, first);
        outcome
    }

    fn attempt(&mut self, body: &'a [Statement], code: &'a Place, handler: &'a [Statement]) -> Flow {
        let outcome = self.block(body);
        let Err(Stop::Fault(_, Some(number))) = outcome else {
            let never = self.boolean(false, Kind::Constant);
            return self.branch(never, Reason::Handler, handler).and(outcome);
        };
        let term = self.term(Form::Number(Scalar::U32), number.into(), Kind::Invalid);
        if let Some(at) = self.address(code, 4)? {
            self.write(Extent::bytes(at, 4), &number.to_le_bytes(), Data::Term(term))?;
        }
        let always = self.boolean(true, Kind::Constant);
        self.branch(always, Reason::Handler, handler)
    }
}
