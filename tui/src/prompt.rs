//! `scanrig debug`: reads commands from a terminal or a pipe, and writes what they say.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use crate::console::commands::{self, Verb};
use crate::console::complete::Vocabulary;
use crate::console::{Console, Reply, split};
use crate::{text, theme};

/// Bytes in one command from a pipe.
const LONGEST_LINE: usize = 1_000_000;

/// Where commands come from.
pub enum Input<'a> {
    /// With a prompt, editing and completion.
    Terminal {
        /// The file in which typed lines are kept for the next time.
        history: Option<PathBuf>,
    },
    /// Line by line, until it ends.
    Pipe(&'a mut dyn BufRead),
}

/// A console and its two outputs. What is written has ANSI colours.
pub struct Prompt<'a> {
    /// What runs the commands.
    pub console: Console,
    /// For what they say.
    pub output: &'a mut dyn Write,
    /// For the reason why one is refused.
    pub errors: &'a mut dyn Write,
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(Vocabulary::complete(self, &line[..position]))
    }
}

impl rustyline::hint::Hinter for Vocabulary {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Vocabulary {}
impl rustyline::validate::Validator for Vocabulary {}
impl rustyline::Helper for Vocabulary {}

impl Prompt<'_> {
    /// Runs the test at `test` among the workspace's, if one is given; and then commands, until `quit` or their end.
    pub fn run(&mut self, test: Option<usize>, input: Input<'_>) -> io::Result<()> {
        let opening = test.map_or(Ok(vec![text::line("Stopped before the first scan")]), |test| {
            self.console.rehearse(test)
        });
        self.say(opening)?;
        match input {
            Input::Terminal { history } => self.converse(history),
            Input::Pipe(reader) => self.read_all(reader),
        }?;
        match self.console.is_in_repeat() {
            true => self.say(Err(text::refusal("a REPEAT has no END, so its lines did not run"))),
            false => Ok(()),
        }
    }

    fn say(&mut self, reply: Reply) -> io::Result<()> {
        match reply {
            Ok(lines) => lines.iter().try_for_each(|line| writeln!(self.output, "{}", text::ansi(line)))?,
            Err(problem) => {
                let label = text::ansi(&text::span("error:", theme::BAD).into());
                writeln!(self.errors, "{label} {}", text::reason(&problem))?
            }
        }
        self.output.flush()
    }

    fn read_all(&mut self, reader: &mut dyn BufRead) -> io::Result<()> {
        let mut line = Vec::new();
        while !self.console.has_quit && reader.take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line)? > 0
        {
            if line.len() > LONGEST_LINE {
                return Err(io::Error::other(format!(
                    "a line is longer than the limit of {} bytes",
                    LONGEST_LINE
                )));
            }
            let reply = match String::from_utf8(std::mem::take(&mut line)) {
                Ok(line) => self.console.execute(line.trim_start_matches('\u{FEFF}')),
                Err(_) => Err(text::refusal("this line is not text in UTF-8")),
            };
            self.say(reply)?;
        }
        Ok(())
    }

    fn converse(&mut self, history: Option<PathBuf>) -> io::Result<()> {
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor: Editor<Vocabulary, DefaultHistory> =
            Editor::with_config(config).map_err(io::Error::other)?;
        // Without its file, history lasts as long as the process.
        history.iter().for_each(|path| _ = editor.load_history(path));
        self.say(Ok(vec![text::span("`help` lists the commands. Tab completes.", theme::FAINT).into()]))?;
        let mut repeatable = String::new();
        while !self.console.has_quit {
            editor.set_helper(Some(self.console.vocabulary()));
            let line = match editor.readline(if self.console.is_in_repeat() {
                "...       "
            } else {
                "(scanrig) "
            }) {
                Ok(line) if line.trim().is_empty() => repeatable.clone(),
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => break,
                Err(other) => return Err(io::Error::other(other)),
            };
            // A signal may end the process at any time, so each line is saved at once.
            if let Some(path) = &history {
                _ = editor.append_history(path);
            }
            let verb = commands::find(split(&line).0).map(|command| command.verb);
            let moves = matches!(
                verb,
                Some(
                    Verb::Step
                        | Verb::Next
                        | Verb::Cycle
                        | Verb::Back
                        | Verb::Continue
                        | Verb::ReverseContinue
                )
            );
            repeatable = if moves { line.clone() } else { String::new() };
            self.console.columns =
                editor.dimensions().map_or(self.console.columns, |(columns, _)| columns.max(40));
            self.console.clear_interrupt();
            let reply = self.console.execute(&line);
            self.say(reply)?;
        }
        Ok(())
    }
}
