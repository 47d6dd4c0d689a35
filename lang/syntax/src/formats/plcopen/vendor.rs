//! What CODESYS and its kin keep in `addData`: objects beside the standard's, and additions to declarations.

use super::Reader;
use crate::ast::{
    self, Argument, Attributes, Modifiers, Name, Section, TypeDeclaration, TypeExpr, TypeKind, Variable,
    Visibility,
};
use crate::codes;
use crate::formats::codesys::put_in_list;
use crate::formats::xml::{Xml, children, elements, tag};
use crate::text;

/// The elements in the `addData` of a node.
pub(super) fn additions<'a>(node: Xml<'a>) -> impl Iterator<Item = Xml<'a>> {
    node.children().filter(|child| tag(*child) == "addData").flat_map(elements).flat_map(elements)
}

pub(super) fn addition<'a>(node: Xml<'a>, name: &str) -> Option<Xml<'a>> {
    additions(node).find(|held| tag(*held) == name)
}

/// A node and its `<interface>`: exporters hang the same additions on either.
fn with_interface<'a>(node: Xml<'a>) -> impl Iterator<Item = Xml<'a>> {
    [node].into_iter().chain(children(node, "interface"))
}

/// A declaration as its author wrote it, which says more than its XML can.
pub(super) fn plain_text<'a>(node: Xml<'a>) -> Option<Xml<'a>> {
    let mut held = with_interface(node).flat_map(|holder| elements(holder).chain(additions(holder)));
    let has_text = |node: Xml<'_>| {
        node.descendants().any(|part| part.text().is_some_and(|text| !text.trim().is_empty()))
    };
    held.find(|node| tag(*node) == "InterfaceAsPlainText" && has_text(*node))
}

pub(super) fn is_built(node: &Xml<'_>) -> bool {
    let mut marks =
        addition(*node, "BuildProperties").into_iter().flat_map(|all| children(all, "ExcludeFromBuild"));
    !marks.any(|mark| mark.text() == Some("true"))
}

/// The names and values of a declaration's `{attribute}` pragmas.
pub(super) fn pragmas<'a>(node: Xml<'a>) -> impl Iterator<Item = (&'a str, Xml<'a>)> {
    let lists = with_interface(node).filter_map(|holder| addition(holder, "Attributes"));
    lists.flat_map(elements).filter_map(|pragma| Some((pragma.attribute("Name")?, pragma)))
}

pub(super) fn attributes(node: Xml<'_>) -> Attributes {
    let mut attributes = Attributes::default();
    pragmas(node)
        .for_each(|(name, pragma)| attributes.add(name, pragma.attribute("Value").unwrap_or_default()));
    attributes
}

pub(super) fn modifiers(node: Xml<'_>) -> Modifiers {
    let given = with_interface(node).find_map(|holder| addition(holder, "AccessModifiers"));
    let has = |word: &str| given.is_some_and(|given| given.attribute(word) == Some("true"));
    let visibility = match (has("Private"), has("Protected")) {
        (true, _) => Visibility::Private,
        (_, true) => Visibility::Protected,
        _ => Visibility::Public,
    };
    Modifiers {
        visibility,
        is_abstract: has("Abstract"),
        is_final: has("Final"),
        attributes: attributes(node),
    }
}

impl Reader<'_, '_> {
    /// The objects in the `addData` of a project or a resource.
    pub(super) fn vendor_objects(&mut self, holder: Xml<'_>, tree: &mut ast::File) {
        for node in additions(holder).filter(is_built) {
            match tag(node) {
                "pou" | "Interface" => tree.pous.extend(self.pou(node)),
                "dataType" | "union" => tree.types.extend(self.data_type(node)),
                "globalVars" => tree.globals.extend(self.global_list(node)),
                // TwinCAT exports a resource with no configuration around it.
                "resource" => {
                    let application = self.configuration(node, tree);
                    tree.configurations.extend(application);
                }
                "Libraries" => tree.libraries.extend(
                    elements(node).filter_map(|library| library.attribute("Namespace")).map(String::from),
                ),
                _ => {}
            }
        }
    }

    pub(super) fn global_list(&mut self, node: Xml<'_>) -> Vec<Variable> {
        let Some(name) = self.xml.optional_name(node, "name").filter(|_| self.is_codesys) else {
            return self.variables(node, Section::Global);
        };
        self.xml.enter("global list", &name, node);
        let mut variables = match (plain_text(node), addition(node, "MixedAttrsVarList")) {
            (Some(text), _) => self.xml.declaration(text, text::variables_alone).unwrap_or_default(),
            // The list itself then has all the variables again, but not which are constant.
            (_, Some(sections)) => {
                elements(sections).flat_map(|section| self.variables(section, Section::Global)).collect()
            }
            _ => self.variables(node, Section::Global),
        };
        if attributes(node).is_qualified_only {
            for variable in &mut variables {
                variable.attributes.is_qualified_only = true;
            }
        }
        put_in_list(&mut variables, &name.text);
        variables
    }

    pub(super) fn union(&mut self, node: Xml<'_>, name: Name) -> TypeDeclaration {
        let kind =
            TypeKind::Struct { members: self.variables(node, Section::Local), base: None, is_union: true };
        TypeDeclaration {
            name,
            ty: TypeExpr { span: self.xml.span(node), kind },
            initializer: None,
            attributes: attributes(node),
        }
    }

    /// What a declaration `Extends`, or `Implements`.
    pub(super) fn inherited(&self, node: Xml<'_>, relation: &'static str) -> Vec<Name> {
        let held = with_interface(node).flat_map(|holder| elements(holder).chain(additions(holder)));
        let names = held.filter(|held| tag(*held) == "Inheritance").flat_map(|all| children(all, relation));
        names
            .filter_map(|name| Some(Name { text: name.text()?.trim().into(), span: self.xml.span(name) }))
            .collect()
    }

    /// What a variable passes to FB_init.
    pub(super) fn initial_arguments(&mut self, variable: Xml<'_>) -> Vec<Vec<Argument>> {
        let lists = additions(variable).filter(|held| tag(*held) == "InputAssignments");
        let mut argument = |node: Xml<'_>| {
            let name = children(node, "Name")
                .find_map(|name| Some(Name { text: name.text()?.trim().into(), span: self.xml.span(name) }));
            let value = children(node, "Value")
                .next()
                .or_else(|| self.xml.refuse(codes::MISSING_XML_PART, node, "this argument has no <Value>"))?;
            Some(Argument::Input(name, self.expression(&self.xml.content(value))))
        };
        lists.map(|list| elements(list).filter_map(&mut argument).collect()).collect()
    }
}
