//! The sections of the printed report: summary, entries and sign-off.

use super::flow::{Decoration, Flow, INSET, WIDTH};
use super::fonts::Family;
use super::page_numbers::{self, PAGE_NUMBER_WIDTH};
use super::typesetter::Style;
use super::{overview, table};
use crate::content::Contents;
use crate::item::Mark;
use crate::shapes::{Colour, Figure, Paint, Path};
use crate::visible::one_line;
use crate::{Entry, Failure, Tone, rung, timing};

const TITLE: Style = Style::new(Family::Bold, 16.0);
const HEADING: Style = Style::new(Family::Bold, 10.5);
const LABEL: Style = Style::BODY.coloured(Colour::MUTED);
const LABEL_WIDTH: f32 = 72.0;
/// What must fit under a heading for it to stay on a page.
const ROOM_UNDER_HEADING: f32 = 70.0;

/// Places the whole report.
pub fn add_all(flow: &mut Flow, contents: &Contents<'_>) {
    let document = contents.document;
    flow.bookmark("Summary".into());
    flow.paragraph(&document.title, TITLE, padded(4.0));
    if let Some((mark, words)) = contents.totals() {
        flow.space(4.0);
        add_banner(flow, mark, &words, Style::new(Family::Bold, 12.0), 8.0);
    }
    // The requirements get the next bookmark, if there are any. The entries get the bookmarks after that.
    let requirements = contents.requirement_totals();
    let first_entry = flow.bookmarks.len() + usize::from(requirements.is_some());
    if let Some(words) = &requirements {
        let decoration = Decoration { link: Some(flow.bookmarks.len()), ..padded(2.5) };
        flow.space(4.0);
        flow.add(&[(words, Style::STRONG, WIDTH - PAGE_NUMBER_WIDTH)], decoration);
    }
    add_facts(flow, &document.facts);
    if contents.lists_entries() {
        overview::add_tests(flow, contents, first_entry);
    }
    if requirements.is_some() {
        flow.space(18.0);
        flow.reserve(ROOM_UNDER_HEADING);
        flow.bookmark("Requirements".into());
        flow.paragraph("Requirements", HEADING, highlighted(Tone::Plain, 4.0));
        overview::add_requirements(flow, contents, first_entry);
    }
    for item in &contents.items {
        add_entry(flow, item.entry, item.mark());
    }
    add_sign_off(flow, contents);
    page_numbers::add(flow, &document.title);
}

fn padded(padding: f32) -> Decoration {
    Decoration { padding, ..Decoration::default() }
}

fn highlighted(tone: Tone, padding: f32) -> Decoration {
    let (ink, ground) = tone.colours();
    Decoration { fill: Some(ground), bar: Some(ink), ..padded(padding) }
}

fn add_banner(flow: &mut Flow, mark: Mark, text: &str, style: Style, padding: f32) {
    let badge = style.coloured(mark.tone().colours().0);
    let badge_width = if mark == Mark::Unjudged { 0.0 } else { style.size * 6.5 + 2.0 * INSET };
    let cells = [(mark.badge(), badge, badge_width), (text, style, WIDTH - badge_width)];
    flow.add(&cells, highlighted(mark.tone(), padding));
}

fn add_facts(flow: &mut Flow, facts: &[(String, String)]) {
    flow.space(4.0);
    let wanted = facts.iter().map(|(label, _)| flow.typesetter.natural_width(label, LABEL) + 3.0 * INSET);
    let width = wanted.fold(LABEL_WIDTH, f32::max).min(WIDTH / 3.0);
    for (label, value) in facts {
        flow.add(&[(label, LABEL, width), (value, Style::BODY, WIDTH - width)], padded(0.5));
    }
}

fn add_entry(flow: &mut Flow, entry: &Entry, mark: Mark) {
    flow.space(18.0);
    // A failure's explanation should be read in one go, so it does not start at the foot of a page.
    flow.reserve(if entry.failures.is_empty() { 1.5 } else { 3.5 } * ROOM_UNDER_HEADING);
    flow.bookmark(format!("{} {}", mark.badge(), one_line(&entry.name)).trim_start().into());
    add_banner(flow, mark, &entry.name, HEADING, 4.0);
    add_facts(flow, &entry.facts);
    for warning in &entry.warnings {
        flow.space(3.0);
        let label = ("! Warning", Style::STRONG.coloured(Colour::AMBER), LABEL_WIDTH);
        flow.add(&[label, (warning, Style::BODY, WIDTH - LABEL_WIDTH)], highlighted(Tone::Caution, 2.5));
    }
    for failure in &entry.failures {
        add_failure(flow, failure);
    }
    for (heading, rows) in entry.tables() {
        table::add(flow, heading, rows);
    }
}

fn add_failure(flow: &mut Flow, failure: &Failure) {
    flow.space(8.0);
    flow.reserve(ROOM_UNDER_HEADING);
    flow.paragraph(&failure.summary, Style::new(Family::Bold, 10.0).coloured(Colour::RED), padded(0.0));
    flow.paragraph(&failure.place, Style::NOTE, padded(2.0));
    flow.paragraph(
        &failure.source_line,
        Style::CODE,
        Decoration { fill: Some(Colour::SHADE), ..padded(3.5) },
    );
    flow.space(3.0);
    for (label, lines) in &failure.details {
        flow.space(1.5);
        let (lines, figure) = rung::split(label, lines);
        // A drawing stays on the page of its heading.
        flow.reserve(figure.as_ref().map_or(0.0, |figure| figure.height + 3.0 * Style::CODE.size));
        for index in 0..lines.len().max(1) {
            let line = lines.get(index).map_or("", String::as_str);
            let style = match Tone::of_detail(label, line) {
                Tone::Plain => Style::CODE,
                tone => Style::CODE.coloured(tone.colours().0),
            };
            let label = if index == 0 { label } else { "" };
            flow.add(&[(label, LABEL, LABEL_WIDTH), (line, style, WIDTH - LABEL_WIDTH)], padded(0.0));
        }
        if let Some(figure) = figure {
            flow.figure(figure.indented(LABEL_WIDTH));
        }
    }
    let Some(timing) = &failure.diagram else { return };
    for panel in timing::panels(timing, WIDTH - 2.0 * INSET, &mut flow.typesetter) {
        flow.space(8.0);
        flow.figure(panel);
    }
}

/// Adds the block in which the tester and the approver sign.
fn add_sign_off(flow: &mut Flow, contents: &Contents<'_>) {
    const ROLES: [&str; 2] = ["Tested by", "Approved by"];
    const FIELDS: [(&str, f32); 3] =
        [("Name", 160.0), ("Date", 90.0), ("Signature", WIDTH - LABEL_WIDTH - 250.0)];
    const WRITING_HEIGHT: f32 = 24.0;
    const HEIGHT: f32 = 165.0;
    flow.space(24.0);
    flow.reserve(HEIGHT);
    flow.bookmark("Sign-off".into());
    flow.paragraph("Sign-off", HEADING, highlighted(Tone::Plain, 4.0));
    // The block may stand alone on its page, and must still say what is being signed.
    if let Some((mark, words)) = contents.totals() {
        flow.paragraph(format!("{}  {words}", mark.badge()).trim_start(), Style::BODY, padded(4.0));
    }
    flow.paragraph(&contents.requirement_totals().unwrap_or_default(), Style::BODY, padded(0.0));
    for role in ROLES {
        flow.space(WRITING_HEIGHT);
        flow.paragraph(role, Style::STRONG, padded(0.0));
        let mut rules = Figure::default();
        let mut captions = vec![("", Style::NOTE, LABEL_WIDTH)];
        let mut x = LABEL_WIDTH;
        for (caption, width) in FIELDS {
            rules.paths.push(Path::line((x, 0.0), (x + width - 12.0, 0.0), Colour::INK, Paint::Solid(0.5)));
            captions.push((caption, Style::NOTE, width));
            x += width;
        }
        flow.figure(rules);
        flow.add(&captions, padded(1.5));
    }
}
