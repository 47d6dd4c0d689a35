//! Checks initial values against their types.

use std::borrow::Cow;

use super::types::Declarer;
use crate::codes;
use crate::declarations::{Declarations, not_constant, row_of};
use crate::initial::Initial;
use crate::name::{NameMap, nearest_or_all};
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{Access, Argument, Call, Expr, ExprKind, Initializer, Literal, Name};
use crate::types::{Array, Elementary, PointerKind, Type};
use crate::value::Value;

fn has_call_as_element(initializer: &Initializer) -> bool {
    match initializer {
        Initializer::Struct(_, members) => members.iter().any(|(_, value)| has_call_as_element(value)),
        Initializer::Array(_, elements) => elements.iter().flat_map(|(_, value)| value).any(|value| {
            matches!(value, Initializer::Value(Expr { kind: ExprKind::Call(_), .. }))
                || has_call_as_element(value)
        }),
        Initializer::Value(_) | Initializer::Loose(..) => false,
    }
}

/// The arguments of `call` as one initial value: a single value, or the members of a structure.
fn repeated_by(call: &Call) -> Option<Initializer> {
    if let [Argument::Input(None, value)] = &call.arguments[..] {
        return Some(Initializer::Value(value.clone()));
    }
    let members = call.arguments.iter().map(|argument| match argument {
        Argument::Input(Some(name), value) => Some((name.clone(), Initializer::Value(value.clone()))),
        _ => None,
    });
    Some(Initializer::Struct(call.span, members.collect::<Option<_>>()?))
}

impl Declarer<'_> {
    /// The bytes that `initializer` writes over the default value of a `ty`.
    pub fn initial(&mut self, initializer: &Initializer, ty: &Type) -> Option<Initial> {
        match (initializer, ty) {
            (_, Type::Unknown) => None,
            (Initializer::Loose(text, value), Type::String(string))
                if !matches!(value.kind, ExprKind::Literal(Literal::String { .. })) =>
            {
                let kind = ExprKind::Literal(Literal::String {
                    bytes: crate::value::string::encode(text, string.wide),
                    wide: string.wide,
                });
                self.initial(&Initializer::Value(Expr { span: value.span, kind }), ty)
            }
            (Initializer::Loose(_, value), _) => self.initial(&Initializer::Value(value.clone()), ty),
            (Initializer::Array(span, elements), Type::Array(array)) => self.elements(*span, elements, array),
            (Initializer::Struct(_, members), Type::Record(record)) => Some(self.members(members, record)),
            (Initializer::Value(Expr { kind: ExprKind::Access(access), span }), _)
                if ty.is_pointer(PointerKind::Reference)
                    || (ty.is_compound()
                        && self.compound_constant_of(access, ty).is_none()
                        && self.is_variable(access)) =>
            {
                self.refuse(not_constant(*span))
            }
            (Initializer::Value(value), _) if !ty.is_compound() => {
                self.constant(value, ty)?.encode(ty).map(Initial::bytes)
            }
            (Initializer::Value(value), _) if let Some(constant) = self.compound_constant(value, ty) => {
                Some(constant)
            }
            (
                Initializer::Value(Expr { span, .. })
                | Initializer::Array(span, _)
                | Initializer::Struct(span, _),
                _,
            ) => {
                let hint = match ty {
                    Type::Array(_) => "an array starts from a list such as [1, 2, 3] or [3(0)]",
                    Type::Record(_) => {
                        "a structure or block starts from a list such as (low := 1, high := 9)"
                    }
                    _ if ty.elementary().is_some_and(|ty| ty.is_real()) => {
                        "write a single value, with a decimal point as in `1.5`"
                    }
                    _ => "write a single value",
                };
                self.refuse(
                    codes::WRONG_INITIAL_VALUE
                        .error(*span, format!("this is not an initial value for {ty}"))
                        .with_hint(hint),
                )
            }
        }
    }

    /// `initializer` with those repeat counts that are constants. The parser has read one such as `[COUNT(0)]` as a call.
    pub(super) fn with_counts<'i>(&self, initializer: &'i Initializer) -> Cow<'i, Initializer> {
        let mut counted = Cow::Borrowed(initializer);
        if has_call_as_element(initializer) {
            self.find_counts(counted.to_mut());
        }
        counted
    }

    fn find_counts(&self, initializer: &mut Initializer) {
        match initializer {
            Initializer::Struct(_, members) => {
                for (_, value) in members {
                    self.find_counts(value);
                }
            }
            Initializer::Array(_, elements) => {
                for (count, value) in elements {
                    if let (None, Some(Initializer::Value(Expr { kind: ExprKind::Call(call), .. }))) =
                        (&count, &value)
                        && let Some(name) = call.callee.dotted(call.callee.selectors.len())
                        && self
                            .constants
                            .find(&name, self.declarations)
                            .is_some_and(|field| field.value.is_some())
                        && let Some(repeated) = repeated_by(call)
                    {
                        *count = Some(Expr { span: name.span, kind: ExprKind::Access(call.callee.clone()) });
                        *value = Some(repeated);
                    }
                    if let Some(value) = value {
                        self.find_counts(value);
                    }
                }
            }
            Initializer::Value(_) | Initializer::Loose(..) => {}
        }
    }

    /// The value of the constant array or structure that `value` names.
    fn compound_constant(&self, value: &Expr, ty: &Type) -> Option<Initial> {
        let ExprKind::Access(access) = &value.kind else { return None };
        self.compound_constant_of(access, ty)
    }

    /// Whether `access` starts with a variable, whose value only code can read.
    fn is_variable(&self, access: &Access) -> bool {
        let Declarations { namespaces, variable_names, .. } = self.declarations;
        let mut names = (0..).map_while(|count| access.dotted(count));
        access.root.is("THIS")
            || self.constants.declared.contains(&access.root.text)
            || names.any(|name| namespaces.find(variable_names, &name).is_some())
    }

    /// The initial value of the constant that `access` names, if it has the type `ty` and its bytes can simply be
    /// copied.
    fn compound_constant_of(&self, access: &Access, ty: &Type) -> Option<Initial> {
        let field = self.constants.find(&access.dotted(access.selectors.len())?, self.declarations)?;
        let is_usable = field.is_constant
            && !field.needs_start()
            && field.ty.same_as(ty)
            && !field.initial.holds_address();
        is_usable.then(|| Initial::bytes(field.initial.to_bytes(ty.size())))
    }

    /// The bytes for an array's initial value. Each of `elements` is a repeat count and a value, as in `3(0)`.
    fn elements(
        &mut self,
        span: Span,
        elements: &[(Option<Expr>, Option<Initializer>)],
        array: &Array,
    ) -> Option<Initial> {
        let mut parts = Vec::new();
        let mut filled = 0_i128;
        for (count, value) in elements {
            let count = match count {
                None => 1,
                Some(count) => match self.constant(count, &Elementary::Lint.into())? {
                    Value::Integer(count @ 0..) => count,
                    _ => {
                        return self.refuse(
                            codes::WRONG_INITIAL_VALUE.error(count.span, "a repeat count cannot be negative"),
                        );
                    }
                },
            };
            // Vendors write a matrix row by row, and an array of arrays as one flat list.
            let ty = match (value, &array.element) {
                (Some(Initializer::Array(..)), element)
                    if !matches!(element, Type::Array(_)) && array.dimensions.len() > 1 =>
                {
                    row_of(array)
                }
                (Some(Initializer::Value(value) | Initializer::Loose(_, value)), element)
                    if self.compound_constant(value, element).is_none() =>
                {
                    element.innermost().clone()
                }
                (_, element) => element.clone(),
            };
            let offset = filled;
            let size = i128::from(ty.size());
            filled += count * size;
            if filled > i128::from(array.count) * i128::from(array.element.size()) {
                return self.refuse(codes::WRONG_INITIAL_VALUE.error(
                    span,
                    format!("this list has more values than the array's {} elements", array.count),
                ));
            }
            let initial = value.as_ref().and_then(|value| self.initial(value, &ty));
            parts.extend(initial.map(|initial| (offset as u32, initial.repeated(count as u32, ty.size()))));
        }
        Some(Initial::parts(parts))
    }

    /// The bytes for the initial value of a structure or a block, as in `(low := 1, high := 9)`.
    fn members(&mut self, members: &[(Name, Initializer)], record: &Record) -> Initial {
        let mut parts = Vec::new();
        let mut given = NameMap::default();
        for (name, value) in members {
            let problem = match record.fields.get(&name.text) {
                _ if given.insert(&name.text, ()).is_err() => {
                    codes::GIVEN_TWICE.error(name.span, format!("`{name}` is given twice"))
                }
                Some(Field { deferred_error: Some(deferred_error), .. }) => deferred_error.clone(),
                Some(Field {
                    storage: Storage::Inline(offset),
                    ty,
                    is_constant: false,
                    bit,
                    late: None,
                    ..
                }) => {
                    parts.extend(self.initial(value, ty).map(|initial| (*offset, initial.in_bit(*bit))));
                    continue;
                }
                Some(Field { late: Some(_), .. }) => not_constant(name.span),
                None if let Some(deferred_error) = &record.deferred_error => deferred_error.clone(),
                // The name may be a property, which only start code can set.
                None if record.is_tagged => not_constant(name.span),
                Some(_) => codes::WRONG_INITIAL_VALUE.error(
                    name.span,
                    format!("`{name}` cannot have a value of its own for each instance of `{}`", record.name),
                ),
                None => codes::UNKNOWN_MEMBER
                    .error(name.span, format!("`{}` has no member `{name}`", record.name))
                    .with_optional_hint(nearest_or_all(
                        &name.text,
                        &record.names(|_| true),
                        "its members are",
                    )),
            };
            self.diagnostics.push(problem);
        }
        Initial::parts(parts)
    }
}
