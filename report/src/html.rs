//! Writes the report as one HTML file. The markup is in the folder `templates`, and this module has what the
//! templates call.

use askama::Template;
use unicode_segmentation::UnicodeSegmentation;

use crate::content::Contents;
use crate::item::Mark;
use crate::shapes::{Figure, Paint, Path, TEXT_SIZE};
use crate::timing::{self, Ruler};
use crate::visible::visible;
use crate::{Diagram, Document, Outline, Tone};

/// A timing diagram is laid out once for each of these CSS classes, with this width in points. In a narrow window, a wide
/// diagram would be too small to read if it shrank, and would hide the failure at its right end if it scrolled.
const DIAGRAM_WIDTHS: [(&str, f32); 2] = [("wide", 600.0), ("narrow", 320.0)];
/// A cell up to this length, such as a time, stays on one line while its neighbours wrap.
const SHORT_CELL: usize = 16;

#[derive(Template)]
#[template(path = "report.html", whitespace = "minimize")]
struct Report<'a> {
    document: &'a Document,
    contents: Contents<'a>,
}

/// The report as one HTML file, with no scripts and no external resources.
///
/// # Errors
/// If the template cannot be written, which no record is known to cause.
pub fn html(document: &Document) -> Result<String, String> {
    outlined_html(document, &Outline::default())
}

/// Like [`html`], with the tests grouped by file, and with a table of requirements if any test has a tag.
pub fn outlined_html(document: &Document, outline: &Outline) -> Result<String, String> {
    let report = Report { document, contents: Contents::new(document, outline) };
    report.render().map_err(|error| format!("cannot write the HTML report: {error}"))
}

/// Guesses the width of text. The browser chooses the font, so the guess is rather too wide than too narrow.
pub struct Estimate;

impl Ruler for Estimate {
    fn width(&mut self, text: &str) -> f32 {
        // From Devanagari on, few monospaced fonts have the letters, and the fonts that replace them are wider. The
        // widths below are in ems, which are multiples of the font's size.
        let is_wide = |character| character >= '\u{900}' && !matches!(character, '…' | '←' | '→');
        let ems = text.graphemes(true).map(|letter| if letter.starts_with(is_wide) { 1.1 } else { 0.61 });
        ems.sum::<f32>() * TEXT_SIZE
    }
}

impl Diagram {
    fn svg_panels(&self, width: &f32) -> Vec<Figure> {
        timing::panels(self, *width, &mut Estimate)
    }
}

impl Figure {
    /// The width in pixels at which the figure's letters are as large as those of the text around it.
    fn pixels(&self) -> f32 {
        (self.width * 1.7).round()
    }
}

impl Path {
    fn svg_points(&self) -> String {
        self.corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
    }
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Good => "good",
            Self::Bad => "bad",
            Self::Caution => "caution",
        }
    }
}

fn is_short(cell: &str) -> bool {
    visible(cell).len() <= SHORT_CELL
}

#[cfg(test)]
mod tests {
    use super::html;
    use crate::samples::{awkward, document, log, passed, realistic};
    use crate::{Document, Entry, Table};

    #[test]
    fn failed_tests_come_first_and_only_they_are_open() {
        let page = html(&realistic()).unwrap();
        assert!(page.contains("3 tests: 1 failed, 2 passed"));
        let entries: Vec<_> = page.split("<details ").skip(1).collect();
        assert!(entries[0].starts_with(r#"class="bad" open>"#) && entries[0].contains("<svg"));
        assert!(entries[2].starts_with(r#"class="good">"#) && entries[2].contains("4s450ms"));
        for number in 1..=3 {
            assert!(page.contains(&format!("href=\"#entry-{number}\"")));
            assert!(entries[number - 1].contains(&format!("id=\"entry-{number}\"")));
        }
    }

    #[test]
    fn details_keep_their_spaces_and_tones_have_signs() {
        let page = html(&realistic()).unwrap();
        assert!(page.contains(">  Cooling := RunOn.Q<"));
        assert!(page.contains(r#"<code class="bad" dir="auto">-Speed = 1500<"#));
        assert!(page.contains(r#"<tr class="bad"><td class="sign"><b>✗</b>"#));
    }

    #[test]
    fn text_never_becomes_markup_or_disappears() {
        let page = html(&awkward()).unwrap();
        for unwanted in ["<script", "\u{7}", "\0", "\u{202E}", "src=", "url(", "NaN,", "inf,"] {
            assert!(!page.contains(unwanted), "{unwanted:?}");
        }
        for wanted in ["&#60;script&#62;", "bell[U+0007] [U+202E]nul[U+0000]", "冷却泵", ">extra<"] {
            assert!(page.contains(wanted), "{wanted:?}");
        }
    }

    #[test]
    fn an_action_log_is_open_and_has_no_verdict() {
        let page = html(&document(vec![Entry { log: log(2), ..Entry::default() }])).unwrap();
        assert!(page.contains(r#"<details class="plain" open>"#));
        assert!(!page.contains("<nav") && !page.contains("passed") && !page.contains("Steps"));
    }

    #[test]
    fn a_table_without_rows_is_left_out() {
        let entry = Entry { log: log(0), steps: Table::default(), ..passed("empty") };
        assert!(!html(&document(vec![entry])).unwrap().contains("<table"));
    }

    #[test]
    fn a_run_without_tests_does_not_pass() {
        let page = html(&Document::default()).unwrap();
        assert!(page.contains("No tests were run") && !page.contains("PASSED"));
    }
}
