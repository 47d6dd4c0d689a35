//! Runs tests on devices, one at a time.

use scanrig_cptest::Suite;
use scanrig_lang::{Diagnostic, Program, Span, Variable};
use scanrig_link::Remote;
use scanrig_vm::SourceError;

use super::Arguments;
use crate::console::{self, Outcome, error, refuse};
use crate::project::Project;

/// Refuses the flags that need the simulator.
pub fn check_flags(arguments: &Arguments) -> Outcome {
    let flags = [
        ("--coverage", arguments.coverage.is_wanted()),
        ("--skew", arguments.skew.fact().is_some()),
        ("--repeat", arguments.repeat.is_some()),
        ("--accept", arguments.accept),
    ];
    let used = flags.into_iter().find(|&(_, is_used)| is_used && arguments.source.has_device());
    used.map_or(Ok(()), |(flag, _)| {
        Err(refuse(error(format!("{flag} needs the simulator, but `--source` names a device"))))
    })
}

/// Checks all that the tests need; and then reads each of their variables once, so that a wrong name stops them before any write.
pub fn connect(suite: &Suite, program: &Program, project: &Project) -> Outcome<Remote> {
    let mut remote = project.remote(program)?;
    let mut problems =
        suite.check_for_device(program, |variable, is_written| remote.check(variable, is_written));
    if project.has_accepted_logs() {
        problems.push(Diagnostic::note(
            Span::NOWHERE,
            "accepted logs are not compared, because the times on a device vary",
        ));
    }
    console::report(&problems, &project.sources)?;
    let variables: Vec<Variable> =
        (0..suite.names().count()).flat_map(|test| suite.variables(test, true)).collect();
    match remote.begin(&variables) {
        Err(SourceError::Failed(_)) => {
            let mut unknown: Vec<String> =
                variables.chunks(1).filter_map(|own| Some(remote.begin(own).err()?.to_string())).collect();
            unknown.sort();
            unknown.dedup();
            Err(console::refuse_all(&unknown.into_iter().map(error).collect::<Vec<_>>(), &project.sources))
        }
        begun => begun.map(|()| remote).map_err(console::source_failed),
    }
}

/// It ends with the first test in which a device fails. That test has failed too, and the others are reported as skipped.
pub fn run(
    suite: &Suite,
    remote: &mut Remote,
    project: &Project,
    mut report: impl FnMut(scanrig_cptest::Outcome),
) -> Result<(), SourceError> {
    let count = suite.names().count();
    for test in 0..count {
        let begun = remote.begin(&suite.variables(test, false));
        let mut outcome = suite.run_on_device(test, remote, &project.sources);
        let ended = begun.and(remote.finish());
        if let Err(cause) = &ended {
            outcome.fail_with(cause);
        }
        report(outcome);
        if ended.is_err() {
            for later in test + 1..count {
                report(suite.skipped(later, "a device failed in an earlier test"));
            }
            return ended;
        }
    }
    Ok(())
}
