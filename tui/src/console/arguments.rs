//! Parses the arguments of the commands that take a format, a time or a trailing count.

use scanrig_cptest::Duration;
use scanrig_lang::Diagnostic;
use scanrig_workbench::debug::{Radix, Selection, codes};

use super::{refusal, split};

/// The most changes that `history` lists.
const MOST_CHANGES: usize = 10_000;

/// Splits `/x flags` into its format and its expression. Without a format, the radix is decimal.
pub fn radix_and_expression(arguments: &str) -> Result<(Radix, &str), Diagnostic> {
    let Some(rest) = arguments.strip_prefix('/') else { return Ok((Radix::Decimal, arguments)) };
    let (format, expression) = split(rest);
    let radix = match format.to_ascii_lowercase().as_str() {
        "x" => Radix::Hexadecimal,
        // `t` is the letter that gdb has for binary.
        "b" | "t" => Radix::Binary,
        "d" => Radix::Decimal,
        _ => {
            let error = refusal(codes::COMMAND_USAGE, format!("`/{format}` is not a format"));
            return Err(error.with_hint("`/x` is hexadecimal, `/b` is binary and `/d` is decimal"));
        }
    };
    if expression.is_empty() {
        return Err(refusal(codes::COMMAND_USAGE, format!("expected an expression after `/{format}`")));
    }
    Ok((radix, expression))
}

/// Parses the goal of `goto`: a time such as `90 S`, or a number of cycles such as `500 C` or `cycle 500`.
pub fn time_since_start(arguments: &str) -> Result<Duration, Diagnostic> {
    let parsed = match split(arguments) {
        ("0", "") => Ok(Duration::Time(0)),
        (word, number) if word.eq_ignore_ascii_case("cycle") => number
            .parse()
            .map(Duration::Cycles)
            .map_err(|_| format!("`{number}` is not the number of a cycle")),
        _ => arguments.parse(),
    };
    parsed.map_err(|reason| refusal(codes::COMMAND_USAGE, reason))
}

/// Splits `level 20` into a name and the number of changes to list. Without a number, that is `default`.
pub fn name_and_count(arguments: &str, default: usize) -> Result<(&str, usize), Diagnostic> {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let Some((name, number)) = arguments.rsplit_once(char::is_whitespace).filter(|(_, last)| is_number(last))
    else {
        return Ok((arguments, default));
    };
    match number.parse() {
        Ok(count @ 1..=MOST_CHANGES) => Ok((name.trim_end(), count)),
        _ => {
            Err(refusal(codes::COMMAND_USAGE, format!("`{number}` is not a count from 1 to {MOST_CHANGES}")))
        }
    }
}

/// Parses `all`, or a list of words that `number` turns into numbers.
pub fn selection(
    arguments: &str,
    number: impl Fn(&str) -> Result<u32, Diagnostic>,
) -> Result<Selection, Diagnostic> {
    if arguments.eq_ignore_ascii_case("all") {
        return Ok(Selection::All);
    }
    let words = arguments.split([' ', ',', '\t']).filter(|word| !word.is_empty());
    words.map(number).collect::<Result<_, _>>().map(Selection::Numbers)
}
