//! What a run of one case gives, and how much of it is kept.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use scanrig_lang::{Diagnostic, Variable};

use crate::abridged::Abridged;
use crate::outcome::Performed;
use crate::plan::Test;
use crate::{Event, Failure, Outcome};

/// What a run of one case has given so far. `events` and `steps` are kept only if they are `Some` at the start.
#[derive(Default)]
pub(super) struct Record {
    pub checks: u64,
    pub failures: Vec<Failure>,
    pub log: VecDeque<(i64, String)>,
    pub events: Option<Vec<Event>>,
    pub steps: Option<Abridged<Performed>>,
    /// The time of the last thing that was logged, or would have been.
    pub latest: i64,
    /// The controller's time when the case ended.
    pub end: i64,
    pub warnings: Vec<Diagnostic>,
    /// The variables of the checks that failed, and the variables that are drawn beside them.
    pub suspects: Vec<Arc<Variable>>,
    /// The times of the scans that explain the failures.
    pub scans: Vec<i64>,
    pub reached: scanrig_lang::GoalSet,
    pub stand_ins: BTreeSet<String>,
    pub is_out_of_time: bool,
}

impl Record {
    /// An empty record, which keeps as much as `test` needs for its log and its report.
    pub fn for_test(test: &Test) -> Record {
        Record {
            events: test.keeps_log.then(Vec::new),
            steps: test.is_recorded.then(Abridged::default),
            ..Record::default()
        }
    }

    /// Notes that the scan at `time` explains a failure. Each such scan costs the next run a copy of the controller.
    pub fn want_scan(&mut self, time: i64) {
        const MOST: usize = 10;
        if self.scans.len() < MOST && !self.scans.contains(&time) {
            self.scans.push(time);
        }
    }

    /// Whether this run has asked for a variable or a scan that it did not get from the `earlier` run.
    pub fn wants_more_than(&self, earlier: &Record) -> bool {
        let was_followed =
            |variable: &Arc<Variable>| earlier.suspects.iter().any(|known| known.is_same(variable));
        !self.suspects.iter().all(was_followed) || !self.scans.iter().all(|time| earlier.scans.contains(time))
    }

    /// Adds the results of this case to the outcome of its test.
    pub fn add_to(self, outcome: &mut Outcome) {
        outcome.checks += self.checks;
        outcome.is_out_of_time |= self.is_out_of_time;
        outcome.reached.union_with(&self.reached);
        outcome.stand_ins.extend(self.stand_ins);
        outcome.failures.extend(self.failures);
        outcome.log.extend(self.log);
        outcome.events.extend(self.events.into_iter().flatten());
        outcome.steps.append(self.steps.unwrap_or_default());
        outcome.add_warnings(self.warnings);
        outcome.plant_time = outcome.plant_time.saturating_add(self.end);
    }
}
