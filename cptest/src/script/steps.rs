//! Reads the expanded lines of a test into steps, and nests the lines between REPEAT or DURING and END.

use std::collections::HashSet;
use std::sync::Arc;

use scanrig_lang::{Caseless, Diagnostic, Remembered, Span, limits};

use super::arguments::{Argument, names_in};
use super::expand::{Expanded, Role, name_and_value};
use super::instruction::Reader;
use super::outline::too_deep;
use super::problems::Problems;
use super::scenario::is_triggered;
use crate::codes;
use crate::origins::{Origin, Origins};
use crate::phrase::Phrase;
use crate::plan::{Action, Rule, Step};
use crate::setups::Hiding;

/// What has been learnt from the lines of a test that are read so far.
#[derive(Clone, Default)]
pub(super) struct SoFar {
    pub origins: Origins,
    /// The offset in the imaginary text at which the next line starts.
    pub next_offset: usize,
    /// The names in capitals that may be unknown without an error. The LET of such a name had an error of its own.
    pub excused: HashSet<String>,
    /// Whether the lines are those of DEFINEs that nothing uses, so that their arguments are unknown.
    pub is_trial: bool,
    pub hiding: Hiding,
}

pub(super) struct StepReader<'a, 'b> {
    pub reader: &'b mut Reader<'a>,
    pub so_far: &'b mut SoFar,
    pub problems: &'b mut Problems,
}

/// A REPEAT or a DURING whose END has not come yet.
struct Open<'a> {
    line: &'a Expanded<'a>,
    span: Span,
    /// The count of a REPEAT.
    count: Option<u64>,
    before: Vec<Step>,
}

/// The count of a REPEAT that itself runs `outer` times.
fn rounds(line: Phrase<'_>, outer: u64) -> Result<u64, Diagnostic> {
    const MOST: u64 = 100_000_000;
    let count = line.keyword().1;
    if count.is_empty() || !count.text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(line.error(codes::INSTRUCTION_MALFORMED, "REPEAT needs a count, as in `REPEAT 3`"));
    }
    let count = count.text.parse().ok().filter(|&count: &u64| count.saturating_mul(outer) <= MOST);
    count.ok_or_else(|| {
        line.error(
            codes::TEST_TOO_LARGE,
            format!("with the loops around it, this runs more often than the limit of {MOST} times"),
        )
    })
}

impl StepReader<'_, '_> {
    pub fn steps(&mut self, lines: &[Expanded<'_>]) -> Vec<Step> {
        let (mut open, mut steps): (Vec<Open<'_>>, _) = (Vec::new(), Vec::new());
        for line in lines {
            let phrase = self.phrase(line);
            let keyword = phrase.keyword().0;
            if keyword.is("REPEAT") || phrase.is("DURING") {
                if open.len() == limits::NESTING {
                    self.report(line, too_deep(phrase));
                    return Vec::new();
                }
                let outer: u64 = open.iter().filter_map(|open| open.count).product();
                let count = keyword.is("REPEAT").then(|| rounds(phrase, outer));
                let count = count.map(|count| count.map_err(|error| self.report(line, error)).unwrap_or(0));
                open.push(Open { line, span: phrase.span, count, before: std::mem::take(&mut steps) });
            } else if phrase.is("END") || phrase.is("END_REPEAT") {
                let Some(Open { span, count, before, .. }) = open.pop() else {
                    let error = phrase.error(codes::UNMATCHED_REPEAT, "this END has no REPEAT");
                    self.report(line, error.with_hint("a TEST needs no END: it runs to the next one"));
                    continue;
                };
                let body = std::mem::replace(&mut steps, before);
                if let Some(count) = count {
                    steps.extend(
                        (!body.is_empty()).then_some(Step { span, action: Action::Repeat(count, body) }),
                    );
                } else {
                    steps.push(Step { span, action: Action::BeginDuring });
                    steps.extend(body);
                    steps.push(Step { span: phrase.span, action: Action::EndDuring });
                }
            } else if !keyword.is("UNIT") {
                steps.extend(self.instruction(line, phrase));
            }
        }
        for Open { line, span, count, .. } in open {
            let block = if count.is_some() { "REPEAT" } else { "DURING" };
            self.report(line, codes::UNMATCHED_REPEAT.error(span, format!("this {block} has no END")));
        }
        steps
    }

    /// The text of `line` with its span. The span is imaginary if a failure has more to say than the line's place.
    fn phrase<'l>(&mut self, line: &'l Expanded<'_>) -> Phrase<'l> {
        let text = &*line.filled.text;
        let remembered = self.remembered_in(line);
        if line.chain.is_empty() && line.filled.replacements.is_empty() && remembered.is_empty() {
            return Phrase::new(text, line.span);
        }
        // The extra byte holds an error that points just after the line.
        let start = self.so_far.next_offset;
        self.so_far.next_offset += text.len() + 1;
        let imaginary = Span::NOWHERE.part(start..self.so_far.next_offset);
        let (replacements, chain) = (line.filled.replacements.clone(), line.chain.clone());
        self.so_far.origins.push(Arc::new(Origin {
            imaginary,
            written: line.span,
            replacements,
            chain,
            remembered,
        }));
        Phrase::new(text, imaginary)
    }

    /// The values of LET that `line` reads.
    fn remembered_in(&self, line: &Expanded<'_>) -> Vec<Remembered> {
        const MOST: usize = 12;
        let names = &self.reader.names;
        let mut found = Vec::new();
        if names.all_remembered().next().is_some() {
            let read =
                names_in(&line.filled.text).into_iter().skip(usize::from(matches!(line.role, Role::Let(_))));
            for remembered in read.filter_map(|name| names.remembered(name)) {
                if found.len() < MOST && !found.contains(remembered) {
                    found.push(remembered.clone());
                }
            }
        }
        found
    }

    fn has_unknown_argument(&self, line: &Expanded<'_>) -> bool {
        self.so_far.is_trial && line.filled.text.contains(Argument::UNKNOWN)
    }

    /// Reports a `problem` of `line`, unless it may only be the result of something that is not known.
    fn report(&mut self, line: &Expanded<'_>, mut problem: Diagnostic) {
        let unknown_name =
            problem.subject().filter(|_| problem.code() == scanrig_lang::codes::UNKNOWN_VARIABLE);
        let is_excused = |name: &str| self.so_far.excused.contains(&name.folded());
        let holds_for_any_argument =
            [codes::UNKNOWN_TEST_INSTRUCTION, codes::WAIT_WITHOUT_LIMIT].contains(&problem.code());
        let is_uncertain = match unknown_name {
            Some(name) => is_excused(name),
            None if holds_for_any_argument => false,
            None => {
                self.has_unknown_argument(line)
                    || (problem.code() == codes::CHECK_MALFORMED
                        && names_in(&line.filled.text).into_iter().any(is_excused))
            }
        };
        if is_uncertain {
            return;
        }
        if let Some(origin) = self.so_far.origins.of(problem.span()) {
            let needs_constant = [codes::DURATION_WRONG, scanrig_lang::codes::NOT_A_CONSTANT];
            if needs_constant.contains(&problem.code()) && !origin.remembered.is_empty() {
                problem = problem.with_note("the value of a LET is known only while the test runs");
            }
            let place = origin.place(problem.span());
            problem = problem.at(place);
        }
        self.problems.add(line.span, problem, &line.chain);
    }

    /// Reports `errors` and the reader's warnings as problems of `line`.
    fn report_all(&mut self, line: &Expanded<'_>, errors: impl IntoIterator<Item = Diagnostic>) {
        for problem in errors.into_iter().chain(self.reader.warnings.take()) {
            self.report(line, problem);
        }
    }

    fn instruction(&mut self, line: &Expanded<'_>, phrase: Phrase<'_>) -> Vec<Step> {
        let mut errors = Vec::new();
        let actions = match &line.role {
            Role::Instruction => {
                let actions = self.reader.instruction(phrase, &mut errors);
                let has_habit = !errors.is_empty() && !self.has_unknown_argument(line);
                if let Some(error) = has_habit.then(|| self.reader.habit(phrase, &errors)).flatten() {
                    errors = vec![error];
                }
                actions
            }
            Role::Let(naming) => {
                self.reader.remember(phrase, *naming, self.so_far.hiding).unwrap_or_else(|error| {
                    // Each later use of the name would be one more error.
                    self.so_far.excused.extend(name_and_value(phrase).map(|(name, _)| name.text.folded()));
                    errors.push(error);
                    Vec::new()
                })
            }
            Role::Trigger(performed) => self.trigger(phrase, performed, &mut errors),
        };
        self.report_all(line, errors);
        actions.into_iter().map(|action| Step { span: phrase.span, action }).collect()
    }

    /// Reads a trigger that starts with `cause`, and performs the lines of a DO or a LET.
    fn trigger(
        &mut self,
        cause: Phrase<'_>,
        performed: &[Expanded<'_>],
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<Action> {
        let mut own_steps = Vec::new();
        for line in performed {
            let phrase = self.phrase(line);
            let keyword = phrase.keyword().0;
            if matches!(line.role, Role::Let(_)) {
                own_steps.extend(self.instruction(line, phrase));
            } else if is_triggered(keyword.text) {
                let read = self.reader.triggered(phrase).map(|steps| own_steps.extend(steps));
                self.report_all(line, read.err());
            } else if !keyword.is("END") && !keyword.is("END_REPEAT") {
                let message = format!("a trigger cannot do {}", keyword.text.to_ascii_uppercase());
                let error = keyword.error(codes::INSTRUCTION_MISPLACED, message);
                self.report(
                    line,
                    error.with_hint("a trigger acts at once: it can write, check and log, but not wait"),
                );
            }
        }
        // The cause is read as a whole trigger with an empty LOG, whose place the steps then take.
        let whole = format!("{} LOG", cause.text);
        let mut actions = self.reader.instruction(Phrase::new(&whole, cause.span), errors);
        if let [Action::Start { rule, .. }] = &mut actions[..]
            && let Some(Rule::At(_, steps) | Rule::When { steps, .. }) = Arc::get_mut(rule)
        {
            *steps = own_steps;
        }
        actions
    }
}
