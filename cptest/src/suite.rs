//! A project's tests: found in their files, checked against the program, and run side by side.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, mpsc};

use scanrig_lang::{Diagnostic, FileId, Program, Setup, Sources, Span, limits};
use scanrig_vm::{Controller, DataSource, SourceError};

use crate::bundled::Messages;
use crate::codes;
use crate::declarations::Aliases;
use crate::labels::Labels;
use crate::outcome::Outcome;
use crate::plan::{AcceptedLog, Repetition, Subject, Test};
use crate::run::{self, Scenario};
use crate::script::{self, Definitions, Script};
use crate::setups::{Hiding, Setups};
use crate::tcunit::{self, FailingCall, Finding, TcUnitOptions};
use crate::test_file::TestFile;
use crate::threads::pool;

/// Tests that are checked against a program.
pub struct Suite {
    pub(crate) setups: Vec<Arc<Setup>>,
    pub(crate) tests: Vec<Test>,
    /// The tests of TcUnit suites. Their positions come after the positions of `tests`.
    findings: Vec<Finding>,
    /// The DEFINEs that the tests of each script can use.
    definitions: HashMap<FileId, Definitions>,
}

impl Suite {
    /// Checks every line of `files`. If that adds an error to `diagnostics`, the suite is incomplete and must not run.
    pub fn new<'a>(
        program: &Program,
        sources: &Sources,
        files: impl IntoIterator<Item = &'a TestFile>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Suite {
        Suite::with_errors(program, sources, files, Hiding::Refused, diagnostics).0
    }

    /// Like [`Suite::new`]. The suite has the tests without errors, and these can run. For each test of the files, the
    /// list has its position in the suite, or else its errors.
    pub(crate) fn with_errors<'a>(
        program: &Program,
        sources: &Sources,
        files: impl IntoIterator<Item = &'a TestFile>,
        hiding: Hiding,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Suite, Vec<Result<usize, Vec<Diagnostic>>>) {
        let mut setups = Setups::new(program, hiding);
        let mut tests = Vec::new();
        let mut positions = Vec::new();
        let files: Vec<&TestFile> = files.into_iter().collect();
        let scripts: Vec<&Script> = files.iter().filter_map(|file| file.as_script()).collect();
        limits::with_deep_stack(|| {
            let mut used = HashSet::new();
            for checked in
                files.iter().flat_map(|file| file.check(sources, &mut setups, &mut used, diagnostics))
            {
                positions.push(checked.map(|test| {
                    tests.push(test);
                    tests.len() - 1
                }));
            }
            // A test with an error may not have got as far as its DEFINEs, or its setup.
            if positions.iter().all(Result::is_ok) {
                let all: Vec<&Arc<Setup>> = setups.list.iter().chain([program.controller()]).collect();
                diagnostics.extend(script::try_unused(&scripts, &all, used));
            }
        });
        let definitions =
            files.iter().filter_map(|file| Some((file.file(), file.as_script()?.definitions()))).collect();
        diagnostics.append(&mut setups.further_errors);
        let mut first_uses = HashMap::new();
        for test in &tests {
            let first = *first_uses.entry(&test.name).or_insert(test.span);
            if first.file() != test.span.file() {
                let warning =
                    codes::SAME_TEST_NAME.warning(test.span, format!("two tests are called `{}`", test.name));
                diagnostics.push(
                    warning
                        .with_related(first, "the first")
                        .with_hint("rename one of the files, so that reports tell them apart"),
                );
            }
        }
        diagnostics.extend(tcunit::unused_suites(program));
        let messages: Vec<_> = setups.list.iter().map(|setup| Messages::of(setup)).collect();
        let gauges: Vec<_> = setups.list.iter().map(|setup| Arc::new(setup.full_gauge())).collect();
        // While a script or a table tests the whole controller, `RUN()` must call no suite.
        let switches = tcunit::switches(program.controller());
        let diagrams: Arc<[_]> = program.diagrams().into();
        for test in &mut tests {
            test.subject =
                Some(Subject { setup: setups.list[test.setup].clone(), diagrams: diagrams.clone() });
            if Arc::ptr_eq(&setups.list[test.setup], program.controller()) {
                test.preparation.clone_from(&switches);
            }
            test.messages.clone_from(&messages[test.setup]);
            test.gauge = gauges[test.setup].clone();
        }
        (Suite { setups: setups.list, tests, findings: Vec::new(), definitions }, positions)
    }

    /// Runs the program's TcUnit suites, and adds their tests whose name contains `filter`, in any letter case. The
    /// names are only known by running, so the outcomes are kept for [`Suite::run`]. Returns the names of all TcUnit
    /// tests. A suite that cannot run is an error, unless `filter` picks other tests.
    pub fn add_tcunit(
        &mut self,
        program: &Program,
        sources: &Sources,
        options: &TcUnitOptions,
        filter: &str,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<String> {
        let mut flaws = Vec::new();
        let mut findings = tcunit::run(program, sources, options, &mut flaws).unwrap_or_else(|error| {
            flaws.push(codes::CONTROLLER_CANNOT_RUN.error(Span::NOWHERE, error.to_string()));
            Vec::new()
        });
        findings.extend(tcunit::lost_suites(program));
        if flaws.is_empty() {
            diagnostics.extend(tcunit::warn_of_unreached_tests(program.controller(), &mut findings, sources));
        }
        let names = findings.iter().map(|finding| finding.outcome.name.clone()).collect();
        let (kept, others): (Vec<_>, Vec<_>) = findings
            .into_iter()
            .partition(|finding| finding.outcome.name.to_lowercase().contains(&filter.to_lowercase()));
        diagnostics.extend(others.iter().filter_map(Finding::hidden_tests));
        self.findings = kept;
        let is_chosen =
            |name: &str| !filter.is_empty() && name.to_lowercase().contains(&filter.to_lowercase());
        match flaws.first().filter(|_| self.names().any(is_chosen)) {
            Some(flaw) => diagnostics.push(codes::SUITES_CANNOT_RUN.warning(
                flaw.span(),
                format!("TcUnit suites are left out, because they cannot run: {}", flaw.message()),
            )),
            None => diagnostics.extend(flaws),
        }
        names
    }

    /// Gives each of `warnings` to the tests whose lines it is about, so that their reports show it. A warning above
    /// the first test of a file is about all tests of that file. A warning that a DO, a FOR or an EACH leads to is
    /// about the tests that have that chain. Returns the warnings that are about no test.
    pub fn hand_out_warnings(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
        let mut by_file: HashMap<FileId, Vec<(usize, usize)>> = HashMap::new();
        let mut chained: HashMap<(Span, String), Vec<(usize, Diagnostic)>> = HashMap::new();
        for (position, test) in self.tests.iter().enumerate() {
            by_file.entry(test.span.file()).or_default().push((position, test.span.range().start));
            for (warning, named) in &test.chained_warnings {
                chained
                    .entry((warning.span(), warning.message().into()))
                    .or_default()
                    .push((position, named.clone()));
            }
        }
        let mut others = Vec::new();
        for warning in warnings {
            if let Some(owners) = chained.get_mut(&(warning.span(), warning.message().into())) {
                owners.drain(..).for_each(|(position, named)| self.tests[position].warnings.push(named));
                continue;
            }
            let Some(tests) = by_file.get(&warning.span().file()) else {
                others.push(warning);
                continue;
            };
            let begun = tests.partition_point(|&(_, start)| start <= warning.span().range().start);
            // The tests of an EACH all start at one line.
            let owners = match begun.checked_sub(1) {
                Some(last) => tests.partition_point(|&(_, start)| start < tests[last].1)..begun,
                None => 0..tests.len(),
            };
            for &(position, _) in &tests[owners] {
                self.tests[position].warnings.push(warning.clone());
            }
        }
        others
    }

    /// The outcome of the test at `position` if it is left out, for the `reason` that the reports then give.
    pub fn skipped(&self, position: usize, reason: &str) -> Outcome {
        let Some(finding) = self.finding(position) else {
            let test = &self.tests[position];
            return Outcome::of_skipped(test, test.labels.skip().unwrap_or(reason));
        };
        let mut outcome =
            Outcome::new(&finding.outcome.name, finding.outcome.span, std::time::Instant::now());
        outcome.is_disabled = true;
        outcome.skip_reason = Some(reason.into());
        outcome
    }

    fn finding(&self, position: usize) -> Option<&Finding> {
        self.findings.get(position.checked_sub(self.tests.len())?)
    }

    /// Whether the test at `position` belongs to a TcUnit suite.
    pub fn is_tcunit(&self, position: usize) -> bool {
        self.finding(position).is_some()
    }

    /// The first assert that fails in the TcUnit test at `position`, if one does. [`Suite::rehearse`] stops before the
    /// scan of that call.
    pub fn failing_call(&self, position: usize) -> Option<&FailingCall> {
        self.finding(position)?.failing_call.as_ref()
    }

    /// Keeps the tests whose name `keep` accepts. `keep` is called for the tests in their order.
    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.tests.retain(|test| keep(&test.name));
        self.findings.retain(|finding| keep(&finding.outcome.name));
    }

    /// Like [`Suite::retain`], but `keep` also gets each test's labels. A test of a TcUnit suite has no labels.
    pub fn retain_by_labels(&mut self, mut keep: impl FnMut(&str, &Labels) -> bool) {
        self.tests.retain(|test| keep(&test.name, &test.labels));
        self.findings.retain(|finding| keep(&finding.outcome.name, &finding.outcome.labels));
    }

    /// The labels of the tests, in order.
    pub fn labels(&self) -> impl Iterator<Item = &Labels> {
        let of_suites = self.findings.iter().map(|finding| &finding.outcome.labels);
        self.tests.iter().map(|test| &test.labels).chain(of_suites)
    }

    /// Keeps those tests of TcUnit suites that stand in one of `files`.
    #[doc(hidden)]
    pub fn retain_tcunit_of(&mut self, files: &[FileId]) {
        self.findings.retain(|finding| files.contains(&finding.outcome.span.file()));
    }

    /// Runs each test several times, or with skew, or both. TcUnit suites write no inputs, and run once.
    pub fn repeat(&mut self, repetition: Repetition) {
        let ports = self.setups.iter().map(|setup| setup.ports());
        let inputs: Vec<Arc<[_]>> =
            ports.map(|ports| [ports.inputs, ports.only_read].concat().into()).collect();
        self.tests
            .iter_mut()
            .for_each(|test| test.repetition = Some((repetition, inputs[test.setup].clone())));
    }

    /// Keeps the whole log of each test.
    pub fn keep_logs(&mut self) {
        self.tests.iter_mut().for_each(|test| test.keeps_log = true);
    }

    /// Keeps all that a [report's entry](crate::report::entry) shows.
    pub fn record(&mut self) {
        for test in &mut self.tests {
            test.keeps_log = true;
            test.is_recorded = true;
        }
    }

    /// Makes each test fail unless its log equals an accepted one. `find` is called with each test's file and name. It
    /// returns the name and the text of that test's accepted log, if there is one.
    pub fn expect_logs(&mut self, mut find: impl FnMut(FileId, &str) -> Option<(String, String)>) {
        for test in &mut self.tests {
            test.accepted = find(test.span.file(), &test.name).map(|(file, text)| AcceptedLog { file, text });
            test.keeps_log |= test.accepted.is_some();
        }
    }

    /// Stops comparing logs with accepted ones, except in known failures, where the log may be what fails.
    #[doc(hidden)]
    pub fn expect_logs_only_of_known_failures(&mut self) {
        for test in self.tests.iter_mut().filter(|test| test.labels.known_failure().is_none()) {
            test.accepted = None;
        }
    }

    /// The test at `position` as a scenario, which can run beside a fresh controller of the test's
    /// [setup](Suite::setup). There is none for a table whose rows each need a controller of their own.
    pub fn scenario(&self, position: usize) -> Option<Scenario> {
        let test = self.tests.get(position)?;
        match &test.cases[..] {
            [steps] => Some(Scenario::new(steps, &test.origins)),
            _ => None,
        }
    }

    /// The aliases of the test at `position`.
    #[doc(hidden)]
    pub fn aliases(&self, position: usize) -> Aliases {
        self.tests.get(position).map(|test| test.aliases.clone()).unwrap_or_default()
    }

    /// The DEFINEs that the test at `position` can use.
    #[doc(hidden)]
    pub fn definitions(&self, position: usize) -> Definitions {
        let of_file = self.tests.get(position).and_then(|test| self.definitions.get(&test.span.file()));
        of_file.cloned().unwrap_or_default()
    }

    /// The names of the tests, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.tests
            .iter()
            .map(|test| test.name.as_str())
            .chain(self.findings.iter().map(|finding| finding.outcome.name.as_str()))
    }

    /// The setup that the test at `position` runs on.
    pub fn setup(&self, position: usize) -> &Arc<Setup> {
        self.finding(position)
            .map_or_else(|| &self.setups[self.tests[position].setup], |finding| &finding.setup)
    }

    /// Runs the test at `position` on a fresh controller.
    pub fn run_one(&self, position: usize, sources: &Sources, watchdog: u64) -> Result<Outcome, SourceError> {
        if let Some(finding) = self.finding(position) {
            return Ok(finding.outcome.clone());
        }
        Ok(run::test(&self.tests[position], &Controller::new(self.setup(position), watchdog)?, sources))
    }

    /// Like [`Suite::run_one`], but the test runs even if it has a SKIP line. A user who debugs a test wants it to run.
    #[doc(hidden)]
    pub fn run_even_if_skipped(
        &self,
        position: usize,
        sources: &Sources,
        watchdog: u64,
    ) -> Result<Outcome, SourceError> {
        let Some(test) = self.tests.get(position) else { return self.run_one(position, sources, watchdog) };
        Ok(run::even_if_skipped(test, &Controller::new(self.setup(position), watchdog)?, sources))
    }

    /// Runs the test at `position` on `source`, and stops at the first failure, so that a debugger can look at it.
    /// `source` must be fresh, and have the test's [setup](Suite::setup). For a table, only the row or sequence that
    /// fails is run.
    pub fn rehearse(
        &self,
        position: usize,
        source: &mut dyn DataSource,
        sources: &Sources,
        watchdog: u64,
    ) -> Result<(), SourceError> {
        if let Some(finding) = self.finding(position) {
            return finding.rehearse(source);
        }
        run::rehearse(
            &self.tests[position],
            &Controller::new(self.setup(position), watchdog)?,
            source,
            sources,
        );
        Ok(())
    }

    /// Compiles the program once, and runs each test on a fresh controller, `jobs` at a time (0: one for each core).
    /// `report` gets the outcomes in the order of the tests, as soon as they are known.
    pub fn run(
        &self,
        sources: &Sources,
        watchdog: u64,
        jobs: usize,
        mut report: impl FnMut(Outcome),
    ) -> Result<(), SourceError> {
        self.run_scripts_and_tables(sources, watchdog, jobs, &mut report)?;
        self.findings.iter().for_each(|finding| report(finding.outcome.clone()));
        Ok(())
    }

    fn run_scripts_and_tables(
        &self,
        sources: &Sources,
        watchdog: u64,
        jobs: usize,
        report: &mut impl FnMut(Outcome),
    ) -> Result<(), SourceError> {
        if self.tests.is_empty() {
            return Ok(());
        }
        let controllers = Controller::each(&self.setups, watchdog)?;
        let pool = pool(jobs, self.tests.iter().map(|test| test.cases.len()).sum())?;
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope_fifo(|scope| {
            for (position, test) in self.tests.iter().enumerate() {
                let sender = sender.clone();
                let fresh = &controllers[test.setup];
                scope.spawn_fifo(move |_| _ = sender.send((position, run::test(test, fresh, sources))));
            }
            drop(sender);
            // An outcome that is ready before those of earlier tests waits here for its turn.
            let mut early = BTreeMap::new();
            let mut next = 0;
            for (position, outcome) in receiver {
                early.insert(position, outcome);
                while let Some(outcome) = early.remove(&next) {
                    report(outcome);
                    next += 1;
                }
            }
        });
        Ok(())
    }
}
