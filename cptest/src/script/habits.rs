//! Helps with a line that is written as in ST, in C or in plain English, such as `Start := TRUE` or `CHECK Main IS ON`.
//!
//! Each habit has a way to rewrite a line. A hint shows a rewritten line only if that line can be read without an
//! error, so the hint is never wrong.

use scanrig_lang::{Diagnostic, Shape, Span, shape_of};

use super::instruction::{KEYWORDS, Reader};
use crate::codes;
use crate::phrase::{Phrase, Strings};

/// A line of more bytes than this gets no such help.
const LONGEST_LINE: usize = 300;
/// The most habits in one line that are put right together.
const MOST_HABITS: usize = 3;

/// Words that other tools use for an instruction.
const SYNONYMS: [(&str, &[&str]); 5] = [
    ("CHECK", &["ASSERT", "VERIFY", "ENSURE", "REQUIRE", "EXPECT"]),
    ("WAIT", &["SLEEP", "DELAY", "PAUSE"]),
    ("SET", &["PRESS", "PUSH", "WRITE"]),
    ("RESET", &["CLEAR", "UNSET"]),
    ("LOG", &["PRINT", "ECHO"]),
];

/// Operators and words from other languages, each with what ST has in its place. Longer ones come first.
const OPERATORS: [(&str, &str); 19] = [
    ("IS NOT", "<>"),
    ("IS", "="),
    ("EQUALS", "="),
    ("EQ", "="),
    ("NEQ", "<>"),
    ("LTE", "<="),
    ("LT", "<"),
    ("GTE", ">="),
    ("GT", ">"),
    ("==", "="),
    (":=", "="),
    ("!=", "<>"),
    ("=>", ">="),
    ("=<", "<="),
    ("&&", "AND"),
    ("||", "OR"),
    ("!", "NOT"),
    ("ON", "TRUE"),
    ("OFF", "FALSE"),
];

/// Units of time as words, each with its short form.
const UNITS: [(&str, &[&str]); 5] = [
    ("MS", &["MSEC", "MILLISECOND", "MILLISECONDS"]),
    ("S", &["SEC", "SECS", "SECOND", "SECONDS"]),
    ("MIN", &["MINS", "MINUTE", "MINUTES"]),
    ("H", &["HOUR", "HOURS"]),
    ("C", &["CYCLE", "CYCLES", "SCAN", "SCANS"]),
];

/// A line as it may have been meant.
struct Rewrite {
    line: String,
    /// What was wrong with the line before.
    reason: String,
}

fn rewrite(line: String, reason: impl Into<String>) -> Rewrite {
    Rewrite { line, reason: reason.into() }
}

fn phrase(text: &str) -> Phrase<'_> {
    Phrase::new(text, Span::NOWHERE.part(0..text.len()))
}

/// The BOOL that `word` stands for in everyday use.
fn truth(word: Phrase<'_>) -> Option<bool> {
    let is_among = |words: [&str; 4]| words.iter().any(|known| word.is(known));
    let is_on = is_among(["TRUE", "1", "ON", "HIGH"]);
    (is_on || is_among(["FALSE", "0", "OFF", "LOW"])).then_some(is_on)
}

/// Splits `a := 5`, `a=5`, `a TO 5` and `a 5` into the name and the value. Without a sign or TO between them, the value
/// must be a literal, because two names may also be a list.
fn name_and_value(text: Phrase<'_>) -> Option<(Phrase<'_>, Phrase<'_>)> {
    let signed = [":=", "="].iter().find_map(|sign| Some((text.text.find(sign)?, sign.len())));
    let (name, value) = match (signed, &text.words()[..]) {
        (Some((at, length)), _) => (text.part(0..at), text.part(at + length..text.text.len())),
        (_, &[name, to, _, ..]) if to.is("TO") => (name, text.around(to).1),
        (_, &[name, value]) if truth(value).is_some() || shape_of(value.text) == Shape::Literal => {
            (name, value)
        }
        _ => return None,
    };
    (shape_of(name.text) == Shape::Name && !value.is_empty() && !value.text.starts_with('='))
        .then_some((name, value))
}

/// The instructions that could write `value` to `name`, the most usual first.
fn writes(name: Phrase<'_>, value: Phrase<'_>) -> Vec<String> {
    let switch = truth(value).map(|is_on| format!("{} {}", if is_on { "SET" } else { "RESET" }, name.text));
    switch.into_iter().chain([format!("ASSIGN {} {}", name.text, value.text)]).collect()
}

/// `text` with the operators of ST in the place of foreign ones, and the first pair that was replaced. A word that
/// `is_name` accepts stays.
fn with_operators_of_st(
    text: &str,
    is_name: impl Fn(&str) -> bool,
) -> Option<(String, (&'static str, &'static str))> {
    let is_in_word = |c: char| c.is_alphanumeric() || "_.#".contains(c);
    let mut result = String::new();
    let mut first = None;
    let mut strings = Strings::default();
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let stands_here = |(foreign, _): &(&str, &str)| {
            let is_whole_word = || {
                !text[..at].ends_with(is_in_word)
                    && !text[at + foreign.len()..].starts_with(is_in_word)
                    && !is_name(foreign)
            };
            text.get(at..at + foreign.len()).is_some_and(|here| here.eq_ignore_ascii_case(foreign))
                && (!c.is_alphabetic() || is_whole_word())
        };
        let found = if strings.covers(c) { None } else { OPERATORS.into_iter().find(stands_here) };
        if let Some((foreign, own)) = found {
            first.get_or_insert((foreign, own));
            result = format!("{} {own} ", result.trim_end());
            at = text.len() - text[at + foreign.len()..].trim_start().len();
        } else {
            result.push(c);
            at += c.len_utf8();
        }
    }
    Some((result.trim().into(), first?))
}

impl Reader<'_> {
    /// One error that takes the place of the `errors` of `line`, if a known habit explains them.
    pub fn habit(&self, line: Phrase<'_>, errors: &[Diagnostic]) -> Option<Diagnostic> {
        if line.text.len() > LONGEST_LINE {
            return None;
        }
        let is_unknown = errors.iter().any(|error| error.code() == codes::UNKNOWN_TEST_INSTRUCTION);
        let code = if is_unknown { codes::UNKNOWN_TEST_INSTRUCTION } else { codes::INSTRUCTION_MALFORMED };
        let mut all = self.rewrites(phrase(line.text));
        let mut done = 0;
        for _ in 1..MOST_HABITS {
            let further = all[done..].iter().flat_map(|earlier| {
                self.rewrites(phrase(&earlier.line))
                    .into_iter()
                    .map(|next| rewrite(next.line, &earlier.reason))
            });
            let further: Vec<Rewrite> = further.collect();
            done = all.len();
            all.extend(further);
        }
        let fits = |rewrite: &&Rewrite| self.errors_of(&rewrite.line).is_empty();
        // A line without an instruction is wrong for any program, so it gets its hint even if a name is wrong too.
        let lacks_only_names = |rewrite: &&Rewrite| {
            let is_about_name = |error: &Diagnostic| error.code() == scanrig_lang::codes::UNKNOWN_VARIABLE;
            is_unknown && self.errors_of(&rewrite.line).iter().all(is_about_name)
        };
        match all.iter().find(fits).or_else(|| all.iter().find(lacks_only_names)) {
            Some(found) => Some(line.error(code, &found.reason).with_hint(format!("write `{}`", found.line))),
            None if is_unknown => self.stray_line(line),
            None => None,
        }
    }

    fn errors_of(&self, line: &str) -> Vec<Diagnostic> {
        let warnings = self.warnings.take();
        let mut errors = Vec::new();
        self.instruction(phrase(line), &mut errors);
        self.warnings.replace(warnings);
        errors
    }

    fn is_variable(&self, name: &str) -> bool {
        self.names.variable(name, Span::NOWHERE).is_ok()
    }

    /// The error for a line without an instruction that no rewriting cures, if more can be said than that.
    fn stray_line(&self, line: Phrase<'_>) -> Option<Diagnostic> {
        let (first, _) = line.keyword();
        let (message, hint) = if ["#", "--", "/*", ";", "'"].iter().any(|sign| line.text.starts_with(sign)) {
            ("this is not a comment in a test".into(), "start a comment with `//`")
        } else if first.is("END_TEST") || first.is("ENDTEST") {
            ("a TEST has no end line".into(), "remove this line; a TEST runs to the next one")
        } else if ["IF", "WHILE", "CASE"].iter().any(|word| first.is(word)) {
            (
                format!("a test has no {}", first.text.to_uppercase()),
                "CHECK tests a condition, WAIT UNTIL waits for it, and WHEN acts on it",
            )
        } else if self.is_variable(first.text) {
            (
                format!("`{}` is a variable, but a line of a test starts with an instruction", first.text),
                "SET, RESET and ASSIGN write a variable, CHECK reads it, and WAIT runs the program",
            )
        } else {
            return None;
        };
        Some(line.error(codes::UNKNOWN_TEST_INSTRUCTION, message).with_hint(hint))
    }

    /// Each way to put one habit in `line` right.
    fn rewrites(&self, line: Phrase<'_>) -> Vec<Rewrite> {
        if let Some(bare) = line.text.strip_suffix(';') {
            return vec![rewrite(bare.trim_end().into(), "a line of a test does not end with `;`")];
        }
        let (keyword, rest) = line.keyword();
        let upper = keyword.text.to_ascii_uppercase();
        let mut found = Vec::new();
        if let Some((own, _)) = SYNONYMS.iter().find(|(_, others)| others.contains(&upper.as_str())) {
            found.push(rewrite(
                format!("{own} {}", rest.text),
                format!("CPTest says {own} here, not {upper}"),
            ));
        }
        if let Some((name, value)) = name_and_value(line)
            && (!KEYWORDS.contains(&upper.as_str()) || self.is_variable(name.text))
        {
            let reason = "a line of a test starts with an instruction, and is no assignment as in ST";
            found.extend(writes(name, value).into_iter().map(|line| rewrite(line, reason)));
        }
        if let Some(inside) = rest.text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            found.push(rewrite(format!("{} {inside}", keyword.text), "an instruction takes no brackets"));
        }
        match upper.as_str() {
            "SET" | "RESET" | "ASSIGN" | "FORCE" => found.extend(rewrites_of_write(&upper, rest)),
            "CHECK" | "ALWAYS" | "NEVER" | "WAIT" | "WHEN" | "EXPECT" | "AT" | "HOLD" | "PULSE" | "RAMP" => {
                found.extend(self.rewrites_of_condition(&upper, rest))
            }
            _ if line.text.contains("==") => found
                .push(rewrite(format!("CHECK {}", line.text), "a condition needs an instruction before it")),
            _ => {}
        }
        found
    }

    /// Rewrites what follows a `keyword` that takes a condition or a duration.
    fn rewrites_of_condition(&self, keyword: &str, rest: Phrase<'_>) -> Vec<Rewrite> {
        let mut found = Vec::new();
        if let Some((text, (foreign, own))) = with_operators_of_st(rest.text, |name| self.is_variable(name)) {
            let reason = format!("a condition is written as in ST, which has `{own}` for `{foreign}`");
            found.push(rewrite(format!("{keyword} {text}"), reason));
        }
        let words = rest.words();
        for &word in &words {
            if let Some((unit, _)) = UNITS.iter().find(|(_, names)| names.iter().any(|name| word.is(name))) {
                let (before, after) = rest.around(word);
                let line = format!("{keyword} {} {unit} {}", before.text, after.text);
                found.push(rewrite(
                    line.trim_end().into(),
                    format!("the unit `{}` is written {unit}", word.text),
                ));
                break;
            }
        }
        match (keyword, &words[..]) {
            ("WAIT", &[first, _, ..]) if first.is("FOR") => {
                let after = rest.around(first).1.text;
                let lines = [format!("WAIT {after}"), format!("WAIT UNTIL {after}")];
                found.extend(lines.map(|line| rewrite(line, "WAIT takes no FOR")));
            }
            ("CHECK", &[first, _, ..]) if first.is("THAT") || first.is("IF") => {
                let reason = "the condition comes right after CHECK";
                found.push(rewrite(format!("CHECK {}", rest.around(first).1.text), reason));
            }
            ("CHECK" | "ALWAYS" | "NEVER", &[name, value]) if name_and_value(rest).is_some() => {
                let line = format!("{keyword} {} = {}", name.text, value.text);
                found.push(rewrite(line, "a comparison needs an operator between its sides"));
            }
            _ => {}
        }
        found
    }
}

/// Rewrites what follows SET, RESET, ASSIGN or FORCE.
fn rewrites_of_write(keyword: &str, rest: Phrase<'_>) -> Vec<Rewrite> {
    let is_switch = matches!(keyword, "SET" | "RESET");
    let words = rest.words();
    if is_switch && words.iter().any(|word| word.is("AND")) {
        let names: Vec<&str> = words.iter().filter(|word| !word.is("AND")).map(|word| word.text).collect();
        return vec![rewrite(
            format!("{keyword} {}", names.join(" ")),
            "only spaces stand between the names",
        )];
    }
    let reversed = match words[..] {
        [value, to, name] if to.is("TO") && shape_of(value.text) == Shape::Literal => Some((name, value)),
        _ => None,
    };
    let Some((name, value)) = name_and_value(rest).or(reversed) else { return Vec::new() };
    if is_switch {
        // `RESET a TRUE` contradicts itself, so what it means is not known.
        let is_clear = keyword == "SET" || truth(value) != Some(true);
        let reason = format!("{keyword} takes only the names of BOOL variables, and no value");
        return writes(name, value)
            .into_iter()
            .filter(|_| is_clear)
            .map(|line| rewrite(line, &reason))
            .collect();
    }
    let spelt = truth(value).map(|is_on| if is_on { "TRUE" } else { "FALSE" });
    let reason = format!("{keyword} takes a name and then a value, with only a space between them");
    let mut found = vec![rewrite(format!("{keyword} {} {}", name.text, value.text), reason)];
    found.extend(
        spelt.map(|word| rewrite(format!("{keyword} {} {word}", name.text), "a BOOL is TRUE or FALSE")),
    );
    found
}
