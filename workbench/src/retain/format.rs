//! The text of a retain file: a version, a line for each value, and a digest of those.

use std::fmt::Write;

use scanrig_lang::{Value, Variable};
use sha2::{Digest, Sha256};

const OPENING: &str = "scanrig retain ";
const VERSION: u32 = 1;
const CLOSING: &str = "sha256 ";
/// The prefix of a value that is stored as hex digits, because no literal gives it back. An enumeration that holds a
/// number without a name is an example.
const BYTES: &str = "bytes:";

/// One line of the file: the name of a variable, its type and its value.
#[derive(Clone, PartialEq, Eq)]
pub struct Stored {
    pub name: String,
    pub ty: String,
    value: String,
}

impl Stored {
    /// The line for the value that `variable` has in `memory`.
    pub fn of(variable: &Variable, memory: &[u8]) -> Option<Stored> {
        let value = variable.read(memory)?;
        let ty = variable.ty();
        let literal = value.to_literal(ty);
        let is_faithful = !literal.contains(char::is_control)
            && Value::parse(&literal, ty).is_ok_and(|parsed| parsed.is_identical(&value));
        let bytes = || {
            Some(
                memory[variable.locate(memory)?]
                    .iter()
                    .fold(BYTES.to_string(), |text, byte| text + &format!("{byte:02x}")),
            )
        };
        Some(Stored {
            name: variable.name().into(),
            ty: ty.to_string(),
            value: if is_faithful { literal } else { bytes()? },
        })
    }

    /// The stored value, if it fits `variable`. The length of a string and the bounds of a subrange may have changed.
    pub fn value_for(&self, variable: &Variable) -> Option<Value> {
        let ty = variable.ty();
        let family = |ty: &str| ty.split(['[', '(']).next().unwrap_or(ty).trim().to_uppercase();
        let value = match self.value.strip_prefix(BYTES) {
            _ if family(&self.ty) != family(&ty.to_string()) => None,
            Some(digits) => {
                let bytes = (0..digits.len())
                    .step_by(2)
                    .map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok());
                Value::decode(
                    &bytes.collect::<Option<Vec<u8>>>().filter(|bytes| bytes.len() == ty.size() as usize)?,
                    ty,
                )
            }
            None => Value::parse(&self.value, ty).ok(),
        };
        value.filter(|value| variable.encode(value).is_some())
    }
}

/// The whole text of a file with these values.
pub fn write(values: &[Stored]) -> String {
    let mut text = format!("{OPENING}{VERSION}\n");
    for Stored { name, ty, value } in values {
        _ = writeln!(text, "{name}\t{ty}\t{value}");
    }
    let digest = Sha256::digest(&text);
    text + &format!("{CLOSING}{digest:x}\n")
}

/// Why a text is not a valid retain file.
pub struct Damage {
    /// The line, counted from 1.
    pub line: usize,
    pub cause: String,
}

/// The values in the text of a file.
pub fn read(text: &str) -> Result<Vec<Stored>, Damage> {
    let damage = |line, cause| Damage { line, cause };
    let lines: Vec<&str> = text.trim_end().lines().collect();
    match lines.first().and_then(|line| line.strip_prefix(OPENING)?.trim().parse().ok()) {
        Some(VERSION) => {}
        Some(other) => {
            return Err(damage(
                1,
                format!("it has format {other}, but this scanrig knows only format {VERSION}"),
            ));
        }
        None => return Err(damage(1, format!("it does not start with `{OPENING}{VERSION}`"))),
    }
    let Some((digest, body)) =
        lines.split_last().and_then(|(last, body)| Some((last.strip_prefix(CLOSING)?, body)))
    else {
        return Err(damage(lines.len(), "it is cut off".into()));
    };
    let entry = |(position, line): (usize, &&str)| match line.splitn(3, '\t').collect::<Vec<_>>()[..] {
        [name, ty, value] => Ok(Stored { name: name.into(), ty: ty.into(), value: value.into() }),
        _ => Err(damage(position + 1, "this is not a name, a type and a value".to_string())),
    };
    let values = body.iter().enumerate().skip(1).map(entry).collect::<Result<Vec<_>, _>>()?;
    if format!("{:x}", Sha256::digest(body.join("\n") + "\n")) != digest {
        return Err(damage(lines.len(), "its values do not match their checksum".into()));
    }
    Ok(values)
}
