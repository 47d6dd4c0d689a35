//! Reads what CODESYS and the editors built on it keep in `addData`: further objects, and additions to declarations.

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

/// The element called `name` in the `addData` of a node.
pub(super) fn addition<'a>(node: Xml<'a>, name: &str) -> Option<Xml<'a>> {
    additions(node).find(|held| tag(*held) == name)
}

/// A node and its `<interface>`: exporters hang the same additions on either.
fn with_interface<'a>(node: Xml<'a>) -> impl Iterator<Item = Xml<'a>> {
    [node].into_iter().chain(children(node, "interface"))
}

/// The element that has a declaration as its author wrote it. That text says more than the standard's XML can.
pub(super) fn plain_text<'a>(node: Xml<'a>) -> Option<Xml<'a>> {
    let mut held = with_interface(node).flat_map(|owner| elements(owner).chain(additions(owner)));
    let has_text = |node: Xml<'_>| {
        node.descendants().any(|part| part.text().is_some_and(|text| !text.trim().is_empty()))
    };
    held.find(|node| tag(*node) == "InterfaceAsPlainText" && has_text(*node))
}

/// Whether the object is compiled. Users can exclude an object from the build.
pub(super) fn is_built(node: &Xml<'_>) -> bool {
    let mut marks =
        addition(*node, "BuildProperties").into_iter().flat_map(|all| children(all, "ExcludeFromBuild"));
    !marks.any(|mark| mark.text() == Some("true"))
}

/// The `{attribute}` pragmas of a declaration, each as its name and its element.
pub(super) fn pragmas<'a>(node: Xml<'a>) -> impl Iterator<Item = (&'a str, Xml<'a>)> {
    let lists = with_interface(node).filter_map(|owner| addition(owner, "Attributes"));
    lists.flat_map(elements).filter_map(|pragma| Some((pragma.attribute("Name")?, pragma)))
}

pub(super) fn attributes(node: Xml<'_>) -> Attributes {
    let mut attributes = Attributes::default();
    for (name, pragma) in pragmas(node) {
        attributes.add(name, pragma.attribute("Value").unwrap_or_default());
    }
    attributes
}

pub(super) fn modifiers(node: Xml<'_>) -> Modifiers {
    let given = with_interface(node).find_map(|owner| addition(owner, "AccessModifiers"));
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
    /// Adds the objects in the `addData` of a project or a resource to `tree`.
    pub(super) fn vendor_objects(&mut self, owner: Xml<'_>, tree: &mut ast::File) {
        for node in additions(owner).filter(is_built) {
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

    /// Reads a `<globalVars>`. In CODESYS, it is a list with a name that code may put before its variables.
    pub(super) fn global_list(&mut self, node: Xml<'_>) -> Vec<Variable> {
        let Some(name) = self.xml.optional_name(node, "name").filter(|_| self.is_codesys) else {
            return self.variables(node, Section::Global);
        };
        self.xml.enter("global list", &name, node);
        let mut variables = match (plain_text(node), addition(node, "MixedAttrsVarList")) {
            (Some(text), _) => self.xml.declaration(text, text::variables_alone).unwrap_or_default(),
            // The list also has these variables as its own children, but there it does not say which are constant.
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

    /// The names that a declaration extends or implements. `relation` is `Extends` or `Implements`.
    pub(super) fn inherited(&self, node: Xml<'_>, relation: &'static str) -> Vec<Name> {
        let held = with_interface(node).flat_map(|owner| elements(owner).chain(additions(owner)));
        let names = held.filter(|held| tag(*held) == "Inheritance").flat_map(|all| children(all, relation));
        names
            .filter_map(|name| Some(Name { text: name.text()?.trim().into(), span: self.xml.span(name) }))
            .collect()
    }

    /// The arguments that a variable passes to FB_init.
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
