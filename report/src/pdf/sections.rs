//! The sections of the printed report: summary, entries and sign-off.

use super::flow::{Decoration, Flow, INSET, WIDTH};
use super::fonts::Family;
use super::page_numbers::{self, PAGE_NUMBER_WIDTH};
use super::table;
use super::typesetter::Style;
use crate::shapes::{Colour, Figure, Paint, Path};
use crate::visible::one_line;
use crate::{Document, Entry, Failure, Tone, Verdict, timing};

const TITLE: Style = Style::new(Family::Bold, 16.0);
const HEADING: Style = Style::new(Family::Bold, 10.5);
const LABEL: Style = Style::BODY.coloured(Colour::MUTED);
const LABEL_WIDTH: f32 = 72.0;
/// What must fit under a heading for it to stay on a page.
const ROOM_UNDER_HEADING: f32 = 70.0;

/// Places the whole report.
pub fn add_all(flow: &mut Flow, document: &Document) {
    let entries = document.ordered_entries();
    flow.bookmark("Summary".into());
    flow.paragraph(&document.title, TITLE, padded(4.0));
    if let Some((verdict, words)) = document.totals() {
        flow.space(4.0);
        add_banner(flow, verdict, &words, Style::new(Family::Bold, 12.0), 8.0);
    }
    add_facts(flow, &document.facts);
    if document.lists_entries() {
        add_verdicts(flow, &entries);
    }
    for entry in entries {
        add_entry(flow, entry);
    }
    add_sign_off(flow, document);
    page_numbers::add(flow, &document.title);
}

fn padded(padding: f32) -> Decoration {
    Decoration { padding, ..Decoration::default() }
}

fn highlighted(tone: Tone, padding: f32) -> Decoration {
    let (ink, ground) = tone.colours();
    Decoration { fill: Some(ground), bar: Some(ink), ..padded(padding) }
}

fn add_banner(flow: &mut Flow, verdict: Verdict, text: &str, style: Style, padding: f32) {
    let badge = style.coloured(verdict.tone().colours().0);
    let badge_width = if verdict == Verdict::Unjudged { 0.0 } else { style.size * 6.0 + 2.0 * INSET };
    let cells = [(verdict.badge(), badge, badge_width), (text, style, WIDTH - badge_width)];
    flow.add(&cells, highlighted(verdict.tone(), padding));
}

fn add_facts(flow: &mut Flow, facts: &[(String, String)]) {
    flow.space(4.0);
    let wanted = facts.iter().map(|(label, _)| flow.typesetter.natural_width(label, LABEL) + 3.0 * INSET);
    let width = wanted.fold(LABEL_WIDTH, f32::max).min(WIDTH / 3.0);
    for (label, value) in facts {
        flow.add(&[(label, LABEL, width), (value, Style::BODY, WIDTH - width)], padded(0.5));
    }
}

/// Adds the list of all entries. Each row links to the bookmark that its entry gets later.
fn add_verdicts(flow: &mut Flow, entries: &[&Entry]) {
    flow.space(12.0);
    let first_bookmark = flow.bookmarks.len();
    let room = WIDTH - LABEL_WIDTH - PAGE_NUMBER_WIDTH;
    for (index, entry) in entries.iter().enumerate() {
        let (ink, ground) = entry.verdict.tone().colours();
        let remark = entry.remark();
        let name_width = if remark.is_empty() { room } else { room / 2.0 };
        let cells = [
            (entry.verdict.badge(), Style::STRONG.coloured(ink), LABEL_WIDTH),
            (&entry.name, Style::BODY, name_width),
            (&remark, Style::NOTE.coloured(Colour::INK), room - name_width),
        ];
        let fill = (entry.verdict == Verdict::Failed).then_some(ground);
        flow.add(
            &cells,
            Decoration { fill, is_ruled: true, link: Some(first_bookmark + index), ..padded(2.5) },
        );
    }
}

fn add_entry(flow: &mut Flow, entry: &Entry) {
    flow.space(18.0);
    // A failure's explanation should be read in one go, so it does not start at the foot of a page.
    flow.reserve(if entry.failures.is_empty() { 1.5 } else { 3.5 } * ROOM_UNDER_HEADING);
    flow.bookmark(format!("{} {}", entry.verdict.badge(), one_line(&entry.name)).trim_start().into());
    add_banner(flow, entry.verdict, &entry.name, HEADING, 4.0);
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
        for index in 0..lines.len().max(1) {
            let line = lines.get(index).map_or("", String::as_str);
            let style = match Tone::of_detail(label, line) {
                Tone::Plain => Style::CODE,
                tone => Style::CODE.coloured(tone.colours().0),
            };
            let label = if index == 0 { label } else { "" };
            flow.add(&[(label, LABEL, LABEL_WIDTH), (line, style, WIDTH - LABEL_WIDTH)], padded(0.0));
        }
    }
    let Some(timing) = &failure.diagram else { return };
    for panel in timing::panels(timing, WIDTH - 2.0 * INSET, &mut flow.typesetter) {
        flow.space(8.0);
        flow.figure(panel);
    }
}

/// Adds the block in which the tester and the approver sign.
fn add_sign_off(flow: &mut Flow, document: &Document) {
    const ROLES: [&str; 2] = ["Tested by", "Approved by"];
    const FIELDS: [(&str, f32); 3] =
        [("Name", 160.0), ("Date", 90.0), ("Signature", WIDTH - LABEL_WIDTH - 250.0)];
    const WRITING_HEIGHT: f32 = 24.0;
    const HEIGHT: f32 = 145.0;
    flow.space(24.0);
    flow.reserve(HEIGHT);
    flow.bookmark("Sign-off".into());
    flow.paragraph("Sign-off", HEADING, highlighted(Tone::Plain, 4.0));
    // The block may stand alone on its page, and must still say what is being signed.
    if let Some((verdict, words)) = document.totals() {
        flow.paragraph(format!("{}  {words}", verdict.badge()).trim_start(), Style::BODY, padded(4.0));
    }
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
