//! Tells the names in a line from its other words, so that parameters can be replaced.
//!
//! Keywords count only by their position. So in `RAMP x TO to OVER 2 S`, `to` can be a parameter, and `TO` and `S` stay
//! keywords even if there are parameters of those names. Members, strings and the parts of literals are no names either.

use std::ops::Range;

use super::scenario::is_triggered;
use crate::phrase::Strings;

/// The words that are operators in ST, and so can never be names.
const OPERATORS: [&str; 7] = ["AND", "OR", "XOR", "NOT", "MOD", "AND_THEN", "OR_ELSE"];
const UNITS: [&str; 9] = ["NS", "US", "MS", "S", "M", "MIN", "H", "D", "C"];
/// The keywords that stand before the operands of a condition.
const FORMS: [&str; 9] = ["EQ", "NEQ", "LT", "LTE", "GT", "GTE", "ISTRUE", "ISFALSE", "NEAR"];
/// The instructions in which a whole condition or value stands between keywords, so that it needs no brackets.
const WITH_CONDITIONS: [&str; 8] = ["CHECK", "ALWAYS", "NEVER", "WAIT", "HOLD", "WHEN", "EXPECT", "DO"];
/// The keywords that a duration follows.
const BEFORE_DURATIONS: [&str; 8] = ["WAIT", "AT", "FOR", "WITHIN", "OVER", "BETWEEN", "EVERY", "RUNNING"];

fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|known| word.eq_ignore_ascii_case(known))
}

/// Whether `word` can be the name of a parameter, a counter or a DEFINE.
pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !is_among(word, &OPERATORS)
        && !is_among(word, &["TRUE", "FALSE"])
}

/// The keywords that stand after an operand in `instruction`, which is in capitals.
fn joining_keywords(instruction: &str) -> &'static [&'static str] {
    match instruction {
        "WAIT" => &["WITHIN"],
        "FOR" => &["FROM", "TO", "BY"],
        "RAMP" => &["TO", "OVER"],
        "HOLD" | "PULSE" | "WHEN" => &["FOR"],
        "EXPECT" => &["WITHIN", "BETWEEN", "AFTER", "BEFORE"],
        "WATCH" => &["DEADBAND"],
        "UNIT" => &["EVERY"],
        "TIMER" => &["IDLE", "RUNNING", "DONE", "HELD"],
        _ => &[],
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Name,
    /// An operand, or a part of one, that is no name: a literal, a member, or the unit of a duration.
    Fixed,
    Text,
    Keyword,
    /// An operator that is a word, or a keyword such as EQ that has its operands after it.
    Operator,
    Sign(char),
}

struct Token {
    kind: Kind,
    range: Range<usize>,
    /// The number of brackets around the token.
    depth: usize,
}

impl Token {
    fn ends_operand(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Fixed | Kind::Text | Kind::Sign(')' | ']' | '^'))
    }

    fn starts_operand(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Fixed | Kind::Text)
    }
}

/// The tokens of `text`. Keywords are not yet told from names.
fn tokens(text: &str) -> Vec<Token> {
    let is_in_word = |c: char| c.is_alphanumeric() || "_#%".contains(c);
    let (mut tokens, mut depth, mut at) = (Vec::new(), 0_usize, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (kind, length) = if matches!(first, '\'' | '"') {
            let mut strings = Strings::default();
            (Kind::Text, rest.find(|c| !strings.covers(c)).unwrap_or(rest.len()))
        } else if is_in_word(first) {
            let (word, after) = rest.split_at(rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()));
            let is_label = depth > 0 && [":=", "=>"].iter().any(|sign| after.trim_start().starts_with(sign));
            // A colon joins the parts of a Logix tag, such as `Local:1:I`.
            let is_part =
                text[..at].ends_with(['.', ':']) || (after.starts_with(':') && !after.starts_with(":="));
            let kind = if !is_part && is_among(word, &OPERATORS) {
                Kind::Operator
            } else if is_name(word) && !is_part && !is_label && !after.starts_with('(') {
                Kind::Name
            } else {
                Kind::Fixed
            };
            (kind, word.len())
        } else {
            (Kind::Sign(first), first.len_utf8())
        };
        depth = depth.saturating_sub(usize::from(matches!(first, ')' | ']')));
        if !first.is_whitespace() {
            tokens.push(Token { kind, range: at..at + length, depth });
        }
        depth += usize::from(matches!(first, '(' | '['));
        at += length;
    }
    tokens
}

/// Whether two operands stand side by side in the expression `text`, with no operator between them.
pub(super) fn lacks_operator(text: &str) -> bool {
    tokens(text).windows(2).any(|pair| {
        let is_apart = pair[0].range.end < pair[1].range.start;
        is_apart && pair[1].depth == 0 && pair[0].ends_operand() && pair[1].starts_operand()
    })
}

/// What stands on both sides of a name. It decides whether an argument needs brackets there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    /// The name is a whole condition, index or argument.
    Alone,
    /// An arithmetic operator is next to the name, which could also take the sign of a negative number.
    InArithmetic,
    Other,
}

/// The parts of one line.
#[derive(Default)]
pub(super) struct Words {
    pub names: Vec<(Range<usize>, Setting)>,
    /// The keywords after the first one.
    pub keywords: Vec<Range<usize>>,
    /// The places where only a whole number can stand: indexes, counts, and the numbers of durations.
    pub numbers: Vec<Range<usize>>,
    /// For AT and WHEN: the offset of the instruction that the trigger performs.
    pub action: Option<usize>,
    /// The message of a LOG or a CHECK.
    pub message: Option<Range<usize>>,
}

impl Words {
    pub fn of(line: &str) -> Words {
        let mut words = Words::default();
        let mut tokens = tokens(line);
        let mut instruction = String::new();
        // The position of the token that starts the present instruction, and the offset at which a duration starts.
        let (mut start, mut duration) = (0, None);
        let mut open_index = None;
        for at in 0..tokens.len() {
            let range = tokens[at].range.clone();
            let word = &line[range.clone()];
            let follows_operand = at > 0 && tokens[at - 1].ends_operand();
            let is_free_word = tokens[at].kind == Kind::Name && tokens[at].depth == 0;
            let is_trigger = matches!(instruction.as_str(), "AT" | "WHEN");
            let is_action = || is_triggered(word) || is_among(word, &["LET", "DO"]);
            if at == 0 || (is_free_word && is_trigger && follows_operand && is_action()) {
                words.action = (at > 0).then_some(range.start);
                instruction = word.to_ascii_uppercase();
                start = at;
                tokens[at].kind = Kind::Keyword;
                if instruction == "LOG" {
                    words.message = Some(range.end..line.len());
                    tokens.truncate(at + 1);
                    break;
                }
            } else if is_free_word && is_keyword(line, &instruction, &tokens[start..], at - start) {
                tokens[at].kind = Kind::Keyword;
                words.keywords.push(range.clone());
            } else if is_free_word && is_form(line, &instruction, &tokens[at - 1..]) {
                tokens[at].kind = Kind::Operator;
            } else if is_free_word
                && follows_operand
                && is_among(word, &UNITS)
                && (duration.is_some() || instruction == "DO")
            {
                tokens[at].kind = Kind::Fixed;
                words.numbers.extend(duration.map(|from| from..range.start));
            }
            match tokens[at].kind {
                Kind::Keyword => {
                    duration =
                        (is_among(word, &BEFORE_DURATIONS) && instruction != "FOR").then_some(range.end)
                }
                Kind::Operator if duration.is_some() => duration = Some(range.end),
                Kind::Sign('[') => open_index = Some(range.end),
                Kind::Sign(']') => words.numbers.extend(open_index.take().map(|from| from..range.start)),
                _ => {}
            }
        }
        match (instruction.as_str(), &tokens[start.min(tokens.len())..]) {
            ("REPEAT", [keyword, ..]) => words.numbers.push(keyword.range.end..line.len()),
            ("CHECK", [.., comma, last]) if comma.kind == Kind::Sign(',') && last.kind == Kind::Text => {
                words.message = Some(last.range.clone());
            }
            _ => {}
        }
        words.names = names(line, &tokens, start);
        words
    }
}

/// Whether the word at `at` among the `tokens` of `instruction` is one of its further keywords.
fn is_keyword(line: &str, instruction: &str, tokens: &[Token], at: usize) -> bool {
    let word = &line[tokens[at].range.clone()];
    match (instruction, at) {
        // The name that the line introduces or calls is kept like a keyword.
        ("DO" | "FOR", 1) => true,
        ("FOR", 2) => is_among(word, &["FROM"]),
        ("WAIT", 1) => is_among(word, &["UNTIL"]),
        ("RESTART", 1) => is_among(word, &["WARM", "COLD"]),
        ("EXPECT", 1) => is_among(word, &["FAULT"]) && tokens.len() == 2,
        _ => tokens[at - 1].ends_operand() && is_among(word, joining_keywords(instruction)),
    }
}

/// Whether the second of `tokens` starts a keyword form of a condition, as `EQ` does in `CHECK EQ a 5`.
fn is_form(line: &str, instruction: &str, tokens: &[Token]) -> bool {
    let [before, word, next, ..] = tokens else { return false };
    let next_word = &line[next.range.clone()];
    before.kind == Kind::Keyword
        && is_among(instruction, &WITH_CONDITIONS)
        && is_among(&line[word.range.clone()], &FORMS)
        && next.starts_operand()
        && !is_among(next_word, joining_keywords(instruction))
}

/// The names among `tokens`, each with its setting. A trigger's own instruction starts at the position `action`.
fn names(line: &str, tokens: &[Token], action: usize) -> Vec<(Range<usize>, Setting)> {
    let setting = |at: usize| {
        let instruction = &line[tokens[if at < action { 0 } else { action }].range.clone()];
        let (before, after) = (tokens[at - 1].kind, tokens.get(at + 1).map(|token| token.kind));
        let is_delimited = matches!(before, Kind::Keyword | Kind::Sign('(' | '[' | ','))
            && matches!(after, None | Some(Kind::Keyword | Kind::Sign(')' | ']' | ',')));
        // Between the operands of a keyword form, a comma is no more than a space.
        let is_in_list =
            tokens[at].depth == 0 && before == Kind::Sign(',') && !is_among(instruction, &["DO"]);
        if is_delimited && !is_in_list && (tokens[at].depth > 0 || is_among(instruction, &WITH_CONDITIONS)) {
            Setting::Alone
        } else if matches!(before, Kind::Sign('+' | '-' | '*' | '/')) || after == Some(Kind::Sign('*')) {
            Setting::InArithmetic
        } else {
            Setting::Other
        }
    };
    let positions = (1..tokens.len()).filter(|&at| tokens[at].kind == Kind::Name);
    positions.map(|at| (tokens[at].range.clone(), setting(at))).collect()
}
