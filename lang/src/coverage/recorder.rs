//! Collects the goals while the code is lowered, and gives each its flag.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Criterion, Goal, Goals, Literals, each_flag};
use crate::declarations::{Declarations, Pou, Roots};
use crate::ir::Function;
use crate::options::Options;
use crate::source::{FileId, Sources, Span};

/// A goal as the code generator knows it.
#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub criterion: Criterion,
    pub span: Span,
    /// Where it has [`Draft::QUOTE`], the text at `span` will stand.
    pub gap: String,
    /// Flags.
    pub needs: Vec<u32>,
}

impl Draft {
    pub const QUOTE: &str = "\0";

    pub fn new(criterion: Criterion, span: Span, gap: impl Into<String>) -> Draft {
        Draft { criterion, span, gap: gap.into(), needs: Vec::new() }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Recorder {
    /// The offset of the first flag.
    first: u32,
    /// With their POUs, in the order of their flags.
    drafts: Vec<(Draft, String)>,
    /// Code that is lowered twice, as for two controllers, has one flag.
    flags: HashMap<(Criterion, Span, String), u32>,
    foreign_files: HashSet<FileId>,
    pub literals: Literals,
}

impl Recorder {
    pub fn new(options: &Options, first: u32) -> Recorder {
        Recorder { first, foreign_files: options.foreign_files(), ..Recorder::default() }
    }

    pub fn flag_count(&self) -> u32 {
        self.drafts.len() as u32
    }

    /// Libraries, the plant and TcUnit suites are not what the tests are about.
    pub fn is_measured(&self, pou: &Pou, declarations: &Declarations) -> bool {
        let class = pou.owner.map_or(pou, |holder| declarations.pou(holder));
        !pou.is_bundled && self.is_own(pou.span) && !class.record.is_suite()
    }

    pub(super) fn is_own(&self, span: Span) -> bool {
        !self.foreign_files.contains(&span.file())
    }

    /// New flags follow each other.
    pub fn flag(&mut self, draft: Draft, pou: &str) -> u32 {
        *self.flags.entry((draft.criterion, draft.span, draft.gap.clone())).or_insert_with(|| {
            self.drafts.push((draft, pou.into()));
            self.first + self.drafts.len() as u32 - 1
        })
    }

    /// The goals whose flags are in the finished code, and those of the timers.
    pub fn finish(
        self,
        (declarations, roots): (&Declarations, &Roots),
        functions: &[Function],
        sources: &Sources,
    ) -> Goals {
        let mut used = BTreeSet::new();
        functions.iter().for_each(|function| each_flag(function, |flag| _ = used.insert(flag)));
        let by_flag: HashMap<u32, usize> = used.iter().copied().zip(0..).collect();
        let goals = used.iter().map(|flag| {
            let (Draft { criterion, span, gap, needs }, pou) = &self.drafts[(flag - self.first) as usize];
            Goal {
                criterion: *criterion,
                pou: pou.clone(),
                span: *span,
                gap: gap.replace(Draft::QUOTE, &sources.quote(*span)),
                needs: needs.iter().filter_map(|flag| by_flag.get(flag).copied()).collect(),
            }
        });
        let mut list = goals.collect();
        let timers = super::Timers::new(&self, declarations, roots, &mut list);
        Goals { list, by_flag, timers, literals: self.literals }
    }
}
