//! The two lists before the entries of the printed report: the tests by file, and the requirements. Each row for a test
//! links to that test's entry.

use super::flow::{Decoration, Flow, Strip, WIDTH};
use super::page_numbers::PAGE_NUMBER_WIDTH;
use super::typesetter::Style;
use crate::Tone;
use crate::content::{Contents, Group};
use crate::item::Item;
use crate::requirements::Requirement;
use crate::shapes::Colour;

/// The room for the mark of a test.
const MARK_WIDTH: f32 = 72.0;
/// The room for the verdict on a requirement.
const FULFILMENT_WIDTH: f32 = 104.0;
/// What must fit under the first row of a group for that row to stay on a page.
const ROOM_FOR_GROUP: f32 = 45.0;
const ROW: Decoration = Decoration { fill: None, bar: None, is_ruled: true, padding: 2.5, link: None };

/// Adds the list of all tests. `first_entry` is the number of the bookmark that the first entry will get.
pub fn add_tests(flow: &mut Flow, contents: &Contents<'_>, first_entry: usize) {
    flow.space(12.0);
    for group in contents.groups() {
        let header = (!group.file.is_empty()).then(|| add_file(flow, &group));
        for item in group.items {
            let row = test_row(flow, item, 0.0, &item.remark(), first_entry);
            flow.place(&row, header.as_ref());
        }
    }
}

/// Adds the row with the name of a file and the counts of its tests.
fn add_file(flow: &mut Flow, group: &Group<'_>) -> Strip {
    let left = (WIDTH + MARK_WIDTH - PAGE_NUMBER_WIDTH) / 2.0;
    let cells = [(group.file, Style::STRONG, left), (&group.counts(), Style::NOTE, WIDTH - left)];
    add_header(flow, &cells, Colour::SHADE)
}

/// Adds the first row of a group. The result is that row, to be repeated on each further page of the group.
fn add_header(flow: &mut Flow, cells: &[(&str, Style, f32)], fill: Colour) -> Strip {
    let header = flow.strip(cells, Decoration { fill: Some(fill), ..ROW });
    flow.space(4.0);
    flow.reserve(ROOM_FOR_GROUP);
    flow.place(&header, None);
    header
}

fn test_row(flow: &mut Flow, item: &Item<'_>, indent: f32, remark: &str, first_entry: usize) -> Strip {
    let tone = item.mark().tone();
    let (ink, ground) = tone.colours();
    let room = WIDTH - indent - MARK_WIDTH - PAGE_NUMBER_WIDTH;
    let name_width = if remark.is_empty() { room } else { room / 2.0 };
    let cells = [
        ("", Style::BODY, indent),
        (item.mark().badge(), Style::STRONG.coloured(ink), MARK_WIDTH),
        (&item.entry.name, Style::BODY, name_width),
        (remark, Style::NOTE.coloured(Colour::INK), room - name_width),
    ];
    let fill = (tone == Tone::Bad && indent == 0.0).then_some(ground);
    flow.strip(&cells, Decoration { fill, link: Some(first_entry + item.position), ..ROW })
}

/// Adds the table of requirements, without its heading. `first_entry` is as for [`add_tests`].
pub fn add_requirements(flow: &mut Flow, contents: &Contents<'_>, first_entry: usize) {
    for requirement in &contents.requirements {
        add_requirement(flow, requirement, first_entry);
    }
    if let Some(note) = contents.untagged() {
        flow.paragraph(&note, Style::NOTE, Decoration { padding: 3.0, ..Decoration::default() });
    }
}

fn add_requirement(flow: &mut Flow, requirement: &Requirement<'_>, first_entry: usize) {
    let fulfilment = requirement.fulfilment();
    let (ink, ground) = fulfilment.tone().colours();
    let half = (WIDTH - FULFILMENT_WIDTH) / 2.0;
    let cells = [
        (fulfilment.badge(), Style::STRONG.coloured(ink), FULFILMENT_WIDTH),
        (requirement.tag, Style::STRONG, half),
        (&requirement.counts(), Style::NOTE.coloured(Colour::INK), half),
    ];
    let header = add_header(flow, &cells, ground);
    for item in requirement.named_tests() {
        let row = test_row(flow, item, FULFILMENT_WIDTH, "", first_entry);
        flow.place(&row, Some(&header));
    }
    if let Some(others) = requirement.unnamed_tests() {
        flow.add(&[("", Style::NOTE, FULFILMENT_WIDTH), (&others, Style::NOTE, 2.0 * half)], ROW);
    }
}
