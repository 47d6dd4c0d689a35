//! Finds the instances of TON, TOF and TP in a controller, and gives each instance its own goals of coverage.
//!
//! All timers of one kind share their code, so flags in that code could not tell the instances apart. Instead each
//! instance records the [cases](crate::coverage::timers) that it has met in its own memory.

use std::collections::{HashMap, HashSet};

use crate::coverage::timers::{cases, gap, record_offsets};
use crate::coverage::{Criterion, Goal, Recorder};
use crate::declarations::{Declarations, Roots};
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::Section;
use crate::types::{TimerKind, Type};

/// One variable on the path to a timer, such as `pumps[2]` in `main.pumps[2].delay`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Segment {
    declaration: Span,
    /// The variable's name, with any indexes.
    name: String,
}

/// One instance of a timer.
struct Timer<'a> {
    /// The variables that lead to the timer. The last one is the timer itself, so the path is never empty.
    path: Vec<Segment>,
    /// The name of the POU that declares the timer. It is empty for a global.
    owner: &'a str,
    record: &'a Record,
    kind: TimerKind,
    offset: u32,
}

impl Timer<'_> {
    fn last_segment(&self) -> &Segment {
        &self.path[self.path.len() - 1]
    }
}

/// A search for timers through variables, their members and their elements.
#[derive(Default)]
struct Finder<'a> {
    found: Vec<Timer<'a>>,
    /// The records that are known to hold no timer, so that they are searched only once.
    without_timers: HashSet<*const Record>,
    /// Whether the search goes into instances of function blocks, and not only into structures and arrays.
    enters_blocks: bool,
}

impl<'a> Finder<'a> {
    /// All timers in the globals and the program instances.
    fn in_controller(declarations: &'a Declarations, roots: &'a Roots) -> Vec<Timer<'a>> {
        let mut finder = Finder { enters_blocks: true, ..Finder::default() };
        for global in declarations.globals.values() {
            if let Some(offset) = declarations.fixed_offset(global) {
                finder.field(global, offset, "", &[]);
            }
        }
        let running =
            roots.instances.values().map(|instance| (&instance.name, &instance.record, instance.offset));
        let named = declarations.pous.values().filter_map(|pou| Some((&pou.name, &pou.record, pou.slot?)));
        let mut seen = HashSet::new();
        for (name, record, offset) in running.chain(named).filter(|(.., offset)| seen.insert(*offset)) {
            // The result of a unit's test counts for every instance of that unit, so the unit is no part of the path.
            let root = (!roots.is_unit).then(|| Segment { declaration: Span::NOWHERE, name: name.clone() });
            finder.members(record, offset, &record.name, root.as_slice());
        }
        finder.found
    }

    fn members(&mut self, record: &'a Record, offset: u32, owner: &'a str, path: &[Segment]) {
        let before = self.found.len();
        for field in record.fields.values() {
            if let Storage::Inline(field_offset) = field.storage {
                self.field(field, offset + field_offset, owner, path);
            }
        }
        if self.found.len() == before {
            self.without_timers.insert(record);
        }
    }

    fn field(&mut self, field: &'a Field, offset: u32, owner: &'a str, path: &[Segment]) {
        if field.section != Section::InOut && matches!(field.ty.innermost(), Type::Record(_)) {
            let segment = Segment { declaration: field.span, name: field.name.clone() };
            self.value(&field.ty, offset, owner, [path, &[segment]].concat());
        }
    }

    fn value(&mut self, ty: &'a Type, offset: u32, owner: &'a str, path: Vec<Segment>) {
        match ty {
            Type::Record(record) if let Some(kind) = ty.timer() => {
                self.found.push(Timer { path, owner, record, kind, offset })
            }
            Type::Record(record) if self.without_timers.contains(&std::sync::Arc::as_ptr(record)) => {}
            Type::Record(record) if record.pou.is_none() => self.members(record, offset, owner, &path),
            Type::Record(record) if self.enters_blocks => self.members(record, offset, &record.name, &path),
            Type::Array(array) => {
                for position in 0..array.count {
                    let mut path = path.clone();
                    if let Some(last) = path.last_mut() {
                        last.name += &format!("[{}]", array.indexes_of(position));
                    }
                    let before = self.found.len();
                    self.value(&array.element, offset + position * array.element.size(), owner, path);
                    // All elements have one type, so if this one holds no timer, none does.
                    if self.found.len() == before {
                        break;
                    }
                }
            }
            _ => {}
        }
    }
}

/// The timers that get goals: each instance in the controller, and each timer of a block that has no instance there.
fn measured_timers<'a>(
    recorder: &Recorder,
    declarations: &'a Declarations,
    roots: &'a Roots,
) -> Vec<Timer<'a>> {
    let mut timers = Finder::in_controller(declarations, roots);
    let mut declared = Finder::default();
    // The empty name is the owner of the globals.
    let mut measured_owners = HashSet::from([""]);
    for pou in declarations.pous.values().filter(|pou| pou.owner.is_none()) {
        if recorder.is_measured(pou, declarations) {
            measured_owners.insert(&pou.record.name);
            declared.members(&pou.record, 0, &pou.record.name, &[]);
        }
    }
    let mut known: HashSet<Segment> = timers.iter().map(|timer| timer.last_segment().clone()).collect();
    timers.extend(declared.found.into_iter().filter(|timer| known.insert(timer.last_segment().clone())));
    let is_own =
        |segment: &Segment| segment.declaration != Span::NOWHERE && recorder.is_own(segment.declaration);
    timers.retain(|timer| measured_owners.contains(timer.owner) && timer.path.iter().any(is_own));
    timers
}

/// The bit in a controller's memory that is set once a goal is reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct GoalFlag {
    pub offset: u32,
    pub mask: u8,
    /// The position of the goal.
    pub goal: usize,
}

/// The goals of one timer. It has one goal for each of its cases, and they follow each other.
#[derive(Debug)]
struct TimerGoals {
    path: Vec<Segment>,
    /// The position among all goals of the goal for the timer's first case.
    first_goal: usize,
}

/// The timers that have goals, by the last segments of their paths.
#[derive(Debug, Default)]
pub(super) struct Timers(HashMap<Segment, Vec<TimerGoals>>);

impl Timers {
    /// Finds the timers, and appends their goals to `goals`.
    pub fn new(
        recorder: &Recorder,
        declarations: &Declarations,
        roots: &Roots,
        goals: &mut Vec<Goal>,
    ) -> Timers {
        let measured = measured_timers(recorder, declarations, roots);
        let mut instance_counts = HashMap::<&Segment, usize>::new();
        for timer in &measured {
            *instance_counts.entry(timer.last_segment()).or_default() += 1;
        }
        let code_goal_count = goals.len();
        let mut timers = Timers::default();
        for timer in &measured {
            let last = timer.last_segment();
            timers
                .0
                .entry(last.clone())
                .or_default()
                .push(TimerGoals { path: timer.path.clone(), first_goal: goals.len() });
            // The whole path is only shown if one declaration has several instances.
            let name = match instance_counts[last] {
                1 => last.name.clone(),
                _ => timer.path.iter().map(|segment| segment.name.as_str()).collect::<Vec<_>>().join("."),
            };
            let owner_runs = goals[..code_goal_count]
                .iter()
                .position(|goal| goal.criterion == Criterion::Pou && goal.pou == timer.owner);
            goals.extend(cases(timer.kind).iter().map(|case| Goal {
                criterion: Criterion::Timer,
                pou: timer.owner.into(),
                span: last.declaration,
                gap: gap(timer.record, &name, case),
                needs: owner_runs.into_iter().collect(),
            }));
        }
        timers
    }

    /// The flag for each case of each timer in a controller with these roots.
    pub fn flags(&self, declarations: &Declarations, roots: &Roots) -> Vec<GoalFlag> {
        let mut flags = Vec::new();
        for timer in Finder::in_controller(declarations, roots) {
            let Some([_, met_cases]) = record_offsets(timer.record) else { continue };
            // A unit under test has shorter paths than the controller, and stands for all instances that end alike.
            let is_meant =
                |known: &&TimerGoals| known.path.ends_with(&timer.path) || timer.path.ends_with(&known.path);
            for known in self.0.get(timer.last_segment()).into_iter().flatten().filter(is_meant) {
                flags.extend((0..cases(timer.kind).len()).map(|case| GoalFlag {
                    offset: timer.offset + met_cases + case as u32 / 8,
                    mask: 1 << (case % 8),
                    goal: known.first_goal + case,
                }));
            }
        }
        flags
    }
}
