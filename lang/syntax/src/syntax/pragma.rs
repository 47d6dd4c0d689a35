//! Pragmas: the attributes that change what a declaration means, and conditional compilation.

/// What the pragmas before a token say of the declaration that it starts. All others are comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    pub is_qualified_only: bool,
    pub has_names_as_text: bool,
    pub is_called_after_init: bool,
    pub is_instance_path: bool,
    /// The greatest alignment of a structure's members.
    pub packing: Option<u8>,
}

impl Attributes {
    pub fn add(&mut self, name: &str, value: &str) {
        match name.to_ascii_lowercase().as_str() {
            "qualified_only" => self.is_qualified_only = true,
            "to_string" => self.has_names_as_text = true,
            "call_after_init" => self.is_called_after_init = true,
            "instance-path" => self.is_instance_path = true,
            "pack_mode" => {
                self.packing =
                    value.trim().parse::<u8>().ok().map(|bytes| bytes.clamp(1, 8).next_power_of_two())
            }
            _ => {}
        }
    }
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
    pub fn take(&mut self, text: &str) -> Result<(), String> {
        let inner = text[1..text.len() - 1].trim();
        let (word, rest) =
            inner.split_at(inner.find(|c: char| !c.is_ascii_alphabetic() && c != '_').unwrap_or(inner.len()));
        let (word, mut quoted) = (word.to_ascii_uppercase(), rest.split('\'').skip(1).step_by(2));
        let name = rest.split([' ', '\t', '\'']).find(|name| !name.is_empty()).unwrap_or_default();
        match word.as_str() {
            "IF" => {
                let holds = self.condition(rest);
                self.open.push(Branching { is_taken: holds == Ok(true), was_taken: holds == Ok(true) });
                holds?;
            }
            "ELSIF" | "ELSE" | "END_IF" => {
                let was_taken = self.open.pop().ok_or(format!("this {{{word}}} has no {{IF}}"))?.was_taken;
                let holds = if word == "ELSIF" { self.condition(rest) } else { Ok(true) };
                let is_taken = !was_taken && holds == Ok(true);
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
                return Err(format!("the source stops here: {message}"));
            }
            _ => {}
        }
        Ok(())
    }

    fn condition(&self, text: &str) -> Result<bool, String> {
        let spaced = text.replace('(', " ( ").replace(')', " ) ").replace(',', " , ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let mut rest = &words[..];
        let value = (words.len() < scanrig_base::limits::NESTING)
            .then(|| self.any(&mut rest))
            .flatten()
            .filter(|_| rest.is_empty());
        value.or((!self.is_active()).then_some(false)).ok_or_else(|| {
            format!("cannot decide `{}`: a condition takes defined(NAME), hasvalue(NAME, 'text'), NOT, AND and OR", text.trim())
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
