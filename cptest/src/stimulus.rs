//! Timed input files. They are streamed, so they may be of any length.

use std::io::BufRead;

use scanrig_lang::value::parse_duration;
use scanrig_lang::{Diagnostic, Setup, Sources, Value, Variable};
use scanrig_vm::DataSource;

use crate::codes;
use crate::sheet::{Sheet, within};

/// The time of a row, and each of its values with the position of its column.
type Writes = (i64, Vec<(usize, Value)>);

/// Values to write at given cycles or times.
pub struct Stimulus<R> {
    name: String,
    sheet: Sheet<R>,
    /// The length of one cycle in nanoseconds, if the first column counts cycles.
    period: Option<i64>,
    /// The variable of each column. The columns that give the time have none. In a trace that is fed back, the columns
    /// of read-only variables have none either.
    variables: Vec<Option<Variable>>,
    /// The row that is read but not yet written.
    pending: Option<Writes>,
}

impl<R: BufRead> Stimulus<R> {
    /// Reads the header and the first row of the file `name`. `reader` gives UTF-8 with `\n` line ends.
    /// The line that an error is about is added to `sources`.
    pub fn new(
        name: &str,
        reader: R,
        source: &dyn DataSource,
        sources: &mut Sources,
    ) -> Result<Stimulus<R>, Vec<Diagnostic>> {
        Stimulus::for_setup(name, reader, source.setup(), source.clock().period, sources)
    }

    /// Like [`Stimulus::new`], but it needs no controller. `period` is the length of a cycle, in nanoseconds.
    #[doc(hidden)]
    pub fn for_setup(
        name: &str,
        reader: R,
        setup: &Setup,
        period: i64,
        sources: &mut Sources,
    ) -> Result<Stimulus<R>, Vec<Diagnostic>> {
        let mut stimulus = Stimulus {
            name: name.into(),
            sheet: Sheet::new(reader),
            period: None,
            variables: Vec::new(),
            pending: None,
        };
        let errors = stimulus.read_header(setup, period).unwrap_or_else(|error| vec![error]);
        if !errors.is_empty() {
            return Err(errors.into_iter().map(|error| stimulus.placed(error, sources)).collect());
        }
        stimulus.skip(sources).map_err(|error| vec![error])?;
        Ok(stimulus)
    }

    /// Moves `error` from its place in the present row to a copy of that row, which it adds to `sources`.
    fn placed(&self, error: Diagnostic, sources: &mut Sources) -> Diagnostic {
        let file = sources.add_excerpt(&self.name, self.sheet.row.line, &self.sheet.row.text);
        let span = sources.whole(file).part(error.span().range());
        error.at(span)
    }

    /// Reads the header. An error in the header as a whole is `Err`; errors in single columns are returned in the list.
    fn read_header(&mut self, setup: &Setup, period: i64) -> Result<Vec<Diagnostic>, Diagnostic> {
        let is = |cell: &crate::sheet::Cell, title: &str| cell.text.trim().eq_ignore_ascii_case(title);
        while self.sheet.advance()?
            && self.sheet.is_title()
            && !is(&self.sheet.row.cells[0], "cycle")
            && !is(&self.sheet.row.cells[0], "time_ms")
        {}
        let header = self.sheet.header();
        match header.first() {
            Some(first) if is(first, "cycle") => self.period = Some(period),
            Some(first) if is(first, "time_ms") => {}
            first => {
                return Err(codes::INPUT_WITHOUT_TIME.error(
                    within(first.map_or(0..0, |cell| cell.range.clone())),
                    "the first column of an input file must be `cycle` or `time_ms`",
                ));
            }
        }
        // A trace has both columns of time, and can be fed back in.
        let is_trace = self.period.is_some() && header.get(1).is_some_and(|cell| is(cell, "time_ms"));
        let mut errors = Vec::new();
        for (position, cell) in header.iter().enumerate() {
            let span = within(cell.range.clone());
            let find = || {
                let variable = setup.variable(cell.text.trim(), span)?;
                variable.check_readable()?;
                match variable.check_writable() {
                    Err(_) if is_trace => Ok(None),
                    checked => checked.map(|()| Some(variable)),
                }
            };
            let variable = if position <= usize::from(is_trace) { Ok(None) } else { find() };
            self.variables.push(variable.map_err(|error| errors.push(error.at(span))).ok().flatten());
        }
        Ok(errors)
    }

    /// The time of the next row, in nanoseconds.
    pub fn next_time(&self) -> Option<i64> {
        self.pending.as_ref().map(|&(time, _)| time)
    }

    /// Writes the values of the next row, and reads the one after it.
    pub fn write(&mut self, source: &mut dyn DataSource, sources: &mut Sources) -> Result<(), Diagnostic> {
        for (column, value) in self.pending.iter().flat_map(|(_, values)| values) {
            if let Some(Err(error)) =
                self.variables[*column].as_ref().map(|variable| source.write(variable, value))
            {
                return Err(self.placed(
                    codes::CONTROLLER_CANNOT_RUN
                        .error(within(self.sheet.row.cells[*column].range.clone()), error.to_string()),
                    sources,
                ));
            }
        }
        self.skip(sources)
    }

    /// The variables that the file writes.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().flatten()
    }

    /// The line of the next row, and each of its values with a position among [`Stimulus::variables`].
    #[doc(hidden)]
    pub fn next_values(&self) -> (usize, impl Iterator<Item = (usize, &Value)>) {
        let columns = self.variables.iter().enumerate().filter(|(_, variable)| variable.is_some());
        let mut positions = columns.map(|(column, _)| column).enumerate();
        // The values are in the order of their columns, so one pass over the columns finds them all.
        let values = self.pending.iter().flat_map(|(_, values)| values).filter_map(move |(column, value)| {
            positions.find(|(_, own)| own == column).map(|(position, _)| (position, value))
        });
        (self.sheet.row.line, values)
    }

    /// Moves past the next row without writing it.
    pub fn skip(&mut self, sources: &mut Sources) -> Result<(), Diagnostic> {
        self.pending = self.read_row().map_err(|error| self.placed(error, sources))?;
        Ok(())
    }

    fn read_row(&mut self) -> Result<Option<Writes>, Diagnostic> {
        if !self.sheet.advance()? {
            return Ok(None);
        }
        self.sheet.row.check_width(self.variables.len())?;
        let (time, mut values) = (self.time()?, Vec::new());
        for (column, (cell, variable)) in self.sheet.row.cells.iter().zip(&self.variables).enumerate() {
            if let Some(variable) = variable.as_ref().filter(|_| !cell.is_empty()) {
                let value = self.sheet.value(cell, &cell.text, variable.ty());
                values.push((
                    column,
                    value.map_err(|error| error.with_note(format!("the column is `{}`", variable.name())))?,
                ));
            }
        }
        Ok(Some((time, values)))
    }

    /// The time of the present row, in nanoseconds. Cycle 1 starts at time 0.
    fn time(&self) -> Result<i64, Diagnostic> {
        let cell = &self.sheet.row.cells[0];
        let (text, span) = (cell.text.trim(), within(cell.range.clone()));
        let time = match self.period {
            Some(period) => text
                .strip_suffix(".0")
                .unwrap_or(text)
                .parse::<u64>()
                .ok()
                .and_then(|cycle| i64::try_from(cycle.saturating_sub(1)).ok()?.checked_mul(period)),
            None => {
                let number = self.sheet.quantity(text).map_err(|error| error.at(span))?;
                match number.split_once('#') {
                    Some((prefix, literal))
                        if prefix.eq_ignore_ascii_case("T") || prefix.eq_ignore_ascii_case("TIME") =>
                    {
                        parse_duration(literal).ok()
                    }
                    _ if number.contains(['e', 'E']) => number
                        .parse::<f64>()
                        .ok()
                        .and_then(|plain| parse_duration(&format!("{plain}ms")).ok()),
                    _ => parse_duration(&format!("{number}ms"))
                        .ok()
                        .filter(|_| !number.contains(char::is_alphabetic)),
                }
            }
        };
        match time.filter(|&time| time >= 0) {
            None => Err(codes::INPUT_TIME_WRONG.error(
                span,
                format!(
                    "`{text}` is not {}",
                    if self.period.is_some() { "the number of a cycle" } else { "a time in milliseconds" }
                ),
            )),
            Some(time) if self.next_time().is_some_and(|earlier| time < earlier) => {
                Err(codes::INPUT_TIME_WRONG
                    .error(span, "this row is earlier than the one above it")
                    .with_hint("sort the rows by their first column"))
            }
            Some(time) => Ok(time),
        }
    }
}
