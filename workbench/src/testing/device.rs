//! Runs tests on devices, one at a time.

use std::collections::BTreeSet;

use scanrig_cptest::{Outcome, Suite};
use scanrig_lang::{Diagnostic, Program, Variable};
use scanrig_vm::SourceError;

use crate::devices::{Remote, as_source};
use crate::message::Unplaced;
use crate::{Error, Listener, Project, codes};

/// Connects to the project's devices, if it has any in the place of the simulator.
///
/// All that the tests need is checked first. Then each of their variables is read once, so that a wrong name stops
/// the tests before anything is written.
pub fn connect(
    suite: &Suite,
    program: &Program,
    project: &Project,
    listener: Listener<'_>,
) -> Result<Option<Remote>, Error> {
    let Some(mut remote) = project.remote(program)? else { return Ok(None) };
    let mut problems =
        suite.check_for_device(program, |variable, is_written| remote.check(variable, is_written));
    if project.has_accepted_logs() {
        let message = "accepted logs are not compared, because the times on a device vary";
        problems.push(codes::LOGS_NOT_COMPARED.unplaced_note(message));
    }
    if problems.iter().any(Diagnostic::is_error) {
        return Err(project.refuse(project.without_silenced(problems)));
    }
    project.announce(problems, listener);
    let variables: Vec<Variable> =
        (0..suite.names().count()).flat_map(|test| suite.variables(test, true)).collect();
    match remote.begin(&variables) {
        Ok(()) => Ok(Some(remote)),
        Err(SourceError::Failed(reason)) => {
            // The device has refused a variable. Asking for each one alone finds all that it refuses.
            let mut reasons: BTreeSet<String> = variables
                .chunks(1)
                .filter_map(|alone| Some(remote.begin(alone).err()?.to_string()))
                .collect();
            if reasons.is_empty() {
                reasons.insert(reason);
            }
            Err(project
                .refuse(reasons.iter().map(|reason| codes::DEVICE_VARIABLE_REFUSED.unplaced_error(reason))))
        }
        Err(cause) => Err(Error::data_source_failed(cause)),
    }
}

/// Runs the tests until a device fails. The test in which that happens fails, and the later ones are skipped.
pub fn run(
    suite: &Suite,
    mut remote: Remote,
    project: &Project,
    mut report: impl FnMut(Outcome),
) -> Result<(), SourceError> {
    let count = suite.names().count();
    for test in 0..count {
        let begun = remote.begin(&suite.variables(test, false));
        let mut outcome = suite.run_on_device(test, as_source(&mut remote), &project.sources);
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
