//! The cases of TON, TOF and TP, and the instances that they are counted for.

use std::collections::{HashMap, HashSet};

use super::{Criterion, Goal, Recorder};
use crate::declarations::{Declarations, Roots};
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::Section;
use crate::types::{TimerKind, Type};

/// One way through a timer's call.
pub(crate) struct Case {
    /// `0`, `1` or `-` for each of: IN before, IN, Q before, Q, and whether ET is above zero.
    pattern: &'static [u8; 5],
    /// What follows "never saw".
    pub event: &'static str,
}

impl Case {
    pub fn signals(&self) -> [Option<bool>; 5] {
        self.pattern.map(|sign| (sign != b'-').then_some(sign == b'1'))
    }
}

const fn case(pattern: &'static [u8; 5], event: &'static str) -> Case {
    Case { pattern, event }
}

const ON_DELAY: [Case; 6] = [
    case(b"00-0-", "IN stay off"),
    case(b"010--", "IN rise"),
    case(b"1100-", "IN stay on while timing"),
    case(b"11-1-", "its time run out"),
    case(b"1000-", "IN drop while timing"),
    case(b"1010-", "IN drop after its time ran out"),
];

const OFF_DELAY: [Case; 7] = [
    case(b"00000", "IN stay off at rest"),
    case(b"0101-", "IN rise at rest"),
    case(b"1111-", "IN stay on"),
    case(b"101--", "IN drop"),
    case(b"0011-", "IN stay off while timing"),
    case(b"00-0-", "its time run out"),
    case(b"0111-", "IN return while timing"),
];

const PULSE: [Case; 9] = [
    case(b"0000-", "IN stay off at rest"),
    case(b"010--", "IN rise at rest"),
    case(b"1111-", "IN stay on during its pulse"),
    case(b"1011-", "IN drop during its pulse"),
    case(b"0011-", "IN stay off during its pulse"),
    case(b"011--", "IN return during its pulse"),
    case(b"0010-", "its pulse end with IN off"),
    case(b"11-0-", "IN outlast its pulse"),
    case(b"10-0-", "IN drop after its pulse"),
];

/// The first case that fits a call is its case.
pub(crate) fn cases(kind: TimerKind) -> &'static [Case] {
    match kind {
        TimerKind::OnDelay => &ON_DELAY,
        TimerKind::OffDelay => &OFF_DELAY,
        TimerKind::Pulse => &PULSE,
    }
}

/// Where an instance keeps the number of its last case, from 1; and 16 bits, one for each case that it has met.
/// Both lie in the padding after `LAST_IN`, so that coverage changes no size.
pub(crate) fn record_offsets(timer: &Record) -> Option<[u32; 2]> {
    let (before, after) = (timer.offset_of("LAST_IN")?, timer.offset_of("STARTED")?);
    (before + 4 <= after).then_some([before + 1, before + 2])
}

pub(crate) fn gap(timer: &Record, instance: &str, case: &Case) -> String {
    format!("{} {instance} never saw {}", timer.name, case.event)
}

/// A variable on the way to a timer: its declaration, and its name with any indexes.
type Link = (Span, String);

struct Instance<'a> {
    chain: Vec<Link>,
    /// The POU that declares it.
    owner: &'a str,
    record: &'a Record,
    kind: TimerKind,
    offset: u32,
}

#[derive(Default)]
struct Finder<'a> {
    found: Vec<Instance<'a>>,
    /// Records that hold no timer.
    barren: HashSet<*const Record>,
    enters_blocks: bool,
}

impl<'a> Finder<'a> {
    fn in_controller(declarations: &'a Declarations, roots: &'a Roots) -> Vec<Instance<'a>> {
        let mut finder = Finder { enters_blocks: true, ..Finder::default() };
        for global in declarations.globals.values() {
            let offset = declarations.fixed_offset(global);
            offset.into_iter().for_each(|offset| finder.field(global, offset, "", &[]));
        }
        let running = roots.instances.values().map(|own| (&own.name, &own.record, own.offset));
        let named = declarations.pous.values().filter_map(|pou| Some((&pou.name, &pou.record, pou.slot?)));
        let mut seen = HashSet::new();
        for (name, record, offset) in running.chain(named).filter(|(.., offset)| seen.insert(*offset)) {
            // What a unit's test shows holds for every instance of the unit.
            let root = Vec::from_iter((!roots.is_unit).then(|| (Span::NOWHERE, name.clone())));
            finder.members(record, offset, &record.name, &root);
        }
        finder.found
    }

    fn members(&mut self, record: &'a Record, offset: u32, owner: &'a str, chain: &[Link]) {
        let before = self.found.len();
        for field in record.fields.values() {
            if let Storage::Inline(own) = field.storage {
                self.field(field, offset + own, owner, chain);
            }
        }
        if self.found.len() == before {
            self.barren.insert(record);
        }
    }

    fn field(&mut self, field: &'a Field, offset: u32, owner: &'a str, chain: &[Link]) {
        if field.section != Section::InOut && matches!(field.ty.innermost(), Type::Record(_)) {
            self.value(&field.ty, offset, owner, [chain, &[(field.span, field.name.clone())]].concat());
        }
    }

    fn value(&mut self, ty: &'a Type, offset: u32, owner: &'a str, chain: Vec<Link>) {
        match ty {
            Type::Record(record) if let Some(kind) = ty.timer() => {
                self.found.push(Instance { chain, owner, record, kind, offset })
            }
            Type::Record(record) if self.barren.contains(&std::sync::Arc::as_ptr(record)) => {}
            Type::Record(record) if record.pou.is_none() => self.members(record, offset, owner, &chain),
            Type::Record(record) if self.enters_blocks => self.members(record, offset, &record.name, &chain),
            Type::Array(array) => {
                for position in 0..array.count {
                    let (mut chain, before) = (chain.clone(), self.found.len());
                    chain
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.1 += &format!("[{}]", array.indexes_of(position)));
                    self.value(&array.element, offset + position * array.element.size(), owner, chain);
                    if self.found.len() == before {
                        break;
                    }
                }
            }
            _ => {}
        }
    }
}

/// The timers that have goals: by the last link of its chain, the chain and the first goal of each.
#[derive(Debug, Default)]
pub(super) struct Timers(HashMap<Link, Vec<(Vec<Link>, usize)>>);

impl Timers {
    /// Adds goals for each instance in the controller, and for each timer of a block that has no instance there.
    pub fn new(
        recorder: &Recorder,
        declarations: &Declarations,
        roots: &Roots,
        goals: &mut Vec<Goal>,
    ) -> Timers {
        let mut all = Finder::in_controller(declarations, roots);
        let mut known: HashSet<Link> = all.iter().filter_map(|timer| timer.chain.last().cloned()).collect();
        let (mut declared, mut measured) = (Finder::default(), HashSet::from([""]));
        for pou in declarations.pous.values().filter(|pou| pou.owner.is_none()) {
            if recorder.is_measured(pou, declarations) {
                measured.insert(&pou.record.name);
                declared.members(&pou.record, 0, &pou.record.name, &[]);
            }
        }
        declared.found.retain(|timer| timer.chain.last().is_some_and(|last| known.insert(last.clone())));
        all.append(&mut declared.found);
        all.retain(|timer| {
            measured.contains(timer.owner)
                && timer.chain.iter().any(|link| link.0 != Span::NOWHERE && recorder.is_own(link.0))
        });

        let mut timers = Timers::default();
        for timer in &all {
            timers.0.entry(timer.last().clone()).or_default().push((timer.chain.clone(), 0));
        }
        let mut counts = HashMap::<&Link, usize>::new();
        for timer in &all {
            let Some(namesakes) = timers.0.get_mut(timer.last()) else { continue };
            let position = counts.entry(timer.last()).or_default();
            namesakes[*position].1 = goals.len();
            *position += 1;
            let shown = &timer.chain[if namesakes.len() == 1 { timer.chain.len() - 1 } else { 0 }..];
            let name = shown.iter().map(|link| link.1.as_str()).collect::<Vec<_>>().join(".");
            let entry = goals
                .iter()
                .take_while(|goal| goal.criterion != Criterion::Timer)
                .position(|goal| goal.criterion == Criterion::Pou && goal.pou == timer.owner);
            goals.extend(cases(timer.kind).iter().map(|case| Goal {
                criterion: Criterion::Timer,
                pou: timer.owner.into(),
                span: timer.last().0,
                gap: gap(timer.record, &name, case),
                needs: entry.into_iter().collect(),
            }));
        }
        timers
    }

    /// For each case of each timer in a controller with these roots: an offset, its bit there, and a goal.
    pub fn flags(&self, declarations: &Declarations, roots: &Roots) -> Vec<(u32, u8, usize)> {
        let mut flags = Vec::new();
        for timer in Finder::in_controller(declarations, roots) {
            let Some([_, met]) = record_offsets(timer.record) else { continue };
            let is_meant = |chain: &[Link]| chain.ends_with(&timer.chain) || timer.chain.ends_with(chain);
            for (_, first) in
                self.0.get(timer.last()).into_iter().flatten().filter(|(chain, _)| is_meant(chain))
            {
                let own = 0..cases(timer.kind).len();
                flags.extend(
                    own.map(|case| (timer.offset + met + case as u32 / 8, 1 << (case % 8), first + case)),
                );
            }
        }
        flags
    }
}

impl Instance<'_> {
    fn last(&self) -> &Link {
        &self.chain[self.chain.len() - 1]
    }
}
