//! The scenario that runs beside the debugger: a test that a user trains on, or the rules that a user has typed.
//!
//! The scenario is the debugger's observer, so it is called after each scan, whichever command runs the controller.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use scanrig_cptest::{EventKind, Failure, News, Scenario, Trigger, Typed};
use scanrig_lang::{Sources, Span};
use scanrig_vm::debugger::{Debugger, Edit, Moment};

use super::{ScenarioReports, Session};
use crate::Workspace;
use crate::debug::{Error, Event, NotAScenario, Reply, ScenarioEnd, TriggerChange};

/// The most states that are kept for going back. It is also the most events and failures that wait to be fetched.
const MOST_KEPT: usize = 10_000;

/// What a scenario has seen since it was last asked.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ScenarioNews {
    /// The rows of the scenario's log, each with its moment. Writes are left out, because the debugger lists them.
    pub events: VecDeque<(Moment, scanrig_cptest::Event)>,
    /// The checks that have failed.
    pub failures: VecDeque<Failure>,
}

/// The state of the running scenario.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScenarioProgress {
    /// The name of the scenario's test. Typed rules have none.
    pub name: Option<String>,
    /// The instruction at which the scenario waits, and the time at which that wait ends at the latest.
    pub position: Option<(Span, Option<i64>)>,
    /// The number of checks so far.
    pub checks: u64,
    /// The number of those checks that have failed.
    pub failures: u64,
    /// The name of each active alarm, and the time at which it came.
    pub alarms: Vec<(String, i64)>,
    /// The triggers, which [`Command::ChangeTrigger`](crate::debug::Command::ChangeTrigger) names by position.
    pub triggers: Vec<Trigger>,
}

/// A test that is ready to be trained on, with a fresh controller. Preparing it compiles the controller, so a front
/// end can do that on another thread than the one on which the present controller runs.
pub struct PreparedScenario {
    workspace: Arc<Workspace>,
    debugger: Debugger,
    name: String,
    scenario: Scenario,
}

impl PreparedScenario {
    /// Prepares the test at `position` among those of `workspace`.
    pub fn new(workspace: &Arc<Workspace>, position: usize) -> Result<PreparedScenario, Error> {
        let suite = workspace.tests.as_ref().map_err(|_| Error::NoTestToTrainOn)?;
        let name = suite.names().nth(position).ok_or(Error::NoTestToTrainOn)?;
        let setup = workspace.program.controller();
        let scenario = if suite.is_tcunit(position) {
            Err(NotAScenario::TcUnit)
        } else if !Arc::ptr_eq(suite.setup(position), setup) {
            Err(NotAScenario::UnitTest)
        } else {
            suite.scenario(position).ok_or(NotAScenario::Restarts)
        };
        let scenario = scenario.map_err(|reason| Error::NotAScenario(name.into(), reason))?;
        let debugger = workspace.debugger_for(setup)?;
        Ok(PreparedScenario { workspace: workspace.clone(), debugger, name: name.into(), scenario })
    }

    /// The name of the test.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// A scenario, with the earlier states that let it go back together with the controller.
pub(super) struct RunningScenario {
    /// The name of the scenario's test. Typed rules have none.
    name: Option<String>,
    present: Scenario,
    initial: Scenario,
    /// Each state that the scenario has been in, with the moment at which that state began.
    states: VecDeque<(Moment, Scenario)>,
    /// The last moment that the scenario has seen. If the debugger stands before it, the debugger has gone back.
    latest: Moment,
    workspace: Arc<Workspace>,
    news: ScenarioNews,
}

/// Drops the oldest entries of `queue`, so that at most `MOST_KEPT` remain.
fn keep_latest<T>(queue: &mut VecDeque<T>) {
    queue.drain(..queue.len().saturating_sub(MOST_KEPT));
}

impl RunningScenario {
    /// Lets the scenario do something, and keeps its news and its new state. Returns whether a check has failed.
    fn act(
        &mut self,
        debugger: &mut Debugger,
        action: impl FnOnce(&mut Scenario, &mut Debugger, &Sources) -> News,
    ) -> bool {
        let news = action(&mut self.present, debugger, &self.workspace.sources);
        self.latest = debugger.moment();
        if news.has_changed {
            self.states.push_back((self.latest, self.present.clone()));
        }
        let has_failed = !news.failures.is_empty();
        let events = news.events.into_iter().filter(|event| event.kind != EventKind::Write);
        self.news.events.extend(events.map(|event| (self.latest, event)));
        self.news.failures.extend(news.failures);
        keep_latest(&mut self.states);
        keep_latest(&mut self.news.events);
        keep_latest(&mut self.news.failures);
        has_failed
    }

    /// Lets the scenario react to the controller's present values. Returns whether a check has failed.
    fn follow(&mut self, debugger: &mut Debugger) -> bool {
        self.act(debugger, |scenario, debugger, sources| scenario.follow(debugger, sources))
    }

    /// Goes back to an earlier state. What the user has set on the triggers stays.
    fn return_to(&mut self, mut earlier: Scenario) {
        earlier.keep_settings(&self.present);
        self.present = earlier;
    }
}

fn locked(scenario: &Mutex<RunningScenario>) -> MutexGuard<'_, RunningScenario> {
    scenario.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    /// Starts again from initial values, with a test as the scenario.
    pub fn train(&mut self, prepared: PreparedScenario) -> Vec<Event> {
        let mut events = vec![Event::Restarted];
        events.extend(self.replace_debugger(prepared.workspace, prepared.debugger));
        self.start_scenario(Some(prepared.name), prepared.scenario);
        events
    }

    /// The state of the scenario, if one is running.
    pub fn scenario_progress(&self) -> Option<ScenarioProgress> {
        let running = locked(self.scenario.as_ref()?);
        let (checks, failures) = running.present.score();
        Some(ScenarioProgress {
            name: running.name.clone(),
            position: running.present.position(),
            checks,
            failures,
            alarms: running.present.alarms(),
            triggers: running.present.triggers(),
        })
    }

    /// What the scenario has seen since the last call. A [`LiveSession`](crate::debug::LiveSession) tells it only in
    /// this way. A plain session puts it into its replies.
    pub fn take_scenario_news(&mut self) -> ScenarioNews {
        self.scenario.as_ref().map(|running| std::mem::take(&mut locked(running).news)).unwrap_or_default()
    }

    /// From now on a failed check does not stop the controller, and replies leave out the scenario's news.
    pub(in crate::debug) fn report_scenario_on_request(&mut self) {
        self.scenario_reports = ScenarioReports::OnRequest;
    }

    /// The scenario's news as the first events of a reply, if replies carry them.
    pub(super) fn scenario_events(&mut self) -> Vec<Event> {
        if self.scenario_reports == ScenarioReports::OnRequest {
            return Vec::new();
        }
        let ScenarioNews { events: log, failures } = self.take_scenario_news();
        let mut events = Vec::new();
        if !log.is_empty() {
            events.push(Event::ScenarioLog(log.into_iter().map(|(_, row)| row).collect()));
        }
        events.extend(failures.into_iter().map(|failure| Event::Failed(Box::new(failure))));
        events
    }

    /// Makes `scenario` the running one, and lets the debugger call it after each scan.
    fn start_scenario(&mut self, name: Option<String>, scenario: Scenario) {
        let mut running = RunningScenario {
            name,
            initial: scenario.clone(),
            present: scenario,
            states: VecDeque::new(),
            latest: Moment::default(),
            workspace: self.workspace.clone(),
            news: ScenarioNews::default(),
        };
        running.follow(&mut self.debugger);
        let running = Arc::new(Mutex::new(running));
        self.scenario = Some(running.clone());
        let failure_stops = self.scenario_reports == ScenarioReports::InReplies;
        self.debugger
            .observe_scans(Box::new(move |debugger| locked(&running).follow(debugger) && failure_stops));
    }

    pub(super) fn end_scenario(&mut self) -> Reply {
        if self.scenario.is_none() {
            return Err(Error::NoScenario);
        }
        Ok(vec![self.remove_scenario(ScenarioEnd::Asked)])
    }

    fn remove_scenario(&mut self, reason: ScenarioEnd) -> Event {
        self.debugger.observe(None);
        self.scenario = None;
        Event::ScenarioEnded(reason)
    }

    /// Adds typed rules to the scenario. If none is running, an empty one starts.
    pub(super) fn add_rules(&mut self, rules: &Typed) {
        if self.scenario.is_none() {
            self.start_scenario(None, Scenario::default());
        }
        if let Some(running) = &self.scenario {
            locked(running).act(&mut self.debugger, |scenario, debugger, sources| {
                scenario.add(rules, debugger, sources)
            });
        }
    }

    /// Ends the scenario's ramps of the variables that `typed` writes, because the latest write wins.
    pub(super) fn end_ramps_for(&mut self, typed: &Typed) {
        if let Some(running) = &self.scenario {
            locked(running).act(&mut self.debugger, |scenario, debugger, sources| {
                scenario.give_way_to(typed, debugger, sources)
            });
        }
    }

    /// Whether `edit`, which the instruction at `origin` has made, is one of the many steps of a RAMP in progress.
    #[doc(hidden)]
    pub fn is_step_of_ramp(&self, edit: &Edit, origin: Span) -> bool {
        let (Some(running), Edit::Write(variable, _)) = (&self.scenario, edit) else { return false };
        locked(running).present.is_ramping(variable, origin)
    }

    pub(super) fn change_trigger(&mut self, position: usize, change: TriggerChange) -> Reply {
        let mut running = locked(self.scenario.as_ref().ok_or(Error::NoScenario)?);
        match &change {
            TriggerChange::Toggle => running.present.toggle(position),
            TriggerChange::SetValue(literal) => running.present.set_value(position, literal)?,
            TriggerChange::Fire => {
                running.act(&mut self.debugger, |scenario, debugger, sources| {
                    scenario.fire(position, debugger, sources)
                });
            }
        }
        let trigger = running.present.triggers().into_iter().nth(position).ok_or(Error::NoSuchTrigger)?;
        Ok(vec![Event::TriggerChanged(trigger, change)])
    }

    /// Takes the scenario back to its start, after the debugger has started again.
    pub(super) fn restart_scenario(&mut self) {
        let Some(running) = &self.scenario else { return };
        let mut running = locked(running);
        let initial = running.initial.clone();
        running.return_to(initial);
        running.states.clear();
        running.follow(&mut self.debugger);
    }

    /// If the debugger has gone back, takes the scenario back to the same moment. If no state of that age is kept, the
    /// scenario ends, and the event says so.
    pub(super) fn rewind_scenario(&mut self) -> Option<Event> {
        let mut running = locked(self.scenario.as_ref()?);
        let now = self.debugger.moment();
        if now >= running.latest {
            return None;
        }
        // The scenario will make its writes again, so their recording must go. The user need not hear of that.
        self.debugger.drop_future();
        self.debugger.take_dropped_writes();
        let kept = running.states.partition_point(|(moment, _)| *moment <= now);
        running.states.truncate(kept);
        running.latest = now;
        if let Some((_, state)) = running.states.back().cloned() {
            running.return_to(state);
            return None;
        }
        drop(running);
        Some(self.remove_scenario(ScenarioEnd::TooFarBack))
    }
}
