//! The `program.st` that the editor generates for its runtime. It is ST, with C code in two kinds of place.

use std::ops::Range;

use scanrig_base::{Diagnostic, Span};

use super::pou::foreign_body;
use crate::dialect::Dialect;
use crate::formats::{Format, Input, Reading, TEXT, Target};
use crate::text;

/// The starts of the lines that carry C files to the runtime. They look like comments, but C has `*)` in it.
const CARRIER_LINES: [&str; 2] = ["(*DBG:", "(*FILE:"];

pub(in crate::formats) const FORMAT: Format = Format {
    extensions: &[],
    recognises: is_generated,
    // Only those editors write such lines whose runtime compiles with matiec.
    target: |_| Some(Target::of(Dialect::OpenPlc)),
    read,
    ..TEXT
};

/// Whether `text` has a line that only the editor writes. A user's own comment may start like a carrier line, so the
/// line must also name the editor's C file, or hold C that breaks the comment.
fn is_generated(text: &str) -> bool {
    let is_carrier = |line: &str| {
        line.starts_with("(*FILE:c_blocks")
            || (line.trim_end().ends_with("*)") && line.matches("(*").count() < line.matches("*)").count())
    };
    let starts = CARRIER_LINES.iter().flat_map(|mark| text.match_indices(mark)).map(|(start, _)| start);
    starts
        .filter(|&start| text[..start].ends_with('\n'))
        .filter_map(|start| text[start..].lines().next())
        .any(is_carrier)
}

fn read(input: Input<'_>, diagnostics: &mut Vec<Diagnostic>) -> Reading {
    // The C code is overwritten with spaces, so that all other text keeps its place.
    let mut plain = String::with_capacity(input.text.len());
    let mut inline_code: Vec<Range<usize>> = Vec::new();
    let mut open_since = None;
    for line in input.text.split_inclusive('\n') {
        let start = plain.len();
        // The body of a C++ or Python block stands between the lines `{{` and `}}`.
        if line.trim() == "{{" {
            open_since = open_since.or(Some(start));
        }
        if open_since.is_some() || CARRIER_LINES.iter().any(|mark| line.starts_with(mark)) {
            plain.extend(line.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        } else {
            plain.push_str(line);
        }
        if let Some(opener) = open_since.take_if(|_| line.trim() == "}}") {
            inline_code.push(opener..plain.len());
        }
    }
    if let Some(opener) = open_since {
        // Code that is never closed goes to the parser as it is, which reports it.
        plain.replace_range(opener.., &input.text[opener..]);
    }
    let mut tree = text::parse_file(&plain, input.span(), input.rules, diagnostics);
    for pou in tree.iter_mut().flat_map(|tree| &mut tree.pous) {
        let extent = pou.extent.map_or(0..0, Span::range);
        let next = inline_code.get(inline_code.partition_point(|code| code.start < extent.start));
        if next.is_some_and(|code| code.end <= extent.end) {
            pou.body = foreign_body(&pou.name, "C++ or Python");
        }
    }
    Reading::of(tree)
}
