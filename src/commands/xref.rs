//! `scanrig xref`: prints where a name is declared, written, read and called.

use std::path::PathBuf;

use clap::builder::styling::Style;
use scanrig_lang::{Sources, printable};
use scanrig_workbench::message::{counted, shell_quoted};
use scanrig_workbench::xref::{Answer, Line, Row, UseKind};
use scanrig_workbench::{Error, Project};
use serde_json::{Value, json};

use crate::console::{Console, Outcome, say_aside};
use crate::flags::LoadFlags;
use crate::json::Format;

const STRONG: Style = Style::new().bold();

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// A variable, an address, a step, a POU or a type, such as Lamp, main.valve.Open, Valve.Open, levels[2] or %QX0.0
    name: String,
    /// The form of the output: text for people, or one JSON object for scripts
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadFlags,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    console.choose_format(arguments.format, &json!({ "diagnostics": [], "uses": [] }));
    let project = Project::open(console.files.clone(), &arguments.path, &arguments.load.options())?;
    let references = project.cross_references();
    let errors = references.errors();
    if references.is_empty() && !errors.is_empty() {
        return Err(Error::refused(errors.to_vec(), references.sources()).into());
    }
    console.set_json("errors", errors.len());
    if !errors.is_empty() {
        say_aside(&format!(
            "note: the project has {}, so some uses may be missing; `scanrig check {}` shows more",
            counted(errors.len(), "error"),
            printable(&shell_quoted(&arguments.path.to_string_lossy()))
        ));
    }
    let answer = references.find(&arguments.name)?;
    add_json(&answer, references.sources(), console);
    for line in answer.lines() {
        let style = if let Line::Title(_) | Line::Heading(_) = line { STRONG } else { Style::new() };
        console.say(&format!("{style}{}{style:#}", printable(line.text())))?;
    }
    Ok(())
}

fn add_json(answer: &Answer, sources: &Sources, console: &mut Console) {
    console.set_json("name", answer.name.as_str());
    console.set_json("kind", answer.what);
    console.set_json("type", answer.ty.as_deref());
    console.set_json("address", answer.address.as_deref());
    console.set_json("namesakes", answer.namesakes.as_slice());
    for row in &answer.rows {
        console.push_json("uses", || json_of(row, sources));
    }
}

/// The object for one use. Users' scripts read its fields, so their names and the words for `kind` must stay.
fn json_of(row: &Row, sources: &Sources) -> Value {
    let kind = match row.kind {
        UseKind::Declaration => "declaration",
        UseKind::Write => "write",
        UseKind::Address => "address",
        UseKind::Read => "read",
        UseKind::Type => "type",
        UseKind::Call => "call",
    };
    let position = sources.position(row.span);
    json!({
        "kind": kind,
        "file": position.as_ref().map(|position| position.file),
        "line": row.line,
        "column": position.map(|position| position.column),
        "pou": row.pou,
        "part": row.part,
        "body_line": row.body_line,
        "rung": row.rung.map(|rung| rung.number),
        "element": row.element,
        "code": row.code,
        "remark": row.remark,
    })
}
