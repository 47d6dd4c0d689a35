//! Finds the TcUnit suites that are written in a program but cannot run, so that they are reported and not skipped in
//! silence. Such a suite is called *lost*.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::Setup;
use crate::codes;
use crate::declarations::Pou;
use crate::diagnostic::Diagnostic;
use crate::ir::FunctionId;
use crate::name::nearest;
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::PouKind;
use crate::types::Type;

/// The most lost suites that are listed. One is enough to fail the run.
const MOST_LOST: usize = 1000;

/// An instance that is meant as a suite, but that `RUN()` can never call.
#[derive(Clone, Debug)]
pub struct LostSuite {
    /// The instance, such as `PRG_TEST.Sums`.
    pub path: String,
    /// The declaration of the instance.
    pub span: Span,
    /// The code of the suite's function block.
    pub block: FunctionId,
    /// The reason why the suite cannot run, with the place of the cause and a hint.
    pub cause: Diagnostic,
}

/// A global or a program, in which suites may lie.
struct Root<'a> {
    name: &'a str,
    span: Span,
    ty: Type,
    /// Whether this is a program of which the controller has no instance.
    is_untasked: bool,
}

/// The records that are part of each instance of `record`, with the members that hold them.
fn parts(record: &Record) -> impl Iterator<Item = (&Field, &Arc<Record>)> {
    let kept = record
        .fields
        .values()
        .filter(|field| matches!(field.storage, Storage::Inline(_) | Storage::Global(_)));
    kept.filter_map(|field| match field.ty.innermost() {
        Type::Record(inner) => Some((field, inner)),
        _ => None,
    })
}

/// A search through the types of the variables. Each type is judged once, however many variables have it.
struct Search<'a> {
    setup: &'a Setup,
    /// For each record that has been judged, whether it is a suite or has one inside it.
    holds_suite: HashMap<*const Record, bool>,
    found: Vec<LostSuite>,
}

impl Search<'_> {
    fn holds_suite(&mut self, record: &Arc<Record>) -> bool {
        if let Some(&known) = self.holds_suite.get(&Arc::as_ptr(record)) {
            return known;
        }
        let holds = record.is_suite()
            || self.setup.broken_base(record).is_some()
            || parts(record).any(|(_, inner)| self.holds_suite(inner));
        self.holds_suite.insert(Arc::as_ptr(record), holds);
        holds
    }

    fn visit(&mut self, root: &Root<'_>, path: String, span: Span, record: &Arc<Record>) {
        if self.found.len() == MOST_LOST || !self.holds_suite(record) {
            return;
        }
        let name = &record.name;
        let cause = match self.setup.broken_base(record) {
            Some(error) => Some(
                codes::SUITE_CANNOT_RUN
                    .error(error.span(), format!("the suite `{name}` cannot run: {}", error.message()))
                    .with_hint("a suite must extend `TcUnit.FB_TestSuite`, or a block that does"),
            ),
            None if root.is_untasked && record.is_suite() => Some(
                codes::SUITE_CANNOT_RUN
                    .error(span, format!("the suite `{name}` cannot run: no task runs `{}`", root.name))
                    .with_hint("give that program a task, or declare the suite in a program that has a task"),
            ),
            None => None,
        };
        if let (Some(cause), Some((_, block))) = (cause, record.pou) {
            self.found.push(LostSuite { path: path.clone(), span, block, cause });
        }
        for (field, inner) in parts(record) {
            self.visit(root, format!("{path}.{}", field.name), field.span, inner);
        }
    }
}

impl Setup {
    /// The project's own POUs and their members, without those of libraries.
    fn own_pous(&self) -> impl Iterator<Item = &Pou> {
        self.library.declarations.pous.values().filter(|pou| !pou.is_bundled && !pou.is_from_library)
    }

    /// The globals and the programs in which to search for suites. One that several controllers share is listed once.
    fn suite_roots(&self) -> Vec<Root<'_>> {
        let declarations = &self.library.declarations;
        let globals = declarations.globals.values().map(|global| Root {
            name: &global.name,
            span: global.span,
            ty: global.ty.clone(),
            is_untasked: false,
        });
        // Several controllers each compile a shared program. It has run if any of them has an instance.
        let instances = self.roots.instances.values().filter_map(|instance| instance.record.pou);
        let mut with_instance: HashSet<Span> =
            instances.map(|(_, code)| declarations.pou(code).span).collect();
        with_instance.extend(
            declarations.pous.values().filter(|pou| declarations.own_slot(pou).is_some()).map(|pou| pou.span),
        );
        let programs =
            declarations.pous.values().filter(|pou| pou.kind == PouKind::Program && pou.owner.is_none());
        let programs = programs.filter(|pou| !pou.is_from_library || with_instance.contains(&pou.span));
        let programs = programs.map(|pou| Root {
            name: &pou.name,
            span: pou.span,
            ty: Type::Record(pou.record.clone()),
            is_untasked: !with_instance.contains(&pou.span),
        });
        let mut seen = HashSet::new();
        globals.chain(programs).filter(|root| seen.insert(root.span)).collect()
    }

    /// The deferred error in the base of `record`, if the record seems to be meant as a suite: either the base's name
    /// is nearly `FB_TestSuite`, or the code calls `TEST`.
    fn broken_base<'r>(&self, record: &'r Record) -> Option<&'r Diagnostic> {
        let (error, (_, block)) = (record.deferred_error.as_ref()?, record.pou?);
        let base = error.subject().and_then(|name| name.rsplit('.').next());
        let is_meant = base.and_then(|base| nearest(base, ["FB_TestSuite"])).is_some()
            || !self.test_calls_of(block).is_empty();
        (is_meant && !record.is_suite()).then_some(error)
    }

    /// The suites whose base is unknown, and those in programs that no task runs.
    #[doc(hidden)]
    pub fn lost_suites(&self) -> Vec<LostSuite> {
        let mut search = Search { setup: self, holds_suite: HashMap::new(), found: Vec::new() };
        for root in self.suite_roots() {
            if let Type::Record(record) = root.ty.innermost() {
                search.visit(&root, root.name.into(), root.span, record);
            }
        }
        search.found
    }

    /// The names and places of the suites' blocks that nothing extends, and of which no global or program holds an
    /// instance.
    pub fn unused_suites(&self) -> Vec<(&str, Span)> {
        self.unused_suite_blocks().into_iter().map(|block| (block.name.as_str(), block.span)).collect()
    }

    fn unused_suite_blocks(&self) -> Vec<&Pou> {
        let declarations = &self.library.declarations;
        let roots = self.suite_roots();
        let mut open: Vec<&Arc<Record>> = Vec::new();
        for root in &roots {
            if let Type::Record(record) = root.ty.innermost() {
                open.push(record);
            }
        }
        let mut seen = HashSet::new();
        let mut used = HashSet::new();
        while let Some(record) = open.pop() {
            if seen.insert(Arc::as_ptr(record)) {
                used.extend(record.pou.map(|(_, code)| declarations.pou(code).span));
                open.extend(parts(record).map(|(_, inner)| inner));
            }
        }
        let is_suite = |pou: &Pou| pou.record.is_suite() || self.broken_base(&pou.record).is_some();
        let blocks = self.own_pous().filter(|pou| pou.owner.is_none() && is_suite(pou));
        let leaves = blocks.filter(|block| block.descendants.is_empty() && !block.modifiers.is_abstract);
        // Inserting also leaves out the copies that other controllers have of one block.
        leaves.filter(|block| used.insert(block.span)).collect()
    }

    /// The calls of `TEST` and `TEST_ORDERED` in a block, in what it extends, and in their methods and actions.
    #[doc(hidden)]
    pub fn test_calls_of(&self, block: FunctionId) -> BTreeSet<Span> {
        let declarations = &self.library.declarations;
        let chain = std::iter::successors(Some(declarations.pou(block)), |pou| {
            pou.bases.first().map(|&base| declarations.pou(base))
        });
        let kept = chain.filter(|pou| !pou.is_bundled && !pou.is_from_library);
        let code = kept.flat_map(|pou| pou.members.values().chain([&pou.function]));
        code.flat_map(|id| &self.functions()[id.0].test_calls).copied().collect()
    }

    /// The calls of `TEST` and `TEST_ORDERED` in the project's own code, apart from those in
    /// [unused suites](Setup::unused_suites).
    #[doc(hidden)]
    pub fn test_calls(&self) -> BTreeSet<Span> {
        let all = self.own_pous().flat_map(|pou| &self.functions()[pou.function.0].test_calls);
        let mut calls: BTreeSet<Span> = all.copied().collect();
        for block in self.unused_suite_blocks() {
            for call in self.test_calls_of(block.function) {
                calls.remove(&call);
            }
        }
        calls
    }
}
