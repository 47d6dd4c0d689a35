//! The HTML page that tells one student the mark, and the reason for each point that is missing.

use std::collections::HashSet;
use std::path::Path;

use scanrig_cptest::{Outcome, Points, report};
use scanrig_lang::{Diagnostic, Sources, Span};
use scanrig_report::{Description, Document, Entry, Exemption, Failure, Outline, Verdict};

use super::question::Question;
use crate::file_system::FileSystem;
use crate::message::{Unplaced, counted};
use crate::output::Output;
use crate::report_facts::now;
use crate::{Error, codes};

/// A page shows at most this many errors, and as many warnings. More would bury the first ones.
const MOST_PROBLEMS: usize = 30;

/// What a student's page has so far.
#[derive(Default)]
pub struct Page {
    facts: Vec<(String, String)>,
    warnings: Vec<String>,
    entries: Vec<Entry>,
    outline: Outline,
    /// The place and the message of each error that has been shown in full.
    shown: HashSet<(Span, String)>,
}

/// A student's page, ready to be written.
pub struct FinishedPage {
    document: Document,
    outline: Outline,
}

impl Page {
    pub fn add_facts(&mut self, facts: &[(String, String)]) {
        self.facts.extend_from_slice(facts);
    }

    /// Adds warnings and notes about the whole submission.
    pub fn add_warnings(&mut self, warnings: &[Diagnostic], sources: &Sources) {
        self.warnings.extend(warnings.iter().map(|warning| {
            let hint = warning.hint().map_or(String::new(), |hint| format!(" ({hint})"));
            report::brief_problem(warning, sources) + &hint
        }));
    }

    fn add_entry(&mut self, question: &Question, entry: Entry) {
        self.entries.push(entry);
        self.outline.tests.push(Description {
            file: question.file.clone(),
            tags: question.labels.tags().into(),
            exemption: question.labels.skip().map(|reason| Exemption::Skipped(reason.into())),
        });
    }

    /// Adds a test that the teacher has skipped for `reason`.
    pub fn add_skipped(&mut self, question: &Question, reason: &str) {
        let warnings = vec![format!("This test did not run, and does not count for the mark: {reason}")];
        self.add_entry(question, Entry { name: question.name.clone(), warnings, ..Entry::default() });
    }

    /// Adds a test that has run.
    pub fn add_outcome(&mut self, question: &Question, outcome: &Outcome, sources: &Sources) {
        let mut entry = report::entry(outcome, sources, "");
        let earned = if outcome.passed() { question.points } else { Points::default() };
        entry.facts.insert(0, score(earned, question.points));
        self.add_entry(question, entry);
    }

    /// Adds a test that could not run because of `errors`. An error that an earlier test has too is not shown again.
    pub fn add_errors(&mut self, question: &Question, errors: &[Diagnostic], sources: &Sources) {
        let is_new = |error: &&Diagnostic| {
            self.shown.len() < MOST_PROBLEMS && self.shown.insert((error.span(), error.message().into()))
        };
        let mut failures: Vec<Failure> =
            errors.iter().filter(is_new).map(|error| in_full(error, sources)).collect();
        let summary = match (errors.first(), errors.len() - failures.len()) {
            (Some(first), _) if failures.is_empty() => {
                Some(format!("this test did not run: {}", report::brief_problem(first, sources)))
            }
            (_, 0) => None,
            (_, others) => Some(format!("not shown here: {}", counted(others, "other error"))),
        };
        failures.extend(summary.map(|summary| Failure { summary, ..Failure::default() }));
        let facts = vec![score(Points::default(), question.points)];
        let name = question.name.clone();
        self.add_entry(
            question,
            Entry { name, verdict: Verdict::Failed, facts, failures, ..Entry::default() },
        );
    }

    pub fn finish(self, student: &str, points: Points, possible: Points) -> FinishedPage {
        let mut facts = vec![score(points, possible), ("Date".into(), now())];
        facts.extend(self.facts);
        let others = self.warnings.len().saturating_sub(MOST_PROBLEMS);
        let shown = self.warnings.into_iter().take(MOST_PROBLEMS);
        let warnings = shown.chain((others > 0).then(|| format!("and {others} more")));
        facts.extend(warnings.map(|warning| ("Remark".into(), warning)));
        let title = format!("{student}: {points} of {possible} points");
        let document = Document { title, facts, entries: self.entries, coverage: None };
        FinishedPage { document, outline: self.outline }
    }
}

fn score(earned: Points, possible: Points) -> (String, String) {
    ("Points".into(), format!("{earned} of {possible}"))
}

/// An error as the terminal would show it, with its source lines and its hint.
fn in_full(error: &Diagnostic, sources: &Sources) -> Failure {
    let lines = error.render_plain(sources).lines().skip(1).map(String::from).collect();
    Failure { summary: error.message().into(), details: vec![("error".into(), lines)], ..Failure::default() }
}

pub fn write(file_system: &dyn FileSystem, path: &Path, page: &FinishedPage) -> Result<(), Error> {
    let html = scanrig_report::outlined_html(&page.document, &page.outline).map_err(|cause| {
        codes::REPORT_NOT_MADE.unplaced_error(format!("cannot make {}: {cause}", path.display()))
    })?;
    Output::create(file_system, path, &[])?.store(html.as_bytes())
}
