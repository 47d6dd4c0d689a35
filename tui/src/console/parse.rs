//! Turns a line of text into a command of the debugger.

use scanrig_lang::Diagnostic;
use scanrig_vm::debugger::{Advance, Ignore, Rewind};
use scanrig_workbench::debug::{
    BreakpointChange, Command, Error, FrameStep, Instruction, Place, Selection, Session, codes, split_at_word,
};

use super::arguments::{self, name_and_count, radix_and_expression, time_since_start};
use super::commands::{self, Entry, Verb};
use super::{refusal, split};

/// The most single values of an array or a structure that `print` shows.
const MOST_PRINTED: usize = 200;
/// The most single values of each array or structure that `locals` shows.
const MOST_LISTED: usize = 12;
/// The changes that `history` lists, and the cycles that `profile` measures, unless the user gives a number.
const USUAL_CHANGES: usize = 10;
const USUAL_CYCLES: u64 = 1000;

/// What a line asks for.
pub enum Parsed<'a> {
    Command(Command),
    /// Help on this topic, or on everything if the topic is empty.
    Help(&'a str),
    Quit,
}

/// Parses a line that is meant for `session`. A line that starts with no command's name is CPTest, and so is every
/// line inside a `REPEAT`.
pub fn parse<'a>(line: &'a str, session: &Session) -> Result<Parsed<'a>, Diagnostic> {
    let (word, rest) = split(line);
    let Some(entry) = commands::of_line(word, rest).filter(|_| !session.is_in_repeat()) else {
        return Ok(Parsed::Command(Command::Instruction(Instruction::new(line)?)));
    };
    if !entry.accepts(rest) {
        return Err(refusal(codes::COMMAND_USAGE, entry.advice()));
    }
    // The format of `print/x` is a part of the first word.
    let with_format = &line.trim()[commands::split_format(word).0.len()..];
    let forward = |how, times| Command::Forward { how, times };
    Ok(Parsed::Command(match entry.verb {
        Verb::Help => return Ok(Parsed::Help(rest)),
        Verb::Quit => return Ok(Parsed::Quit),
        Verb::Break => {
            let (name, condition) = split_at_word(rest, "if");
            Command::Break { place: place(name), condition: condition.map(String::from) }
        }
        Verb::BreakOnce => {
            let (name, condition) = split_at_word(rest, "if");
            Command::BreakOnce { place: place(name), condition: condition.map(String::from) }
        }
        Verb::Until => {
            let (name, condition) = split_at_word(rest, "if");
            Command::Until { place: place(name), condition: condition.map(String::from) }
        }
        Verb::GoTo => Command::GoTo(time_since_start(rest)?),
        Verb::Watch => {
            let (name, condition) = split_at_word(rest, "if");
            Command::Watch { name: name.into(), condition: condition.map(String::from) }
        }
        Verb::Breakpoints => Command::ListBreakpoints,
        Verb::Delete => Command::ChangeBreakpoints(selection(rest, session)?, BreakpointChange::Delete),
        Verb::Disable => Command::ChangeBreakpoints(selection(rest, session)?, BreakpointChange::Disable),
        Verb::Enable => Command::ChangeBreakpoints(selection(rest, session)?, BreakpointChange::Enable),
        Verb::Ignore => ignore(entry, rest, session)?,
        Verb::Continue => forward(Advance::Continue, 1),
        Verb::Step => forward(Advance::Step, count(entry, rest)?),
        Verb::Next => forward(Advance::Next, count(entry, rest)?),
        Verb::Finish => forward(Advance::Finish, 1),
        Verb::Cycle => forward(Advance::Cycles(count(entry, rest)?), 1),
        Verb::Back => back(entry, rest)?,
        Verb::ReverseContinue => Command::Backward { how: Rewind::Continue, times: 1 },
        Verb::Why => why(entry, rest)?,
        Verb::Print => {
            let (radix, expression) = radix_and_expression(with_format.trim())?;
            Command::EvaluateInRadix { expression: expression.into(), limit: MOST_PRINTED, radix }
        }
        Verb::Display => match radix_and_expression(with_format.trim())? {
            (_, "") => Command::ListDisplays,
            (radix, expression) => Command::Display { expression: expression.into(), radix },
        },
        Verb::Undisplay => Command::Undisplay(arguments::selection(rest, |word| {
            word.parse().map_err(|_| Error::no_display_called(word))
        })?),
        Verb::History => {
            let (name, count) = name_and_count(rest, USUAL_CHANGES)?;
            Command::History { name: name.into(), count }
        }
        Verb::Forces => Command::Forces,
        Verb::Profile if rest.is_empty() => Command::Profile { cycles: USUAL_CYCLES },
        Verb::Profile => Command::Profile { cycles: count(entry, rest)? },
        Verb::Rerun => Command::Rerun,
        Verb::Uses => Command::Uses(rest.into()),
        Verb::Where => Command::Stack,
        Verb::Up => Command::SelectFrame(FrameStep::Caller),
        Verb::Down => Command::SelectFrame(FrameStep::Callee),
        Verb::List => Command::List(place(rest)),
        Verb::Locals => Command::Locals { limit: MOST_LISTED },
        Verb::Tasks => Command::Tasks,
        Verb::Restart => Command::Restart,
    }))
}

/// Parses the arguments of `why`: a name, or `not` and an expression. A name may start with the letters `not`.
fn why(entry: &Entry, arguments: &str) -> Result<Command, Diagnostic> {
    let end = arguments.find(|c: char| c.is_whitespace() || c == '(').unwrap_or(arguments.len());
    match arguments.split_at(end) {
        (word, _) if !word.eq_ignore_ascii_case("not") => Ok(Command::Why(arguments.into())),
        (_, "") => Err(refusal(codes::COMMAND_USAGE, entry.advice())),
        (_, question) => Ok(Command::WhyNot(question.trim().into())),
    }
}

fn place(name: &str) -> Place {
    if name.is_empty() { Place::Here } else { Place::Named(name.into()) }
}

fn not_a_count(entry: &Entry, text: &str) -> Diagnostic {
    refusal(codes::COMMAND_USAGE, format!("`{text}` is not a count")).with_hint(entry.advice())
}

/// A number from 1 up. No text at all means 1.
fn count(entry: &Entry, text: &str) -> Result<u64, Diagnostic> {
    match text.parse() {
        _ if text.is_empty() => Ok(1),
        Ok(count @ 1..) => Ok(count),
        _ => Err(not_a_count(entry, text)),
    }
}

/// Parses the arguments of `back`: `[step|cycle] [N]`.
fn back(entry: &Entry, arguments: &str) -> Result<Command, Diagnostic> {
    let (unit, number) = split(arguments);
    Ok(if unit.eq_ignore_ascii_case("cycle") {
        Command::Backward { how: Rewind::Cycles(count(entry, number)?), times: 1 }
    } else if unit.eq_ignore_ascii_case("step") {
        Command::Backward { how: Rewind::Step, times: count(entry, number)? }
    } else {
        Command::Backward { how: Rewind::Back, times: count(entry, arguments)? }
    })
}

/// Parses the number of an existing breakpoint. The session would refuse an unknown number too, but here the message
/// can quote the first wrong word as it was typed.
fn breakpoint_number(word: &str, session: &Session) -> Result<u32, Diagnostic> {
    let known = word.parse().ok().filter(|&number| session.has_breakpoint(number));
    known.ok_or_else(|| Error::no_breakpoint_called(word))
}

/// Parses `all`, or a list of the numbers of breakpoints.
fn selection(arguments: &str, session: &Session) -> Result<Selection, Diagnostic> {
    arguments::selection(arguments, |word| breakpoint_number(word, session))
}

/// Parses the arguments of `ignore`: `N [COUNT]`.
fn ignore(entry: &Entry, arguments: &str, session: &Session) -> Result<Command, Diagnostic> {
    let (number, hits) = split(arguments);
    let selection = Selection::Numbers(vec![breakpoint_number(number, session)?]);
    let ignore = match hits {
        "" => Ignore::All,
        _ => Ignore::Next(hits.parse().map_err(|_| not_a_count(entry, hits))?),
    };
    Ok(Command::ChangeBreakpoints(selection, BreakpointChange::Ignore(ignore)))
}
