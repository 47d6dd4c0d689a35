//! Where the lines come from that DO, FOR, EACH and INCLUDE put into a test.
//!
//! Such a line has its parameters replaced, so its text stands in no file, and one line of a file can give many of
//! them. Each therefore gets a range of its own in an imaginary text, and the spans of its steps point there.
//! [`Origins`] leads from such a span back to the file, and to the chain of DOs and loops around the line. Every span
//! of a step must go through it before a user sees it.

use std::ops::Range;
use std::sync::Arc;

use scanrig_lang::{Diagnostic, Remembered, Sources, Span};

/// The offset in the imaginary text at which the lines of a file start. Lower offsets belong to typed text.
pub(crate) const START_OF_FILES: usize = 1 << 31;
/// The offset at which the lines start that are made from typed instructions.
pub(crate) const START_OF_TYPED: usize = 1 << 30;
/// A diagnostic quotes at most this many links of a chain.
const MOST_QUOTED_LINKS: usize = 8;

/// One DO, INCLUDE, round of a FOR or tuple of an EACH.
struct Link {
    span: Span,
    /// The link in words, such as `DO extend Lift` or `FOR i = 3`.
    text: String,
    outer: Chain,
}

/// The DOs, INCLUDEs, FORs and the EACH around a line. It is empty for a line that stands in its test by itself.
#[derive(Clone, Default)]
pub(crate) struct Chain(Option<Arc<Link>>);

impl Chain {
    /// This chain with one more link inside it, whose line is at `span`.
    pub fn inside(&self, span: Span, text: &str) -> Chain {
        const LONGEST: usize = 200;
        let text = match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text.into(),
        };
        Chain(Some(Arc::new(Link { span, text, outer: self.clone() })))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The links, innermost first.
    fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.0.as_deref(), |link| link.outer.0.as_deref())
    }

    /// The place of the outermost link.
    pub fn outermost(&self) -> Option<Span> {
        self.links().last().map(|link| link.span)
    }

    /// One line for each link, with its place. The innermost comes first.
    pub fn lines(&self, sources: &Sources) -> Vec<String> {
        let line = |link: &Link| match sources.position(link.span) {
            Some(position) => format!("{} ({}:{})", link.text, position.file, position.line),
            None => link.text.clone(),
        };
        self.links().map(line).collect()
    }

    /// `problem` with the lines of the chain quoted below it. Of a long chain, the middle is left out.
    pub fn quoted_in(&self, mut problem: Diagnostic) -> Diagnostic {
        let count = self.links().count();
        for (position, link) in self.links().enumerate() {
            if position + 1 >= MOST_QUOTED_LINKS && position + 1 < count {
                continue;
            }
            let label = format!("in {}", link.text);
            let is_typed = link.span.file() == Span::NOWHERE.file();
            problem =
                if is_typed { problem.with_note(label) } else { problem.with_related(link.span, label) };
        }
        problem
    }

    /// `warning` with the chain at the end of its message. Reports show only the message of a test's warning.
    pub fn named_in(&self, warning: &Diagnostic, sources: &Sources) -> Diagnostic {
        if self.is_empty() {
            return warning.clone();
        }
        let message = format!("{}; in {}", warning.message(), self.lines(sources).join(", in "));
        warning.code().warning(warning.span(), message).with_optional_hint(warning.hint().map(String::from))
    }
}

/// A part of a line that was replaced. Both ranges count from the start of the line.
#[derive(Clone)]
pub(crate) struct Replacement {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// Where one line comes from.
pub(crate) struct Origin {
    /// The line's range in the imaginary text.
    pub imaginary: Span,
    /// The line in its file.
    pub written: Span,
    pub replacements: Vec<Replacement>,
    pub chain: Chain,
    /// The values of LET that the line names.
    pub remembered: Vec<Remembered>,
}

impl Origin {
    /// The place in the file of `span`, if that lies in this line. Any other span stays as it is.
    pub fn place(&self, span: Span) -> Span {
        if !self.imaginary.holds(span) {
            return span;
        }
        let (base, length) = (self.imaginary.range().start, self.written.range().len());
        let (start, end) = (span.range().start - base, span.range().end - base);
        // An offset inside an argument moves to the edge of the parameter that the argument has replaced.
        let start = match self.replacements.iter().rfind(|part| part.new.start <= start) {
            Some(part) if start < part.new.end => part.old.start,
            Some(part) => part.old.end + (start - part.new.end),
            None => start,
        };
        let end = match self.replacements.iter().rfind(|part| part.new.start < end) {
            Some(part) => part.old.end + end.saturating_sub(part.new.end),
            None => end,
        };
        self.written.part(start.min(length)..end.max(start).min(length))
    }
}

/// The origins of a test's lines, in the order of their imaginary spans.
#[derive(Clone, Default)]
pub(crate) struct Origins(Arc<Vec<Arc<Origin>>>);

impl Origins {
    pub fn push(&mut self, origin: Arc<Origin>) {
        Arc::make_mut(&mut self.0).push(origin);
    }

    pub fn merge(&mut self, other: &Origins) {
        let all = Arc::make_mut(&mut self.0);
        all.extend(other.0.iter().cloned());
        all.sort_by_key(|origin| origin.imaginary);
    }

    /// The origin of the line that holds `span`. A line that stands in its test just as it is written has none.
    pub fn of(&self, span: Span) -> Option<&Origin> {
        let begun = self.0.partition_point(|origin| origin.imaginary.part(0..0) <= span);
        Some(&*self.0[begun.checked_sub(1)?]).filter(|origin| origin.imaginary.holds(span))
    }

    /// The place in the test's own file that the `span` of a step stands for. For a line of an included file, that is
    /// the DO or the INCLUDE that leads there, because many texts give only the number of a line.
    pub fn place(&self, span: Span) -> Span {
        let Some(origin) = self.of(span) else { return span };
        let file = origin.chain.outermost().unwrap_or(origin.written).file();
        let mut places = [origin.place(span)].into_iter().chain(origin.chain.links().map(|link| link.span));
        places.find(|place| place.file() == file).unwrap_or(origin.written)
    }

    /// Moves a `problem` with a step to its place in a file, and quotes the chain that leads there.
    pub fn placed(&self, problem: Diagnostic) -> Diagnostic {
        match self.of(problem.span()) {
            Some(origin) => {
                let place = origin.place(problem.span());
                origin.chain.quoted_in(problem.at(place))
            }
            None => problem,
        }
    }
}
