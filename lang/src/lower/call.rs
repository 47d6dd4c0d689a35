//! Calls of functions and function blocks, with EN and ENO.

use super::access::{Lock, Target};
use super::arguments::{Binding, Matched, Split};
use super::builtin::Builtin;
use super::names::{Lookup, Scope};
use super::{Lowerer, Typed};
use crate::check::Pou;
use crate::diagnostic::Diagnostic;
use crate::initial::Initial;
use crate::ir::{Expr, ExprKind, Operation, Place, Scalar, Statement};
use crate::lint::Point;
use crate::name::did_you_mean;
use crate::record::{Field, Record, Storage};
use crate::syntax::ast::{self, Argument, Name, PouKind, Section, UnaryOperator};
use crate::types::{Elementary, Type};

enum Callee<'a> {
    Instance(Target),
    Function(&'a Pou),
    Builtin(Builtin),
}

impl<'a> Lowerer<'a> {
    pub(super) fn call_for_value(&mut self, call: &ast::Call, hint: Option<&Type>) -> Option<Typed> {
        match self.callee(call)? {
            Callee::Instance(Target { name, .. }) => {
                let hint =
                    format!("call it in a statement of its own, and then read an output, as in `{name}.Q`");
                self.refuse(
                    Diagnostic::error(call.span, format!("a call of the block `{name}` has no value"))
                        .with_hint(hint),
                )
            }
            Callee::Function(pou) => {
                let (statements, arguments) = self.call_function(pou, call)?;
                let Some(result) = pou.record.result() else {
                    // A variable that took the result's name is reported.
                    pou.record.fields.get(&pou.record.name).map_or(Some(()), |_| None)?;
                    return self.refuse(
                        Diagnostic::error(call.span, format!("`{}` has no result", pou.record.name))
                            .with_hint("declare one, as in `FUNCTION Name : INT`"),
                    );
                };
                let place = self.field(&arguments, result, &call.callee.root)?.place;
                Some(Typed::at(place, &result.ty, call.span)?.after(statements))
            }
            Callee::Builtin(builtin) => self.call_builtin(builtin, call, hint),
        }
    }

    pub(super) fn call_for_effect(&mut self, call: &ast::Call, out: &mut Vec<Statement>) -> Option<()> {
        match self.callee(call)? {
            Callee::Instance(instance) => self.call_instance(instance, &call.arguments, call.span, out)?,
            Callee::Function(pou) => out.extend(self.call_function(pou, call)?.0),
            Callee::Builtin(builtin) => {
                self.warn(
                    call.span,
                    format!("the result of `{}` is not used", call.callee.root),
                    "assign it to a variable",
                );
                let value = self.call_builtin(builtin, call, None)?;
                self.hold_typed(value, out)?;
            }
        }
        Some(())
    }

    fn callee(&mut self, call: &ast::Call) -> Option<Callee<'a>> {
        let found = self.find_callee(&call.callee);
        if found.is_none() {
            self.check_unmatched(call.arguments.iter());
        }
        found
    }

    fn find_callee(&mut self, access: &ast::Access) -> Option<Callee<'a>> {
        let (declarations, name) = (self.declarations, &access.root);
        let is_constant = matches!(self.scope, Scope::Constant(_));
        let variable = self.quietly(|lowerer| lowerer.variable(name));
        let is_instance = matches!(&variable, Lookup::Found(Target { ty: Type::Record(record), .. }) if record.kind() == Some(PouKind::FunctionBlock));
        let pou = declarations
            .pous
            .get(&name.text)
            .filter(|pou| !is_constant && (pou.is_bundled || !self.is_bundled()));
        if !is_instance && access.selectors.is_empty() {
            match (pou, Builtin::named(&name.text)) {
                (Some(pou), _) if pou.kind == PouKind::Function => return Some(Callee::Function(pou)),
                (_, Some(builtin)) => return Some(Callee::Builtin(builtin)),
                _ if is_constant => {
                    return self.error(
                        name.span,
                        format!("a declaration cannot call `{name}`: it can use only standard functions"),
                    );
                }
                (None, _) if matches!(variable, Lookup::Missing) => return self.unknown_callee(name),
                _ => {}
            }
        }
        let target = self.target(access)?;
        match &target.ty {
            Type::Unknown => None,
            Type::Record(_) if matches!(target.lock, Some(Lock::Internal)) => self.error(
                access.span,
                format!("`{}` is internal to its block, so only that block can call it", target.name),
            ),
            Type::Record(record)
                if record.kind() == Some(PouKind::FunctionBlock)
                    && !matches!(target.lock, Some(Lock::Constant)) =>
            {
                Some(Callee::Instance(target))
            }
            ty => self.error(
                access.span,
                format!(
                    "`{}` cannot be called: it is a {} of type {ty}",
                    target.name,
                    if target.lock.is_some() { "constant" } else { "variable" }
                ),
            ),
        }
    }

    fn unknown_callee<T>(&mut self, name: &Name) -> Option<T> {
        let functions = self
            .declarations
            .pous
            .values()
            .filter(|pou| pou.kind == PouKind::Function && !pou.is_bundled)
            .map(|pou| pou.record.name.as_str());
        let instances = match &self.scope {
            Scope::Pou { pou, .. } => {
                pou.record.names(|field| matches!(&field.ty, Type::Record(record) if record.pou.is_some()))
            }
            _ => Vec::new(),
        };
        let builtins = Builtin::names();
        let hint = did_you_mean(
            &name.text,
            instances.into_iter().chain(functions).chain(builtins.iter().map(String::as_str)),
        );
        self.refuse(crate::check::missing(name, "function or block instance", hint, "FUNCTION", " : INT"))
    }

    /// Reports the mistakes inside arguments that go nowhere.
    pub(super) fn check_unmatched<'s>(&mut self, arguments: impl Iterator<Item = &'s Argument>) {
        for argument in arguments {
            match argument {
                Argument::Input(_, value) => _ = self.expression(value, None),
                Argument::Output { target, .. } => _ = self.target(target),
            }
        }
    }

    fn call_builtin(&mut self, builtin: Builtin, call: &ast::Call, hint: Option<&Type>) -> Option<Typed> {
        let split = Split::new(&call.arguments, None);
        let mut statements = Vec::new();
        let enable = split.enable.map(|enable| self.condition(enable));
        let mut value = self.builtin(builtin, call, &split.rest, hint)?;
        let mut is_enabled = Expr::boolean(true);
        if let Some(enable) = enable {
            is_enabled = self.hold(enable?, &mut statements);
            let (settled, mut body) = (value.settled(hint), Vec::new());
            let (ty, result) = (settled.ty.clone(), self.local(&settled.ty));
            self.store(result.clone(), &ty, settled, &mut body)?;
            statements.push(Statement::branch(
                self.origin,
                is_enabled.clone(),
                body,
                vec![self.initialize(result.clone(), &ty, &Initial::default())],
            ));
            value = Typed::at(result, &ty, call.span)?;
        }
        if let Some(binding) = split.enabled_output {
            value = self.hold_typed(value, &mut statements)?;
            self.bind(
                binding,
                Typed::scalar(Elementary::Bool, is_enabled, binding.target.span),
                &mut statements,
            )?;
        }
        Some(value.after(statements))
    }

    /// Returns the statements of the call, and the place of its arguments and results.
    pub(super) fn call_function(&mut self, pou: &Pou, call: &ast::Call) -> Option<(Vec<Statement>, Place)> {
        let (record, split) = (&pou.record, Split::new(&call.arguments, Some(&pou.record)));
        let place = self.local(&Type::Record(record.clone()));
        let enable = split.enable.map(|enable| self.condition(enable));
        let matched = self.match_arguments(record, &split.rest, call.span);
        let mut body = Vec::new();
        for field in record.fields.values().filter(|field| field.section == Section::Input) {
            if let Storage::Inline(offset) = field.storage
                && !matched.inputs.iter().any(|(given, _)| std::ptr::eq(*given, field))
            {
                body.push(self.initialize(place.plus(offset), &field.ty, &field.initial));
            }
        }
        let passed = self.pass_inputs(&matched, &place, &mut body);
        body.push(
            Operation::Call { function: pou.function, instance: None, arguments: Some(place.clone()) }
                .at(self.origin),
        );
        self.take_outputs(&matched, &place, &mut body).and(passed)?;
        if let Some(enable) = enable {
            let cleared = self.initialize(place.clone(), &Type::Record(record.clone()), &Initial::default());
            body = vec![Statement::branch(self.origin, enable?, body, vec![cleared])];
        }
        self.take_enabled_output(&split, record, &place, &mut body)?;
        Some((body, place))
    }

    /// With EN false, the inputs are still passed and the outputs still taken: only the body is skipped.
    pub fn call_instance(
        &mut self,
        instance: Target,
        arguments: &[Argument],
        span: crate::source::Span,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let Type::Record(record) = &instance.ty else { return None };
        let (_, function) = record.pou?;
        let split = Split::new(arguments, Some(record));
        let place = self.pin(instance.place.clone(), out);
        let enable = split.enable.map(|enable| self.condition(enable).map(|enable| self.hold(enable, out)));
        let matched = self.match_arguments(record, &split.rest, span);
        self.check_portability(record, &matched, span);
        let passed = self.pass_inputs(&matched, &place, out);
        let mut run =
            Operation::Call { function, instance: Some(place.clone()), arguments: None }.at(self.origin);
        if let Some(enable) = enable {
            let skipped = record
                .offset_of("ENO")
                .map(|offset| Statement::store(self.origin, place.plus(offset), Expr::boolean(false)));
            run = Statement::branch(self.origin, enable?, vec![run], skipped.into_iter().collect());
        }
        let has_own_task = matches!(&self.scope, Scope::Pou { pou, .. } if pou.kind == PouKind::Program && self.declarations.blocks_with_tasks.contains(&format!("{}.{}", pou.record.name, instance.name)));
        out.extend((!has_own_task).then_some(run));
        self.take_outputs(&matched, &place, out).and(passed)?;
        self.take_enabled_output(&split, record, &place, out)
    }

    fn check_portability(&mut self, record: &Record, matched: &Matched<'_>, span: crate::source::Span) {
        if !self.declarations.reports_portability
            || !self.declarations.pous.get(&record.name).is_some_and(|pou| pou.is_bundled)
        {
            return;
        }
        let preset = matched
            .inputs
            .iter()
            .find(|(field, _)| field.name == "PT")
            .map(|&(field, value)| self.quietly(|lowerer| lowerer.constant(value, &field.ty)));
        match record.name.as_str() {
            "F_TRIG" => self.depends_on(span, Point::FallingEdge),
            name if name.starts_with("CTU") => self.depends_on(span, Point::CountPastPreset),
            _ if preset == Some(Some(crate::Value::Integer(0))) => self.depends_on(span, Point::ZeroPreset),
            _ => {}
        }
    }

    fn pass_inputs(&mut self, matched: &Matched<'_>, callee: &Place, out: &mut Vec<Statement>) -> Option<()> {
        let passed = matched.inputs.iter().map(|&(field, value)| match field.storage {
            Storage::Reference(offset) if field.section == Section::InOut => {
                let variable = self.in_out_argument(field, value)?;
                out.push(Statement::store(
                    self.origin,
                    callee.plus(offset),
                    Expr::new(Scalar::U64, ExprKind::Address(variable)),
                ));
                Some(())
            }
            _ => {
                let target = self.field(callee, field, &Name { text: field.name.clone(), span: value.span });
                let value = self.expression(value, Some(&field.ty))?;
                self.assign(target?, value, out)
            }
        });
        super::all(passed).map(drop)
    }

    fn in_out_argument(&mut self, field: &Field, value: &ast::Expr) -> Option<Place> {
        let name = &field.name;
        let ast::ExprKind::Access(access) = &value.kind else {
            self.expression(value, None)?;
            return self.refuse(
                Diagnostic::error(value.span, format!("`{name}` is a VAR_IN_OUT, so it needs a variable"))
                    .with_hint("store the value in a variable, and pass that"),
            );
        };
        let target = if field.is_constant { self.target(access)? } else { self.writable(access)? };
        // A longer string has room for whatever the callee writes.
        let is_longer_string = matches!((&target.ty, &field.ty), (Type::String(given), Type::String(wanted)) if given.wide == wanted.wide && given.capacity > wanted.capacity);
        if target.bit.is_some() {
            return self
                .error(value.span, format!("`{name}` is a VAR_IN_OUT, which cannot take a single bit"));
        }
        if !target.ty.same_as(&field.ty) && !is_longer_string {
            return self.error(
                value.span,
                format!(
                    "`{name}` is a VAR_IN_OUT of type {}, but `{}` is {}",
                    field.ty, target.name, target.ty
                ),
            );
        }
        Some(target.place)
    }

    fn take_outputs(
        &mut self,
        matched: &Matched<'_>,
        callee: &Place,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let taken =
            matched.outputs.iter().map(|&(field, binding)| self.take_output(field, binding, callee, out));
        super::all(taken).map(drop)
    }

    fn take_enabled_output(
        &mut self,
        split: &Split<'_>,
        record: &Record,
        callee: &Place,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        split
            .enabled_output
            .zip(record.fields.get("ENO"))
            .map_or(Some(()), |(binding, field)| self.take_output(field, binding, callee, out))
    }

    fn take_output(
        &mut self,
        field: &Field,
        binding: Binding<'_>,
        callee: &Place,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let span = binding.target.span;
        let source = self.field(callee, field, &Name { text: field.name.clone(), span })?;
        let value = self.read(source, span)?;
        self.bind(binding, value, out)
    }

    fn bind(&mut self, binding: Binding<'_>, mut value: Typed, out: &mut Vec<Statement>) -> Option<()> {
        let target = self.writable(binding.target)?;
        if binding.is_negated {
            value = self.unary(UnaryOperator::Not, value, binding.target.span, None)?;
        }
        self.assign(target, value, out)
    }
}
