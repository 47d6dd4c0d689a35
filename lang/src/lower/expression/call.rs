//! Lowers the calls of functions and function blocks, with their EN and ENO.

use super::ExpressionLowerer;
use super::arguments::{Binding, InOuts, Matched, Split};
use crate::declarations::{Lock, Pou, Target};
use crate::initial::Initial;
use crate::ir::{Expr, Operation, Place, Statement};
use crate::lower::standard::StandardFunctions;
use crate::lower::typed::{Typed, all};
use crate::portability::Point;
use crate::record::{Field, Record, Storage};
use crate::resolve::{Builtin, Callee, Resolving, Scope, Usage};
use crate::syntax::ast::{self, Argument, Name, PouKind, Section, UnaryOperator};
use crate::types::{Elementary, PointerKind, Type};
use crate::{codes, stdlib};

impl ExpressionLowerer<'_> {
    /// Lowers a call inside an expression.
    pub fn call_for_value(&mut self, call: &ast::Call, hint: Option<&Type>) -> Option<Typed> {
        let value = self.returned_by(call, hint)?;
        if !value.ty.is_pointer(PointerKind::Reference) {
            return Some(value);
        }
        let referred = self
            .operations()
            .copied(value, &call.callee.root)
            .and_then(|reference| self.referred(reference))?;
        self.read(referred, call.span)
    }

    /// The result of a call as a target, so that a member or an index can follow, as in `Find(1).speed`.
    pub fn result_of(&mut self, call: &ast::Call) -> Option<Target> {
        let name = if let Some(ast::Selector::Member(last)) = call.callee.selectors.last() {
            last
        } else {
            &call.callee.root
        };
        let value = self.returned_by(call, None)?.settled(None);
        self.operations().copied(value, name).and_then(|result| self.referred(result))
    }

    /// The value that a call returns. A REFERENCE TO is not followed yet.
    fn returned_by(&mut self, call: &ast::Call, hint: Option<&Type>) -> Option<Typed> {
        match self.callee(call)? {
            Callee::Special(special) => self.special(special, call),
            Callee::Instance(Target { name, .. }, _) => {
                let hint =
                    format!("call it in a statement of its own, and then read an output, as in `{name}.Q`");
                self.refuse(
                    codes::CALL_WITHOUT_RESULT
                        .error(call.span, format!("a call of the block `{name}` has no value"))
                        .with_hint(hint),
                )
            }
            Callee::Function(pou, instance) => {
                let (statements, arguments) = self.call_function(pou, instance.as_ref(), call)?;
                // To CODESYS, the result is just the first output. So without a result, the next output is taken.
                let first_output = || {
                    let mut outputs =
                        pou.record.fields.values().filter(|field| field.section == Section::Output);
                    outputs
                        .find(|field| !field.is_implicit)
                        .filter(|_| self.declarations.rules.quiet_extensions())
                };
                let Some(result) = pou.record.result().or_else(first_output) else {
                    // If a variable has taken the name of the result, that is reported already, so give up in silence.
                    pou.record.fields.get(pou.record.short_name()).map_or(Some(()), |_| None)?;
                    return self.refuse(
                        codes::CALL_WITHOUT_RESULT
                            .error(call.span, format!("`{}` has no result", pou.record.name))
                            .with_hint("declare the type of the result, as in `FUNCTION Name : INT`"),
                    );
                };
                let place = self.resolver.field(&arguments, result, &call.callee.root)?.place;
                Some(Typed::at(place, &result.ty, call.span)?.after(statements))
            }
            Callee::Builtin(builtin) => self.call_builtin(builtin, call, hint),
        }
    }

    /// Lowers a call that is a statement of its own.
    pub fn call_for_effect(&mut self, call: &ast::Call, out: &mut Vec<Statement>) -> Option<()> {
        match self.callee(call)? {
            Callee::Instance(instance, code) => {
                self.run_instance(instance, code, &call.arguments, call.span, out)?
            }
            Callee::Function(pou, instance) => {
                out.extend(self.call_function(pou, instance.as_ref(), call)?.0)
            }
            Callee::Special(special) => {
                _ = self.special(special, call).and_then(|value| self.operations().hold_typed(value, out))?
            }
            Callee::Builtin(builtin) => {
                self.warn(
                    codes::UNUSED_RESULT,
                    call.span,
                    format!("the result of `{}` is not used", call.callee.root),
                    "assign it to a variable",
                );
                let value = self.call_builtin(builtin, call, None)?;
                self.operations().hold_typed(value, out)?;
            }
        }
        Some(())
    }

    /// Reports the mistakes inside arguments that match no parameter.
    pub fn check_unmatched<'s>(&mut self, arguments: impl Iterator<Item = &'s Argument>) {
        for argument in arguments {
            match argument {
                Argument::Input(_, value) => _ = self.expression(value, None),
                Argument::Output { target, .. } => _ = self.target_for(target, Usage::Write),
            }
        }
    }

    /// Calls a standard function. If EN is FALSE, the result is zero.
    fn call_builtin(&mut self, builtin: Builtin, call: &ast::Call, hint: Option<&Type>) -> Option<Typed> {
        let split = Split::new(&call.arguments, None);
        let mut statements = Vec::new();
        let enable = split.enable.map(|enable| self.condition(enable));
        let mut value = self.builtin(builtin, call, &split.rest, hint)?;
        let mut is_enabled = Expr::boolean(true);
        if let Some(enable) = enable {
            is_enabled = self.builder.hold(enable?, &mut statements);
            let settled = value.settled(hint);
            let mut body = Vec::new();
            let ty = settled.ty.clone();
            let result = self.builder.local(&settled.ty);
            self.operations().store(result.clone(), &ty, settled, &mut body)?;
            statements.push(Statement::branch(
                self.builder.origin,
                is_enabled.clone(),
                body,
                vec![self.builder.initialize(result.clone(), &ty, &Initial::default())],
            ));
            value = Typed::at(result, &ty, call.span)?;
        }
        if let Some(binding) = split.enabled_output {
            value = self.operations().hold_typed(value, &mut statements)?;
            self.bind(
                binding,
                Typed::scalar(Elementary::Bool, is_enabled, binding.target.span),
                &mut statements,
            )?;
        }
        Some(value.after(statements))
    }

    /// Calls `function` with these `values` as its first inputs, for code that nobody wrote. Returns what
    /// [`Self::call_function`] does.
    pub fn call_with(
        &mut self,
        function: &Pou,
        values: Vec<Typed>,
        span: crate::source::Span,
    ) -> Option<(Vec<Statement>, Place)> {
        let arguments = values.into_iter().map(|value| Argument::Input(None, self.wire(value))).collect();
        let callee = Name { text: function.name.clone(), span }.into();
        self.call_function(function, None, &ast::Call { span, callee, arguments })
    }

    /// Calls a function, or a method of `instance`. Returns the statements, and the place of the arguments
    /// and results.
    pub fn call_function(
        &mut self,
        pou: &Pou,
        instance: Option<&Target>,
        call: &ast::Call,
    ) -> Option<(Vec<Statement>, Place)> {
        let record = &pou.record;
        let split = Split::new(&call.arguments, Some(&pou.record));
        if pou.is_bundled && matches!(pou.name.as_str(), "TEST" | "TEST_ORDERED") {
            self.builder.test_calls.push(call.span);
        }
        let place = self.builder.local(&Type::Record(record.clone()));
        let enable = split.enable.map(|enable| self.condition(enable));
        let matched = self.match_arguments(record, &split.rest, call.span, InOuts::Required);
        let mut body = Vec::new();
        let instance = instance.map(|instance| self.builder.pinned(instance, &mut body));
        for field in record.fields.values().filter(|field| field.section == Section::Input) {
            if let Storage::Inline(offset) = field.storage
                && !matched.inputs.iter().any(|(given, _)| std::ptr::eq(*given, field))
            {
                let caller = (pou.is_bundled && field.name == stdlib::CALLER)
                    .then(|| Initial::bytes(call.span.packed().to_le_bytes().into()));
                body.push(self.builder.initialize(
                    place.plus(offset),
                    &field.ty,
                    caller.as_ref().unwrap_or(&field.initial),
                ));
            }
        }
        let passed = self.pass_inputs(&matched, &place, &mut body);
        body.push(match &instance {
            Some(instance) => self.invoke(instance, pou, Some(place.clone())),
            None => Operation::call(pou.function, None, Some(place.clone())).at(self.builder.origin),
        });
        self.take_outputs(&matched, &place, &mut body).and(passed)?;
        if let Some(enable) = enable {
            let cleared =
                self.builder.initialize(place.clone(), &Type::Record(record.clone()), &Initial::default());
            body = vec![Statement::branch(self.builder.origin, enable?, body, vec![cleared])];
        }
        self.take_enabled_output(&split, record, &place, &mut body)?;
        Some((body, place))
    }

    /// Calls the body of a block's or a program's `instance`.
    pub fn call_instance(
        &mut self,
        instance: Target,
        arguments: &[Argument],
        span: crate::source::Span,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let body = self.resolver.class_of(&instance)?;
        self.run_instance(instance, body, arguments, span, out)
    }

    /// Runs `code`, which is a body or an action, on `instance`.
    ///
    /// If EN is FALSE, the inputs are still passed and the outputs are still taken. Only the code is skipped.
    pub fn run_instance(
        &mut self,
        instance: Target,
        code: &Pou,
        arguments: &[Argument],
        span: crate::source::Span,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let Type::Record(record) = &instance.ty else { return None };
        let split = Split::new(arguments, Some(record));
        let place = self.builder.pin(instance.place.clone(), out);
        let enable =
            split.enable.map(|enable| self.condition(enable).map(|enable| self.builder.hold(enable, out)));
        // An action, and a base's body, go on with the in-outs of the last call.
        let is_bound =
            code.owner.is_some() || instance.name.is("SUPER") || self.declarations.rules.in_outs_stay_bound();
        let in_outs = if is_bound { InOuts::StayBound } else { InOuts::Required };
        let matched = self.match_arguments(record, &split.rest, span, in_outs);
        self.check_portability(record, &matched, span);
        let passed = self.pass_inputs(&matched, &place, out);
        let mut run = self.invoke(&Target { place: place.clone(), ..instance.clone() }, code, None);
        if let Some(enable) = enable {
            let skipped = record.offset_of("ENO").map(|offset| {
                Statement::store(self.builder.origin, place.plus(offset), Expr::boolean(false))
            });
            run = Statement::branch(self.builder.origin, enable?, vec![run], skipped.into_iter().collect());
        }
        // If the configuration gives the instance a task of its own, this call only passes inputs and takes outputs.
        let has_own_task = matches!(&self.resolver.scope, Scope::Pou { pou, .. } if pou.kind == PouKind::Program && self.declarations.blocks_with_tasks.contains(&format!("{}.{}", pou.record.name, instance.name)));
        out.extend((!has_own_task).then_some(run));
        self.take_outputs(&matched, &place, out).and(passed)?;
        self.take_enabled_output(&split, record, &place, out)
    }

    /// Warns of a call of a standard block whose behaviour depends on the dialect.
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
            "F_TRIG" => self.resolver.depends_on(span, Point::FallingEdge),
            "RTC" => self.resolver.depends_on(span, Point::ClockEnable),
            name if name.starts_with("CT") => {
                if name.starts_with("CTU") {
                    self.resolver.depends_on(span, Point::CountPastPreset);
                }
                if record.fields.contains("CD") {
                    self.resolver.depends_on(span, Point::CountDownEdge);
                }
            }
            _ if preset == Some(Some(crate::Value::Integer(0))) => {
                self.resolver.depends_on(span, Point::ZeroPreset)
            }
            _ => {}
        }
    }

    /// Writes the inputs and in-outs into the record at `callee`.
    fn pass_inputs(&mut self, matched: &Matched<'_>, callee: &Place, out: &mut Vec<Statement>) -> Option<()> {
        let passed = matched.inputs.iter().map(|&(field, value)| match field.storage {
            _ if let Some(deferred_error) = &field.deferred_error => {
                self.quietly(|lowerer| lowerer.expression(value, None));
                self.refuse(deferred_error.clone())
            }
            Storage::Inline(offset) if field.generic.is_some() => {
                self.pass_any(field, &callee.plus(offset), value, out)
            }
            Storage::Reference(offset) if field.section == Section::InOut => {
                let variable = self.in_out_argument(field, value)?;
                out.push(Statement::store(self.builder.origin, callee.plus(offset), variable.address()));
                Some(())
            }
            _ => {
                let target =
                    self.resolver.field(callee, field, &Name { text: field.name.clone(), span: value.span });
                let is_reference = field.ty.is_pointer(PointerKind::Reference);
                let value = if is_reference {
                    self.referring(&field.ty, value)
                } else {
                    self.expression(value, Some(&field.ty))
                }?;
                self.assign(target?, value, out)
            }
        });
        all(passed).map(drop)
    }

    /// The place of the variable that `value` gives for the in-out `field`.
    fn in_out_argument(&mut self, field: &Field, value: &ast::Expr) -> Option<Place> {
        let name = &field.name;
        let rules = &self.declarations.rules;
        let target = match &value.kind {
            _ if field.is_constant => Some(self.with_address(value, Some(&field.ty))?),
            ast::ExprKind::Access(access) if rules.read_only_in_outs() => {
                Some(self.target_for(access, Usage::Address)?)
                    .filter(|target| !matches!(target.lock, Some(Lock::Constant)))
            }
            ast::ExprKind::Access(access) => Some(self.writable_for(access, Usage::Address)?),
            ast::ExprKind::Call(call) => {
                Some(self.result_of(call)?).filter(|result| result.reference.is_some())
            }
            _ => self.expression(value, None).map(|_| None)?,
        };
        let Some(target) = target.filter(|target| target.property.is_none()) else {
            return self.refuse(
                codes::NOT_A_VARIABLE
                    .error(value.span, format!("`{name}` is a VAR_IN_OUT, so it needs a variable"))
                    .with_hint("store the value in a variable, and pass the variable"),
            );
        };
        // A longer string has room for whatever the callee writes.
        let is_longer_string = matches!((&target.ty, &field.ty), (Type::String(given), Type::String(wanted)) if given.wide == wanted.wide && (given.capacity > wanted.capacity || field.is_constant || rules.shorter_string_in_outs()));
        if target.bit.is_some() {
            return self.error(
                codes::NOT_A_VARIABLE,
                value.span,
                format!("`{name}` is a VAR_IN_OUT, which cannot take a single bit"),
            );
        }
        if !self.can_be_used_as(&target.ty, &field.ty) && !is_longer_string {
            let message = format!(
                "`{name}` is a VAR_IN_OUT of type {}, but `{}` is {}",
                field.ty, target.name, target.ty
            );
            let hint = target.ty.hidden_difference(&field.ty);
            return self.refuse(codes::TYPE_MISMATCH.error(value.span, message).with_optional_hint(hint));
        }
        Some(target.place)
    }

    /// Copies the outputs from the record at `callee` to the variables that they are bound to.
    fn take_outputs(
        &mut self,
        matched: &Matched<'_>,
        callee: &Place,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let taken =
            matched.outputs.iter().map(|&(field, binding)| self.take_output(field, binding, callee, out));
        all(taken).map(drop)
    }

    /// Copies ENO to the variable that the call binds it to, if there is one.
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
        let source = self.resolver.field(callee, field, &Name { text: field.name.clone(), span })?;
        let value = self.referred(source).and_then(|source| self.read(source, span))?;
        self.bind(binding, value, out)
    }

    /// Assigns the `value` of an output to the variable of `binding`, negated if the call says so.
    fn bind(&mut self, binding: Binding<'_>, mut value: Typed, out: &mut Vec<Statement>) -> Option<()> {
        let target = self.writable(binding.target)?;
        if binding.is_negated {
            value = self.operations().unary(UnaryOperator::Not, value, binding.target.span, None)?;
        }
        self.assign(target, value, out)
    }

    /// Lowers the inputs of a standard function, and applies the function to them.
    fn builtin(
        &mut self,
        builtin: Builtin,
        call: &ast::Call,
        arguments: &[&Argument],
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let Some(inputs) = self.resolver.order_inputs(builtin, call, arguments) else {
            self.check_unmatched(arguments.iter().copied());
            return None;
        };
        let mut previous: Option<Type> = None;
        let mut values = all(inputs.iter().enumerate().map(|(position, input)| {
            let demanded = builtin.demand(position);
            let own_hint = demanded.as_ref().or(hint.filter(|_| builtin.is_like_result(position)));
            let Some(input) = input.filter(|input| !matches!(input.kind, ast::ExprKind::Omitted)) else {
                return Some(None);
            };
            let value = self.expression(
                input,
                previous.as_ref().filter(|ty| matches!(ty, Type::Enumeration(_))).or(own_hint),
            )?;
            previous = Some(value.ty.clone());
            match builtin.demands.get(position).copied().flatten() {
                Some(demanded) => self.operations().coerce(value, &demanded.into(), None).map(Some),
                None => Some(Some(value)),
            }
        }))?;
        if let [Some(dividend), Some(divisor)] = &mut values[..]
            && call.callee.root.is("DIV")
        {
            *divisor = self.checked_divisor(dividend, divisor.clone())?;
        }
        StandardFunctions::new(self.operations()).apply(builtin, call, values, hint)
    }
}
