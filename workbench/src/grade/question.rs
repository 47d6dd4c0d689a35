//! The teacher's tests, and what each is worth.

use scanrig_cptest::{Labels, Points};
use scanrig_lang::Diagnostic;

use crate::codes;
use crate::message::Unplaced;
use crate::project::Assignment;

/// One of the teacher's tests.
pub struct Question {
    pub name: String,
    /// The name of the test's file.
    pub file: String,
    /// What the test is worth. A skipped test is worth nothing, because no student could get its points.
    pub points: Points,
    pub labels: Labels,
}

impl Question {
    /// All tests of `assignment`, in their order.
    pub fn all_of(assignment: &Assignment) -> Vec<Question> {
        let sources = &assignment.sources;
        let mut questions = Vec::new();
        for file in &assignment.tests {
            let tests = file.names().into_iter().zip(file.points(sources)).zip(file.labels(sources));
            questions.extend(tests.map(|((name, points), labels)| Question {
                name,
                file: sources.name(file.file()).into(),
                points: if labels.skip().is_some() { Points::default() } else { points },
                labels,
            }));
        }
        questions
    }

    pub fn is_skipped(&self) -> bool {
        self.labels.skip().is_some()
    }

    /// A note that tells the teacher what the test's SKIP or KNOWN FAILURE line does to the marks, if it has one.
    pub fn remark(&self) -> Option<Diagnostic> {
        let name = &self.name;
        if let Some(reason) = self.labels.skip() {
            let message = format!("the test `{name}` is skipped, so it is worth no points: {reason}");
            return Some(codes::TEST_NOT_MARKED.unplaced_note(message));
        }
        let reason = self.labels.known_failure()?;
        let message =
            format!("the test `{name}` is a known failure, but counts like any other test: {reason}");
        let hint = "only a student who passes it gets its points; with SKIP, it would count for nobody";
        Some(codes::KNOWN_FAILURE_MARKED.unplaced_note(message).with_hint(hint))
    }
}
