//! Reads POUs and interfaces, with their actions, methods and properties.

use super::Reader;
use super::vendor::{self, additions, is_built};
use crate::ast::{Action, Body, Member, Name, Pou, PouKind};
use crate::codes;
use crate::formats::codesys::transition_as_property;
use crate::formats::xml::{ReadsXml, Xml, child, children, elements, listed, tag};
use crate::text;

const KINDS: [(&str, PouKind); 3] = [
    ("program", PouKind::Program),
    ("functionBlock", PouKind::FunctionBlock),
    ("function", PouKind::Function),
];

impl Reader<'_, '_> {
    pub(super) fn pou(&mut self, node: Xml<'_>) -> Option<Pou> {
        let name = self.xml.identifier(node)?;
        self.xml.enter("POU", &name, node);
        let kind = if tag(node) == "Interface" {
            PouKind::Interface
        } else {
            self.xml.name(node, "pouType")?;
            self.xml.choice(node, "pouType", &KINDS)
        };
        let mut pou = self.heading(node, kind, name);
        for action in listed(node, "actions", "action").filter(is_built) {
            if let Some(name) = self.xml.name(action, "name") {
                let body = self.in_part(format!("action `{name}`"), |reader| {
                    reader.bodies(action, node, &mut pou.actions)
                });
                let body = self.with_flags(body, [action, node], &mut pou.variables);
                pou.actions.push(Action { name, body, is_inline: false });
            }
        }
        let body = self.bodies(node, node, &mut pou.actions);
        pou.body = self.with_flags(body, [node, node], &mut pou.variables);
        let listed_members = listed(node, "Methods", "Method").chain(listed(node, "Properties", "Property"));
        for member in additions(node).chain(listed_members).filter(is_built) {
            match tag(member) {
                "Method" => _ = self.method(member, node, &mut pou),
                "Property" => _ = self.property(member, node, &mut pou),
                _ => {}
            }
        }
        if self.is_codesys {
            self.wired_transitions(node, &mut pou);
        }
        Some(pou)
    }

    /// Reads all that `node` declares, without its code. A declaration in plain text wins over the XML.
    fn heading(&mut self, node: Xml<'_>, kind: PouKind, name: Name) -> Pou {
        if let Some(text) = vendor::plain_text(node) {
            return self.xml.declaration(text, text::heading_alone).unwrap_or(Pou::new(kind, name));
        }
        let bases = self.inherited(node, "Extends");
        let interfaces = self.inherited(node, "Implements");
        let mut pou = Pou { bases, interfaces, modifiers: vendor::modifiers(node), ..Pou::new(kind, name) };
        for interface in children(node, "interface") {
            self.interface(interface, &mut pou);
        }
        pou
    }

    /// Reads the method `node`, and adds it to `pou`. `owner` is the XML of `pou`.
    fn method(&mut self, node: Xml<'_>, owner: Xml<'_>, pou: &mut Pou) -> Option<()> {
        let name = self.xml.identifier(node)?;
        let method = self.in_member(Member::Method, &name, |reader| {
            let heading = reader.heading(node, PouKind::Function, name.clone());
            Pou { member: Member::Method, body: reader.member_body(node, owner), ..heading }
        });
        pou.methods.push(method);
        Some(())
    }

    /// Reads the property `node`, and adds its getter and setter to `pou`. `owner` is the XML of `pou`.
    fn property(&mut self, node: Xml<'_>, owner: Xml<'_>, pou: &mut Pou) -> Option<()> {
        let name = self.xml.identifier(node)?;
        let property = self.in_part(format!("property `{name}`"), |reader| {
            reader.heading(node, PouKind::Function, name.clone())
        });
        for (accessor, member) in [("GetAccessor", Member::Getter), ("SetAccessor", Member::Setter)] {
            let Some(node) = child(node, accessor) else { continue };
            pou.methods.push(self.in_member(member, &name, |reader| {
                let variables = match vendor::plain_text(node) {
                    Some(text) => reader.xml.declaration(text, text::variables_alone).unwrap_or_default(),
                    None => reader.heading(node, PouKind::Function, name.clone()).variables,
                };
                Pou { body: reader.member_body(node, owner), ..property.accessor(member, variables) }
            }));
        }
        Some(())
    }

    /// Reads the body of a method or accessor of the POU `owner`. A chart with inline actions is unsupported there,
    /// because an action cannot see a method's variables.
    fn member_body(&mut self, node: Xml<'_>, owner: Xml<'_>) -> Body {
        let mut actions = Vec::new();
        let body = self.bodies(node, owner, &mut actions);
        actions.first().map_or(body, |action| {
            let message = "scanrig cannot execute a chart's action inside a method";
            Body::Unsupported(codes::UNSUPPORTED_BODY.error(action.name.span, message))
        })
    }

    /// Adds a getter for each named transition that no `<reference>` uses. CODESYS wires such a transition to its chart
    /// like a variable.
    fn wired_transitions(&mut self, node: Xml<'_>, pou: &mut Pou) {
        for transition in listed(node, "transitions", "transition").filter(is_built) {
            let Some(name) = self.xml.name(transition, "name") else { continue };
            let mut references = node.descendants().filter(|node| tag(*node) == "reference");
            if !references
                .any(|reference| reference.attribute("name").is_some_and(|referenced| name.is(referenced)))
            {
                let code = child(transition, "body")
                    .and_then(|body| elements(body).next())
                    .filter(|code| tag(*code) == "ST");
                pou.methods.push(transition_as_property(self, name, code, |reader| {
                    reader.member_body(transition, node)
                }));
            }
        }
    }
}
