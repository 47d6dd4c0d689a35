//! Takes the parts of one test through both passes that need a program, and keeps what each part leaves to the next.

use std::collections::HashSet;
use std::sync::Arc;

use scanrig_lang::{Diagnostic, Names, Remembered, Setup, Sources, Span};

use super::each::Tuple;
use super::expand::{Expander, Purpose, Size};
use super::instruction::Reader;
use super::outline::{Item, Library};
use super::problems::{Problem, Problems};
use super::scopes::{Owners, Scopes};
use super::steps::{SoFar, StepReader};
use crate::origins::{Chain, Origins};
use crate::plan::Step;
use crate::setups::Hiding;

/// What the reading of a part needs besides its lines.
pub(super) struct Context<'a> {
    pub setup: &'a Arc<Setup>,
    pub library: &'a Library,
    pub size: &'a mut Size,
    /// The place of each DEFINE that has been used.
    pub used: &'a mut HashSet<Span>,
}

/// A test, as far as it has been read.
#[derive(Clone, Default)]
pub(super) struct Reading {
    pub steps: Vec<Step>,
    /// The values of LET that the next line can name.
    pub remembered: Vec<Remembered>,
    pub owners: Owners,
    /// The number of lines so far, and how many of them a DO, a FOR, an EACH or an INCLUDE has made.
    pub line_count: usize,
    pub made_count: usize,
    so_far: SoFar,
    problems: Problems,
}

impl Reading {
    /// An empty test, whose imaginary text starts at `offset`.
    pub fn starting_at(offset: usize, hiding: Hiding) -> Reading {
        Reading { so_far: SoFar { next_offset: offset, hiding, ..SoFar::default() }, ..Reading::default() }
    }

    /// Reads `items`, in which the names of `tuple` have values. Returns the new problems.
    pub fn add(
        &mut self,
        items: &[Item],
        tuple: Option<&Tuple>,
        names: Names<'_>,
        context: &mut Context<'_>,
    ) -> Vec<Diagnostic> {
        let earlier = self.problems.found.len();
        let values = tuple.map_or(Vec::new(), |tuple| tuple.values.clone());
        let mut expander = Expander {
            library: context.library,
            names: &names,
            purpose: Purpose::Running,
            scopes: Scopes::new(values, std::mem::take(&mut self.owners)),
            chain: tuple.map_or(Chain::default(), |tuple| tuple.chain.clone()),
            size: context.size,
            used: context.used,
            problems: &mut self.problems,
        };
        let lines = expander.expand(items);
        self.owners = expander.scopes.owners;
        self.line_count += lines.len();
        self.made_count += lines.iter().filter(|line| !line.chain.is_empty()).count();
        let mut reader = Reader::new(context.setup, names);
        let mut steps =
            StepReader { reader: &mut reader, so_far: &mut self.so_far, problems: &mut self.problems };
        self.steps.extend(steps.steps(&lines));
        self.remembered = reader.names.all_remembered().cloned().collect();
        self.problems.found[earlier..].iter().map(Problem::with_chain).collect()
    }

    pub fn origins(&self) -> &Origins {
        &self.so_far.origins
    }

    /// The offset at which the imaginary text ends.
    pub fn end(&self) -> usize {
        self.so_far.next_offset
    }

    /// Adds a warning about one of the steps.
    pub fn note(&mut self, warning: Diagnostic) {
        if let Some(origin) = self.so_far.origins.of(warning.span()) {
            let place = origin.place(warning.span());
            self.problems.add(origin.written, warning.at(place), &origin.chain);
        }
    }

    pub fn errors(&self) -> impl Iterator<Item = Diagnostic> {
        self.problems.errors().map(Problem::with_chain)
    }

    /// See [`Test::chained_warnings`](crate::plan::Test::chained_warnings).
    pub fn chained_warnings(&self, sources: &Sources) -> Vec<(Diagnostic, Diagnostic)> {
        let chained = self
            .problems
            .found
            .iter()
            .filter(|problem| problem.diagnostic.is_warning() && !problem.chain.is_empty());
        chained
            .map(|Problem { diagnostic, chain, .. }| {
                (diagnostic.clone(), chain.named_in(diagnostic, sources))
            })
            .collect()
    }
}
