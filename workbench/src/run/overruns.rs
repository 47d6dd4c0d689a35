//! The warnings at the end of a run for the tasks that had overruns.

use std::collections::HashMap;

use scanrig_lang::{Diagnostic, Sources, Span};
use scanrig_vm::{Controller, DataSource, Speed};

use crate::codes;
use crate::message::{Unplaced, counted};
use crate::profile::OverrunCause;

/// The name of the line, the rung or the element at `origin`.
fn name_line(sources: &Sources, origin: Span) -> String {
    let Some(position) = sources.position(origin) else { return "the configuration".into() };
    let file = sources.name(origin.file());
    match sources.rung(origin) {
        Some(rung) => format!("{rung} of {file}"),
        None => format!("{file}:{}", position.line),
    }
}

/// A warning for each late task, with a note on the slow code. `speed` is that of a run on the wall clock. There, a
/// task gets no warning if only the computer was late, because the table of the tasks has its count.
pub(super) fn warnings(
    controller: &mut Controller,
    sources: &Sources,
    speed: Option<Speed>,
) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    // Several tasks can be late because of one scan, which then runs only once more.
    let mut causes: HashMap<usize, String> = HashMap::new();
    for (late, task) in
        controller.task_statistics().into_iter().enumerate().filter(|(_, task)| task.overruns > 0)
    {
        let overruns = counted(task.overruns as usize, "overrun");
        let skipped = counted(task.skipped as usize, "release");
        let warning = codes::TASK_OVERRUNS
            .unplaced_warning(format!("task `{}` had {overruns}, and skipped {skipped}", task.name));
        let Some(culprit) = controller.culprit(late) else {
            warnings.extend(speed.is_none().then_some(warning));
            continue;
        };
        let cause = causes.entry(culprit.task).or_insert_with(|| {
            let scan = controller.slow_scan(culprit.task);
            let setup = controller.setup();
            OverrunCause::find(setup, culprit, scan, &|_, origin| name_line(sources, origin)).describe(setup)
        });
        warnings.push(warning.with_note(cause.clone()));
    }
    warnings
}
