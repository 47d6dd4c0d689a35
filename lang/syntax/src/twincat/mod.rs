//! The files of a TwinCAT 3 project: XML around declarations and code in text.

mod project;

pub use self::project::{TASKS, defines};
use crate::plcopen::Reader;
use crate::plcopen::xml::{Xml, child, elements, tag};
use crate::syntax;
use crate::syntax::ast::{self, Action, Body, Member, Pou};

/// The extensions of the files that each hold one TwinCAT object, in lower case.
pub const OBJECT_EXTENSIONS: [&str; 6] = ["tcpou", "tcio", "tcdut", "tctleo", "tcgvl", "tctto"];

impl Reader<'_> {
    /// `root` is a `<TcPlcObject>`.
    pub fn twincat_objects(&mut self, root: Xml<'_>, tree: &mut ast::File) -> Option<()> {
        elements(root).next().or_else(|| self.refuse(root, "this TwinCAT file holds no object"))?;
        for node in elements(root) {
            let name = self.name(node, "Name")?;
            match tag(node) {
                "POU" | "Itf" => {
                    self.enter("POU", &name, node);
                    tree.pous.push(self.twincat_pou(node)?);
                }
                "DUT" | "EnumerationTextList" => {
                    self.enter("type", &name, node);
                    tree.append(self.twincat_declaration(node, syntax::file_alone)?);
                }
                "GVL" => {
                    self.enter("global list", &name, node);
                    let mut variables = self.twincat_declaration(node, syntax::variables_alone)?;
                    crate::plcopen::put_in_list(&mut variables, &name.text, false);
                    tree.globals.extend(variables);
                }
                "Task" => tree.configurations.push(self.twincat_task(node, name)?),
                _ => return self.unsupported(node),
            }
        }
        Some(())
    }

    fn twincat_declaration<T>(&mut self, owner: Xml<'_>, parse: impl syntax::Parse<T>) -> Option<T> {
        let text = child(owner, "Declaration")
            .or_else(|| self.refuse(owner, format!("this <{}> has no <Declaration>", tag(owner))))?;
        self.declaration(text, parse)
    }

    fn twincat_pou(&mut self, node: Xml<'_>) -> Option<Pou> {
        let mut pou = self.twincat_declaration(node, syntax::heading_alone)?;
        self.pou.clone_from(&pou.name.text);
        pou.body = self.implementation(node);
        self.twincat_members(node, &mut pou)?;
        Some(pou)
    }

    /// Its depth is checked already.
    fn twincat_members(&mut self, holder: Xml<'_>, pou: &mut Pou) -> Option<()> {
        for node in elements(holder) {
            match tag(node) {
                "Declaration" | "Implementation" | "LineIds" | "ObjectProperties" => {}
                "Folder" => self.twincat_members(node, pou)?,
                "Action" => {
                    let name = self.name(node, "Name")?;
                    let body = self.in_part(format!("action `{name}`"), |reader| reader.implementation(node));
                    pou.actions.push(Action { name, body, is_inline: false });
                }
                "Method" => {
                    let name = self.name(node, "Name")?;
                    pou.methods.push(self.in_member(Member::Method, &name, |reader| {
                        let heading = reader.twincat_declaration(node, syntax::heading_alone)?;
                        Some(Pou { body: reader.implementation(node), member: Member::Method, ..heading })
                    })?);
                }
                "Property" => self.twincat_property(node, pou)?,
                "Transition" => {
                    let name = self.name(node, "Name")?;
                    let code = child(node, "Implementation").and_then(|holder| child(holder, "ST"));
                    pou.methods
                        .push(self.transition_as_property(name, code, |reader| reader.implementation(node)));
                }
                _ => return self.unsupported(node),
            }
        }
        Some(())
    }

    fn twincat_property(&mut self, node: Xml<'_>, pou: &mut Pou) -> Option<()> {
        let name = self.name(node, "Name")?;
        let property = self.in_part(format!("property `{name}`"), |reader| {
            reader.twincat_declaration(node, syntax::heading_alone)
        })?;
        for (holder, member) in [("Get", Member::Getter), ("Set", Member::Setter)] {
            let Some(node) = child(node, holder) else { continue };
            pou.methods.push(self.in_member(member, &name, |reader| {
                let variables = child(node, "Declaration")
                    .map_or(Some(Vec::new()), |text| reader.declaration(text, syntax::variables_alone))?;
                Some(Pou { body: reader.implementation(node), ..property.accessor(member, variables) })
            })?);
        }
        Some(())
    }

    fn implementation(&mut self, owner: Xml<'_>) -> Body {
        let Some(code) = child(owner, "Implementation").and_then(|holder| elements(holder).next()) else {
            return Body::Several(Vec::new());
        };
        let language = match tag(code) {
            "ST" => {
                return self
                    .code(code, syntax::statements_alone)
                    .map_or(Body::Several(Vec::new()), Body::Text);
            }
            "NWL" => network_language(code),
            other => other,
        };
        let message = format!(
            "{} is written in {language}, which scanrig cannot read from a TwinCAT file",
            self.owner()
        );
        let hint = match language {
            "LD" | "FBD" | "LD or FBD" | "SFC" => {
                "export it as PLCopen XML, and use that in place of this file"
            }
            _ => "convert it to ST, LD or FBD, and export it as PLCopen XML",
        };
        Body::Unsupported(scanrig_base::Diagnostic::error(self.span(code), message).with_hint(hint))
    }
}

/// One archive format holds three languages, and notes which the editor shows.
fn network_language(archive: Xml<'_>) -> &'static str {
    let view = archive.descendants().find(|node| node.attribute("n") == Some("DefaultViewMode"));
    let view = view.and_then(|node| node.text()).unwrap_or_default().trim_matches('"');
    ["LD", "FBD", "IL"]
        .into_iter()
        .find(|language| language.eq_ignore_ascii_case(view))
        .unwrap_or("LD or FBD")
}
