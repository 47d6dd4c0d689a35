//! Lowers the blocks of LD and FBD as calls, and reads their outputs.

use super::{DiagramLowerer, Network};
use crate::codes;
use crate::declarations::Target;
use crate::diagnostic::Diagnostic;
use crate::diagram::plan::Source;
use crate::diagram::stated::starts_with_eno;
use crate::diagram::{Element, Kind, Modifier, Pin};
use crate::ir::{Expr, Statement};
use crate::lower::typed::Typed;
use crate::name::Caseless;
use crate::record::Record;
use crate::resolve::{Builtin, Callee, Resolving, Usage, called_name};
use crate::syntax::ast::{self, Argument, ExprKind, Name, PouKind, Section, Selector};
use crate::types::{Elementary, Type};

/// The most wires to follow in search of a type, or of the variable behind an in-out pin.
const FARTHEST_LOOK: usize = 200;

/// The variable that is wired to an in-out pin, perhaps through the in-out pins of other blocks.
fn wired_variable<'p>(mut pin: &'p Pin, network: &Network<'p>) -> Option<&'p ast::Expr> {
    for _ in 0..FARTHEST_LOOK {
        let [wire] = &pin.wires[..] else { return None };
        let source = network.element(wire.element);
        pin = match source.kind {
            Kind::InVariable | Kind::InOutVariable => return source.operand.as_ref(),
            Kind::Connector | Kind::Continuation => source.inputs.first()?,
            // In a ladder of CODESYS, the BOOL at a block's first pin is a contact.
            Kind::Contact
                if source.modifier == Modifier::Plain
                    && network.plan.stated.is_some()
                    && source.upstream().all(|feed| network.element(feed).kind == Kind::LeftPowerRail) =>
            {
                return source.operand.as_ref();
            }
            _ => &source.inputs[source.passed_through(wire.pin)?],
        };
    }
    None
}

impl<'a> DiagramLowerer<'_, 'a, '_> {
    /// What a block without an instance calls, unless that is unknown.
    fn drawn_callee(&mut self, element: &Element) -> Option<Callee<'a>> {
        self.quietly(|lowerer| lowerer.expressions.find_callee(&called_name(element)))
    }

    /// The instance of a block, which must have the type that the block is drawn as.
    pub fn instance_of(&mut self, element: &Element) -> Option<Target> {
        let ExprKind::Access(access) = &element.operand.as_ref()?.kind else {
            return self.error(
                codes::NOT_A_VARIABLE,
                element.span,
                "the instance of a block must be a variable".into(),
            );
        };
        let instance =
            self.expressions.target_for(access, Usage::Call).filter(|instance| !instance.ty.is_unknown())?;
        let alias = self
            .quietly(|lowerer| lowerer.expressions.resolver.type_named(&element.name()))
            .map(|declared| declared.ty);
        match &instance.ty {
            Type::Record(record)
                if record.kind() == Some(PouKind::FunctionBlock)
                    && (record.name.is_same_name(&element.text)
                        || alias.is_some_and(|ty| ty.same_as(&instance.ty))) =>
            {
                Some(instance)
            }
            other => self.error(
                codes::TYPE_MISMATCH,
                element.span,
                format!("this block is drawn as {}, but `{}` is {other}", element.text, instance.name),
            ),
        }
    }

    /// The variables of a block's POU, unless it is a standard function.
    fn record_of(&mut self, element: &Element) -> Option<std::sync::Arc<Record>> {
        match element.instance.as_ref().and_then(|_| self.quietly(|lowerer| lowerer.instance_of(element))) {
            Some(Target { ty: Type::Record(record), .. }) => Some(record),
            _ => match self.drawn_callee(element)? {
                Callee::Function(pou, _) | Callee::Instance(_, pou) => Some(pou.record.clone()),
                _ => None,
            },
        }
    }

    /// The type that the result of the function `block` is used as. Untyped literals among its inputs get
    /// this type.
    pub fn result_hint(&mut self, mut block: usize) -> Option<Type> {
        for _ in 0..FARTHEST_LOOK {
            let (index, pin) = *self.network.consumers.get(&block)?;
            let consumer = self.network.element(index);
            let type_of = |lowerer: &mut Self, operand: &ast::Expr| {
                lowerer
                    .quietly(|lowerer| lowerer.expressions.expression(operand, None))
                    .filter(|value| !value.is_untyped())
                    .map(|value| value.ty)
            };
            match consumer.kind {
                Kind::OutVariable | Kind::InOutVariable => return type_of(self, consumer.operand.as_ref()?),
                Kind::Connector | Kind::Continuation => {}
                Kind::Block if consumer.inputs[pin].is("EN") => return Some(Type::BOOL),
                Kind::Block if let Some(record) = self.record_of(consumer) => {
                    return record.fields.get(&consumer.inputs[pin].name).map(|field| field.ty.clone());
                }
                Kind::Block => {
                    let position = consumer.inputs[..pin].iter().filter(|pin| !pin.is("EN")).count();
                    let builtin = Builtin::named(&consumer.text)?;
                    if !builtin.is_like_result(position) {
                        return builtin.demand(position);
                    }
                }
                _ => return Some(Type::BOOL),
            }
            block = index;
        }
        None
    }

    /// Lowers the call of the block at `index`. `inputs` has the source of each input pin.
    pub fn block(&mut self, index: usize, inputs: &[Source], out: &mut Vec<Statement>) -> Option<()> {
        let element = self.network.element(index);
        let span = self.expressions.builder.origin;
        if let Some(&role) =
            self.network.plan.stated.as_ref().and_then(|stated| stated.structures.get(&index))
        {
            let results = self.structure(index, role, inputs, out)?;
            return self.keep_outputs(index, results.into_iter().map(Some).collect(), out);
        }
        let record = self.record_of(element);
        let mut is_enabled = Expr::boolean(true);
        let mut arguments = Vec::new();
        // CODESYS does not even pass the inputs to a disabled block. So its EN is no argument, but encloses the call.
        let is_enclosed = element.instance.is_some() && self.network.plan.is_guarded(index);
        if is_enclosed && let Some(&source) = inputs.first().filter(|&&source| source != Source::Open) {
            is_enabled =
                self.power(source).map_or(is_enabled, |enable| self.expressions.builder.hold(enable, out));
        }
        for (pin, &source) in element.inputs.iter().zip(inputs).skip(is_enclosed.into()) {
            let is_in_out = record
                .as_ref()
                .and_then(|record| record.fields.get(&pin.name))
                .is_some_and(|field| field.section == Section::InOut);
            let is_unknown_yet = self.network.is_trial
                && matches!(source, Source::Output { block, pin } if self.network.element(block).instance.is_none() && !self.network.results.contains_key(&(block, pin)));
            let value = match source {
                Source::Open if record.is_some() || pin.is("EN") => continue,
                _ if source == Source::Open || is_unknown_yet => ast::Expr { span, kind: ExprKind::Omitted },
                _ if is_in_out && let Some(variable) = wired_variable(pin, self.network) => variable.clone(),
                _ if pin.is("EN") => {
                    is_enabled = self
                        .power(source)
                        .map_or(Expr::boolean(false), |enable| self.expressions.builder.hold(enable, out));
                    self.expressions.wire(Typed::scalar(Elementary::Bool, is_enabled.clone(), span))
                }
                Source::Operand(operand) => self.network.element(operand).operand.clone()?,
                _ => self.source(source, None).map_or(ast::Expr { span, kind: ExprKind::Invalid }, |value| {
                    self.expressions.wire(Typed { span, ..value })
                }),
            };
            let is_named = !pin.name.is_empty() || self.network.plan.stated.is_none();
            arguments.push(Argument::Input(is_named.then(|| Name { text: pin.name.clone(), span }), value));
        }
        let results = if element.instance.is_none() {
            let call = ast::Call { span, callee: called_name(element), arguments };
            self.function_results(index, &call, is_enabled, out)?
        } else if is_enclosed {
            let mut call = Vec::new();
            let instance = self.instance_of(element)?;
            self.expressions.call_instance(instance, &arguments, span, &mut call)?;
            out.push(Statement::when(span, is_enabled.clone(), call));
            let mut results = vec![None; element.outputs.len()];
            results.push(Some(Typed::scalar(Elementary::Bool, is_enabled, span)));
            results
        } else {
            let instance = self.instance_of(element)?;
            return self.expressions.call_instance(instance, &arguments, span, out);
        };
        self.keep_outputs(index, results, out)
    }

    /// Keeps the `results` of the block at `index` for the elements that it feeds.
    fn keep_outputs(
        &mut self,
        index: usize,
        results: Vec<Option<Typed>>,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        for (pin, value) in results.into_iter().enumerate().filter_map(|(pin, value)| Some((pin, value?))) {
            match self.network.cells.get(&(index, pin)).zip(self.network.results.get(&(index, pin))) {
                Some((cell, kept)) => {
                    self.expressions.operations().store(cell.clone(), &kept.ty, value, out)?
                }
                None => _ = self.network.results.insert((index, pin), value),
            }
        }
        Some(())
    }

    /// Calls a block that has no instance. Returns a value for each output pin that is no in-out, and last
    /// the value of ENO.
    fn function_results(
        &mut self,
        index: usize,
        call: &ast::Call,
        is_enabled: Expr,
        out: &mut Vec<Statement>,
    ) -> Option<Vec<Option<Typed>>> {
        let element = self.network.element(index);
        let span = call.span;
        let names = element.outputs.iter().map(|pin| pin.name.as_str()).chain(["ENO"]);
        if let Some(code) = &element.code {
            out.push(Statement::when(
                span,
                is_enabled.clone(),
                crate::lower::st::lower(self.expressions, code),
            ));
            return Some(vec![
                Some(Typed::scalar(Elementary::Bool, is_enabled, span));
                element.outputs.len() + 1
            ]);
        }
        let callee = self.drawn_callee(element);
        if let Some(Callee::Instance(instance, code)) = callee {
            self.expressions.run_instance(instance.clone(), code, &call.arguments, span, out)?;
            let outputs = names.map(|name| match name.is_empty() || name.eq_ignore_ascii_case("ENO") {
                true => Some(Typed::scalar(Elementary::Bool, is_enabled.clone(), span)),
                false => self
                    .expressions
                    .select(instance.clone(), &[Selector::Member(Name { text: name.into(), span })])
                    .and_then(|output| self.expressions.read(output, span)),
            });
            return Some(outputs.collect());
        }
        let Some(Callee::Function(pou, instance)) = callee else {
            if self.declarations.pous.contains(&element.text) {
                return self.refuse(
                    codes::BLOCK_WITHOUT_INSTANCE
                        .error(span, format!("this `{}` block has no instance", element.text))
                        .with_hint("give it the name of a variable of that type"),
                );
            }
            let hint = self.result_hint(index);
            let result = self.expressions.call_for_value(call, hint.as_ref()).and_then(|value| {
                if self.waits_for_selection(index, &value) {
                    return Some(value);
                }
                self.expressions.operations().result_on_wire(value, hint.as_ref(), out)
            })?;
            return Some(
                names
                    .map(|name| {
                        Some(if name.eq_ignore_ascii_case("ENO") {
                            Typed::scalar(Elementary::Bool, is_enabled.clone(), span)
                        } else {
                            result.clone()
                        })
                    })
                    .collect(),
            );
        };
        let (statements, place) = self.expressions.call_function(pou, instance.as_ref(), call)?;
        out.extend(statements);
        let results = names.map(|name| match pou.record.fields.get(name) {
            Some(field) if field.section == Section::InOut => None,
            field => {
                let is_result =
                    name.is_empty() || name.eq_ignore_ascii_case("OUT") || name.eq_ignore_ascii_case("Out1");
                let field = field
                    .filter(|field| field.section == Section::Output)
                    .or(pou.record.result().filter(|_| is_result));
                let field = field.or_else(|| {
                    self.error(
                        codes::UNKNOWN_PARAMETER,
                        span,
                        format!("`{}` has no output `{name}`", pou.record.name),
                    )
                })?;
                self.expressions
                    .resolver
                    .field(&place, field, &element.name())
                    .and_then(|target| self.expressions.read(target, span))
            }
        });
        Some(results.collect())
    }

    /// The value at the output `pin` of a block.
    pub fn block_output(&mut self, block: usize, pin: usize) -> Option<Typed> {
        let element = self.network.element(block);
        if let Some(input) = element.passed_through(pin) {
            return self.expressions.expression(wired_variable(&element.inputs[input], self.network)?, None);
        }
        let is_guarded = self.network.plan.is_guarded(block);
        if pin == 0 && starts_with_eno(element) && self.network.plan.stated.is_some() {
            // In CODESYS, a block's ENO is its EN. A function that has no EN gives FALSE there.
            if is_guarded || element.instance.is_none() {
                let eno = self.network.results.get(&(block, element.outputs.len())).filter(|_| is_guarded);
                return eno.cloned().or(Some(Typed::scalar(
                    Elementary::Bool,
                    Expr::boolean(false),
                    element.span,
                )));
            }
        }
        if element.instance.is_some() {
            return self.instance_output(element, &element.outputs[pin].name);
        }
        let result = self.network.results.get(&(block, pin)).cloned();
        if result.is_none()
            && self.network.plan.kept.contains(&block)
            && !self.expressions.resolver.diagnostics.iter().any(Diagnostic::is_error)
        {
            let error = codes::FEEDBACK_WITHOUT_MEMORY.error(
                element.span,
                "this function is read before it has run, but its result cannot be kept from the last scan",
            );
            return self.refuse(
                error.with_hint("pass a string, array or structure around a loop through a variable"),
            );
        }
        result
    }

    fn instance_output(&mut self, element: &Element, name: &str) -> Option<Typed> {
        let instance = self.quietly(|lowerer| lowerer.instance_of(element))?;
        let output = self
            .expressions
            .select(instance, &[Selector::Member(Name { text: name.into(), span: element.span })])?;
        self.expressions.read(output, element.span)
    }

    /// A block's ENO, whether that is drawn or not.
    pub fn is_enabled(&mut self, block: usize) -> Option<Expr> {
        let element = self.network.element(block);
        let enabled = if element.instance.is_some() && !self.network.plan.is_guarded(block) {
            self.instance_output(element, "ENO")
        } else {
            self.network.results.get(&(block, element.outputs.len())).cloned()
        };
        self.expressions.operations().scalar(enabled?, Elementary::Bool)
    }
}
