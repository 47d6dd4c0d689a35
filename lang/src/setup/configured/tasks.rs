//! The tasks of a configuration: their settings, and the code of one scan of each.

use super::{Configurer, Work};
use crate::codes;
use crate::declarations::{Target, declared_twice};
use crate::ir::Operation;
use crate::name::{NameMap, nearest_or_all};
use crate::setup::{Task, Variable};
use crate::source::Span;
use crate::syntax::ast::{self};
use crate::types::{Elementary, Type};
use crate::value::Value;

impl<'a> Configurer<'a> {
    /// Adds each task that has work. The last list in `work` has no declared task, and goes to a background task.
    pub(super) fn add_tasks(&mut self, work: Vec<Vec<Work<'a>>>) {
        let configuration = self.configuration;
        let mut names = NameMap::default();
        let mut fastest: Option<i64> = None;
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
                follows_cycle.then(|| fastest.unwrap_or(crate::declare::DEFAULT_PERIOD)),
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
            self.builder.describe_last_task();
        }
    }

    /// Reads the settings of a declared task.
    fn task(&mut self, declared: &ast::Task) -> Task {
        const PROPERTIES: [&str; 3] = ["INTERVAL", "PRIORITY", "SINGLE"];
        let mut task = Task::new(&declared.name.text, None, 0);
        let mut given = NameMap::default();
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
                    codes::WRONG_TASK_SETTING
                        .error(span, message)
                        .with_hint("with a cost of zero, the controller's time would never advance"),
                );
            }
            Some(cost)
        });
        task
    }

    /// If `value` names a global TIME variable that starts above zero, that variable and its initial value.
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

    /// The BOOL variable that the setting SINGLE names.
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
                    .with_hint("the task runs at each rising edge of that variable"),
            )
        })
    }
}
