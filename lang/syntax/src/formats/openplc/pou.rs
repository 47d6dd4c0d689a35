//! Reads one POU: from a text file whose body is JSON or foreign code, or from JSON alone.

use std::sync::Arc;

use super::{declaration, diagram};
use crate::ast::diagram::Language;
use crate::ast::{Body, EmbeddedCode, MappedText, Name, Pou, PouKind};
use crate::codes;
use crate::formats::json::{Json, JsonReader};
use crate::text;

/// How a body in JSON is written.
#[derive(Clone, Copy)]
enum Notation {
    /// ST or IL. The parser tells them apart.
    Text,
    Drawn(Language),
    /// A language that scanrig does not run, with its name.
    Foreign(&'static str),
}

/// Reads a `.ld` or `.fbd` file.
pub(super) fn drawn(json: &mut JsonReader<'_>, language: Language) -> Option<()> {
    let body_start = text::heading_length(json.input.text);
    let mut pou = heading(json, body_start)?;
    let closer = match pou.kind {
        PouKind::Program => "END_PROGRAM",
        PouKind::Function => "END_FUNCTION",
        PouKind::FunctionBlock | PouKind::Interface => "END_FUNCTION_BLOCK",
    };
    let root = json.document(body_start, closer)?;
    pou.body = diagram::read(json, &root, &pou.name, language)?;
    json.tree.pous.push(pou);
    Some(())
}

/// Reads the variables of a `.cpp` or `.py` file. `language` is the name of the language that its body is in.
pub(super) fn foreign(json: &mut JsonReader<'_>, language: &str) -> Option<()> {
    let mut pou = heading(json, text::heading_length(json.input.text))?;
    pou.body = foreign_body(&pou.name, language);
    json.tree.pous.push(pou);
    Some(())
}

/// The body of the POU `name`, which is written in a `language` that scanrig does not run.
pub(super) fn foreign_body(name: &Name, language: &str) -> Body {
    let error = codes::FOREIGN_CODE
        .error(name.span, format!("`{name}` is written in {language}, which scanrig does not run"))
        .with_hint("with `--stand-ins`, it keeps its pins and does nothing");
    Body::Unsupported(error.about(&name.text))
}

/// Parses the first `length` bytes of the file as the heading of a POU, with its variables.
fn heading(json: &mut JsonReader<'_>, length: usize) -> Option<Pou> {
    let mut written = MappedText::new(json.input.file, 0);
    written.push(&json.input.text[..length], 0);
    json.parse(&written, text::heading_alone)
}

/// Reads a POU that is JSON as a whole.
pub(super) fn in_json(json: &mut JsonReader<'_>, entry: &Json<'_>) -> Option<()> {
    const KINDS: [(&str, PouKind); 3] = [
        ("program", PouKind::Program),
        ("function", PouKind::Function),
        ("function-block", PouKind::FunctionBlock),
    ];
    const NOTATIONS: [(&str, Notation); 6] = [
        ("st", Notation::Text),
        ("il", Notation::Text),
        ("ld", Notation::Drawn(Language::Ld)),
        ("fbd", Notation::Drawn(Language::Fbd)),
        ("cpp", Notation::Foreign("C++")),
        ("python", Notation::Foreign("Python")),
    ];
    let kind = json.choice(entry, "type", &KINDS)?;
    let data = json.part(entry, "data")?;
    let mut pou = Pou::new(kind, json.name(data, "name")?);
    json.describe(entry.span, format!("POU `{}`", pou.name));
    if kind == PouKind::Function {
        pou.result = Some(declaration::type_at(json, data, "returnType")?);
    }
    let variables = json.optional_list(data, "variables").iter();
    pou.variables = variables.filter_map(|variable| declaration::pou_variable(json, variable)).collect();
    match json.choice(data, "body.language", &NOTATIONS)? {
        Notation::Text => {
            if let Some(code) = json.optional_text(data, "body.value") {
                read_code(json, code, &mut pou)?;
            }
        }
        Notation::Drawn(language) => {
            let root = json.part(data, "body.value")?;
            pou.body = diagram::read(json, root, &pou.name, language)?;
        }
        Notation::Foreign(language) => pou.body = foreign_body(&pou.name, language),
    }
    json.tree.pous.push(pou);
    Some(())
}

/// Makes `code` the body of `pou`. The editor pastes the code after the variables, so it may declare more of them.
fn read_code(json: &mut JsonReader<'_>, code: MappedText, pou: &mut Pou) -> Option<()> {
    // All the code is one line of the file, so each of its own lines needs a region for messages to name it.
    let mut start = 0;
    for (line, number) in code.text.split_inclusive('\n').zip(1..) {
        let span = code.locate(start..start + line.len(), json.input.text);
        json.describe(span, format!("POU `{}`, line {number}", pou.name));
        start += line.len();
    }
    let contents = json.parse(&code, text::contents_alone)?;
    pou.variables.extend(contents.variables);
    pou.body = contents.body;
    pou.actions = contents.actions;
    json.tree.embedded.push(Arc::new(EmbeddedCode { pou: pou.name.text.clone(), part: None, text: code }));
    Some(())
}
