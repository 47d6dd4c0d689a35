//! Decides what a report says, and in which order. HTML and PDF both use this module, so they cannot disagree.

use std::collections::HashMap;

use crate::item::{Item, MARKS, Mark, count, counted, counts_in_words};
use crate::outline::Outline;
use crate::requirements::{self, Requirement};
use crate::{Document, Entry, Row, Table, Tone};

/// A document with its tests in the order in which a report shows them.
pub(crate) struct Contents<'a> {
    pub document: &'a Document,
    /// The tests, file by file. The files with a failed test come first, and so do the failed tests of a file.
    pub items: Vec<Item<'a>>,
    pub requirements: Vec<Requirement<'a>>,
}

/// The tests of one file.
pub(crate) struct Group<'a> {
    /// The name of the file. It is empty if the report does not know the files.
    pub file: &'a str,
    pub items: &'a [Item<'a>],
}

impl Group<'_> {
    /// How the file's tests ended, such as `1 failed, 2 passed`.
    pub fn counts(&self) -> String {
        counts_in_words(self.items, &MARKS).join(", ")
    }
}

impl<'a> Contents<'a> {
    pub fn new(document: &'a Document, outline: &'a Outline) -> Contents<'a> {
        let described =
            |(position, entry)| Item { position, entry, description: outline.tests.get(position) };
        let mut items: Vec<Item<'a>> = document.entries.iter().enumerate().map(described).collect();
        // By each file: whether no test in it failed, and the position of its first test.
        let mut ranks = HashMap::new();
        for item in &items {
            ranks.entry(item.file()).or_insert((true, item.position)).0 &= item.mark() != Mark::Failed;
        }
        items.sort_by_key(|item| (ranks[item.file()], item.mark() != Mark::Failed));
        for (position, item) in items.iter_mut().enumerate() {
            item.position = position;
        }
        Contents { document, requirements: Requirement::all_of(&items, outline), items }
    }

    pub fn groups(&self) -> Vec<Group<'_>> {
        let by_file = self.items.chunk_by(|a, b| a.file() == b.file());
        by_file.map(|items| Group { file: items[0].file(), items }).collect()
    }

    /// The mark of the whole run, and its totals in words. A log of actions has neither.
    pub fn totals(&self) -> Option<(Mark, String)> {
        let (failed, passed) = (count(&self.items, Mark::Failed), count(&self.items, Mark::Passed));
        let total = self.items.len();
        let mark = match (failed, passed) {
            _ if total == 0 => return Some((Mark::Unjudged, "No tests were run".into())),
            _ if count(&self.items, Mark::Unjudged) == total => return None,
            (0, 0) => Mark::Unjudged,
            (0, _) => Mark::Passed,
            _ => Mark::Failed,
        };
        let mut parts = vec![format!("{}: {failed} failed, {passed} passed", counted(total, "test"))];
        parts.extend(counts_in_words(&self.items, &[Mark::KnownFailure, Mark::Skipped, Mark::Unjudged]));
        Some((mark, parts.join(", ")))
    }

    /// The totals of the requirements in words, if any test has a tag.
    pub fn requirement_totals(&self) -> Option<String> {
        (!self.requirements.is_empty()).then(|| requirements::totals(&self.requirements))
    }

    /// The remark below the table of requirements, if some tests are not in that table.
    pub fn untagged(&self) -> Option<String> {
        let untagged: Vec<Item<'_>> =
            self.items.iter().filter(|item| item.tags().is_empty()).copied().collect();
        let counts = counts_in_words(&untagged, &MARKS).join(", ");
        (!untagged.is_empty()).then(|| format!("The table leaves out the tests that have no tag: {counts}."))
    }

    /// Whether the report starts with a list of its entries. A single log of actions needs none.
    pub fn lists_entries(&self) -> bool {
        self.items.len() > 1 || self.items.iter().any(|item| item.mark() != Mark::Unjudged)
    }
}

impl Entry {
    /// The tables that have rows, with their headings.
    pub(crate) fn tables(&self) -> Vec<(&'static str, &Table)> {
        let tables = [("Steps", &self.steps), ("Log", &self.log)];
        tables.into_iter().filter(|(_, table)| !table.rows.is_empty()).collect()
    }
}

impl Table {
    /// The number of columns: of the headings or of the longest row, whichever has more.
    pub(crate) fn column_count(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).fold(self.columns.len(), usize::max)
    }

    /// Whether the table needs a column for the signs of its tones.
    pub(crate) fn has_tones(&self) -> bool {
        self.rows.iter().any(|row| row.tone != Tone::Plain)
    }

    pub(crate) fn heading(&self, column: usize) -> &str {
        self.columns.get(column).map_or("", String::as_str)
    }
}

impl Row {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Tone {
    /// The character that shows the tone to a reader who cannot see its colour.
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Good => "✓",
            Self::Bad => "✗",
            Self::Caution => "!",
        }
    }

    /// The tone of one line of a failure's details.
    pub(crate) fn of_detail(label: &str, line: &str) -> Self {
        match (label, line.chars().next()) {
            ("diff", Some('-')) => Self::Bad,
            ("diff", Some('+')) => Self::Good,
            _ => Self::Plain,
        }
    }
}
