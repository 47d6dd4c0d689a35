//! Reads the instructions that take time: PULSE, RAMP and HOLD.
//!
//! PULSE and HOLD become lists of simpler actions. So they work wherever writes, waits and rules do.

use scanrig_lang::{Diagnostic, Elementary};

use super::instruction::Reader;
use crate::phrase::Phrase;
use crate::plan::{Action, Rule, Step};
use crate::{Duration, codes};

/// What a PULSE line does.
pub(super) struct Pulse {
    sets: Vec<Action>,
    length: Duration,
    resets: Vec<Action>,
}

impl Pulse {
    /// The actions of a PULSE on a line of its own, where the test waits for its end.
    pub fn waiting(self) -> Vec<Action> {
        self.sets.into_iter().chain([Action::Wait(self.length)]).chain(self.resets).collect()
    }

    /// The actions of the PULSE `line` after AT or WHEN. A trigger cannot wait, so a rule ends the pulse.
    pub fn in_background(self, line: Phrase<'_>) -> Vec<Action> {
        let resets = self.resets.into_iter().map(|action| Step { span: line.span, action }).collect();
        self.sets.into_iter().chain([Action::start(Rule::After(self.length, resets))]).collect()
    }
}

/// The text before and after the last `keyword` in `phrase`, if neither is empty.
fn around_last<'a>(phrase: Phrase<'a>, keyword: &str) -> Option<(Phrase<'a>, Phrase<'a>)> {
    let word = phrase.words().into_iter().rfind(|word| word.is(keyword))?;
    Some(phrase.around(word)).filter(|(before, after)| !before.is_empty() && !after.is_empty())
}

/// The error for a `line` that does not have the form of its instruction.
pub(super) fn misuse(line: Phrase<'_>, example: &str) -> Diagnostic {
    let keyword = line.keyword().0.text.to_ascii_uppercase();
    line.error(codes::INSTRUCTION_MALFORMED, format!("this is not how {keyword} is written"))
        .with_hint(format!("write it like {example}"))
}

impl Reader<'_> {
    /// The nanoseconds that `duration` takes on this controller.
    pub(super) fn nanoseconds(&self, duration: Duration) -> i64 {
        let period = scanrig_lang::cycle_of(self.setup.tasks());
        duration.end(scanrig_vm::Clock { period, ..Default::default() })
    }

    /// Reads `PULSE a b [FOR 100 MS]`.
    pub(super) fn pulse(&self, line: Phrase<'_>, rest: Phrase<'_>) -> Result<Pulse, Diagnostic> {
        let one_cycle = Duration::Cycles(1);
        let (names, length) = match around_last(rest, "FOR") {
            Some((names, length)) => (names, length.duration()?),
            None => (rest, one_cycle),
        };
        let names = names.words();
        let is_stray =
            |word: &Phrase<'_>| word.is("FOR") || word.text.starts_with(|c: char| c.is_ascii_digit());
        if names.is_empty() || names.iter().any(is_stray) {
            return Err(misuse(line, "`PULSE Start`, or `PULSE Start FOR 100 MS`"));
        }
        let switched = |is_on| names.iter().map(|&name| self.switch("PULSE needs", name, is_on)).collect();
        let [sets, resets]: [Result<Vec<Action>, Diagnostic>; 2] = [true, false].map(switched);
        let cycle = self.nanoseconds(one_cycle);
        if self.nanoseconds(length) == 0 {
            return Err(line
                .error(codes::DURATION_WRONG, "a PULSE must take some time, or no scan can see it")
                .with_hint("without FOR, a PULSE lasts for one cycle"));
        } else if self.nanoseconds(length) < cycle {
            let message = format!(
                "this PULSE is shorter than a cycle of {}, so it may fall between two scans",
                Duration::Time(cycle)
            );
            self.warnings.borrow_mut().push(codes::PULSE_TOO_SHORT.warning(line.span, message));
        }
        Ok(Pulse { sets: sets?, length, resets: resets? })
    }

    /// Reads `RAMP a TO 80.0 OVER 10 S`.
    pub(super) fn ramp(&self, line: Phrase<'_>, rest: Phrase<'_>) -> Result<Action, Diagnostic> {
        let malformed = || misuse(line, "`RAMP Level TO 80.0 OVER 10 S`");
        let (change, length) = around_last(rest, "OVER").ok_or_else(malformed)?;
        let (name, goal) = match change.words()[..] {
            [name, to, _, ..] if to.is("TO") => (name, change.around(to).1),
            _ => return Err(malformed()),
        };
        let variable = self.writable(name)?;
        let can_ramp = |ty: Elementary| ty.is_integer() || ty.is_real() || ty.is_temporal();
        if !variable.ty().elementary().is_some_and(can_ramp) {
            let message = format!("RAMP needs a number or a time, but `{}` is {}", name.text, variable.ty());
            return Err(name.error(codes::TEST_OPERAND_WRONG, message));
        }
        let goal = self.operand(&variable, goal)?;
        Ok(Action::start(Rule::Ramp { variable, goal, length: length.duration()? }))
    }

    /// Reads `HOLD expr FOR 2 S`. It is a wait, with a rule that ends when the wait does.
    pub(super) fn hold(&self, line: Phrase<'_>, rest: Phrase<'_>) -> Result<Vec<Action>, Diagnostic> {
        let (condition, length) =
            around_last(rest, "FOR").ok_or_else(|| misuse(line, "`HOLD Running FOR 2 S`"))?;
        let (check, length) = (self.check(condition)?, length.duration()?);
        let rule = Action::start(Rule::Holds(check, length));
        Ok(vec![Action::BeginDuring, rule, Action::Wait(length), Action::EndDuring])
    }
}
