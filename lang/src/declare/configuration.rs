//! Decides what the controller runs: the sources' CONFIGURATION or the default one, with the project's task settings.

use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::name::NameMap;
use crate::options::TaskSetting;
use crate::source::Span;
use crate::syntax::ast::{
    self, Configuration, Expr, ExprKind, Literal, Name, PouKind, ProgramInstance, Task,
};
use crate::types::Elementary;

/// The period in nanoseconds for code that has no task of its own: the default task, and a unit under test.
pub(crate) const DEFAULT_PERIOD: i64 = 10 * crate::value::MILLISECOND;

const DEFAULT_TASK: &str = "Main";

/// The configuration that a controller runs. If the sources name no program to run, all programs run in one
/// task.
pub(crate) fn configuration(
    tree: &ast::File,
    settings: &[TaskSetting],
    diagnostics: &mut Vec<Diagnostic>,
) -> Configuration {
    let unplaced = |text: &str| Name { text: text.into(), span: Span::NOWHERE };
    for extra in tree.configurations.iter().skip(1) {
        let error = codes::SECOND_CONFIGURATION.error(
            extra.name.span,
            format!("`{}` is a second CONFIGURATION, but a controller can have only one", extra.name),
        );
        diagnostics.push(
            error.with_related(tree.configurations[0].name.span, "the first").with_hint(
                "list each CONFIGURATION under `controllers` in project.ron, with its own sources",
            ),
        );
    }
    let mut configuration =
        tree.configurations.first().cloned().unwrap_or_else(|| Configuration::new(unplaced("")));
    if configuration.programs.is_empty() {
        let mut taken = NameMap::default();
        for (name, _) in settings.iter().flat_map(|setting| &setting.programs) {
            taken.entry(name, || ());
        }
        let task = Task {
            name: unplaced(DEFAULT_TASK),
            resource: 0,
            properties: vec![interval(DEFAULT_PERIOD, Span::NOWHERE)],
            cost: None,
        };
        let programs = tree.pous.iter().filter(|pou| {
            pou.kind == PouKind::Program
                && !is_from_library(pou, tree)
                && taken.insert(&pou.name.text, ()).is_ok()
        });
        configuration.programs = programs.map(|pou| instance(pou.name.clone(), &task)).collect();
        configuration.is_default = true;
        configuration.tasks.retain(|declared| !declared.name.is(DEFAULT_TASK));
        configuration.tasks.push(task);
    }
    let mut tasks = NameMap::default();
    let mut programs = NameMap::default();
    for setting in settings {
        let mut repeated = tasks.insert(&setting.name, ()).err().map(|()| (&setting.name, setting.span));
        repeated = repeated.or(setting
            .programs
            .iter()
            .find(|(name, _)| programs.insert(name, ()).is_err())
            .map(|(name, span)| (name, *span)));
        match repeated {
            Some((name, span)) => diagnostics
                .push(codes::GIVEN_TWICE.error(span, format!("`{name}` is listed twice under `tasks`"))),
            None => apply(setting, &mut configuration, diagnostics),
        }
    }
    add_access_paths(tree, &mut configuration);
    configuration
}

/// Whether `pou` belongs to a library that the settings list, or to a project that an application uses as its library.
fn is_from_library(pou: &ast::Pou, tree: &ast::File) -> bool {
    let scope = tree
        .linkage
        .as_ref()
        .and_then(|linkage| linkage.scope_of.get(&pou.name.span.file()).map(|&scope| &linkage.scopes[scope]));
    pou.is_from_library || scope.is_some_and(|scope| scope.kind == ast::ScopeKind::Project)
}

/// Adds the VAR_ACCESS paths of each program to the configuration. They name the variables of the program's first
/// instance.
fn add_access_paths(tree: &ast::File, configuration: &mut Configuration) {
    for pou in tree.pous.iter().filter(|pou| !pou.access_paths.is_empty()) {
        let Some(instance) =
            configuration.programs.iter().find(|instance| instance.program.is(&pou.name.text))
        else {
            continue;
        };
        configuration.access_paths.extend(pou.access_paths.iter().cloned().map(|mut access| {
            let own = std::mem::replace(&mut access.path.root, instance.name.clone());
            access.path.selectors.insert(0, ast::Selector::Member(own));
            access
        }));
    }
}

fn property(name: &str, value: Literal, span: Span) -> (Name, Expr) {
    (Name { text: name.into(), span }, Expr { span, kind: ExprKind::Literal(value) })
}

fn interval(nanoseconds: i64, span: Span) -> (Name, Expr) {
    property("INTERVAL", Literal::Temporal(Elementary::Time, nanoseconds), span)
}

/// An instance of `program` that runs in `task`, and has the program's name.
fn instance(program: Name, task: &Task) -> ProgramInstance {
    ProgramInstance { resource: task.resource, ..ProgramInstance::of(program, &task.name) }
}

/// Changes the task that `setting` names, or adds the task.
fn apply(setting: &TaskSetting, configuration: &mut Configuration, diagnostics: &mut Vec<Diagnostic>) {
    let Configuration { tasks, programs, .. } = configuration;
    let position = tasks.iter().position(|task| task.name.is(&setting.name));
    if position.is_none() && setting.programs.is_empty() {
        let names: Vec<&str> = tasks.iter().map(|task| task.name.text.as_str()).collect();
        let error = codes::UNKNOWN_TASK
            .error(setting.span, format!("there is no task `{}` to change", setting.name))
            .with_note("a new task needs `programs`");
        diagnostics.push(error.with_optional_hint(crate::name::nearest_or_all(
            &setting.name,
            &names,
            "the tasks are",
        )));
    }
    let position = position.unwrap_or_else(|| {
        tasks.push(Task {
            name: Name { text: setting.name.clone(), span: setting.span },
            resource: 0,
            properties: Vec::new(),
            cost: None,
        });
        tasks.len() - 1
    });
    let task = &mut tasks[position];
    task.cost = setting.cost.map(|cost| (cost, setting.span));
    let priority = setting
        .priority
        .map(|priority| property("PRIORITY", Literal::Integer(priority.into()), setting.span));
    for changed in
        setting.interval.map(|nanoseconds| interval(nanoseconds, setting.span)).into_iter().chain(priority)
    {
        task.properties.retain(|(name, _)| !name.is(&changed.0.text));
        task.properties.push(changed);
    }
    for (text, span) in &setting.programs {
        match programs.iter_mut().find(|known| known.name.is(text)) {
            Some(known) => (known.task, known.resource) = (Some(task.name.clone()), task.resource),
            None => programs.push(instance(Name { text: text.clone(), span: *span }, task)),
        }
    }
}
