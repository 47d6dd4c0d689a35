//! Reads data types, variables and initial values.

use std::num::NonZeroU8;

use scanrig_base::{Elementary, Span};

use super::{Reader, vendor};
use crate::address::Address;
use crate::ast::{
    Attributes, Initializer, Name, PointerKind, Pou, Section, TypeDeclaration, TypeExpr, TypeKind, Variable,
};
use crate::codes;
use crate::formats::xml::{Xml, child, children, elements, listed, tag};
use crate::text;

/// Elementary types that the schema is too old for.
const LATER_TYPES: [&str; 7] = ["BIT", "CHAR", "WCHAR", "LTIME", "LDATE", "LTOD", "LDT"];

impl Reader<'_, '_> {
    /// Reads a `<dataType>`, or a vendor's `<union>`. A declaration in plain text wins over the XML.
    pub(super) fn data_type(&mut self, node: Xml<'_>) -> Option<TypeDeclaration> {
        let name = self.xml.identifier(node)?;
        if self.is_codesys {
            self.xml.enter("type", &name, node);
        }
        if let Some(text) = vendor::plain_text(node) {
            return self.xml.declaration(text, text::file_alone)?.types.pop();
        }
        if tag(node) == "union" {
            return Some(self.union(node, name));
        }
        let ty = match child(node, "baseType").and_then(|base| child(base, "struct")) {
            Some(structure) => {
                let members = self.variables(structure, Section::Local);
                let base = self.inherited(node, "Extends").pop();
                TypeExpr {
                    span: self.xml.span(structure),
                    kind: TypeKind::Struct { members, base, is_union: false },
                }
            }
            None => self.type_in(node, "baseType"),
        };
        Some(TypeDeclaration {
            name,
            ty,
            initializer: self.initial_value(node),
            attributes: vendor::attributes(node),
        })
    }

    /// Adds the variables, the result type and the access paths of an `<interface>` to `pou`.
    pub(super) fn interface(&mut self, interface: Xml<'_>, pou: &mut Pou) {
        for list in elements(interface) {
            let section = match tag(list) {
                "localVars" => Section::Local,
                "staticVars" | "statVars" => Section::Static,
                "instVars" | "instanceVars" => Section::Instance,
                "tempVars" => Section::Temporary,
                "inputVars" => Section::Input,
                "outputVars" => Section::Output,
                "inOutVars" => Section::InOut,
                "externalVars" => Section::External,
                "globalVars" => Section::Global,
                "returnType" => {
                    pou.result = Some(self.type_in(interface, "returnType"));
                    continue;
                }
                "accessVars" => {
                    pou.access_paths.extend(self.access_paths(list));
                    continue;
                }
                _ => {
                    self.xml.unsupported::<()>(list);
                    continue;
                }
            };
            pou.variables.extend(self.variables(list, section));
        }
    }

    /// Reads the variables in `list`, which belong to `section`.
    pub(super) fn variables(&mut self, list: Xml<'_>, section: Section) -> Vec<Variable> {
        let is_constant = self.xml.flag(list, "constant");
        let is_retained = (self.xml.flag(list, "retain") || self.xml.flag(list, "persistent"))
            .then_some(true)
            .or(self.xml.flag(list, "nonretain").then_some(false));
        let variables = children(list, "variable").filter_map(|node| {
            let variable = Variable::new(self.xml.identifier(node)?, section, self.variable_type(node));
            for (name, pragma) in vendor::pragmas(node) {
                let value = pragma.attribute("Value").unwrap_or_default();
                self.xml.diagnostics.extend(Attributes::warning_for(name, value, variable.name.span));
            }
            // Editors copy a global's address and value into its externals.
            if section == Section::External {
                return Some(Variable { is_constant, ..variable });
            }
            Some(Variable {
                is_constant,
                is_retained,
                location: self.location(node),
                arguments: self.initial_arguments(node),
                attributes: vendor::attributes(node),
                attribute_names: vendor::pragmas(node).map(|(name, _)| name.into()).collect(),
                section: if was_in_out(node) { Section::InOut } else { section },
                initializer: self.initial_value(node),
                ..variable
            })
        });
        variables.collect()
    }

    /// Reads the type of a variable. CODESYS exports an `ARRAY[*]` as a pointer to its elements, and marks that with
    /// pragmas. Some versions keep the real type in one of them, and others only the number of dimensions.
    fn variable_type(&mut self, node: Xml<'_>) -> TypeExpr {
        let marks = vendor::pragmas(node).filter(|(name, _)| {
            matches!(*name, "variable_length_array" | "variable_length_array_original_declaration")
        });
        let marks: Vec<Xml<'_>> = marks.map(|(_, pragma)| pragma).collect();
        let written =
            marks.iter().find(|mark| mark.attribute("Value").is_some_and(|text| text.contains('*')));
        let written = written.and_then(|&mark| self.xml.attribute(mark, "Value"));
        if let Some(ty) = written.and_then(|text| self.xml.parse(&text, text::type_alone)) {
            return ty;
        }
        match self.type_in(node, "type") {
            TypeExpr { span, kind: TypeKind::Pointer(_, element) } if !marks.is_empty() => {
                let given = vendor::pragmas(node).find(|(name, _)| name.eq_ignore_ascii_case("Dimensions"));
                let given =
                    given.and_then(|(_, pragma)| pragma.attribute("Value")?.trim().parse::<NonZeroU8>().ok());
                TypeExpr {
                    span,
                    kind: TypeKind::OpenArray(given.map_or(1, |count| count.get().into()), element),
                }
            }
            other => other,
        }
    }

    /// Reads the direct address of a variable, if it has one.
    pub(super) fn location(&mut self, node: Xml<'_>) -> Option<(Address, Span)> {
        let Name { text, span } = self.xml.optional_name(node, "address")?;
        Address::parse(&text)
            .map(|address| (address, span))
            .map_err(|message| self.xml.diagnostics.push(codes::WRONG_XML_VALUE.error(span, message)))
            .ok()
    }

    /// Reads the type inside the child of `node` that is called `wrapper`.
    pub(super) fn type_in(&mut self, node: Xml<'_>, wrapper: &'static str) -> TypeExpr {
        let ty = child(node, wrapper).and_then(|wrapper| elements(wrapper).next()).or_else(|| {
            self.xml.refuse(codes::MISSING_XML_PART, node, format!("this <{}> has no <{wrapper}>", tag(node)))
        });
        TypeExpr {
            span: self.xml.span(ty.unwrap_or(node)),
            kind: ty.and_then(|ty| self.type_kind(ty)).unwrap_or(TypeKind::Invalid),
        }
    }

    fn type_kind(&mut self, node: Xml<'_>) -> Option<TypeKind> {
        let bounds = |reader: &mut Self, node: Xml<'_>| {
            Some([reader.expression_in(node, "lower")?, reader.expression_in(node, "upper")?])
        };
        let base = |reader: &mut Self| match reader.type_in(node, "baseType").kind {
            TypeKind::Named(name) => Some(name),
            TypeKind::Invalid => None,
            _ => {
                reader.xml.refuse(codes::WRONG_XML_VALUE, node, "the base type here must be an integer type")
            }
        };
        Some(match tag(node) {
            // What the schema has no element for, such as `REFERENCE TO INT`, is exported as a name.
            "derived"
                if let Some(text) = self
                    .xml
                    .attribute(node, "name")
                    .filter(|name| name.text.trim().contains([' ', '(', '['])) =>
            {
                self.xml.parse(&text, text::type_alone)?.kind
            }
            "pointer" => TypeKind::Pointer(PointerKind::Pointer, Box::new(self.type_in(node, "baseType"))),
            "derived" => TypeKind::Named(self.xml.name(node, "name")?),
            "string" | "wstring" | "STRING" | "WSTRING" => {
                let length =
                    self.xml.attribute(node, "length").map(|length| Box::new(self.expression(&length)));
                TypeKind::String { wide: tag(node).len() == "wstring".len(), length }
            }
            "array"
                if children(node, "dimension").any(|dimension| dimension.attribute("lower") == Some("*")) =>
            {
                TypeKind::OpenArray(
                    children(node, "dimension").count(),
                    Box::new(self.type_in(node, "baseType")),
                )
            }
            "array" => {
                let dimensions = children(node, "dimension")
                    .map(|dimension| bounds(self, dimension))
                    .collect::<Option<Vec<_>>>()?;
                if dimensions.is_empty() {
                    return self.xml.refuse(codes::MISSING_XML_PART, node, "this <array> has no <dimension>");
                }
                TypeKind::Array { bounds: dimensions, element: Box::new(self.type_in(node, "baseType")) }
            }
            "enum" => {
                let value = |value| {
                    Some((
                        self.xml.identifier(value)?,
                        self.xml.attribute(value, "value").map(|text| self.expression(&text)),
                    ))
                };
                let values = listed(node, "values", "value").map(value).collect::<Option<Vec<_>>>()?;
                if values.is_empty() {
                    return self.xml.refuse(codes::MISSING_XML_PART, node, "this <enum> has no values");
                }
                TypeKind::Enumeration { values, base: child(node, "baseType").and_then(|_| base(self)) }
            }
            "subrangeSigned" | "subrangeUnsigned" => {
                let range = child(node, "range").or_else(|| {
                    self.xml.refuse(codes::MISSING_XML_PART, node, "this subrange has no <range>")
                })?;
                TypeKind::Subrange(base(self)?, Box::new(bounds(self, range)?))
            }
            name if Elementary::named(name).is_some()
                || name.starts_with("ANY")
                || LATER_TYPES.contains(&name) =>
            {
                TypeKind::Named(Name { text: name.into(), span: self.xml.span(node) })
            }
            _ => return self.xml.unsupported(node),
        })
    }

    pub(super) fn initial_value(&mut self, node: Xml<'_>) -> Option<Initializer> {
        self.value(child(node, "initialValue")?)
    }

    /// Reads the value inside `wrapper`.
    fn value(&mut self, wrapper: Xml<'_>) -> Option<Initializer> {
        let node = elements(wrapper).next()?;
        Some(match tag(node) {
            "simpleValue" => {
                let decoded = self.xml.attribute(node, "value")?;
                let parser = self.expression_parser();
                self.xml.loose_value(decoded, parser)
            }
            "arrayValue" => {
                let element = |value| {
                    (
                        self.xml.attribute(value, "repetitionValue").map(|count| self.expression(&count)),
                        self.value(value),
                    )
                };
                let values = children(node, "value").map(element).collect();
                Initializer::Array(self.xml.span(node), values)
            }
            "structValue" => {
                let members = children(node, "value")
                    .filter_map(|value| self.xml.name(value, "member").zip(self.value(value)))
                    .collect();
                Initializer::Struct(self.xml.span(node), members)
            }
            _ => return self.xml.unsupported(node),
        })
    }
}

/// Whether the variable is an `ARRAY[*]` from VAR_IN_OUT, which CODESYS exports among the inputs.
fn was_in_out(variable: Xml<'_>) -> bool {
    vendor::pragmas(variable).any(|(name, pragma)| {
        name == "variable_length_array_original_scope"
            && pragma.attribute("Value").is_some_and(|scope| scope.eq_ignore_ascii_case("Inout"))
    })
}
