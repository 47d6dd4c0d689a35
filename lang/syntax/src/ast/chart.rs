//! The syntax tree of SFC, written or drawn.

use std::sync::Arc;

use super::{Access, Body, Expr, Instruction, Name};
use crate::ast::diagram::plan::Plan;
use scanrig_base::name::NameMap;
use scanrig_base::source::Span;

/// All the steps and transitions of one body. They may form several separate charts.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub steps: Vec<Step>,
    pub transitions: Vec<Transition>,
    /// The diagrams that feed its transitions.
    pub networks: Vec<Arc<Plan>>,
    /// A drawn chart runs its actions in the order of their steps; a written one, as they are declared.
    pub is_drawn: bool,
    /// Those of CODESYS's variables, such as SFCReset, that steer or watch it.
    pub flags: Vec<Name>,
}

impl Chart {
    /// The position of each step, by name.
    pub fn positions(&self) -> NameMap<usize> {
        let mut positions = NameMap::default();
        self.steps
            .iter()
            .enumerate()
            .for_each(|(index, step)| _ = positions.entry(&step.name.text, || index));
        positions
    }

    /// The transitions that leave each step.
    pub fn exits(&self) -> Vec<Vec<&Transition>> {
        let (positions, mut exits) = (self.positions(), vec![Vec::new(); self.steps.len()]);
        for transition in &self.transitions {
            transition
                .from
                .iter()
                .filter_map(|name| positions.get(&name.text))
                .for_each(|&step| exits[step].push(transition));
        }
        exits
    }

    /// The steps that some path from an initial step leads to, depth first.
    pub fn reachable_steps(&self) -> Vec<usize> {
        let (positions, exits, mut is_seen, mut found) =
            (self.positions(), self.exits(), vec![false; self.steps.len()], Vec::new());
        let mut open: Vec<usize> =
            (0..self.steps.len()).rev().filter(|&step| self.steps[step].is_initial).collect();
        while let Some(step) = open.pop() {
            if !std::mem::replace(&mut is_seen[step], true) {
                found.push(step);
                open.extend(
                    exits[step]
                        .iter()
                        .flat_map(|transition| &transition.to)
                        .filter_map(|name| positions.get(&name.text))
                        .rev(),
                );
            }
        }
        found
    }

    /// The cells of hidden state that it needs: the clock, a flag for each step, and at most five for each action.
    pub fn cells(&self) -> usize {
        let associations: usize = self.steps.iter().map(|step| step.associations.len()).sum();
        2 + self.steps.len()
            + 5 * (associations + 1)
            + self.networks.iter().map(|plan| plan.cells()).sum::<usize>()
    }
}

#[derive(Clone, Debug)]
pub struct Step {
    pub name: Name,
    pub is_initial: bool,
    pub associations: Vec<Association>,
}

#[derive(Clone, Debug)]
pub struct Association {
    /// An action, or a BOOL variable.
    pub action: Access,
    pub qualifier: Qualifier,
    pub duration: Option<Expr>,
    /// Variables that the action is said to set. They are only checked.
    pub indicators: Vec<Access>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    WhileActive,
    Reset,
    Stored,
    Entry,
    Exit,
    Pulse,
    Limited,
    Delayed,
    StoredDelayed,
    DelayedStored,
    StoredLimited,
}

impl Qualifier {
    pub const NAMES: [(&str, Qualifier); 11] = [
        ("N", Qualifier::WhileActive),
        ("R", Qualifier::Reset),
        ("S", Qualifier::Stored),
        ("P", Qualifier::Pulse),
        ("P1", Qualifier::Entry),
        ("P0", Qualifier::Exit),
        ("L", Qualifier::Limited),
        ("D", Qualifier::Delayed),
        ("SD", Qualifier::StoredDelayed),
        ("DS", Qualifier::DelayedStored),
        ("SL", Qualifier::StoredLimited),
    ];

    pub fn name(self) -> &'static str {
        Qualifier::NAMES.iter().find(|(_, own)| *own == self).map_or("", |(name, _)| name)
    }

    pub fn is_timed(self) -> bool {
        use Qualifier::*;
        matches!(self, Limited | Delayed | StoredDelayed | DelayedStored | StoredLimited)
    }
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub span: Span,
    pub from: Vec<Name>,
    pub to: Vec<Name>,
    /// The lowest wins.
    pub priority: Option<u32>,
    /// How far to the right it is drawn.
    pub x: f64,
    pub condition: Condition,
}

impl Transition {
    pub fn describe(&self) -> String {
        let names =
            |names: &[Name]| names.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(" and ");
        format!("the transition from {} to {}", names(&self.from), names(&self.to))
    }
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: ConditionKind,
    pub is_negated: bool,
}

#[derive(Clone, Debug)]
pub enum ConditionKind {
    Expression(Expr),
    Instructions(Vec<Instruction>),
    /// An element of one of the chart's networks.
    Wired {
        network: usize,
        element: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Action {
    pub name: Name,
    pub body: Body,
    /// Whether it is written inside an action block, and has a made-up name.
    pub is_inline: bool,
}
