//! What surrounds the views: the status, the tabs, alerts, the message line and the key bar.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Color;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};
use scanrig_lang::value::format_duration;

use super::Monitor;
use super::views::{Context, Focus, Place, TITLES, clock_time};
use crate::{text, theme};

/// The fewest columns and rows in which the monitor can draw.
const LEAST_SIZE: (u16, u16) = (40, 10);
const TAB_ROW: u16 = 1;

/// The label on the tab of the view at this position.
fn tab(view: usize) -> String {
    format!(" {} {} ", view + 1, TITLES[view])
}

/// The position of the view whose tab is at a place on the screen.
pub fn tab_at(at: Position) -> Option<usize> {
    let mut end = 0;
    let ends_after = |&view: &usize| {
        end += tab(view).len();
        usize::from(at.x) < end
    };
    (0..TITLES.len()).find(ends_after).filter(|_| at.y == TAB_ROW)
}

impl Monitor {
    /// Draws the screen, and asks for a new picture if the view has lacked a value.
    pub(super) fn draw(&mut self, frame: &mut Frame<'_>) {
        if let Some(cursor) = self.render(frame.area(), frame.buffer_mut()) {
            frame.set_cursor_position(cursor);
        }
        self.outdated.screen = false;
        if self.needs_picture() {
            self.look();
        }
    }

    /// Whether a command is taking long.
    pub(super) fn is_busy(&self) -> bool {
        self.readings.due().is_some_and(|due| due <= std::time::Instant::now())
    }

    /// Draws the whole screen into `buffer`. Returns the cursor's place, if a question is open.
    pub(super) fn render(&mut self, area: Rect, buffer: &mut Buffer) -> Option<Position> {
        self.readings.begin_page();
        if area.width < LEAST_SIZE.0 || area.height < LEAST_SIZE.1 {
            let needs =
                format!("The monitor needs {} columns and {} rows. q quits.", LEAST_SIZE.0, LEAST_SIZE.1);
            Paragraph::new(needs).wrap(Wrap { trim: true }).render(area, buffer);
            return None;
        }
        let alerts = self.alerts(area.width);
        let message_rows = (self.message.width().div_ceil(usize::from(area.width) - 8)).clamp(1, 3) as u16;
        let rows = [1, 1, alerts.len() as u16].map(Constraint::Length).into_iter().chain([
            Constraint::Fill(1),
            Constraint::Length(message_rows),
            Constraint::Length(1),
        ]);
        let [status, tabs, banner, body, message, bar] = Layout::vertical(rows).areas(area);
        self.status().render(status, buffer);
        let titles = (0..TITLES.len()).map(|view| {
            Span::styled(tab(view), if view == self.view { theme::SELECTED } else { theme::PLAIN })
        });
        Line::from_iter(titles).render(tabs, buffer);
        Paragraph::new(alerts).style(theme::ALERT).render(banner, buffer);
        let mut context = Context {
            workspace: &self.workspace,
            picture: &self.picture,
            values: &mut self.readings,
            focus: Focus::Active,
            place: Place::Alone,
        };
        self.views.draw(self.view, &mut context, body, buffer);
        if let Some(popup) = &mut self.popup {
            popup.draw(body, buffer);
        }
        let said = match self.is_busy() {
            true => Line::from("Working. Esc interrupts."),
            false if self.message.width() == 0 => {
                text::span(&self.views.get(self.view).hint(&self.workspace), theme::FAINT).into()
            }
            false => self.message.clone(),
        };
        Paragraph::new(said).wrap(Wrap { trim: true }).render(message, buffer);
        let cursor = self.render_bar(bar, buffer);
        if !self.has_color {
            buffer.content.iter_mut().for_each(|cell| (cell.fg, cell.bg) = (Color::Reset, Color::Reset));
        }
        cursor
    }

    /// The first row: the controller's state, its time, and what needs attention.
    fn status(&self) -> Line<'static> {
        let picture = &self.picture;
        if let Some(device) = &self.device {
            let state = if picture.problems.is_empty() {
                Span::styled(" DEVICE ", theme::LIT)
            } else {
                Span::styled(" DEVICE FAILED ", theme::ALERT)
            };
            let rest = format!(" {}  {device}  ", clock_time(picture.clock.scan_start));
            return Line::from(vec![
                state,
                text::span(&rest, theme::PLAIN),
                text::span(&self.workspace.name, theme::STRONG),
            ]);
        }
        let state = match picture {
            _ if picture.fault.is_some() => Span::styled(" FAULT ", theme::ALERT),
            _ if picture.is_running => Span::styled(" RUNNING ", theme::LIT),
            _ if !picture.stack.is_empty() => Span::styled(" IN A SCAN ", theme::FORCED),
            _ => Span::styled(" PAUSED ", theme::SELECTED),
        };
        let speed = self.speed.map_or("max".into(), |speed| speed.to_string());
        let time = if picture.is_running { picture.clock.scan_start } else { picture.clock.now };
        let mut spans = vec![
            state,
            Span::raw(format!(" {speed}  {}  cycle {}  ", clock_time(time), picture.clock.cycle)),
        ];
        if !picture.forced.is_empty() {
            spans.extend([
                Span::styled(format!(" {} forced ", picture.forced.len()), theme::FORCED),
                Span::raw("  "),
            ]);
        }
        if let Some(scenario) = picture.scenario.as_ref().filter(|scenario| !scenario.alarms.is_empty()) {
            let count = text::counted(scenario.alarms.len() as u64, "alarm");
            spans.extend([Span::styled(format!(" {count} "), theme::ALERT), Span::raw("  ")]);
        }
        if picture.clock.overruns > 0 {
            spans.push(Span::styled(
                format!("{}  ", text::counted(picture.clock.overruns, "overrun")),
                theme::BAD,
            ));
        }
        spans.push(text::span(&self.workspace.name, theme::STRONG));
        Line::from(spans)
    }

    /// The rows of the alerts. An alert stays above every view until its cause is gone, or the user clears it.
    fn alerts(&self, width: u16) -> Vec<Line<'static>> {
        let fault =
            self.picture.fault.as_ref().map(|fault| format!("FAULT: {fault}. b goes back, R restarts."));
        let latest = self
            .picture
            .tasks
            .iter()
            .zip(&self.picture.overrun_causes)
            .filter(|_| self.picture.clock.overruns > self.acknowledged.overruns)
            .max_by_key(|(task, _)| task.last_overrun);
        let cause = latest.and_then(|(_, cause)| Some(format!("Cause: {}.", cause.as_ref()?)));
        let overrun = latest.map(|(task, _)| {
            let count = text::counted(task.overruns, "time");
            let time = format_duration(task.last_overrun.unwrap_or(0));
            format!("OVERRUN: task {} was late {count}, last at {time}. a clears this.", task.name)
        });
        let problem = self.reload_problems.first().map(|first| {
            format!(
                "NOT RELOADED, the old program goes on (e shows why): {}",
                first.lines().next().unwrap_or_default()
            )
        });
        let failed = self
            .picture
            .scenario
            .as_ref()
            .filter(|scenario| scenario.failures > self.acknowledged.failures)
            .map(|scenario| {
                format!(
                    "FAILED: {} of the scenario. 8 shows why, a clears this.",
                    text::counted(scenario.failures, "check")
                )
            });
        let rows = [fault, overrun, cause, failed, problem]
            .into_iter()
            .flatten()
            .chain(self.picture.problems.iter().cloned())
            .flat_map(|alert| text::wrapped(&alert, usize::from(width) - 2).into_iter().take(2));
        rows.map(|row| Line::from(format!(" {row}"))).collect()
    }

    /// Draws the last row: the keys, or else the open question. For a question, it returns the cursor's place.
    fn render_bar(&mut self, area: Rect, buffer: &mut Buffer) -> Option<Position> {
        if let Some(question) = &self.question {
            let style = if question.is_suggested { theme::SELECTED } else { theme::PLAIN };
            let spans = [
                text::span(&question.label, theme::STRONG),
                text::span(&question.before, style),
                text::span(&question.after, theme::PLAIN),
            ];
            let column = (spans[0].width() + spans[1].width()).min(u16::MAX.into()) as u16;
            let hidden = column.saturating_sub(area.width - 1);
            Paragraph::new(Line::from_iter(spans)).scroll((0, hidden)).render(area, buffer);
            return Some(Position::new(area.x + column - hidden, area.y));
        }
        let run = ("Space", if self.picture.is_running { "pause" } else { "start" });
        let at_hit = self.is_at_breakpoint().then_some(("i", "ignore"));
        let pair = |(key, meaning): (&str, &str)| {
            [Span::styled(key.to_string(), theme::SELECTED), Span::raw(format!(" {meaning} "))]
        };
        let ending = [pair(("?", "help")), pair(("q", "quit"))].concat();
        let mut spans: Vec<Span<'static>> = Vec::new();
        // A key that does not fit is left out, so that help and quit always show.
        for keys in [run]
            .into_iter()
            .filter(|_| self.device.is_none())
            .chain(at_hit)
            .chain(self.views.get(self.view).keys().iter().copied())
            .map(pair)
        {
            if spans.iter().chain(&keys).chain(&ending).map(Span::width).sum::<usize>()
                <= usize::from(area.width) + 1
            {
                spans.extend(keys);
            }
        }
        Line::from([spans, ending].concat()).render(area, buffer);
        None
    }
}
