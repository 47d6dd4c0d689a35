//! Names the places where a program depends on a point on which controllers differ.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::address::Address;
use crate::codes;
use crate::declarations::Declarations;
use crate::diagnostic::Diagnostic;
use crate::diagram::plan::{self, Action, Plan, Source};
use crate::dialect::{DiagramOrder, Rules};
use crate::record::Storage;
use crate::source::Span;
use crate::syntax::ast::{self, Body, Chart, Qualifier};

/// A row of the table of dialects.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Point {
    TimeUnit,
    TimeOfDayUnit,
    TimeRange,
    Rounding,
    CountPastPreset,
    FallingEdge,
    ZeroPreset,
    StringLength,
    Overlap,
    NoTask,
    DiagramOrder,
    ContactReread,
    FalseEno,
    ScanOrder,
    FinalScan,
    Selection,
    SharedAction,
    InitialPulse,
    ResetDelay,
    TransitionBlocks,
}

impl Point {
    /// What differs, and how to avoid depending on it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Point::TimeUnit => (
                "a TIME converts to and from milliseconds, but seconds in openplc",
                "multiply a TIME by a number, or compare it with another TIME",
            ),
            Point::TimeOfDayUnit => (
                "a time of day converts to and from milliseconds, but seconds in openplc",
                "compare it with a TOD literal",
            ),
            Point::TimeRange => (
                "this duration does not fit the whole, unsigned 32-bit milliseconds of CODESYS",
                "keep durations between 1 ms and 49 days",
            ),
            Point::Rounding => (
                "a real at .5 rounds to the even integer, but away from zero in codesys",
                "add 0.5 and use TRUNC, if halves can occur",
            ),
            Point::CountPastPreset => (
                "this counter counts past PV, but stops at it in openplc",
                "use only Q, or reset it when it reaches PV",
            ),
            Point::FallingEdge => {
                ("a falling edge that first sees FALSE pulses only in openplc", "ignore it in the first scan")
            }
            Point::ZeroPreset => (
                "a timer with PT = 0 expires at once, but one call later in openplc",
                "use its input directly",
            ),
            Point::StringLength => (
                "a STRING without a length holds 254 characters, but 126 in openplc and 80 in codesys",
                "give it a length, as in STRING[80]",
            ),
            Point::Overlap => (
                "this address overlaps another in codesys, and is separate elsewhere",
                "move the two farther apart",
            ),
            Point::NoTask => (
                "a program with no task runs every millisecond, but once in each cycle in openplc",
                "give it a task",
            ),
            Point::DiagramOrder => (
                "the value here depends on the order in which the diagram runs",
                "draw what writes it clearly above what reads it, in a network of its own",
            ),
            Point::ContactReread => (
                "this contact is read once, but again for each coil in openplc, and one of those coils writes it",
                "put the coil that writes it in a rung of its own",
            ),
            Point::FalseEno => (
                "a variable that is wired to ENO becomes FALSE while the block is disabled, but keeps its value in openplc",
                "use a coil, or wire it to what feeds EN",
            ),
            Point::ScanOrder => (
                "a chart takes its transitions before its actions, but after them in codesys",
                "let no timing depend on a single scan",
            ),
            Point::FinalScan => (
                "an action runs once more after its step is left, but only in codesys",
                "make a second run harmless, or use P1 and P0",
            ),
            Point::Selection => (
                "if two transitions of this step are true, the first fires; but both in openplc, and the leftmost in codesys",
                "give them priorities, or make their conditions exclusive",
            ),
            Point::SharedAction => (
                "an action in several steps runs if any asks for it, but the last in chart order decides in openplc",
                "use S and R, or an action for each step",
            ),
            Point::InitialPulse => (
                "an initial step's pulse actions run in the first scan, except in openplc",
                "start from an empty initial step",
            ),
            Point::ResetDelay => {
                ("R cancels a pending SD, except in openplc", "use DS, or reset it again later")
            }
            Point::TransitionBlocks => (
                "a transition sees the outputs of these blocks at once, but one scan later in openplc",
                "let no timing depend on a single scan",
            ),
        }
    }

    pub fn at(self, span: Span) -> Diagnostic {
        let (difference, advice) = self.words();
        codes::NOT_PORTABLE.warning(span, format!("not portable: {difference}")).with_hint(advice)
    }
}

/// The points that the syntax tree shows. Lowering reports those that need types.
pub(crate) fn portability(tree: &ast::File, declarations: &Declarations, diagnostics: &mut Vec<Diagnostic>) {
    for pou in tree.pous.iter().filter(|pou| !pou.is_bundled && !pou.is_from_library) {
        diagnostics.extend(
            pou.variables
                .iter()
                .filter(|variable| variable.edge == Some(ast::Edge::Falling))
                .map(|variable| Point::FallingEdge.at(variable.name.span)),
        );
        for (_, body) in pou.bodies() {
            match body {
                Body::Diagram(plan) => diagram(plan, &declarations.rules, diagnostics),
                Body::Chart(found) => chart(found, pou, diagnostics),
                _ => {}
            }
        }
    }
    let instances = tree.configurations.iter().flat_map(|configuration| &configuration.programs);
    diagnostics.extend(
        instances
            .filter(|instance| instance.task.is_none())
            .map(|instance| Point::NoTask.at(instance.name.span)),
    );
    overlaps(declarations, diagnostics);
}

fn overlaps(declarations: &Declarations, diagnostics: &mut Vec<Diagnostic>) {
    let fields = declarations
        .globals
        .values()
        .chain(declarations.pous.values().flat_map(|pou| pou.record.fields.values()));
    let bytes = |address: &Address| address.bytes(declarations.rules.byte_addresses);
    let mut owners: HashMap<(char, u64), &Address> = HashMap::new();
    declarations
        .located
        .keys()
        .for_each(|address| bytes(address).for_each(|byte| _ = owners.insert(byte, address)));
    let mut overlapping = BTreeSet::new();
    for address in declarations.located.keys() {
        for other in bytes(address)
            .map(|byte| owners[&byte])
            .filter(|other| *other != address && (other.bit().is_none() || address.bit().is_none()))
        {
            overlapping.extend([address, other]);
        }
    }
    diagnostics.extend(
        fields
            .filter(
                |field| matches!(&field.storage, Storage::Located(address) if overlapping.contains(address)),
            )
            .map(|field| Point::Overlap.at(field.span)),
    );
}

/// For each element that reads a variable: the elements whose writes it can see. A writer is listed if it is the last.
fn visible_writes(plan: &Plan) -> BTreeMap<usize, BTreeSet<Option<usize>>> {
    let elements = &plan.diagram.elements;
    let (mut writers, mut seen): (HashMap<String, usize>, BTreeMap<usize, BTreeSet<_>>) = Default::default();
    for step in &plan.steps {
        let sources = step.action.sources();
        for reader in sources
            .into_iter()
            .filter_map(|source| if let Source::Operand(reader) = source { Some(reader) } else { None })
        {
            let name = elements[reader].text.to_ascii_uppercase();
            let writer = writers.get(&name).or_else(|| writers.get(name.split('.').next()?));
            seen.entry(reader).or_default().insert(writer.copied());
        }
        if let Action::Write { .. } | Action::Call(_) = step.action {
            let element = &elements[step.element];
            writers.insert(
                element.instance.as_ref().unwrap_or(&element.text).to_ascii_uppercase(),
                step.element,
            );
        }
    }
    writers
        .into_values()
        .filter(|&writer| elements[writer].writes())
        .for_each(|writer| _ = seen.entry(writer).or_default().insert(Some(writer)));
    seen
}

/// Plans the diagram in each way, and compares what its readers see.
fn diagram(own: &Plan, rules: &Rules, diagnostics: &mut Vec<Diagnostic>) {
    let planned = |diagram_order, contacts_read_once| {
        let mut rules = rules.clone();
        rules.diagram_order = diagram_order;
        rules.contacts_read_once = contacts_read_once;
        visible_writes(&plan::plan(&own.diagram, &[], &rules, &mut Vec::new()))
    };
    let usual = planned(DiagramOrder::Networks, true);
    for (point, other) in [
        (Point::DiagramOrder, planned(DiagramOrder::Position, true)),
        (Point::ContactReread, planned(DiagramOrder::Networks, false)),
    ] {
        diagnostics.extend(
            usual
                .iter()
                .filter(|(reader, seen)| other.get(reader) != Some(seen))
                .map(|(&reader, _)| point.at(own.diagram.elements[reader].span)),
        );
    }
}

fn chart(chart: &Chart, pou: &ast::Pou, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.extend(chart.steps.first().map(|step| Point::ScanOrder.at(step.name.span)));
    let with_blocks = chart
        .networks
        .iter()
        .filter(|plan| !plan.conditions.is_empty())
        .filter_map(|plan| Some(&plan.diagram.elements[plan.steps.first()?.element]));
    diagnostics.extend(with_blocks.map(|element| Point::TransitionBlocks.at(element.span)));
    let mut uses: BTreeMap<String, Vec<&ast::Association>> = BTreeMap::new();
    for (step, exits) in chart.steps.iter().zip(chart.exits()) {
        diagnostics.extend(
            (exits.len() > 1 && exits.iter().any(|exit| exit.priority.is_none()))
                .then(|| Point::Selection.at(step.name.span)),
        );
        for association in &step.associations {
            use Qualifier::{DelayedStored, Entry, Pulse, StoredDelayed, StoredLimited};
            let needs_entry = matches!(
                association.qualifier,
                Pulse | Entry | StoredDelayed | DelayedStored | StoredLimited
            );
            diagnostics.extend(
                (step.is_initial && needs_entry).then(|| Point::InitialPulse.at(association.action.span)),
            );
            uses.entry(association.action.root.text.to_ascii_uppercase())
                .or_default()
                .extend(association.action.selectors.is_empty().then_some(association));
        }
    }
    for (name, uses) in uses {
        let with = |wanted: &[Qualifier]| {
            uses.iter()
                .filter(|association| wanted.contains(&association.qualifier))
                .map(|association| association.action.span)
                .collect::<Vec<_>>()
        };
        let direct = with(&[
            Qualifier::WhileActive,
            Qualifier::Limited,
            Qualifier::Delayed,
            Qualifier::Pulse,
            Qualifier::Entry,
            Qualifier::Exit,
        ]);
        let lasting = uses.iter().find(|association| {
            !matches!(association.qualifier, Qualifier::Entry | Qualifier::Exit | Qualifier::Reset)
        });
        diagnostics.extend(direct.get(1).map(|&span| Point::SharedAction.at(span)));
        diagnostics.extend(
            with(&[Qualifier::StoredDelayed])
                .first()
                .filter(|_| !with(&[Qualifier::Reset]).is_empty())
                .map(|&span| Point::ResetDelay.at(span)),
        );
        diagnostics.extend(
            lasting
                .filter(|_| pou.actions.iter().any(|action| action.name.is(&name)))
                .map(|association| Point::FinalScan.at(association.action.span)),
        );
    }
}
