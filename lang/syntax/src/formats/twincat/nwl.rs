//! Reads an `<NWL>`, which is a list of networks. TwinCAT keeps LD, FBD and IL in this one form.
//!
//! `trees` reads the networks in LD and FBD. A network in IL has an object for each line instead.

use scanrig_base::Span;

use super::archive::{Object, name_place, unsupported};
use super::trees::TreeReader;
use crate::ast::diagram::Language;
use crate::ast::diagram::plan::Plan;
use crate::ast::{Body, MappedText};
use crate::formats::networks::{self, Network};
use crate::formats::sheet::Mark;
use crate::formats::xml::{Xml, XmlReader};
use crate::text;

const NETWORK_MEMBERS: [&str; 9] = [
    "ILActive",
    "FBDValid",
    "ILValid",
    "ILLines",
    "Comment",
    "Title",
    "Label",
    "OutCommented",
    "NetworkItems",
];

/// A network whose contents are not read yet.
struct Entry<'x> {
    object: Object<'x>,
    /// Its number, as the editor counts.
    number: usize,
    /// How messages name it.
    place: String,
    is_commented_out: bool,
    is_instructions: bool,
}

pub(super) fn read(reader: &mut XmlReader<'_>, code: Xml<'_>) -> Option<Body> {
    let root = Object::root(reader, code, "NWLImplementationObject")?;
    root.check_members(
        reader,
        &["NetworkListComment", "DefaultViewMode", "NetworkList", "BranchCounter", "ValidIds"],
    )?;
    let views = [("Fbd", Language::Fbd), ("Ld", Language::Ld), ("Il", Language::Fbd)];
    let language = root.choice(reader, "DefaultViewMode", &views)?;
    let mut entries: Vec<Entry<'_>> = Vec::new();
    for (object, number) in root.objects(reader, "NetworkList")?.into_iter().zip(1..) {
        let place = format!("{}, network {number}", reader.owner());
        name_place(reader, reader.extent(object.node), place.clone());
        object.expect(reader, "Network")?.check_members(reader, &NETWORK_MEMBERS)?;
        let has = |list: &str| object.items(list).next().is_some();
        // An empty network goes with the one before it, because a jump cannot lead from IL into a drawing.
        let is_instructions = match entries.last() {
            Some(last) if !has("ILLines") && !has("NetworkItems") => last.is_instructions,
            _ if has("NetworkItems") => has("ILLines") && object.flag(reader, "ILActive")?,
            _ => has("ILLines") || object.flag(reader, "ILActive")?,
        };
        let is_commented_out = object.flag(reader, "OutCommented")?;
        entries.push(Entry { object, number, place, is_commented_out, is_instructions });
    }
    let mut bodies = Vec::new();
    for run in entries.chunk_by(|a, b| a.is_instructions == b.is_instructions) {
        bodies.push(if run[0].is_instructions {
            instructions(reader, run)?
        } else {
            diagram(reader, run, language, reader.span(root.node))?
        });
    }
    Some(if bodies.len() == 1 { bodies.swap_remove(0) } else { Body::Several(bodies) })
}

/// Reads networks in LD or FBD as one diagram. `rail` is the place that stands for its power rail.
fn diagram(
    reader: &mut XmlReader<'_>,
    entries: &[Entry<'_>],
    language: Language,
    rail: Span,
) -> Option<Body> {
    let networks: Vec<Network> =
        entries.iter().map(|entry| network(reader, entry, language)).collect::<Option<_>>()?;
    let (sheet, stated) = networks::build(&networks, language, &reader.owner(), Mark::at(rail))
        .map_err(|error| reader.diagnostics.push(error))
        .ok()?;
    Some(Body::Diagram(Plan::pending_as_stated(reader.add_diagram(sheet, language), stated)))
}

fn network(reader: &mut XmlReader<'_>, entry: &Entry<'_>, language: Language) -> Option<Network> {
    let object = entry.object;
    let mut items = Vec::new();
    if !entry.is_commented_out {
        for item in object.objects(reader, "NetworkItems")? {
            items.push(TreeReader { reader, language, place: &entry.place }.item(item)?);
        }
    }
    let state = if entry.is_commented_out { " (commented out)" } else { "" };
    let heading = match [object.word("Title"), object.word("Comment")] {
        ["", ""] if items.is_empty() && !entry.is_commented_out => String::new(),
        ["", ""] => format!("Network {}{state}", entry.number),
        [text, ""] | ["", text] => format!("Network {}{state}: {text}", entry.number),
        [title, comment] => format!("Network {}{state}: {title}\n{comment}", entry.number),
    };
    let label = object.member("Label").filter(|_| !object.word("Label").is_empty());
    Some(Network {
        number: entry.number as u64,
        place: entry.place.clone(),
        heading,
        mark: Mark { id: object.id(), ..Mark::at(reader.span(object.node)) },
        label: label
            .map(|node| (object.word("Label").into(), Mark { id: None, ..object.mark(reader, node) })),
        items,
    })
}

/// Puts the lines of networks in IL together, and parses them as one body.
fn instructions(reader: &mut XmlReader<'_>, entries: &[Entry<'_>]) -> Option<Body> {
    let mut text = MappedText::new(reader.file, entries[0].object.node.range().start);
    for Entry { object, place, is_commented_out, .. } in entries {
        // The file has the label after the lines. The places of a listing must rise, so the network's start stands for it.
        if !object.word("Label").is_empty() {
            for character in format!("{}:\n", object.word("Label")).chars() {
                text.push(character.encode_utf8(&mut [0; 4]), object.node.range().start);
            }
        }
        let lines = if *is_commented_out { Vec::new() } else { object.objects(reader, "ILLines")? };
        for (position, &line) in lines.iter().enumerate() {
            name_place(reader, reader.extent(line.node), format!("{place}, line {}", position + 1));
            instruction(reader, line, lines.get(position + 1).copied(), &mut text)?;
        }
    }
    reader.assembled_code(text, reader.part.clone(), text::instructions_alone).map(Body::Instructions)
}

/// Adds one `line` of IL to `text`. `next` is the line after it.
fn instruction(
    reader: &mut XmlReader<'_>,
    line: Object<'_>,
    next: Option<Object<'_>>,
    text: &mut MappedText,
) -> Option<()> {
    line.expect(reader, "ILStatement")?
        .check_members(reader, &["Operator", "Prefix", "Operand", "Postfix"])?;
    let operand = line.object("Operand");
    if let Some(flags) = operand.and_then(|operand| operand.object("Flags"))
        && flags.number(reader, "Flags")? != 0
    {
        return unsupported(reader, flags.node, "an operand with flags in IL");
    }
    let operand = operand.and_then(|operand| operand.member("Operand"));
    let parts = [line.member("Operator"), line.member("Prefix"), operand, line.member("Postfix")];
    let start = text.text.len();
    for node in parts.into_iter().flatten() {
        let part = reader.quoted(node);
        if !part.text.trim().is_empty() {
            if text.text.len() > start {
                text.push(" ", node.range().start);
            }
            text.append(&part);
        }
    }
    let is_argument = |line: Object<'_>| matches!(line.word("Prefix"), ":=" | "=>");
    let ending = match line.word("Postfix") {
        // The editor does not insist on the comma between the arguments of a call.
        "" if is_argument(line) && next.is_some_and(is_argument) => ",\n",
        // Each further operand of an operator has a line of its own.
        "," if !is_argument(line) => " ",
        _ => "\n",
    };
    text.push(ending, line.node.range().end - ending.len());
    Some(())
}
