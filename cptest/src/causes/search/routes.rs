//! Shortens the answer for a step of a chart, and for a value of a state variable.
//!
//! The step `Drain` may be inactive only because the step before it is, and so on through many steps. What matters is
//! the move that the machine could make next. So the search goes back from state to state until it finds such moves.

use std::collections::VecDeque;

use scanrig_lang::{Comparison, Extent, Part, Role, Value, Variable};

use super::Search;
use super::shape::{Read, Shape, Want};
use super::writers::Writes;
use crate::causes::answer::Fact;
use crate::causes::trace::Form;

/// The most states that are visited on the way back.
const MOST_STATES: usize = 200;

impl Search<'_> {
    /// If `read` is of a step's flag: the instance that has the chart.
    pub(super) fn step_of(&mut self, read: &Read) -> Option<Variable> {
        let part = self
            .part(read.extent, read.point)
            .filter(|part| part.is_of_step && part.variable.ty().is_bool())?;
        part.holders.iter().rfind(|holder| holder.is_instance()).cloned()
    }

    /// The causes of `read`, if its variable `part` is the time of a step.
    pub(super) fn step_time(&mut self, read: &Read, part: &Part) -> Option<Shape> {
        let step = part.holders.last().filter(|_| part.is_of_step && !part.variable.ty().is_bool())?;
        let extent = self.flag_of(step)?.extent()?;
        Some(match self.value_at(extent, Form::BOOL, read.point) {
            Value::Bool(true) => Shape::leaf(Fact::StepTime(last_name(step)), None),
            value => Shape::Read(Box::new(Read {
                extent,
                form: Form::BOOL,
                value,
                want: Want::is(true),
                point: read.point,
            })),
        })
    }

    /// The `X` of `step`.
    fn flag_of(&self, step: &Variable) -> Option<Variable> {
        self.standstill.setup.members(step).map(|(member, _)| member).find(|member| last_name(member) == "X")
    }

    /// If `read` asks for one state of a machine: the extent of its chart's instance, or of its state variable.
    fn machine_of(&mut self, read: &Read) -> Option<Extent> {
        match read.want.bound {
            _ if read.want.comparison != Comparison::Equal => None,
            Value::Bool(true) => self.step_of(read)?.extent(),
            Value::Integer(_) => Some(read.extent),
            _ => None,
        }
    }

    /// Adds the states of `machine` that `way` needs to `found`.
    fn states_in(&mut self, way: &Shape, machine: Extent, found: &mut Vec<Read>) {
        for part in way.parts() {
            if let Shape::Fact(fact, _, inner) = part {
                if matches!(**fact, Fact::Skipped | Fact::Waits) {
                    self.states_in(inner, machine, found);
                }
                continue;
            }
            // A case with several labels needs any one of its states.
            let states = part.alternatives().iter().map(|shape| match shape {
                Shape::Read(read) if self.machine_of(read) == Some(machine) => Some((**read).clone()),
                _ => None,
            });
            found.extend(states.collect::<Option<Vec<_>>>().unwrap_or_default());
        }
    }

    fn state_name(&mut self, state: &Read) -> String {
        let Some(part) = self.part(state.extent, state.point) else { return String::new() };
        match part.holders.last().filter(|_| part.is_of_step && part.variable.ty().is_bool()) {
            Some(step) => last_name(step),
            None => super::names::literal(&state.want.bound, Some(&part.variable)),
        }
    }

    /// The names of the active steps, or the present value of the state variable.
    fn active_states(&mut self, read: &Read) -> Vec<String> {
        let Some(chart) = self.step_of(read) else {
            let part = self.part(read.extent, read.point);
            return vec![super::names::literal(&read.value, part.as_ref().map(|part| &part.variable))];
        };
        let setup = self.standstill.setup;
        let is_active = |step: &Variable| {
            self.flag_of(step).is_some_and(|flag| flag.read(self.present) == Some(Value::Bool(true)))
        };
        let steps = setup.members(&chart).filter(|(step, how)| how.role == Role::Step && is_active(step));
        steps.map(|(step, _)| last_name(&step)).collect()
    }

    /// If `read` asks for a state: the moves towards it that the machine could make next. `ways` are those that lead
    /// straight to that state.
    pub(super) fn route(&mut self, read: &Read, ways: &Shape) -> Option<Shape> {
        let machine = self.machine_of(read)?;
        let mut visited = vec![(read.extent, read.want.clone())];
        // Each entry has the ways into one state, and the states from that one to the goal, without the goal.
        let mut open = VecDeque::from([(ways.clone(), Vec::new())]);
        let mut routes = Vec::new();
        let active = self.active_states(read);
        let is_chart = self.step_of(read).is_some();
        while let Some((ways, through)) = open.pop_front() {
            let mut moves = Vec::new();
            for way in ways.alternatives() {
                let mut states = Vec::new();
                self.states_in(way, machine, &mut states);
                if states.is_empty() && !way.is_stuck() {
                    moves.push(way.clone());
                }
                for state in states {
                    let key = (state.extent, state.want.clone());
                    if visited.len() < MOST_STATES && !visited.contains(&key) {
                        visited.push(key);
                        let longer: Vec<String> =
                            [self.state_name(&state)].into_iter().chain(through.clone()).collect();
                        // What counts is the state at the end of the scan, as for the goal.
                        let state = Read { point: read.point, ..state };
                        open.extend(self.ways(&state, Writes::Shown).map(|ways| (ways, longer)));
                    }
                }
            }
            if !moves.is_empty() {
                let moves = Shape::any(moves, read.point);
                let fact = Fact::Route { active: active.clone(), through: through.clone() };
                routes.push(if through.is_empty() && !is_chart {
                    moves
                } else {
                    Shape::Fact(Box::new(fact), None, Box::new(moves))
                });
            }
        }
        (!routes.is_empty()).then(|| Shape::any(routes, read.point))
    }
}

/// The name of `variable` without the names of its holders.
fn last_name(variable: &Variable) -> String {
    variable.name().rsplit('.').next().unwrap_or_default().into()
}
