//! Marks one submission: it compiles the program, and runs each of the teacher's tests that fits it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use scanrig_cptest::codes::TEST_CHECKS_NOTHING;
use scanrig_cptest::{Candidate, Exam, Points, report};
use scanrig_lang::{Diagnostic, Setup, Sources};

use super::GradeOptions;
use super::class::Submission;
use super::page::{FinishedPage, Page};
use super::question::Question;
use super::view::View;
use super::worker::{Unfinished, Worker};
use crate::file_system::walk::Walk;
use crate::file_system::{EntryKind, FileSystem, is_hidden};
use crate::message::{Unplaced, not_started, shown};
use crate::project::Assignment;
use crate::{Error, Notice, codes};

/// The most bytes of memory that a student's controller may have. Each run of a test copies them.
const MOST_MEMORY: usize = 64 << 20;
/// Compiling may take this many times as long as one test, but at least [`LEAST_TIME_TO_COMPILE`].
const TESTS_PER_COMPILATION: u32 = 4;
const LEAST_TIME_TO_COMPILE: Duration = Duration::from_secs(20);
/// The time that a test gets to end its last scan, after its limit has passed.
const GRACE: Duration = Duration::from_secs(2);
/// After this many tests of one submission could not be stopped, its other tests do not run. Each keeps a core busy.
const MOST_UNSTOPPED: usize = 3;

/// What became of one test for one student.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TestResult {
    /// The student has the test's points.
    Passed,
    /// A check failed, the program faulted, or the time ran out.
    Failed,
    /// The submission was refused, or the test does not fit its program.
    NotRun,
    /// The test has a SKIP line. It runs for no student, and is worth no points.
    Skipped,
}

/// The mark of one student.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mark {
    /// The name of the student's folder or file.
    pub student: String,
    /// The sum of the points of the tests that passed.
    pub points: Points,
    /// The result of each test.
    pub results: Vec<TestResult>,
    /// Why the submission was refused, or why the first test did not run to its end.
    pub problem: Option<String>,
    /// By the position of each test that does not fit the program: its first error.
    pub(super) misfits: BTreeMap<usize, String>,
    /// The positions of the tests that passed without making any check.
    pub(super) unchecked: BTreeSet<usize>,
}

/// What is the same for all submissions.
pub struct Marker {
    pub file_system: Arc<dyn FileSystem>,
    pub assignment: Arc<Assignment>,
    pub questions: Vec<Question>,
    time_limit: Duration,
    /// Whether failures are explained, which only the pages need.
    explains: bool,
}

/// A submission that is ready for its tests.
struct Compiled {
    exam: Exam,
    /// For each test: its position in `exam`, or its errors.
    tests: Vec<Result<usize, Vec<Diagnostic>>>,
    sources: Sources,
    warnings: Vec<Diagnostic>,
    facts: Vec<(String, String)>,
    /// The codes that the teacher's settings silence.
    allowed: Vec<scanrig_lang::Code>,
}

impl Marker {
    pub fn new(file_system: Arc<dyn FileSystem>, assignment: Assignment, options: &GradeOptions) -> Marker {
        Marker {
            file_system,
            questions: Question::all_of(&assignment),
            assignment: Arc::new(assignment),
            time_limit: options.time_limit,
            explains: options.reports.is_some(),
        }
    }

    /// The points of a student who passes every test.
    pub fn possible(&self) -> Points {
        self.questions.iter().map(|question| question.points).sum()
    }

    /// The mark for `submission`, and the page that explains it.
    pub fn mark(&self, submission: &Submission, worker: &mut Worker) -> (Mark, FinishedPage) {
        let before_running = |question: &Question| {
            if question.is_skipped() { TestResult::Skipped } else { TestResult::NotRun }
        };
        let mut mark = Mark {
            student: submission.student.clone(),
            points: Points::default(),
            results: self.questions.iter().map(before_running).collect(),
            problem: None,
            misfits: BTreeMap::new(),
            unchecked: BTreeSet::new(),
        };
        let mut page = Page::default();
        let view = Arc::new(View::new(self.file_system.clone(), &submission.path, &self.assignment.supplied));
        match self.compile(submission, &view, worker) {
            Ok(compiled) => self.run_tests(Arc::new(compiled), worker, &mut mark, &mut page),
            Err(error) => {
                let no_sources = Sources::default();
                let (problems, sources) =
                    error.problems().map_or((&[][..], &no_sources), |all| (all.diagnostics(), all.sources()));
                let (errors, warnings): (Vec<_>, Vec<_>) =
                    problems.iter().cloned().partition(Diagnostic::is_error);
                mark.problem = Some(in_one_line(&errors, sources));
                page.add_warnings(&warnings, sources);
                for question in &self.questions {
                    match question.labels.skip() {
                        Some(reason) => page.add_skipped(question, reason),
                        None => page.add_errors(question, &errors, sources),
                    }
                }
            }
        }
        page.add_warnings(&view.warnings(), &Sources::default());
        let passed =
            self.questions.iter().zip(&mark.results).filter(|(_, result)| **result == TestResult::Passed);
        mark.points = passed.map(|(question, _)| question.points).sum();
        let page = page.finish(&mark.student, mark.points, self.possible());
        (mark, page)
    }

    fn compile(
        &self,
        submission: &Submission,
        view: &Arc<View>,
        worker: &mut Worker,
    ) -> Result<Compiled, Error> {
        if self.file_system.link_target(&submission.path).is_some() {
            return Err(codes::SUBMISSION_REFUSED
                .unplaced_error(format!(
                    "{} is a link, which could lead to anyone's work",
                    shown(&submission.path)
                ))
                .with_hint("replace the link with the files themselves")
                .into());
        }
        let (assignment, view, path) = (self.assignment.clone(), view.clone(), submission.path.clone());
        let (time_limit, explains) = (self.time_limit, self.explains);
        let work = move || {
            let mut project = assignment.open_submission(view.clone(), &view.folder).map_err(|error| {
                if error.code() == Some(codes::NO_SOURCE_FILES) {
                    no_program(&view, &path).into()
                } else {
                    error
                }
            })?;
            let namesakes = assignment.reserved.check(&project);
            if !namesakes.is_empty() {
                return Err(project.refuse(namesakes));
            }
            project.options.reports_mistakes = true;
            let mut warnings = Vec::new();
            let program = project.compile(&mut |notice| {
                if let Notice::Checked { warnings: found, .. } = notice {
                    warnings.extend_from_slice(found);
                }
            })?;
            check_memory(program.controller())?;
            let Candidate { mut suite, tests } =
                Candidate::new(&program, &project.sources, &assignment.tests);
            tests.iter().flatten().try_for_each(|&position| check_memory(suite.setup(position)))?;
            assignment.add_accepted_logs(&mut suite);
            if explains {
                suite.record();
            }
            Ok(Compiled {
                exam: Exam::new(suite, project.watchdog(), time_limit).map_err(not_started)?,
                tests,
                warnings,
                facts: project.facts(),
                allowed: project.allowed().into(),
                sources: project.sources,
            })
        };
        let limit = time_limit.saturating_mul(TESTS_PER_COMPILATION).max(LEAST_TIME_TO_COMPILE);
        worker.run(limit, work).unwrap_or_else(|why| Err(unfinished(why, "compiling the program").into()))
    }

    fn run_tests(&self, compiled: Arc<Compiled>, worker: &mut Worker, mark: &mut Mark, page: &mut Page) {
        let sources = &compiled.sources;
        page.add_facts(&compiled.facts);
        page.add_warnings(&compiled.warnings, sources);
        // A failed test is run a second time for its explanation.
        let patience = self.time_limit.saturating_mul(1 + u32::from(self.explains)).saturating_add(GRACE);
        let mut unstopped = 0;
        for (index, (question, test)) in self.questions.iter().zip(&compiled.tests).enumerate() {
            if let Some(reason) = question.labels.skip() {
                page.add_skipped(question, reason);
                continue;
            }
            let too_slow = || unfinished(Unfinished::TooSlow, &format!("the test `{}`", question.name));
            let errors = match *test {
                Err(ref errors) => {
                    mark.misfits.insert(index, in_one_line(errors, sources));
                    errors.clone()
                }
                Ok(_) if unstopped == MOST_UNSTOPPED => {
                    let message =
                        "the program could not be stopped in earlier tests, so this test was not tried";
                    vec![codes::SUBMISSION_REFUSED.unplaced_error(message)]
                }
                Ok(position) => {
                    mark.results[index] = TestResult::Failed;
                    let shared = compiled.clone();
                    match worker.run(patience, move || shared.exam.run(position, &shared.sources)) {
                        Ok(mut outcome) => {
                            outcome.silence(&compiled.allowed);
                            if outcome.passed() {
                                mark.results[index] = TestResult::Passed;
                            } else if outcome.is_out_of_time {
                                mark.problem.get_or_insert_with(|| in_one_line(&[too_slow()], sources));
                            }
                            if outcome
                                .run_warnings()
                                .iter()
                                .any(|warning| warning.code() == TEST_CHECKS_NOTHING)
                            {
                                mark.unchecked.insert(index);
                            }
                            page.add_outcome(question, &outcome, sources);
                            continue;
                        }
                        Err(why) => {
                            unstopped += usize::from(why == Unfinished::TooSlow);
                            vec![unfinished(why, &format!("the test `{}`", question.name))]
                        }
                    }
                }
            };
            mark.problem.get_or_insert_with(|| in_one_line(&errors, sources));
            page.add_errors(question, &errors, sources);
        }
    }
}

fn check_memory(setup: &Setup) -> Result<(), Diagnostic> {
    if setup.memory_size() <= MOST_MEMORY {
        return Ok(());
    }
    let message =
        format!("the variables need more than the limit of {} MiB for a submission", MOST_MEMORY >> 20);
    Err(codes::SUBMISSION_REFUSED.unplaced_error(message).with_hint("make the arrays smaller"))
}

/// The error for `what` not coming to its end.
fn unfinished(why: Unfinished, what: &str) -> Diagnostic {
    match why {
        Unfinished::TooSlow => codes::SUBMISSION_REFUSED
            .unplaced_error(format!("{what} takes longer than the time limit"))
            .with_hint(
                "look for a long loop, or a task with a very short interval; `--time-limit` allows more time",
            ),
        Unfinished::Failed => codes::SUBMISSION_REFUSED
            .unplaced_error(format!("{what} failed inside scanrig, so mark this submission yourself")),
    }
}

/// The error for the submission at `path`, which has no source. It names a file that was probably meant as one.
fn no_program(view: &View, path: &Path) -> Diagnostic {
    let remedy = |file: &Path| {
        let name = file.file_name()?.to_string_lossy().to_lowercase();
        let ends_with = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
        if ends_with(&[".zip", ".rar", ".7z", ".tar", ".gz", ".tgz", ".tszip"]) {
            Some("is an archive, which must be unpacked first")
        } else {
            ends_with(&[".st.txt", ".il.txt", ".xml.txt"])
                .then_some("is not read, because its name ends in `.txt`")
        }
    };
    let mut found = None;
    if let Ok(mut walk) = Walk::new(view, &view.folder) {
        while found.is_none()
            && let Some(visit) = walk.next()
        {
            match visit.kind {
                _ if is_hidden(&visit.path) => {}
                // A folder that cannot be listed only loses its part in this hint.
                Ok(EntryKind::Folder) => _ = walk.enter(&visit.path),
                _ => found = remedy(&visit.path).map(|remedy| format!("{} {remedy}", shown(&visit.path))),
            }
        }
    }
    let found = found.or_else(|| view.warnings().first().map(|warning| warning.message().into()));
    let message = match found {
        Some(reason) => format!("there is no source file: {reason}"),
        None => format!("there is no source file in {}", shown(path)),
    };
    codes::NO_SOURCE_FILES
        .unplaced_error(message)
        .with_hint("hand in .st or .il files, PLCopen XML, or the whole folder that the editor has saved")
}

/// The first of `errors` with its place, short enough for a cell of a spreadsheet.
fn in_one_line(errors: &[Diagnostic], sources: &Sources) -> String {
    const MOST_CHARACTERS: usize = 300;
    let first = errors.first().map_or(String::new(), |error| report::brief_problem(error, sources));
    let mut line: String = first.chars().take(MOST_CHARACTERS).collect();
    if line.len() < first.len() {
        line.push('…');
    }
    if errors.len() > 1 { format!("{line} (and {} more)", errors.len() - 1) } else { line }
}
