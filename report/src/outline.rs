//! What a report knows about its tests besides their entries: their files, their tags, and why some do not count.

use std::collections::HashMap;

/// The data from which a report groups its tests by file, and makes its table of requirements.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// One description for each entry of the document, in the same order.
    pub tests: Vec<Description>,
    /// By each tag in lower case: the number of tests in the project that have it.
    pub(crate) tag_counts: HashMap<String, usize>,
}

impl Outline {
    /// Counts one test of the project that has `tag`, whether the report has that test or not. A requirement does not
    /// pass if the report lacks some of its tests.
    pub fn count_test_with(&mut self, tag: &str) {
        *self.tag_counts.entry(tag.to_lowercase()).or_default() += 1;
    }
}

/// Where one test belongs in a report.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// The name of the test's file.
    pub file: String,
    /// The test's tags. Each tag is a requirement, and its letter case does not matter.
    pub tags: Vec<String>,
    /// Why the test counts neither as passed nor as failed, if that is so.
    pub exemption: Option<Exemption>,
}

/// Why a test counts neither as passed nor as failed. The text is the reason that its author gives.
#[derive(Clone, Debug)]
pub enum Exemption {
    /// The test did not run.
    Skipped(String),
    /// The test failed, as its author expects.
    KnownFailure(String),
}
