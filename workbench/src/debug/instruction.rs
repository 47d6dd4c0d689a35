//! The CPTest that the debugger runs: lines that a user has typed, and writes that a front end asks for.

use std::sync::Arc;

use scanrig_cptest::Typed;
use scanrig_lang::{Setup, Viewpoint};

use super::error::Error;

/// One line of CPTest, without its comments and its line number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    text: String,
}

/// What an instruction does, as far as the debugger must know that before it compiles the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionKind {
    /// A blank line or a comment.
    Empty,
    /// `SET`, `RESET` or `ASSIGN`.
    Write,
    /// `CHECK` or `LOG`.
    Read,
    /// `WAIT`, `PULSE` or `HOLD`, which run the controller.
    Wait,
    /// `REPEAT`, `DURING`, `FOR` or `DEFINE`. The lines that follow are collected until its `END`.
    Repeat,
    /// `END`, or a form such as `END_REPEAT`.
    End,
    /// `UNIT`, which starts again with one POU alone.
    Unit,
    /// `TEST`, which starts again from initial values.
    Test,
    /// `ALIAS`, which gives a variable a second name for the rest of the session.
    Alias,
    /// `EXPECT FAULT`.
    ExpectFault,
    /// Any other instruction, or a line that is none.
    Other,
    /// `DO`, whose lines may run the controller.
    Do,
}

impl Instruction {
    /// Takes one line. Its names are checked later, when it runs.
    pub fn new(line: &str) -> Result<Instruction, Error> {
        let mut lines = Typed::lines(line);
        if lines.len() > 1 {
            return Err(Error::SeveralInstructions);
        }
        Ok(Instruction { text: lines.pop().unwrap_or_default() })
    }

    /// Whether `word` starts an instruction. Its case does not matter.
    pub fn is_keyword(word: &str) -> bool {
        Typed::KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
    }

    /// The whole instruction.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The letters and digits at the start, in the case in which they were typed.
    pub fn keyword(&self) -> &str {
        let is_in_keyword = |c: char| c.is_alphanumeric() || c == '_';
        &self.text[..self.text.find(|c| !is_in_keyword(c)).unwrap_or(self.text.len())]
    }

    /// The text up to the first space, and the text after it.
    pub(super) fn first_word_and_rest(&self) -> (&str, &str) {
        let text = self.text.trim();
        text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
    }

    /// What the instruction does.
    pub fn kind(&self) -> InstructionKind {
        match self.keyword().to_ascii_uppercase().as_str() {
            _ if self.text.is_empty() => InstructionKind::Empty,
            "SET" | "RESET" | "ASSIGN" => InstructionKind::Write,
            "CHECK" | "LOG" => InstructionKind::Read,
            "WAIT" | "PULSE" | "HOLD" => InstructionKind::Wait,
            "REPEAT" | "FOR" | "DEFINE" => InstructionKind::Repeat,
            "DURING" if self.first_word_and_rest().1.is_empty() => InstructionKind::Repeat,
            "END" | "END_REPEAT" | "END_FOR" | "END_DEFINE" => InstructionKind::End,
            "DO" => InstructionKind::Do,
            "ALIAS" => InstructionKind::Alias,
            "UNIT" => InstructionKind::Unit,
            "TEST" => InstructionKind::Test,
            "EXPECT" if self.first_word_and_rest().1.eq_ignore_ascii_case("FAULT") => {
                InstructionKind::ExpectFault
            }
            _ => InstructionKind::Other,
        }
    }
}

/// A change to variables from outside the program. A value is a literal or an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Write {
    /// Switches the BOOL `name` on or off.
    Switch { name: String, is_on: bool },
    /// Writes `value` to the variable `name` once. The program may change it again.
    Assign { name: String, value: String },
    /// Holds the variable `name` at `value`, whatever the program writes.
    Force { name: String, value: String },
    /// Ends the forces on the variables with these names.
    Release(Vec<String>),
}

impl Write {
    /// Checks the names and the value without writing anything. Names are looked up in `from` first.
    pub fn check(&self, setup: &Arc<Setup>, from: Option<Viewpoint>) -> Result<(), Error> {
        self.compile(setup, from).map(drop)
    }

    /// A write is compiled as CPTest, so that it accepts the same values and gives the same errors as a test does.
    pub(super) fn compile(&self, setup: &Arc<Setup>, from: Option<Viewpoint>) -> Result<Typed, Error> {
        let line = match self {
            Write::Switch { name, is_on: true } => format!("SET {name}"),
            Write::Switch { name, is_on: false } => format!("RESET {name}"),
            Write::Assign { name, value } => format!("ASSIGN {name} {value}"),
            Write::Force { name, value } => format!("FORCE {name} {value}"),
            Write::Release(names) => format!("RELEASE {}", names.join(" ")),
        };
        // A line break in a name or a value must not start a second instruction.
        Instruction::new(&line)?;
        Ok(Typed::check(&line, setup, from)?)
    }
}
