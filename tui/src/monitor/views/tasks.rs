//! The Tasks view: the timing of each task, with a histogram of the selected task's scans.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};
use scanrig_lang::Task;
use scanrig_vm::{TaskStatistics, Timing};

use super::panel::bar;
use super::{Action, Click, Context, Cursor, Effect, Focus, View, titled};
use crate::tasks::{brief_time, task_table};
use crate::{Workspace, text, theme};

#[derive(Default)]
pub struct Tasks {
    cursor: Cursor,
    /// The number of tasks that were last drawn.
    count: usize,
}

/// A task's priority, cost, load and jitter, in words.
fn summary(task: &Task, measured: &TaskStatistics) -> String {
    // `u32::MAX` stands for the lowest priority.
    let priority = if task.priority == u32::MAX {
        "lowest priority".into()
    } else {
        format!("priority {}", task.priority)
    };
    let cost = task.cost.map(|cost| match cost.least == cost.most {
        true => format!("cost {}", brief_time(cost.least)),
        false => format!("cost {}..{}", brief_time(cost.least), brief_time(cost.most)),
    });
    let load = measured
        .timing
        .as_ref()
        .zip(task.interval)
        .map(|(timing, period)| format!("load {:.1}%", 100.0 * timing.mean as f64 / period as f64));
    let jitter =
        measured.timing.as_ref().map(|timing| format!("mean jitter {}", brief_time(timing.mean_jitter)));
    let skipped =
        (measured.skipped > 0).then(|| format!("{} skipped", text::counted(measured.skipped, "release")));
    [Some(priority), cost, load, jitter, skipped].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// A histogram of the scans' times. These span orders of magnitude, so each bin is a fixed factor wider than the one before.
fn histogram(timing: &Timing, period: Option<i64>, area: Rect) -> Vec<Line<'static>> {
    let (least, most) = (timing.minimum.max(1) as f64, timing.maximum.max(1) as f64);
    let bins = if least < most { usize::from(area.height).clamp(1, 16) } else { 1 };
    let edge = |bin: usize| (least * (most / least).powf(bin as f64 / bins as f64)).round() as i64;
    let mut counts = vec![0; bins];
    for &(time, count) in &timing.histogram {
        counts[(1..bins).take_while(|&bin| edge(bin) <= time).count()] += count;
    }
    let (tallest, width) =
        (counts.iter().copied().max().unwrap_or(1), usize::from(area.width).saturating_sub(32));
    let rows = counts.into_iter().enumerate().map(|(bin, count)| {
        let is_late = period.is_some_and(|period| edge(bin + 1) > period);
        let range = Span::styled(
            format!("{:>8} - {:<7}", brief_time(edge(bin)), brief_time(edge(bin + 1))),
            if is_late { theme::BAD } else { theme::PLAIN },
        );
        // Even a bin with one scan gets a visible bar.
        let share = if count == 0 {
            0.0
        } else {
            (count as f64 / tallest as f64).max(1.0 / 8.0 / width.max(1) as f64)
        };
        Line::from_iter([range].into_iter().chain(bar(share, width)).chain([Span::raw(format!(" {count}"))]))
    });
    rows.collect()
}

impl View for Tasks {
    fn draw(&mut self, context: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        let (setup, statistics) = (context.workspace.program.controller(), &context.picture.tasks);
        if statistics.is_empty() {
            return Line::styled("  Only the simulator can show its tasks.", theme::FAINT)
                .render(titled("Tasks", Focus::Active, area, buffer), buffer);
        }
        let table = task_table(setup, statistics);
        self.count = table.len() - 1;
        let rows = Constraint::Length(self.count.min(usize::from(area.height) / 3).max(1) as u16);
        let [header, list, _, below] =
            Layout::vertical([Constraint::Length(1), rows, Constraint::Length(1), Constraint::Fill(1)])
                .areas(titled("Tasks", Focus::Active, area, buffer));
        Line::styled(table[0].clone(), theme::STRONG).render(header, buffer);
        for (position, area) in self.cursor.window(self.count, list) {
            let style = if statistics[position].overruns > 0 { theme::BAD } else { theme::PLAIN };
            Line::from(Span::styled(
                table[position + 1].clone(),
                if position == self.cursor.row { style.patch(theme::SELECTED) } else { style },
            ))
            .render(area, buffer);
        }
        if let Some((task, measured)) = setup.tasks().iter().zip(statistics).nth(self.cursor.row) {
            let below = titled(
                &format!("{}: {}", task.name, summary(task, measured)),
                Focus::Inactive,
                below,
                buffer,
            );
            let cause = context.picture.overrun_causes.get(self.cursor.row).and_then(Option::as_ref);
            let cause =
                cause.map(|cause| text::wrapped(&format!("Late because {cause}."), below.width.into()));
            let cause: Vec<Line<'_>> =
                cause.iter().flatten().map(|row| text::span(row, theme::BAD).into()).collect();
            let [above, below] =
                Layout::vertical([Constraint::Length(cause.len() as u16), Constraint::Fill(1)]).areas(below);
            Paragraph::new(cause).render(above, buffer);
            let none =
                vec![Line::styled("  No scan has been timed yet. Single steps take no time.", theme::FAINT)];
            Paragraph::new(
                measured.timing.as_ref().map_or(none, |timing| histogram(timing, task.interval, below)),
            )
            .render(below, buffer);
        }
    }

    fn act(&mut self, action: Action, _: &Workspace) -> Effect {
        if self.cursor.follow(action, self.count) { Effect::Nothing } else { Effect::Pass(action) }
    }

    fn click(&mut self, at: Position, _: Click) -> Effect {
        self.cursor.click(at, self.count);
        Effect::Nothing
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("+-", "speed"),
            ("c", "scan"),
            ("a", "clear alert"),
            ("R", "restart"),
            ("=", "write"),
            ("f", "force"),
        ]
    }

    fn hint(&self, _: &Workspace) -> String {
        "Jitter is the longest delay between a task becoming due and the start of its scan.".into()
    }
}
