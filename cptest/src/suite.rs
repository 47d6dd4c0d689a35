//! A project's tests: found in their files, checked against the program, and run side by side.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, mpsc};

use scanrig_lang::{Diagnostic, FileId, Ports, Program, Setup, Sources, Span, Variable, limits};
use scanrig_vm::{Controller, DataSource, SourceError};

use crate::bundled::Messages;
use crate::plan::Test;
use crate::script::{self, Phrase, Script};
use crate::tcunit::{self, Finding};
use crate::{FailingCall, Outcome, Repetition, Scenario, TcUnitOptions, logix, run, table};

/// A file of tests, split up but not yet checked.
pub struct TestFile {
    file: FileId,
    stem: String,
    form: Form,
}

enum Form {
    Script(Script),
    Table,
    /// With the name of its test.
    Logix(String),
}

impl TestFile {
    /// A CPTest script. Its tests are named after `stem`.
    pub fn script(sources: &Sources, file: FileId, stem: &str) -> TestFile {
        TestFile { file, stem: stem.into(), form: Form::Script(Script::split(sources, file)) }
    }

    /// A table, which is one test named `stem`.
    pub fn table(file: FileId, stem: &str) -> TestFile {
        TestFile { file, stem: stem.into(), form: Form::Table }
    }

    /// A test case of LogixPlcTester, which is one test.
    pub fn logix(sources: &Sources, file: FileId, stem: &str) -> TestFile {
        TestFile {
            file,
            stem: stem.into(),
            form: Form::Logix(limits::with_deep_stack(|| logix::name(sources, file, stem))),
        }
    }

    /// Its text.
    pub fn file(&self) -> FileId {
        self.file
    }

    /// The names of its tests, in order.
    pub fn names(&self) -> Vec<String> {
        match &self.form {
            Form::Script(script) => script.names(&self.stem),
            Form::Table => vec![self.stem.clone()],
            Form::Logix(name) => vec![name.clone()],
        }
    }
}

/// The setups that a suite's tests run on. Tests of one unit share one.
pub(crate) struct Setups<'a> {
    program: &'a Program,
    positions: HashMap<Option<(String, Option<i64>)>, usize>,
    list: Vec<Arc<Setup>>,
    /// Of the setups that cannot run, after the first of each.
    further_flaws: Vec<Diagnostic>,
    /// By the position of a setup: the variables that its code writes.
    written: HashMap<usize, Arc<[Variable]>>,
}

impl Setups<'_> {
    /// Whether the program has a POU that `UNIT name` could mean.
    pub fn has_unit(&self, name: &str) -> bool {
        self.program.controller().pou(name).is_some()
    }

    /// The outputs and other variables that the code of the setup at `position` writes.
    pub fn written(&mut self, position: usize) -> Arc<[Variable]> {
        let find = || {
            let Ports { inputs, mut outputs, written, .. } = self.list[position].ports();
            // A test must write a VAR_IN_OUT, which is both an input and an output.
            outputs.retain(|output| !inputs.iter().any(|input| input.is_same(output)));
            [outputs, written].concat().into()
        };
        self.written.entry(position).or_insert_with(find).clone()
    }

    /// The setup for what follows `UNIT`; or, without that, the whole controller, which the test at `span` then needs.
    pub fn get(&mut self, unit: Option<Phrase<'_>>, span: Span) -> Result<(usize, Arc<Setup>), Diagnostic> {
        let parsed = unit.map(script::unit).transpose()?;
        let key = parsed.map(|(name, period)| (name.text.to_ascii_uppercase(), period));
        if !self.positions.contains_key(&key) {
            let setup = match parsed {
                Some((name, period)) => {
                    Arc::new(self.program.unit(name.text, period).map_err(|error| error.at(name.span))?)
                }
                None if self.program.controller().tasks().is_empty() => {
                    return Err(Diagnostic::error(span, "the project has no PROGRAM for this test to run")
                        .with_hint("to test a function or function block, start with `UNIT` and its name"));
                }
                None => self.program.controller().clone(),
            };
            let mut flaws = setup.flaws().into_iter();
            if let Some(flaw) = flaws.next() {
                self.further_flaws.extend(flaws);
                return Err(flaw.with_related(span, "this test needs it"));
            }
            self.list.push(setup);
            self.positions.insert(key.clone(), self.list.len() - 1);
        }
        let position = self.positions[&key];
        Ok((position, self.list[position].clone()))
    }
}

/// Tests that are checked against a program.
pub struct Suite {
    pub(crate) setups: Vec<Arc<Setup>>,
    pub(crate) tests: Vec<Test>,
    /// The tests of TcUnit suites. Their positions follow those of the others.
    findings: Vec<Finding>,
}

/// `jobs` threads (0: one for each core), but no more than there is `work` for.
pub(crate) fn pool(jobs: usize, work: usize) -> Result<rayon::ThreadPool, SourceError> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.min(work.clamp(1, 256)))
        .stack_size(limits::SCAN_STACK);
    pool.build().map_err(|error| SourceError::Failed(format!("cannot start threads: {error}")))
}

impl Suite {
    /// Checks every line of `files`. If that adds an error to `diagnostics`, the suite is incomplete and must not run.
    pub fn new<'a>(
        program: &Program,
        sources: &Sources,
        files: impl IntoIterator<Item = &'a TestFile>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Suite {
        let (mut setups, mut tests) = (
            Setups {
                program,
                positions: HashMap::new(),
                list: Vec::new(),
                further_flaws: Vec::new(),
                written: HashMap::new(),
            },
            Vec::new(),
        );
        limits::with_deep_stack(|| {
            for TestFile { file, stem, form } in files {
                match form {
                    Form::Logix(name) => {
                        tests.extend(logix::check(sources, *file, name, &mut setups, diagnostics))
                    }
                    Form::Script(script) => tests.extend(script.check(stem, &mut setups, diagnostics)),
                    Form::Table => tests.extend(table::check(sources, *file, stem, &mut setups, diagnostics)),
                }
            }
        });
        diagnostics.append(&mut setups.further_flaws);
        let mut first_uses = HashMap::new();
        for test in &tests {
            let first = *first_uses.entry(&test.name).or_insert(test.span);
            if first.file() != test.span.file() {
                let warning = Diagnostic::warning(test.span, format!("two tests are called `{}`", test.name));
                diagnostics.push(
                    warning
                        .with_related(first, "the first")
                        .with_hint("rename one of the files, so that reports tell them apart"),
                );
            }
        }
        diagnostics.extend(tcunit::unused_suites(program));
        let hooks = setups.list.iter().map(|setup| {
            let is_whole = Arc::ptr_eq(setup, program.controller());
            (
                if is_whole { tcunit::switches(setup) } else { Vec::new() },
                Messages::of(setup),
                Arc::new(setup.full_gauge()),
            )
        });
        let hooks: Vec<_> = hooks.collect();
        tests
            .iter_mut()
            .for_each(|test| (test.preparation, test.messages, test.gauge) = hooks[test.setup].clone());
        Suite { setups: setups.list, tests, findings: Vec::new() }
    }

    /// Adds those tests of the program's TcUnit suites whose name contains `filter`, in any letter case.
    /// Names are only known by running, so this runs the suites. Their outcomes are kept for [`Suite::run`].
    /// It gives the names of all their tests. Suites that cannot run are an error, unless `filter` picks other tests.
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
            flaws.push(Diagnostic::error(Span::NOWHERE, error.to_string()));
            Vec::new()
        });
        findings.extend(tcunit::lost_suites(program));
        if flaws.is_empty() {
            diagnostics.extend(tcunit::warn_of_unreached_tests(program.controller(), &mut findings, sources));
        }
        let names = findings.iter().map(|finding| finding.outcome.name.clone()).collect();
        let (kept, others): (Vec<_>, Vec<_>) = findings
            .into_iter()
            .partition(|own| own.outcome.name.to_lowercase().contains(&filter.to_lowercase()));
        diagnostics.extend(others.iter().filter_map(Finding::hidden_tests));
        self.findings = kept;
        let is_chosen =
            |name: &str| !filter.is_empty() && name.to_lowercase().contains(&filter.to_lowercase());
        match flaws.first().filter(|_| self.names().any(is_chosen)) {
            Some(flaw) => diagnostics.push(Diagnostic::warning(
                flaw.span(),
                format!("TcUnit suites are left out, because they cannot run: {}", flaw.message()),
            )),
            None => diagnostics.extend(flaws),
        }
        names
    }

    /// Gives each of `warnings` to the tests whose lines it is about, so that their reports show it. A warning above
    /// the first test of a file is about all tests of that file. Returns the warnings that are about no test.
    pub fn hand_out_warnings(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
        let mut by_file: HashMap<FileId, Vec<&mut Test>> = HashMap::new();
        for test in &mut self.tests {
            by_file.entry(test.span.file()).or_default().push(test);
        }
        let mut others = Vec::new();
        for warning in warnings {
            let Some(tests) = by_file.get_mut(&warning.span().file()) else {
                others.push(warning);
                continue;
            };
            let begun = tests.partition_point(|test| test.span.range().start <= warning.span().range().start);
            let owners = if begun == 0 { 0..tests.len() } else { begun - 1..begun };
            for test in &mut tests[owners] {
                test.warnings.push((warning.span(), warning.message().into()));
            }
        }
        others
    }

    /// The outcome of the test at `position` if it is left out, for the `reason` that the reports then give.
    pub fn skipped(&self, position: usize, reason: &str) -> Outcome {
        let (name, span) = match self.finding(position) {
            Some(finding) => (&finding.outcome.name, finding.outcome.span),
            None => (&self.tests[position].name, self.tests[position].span),
        };
        let outcome = Outcome::new(name, span, std::time::Instant::now());
        Outcome { is_disabled: true, skip_reason: Some(reason.into()), ..outcome }
    }

    fn finding(&self, position: usize) -> Option<&Finding> {
        self.findings.get(position.checked_sub(self.tests.len())?)
    }

    /// Whether the test at `position` belongs to a TcUnit suite.
    pub fn is_tcunit(&self, position: usize) -> bool {
        self.finding(position).is_some()
    }

    /// If an assert fails in the test at `position`, the first. [`Suite::rehearse`] ends before its scan.
    pub fn failing_call(&self, position: usize) -> Option<&FailingCall> {
        self.finding(position)?.failing_call.as_ref()
    }

    /// Keeps the tests whose name `keep` accepts. It is asked in their order.
    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.tests.retain(|test| keep(&test.name));
        self.findings.retain(|finding| keep(&finding.outcome.name));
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
        self.tests.iter_mut().for_each(|test| (test.keeps_log, test.is_recorded) = (true, true));
    }

    /// Makes each test fail unless its log is the one that `find` gives, with the name of that log's file.
    /// `find` is told the test's file and name.
    pub fn expect_logs(&mut self, mut find: impl FnMut(FileId, &str) -> Option<(String, String)>) {
        for test in &mut self.tests {
            test.accepted = find(test.span.file(), &test.name);
            test.keeps_log |= test.accepted.is_some();
        }
    }

    /// The test at `position`, to run beside a fresh controller of its [setup](Suite::setup).
    /// There is none for a table whose rows each need their own.
    pub fn scenario(&self, position: usize) -> Option<Scenario> {
        match &self.tests.get(position)?.cases[..] {
            [steps] => Some(Scenario::new(steps)),
            _ => None,
        }
    }

    /// The names of the tests, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.tests
            .iter()
            .map(|test| test.name.as_str())
            .chain(self.findings.iter().map(|own| own.outcome.name.as_str()))
    }

    /// The setup that the test at `position` runs on.
    pub fn setup(&self, position: usize) -> &Arc<Setup> {
        self.finding(position).map_or_else(|| &self.setups[self.tests[position].setup], |own| &own.setup)
    }

    /// Runs the test at `position` on a fresh controller.
    pub fn run_one(&self, position: usize, sources: &Sources, watchdog: u64) -> Result<Outcome, SourceError> {
        if let Some(finding) = self.finding(position) {
            return Ok(finding.outcome.clone());
        }
        Ok(run::test(&self.tests[position], &Controller::new(self.setup(position), watchdog)?, sources))
    }

    /// Takes `source`, which is fresh and has the [setup](Suite::setup) of the test at `position`, through
    /// that test up to its first failure. Of a table, it runs just the row or sequence that fails.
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
        self.run_own(sources, watchdog, jobs, &mut report)?;
        self.findings.iter().for_each(|finding| report(finding.outcome.clone()));
        Ok(())
    }

    fn run_own(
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
                let (sender, fresh) = (sender.clone(), &controllers[test.setup]);
                scope.spawn_fifo(move |_| _ = sender.send((position, run::test(test, fresh, sources))));
            }
            drop(sender);
            let (mut early, mut next) = (BTreeMap::new(), 0);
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
