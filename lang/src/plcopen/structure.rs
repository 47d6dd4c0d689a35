//! Refuses XML whose elements stand where the reader would not look for them.

use super::Reader;
use super::xml::{Xml, elements, tag};
use crate::diagnostic::Diagnostic;
use crate::name::nearest_or_all;

/// What vendors keep inside `addData`, and what this reader would otherwise lose.
const VENDOR_CODE: [&str; 6] = ["pou", "dataType", "globalVars", "Method", "Property", "Interface"];

/// The children that an element may have, if the reader picks them by name. It refuses the others' itself.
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
        "struct" | "inputVariables" | "inOutVariables" | "outputVariables" => &["variable"],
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

impl Reader<'_> {
    /// Its depth is checked already.
    pub fn check_structure(&mut self, node: Xml<'_>) {
        let known = known_children(tag(node));
        for child in node.children().filter(Xml::is_element) {
            match (tag(child), known) {
                ("addData", _) => self.check_vendor_data(child),
                ("documentation" | "ST" | "IL" | "content" | "connection" | "position", None)
                | ("documentation", _) => {}
                (name, Some(known)) if !known.contains(&name) => self.diagnostics.push(
                    Diagnostic::error(self.span(child), format!("a <{}> cannot hold a <{name}>", tag(node)))
                        .with_optional_hint(nearest_or_all(name, known, "it can hold")),
                ),
                _ => self.check_structure(child),
            }
        }
        if let ("body" | "inline", Some(second)) = (tag(node), elements(node).nth(1)) {
            self.refuse::<()>(second, format!("a <{}> can be in only one language", tag(node)));
        }
    }

    fn check_vendor_data(&mut self, holder: Xml<'_>) {
        let mut held = holder.descendants().filter(|node| tag(*node) == "data").flat_map(elements);
        if let Some(code) = held.find(|node| VENDOR_CODE.contains(&tag(*node))) {
            let message =
                format!("this <{}> lies in a vendor's addData, which this version cannot read", tag(code));
            self.refuse::<()>(code, message);
        }
    }
}
