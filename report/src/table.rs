//! The tables of a report, as plain data.

/// A table of text. Without rows it is not shown.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The headings of the columns.
    pub columns: Vec<String>,
    /// The rows, which may have fewer or more cells than there are headings.
    pub rows: Vec<Row>,
    /// A remark under the table, such as how many rows are left out.
    pub note: String,
}

/// One row of a [`Table`].
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The text in each column.
    pub cells: Vec<String>,
    /// How the row stands out.
    pub tone: Tone,
}

/// How a row stands out: by a colour, and by a sign for those who cannot see it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    /// The row does not stand out.
    #[default]
    Plain,
    /// The row shows something that went well.
    Good,
    /// The row shows something that failed.
    Bad,
    /// The row shows something that needs attention.
    Caution,
}
