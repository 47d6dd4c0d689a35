//! These tests look at the laid-out pages, and bring their own "system" fonts.

use fontdb::Database;

use super::flow::{BOTTOM, Flow, LEFT, PrintedPage, RIGHT, TOP, Text};
use super::fonts::Fonts;
use super::system_fonts::SystemFonts;
use super::typesetter::{Line, Style, Typesetter};
use super::{PdfError, writer};
use crate::content::Contents;
use crate::samples::{LANGUAGES, awkward, document, failed, log, passed, realistic, row};
use crate::{Document, Entry, Outline, Tone, pdf};

fn no_fonts() -> SystemFonts {
    SystemFonts::new(Database::new())
}

fn typesetter() -> Typesetter {
    Typesetter::new(Fonts::new(no_fonts).unwrap())
}

fn lay_out(document: &Document, find_system_fonts: fn() -> SystemFonts) -> Result<Flow, PdfError> {
    super::lay_out(&Contents::new(document, &Outline::default()), find_system_fonts)
}

fn laid_out(document: &Document) -> Flow {
    lay_out(document, no_fonts).unwrap()
}

fn words(line: &Line) -> String {
    line.words.iter().map(|word| word.text.as_str()).collect()
}

fn texts(page: &PrintedPage) -> Vec<String> {
    page.texts.iter().map(|text| words(&text.line)).collect()
}

fn titled(title: &str) -> Document {
    Document { title: title.into(), ..Document::default() }
}

fn assert_nothing_is_clipped_or_overlaps(flow: &Flow) {
    let right = |text: &Text| text.x + text.line.width();
    let top = |text: &Text| text.y - 0.8 * text.line.style.size;
    for page in &flow.pages {
        let inked: Vec<_> = page.texts.iter().filter(|text| text.line.width() > 0.0).collect();
        assert!(inked.iter().filter(|text| text.y > BOTTOM).count() <= 2, "more than a footer");
        assert!(inked.iter().filter(|text| top(text) < TOP).count() <= 1, "more than a header");
        for (index, text) in inked.iter().enumerate() {
            assert!(text.x >= LEFT && right(text) <= RIGHT, "{}", words(&text.line));
            for other in &inked[..index] {
                let beside = right(other) <= text.x || right(text) <= other.x;
                let above = other.y <= top(text) || text.y <= top(other);
                assert!(beside || above, "{} meets {}", words(&text.line), words(&other.line));
            }
        }
    }
}

#[test]
fn each_row_for_a_test_leads_to_that_test() {
    let names = (0..150).map(|number| format!("test {number}"));
    let mut outline = Outline::default();
    outline.tests.extend((0..150).map(|number| crate::Description {
        file: format!("{}{}", "a long folder/".repeat(20), number % 3),
        tags: vec!["all".into(), format!("{}-{}", "REQ".repeat(30), number % 7)],
        exemption: None,
    }));
    let document = document(names.map(|name| passed(&name)).collect());
    let flow = super::lay_out(&Contents::new(&document, &outline), no_fonts).unwrap();
    assert_nothing_is_clipped_or_overlaps(&flow);
    let mut rows = 0;
    for page in &flow.pages {
        for link in &page.links {
            let Some(name) = flow.bookmarks[link.bookmark].title.strip_prefix("✓ PASSED ") else {
                continue;
            };
            let mut in_row = page.texts.iter().filter(|text| (link.top..link.bottom).contains(&text.y));
            assert!(in_row.any(|text| words(&text.line) == name), "{name}");
            rows += 1;
        }
    }
    // The list by file has 150 rows, and so have the seven requirements together. The row `all` names only 100 tests.
    assert_eq!(rows, 400);
}

#[test]
fn samples_are_neither_clipped_nor_overlapping() {
    for document in [realistic(), awkward(), Document::default()] {
        assert_nothing_is_clipped_or_overlaps(&laid_out(&document));
    }
}

#[test]
fn random_text_is_laid_out_and_written() {
    let alphabet: Vec<_> =
        "aW 1.(-\n\t\r\0\u{301}\u{200D}\u{200F}\u{FE0F}\u{A0}لاًא中😀ก्﷽\u{10FFFF}".chars().collect();
    let mut seed = 1_u64;
    let mut random = move |below: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % below
    };
    for _ in 0..40 {
        let mut text = || (0..random(90)).map(|_| alphabet[random(alphabet.len())]).collect::<String>();
        let mut entry = failed(&text());
        entry.steps.rows.push(row(&[&text(), &text(), &text(), &text()], Tone::Bad));
        for trace in &mut entry.failures[0].diagram.as_mut().unwrap().traces {
            (trace.name, trace.points[0].text) = (text(), text());
        }
        let document = Document { title: text(), ..document(vec![entry]) };
        let flow = laid_out(&document);
        assert_nothing_is_clipped_or_overlaps(&flow);
        writer::write(&flow, &document.title).unwrap();
    }
}

#[test]
fn a_long_table_has_its_header_on_every_page_and_loses_no_row() {
    let flow = laid_out(&document(vec![Entry { log: log(500), ..passed("long") }]));
    let mut rows = 0;
    for (index, page) in flow.pages.iter().enumerate() {
        let count = |wanted: &str| texts(page).iter().filter(|text| *text == wanted).count();
        assert_eq!(count("Controller"), count("main.Speed").min(1));
        assert_eq!(count(&format!("Page {} of {}", index + 1, flow.pages.len())), 1);
        assert_eq!(count("Continued: ✓ PASSED long"), count("main.Speed").min(index.min(1)));
        rows += count("main.Speed");
    }
    assert_eq!(rows, 500);
}

#[test]
fn a_word_longer_than_a_page_is_complete() {
    let mut entry = passed("long");
    entry.steps.rows.push(row(&["", "", &"Ω".repeat(20_000)], Tone::Plain));
    let flow = laid_out(&document(vec![entry]));
    assert_eq!(flow.pages.iter().flat_map(texts).collect::<String>().matches('Ω').count(), 20_000);
}

#[test]
fn the_list_of_verdicts_leads_to_the_entries() {
    let flow = laid_out(&realistic());
    let targets: Vec<_> = flow.pages[0].links.iter().map(|link| &flow.bookmarks[link.bookmark]).collect();
    assert_eq!(targets.len(), 3);
    assert_eq!(targets[0].title, "✗ FAILED engine::cooling starts after three seconds");
    assert!(texts(&flow.pages[targets[2].page]).contains(&"engine::stops on low oil".into()));
    assert!(texts(&flow.pages[0]).contains(&format!("p. {}", targets[2].page + 1)));
}

#[test]
fn the_sign_off_block_is_never_split() {
    for rows in 20..45 {
        let flow = laid_out(&document(vec![Entry { log: log(rows), ..passed("short") }]));
        let last_page = texts(flow.pages.last().unwrap());
        assert!(last_page.contains(&"Sign-off".into()) && last_page.contains(&"Approved by".into()));
    }
}

#[test]
fn lines_break_between_words_and_keep_their_indent() {
    let mut typesetter = typesetter();
    let width = typesetter.natural_width("  one two", Style::CODE);
    let lines = typesetter.lines("  one two three\n\tfour", Style::CODE, width);
    assert_eq!(lines.iter().map(words).collect::<Vec<_>>(), ["  one two", "three", "    four"]);
}

#[test]
fn hebrew_runs_from_right_to_left_around_latin() {
    let line = typesetter().line("אב P1 גד", Style::BODY);
    assert_eq!(line.words.iter().map(|word| &*word.text).collect::<Vec<_>>(), ["גד", " ", "P1", " ", "אב"]);
    assert_eq!(line.words[0].glyphs[0].text_range, 2..4);
}

#[test]
fn arabic_letters_are_joined() {
    let line = typesetter().line("ببب", Style::BODY);
    let [last, middle, first] = line.words[0].glyphs.as_slice() else { panic!("not three glyphs") };
    assert!(first.glyph_id != middle.glyph_id && middle.glyph_id != last.glyph_id);
}

#[test]
fn a_character_without_a_font_is_printed_as_its_code_point() {
    let flow = laid_out(&titled("a中b中\u{7}"));
    assert_eq!(texts(&flow.pages[0])[0], "a[U+4E2D]b[U+4E2D][U+0007]");
    assert_eq!(Vec::from_iter(flow.typesetter.fonts.missing), ['中']);
    assert_eq!(pdf(&titled("\u{FDD0}")).unwrap().missing, ['\u{FDD0}']);
}

#[test]
fn a_system_font_fills_a_gap() {
    let serif = || {
        let mut database = Database::new();
        database.load_font_data(dejavu::serif::regular().to_vec());
        SystemFonts::new(database)
    };
    let italic_a = titled("\u{1D434}");
    assert_eq!(laid_out(&italic_a).typesetter.fonts.missing.len(), 1);
    let flow = lay_out(&italic_a, serif).unwrap();
    assert!(flow.typesetter.fonts.missing.is_empty());
    assert!(String::from_utf8_lossy(&writer::write(&flow, "").unwrap()).contains("+DejaVuSerif"));
}

#[test]
fn system_fonts_are_not_searched_without_need() {
    let title = LANGUAGES.join(" ").replace(LANGUAGES[3], "");
    lay_out(&Document { title, ..realistic() }, || panic!("searched")).unwrap();
}

#[test]
fn the_same_record_gives_the_same_small_file() {
    let bytes = pdf(&awkward()).unwrap().bytes;
    assert!(bytes == pdf(&awkward()).unwrap().bytes);
    assert!(bytes.len() < dejavu::sans::regular().len() / 2, "the fonts are not subsets");
}
