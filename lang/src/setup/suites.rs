//! The TcUnit suites that a controller declares.

use super::Setup;
use crate::ir::FunctionId;
use crate::record::Storage;
use crate::source::Span;
use crate::types::Type;

/// An instance of a block that extends the bundled `FB_TestSuite`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeclaredSuite {
    /// Such as `PRG_TEST.Sums`.
    pub path: String,
    /// Its declaration.
    pub span: Span,
    /// Its address.
    pub offset: u32,
    /// The program that holds it, unless a global does.
    pub program: Option<String>,
    /// The code of its block.
    #[doc(hidden)]
    pub block: Option<FunctionId>,
}

/// Adds the suites in the variable `at`, whose type is `ty`.
fn collect(ty: &Type, at: DeclaredSuite, found: &mut Vec<DeclaredSuite>) {
    let inner = |path: String, span: Span, offset: u32| DeclaredSuite {
        path,
        span,
        offset: at.offset + offset,
        program: at.program.clone(),
        block: None,
    };
    match ty {
        Type::Array(array) if ty.needs_start() => {
            for position in 0..array.count {
                let (path, before) = (format!("{}[{}]", at.path, array.indexes_of(position)), found.len());
                collect(&array.element, inner(path, at.span, position * array.element.size()), found);
                if found.len() == before {
                    break;
                }
            }
        }
        Type::Record(record) if record.needs_start => {
            if record.is_suite() {
                found.push(DeclaredSuite { block: record.pou.map(|(_, code)| code), ..at.clone() });
            }
            for field in record.fields.values() {
                if let Storage::Inline(offset) = field.storage {
                    collect(
                        &field.ty,
                        inner(format!("{}.{}", at.path, field.name), field.span, offset),
                        found,
                    );
                }
            }
        }
        _ => {}
    }
}

impl Setup {
    /// The suites in its globals and programs, whether a task runs those or not.
    pub fn declared_suites(&self) -> Vec<DeclaredSuite> {
        let (declarations, mut found) = (&self.library.declarations, Vec::new());
        let root = |name: &str, span, offset, program| DeclaredSuite {
            path: name.into(),
            span,
            offset,
            program,
            block: None,
        };
        for global in declarations.globals.values() {
            if let Some(offset) = declarations.fixed_offset(global) {
                collect(&global.ty, root(&global.name, global.span, offset, None), &mut found);
            }
        }
        let instances = self.roots.instances.values().map(|own| (&own.name, &own.record, own.offset));
        let others = declarations.pous.values().filter_map(|pou| Some((&pou.name, &pou.record, pou.slot?)));
        let mut seen = std::collections::HashSet::new();
        for (name, record, offset) in instances.chain(others).filter(|(.., offset)| seen.insert(*offset)) {
            let program = record.pou.map(|(_, code)| self.pou_name(code).into());
            collect(&Type::Record(record.clone()), root(name, Span::NOWHERE, offset, program), &mut found);
        }
        found
    }
}
