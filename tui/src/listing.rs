//! Lines of ST and IL, with their marks and live values.

use ratatui::text::{Line, Span};
use scanrig_lang::{Listing, Viewpoint};

use crate::values::{Marks, Reading, Values};
use crate::{text, theme};

/// The columns before the code: two marks, a number and a rule.
pub const GUTTER: usize = 9;

/// The marks, the number and the code of the line at `position`.
pub fn code(listing: &Listing, position: usize, marks: &Marks) -> Line<'static> {
    let is_on_it =
        |origin: &scanrig_lang::Span| listing.span.holds(*origin) && listing.line_at(*origin) == position;
    // If the line has several breakpoints, an enabled one decides its mark.
    let breakpoint = marks
        .breakpoints
        .iter()
        .filter(|(origin, _)| is_on_it(origin))
        .map(|&(_, is_enabled)| is_enabled)
        .max();
    let is_here = marks.here.as_ref().is_some_and(is_on_it);
    let line = &listing.lines[position];
    Line::from(vec![
        Span::styled(breakpoint.map_or(" ", theme::breakpoint_mark), theme::BAD),
        Span::styled(if is_here { theme::HERE_MARK } else { " " }, theme::HERE),
        Span::styled(format!("{:>4} │ ", line.number), theme::FAINT),
        text::span(&line.text, if is_here { theme::HERE } else { theme::PLAIN }),
    ])
}

/// The name and the value of each variable in `line` that has a value, as seen from the instance or call `from`.
pub fn readings(
    line: &scanrig_lang::Line,
    from: Viewpoint,
    values: &mut dyn Values,
) -> Vec<(String, Reading)> {
    let read = |name: &String| Some((name.clone(), values.named(Some(from), name)?));
    line.names.iter().filter_map(read).collect()
}

/// Shows `name=value` for each reading, with two spaces before each. `selected` is the position of the selected reading.
pub fn value_spans(readings: &[(String, Reading)], selected: Option<usize>) -> Vec<Span<'static>> {
    // A DWORD in binary just fits.
    const WIDEST: usize = 41;
    let spans = readings.iter().enumerate().flat_map(|(position, (name, reading))| {
        let style = if selected == Some(position) { theme::SELECTED } else { theme::FAINT };
        let label = [Span::raw("  "), text::span(name, style), Span::styled("=", theme::FAINT)];
        label.into_iter().chain(reading.spans(&text::cut(&reading.beside_code(), WIDEST)))
    });
    spans.collect()
}
