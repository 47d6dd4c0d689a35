//! Lowers the code that runs before the first use of an instance and after its last use.
//!
//! This is FB_init, the initial values that are not constant, and FB_exit. `__NEW` and `__DELETE` run the
//! same code.

use std::collections::BTreeMap;

use super::ExpressionLowerer;
use crate::codes;
use crate::declarations::{Pou, Target, row_of};
use crate::ir::visit::{self, Node};
use crate::ir::{Base, Binary, Comparison, Expr, ExprKind, Operation, Place, Scalar, Statement};
use crate::lower::builder::Building;
use crate::lower::typed::{Typed, all};
use crate::record::{Field, Late, Storage};
use crate::resolve::Resolving;
use crate::syntax::ast::{self, Argument, Attributes, Initializer, Member, Name, PouKind, Section};
use crate::types::{Array, Elementary, PointerKind, Type};
use crate::value::Value;

/// What the bundled library is told about the task whose scan begins.
pub(crate) struct RunningTask {
    /// The position of the task, counted from 1.
    pub number: usize,
    /// The task's period in nanoseconds, or 0 if only a trigger starts the task.
    pub period: i64,
    pub priority: u32,
    /// For a unit among several controllers: the position of the controller that has the unit.
    pub controller: Option<usize>,
}

pub(crate) fn name_of(field: &Field) -> Name {
    Name { text: field.name.clone(), span: field.span }
}

/// The `arguments` for this `FB_init`, each with the name of its input.
fn with_names(arguments: &[Argument], fb_init: &Pou) -> Vec<Argument> {
    // The first two inputs are bInitRetains and bInCopyCode, which a declaration does not give.
    let inputs = fb_init.record.names(|field| matches!(field.section, Section::Input | Section::InOut));
    let mut unnamed = inputs.into_iter().skip(2);
    let mut named = arguments.to_vec();
    for argument in &mut named {
        if let Argument::Input(name @ None, value) = argument {
            *name = Some(Name { text: unnamed.next().unwrap_or("argument").into(), span: value.span });
        }
    }
    named
}

impl<'a> ExpressionLowerer<'a> {
    /// Surrounds a task's `scan` with the calls that tell the bundled library which task runs, if the library
    /// needs them.
    pub fn announced(&mut self, task: RunningTask, scan: Vec<Statement>) -> Vec<Statement> {
        let span = self.builder.origin;
        let declarations = self.declarations.of_controller(task.controller);
        let [before, after] = [
            ("__SCAN_BEGINS", vec![task.number as i128, task.period.into(), task.priority.into()]),
            ("__SCAN_ENDS", Vec::new()),
        ]
        .map(|(name, values)| {
            let pou =
                declarations.pous.get(name).filter(|pou| pou.is_bundled && declarations.outside.is_none())?;
            let values = values.into_iter().map(|value| Typed::integer(value, span)).collect();
            Some(self.call_with(pou, values, span)?.0)
        });
        [before.unwrap_or_default(), scan, after.unwrap_or_default()].concat()
    }

    /// Adds the code that finishes the initial value of `field`, which lies at `target`.
    pub fn start(&mut self, field: &Field, target: &Target, out: &mut Vec<Statement>) {
        let none = Late::default();
        let outer = std::mem::replace(&mut self.builder.origin, field.span);
        let late = field.late.as_deref().unwrap_or(&none);
        let was_in_declaration = std::mem::replace(&mut self.is_in_declaration, true);
        self.with_scratch(|lowerer| {
            lowerer.construct(target, &late.arguments, out);
            if let Some(initializer) = &late.initializer {
                lowerer.give(target.clone(), initializer, out);
            }
            lowerer.conclude_start(target, out);
        });
        self.is_in_declaration = was_in_declaration;
        self.builder.origin = outer;
    }

    /// Starts each of these `fields` that needs code for it. Their record lies at `base`.
    pub fn start_members(&mut self, base: &Place, fields: &[Field], out: &mut Vec<Statement>) {
        for (position, field) in fields.iter().enumerate().filter(|(_, field)| field.needs_start()) {
            if matches!(field.storage, Storage::Inline(_) | Storage::Reference(_) | Storage::Located(_))
                && let Some(target) = self.resolver.field(base, field, &name_of(field))
            {
                let mut own = Vec::new();
                self.start(field, &target, &mut own);
                let hides_later =
                    self.declarations.rules.starts_in_order && matches!(base.base, Base::Instance);
                let later = if hides_later && field.late.is_some() { &fields[position + 1..] } else { &[] };
                self.with_unset(field, later, own, out);
            }
        }
    }

    /// Adds `code`, which starts `field`, so that it reads 0 from the `later` variables of the instance. Their constant
    /// initial values are in memory from the outset, so those that the code reads are taken away while it runs.
    fn with_unset(&mut self, field: &Field, later: &[Field], code: Vec<Statement>, out: &mut Vec<Statement>) {
        let mut read = BTreeMap::new();
        visit::each_node(if later.is_empty() { &[] } else { &code }, |node| {
            if let Node::Expr(Expr { scalar, kind: ExprKind::Load(place) }) = node
                && matches!(place.base, Base::Instance)
                && place.is_fixed()
            {
                read.insert(place.offset, *scalar);
            }
        });
        let mut restore = Vec::new();
        for unset in later.iter().filter(|unset| !unset.initial.is_blank() && unset.bit.is_none()) {
            let Storage::Inline(start) = unset.storage else { continue };
            let mut parts = read.range(start..start + unset.ty.size()).peekable();
            if unset.ty.innermost().block().is_some() || parts.peek().is_none() {
                continue;
            }
            self.warn(
                codes::READ_BEFORE_START,
                field.span,
                format!(
                    "`{}` starts from `{}`, which is declared later and so is still 0",
                    field.name, unset.name
                ),
                format!("declare `{}` first, or make it a constant", unset.name),
            );
            for (&offset, &scalar) in parts {
                let place = Place::new(Base::Instance, offset);
                let value = self.builder.hold(Expr::load(scalar, place.clone()), out);
                out.push(Statement::store(field.span, place.clone(), Expr::constant(scalar, 0)));
                restore.push(Statement::store(field.span, place, value));
            }
        }
        out.extend(code.into_iter().chain(restore));
    }

    /// Adds a loop that runs the code from `each` for `count` values, which lie one after another from
    /// `first` on.
    pub fn for_each(
        &mut self,
        first: &Target,
        count: Expr,
        out: &mut Vec<Statement>,
        each: impl FnOnce(&mut Self, &Target, &mut Vec<Statement>),
    ) {
        let counter = self.builder.local(&Elementary::Lint.into());
        let origin = self.builder.origin;
        let mut body = Vec::new();
        let done = || Expr::load(Scalar::I64, counter.clone());
        let distance =
            done().binary(Binary::Multiply, Expr::long(first.ty.size().into())).convert(Scalar::U64);
        let place = Place::at(first.place.clone().address().binary(Binary::Add, distance));
        each(self, &Target::new(place, first.ty.clone(), &first.name), &mut body);
        if !body.is_empty() {
            body.insert(
                0,
                Statement::when(
                    origin,
                    done().compare(Comparison::GreaterOrEqual, count),
                    vec![Operation::Exit.at(origin)],
                ),
            );
            let next =
                vec![Statement::store(origin, counter.clone(), done().binary(Binary::Add, Expr::long(1)))];
            out.extend([
                Statement::store(origin, counter.clone(), Expr::long(0)),
                Operation::Loop { body, next, count: None }.at(origin),
            ]);
        }
    }

    /// Runs `each` for `target`; or, if that is an array, for each of its innermost elements.
    fn for_innermost(
        &mut self,
        target: &Target,
        out: &mut Vec<Statement>,
        each: impl FnOnce(&mut Self, &Target, &mut Vec<Statement>),
    ) {
        if !matches!(target.ty, Type::Array(_)) {
            return each(self, target, out);
        }
        let first = Target::new(target.place.clone(), target.ty.innermost().clone(), &target.name);
        self.for_each(&first, Expr::long((target.ty.size() / first.ty.size()).into()), out, each);
    }

    /// Starts the members of the instance or instances at `target`, and then calls FB_init with the
    /// `arguments`.
    pub fn construct(&mut self, target: &Target, arguments: &[Vec<Argument>], out: &mut Vec<Statement>) {
        let element = target.ty.innermost();
        let name = &target.name;
        if let [_, _, ..] = arguments {
            let count = (target.ty.size() / element.size()) as usize;
            if arguments.len() != count {
                let message =
                    format!("`{name}` has {count} instances, but {} lists of arguments", arguments.len());
                return self.resolver.diagnostics.push(codes::WRONG_INITIAL_VALUE.error(name.span, message));
            }
            for (position, own) in (0..).zip(arguments.chunks(1)) {
                self.construct(
                    &Target::new(target.place.plus(position * element.size()), element.clone(), name),
                    own,
                    out,
                );
            }
        } else if target.ty.needs_start() || !arguments.is_empty() {
            self.for_innermost(target, out, |lowerer, instance, out| {
                if let Type::Record(record) = &instance.ty
                    && record.pou.is_none()
                {
                    let outer = lowerer.resolver.structure.replace(instance.clone());
                    lowerer.start_members(&instance.place, record.fields.values().as_slice(), out);
                    lowerer.resolver.structure = outer;
                }
                lowerer.start_levels(instance, arguments.first().map_or(&[], Vec::as_slice), out);
            });
        }
    }

    /// `class` and the blocks that it extends, with the remotest base first.
    fn levels_of(&self, class: &'a Pou) -> Vec<&'a Pou> {
        let bases =
            std::iter::successors(Some(class), |class| Some(self.declarations.pou(*class.bases.first()?)));
        let mut levels: Vec<&Pou> = bases.collect();
        levels.reverse();
        levels
    }

    /// The member `key` of `class`, unless that is inherited.
    fn own_member(&self, class: &Pou, key: &str) -> Option<&'a Pou> {
        Some(self.declarations.pou(*class.members.get(key)?))
            .filter(|member| member.owner == Some(class.function))
    }

    /// The methods called `name` that `class` and its bases declare. The method of the remotest base comes
    /// first.
    fn chain_of(&self, class: &'a Pou, name: &str) -> Vec<&'a Pou> {
        self.levels_of(class).into_iter().filter_map(|level| self.own_member(level, name)).collect()
    }

    /// Starts `instance` from its remotest base down to its own type: on each level the variables, and then FB_init.
    /// The FB_init of a base gets only those of the `given` arguments that it declares.
    fn start_levels(&mut self, instance: &Target, given: &[Argument], out: &mut Vec<Statement>) {
        let class = self.resolver.class_of(instance);
        let span = instance.name.span;
        let own = class.and_then(|class| self.chain_of(class, "FB_init").pop());
        if own.is_none() && !given.is_empty() && !instance.ty.is_unknown() {
            let deferred_error = instance.ty.block().and_then(|record| record.deferred_error.clone());
            self.resolver.diagnostics.push(deferred_error.unwrap_or_else(|| {
                codes::WRONG_INITIAL_VALUE
                    .error(span, format!("{} has no FB_init to take these arguments", instance.ty))
            }));
        }
        let arguments = own.map_or(Vec::new(), |own| with_names(given, own));
        for level in class.map_or(Vec::new(), |class| self.levels_of(class)) {
            if let Some(start) = self.own_member(level, &Member::Start.key("")) {
                out.push(
                    Operation::call(start.function, Some(instance.place.clone()), None)
                        .at(self.builder.origin),
                );
            }
            let Some(method) = self.own_member(level, "FB_init") else { continue };
            let takes = |argument: &&Argument| {
                own.is_some_and(|own| own.function == method.function)
                    || matches!(argument, Argument::Input(Some(name), _) if method.record.fields.contains(&name.text))
            };
            let mut own_arguments: Vec<Argument> = arguments.iter().filter(takes).cloned().collect();
            if method.record.fields.contains("bInitRetains") {
                let value = self.wire(Typed::scalar(Elementary::Bool, Expr::boolean(true), span));
                own_arguments.push(Argument::Input(Some(Name { text: "bInitRetains".into(), span }), value));
            }
            self.call_exactly(instance, method, own_arguments, out);
        }
    }

    /// Calls this very `method`, even if the instance's type overrides it.
    fn call_exactly(
        &mut self,
        instance: &Target,
        method: &Pou,
        arguments: Vec<Argument>,
        out: &mut Vec<Statement>,
    ) {
        let call = ast::Call { span: instance.name.span, callee: instance.name.clone().into(), arguments };
        let exact = Target { is_dynamic: false, ..instance.clone() };
        out.extend(
            self.call_function(method, Some(&exact), &call)
                .into_iter()
                .flat_map(|(statements, _)| statements),
        );
    }

    /// Calls the methods of `instance` whose attributes pass `is_marked`.
    fn call_marked(
        &mut self,
        instance: &Target,
        is_marked: impl Fn(Attributes) -> bool,
        out: &mut Vec<Statement>,
    ) {
        let declarations = self.declarations;
        let members = self.resolver.class_of(instance).into_iter().flat_map(|class| class.members.values());
        for method in members.map(|&id| declarations.pou(id)) {
            if method.member == Member::Method && is_marked(method.modifiers.attributes) {
                self.call_exactly(instance, method, Vec::new(), out);
            }
        }
    }

    /// Calls the methods that are marked `call_after_init`.
    pub fn conclude_start(&mut self, target: &Target, out: &mut Vec<Statement>) {
        self.for_innermost(target, out, |lowerer, instance, out| {
            lowerer.call_marked(instance, |attributes| attributes.is_called_after_init, out)
        });
    }

    /// Calls what is marked `call_after_global_init_slot` with this `slot`, for each instance in `target`. The members
    /// of an instance come before the instance.
    pub fn call_after_slot(&mut self, target: &Target, slot: u32, out: &mut Vec<Statement>) {
        let is_marked = |attributes: Attributes| attributes.called_after_slot.map(u32::from) == Some(slot);
        self.for_innermost(target, out, |lowerer, instance, out| {
            let Type::Record(record) = &instance.ty else { return };
            for field in record.fields.values().filter(|field| field.ty.needs_start()) {
                if let Storage::Inline(offset) = field.storage {
                    let member = Target::new(instance.place.plus(offset), field.ty.clone(), &instance.name);
                    lowerer.call_after_slot(&member, slot, out);
                }
            }
            lowerer.call_marked(instance, is_marked, out);
            if let Some(class) = lowerer.resolver.class_of(instance)
                && class.kind == PouKind::Program
                && is_marked(class.modifiers.attributes)
            {
                out.push(Operation::call(class.function, Some(instance.place.clone()), None).at(class.span));
            }
        });
    }

    /// Calls FB_exit: an instance's own first, then its bases', and then those of its members.
    pub fn end(&mut self, target: &Target, out: &mut Vec<Statement>) {
        self.for_innermost(target, out, |lowerer, instance, out| {
            let Type::Record(record) = &instance.ty else { return };
            let chain = lowerer
                .resolver
                .class_of(instance)
                .map_or(Vec::new(), |class| lowerer.chain_of(class, "FB_exit"));
            for method in chain.into_iter().rev() {
                lowerer.call_exactly(instance, method, Vec::new(), out);
            }
            let is_ended = |field: &&Field| {
                field.ty.needs_start() && !field.late.as_ref().is_some_and(|late| late.skips_exit)
            };
            for field in record.fields.values().rev().filter(is_ended) {
                if let Storage::Inline(offset) = field.storage {
                    lowerer.end(
                        &Target::new(instance.place.plus(offset), field.ty.clone(), &instance.name),
                        out,
                    );
                }
            }
        });
    }

    /// Assigns an initial value that takes code to `target`.
    fn give(&mut self, target: Target, initializer: &Initializer, out: &mut Vec<Statement>) -> Option<()> {
        match (initializer, &target.ty) {
            (Initializer::Loose(text, value), Type::String(string))
                if !matches!(value.kind, ast::ExprKind::Literal(ast::Literal::String { .. })) =>
            {
                let literal =
                    Typed::string(&crate::value::string::encode(text, string.wide), string.wide, value.span);
                self.assign(target, literal, out)
            }
            (Initializer::Value(value) | Initializer::Loose(_, value), ty) => {
                let is_reference = ty.is_pointer(PointerKind::Reference);
                let value =
                    if is_reference { self.referring(ty, value) } else { self.expression(value, Some(ty)) }?;
                self.assign(target, value, out)
            }
            (Initializer::Struct(_, members), Type::Record(record)) => {
                let given = members.iter().map(|(name, value)| {
                    self.resolver
                        .member(&target, record, name)
                        .and_then(|member| self.give(member, value, out))
                });
                all(given).map(drop)
            }
            (Initializer::Array(_, elements), Type::Array(array)) => {
                self.give_elements(&target, array, elements, out)
            }
            (other, ty) => self.error(
                codes::WRONG_INITIAL_VALUE,
                other.span(),
                format!("this is not an initial value for {ty}"),
            ),
        }
    }

    /// Like `give`, for the elements of an array. Each of `elements` is a repeat count and a value.
    fn give_elements(
        &mut self,
        target: &Target,
        array: &Array,
        elements: &[(Option<ast::Expr>, Option<Initializer>)],
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let mut filled = 0_u64;
        for (count, value) in elements {
            let count = count
                .as_ref()
                .map_or(Some(Value::Integer(1)), |count| self.constant(count, &Elementary::Udint.into()))?
                .to_bits(Scalar::U32);
            let is_row = matches!(value, Some(Initializer::Array(..)))
                && array.dimensions.len() > 1
                && !matches!(array.element, Type::Array(_));
            let first = Target::new(
                target.place.plus(filled as u32),
                if is_row { row_of(array) } else { array.element.clone() },
                &target.name,
            );
            filled += count * u64::from(first.ty.size());
            if filled > target.ty.size().into() {
                return self.error(
                    codes::WRONG_INITIAL_VALUE,
                    target.name.span,
                    format!("this list has more values than the array's {} elements", array.count),
                );
            }
            match value {
                Some(value) if count == 1 => self.give(first, value, out)?,
                Some(value) => {
                    self.for_each(&first, Expr::long(count as i64), out, |lowerer, element, out| {
                        _ = lowerer.give(element.clone(), value, out)
                    })
                }
                None => {}
            }
        }
        Some(())
    }
}
