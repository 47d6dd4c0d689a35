//! Builds the controller that a CONFIGURATION describes. This file makes the program instances, and assigns them to
//! tasks.

mod idle;
mod tasks;
mod variables;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::SetupDraft;
use super::builder::SetupBuilder;
use crate::codes;
use crate::declarations::{Declarations, Pou, Target, declared_twice};
use crate::declare::Declarer;
use crate::diagnostic::Diagnostic;
use crate::ir::{Base, Function, FunctionId, Place, visit};
use crate::lower::expressions;
use crate::name::{NameMap, nearest_or_all};
use crate::resolve::{Resolver, Scope};
use crate::syntax::ast::{self, Access, Configuration, Name, PouKind, ProgramInstance, Selector};
use crate::types::Type;

/// Something that a task runs in each scan.
enum Work<'a> {
    /// A call of a program instance, with the connections that the configuration gives it.
    Program(&'a ProgramInstance, Target),
    /// A call of a function block that the configuration gives a task of its own.
    Block(Target),
}

/// Applies one configuration to a draft. The child modules add the steps for tasks and for single variables.
struct Configurer<'a> {
    builder: SetupBuilder<'a>,
    configuration: &'a Configuration,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// Builds the draft of the controller that `configuration` describes.
pub(crate) fn controller(
    declarations: &Declarations,
    functions: &[Function],
    configuration: &Configuration,
    diagnostics: &mut Vec<Diagnostic>,
) -> SetupDraft {
    let mut configurer =
        Configurer { builder: SetupBuilder::new(declarations, functions), configuration, diagnostics };
    for name in configuration.resources.iter().chain([&configuration.name]) {
        configurer.builder.draft.roots.prefixes.entry(&name.text, || ());
    }
    let work = configurer.add_instances();
    if configurer.builder.fits() {
        for setting in &configuration.settings {
            configurer.apply(setting);
        }
        for path in &configuration.access_paths {
            configurer.add_alias(path);
        }
        configurer.add_tasks(work);
    }
    configurer.builder.draft
}

impl<'a> Configurer<'a> {
    fn refuse<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.diagnostics.push(diagnostic);
        None
    }

    fn declarer(&mut self) -> Declarer<'_> {
        Declarer::new(self.builder.declarations, self.diagnostics)
    }

    /// The variable at `path`, whose indexes must be constants.
    fn target(&mut self, path: &Access) -> Option<Target> {
        let target = expressions(Resolver::new(
            self.builder.declarations,
            Scope::Outside(&self.builder.draft.roots),
            self.diagnostics,
        ))
        .target(path)?;
        if target.place.indexes.is_empty() {
            Some(target)
        } else {
            self.refuse(codes::NOT_A_CONSTANT.error(path.span, "an index here must be a constant"))
        }
    }

    /// Adds the program instances. Returns the work of each declared task, followed by the work that has no task.
    fn add_instances(&mut self) -> Vec<Vec<Work<'a>>> {
        let configuration = self.configuration;
        let declarations = self.builder.declarations;
        let mut work: Vec<Vec<Work<'a>>> = (0..=configuration.tasks.len()).map(|_| Vec::new()).collect();
        let mut names = NameMap::default();
        // The functions of other controllers come before those of this one.
        let first_function = declarations.pous.values().next().map_or(0, |first| first.function.0);
        let functions = self.builder.functions.iter().skip(first_function);
        // The programs that code uses by their names, to call them or to reach their variables.
        let named: BTreeSet<FunctionId> =
            functions.clone().flat_map(|function| &function.programs).copied().collect();
        let callers = functions.filter(|function| configuration.is_default && !function.programs.is_empty());
        let called: BTreeSet<FunctionId> =
            callers.flat_map(|function| visit::calls(&function.body)).map(|(callee, _)| callee).collect();
        for instance in &configuration.programs {
            let name = &instance.name;
            if let Some(target) = self.listed_again(instance) {
                if let Some(task) =
                    instance.task.as_ref().and_then(|task| self.find_task(task, instance.resource))
                {
                    work[task].push(Work::Program(instance, target));
                }
                continue;
            }
            if let Err(&earlier) = names.insert(&name.text, name.span) {
                self.diagnostics.push(
                    declared_twice(name, earlier).with_note("all resources share one set of instance names"),
                );
                continue;
            }
            let Some(pou) = self.find_program(&instance.program) else { continue };
            self.check_instance_count(instance, pou, &named);
            let place = Place::new(Base::Global, self.builder.add_instance(&name.text, pou));
            // An instance that has a name of its own is declared here, and not where its program is.
            let instances = &mut self.builder.draft.roots.instances;
            if let Some(position) =
                instances.position(&name.text).filter(|_| name.span != instance.program.span)
            {
                instances[position].span = name.span;
            }
            let task = match &instance.task {
                Some(task) => self.find_task(task, instance.resource),
                None => Some(configuration.tasks.len()),
            };
            // Without a configuration, a program that another one calls runs only in that call.
            let runs_in_call = name.span == pou.span && called.contains(&pou.function);
            if let Some(task) = task
                && !runs_in_call
            {
                work[task].push(Work::Program(
                    instance,
                    Target::new(place, Type::Record(pou.record.clone()), name),
                ));
            }
            for (block, task) in &instance.block_tasks {
                if let (Some(block), Some(task)) =
                    (self.block_with_task(instance, block), self.find_task(task, instance.resource))
                {
                    work[task].push(Work::Block(block));
                }
            }
        }
        if declarations.outside.is_some() {
            return work;
        }
        let idle = idle::idle_programs(declarations, self.builder.functions, configuration);
        let idle_slots: BTreeSet<u32> = (idle.iter().map(|&id| declarations.pou(id)))
            .filter(|pou| pou.record.needs_start && pou.record.size > 0)
            .filter_map(|pou| pou.slot)
            .collect();
        self.builder.draft.starts.retain(|start| !idle_slots.contains(&start.extent.start));
        // A program that only other code uses needs an instance too, so that tests can see its variables.
        for pou in named.difference(&idle).map(|&id| declarations.pou(id)) {
            let instances = &self.builder.draft.roots.instances;
            if !instances.contains(&pou.name)
                && !instances.values().any(|instance| Some(instance.offset) == pou.slot)
            {
                self.builder.add_instance(&pou.name, pou);
            }
        }
        work
    }

    /// The existing instance that this entry stands for, if a vendor's tasks list one program by its name several
    /// times.
    fn listed_again(&self, ProgramInstance { name, program, .. }: &ProgramInstance) -> Option<Target> {
        let earlier = self.builder.draft.roots.instances.get(&name.text)?;
        (name.span == program.span && program.is(&earlier.record.name)).then(|| {
            Target::new(Place::new(Base::Global, earlier.offset), Type::Record(earlier.record.clone()), name)
        })
    }

    fn find_program(&mut self, name: &Name) -> Option<&'a Pou> {
        let declarations = self.builder.declarations;
        declarations.pou_named(name).filter(|pou| pou.kind == PouKind::Program).or_else(|| {
            let programs =
                declarations.pous.values().filter(|pou| pou.kind == PouKind::Program && pou.owner.is_none());
            let programs: Vec<&str> = programs.map(|pou| pou.record.name.as_str()).collect();
            let error = codes::UNKNOWN_PROGRAM.error(name.span, format!("there is no PROGRAM `{name}`"));
            self.refuse(error.with_optional_hint(nearest_or_all(&name.text, &programs, "the programs are")))
        })
    }

    /// Refuses a second instance of a program that declares globals, or that is among those `named` by other code.
    fn check_instance_count(&mut self, instance: &ProgramInstance, pou: &Pou, named: &BTreeSet<FunctionId>) {
        let (reason, hint) = if pou.record.fields.values().any(|field| field.section == ast::Section::Global)
        {
            ("declares globals", "move its VAR_GLOBAL section into the CONFIGURATION")
        } else if named.contains(&pou.function) {
            ("is named by other code", "share its values through a VAR_GLOBAL")
        } else {
            return;
        };
        if self.builder.draft.roots.instances.values().any(|other| Arc::ptr_eq(&other.record, &pou.record)) {
            let message = format!("`{}` {reason}, so it can have only one instance", instance.program);
            self.diagnostics
                .push(codes::SINGLE_INSTANCE_PROGRAM.error(instance.name.span, message).with_hint(hint));
        }
    }

    /// The position of the task `name` of this resource among the tasks of the configuration.
    fn find_task(&mut self, name: &Name, resource: usize) -> Option<usize> {
        let tasks = &self.configuration.tasks;
        tasks.iter().position(|task| task.name.is(&name.text) && task.resource == resource).or_else(|| {
            let names: Vec<&str> = tasks
                .iter()
                .filter(|task| task.resource == resource)
                .map(|task| task.name.text.as_str())
                .collect();
            self.refuse(
                codes::UNKNOWN_TASK
                    .error(name.span, format!("there is no task `{name}`"))
                    .with_optional_hint(nearest_or_all(&name.text, &names, "the tasks are")),
            )
        })
    }

    /// The function block `block` in `instance`, which the configuration wants to run in a task of its own.
    fn block_with_task(&mut self, instance: &ProgramInstance, block: &Name) -> Option<Target> {
        // Instances of a program share its code, and that code no longer runs the block.
        let siblings =
            self.configuration.programs.iter().filter(|other| other.program.is(&instance.program.text));
        if let Some(other) =
            siblings.into_iter().find(|other| !other.block_tasks.iter().any(|(name, _)| name.is(&block.text)))
        {
            let error = codes::WRONG_BLOCK_TASK.error(
                block.span,
                format!("`{block}` needs a task in every instance of `{}`, or in none", instance.program),
            );
            return self.refuse(error.with_related(other.name.span, "this instance gives the block no task"));
        }
        let target = self.target(&Access {
            span: block.span,
            root: instance.name.clone(),
            selectors: vec![Selector::Member(block.clone())],
        })?;
        let is_block =
            matches!(&target.ty, Type::Record(record) if record.kind() == Some(PouKind::FunctionBlock));
        if is_block {
            Some(target)
        } else {
            self.refuse(
                codes::WRONG_BLOCK_TASK
                    .error(block.span, format!("`{block}` is not a function block instance")),
            )
        }
    }
}
