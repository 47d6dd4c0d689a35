//! The Scenario view, which shows the scenario that is trained on: its triggers, its alarms and the end of the log.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};
use scanrig_cptest::Trigger;
use scanrig_workbench::debug::{Command, ScenarioProgress, TriggerChange};

use super::{Action, Click, Context, Cursor, Effect, Focus, View, clock_time, log, note_hidden, titled};
use crate::monitor::journal::Entry;
use crate::{Workspace, text, theme};

/// The most entries of the log that this view keeps. No screen has more rows.
const MOST_ENTRIES: usize = 200;
const MOST_ALARM_ROWS: usize = 4;

#[derive(Default)]
pub struct Scenario {
    cursor: Cursor,
    /// The triggers as they were last drawn.
    triggers: Vec<Trigger>,
    /// The latest entries of the log.
    entries: Vec<Entry>,
}

/// The sentences that say where the scenario waits, and how its checks have gone.
fn state(progress: &ScenarioProgress, workspace: &Workspace) -> String {
    let place = match progress.position {
        Some((span, deadline)) => {
            let until = deadline.map_or(String::new(), |time| format!(" until {}", clock_time(time)));
            format!("Waits at {}{until}. ", workspace.file_place(span))
        }
        None if progress.name.is_some() => "Its steps have ended; its triggers go on. ".into(),
        None => String::new(),
    };
    format!(" {place}{}, {} failed.", text::counted(progress.checks, "check"), progress.failures)
}

/// The row for the trigger at `position`.
fn trigger_line(trigger: &Trigger, position: usize, cursor: Cursor) -> Line<'static> {
    let is_selected = position == cursor.row;
    let width = usize::from(cursor.area.width);
    let (mark, style) = if trigger.is_on { ("[on ]", theme::ON) } else { ("[off]", theme::FAINT) };
    let effect = text::cut(&trigger.effect, width / 2);
    let cause = text::cut(&trigger.cause, width.saturating_sub(text::span(&effect, style).width() + 15));
    Line::from(vec![
        Span::styled(format!(" {mark}"), style),
        Span::styled(format!("{:>4}× ", trigger.count), theme::FAINT),
        text::span(&format!("{cause}: "), if is_selected { theme::SELECTED } else { theme::PLAIN }),
        text::span(&effect, if is_selected { theme::SELECTED } else { theme::VALUE }),
    ])
}

impl Scenario {
    pub fn add(&mut self, entries: &[Entry]) {
        self.entries.extend_from_slice(&entries[entries.len().saturating_sub(MOST_ENTRIES)..]);
        self.entries.drain(..self.entries.len().saturating_sub(MOST_ENTRIES));
    }

    /// Draws the active alarms, latest first. Each is a name and the time at which it came.
    fn draw_alarms(alarms: &[(String, i64)], area: Rect, buffer: &mut Buffer) {
        let title =
            if alarms.is_empty() { "No alarm".into() } else { text::counted(alarms.len() as u64, "alarm") };
        let mut latest: Vec<&(String, i64)> = alarms.iter().collect();
        latest.sort_by_key(|(_, time)| -time);
        for ((name, time), row) in
            latest.into_iter().zip(titled(&title, Focus::Inactive, area, buffer).rows())
        {
            Line::from(vec![
                Span::raw(format!("{} ", clock_time(*time))),
                text::span(&format!(" {name} "), theme::ALERT),
            ])
            .render(row, buffer);
        }
    }
}

impl View for Scenario {
    fn draw(&mut self, context: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        self.triggers =
            context.picture.scenario.as_ref().map_or(Vec::new(), |progress| progress.triggers.clone());
        let Some(progress) = &context.picture.scenario else {
            let help = "No scenario is running. In Tests, T runs the selected test on this controller. \
                        A rule can be typed too, as in :WHEN Level > 28 SET Stop";
            return Paragraph::new(help)
                .style(theme::FAINT)
                .wrap(Wrap { trim: true })
                .render(titled("Scenario", Focus::Active, area, buffer), buffer);
        };
        let area = titled(progress.name.as_deref().unwrap_or("Typed rules"), Focus::Active, area, buffer);
        let rows = [
            1,
            self.triggers.len().min(usize::from(area.height) / 3),
            1 + progress.alarms.len().min(MOST_ALARM_ROWS),
        ];
        let [status, list, alarms, entries] = Layout::vertical(
            rows.map(|rows| Constraint::Length(rows as u16)).into_iter().chain([Constraint::Fill(1)]),
        )
        .areas(area);
        let style = if progress.failures > 0 { theme::BAD } else { theme::PLAIN };
        text::span(&state(progress, context.workspace), style).render(status, buffer);
        for (position, row) in self.cursor.window(self.triggers.len(), list) {
            trigger_line(&self.triggers[position], position, self.cursor).render(row, buffer);
        }
        Scenario::draw_alarms(&progress.alarms, alarms, buffer);
        let below = self.triggers.len().saturating_sub(self.cursor.top + usize::from(list.height));
        note_hidden(self.cursor.top, below, "trigger", alarms, buffer);
        let entries = titled("Log", Focus::Inactive, entries, buffer);
        for (entry, row) in self.entries[self.entries.len().saturating_sub(entries.height.into())..]
            .iter()
            .zip(entries.rows())
        {
            log::line(entry, theme::FAINT).render(row, buffer);
        }
    }

    fn act(&mut self, action: Action, _: &Workspace) -> Effect {
        let row = self.cursor.row;
        match (action, self.triggers.get(row)) {
            (Action::Remove, _) => Effect::Command(Command::EndScenario),
            (Action::Activate, Some(_)) => {
                Effect::Command(Command::ChangeTrigger(row, TriggerChange::Toggle))
            }
            (Action::Push, Some(_)) => Effect::Command(Command::ChangeTrigger(row, TriggerChange::Fire)),
            (Action::Write, Some(trigger)) => Effect::AskForTrigger(row, trigger.value.clone()),
            _ if self.cursor.follow(action, self.triggers.len()) => Effect::Nothing,
            _ => Effect::Pass(action),
        }
    }

    fn click(&mut self, at: Position, click: Click) -> Effect {
        match self.cursor.click(at, self.triggers.len()) {
            // The first columns show whether the trigger is on, so one click there switches it.
            Some(was_selected) if click == Click::Down && (was_selected || at.x < 6) => {
                Effect::Again(Action::Activate)
            }
            _ => Effect::Nothing,
        }
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[("Enter", "on/off"), ("=", "value"), ("p", "fire"), ("R", "again"), ("d", "end"), ("+-", "speed")]
    }

    fn hint(&self, _: &Workspace) -> String {
        let whole = self
            .triggers
            .get(self.cursor.row)
            .map(|trigger| format!("{}: {}", trigger.cause, trigger.effect));
        whole.filter(|text| text.len() > 60).unwrap_or_default()
    }
}
