//! Opens an XML file safely, and reads attributes, children and embedded code with their places.

use roxmltree::{Document, Node};

use super::Reader;
use super::text::{Text, tag_length};
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::{self, Excerpt, Token};
use scanrig_base::diagnostic::Diagnostic;
use scanrig_base::limits::NESTING;
use scanrig_base::source::{FileId, Span};

pub(crate) type Xml<'a> = Node<'a, 'a>;

/// No DTD is read, so no entity can expand.
pub fn open(xml: &str, file: FileId) -> Result<Document<'_>, Diagnostic> {
    check_depth(xml, file)?;
    Document::parse(xml).map_err(|error| {
        use roxmltree::Error::{DtdDetected, NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        let at = |offset: usize| Span::new(file, offset..offset);
        match error {
            DtdDetected => Diagnostic::error(
                at(xml.find("<!DOCTYPE").unwrap_or(0)),
                "this file has a DOCTYPE, which is refused: its entities could expand without limit",
            )
            .with_hint("remove it; this format needs none"),
            _ if !xml.contains('<') => {
                Diagnostic::error(at(0), "this file holds no XML").with_hint("save or export it again")
            }
            NoRootNode | UnclosedRootNode | UnexpectedEndOfStream => {
                Diagnostic::error(at(xml.trim_end().len()), "this XML ends before its elements are closed")
                    .with_hint("the file is truncated: save or export it again")
            }
            _ => {
                let line: usize =
                    xml.split_inclusive('\n').take(error.pos().row as usize - 1).map(str::len).sum();
                let column: usize =
                    xml[line..].chars().take(error.pos().col as usize - 1).map(char::len_utf8).sum();
                Diagnostic::error(at(line + column), format!("this is not well-formed XML: {error}"))
            }
        }
    })
}

/// The XML parser recurses, so depth is measured first.
fn check_depth(xml: &str, file: FileId) -> Result<(), Diagnostic> {
    let (mut depth, mut at) = (0_usize, 0);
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
            return Err(Diagnostic::error(
                Span::new(file, start..start + 1),
                format!("this XML is nested more deeply than the limit of {NESTING} levels"),
            ));
        }
        at = start + length;
    }
    Ok(())
}

pub(crate) fn tag<'a>(node: Xml<'a>) -> &'a str {
    node.tag_name().name()
}

/// The child elements, less those that only describe.
pub(crate) fn elements<'a>(node: Xml<'a>) -> impl Iterator<Item = Xml<'a>> {
    node.children().filter(|child| child.is_element() && !matches!(tag(*child), "documentation" | "addData"))
}

pub(crate) fn children<'a>(node: Xml<'a>, name: &'static str) -> impl Iterator<Item = Xml<'a>> {
    elements(node).filter(move |child| tag(*child) == name)
}

pub(crate) fn child<'a>(node: Xml<'a>, name: &'static str) -> Option<Xml<'a>> {
    children(node, name).next()
}

/// The `item`s in each `list` of a node.
pub(crate) fn listed<'a>(
    node: Xml<'a>,
    list: &'static str,
    item: &'static str,
) -> impl Iterator<Item = Xml<'a>> {
    children(node, list).flat_map(move |list| children(list, item))
}

impl Reader<'_> {
    /// An element's start tag.
    pub fn span(&self, node: Xml<'_>) -> Span {
        let start = node.range().start;
        Span::new(self.file, start..start + tag_length(&self.xml[start..]))
    }

    pub fn refuse<T>(&mut self, node: Xml<'_>, message: impl Into<String>) -> Option<T> {
        self.diagnostics.push(Diagnostic::error(self.span(node), message));
        None
    }

    pub fn unsupported<T>(&mut self, node: Xml<'_>) -> Option<T> {
        self.refuse(node, format!("scanrig cannot execute a <{}> here", tag(node)))
    }

    /// An attribute that is present and not blank.
    pub fn attribute(&self, node: Xml<'_>, name: &str) -> Option<Text> {
        let attribute = node.attribute_node(name).filter(|attribute| !attribute.value().trim().is_empty())?;
        Some(Text::decode(self.xml, self.file, attribute.range_value()))
    }

    pub fn optional_name(&self, node: Xml<'_>, attribute: &str) -> Option<Name> {
        let found =
            node.attribute_node(attribute).filter(|attribute| !attribute.value().trim().is_empty())?;
        Some(Name { text: found.value().trim().into(), span: Span::new(self.file, found.range_value()) })
    }

    pub fn name(&mut self, node: Xml<'_>, attribute: &str) -> Option<Name> {
        self.optional_name(node, attribute)
            .or_else(|| self.refuse(node, format!("this <{}> has no `{attribute}`", tag(node))))
    }

    /// A name that is being declared.
    pub fn identifier(&mut self, node: Xml<'_>) -> Option<Name> {
        let name = self.name(node, "name")?;
        if !syntax::is_identifier(&name.text) {
            self.diagnostics.push(
                Diagnostic::error(name.span, format!("`{name}` cannot be a name"))
                    .with_hint("names use only A to Z, digits and `_`, and are no keywords"),
            );
        }
        Some(name)
    }

    /// An attribute that is one of some words. A missing one is the first.
    pub fn choice<T: Copy>(&mut self, node: Xml<'_>, attribute: &str, choices: &[(&str, T)]) -> T {
        let Some(given) = node.attribute(attribute).map(str::trim).filter(|given| !given.is_empty()) else {
            return choices[0].1;
        };
        let found =
            choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(given)).map(|&(_, value)| value);
        let words = || scanrig_base::name::listed(choices.iter().map(|(word, _)| word));
        found
            .or_else(|| {
                self.refuse(node, format!("`{attribute}` is `{given}`, but it must be one of {}", words()))
            })
            .unwrap_or(choices[0].1)
    }

    pub fn flag(&mut self, node: Xml<'_>, attribute: &str) -> bool {
        self.choice(node, attribute, &[("false", false), ("true", true), ("0", false), ("1", true)])
    }

    pub fn number<T: std::str::FromStr>(&mut self, node: Xml<'_>, attribute: &str) -> Option<T> {
        let given = node.attribute(attribute).map(str::trim).filter(|given| !given.is_empty())?;
        let is_short = given.len() < 20 && given.bytes().all(|byte| byte.is_ascii_digit());
        let parsed =
            given.parse().ok().filter(|_| is_short || given.parse::<f64>().is_ok_and(f64::is_finite));
        parsed.or_else(|| {
            self.refuse(node, format!("`{attribute}` is `{given}`, which is not a valid number here"))
        })
    }

    /// The text inside an element, however it is wrapped.
    pub fn content(&self, node: Xml<'_>) -> Text {
        let (start, end) = (self.span(node).range().end, node.range().end);
        Text::decode(
            self.xml,
            self.file,
            start..self.xml[start..end].rfind('<').map_or(start, |closer| start + closer),
        )
    }

    pub fn parse<T>(
        &mut self,
        text: &Text,
        parse: impl for<'t> FnOnce(&'t [Token<'t>], &mut Vec<Diagnostic>) -> Option<T>,
    ) -> Option<T> {
        let tokens = syntax::tokenize(
            Excerpt {
                text: &text.text,
                locate: &|range| text.locate(range, self.xml),
                may_have_flat_comments: self.rules.flat_comments,
                defines: &self.rules.defines,
            },
            self.diagnostics,
        )?;
        self.addresses.extend(syntax::addresses(&tokens));
        parse(&tokens, self.diagnostics)
    }

    pub fn expression(&mut self, text: &Text) -> Expr {
        let span = text.locate(0..text.text.len(), self.xml);
        if let Some(rest) = text
            .text
            .trim_end()
            .strip_suffix(';')
            .filter(|rest| self.is_codesys && !rest.trim_end().ends_with(';'))
        {
            let mut shorter = text.clone();
            shorter.text.truncate(rest.len());
            return self.expression(&shorter);
        }
        // Most of a ladder is bare names, which need no parser.
        if syntax::is_identifier(&text.text) {
            return Expr { span, kind: ExprKind::Access(Name { text: text.text.clone(), span }.into()) };
        }
        self.parse(text, syntax::expression_alone).unwrap_or(Expr { span, kind: ExprKind::Invalid })
    }

    pub fn expression_in(&mut self, node: Xml<'_>, attribute: &str) -> Option<Expr> {
        let text = self
            .attribute(node, attribute)
            .or_else(|| self.refuse(node, format!("this <{}> has no `{attribute}`", tag(node))))?;
        Some(self.expression(&text))
    }
}
