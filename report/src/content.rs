//! Decides what a report says, and in which order. HTML and PDF both use this module, so they cannot disagree.

use crate::{Document, Entry, Row, Table, Tone, Verdict};

impl Document {
    /// The entries with the failed ones first.
    pub(crate) fn ordered_entries(&self) -> Vec<&Entry> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_key(|entry| entry.verdict != Verdict::Failed);
        entries
    }

    /// The verdict on the whole run, and its totals in words. A log of actions has neither.
    pub(crate) fn totals(&self) -> Option<(Verdict, String)> {
        let count = |verdict| self.entries.iter().filter(|entry| entry.verdict == verdict).count();
        let (failed, passed) = (count(Verdict::Failed), count(Verdict::Passed));
        let total = self.entries.len();
        let verdict = match (failed, passed) {
            (0, 0) if total == 0 => return Some((Verdict::Unjudged, "No tests were run".into())),
            (0, 0) => return None,
            (0, _) => Verdict::Passed,
            _ => Verdict::Failed,
        };
        let tests = if total == 1 { "test" } else { "tests" };
        let mut words = format!("{total} {tests}: {failed} failed, {passed} passed");
        if total > failed + passed {
            words += &format!(", {} not judged", total - failed - passed);
        }
        Some((verdict, words))
    }

    /// Whether the report starts with a list of its entries. A single log of actions needs none.
    pub(crate) fn lists_entries(&self) -> bool {
        self.entries.len() > 1 || self.entries.iter().any(|entry| entry.verdict != Verdict::Unjudged)
    }
}

impl Entry {
    /// What the list of verdicts says beside the name.
    pub(crate) fn remark(&self) -> String {
        match (self.failures.as_slice(), self.warnings.len()) {
            ([], 0) => String::new(),
            ([], 1) => "1 warning".into(),
            ([], warnings) => format!("{warnings} warnings"),
            ([only], _) => only.summary.clone(),
            ([first, others @ ..], _) => format!("{} (and {} more)", first.summary, others.len()),
        }
    }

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

impl Verdict {
    pub(crate) fn badge(self) -> &'static str {
        match self {
            Self::Passed => "✓ PASSED",
            Self::Failed => "✗ FAILED",
            Self::Unjudged => "",
        }
    }

    pub(crate) fn tone(self) -> Tone {
        match self {
            Self::Passed => Tone::Good,
            Self::Failed => Tone::Bad,
            Self::Unjudged => Tone::Plain,
        }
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
