//! Lowers the steps and transitions of SFC. One call makes at most one move along each path.

use super::network::Network;
use super::{Lowerer, Typed, all};
use crate::codes;
use crate::coverage::{Criterion, Draft};
use crate::dialect::Selection;
use crate::ir::{Binary, Expr, ExprKind, Place, Scalar, Statement};
use crate::name::{NameMap, nearest_or_all};
use crate::source::Span;
use crate::syntax::ast::{Access, Chart, ConditionKind, Name, Selector, Transition};
use crate::types::{Elementary, Type};

/// Where the state of one step lies.
pub(super) struct StepState {
    pub active: Place,
    pub time: Place,
    /// Whether it was active when its actions were last looked at.
    was_active: Place,
    /// Whether this is the first call, and the dialect then counts an initial step as entered.
    starts: Expr,
    span: Span,
    /// Of its goal.
    pub flag: Option<u32>,
}

pub(super) fn flag(place: &Place) -> Expr {
    Expr::load(Scalar::Bool, place.clone())
}

impl StepState {
    pub fn is_active(&self) -> Expr {
        flag(&self.active)
    }

    pub fn time(&self) -> Expr {
        Expr::load(Scalar::I64, self.time.clone())
    }

    pub fn was_entered(&self) -> Expr {
        self.is_active().and(flag(&self.was_active).negated()).or(self.starts.clone())
    }

    pub fn was_left(&self) -> Expr {
        flag(&self.was_active).and(self.is_active().negated())
    }
}

impl Lowerer<'_> {
    pub(super) fn chart(&mut self, chart: &Chart) -> Option<Vec<Statement>> {
        let first = chart
            .steps
            .first()
            .map(|step| step.name.span)
            .or(chart.transitions.first().map(|transition| transition.span));
        let Some(span) = first else { return Some(Vec::new()) };
        if self.is_in_function() {
            return self.refuse(
                codes::CHART_IN_FUNCTION
                    .error(span, "a function has no memory, so it cannot have steps")
                    .with_hint("make it a function block"),
            );
        }
        if !chart.steps.iter().any(|step| step.is_initial) {
            self.diagnostics.push(
                codes::NO_INITIAL_STEP.error(span, "this chart has no initial step").with_hint(
                    if chart.is_drawn {
                        "mark its first step as initial"
                    } else {
                        "make its first step an INITIAL_STEP"
                    },
                ),
            );
        }
        let (rules, mut out) = (&self.declarations.rules, Vec::new());
        self.origin = span;
        let first_cell = self.next_cell;
        let (is_first_call, elapsed) = self.chart_clock(&mut out);
        let steps = all(chart.steps.iter().map(|step| {
            let starts = if step.is_initial && rules.initial_step_pulses {
                is_first_call.clone()
            } else {
                Expr::boolean(false)
            };
            let (active, time) = (self.step_member(&step.name, "X")?, self.step_member(&step.name, "T")?);
            Some(StepState {
                active,
                time,
                was_active: self.cell(&Type::BOOL, &mut out),
                starts,
                span: step.name.span,
                flag: self.flag(|| {
                    Draft::new(
                        Criterion::Step,
                        step.name.span,
                        format!("the step {} was never active", step.name),
                    )
                }),
            })
        }))?;
        let remember = || {
            steps.iter().map(|step| Statement::store(step.span, step.was_active.clone(), step.is_active()))
        };
        let marks: Vec<Statement> =
            steps.iter().filter_map(|step| self.mark(step.flag, step.is_active())).collect();
        out.extend(marks.iter().cloned());
        out.extend(remember().filter(|_| rules.transitions_first));
        out.extend(steps.iter().map(|step| {
            let longer = step.time().binary(Binary::Add, elapsed.clone());
            Statement::when(
                step.span,
                step.is_active().and(flag(&step.was_active)),
                vec![Statement::store(step.span, step.time.clone(), longer)],
            )
        }));

        let (blocks, mut networks): (Vec<_>, Vec<_>) =
            chart.networks.iter().map(|plan| self.network(plan)).unzip();
        let (mut blocks, mut transitions) = (blocks.concat(), Vec::new());
        if !rules.transition_blocks_lag {
            transitions.append(&mut blocks);
        }
        transitions.extend(self.transitions(chart, &steps, &mut networks));
        let actions = self.actions(chart, &steps, &elapsed, blocks);
        if rules.transitions_first {
            out.extend(transitions.into_iter().chain(actions));
        } else {
            out.extend(actions.into_iter().chain(remember()).chain(transitions));
        }
        out.extend(marks);
        self.origin = span;
        self.steered(chart, &steps, first_cell, out)
    }

    /// Whether this is the first call, and the time since the last one.
    fn chart_clock(&mut self, out: &mut Vec<Statement>) -> (Expr, Expr) {
        let (has_started, last_call) =
            (self.cell(&Type::BOOL, out), self.cell(&Elementary::Time.into(), out));
        let (now, is_first_call) =
            (Expr::new(Scalar::I64, ExprKind::Now), self.hold(flag(&has_started).negated(), out));
        let elapsed = now.clone().binary(Binary::Subtract, Expr::load(Scalar::I64, last_call.clone()));
        // An initial step that is never entered has been active since the controller started.
        let restarted =
            Expr::load(Scalar::I64, Place::new(crate::ir::Base::Global, crate::Setup::RESTART_TIME));
        let at_first = if self.declarations.rules.initial_step_pulses {
            Expr::long(0)
        } else {
            now.clone().binary(Binary::Subtract, restarted)
        };
        let elapsed = is_first_call.clone().select(at_first, elapsed);
        let elapsed = self.hold(elapsed, out);
        out.extend([
            Statement::store(self.origin, last_call, now),
            Statement::store(self.origin, has_started, Expr::boolean(true)),
        ]);
        (is_first_call, elapsed)
    }

    /// A step whose name is taken has no members. That is reported already.
    fn step_member(&mut self, step: &Name, member: &str) -> Option<Place> {
        let selectors = vec![Selector::Member(Name { text: member.into(), span: step.span })];
        let target = self.quietly(|lowerer| lowerer.target(&Access { selectors, ..step.clone().into() }))?;
        matches!(target.lock, Some(super::Lock::Step)).then_some(target.place)
    }

    /// All conditions are read first, against the steps as they were. Then steps are left, and then entered.
    fn transitions(
        &mut self,
        chart: &Chart,
        steps: &[StepState],
        networks: &mut [Network<'_>],
    ) -> Vec<Statement> {
        let selection = self.declarations.rules.selection;
        let mut ordered: Vec<&Transition> = chart.transitions.iter().collect();
        ordered.sort_by(|a, b| {
            let priority = |transition: &Transition| {
                transition.priority.unwrap_or(if selection == Selection::All { 0 } else { u32::MAX })
            };
            priority(a).cmp(&priority(b)).then(if selection == Selection::Leftmost {
                a.x.total_cmp(&b.x)
            } else {
                std::cmp::Ordering::Equal
            })
        });
        let (positions, mut tests, mut leaving, mut entering) =
            (chart.positions(), Vec::new(), Vec::new(), Vec::new());
        // Whether each step is active, and no transition of a higher priority has taken it.
        let free: Vec<Place> = steps.iter().map(|_| self.local(&Type::BOOL)).collect();
        tests.extend(
            steps
                .iter()
                .zip(&free)
                .map(|(step, free)| Statement::store(step.span, free.clone(), step.is_active())),
        );
        for transition in ordered {
            let span = transition.span;
            self.origin = span;
            let (from, to) = (
                self.find_steps(&transition.from, chart, &positions),
                self.find_steps(&transition.to, chart, &positions),
            );
            let fires = self.local(&Type::BOOL);
            let source = from.as_ref().and_then(|from| steps[*from.first()?].flag);
            let (flag_of_firing, condition) = self.inside(source, |lowerer| {
                let gap = || format!("{} never fired", transition.describe());
                (
                    lowerer.flag(|| Draft::new(Criterion::Transition, span, gap())),
                    lowerer.transition_condition(transition, networks),
                )
            });
            let Some(((from, to), condition)) = from.zip(to).zip(condition) else {
                continue;
            };
            let set =
                |place: &Place, value: bool| Statement::store(span, place.clone(), Expr::boolean(value));
            let claims = from
                .iter()
                .filter(|_| selection != Selection::All || transition.priority.is_some())
                .map(|&step| set(&free[step], false));
            let test = Statement::when(
                span,
                condition,
                claims
                    .chain([set(&fires, true)])
                    .chain(self.mark(flag_of_firing, Expr::boolean(true)))
                    .collect(),
            );
            let is_enabled = from.iter().fold(Expr::boolean(true), |all, &step| {
                let both = all.and(flag(&free[step]));
                self.hold(both, &mut tests)
            });
            let test = self.point(span).into_iter().chain([test]).collect();
            tests.extend([set(&fires, false), Statement::when(span, is_enabled, test)]);
            leaving.push(Statement::when(
                span,
                flag(&fires),
                from.iter().map(|&step| set(&steps[step].active, false)).collect(),
            ));
            let enter = |&step: &usize| {
                [
                    set(&steps[step].active, true),
                    Statement::store(span, steps[step].time.clone(), Expr::long(0)),
                ]
            };
            let mut entries: Vec<Statement> = to.iter().flat_map(enter).collect();
            self.set_flag(
                chart,
                "SFCTrans",
                Typed::scalar(Elementary::Bool, Expr::boolean(true), span),
                &mut entries,
            );
            entering.push(Statement::when(span, flag(&fires), entries));
        }
        [tests, leaving, entering].concat()
    }

    fn find_steps(
        &mut self,
        names: &[Name],
        chart: &Chart,
        positions: &NameMap<usize>,
    ) -> Option<Vec<usize>> {
        all(names.iter().map(|name| {
            positions.get(&name.text).copied().or_else(|| {
                let hint = nearest_or_all(
                    &name.text,
                    &chart.steps.iter().map(|step| step.name.text.as_str()).collect::<Vec<_>>(),
                    "the steps are",
                );
                self.refuse(
                    codes::UNKNOWN_STEP
                        .error(name.span, format!("there is no step `{name}`"))
                        .with_optional_hint(hint),
                )
            })
        }))
    }

    fn transition_condition(
        &mut self,
        transition: &Transition,
        networks: &mut [Network<'_>],
    ) -> Option<Expr> {
        let condition = match &transition.condition.kind {
            ConditionKind::Expression(expression) => {
                self.condition(expression).map(|value| self.whole_condition(expression, value))
            }
            ConditionKind::Instructions(instructions) => self
                .instructions_for_value(instructions, transition.span)
                .and_then(|value| self.scalar(value, Elementary::Bool)),
            ConditionKind::Wired { network, element } => {
                self.wired_condition(&mut networks[*network], *element)
            }
        }?;
        Some(if transition.condition.is_negated { condition.negated() } else { condition })
    }
}
