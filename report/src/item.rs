//! One test as a report lists it: its entry, its description, and the mark that both give it.

use crate::outline::{Description, Exemption};
use crate::{Entry, Tone, Verdict};

/// How a report marks a test. The marks that need most attention come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    Failed,
    KnownFailure,
    Skipped,
    Unjudged,
    Passed,
}

impl Mark {
    pub fn badge(self) -> &'static str {
        match self {
            Self::Failed => "✗ FAILED",
            Self::KnownFailure => "! KNOWN",
            Self::Skipped => "– SKIPPED",
            Self::Unjudged => "",
            Self::Passed => "✓ PASSED",
        }
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Failed => Tone::Bad,
            Self::KnownFailure => Tone::Caution,
            Self::Skipped | Self::Unjudged => Tone::Plain,
            Self::Passed => Tone::Good,
        }
    }
}

/// An entry with its description.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a> {
    /// The position of the entry in the report, from 0. Links use it.
    pub position: usize,
    pub entry: &'a Entry,
    pub description: Option<&'a Description>,
}

impl<'a> Item<'a> {
    /// The name of the test's file. It is empty if it is not known.
    pub fn file(&self) -> &'a str {
        self.description.map_or("", |description| &description.file)
    }

    pub fn tags(&self) -> &'a [String] {
        self.description.map_or(&[], |description| &description.tags)
    }

    fn exemption(&self) -> Option<&'a Exemption> {
        self.description?.exemption.as_ref()
    }

    pub fn mark(&self) -> Mark {
        match (self.entry.verdict, self.exemption()) {
            (Verdict::Failed, _) => Mark::Failed,
            (_, Some(Exemption::KnownFailure(_))) => Mark::KnownFailure,
            (_, Some(Exemption::Skipped(_))) => Mark::Skipped,
            (Verdict::Unjudged, None) => Mark::Unjudged,
            (Verdict::Passed, None) => Mark::Passed,
        }
    }

    /// What the list of verdicts says beside the name.
    pub fn remark(&self) -> String {
        match (self.exemption(), self.entry.failures.as_slice(), self.entry.warnings.len()) {
            (Some(Exemption::KnownFailure(reason)), ..) => format!("Known failure: {reason}"),
            (Some(Exemption::Skipped(reason)), ..) => reason.clone(),
            (None, [], 0) => String::new(),
            (None, [], warnings) => counted(warnings, "warning"),
            (None, [only], _) => only.summary.clone(),
            (None, [first, others @ ..], _) => format!("{} (and {} more)", first.summary, others.len()),
        }
    }
}

/// A number with its noun, such as `1 test` or `2 tests`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// How many of `items` have `mark`.
pub(crate) fn count(items: &[Item<'_>], mark: Mark) -> usize {
    items.iter().filter(|item| item.mark() == mark).count()
}

/// The number of `items` with each of `marks` in words, such as `1 skipped`. A mark that no item has is left out.
pub(crate) fn counts_in_words(items: &[Item<'_>], marks: &[Mark]) -> Vec<String> {
    let words = |&mark: &Mark| match (mark, count(items, mark)) {
        (_, 0) => None,
        (Mark::Failed, count) => Some(format!("{count} failed")),
        (Mark::KnownFailure, count) => Some(counted(count, "known failure")),
        (Mark::Skipped, count) => Some(format!("{count} skipped")),
        (Mark::Unjudged, count) => Some(format!("{count} not judged")),
        (Mark::Passed, count) => Some(format!("{count} passed")),
    };
    marks.iter().filter_map(words).collect()
}

/// All marks, in their order.
pub(crate) const MARKS: [Mark; 5] =
    [Mark::Failed, Mark::KnownFailure, Mark::Skipped, Mark::Unjudged, Mark::Passed];
