//! Type conversion functions: `INT_TO_REAL`, `TO_INT`, `TRUNC`, and those for BCD.

use crate::dialect::Rounding;
use crate::ir::text::{LONGEST_FORMAT, TextKind};
use crate::ir::{Binary, Division, Expr, ExprKind, Math, Scalar, Text, Unary};
use crate::limits::STRING_LENGTH;
use crate::lint::Point;
use crate::lower::operator::time_of_day;
use crate::lower::{Form, Lowerer, Typed};
use crate::types::{Elementary, StringType, Type};
use crate::value::SECOND;

use Elementary::{Bool, Date, DateAndTime, Time, TimeOfDay};

/// A type that a conversion's name can hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Elementary(Elementary),
    String { wide: bool },
}

impl End {
    /// The empty name leaves the type open.
    fn named(name: &str) -> Option<Option<End>> {
        match name {
            "" => Some(None),
            "STRING" | "WSTRING" => Some(Some(End::String { wide: name == "WSTRING" })),
            _ => Elementary::named(name).map(|ty| Some(End::Elementary(ty))),
        }
    }

    fn to_type(self) -> Type {
        match self {
            End::Elementary(ty) => ty.into(),
            End::String { wide } => Type::String(StringType { wide, capacity: STRING_LENGTH }),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Manner {
    Plain,
    Truncate,
    FromBcd,
    ToBcd,
}

#[derive(Clone, Copy)]
pub(super) struct Conversion {
    from: Option<End>,
    manner: Manner,
    to: Option<End>,
}

impl Conversion {
    /// The type that it converts from, if its name says so.
    pub fn source(self) -> Option<Type> {
        self.from.map(End::to_type)
    }

    pub fn named(upper: &str) -> Option<Conversion> {
        let manners = [
            ("BCD_TO", Manner::FromBcd),
            ("TO_BCD", Manner::ToBcd),
            ("TRUNC", Manner::Truncate),
            ("TO", Manner::Plain),
        ];
        let padded = format!("_{upper}_");
        manners.into_iter().find_map(|(word, manner)| {
            let (from, to) = padded.split_once(&format!("_{word}_"))?;
            let (from, to) = (
                End::named(from.strip_prefix('_').unwrap_or(from))?,
                End::named(to.strip_suffix('_').unwrap_or(to))?,
            );
            let gives_integer = to.is_none_or(|to| matches!(to, End::Elementary(ty) if ty.is_integer()));
            (if manner == Manner::Plain { to.is_some() } else { gives_integer }).then_some(Conversion {
                from,
                manner,
                to,
            })
        })
    }
}

impl Lowerer<'_> {
    pub(super) fn conversion(
        &mut self,
        conversion: Conversion,
        value: Typed,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let value = match conversion.from {
            Some(End::String { .. }) => {
                Typed::text(self.string(value.clone(), &conversion.from?.to_type())?, value.span)
            }
            Some(from) => self.coerce(value, &from.to_type(), None)?,
            None => value.settled(None),
        };
        let span = value.span;
        let open_result =
            || hint.and_then(Type::elementary).filter(|ty| ty.is_integer()).unwrap_or(Elementary::Dint);
        let to = conversion.to.unwrap_or_else(|| End::Elementary(open_result()));
        let (ty, result) = match (conversion.manner, value.ty.underlying(), value.form, to) {
            (Manner::Plain, _, Form::Text(text), End::Elementary(to)) => {
                (to, Expr::new(to.scalar(), ExprKind::Parse(to, Box::new(text))))
            }
            (Manner::Plain, _, Form::Text(text), End::String { wide }) if text.ty.wide == wide => {
                return Some(Typed::text(text, span));
            }
            (Manner::Plain, _, Form::Text(text), End::String { wide }) => {
                // One UTF-16 unit takes up to three bytes of UTF-8.
                let (ty, buffer) = self.buffer(wide, u64::from(text.ty.capacity) * if wide { 1 } else { 3 });
                return Some(Typed::text(
                    Text { ty, kind: TextKind::Recode { text: Box::new(text), buffer } },
                    span,
                ));
            }
            (Manner::Plain, Some(of), Form::Scalar(value), End::String { wide }) => {
                let (ty, buffer) = self.buffer(wide, LONGEST_FORMAT.into());
                return Some(Typed::text(
                    Text {
                        ty,
                        kind: TextKind::Format { value: Box::new(value.convert(of.scalar())), of, buffer },
                    },
                    span,
                ));
            }
            (Manner::Plain, Some(from), Form::Scalar(value), End::Elementary(to)) => {
                match (from, to) {
                    (Time, other) | (other, Time) if other.is_number() => {
                        self.depends_on(span, Point::TimeUnit)
                    }
                    (TimeOfDay, other) | (other, TimeOfDay) if other.is_number() => {
                        self.depends_on(span, Point::TimeOfDayUnit)
                    }
                    _ if from.is_real() && to.is_integer() => self.depends_on(span, Point::Rounding),
                    _ => {}
                }
                (to, self.convert(value, from, to))
            }
            (Manner::Truncate, Some(from), Form::Scalar(value), End::Elementary(to)) if from.is_number() => {
                (to, value.convert(to.scalar()))
            }
            (Manner::FromBcd | Manner::ToBcd, Some(from), Form::Scalar(value), End::Elementary(to))
                if from.is_integer() =>
            {
                let operator = if conversion.manner == Manner::ToBcd { Unary::ToBcd } else { Unary::FromBcd };
                let digits = value.convert(Scalar::U64).binary(
                    Binary::And,
                    Expr::constant(Scalar::U64, u64::MAX >> (64 - from.scalar().bits())),
                );
                (to, digits.unary(operator).convert(to.scalar()))
            }
            _ => return self.error(span, format!("this function cannot convert {}", value.ty)),
        };
        Some(Typed::scalar(ty, result, span))
    }

    fn convert(&mut self, value: Expr, from: Elementary, to: Elementary) -> Expr {
        let origin = Division { origin: self.origin, is_of_time: true };
        match (from, to) {
            _ if from == to => value.convert(to.scalar()),
            (Time | DateAndTime, TimeOfDay) | (DateAndTime, Time) => time_of_day(value),
            (DateAndTime | Time, Date) => self.midnight(value),
            _ if from.is_temporal() && to.is_temporal() => {
                if to == TimeOfDay {
                    time_of_day(value)
                } else {
                    value
                }
            }
            (_, Bool) => value.convert(Scalar::Bool),
            _ if from.is_temporal() && to.is_real() => value
                .convert(Scalar::F64)
                .divide(Expr::real(Scalar::F64, self.unit_of(from) as f64), origin)
                .convert(to.scalar()),
            _ if from.is_temporal() => {
                value.divide(Expr::long(self.unit_of(from)), origin).convert(to.scalar())
            }
            _ if to.is_temporal() => {
                let unit = Expr::long(self.unit_of(to));
                let nanoseconds = if from.is_real() {
                    value
                        .convert(Scalar::F64)
                        .binary(Binary::Multiply, unit.convert(Scalar::F64))
                        .unary(Unary::RoundToEven)
                        .convert(Scalar::I64)
                } else {
                    value.convert(Scalar::I64).binary(Binary::Multiply, unit)
                };
                self.convert(nanoseconds, if to == Time { Time } else { DateAndTime }, to)
            }
            _ if from.is_real() && to.is_integer() => match self.declarations.rules.rounding {
                Rounding::ToEven => value.unary(Unary::RoundToEven).convert(to.scalar()),
                Rounding::AwayFromZero => value.math(Math::RoundAwayFromZero, None).convert(to.scalar()),
            },
            _ => value.convert(to.scalar()),
        }
    }

    fn midnight(&mut self, nanoseconds: Expr) -> Expr {
        let mut statements = Vec::new();
        let held = self.hold(nanoseconds, &mut statements);
        held.clone().binary(Binary::Subtract, time_of_day(held)).after(statements)
    }

    /// The nanoseconds that the number 1 stands for.
    fn unit_of(&self, ty: Elementary) -> i64 {
        match ty {
            Time => self.declarations.rules.time_unit.nanoseconds(),
            TimeOfDay => self.declarations.rules.time_of_day_unit.nanoseconds(),
            _ => SECOND,
        }
    }
}
