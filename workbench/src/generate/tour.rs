//! Writes the shortest table that crosses every transition of a specification.

use std::path::PathBuf;

use scanrig_cptest::generate::{Machine, Tour};
use scanrig_cptest::{Suite, TestFile};
use scanrig_lang::{Diagnostic, Program};

use super::{TableOptions, subject};
use crate::message::Unplaced;
use crate::output::check_distinct;
use crate::{Error, Listener, Project, codes};

/// How to explore the specification, and what else to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TourOptions {
    /// Whether each step may change only one input.
    pub changes_single_inputs: bool,
    /// The POU that the table tests in the place of the specification.
    pub target: Option<String>,
    /// The file that gets the state machine as CSV.
    pub machine_csv: Option<PathBuf>,
    /// The file that gets the state machine for Graphviz.
    pub machine_dot: Option<PathBuf>,
    /// The most states to explore.
    pub most_states: u32,
}

impl Default for TourOptions {
    fn default() -> TourOptions {
        TourOptions {
            changes_single_inputs: false,
            target: None,
            machine_csv: None,
            machine_dot: None,
            most_states: 100_000,
        }
    }
}

impl TourOptions {
    /// The paths of all files that are written, with that of `table`.
    pub fn outputs(&self, table: &TableOptions) -> Vec<PathBuf> {
        [&table.path].into_iter().chain(&self.machine_csv).chain(&self.machine_dot).cloned().collect()
    }
}

/// What [`generate_tour`] has written.
#[non_exhaustive]
pub struct TourResult {
    /// The name of the specification's POU, unless the specification is the whole controller.
    pub unit: Option<String>,
    /// For each state: its name, its active steps, and the outputs that are on.
    pub states: Vec<[String; 3]>,
    /// The number of transitions.
    pub transitions: usize,
    /// The table, and what it leaves untested.
    pub tour: Tour,
}

/// Explores the state machine of a specification, and writes a tour of it.
pub fn generate_tour(
    project: &mut Project,
    table: &TableOptions,
    options: &TourOptions,
    listener: Listener<'_>,
) -> Result<TourResult, Error> {
    check_distinct(&**project.file_system(), &options.outputs(table))?;
    let program = project.compile(listener)?;
    let subject = subject(project, &program, &table.choice())?;
    let refused = |error: Diagnostic| project.refuse([error]);
    let machine = Machine::new(&subject, options.most_states as usize).map_err(refused)?;
    let target = options.target.as_deref();
    let tour = if options.changes_single_inputs {
        machine.single_change_tour(target)
    } else {
        machine.shortest_tour(target)
    };
    let tour = tour.map_err(refused)?;
    if let Some(target) = target {
        check_fit(&tour, target, &program, project)?;
    }

    // All files are begun first, so that none is written if one of the paths is refused.
    let create = |path: &Option<PathBuf>| path.as_ref().map(|path| project.create_output(path)).transpose();
    let test = table.create(project)?;
    let csv = create(&options.machine_csv)?;
    let dot = create(&options.machine_dot)?;
    test.store(tour.table.as_bytes())?;
    if let Some(csv) = csv {
        csv.for_csv(table.csv_encoding).store(machine.table().as_bytes())?;
    }
    if let Some(dot) = dot {
        dot.store(machine.graphviz().as_bytes())?;
    }
    Ok(TourResult {
        unit: subject.unit().map(|_| subject.name()),
        states: machine.describe_states().into_iter().take(machine.state_count()).collect(),
        transitions: machine.transition_count(),
        tour,
    })
}

/// Refuses a `target` that does not have the specification's inputs and outputs.
fn check_fit(tour: &Tour, target: &str, program: &Program, project: &Project) -> Result<(), Diagnostic> {
    let mut sources = project.sources.clone();
    let mut problems = Vec::new();
    // The first lines name the unit and all its columns, so the steps below them need not be checked.
    let file = sources.add("the tour", tour.table.split_inclusive('\n').take(3).collect::<String>());
    Suite::new(program, &sources, [&TestFile::table(file, "tour")], &mut problems);
    match problems.iter().find(|problem| problem.is_error()) {
        Some(problem) => Err(codes::TOUR_MISFITS_TARGET
            .unplaced_error(format!("the tour does not fit `{target}`: {}", problem.message()))
            .with_optional_hint(problem.hint().map(String::from))),
        None => Ok(()),
    }
}
