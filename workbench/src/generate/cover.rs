//! Searches for a table that reaches the code and kills its mutants.

use std::time::Duration;

use scanrig_cptest::generate::{Cover, Effort, Subject, cover};

use super::{TableOptions, subject};
use crate::{Error, Listener, Project};

/// How to search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoverOptions {
    /// The most time that the search may take on the wall clock.
    pub time: Duration,
    /// The seed of the search.
    pub seed: u64,
    /// Whether the table should also kill mutants, and not only reach the code.
    pub tries_mutants: bool,
}

impl Default for CoverOptions {
    fn default() -> CoverOptions {
        let effort = Effort::default();
        CoverOptions { time: effort.time, seed: effort.seed, tries_mutants: true }
    }
}

/// What [`generate_cover`] has written.
#[non_exhaustive]
pub struct CoverResult {
    /// The unit that the table tests, with its inputs and outputs.
    pub subject: Subject,
    /// The table, what it covers, and the faults of the program that the search ran into.
    pub found: Cover,
}

/// Searches for tests, and writes them. `progress` gets the number of mutants that are done, and the number of all.
pub fn generate_cover(
    project: &mut Project,
    table: &TableOptions,
    options: &CoverOptions,
    listener: Listener<'_>,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<CoverResult, Error> {
    project.options.has_coverage = true;
    let program = project.compile(listener)?;
    let mut choice = table.choice();
    choice.takes_unlocated = true;
    let subject = subject(project, &program, &choice)?;
    let mutator = options.tries_mutants.then(|| project.mutator()).transpose()?;
    let output = table.create(project)?;

    let mut effort = Effort::default();
    effort.time = options.time;
    effort.seed = options.seed;
    effort.watchdog = project.watchdog();
    let found = cover(&subject, mutator.as_ref(), &project.sources, effort, progress);
    let mut found = found.map_err(|error| project.refuse([error]))?;
    output.store(found.table.as_bytes())?;
    found.faults = project.without_silenced(std::mem::take(&mut found.faults));
    Ok(CoverResult { subject, found })
}
