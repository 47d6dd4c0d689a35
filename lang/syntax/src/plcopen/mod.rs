//! PLCopen TC6 XML, versions 1.0, 2.0 and 2.01, to the same syntax tree as text.

mod chart;
mod configuration;
mod declaration;
mod diagram;
mod extension;
mod pou;
mod structure;
mod text;
mod vendor;
mod vendor_body;
mod wiring;
pub mod xml;

use std::sync::Arc;

use self::vendor::is_built;
pub(crate) use self::vendor::put_in_list;
use self::xml::{Xml, child, children, elements, listed, tag};
use crate::address::Address;
use crate::diagram::{Diagram, Language, plan};
use crate::dialect::{Dialect, Rules};
use crate::syntax;
use crate::syntax::ast::{self, Action, Body, Member, Name};
use scanrig_base::diagnostic::Diagnostic;
use scanrig_base::source::{FileId, Region, Span};

pub fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

fn header_names(text: &str, vendors: &[&str]) -> bool {
    let header = text
        .find("fileHeader")
        .map_or("", |start| &text[start..start + text::tag_length(&text[start..])])
        .to_ascii_lowercase();
    vendors.iter().any(|vendor| header.contains(vendor))
}

/// Whether TwinCAT 3 saved or exported this source.
pub fn is_from_twincat(text: &str) -> bool {
    is_xml(text)
        && (header_names(text, &["twincat", "beckhoff"])
            || ["<TcPlcObject", "schemas.microsoft.com/developer/msbuild"]
                .iter()
                .any(|mark| text.contains(mark)))
}

/// The dialect that a source file implies, if it is not plain text.
pub fn dialect_of(text: &str) -> Option<Dialect> {
    let is_codesys = is_from_twincat(text)
        || header_names(text, &["codesys", "e!cockpit"])
        || text.contains("3s-software.com/plcopenxml");
    if text.trim_start().starts_with("(* @NESTEDCOMMENTS") {
        return Some(Dialect::Codesys);
    }
    is_xml(text).then_some(if is_codesys { Dialect::Codesys } else { Dialect::OpenPlc })
}

/// A body in ST or IL.
#[derive(Debug)]
pub struct Embedded {
    pub pou: String,
    pub part: Option<String>,
    pub file: FileId,
    pub text: text::Text,
}

/// Reads one XML file. TwinCAT's own files share it.
pub(crate) struct Reader<'a> {
    xml: &'a str,
    file: FileId,
    rules: &'a Rules,
    /// Whether CODESYS, or an editor built on it, wrote the file.
    is_codesys: bool,
    diagnostics: &'a mut Vec<Diagnostic>,
    addresses: Vec<Address>,
    regions: Vec<Region>,
    diagrams: Vec<Arc<Diagram>>,
    embedded: Vec<Arc<Embedded>>,
    /// The name of the object being read, and what it is.
    pub pou: String,
    noun: &'static str,
    /// Its method or accessor being read.
    member: Option<(Member, String)>,
    /// Its action, transition or macro step being read.
    part: Option<String>,
    /// The flags of charts that the file's code mentions.
    chart_flags: Vec<&'static str>,
}

/// The file's tree, unless it is past reading; and the words for the places in it.
pub fn read(
    xml: &str,
    file: FileId,
    rules: &Rules,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Option<ast::File>, Vec<Region>) {
    let Ok(document) = xml::open(xml, file).map_err(|error| diagnostics.push(error)) else {
        return (None, Vec::new());
    };
    let mut reader = Reader {
        xml,
        file,
        rules,
        is_codesys: dialect_of(xml) == Some(Dialect::Codesys),
        diagnostics,
        addresses: Vec::new(),
        regions: Vec::new(),
        diagrams: Vec::new(),
        embedded: Vec::new(),
        pou: String::new(),
        noun: "POU",
        member: None,
        part: None,
        chart_flags: vendor_body::mentioned_flags(xml),
    };
    let (root, mut tree) = (document.root_element(), ast::File::default());
    let mut outcome = Some(());
    match tag(root) {
        "TcPlcObject" => outcome = reader.twincat_objects(root, &mut tree),
        "Project" if child(root, "PropertyGroup").or(child(root, "ItemGroup")).is_some() => {
            tree.libraries = reader.twincat_namespaces(root)
        }
        name if extension::ROOTS.contains(&name) => tree.globals = reader.extension_globals(root),
        _ => outcome = reader.project(root, &mut tree),
    }
    let Reader { addresses, diagrams, embedded, regions, .. } = reader;
    (outcome.map(|()| ast::File { addresses, diagrams, embedded, ..tree }), regions)
}

/// The element of a chart that holds `node` as an inline body.
fn inline_owner(node: Xml<'_>) -> Option<Xml<'_>> {
    node.ancestors().find(|ancestor| tag(*ancestor) == "inline")?.parent()?.parent()
}

impl Reader<'_> {
    fn project(&mut self, root: Xml<'_>, tree: &mut ast::File) -> Option<()> {
        if tag(root) != "project" || child(root, "types").is_none() {
            return self.refuse(
                root,
                format!("this is not PLCopen XML: its root is <{}>, not a <project> with <types>", tag(root)),
            );
        }
        let reported = self.diagnostics.len();
        self.check_structure(root);
        if self.diagnostics.len() > reported {
            return None;
        }
        for types in children(root, "types") {
            tree.types.extend(
                listed(types, "dataTypes", "dataType")
                    .filter(is_built)
                    .filter_map(|node| self.data_type(node)),
            );
            tree.pous.extend(listed(types, "pous", "pou").filter(is_built).filter_map(|node| self.pou(node)));
        }
        for node in children(root, "instances")
            .flat_map(|instances| listed(instances, "configurations", "configuration"))
        {
            let configuration = self.configuration(node, tree);
            tree.configurations.extend(configuration);
        }
        self.vendor_objects(root, tree);
        Some(())
    }

    /// Starts on the object `node`.
    pub fn enter(&mut self, noun: &'static str, name: &Name, node: Xml<'_>) {
        (self.noun, self.pou) = (noun, name.text.clone());
        self.regions.push(Region::named(Span::new(self.file, node.range()), self.owner()));
    }

    /// Such as "POU `main`, action `Fill`".
    pub fn owner(&self) -> String {
        let member = self.member.as_ref().map(|(member, name)| match member {
            Member::Method => format!("method `{name}`"),
            _ => format!("property `{}`", member.key(name)),
        });
        let parts = [Some(format!("{} `{}`", self.noun, self.pou)), member, self.part.clone()];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The name of the function that the code being read becomes.
    fn function(&self) -> String {
        self.member
            .as_ref()
            .map_or(self.pou.clone(), |(member, name)| format!("{}.{}", self.pou, member.key(name)))
    }

    /// The part that the body `node` is. One that is written inside a chart is named by its element.
    fn part_at(&self, node: Xml<'_>) -> Option<String> {
        let inline = inline_owner(node).map(|owner| {
            let kind = if tag(owner) == "transition" { "transition" } else { "action" };
            format!("{kind} #{}", owner.attribute("localId").unwrap_or_default())
        });
        inline.or_else(|| self.part.clone())
    }

    pub fn in_part<T>(&mut self, part: String, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.part.replace(part);
        let result = read(self);
        self.part = outer;
        result
    }

    pub fn in_member<T>(&mut self, member: Member, name: &Name, read: impl FnOnce(&mut Self) -> T) -> T {
        self.member = Some((member, name.text.clone()));
        let result = read(self);
        self.member = None;
        result
    }

    /// The bodies of `owner`, one after another. Actions that are written inside a chart add to `actions`.
    fn bodies(&mut self, owner: Xml<'_>, pou: Xml<'_>, actions: &mut Vec<Action>) -> Body {
        let mut bodies: Vec<Body> =
            children(owner, "body").map(|body| self.body(body, pou, actions)).collect();
        if bodies.len() == 1 { bodies.swap_remove(0) } else { Body::Several(bodies) }
    }

    fn body(&mut self, body: Xml<'_>, pou: Xml<'_>, actions: &mut Vec<Action>) -> Body {
        if let Some(refusal) = self.refusal_of(body, pou) {
            return Body::Unsupported(refusal);
        }
        let read = elements(body).next().and_then(|code| match tag(code) {
            "ST" => self.code(code, syntax::statements_alone).map(Body::Text),
            "IL" => self.code(code, syntax::instructions_alone).map(Body::Instructions),
            "LD" | "FBD" => {
                let (diagram, _) =
                    self.diagram(code, if tag(code) == "LD" { Language::Ld } else { Language::Fbd })?;
                Some(Body::Diagram(Arc::new(plan::plan(&diagram, &[], self.rules, self.diagnostics))))
            }
            "SFC" => self.chart(code, pou, actions).map(Body::Chart),
            _ => self.unsupported(code),
        });
        read.unwrap_or(Body::Several(Vec::new()))
    }

    /// Editors count the lines of the text in `node` from its start.
    fn count_lines(&mut self, node: Xml<'_>, description: String) {
        let wrapper = node.first_element_child().filter(|wrapper| tag(*wrapper) != "br").unwrap_or(node);
        let span = self.span(wrapper).after().to(Span::new(self.file, node.range()));
        self.regions.push(Region { counts_lines: true, ..Region::named(span, description) });
    }

    /// Parses declarations that are kept as text.
    pub fn declaration<T>(&mut self, node: Xml<'_>, parse: impl syntax::Parse<T>) -> Option<T> {
        self.count_lines(node, format!("{}, declaration", self.owner()));
        self.parse(&self.content(node), parse)
    }

    /// Parses the text of an ST or IL element.
    pub fn code<T>(
        &mut self,
        node: Xml<'_>,
        parse: impl for<'t> FnOnce(&'t [syntax::Token<'t>], &mut Vec<Diagnostic>) -> Option<T>,
    ) -> Option<T> {
        let text = self.content(node);
        if inline_owner(node).is_none() {
            self.count_lines(node, self.owner());
        }
        let parsed = self.parse(&text, parse);
        let (pou, part) = (self.function(), self.part_at(node));
        self.embedded.push(Arc::new(Embedded { pou, part, file: self.file, text }));
        parsed
    }
}
