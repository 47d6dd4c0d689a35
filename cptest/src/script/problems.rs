//! Collects the problems of a test's lines. A line in a loop has its problem in every round, and that is said once.

use std::collections::{HashMap, HashSet};

use scanrig_lang::{Diagnostic, Span};

use crate::origins::Chain;

/// The most different errors that are reported for one line.
const MOST_ERRORS_OF_LINE: usize = 3;

#[derive(Clone)]
pub(super) struct Problem {
    /// The problem at its place in a file.
    pub diagnostic: Diagnostic,
    /// The line that has the problem. The problem's own place may be another, such as the target of an alias.
    pub line: Span,
    pub chain: Chain,
}

impl Problem {
    /// The problem as users see it, with its chain.
    pub fn with_chain(&self) -> Diagnostic {
        self.chain.quoted_in(self.diagnostic.clone())
    }
}

#[derive(Clone, Default)]
pub(super) struct Problems {
    pub found: Vec<Problem>,
    /// The problems so far that a chain leads to.
    known: HashSet<Diagnostic>,
    /// The number of errors among those, by the place of their line.
    error_counts: HashMap<Span, usize>,
}

impl Problems {
    /// Adds a problem of the line at `line`.
    pub fn add(&mut self, line: Span, diagnostic: Diagnostic, chain: &Chain) {
        if !chain.is_empty() {
            let errors = self.error_counts.entry(line).or_default();
            if *errors >= MOST_ERRORS_OF_LINE || !self.known.insert(diagnostic.clone()) {
                return;
            }
            *errors += usize::from(diagnostic.is_error());
        }
        self.found.push(Problem { diagnostic, line, chain: chain.clone() });
    }

    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.found.iter().filter(|problem| problem.diagnostic.is_error())
    }
}
