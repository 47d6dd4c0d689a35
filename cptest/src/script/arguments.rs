//! Reads the arguments of DO and the values of EACH, and puts them in the place of the parameters in a line.

use std::borrow::Cow;
use std::ops::Range;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Diagnostic, Shape, shape_of};

use super::arithmetic::whole_number;
use super::lines::LONGEST;
use super::words::{Setting, Words, is_name, lacks_operator};
use crate::origins::Replacement;
use crate::phrase::{Phrase, Strings};
use crate::{Duration, codes};

/// In a line of more bytes than this, sums such as `3 + 1` are not worked out.
const LONGEST_WITH_SUMS: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A variable, a literal, a duration, or anything in brackets.
    Closed,
    /// A number with a sign.
    Signed,
    Expression,
    /// The argument of a DEFINE that is checked without any DO.
    Unknown,
}

/// What a parameter, a counter or a name of an EACH stands for.
#[derive(Clone)]
pub(super) struct Argument {
    pub text: String,
    kind: Kind,
}

impl Argument {
    /// The name that takes the place of an [unknown](Argument::unknown) argument.
    pub const UNKNOWN: &str = "_unknown_argument";

    pub fn unknown() -> Argument {
        Argument { text: Argument::UNKNOWN.into(), kind: Kind::Unknown }
    }

    pub fn number(value: i64) -> Argument {
        Argument { text: value.to_string(), kind: if value < 0 { Kind::Signed } else { Kind::Closed } }
    }

    pub fn name(name: &str) -> Argument {
        Argument { text: name.into(), kind: Kind::Closed }
    }

    /// Reads a variable, an expression or a duration. Its names are checked where it is used.
    pub fn read(phrase: Phrase<'_>) -> Result<Argument, Diagnostic> {
        let text = phrase.text;
        let kind = if text.contains(Argument::UNKNOWN) {
            Kind::Unknown
        } else if let Some(value) = whole_number(text) {
            return Ok(Argument::number(value));
        } else if let Some(duration) = duration(text) {
            return Ok(Argument { text: duration, kind: Kind::Closed });
        } else if let Some(inner) =
            inside_brackets(phrase).filter(|inner| shape_of(inner.text) == Shape::Name)
        {
            // In `DO extend(Lift)`, the variable must lose its brackets, or no member could follow it.
            return Ok(Argument::name(inner.text));
        } else if lacks_operator(text) {
            return Err(phrase
                .error(codes::ARGUMENTS_WRONG, format!("`{text}` is no variable, expression or duration"))
                .with_hint("put a comma between two arguments, as in `Lift, 2 S`"));
        } else if inside_brackets(phrase).is_some() || text.starts_with('[') {
            Kind::Closed
        } else if shape_of(text) == Shape::Other {
            Kind::Expression
        } else if text.starts_with(['-', '+']) {
            Kind::Signed
        } else {
            Kind::Closed
        };
        Ok(Argument { text: text.into(), kind })
    }

    /// The argument as it is written in `setting`. Brackets keep the operators around it from splitting it.
    fn in_setting(&self, setting: Setting) -> Cow<'_, str> {
        match (self.kind, setting) {
            (Kind::Expression, Setting::InArithmetic | Setting::Other)
            | (Kind::Signed, Setting::InArithmetic) => format!("({})", self.text).into(),
            _ => self.text.as_str().into(),
        }
    }

    /// The argument as it is written in a message, where it must not bring quotes.
    fn in_message(&self) -> Cow<'_, str> {
        self.text.replace(['\'', '"'], "").into()
    }
}

/// `text` as a duration that WAIT takes, if it is one. A time becomes a literal, which an expression takes too.
fn duration(text: &str) -> Option<String> {
    let (amount, unit) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
    let written = whole_number(amount).map_or(text.into(), |amount| format!("{amount} {unit}"));
    if unit.is_empty() || !written.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    Some(match written.parse().ok()? {
        Duration::Time(nanoseconds) => format!("T#{}", format_duration(nanoseconds)),
        Duration::Cycles(cycles) => format!("{cycles} C"),
    })
}

/// The offset and the depth of each character of `text` that is outside strings. A bracket has the depth outside it.
/// The result is `None` if a bracket or a string has no partner.
fn depths(text: &str) -> Option<Vec<(usize, usize)>> {
    let (mut depth, mut strings, mut found) = (0_usize, Strings::default(), Vec::new());
    for (at, c) in text.char_indices().filter(|&(_, c)| !strings.covers(c)) {
        depth = depth.checked_sub(usize::from(matches!(c, ')' | ']')))?;
        found.push((at, depth));
        depth += usize::from(matches!(c, '(' | '['));
    }
    (depth == 0 && !strings.covers(' ')).then_some(found)
}

/// What lies inside `phrase`, if all of it stands in one pair of round brackets.
pub(super) fn inside_brackets(phrase: Phrase<'_>) -> Option<Phrase<'_>> {
    let inner = phrase.text.strip_prefix('(')?.strip_suffix(')')?;
    depths(inner).map(|_| phrase.part(1..1 + inner.len()))
}

/// Splits `list` at its commas, except inside brackets and strings. An empty list has no items.
pub(super) fn items(list: Phrase<'_>) -> Result<Vec<Phrase<'_>>, Diagnostic> {
    if list.is_empty() {
        return Ok(Vec::new());
    }
    let depths = depths(list.text)
        .ok_or_else(|| list.error(codes::ARGUMENTS_WRONG, "a bracket or a quote has no partner here"))?;
    let commas = depths.into_iter().filter(|&(at, depth)| depth == 0 && list.text[at..].starts_with(','));
    let mut items = Vec::new();
    let mut start = 0;
    for end in commas.map(|(at, _)| at).chain([list.text.len()]) {
        items.push(list.part(start..end));
        start = end + 1;
    }
    if items.iter().any(|item| item.is_empty()) {
        return Err(list.error(codes::ARGUMENTS_WRONG, "a value is missing before or after a comma"));
    }
    Ok(items)
}

/// The places in the `message` of `line` that show an argument, each with its name. They are written as `{name}`, or
/// the name is the whole message of a LOG.
fn placeholders(line: &str, message: Range<usize>) -> Vec<(Range<usize>, &str)> {
    let text = &line[message.clone()];
    if is_name(text.trim_start()) {
        return vec![(message.end - text.trim_start().len()..message.end, text.trim_start())];
    }
    let named = |(at, _): (usize, &str)| {
        let rest = &text[at + 1..];
        let (name, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && c != '_')?);
        let start = message.start + at;
        after.starts_with('}').then_some((start..start + name.len() + 2, name))
    };
    text.match_indices('{').filter_map(named).collect()
}

/// The names in `line` that could be parameters.
pub(super) fn names_in(line: &str) -> Vec<&str> {
    let words = Words::of(line);
    let in_message = words.message.into_iter().flat_map(|message| placeholders(line, message));
    let names = words.names.into_iter().map(|(range, _)| &line[range]);
    names.chain(in_message.map(|(_, name)| name)).collect()
}

/// A line in which the parameters are replaced.
pub(super) struct Filled<'a> {
    pub text: Cow<'a, str>,
    pub replacements: Vec<Replacement>,
}

/// A range of a line, and the text that takes its place.
type Edit<'a> = (Range<usize>, Cow<'a, str>);

/// The part `range` of `line` after `edits`, which lie in that range in their order.
fn edited(line: &str, range: Range<usize>, edits: &[Edit<'_>]) -> (String, Vec<Replacement>) {
    let (mut text, mut replacements, mut done) = (String::new(), Vec::new(), range.start);
    for (old, new) in edits {
        text += &line[done..old.start];
        replacements.push(Replacement { old: old.clone(), new: text.len()..text.len() + new.len() });
        text += new;
        done = old.end;
    }
    (text + &line[done..range.end], replacements)
}

/// Replaces each name in `line` for which `argument_of` has an argument.
pub(super) fn fill<'l, 'a>(
    line: Phrase<'l>,
    argument_of: impl Fn(&str) -> Option<&'a Argument>,
) -> Result<Filled<'l>, Diagnostic> {
    let text = line.text;
    let Words { names, numbers, message, .. } = Words::of(text);
    let in_code = names
        .into_iter()
        .filter_map(|(range, setting)| Some((range.clone(), argument_of(&text[range])?.in_setting(setting))));
    let in_message = (message.into_iter().flat_map(|message| placeholders(text, message)))
        .filter_map(|(range, name)| Some((range, argument_of(name)?.in_message())));
    let mut edits: Vec<Edit<'_>> = Vec::new();
    let mut length = text.len();
    for (range, new) in in_code.chain(in_message) {
        length = length + new.len() - range.len();
        if length > LONGEST {
            let message = format!("with its arguments, this is longer than the limit of {LONGEST} bytes");
            return Err(line.error(codes::TEST_TOO_LARGE, message));
        }
        edits.push((range, new));
    }
    if edits.is_empty() {
        return Ok(Filled { text: text.into(), replacements: Vec::new() });
    }
    // `Axis[i + 1]` becomes `Axis[4]`, which reads better in a log. A duration and a REPEAT take no sum at all.
    for range in numbers.into_iter().filter(|_| length <= LONGEST_WITH_SUMS) {
        let [first, end] = [range.start, range.end].map(|at| edits.partition_point(|edit| edit.0.start < at));
        let is_apart = edits[first..end].iter().all(|edit| edit.0.end <= range.end)
            && edits[..first].last().is_none_or(|edit| edit.0.end <= range.start);
        let written = &text[range.clone()];
        if first < end
            && is_apart
            && let Some(value) = whole_number(&edited(text, range.clone(), &edits[first..end]).0)
        {
            let trimmed = range.end - written.trim_start().len()..range.start + written.trim_end().len();
            edits.splice(first..end, [(trimmed, value.to_string().into())]);
        }
    }
    let (text, replacements) = edited(text, 0..text.len(), &edits);
    Ok(Filled { text: text.into(), replacements })
}
