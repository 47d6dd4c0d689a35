//! The words for where the time goes: the answer to `profile`, and the alert for overruns.

use ratatui::text::Line;
use scanrig_workbench::profile::{OverrunCause, Profile};

use super::Renderer;
use crate::tasks::{brief_time, period};
use crate::{text, theme};

/// The most POUs that a profile lists, and the most lines.
const MOST_ROWS: usize = 10;

fn heading(words: &str) -> [Line<'static>; 2] {
    [Line::default(), text::span(words, theme::STRONG).into()]
}

/// The line that counts the rows that a table leaves out.
fn left_out(rows: usize) -> Option<Line<'static>> {
    (rows > MOST_ROWS).then(|| Line::styled(format!("and {} more", rows - MOST_ROWS), theme::FAINT))
}

impl Renderer<'_> {
    pub(super) fn overran(
        &self,
        task: usize,
        count: u64,
        cause: Option<&OverrunCause>,
    ) -> Vec<Line<'static>> {
        let setup = self.session.setup();
        let alert =
            format!("Overrun: task {} was late {}", setup.tasks()[task].name, text::counted(count, "time"));
        let cause = cause.map(|cause| text::line(&format!("  {}", cause.describe(setup))));
        [text::span(&alert, theme::BAD).into()].into_iter().chain(cause).collect()
    }

    pub(super) fn profile(&self, profile: &Profile) -> Vec<Line<'static>> {
        if profile.lines.is_empty() {
            return vec![Line::from("No statement has run in these cycles.")];
        }
        let setup = self.session.setup();
        let (first, last) = (*profile.cycles.start(), *profile.cycles.end());
        let cycles = (last.saturating_sub(first) + 1) as f64;
        let each_cycle = |time: f64| brief_time((time / cycles).round() as i64);
        let share = |time: f64| format!("{:.1}%", 100.0 * time / profile.total.max(1.0));
        let mut lines = vec![text::line(&format!(
            "Cycles {first} to {last} take {} each, in the debugger on this computer.",
            each_cycle(profile.total)
        ))];

        lines.extend(heading("  scans     mean  longest   period  task"));
        for (task, times) in setup.tasks().iter().zip(&profile.tasks) {
            let mean = brief_time(times.total / times.scans.max(1) as i64);
            let row = format!(
                "{:>7} {mean:>8} {:>8} {:>8}  {}",
                times.scans,
                brief_time(times.longest),
                period(task),
                task.name
            );
            lines.push(match task.interval.is_some_and(|interval| times.longest > interval) {
                true => text::span(&format!("{row}: a scan took longer than the period"), theme::BAD).into(),
                false => text::line(&row),
            });
        }

        lines.extend(heading("  share  per cycle  with calls  POU"));
        lines.extend(profile.pous.iter().take(MOST_ROWS).map(|pou| {
            let (own, with_calls) = (each_cycle(pou.own), each_cycle(pou.with_calls));
            text::line(&format!(
                "{:>7} {own:>10} {with_calls:>11}  {}",
                share(pou.own),
                setup.pou_name(pou.pou)
            ))
        }));
        lines.extend(left_out(profile.pous.len()));

        lines.extend(heading("  share  per cycle  line or rung"));
        lines.extend(profile.lines.iter().take(MOST_ROWS).map(|line| {
            let pou = setup.pou_name(line.pou);
            text::line(&format!(
                "{:>7} {:>10}  {} in {pou}",
                share(line.time),
                each_cycle(line.time),
                line.place
            ))
        }));
        lines.extend(left_out(profile.lines.len()));
        lines
    }
}
