//! The table of tasks and their timing.

use scanrig_lang::value::format_duration;
use scanrig_lang::{Setup, Task};
use scanrig_report::columns;
use scanrig_vm::TaskStatistics;

/// A measured time with its unit, rounded to three significant digits, such as `1.25ms`.
pub fn brief_time(nanoseconds: i64) -> String {
    // The limits 0.9995, 9.995 and 99.95 are where rounding gives the next power of ten.
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "us"), (1.0, "ns")];
    let Some((size, unit)) = units.into_iter().find(|(size, _)| nanoseconds as f64 >= size * 0.9995) else {
        return "0".into();
    };
    let number = nanoseconds as f64 / size;
    let digits = format!("{number:.*}", if number < 9.995 { 2 } else { usize::from(number < 99.95) });
    format!(
        "{}{unit}",
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits }
    )
}

/// When a task runs, in one word: its interval, `event` or `cyclic`.
pub fn period(task: &Task) -> String {
    match (task.interval, &task.trigger) {
        (Some(interval), _) => format_duration(interval),
        (None, Some(_)) => "event".into(),
        (None, None) => "cyclic".into(),
    }
}

/// A header, and a line for each task. Times are `-` for a task whose scans have taken none.
pub fn task_table(setup: &Setup, statistics: &[TaskStatistics]) -> Vec<String> {
    const HEADER: [&str; 10] =
        ["task", "period", "cycles", "overruns", "last", "min", "mean", "p99", "max", "jitter"];
    const WIDEST_NAME: usize = 24;
    let rows = setup.tasks().iter().zip(statistics).map(|(task, counters)| {
        let counts = [
            columns::cut(&counters.name, WIDEST_NAME),
            period(task),
            counters.scans.to_string(),
            counters.overruns.to_string(),
        ];
        let times = counters
            .timing
            .as_ref()
            .map(|t| [t.last, t.minimum, t.mean, t.p99, t.maximum, t.jitter].map(brief_time));
        counts.into_iter().chain(times.unwrap_or_else(|| ["-"; 6].map(String::from))).collect::<Vec<_>>()
    });
    let table: Vec<Vec<String>> = [HEADER.map(String::from).to_vec()].into_iter().chain(rows).collect();
    let widths: Vec<usize> = (0..HEADER.len())
        .map(|column| table.iter().map(|row| columns::width(&row[column])).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let numbers =
            row.iter().zip(&widths).skip(1).map(|(cell, &width)| format!(" {cell:>0$}", width.max(6)));
        columns::padded(&row[0], widths[0]) + &numbers.collect::<String>()
    };
    table.iter().map(line).collect()
}
