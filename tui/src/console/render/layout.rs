//! Writes a value as an IEC literal or initializer: on one line, or on several if it is too wide.

use scanrig_lang::Type;
use scanrig_workbench::debug::{Content, Radix, ValueTree};

use crate::text;

/// What stands for the members that were not read.
const MORE: &str = "…";
const INDENT: &str = "  ";

/// A value on one line.
pub fn literal(tree: &ValueTree, radix: Radix) -> String {
    let (members, has_more) = match &tree.content {
        Content::Single(value) => return radix.literal(value, &tree.ty),
        Content::Unreadable(_) => return "(not bound)".into(),
        Content::Members { members, has_more } => (members, *has_more),
    };
    let is_array = is_array(tree);
    let part = |member: &ValueTree| match is_array {
        true => literal(member, radix),
        false => format!("{} := {}", member.name, literal(member, radix)),
    };
    let parts: Vec<String> = members.iter().map(part).chain(has_more.then(|| MORE.into())).collect();
    if is_array { format!("[{}]", parts.join(", ")) } else { format!("({})", parts.join(", ")) }
}

fn is_array(tree: &ValueTree) -> bool {
    matches!(tree.ty, Type::Array(_))
}

/// `label` and then the value, in lines of at most `width` columns where that is possible. A structure that is too wide
/// gets a line for each member. In an array, each line starts with the index of its first element.
pub fn lines(label: &str, tree: &ValueTree, radix: Radix, width: usize) -> Vec<String> {
    let whole = format!("{label}{}", literal(tree, radix));
    let Content::Members { members, has_more } = &tree.content else { return vec![whole] };
    if text::width(&whole) <= width {
        return vec![whole];
    }
    let inner_width = width.saturating_sub(INDENT.len() + ",".len());
    let mut entries: Vec<Vec<String>> =
        if is_array(tree) && !members.iter().any(|member| member.ty.is_compound()) {
            filled_rows(members, radix, inner_width).into_iter().map(|row| vec![row]).collect()
        } else {
            let sign = if is_array(tree) { " " } else { " := " };
            members
                .iter()
                .map(|member| lines(&format!("{}{sign}", member.name), member, radix, inner_width))
                .collect()
        };
    entries.extend(has_more.then(|| vec![MORE.into()]));
    for last_line in entries.iter_mut().rev().skip(1).filter_map(|entry| entry.last_mut()) {
        last_line.push(',');
    }
    let (open, close) = if is_array(tree) { ('[', ']') } else { ('(', ')') };
    let inner = entries.into_iter().flatten().map(|line| format!("{INDENT}{line}"));
    [format!("{label}{open}")].into_iter().chain(inner).chain([close.into()]).collect()
}

/// Single values in columns. A row has a round number of them, so that an index is easy to count to.
fn filled_rows(elements: &[ValueTree], radix: Radix, width: usize) -> Vec<String> {
    let values: Vec<String> = elements.iter().map(|element| literal(element, radix)).collect();
    let widest_value = values.iter().map(|value| text::width(value)).max().unwrap_or(0);
    let widest_index = elements.iter().map(|element| text::width(&element.name)).max().unwrap_or(0);
    let room = width.saturating_sub(widest_index) / (widest_value + ", ".len());
    let count = [20, 10, 5, 4, 2].into_iter().find(|&count| count <= room).unwrap_or(1);
    let rows = values.chunks(count).zip(elements.iter().step_by(count)).map(|(row, first)| {
        let aligned = |value: &String| match count {
            1 => value.clone(),
            _ => format!("{}{value}", " ".repeat(widest_value - text::width(value))),
        };
        format!("{:widest_index$} {}", first.name, row.iter().map(aligned).collect::<Vec<_>>().join(", "))
    });
    rows.collect()
}
