//! Completes the last word of a line: a command, a name or a place.

use scanrig_workbench::debug::Vocabulary;

use super::commands::{self, Verb};
use super::split;

/// The ways in which the last word of a line can go on.
pub struct Completion {
    /// The byte of the line at which that word starts.
    pub start: usize,
    /// The whole words that it may become, in the order of the alphabet.
    pub candidates: Vec<String>,
}

/// Completes `line` from what `find` gives for the text before its last word, and for that word.
fn complete_with(line: &str, find: impl FnOnce(&str, &str) -> Vec<String>) -> Completion {
    let is_in_word = |c: char| c.is_alphanumeric() || "_.[]%-/".contains(c);
    let start = line.trim_end_matches(is_in_word).len();
    let (before, word) = line.split_at(start);
    let mut candidates = find(before, word);
    candidates.retain(|candidate| candidate.to_lowercase().starts_with(&word.to_lowercase()));
    candidates.sort_by_key(|candidate| candidate.to_lowercase());
    candidates.dedup();
    Completion { start, candidates }
}

/// The candidates for `word`: places if nothing stands `before` it, and otherwise variables. A place is one word, so
/// what follows it is a condition or an instance.
fn places_or_variables(vocabulary: &Vocabulary, before: &str, word: &str) -> Vec<String> {
    if before.trim().is_empty() { vocabulary.places(word) } else { vocabulary.variables(word) }
}

/// Completes a whole line of the prompt.
pub fn command(vocabulary: &Vocabulary, line: &str) -> Completion {
    complete_with(line, |before, word| {
        let (first, arguments) = split(before);
        match commands::find(first).map(|entry| entry.verb) {
            _ if first.is_empty() => commands::words().map(String::from).collect(),
            Some(Verb::Help) => commands::words().map(String::from).collect(),
            Some(Verb::Back) => vec!["cycle".into(), "step".into()],
            Some(Verb::GoTo) => vec!["cycle".into()],
            Some(Verb::Undisplay) => vec!["all".into()],
            Some(Verb::Break | Verb::BreakOnce | Verb::Until | Verb::List) => {
                places_or_variables(vocabulary, arguments, word)
            }
            None if first.eq_ignore_ascii_case("UNIT") => vocabulary.pous(),
            _ => vocabulary.variables(word),
        }
    })
}

/// Completes a text that names a place.
pub fn place(vocabulary: &Vocabulary, text: &str) -> Completion {
    complete_with(text, |before, word| places_or_variables(vocabulary, before, word))
}

/// Completes a text that ends with the name of a variable.
pub fn variable(vocabulary: &Vocabulary, text: &str) -> Completion {
    complete_with(text, |_, word| vocabulary.variables(word))
}
