//! The C and Python extensions of a Beremiz or OpenPLC project. Their variables are globals of the program.

use super::Reader;
use super::xml::{Xml, listed};
use crate::syntax::ast::{Section, TypeExpr, TypeKind, Variable};
use scanrig_base::diagnostic::Diagnostic;

pub(super) const ROOTS: [&str; 2] = ["CFile", "PyFile"];

impl Reader<'_> {
    pub fn extension_globals(&mut self, root: Xml<'_>) -> Vec<Variable> {
        let note = "the code of this extension does not run; its variables are globals that a test can write";
        self.diagnostics.push(Diagnostic::note(self.span(root), note));
        let variables = listed(root, "variables", "variable").filter_map(|node| {
            let ty = self.name(node, "type")?;
            let (span, wide) = (ty.span, ty.is("WSTRING"));
            let kind = if wide || ty.is("STRING") {
                TypeKind::String { wide, length: None }
            } else {
                TypeKind::Named(ty)
            };
            let variable = Variable::new(self.identifier(node)?, Section::Global, TypeExpr { span, kind });
            Some(Variable { initializer: self.simple_value(node, "initial"), ..variable })
        });
        variables.collect()
    }
}
