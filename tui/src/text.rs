//! Helpers for text in a terminal: its width, cutting it to fit, and its styles.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::{Line, Span};
use scanrig_lang::Diagnostic;
pub use scanrig_report::columns::{cut, padded, safe, width, wrapped};

/// A user's text with a style. Control characters are made visible, so that they cannot act on the terminal.
pub fn span(text: &str, style: Style) -> Span<'static> {
    Span::styled(safe(text), style)
}

/// A user's text as a line without a style. Control characters are made visible.
pub fn line(text: &str) -> Line<'static> {
    Line::from(safe(text))
}

/// A count with its noun, such as `1 test` or `2 tests`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A problem and its hint, on one line.
pub fn reason(problem: &Diagnostic) -> String {
    safe(&problem.hint().map_or(problem.message().into(), |hint| format!("{}; {hint}", problem.message())))
}

/// The rows of a buffer, without the blanks at their ends.
pub fn rows(buffer: &Buffer) -> Vec<Line<'static>> {
    let rows = buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(|row| {
        let mut spans: Vec<Span<'static>> = Vec::new();
        // How many of the next cells the last wide character covers.
        let mut hidden: usize = 0;
        let end = row.iter().rposition(|cell| cell.symbol() != " ").map_or(0, |last| last + 1);
        for cell in &row[..end] {
            if hidden > 0 {
                hidden -= 1;
                continue;
            }
            hidden = width(cell.symbol()).saturating_sub(1);
            match spans.last_mut().filter(|last| last.style == cell.style()) {
                Some(last) => last.content.to_mut().push_str(cell.symbol()),
                None => spans.push(Span::styled(cell.symbol().to_string(), cell.style())),
            }
        }
        Line::from(spans)
    });
    rows.collect()
}

/// The line with its styles as ANSI escape sequences. The writer removes them if the output is not a terminal.
pub fn ansi(line: &Line<'_>) -> String {
    use anstyle::{AnsiColor, Effects};
    const COLORS: [(Color, AnsiColor); 4] = [
        (Color::Green, AnsiColor::Green),
        (Color::Red, AnsiColor::Red),
        (Color::Cyan, AnsiColor::Cyan),
        (Color::Magenta, AnsiColor::Magenta),
    ];
    const EFFECTS: [(Modifier, Effects); 3] = [
        (Modifier::BOLD, Effects::BOLD),
        (Modifier::DIM, Effects::DIMMED),
        (Modifier::REVERSED, Effects::INVERT),
    ];
    let spans = line.spans.iter().map(|span| {
        let combined = line.style.patch(span.style);
        let color =
            COLORS.iter().find(|(color, _)| combined.fg == Some(*color)).map(|&(_, color)| color.into());
        let effects = EFFECTS.iter().filter(|(modifier, _)| combined.add_modifier.contains(*modifier));
        let style = effects.fold(anstyle::Style::new().fg_color(color), |style, &(_, effect)| style | effect);
        format!("{style}{}{style:#}", span.content)
    });
    spans.collect()
}
