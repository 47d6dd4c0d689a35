//! The released items of `scanrig_lang`.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use scanrig_lang::diagram::Diagram;
use scanrig_lang::{
    Comparison, Compilation, ControllerSetting, Cost, Criterion, Declaration, DeclaredSuite, Diagnostic,
    DiagramOrder, Dialect, Elementary, FileId, Gauge, Goal, GoalSet, LibrarySetting, Line, LinkSetting,
    Listing, Mutant, Mutation, Mutator, Options, Overrides, Placed, PlantSetting, Ports, Position, PouId,
    Program, Query, Restart, Role, Rounding, Rules, Selection, Setup, Shape, SharedAction, Sources, Span,
    StringType, Task, TaskSetting, TimeUnit, TimerKind, Type, Value, Variable, Viewpoint,
};
use serde::de::DeserializeOwned;

fn functions_and_constants() {
    let _: [&str; 6] = scanrig_lang::TWINCAT_EXTENSIONS;
    let _: fn(&mut Sources, &[FileId], &Options) -> Compilation = scanrig_lang::compile;
    let _: fn(&str) -> Option<Dialect> = scanrig_lang::dialect_of;
    let _: fn(&str, &str) -> Option<Dialect> = scanrig_lang::dialect_of_file;
    fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
        scanrig_lang::did_you_mean(name, candidates)
    }
    let _: fn(&str) -> bool = scanrig_lang::is_from_twincat;
    let _: fn(&str) -> Vec<String> = scanrig_lang::names_read_by;
    let _: fn(&str, &[&str], &str) -> Option<String> = scanrig_lang::nearest_or_all;
    let _: fn(&str) -> Cow<'_, str> = scanrig_lang::printable;
    let _: fn(&str) -> Shape = scanrig_lang::shape_of;
    let _: fn(&mut Vec<Diagnostic>) = scanrig_lang::sort_diagnostics;
}

fn comparison(value: Comparison) {
    implements!(Comparison: Clone + Copy + Debug + Eq + Send + Sync);
    match value {
        Comparison::Equal => {}
        Comparison::NotEqual => {}
        Comparison::Less => {}
        Comparison::LessOrEqual => {}
        Comparison::Greater => {}
        Comparison::GreaterOrEqual => {}
    }
    let _: fn(Comparison, Option<Ordering>) -> bool = Comparison::holds;
    let _: fn(Comparison) -> &'static str = Comparison::symbol;
}

fn compilation(value: Compilation) {
    implements!(Compilation: Debug + Send + Sync);
    let _: Option<Program> = value.program;
    let _: Vec<Diagnostic> = value.diagnostics;
}

fn controller_setting(value: ControllerSetting) {
    implements!(ControllerSetting: Clone + Debug + Send + Sync);
    let _: Placed = value.name;
    let _: Vec<FileId> = value.files;
    let _: Rules = value.rules;
    let _: fn(Placed, Vec<FileId>, Rules) -> ControllerSetting = ControllerSetting::new;
}

fn cost(value: Cost) {
    implements!(Cost: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    let Cost { least: _, most: _, seed: _ } = value;
    let _: i64 = value.least;
    let _: i64 = value.most;
    let _: u64 = value.seed;
}

fn criterion(value: Criterion) {
    implements!(Criterion: Clone + Copy + Debug + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    match value {
        Criterion::Pou => {}
        Criterion::Statement => {}
        Criterion::Branch => {}
        Criterion::Condition => {}
        Criterion::Contact => {}
        Criterion::Coil => {}
        Criterion::Step => {}
        Criterion::Transition => {}
        Criterion::Action => {}
        Criterion::Edge => {}
        Criterion::Use => {}
        Criterion::Timer => {}
        _ => {}
    }
    let _: [Criterion; 12] = Criterion::ALL;
    let _: fn(Criterion) -> &'static str = Criterion::name;
}

fn declaration(value: Declaration) {
    implements!(Declaration: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    let _: Role = value.role;
    let _: Option<String> = value.address;
}

fn declared_suite(value: DeclaredSuite) {
    implements!(DeclaredSuite: Clone + Debug + Send + Sync);
    let _: String = value.path;
    let _: Span = value.span;
    let _: u32 = value.offset;
    let _: Option<String> = value.program;
}

fn diagnostic() {
    implements!(Diagnostic: Clone + Debug + Eq + Hash + PartialEq + Send + Sync);
    fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(span, message)
    }
    fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(span, message)
    }
    fn note(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::note(span, message)
    }
    let _: fn(&Diagnostic) -> bool = Diagnostic::is_warning;
    let _: fn(Diagnostic, Span) -> Diagnostic = Diagnostic::at;
    fn with_hint(this: Diagnostic, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::with_hint(this, hint)
    }
    let _: fn(Diagnostic, Option<String>) -> Diagnostic = Diagnostic::with_optional_hint;
    fn with_note(this: Diagnostic, note: impl Into<String>) -> Diagnostic {
        Diagnostic::with_note(this, note)
    }
    fn with_related(this: Diagnostic, span: Span, label: impl Into<String>) -> Diagnostic {
        Diagnostic::with_related(this, span, label)
    }
    let _: fn(&Diagnostic) -> bool = Diagnostic::is_error;
    let _: fn(&Diagnostic) -> &str = Diagnostic::message;
    let _: fn(&Diagnostic) -> Span = Diagnostic::span;
    let _: fn(&Diagnostic) -> Option<&str> = Diagnostic::hint;
    let _: fn(&Diagnostic, &Sources) -> String = Diagnostic::render;
    let _: fn(&Diagnostic, &Sources) -> String = Diagnostic::render_plain;
}

fn diagram_order(value: DiagramOrder) {
    implements!(DiagramOrder: Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Sync);
    match value {
        DiagramOrder::Networks => {}
        DiagramOrder::Position => {}
        DiagramOrder::Document => {}
    }
}

fn dialect(value: Dialect) {
    implements!(Dialect: Clone + Copy + Debug + Default + DeserializeOwned + Eq + PartialEq + Send + Sync);
    match value {
        Dialect::Standard => {}
        Dialect::OpenPlc => {}
        Dialect::Codesys => {}
    }
    let _: [Dialect; 3] = Dialect::ALL;
    let _: fn(Dialect) -> &'static str = Dialect::name;
    let _: fn(&str) -> Option<Dialect> = Dialect::named;
    let _: fn(Dialect) -> Rules = Dialect::rules;
}

fn elementary(value: Elementary) {
    implements!(Elementary: Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync);
    implements!(Type: From<Elementary>);
    match value {
        Elementary::Bool => {}
        Elementary::Sint => {}
        Elementary::Int => {}
        Elementary::Dint => {}
        Elementary::Lint => {}
        Elementary::Usint => {}
        Elementary::Uint => {}
        Elementary::Udint => {}
        Elementary::Ulint => {}
        Elementary::Byte => {}
        Elementary::Word => {}
        Elementary::Dword => {}
        Elementary::Lword => {}
        Elementary::Real => {}
        Elementary::Lreal => {}
        Elementary::Time => {}
        Elementary::Date => {}
        Elementary::TimeOfDay => {}
        Elementary::DateAndTime => {}
        _ => {}
    }
    let _: fn(&str) -> Option<Elementary> = Elementary::named;
    let _: fn(Elementary) -> bool = Elementary::is_integer;
    let _: fn(Elementary) -> bool = Elementary::is_real;
    let _: fn(Elementary) -> bool = Elementary::is_temporal;
}

fn file_id() {
    implements!(FileId: Clone + Copy + Debug + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
}

fn gauge() {
    implements!(Gauge: Clone + Debug + Default + Send + Sync);
    let _: fn(&Gauge) -> GoalSet = Gauge::in_scope;
    let _: fn(&Gauge, &[u8]) -> GoalSet = Gauge::reached;
}

fn goal(value: Goal) {
    implements!(Goal: Clone + Debug + Send + Sync);
    let _: Criterion = value.criterion;
    let _: String = value.pou;
    let _: Span = value.span;
    let _: String = value.gap;
    let _: Vec<usize> = value.needs;
}

fn goal_set(_: GoalSet) {}

fn library_setting(value: LibrarySetting) {
    implements!(LibrarySetting: Clone + Debug + Send + Sync);
    let _: String = value.name;
    let _: Vec<FileId> = value.files;
    let _: fn(String, Vec<FileId>) -> LibrarySetting = LibrarySetting::new;
}

fn line(value: Line) {
    implements!(Line: Clone + Debug + Send + Sync);
    let _: usize = value.number;
    let _: Span = value.span;
    let _: String = value.text;
    let _: Vec<String> = value.names;
}

fn link_setting(value: LinkSetting) {
    implements!(LinkSetting: Clone + Debug + Send + Sync);
    let _: Placed = value.name;
    let _: i64 = value.delay;
    let _: Vec<[Placed; 2]> = value.signals;
    let _: Vec<Placed> = value.status;
    let _: fn(Placed, i64) -> LinkSetting = LinkSetting::new;
}

fn listing(value: Listing) {
    implements!(Listing: Clone + Debug + Send + Sync);
    let _: String = value.pou;
    let _: Option<String> = value.part;
    let _: bool = value.is_embedded;
    let _: Span = value.span;
    let _: Vec<Line> = value.lines;
    let _: fn(&Listing, Span) -> usize = Listing::line_at;
}

fn mutant(value: Mutant) {
    implements!(Mutant: Clone + Debug + Send + Sync);
    let _: Mutation = value.mutation;
    let _: String = value.pou;
    let _: Span = value.span;
    let _: String = value.change;
    let _: Option<Span> = value.guard;
}

fn mutation(value: Mutation) {
    implements!(Mutation: Clone + Copy + Debug + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    match value {
        Mutation::Logic => {}
        Mutation::Negation => {}
        Mutation::Missing => {}
        Mutation::Variable => {}
        Mutation::OneShot => {}
        Mutation::Preset => {}
        Mutation::Timer => {}
        Mutation::Boundary => {}
        Mutation::Arithmetic => {}
        Mutation::Constant => {}
        Mutation::Latch => {}
        Mutation::Order => {}
        _ => {}
    }
    let _: [Mutation; 12] = Mutation::ALL;
    let _: fn(Mutation) -> &'static str = Mutation::name;
}

fn mutator() {
    implements!(Mutator: Send + Sync);
    let _: fn(&mut Sources, &[FileId], &Options) -> Option<Mutator> = Mutator::new;
    let _: fn(&Mutator) -> &[Mutant] = Mutator::mutants;
    let _: fn(&Mutator, Option<&Mutant>, &mut Sources) -> Option<Program> = Mutator::compile;
}

fn options(value: Options) {
    implements!(Options: Clone + Debug + Default + Send + Sync);
    let _: Rules = value.rules;
    let _: Vec<TaskSetting> = value.tasks;
    let _: Vec<ControllerSetting> = value.controllers;
    let _: Vec<LibrarySetting> = value.libraries;
    let _: PlantSetting = value.plant;
    let _: Vec<LinkSetting> = value.links;
    let _: bool = value.reports_mistakes;
    let _: bool = value.reports_portability;
    let _: bool = value.is_steppable;
    let _: bool = value.defers_errors;
    let _: bool = value.has_coverage;
    let _: bool = value.is_hollow;
    let _: bool = value.is_optimised;
    let _: bool = value.skips_idle_scans;
}

fn overrides() {
    implements!(Overrides: Clone + Debug + Default + DeserializeOwned + Send + Sync);
}

fn placed(value: Placed) -> (String, Span) {
    value
}

fn plant_setting(value: PlantSetting) {
    implements!(PlantSetting: Clone + Debug + Default + Send + Sync);
    let _: Vec<FileId> = value.files;
    let _: Option<i64> = value.interval;
}

fn ports(value: Ports) {
    implements!(Ports: Clone + Debug + Default + Send + Sync);
    let _: Vec<Variable> = value.inputs;
    let _: Vec<Variable> = value.outputs;
    let _: Vec<Variable> = value.only_read;
    let _: Vec<Variable> = value.written;
}

fn position<'a>(value: Position<'a>) {
    implements!(Position<'static>: Clone + Debug + Display + Eq + PartialEq + Send + Sync);
    let Position { file: _, line: _, column: _ } = value;
    let _: &'a str = value.file;
    let _: usize = value.line;
    let _: usize = value.column;
}

fn pou_id(value: PouId) {
    implements!(PouId: Clone + Copy + Debug + Eq + Hash + Ord + Send + Sync);
    let PouId(_) = value;
    let _: usize = value.0;
}

fn program() {
    implements!(Program: Clone + Debug + Send + Sync);
    let _: fn(&Program) -> &Arc<Setup> = Program::controller;
    let _: fn(&Program, &str, Option<i64>) -> Result<Setup, Diagnostic> = Program::unit;
    let _: fn(&Program) -> &[Arc<Diagram>] = Program::diagrams;
    let _: fn(&Program) -> &[Listing] = Program::listings;
    let _: fn(&Program) -> usize = Program::pou_count;
    let _: fn(&Program) -> Vec<Diagnostic> = Program::flaws;
}

fn query() {
    implements!(Query: Debug + Send + Sync);
    let _: fn(&Query) -> Option<Viewpoint> = Query::viewpoint;
    let _: fn(&Query) -> &Type = Query::ty;
    let _: fn(&Query) -> Option<&[Variable]> = Query::reads;
    let _: fn(&Query) -> &[Span] = Query::compared;
}

fn restart(value: Restart) {
    implements!(Restart: Clone + Debug + Default + Display + Eq + PartialEq + Send + Sync);
    let _: bool = value.is_warm;
    let _: Option<String> = value.controller;
}

fn role(value: Role) {
    implements!(Role: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    match value {
        Role::Local => {}
        Role::Input => {}
        Role::Output => {}
        Role::InOut => {}
        Role::Constant => {}
        Role::Step => {}
        _ => {}
    }
}

fn rounding(value: Rounding) {
    implements!(Rounding: Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Sync);
    match value {
        Rounding::ToEven => {}
        Rounding::AwayFromZero => {}
    }
}

fn rules(value: Rules) {
    implements!(Rules: Clone + Debug + Eq + PartialEq + Send + Sync);
    let _: TimeUnit = value.time_unit;
    let _: TimeUnit = value.time_of_day_unit;
    let _: Rounding = value.rounding;
    let _: bool = value.count_past_preset;
    let _: bool = value.count_below_zero;
    let _: bool = value.falling_edge_at_start;
    let _: bool = value.zero_preset_at_once;
    let _: u16 = value.string_length;
    let _: bool = value.flat_comments;
    let _: bool = value.untasked_programs_follow_cycle;
    let _: DiagramOrder = value.diagram_order;
    let _: bool = value.contacts_read_once;
    let _: bool = value.writes_false_eno;
    let _: bool = value.transitions_first;
    let _: bool = value.final_scan;
    let _: Selection = value.selection;
    let _: SharedAction = value.shared_action;
    let _: bool = value.initial_step_pulses;
    let _: bool = value.reset_cancels_delay;
    let _: bool = value.transition_blocks_lag;
    let _: bool = value.actions_by_name;
    let _: bool = value.short_times;
    let _: bool = value.addresses_overlap;
    let _: bool = value.byte_addresses;
    let _: bool = value.signed_shift;
    let _: bool = value.word_counters;
    let _: bool = value.western_strings;
    let _: u8 = value.first_character;
    let _: bool = value.lazy_selection;
    let _: bool = value.loop_bounds_reread;
    let _: bool = value.enumerations_start_at_zero;
    let _: bool = value.loose_types;
    let _: bool = value.skips_unused_code;
    let _: u32 = value.pool;
    let _: Vec<String> = value.defines;
    let _: fn(Rules, &Overrides) -> Rules = Rules::overridden;
}

fn selection(value: Selection) {
    implements!(Selection: Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Sync);
    match value {
        Selection::First => {}
        Selection::All => {}
        Selection::Leftmost => {}
    }
}

fn setup() {
    implements!(Setup: Debug + Send + Sync);
    let _: fn(&Setup) -> &[Goal] = Setup::goals;
    let _: fn(&Setup) -> Gauge = Setup::gauge;
    let _: fn(&Setup) -> Gauge = Setup::full_gauge;
    let _: fn(&Setup) -> Vec<(Variable, Declaration)> = Setup::globals;
    let _: fn(&Setup) -> Vec<Variable> = Setup::addresses;
    let _: fn(&Setup, &Task) -> Vec<Variable> = Setup::instances_in;
    let _: for<'a> fn(&'a Setup, &'a Variable) -> Box<dyn Iterator<Item = (Variable, Declaration)> + 'a> =
        Setup::members;
    fn written_by_code(this: &Setup) -> impl Fn(&Variable) -> bool + use<> {
        Setup::written_by_code(this)
    }
    fn controllers(this: &Setup) -> impl Iterator<Item = &str> {
        Setup::controllers(this)
    }
    let _: for<'s> fn(&'s Setup, &Variable) -> Option<&'s str> = Setup::controller_of;
    let _: fn(&Setup, &str) -> Result<(), Diagnostic> = Setup::check_unambiguous;
    let _: fn(&Setup, PouId) -> Vec<PouId> = Setup::copies_of;
    let _: fn(&Setup) -> Vec<Variable> = Setup::links;
    let _: fn(&Setup) -> Vec<Diagnostic> = Setup::flaws;
    let _: fn(&Setup, Option<&str>) -> Vec<(String, Variable)> = Setup::located;
    let _: fn(&Setup, &Variable) -> Option<(Variable, bool)> = Setup::declared;
    let _: fn(&Setup) -> Ports = Setup::ports;
    let _: fn(&Setup, &[Variable]) -> Vec<Vec<usize>> = Setup::writers;
    let _: fn(&Setup) -> Option<Span> = Setup::use_of_time;
    let _: fn(&Setup, &str, Span, Option<&Type>) -> Result<Query, Diagnostic> = Setup::query;
    let _: fn(&Setup, Option<Viewpoint>, &str, Span, Option<&Type>) -> Result<Query, Diagnostic> =
        Setup::query_from;
    let _: fn(&Setup) -> Result<Vec<Variable>, Diagnostic> = Setup::retained;
    let _: fn(&Setup, bool, Option<&str>) -> Result<Restart, Diagnostic> = Setup::restart;
    let _: fn(&Setup) -> Vec<DeclaredSuite> = Setup::declared_suites;
    let _: fn(&Setup) -> Vec<(&str, Span)> = Setup::unused_suites;
    let _: fn(&Setup, &str, Span) -> Result<Variable, Diagnostic> = Setup::variable;
    let _: fn(&Setup, Option<Viewpoint>, &str, Span) -> Result<Variable, Diagnostic> = Setup::variable_from;
    let _: fn(&Setup) -> Vec<Variable> = Setup::roots;
    let _: for<'a> fn(&'a Setup, Variable) -> Box<dyn Iterator<Item = Variable> + 'a> = Setup::leaves;
    let _: fn(&Setup, &str, Option<(&str, Option<&str>)>) -> Vec<Variable> = Setup::operands;
    let _: fn(&Setup, Option<Viewpoint>, &str) -> Vec<Variable> = Setup::operands_from;
    let _: fn(&Setup, &str) -> Option<PouId> = Setup::pou;
    fn pous(this: &Setup) -> impl Iterator<Item = PouId> + use<> {
        Setup::pous(this)
    }
    let _: fn(&Setup, PouId) -> &str = Setup::pou_name;
    let _: fn(&Setup, PouId) -> bool = Setup::has_instances;
    let _: fn(&Setup, PouId) -> bool = Setup::is_bundled;
    let _: fn(&Setup, PouId) -> &[Span] = Setup::points;
    fn wires(this: &Setup, pou: PouId) -> impl Iterator<Item = (Span, usize, &Type)> {
        Setup::wires(this, pou)
    }
    fn steps(this: &Setup, pou: PouId) -> impl Iterator<Item = (&str, Span)> {
        Setup::steps(this, pou)
    }
    let _: fn(&Setup, PouId) -> Vec<&str> = Setup::own_names;
    let _: fn(&Setup, Viewpoint) -> Option<String> = Setup::name_of;
    let _: fn(&Setup) -> &[Task] = Setup::tasks;
    let _: fn(&Setup) -> bool = Setup::is_steppable;
    let _: fn(&Setup) -> bool = Setup::is_optimised;
    let _: fn(&Setup) -> bool = Setup::skips_idle_scans;
    let _: fn(&Setup) -> usize = Setup::memory_size;
}

fn shape(value: Shape) {
    implements!(Shape: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Shape::Name => {}
        Shape::Literal => {}
        Shape::Other => {}
    }
}

fn shared_action(value: SharedAction) {
    implements!(SharedAction: Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Sync);
    match value {
        SharedAction::Or => {}
        SharedAction::Last => {}
    }
}

fn sources() {
    implements!(Sources: Clone + Debug + Default + Send + Sync);
    fn add(this: &mut Sources, name: impl Into<String>, text: impl Into<String>) -> FileId {
        Sources::add(this, name, text)
    }
    fn add_excerpt(
        this: &mut Sources,
        name: impl Into<String>,
        first_line: usize,
        text: impl Into<String>,
    ) -> FileId {
        Sources::add_excerpt(this, name, first_line, text)
    }
    let _: fn(&Sources, FileId) -> &str = Sources::name;
    let _: fn(&Sources, FileId) -> &str = Sources::text;
    let _: fn(&Sources, FileId) -> Span = Sources::whole;
    let _: fn(&Sources, Span) -> &str = Sources::slice;
    let _: fn(&Sources, Span) -> String = Sources::quote;
    let _: fn(&Sources, Span) -> Option<Position<'_>> = Sources::position;
    let _: fn(&Sources, Span) -> Option<String> = Sources::describe;
    let _: fn(&Sources, Span) -> Option<&str> = Sources::wired_to;
    let _: fn(&Sources, Span) -> Span = Sources::lines;
}

fn span() {
    implements!(Span: Clone + Copy + Debug + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    let _: Span = Span::NOWHERE;
    let _: fn(FileId, Range<usize>) -> Span = Span::new;
    let _: fn(Span) -> FileId = Span::file;
    let _: fn(Span) -> Range<usize> = Span::range;
    let _: fn(Span, Range<usize>) -> Span = Span::part;
    let _: fn(Span, Span) -> Span = Span::to;
    let _: fn(Span, Span) -> bool = Span::holds;
    let _: fn(Span) -> Span = Span::after;
}

fn string_type(value: StringType) {
    implements!(StringType: Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync);
    let _: bool = value.wide;
    let _: u32 = value.capacity;
    let _: bool = value.is_western;
    const fn new(wide: bool, capacity: u32) -> StringType {
        StringType::new(wide, capacity)
    }
    let _: fn(StringType) -> u32 = StringType::unit;
    let _: fn(StringType) -> u32 = StringType::size;
}

fn task(value: Task) {
    implements!(Task: Debug + Send + Sync);
    let _: String = value.name;
    let _: Option<i64> = value.interval;
    let _: Option<Variable> = value.interval_variable;
    let _: Option<Variable> = value.trigger;
    let _: u32 = value.priority;
    let _: Option<Cost> = value.cost;
    let _: fn(&Task) -> bool = Task::is_simulation;
    let _: fn(&Task) -> bool = Task::is_cyclic;
    let _: fn(&Task) -> Option<i64> = Task::period;
}

fn task_setting(value: TaskSetting) {
    implements!(TaskSetting: Clone + Debug + Send + Sync);
    let _: String = value.name;
    let _: Span = value.span;
    let _: Option<i64> = value.interval;
    let _: Option<u16> = value.priority;
    let _: Vec<(String, Span)> = value.programs;
    let _: Option<Cost> = value.cost;
    let _: fn(String, Span) -> TaskSetting = TaskSetting::new;
}

fn time_unit(value: TimeUnit) {
    implements!(TimeUnit: Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Sync);
    match value {
        TimeUnit::Milliseconds => {}
        TimeUnit::Seconds => {}
    }
}

fn timer_kind(value: TimerKind) {
    implements!(TimerKind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        TimerKind::OnDelay => {}
        TimerKind::OffDelay => {}
        TimerKind::Pulse => {}
    }
}

fn type_(value: Type) {
    implements!(Type: Clone + Debug + Display + Send + Sync);
    match value {
        Type::Unknown => {}
        Type::Elementary(..) => {}
        Type::String(..) => {}
        Type::Subrange(..) => {}
        Type::Enumeration(..) => {}
        Type::Array(..) => {}
        Type::Record(..) => {}
        Type::Temporal(..) => {}
        Type::Character { wide } => {
            let _: bool = wide;
        }
        Type::Pointer(..) => {}
        Type::OpenArray(..) => {}
        _ => {}
    }
    let _: fn(Elementary) -> Type = Type::Elementary;
    let _: fn(StringType) -> Type = Type::String;
    let _: fn(Arc<_>) -> Type = Type::Subrange;
    let _: fn(Arc<_>) -> Type = Type::Enumeration;
    let _: fn(Arc<_>) -> Type = Type::Array;
    let _: fn(Arc<_>) -> Type = Type::Record;
    let _: fn(Elementary, _) -> Type = Type::Temporal;
    let _: fn(Arc<_>) -> Type = Type::Pointer;
    let _: fn(Arc<_>) -> Type = Type::OpenArray;
    let _: Type = Type::BOOL;
    let _: fn(&Type) -> u32 = Type::size;
    let _: fn(&Type) -> Option<Elementary> = Type::elementary;
    let _: fn(&Type) -> bool = Type::is_bool;
    let _: fn(&Type) -> Option<TimerKind> = Type::timer;
    let _: fn(&Type) -> bool = Type::is_compound;
}

fn value(value: Value) {
    match value {
        Value::Bool(..) => {}
        Value::Integer(..) => {}
        Value::Real(..) => {}
        Value::Text(..) => {}
        _ => {}
    }
    let _: fn(bool) -> Value = Value::Bool;
    let _: fn(i128) -> Value = Value::Integer;
    let _: fn(f64) -> Value = Value::Real;
    let _: fn(Vec<u8>) -> Value = Value::Text;
}

fn variable() {
    implements!(Variable: Clone + Debug + Send + Sync);
    let _: fn(&Variable) -> &str = Variable::name;
    let _: fn(&Variable) -> &Type = Variable::ty;
    let _: fn(&Variable, &Variable) -> bool = Variable::is_same;
    let _: fn(&Variable, &Variable) -> bool = Variable::holds;
    let _: fn(&Variable) -> bool = Variable::is_temporary;
    let _: fn(&Variable) -> Result<(), Diagnostic> = Variable::check_readable;
    let _: fn(&Variable) -> Result<(), Diagnostic> = Variable::check_writable;
    let _: fn(&Variable) -> bool = Variable::is_instance;
    let _: fn(&Variable, &Variable) -> bool = Variable::covers;
    let _: fn(&Variable) -> Option<Viewpoint> = Variable::viewpoint;
}

fn viewpoint(value: Viewpoint) {
    implements!(Viewpoint: Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync);
    let _: PouId = value.pou;
    let _: fn(PouId) -> Viewpoint = Viewpoint::at_rest;
    let _: fn(PouId) -> Viewpoint = Viewpoint::any_call;
    let _: fn(Viewpoint, Viewpoint) -> bool = Viewpoint::is_same;
}
