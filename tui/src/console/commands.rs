//! The table of commands. Help, completion and the parser all read it.

use ratatui::text::{Line, Span};
use scanrig_cptest::Typed;
use scanrig_lang::{Diagnostic, did_you_mean};
use scanrig_workbench::debug::{Error, Instruction};

use super::Printout;
use crate::theme;

/// Which command a word names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Break,
    BreakOnce,
    Watch,
    Breakpoints,
    Delete,
    Disable,
    Enable,
    Ignore,
    Continue,
    Step,
    Next,
    Finish,
    Until,
    GoTo,
    Cycle,
    Back,
    ReverseContinue,
    Why,
    Uses,
    Print,
    Display,
    Undisplay,
    History,
    Forces,
    Where,
    Up,
    Down,
    List,
    Locals,
    Tasks,
    Profile,
    Restart,
    Rerun,
    Help,
    Quit,
}

/// One row of the table of commands.
pub struct Entry {
    pub verb: Verb,
    /// The command's name, and then its short forms.
    names: &'static [&'static str],
    /// The arguments, as help shows them. Brackets mark optional ones. Empty if the command takes none.
    arguments: &'static str,
    summary: &'static str,
    /// The lines that help on this one command adds.
    details: &'static [&'static str],
}

const fn entry(
    verb: Verb,
    names: &'static [&'static str],
    arguments: &'static str,
    summary: &'static str,
) -> Entry {
    Entry { verb, names, arguments, summary, details: &[] }
}

const COMMANDS: &[Entry] = &[
    Entry {
        details: &[
            "break engine.st:12            a line of a file; `break 12` is in the file at hand",
            "break Motor                   each call of a POU",
            "break main.m1                 each call of one instance",
            "break Motor#7                 an element of a diagram; `list` shows the numbers",
            "break Motor:3                 a line of ST or IL inside XML; `Motor.Fill:3` in an action",
            "break main.Filling            a step, in each scan in which it is active",
            "break engine.st:12 in main.m1 any of these, for one instance",
            "break Motor if speed > 100    the condition sees the POU's own variables",
        ],
        ..entry(
            Verb::Break,
            &["break", "b"],
            "[PLACE] [if EXPR]",
            "Stop before a line, a POU, an element or a step",
        )
    },
    entry(Verb::BreakOnce, &["tbreak"], "[PLACE] [if EXPR]", "Like break, but stop only once"),
    entry(Verb::Watch, &["watch"], "NAME [if EXPR]", "Stop after a variable changes"),
    entry(Verb::Breakpoints, &["breakpoints"], "", "List breakpoints and watchpoints"),
    entry(Verb::Delete, &["delete", "d"], "N...|all", "Remove them"),
    entry(Verb::Disable, &["disable"], "N...|all", "Switch breakpoints off"),
    entry(Verb::Enable, &["enable"], "N...|all", "Switch breakpoints on, and stop ignoring them"),
    entry(
        Verb::Ignore,
        &["ignore"],
        "N [COUNT]",
        "Do not stop at the next COUNT hits, or at any further hit",
    ),
    entry(Verb::Continue, &["continue", "c"], "", "Run to a breakpoint or a fault; Ctrl-C interrupts"),
    entry(Verb::Step, &["step", "s"], "[N]", "Run one statement, and enter a call"),
    entry(Verb::Next, &["next", "n"], "[N]", "Run one statement, and do not stop inside a call"),
    entry(Verb::Finish, &["finish"], "", "Run until this call has returned"),
    entry(Verb::Until, &["until"], "PLACE [if EXPR]", "Run to a place, named as for break"),
    Entry {
        details: &[
            "goto 90 S           to 90 seconds after the start; also 250 MS, 2 MIN or T#1m30s",
            "goto cycle 500      to the end of cycle 500; also 500 C",
            "Breakpoints do not stop this move.",
        ],
        ..entry(Verb::GoTo, &["goto"], "TIME", "Go forward or back to a time")
    },
    entry(Verb::Cycle, &["cycle"], "[N]", "Run to the end of N cycles"),
    Entry {
        details: &[
            "back                take back the last step or next; or else one statement, over calls",
            "back step           one statement, into calls",
            "back cycle [N]      to the start of N cycles",
            "Going forward again repeats your later writes. A new write drops them.",
        ],
        ..entry(Verb::Back, &["back"], "[step|cycle] [N]", "Go back a statement, or N cycles")
    },
    entry(
        Verb::ReverseContinue,
        &["reverse-continue", "rc"],
        "",
        "Go back to the last breakpoint or watched change",
    ),
    entry(
        Verb::Why,
        &["why"],
        "NAME | not EXPR",
        "Show what made the last change, or what keeps EXPR from being TRUE",
    ),
    entry(Verb::History, &["history"], "NAME [N]", "List the last 10 changes of a variable, or the last N"),
    Entry {
        details: &[
            "print timers[i]     any expression, or a whole array, structure or instance",
            "print/x flags       integers in hexadecimal, as 16#00C0",
            "print/b flags       integers in binary, as 2#0000_0000_1100_0000",
        ],
        ..entry(Verb::Print, &["print", "p"], "EXPR", "Show a value; print/x is hexadecimal, print/b binary")
    },
    Entry {
        details: &[
            "display speed       add a display; display/x and display/b are as for print",
            "display             list the displays, with their numbers and values",
        ],
        ..entry(Verb::Display, &["display"], "[EXPR]", "Show a value after each stop")
    },
    entry(Verb::Undisplay, &["undisplay"], "N...|all", "Remove displays"),
    entry(Verb::Forces, &["forces"], "", "List what is forced or mocked"),
    entry(Verb::Uses, &["uses"], "NAME", "Show where a variable is declared, written and read"),
    entry(Verb::Where, &["where", "bt"], "", "Show the call stack"),
    entry(Verb::Up, &["up"], "", "Look at the caller"),
    entry(Verb::Down, &["down"], "", "Look at the called POU again"),
    entry(Verb::List, &["list", "l"], "[PLACE]", "Show the code with its values; again to go on"),
    entry(Verb::Locals, &["locals"], "", "Show the variables of this call"),
    entry(Verb::Tasks, &["tasks"], "", "Show the tasks and their timing"),
    Entry {
        details: &[
            "It measures the last N cycles, or 1000. Before the first scan, it measures",
            "the first ones. The controller stays where it is.",
        ],
        ..entry(Verb::Profile, &["profile"], "[N]", "Show the time of each POU, and the slowest lines")
    },
    entry(Verb::Restart, &["restart"], "", "Start again from initial values"),
    entry(Verb::Rerun, &["rerun"], "", "Run the test again, and stop at the breakpoints"),
    entry(Verb::Help, &["help", "h", "?"], "[COMMAND]", "Show this, or more on one command"),
    entry(Verb::Quit, &["quit", "q", "exit"], "", "Leave"),
];

/// The command with this name or short form, in any case. A format may follow, as in `print/x`.
pub fn find(word: &str) -> Option<&'static Entry> {
    let (word, format) = split_format(word);
    let entry =
        COMMANDS.iter().find(|entry| entry.names.iter().any(|name| name.eq_ignore_ascii_case(word)))?;
    (format.is_empty() || matches!(entry.verb, Verb::Print | Verb::Display)).then_some(entry)
}

/// Splits `print/x` into `print` and `/x`. Without a slash, the second part is empty.
pub fn split_format(word: &str) -> (&str, &str) {
    word.split_at(word.find('/').unwrap_or(word.len()))
}

/// The command for a line that starts with `word` and goes on with `rest`. `RESTART` in capitals, or with more words,
/// is no command of the debugger: it is the instruction of CPTest for a power cycle.
pub fn of_line(word: &str, rest: &str) -> Option<&'static Entry> {
    find(word).filter(|entry| entry.verb != Verb::Restart || (word != "RESTART" && rest.is_empty()))
}

/// Every word that can start a line.
pub fn words() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|entry| entry.names[0]).chain(Typed::KEYWORDS.iter().copied())
}

/// The error for a word that starts neither a command nor an instruction.
pub fn unknown(word: &str) -> Diagnostic {
    Error::UnknownInstruction(word.into())
        .to_diagnostic()
        .with_hint(did_you_mean(word, words()).unwrap_or("`help` lists the commands".into()))
}

impl Verb {
    /// What an empty line at the prompt runs after `line`, which is a command with this verb.
    pub fn repetition(self, line: &str) -> &str {
        match self {
            Verb::Step | Verb::Next | Verb::Cycle | Verb::Back | Verb::Continue | Verb::ReverseContinue => {
                line
            }
            Verb::List => "list",
            _ => "",
        }
    }
}

impl Entry {
    /// Whether `arguments` are present where the command needs some, and absent where it takes none.
    pub fn accepts(&self, arguments: &str) -> bool {
        self.arguments.starts_with('[') || self.arguments.is_empty() == arguments.is_empty()
    }

    /// What to tell a user who has written the command wrongly.
    pub fn advice(&self) -> String {
        format!("write `{}`", self.usage())
    }

    fn usage(&self) -> String {
        format!("{} {}", self.names[0], self.arguments).trim_end().into()
    }

    fn line(&self) -> Line<'static> {
        Line::from(vec![
            Span::styled(format!("{:<25}", self.usage()), theme::STRONG),
            Span::raw(self.summary),
        ])
    }
}

/// Help on one command or instruction, or the list of all commands if `topic` is empty.
pub fn help(topic: &str) -> Printout {
    let instructions = [
        "Any CPTest instruction works too, also in the middle of a scan:",
        "  SET a, RESET a, ASSIGN a 5, FORCE a 5, RELEASE a, MOCK main.valve,",
        "  WAIT 2 S, CHECK a > 5. `UNIT Motor` starts again with one POU alone.",
        "  RAMP, AT, WHEN, ALARM, ALWAYS, NEVER and EXPECT go on in the background.",
    ];
    match find(topic) {
        _ if topic.is_empty() => {
            Ok(COMMANDS.iter().map(Entry::line).chain(instructions.map(Line::from)).collect())
        }
        Some(entry) => {
            let short = entry.names.get(1).map(|_| format!("Also: {}", entry.names[1..].join(", ")));
            let details = entry.details.iter().map(|line| line.to_string()).chain(short);
            Ok([entry.line()]
                .into_iter()
                .chain(details.map(|line| Line::from(format!("  {line}"))))
                .collect())
        }
        None if Instruction::is_keyword(topic) => Ok(instructions.map(Line::from).into()),
        None => Err(unknown(topic)),
    }
}
