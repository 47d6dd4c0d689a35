//! The Log view: what the user did, and the stops, overruns and faults in between.

use std::collections::VecDeque;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use scanrig_report::{Document, Row, Table, Tone};

use super::{Action, Click, Context, Cursor, Effect, Focus, View, clock_time, titled};
use crate::monitor::journal::{Author, Entry, Level, MOST_ENTRIES};
use crate::{Workspace, text, theme};

#[derive(Default)]
pub struct Log {
    entries: VecDeque<Entry>,
    cursor: Cursor,
    /// The number of entries that were dropped to make room for newer ones.
    forgotten: usize,
}

/// An entry as one line, with its time in `time_style`.
pub fn line(Entry { time, cycle, text, level, author }: &Entry, time_style: Style) -> Line<'static> {
    Line::from(vec![
        Span::styled(format!("{} cycle {cycle:<7}", clock_time(*time)), time_style),
        Span::styled(if *author == Author::Scenario { " » " } else { " " }, theme::FAINT),
        text::span(text, if *level == Level::Alert { theme::BAD } else { theme::PLAIN }),
    ])
}

impl Log {
    /// The log as a document, to be saved as HTML or PDF.
    pub fn report(&self, workspace: &Workspace) -> Document {
        let row = |entry: &Entry| Row {
            cells: vec![
                clock_time(entry.time),
                entry.cycle.to_string(),
                String::from(if entry.author == Author::Scenario { "scenario" } else { "monitor" }),
                entry.text.clone(),
            ],
            tone: if entry.level == Level::Alert { Tone::Bad } else { Tone::Plain },
        };
        let log = Table {
            columns: ["Time", "Cycle", "From", "What"].map(String::from).into(),
            rows: self.entries.iter().map(row).collect(),
            note: match self.forgotten {
                0 => String::new(),
                count => format!("The first {count} entries are no longer kept."),
            },
        };
        Document {
            coverage: None,
            title: format!("Action log of {}", workspace.name),
            facts: [("Date".into(), crate::now())]
                .into_iter()
                .chain(workspace.facts.iter().cloned())
                .collect(),
            entries: vec![scanrig_report::Entry {
                name: "Actions and events".into(),
                log,
                ..Default::default()
            }],
        }
    }

    /// Appends entries. A cursor on the last entry moves on to the new last one.
    pub fn add(&mut self, entries: Vec<Entry>) {
        let follows = self.cursor.row + 1 >= self.entries.len();
        self.entries.extend(entries);
        let dropped = self.entries.drain(..self.entries.len().saturating_sub(MOST_ENTRIES)).len();
        self.forgotten += dropped;
        self.cursor.row = if follows {
            self.entries.len().saturating_sub(1)
        } else {
            self.cursor.row.saturating_sub(dropped)
        };
    }
}

impl View for Log {
    fn draw(&mut self, _: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        for (position, area) in
            self.cursor.window(self.entries.len(), titled("Actions and events", Focus::Active, area, buffer))
        {
            let time_style = if position == self.cursor.row { theme::SELECTED } else { theme::FAINT };
            line(&self.entries[position], time_style).render(area, buffer);
        }
    }

    fn act(&mut self, action: Action, _: &Workspace) -> Effect {
        if self.cursor.follow(action, self.entries.len()) { Effect::Nothing } else { Effect::Pass(action) }
    }

    fn click(&mut self, at: Position, _: Click) -> Effect {
        self.cursor.click(at, self.entries.len());
        Effect::Nothing
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[("S", "save as a test or a report"), ("=", "write"), ("f", "force"), ("u", "release")]
    }

    fn hint(&self, _: &Workspace) -> String {
        self.entries
            .get(self.cursor.row)
            .map(|entry| entry.text.clone())
            .filter(|text| text.len() > 50)
            .unwrap_or_default()
    }
}
