//! Reads EACH, which makes one test for each of its tuples.

use scanrig_lang::{Caseless, Diagnostic, Span};

use super::arguments::{Argument, inside_brackets, items};
use super::lines::Line;
use super::words::is_name;
use crate::codes;
use crate::origins::Chain;
use crate::phrase::Phrase;

/// The most tuples of one EACH.
const MOST_TUPLES: usize = 10_000;
/// The most names after DEFINE or EACH.
const MOST_NAMES: usize = 100;

/// The values of one of the tests that an EACH makes.
pub(super) struct Tuple {
    pub span: Span,
    /// What is added to the test's name, such as `(1, 2)`.
    pub suffix: String,
    /// Each name of the EACH, with its value.
    pub values: Vec<(String, Argument)>,
    pub chain: Chain,
}

/// Checks the `words` that DEFINE or EACH introduces as names.
pub(super) fn new_names(words: &[Phrase<'_>]) -> Result<Vec<String>, Diagnostic> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        if !is_name(word.text) {
            return Err(word
                .error(codes::INSTRUCTION_MALFORMED, format!("`{}` cannot be a name", word.text))
                .with_hint("a name has letters, digits and `_`; it needs no type and no brackets"));
        } else if names.iter().any(|name| name.is_same_name(word.text)) {
            return Err(word.error(codes::SAID_TWICE_IN_TEST, format!("`{}` is named twice", word.text)));
        } else if names.len() == MOST_NAMES {
            let message = format!("there are more names than the limit of {MOST_NAMES}");
            return Err(word.error(codes::TEST_TOO_LARGE, message));
        }
        names.push(word.text.into());
    }
    Ok(names)
}

/// Reads the `lines` of an EACH. Each line but the last ends with a comma. There is at least one tuple.
pub(super) fn tuples(first: &Line, further: &[Line]) -> Result<Vec<Tuple>, Diagnostic> {
    let line = first.phrase();
    let misuse = |message: &str| {
        line.error(codes::INSTRUCTION_MALFORMED, message)
            .with_hint("write it like `EACH a, b IN (1, 2), (3, 4)` or `EACH a IN 1, 2, 3`")
    };
    let rest = line.keyword().1;
    let words = rest.words();
    let position = words.iter().skip(1).position(|word| word.keyword().0.is("IN"));
    let count = position.ok_or_else(|| misuse("EACH needs names, then IN, and then values"))? + 1;
    let names = new_names(&words[..count])?;
    let lists = [rest.around(words[count].keyword().0).1].into_iter().chain(further.iter().map(Line::phrase));
    let mut tuples = Vec::new();
    for (position, list) in lists.enumerate() {
        let goes_on = position < further.len();
        let list = list.part(0..list.text.strip_suffix(',').filter(|_| goes_on).unwrap_or(list.text).len());
        for item in items(list)? {
            if tuples.len() == MOST_TUPLES {
                let message = format!("this EACH has more tuples than the limit of {MOST_TUPLES}");
                return Err(item.error(codes::TEST_TOO_LARGE, message));
            }
            tuples.push(tuple(&names, item)?);
        }
    }
    if tuples.is_empty() {
        return Err(misuse("this EACH has no values, so it would make no test"));
    }
    Ok(tuples)
}

fn tuple(names: &[String], item: Phrase<'_>) -> Result<Tuple, Diagnostic> {
    // The brackets of `(x := 1, y := 2)` belong to a structure, which is one value.
    let is_structure = |inner: &Phrase<'_>| inner.keyword().1.text.starts_with(":=");
    let written = match inside_brackets(item).filter(|inner| !is_structure(inner)) {
        Some(inner) => items(inner)?,
        None => vec![item],
    };
    if written.len() != names.len() {
        let hint = match names {
            [name] => format!("for one name, leave out the brackets: `EACH {name} IN 1, 2, 3`"),
            _ => format!("write each tuple as `({})`", names.join(", ")),
        };
        let message = format!(
            "this tuple needs one value for each of `{}`, but has {}",
            names.join(", "),
            written.len()
        );
        return Err(item.error(codes::ARGUMENTS_WRONG, message).with_hint(hint));
    }
    let texts: Vec<&str> = written.iter().map(|value| value.text).collect();
    let pairs: Vec<String> =
        names.iter().zip(&texts).map(|(name, text)| format!("{name} = {text}")).collect();
    let values = names.iter().zip(written).map(|(name, value)| Ok((name.clone(), Argument::read(value)?)));
    Ok(Tuple {
        span: item.span,
        suffix: format!("({})", texts.join(", ")),
        values: values.collect::<Result<_, Diagnostic>>()?,
        chain: Chain::default().inside(item.span, &format!("EACH {}", pairs.join(", "))),
    })
}
