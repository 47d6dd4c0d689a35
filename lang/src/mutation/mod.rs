//! Seeds one fault at a time into a program's syntax tree.
//!
//! One walk over the tree both lists the faults and makes one of them, so the two cannot disagree.

mod declarations;
mod diagram;
mod flow;
mod instructions;
mod reach;
mod statements;

use std::collections::HashSet;

use self::declarations::Names;
pub use self::reach::{Obstacle, Reach};
use crate::diagnostic::Diagnostic;
use crate::dialect::Rules;
use crate::options::Options;
use crate::program::Program;
use crate::source::{FileId, Sources, Span};
use crate::syntax::ast::{self, Body};
use crate::system::{self, Part};
use crate::{limits, syntax};

/// What stands in for an edge detector that has lost its memory.
const LEVELS: &str = "FUNCTION_BLOCK __HIGH VAR_INPUT CLK : BOOL; END_VAR VAR_OUTPUT Q : BOOL; END_VAR VAR M : BOOL; END_VAR Q := CLK; END_FUNCTION_BLOCK
FUNCTION_BLOCK __LOW VAR_INPUT CLK : BOOL; END_VAR VAR_OUTPUT Q : BOOL; END_VAR VAR M : BOOL; END_VAR Q := NOT CLK; END_FUNCTION_BLOCK";

/// A kind of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Mutation {
    /// AND for OR; contacts in series for contacts in parallel; and the other way round.
    Logic,
    /// A condition, a contact, a coil or a pin is negated.
    Negation,
    /// A contact, an interlock, a coil, a statement or an action is missing.
    Missing,
    /// The variable or value with the most similar name stands in for the right one.
    Variable,
    /// A level counts where only its edge should.
    OneShot,
    /// A time is doubled, or halved.
    Preset,
    /// A timer is of another kind.
    Timer,
    /// A comparison includes its boundary, or leaves it out.
    Boundary,
    /// Plus for minus, and the like.
    Arithmetic,
    /// A number is off, or a BOOL is the other one.
    Constant,
    /// Set for reset; or what should be stored is not, and the other way round.
    Latch,
    /// Two statements or rungs, of which one needs the other, change places.
    Order,
}

impl Mutation {
    /// Every kind.
    pub const ALL: [Mutation; 12] = {
        use Mutation::*;
        [
            Logic, Negation, Missing, Variable, OneShot, Preset, Timer, Boundary, Arithmetic, Constant,
            Latch, Order,
        ]
    };

    /// What flags and reports call it.
    pub fn name(self) -> &'static str {
        match self {
            Mutation::Logic => "logic",
            Mutation::Negation => "negation",
            Mutation::Missing => "missing",
            Mutation::Variable => "variable",
            Mutation::OneShot => "one-shot",
            Mutation::Preset => "preset",
            Mutation::Timer => "timer",
            Mutation::Boundary => "boundary",
            Mutation::Arithmetic => "arithmetic",
            Mutation::Constant => "constant",
            Mutation::Latch => "latch",
            Mutation::Order => "order",
        }
    }
}

/// A program with one fault.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mutant {
    /// The kind of fault.
    pub mutation: Mutation,
    /// The POU that it lies in. A global has none.
    pub pou: String,
    /// The text or element that changes.
    pub span: Span,
    /// The change, in words.
    pub change: String,
    /// The place of a statement, a step or a POU: the fault cannot show unless that [goal](crate::Goal) is reached.
    pub guard: Option<Span>,
}

/// Lists the mutants of a program, and compiles them.
pub struct Mutator {
    parts: Vec<Part>,
    options: Options,
    levels: Vec<ast::Pou>,
    mutants: Vec<Mutant>,
}

impl Mutator {
    /// There is none unless the files [compile](crate::compile). Libraries, the plant and TcUnit suites get no faults.
    pub fn new(sources: &mut Sources, files: &[FileId], options: &Options) -> Option<Mutator> {
        limits::with_deep_stack(|| {
            let options = Options { has_coverage: false, ..options.clone() };
            let mut parts = system::parse(sources, files, &options, &mut Vec::new())?;
            let file = sources.add("<mutation>", LEVELS);
            let levels =
                syntax::parse_file(LEVELS, sources.whole(file), &options.rules, &mut Vec::new())?.pous;
            let (mut mutants, mut seen) = (Vec::new(), HashSet::new());
            for part in &mut parts {
                mutants.extend(Walker::new(sources, &part.rules, None).file(&mut part.tree, &options).found);
            }
            mutants.retain(|mutant| seen.insert((mutant.span, mutant.change.clone())));
            mutants.sort_by_key(|mutant| (mutant.span, mutant.mutation));
            Some(Mutator { parts, options, levels, mutants })
        })
    }

    /// In the order of their places.
    pub fn mutants(&self) -> &[Mutant] {
        &self.mutants
    }

    /// The program with this fault, or else without any. A change that the compiler refuses gives none.
    /// `sources` are those that it was made with, or a copy.
    pub fn compile(&self, mutant: Option<&Mutant>, sources: &mut Sources) -> Option<Program> {
        limits::with_deep_stack(|| {
            let (mut parts, mut diagnostics) = (self.parts.clone(), Vec::new());
            for part in parts.iter_mut().filter(|_| mutant.is_some()) {
                let walker = Walker::new(sources, &part.rules, mutant).file(&mut part.tree, &self.options);
                let new_type = walker.retyped.map(|(_, _, new)| new);
                let level = self.levels.iter().find(|pou| new_type.is_some_and(|new| pou.name.is(new)));
                part.tree.pous.extend(level.cloned());
                diagnostics.extend(walker.diagnostics);
            }
            let system = system::build(sources, &parts, &self.options, 0, &mut diagnostics)?;
            (!diagnostics.iter().any(Diagnostic::is_error)).then(|| Program::new(system))
        })
    }
}

struct Walker<'a> {
    sources: &'a Sources,
    rules: &'a Rules,
    /// The fault to make. Without one, all are listed.
    wanted: Option<&'a Mutant>,
    is_made: bool,
    found: Vec<Mutant>,
    diagnostics: Vec<Diagnostic>,
    names: Names,
    pou: String,
    guard: Option<Span>,
    /// An instance whose type has been changed: its name, and the old and the new type.
    retyped: Option<(String, String, &'static str)>,
}

impl<'a> Walker<'a> {
    fn new(sources: &'a Sources, rules: &'a Rules, wanted: Option<&'a Mutant>) -> Walker<'a> {
        let (found, diagnostics, names, pou) = Default::default();
        Walker {
            sources,
            rules,
            wanted,
            is_made: false,
            found,
            diagnostics,
            names,
            pou,
            guard: None,
            retyped: None,
        }
    }

    /// Whether a fault at `span` could be the one that is wanted.
    fn looks_at(&self, span: Span) -> bool {
        span != Span::NOWHERE && self.wanted.is_none_or(|wanted| wanted.span == span && !self.is_made)
    }

    /// Lists a fault; and tells whether to make it now.
    fn offer(&mut self, mutation: Mutation, span: Span, change: impl FnOnce(&Sources) -> String) -> bool {
        if !self.looks_at(span) {
            return false;
        }
        let change = change(self.sources);
        match self.wanted {
            Some(wanted) => self.is_made = wanted.change == change,
            None => {
                self.found.push(Mutant { mutation, pou: self.pou.clone(), span, change, guard: self.guard })
            }
        }
        self.is_made
    }

    /// Offers to put `new` in place of the text at `span`.
    fn replace(&mut self, mutation: Mutation, span: Span, new: impl std::fmt::Display) -> bool {
        self.offer(mutation, span, |sources| format!("`{}` becomes `{new}`", sources.quote(span)))
    }

    fn leave_out(&mut self, span: Span) -> bool {
        self.offer(Mutation::Missing, span, |sources| format!("`{}` is left out", sources.quote(span)))
    }

    fn guarded(&mut self, guard: Option<Span>, walk: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.guard, guard);
        walk(self);
        self.guard = outer;
    }

    fn file(mut self, tree: &mut ast::File, options: &Options) -> Walker<'a> {
        self.names = Names::of(tree);
        let (foreign, suites) = (options.foreign_files(), declarations::suites(tree));
        let is_own = |span: Span| !foreign.contains(&span.file()) && !tree.bundled.contains(&span.file());
        tree.globals
            .iter_mut()
            .filter(|global| is_own(global.name.span))
            .for_each(|global| self.declaration(global));
        let retyped_global = self.retyped.is_some();
        for pou in
            tree.pous.iter_mut().filter(|pou| is_own(pou.name.span) && !suites.contains(&pou.name.text))
        {
            if self.is_made && !retyped_global {
                break;
            }
            self.pou(pou, pou.name.text.clone());
        }
        self
    }

    fn pou(&mut self, pou: &mut ast::Pou, name: String) {
        self.pou.clone_from(&name);
        self.names.enter(&pou.variables);
        // Methods and other POUs may use its variables, so those have no guard.
        self.guarded(None, |walker| {
            pou.variables.iter_mut().for_each(|variable| walker.declaration(variable))
        });
        self.guarded(Some(pou.name.span), |walker| walker.body(&mut pou.body));
        self.guarded(None, |walker| pou.actions.iter_mut().for_each(|action| walker.body(&mut action.body)));
        for method in &mut pou.methods {
            self.pou(method, format!("{name}.{}", method.member.key(&method.name.text)));
        }
        self.names.leave();
    }

    fn body(&mut self, body: &mut Body) {
        match body {
            Body::Text(statements) => self.statements(statements),
            Body::Instructions(instructions) => self.instructions(instructions),
            Body::Diagram(plan) => self.diagram(plan),
            Body::Chart(chart) => self.chart(chart),
            Body::Several(bodies) => bodies.iter_mut().for_each(|body| self.body(body)),
            Body::Unsupported(_) => {}
        }
    }

    fn chart(&mut self, chart: &mut ast::Chart) {
        use ast::{ConditionKind, Qualifier};
        chart.networks.iter_mut().for_each(|plan| self.diagram(plan));
        for transition in &mut chart.transitions {
            let change = format!("{} is negated", transition.describe());
            let step = chart
                .steps
                .iter()
                .find(|step| transition.from.first().is_some_and(|from| from.is(&step.name.text)));
            self.guarded(step.map(|step| step.name.span), |walker| {
                transition.condition.is_negated ^=
                    walker.offer(Mutation::Negation, transition.span, |_| change);
                match &mut transition.condition.kind {
                    ConditionKind::Expression(condition) => walker.expression(condition),
                    ConditionKind::Instructions(instructions) => walker.instructions(instructions),
                    ConditionKind::Wired { .. } => {}
                }
            });
        }
        for step in &mut chart.steps {
            let name = &step.name;
            step.associations.retain_mut(|association| {
                let (span, old) = (association.action.span, association.qualifier);
                let action = |sources: &Sources| match sources.quote(span) {
                    text if text.starts_with('<') => format!("an action of step {name}"),
                    text => format!("the action `{text}` of step {name}"),
                };
                let (mutation, new) = match old {
                    Qualifier::WhileActive | Qualifier::Reset => (Mutation::Latch, Qualifier::Stored),
                    Qualifier::Stored => (Mutation::Latch, Qualifier::WhileActive),
                    Qualifier::Pulse | Qualifier::Entry | Qualifier::Exit => {
                        (Mutation::OneShot, Qualifier::WhileActive)
                    }
                    Qualifier::Limited => (Mutation::Timer, Qualifier::Delayed),
                    Qualifier::StoredLimited => (Mutation::Timer, Qualifier::StoredDelayed),
                    Qualifier::Delayed => (Mutation::Timer, Qualifier::Limited),
                    Qualifier::StoredDelayed | Qualifier::DelayedStored => {
                        (Mutation::Timer, Qualifier::StoredLimited)
                    }
                };
                if self.offer(mutation, span, |sources| {
                    format!("{} is {} instead of {}", action(sources), new.name(), old.name())
                }) {
                    association.qualifier = new;
                }
                association.duration.iter_mut().for_each(|duration| self.expression(duration));
                self.access(&mut association.action);
                !self.offer(Mutation::Missing, span, |sources| format!("{} is left out", action(sources)))
            });
        }
    }
}
