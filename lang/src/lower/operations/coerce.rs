//! Converts values implicitly, and decides which conversions are silent, which get a warning, and which are
//! refused.

use super::Operations;
use super::temporal::{in_nanoseconds, in_storage};
use crate::codes;
use crate::ir::text::TextKind;
use crate::ir::{Expr, Scalar, Statement, Text};
use crate::lower::typed::{Form, Typed};
use crate::resolve::Resolving;
use crate::types::{Elementary, StringType, Type};
use crate::value::{Value, out_of_range, string};

impl Operations<'_, '_> {
    /// Converts `value` to exactly the type `to`, as when it is stored. `receiver` names the variable that
    /// gets it, for messages.
    pub fn coerce(&mut self, value: Typed, to: &Type, receiver: Option<&str>) -> Option<Typed> {
        self.warn_of_conversion(&value, to, receiver);
        let span = value.span;
        let form = match (value.form, to) {
            (_, Type::Unknown) => return None,
            (Form::Text(text), Type::String(string)) if text.ty.wide == string.wide => Form::Text(text),
            (Form::Text(Text { kind: TextKind::Literal(bytes), ty }), Type::String(string)) => {
                return Some(Typed::string(
                    &string::to_western(
                        string::encode(&string::decode(&bytes, ty.wide), string.wide),
                        string.is_western,
                    ),
                    string.wide,
                    span,
                ));
            }
            (form @ Form::Block(..), _)
                if value.ty.same_as(to) || (to.block().is_none() && value.ty.can_stand_for(to)) =>
            {
                form
            }
            (Form::Scalar(scalar), Type::Enumeration(_) | Type::Temporal(..)) if value.ty.same_as(to) => {
                Form::Scalar(scalar.convert(to.scalar()?))
            }
            (Form::Scalar(code), Type::String(string)) if matches!(value.ty, Type::Character { .. }) => {
                Form::Text(self.character_text(code, string.wide))
            }
            (form, _) => {
                let value = Typed { form, ..value };
                match self.converted(&value, to) {
                    Some(form) => form,
                    None => {
                        let Some(target) = self.plain_target(&value, to) else {
                            return self.mismatch(&value, to, receiver);
                        };
                        Form::Scalar(in_storage(
                            self.checked_number(value, to, target)?.convert(target.scalar()),
                            to,
                        ))
                    }
                }
            }
        };
        Some(Typed { ty: to.clone(), form, span })
    }

    /// Converts `value` to a pointer, an `ARRAY[*]` or a character, if `to` is one of those and the value
    /// fits.
    fn converted(&mut self, value: &Typed, to: &Type) -> Option<Form> {
        match (&value.form, to) {
            (_, Type::Pointer(pointer)) => self.as_pointer(value, pointer).map(Form::Scalar),
            (_, Type::OpenArray(_)) => self.as_open_array(value, to),
            (Form::Text(Text { kind: TextKind::Literal(bytes), ty }), Type::Character { .. }) => {
                let literal = Value::Text(bytes.to_vec()).to_literal(&Type::String(*ty));
                let literal = if ty.wide { string::decode(bytes, true) } else { literal };
                Some(Form::Scalar(Expr::constant(to.scalar()?, Value::parse(&literal, to).ok()?.stored(to)?)))
            }
            _ => None,
        }
    }

    /// The elementary type through which `value` becomes a `to`. There is none if the conversion is not
    /// allowed.
    fn plain_target(&mut self, value: &Typed, to: &Type) -> Option<Elementary> {
        let target = match to {
            Type::Enumeration(enumeration) if self.declarations.rules.enumerations_as_integers() => {
                enumeration.base
            }
            Type::Pointer(_) => return None,
            _ => to.elementary()?,
        };
        if let (Type::Enumeration(_), Type::Enumeration(_)) = (&value.ty, to) {
            self.warn(
                codes::MIXED_ENUMERATIONS,
                value.span,
                format!("this is {}, but is used as {to}", value.ty),
                value.ty.hidden_difference(to).unwrap_or("only the number of the value is used".into()),
            );
        }
        is_convertible(value, target).then_some(target)
    }

    /// A string of the one character `code`.
    fn character_text(&mut self, code: Expr, wide: bool) -> Text {
        let ty = StringType::new(wide, 1);
        let place = self.builder.local(&Type::String(ty));
        let (one, two) = if wide { (Scalar::U16, Scalar::U32) } else { (Scalar::U8, Scalar::U16) };
        let store = Statement::store(self.builder.origin, place.clone(), code.convert(one).convert(two));
        Text { ty, kind: TextKind::After(vec![store], Box::new(Text { ty, kind: TextKind::Load(place) })) }
    }

    /// Converts a number to `target`. A constant must fit `to`, and any other value gets a warning if it may
    /// not fit.
    fn checked_number(&mut self, value: Typed, to: &Type, target: Elementary) -> Option<Expr> {
        let known = match &value.form {
            Form::Integer(literal) => Some(*literal),
            Form::Scalar(scalar) if scalar.scalar.is_integer() => scalar.integer(),
            _ => None,
        };
        let range = to.range().or((target == Elementary::Bool).then_some(0..=1));
        let must_fit = value.is_untyped() || matches!(to, Type::Subrange(_));
        match (known.zip(range), &value.form) {
            (Some((known, range)), Form::Integer(_))
                if self.declarations.rules.literals_wrap()
                    && !range.contains(&known)
                    && target.is_integer()
                    && !matches!(to, Type::Subrange(_))
                    && (-1..=0).contains(&(known >> target.scalar().bits())) =>
            {
                self.warn(
                    codes::CONSTANT_DOES_NOT_FIT,
                    value.span,
                    format!("{known} does not fit {to}"),
                    "the bits of the value are stored unchanged, so the variable gets another number",
                );
                self.operand(value, target)
            }
            (Some((known, range)), _) if must_fit && !range.contains(&known) => {
                self.refuse(out_of_range(value.span, known, to))
            }
            (_, Form::Real(literal))
                if target == Elementary::Real && literal.is_finite() && (*literal as f32).is_infinite() =>
            {
                self.error(codes::VALUE_OUT_OF_RANGE, value.span, format!("{literal:e} does not fit REAL"))
            }
            _ => self.operand(value, target),
        }
    }

    /// Prepares `value` for computing as a `ty`, and warns if that can lose information. The result keeps its
    /// width.
    pub fn operand(&mut self, value: Typed, ty: Elementary) -> Option<Expr> {
        let scalar = ty.scalar();
        match value.form {
            Form::Integer(literal) if ty.is_real() => Some(Expr::real(scalar, literal as f64)),
            Form::Integer(literal) => Some(Expr::constant(scalar, literal as u64)),
            Form::Real(literal) => Some(Expr::real(scalar, literal)),
            Form::Scalar(expr) => {
                let from = value.ty.underlying()?;
                // An address fits 32 bits.
                let is_address = value.ty.pointer().is_some() && scalar.bits() >= 32;
                if !ty.holds(from) && !is_address && !is_known_to_fit(&expr, &value.ty, scalar) {
                    let from = from.name();
                    let to = ty.name();
                    self.warn(
                        codes::LOSSY_CONVERSION,
                        value.span,
                        format!("{to} cannot hold every {from} value"),
                        format!("if you want that, convert the value with {from}_TO_{to}"),
                    );
                }
                // A constant REAL may have kept more digits up to here.
                Some(if from.is_real() {
                    expr.convert(from.scalar())
                } else {
                    in_nanoseconds(expr, &value.ty)
                })
            }
            Form::Text(_) | Form::Block(..) => None,
        }
    }

    /// Reports that `value` is no `to`, with a hint on how to convert it.
    fn mismatch<T>(&mut self, value: &Typed, to: &Type, receiver: Option<&str>) -> Option<T> {
        let message = match receiver {
            Some(name) => format!("`{name}` is {to}, but this is {}", value.described()),
            None => format!("expected {to}, but this is {}", value.described()),
        };
        let short = |ty: &Type| match ty {
            Type::String(string) => Some(if string.wide { "WSTRING" } else { "STRING" }),
            _ => ty.elementary().filter(|_| ty.pointer().is_none()).map(Elementary::name),
        };
        let hint = match (to, value.is_untyped()) {
            _ if let Some(difference) = value.ty.hidden_difference(to) => Some(difference),
            _ if let Some(hint) = super::hints::for_mismatch(value, to, receiver) => Some(hint),
            (Type::Enumeration(enumeration), _) => {
                Some(format!("its values are {}", crate::name::listed(enumeration.names())))
            }
            (_, true) if to.elementary() == Some(Elementary::Time) => {
                Some("a duration is written like `T#5s`".into())
            }
            (Type::Elementary(Elementary::Bool), false) if receiver.is_none() && !value.ty.is_compound() => {
                Some("compare it with a value, using `=`, `<>`, `<` or `>`".into())
            }
            _ => short(&value.ty).zip(short(to)).map(|(from, to)| format!("convert it with {from}_TO_{to}")),
        };
        self.refuse(codes::TYPE_MISMATCH.error(value.span, message).with_optional_hint(hint))
    }

    /// Converts `value` to `ty`, and returns its machine value.
    pub fn scalar(&mut self, value: Typed, ty: Elementary) -> Option<Expr> {
        match self.coerce(value, &ty.into(), None)?.form {
            Form::Scalar(expr) => Some(expr),
            _ => None,
        }
    }

    /// Converts an integer of any type to `I64`, for use as an index, a length or a position.
    pub fn count(&mut self, value: Typed) -> Option<Expr> {
        self.warn_of_null(&value, &Elementary::Dint.into());
        match (value.ty.underlying().filter(|ty| ty.is_integer()), &value.form) {
            (Some(_), Form::Integer(literal)) => {
                Some(Expr::long((*literal).clamp(i64::MIN.into(), i64::MAX.into()) as i64))
            }
            (Some(own), _) => self.operand(value, own).map(Expr::into_count),
            (None, _) => self.error(
                codes::TYPE_MISMATCH,
                value.span,
                format!("expected an integer, but this is {}", value.described()),
            ),
        }
    }

    /// Reports that `what` was expected in place of `value`.
    pub fn needs<T>(&mut self, what: &str, value: &Typed) -> Option<T> {
        self.error(
            codes::TYPE_MISMATCH,
            value.span,
            format!("expected {what}, but this is {}", value.described()),
        )
    }

    /// Converts `value` to a string that is as wide as `like`. The string keeps its own length.
    pub fn string(&mut self, value: Typed, like: &Type) -> Option<Text> {
        if !matches!(value.ty, Type::String(_) | Type::Character { .. }) {
            return self.needs("a string", &value);
        }
        match self.coerce(value, like, None)?.form {
            Form::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// Whether `value` may become a `target` without a conversion function. The conversion may still get a warning.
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
    // A REAL holds each integer up to 2^24 exactly.
    let range = if scalar.is_real() { -(1 << 24)..=1 << 24 } else { scalar.range() };
    match (value.bits(), ty) {
        (Some(_), _) if value.scalar.is_real() => true,
        (Some(bits), _) => range.contains(&value.scalar.integer(bits)),
        (None, Type::Subrange(own)) => range.contains(own.range.start()) && range.contains(own.range.end()),
        (None, Type::Enumeration(own)) => own.values.values().all(|(_, value)| range.contains(value)),
        (None, _) => false,
    }
}
