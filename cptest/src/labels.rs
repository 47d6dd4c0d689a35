//! TAG, SKIP and KNOWN FAILURE. These lines are a test's labels: they say what the test is about, and what a run should
//! do with it. They are no steps of the test.

use std::collections::HashSet;

use scanrig_lang::{Diagnostic, Span};

use crate::codes;
use crate::phrase::Phrase;

/// The most tags that one test, or the top of one file, may have.
const MOST_TAGS: usize = 1_000;
/// The most characters in one tag.
const LONGEST_TAG: usize = 100;
/// The most characters in the reason after SKIP or KNOWN FAILURE.
const LONGEST_REASON: usize = 1_000;

/// The text after SKIP or KNOWN FAILURE.
#[derive(Clone, Debug)]
pub(crate) struct Reason {
    pub text: String,
    /// The place of the whole line.
    pub span: Span,
}

/// What the lines TAG, SKIP and KNOWN FAILURE say about a test.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    tags: Vec<String>,
    skip: Option<Reason>,
    pub(crate) known_failure: Option<Reason>,
}

impl Labels {
    /// The test's tags, with those of its file first. Each tag comes once.
    pub fn tags(&self) -> &[String] {
        &self.tags
    }

    /// Whether the test has `tag`, in any letter case.
    pub fn has_tag(&self, tag: &str) -> bool {
        let wanted = tag.to_lowercase();
        self.tags.iter().any(|own| own.to_lowercase() == wanted)
    }

    /// The reason after SKIP, if the test or its file has that line.
    pub fn skip(&self) -> Option<&str> {
        self.skip.as_ref().map(|reason| reason.text.as_str())
    }

    /// The reason after KNOWN FAILURE, if the test or its file has that line.
    pub fn known_failure(&self) -> Option<&str> {
        self.known_failure.as_ref().map(|reason| reason.text.as_str())
    }

    /// Whether `keyword` starts a label.
    pub(crate) fn is_keyword(keyword: Phrase<'_>) -> bool {
        ["TAG", "SKIP", "KNOWN", "KNOWN_FAILURE"].into_iter().any(|known| keyword.is(known))
    }

    /// Whether `line`, above the header of a table, is a title that only starts like a label. Such titles are
    /// `Tag list` and `SKIP HOIST`. A title must never make a run skip its table.
    pub(crate) fn is_title(line: Phrase<'_>) -> bool {
        let (keyword, rest) = line.keyword();
        let is_in_capitals = |text: &str| text.chars().all(|c| c.is_uppercase() || matches!(c, ' ' | '_'));
        Labels::is_keyword(keyword)
            && (!is_in_capitals(keyword.text) || (keyword.is("SKIP") && is_in_capitals(rest.text)))
    }

    /// Adds a line that starts with the [keyword](Labels::is_keyword) of a label.
    pub(crate) fn add(&mut self, line: Phrase<'_>) -> Result<(), Diagnostic> {
        let (keyword, rest) = line.keyword();
        let (second_word, after_both) = rest.keyword();
        if keyword.is("TAG") {
            self.add_tags(line, rest)
        } else if keyword.is("SKIP") {
            set_reason(&mut self.skip, "SKIP", line, rest)
        } else if keyword.is("KNOWN") && second_word.is("FAILURE") {
            set_reason(&mut self.known_failure, "KNOWN FAILURE", line, after_both)
        } else {
            Err(line
                .error(
                    codes::INSTRUCTION_MALFORMED,
                    "this instruction is written as two words: KNOWN FAILURE",
                )
                .with_hint("write it like `KNOWN FAILURE the valve closes too late`"))
        }
    }

    fn add_tags(&mut self, line: Phrase<'_>, list: Phrase<'_>) -> Result<(), Diagnostic> {
        let is_separator = |c: char| c.is_whitespace() || c == ',' || c == ';';
        let list = list.text.strip_prefix(':').unwrap_or(list.text);
        let tags: Vec<&str> = list.split(is_separator).filter(|tag| !tag.is_empty()).collect();
        let is_word = |tag: &&str| tag.starts_with(|c: char| c.is_alphanumeric() || "_#@§".contains(c));
        if tags.is_empty() || !tags.iter().all(is_word) {
            return Err(line
                .error(codes::INSTRUCTION_MALFORMED, "TAG needs one or more tags, and each tag is one word")
                .with_hint("write it like `TAG REQ-12 safety`, without quotes or signs between the tags"));
        }
        if tags.iter().any(|tag| tag.chars().count() > LONGEST_TAG) {
            let message = format!("a tag is longer than the limit of {LONGEST_TAG} characters");
            return Err(line.error(codes::TEST_TOO_LARGE, message));
        }
        if self.tags.len() + tags.len() > MOST_TAGS {
            let message = format!("there are more tags than the limit of {MOST_TAGS}");
            return Err(line.error(codes::TEST_TOO_LARGE, message));
        }
        self.tags.extend(tags.into_iter().map(String::from));
        self.drop_repeated_tags();
        Ok(())
    }

    fn drop_repeated_tags(&mut self) {
        let mut seen = HashSet::new();
        self.tags.retain(|tag| seen.insert(tag.to_lowercase()));
    }

    /// These labels of a test, together with the labels of its `file`. The test's own reasons win.
    pub(crate) fn within(&self, file: &Labels) -> Labels {
        let mut all = Labels {
            tags: [&file.tags[..], &self.tags].concat(),
            skip: self.skip.as_ref().or(file.skip.as_ref()).cloned(),
            known_failure: self.known_failure.as_ref().or(file.known_failure.as_ref()).cloned(),
        };
        all.drop_repeated_tags();
        all
    }

    /// Makes the test run although it has a SKIP line, and makes its failures ordinary failures. The tags stay.
    pub(crate) fn keep_only_tags(&mut self) {
        self.skip = None;
        self.known_failure = None;
    }
}

/// Stores the `reason` of `line`, which starts with `instruction`, in `slot`.
fn set_reason(
    slot: &mut Option<Reason>,
    instruction: &str,
    line: Phrase<'_>,
    reason: Phrase<'_>,
) -> Result<(), Diagnostic> {
    let text = without_quotes(reason.text.trim_start_matches(':').trim()).trim();
    if !text.contains(char::is_alphanumeric) {
        return Err(line
            .error(codes::INSTRUCTION_MALFORMED, format!("{instruction} needs a reason"))
            .with_hint(format!(
                "the reports show the reason; write it like `{instruction} the valve closes too late`"
            )));
    }
    if text.chars().count() > LONGEST_REASON {
        let message = format!("this reason is longer than the limit of {LONGEST_REASON} characters");
        return Err(line.error(codes::TEST_TOO_LARGE, message));
    }
    match slot.replace(Reason { text: text.into(), span: line.span }) {
        Some(first) => Err(line
            .error(codes::SAID_TWICE_IN_TEST, format!("a test has only one {instruction} line"))
            .with_related(first.span, "the first")
            .with_hint("write both reasons in one line")),
        None => Ok(()),
    }
}

/// `text` without the quotes around it, if all of it is one quotation.
fn without_quotes(text: &str) -> &str {
    let inside = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote).filter(|it| !it.contains(quote));
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}
