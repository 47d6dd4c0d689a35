//! The released items of `scanrig_cptest::generate`.

use std::fmt::Debug;
use std::time::Duration;

use scanrig_cptest::generate::{Choice, Cover, Effort, Machine, Port, Subject, Tour};
use scanrig_cptest::{Coverage, Fate};
use scanrig_lang::{Diagnostic, Mutant, Mutator, Program, Sources, Variable};

fn functions_and_constants() {
    let _: fn(
        &Subject,
        Option<&Mutator>,
        &Sources,
        Effort,
        &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Cover, Diagnostic> = scanrig_cptest::generate::cover;
    let _: fn(&str) -> bool = scanrig_cptest::generate::is_generated;
}

fn choice(value: Choice) {
    implements!(Choice: Clone + Debug + Default + Send + Sync);
    let _: Option<String> = value.unit;
    let _: Vec<String> = value.inputs;
    let _: Vec<String> = value.outputs;
    let _: bool = value.takes_unlocated;
}

fn cover(value: Cover) {
    implements!(Cover: Send + Sync);
    let _: String = value.table;
    let _: usize = value.sequences;
    let _: usize = value.steps;
    let _: Coverage = value.coverage;
    let _: Vec<(Mutant, Fate)> = value.mutants;
    let _: usize = value.untried;
    let _: bool = value.was_cut_short;
    let _: Vec<Diagnostic> = value.faults;
}

fn effort(value: Effort) {
    implements!(Effort: Clone + Copy + Debug + Default + Send + Sync);
    let _: Duration = value.time;
    let _: u64 = value.seed;
    let _: u64 = value.watchdog;
}

fn machine<'a>() {
    implements!(Machine<'static>: Send + Sync);
    let _: fn(&Machine<'a>) -> Vec<[String; 3]> = Machine::describe_states;
    let _: fn(&Machine<'a>) -> String = Machine::table;
    let _: fn(&Machine<'a>) -> String = Machine::graphviz;
    let _: fn(&'a Subject, usize) -> Result<Machine<'a>, Diagnostic> = Machine::new;
    let _: fn(&Machine<'a>) -> usize = Machine::state_count;
    let _: fn(&Machine<'a>) -> usize = Machine::transition_count;
    let _: fn(&Machine<'a>, Option<&str>) -> Result<Tour, Diagnostic> = Machine::shortest_tour;
    let _: fn(&Machine<'a>, Option<&str>) -> Result<Tour, Diagnostic> = Machine::single_change_tour;
}

fn port(value: Port) {
    implements!(Port: Clone + Debug + Send + Sync);
    let _: String = value.name;
    let _: Variable = value.variable;
}

fn subject() {
    implements!(Subject: Debug + Send + Sync);
    let _: fn(&Program, &Choice, u64) -> Result<Subject, Vec<Diagnostic>> = Subject::new;
    let _: fn(&Subject) -> Option<&str> = Subject::unit;
    let _: fn(&Subject) -> String = Subject::name;
    let _: fn(&Subject) -> &[Port] = Subject::inputs;
    let _: fn(&Subject) -> &[Port] = Subject::outputs;
}

fn tour(value: Tour) {
    implements!(Tour: Clone + Debug + Send + Sync);
    let _: String = value.table;
    let _: usize = value.steps;
    let _: usize = value.restarts;
    let _: Vec<String> = value.untested;
}
