//! Lowers the actions of SFC: what each qualifier asks for, and which actions then run.
//!
//! An *association* is one entry of a step: an action with its qualifier, such as N or S. Each action has one
//! `Control`, however many steps name it. In each call, `begin` clears its requests, `request` adds that of each
//! association, and `conclude` decides whether the action runs.

use super::{ChartLowerer, StepState, flag};
use crate::codes;
use crate::coverage::{Criterion, Draft};
use crate::declarations::Target;
use crate::dialect::SharedAction;
use crate::ir::{Binary, Comparison, Expr, Operation, Place, Scalar, Statement};
use crate::lower::builder::Building;
use crate::lower::typed::Typed;
use crate::name::{Caseless, did_you_mean};
use crate::resolve::{Callee, Lookup, Resolving};
use crate::source::Span;
use crate::syntax::ast::{self, Association, Qualifier};
use crate::types::{Elementary, Type};

/// What an association of a step controls.
enum Controlled<'a> {
    /// One of the POU's actions, and its position among them.
    Body(usize, &'a ast::Action),
    Variable(Box<Target>),
    /// The call of another POU's action, or of an inherited one.
    Call(Vec<Statement>),
    /// The blocks that feed the transitions, where the dialect runs them as an action.
    Blocks(Vec<Statement>),
}

/// The control of one action, over all the steps that name it.
struct Control<'a> {
    subject: Controlled<'a>,
    span: Span,
    /// What the steps ask for in this call, indexed by [`RUN`], [`PULSE`], [`SET`] and [`RESET`].
    requests: [Place; 4],
    /// In a dialect that runs actions in the order of their names: this action's turn, counted from 1.
    /// Otherwise 0.
    rank: usize,
    /// The cell that says whether the action is stored, as by the qualifier S.
    stored: Place,
    /// The cell that says whether the action was active in the last call.
    has_run: Place,
    /// The time left, indexed by [`DELAY`] and [`LIMIT`]. Each exists only once a qualifier needs it.
    countdowns: [Option<Place>; 2],
    /// The flag of the coverage goal that the action runs.
    flag: Option<u32>,
    /// Where CODESYS shows whether the action runs, and whether it is active.
    shown: Option<[Place; 2]>,
}

/// An action's code, and when it is due.
struct Turn {
    span: Span,
    /// Whether the action is active.
    is_due: Expr,
    /// Whether the action was active in the last call, in a dialect that then runs it once more.
    has_run: Expr,
    body: Vec<Statement>,
}

impl Turn {
    /// The statement that runs the action if it is active, or is owed its final run.
    fn taken(self) -> Statement {
        Statement::when(self.span, self.is_due.or(self.has_run), self.body)
    }
}

/// The request to run the action.
const RUN: usize = 0;
/// The request to run the action even if it is reset.
const PULSE: usize = 1;
/// The request to store the action, so that it stays active.
const SET: usize = 2;
/// The request to reset the action.
const RESET: usize = 3;
/// The countdown until the action is stored.
const DELAY: usize = 0;
/// The countdown until a time-limited action ends.
const LIMIT: usize = 1;

/// The nanoseconds that are left of a countdown.
fn remaining(countdown: &Place) -> Expr {
    Expr::load(Scalar::I64, countdown.clone())
}

fn is_running(countdown: &Place) -> Expr {
    remaining(countdown).compare(Comparison::Greater, Expr::long(0))
}

impl<'a> ChartLowerer<'_, 'a> {
    /// Whether, of several steps that name one action, the last decides. Otherwise their requests are
    /// combined with OR.
    fn overwrites(&self) -> bool {
        self.declarations.rules.shared_action == SharedAction::Last
    }

    /// Lowers the control of all actions, and their code. `elapsed` is the time since the last call.
    ///
    /// `blocks` is the code of the blocks that feed the transitions, if the dialect runs that as a stored
    /// action. It comes after the actions of the first initial step.
    pub fn actions(
        &mut self,
        steps: &[StepState],
        elapsed: &Expr,
        mut blocks: Vec<Statement>,
    ) -> Vec<Statement> {
        let (mut controls, mut requests): (Vec<Control<'a>>, _) = (Vec::new(), Vec::new());
        let mut positions = std::collections::HashMap::new();
        let mut is_reachable = vec![!self.chart.is_drawn; steps.len()];
        let mut qualifiers = Vec::new();
        for step in self.chart.reachable_steps() {
            is_reachable[step] = true;
        }
        for ((step, state), is_reachable) in self.chart.steps.iter().zip(steps).zip(is_reachable) {
            let before = requests.len();
            for association in &step.associations {
                self.expressions.builder.origin = association.action.span;
                for indicator in association.indicators.iter() {
                    self.expressions.target(indicator);
                }
                let Some(subject) = self.subject(&association.action) else { continue };
                // Associations with the same key share one control. Two names for one variable give the same key.
                let key = match &subject {
                    Controlled::Variable(target) if target.property.is_none() => {
                        format!("{} {:?}", target.place, target.bit)
                    }
                    _ => {
                        let name = association.action.dotted(association.action.selectors.len());
                        name.map_or_else(
                            || format!("{:?}", association.action.span),
                            |name| name.text.folded(),
                        )
                    }
                };
                let position = *positions.entry(key).or_insert(controls.len());
                if position == controls.len() {
                    controls.push(Control { shown: self.shown_state(association), ..self.control(subject) });
                    qualifiers.resize(controls.len(), association.qualifier);
                }
                let control = &mut controls[position];
                if control.flag.is_none() && association.qualifier != Qualifier::Reset {
                    let gap = || match &control.subject {
                        Controlled::Body(_, action) if action.is_inline => {
                            format!("an action of the step {} never ran", step.name)
                        }
                        _ => format!("the action `{}` never ran", Draft::QUOTE),
                    };
                    let is_inline =
                        matches!(control.subject, Controlled::Body(_, action) if action.is_inline);
                    let needs = state.flag.filter(|_| is_inline).into_iter().collect();
                    control.flag = self.expressions.builder.flag(|| Draft {
                        needs,
                        ..Draft::new(Criterion::Action, association.action.span, gap())
                    });
                }
                self.request(association, state, control, &mut requests);
            }
            // Beremiz leaves out a step that cannot be reached. Its pulses would overwrite the requests of other steps.
            if !is_reachable && self.overwrites() {
                requests.truncate(before);
            }
            if step.is_initial && !blocks.is_empty() {
                let control = self.control(Controlled::Blocks(std::mem::take(&mut blocks)));
                requests.push(self.raise(&control.requests[SET], state.is_active()));
                controls.push(control);
            }
        }
        if self.declarations.rules.actions_by_name {
            // The steps' own actions have no names, and come first: exit, entry, and then main actions.
            let mut names: Vec<(&String, &usize)> = positions.iter().collect();
            names.sort_by_key(|&(name, &position)| match controls[position].subject {
                Controlled::Body(_, action) if action.is_inline => {
                    let qualifier = qualifiers[position];
                    (None, qualifier != Qualifier::Exit, qualifier != Qualifier::Entry, position)
                }
                _ => (Some(name), false, false, position),
            });
            for (rank, (_, &position)) in names.into_iter().enumerate() {
                controls[position].rank = rank + 1;
            }
        }
        // Variables are written first. Actions then run by their rank if they have one. Otherwise those of a textual
        // chart run in the order of their declaration, and all others in the order in which steps first name them.
        controls.sort_by_key(|control| match control.subject {
            Controlled::Body(..) | Controlled::Call(_) if control.rank > 0 => control.rank,
            Controlled::Body(position, _) if !self.chart.is_drawn => position + 1,
            Controlled::Variable(_) => 0,
            _ => usize::MAX,
        });
        let points = self.chart.steps.iter().zip(steps).filter_map(|(step, state)| {
            Some(Statement::when(
                step.name.span,
                state.is_active(),
                vec![self.expressions.builder.point(step.name.span)?],
            ))
        });
        let mut out: Vec<Statement> = points.collect();
        out.extend(controls.iter().flat_map(|control| self.begin(control, elapsed)));
        out.extend(requests);
        let rules = &self.declarations.rules;
        let mut named = Vec::new();
        for control in controls {
            let is_inline = matches!(control.subject, Controlled::Body(_, action) if action.is_inline);
            let waits = control.rank > 0 && rules.final_scan && !is_inline;
            match self.conclude(control, &mut out) {
                Some(turn) if waits => named.push(turn),
                turn => out.extend(turn.map(Turn::taken)),
            }
        }
        self.in_two_passes(named, &mut out);
        out
    }

    /// Runs the actions that have just ended, and then the active ones. A loop keeps each body in one place.
    fn in_two_passes(&mut self, turns: Vec<Turn>, out: &mut Vec<Statement>) {
        let Some(span) = turns.first().map(|turn| turn.span) else { return };
        let pass = self.expressions.builder.local(&Type::BOOL);
        let is_second = || flag(&pass);
        let body = turns.into_iter().map(|Turn { span, is_due, has_run, body }| {
            let has_ended = has_run.and(is_due.clone().negated());
            Statement::when(span, is_second().and(is_due).or(is_second().negated().and(has_ended)), body)
        });
        let next = vec![
            Statement::when(span, is_second(), vec![Operation::Exit.at(span)]),
            Statement::store(span, pass.clone(), Expr::boolean(true)),
        ];
        out.push(Statement::store(span, pass.clone(), Expr::boolean(false)));
        out.push(Operation::Loop { body: body.collect(), next, count: None }.at(span));
    }

    /// Finds what the name in an association controls.
    fn subject(&mut self, access: &ast::Access) -> Option<Controlled<'a>> {
        let name = &access.root;
        let actions = self.pou_actions.all();
        if let Some(position) = self.pou_actions.position(&name.text).filter(|_| access.selectors.is_empty())
        {
            return Some(Controlled::Body(position, &actions[position]));
        }
        if let Some(Callee::Instance(instance, code)) =
            self.quietly(|lowerer| lowerer.expressions.find_callee(access))
            && code.owner.is_some()
        {
            let mut call = Vec::new();
            return self
                .expressions
                .run_instance(instance, code, &[], access.span, &mut call)
                .map(|()| Controlled::Call(call));
        }
        if matches!(self.quietly(|lowerer| lowerer.expressions.resolver.variable(name)), Lookup::Missing)
            && let Some(hint) =
                did_you_mean(&name.text, actions.iter().map(|action| action.name.text.as_str()))
        {
            return self.refuse(
                codes::WRONG_ACTION
                    .error(name.span, format!("there is no action or variable `{name}`"))
                    .with_hint(hint),
            );
        }
        let target = self.expressions.writable(access).filter(|target| !target.ty.is_unknown())?;
        if target.ty.is_bool() {
            Some(Controlled::Variable(Box::new(target)))
        } else {
            self.error(
                codes::TYPE_MISMATCH,
                access.span,
                format!("an action is an ACTION or a BOOL variable, but `{}` is {}", target.name, target.ty),
            )
        }
    }

    /// The places of `_Name.X` and `_Name._X` for the action of `association`, if the chart has that variable.
    fn shown_state(&mut self, association: &Association) -> Option<[Place; 2]> {
        let name = association.state_name().filter(|_| self.chart.is_vendors)?;
        let state = self.quietly(|lowerer| lowerer.expressions.target(&name.into()))?;
        match &state.ty {
            // No type of a user can have this name, because it is a keyword.
            Type::Record(record) if record.name == "ACTION" => {
                Some([state.place.plus(record.offset_of("X")?), state.place.plus(record.offset_of("_X")?)])
            }
            _ => None,
        }
    }

    /// A new control for `subject`, with its cells and locals.
    fn control(&mut self, subject: Controlled<'a>) -> Control<'a> {
        let [stored, has_run] =
            std::array::from_fn(|_| self.expressions.builder.cell(&Type::BOOL, &mut Vec::new()));
        Control {
            subject,
            span: self.expressions.builder.origin,
            requests: std::array::from_fn(|_| self.expressions.builder.local(&Type::BOOL)),
            rank: 0,
            stored,
            has_run,
            countdowns: [None, None],
            flag: None,
            shown: None,
        }
    }

    /// The statement that sets `request` if `condition` holds, and otherwise leaves it.
    fn raise(&self, request: &Place, condition: Expr) -> Statement {
        Statement::store(self.expressions.builder.origin, request.clone(), flag(request).or(condition))
    }

    /// Clears the requests of the last call, and counts the time down.
    fn begin(&mut self, control: &Control<'_>, elapsed: &Expr) -> Vec<Statement> {
        self.expressions.builder.origin = control.span;
        let mut out: Vec<Statement> = control
            .requests
            .iter()
            .map(|request| Statement::store(control.span, request.clone(), Expr::boolean(false)))
            .collect();
        for (countdown, request) in
            control.countdowns.iter().zip([Some(SET), self.overwrites().then_some(RESET)])
        {
            let Some(countdown) = countdown else { continue };
            let mut tick = vec![Statement::store(
                control.span,
                countdown.clone(),
                remaining(countdown).binary(Binary::Subtract, elapsed.clone()),
            )];
            tick.extend(
                request
                    .map(|request| self.raise(&control.requests[request], is_running(countdown).negated())),
            );
            out.push(Statement::when(control.span, is_running(countdown), tick));
        }
        out
    }

    /// The duration of a timed qualifier, in nanoseconds. It is 0 for the other qualifiers.
    fn duration(&mut self, association: &Association, out: &mut Vec<Statement>) -> Option<Expr> {
        match (&association.duration, association.qualifier.is_timed()) {
            (Some(duration), true) => {
                self.expressions.builder.reads_time.get_or_insert(duration.span);
                let value = self
                    .expressions
                    .expression(duration, Some(&Elementary::Time.into()))
                    .and_then(|value| self.expressions.operations().scalar(value, Elementary::Time))?;
                Some(self.expressions.builder.hold(value, out))
            }
            (None, false) => Some(Expr::long(0)),
            (None, true) => self.refuse(
                codes::WRONG_ACTION_DURATION
                    .error(self.expressions.builder.origin, "this qualifier needs a duration")
                    .with_hint("add a duration, such as T#5s"),
            ),
            (Some(duration), false) => self.error(
                codes::WRONG_ACTION_DURATION,
                duration.span,
                "only L, D, SD, DS and SL take a duration".into(),
            ),
        }
    }

    /// Adds the code by which one `association` of a `step` makes its request, according to its qualifier.
    fn request(
        &mut self,
        association: &Association,
        step: &StepState,
        control: &mut Control<'_>,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let span = self.expressions.builder.origin;
        let duration = self.duration(association, out)?;
        let overwrites = self.overwrites();
        let has_lasted = || step.time().compare(Comparison::GreaterOrEqual, duration.clone());
        let mut countdown = |lowerer: &mut Self, which: usize| {
            control.countdowns[which]
                .get_or_insert_with(|| {
                    lowerer.expressions.builder.cell(&Elementary::Time.into(), &mut Vec::new())
                })
                .clone()
        };
        let start = |countdown: Place| {
            Statement::when(
                span,
                step.was_entered(),
                vec![Statement::store(span, countdown, duration.clone())],
            )
        };
        // What is asked for and when; and, where associations overwrite each other, when this one writes FALSE.
        let (request, condition, ends) = match association.qualifier {
            Qualifier::WhileActive => (RUN, step.is_active(), step.was_left()),
            Qualifier::Limited => {
                (RUN, step.is_active().and(has_lasted().negated()), step.was_left().or(step.is_active()))
            }
            Qualifier::Delayed => (RUN, step.is_active().and(has_lasted()), step.was_left()),
            Qualifier::Pulse => (RUN, step.was_entered(), Expr::boolean(true)),
            Qualifier::Entry => (PULSE, step.was_entered(), Expr::boolean(true)),
            Qualifier::Exit => (PULSE, step.was_left(), Expr::boolean(true)),
            Qualifier::Stored => (SET, step.is_active(), Expr::boolean(false)),
            Qualifier::Reset => (RESET, step.is_active(), Expr::boolean(false)),
            Qualifier::DelayedStored if !overwrites => {
                (SET, step.is_active().and(has_lasted()), Expr::boolean(false))
            }
            Qualifier::StoredDelayed | Qualifier::DelayedStored => {
                let delay = countdown(self, DELAY);
                out.push(start(delay.clone()));
                out.extend((association.qualifier == Qualifier::DelayedStored).then(|| {
                    Statement::when(span, step.was_left(), vec![Statement::store(span, delay, Expr::long(0))])
                }));
                (
                    SET,
                    step.was_entered()
                        .and(duration.compare(Comparison::LessOrEqual, Expr::long(0)))
                        .and(Expr::boolean(!overwrites)),
                    Expr::boolean(false),
                )
            }
            Qualifier::StoredLimited => {
                out.push(start(countdown(self, LIMIT)));
                (SET, step.was_entered().and(Expr::boolean(overwrites)), Expr::boolean(false))
            }
        };
        // The requests below `SET` are `RUN` and `PULSE`.
        if overwrites && request < SET {
            let on = self.switch(control, true)?;
            let off = self.switch(control, false)?;
            out.push(Statement::branch(span, condition, on, vec![Statement::when(span, ends, off)]));
        } else {
            out.push(self.raise(&control.requests[request], condition));
        }
        Some(())
    }

    /// Writes an action's variable, or else its request to run.
    fn switch(&mut self, control: &Control<'_>, on: bool) -> Option<Vec<Statement>> {
        let value = Typed::scalar(Elementary::Bool, Expr::boolean(on), self.expressions.builder.origin);
        let mut out = Vec::new();
        match &control.subject {
            Controlled::Variable(target) => {
                out.extend(self.expressions.builder.mark(control.flag.filter(|_| on), Expr::boolean(true)));
                self.expressions.assign((**target).clone(), value, &mut out)
            }
            _ => self.expressions.operations().store(
                control.requests[RUN].clone(),
                &Type::BOOL,
                value,
                &mut out,
            ),
        }?;
        Some(out)
    }

    /// Applies set and reset, and writes the action's variable or else returns its code.
    fn conclude(&mut self, control: Control<'a>, out: &mut Vec<Statement>) -> Option<Turn> {
        let span = control.span;
        let rules = &self.declarations.rules;
        let overwrites = self.overwrites();
        self.expressions.builder.origin = span;
        let [run, pulse, set, reset] = control.requests.each_ref().map(flag);
        let cancel = |which: usize, when: Expr| {
            control.countdowns[which].clone().map(|countdown| {
                Statement::when(span, when, vec![Statement::store(span, countdown, Expr::long(0))])
            })
        };
        out.extend(
            cancel(
                DELAY,
                reset
                    .clone()
                    .and(Expr::boolean(rules.reset_cancels_delay))
                    .or(set.clone().and(Expr::boolean(overwrites))),
            )
            .into_iter()
            .chain(cancel(LIMIT, reset.clone())),
        );
        out.push(Statement::store(
            span,
            control.stored.clone(),
            flag(&control.stored).or(set.clone()).and(reset.clone().negated()),
        ));
        let is_active = match overwrites {
            true => run.or(flag(&control.stored)),
            false => run
                .or(flag(&control.stored))
                .or(control.countdowns[LIMIT].as_ref().map_or(Expr::boolean(false), is_running))
                .and(reset.clone().negated()),
        };
        if let Some([runs, was_active]) = control.shown.clone() {
            let is_due = is_active.clone().or(pulse.clone());
            let is_final_run = flag(&was_active).and(Expr::boolean(rules.final_scan));
            out.push(Statement::store(span, runs, is_due.clone().or(is_final_run)));
            out.push(Statement::store(span, was_active, is_due));
        }
        let mut body = match control.subject {
            Controlled::Variable(_) if overwrites => {
                let on = self.switch(&control, true)?;
                let off = self.switch(&control, false)?;
                out.push(Statement::branch(span, reset, off, vec![Statement::when(span, set, on)]));
                return None;
            }
            Controlled::Variable(target) => {
                out.extend(self.expressions.builder.mark(control.flag, is_active.clone().or(pulse.clone())));
                self.expressions.assign(
                    *target,
                    Typed::scalar(Elementary::Bool, is_active.or(pulse), span),
                    out,
                )?;
                return None;
            }
            Controlled::Blocks(statements) | Controlled::Call(statements) => statements,
            Controlled::Body(position, _) => self.inside(control.flag, |lowerer| {
                lowerer.pou_actions.action_body(lowerer.expressions, position)
            })?,
        };
        body.splice(0..0, self.expressions.builder.mark(control.flag, Expr::boolean(true)));
        let is_active = self.expressions.builder.hold(is_active, out);
        let has_run = if rules.final_scan {
            self.expressions.builder.hold(flag(&control.has_run), out)
        } else {
            Expr::boolean(false)
        };
        out.extend(rules.final_scan.then(|| Statement::store(span, control.has_run, is_active.clone())));
        Some(Turn { span, is_due: is_active.or(pulse), has_run, body })
    }
}
