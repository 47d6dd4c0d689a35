//! Finds the setup that a test runs on: the whole controller, or the one POU that a UNIT line names.

use std::collections::HashMap;
use std::sync::Arc;

use scanrig_lang::{Caseless, Diagnostic, Ports, Program, Setup, Span, Variable};

use crate::codes;
use crate::duration::Duration;
use crate::phrase::Phrase;

/// Reads what follows UNIT: `Motor`, or `Motor EVERY 50 MS`. The period is in nanoseconds.
pub(crate) fn unit_and_period(phrase: Phrase<'_>) -> Result<(Phrase<'_>, Option<i64>), Diagnostic> {
    match phrase.words()[..] {
        [name] => Ok((name, None)),
        [name, every, _, ..] if every.is("EVERY") => match phrase.around(every).1.duration()? {
            Duration::Time(period @ 1..) => Ok((name, Some(period))),
            _ => Err(phrase
                .around(every)
                .1
                .error(codes::UNIT_LINE_WRONG, "a unit's period is a time above zero, such as 50 MS")),
        },
        _ => Err(phrase
            .error(codes::UNIT_LINE_WRONG, "expected the name of a POU after UNIT")
            .with_hint("write `UNIT Motor` or `UNIT Motor EVERY 50 MS`")),
    }
}

/// Whether a LET may take the name of a variable of the program, and so hide that variable.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Hiding {
    /// Such a LET was probably meant to write the variable.
    #[default]
    Refused,
    /// The test's author could not know the program's names, as when a class is marked.
    Allowed,
}

/// The setups that a suite's tests run on. Tests of one unit share one.
pub(crate) struct Setups<'a> {
    program: &'a Program,
    pub hiding: Hiding,
    /// The position of each setup in `list`, by the unit's name in capitals and its period. `None` is the whole controller.
    positions: HashMap<Option<(String, Option<i64>)>, usize>,
    pub list: Vec<Arc<Setup>>,
    /// Further errors of the setups that cannot run. [`Setups::get`] returns only the first error of each.
    pub further_errors: Vec<Diagnostic>,
    /// The number of `further_errors` before the latest call of [`Setups::get`].
    earlier_errors: usize,
    /// The variables that the code of each setup writes, by the setup's position.
    written: HashMap<usize, Arc<[Variable]>>,
}

impl<'a> Setups<'a> {
    pub fn new(program: &'a Program, hiding: Hiding) -> Setups<'a> {
        Setups {
            program,
            hiding,
            positions: HashMap::new(),
            list: Vec::new(),
            further_errors: Vec::new(),
            earlier_errors: 0,
            written: HashMap::new(),
        }
    }

    /// Whether the program has a POU that `UNIT name` could mean.
    pub fn has_unit(&self, name: &str) -> bool {
        self.program.controller().pou(name).is_some()
    }

    /// The outputs and other variables that the code of the setup at `position` writes.
    pub fn written(&mut self, position: usize) -> Arc<[Variable]> {
        let find = || {
            let Ports { inputs, mut outputs, written, .. } = self.list[position].ports();
            // A test must write a VAR_IN_OUT, which is both an input and an output.
            outputs.retain(|output| !inputs.iter().any(|input| input.is_same(output)));
            [outputs, written].concat().into()
        };
        self.written.entry(position).or_insert_with(find).clone()
    }

    /// All errors of the setup for which [`Setups::get`] has just returned `first`.
    pub fn errors_of(&self, first: Diagnostic) -> Vec<Diagnostic> {
        [first].into_iter().chain(self.further_errors[self.earlier_errors..].iter().cloned()).collect()
    }

    /// The setup for what follows `UNIT`; or, without that, the whole controller, which the test at `span` then needs.
    pub fn get(&mut self, unit: Option<Phrase<'_>>, span: Span) -> Result<(usize, Arc<Setup>), Diagnostic> {
        self.earlier_errors = self.further_errors.len();
        let parsed = unit.map(unit_and_period).transpose()?;
        let key = parsed.map(|(name, period)| (name.text.folded(), period));
        if !self.positions.contains_key(&key) {
            let setup = match parsed {
                Some((name, period)) => {
                    Arc::new(self.program.unit(name.text, period).map_err(|error| error.at(name.span))?)
                }
                None if self.program.controller().tasks().is_empty() => {
                    return Err(codes::NO_PROGRAM_TO_TEST
                        .error(span, "the project has no PROGRAM for this test to run")
                        .with_hint("to test a function or function block, start with `UNIT` and its name"));
                }
                None => self.program.controller().clone(),
            };
            let mut errors = setup.flaws().into_iter();
            if let Some(error) = errors.next() {
                self.further_errors.extend(errors);
                return Err(error.with_related(span, "this test needs it"));
            }
            self.list.push(setup);
            self.positions.insert(key.clone(), self.list.len() - 1);
        }
        let position = self.positions[&key];
        Ok((position, self.list[position].clone()))
    }
}
