//! Goes through all declarations, and warns of those that the standard forbids but scanrig can run.

use super::doubts::{CheckedPou, Doubts};
use super::{objects, variables};
use crate::codes;
use crate::declarations::{Declarations, Pou, PouSource};
use crate::diagnostic::Diagnostic;
use crate::ir::FunctionId;
use crate::name::{Caseless, did_you_mean};
use crate::syntax::ast::{self, Member, Name, TypeKind, Visibility};

impl Doubts<'_> {
    fn check_using(&mut self, name: &Name) {
        let namespaces = &self.declarations.namespaces;
        if !namespaces.exists(name) {
            let hint = did_you_mean(&name.text, namespaces.known()).unwrap_or_else(|| {
                "remove it, or list the library that has it under `libraries` in project.ron".into()
            });
            self.warn(
                codes::UNKNOWN_NAMESPACE,
                name,
                format!("there is no namespace `{name}`, so this USING has no effect"),
                hint,
            );
        }
    }

    fn check_task(&mut self, task: &ast::Task) {
        if self.follows_standard() && !task.properties.iter().any(|(name, _)| name.is("PRIORITY")) {
            let message =
                format!("the task `{}` has no PRIORITY, so it gets the highest priority", task.name);
            self.warn(
                codes::TASK_WITHOUT_PRIORITY,
                &task.name,
                message,
                "add a priority, as in `PRIORITY := 1`",
            );
        }
    }

    /// Warns of each INTERNAL block or interface that a POU of another namespace builds on.
    fn check_internal_types(&mut self, CheckedPou { syntax, pou }: CheckedPou<'_>) {
        let types = syntax.variables.iter().filter_map(|variable| type_name(&variable.ty));
        for name in types.chain(&syntax.bases).chain(&syntax.interfaces) {
            let used = self.declarations.pou_named(name);
            if let Some(used) = used.filter(|used| used.modifiers.visibility == Visibility::Internal) {
                self.diagnostics.extend(internal_use(name, used, pou, self.declarations));
            }
        }
    }
}

/// The name of the type inside any arrays and pointers, if that type has a name.
fn type_name(ty: &ast::TypeExpr) -> Option<&Name> {
    match &ty.kind {
        TypeKind::Named(name) => Some(name),
        TypeKind::Array { element, .. } | TypeKind::OpenArray(_, element) | TypeKind::Pointer(_, element) => {
            type_name(element)
        }
        _ => None,
    }
}

/// The warning for an INTERNAL `name` that `owner` declares, unless `user` is in the same namespace.
pub(crate) fn internal_use(
    name: &Name,
    owner: &Pou,
    user: &Pou,
    declarations: &Declarations,
) -> Option<Diagnostic> {
    let outermost = |pou: &Pou| pou.owner.map_or(pou, |owner| declarations.pou(owner)).name.clone();
    let owner = outermost(owner);
    let (space, _) = owner.rsplit_once('.')?;
    let is_inside = outermost(user).folded().starts_with(&format!("{space}.").folded());
    (!is_inside).then(|| {
        codes::INTERNAL_TO_NAMESPACE
            .warning(name.span, format!("`{name}` is INTERNAL to the namespace `{space}`"))
            .with_hint("make it PUBLIC, or move this code into that namespace")
    })
}

/// Warns of the doubtful declarations in `tree`. `code` lists the POUs of `tree` in the order of their function ids,
/// which start at `first_function`.
pub(crate) fn doubtful_declarations(
    tree: &ast::File,
    code: &[PouSource<'_>],
    first_function: usize,
    declarations: &Declarations,
    diagnostics: &mut Vec<Diagnostic>,
) {
    super::spelling::foreign_letters(tree, diagnostics);
    let mut doubts = Doubts { declarations, diagnostics, has_configuration: !tree.configurations.is_empty() };
    let is_own = |name: &Name| !tree.bundled.contains(&name.span.file());
    for name in tree.usings.iter().filter(|name| is_own(name)) {
        doubts.check_using(name);
    }
    for task in tree.configurations.iter().flat_map(|configuration| &configuration.tasks) {
        doubts.check_task(task);
    }
    for global in tree.globals.iter().filter(|global| is_own(&global.name)) {
        variables::check(&mut doubts, global, None);
    }
    let syntax_of = |id: FunctionId| Some(code.get(id.0.checked_sub(first_function)?)?.syntax);
    for (position, PouSource { syntax, .. }) in code.iter().enumerate() {
        let pou = declarations.pou(FunctionId(first_function + position));
        // An action and start code have the declarations of their owner.
        if pou.is_bundled || matches!(pou.member, Member::Action | Member::Start) {
            continue;
        }
        let checked = CheckedPou { syntax, pou };
        for name in &syntax.usings {
            doubts.check_using(name);
        }
        for variable in &syntax.variables {
            variables::check(&mut doubts, variable, Some(pou));
        }
        doubts.check_internal_types(checked);
        objects::check(&mut doubts, checked, &syntax_of);
    }
}
