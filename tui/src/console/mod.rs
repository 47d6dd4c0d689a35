//! The debugger as text: a line is parsed into a command for a [`Session`], and the events of its reply become lines.

mod arguments;
pub(crate) mod commands;
pub(crate) mod complete;
pub(crate) mod parse;
pub(crate) mod render;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ratatui::text::Line;
use scanrig_lang::{Code, Diagnostic, Span};
use scanrig_workbench::debug::{Command, Error, Session};

use self::parse::Parsed;
use self::render::{Detail, Renderer};
use crate::Workspace;

/// The width of a diagram when the terminal's width is not known.
const DEFAULT_COLUMNS: u16 = 100;

/// The lines that a command prints; or why the command did nothing.
pub(crate) type Printout = Result<Vec<Line<'static>>, Diagnostic>;

/// A debugger that takes commands as lines of text, and answers with lines of text. It neither reads nor prints them:
/// give it to a [`Prompt`](crate::Prompt), which does that.
pub struct Console {
    pub(crate) session: Session,
    /// The number of terminal columns that a diagram may take.
    pub(crate) columns: u16,
    /// The number of terminal rows that a listing may take.
    pub(crate) rows: u16,
    pub(crate) has_quit: bool,
}

/// Makes an error about something that the user has typed or selected. Such an error has no place in a file.
pub(crate) fn refusal(code: Code, message: impl Into<String>) -> Diagnostic {
    code.error(Span::NOWHERE, message)
}

/// The diagnostic for a command that the session has refused.
pub(crate) fn explain(error: Error) -> Diagnostic {
    match error {
        // The session knows only CPTest, but the word may also be a misspelt command.
        Error::UnknownInstruction(word) => commands::unknown(&word),
        other => other.into(),
    }
}

/// The first word of a line, and the rest.
pub(crate) fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

impl Console {
    /// Makes a console whose controller stands before its first scan. Setting `interrupt` stops a command that runs.
    pub fn new(workspace: Arc<Workspace>, interrupt: Arc<AtomicBool>) -> Result<Console, Diagnostic> {
        Ok(Console {
            session: Session::new(workspace, interrupt)?,
            columns: DEFAULT_COLUMNS,
            rows: render::DEFAULT_ROWS,
            has_quit: false,
        })
    }

    /// Runs one line.
    pub(crate) fn execute(&mut self, line: &str) -> Printout {
        match parse::parse(line, &self.session)? {
            Parsed::Command(command) => self.run(command),
            Parsed::Help(topic) => commands::help(topic),
            Parsed::Quit => {
                self.has_quit = true;
                Ok(Vec::new())
            }
        }
    }

    /// Runs one command.
    pub(crate) fn run(&mut self, command: Command) -> Printout {
        let events = self.session.execute(command).map_err(explain)?;
        Ok(Renderer::new(&mut self.session, self.columns, Detail::Full).with_rows(self.rows).lines(&events))
    }
}
