//! Reads the instructions that go on in the background: triggers, logging and expectations over time.

use scanrig_lang::{Diagnostic, Elementary, Shape, Value, Variable, shape_of};

use super::instruction::Reader;
use super::timed::misuse;
use crate::codes;
use crate::phrase::Phrase;
use crate::plan::{Action, Check, Rule, Step, as_real};
use crate::{Duration, EventKind};

/// The instructions that a trigger can perform.
const TRIGGERED: [&str; 11] =
    ["SET", "RESET", "ASSIGN", "FORCE", "RELEASE", "MOCK", "LOG", "CHECK", "CUT", "RESTORE", "CLOCK"];
/// Further such instructions, whose keywords are often the names of variables. They are tried after the others.
const ALSO_TRIGGERED: [&str; 3] = ["PULSE", "RAMP", "UNMOCK"];
/// The instructions that make the test wait, which a trigger cannot do.
const WAITING: [&str; 2] = ["WAIT", "HOLD"];
const AT_ONCE: Duration = Duration::Time(0);

type Read<T> = Result<T, Diagnostic>;

/// Whether `word` is the keyword of an instruction that a trigger can perform.
pub(super) fn is_triggered(word: &str) -> bool {
    TRIGGERED.iter().chain(&ALSO_TRIGGERED).any(|keyword| word.eq_ignore_ascii_case(keyword))
}

/// The first of `readings` that has no error. If all have one, it returns the first error, and with no
/// readings `otherwise`. A line can have several readings, because a keyword may also be a variable's name.
fn first_fit<T>(readings: impl Iterator<Item = Read<T>>, otherwise: Diagnostic) -> Read<T> {
    /// The most readings that are tried. Each reading costs a check of the whole line.
    const MOST_READINGS: usize = 8;
    let mut first_error = None;
    for reading in readings.take(MOST_READINGS) {
        match reading {
            Ok(fit) => return Ok(fit),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    Err(first_error.unwrap_or(otherwise))
}

/// Each way to cut `phrase` in two before one of `keywords`. The first part is never empty, and the second starts with
/// the keyword.
fn cuts<'a>(phrase: Phrase<'a>, keywords: &'static [&str]) -> impl Iterator<Item = (Phrase<'a>, Phrase<'a>)> {
    let words =
        phrase.words().into_iter().skip(1).filter(|word| keywords.iter().any(|keyword| word.is(keyword)));
    words.map(move |word| {
        (
            phrase.around(word).0,
            phrase.part(word.span.range().start - phrase.span.range().start..phrase.text.len()),
        )
    })
}

/// Each way to cut what follows AT or WHEN into its cause and its instruction.
fn trigger_cuts(phrase: Phrase<'_>) -> impl Iterator<Item = (Phrase<'_>, Phrase<'_>)> {
    cuts(phrase, &TRIGGERED).chain(cuts(phrase, &ALSO_TRIGGERED)).chain(cuts(phrase, &WAITING))
}

/// Reads `text` as a deadband: the least change of `variable` that is logged. For a time, it is in
/// nanoseconds.
pub(crate) fn deadband(variable: &Variable, text: &str) -> Read<f64> {
    let ty = match variable.ty().elementary() {
        Some(ty) if ty.is_temporal() => Elementary::Time,
        Some(ty) if ty.is_integer() || ty.is_real() => Elementary::Lreal,
        _ => {
            let message = format!(
                "a deadband needs a number or a time, but `{}` is {}",
                variable.name(),
                variable.ty()
            );
            return Err(codes::TEST_OPERAND_WRONG.error(scanrig_lang::Span::NOWHERE, message));
        }
    };
    let size = as_real(&Value::parse(text, &ty.into())?);
    if size >= 0.0 {
        Ok(size)
    } else {
        Err(codes::EMPTY_EXPECTATION.error(scanrig_lang::Span::NOWHERE, "a deadband cannot be negative"))
    }
}

impl Reader<'_> {
    /// Reads a line that starts a rule. `keyword` is in capitals. The result is `None` if the keyword starts no rule.
    pub fn scenario(&self, keyword: &str, line: Phrase<'_>, rest: Phrase<'_>) -> Option<Vec<Read<Action>>> {
        let misuse = |example: &str| misuse(line, example);
        let rules = match keyword {
            "AT" => vec![first_fit(
                trigger_cuts(rest)
                    .map(|(time, action)| Ok(Rule::At(time.duration()?, self.triggered(action)?))),
                misuse("`AT 2 S ASSIGN level 28.1`"),
            )],
            "WHEN" => vec![first_fit(
                trigger_cuts(rest).map(|(condition, action)| self.when(condition, action)),
                misuse("`WHEN level > 28 FOR 1 S SET alarm`"),
            )],
            "WATCH" if rest.is_empty() => vec![Err(misuse("`WATCH level DEADBAND 0.5`"))],
            "WATCH" => self.watch(rest),
            "ALARM" | "EVENT" => {
                let kind = if keyword == "ALARM" { EventKind::Alarm } else { EventKind::Event };
                let name = rest.words().first().copied().filter(|&name| !rest.around(name).1.is_empty());
                let name = name.filter(|name| {
                    name.text.starts_with(['\'', '"'])
                        || shape_of(name.text) != Shape::Other
                        || name.text.chars().all(char::is_alphanumeric)
                });
                vec![name.ok_or_else(|| misuse(&format!("`{keyword} too_high level > 28`"))).and_then(
                    |name| {
                        let condition = self.check(rest.around(name).1)?;
                        Ok(Rule::Alarm {
                            name: name.text.trim_matches(['\'', '"']).into(),
                            kind,
                            condition,
                            lead: AT_ONCE,
                        })
                    },
                )]
            }
            "ALWAYS" | "NEVER" => {
                vec![self.check(rest).map(|check| Rule::Invariant(check, keyword == "ALWAYS"))]
            }
            "EXPECT" if !rest.is("FAULT") => {
                let follows = cuts(rest, &["WITHIN"]).flat_map(|(effect, rest)| {
                    cuts(rest.keyword().1, &["AFTER"]).map(move |(limit, cause)| {
                        Ok(Rule::Follows {
                            effect: self.check(effect)?,
                            earliest: None,
                            limit: limit.duration()?,
                            cause: self.check(cause.keyword().1)?,
                        })
                    })
                });
                let before = cuts(rest, &["BEFORE"]).map(|(first, second)| {
                    Ok(Rule::Before(self.check(first)?, self.check(second.keyword().1)?))
                });
                let between = cuts(rest, &["BETWEEN"]).flat_map(|(effect, rest)| {
                    let readings = cuts(rest.keyword().1, &["AFTER"]);
                    readings.map(move |(bounds, cause)| self.between(effect, bounds, cause.keyword().1))
                });
                vec![first_fit(
                    follows.chain(before).chain(between),
                    misuse(
                        "`EXPECT b WITHIN 2 S AFTER a`, `EXPECT b BETWEEN 1 S AND 2 S AFTER a`, \
                         `EXPECT a BEFORE b` or `EXPECT FAULT`",
                    ),
                )]
            }
            _ => return None,
        };
        Some(rules.into_iter().map(|rule| rule.map(Action::start)).collect())
    }

    /// Reads `EXPECT effect BETWEEN bounds AFTER cause`.
    fn between(&self, effect: Phrase<'_>, bounds: Phrase<'_>, cause: Phrase<'_>) -> Read<Rule> {
        let effect = self.check(effect)?;
        let Some((earliest, latest)) = cuts(bounds, &["AND"]).next() else {
            return Err(bounds
                .error(codes::INSTRUCTION_MALFORMED, "BETWEEN needs two times")
                .with_hint("write it like `BETWEEN 1 S AND 2 S`"));
        };
        let (earliest, limit) = (earliest.duration()?, latest.keyword().1.duration()?);
        if self.nanoseconds(earliest) > self.nanoseconds(limit) {
            return Err(bounds
                .error(
                    codes::EMPTY_EXPECTATION,
                    format!("{earliest} is later than {limit}, so no time lies between"),
                )
                .with_hint("write the earlier time first"));
        }
        Ok(Rule::Follows { cause: self.check(cause)?, effect, earliest: Some(earliest), limit })
    }

    /// Reads the instruction of a trigger.
    pub(super) fn triggered(&self, action: Phrase<'_>) -> Read<Vec<Step>> {
        let (keyword, rest) = action.keyword();
        let mut problems = Vec::new();
        let actions = if let Some(waiting) = WAITING.iter().find(|waiting| keyword.is(waiting)) {
            return Err(keyword
                .error(
                    codes::INSTRUCTION_MALFORMED,
                    format!("a trigger cannot wait, so it cannot do {waiting}"),
                )
                .with_hint(
                    "to act later, write `WHEN a FOR 1 S …`; to check over time, use ALWAYS or EXPECT",
                ));
        } else if keyword.is("PULSE") {
            self.pulse(action, rest)?.in_background(action)
        } else {
            self.instruction(action, &mut problems)
        };
        problems.into_iter().next().map_or(
            Ok(actions.into_iter().map(|performed| Step { span: action.span, action: performed }).collect()),
            Err,
        )
    }

    fn when(&self, phrase: Phrase<'_>, action: Phrase<'_>) -> Read<Rule> {
        let (condition, delay): (Check, _) = match cuts(phrase, &["FOR"]).last() {
            Some((condition, delay)) => (self.check(condition)?, delay.keyword().1.duration()?),
            None => (self.check(phrase)?, AT_ONCE),
        };
        Ok(Rule::When { condition, lead: AT_ONCE, delay, steps: self.triggered(action)? })
    }

    /// Reads what follows WATCH. An array, a structure or an instance gives one rule for each of its parts.
    fn watch(&self, phrase: Phrase<'_>) -> Vec<Read<Rule>> {
        const MOST_PARTS: usize = 1000;
        let (names, size) = match phrase.words()[..] {
            [ref names @ .., keyword, size]
                if keyword.is("DEADBAND") && !names.is_empty() && shape_of(size.text) == Shape::Literal =>
            {
                (names.to_vec(), Some(size))
            }
            ref names => (names.to_vec(), None),
        };
        let parts = |name: Phrase<'_>| {
            let parts: Vec<Variable> =
                self.setup.leaves(self.names.variable(name.text, name.span)?).take(MOST_PARTS + 1).collect();
            if !(1..=MOST_PARTS).contains(&parts.len()) {
                return Err(name
                    .error(codes::TEST_OPERAND_WRONG, format!("`{}` cannot be watched whole", name.text))
                    .with_hint(format!("name a part of it with 1 to {MOST_PARTS} values")));
            }
            let rule = |part: Variable| {
                let size = size.map_or(Ok(0.0), |size| {
                    deadband(&part, size.text).map_err(|error| error.at(size.span))
                })?;
                Ok(Rule::Watch(part.into(), size))
            };
            parts.into_iter().map(rule).collect::<Read<Vec<Rule>>>()
        };
        names
            .into_iter()
            .flat_map(|name| {
                parts(name).map_or_else(|error| vec![Err(error)], |rules| rules.into_iter().map(Ok).collect())
            })
            .collect()
    }
}
