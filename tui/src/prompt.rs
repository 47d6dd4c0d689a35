//! `scanrig debug`: reads commands from a terminal or a pipe, and writes their replies.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use scanrig_lang::limits;
use scanrig_lang::value::{SECOND, format_duration};
use scanrig_workbench::debug::{Command, Vocabulary, codes};

use crate::console::{Console, Printout, commands, complete, refusal, split};
use crate::{text, theme};

/// The most bytes in one line from a pipe.
const LONGEST_LINE: usize = 1_000_000;
/// How often a long command shows the controller's time.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

/// Where commands come from.
pub enum Input<'a> {
    /// The terminal, with a prompt, line editing and completion.
    Terminal {
        /// The file in which typed lines are kept for the next time.
        history: Option<PathBuf>,
    },
    /// A reader, which is read line by line until it ends.
    Pipe(&'a mut dyn BufRead),
}

/// The loop of `scanrig debug`: it reads lines from an [`Input`], gives each to its [`Console`], and writes the reply.
/// What is written has ANSI colours.
pub struct Prompt<'a> {
    /// The debugger that runs the commands.
    pub console: Console,
    /// Where the replies to commands are written.
    pub output: &'a mut dyn Write,
    /// Where the reason is written when a command is refused.
    pub errors: &'a mut dyn Write,
}

/// Gives the line editor its completions.
struct Completions(Vocabulary);

impl Completer for Completions {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let completion = complete::command(&self.0, &line[..position]);
        Ok((completion.start, completion.candidates))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}
impl rustyline::Helper for Completions {}

impl Prompt<'_> {
    /// Runs commands until `quit` or the end of the input. If `test` is given, the test at that position among the
    /// workspace's tests runs first.
    pub fn run(&mut self, test: Option<usize>, input: Input<'_>) -> io::Result<()> {
        let opening = test.map_or(Ok(vec![text::line("Stopped before the first scan")]), |test| {
            self.console.run(Command::RunTest(test))
        });
        self.say(opening)?;
        match input {
            Input::Terminal { history } => self.converse(history),
            Input::Pipe(reader) => self.read_all(reader),
        }?;
        if self.console.session.is_in_repeat() {
            self.say(Err(refusal(
                codes::COMMAND_USAGE,
                "a REPEAT, FOR, DURING or DEFINE has no END, so its lines did not run",
            )))?;
        }
        Ok(())
    }

    fn say(&mut self, printout: Printout) -> io::Result<()> {
        match printout {
            Ok(lines) => lines.iter().try_for_each(|line| writeln!(self.output, "{}", text::ansi(line)))?,
            Err(problem) => {
                let label = text::ansi(&text::span("error:", theme::BAD).into());
                writeln!(self.errors, "{label} {}", text::reason(&problem))?
            }
        }
        self.output.flush()
    }

    /// Runs each line that comes from a pipe.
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
                Err(_) => Err(refusal(codes::COMMAND_USAGE, "this line is not text in UTF-8")),
            };
            self.say(reply)?;
        }
        Ok(())
    }

    /// Runs each line that the user types at the terminal. `history` is the file in which those lines are kept.
    fn converse(&mut self, history: Option<PathBuf>) -> io::Result<()> {
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor: Editor<Completions, DefaultHistory> =
            Editor::with_config(config).map_err(io::Error::other)?;
        // Without its file, history lasts as long as the process.
        if let Some(path) = &history {
            _ = editor.load_history(path);
        }
        self.say(Ok(vec![text::span("`help` lists the commands. Tab completes.", theme::FAINT).into()]))?;
        // The line that an empty line repeats.
        let mut repeatable = String::new();
        while !self.console.has_quit {
            editor.set_helper(Some(Completions(self.console.session.vocabulary())));
            let prompt = if self.console.session.is_in_repeat() { "...       " } else { "(scanrig) " };
            let line = match editor.readline(prompt) {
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
            repeatable =
                commands::find(split(&line).0).map_or("", |entry| entry.verb.repetition(&line)).into();
            if let Some((columns, rows)) = editor.dimensions() {
                self.console.columns = columns.max(40);
                self.console.rows = rows;
            }
            self.console.session.clear_interrupt();
            let reply = self.execute_showing_time(&line)?;
            self.say(reply)?;
        }
        Ok(())
    }

    /// Runs one line on another thread. If that takes long, this thread keeps the controller's time on the screen.
    fn execute_showing_time(&mut self, line: &str) -> io::Result<Printout> {
        let Prompt { console, errors, .. } = self;
        let time = console.session.running_time();
        let start = time.load(Ordering::Relaxed);
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let thread = std::thread::Builder::new().stack_size(limits::STACK);
            thread.spawn_scoped(scope, move || sender.send(console.execute(line)).is_ok())?;
            // The columns that the time has taken, which must be blank again before the reply.
            let mut width = 0;
            let reply = loop {
                match receiver.recv_timeout(PROGRESS_INTERVAL) {
                    Err(RecvTimeoutError::Timeout) => {}
                    ended => break ended,
                }
                let now = time.load(Ordering::Relaxed);
                let status = match now {
                    _ if now == start => "Working. Ctrl-C interrupts.".into(),
                    ..SECOND => format!("Running, at {}. Ctrl-C interrupts.", format_duration(now)),
                    _ => format!("Running, at {}. Ctrl-C interrupts.", format_duration(now - now % SECOND)),
                };
                width = status.len().max(width);
                // If the terminal is gone, writing the reply reports that.
                _ = write!(errors, "\r{status:width$}").and_then(|()| errors.flush());
            };
            if width > 0 {
                write!(errors, "\r{:1$}\r", "", width + "^C".len())?;
                errors.flush()?;
            }
            reply.map_err(io::Error::other)
        })
    }
}
