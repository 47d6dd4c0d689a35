//! What a TwinCAT project says beside its code: tasks, library namespaces and compiler defines.

use crate::plcopen::Reader;
use crate::plcopen::xml::{self, Xml, child, children, tag};
use crate::syntax::ast::{Configuration, Expr, ExprKind, Literal, Name, ProgramInstance, Task};
use scanrig_base::Elementary;
use scanrig_base::source::FileId;

/// The name of the configuration that each task file gives. They are all one.
pub const TASKS: &str = "TwinCAT tasks";

/// The compiler defines of a `.plcproj`, each as `NAME` or `NAME=value`.
pub fn defines(text: &str, file: FileId) -> Vec<String> {
    let Ok(document) = xml::open(text, file) else { return Vec::new() };
    let lists =
        document.descendants().filter(|node| tag(*node) == "CompilerDefines").filter_map(|node| node.text());
    let define = |text: &str| match text.split_once(":=") {
        Some((name, value)) => format!("{}={}", name.trim(), value.trim().trim_matches('\'')),
        None => text.trim().into(),
    };
    lists.flat_map(|list| list.split(',')).map(define).collect()
}

impl Reader<'_> {
    /// The namespaces of a `.plcproj`: its own, and those of the libraries that it uses.
    pub fn twincat_namespaces(&self, root: Xml<'_>) -> Vec<String> {
        let names = root.descendants().filter_map(|node| match (tag(node), tag(node.parent()?)) {
            ("Name" | "Title" | "DefaultNamespace" | "Placeholder", "PropertyGroup")
            | ("Namespace", "PlaceholderReference" | "LibraryReference") => node.text(),
            _ => None,
        });
        names.map(|name| name.trim().into()).collect()
    }

    pub(super) fn twincat_task(&mut self, node: Xml<'_>, name: Name) -> Option<Configuration> {
        let mut property = |holder: &'static str, name: &str, literal: fn(u32) -> Literal| {
            let held =
                child(node, holder).or_else(|| self.refuse(node, format!("this task has no <{holder}>")))?;
            let number = held.text().and_then(|text| text.trim().parse().ok());
            let number =
                number.or_else(|| self.refuse(held, format!("<{holder}> must hold a whole number")))?;
            let span = self.span(held);
            Some((Name { text: name.into(), span }, Expr { span, kind: ExprKind::Literal(literal(number)) }))
        };
        let properties = vec![
            property("CycleTime", "INTERVAL", |micros| {
                Literal::Temporal(Elementary::Time, i64::from(micros) * 1000)
            })?,
            property("Priority", "PRIORITY", |priority| Literal::Integer(priority.into()))?,
        ];
        let mut configuration = Configuration::new(Name { text: TASKS.into(), span: name.span });
        for call in children(node, "PouCall") {
            let program = child(call, "Name").and_then(|name| name.text());
            let text = program.or_else(|| self.refuse(call, "this <PouCall> has no <Name>"))?.trim().into();
            configuration.programs.push(ProgramInstance::of(Name { text, span: self.span(call) }, &name));
        }
        configuration.tasks.push(Task { name, resource: 0, properties, cost: None });
        Some(configuration)
    }
}
