//! Follows the pragmas in a text: conditional compilation, defines, and the attributes of declarations.

use scanrig_base::{Code, limits};

use crate::ast::Attributes;
use crate::codes;

/// What is wrong with a pragma. The lexer knows its place.
pub(super) struct PragmaError {
    pub code: Code,
    pub message: String,
}

/// One `{IF}` that is open.
struct OpenIf {
    /// Whether the current branch is compiled.
    is_taken: bool,
    /// Whether this branch or an earlier one was chosen, so that no later one can be.
    was_taken: bool,
}

/// Follows the pragmas of one text.
pub(super) struct Pragmas {
    /// The defined names, each as `NAME` or `NAME=value`. A later one hides an earlier one.
    defines: Vec<String>,
    /// The `{IF}`s around the current place, outermost first.
    open: Vec<OpenIf>,
    /// The attributes since the last token. The lexer moves them to the next token.
    pub attributes: Attributes,
}

impl Pragmas {
    pub fn new(defines: &[String]) -> Pragmas {
        Pragmas { defines: defines.to_vec(), open: Vec::new(), attributes: Attributes::default() }
    }

    /// Whether the text here is compiled.
    pub fn is_active(&self) -> bool {
        self.open.iter().all(|open_if| open_if.is_taken)
    }

    /// Whether an `{IF}` still waits for its `{END_IF}`.
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Applies the pragma `text`, which has its braces around it. An unknown pragma is a comment.
    pub fn take(&mut self, text: &str) -> Result<(), PragmaError> {
        let inner = text[1..text.len() - 1].trim();
        let (word, rest) =
            inner.split_at(inner.find(|c: char| !c.is_ascii_alphabetic() && c != '_').unwrap_or(inner.len()));
        let word = word.to_ascii_uppercase();
        let mut quoted = rest.split('\'').skip(1).step_by(2);
        let name = rest.split([' ', '\t', '\'']).find(|name| !name.is_empty()).unwrap_or_default();
        match word.as_str() {
            "IF" => {
                let holds = self.condition(rest);
                self.open.push(OpenIf {
                    is_taken: matches!(holds, Ok(true)),
                    was_taken: matches!(holds, Ok(true)),
                });
                // The error comes last, so that the `{END_IF}` still finds its `{IF}`.
                holds?;
            }
            "ELSIF" | "ELSE" | "END_IF" => {
                let was_taken = self
                    .open
                    .pop()
                    .ok_or_else(|| PragmaError {
                        code: codes::UNBALANCED_PRAGMA,
                        message: format!("this {{{word}}} has no {{IF}}"),
                    })?
                    .was_taken;
                let holds = if word == "ELSIF" { self.condition(rest) } else { Ok(true) };
                let is_taken = !was_taken && matches!(holds, Ok(true));
                self.open.extend(
                    (word != "END_IF").then_some(OpenIf { is_taken, was_taken: was_taken || is_taken }),
                );
                holds?;
            }
            _ if !self.is_active() => {}
            "DEFINE" => self.defines.push(format!("{name}={}", quoted.next().unwrap_or_default())),
            "UNDEFINE" => self.defines.retain(|define| {
                !define.split('=').next().is_some_and(|defined| defined.eq_ignore_ascii_case(name))
            }),
            "ATTRIBUTE" => {
                self.attributes.add(quoted.next().unwrap_or_default(), quoted.next().unwrap_or_default())
            }
            "ERROR" if let Some(message) = quoted.next() => {
                return Err(PragmaError {
                    code: codes::ERROR_PRAGMA,
                    message: format!("the source stops here: {message}"),
                });
            }
            _ => {}
        }
        Ok(())
    }

    /// Evaluates the condition of an `{IF}` or `{ELSIF}`. In text that is not compiled, any condition is accepted.
    fn condition(&self, text: &str) -> Result<bool, PragmaError> {
        let spaced = text.replace('(', " ( ").replace(')', " ) ").replace(',', " , ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let mut rest = &words[..];
        let value = (words.len() < limits::NESTING)
            .then(|| self.any(&mut rest))
            .flatten()
            .filter(|_| rest.is_empty());
        value.or((!self.is_active()).then_some(false)).ok_or_else(|| {
            let message = format!("cannot decide `{}`: a condition takes defined(NAME), hasvalue(NAME, 'text'), NOT, AND and OR", text.trim());
PragmaError { code: codes::UNDECIDABLE_PRAGMA, message }
        })
    }

    /// Takes operands that AND and OR join from the front of `words`, and evaluates them. AND binds more tightly.
    fn any(&self, words: &mut &[&str]) -> Option<bool> {
        let mut earlier = false;
        let mut value = self.operand(words)?;
        while let Some(operator) = ["AND", "OR"]
            .into_iter()
            .find(|operator| words.first().is_some_and(|word| word.eq_ignore_ascii_case(operator)))
        {
            *words = &words[1..];
            let next = self.operand(words)?;
            (earlier, value) =
                if operator == "AND" { (earlier, value && next) } else { (earlier || value, next) };
        }
        Some(earlier || value)
    }

    /// Takes one operand from the front of `words`, and evaluates it.
    fn operand(&self, words: &mut &[&str]) -> Option<bool> {
        let (first, rest) = words.split_first()?;
        *words = rest;
        let (value, rest) = match (first.to_ascii_uppercase().as_str(), rest) {
            ("NOT", _) => return self.operand(words).map(|value| !value),
            ("(", _) => (self.any(words)?, words.strip_prefix(&[")"])?),
            ("TRUE", _) => (true, rest),
            ("FALSE", _) => (false, rest),
            ("DEFINED", ["(", name, ")", rest @ ..]) if !name.contains(':') => {
                (self.value_of(name).is_some(), rest)
            }
            ("HASVALUE", ["(", name, ",", text, ")", rest @ ..]) => {
                (self.value_of(name) == Some(text.trim_matches('\'')), rest)
            }
            _ => return None,
        };
        *words = rest;
        Some(value)
    }

    /// The value of the define `name`, which is empty if it was given none.
    fn value_of(&self, name: &str) -> Option<&str> {
        let built_in = ["IsLittleEndian", "IsFPUSupported", "RegisterSize=64", "PackMode=8"];
        let all = self.defines.iter().rev().map(String::as_str).chain(built_in);
        all.map(|define| define.split_once('=').unwrap_or((define, "")))
            .find(|(defined, _)| defined.trim().eq_ignore_ascii_case(name))
            .map(|(_, value)| value)
    }
}
