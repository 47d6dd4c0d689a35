//! The controller that a configuration describes.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::builder::Builder;
use super::variable::Variable;
use super::{Draft, Task};
use crate::codes;
use crate::declarations::{Declarations, Lock, Target, declared_twice};
use crate::declare::Declarer;
use crate::diagnostic::Diagnostic;
use crate::initial::Initial;
use crate::ir::{Base, ExprKind, Function, FunctionId, Operation, Place, visit};
use crate::lower::expressions;
use crate::name::{NameMap, nearest_or_all};
use crate::resolve::{Resolver, Scope};
use crate::source::Span;
use crate::syntax::ast::{self, Access, Configuration, Name, PouKind, ProgramInstance, Selector};
use crate::types::{Elementary, Type};
use crate::value::Value;

/// Something that a task runs in each scan.
enum Work<'a> {
    Program(&'a ProgramInstance, Target),
    Block(Target),
}

struct Configurer<'a> {
    builder: Builder<'a>,
    configuration: &'a Configuration,
    diagnostics: &'a mut Vec<Diagnostic>,
}

pub(crate) fn controller(
    declarations: &Declarations,
    functions: &[Function],
    configuration: &Configuration,
    diagnostics: &mut Vec<Diagnostic>,
) -> Draft {
    let mut configurer =
        Configurer { builder: Builder::new(declarations, functions), configuration, diagnostics };
    for name in configuration.resources.iter().chain([&configuration.name]) {
        configurer.builder.draft.roots.prefixes.entry(&name.text, || ());
    }
    let work = configurer.add_instances();
    if configurer.builder.fits() {
        configuration.settings.iter().for_each(|setting| _ = configurer.apply(setting));
        configuration.access_paths.iter().for_each(|path| _ = configurer.add_alias(path));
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

    /// Returns the work of each task, and last that of the programs without one.
    fn add_instances(&mut self) -> Vec<Vec<Work<'a>>> {
        let (configuration, declarations) = (self.configuration, self.builder.declarations);
        let mut work: Vec<Vec<Work<'a>>> = (0..=configuration.tasks.len()).map(|_| Vec::new()).collect();
        let mut names = NameMap::default();
        let own = self
            .builder
            .functions
            .iter()
            .skip(declarations.pous.values().next().map_or(0, |first| first.function.0));
        let named: BTreeSet<FunctionId> =
            own.clone().flat_map(|function| &function.programs).copied().collect();
        let callers = own.filter(|function| configuration.is_default && !function.programs.is_empty());
        let called: BTreeSet<FunctionId> =
            callers.flat_map(|function| visit::calls(&function.body)).map(|(callee, _)| callee).collect();
        for instance in &configuration.programs {
            let (name, program) = (&instance.name, &instance.program);
            // A vendor's task may list one program again.
            if let Some(earlier) = self
                .builder
                .draft
                .roots
                .instances
                .get(&name.text)
                .filter(|earlier| name.span == program.span && program.is(&earlier.record.name))
            {
                let target = Target::new(
                    Place::new(Base::Global, earlier.offset),
                    Type::Record(earlier.record.clone()),
                    name,
                );
                let task = instance.task.as_ref().and_then(|task| self.find_task(task, instance.resource));
                task.into_iter().for_each(|task| work[task].push(Work::Program(instance, target.clone())));
                continue;
            }
            if let Err(&earlier) = names.insert(&name.text, name.span) {
                self.diagnostics.push(
                    declared_twice(name, earlier).with_note("all resources share one set of instance names"),
                );
                continue;
            }
            let Some(pou) = declarations.pou_named(program).filter(|pou| pou.kind == PouKind::Program) else {
                let programs: Vec<&str> = declarations
                    .pous
                    .values()
                    .filter(|pou| pou.kind == PouKind::Program && pou.owner.is_none())
                    .map(|pou| pou.record.name.as_str())
                    .collect();
                let error =
                    codes::UNKNOWN_PROGRAM.error(program.span, format!("there is no PROGRAM `{program}`"));
                self.diagnostics.push(error.with_optional_hint(nearest_or_all(
                    &program.text,
                    &programs,
                    "the programs are",
                )));
                continue;
            };
            let has_globals = pou.record.fields.values().any(|field| field.section == ast::Section::Global);
            if (has_globals || named.contains(&pou.function))
                && self
                    .builder
                    .draft
                    .roots
                    .instances
                    .values()
                    .any(|other| Arc::ptr_eq(&other.record, &pou.record))
            {
                let (reason, hint) = match has_globals {
                    true => ("declares globals", "move its VAR_GLOBAL section into the CONFIGURATION"),
                    false => ("is named by other code", "share its values through a VAR_GLOBAL"),
                };
                let error = codes::SINGLE_INSTANCE_PROGRAM
                    .error(name.span, format!("`{program}` {reason}, so it can have only one instance"));
                self.diagnostics.push(error.with_hint(hint));
            }
            let place = Place::new(Base::Global, self.builder.add_instance(&name.text, pou));
            let instances = &mut self.builder.draft.roots.instances;
            if let Some(position) = instances.position(&name.text).filter(|_| name.span != program.span) {
                instances[position].span = name.span;
            }
            let task = instance
                .task
                .as_ref()
                .map_or(Some(configuration.tasks.len()), |task| self.find_task(task, instance.resource));
            // Without a configuration, a program that another one calls runs only then.
            task.into_iter().filter(|_| !(name.span == pou.span && called.contains(&pou.function))).for_each(
                |task| {
                    work[task].push(Work::Program(
                        instance,
                        Target::new(place.clone(), Type::Record(pou.record.clone()), name),
                    ))
                },
            );
            for (block, task) in &instance.block_tasks {
                if let (Some(block), Some(task)) =
                    (self.block_with_task(instance, block), self.find_task(task, instance.resource))
                {
                    work[task].push(Work::Block(block));
                }
            }
        }
        for pou in named.into_iter().map(|id| declarations.pou(id)).filter(|_| declarations.outside.is_none())
        {
            let instances = &self.builder.draft.roots.instances;
            if !instances.contains(&pou.name)
                && !instances.values().any(|instance| Some(instance.offset) == pou.slot)
            {
                self.builder.add_instance(&pou.name, pou);
            }
        }
        work
    }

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
            return self.refuse(error.with_related(other.name.span, "this one gives it none"));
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

    fn add_tasks(&mut self, work: Vec<Vec<Work<'a>>>) {
        let (configuration, mut names, mut fastest) = (self.configuration, NameMap::default(), None::<i64>);
        for (index, work) in work.into_iter().enumerate() {
            let declared = configuration.tasks.get(index);
            if let Some(ast::Task { name, resource, .. }) = declared
                && let Err(&earlier) = names.insert(&format!("{resource}.{name}"), name.span)
            {
                self.diagnostics.push(declared_twice(name, earlier));
            }
            let follows_cycle = self.builder.declarations.rules.untasked_programs_follow_cycle;
            let background = Task::new(
                "Background",
                follows_cycle.then(|| fastest.unwrap_or(super::DEFAULT_PERIOD)),
                u32::MAX,
            );
            let task = declared.map_or(background, |declared| self.task(declared));
            fastest = fastest.into_iter().chain(task.interval).min();
            if work.is_empty() {
                continue;
            }
            self.builder.add_task(
                task,
                declared.map_or(Span::NOWHERE, |task| task.name.span),
                self.diagnostics,
                |lowerer| {
                    let mut body = Vec::new();
                    for item in work {
                        match item {
                            Work::Program(instance, target) => {
                                lowerer.builder.move_to(instance.name.span);
                                lowerer.call_instance(
                                    target,
                                    &instance.connections,
                                    instance.name.span,
                                    &mut body,
                                );
                            }
                            Work::Block(Target { place, ty: Type::Record(record), name, .. }) => {
                                body.extend(record.pou.map(|(_, function)| {
                                    Operation::call(function, Some(place), None).at(name.span)
                                }));
                            }
                            Work::Block(_) => {}
                        }
                    }
                    body
                },
            );
        }
    }

    fn task(&mut self, declared: &ast::Task) -> Task {
        const PROPERTIES: [&str; 3] = ["INTERVAL", "PRIORITY", "SINGLE"];
        let (mut task, mut given) = (Task::new(&declared.name.text, None, 0), NameMap::default());
        for (name, value) in &declared.properties {
            if given.insert(&name.text, ()).is_err() {
                self.diagnostics
                    .push(codes::GIVEN_TWICE.error(name.span, format!("`{name}` is given twice")));
            } else if name.is("INTERVAL")
                && let Some((variable, initial)) = self.interval_variable(value)
            {
                (task.interval, task.interval_variable) = (Some(initial), Some(variable));
            } else if name.is("INTERVAL") {
                task.interval = match self.declarer().constant(value, &Elementary::Time.into()) {
                    Some(Value::Integer(..=-1)) => self.refuse(
                        codes::WRONG_TASK_SETTING.error(value.span, "an INTERVAL cannot be negative"),
                    ),
                    Some(Value::Integer(interval @ 1..)) => Some(interval as i64),
                    _ => None,
                };
            } else if name.is("PRIORITY") {
                task.priority = self
                    .declarer()
                    .constant(value, &Elementary::Uint.into())
                    .map_or(0, |value| value.to_bits(crate::ir::Scalar::U16) as u32);
            } else if name.is("SINGLE") {
                task.trigger = self.trigger(value);
            } else {
                let error =
                    codes::WRONG_TASK_SETTING.error(name.span, format!("a task has no property `{name}`"));
                self.diagnostics.push(error.with_optional_hint(nearest_or_all(
                    &name.text,
                    &PROPERTIES,
                    "it has",
                )));
            }
        }
        task.cost = declared.cost.and_then(|(cost, span)| {
            if cost.least == 0 && task.interval.is_none() && task.trigger.is_none() {
                let message = format!("`{}` is cyclic, so its cost must be above zero", task.name);
                return self.refuse(
                    codes::WRONG_TASK_SETTING.error(span, message).with_hint("time would never move on"),
                );
            }
            Some(cost)
        });
        task
    }

    /// The global TIME variable that `value` names, if it starts above zero; and that value.
    fn interval_variable(&mut self, value: &ast::Expr) -> Option<(Variable, i64)> {
        let ast::ExprKind::Access(path) = &value.kind else { return None };
        let global = self.builder.declarations.globals.get(&path.root.text)?;
        let is_variable = !global.is_constant
            && path.selectors.is_empty()
            && global.ty.elementary() == Some(Elementary::Time);
        let Value::Integer(initial @ 1..) =
            is_variable.then(|| Value::decode(&global.initial.to_bytes(global.ty.size()), &global.ty))??
        else {
            return None;
        };
        Some((Variable::new(global.name.clone(), &self.target(path)?)?, initial as i64))
    }

    fn trigger(&mut self, value: &ast::Expr) -> Option<Variable> {
        let target = match &value.kind {
            ast::ExprKind::Access(path) => Some(self.target(path).filter(|target| !target.ty.is_unknown())?),
            // Editors write a constant FALSE for "no trigger".
            ast::ExprKind::Literal(ast::Literal::Bool(false) | ast::Literal::Integer(0)) => return None,
            _ => None,
        };
        let variable = target
            .filter(|target| target.ty.is_bool())
            .and_then(|target| Variable::new(target.name.text.clone(), &target));
        variable.or_else(|| {
            self.refuse(
                codes::WRONG_TASK_SETTING
                    .error(value.span, "SINGLE needs a BOOL variable")
                    .with_hint("the task runs each time that it rises"),
            )
        })
    }

    /// The variable at `path`, which must have the type `declared`.
    fn typed_target(&mut self, path: &Access, declared: &ast::TypeExpr) -> Option<Target> {
        let (ty, target) = (self.declarer().declared(declared, None, None).ty, self.target(path)?);
        if target.ty.same_as(&ty) {
            Some(target)
        } else {
            self.refuse(
                codes::TYPE_MISMATCH
                    .error(declared.span, format!("`{}` is {}, not {ty}", target.name, target.ty)),
            )
        }
    }

    fn add_alias(&mut self, path: &ast::AccessPath) -> Option<()> {
        let target = self.typed_target(&path.path, &path.ty)?;
        let lock = target.lock.or((!path.is_writable).then_some(Lock::ReadOnlyPath));
        let earlier = self
            .builder
            .draft
            .roots
            .aliases
            .insert(&path.name.text, Target { lock, name: path.name.clone(), ..target })
            .err()?
            .name
            .span;
        self.refuse(declared_twice(&path.name, earlier))
    }

    /// Applies a line of VAR_CONFIG.
    fn apply(&mut self, setting: &ast::InstanceSetting) -> Option<()> {
        let target = self.typed_target(&setting.path, &setting.ty)?;
        let link = match &target.place.base {
            Base::Pointer(address)
                if let ExprKind::Load(link) = &address.kind
                    && matches!(link.base, Base::Global) =>
            {
                Some(link.offset)
            }
            _ => None,
        };
        let offset = match (&setting.location, link, &target.place.base) {
            _ if target.bit.is_some() || target.lock.is_some() => None,
            (Some((address, _)), ..) if self.builder.declarations.bit_at(address, &target.ty).is_some() => {
                let error = codes::WRONG_INSTANCE_SETTING.error(
                    setting.path.span,
                    "VAR_CONFIG cannot give a variable a single bit where addresses overlap",
                );
                return self
                    .refuse(error.with_hint("set `addresses_overlap: false` under `rules` in project.ron"));
            }
            (Some((address, _)), Some(link), _)
                if let Some(initial) = &target.relocatable
                    && address.is_complete() =>
            {
                let offset = self.builder.declarations.located.get(address)?.0;
                self.builder
                    .draft
                    .initial
                    .extend([(link, Initial::address(offset)), (offset, initial.clone())]);
                Some(offset)
            }
            (None, Some(link), _) if target.relocatable.is_some() => Some(link + crate::record::ADDRESS_SIZE),
            (None, _, Base::Global) => Some(target.place.offset),
            _ => None,
        };
        let Some(offset) = offset else {
            let hint = "VAR_CONFIG gives a complete address to a variable declared AT %I*, %Q* or %M*, or an initial value to a variable";
            return self.refuse(
                codes::WRONG_INSTANCE_SETTING
                    .error(setting.path.span, format!("VAR_CONFIG cannot set `{}` like this", target.name))
                    .with_hint(hint),
            );
        };
        let initial = self.declarer().initial(setting.initializer.as_ref()?, &target.ty)?;
        self.builder.draft.initial.push((offset, initial));
        Some(())
    }
}
