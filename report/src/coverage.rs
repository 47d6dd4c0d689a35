//! The record of which code the tests have reached. Like the record of a run, it is plain data.

use crate::{Table, Tone};

/// What tests have reached.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// A row for each criterion.
    pub totals: Table,
    /// A page for each body of code.
    pub pages: Vec<Page>,
}

/// One body of code, written or drawn.
#[derive(Clone, Debug, Default)]
pub struct Page {
    /// The name of the POU, and of its action or other part if the page shows one.
    pub title: String,
    /// How many goals are reached, such as `12 of 14 (85.7%)`.
    pub score: String,
    /// The tone is `Good` if all goals are reached, `Bad` if none is, and otherwise `Caution`.
    pub tone: Tone,
    /// The lines of the code, if it is text.
    pub lines: Vec<CodeLine>,
    /// The diagram, if the code is drawn.
    pub picture: Option<Picture>,
    /// The goals that were not reached and belong to no line, in words.
    pub gaps: Vec<String>,
}

/// A line of source text.
#[derive(Clone, Debug, Default)]
pub struct CodeLine {
    /// The number of the line, counted from 1.
    pub number: usize,
    /// The text of the line, without its line end.
    pub text: String,
    /// How much of the line is reached, as for a [`Page`]. The tone is plain if the line has no goal.
    pub tone: Tone,
    /// The goals on this line that were not reached, in words.
    pub gaps: Vec<String>,
}

/// A diagram on a grid of characters. Box-drawing characters become lines.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// The character in each column of each row. The second column of a wide character has an empty string.
    pub rows: Vec<Vec<String>>,
    /// The elements that have goals.
    pub highlights: Vec<Highlight>,
}

/// The label of an element in a [`Picture`].
#[derive(Clone, Debug, Default)]
pub struct Highlight {
    /// The first column of the label, and its row.
    pub at: (u32, u32),
    /// The number of columns that the label takes.
    pub width: u32,
    /// How much of the element is reached, as for a [`Page`].
    pub tone: Tone,
    /// The positions of the element's gaps in [`Page::gaps`].
    pub gaps: Vec<usize>,
}
