//! The table of requirements against tests. Each tag is a requirement, and its tests give it a verdict.

use std::collections::HashMap;

use crate::Tone;
use crate::item::{Item, MARKS, Mark, count, counted, counts_in_words};
use crate::outline::Outline;

/// The most tests that the table names for one requirement. Each test's own entry still names all its tags.
const MOST_TESTS_NAMED: usize = 100;

/// The verdict on a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fulfilment {
    /// A test failed.
    Failed,
    /// No test fails the run, but a test is a known failure. So the requirement is not met.
    KnownFailure,
    /// The tests that ran passed, but some tests were skipped or not chosen.
    Incomplete,
    /// No test ran.
    Untested,
    /// All tests ran and passed.
    Passed,
}

impl Fulfilment {
    const ALL: [Fulfilment; 5] =
        [Self::Failed, Self::KnownFailure, Self::Incomplete, Self::Untested, Self::Passed];

    pub fn badge(self) -> &'static str {
        match self {
            Self::Failed => "✗ FAILED",
            Self::KnownFailure => "! KNOWN FAILURE",
            Self::Incomplete => "! INCOMPLETE",
            Self::Untested => "! NOT TESTED",
            Self::Passed => "✓ PASSED",
        }
    }

    /// The words after a number of requirements.
    fn words(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::KnownFailure => "with a known failure",
            Self::Incomplete => "incomplete",
            Self::Untested => "not tested",
            Self::Passed => "passed",
        }
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Failed => Tone::Bad,
            Self::KnownFailure | Self::Incomplete | Self::Untested => Tone::Caution,
            Self::Passed => Tone::Good,
        }
    }
}

/// One tag with its tests.
pub(crate) struct Requirement<'a> {
    pub tag: &'a str,
    /// The tests in the report that have the tag. Those that did not pass come first.
    tests: Vec<Item<'a>>,
    /// The number of tests that have the tag, but were not chosen for this run.
    unchosen: usize,
}

impl<'a> Requirement<'a> {
    /// The requirements that `items` have, in the order of their tags.
    pub fn all_of(items: &[Item<'a>], outline: &Outline) -> Vec<Requirement<'a>> {
        let mut by_tag = HashMap::new();
        for item in items {
            for tag in item.tags() {
                let new = || Requirement { tag, tests: Vec::new(), unchosen: 0 };
                by_tag.entry(tag.to_lowercase()).or_insert_with(new).tests.push(*item);
            }
        }
        let mut all: Vec<(String, Requirement<'a>)> = by_tag.into_iter().collect();
        all.sort_by_cached_key(|(tag, _)| (with_padded_numbers(tag), tag.clone()));
        for (tag, requirement) in &mut all {
            requirement.tests.sort_by_key(Item::mark);
            let in_project = outline.tag_counts.get(tag).copied().unwrap_or(0);
            requirement.unchosen = in_project.saturating_sub(requirement.tests.len());
        }
        all.into_iter().map(|(_, requirement)| requirement).collect()
    }

    pub fn fulfilment(&self) -> Fulfilment {
        let count = |mark| count(&self.tests, mark);
        match count(Mark::Passed) {
            _ if count(Mark::Failed) > 0 => Fulfilment::Failed,
            _ if count(Mark::KnownFailure) > 0 => Fulfilment::KnownFailure,
            0 => Fulfilment::Untested,
            passed if passed < self.tests.len() + self.unchosen => Fulfilment::Incomplete,
            _ => Fulfilment::Passed,
        }
    }

    /// How the requirement's tests ended, such as `1 failed, 2 passed`.
    pub fn counts(&self) -> String {
        let mut parts = counts_in_words(&self.tests, &MARKS);
        parts.extend((self.unchosen > 0).then(|| format!("{} not chosen for this run", self.unchosen)));
        parts.join(", ")
    }

    /// The tests that the table names.
    pub fn named_tests(&self) -> &[Item<'a>] {
        &self.tests[..self.tests.len().min(MOST_TESTS_NAMED)]
    }

    /// The remark below the [named tests](Requirement::named_tests), if there are more.
    pub fn unnamed_tests(&self) -> Option<String> {
        let others = &self.tests[self.named_tests().len()..];
        let counts = counts_in_words(others, &MARKS).join(", ");
        (!others.is_empty()).then(|| format!("and {}: {counts}", counted(others.len(), "other test")))
    }
}

/// The totals of `requirements` in words, such as `3 requirements: 1 failed, 2 passed`.
pub(crate) fn totals(requirements: &[Requirement<'_>]) -> String {
    let part = |wanted: Fulfilment| {
        let count = requirements.iter().filter(|requirement| requirement.fulfilment() == wanted).count();
        (count > 0).then(|| format!("{count} {}", wanted.words()))
    };
    let parts: Vec<String> = Fulfilment::ALL.into_iter().filter_map(part).collect();
    format!("{}: {}", counted(requirements.len(), "requirement"), parts.join(", "))
}

/// `tag` with zeros before each of its numbers, so that `REQ-2` sorts before `REQ-10`.
fn with_padded_numbers(tag: &str) -> String {
    let characters: Vec<char> = tag.chars().collect();
    let mut padded = String::new();
    for run in characters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let width = if run[0].is_ascii_digit() { 20 } else { 0 };
        padded += &format!("{:0>width$}", String::from_iter(run));
    }
    padded
}
