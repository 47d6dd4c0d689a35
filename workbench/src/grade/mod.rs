//! Marks a class: it runs a teacher's tests on each student's submission, and writes the marks.
//!
//! A submission may hold anything. So it is read only through a `view` that shows nothing else, and all work on it is
//! done by a `worker` that can be left behind. `class` lists the submissions, `marking` marks one, and `page` and
//! `table` write the results.

mod class;
mod marking;
mod page;
mod question;
mod table;
mod view;
mod worker;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

pub use scanrig_cptest::Points;
use scanrig_cptest::codes::TEST_CHECKS_NOTHING;
use scanrig_lang::Diagnostic;

use self::class::Submission;
use self::marking::Marker;
pub use self::marking::{Mark, TestResult};
use self::question::Question;
use self::worker::Worker;
use crate::file_system::FileSystem;
use crate::message::{Unplaced, counted, unwritable};
use crate::notice::first_error;
use crate::output::{CsvEncoding, Output};
use crate::project::Assignment;
use crate::testing::selection::none_in;
use crate::{Error, Listener, LoadOptions, Notice, codes};

/// What to mark, and where the results go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GradeOptions {
    /// The folder of the teacher's tests.
    pub tests: PathBuf,
    /// The folder that has one folder or source file for each student.
    pub class: PathBuf,
    /// The CSV file for the marks. The path `-` stands for standard output.
    pub marks: PathBuf,
    /// Whether that file starts with a byte-order mark.
    pub csv_encoding: CsvEncoding,
    /// The folder that gets one HTML page for each student.
    pub reports: Option<PathBuf>,
    /// The number of submissions that are marked at a time. The default is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// How long one test may take on the wall clock.
    pub time_limit: Duration,
    /// How each submission is loaded. Devices and a folder of tests are ignored here.
    pub load: LoadOptions,
}

impl GradeOptions {
    /// Options that write no pages, and give each test 5 seconds.
    pub fn new(tests: &Path, class: &Path, marks: &Path) -> GradeOptions {
        GradeOptions {
            tests: tests.into(),
            class: class.into(),
            marks: marks.into(),
            csv_encoding: CsvEncoding::Plain,
            reports: None,
            jobs: None,
            time_limit: Duration::from_secs(5),
            load: LoadOptions::default(),
        }
    }
}

/// The marks of a class.
#[non_exhaustive]
pub struct Marks {
    /// The mark of each student, in the order of their names.
    pub students: Vec<Mark>,
    /// The points of a student who passes every test.
    pub possible: Points,
    /// The name of each test, in the order of each mark's results.
    pub tests: Vec<String>,
    /// The teacher's `project.ron` that applied, if there is one.
    pub settings: Option<PathBuf>,
}

impl Marks {
    /// The students on whose program at least one test has run.
    pub fn tested(&self) -> impl Iterator<Item = &Mark> {
        let has_run = |result: &TestResult| matches!(result, TestResult::Passed | TestResult::Failed);
        self.students.iter().filter(move |mark| mark.results.iter().any(has_run))
    }

    /// Each test that one of the [tested](Marks::tested) students did not pass, with the number of those students. The
    /// highest number comes first.
    pub fn most_failed(&self) -> Vec<(&str, usize)> {
        let is_lost = |result| matches!(result, TestResult::Failed | TestResult::NotRun);
        let failures = |test: usize| self.tested().filter(|mark| is_lost(mark.results[test])).count();
        let all = self.tests.iter().enumerate().map(|(position, name)| (name.as_str(), failures(position)));
        let mut failed: Vec<(&str, usize)> = all.filter(|&(_, count)| count > 0).collect();
        failed.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        failed
    }
}

/// Marks every submission, and writes the marks and the pages. Nothing in a submission is an error of this function.
///
/// `progress` is called with the number of all submissions each time that one is marked, from any thread. The work on
/// a submission that cannot be stopped in time is left to a thread that may outlive this call.
pub fn grade(
    file_system: &Arc<dyn FileSystem>,
    options: &GradeOptions,
    listener: Listener<'_>,
    progress: &(dyn Fn(usize) + Sync),
) -> Result<Marks, Error> {
    let mut warnings = Vec::new();
    let submissions = class::list(&**file_system, options, &mut warnings)?;
    let mut excluded = vec![options.class.clone()];
    excluded.extend(table::is_earlier_one(&**file_system, &options.marks).then(|| options.marks.clone()));
    let assignment = Assignment::open(file_system.clone(), &options.tests, &excluded, &options.load)?;
    let marker = Marker::new(file_system.clone(), assignment, options);
    let Marker { assignment, questions, .. } = &marker;
    if questions.is_empty() {
        return Err(Error::refused(
            assignment.remarks.iter().cloned().chain([none_in(&options.tests)]),
            &assignment.sources,
        ));
    }
    if questions.iter().all(Question::is_skipped) {
        let message =
            format!("each test in {} is skipped, so no student could get a point", options.tests.display());
        return Err(codes::NO_TEST_FOUND.unplaced_error(message).into());
    }
    warnings.extend(assignment.remarks.iter().cloned());
    warnings.extend(questions.iter().filter_map(Question::remark));
    listener(Notice::Checked { warnings: &warnings, sources: &assignment.sources });

    // An output that cannot be written is refused now, before the marking takes its time.
    if let Some(folder) = &options.reports {
        file_system
            .create_folders(folder)
            .map_err(|cause| unwritable(&folder.display().to_string(), &cause))?;
    }
    let output = Output::create(&**file_system, &options.marks, &assignment.inputs)?;

    let (students, written): (Vec<Mark>, Vec<_>) =
        mark_all(&marker, &submissions, options, progress).into_iter().unzip();
    let stored = output.for_csv(options.csv_encoding).store(&table::csv(questions, &students));
    listener(Notice::Problems {
        diagnostics: &doubtful_tests(questions, &students),
        sources: &assignment.sources,
    });
    first_error([stored].into_iter().chain(written), listener)?;
    Ok(Marks {
        students,
        possible: marker.possible(),
        tests: questions.iter().map(|question| question.name.clone()).collect(),
        settings: assignment.settings_file(),
    })
}

/// Marks the submissions side by side. Each mark comes with the result of writing its page.
fn mark_all(
    marker: &Marker,
    submissions: &[Submission],
    options: &GradeOptions,
    progress: &(dyn Fn(usize) + Sync),
) -> Vec<(Mark, Result<(), Error>)> {
    let next = AtomicUsize::new(0);
    let mark_some = || {
        let mut worker = Worker::default();
        let mut done = Vec::new();
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some(submission) = submissions.get(position) else { return done };
            let (mark, page) = marker.mark(submission, &mut worker);
            let written = options.reports.as_ref().map_or(Ok(()), |folder| {
                page::write(&*marker.file_system, &folder.join(&submission.page), &page)
            });
            done.push((position, (mark, written)));
            progress(submissions.len());
        }
    };
    let jobs = options.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let mut all = std::thread::scope(|scope| {
        // If no thread can be had, this one does all the work.
        let others: Vec<_> = (1..jobs.min(submissions.len()))
            .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, mark_some).ok())
            .collect();
        let mut all = mark_some();
        for other in others {
            all.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        all
    });
    all.sort_by_key(|&(position, _)| position);
    all.into_iter().map(|(_, marked)| marked).collect()
}

/// A warning for each test that has probably a mistake of its own: it gave points without checking anything, or it
/// fits none of the programs that compile.
fn doubtful_tests(questions: &[Question], students: &[Mark]) -> Vec<Diagnostic> {
    let warning = |(position, question): (usize, &Question)| {
        if let count @ 1.. = students.iter().filter(|mark| mark.unchecked.contains(&position)).count() {
            let message = format!(
                "the test `{}` gave its points to {} without checking anything",
                question.name,
                counted(count, "student")
            );
            return Some(TEST_CHECKS_NOTHING.unplaced_warning(message).with_hint("add a CHECK to it"));
        }
        if students.iter().any(|mark| mark.results[position] != TestResult::NotRun) {
            return None;
        }
        let (student, cause) =
            students.iter().find_map(|mark| Some((&mark.student, mark.misfits.get(&position)?)))?;
        let message =
            format!("the test `{}` fits no student's program, so nobody has its points", question.name);
        Some(
            codes::TEST_FITS_NO_SUBMISSION
                .unplaced_warning(message)
                .with_note(format!("for {student}: {cause}"))
                .with_hint("run the tests on your own solution with `scanrig test SOLUTION --tests TESTS`"),
        )
    };
    questions.iter().enumerate().filter_map(warning).collect()
}
