//! The line at the bottom of the screen in which the user types a command, a name or a value.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use scanrig_lang::Viewpoint;
use scanrig_workbench::debug::Write;

use super::views::Target;

/// Whether a typed value is written once, or forced.
#[derive(Clone, Copy)]
pub enum WriteKind {
    Assign,
    Force,
}

impl WriteKind {
    /// The word with which the monitor asks for the value.
    pub fn verb(self) -> &'static str {
        match self {
            WriteKind::Assign => "write",
            WriteKind::Force => "force",
        }
    }

    pub fn write(self, name: &str, value: &str) -> Write {
        let name = name.into();
        let value = value.into();
        match self {
            WriteKind::Assign => Write::Assign { name, value },
            WriteKind::Force => Write::Force { name, value },
        }
    }
}

/// The text of a file that the user is asked to name.
#[derive(Clone)]
pub enum Unsaved {
    /// The trends, as CSV.
    Trends(String),
    /// The recorded test, in CPTest.
    Test(String),
}

/// Which uses of a variable to list.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    All,
    /// The coils and other code that write the variable.
    Writes,
}

/// What the answer is for.
#[derive(Clone)]
pub enum Purpose {
    /// A line for the debugger.
    Command,
    /// A value for the selected variable.
    Value(WriteKind, Target),
    /// The name of a variable, and then a value for it.
    NameAndValue(WriteKind),
    /// The names of the variables to release.
    Release,
    /// The name of the variable whose last change to find.
    Why,
    /// A condition, of which the user asks what keeps it from being TRUE. Its names are looked up in this instance.
    WhyNot(Option<Viewpoint>),
    /// The name of the variable whose uses to list.
    Uses(Wanted),
    /// A new value for the scenario's trigger at this position.
    Trigger(usize),
    /// The name of a variable to add to the watch list.
    Watch,
    /// The name of a variable to add to the trends.
    Trend,
    /// The name for a new watch list.
    NewWatchList,
    /// A part of the names to search for.
    Search,
    /// A text to search the code for.
    SearchCode,
    /// The name of the code to show.
    GoTo,
    /// The path of a file to write.
    Save {
        content: Unsaved,
        /// An existing file, after the user has been warned that it will be replaced.
        confirmed: Option<String>,
    },
}

/// The commands that the user has typed, which the arrow keys recall.
#[derive(Default)]
pub struct History {
    lines: Vec<String>,
    /// The position of the recalled line. The position after the last line stands for an empty one.
    recalled: usize,
}

impl History {
    pub fn add(&mut self, line: &str) {
        self.lines.push(line.into());
    }

    /// Makes the next recall start from the latest line.
    pub fn rewind(&mut self) {
        self.recalled = self.lines.len();
    }

    /// Moves to a later line, or to an earlier one if `by` is negative, and returns that line.
    pub fn recall(&mut self, by: isize) -> String {
        self.recalled = self.recalled.saturating_add_signed(by).min(self.lines.len());
        self.lines.get(self.recalled).cloned().unwrap_or_default()
    }
}

/// A question, and the answer so far.
pub struct Question {
    pub purpose: Purpose,
    pub label: String,
    /// The text before the cursor.
    pub before: String,
    /// The text after the cursor.
    pub after: String,
    /// Whether the text is a suggestion, which typing replaces.
    pub is_suggested: bool,
}

impl Question {
    pub fn new(purpose: Purpose, label: &str, text: &str) -> Question {
        let is_suggested = !text.is_empty()
            && matches!(purpose, Purpose::Value(..) | Purpose::Trigger(_) | Purpose::Save { .. });
        Question { purpose, label: label.into(), before: text.into(), after: String::new(), is_suggested }
    }

    /// Whether the question can stay open after a reload. It cannot if it refers to an instance of the old program.
    pub fn outlasts_reload(&self) -> bool {
        !matches!(
            &self.purpose,
            Purpose::Value(_, Target { from: Some(_), .. }) | Purpose::WhyNot(Some(_)) | Purpose::SearchCode
        )
    }

    pub fn text(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    /// Applies a key to the answer: it types, deletes or moves the cursor.
    pub fn edit(&mut self, key: KeyEvent) {
        let is_control =
            key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        if std::mem::take(&mut self.is_suggested) && matches!(key.code, KeyCode::Char(_)) && !is_control {
            self.before.clear();
        }
        let mut take_next = || (!self.after.is_empty()).then(|| self.after.remove(0));
        match key.code {
            KeyCode::Char('u') if is_control => self.before.clear(),
            KeyCode::Char(typed) if !is_control => self.before.push(typed),
            KeyCode::Backspace => _ = self.before.pop(),
            KeyCode::Delete => _ = take_next(),
            KeyCode::Right => self.before.extend(take_next()),
            KeyCode::Left => {
                if let Some(moved) = self.before.pop() {
                    self.after.insert(0, moved);
                }
            }
            KeyCode::Home => self.after.insert_str(0, &std::mem::take(&mut self.before)),
            KeyCode::End => self.before.push_str(&std::mem::take(&mut self.after)),
            _ => {}
        }
    }

    /// Replaces the word from `start` with what all `candidates` begin with.
    pub fn complete(&mut self, start: usize, candidates: &[String]) {
        let Some(first) = candidates.first() else { return };
        let is_shared = |&end: &usize| {
            candidates.iter().all(|other| {
                other.get(..end).is_some_and(|prefix| prefix.eq_ignore_ascii_case(&first[..end]))
            })
        };
        let ends = first.char_indices().map(|(at, character)| at + character.len_utf8());
        if let Some(end) = ends.take_while(is_shared).last() {
            self.before.replace_range(start.., &first[..end]);
        }
    }
}
