//! Pragmas: the attributes that change what a declaration means, and conditional compilation.

use scanrig_base::{Code, limits};

use crate::ast::Attributes;
use crate::codes;

/// What is wrong with a pragma. The lexer knows its place.
pub(super) struct PragmaError {
    pub code: Code,
    pub message: String,
}

/// One `{IF}` that is open.
struct Branching {
    is_taken: bool,
    was_taken: bool,
}

/// Follows the pragmas of one text.
pub(super) struct Pragmas {
    /// Each as `NAME` or `NAME=value`.
    defines: Vec<String>,
    open: Vec<Branching>,
    pub attributes: Attributes,
}

impl Pragmas {
    pub fn new(defines: &[String]) -> Pragmas {
        Pragmas { defines: defines.to_vec(), open: Vec::new(), attributes: Attributes::default() }
    }

    /// Whether the text here is compiled.
    pub fn is_active(&self) -> bool {
        self.open.iter().all(|branching| branching.is_taken)
    }

    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// `text` has its braces.
    pub fn take(&mut self, text: &str) -> Result<(), PragmaError> {
        let inner = text[1..text.len() - 1].trim();
        let (word, rest) =
            inner.split_at(inner.find(|c: char| !c.is_ascii_alphabetic() && c != '_').unwrap_or(inner.len()));
        let (word, mut quoted) = (word.to_ascii_uppercase(), rest.split('\'').skip(1).step_by(2));
        let name = rest.split([' ', '\t', '\'']).find(|name| !name.is_empty()).unwrap_or_default();
        match word.as_str() {
            "IF" => {
                let holds = self.condition(rest);
                self.open.push(Branching {
                    is_taken: matches!(holds, Ok(true)),
                    was_taken: matches!(holds, Ok(true)),
                });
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
                    (word != "END_IF").then_some(Branching { is_taken, was_taken: was_taken || is_taken }),
                );
                holds?;
            }
            _ if !self.is_active() => {}
            "DEFINE" => self.defines.push(format!("{name}={}", quoted.next().unwrap_or_default())),
            "UNDEFINE" => self
                .defines
                .retain(|own| !own.split('=').next().is_some_and(|own| own.eq_ignore_ascii_case(name))),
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

    fn any(&self, words: &mut &[&str]) -> Option<bool> {
        let (mut earlier, mut value) = (false, self.operand(words)?);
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

    fn value_of(&self, name: &str) -> Option<&str> {
        let built_in = ["IsLittleEndian", "IsFPUSupported", "RegisterSize=64", "PackMode=8"];
        let all = self.defines.iter().rev().map(String::as_str).chain(built_in);
        all.map(|own| own.split_once('=').unwrap_or((own, "")))
            .find(|(own, _)| own.trim().eq_ignore_ascii_case(name))
            .map(|(_, value)| value)
    }
}
