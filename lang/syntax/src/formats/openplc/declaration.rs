//! Reads the variables and the types that the editor keeps as JSON.

use crate::address::Address;
use crate::ast::{
    Attributes, Expr, ExprKind, Initializer, Literal, Name, Section, TypeDeclaration, TypeExpr, TypeKind,
    Variable,
};
use crate::formats::json::{Json, JsonKind, JsonReader};
use crate::text;

#[derive(Clone, Copy)]
enum Derivation {
    Enumeration,
    Array,
    Structure,
}

/// Reads a variable of a POU, which says itself what section it is in.
pub(super) fn pou_variable(json: &mut JsonReader<'_>, entry: &Json<'_>) -> Option<Variable> {
    const SECTIONS: [(&str, Section); 7] = [
        ("local", Section::Local),
        ("input", Section::Input),
        ("output", Section::Output),
        ("inOut", Section::InOut),
        ("external", Section::External),
        ("temp", Section::Temporary),
        ("global", Section::Global),
    ];
    let section = json.choice(entry, "class", &SECTIONS)?;
    variable(json, entry, section)
}

pub(super) fn variable(json: &mut JsonReader<'_>, entry: &Json<'_>, section: Section) -> Option<Variable> {
    let name = json.name(entry, "name")?;
    let mut variable = Variable::new(name, section, type_at(json, entry, "type")?);
    let location = json.optional_text(entry, "location");
    if let Some(text) = location.as_ref().filter(|text| text::is_identifier(&text.text)) {
        variable.channel = Some(Name { text: text.text.clone(), span: json.span_of(text) });
    } else if let Some(text) = location {
        let Ok(address) = Address::parse(text.text.trim()) else {
            return json.wrong(entry.get("location")?, "location", "an address such as `%QX0.0`");
        };
        json.tree.addresses.extend(Some(address.clone()).filter(Address::is_complete));
        variable.location = Some((address, json.span_of(&text)));
    }
    variable.initializer = initializer(json, entry);
    Some(variable)
}

pub(super) fn data_type(json: &mut JsonReader<'_>, entry: &Json<'_>) -> Option<TypeDeclaration> {
    const DERIVATIONS: [(&str, Derivation); 3] = [
        ("enumerated", Derivation::Enumeration),
        ("array", Derivation::Array),
        ("structure", Derivation::Structure),
    ];
    let name = json.name(entry, "name")?;
    json.describe(entry.span, format!("type `{name}`"));
    let kind = match json.choice(entry, "derivation", &DERIVATIONS)? {
        Derivation::Enumeration => {
            let listed = filled_list(json, entry, "values")?.iter();
            let values = listed.filter_map(|value| Some((json.name(value, "description")?, None))).collect();
            TypeKind::Enumeration { values, base: None }
        }
        Derivation::Array => array(json, entry)?,
        Derivation::Structure => {
            let listed = json.list(entry, "variable").iter();
            let members = listed.filter_map(|member| variable(json, member, Section::Local)).collect();
            TypeKind::Struct { members, base: None, is_union: false }
        }
    };
    let ty = TypeExpr { span: name.span, kind };
    Some(TypeDeclaration {
        name,
        ty,
        initializer: initializer(json, entry),
        attributes: Attributes::default(),
    })
}

/// Reads the type at `path`, which is its name, or an object with its `definition` and its `value`.
pub(super) fn type_at(json: &mut JsonReader<'_>, owner: &Json<'_>, path: &str) -> Option<TypeExpr> {
    let ty = json.part(owner, path)?;
    let written = match (&ty.kind, ty.get("data")) {
        (JsonKind::String(_), _) => json.text(owner, path)?,
        (_, Some(data)) if ty.word("definition") == Some("array") => {
            return Some(TypeExpr { span: ty.start(), kind: array(json, data)? });
        }
        _ => json.text(ty, "value")?,
    };
    json.parse(&written, text::type_alone)
}

fn array(json: &mut JsonReader<'_>, data: &Json<'_>) -> Option<TypeKind> {
    let mut bounds = Vec::new();
    for dimension in filled_list(json, data, "dimensions")? {
        let written = json.text(dimension, "dimension")?;
        bounds.push(json.parse(&written, text::bounds_alone)?);
    }
    Some(TypeKind::Array { bounds, element: Box::new(type_at(json, data, "baseType")?) })
}

/// The items of the array at `path`. It is an error if there are none.
fn filled_list<'j, 't>(json: &mut JsonReader<'_>, owner: &'j Json<'t>, path: &str) -> Option<&'j [Json<'t>]> {
    let value = json.part(owner, path)?;
    match &value.kind {
        JsonKind::Array(items) if !items.is_empty() => Some(items),
        _ => json.wrong(value, path, "a list with at least one item"),
    }
}

/// Reads the initial value of a variable or a type, if it has one.
fn initializer(json: &mut JsonReader<'_>, entry: &Json<'_>) -> Option<Initializer> {
    // Only the members of a structure wrap their value in an object.
    let is_wrapped = entry.get("initialValue.simpleValue").is_some();
    let written = json
        .optional_text(entry, if is_wrapped { "initialValue.simpleValue.value" } else { "initialValue" })?;
    // The editor accepts a string without its quotes. Only the type tells whether that is meant, so a syntax error
    // is not reported here, but kept in the result.
    let reported = json.diagnostics.len();
    let parsed = json.parse(&written, text::initializer_alone).filter(|_| json.diagnostics.len() == reported);
    json.diagnostics.truncate(reported);
    let value = match parsed {
        Some(Initializer::Value(value)) => value,
        Some(compound) => return Some(compound),
        None => Expr {
            span: json.span_of(&written),
            kind: ExprKind::Literal(Literal::Malformed(format!("`{}` is not a value", written.text))),
        },
    };
    Some(Initializer::Loose(written.text, value))
}
