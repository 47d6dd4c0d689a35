//! The released items of `scanrig_cptest`.

use std::fmt::{Debug, Display};
use std::io::BufRead;
use std::str::FromStr;
use std::sync::Arc;

use scanrig_cptest::{
    Coverage, Detail, Duration, Event, EventKind, FailingCall, Failure, Fate, Hunt, MutationScore, News,
    Outcome, Repetition, Runs, Scenario, Stimulus, Suite, Tally, TcUnitOptions, TestFile, Trigger, Typed,
};
use scanrig_lang::{
    Criterion, Diagnostic, FileId, Goal, GoalSet, Mutant, Mutator, Program, Setup, Sources, Span, Variable,
    Viewpoint,
};
use scanrig_vm::{Clock, DataSource, Fault, SourceError};

fn functions_and_constants() {
    let _: &str = scanrig_cptest::LOG_HEADER;
    let _: fn(&str) -> String = scanrig_cptest::text_cell;
}

fn coverage() {
    implements!(Coverage: Clone + Debug + Send + Sync);
    let _: fn(&Arc<Setup>) -> Coverage = Coverage::new;
    let _: fn(&mut Coverage, &GoalSet) = Coverage::add;
    fn goals(this: &Coverage) -> impl Iterator<Item = (&Goal, u32)> {
        Coverage::goals(this)
    }
    fn tally(this: &Coverage, is_counted: impl Fn(&Goal) -> bool) -> Tally {
        Coverage::tally(this, is_counted)
    }
    let _: fn(&Coverage) -> Vec<(Criterion, Tally)> = Coverage::tallies;
    let _: fn(&Coverage) -> Vec<&Goal> = Coverage::gaps;
}

fn detail(value: Detail) {
    implements!(Detail: Clone + Debug + Send + Sync);
    let _: &'static str = value.label;
    let _: Vec<String> = value.lines;
}

fn duration(value: Duration) {
    implements!(
        Duration: Clone + Copy + Debug + Display + Eq + FromStr<Err = String> + PartialEq + Send
            + Sync
    );
    match value {
        Duration::Time(..) => {}
        Duration::Cycles(..) => {}
    }
    let _: fn(i64) -> Duration = Duration::Time;
    let _: fn(u64) -> Duration = Duration::Cycles;
    let _: fn(Duration, Clock) -> i64 = Duration::end;
}

fn event(value: Event) {
    implements!(Event: Clone + Debug + Display + Eq + PartialEq + Send + Sync);
    let _: i64 = value.time;
    let _: String = value.controller;
    let _: EventKind = value.kind;
    let _: String = value.name;
    let _: String = value.value;
    let _: fn(&Setup, i64, EventKind, &str, String) -> Event = Event::new;
    let _: fn(&Fault, &Setup, Option<&Sources>) -> Event = Event::of_fault;
    let _: fn(&Event) -> bool = Event::is_alert;
    let _: fn(&Event, &str) -> String = Event::row;
}

fn event_kind(value: EventKind) {
    implements!(EventKind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        EventKind::Snapshot => {}
        EventKind::Write => {}
        EventKind::Change => {}
        EventKind::Alarm => {}
        EventKind::Event => {}
        EventKind::Log => {}
        EventKind::Check => {}
        EventKind::Fault => {}
        EventKind::Overrun => {}
        _ => {}
    }
    let _: fn(EventKind) -> &'static str = EventKind::name;
}

fn failing_call(value: FailingCall) {
    implements!(FailingCall: Clone + Debug + Send + Sync);
    let _: Span = value.span;
    let _: Variable = value.counter;
    let _: u64 = value.count;
}

fn failure(value: Failure) {
    implements!(Failure: Clone + Debug + Send + Sync);
    let _: Span = value.span;
    let _: String = value.summary;
    let _: bool = value.is_fault;
    let _: Clock = value.clock;
    let _: Vec<Detail> = value.details;
}

fn fate(value: Fate) {
    implements!(Fate: Clone + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Fate::Killed(..) => {}
        Fate::Faulted(..) => {}
        Fate::Survived => {}
        Fate::Unreached => {}
        Fate::Invalid => {}
        _ => {}
    }
    let _: fn(String) -> Fate = Fate::Killed;
    let _: fn(String) -> Fate = Fate::Faulted;
    let _: fn(&Fate) -> &'static str = Fate::name;
    let _: fn(&Fate) -> Option<&str> = Fate::test;
    let _: fn(&Fate) -> bool = Fate::is_missed;
}

fn hunt<'a>() {
    implements!(Hunt<'static>: Send + Sync);
    let _: fn(
        &'a Mutator,
        (&Program, &'a Sources),
        (&Suite, &'a [TestFile]),
        Vec<Outcome>,
        TcUnitOptions,
    ) -> Hunt<'a> = Hunt::new;
    let _: fn(&Hunt<'a>, &[&Mutant], &(dyn Fn(&Fate) + Sync)) -> Result<Vec<Fate>, SourceError> = Hunt::run;
}

fn mutation_score(value: MutationScore) {
    implements!(MutationScore: Clone + Copy + Debug + Default + Send + Sync);
    let _: usize = value.killed;
    let _: usize = value.survived;
    let _: usize = value.unreached;
    let _: usize = value.invalid;
    fn of<'a>(fates: impl IntoIterator<Item = &'a Fate>) -> MutationScore {
        MutationScore::of(fates)
    }
    let _: fn(MutationScore) -> Tally = MutationScore::tally;
}

fn news(value: News) {
    implements!(News: Default + Send + Sync);
    let _: Vec<Event> = value.events;
    let _: Vec<Failure> = value.failures;
    let _: bool = value.has_changed;
}

fn outcome(value: Outcome) {
    implements!(Outcome: Clone + Debug + Send + Sync);
    let _: String = value.name;
    let _: Span = value.span;
    let _: u64 = value.checks;
    let _: bool = value.is_tcunit;
    let _: bool = value.is_disabled;
    let _: Vec<Failure> = value.failures;
    let _: Vec<(Span, String)> = value.warnings;
    let _: Vec<Event> = value.events;
    let _: Vec<(i64, String)> = value.log;
    let _: i64 = value.plant_time;
    let _: GoalSet = value.reached;
    let _: Option<Runs> = value.runs;
    let _: Option<u64> = value.seed;
    let _: std::time::Duration = value.elapsed;
    let _: fn(&Outcome) -> String = Outcome::log_rows;
    let _: fn(&Outcome) -> String = Outcome::log_to_accept;
    let _: fn(&mut Outcome, &SourceError) = Outcome::fail_with;
    let _: fn(&Outcome) -> bool = Outcome::passed;
}

fn repetition(value: Repetition) {
    implements!(Repetition: Clone + Copy + Debug + Default + Send + Sync);
    let _: usize = value.runs;
    let _: f64 = value.skew;
    let _: u64 = value.seed;
}

fn runs(value: Runs) {
    implements!(Runs: Clone + Debug + Send + Sync);
    let _: usize = value.count;
    let _: usize = value.failed;
    let _: Vec<(String, usize)> = value.steps;
    let _: Option<bool> = value.fails_without_skew;
    let _: fn(&Runs) -> String = Runs::summary;
}

fn scenario() {
    implements!(Scenario: Clone + Default + Send + Sync);
    let _: fn(&mut Scenario, &mut dyn DataSource, &Sources) -> News = Scenario::follow;
    let _: fn(&mut Scenario, &Typed, &mut dyn DataSource, &Sources) -> News = Scenario::add;
    let _: fn(&Scenario) -> Option<(Span, Option<i64>)> = Scenario::position;
    let _: fn(&Scenario) -> (u64, u64) = Scenario::score;
    let _: fn(&Scenario) -> Vec<(String, i64)> = Scenario::alarms;
    let _: fn(&Scenario) -> Vec<Trigger> = Scenario::triggers;
    let _: fn(&mut Scenario, usize) = Scenario::toggle;
    let _: fn(&mut Scenario, usize, &str) -> Result<(), Diagnostic> = Scenario::set_value;
    let _: fn(&mut Scenario, usize, &mut dyn DataSource, &Sources) -> News = Scenario::fire;
    let _: fn(&mut Scenario, &Scenario) = Scenario::keep_settings;
}

fn stimulus<R: std::io::BufRead>() {
    implements!(Stimulus<std::io::Empty>: Send + Sync);
    let _: fn(&str, R, &dyn DataSource, &mut Sources) -> Result<Stimulus<R>, Vec<Diagnostic>> = Stimulus::new;
    let _: fn(&Stimulus<R>) -> Option<i64> = Stimulus::next_time;
    let _: fn(&mut Stimulus<R>, &mut dyn DataSource, &mut Sources) -> Result<(), Diagnostic> =
        Stimulus::write;
    fn variables<R: BufRead>(this: &Stimulus<R>) -> impl Iterator<Item = &Variable> {
        Stimulus::variables(this)
    }
    let _: fn(&mut Stimulus<R>, &mut Sources) -> Result<(), Diagnostic> = Stimulus::skip;
}

fn suite() {
    implements!(Suite: Send + Sync);
    fn check_for_device(
        this: &Suite,
        program: &Program,
        check: impl FnMut(&Variable, bool) -> Result<(), String>,
    ) -> Vec<Diagnostic> {
        Suite::check_for_device(this, program, check)
    }
    let _: fn(&Suite, usize, bool) -> Vec<Variable> = Suite::variables;
    let _: fn(&Suite, usize, &mut dyn DataSource, &Sources) -> Outcome = Suite::run_on_device;
    fn new<'a>(
        program: &Program,
        sources: &Sources,
        files: impl IntoIterator<Item = &'a TestFile>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Suite {
        Suite::new(program, sources, files, diagnostics)
    }
    let _: fn(&mut Suite, &Program, &Sources, &TcUnitOptions, &str, &mut Vec<Diagnostic>) -> Vec<String> =
        Suite::add_tcunit;
    let _: fn(&Suite, usize) -> bool = Suite::is_tcunit;
    let _: fn(&Suite, usize) -> Option<&FailingCall> = Suite::failing_call;
    fn retain(this: &mut Suite, keep: impl FnMut(&str) -> bool) {
        Suite::retain(this, keep)
    }
    let _: fn(&mut Suite, Repetition) = Suite::repeat;
    let _: fn(&mut Suite) = Suite::keep_logs;
    let _: fn(&mut Suite) = Suite::record;
    fn expect_logs(this: &mut Suite, find: impl FnMut(FileId, &str) -> Option<(String, String)>) {
        Suite::expect_logs(this, find)
    }
    let _: fn(&Suite, usize) -> Option<Scenario> = Suite::scenario;
    fn names(this: &Suite) -> impl Iterator<Item = &str> {
        Suite::names(this)
    }
    let _: fn(&Suite, usize) -> &Arc<Setup> = Suite::setup;
    let _: fn(&Suite, usize, &Sources, u64) -> Result<Outcome, SourceError> = Suite::run_one;
    let _: fn(&Suite, usize, &mut dyn DataSource, &Sources, u64) -> Result<(), SourceError> = Suite::rehearse;
    fn run(
        this: &Suite,
        sources: &Sources,
        watchdog: u64,
        jobs: usize,
        report: impl FnMut(Outcome),
    ) -> Result<(), SourceError> {
        Suite::run(this, sources, watchdog, jobs, report)
    }
}

fn tally(value: Tally) {
    implements!(Tally: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync);
    let Tally { reached: _, total: _ } = value;
    let _: usize = value.reached;
    let _: usize = value.total;
    let _: fn(Tally) -> f64 = Tally::percent;
    let _: fn(Tally) -> String = Tally::shown_percent;
}

fn tc_unit_options(value: TcUnitOptions) {
    implements!(TcUnitOptions: Clone + Copy + Debug + Default + Send + Sync);
    let _: u64 = value.watchdog;
    let _: i64 = value.time_limit;
    let _: usize = value.jobs;
    let _: bool = value.keeps_logs;
}

fn test_file() {
    implements!(TestFile: Send + Sync);
    let _: fn(&Sources, FileId, &str) -> TestFile = TestFile::script;
    let _: fn(FileId, &str) -> TestFile = TestFile::table;
    let _: fn(&Sources, FileId, &str) -> TestFile = TestFile::logix;
    let _: fn(&TestFile) -> FileId = TestFile::file;
    let _: fn(&TestFile) -> Vec<String> = TestFile::names;
}

fn trigger(value: Trigger) {
    implements!(Trigger: Clone + Debug + Send + Sync);
    let _: String = value.cause;
    let _: String = value.effect;
    let _: Option<String> = value.value;
    let _: bool = value.is_on;
    let _: u64 = value.count;
}

fn typed() {
    implements!(Typed: Send + Sync);
    let _: &[&str] = Typed::KEYWORDS;
    let _: fn(&str) -> Vec<String> = Typed::lines;
    let _: fn(&str, &Arc<Setup>, Option<Viewpoint>) -> Result<Typed, Diagnostic> = Typed::check;
    let _: fn(&Typed) -> bool = Typed::is_background;
    let _: fn(&str, &Program) -> Result<Setup, Diagnostic> = Typed::unit;
    let _: fn(&Typed, &mut dyn DataSource, &Sources) -> Outcome = Typed::run;
}
