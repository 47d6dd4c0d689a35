//! Implicit conversions: which are silent, which get a warning, and which are refused.

use super::{Form, Lowerer, Typed};
use crate::diagnostic::Diagnostic;
use crate::ir::text::TextKind;
use crate::ir::{Expr, Scalar, Text};
use crate::types::{Elementary, Type};
use crate::value::{Value, out_of_range, string};

impl Typed {
    /// Gives an untyped literal the type of `hint` if that holds it, or else its default type.
    pub fn settled(self, hint: Option<&Type>) -> Typed {
        let hinted = hint.and_then(Type::elementary);
        let own = self.ty.elementary().unwrap_or(Elementary::Lreal);
        match self.form {
            Form::Integer(value) => {
                let ty = hinted
                    .filter(|ty| {
                        (ty.is_integer() || *ty == Elementary::Bool) && ty.scalar().range().contains(&value)
                    })
                    .unwrap_or(own);
                Typed::scalar(ty, Expr::constant(ty.scalar(), value as u64), self.span)
            }
            Form::Real(value) => {
                let ty = hinted.filter(|ty| ty.is_real()).unwrap_or(own);
                Typed::scalar(ty, Expr::real(ty.scalar(), value), self.span)
            }
            _ => self,
        }
    }

    /// Its type, or the literal itself, for a message.
    pub(super) fn described(&self) -> String {
        match &self.form {
            Form::Integer(value) => format!("the integer {value}"),
            Form::Real(value) => format!("the real number {value:?}"),
            Form::Text(text) => (if text.ty.wide { "WSTRING" } else { "STRING" }).into(),
            _ => self.ty.to_string(),
        }
    }
}

impl Lowerer<'_> {
    /// `value` as exactly a `to`, as when it is stored. `receiver` names what it is stored in.
    pub(super) fn coerce(&mut self, value: Typed, to: &Type, receiver: Option<&str>) -> Option<Typed> {
        let span = value.span;
        let form = match (value.form, to) {
            (_, Type::Unknown) => return None,
            (Form::Text(text), Type::String(string)) if text.ty.wide == string.wide => Form::Text(text),
            (Form::Text(Text { kind: TextKind::Literal(bytes), ty }), Type::String(string)) => {
                return Some(Typed::string(
                    &string::encode(&string::decode(&bytes, ty.wide), string.wide),
                    string.wide,
                    span,
                ));
            }
            (form @ Form::Block(..), _) if value.ty.same_as(to) => form,
            (Form::Scalar(scalar), Type::Enumeration(_)) if value.ty.same_as(to) => Form::Scalar(scalar),
            (form, _) => {
                let value = Typed { form, ..value };
                let Some(target) = to.elementary().filter(|&target| is_convertible(&value, target)) else {
                    return self.mismatch(&value, to, receiver);
                };
                Form::Scalar(self.checked_number(value, to, target)?.convert(target.scalar()))
            }
        };
        Some(Typed { ty: to.clone(), form, span })
    }

    /// A constant must fit `to`. Anything else gets a warning if it may not.
    fn checked_number(&mut self, value: Typed, to: &Type, target: Elementary) -> Option<Expr> {
        let known = match &value.form {
            Form::Integer(literal) => Some(*literal),
            Form::Scalar(scalar) if scalar.scalar.is_integer() => scalar.integer(),
            _ => None,
        };
        let range = to.range().or((target == Elementary::Bool).then_some(0..=1));
        let must_fit = value.is_untyped() || matches!(to, Type::Subrange(_));
        match (known.zip(range), &value.form) {
            (Some((known, range)), _) if must_fit && !range.contains(&known) => {
                self.refuse(out_of_range(value.span, known, to))
            }
            (_, Form::Real(literal))
                if target == Elementary::Real && literal.is_finite() && (*literal as f32).is_infinite() =>
            {
                self.error(value.span, format!("{literal:e} does not fit REAL"))
            }
            _ => self.operand(value, target),
        }
    }

    /// `value` for computing as a `ty`, in whatever width it has. A literal must fit `ty`.
    pub(super) fn operand(&mut self, value: Typed, ty: Elementary) -> Option<Expr> {
        let scalar = ty.scalar();
        match value.form {
            Form::Integer(literal) if ty.is_real() => Some(Expr::real(scalar, literal as f64)),
            Form::Integer(literal) => Some(Expr::constant(scalar, literal as u64)),
            Form::Real(literal) => Some(Expr::real(scalar, literal)),
            Form::Scalar(expr) => {
                let from = value.ty.underlying()?;
                if !ty.holds(from) && !is_known_to_fit(&expr, &value.ty, scalar) {
                    let (from, to) = (from.name(), ty.name());
                    self.warn(
                        value.span,
                        format!("{to} cannot hold every {from} value"),
                        format!("if that is meant, convert it with {from}_TO_{to}"),
                    );
                }
                Some(expr)
            }
            Form::Text(_) | Form::Block(..) => None,
        }
    }

    fn mismatch<T>(&mut self, value: &Typed, to: &Type, receiver: Option<&str>) -> Option<T> {
        let message = match receiver {
            Some(name) => format!("`{name}` is {to}, but this is {}", value.described()),
            None => format!("expected {to}, but this is {}", value.described()),
        };
        let short = |ty: &Type| match ty {
            Type::String(string) => Some(if string.wide { "WSTRING" } else { "STRING" }),
            _ => ty.elementary().map(Elementary::name),
        };
        let hint = match (to, value.is_untyped()) {
            (Type::Enumeration(enumeration), _) => {
                Some(format!("its values are {}", crate::name::listed(enumeration.names())))
            }
            (Type::Elementary(Elementary::Time), true) => Some("a duration is written like `T#5s`".into()),
            (Type::Elementary(Elementary::Bool), false) if receiver.is_none() && !value.ty.is_compound() => {
                Some("compare it with a value, using `=`, `<>`, `<` or `>`".into())
            }
            _ => short(&value.ty).zip(short(to)).map(|(from, to)| format!("convert it with {from}_TO_{to}")),
        };
        self.refuse(Diagnostic::error(value.span, message).with_optional_hint(hint))
    }

    /// `value` as the machine value of a `ty`.
    pub(super) fn scalar(&mut self, value: Typed, ty: Elementary) -> Option<Expr> {
        match self.coerce(value, &ty.into(), None)?.form {
            Form::Scalar(expr) => Some(expr),
            _ => None,
        }
    }

    /// An integer of any type as `I64`: an index, a length or a position.
    pub(super) fn count(&mut self, value: Typed) -> Option<Expr> {
        match (value.ty.underlying().filter(|ty| ty.is_integer()), &value.form) {
            (Some(_), Form::Integer(literal)) => {
                Some(Expr::long((*literal).clamp(i64::MIN.into(), i64::MAX.into()) as i64))
            }
            (Some(own), _) => self.operand(value, own).map(Expr::into_count),
            (None, _) => {
                self.error(value.span, format!("expected an integer, but this is {}", value.described()))
            }
        }
    }

    /// The value of an expression that must be constant, as a `ty`.
    pub fn constant(&mut self, expression: &crate::syntax::ast::Expr, ty: &Type) -> Option<Value> {
        let value = self.expression(expression, Some(ty))?;
        match (self.coerce(value, ty, None)?.form, ty) {
            (Form::Scalar(value), _) if let Some(bits) = value.bits() => {
                Some(Value::from_bits(bits, value.scalar))
            }
            (Form::Text(Text { kind: TextKind::Literal(bytes), ty: own }), Type::String(string)) => {
                if own.capacity > string.capacity {
                    self.warn(
                        expression.span,
                        format!("this string's length is {}, so {ty} cuts it short", own.capacity),
                        "declare a longer string",
                    );
                }
                Some(Value::Text(
                    bytes[..(own.capacity.min(string.capacity) * string.unit()) as usize].to_vec(),
                ))
            }
            _ => self.refuse(
                Diagnostic::error(expression.span, "this must be a constant")
                    .with_hint("use literals, VAR CONSTANT values and arithmetic on them"),
            ),
        }
    }
}

fn is_convertible(value: &Typed, target: Elementary) -> bool {
    match (value.ty.underlying(), &value.form) {
        (_, Form::Integer(_)) => !target.is_temporal(),
        (Some(from), _) => {
            from == target
                || (from.is_integer() && target.is_number())
                || (from.is_real() && target.is_real())
        }
        (None, _) => false,
    }
}

/// Whether a value of a wider type is sure to survive as a `scalar`.
fn is_known_to_fit(value: &Expr, ty: &Type, scalar: Scalar) -> bool {
    let range = if scalar.is_real() { -(1 << 24)..=1 << 24 } else { scalar.range() };
    match (value.bits(), ty) {
        (Some(_), _) if value.scalar.is_real() => true,
        (Some(bits), _) => range.contains(&value.scalar.integer(bits)),
        (None, Type::Subrange(own)) => range.contains(own.range.start()) && range.contains(own.range.end()),
        (None, Type::Enumeration(own)) => own.values.values().all(|(_, value)| range.contains(value)),
        (None, _) => false,
    }
}
