//! TcUnit suites as tests. Their names are only known by running them, so they run when they are found.
//!
//! The bundled library `tcunit.st` implements TcUnit inside the controller, and keeps the results in globals
//! whose names start with `__TCUNIT_`. Each suite gets a fresh controller, on which `RUN()` calls only that
//! suite; or, if the options say so, all suites share one.

mod caught;
mod lost;
mod notes;
mod session;
mod suite;

use std::sync::Arc;

use rayon::prelude::*;
use scanrig_lang::value::MINUTE;
use scanrig_lang::{
    DeclaredSuite, Diagnostic, PouId, Program, Setup, Sources, Span, Task, Value, Variable, cycle_of,
};
use scanrig_vm::{Controller, DEFAULT_WATCHDOG, DataSource, SourceError};

pub(crate) use self::lost::{lost_suites, unused_suites, warn_of_unreached_tests};
use crate::Outcome;
use crate::bundled::{Globals, Result};
use crate::codes;

/// The global that holds the number of the suite which `RUN()` calls. With 0 it calls all, and with -1 none.
const CHOSEN: &str = "__TCUNIT_CHOSEN";
const SUITE_COUNT: &str = "__TCUNIT_SUITE_COUNT";

/// How TcUnit suites are run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TcUnitOptions {
    /// The most statements that one scan may execute before the watchdog stops it.
    pub watchdog: u64,
    /// The virtual time that a suite gets to finish, in nanoseconds.
    pub time_limit: i64,
    /// How many run at a time; 0 is one for each core.
    pub jobs: usize,
    /// Whether the whole log of each test is kept.
    pub keeps_logs: bool,
    /// Whether all suites run on one controller in their order, as they do on TwinCAT. Otherwise each has its own.
    pub shares_controller: bool,
}

impl Default for TcUnitOptions {
    fn default() -> Self {
        TcUnitOptions {
            watchdog: DEFAULT_WATCHDOG,
            time_limit: 10 * MINUTE,
            jobs: 0,
            keeps_logs: false,
            shares_controller: false,
        }
    }
}

/// The moment at which a TcUnit test first fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FailingCall {
    /// The call of the Assert method.
    pub span: Span,
    /// A counter of the bundled library. It gets the value `count` in that call, so a debugger can stop there.
    pub counter: Variable,
    /// The value that `counter` gets in that call.
    pub count: u64,
}

/// A TcUnit test that has run.
pub(crate) struct Finding {
    pub outcome: Outcome,
    pub setup: Arc<Setup>,
    /// Whether its failure means that the suite may have more tests, which it never got to name.
    hides_tests: bool,
    /// The writes that make RUN call this test's suite, and those that share its controller.
    choice: Arc<[(Variable, Value)]>,
    /// The scans before this time lead up to the test's failing call, or else to its end.
    until: i64,
    pub failing_call: Option<FailingCall>,
    /// Only the last finding of each suite has this.
    summary: Option<SuiteSummary>,
}

/// Which tests one suite has named.
struct SuiteSummary {
    /// The code of the suite's block.
    block: Option<PouId>,
    /// The calls of `TEST` and `TEST_ORDERED` that ran.
    reached: Vec<Span>,
    /// Whether the suite ended in the usual way, and not by a fault or the time limit.
    has_ended: bool,
}

impl Finding {
    /// A warning for when a filter leaves this finding out, although its failure may have hidden tests that the filter
    /// wants.
    pub fn hidden_tests(&self) -> Option<Diagnostic> {
        let (name, reason) = (&self.outcome.name, self.outcome.failures.last().filter(|_| self.hides_tests)?);
        let message = format!("not all tests of a suite are known, because `{name}` fails");
        Some(
            codes::SUITE_NOT_FULLY_KNOWN
                .warning(self.outcome.span, message)
                .with_note(reason.summary.clone()),
        )
    }

    /// Takes the fresh `source` up to the scan of the failing call, or else to the test's fault or end.
    pub fn rehearse(&self, source: &mut dyn DataSource) -> Result<()> {
        self.choice.iter().try_for_each(|(variable, value)| source.write(variable, value))?;
        source.advance(self.until).or_else(|error| match error {
            SourceError::Fault(_) | SourceError::Paused => Ok(()),
            other => Err(other),
        })
    }
}

/// The writes that keep RUN from calling any suite.
pub(crate) fn switches(setup: &Setup) -> Vec<(Variable, Value)> {
    let all = Globals::with(setup, CHOSEN).into_iter();
    all.filter_map(|mut globals| Some((globals.variable(setup, CHOSEN).ok()?.clone(), Value::Integer(-1))))
        .collect()
}

/// One suite of a controller.
struct Instance {
    path: String,
    /// The declaration of the instance.
    span: Span,
    /// The suite's number among the suites of its controller. A suite whose FB_init has not run has none.
    number: Option<u64>,
    /// The code of the suite's block, unless the suite was created while the program ran.
    block: Option<PouId>,
    globals: Globals,
}

/// The suites that have made themselves known to RUN, and then the others among `declared`.
fn instances(controller: &mut Controller, declared: &[DeclaredSuite]) -> Result<Vec<Instance>> {
    let (mut found, mut unknown) = (Vec::new(), Vec::from_iter(declared));
    let all = Globals::with(controller.setup(), CHOSEN);
    for mut globals in all.iter().cloned() {
        let (count, most) =
            (globals.number(controller, SUITE_COUNT)?, globals.number(controller, "__TCUNIT_MOST_SUITES")?);
        if count > most {
            return Err(SourceError::Failed(format!(
                "there are {count} TcUnit suites, but the limit is {most}"
            )));
        }
        for number in 1..=count {
            let (mut copy, pointer) = (globals.clone(), format!("__TCUNIT_SUITES[{number}].INSTANCE"));
            let address = copy.number(controller, &pointer)?;
            let position = unknown.iter().position(|suite| u64::from(suite.offset) == address);
            let (path, span, block) = match position.map(|position| unknown.remove(position)) {
                Some(suite) => (suite.path.clone(), suite.span, suite.block),
                None => (format!("suite {number}"), Span::NOWHERE, None),
            };
            found.push(Instance { path, span, number: Some(number), block, globals: copy });
        }
    }
    let unknown = unknown.into_iter().zip(all.first().into_iter().cycle());
    found.extend(unknown.map(|(suite, globals)| Instance {
        path: suite.path.clone(),
        span: suite.span,
        number: None,
        block: suite.block,
        globals: globals.clone(),
    }));
    Ok(found)
}

/// Runs the suites of `setup` whose declaration `is_wanted`.
fn run_on(
    setup: &Arc<Setup>,
    is_wanted: impl Fn(Span) -> bool,
    sources: &Sources,
    options: &TcUnitOptions,
) -> Result<Vec<Finding>> {
    let mut fresh = Controller::new(setup, options.watchdog)?;
    let mut instances = instances(&mut fresh, &setup.declared_suites())?;
    instances.retain(|instance| is_wanted(instance.span));
    let run_together = |first: &Instance, second: &Instance| {
        options.shares_controller
            && first.number.and(second.number).is_some()
            && first.globals.prefix == second.globals.prefix
    };
    let groups: Vec<&[Instance]> = instances.chunk_by(run_together).collect();
    let run = |suites: &&[Instance]| {
        let session = session::Session::run(suites, setup, fresh.restarted(), sources, options)?;
        suite::findings(session, setup)
    };
    let findings: Result<Vec<Vec<Finding>>> =
        crate::threads::pool(options.jobs, groups.len())?.install(|| groups.par_iter().map(run).collect());
    Ok(findings?.into_iter().flatten().collect())
}

/// A controller that runs only the program `name`, as often as the `whole` one would.
fn alone(program: &Program, whole: &Setup, name: &str) -> Option<Arc<Setup>> {
    let holds =
        |task: &&Task| whole.instances_in(task).iter().any(|instance| instance.code() == whole.pou(name));
    let period = whole.tasks().iter().find(holds).and_then(Task::period).unwrap_or(cycle_of(whole.tasks()));
    program.unit(name, Some(period)).ok().map(Arc::new)
}

/// Runs every suite of `program`. `flaws` gets the errors that keep some from running.
pub(crate) fn run(
    program: &Program,
    sources: &Sources,
    options: &TcUnitOptions,
    flaws: &mut Vec<Diagnostic>,
) -> Result<Vec<Finding>> {
    let whole = program.controller();
    let declared = whole.declared_suites();
    if declared.is_empty() {
        return Ok(Vec::new());
    } else if whole.flaws().is_empty() {
        return run_on(whole, |_| true, sources, options);
    }
    // The rest of the controller may be all that needs a missing library.
    let mut findings = Vec::new();
    for suites in declared.chunk_by(|a, b| a.program == b.program) {
        let setup = suites[0].program.as_ref().and_then(|name| alone(program, whole, name));
        match setup.as_ref().unwrap_or(whole) {
            setup if setup.flaws().is_empty() => findings.extend(run_on(
                setup,
                |span| suites.iter().any(|suite| suite.span == span),
                sources,
                options,
            )?),
            setup => flaws.extend(
                setup
                    .flaws()
                    .into_iter()
                    .map(|flaw| flaw.with_related(suites[0].span, "this suite needs it")),
            ),
        }
    }
    Ok(findings)
}
