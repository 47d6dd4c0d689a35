//! Refuses XML with an element in a place where the reader would not look for it, so that no code is lost in silence.

use scanrig_base::name::nearest_or_all;

use super::Reader;
use super::vendor::additions;
use crate::codes;
use crate::formats::xml::{Xml, child, elements, tag};

/// The elements with code that vendors keep inside `addData`. Each group comes with the elements in whose `addData` the
/// reader looks for it.
const VENDOR_CODE: [(&[&str], &[&str]); 3] = [
    (&["pou", "dataType", "union", "globalVars", "Interface"], &["project", "configuration", "resource"]),
    (&["resource"], &["project"]),
    (&["Method", "Property"], &["pou", "Interface"]),
];

/// All that CODESYS may add to variables and their sections. Anything else could change what they mean.
const VARIABLE_ADDITIONS: [&str; 6] = [
    "Attributes",
    "InputAssignments",
    "ObjectId",
    "BuildProperties",
    "InterfaceAsPlainText",
    "MixedAttrsVarList",
];

/// The children that an element may have. It is `None` for the elements whose reader goes through all children, and so
/// refuses unknown ones itself.
fn known_children(parent: &str) -> Option<&'static [&'static str]> {
    Some(match parent {
        "project" => &["fileHeader", "contentHeader", "types", "instances"],
        "types" => &["dataTypes", "pous"],
        "dataTypes" => &["dataType"],
        "dataType" => &["baseType", "initialValue"],
        "pous" => &["pou"],
        "pou" => &["interface", "actions", "transitions", "body"],
        "actions" => &["action"],
        "transitions" => &["transition"],
        "instances" => &["configurations"],
        "configurations" => &["configuration"],
        "task" => &["pouInstance"],
        "configVars" => &["configVariable"],
        "accessVars" => &["accessVariable"],
        "arrayValue" | "structValue" | "values" => &["value"],
        "struct" | "union" | "inputVariables" | "inOutVariables" | "outputVariables" => &["variable"],
        list if list.ends_with("Vars") => &["variable"],
        "variable" => &["type", "initialValue", "connectionPointIn", "connectionPointOut"],
        "block" => &["position", "inputVariables", "inOutVariables", "outputVariables"],
        "contact" | "coil" => &["position", "connectionPointIn", "connectionPointOut", "variable"],
        "actionBlock" => &["position", "connectionPointIn", "action"],
        "action" => &["relPosition", "reference", "inline", "connectionPointOut", "body"],
        "connectionPointIn" => &["relPosition", "connection", "expression"],
        _ => return None,
    })
}

impl Reader<'_, '_> {
    /// Checks `node` and all below it. The recursion is safe, because opening the file limits its depth.
    pub(super) fn check_structure(&mut self, node: Xml<'_>) {
        self.check_vendor_data(node);
        let known = known_children(tag(node));
        for child in node.children().filter(Xml::is_element) {
            match (tag(child), known) {
                ("addData" | "InterfaceAsPlainText", _) => {}
                ("documentation" | "ST" | "IL" | "content" | "connection" | "position", None)
                | ("documentation", _) => {}
                (name, Some(known)) if !known.contains(&name) => self.xml.diagnostics.push(
                    codes::UNEXPECTED_XML_ELEMENT
                        .error(self.xml.span(child), format!("a <{}> cannot hold a <{name}>", tag(node)))
                        .with_optional_hint(nearest_or_all(name, known, "it can hold")),
                ),
                _ => self.check_structure(child),
            }
        }
        if let ("body" | "inline", Some(second)) = (tag(node), elements(node).nth(1)) {
            self.xml.refuse::<()>(
                codes::UNEXPECTED_XML_ELEMENT,
                second,
                format!("a <{}> can be in only one language", tag(node)),
            );
        }
    }

    /// Checks the elements in the `addData` of `owner`.
    fn check_vendor_data(&mut self, owner: Xml<'_>) {
        let is_variable = self.is_codesys && (tag(owner).ends_with("Vars") || child(owner, "type").is_some());
        for held in additions(owner) {
            match VENDOR_CODE.iter().find(|(code, _)| code.contains(&tag(held))) {
                Some((_, owners)) if owners.contains(&tag(owner)) => self.check_structure(held),
                None if tag(held) == "configurations" => self.check_devices(held),
                None if !is_variable || VARIABLE_ADDITIONS.contains(&tag(held)) => {}
                _ => {
                    _ = self.xml.refuse::<()>(
                        codes::UNSUPPORTED_CONSTRUCT,
                        held,
                        format!("scanrig cannot read a <{}> in a vendor's addData here", tag(held)),
                    )
                }
            }
        }
    }

    /// The devices below a controller are passed over, so they must hold no code.
    fn check_devices(&mut self, devices: Xml<'_>) {
        if let Some(code) =
            devices.descendants().find(|node| matches!(tag(*node), "pou" | "task" | "globalVars"))
        {
            self.xml.refuse::<()>(
                codes::UNSUPPORTED_CONSTRUCT,
                code,
                format!("scanrig cannot read a <{}> in a device below the controller", tag(code)),
            );
        }
    }
}
