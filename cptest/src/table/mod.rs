//! Table tests: a CSV file whose columns write, wait and check, from left to right.
//!
//! Each row starts from a fresh controller. If the first column is STEP, the table is a *sequence*: its rows
//! run one after another on one controller, until a row says RESTART.

mod doubtful;
mod heading;

use std::collections::HashSet;
use std::sync::Arc;

use scanrig_lang::{Comparison, Diagnostic, FileId, Names, Sources, Span, Type, Value, Variable};

pub(crate) use self::heading::is_header;
use crate::Duration;
use crate::codes;
use crate::labels::Labels;
use crate::phrase::Phrase;
use crate::plan::{Action, Check, Expectation, Operand, Step, Test, comparable};
use crate::points::Points;
use crate::setups::Setups;
use crate::sheet::{Cell, Sheet, within};
use crate::timer::Timer;

/// Longer signs come first, so that `<=` is not read as `<`.
const SIGNS: [Comparison; 6] = [
    Comparison::NotEqual,
    Comparison::LessOrEqual,
    Comparison::GreaterOrEqual,
    Comparison::Less,
    Comparison::Greater,
    Comparison::Equal,
];

enum Column {
    Step,
    Write(Arc<Variable>),
    Timer(Timer),
    Wait,
    Check(Arc<Variable>),
    /// The column's title has an error, which is reported already.
    Invalid,
}

struct Table<'a> {
    sheet: Sheet<&'a [u8]>,
    file: Span,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// The weight of the table in `file` in a mark.
pub(crate) fn points(sources: &Sources, file: FileId) -> Points {
    let declared = heading::declared(sources.text(file), sources.whole(file));
    declared.declarations.points.map_or(Points::ONE, |(points, _)| points)
}

/// The labels above the header of the table in `file`.
pub(crate) fn labels(sources: &Sources, file: FileId) -> Labels {
    heading::declared(sources.text(file), sources.whole(file)).declarations.labels
}

/// Reads the table in `file` as one test, and checks it against its setup. Problems go to `diagnostics`.
pub(crate) fn check(
    sources: &Sources,
    file: FileId,
    name: &str,
    setups: &mut Setups<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Test> {
    let mut table =
        Table { sheet: Sheet::new(sources.text(file).as_bytes()), file: sources.whole(file), diagnostics };
    let mut declared = heading::declared(sources.text(file), table.file);
    table.diagnostics.append(&mut declared.errors);
    let unit_line = heading::unit_line(sources.text(file), &declared, |name| setups.has_unit(name));
    let unit = table.skip_to_header(unit_line, &declared.lines)?;
    let span = table.place(within(0..table.sheet.row.text.len()));
    let unit = unit.as_ref().map(|(text, span)| Phrase::new(text, *span).keyword().1);
    let (position, setup) = setups.get(unit, span).map_err(|error| table.diagnostics.push(error)).ok()?;
    let aliases = declared.declarations.aliases;
    let names = aliases.resolve(&setup, |alias, error| match error {
        Some(error) if alias.target.starts_with('%') => table.diagnostics.push(error),
        // A title of three words, such as `Alias of pumps`, has the form of an ALIAS line.
        Some(_) => {
            let message =
                format!("this line is taken as a title, because there is no variable `{}`", alias.target);
            table.diagnostics.push(codes::TABLE_TITLE.warning(alias.span, message));
        }
        None => {}
    });
    let columns = table.columns(&names);
    for (column, warning) in doubtful::writes(&columns, || setups.written(position)) {
        let cell = table.sheet.header().swap_remove(column);
        table.diagnostics.push(warning.at(table.place(within(cell.range))));
    }
    let (cases, restart) = table.cases(&columns);
    Some(Test { restart, aliases, ..Test::new(name, span, position, cases) })
}

impl Table<'_> {
    /// A place in the current row, as a place in the file.
    fn place(&self, within_row: Span) -> Span {
        let (offset, range) = (self.sheet.row.offset, within_row.range());
        self.file.part(offset + range.start..offset + range.end)
    }

    fn report<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        let report = |error: Diagnostic| {
            // The error of an alias has its place in the file already.
            let span = error.span();
            let place = if span.file() == self.file.file() { span } else { self.place(span) };
            self.diagnostics.push(error.at(place));
        };
        result.map_err(report).ok()
    }

    /// Reads the next row, and tells whether there was one. `None` means that an error was reported.
    fn advance(&mut self) -> Option<bool> {
        let result = self.sheet.advance();
        self.report(result)
    }

    /// Reads up to and including the header. `unit_line` is the number of the UNIT line, if there is one, and
    /// the inner option is that line's text and place. The outer `None` means that an error was reported. The
    /// lines that are `declared` have been read already.
    fn skip_to_header(
        &mut self,
        unit_line: Option<usize>,
        declared: &HashSet<usize>,
    ) -> Option<Option<(String, Span)>> {
        let mut unit = None;
        while self.advance()? {
            let row = &self.sheet.row;
            let first = &row.cells[0];
            let span = self.place(within(first.range.clone()));
            if declared.contains(&row.line) || unit_line.is_some_and(|line| row.line < line) {
                // A title above the UNIT line cannot be a misspelt UNIT line, so it needs no warning.
            } else if unit_line == Some(row.line) {
                unit = Some((first.text.clone(), span));
            } else if self.sheet.is_title() {
                self.diagnostics
                    .push(codes::TABLE_TITLE.warning(span, "this line is taken as the table's title"));
            } else {
                return Some(unit);
            }
        }
        self.diagnostics.push(
            codes::TABLE_HEADER_WRONG
                .error(self.file.part(0..0), "this table has no header")
                .with_hint("its first row names the columns, as in `START,WAIT,CHECK PUMP`"),
        );
        None
    }

    /// Reads the header. In a table without CHECK columns, a name that comes a second time is a check.
    fn columns(&mut self, names: &Names<'_>) -> Vec<Column> {
        let header = self.sheet.header();
        let titles: Vec<Phrase<'_>> =
            header.iter().map(|cell| Phrase::new(&cell.text, cell.text_span())).collect();
        let checked = |title: Phrase<'_>| {
            title
                .words()
                .first()
                .filter(|first| first.is("CHECK") && first.text != title.text)
                .map(|first| first.text.len())
        };
        let has_checks = titles.iter().any(|&title| checked(title).is_some());
        let mut columns: Vec<Column> = Vec::new();
        for (position, &title) in titles.iter().enumerate() {
            let name = checked(title).map_or(title, |keyword| title.part(keyword..title.text.len()));
            let column =
                match () {
                    () if position == 0 && title.is("STEP") => Ok(Column::Step),
                    () if title.is("WAIT") => Ok(Column::Wait),
                    () if let [keyword, timer] = title.words()[..]
                        && keyword.is("TIMER") =>
                    {
                        Timer::named(names, timer).map(Column::Timer)
                    }
                    () if title.is_empty() => Err(title
                        .error(codes::TABLE_HEADER_WRONG, format!("column {} has no name", position + 1))),
                    () => names.variable(name.text, name.span).and_then(|variable| {
                        let is_repeated = !has_checks
                        && columns.iter().any(
                            |column| matches!(column, Column::Write(earlier) if earlier.is_same(&variable)),
                        );
                        let column = if is_repeated || checked(title).is_some() {
                            variable.check_readable().map(|()| Column::Check as fn(_) -> _)
                        } else {
                            variable.check_writable().map(|()| Column::Write as _)
                        };
                        column.map(|column| column(Arc::new(variable))).map_err(|error| error.at(name.span))
                    }),
                };
            columns.push(self.report(column).unwrap_or(Column::Invalid));
        }
        columns
    }

    /// Reads the rows into lists of steps that each start from a fresh controller. The second result is the first cell
    /// that asks for a restart.
    fn cases(&mut self, columns: &[Column]) -> (Vec<Vec<Step>>, Option<Span>) {
        let is_sequence = matches!(columns.first(), Some(Column::Step));
        let mut cases: Vec<Vec<Step>> = Vec::new();
        let mut number = 0;
        // Whether something was written since the last wait. One cycle then runs before the next check.
        let mut needs_cycle = false;
        let mut first_restart = None;
        while self.advance() == Some(true) {
            number += 1;
            if self.report(self.sheet.row.check_width(columns.len())).is_none() {
                continue;
            }
            let label = self.sheet.row.cells[0].text.trim().to_string();
            let restarts = is_sequence && label.eq_ignore_ascii_case("RESTART");
            if restarts && !cases.is_empty() {
                first_restart.get_or_insert(self.place(within(self.sheet.row.cells[0].range.clone())));
            }
            if !is_sequence || restarts || cases.is_empty() {
                cases.push(Vec::new());
                needs_cycle = false;
            }
            if restarts && self.sheet.row.cells[1..].iter().all(is_skipped) {
                continue;
            }
            let label = if is_sequence && !label.is_empty() {
                format!("row {number}, step {label}")
            } else {
                format!("row {number}")
            };
            let mut steps = vec![Step {
                span: self.place(within(0..self.sheet.row.text.len())),
                action: Action::Row(label),
            }];
            for (column, cell) in columns.iter().zip(std::mem::take(&mut self.sheet.row.cells)) {
                let span = self.place(within(cell.range.clone()));
                match column {
                    Column::Write(_) | Column::Timer(_) => needs_cycle = true,
                    Column::Wait => needs_cycle &= is_skipped(&cell),
                    Column::Check(_) if std::mem::take(&mut needs_cycle) => {
                        steps.push(Step { span, action: Action::Wait(Duration::Cycles(1)) })
                    }
                    _ => {}
                }
                let action = self.action(column, &cell);
                steps.extend(self.report(action).flatten().map(|action| Step { span, action }));
            }
            if let Some(case) = cases.last_mut() {
                case.append(&mut steps);
            }
        }
        (cases, first_restart)
    }

    fn action(&self, column: &Column, cell: &Cell) -> Result<Option<Action>, Diagnostic> {
        let at_cell = |error: Diagnostic| error.at(within(cell.range.clone()));
        let about = |variable: &Variable, error: Diagnostic| {
            error.with_note(format!("the column is `{}`", variable.name()))
        };
        Ok(Some(match column {
            _ if is_skipped(cell) => return Ok(None),
            Column::Step | Column::Invalid => return Ok(None),
            Column::Wait => {
                let text = self.sheet.quantity(cell.text.trim()).map_err(at_cell)?;
                Action::Wait(text.parse().map_err(|message: String| {
                    at_cell(codes::DURATION_WRONG.error(Span::NOWHERE, message))
                })?)
            }
            Column::Timer(timer) => {
                let text = self.sheet.quantity(cell.text.trim()).map_err(at_cell)?;
                Action::Timer(
                    timer.in_state(Phrase::new(&text, within(0..text.len()))).map_err(at_cell)?.into(),
                )
            }
            Column::Write(variable) => {
                let value = self
                    .sheet
                    .value(cell, &cell.text, variable.ty())
                    .map_err(|error| about(variable, error))?;
                Action::Write(variable.clone(), Operand::Value(value))
            }
            Column::Check(variable) => {
                let expectation = self
                    .expectation(cell, &comparable(variable.ty()))
                    .map_err(|error| about(variable, error))?;
                Action::Check(Check::Variable(variable.clone(), expectation))
            }
        }))
    }

    /// A value, `> 5` or `1.4..1.6`. Plain text for a string is never more than a value.
    fn expectation(&self, cell: &Cell, ty: &Type) -> Result<Expectation, Diagnostic> {
        let (text, is_string) = (cell.text.trim(), matches!(ty, Type::String(_)));
        let value = |text: &str| -> Result<Value, Diagnostic> { self.sheet.value(cell, text, ty) };
        let signed =
            SIGNS.into_iter().find_map(|sign| Some((sign, text.strip_prefix(sign.symbol())?.trim_start())));
        match (signed, text.split_once("..")) {
            (Some((sign, rest)), _) if !is_string || rest.starts_with('\'') => {
                Ok(Expectation::Compare(sign, value(rest)?))
            }
            (_, Some((low, high))) if !is_string => match (value(low)?, value(high)?) {
                (low, high) if Comparison::LessOrEqual.holds(low.compare(&high, ty)) => {
                    Ok(Expectation::Between(low, high))
                }
                _ => Err(codes::EMPTY_EXPECTATION
                    .error(within(cell.range.clone()), format!("the range {text} is empty"))
                    .with_hint("write the lower bound first")),
            },
            _ => Ok(Expectation::Compare(Comparison::Equal, value(&cell.text)?)),
        }
    }
}

/// Whether the cell asks for nothing: it is empty, or holds `-`.
fn is_skipped(cell: &Cell) -> bool {
    cell.is_empty() || cell.text.trim() == "-"
}
