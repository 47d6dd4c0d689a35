//! Tells apart the rows at the top of a table: titles, the UNIT line, the declarations, and the header.

use std::collections::HashSet;

use scanrig_lang::{Diagnostic, Span};

use crate::codes;
use crate::declarations::Declarations;
use crate::labels::Labels;
use crate::phrase::Phrase;
use crate::setups::unit_and_period;
use crate::sheet::{Row, Sheet};

/// The UNIT line is looked for in this many rows.
const MOST_ROWS: usize = 12;

/// Whether `row` names the columns of a table that checks something: it has a WAIT or CHECK column, or a name twice.
pub(crate) fn is_header(row: &Row) -> bool {
    let mut seen = HashSet::new();
    row.cells.iter().filter(|cell| !cell.is_empty()).any(|cell| {
        let title = Phrase::new(&cell.text, Span::NOWHERE);
        let is_check = matches!(title.words()[..], [keyword, _] if keyword.is("CHECK"));
        is_check || title.is("WAIT") || !seen.insert(title.text.to_uppercase())
    })
}

/// The declarations, such as ALIAS and TAG, above the header of a table.
#[derive(Default)]
pub(super) struct Declared {
    pub declarations: Declarations,
    /// The numbers of those lines.
    pub lines: HashSet<usize>,
    pub errors: Vec<Diagnostic>,
}

/// Reads the declarations of the table in `text`, which stands at `file`. A line that only starts like one,
/// such as `Points to check`, is a title.
pub(super) fn declared(text: &str, file: Span) -> Declared {
    let mut sheet = Sheet::new(text.as_bytes());
    let mut declared = Declared::default();
    let mut others = 0;
    while others < MOST_ROWS
        && sheet.advance() == Ok(true)
        && !(sheet.row.width() > 1 && is_header(&sheet.row))
    {
        let cell = &sheet.row.cells[0];
        let range = cell.text_span().range();
        let line =
            Phrase::new(&cell.text, file.part(sheet.row.offset + range.start..sheet.row.offset + range.end));
        let is_declaration = sheet.row.width() == 1 && Declarations::is_one(line) && !Labels::is_title(line);
        match is_declaration.then(|| declared.declarations.add(line)) {
            None => others += 1,
            Some(Err(error)) if error.code() == codes::INSTRUCTION_MALFORMED => others += 1,
            Some(result) => {
                declared.lines.insert(sheet.row.line);
                declared.errors.extend(result.err());
            }
        }
    }
    declared
}

/// The number of the line that says which POU the table in `text` tests.
///
/// A title such as `Unit tests of the motor` starts like a UNIT line. So of several such lines, the one is taken
/// that is well formed and names a POU which `exists`. The search goes further by as many rows as are `declared`.
pub(super) fn unit_line(text: &str, declared: &Declared, exists: impl Fn(&str) -> bool) -> Option<usize> {
    let mut sheet = Sheet::new(text.as_bytes());
    let mut candidates = Vec::new();
    let mut follows_wide_row = false;
    for _ in 0..MOST_ROWS + declared.lines.len() {
        // The caller reads these rows again, and reports any error in them.
        if sheet.advance() != Ok(true) || (sheet.row.width() > 1 && is_header(&sheet.row)) {
            break;
        }
        follows_wide_row |= sheet.row.width() > 1;
        let (keyword, rest) = Phrase::new(&sheet.row.cells[0].text, Span::NOWHERE).keyword();
        if sheet.row.width() > 1 || !keyword.is("UNIT") || rest.is_empty() {
            continue;
        }
        let name = unit_and_period(rest).ok().map(|(name, _)| name.text);
        let is_known = name.is_some_and(&exists);
        // Below a row of several cells, this may as well be a row of values.
        if is_known || !follows_wide_row {
            candidates.push(((is_known, keyword.text == "UNIT", name.is_some()), sheet.row.line));
        }
    }
    // The best line names a known POU, then has UNIT in capitals, then is well formed. Of equals, the first
    // wins.
    candidates.into_iter().rev().max_by_key(|&(likelihood, _)| likelihood).map(|(_, line)| line)
}
