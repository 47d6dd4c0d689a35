//! Code in ST or IL, line by line, as its author sees it.

use std::ops::Range;

use crate::text::variable_paths;
use scanrig_base::source::Span;

/// A whole POU in a text file, or one body in XML.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    /// The POU that it belongs to; or `Owner.Method`, `Owner.Property.Get` or `Owner.Property.Set`.
    pub pou: String,
    /// The action or transition, unless it is the POU's own body.
    pub part: Option<String>,
    /// Whether it stands inside XML. Its lines then count from its own start, as in an editor.
    pub is_embedded: bool,
    /// All of it.
    pub span: Span,
    /// Never empty.
    pub lines: Vec<Line>,
}

/// One line of a [`Listing`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    /// Where it stands in its file.
    pub span: Span,
    /// Without markup.
    pub text: String,
    /// What seems to name a variable in it, once each.
    pub names: Vec<String>,
}

impl Listing {
    /// `locate` tells where some bytes of `text` stand in the file.
    #[doc(hidden)]
    pub fn new(pou: &str, text: &str, first_line: usize, locate: &dyn Fn(Range<usize>) -> Span) -> Listing {
        let (mut paths, mut start) = (variable_paths(text, true).into_iter().peekable(), 0);
        let lines = text.split('\n').zip(first_line..).map(|(line, number)| {
            let (range, mut names) = (start..start + line.len(), Vec::<String>::new());
            start = range.end + 1;
            while let Some(path) = paths.next_if(|path| path.start < start) {
                const MOST_NAMES: usize = 32;
                let name = &text[path];
                if names.len() < MOST_NAMES && !names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                    names.push(name.into());
                }
            }
            Line { number, span: locate(range), text: line.trim_end().into(), names }
        });
        Listing {
            pou: pou.into(),
            part: None,
            is_embedded: false,
            span: locate(0..text.len()),
            lines: lines.collect(),
        }
    }

    /// The position of the line in which `span` starts.
    pub fn line_at(&self, span: Span) -> usize {
        self.lines.partition_point(|line| line.span.range().start <= span.range().start).saturating_sub(1)
    }
}

/// All code in ST and IL.
pub fn all(tree: &crate::ast::File, sources: &scanrig_base::source::Sources) -> Vec<Listing> {
    let methods = tree.pous.iter().flat_map(|pou| {
        pou.methods
            .iter()
            .map(move |method| (format!("{}.{}", pou.name, method.member.key(&method.name.text)), method))
    });
    // A method's text lies within its POU's, so it must be found first.
    let written =
        methods.chain(tree.pous.iter().map(|pou| (pou.name.text.clone(), pou))).filter_map(|(name, pou)| {
            let span = sources.lines(pou.extent?);
            let first_line = sources.position(span)?.line;
            Some(Listing::new(&name, sources.slice(span), first_line, &|range| span.part(range)))
        });
    let embedded = tree.embedded.iter().map(|body| {
        let locate = |range| body.text.locate(range, sources.text(body.text.file));
        Listing {
            part: body.part.clone(),
            is_embedded: true,
            ..Listing::new(&body.pou, &body.text.text, 1, &locate)
        }
    });
    embedded.chain(written).collect()
}
