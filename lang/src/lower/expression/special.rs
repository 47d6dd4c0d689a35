//! Lowers the operators that look like functions but take a variable or a type, such as ADR, SIZEOF and
//! `__NEW`.

use std::collections::HashSet;

use super::ExpressionLowerer;
use super::pointers::open_bounds;
use crate::codes;
use crate::declarations::{Declared, Target, generic_name, not_constant, null};
use crate::diagnostic::Diagnostic;
use crate::ir::{Binary, Comparison, Expr, ExprKind, Failure, Operation, Place, Scalar, Statement};
use crate::lower::typed::{Form, Typed};
use crate::record::Record;
use crate::resolve::{Resolving, Scope, Special};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Name};
use crate::types::{Elementary, Pointer, PointerKind, Type};
use crate::value::Value;

/// The error that keeps the size of `ty` unknown, if any. `seen` has the records that need no second look.
fn size_error(ty: &Type, seen: &mut HashSet<*const Record>) -> Option<Diagnostic> {
    let Type::Record(record) = ty.innermost() else { return None };
    if !seen.insert(std::sync::Arc::as_ptr(record)) {
        return None;
    }
    record.deferred_error.clone().or_else(|| {
        record
            .fields
            .values()
            .find_map(|field| field.deferred_error.clone().or_else(|| size_error(&field.ty, seen)))
    })
}

/// The parser puts these words in front of a type's name, as often as they are written.
const POINTER_TO: &str = "POINTER TO ";

/// The name and the arguments of `subject`, if it has the form of a type.
fn written_type(subject: &ast::Expr) -> Option<(&ast::Access, &[Argument])> {
    match &subject.kind {
        ast::ExprKind::Access(access) => Some((access, &[])),
        ast::ExprKind::Call(call) => Some((&call.callee, &call.arguments)),
        _ => None,
    }
}

fn is_string(access: &ast::Access) -> bool {
    access.selectors.is_empty() && (access.root.is("STRING") || access.root.is("WSTRING"))
}

/// Whether `address` is not null.
fn is_set(address: Expr) -> Expr {
    address.compare(Comparison::NotEqual, null())
}

impl ExpressionLowerer<'_> {
    /// Lowers a `call` of one of these operators.
    pub fn special(&mut self, special: Special, call: &ast::Call) -> Option<Typed> {
        let inputs = call
            .arguments
            .iter()
            .map(|argument| if let Argument::Input(_, value) = argument { Some(value) } else { None });
        let (inputs, span): (Option<Vec<&ast::Expr>>, _) = (inputs.collect(), call.span);
        if matches!(self.resolver.scope, Scope::Constant(_)) && special != Special::Size {
            return self.refuse(not_constant(span));
        }
        let value = match (special, inputs.as_deref()) {
            (Special::Address(kind), Some([variable])) => {
                let target = self.with_address(variable, None)?;
                self.warn_of_address(kind, variable, &target);
                let Target { place, ty, .. } = target;
                match ty {
                    Type::OpenArray(array) => Typed::scalar(
                        Pointer::to(kind, array.element.clone()),
                        Expr::load(Scalar::U64, place),
                        span,
                    ),
                    _ => Typed::scalar(Pointer::to(kind, ty), place.address(), span),
                }
            }
            (Special::Size, Some([subject])) => self.size_of(subject)?,
            (Special::Bound(side), Some([array, dimension])) => self.bound(side, array, dimension)?,
            (Special::IsValidReference, Some([reference])) => {
                let target = self.with_address(reference, None)?;
                let address = if target.reference.is_none() && target.ty.pointer().is_some() {
                    self.address_in(target)?
                } else {
                    target.place.address()
                };
                Typed::scalar(Elementary::Bool, is_set(address), span)
            }
            (Special::QueryInterface | Special::QueryPointer, Some([from, to])) => {
                self.query(special, from, to)?
            }
            (Special::New, Some([ty, count @ ..])) if count.len() < 2 => {
                self.allocate(ty, count.first().copied())?
            }
            (Special::Delete, Some([pointer])) => self.delete(pointer)?,
            (Special::Clock(is_long), Some([])) => {
                self.builder.reads_time.get_or_insert(span);
                self.operations().stored_time(
                    Elementary::Time,
                    is_long,
                    Expr::new(Scalar::I64, ExprKind::Now),
                    span,
                )
            }
            (Special::PouName, Some([])) => self.pou_name(span),
            (Special::Position, Some([])) => self.position(span)?,
            (Special::VariableInfo, Some([variable])) => self.variable_info(variable)?,
            (Special::NotAllocated, Some([address])) => self.fail(Failure::NotAllocated, address, span)?,
            (Special::Raise, Some([code])) => self.fail(Failure::Raised, code, span)?,
            _ => {
                let wanted = match special {
                    Special::Clock(_) | Special::PouName | Special::Position => "no arguments",
                    Special::Bound(_) => "an array and the number of a dimension",
                    Special::QueryInterface | Special::QueryPointer => {
                        "an interface, and the variable to set"
                    }
                    Special::New => "a type, and perhaps a count",
                    _ => "one variable",
                };
                return self.error(
                    codes::WRONG_ARGUMENT_COUNT,
                    span,
                    format!("`{}` takes {wanted}", call.callee.root),
                );
            }
        };
        Some(Typed { span, ..value })
    }

    /// An expression that faults at `span`, with the `value` that the `failure` needs.
    fn fail(&mut self, failure: Failure, value: &ast::Expr, span: Span) -> Option<Typed> {
        let value = self.expression(value, None)?;
        let value = self.operations().scalar(value, Elementary::Lword)?;
        let fault = Operation::Fail(failure, value).at(span);
        Some(Typed::scalar(Elementary::Bool, Expr::boolean(false).after(vec![fault]), span))
    }

    /// The type that `subject` names, if it names one and no variable.
    fn as_type(&mut self, subject: &ast::Expr) -> Option<Declared> {
        let (access, arguments) = written_type(subject)?;
        let is_call = matches!(subject.kind, ast::ExprKind::Call(_)) && !is_string(access);
        if is_call || !self.resolver.is_named_value(access) {
            return None;
        }
        self.quietly(|lowerer| lowerer.type_written_as(access, arguments))
    }

    /// The type that is written like an expression: `T`, `POINTER TO T`, `STRING(80)` or a generic block. `arguments`
    /// are those in parentheses after it.
    fn type_written_as(&mut self, access: &ast::Access, arguments: &[Argument]) -> Option<Declared> {
        let (values, members) = match (access.selectors.last(), arguments) {
            (Some(ast::Selector::Index(_, values)), _) => (&values[..], access.selectors.len() - 1),
            (_, [Argument::Input(None, length)]) if is_string(access) => (std::slice::from_ref(length), 0),
            _ => (&[][..], access.selectors.len()),
        };
        let span = access.span;
        let name = access.dotted(members).or_else(|| {
            self.error(codes::TYPE_NAME_EXPECTED, span, "this must be the name of a type".into())
        })?;
        let target = name.text.trim_start_matches(POINTER_TO);
        let pointers = (name.text.len() - target.len()) / POINTER_TO.len();
        let target = Name { text: target.into(), span: name.span };
        let numbers = values.iter().map(|value| match self.constant(value, &Elementary::Lint.into())? {
            Value::Integer(number) => Some(number),
            _ => None,
        });
        let numbers: Vec<i128> = numbers.collect::<Option<_>>()?;
        let declared = match numbers[..] {
            [] => self.resolver.type_named(&target)?,
            [length] if target.is("STRING") || target.is("WSTRING") => {
                self.resolver.string_of_length(target.is("WSTRING"), length, span)?.into()
            }
            _ => {
                let generic = self.resolver.type_named(&target)?.ty;
                let copy = Name { text: generic_name(&generic.to_string(), &numbers), ..target };
                self.quietly(|lowerer| lowerer.resolver.type_named(&copy)).or_else(|| {
                    let message = format!("no declaration has the type `{copy}`");
                    let hint = format!("declare the pointer as `POINTER TO {copy}`");
                    self.refuse(codes::WRONG_GENERIC_ARGUMENTS.error(span, message).with_hint(hint))
                })?
            }
        };
        Some((0..pointers).fold(declared, |inner, _| Pointer::to(PointerKind::Pointer, inner.ty).into()))
    }

    /// SIZEOF: the size in bytes of a type, a variable or a value.
    fn size_of(&mut self, subject: &ast::Expr) -> Option<Typed> {
        let constants =
            if let Scope::Constant(constants) = self.resolver.scope { Some(constants) } else { None };
        let ty = match (self.as_type(subject), &subject.kind, constants) {
            (Some(declared), ..) => declared.ty,
            (_, ast::ExprKind::Access(access), Some(constants)) if !self.resolver.is_named_value(access) => {
                let ty = constants.type_of(access, self.declarations).filter(|ty| !ty.is_unknown());
                ty.or_else(|| self.refuse(not_constant(subject.span)))?
            }
            (_, ast::ExprKind::Access(access), _)
                if self.resolver.is_named_value(access)
                    && !self.declarations.enumerations.contains(&access.root.text) =>
            {
                self.resolver
                    .type_named(
                        &access.dotted(access.selectors.len()).unwrap_or_else(|| access.root.clone()),
                    )?
                    .ty
            }
            _ => self.expression(subject, None)?.ty,
        };
        match size_error(&ty, &mut HashSet::new()) {
            Some(deferred_error) => self.refuse(deferred_error),
            None if matches!(ty, Type::OpenArray(_)) => self.refuse(
                codes::ARRAY_WITHOUT_BOUNDS
                    .error(subject.span, "an ARRAY[*] has no fixed size")
                    .with_hint("compute it from LOWER_BOUND and UPPER_BOUND"),
            ),
            None => {
                if ty.innermost().block().is_some() {
                    self.resolver.depends_on(subject.span, crate::portability::Point::InstanceSize);
                }
                Some(Typed::integer(ty.size().into(), subject.span))
            }
        }
    }

    /// LOWER_BOUND if `side` is 0, and UPPER_BOUND if it is 1.
    fn bound(&mut self, side: usize, array: &ast::Expr, dimension: &ast::Expr) -> Option<Typed> {
        let value = self.expression(array, None)?;
        let number = self.expression(dimension, None).and_then(|number| self.operations().count(number))?;
        let mut statements = Vec::new();
        let bounds: Vec<Expr> = match (&value.ty, value.form.clone()) {
            (Type::Array(array), _) => array
                .dimensions
                .iter()
                .map(|dimension| Expr::constant(Scalar::I32, [dimension.low, dimension.high()][side] as u64))
                .collect(),
            (Type::OpenArray(own), Form::Block(before, place)) => {
                let place = self.builder.pin(place.after(before), &mut statements);
                (0..own.dimensions).map(|position| open_bounds(&place, position)[side].clone()).collect()
            }
            _ => return self.operations().needs("an array", &value),
        };
        let count = bounds.len() as i64;
        let bound = match number.integer() {
            Some(known) if (1..=count.into()).contains(&known) => bounds[known as usize - 1].clone(),
            Some(known) => {
                return self.error(
                    codes::WRONG_ARRAY_INDEX,
                    dimension.span,
                    format!("this value is {}, which has no dimension {known}", value.ty),
                );
            }
            None => {
                let number = self.builder.hold(number, &mut statements);
                statements.push(
                    Operation::CheckIndex(
                        "its dimensions".into(),
                        Box::new([number.clone(), Expr::long(1), Expr::long(count)]),
                    )
                    .at(self.builder.origin),
                );
                let picked = |others: Expr, (own, bound): (i64, &Expr)| {
                    number.clone().compare(Comparison::Equal, Expr::long(own)).select(bound.clone(), others)
                };
                (2..).zip(&bounds[1..]).fold(bounds[0].clone(), picked)
            }
        };
        Some(Typed::scalar(Elementary::Dint, bound.after(statements), array.span))
    }

    /// The target of `variable`, which must be a writable pointer or interface.
    fn pointer_variable(&mut self, variable: &ast::Expr) -> Option<Target> {
        let target = match &variable.kind {
            ast::ExprKind::Access(access) => Some(self.writable(access)?),
            _ => None,
        };
        target.filter(|target| target.ty.pointer().is_some()).or_else(|| {
            self.error(
                codes::NOT_A_VARIABLE,
                variable.span,
                "this must be a variable that is a pointer or an interface".into(),
            )
        })
    }

    /// `__QUERYINTERFACE` or `__QUERYPOINTER`, which sets the variable `to` and says whether that is now
    /// valid.
    fn query(&mut self, special: Special, from: &ast::Expr, to: &ast::Expr) -> Option<Typed> {
        let value = match self.expression(from, None)? {
            // An instance may be asked directly.
            Typed { ty, form: Form::Block(before, place), span } if ty.block().is_some() => {
                Typed::scalar(Pointer::to(PointerKind::Pointer, ty), place.address().after(before), span)
            }
            other => other,
        };
        let target = self.pointer_variable(to)?;
        let mut statements = Vec::new();
        let value = if special == Special::QueryInterface {
            self.operations().narrowed(value, &target.ty)?
        } else {
            value
        };
        let address = self
            .operations()
            .scalar(value, Elementary::Lword)
            .map(|address| self.builder.hold(address, &mut statements))?;
        self.assign(target.clone(), Typed::scalar(target.ty, address.clone(), from.span), &mut statements)?;
        Some(Typed::scalar(Elementary::Bool, is_set(address).after(statements), from.span))
    }

    /// Calls a `function` of the bundled library that manages the memory of `__NEW`, and returns its result.
    fn call_pool(&mut self, function: &str, argument: Typed, out: &mut Vec<Statement>) -> Option<Expr> {
        let span = argument.span;
        let call = ast::Call {
            span,
            callee: Name { text: function.into(), span }.into(),
            arguments: vec![Argument::Input(None, self.wire(argument))],
        };
        let Form::Scalar(result) = self.call_for_value(&call, None)?.form else { return None };
        Some(self.builder.hold(result, out))
    }

    /// The type that `__NEW` is asked to allocate.
    fn allocated_type(&mut self, access: &ast::Access, arguments: &[Argument]) -> Option<Declared> {
        let declared = self.type_written_as(access, arguments)?;
        let is_abstract = declared
            .ty
            .block()
            .and_then(|record| record.pou)
            .is_some_and(|(_, id)| self.declarations.pou(id).modifiers.is_abstract);
        if is_abstract {
            self.error(
                codes::ABSTRACT_INSTANCE,
                access.span,
                format!("`{}` is ABSTRACT, so it has no instances", declared.ty),
            )
        } else {
            Some(declared)
        }
    }

    /// `__NEW`, which allocates `count` values and starts each. The result is null if the pool is full.
    fn allocate(&mut self, subject: &ast::Expr, count: Option<&ast::Expr>) -> Option<Typed> {
        let span = subject.span;
        let mut out = Vec::new();
        let (access, arguments) = written_type(subject).or_else(|| {
            self.error(codes::TYPE_NAME_EXPECTED, span, "this must be the name of a type".into())
        })?;
        let Declared { ty, initial } = self.allocated_type(access, arguments)?;
        let arguments = (!arguments.is_empty() && !is_string(access)).then(|| arguments.to_vec());
        let count = count.map_or(Some(Expr::long(1)), |count| {
            self.expression(count, None).and_then(|count| self.operations().count(count))
        })?;
        // No pool has room for 2^32 values. Cutting the count there keeps the size in bytes from overflowing.
        let count = self.builder.hold(
            count.convert(Scalar::U64).binary(Binary::Minimum, Expr::constant(Scalar::U64, 1 << 32)),
            &mut out,
        );
        let size = count.clone().binary(Binary::Multiply, Expr::constant(Scalar::U64, ty.size().into()));
        let address = self.call_pool("__ALLOCATE", Typed::scalar(Elementary::Ulint, size, span), &mut out)?;
        let first = Target::new(Place::at(address.clone()), ty.clone(), &access.root);
        let mut start = Vec::new();
        self.for_each(&first, count.convert(Scalar::I64), &mut start, |lowerer, new, out| {
            out.extend(
                (!initial.is_blank()).then(|| lowerer.builder.initialize(new.place.clone(), &ty, &initial)),
            );
            lowerer.construct(new, arguments.as_slice(), out);
            lowerer.conclude_start(new, out);
        });
        out.push(Statement::when(span, is_set(address.clone()), start));
        Some(Typed::scalar(Pointer::to(PointerKind::Pointer, ty), address.after(out), span))
    }

    /// `__DELETE`, which ends the instance, frees its memory and sets the pointer to null.
    fn delete(&mut self, pointer: &ast::Expr) -> Option<Typed> {
        let span = pointer.span;
        let mut out = Vec::new();
        let target = match &pointer.kind {
            // THIS cannot be set to null, so a copy of it is deleted.
            ast::ExprKind::Access(access) if access.root.is("THIS") && access.selectors.is_empty() => {
                let this = self.expression(pointer, None)?;
                let copy = Target::new(self.builder.local(&this.ty), this.ty.clone(), &access.root);
                self.assign(copy.clone(), this, &mut out)?;
                copy
            }
            _ => self.pointer_variable(pointer)?,
        };
        let mut ending = Vec::new();
        let target = self.builder.pinned(&target, &mut out);
        let address = self.address_in(target.clone()).map(|address| self.builder.hold(address, &mut out))?;
        let pointee = self.declarations.pointee(target.ty.pointer()?);
        let instance =
            Target { is_dynamic: true, ..Target::new(Place::at(address.clone()), pointee, &target.name) };
        if instance.ty.block().is_some_and(|record| record.is_tagged) {
            let exits = self.resolver.possible_classes(&instance).into_iter().map(|class| {
                let mut body = Vec::new();
                self.end(
                    &Target::new(instance.place.clone(), Type::Record(class.record.clone()), &target.name),
                    &mut body,
                );
                (vec![class.function], body)
            });
            let exits: Vec<_> = exits.collect();
            ending.push(self.builder.by_class(&instance.place, exits.into_iter()));
            // Clear the tag, so that a later call that reads it through a dangling pointer faults.
            ending.push(Statement::store(span, instance.place.clone(), null()));
        } else {
            self.end(&instance, &mut ending);
        }
        self.call_pool("__FREE", Typed::scalar(Elementary::Lword, address.clone(), span), &mut ending)?;
        self.assign(target, Typed::integer(0, span), &mut ending)?;
        out.push(Statement::when(span, is_set(address.clone()), ending));
        Some(Typed::scalar(Elementary::Bool, is_set(address).after(out), span))
    }
}
