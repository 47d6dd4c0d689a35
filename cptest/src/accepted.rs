//! A test's log as text, and its comparison with the log that the user accepted.

use scanrig_lang::{Elementary, Value};
use scanrig_vm::Clock;
use similar::{ChangeTag, TextDiff};

use crate::event::LOG_HEADER;
use crate::outcome::{Failure, Outcome};
use crate::plan::as_real;

impl Outcome {
    /// The test's log as CSV, without the header. The text is empty unless the log [was kept](crate::Suite::keep_logs).
    pub fn log_rows(&self) -> String {
        self.events.iter().map(|event| event.row(&self.name)).collect()
    }

    /// The test's log as an accepted log stores it. The test's name is left out, because the file's name has it.
    pub fn log_to_accept(&self) -> String {
        [LOG_HEADER.into()].into_iter().chain(self.events.iter().map(|event| event.row(""))).collect()
    }

    /// Compares the test's log with the `accepted` one from the file `name`, and counts that as one check. If the logs
    /// differ, it adds a failure and returns the time of the first difference.
    pub(crate) fn compare_log(&mut self, accepted: &str, name: &str) -> Option<i64> {
        const MOST_LINES: usize = 30;
        let actual = self.log_to_accept().replace("\r\n", "\n").replace('\r', "\n");
        let accepted = format!("{}\n", accepted.trim_end_matches('\n'));
        self.checks += 1;
        if actual == accepted {
            return None;
        }
        // Only the first departure is shown, so the comparison need not look far past it.
        let same = actual.lines().zip(accepted.lines()).take_while(|(a, b)| a == b).count();
        let [old, new] = [&accepted, &actual]
            .map(|log| log.lines().skip(same.saturating_sub(2)).take(20 * MOST_LINES).collect::<Vec<_>>());
        let diff = TextDiff::from_slices(&old, &new);
        let changes = diff.grouped_ops(2).concat();
        let lines = changes.iter().flat_map(|group| diff.iter_changes(group)).map(|change| {
            let sign = match change.tag() {
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
                ChangeTag::Equal => ' ',
            };
            format!("{sign} {}", change.value())
        });
        let mut lines: Vec<String> = lines.take(MOST_LINES + 1).collect();
        if let Some(last) = lines.get_mut(MOST_LINES) {
            *last = "…".into();
        }
        let mut failure = Failure::new(
            self.span,
            Clock::default(),
            format!("the log departs from {name} at line {}", same + 1),
        );
        failure.add("diff", lines);
        failure.add(
            "hint",
            ["- was accepted, and + is this run; if this run is right, `--accept` stores it".into()],
        );
        self.failures.push(failure);
        // The first line that differs is the third in each list, unless fewer lines came before it. Its first
        // cell is its time.
        let times = [&old, &new].map(|lines| {
            let cell = lines.get(same.min(2))?.split(',').next()?;
            Some(as_real(&Value::parse(cell, &Elementary::Time.into()).ok()?) as i64)
        });
        times.into_iter().flatten().min()
    }
}
