//! The scenario that runs beside the debugger: a test that is trained on, or the rules that were typed.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ratatui::text::Line;
use scanrig_cptest::{Event, EventKind, Failure, News, Scenario, Typed};
use scanrig_lang::Sources;
use scanrig_lang::value::format_duration;
use scanrig_vm::debugger::{Debugger, Moment};

use super::Console;
use super::instructions::explain;
use crate::{Workspace, text, theme};

/// The states that going back can return to, and the events that wait to be fetched.
const MOST_KEPT: usize = 10_000;
const MOST_PRINTED: usize = 30;

pub(crate) struct Training {
    /// That of its test. Typed rules have none.
    pub name: Option<String>,
    pub scenario: Scenario,
    initial: Scenario,
    /// Each state that it has been in, and from when.
    states: VecDeque<(Moment, Scenario)>,
    latest: Moment,
    workspace: Arc<Workspace>,
    /// Its writes are not among them: the debugger lists those.
    pub events: VecDeque<(Moment, Event)>,
    pub failures: VecDeque<Failure>,
}

impl Training {
    /// Lets the scenario do something, and keeps what comes of it. Tells whether a check failed.
    pub fn act(
        &mut self,
        debugger: &mut Debugger,
        act: impl FnOnce(&mut Scenario, &mut Debugger, &Sources) -> News,
    ) -> bool {
        let news = act(&mut self.scenario, debugger, &self.workspace.sources);
        self.latest = debugger.moment();
        if news.has_changed {
            self.states.push_back((self.latest, self.scenario.clone()));
        }
        let has_failed = !news.failures.is_empty();
        self.events.extend(
            news.events
                .into_iter()
                .filter(|event| event.kind != EventKind::Write)
                .map(|event| (self.latest, event)),
        );
        self.failures.extend(news.failures);
        self.states.drain(..self.states.len().saturating_sub(MOST_KEPT));
        self.events.drain(..self.events.len().saturating_sub(MOST_KEPT));
        self.failures.drain(..self.failures.len().saturating_sub(MOST_KEPT));
        has_failed
    }

    fn follow(&mut self, debugger: &mut Debugger) -> bool {
        self.act(debugger, |scenario, debugger, sources| scenario.follow(debugger, sources))
    }

    fn return_to(&mut self, mut earlier: Scenario) {
        earlier.keep_settings(&self.scenario);
        self.scenario = earlier;
    }
}

fn locked(training: &Mutex<Training>) -> MutexGuard<'_, Training> {
    training.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Console {
    /// Calls `use_it` if a scenario runs.
    pub(crate) fn with_training<T>(
        &mut self,
        use_it: impl FnOnce(&mut Training, &mut Debugger) -> T,
    ) -> Option<T> {
        Some(use_it(&mut locked(self.training.as_ref()?), &mut self.debugger))
    }

    /// Runs `scenario` beside the debugger from now on. At the prompt, a failure stops the run.
    pub(crate) fn train(&mut self, name: Option<String>, scenario: Scenario) {
        let (states, events, failures, latest) = Default::default();
        let (initial, workspace) = (scenario.clone(), self.workspace.clone());
        let training = Arc::new(Mutex::new(Training {
            name,
            scenario,
            initial,
            states,
            latest,
            workspace,
            events,
            failures,
        }));
        locked(&training).follow(&mut self.debugger);
        let (shared, stops) = (training.clone(), self.is_at_prompt);
        self.debugger.observe_scans(Box::new(move |debugger| locked(&shared).follow(debugger) && stops));
        self.training = Some(training);
    }

    pub(crate) fn end_training(&mut self) {
        self.debugger.observe(None);
        self.training = None;
    }

    pub(super) fn add_rules(&mut self, typed: &Typed) {
        if self.training.is_none() {
            self.train(None, Scenario::default());
        }
        self.with_training(|training, debugger| {
            training.act(debugger, |scenario, debugger, sources| scenario.add(typed, debugger, sources))
        });
    }

    /// The debugger has started again.
    pub(super) fn restart_training(&mut self) {
        self.with_training(|training, debugger| {
            training.return_to(training.initial.clone());
            training.states.clear();
            training.follow(debugger);
        });
    }

    /// If the debugger has gone back, takes the scenario back too. It then makes its writes anew.
    pub(super) fn rewind_training(&mut self) -> Option<Line<'static>> {
        let is_lost = self.with_training(|training, debugger| {
            let now = debugger.moment();
            if now >= training.latest {
                return false;
            }
            debugger.drop_future();
            debugger.take_dropped_writes();
            training.states.truncate(training.states.partition_point(|(moment, _)| *moment <= now));
            training.latest = now;
            training
                .states
                .back()
                .map(|(_, state)| state.clone())
                .map(|state| training.return_to(state))
                .is_none()
        })?;
        is_lost.then(|| {
            self.end_training();
            Line::from("The scenario cannot go back this far, so its rules have ended.")
        })
    }

    /// What the scenario has logged since the last command, and its failures.
    pub(super) fn training_news(&mut self) -> Vec<Line<'static>> {
        let news = self.with_training(|training, _| {
            (std::mem::take(&mut training.events), Vec::from(std::mem::take(&mut training.failures)))
        });
        let (events, failures) = news.unwrap_or_default();
        let skipped = events.len().saturating_sub(MOST_PRINTED);
        let shown = events.iter().skip(skipped).map(|(_, event)| {
            let style = if event.is_alert() { theme::BAD } else { theme::PLAIN };
            Line::from(text::span(&format!("{}: {event}", format_duration(event.time)), style))
        });
        let note = (skipped > 0)
            .then(|| Line::from(format!("{} not shown", text::counted(skipped as u64, "earlier event"))));
        note.into_iter().chain(shown).chain(explain(&failures, &self.workspace)).collect()
    }
}
