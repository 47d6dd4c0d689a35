//! What all readers of XML formats share: opening a file safely, walking its elements, and the [`XmlReader`].

mod decode;
mod reader;

use roxmltree::{Document, Node};
use scanrig_base::limits::NESTING;
use scanrig_base::{Diagnostic, FileId, Span};

pub(super) use self::decode::tag_length;
pub(super) use self::reader::{ReadsXml, XmlReader};
use crate::codes;

/// An element, or another node of a document.
pub(crate) type Xml<'a> = Node<'a, 'a>;

/// Whether `text` starts like XML. No program in ST or IL starts with `<`.
pub fn is_xml(text: &str) -> bool {
    text.trim_start_matches('\u{FEFF}').trim_start().starts_with('<')
}

/// The name of the first element in `text`, without its prefix. The text need not be well-formed or complete.
pub fn root_element(text: &str) -> &str {
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        if tag.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            let name =
                tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next().unwrap_or_default();
            return name.rsplit(':').next().unwrap_or(name);
        }
        rest =
            if tag.starts_with("!--") { tag.split_once("-->").map_or("", |(_, after)| after) } else { tag };
    }
    ""
}

/// Whether `text` is XML whose root element has one of these `names`.
pub(crate) fn has_root(text: &str, names: &[&str]) -> bool {
    is_xml(text) && names.contains(&root_element(text))
}

/// Parses the XML of `file`. A DTD is refused, so no entity can expand, and the depth is limited to [`NESTING`].
pub fn open(xml: &str, file: FileId) -> Result<Document<'_>, Diagnostic> {
    check_depth(xml, file)?;
    Document::parse(xml).map_err(|error| {
        use roxmltree::Error::{DtdDetected, NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        let at = |offset: usize| Span::new(file, offset..offset);
        match error {
            DtdDetected => codes::XML_DOCTYPE_REFUSED
                .error(
                    at(xml.find("<!DOCTYPE").unwrap_or(0)),
                    "this file has a DOCTYPE, which is refused: its entities could expand without limit",
                )
                .with_hint("remove the DOCTYPE; this format does not need it"),
            _ if !xml.contains('<') => codes::MALFORMED_XML
                .error(at(0), "this file holds no XML")
                .with_hint("save or export it again"),
            NoRootNode | UnclosedRootNode | UnexpectedEndOfStream => codes::MALFORMED_XML
                .error(at(xml.trim_end().len()), "this XML ends before its elements are closed")
                .with_hint("the file is truncated: save or export it again"),
            _ => {
                let line: usize =
                    xml.split_inclusive('\n').take(error.pos().row as usize - 1).map(str::len).sum();
                let column: usize =
                    xml[line..].chars().take(error.pos().col as usize - 1).map(char::len_utf8).sum();
                codes::MALFORMED_XML.error(at(line + column), format!("this is not well-formed XML: {error}"))
            }
        }
    })
}

/// Refuses XML that is nested too deeply. This runs before parsing, because the parser could overflow the stack.
fn check_depth(xml: &str, file: FileId) -> Result<(), Diagnostic> {
    let mut depth = 0_usize;
    let mut at = 0;
    while let Some(start) = xml.bytes().skip(at).position(|byte| byte == b'<').map(|found| at + found) {
        let rest = &xml[start..];
        let closer = [("<![CDATA[", "]]>"), ("<!--", "-->"), ("<?", "?>"), ("<!", ">")]
            .into_iter()
            .find(|(opener, _)| rest.starts_with(opener));
        let length =
            closer.map_or_else(|| tag_length(rest), |(_, closer)| rest.find(closer).unwrap_or(rest.len()));
        match closer {
            None if rest.starts_with("</") => depth = depth.saturating_sub(1),
            None if !rest[..length].ends_with("/>") => depth += 1,
            _ => {}
        }
        if depth > NESTING {
            return Err(codes::NESTED_TOO_DEEPLY.error(
                Span::new(file, start..start + 1),
                format!("this XML is nested more deeply than the limit of {NESTING} levels"),
            ));
        }
        at = start + length;
    }
    Ok(())
}

/// The name of an element, without its prefix.
pub(crate) fn tag<'a>(node: Xml<'a>) -> &'a str {
    node.tag_name().name()
}

/// The child elements of `node`, without the `<documentation>` and `<addData>` that editors may add to any element.
pub(crate) fn elements<'a>(node: Xml<'a>) -> impl Iterator<Item = Xml<'a>> {
    node.children().filter(|child| child.is_element() && !matches!(tag(*child), "documentation" | "addData"))
}

/// The child elements with this name.
pub(crate) fn children<'a>(node: Xml<'a>, name: &'static str) -> impl Iterator<Item = Xml<'a>> {
    elements(node).filter(move |child| tag(*child) == name)
}

/// The first child element with this name.
pub(crate) fn child<'a>(node: Xml<'a>, name: &'static str) -> Option<Xml<'a>> {
    children(node, name).next()
}

/// The elements called `item` inside each child of `node` that is called `list`.
pub(crate) fn listed<'a>(
    node: Xml<'a>,
    list: &'static str,
    item: &'static str,
) -> impl Iterator<Item = Xml<'a>> {
    children(node, list).flat_map(move |list| children(list, item))
}
