//! Adds up which goals a program's tests have reached.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use scanrig_lang::{Criterion, Goal, GoalSet, Setup};

/// How many goals of some kind were reached, and how many there are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "the type's description names them")]
pub struct Tally {
    pub reached: usize,
    pub total: usize,
}

impl Tally {
    /// The share that was reached, from 0 to 100. With nothing to reach, the share is 100.
    pub fn percent(self) -> f64 {
        if self.total == 0 { 100.0 } else { 100.0 * self.reached as f64 / self.total as f64 }
    }

    /// The share as text with one decimal. It is rounded down, so that only a complete tally shows 100%.
    pub fn shown_percent(self) -> String {
        let permille = (1000 * self.reached).checked_div(self.total).unwrap_or(1000);
        format!("{}.{}%", permille / 10, permille % 10)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} ({})", self.reached, self.total, self.shown_percent())
    }
}

/// For each goal of a program, the number of tests that have reached it.
#[derive(Clone, Debug)]
pub struct Coverage {
    setup: Arc<Setup>,
    scope: GoalSet,
    hits: Vec<u32>,
}

impl Coverage {
    /// Starts with no goal reached. It counts all goals of the program that `setup` belongs to.
    pub fn new(setup: &Arc<Setup>) -> Coverage {
        Coverage::within(setup, (0..setup.goals().len()).collect())
    }

    pub(crate) fn within(setup: &Arc<Setup>, scope: GoalSet) -> Coverage {
        Coverage { setup: setup.clone(), scope, hits: vec![0; setup.goals().len()] }
    }

    /// Counts what one test has [reached](crate::Outcome::reached).
    pub fn add(&mut self, reached: &GoalSet) {
        for goal in reached.ones() {
            if let Some(hits) = self.hits.get_mut(goal) {
                *hits += 1;
            }
        }
    }

    /// Each goal, with the number of tests that have reached it.
    pub fn goals(&self) -> impl Iterator<Item = (&Goal, u32)> {
        self.scope.ones().map(|goal| (&self.setup.goals()[goal], self.hits[goal]))
    }

    /// Counts the goals that `is_counted` accepts.
    pub fn tally(&self, is_counted: impl Fn(&Goal) -> bool) -> Tally {
        let counted = self.goals().filter(|(goal, _)| is_counted(goal));
        counted.fold(Tally::default(), |sum, (_, hits)| Tally {
            reached: sum.reached + usize::from(hits > 0),
            total: sum.total + 1,
        })
    }

    /// One tally for each criterion that has goals.
    pub fn tallies(&self) -> Vec<(Criterion, Tally)> {
        let all = Criterion::ALL.map(|criterion| (criterion, self.tally(|goal| goal.criterion == criterion)));
        all.into_iter().filter(|(_, tally)| tally.total > 0).collect()
    }

    /// The goals that are not reached, in the order of their places. A goal is left out if it lies behind another goal
    /// that is not reached, such as a statement in a branch that never ran.
    pub fn gaps(&self) -> Vec<&Goal> {
        let is_first = |goal: &Goal| goal.needs.iter().all(|&needed| self.hits[needed] > 0);
        let mut gaps: Vec<&Goal> =
            self.goals().filter(|&(goal, hits)| hits == 0 && is_first(goal)).map(|(goal, _)| goal).collect();
        // A timer's case is also an edge of its block, and a lone condition is also a branch.
        let mut seen = HashSet::new();
        gaps.retain(|goal| {
            seen.insert((
                &goal.pou,
                &goal.gap,
                Some(goal.span).filter(|_| !matches!(goal.criterion, Criterion::Timer | Criterion::Edge)),
            ))
        });
        gaps.sort_by_key(|goal| goal.span);
        gaps
    }
}
