//! The C and Python extensions of a Beremiz or OpenPLC project. Their variables are globals of the program.

use std::path::Path;

use super::xml::{Xml, XmlReader, has_root, is_xml, listed, root_element};
use super::{Format, TEXT, Target};
use crate::ast::{self, Section, TypeExpr, TypeKind, Variable};
use crate::codes;
use crate::dialect::Dialect;

const ROOTS: [&str; 2] = ["CFile", "PyFile"];

pub(super) const EXTENSION: Format = Format {
    extensions: &["xml"],
    is_source: Some(is_source),
    recognises: |text| has_root(text, &ROOTS),
    target: |text| is_xml(text).then(|| Target::of(Dialect::OpenPlc)),
    is_editor_project: true,
    read: |input, diagnostics| XmlReader::read(input, diagnostics, read),
    ..TEXT
};

/// An extension matters only if it has variables. The editor keeps each in a folder such as `py_ext_0@py_ext`.
fn is_source(path: &Path, start: &str) -> bool {
    let folder = path.parent().and_then(Path::file_name).unwrap_or_default();
    ROOTS.contains(&root_element(start))
        && start.contains("<variable ")
        && folder.as_encoded_bytes().contains(&b'@')
}

fn read(reader: &mut XmlReader<'_>, root: Xml<'_>) -> Option<ast::File> {
    let note = "the code of this extension does not run; its variables are globals that a test can write";
    reader.diagnostics.push(codes::EXTENSION_NOT_RUN.note(reader.span(root), note));
    let globals = listed(root, "variables", "variable").filter_map(|node| global(reader, node)).collect();
    Some(ast::File { globals, ..ast::File::default() })
}

fn global(reader: &mut XmlReader<'_>, node: Xml<'_>) -> Option<Variable> {
    let ty = reader.name(node, "type")?;
    let span = ty.span;
    let wide = ty.is("WSTRING");
    let kind =
        if wide || ty.is("STRING") { TypeKind::String { wide, length: None } } else { TypeKind::Named(ty) };
    let variable = Variable::new(reader.identifier(node)?, Section::Global, TypeExpr { span, kind });
    let initializer =
        reader.attribute(node, "initial").map(|value| reader.loose_value(value, XmlReader::expression));
    Some(Variable { initializer, ..variable })
}
