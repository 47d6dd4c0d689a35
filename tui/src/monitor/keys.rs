//! Keys and what they do. The key bar and the help are made from the same tables.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::text::{Line, Span};

use super::shortcut::Shortcut;
use crate::theme;

/// What a key asks for. The view in front gets the action first, and passes on what it has no use for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Shows the view at this position.
    Show(usize),
    /// Moves on by this many views.
    Turn(isize),
    /// Runs a command of the debugger.
    Do(Shortcut),
    StartOrPause,
    /// Goes to the next higher speed, or to the next lower one if the number is negative.
    Faster(isize),
    TypeCommand,
    /// Clears the alerts of overruns and of failed checks.
    Acknowledge,
    /// Ignores all further hits of the breakpoints at which the controller has stopped.
    IgnoreHits,
    /// Shows the errors that keep the changed files from being loaded.
    Problems,
    Help,
    Quit,
    Cancel,
    /// Does the usual thing with the selection: toggles a BOOL, asks for a value, opens a row or runs a test.
    Activate,
    Write,
    Force,
    Release,
    ReleaseAll,
    /// Presses the selected BOOL for a moment, as a push button. In the Scenario view, it fires the selected trigger.
    Push,
    /// Adds a variable to the watch list. It sets no watchpoint; `Breakpoint` does that.
    Watch,
    NewWatchList,
    Trend,
    Why,
    /// Asks what keeps the selected variable from changing, and goes to that place.
    WhyNot,
    /// Lists the places that use the selected variable.
    Uses,
    /// Goes to the next coil or statement that writes the selected variable.
    Writes,
    /// Goes to the next (1) or the previous (-1) row of the list below the code.
    Visit(isize),
    Breakpoint,
    /// Asks for a breakpoint with a condition.
    Condition,
    Source,
    GoTo,
    Search,
    Remove,
    Freeze,
    /// Shows bit strings in the next of hexadecimal, binary and decimal.
    Radix,
    /// Puts the panel beside the source, or takes it away again.
    Beside,
    /// Makes the view of a chart follow its active step, or stop following.
    Follow,
    RunAll,
    /// Starts again from initial values, with the selected test as the scenario.
    Train,
    Save,
    /// Moves the selection by some columns and rows.
    Move(isize, isize),
    /// Scrolls by some steps to the right and down.
    Scroll(isize, isize),
    /// Moves down by this many screens.
    Page(isize),
    Home,
    End,
    /// Goes to the next (1) or the previous (-1) list, panel, page of code or scale.
    Other(isize),
}

use Action::*;

/// A row of the help: some characters, the action of each, and their meaning. A row without characters is a title.
type Row = (&'static str, &'static [Action], &'static str);

const CHARACTERS: [Row; 36] = [
    ("", &[], "Running"),
    (" ", &[StartOrPause], "start or pause"),
    ("cB", &[Do(Shortcut::Cycle), Do(Shortcut::BackCycle)], "one scan forward, back"),
    ("sno", &[Do(Shortcut::Step), Do(Shortcut::Next), Do(Shortcut::Finish)], "step into, over, out"),
    ("b", &[Do(Shortcut::Back)], "one statement back"),
    ("+-", &[Faster(1), Faster(-1)], "faster, slower"),
    ("R", &[Do(Shortcut::Restart)], "restart from initial values"),
    ("i", &[IgnoreHits], "ignore further hits here"),
    ("ae", &[Acknowledge, Problems], "clear alerts, show errors"),
    (":", &[TypeCommand], "a debugger command; try help"),
    ("?q", &[Help, Quit], "help, quit"),
    ("", &[], "The selected variable"),
    ("=", &[Write], "write (Enter toggles a BOOL)"),
    ("p", &[Push], "push for a moment"),
    ("f", &[Force], "force; F marks it"),
    ("uU", &[Release, ReleaseAll], "release it, release all"),
    ("wW", &[Watch, NewWatchList], "watch; new watch list"),
    ("tv", &[Trend, Source], "trend it; view its source"),
    ("yY", &[Why, WhyNot], "why it changed; why it does not"),
    ("C*", &[Writes, Uses], "go to its coils; all its uses"),
    ("xX", &[Breakpoint, Condition], "breakpoint; with a condition"),
    ("#", &[Radix], "bits as hex, binary or decimal"),
    ("", &[], "Views"),
    (
        "12345678",
        &[Show(0), Show(1), Show(2), Show(3), Show(4), Show(5), Show(6), Show(7)],
        "a view; Tab is the next",
    ),
    ("[]", &[Other(-1), Other(1)], "other list, panel, sheet, zoom"),
    ("P", &[Beside], "the panel beside the source"),
    ("F", &[Follow], "follow a chart's active step"),
    ("/", &[Search], "search the variables or code"),
    (".,", &[Visit(1), Visit(-1)], "next, previous place found"),
    ("g", &[GoTo], "go to a POU, a rung or a line"),
    ("dz", &[Remove, Freeze], "remove an item; freeze trends"),
    ("rT", &[RunAll, Train], "run all tests; train on this"),
    ("S", &[Save], "save the trends, or the log"),
    ("hjkl", &[Move(-1, 0), Move(0, 1), Move(0, -1), Move(1, 0)], "move, as do the arrows"),
    ("HJKL", &[Scroll(-1, 0), Scroll(0, 1), Scroll(0, -1), Scroll(1, 0)], "scroll, as do Shift+arrows"),
    ("", &[], "The mouse selects, presses and scrolls."),
];

/// The action of a key, if it has one.
pub fn action(key: KeyEvent) -> Option<Action> {
    let arrow = |x: isize, y: isize| {
        if key.modifiers.contains(KeyModifiers::SHIFT) { Scroll(x, y) } else { Move(x, y) }
    };
    Some(match key.code {
        KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => Quit,
        // AltGr, which some layouts need for brackets, is reported as both Ctrl and Alt.
        KeyCode::Char(_)
            if key.modifiers.contains(KeyModifiers::CONTROL) != key.modifiers.contains(KeyModifiers::ALT) =>
        {
            return None;
        }
        KeyCode::Char(typed) => {
            return CHARACTERS
                .iter()
                .find_map(|(keys, actions, _)| Some(actions[keys.chars().position(|key| key == typed)?]));
        }
        KeyCode::Left => arrow(-1, 0),
        KeyCode::Right => arrow(1, 0),
        KeyCode::Up => arrow(0, -1),
        KeyCode::Down => arrow(0, 1),
        KeyCode::PageUp => Page(-1),
        KeyCode::PageDown => Page(1),
        KeyCode::Home => Home,
        KeyCode::End => End,
        KeyCode::Tab => Turn(1),
        KeyCode::BackTab => Turn(-1),
        KeyCode::Enter => Activate,
        KeyCode::Esc => Cancel,
        KeyCode::Delete => Remove,
        KeyCode::F(1) => Help,
        _ => return None,
    })
}

/// The help on keys, in two columns that fit a screen of 80 by 24.
pub fn help() -> Vec<Line<'static>> {
    const COLUMN: usize = 38;
    let cell = |(keys, _, meaning): &Row| {
        let shown = match *keys {
            "" => return vec![Span::styled(format!("{meaning:COLUMN$}"), theme::STRONG)],
            " " => "Space".into(),
            "12345678" => "1-8".into(),
            keys if keys.len() > 3 => keys.into(),
            keys => keys.chars().map(String::from).collect::<Vec<_>>().join(" "),
        };
        vec![
            Span::styled(format!(" {shown:6}"), theme::VALUE),
            Span::raw(format!("{meaning:0$}", COLUMN - 7)),
        ]
    };
    let (left, right) = CHARACTERS.split_at(CHARACTERS.len().div_ceil(2));
    left.iter()
        .enumerate()
        .map(|(row, first)| Line::from([cell(first), right.get(row).map(cell).unwrap_or_default()].concat()))
        .collect()
}
