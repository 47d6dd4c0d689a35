//! A large ladder in one POU, as OpenPLC Editor would save it.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::Fallible;

const RUNGS: usize = 2500;
const INPUTS: usize = 256;
/// One rung in this many has a timer, and one in this many sets its coil.
const TIMER_EVERY: usize = 25;
const SET_EVERY: usize = 10;

/// An input pin with a wire, and its corners, from each of `sources`.
fn wired(sources: &[usize], pin: &str, y: usize) -> String {
    let wire = |source| {
        format!(
            "<connection refLocalId=\"{source}\"{pin}>\n<position x=\"100\" y=\"{y}\"/>\n<position x=\"60\" y=\"{y}\"/>\n</connection>\n"
        )
    };
    format!(
        "<connectionPointIn>\n<relPosition x=\"0\" y=\"8\"/>\n{}</connectionPointIn>\n",
        sources.iter().map(wire).collect::<String>()
    )
}

fn element(tag: &str, id: usize, attributes: &str, (x, y): (usize, usize), content: &str) -> String {
    format!(
        "<{tag} localId=\"{id}\" height=\"15\" width=\"21\" executionOrderId=\"0\" {attributes}>\n<position x=\"{x}\" y=\"{y}\"/>\n{content}</{tag}>\n"
    )
}

/// A sealed-in start, three more contacts and a coil.
fn rung(number: usize) -> String {
    let (id, y, output) = (
        number * 10,
        number * 80,
        "<connectionPointOut>\n<relPosition x=\"21\" y=\"8\"/>\n</connectionPointOut>\n",
    );
    let bit = |tag: &str, own: usize, attributes: &str, input: String, variable: String| {
        element(
            tag,
            id + own,
            attributes,
            (own * 80, y),
            &format!("{input}{output}<variable>{variable}</variable>\n"),
        )
    };
    let input = |factor: usize| format!("input{}", (number * factor + factor) % INPUTS);
    let mut xml = [
        element("leftPowerRail", id, "", (0, y), output),
        bit("contact", 1, "negated=\"false\"", wired(&[id], "", y), input(7)),
        bit("contact", 2, "negated=\"false\"", wired(&[id], "", y), format!("coil{number}")),
        bit("contact", 3, "negated=\"true\"", wired(&[id + 1, id + 2], "", y), input(31)),
        bit(
            "contact",
            4,
            "negated=\"true\"",
            wired(&[id + 3], "", y),
            format!("coil{}", (number * 17 + 1) % RUNGS),
        ),
        bit("contact", 5, "negated=\"false\"", wired(&[id + 4], "", y), input(101)),
    ]
    .concat();
    let mut power = wired(&[id + 5], "", y);
    if number.is_multiple_of(TIMER_EVERY) {
        let pins = format!(
            "<inputVariables><variable formalParameter=\"IN\">{power}</variable><variable formalParameter=\"PT\">{}</variable></inputVariables>\
            <inOutVariables/><outputVariables><variable formalParameter=\"Q\">{output}</variable></outputVariables>",
            wired(&[id + 6], "", y)
        );
        xml += &element(
            "inVariable",
            id + 6,
            "",
            (440, y + 40),
            &format!("{output}<expression>T#50ms</expression>\n"),
        );
        xml += &element(
            "block",
            id + 7,
            &format!("typeName=\"TON\" instanceName=\"timer{number}\""),
            (560, y),
            &pins,
        );
        power = wired(&[id + 7], " formalParameter=\"Q\"", y);
    }
    xml += &bit(
        "coil",
        8,
        if number.is_multiple_of(SET_EVERY) { "storage=\"set\"" } else { "" },
        power,
        format!("coil{number}"),
    );
    xml + &element("rightPowerRail", id + 9, "", (720, y), &wired(&[id + 8], "", y))
}

pub fn write(folder: &Path) -> Fallible<PathBuf> {
    let mut xml = String::from(
        "<project xmlns=\"http://www.plcopen.org/xml/tc6_0201\"><types><pous><pou name=\"Plant\" pouType=\"program\"><interface><localVars>\n",
    );
    let flags = (0..INPUTS)
        .map(|number| format!("input{number}"))
        .chain((0..RUNGS).map(|number| format!("coil{number}")))
        .map(|name| (name, "<BOOL/>"));
    for (name, ty) in flags.chain(
        (0..RUNGS).step_by(TIMER_EVERY).map(|number| (format!("timer{number}"), "<derived name=\"TON\"/>")),
    ) {
        writeln!(xml, "<variable name=\"{name}\">\n<type>\n{ty}\n</type>\n</variable>")?;
    }
    write!(
        xml,
        "</localVars></interface><body><LD>\n{}</LD></body></pou></pous></types></project>",
        (0..RUNGS).map(rung).collect::<String>()
    )?;
    std::fs::write(folder.join("plc.xml"), xml)?;
    Ok(folder.into())
}
