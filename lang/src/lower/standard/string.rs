//! Lowers the standard string functions.

use super::StandardFunctions;
use crate::ir::text::TextKind;
use crate::ir::{Binary, Expr, ExprKind, Place, Scalar, Text};
use crate::limits::STRING_LENGTH;
use crate::lower::typed::{Typed, all};
use crate::resolve::StringFunction;
use crate::types::{Elementary, StringType, Type};

impl StandardFunctions<'_, '_> {
    /// A local string for a result of up to `capacity` characters, with its type.
    pub fn buffer(&mut self, wide: bool, capacity: u64) -> (StringType, Place) {
        let ty = StringType::new(wide, capacity.min(STRING_LENGTH.into()) as u32)
            .with_western(self.declarations.rules.western_strings);
        (ty, self.operations.builder.local(&Type::String(ty)))
    }

    /// Applies a string function to its inputs: `first`, and then the `rest` in the order of its parameters.
    pub fn string_function(
        &mut self,
        function: StringFunction,
        first: Typed,
        rest: Vec<Typed>,
    ) -> Option<Typed> {
        let span = first.span;
        let mut values: Vec<Typed> = [first].into_iter().chain(rest).collect();
        let numbers = values.split_off(function.string_inputs().min(values.len()));
        let wide = values.iter().any(|value| matches!(value.ty, Type::String(string) if string.wide));
        let like = Type::String(StringType::new(wide, STRING_LENGTH));
        let texts = all(values.into_iter().map(|value| self.operations.string(value, &like)));
        let numbers = all(numbers.into_iter().map(|value| self.operations.count(value)));
        let texts = texts?;
        let mut numbers = numbers?.into_iter();
        let own = texts[0].ty;
        let total = texts.iter().map(|text| u64::from(text.ty.capacity)).sum();
        let mut texts = texts.into_iter();
        let position =
            |kind: ExprKind| Some(Typed::scalar(Elementary::Int, Expr::new(Scalar::I32, kind), span));
        let (ty, kind) = match function {
            StringFunction::Length => return position(ExprKind::Length(Box::new(texts.next()?))),
            StringFunction::Find => {
                return position(ExprKind::Find(Box::new([texts.next()?, texts.next()?])));
            }
            StringFunction::Left => (own, TextKind::Left(Box::new(texts.next()?), Box::new(numbers.next()?))),
            StringFunction::Right => {
                (own, TextKind::Right(Box::new(texts.next()?), Box::new(numbers.next()?)))
            }
            StringFunction::Middle => {
                (own, TextKind::Middle(Box::new(texts.next()?), Box::new([numbers.next()?, numbers.next()?])))
            }
            StringFunction::Join => {
                let literals = texts.as_slice().iter().map(|text| {
                    if let TextKind::Literal(bytes) = &text.kind { Some(&**bytes) } else { None }
                });
                if let Some(literals) =
                    literals.collect::<Option<Vec<_>>>().filter(|_| total <= STRING_LENGTH.into())
                {
                    return Some(Typed::string(&literals.concat(), wide, span));
                }
                let (ty, buffer) = self.buffer(wide, total);
                (ty, TextKind::Join { parts: texts.collect(), buffer })
            }
            StringFunction::Insert | StringFunction::Delete | StringFunction::Replace => {
                let nothing = Text { ty: StringType::new(wide, 0), kind: TextKind::Literal([].into()) };
                let pair = [texts.next()?, texts.next().unwrap_or(nothing)];
                let section = match function {
                    StringFunction::Insert => [
                        Expr::long(0),
                        numbers
                            .next()?
                            .binary(Binary::Minimum, Expr::long(STRING_LENGTH.into()))
                            .binary(Binary::Add, Expr::long(1)),
                    ],
                    _ => [numbers.next()?, numbers.next()?],
                };
                let (ty, buffer) = self.buffer(wide, total);
                (ty, TextKind::Replace { texts: Box::new(pair), section: Box::new(section), buffer })
            }
        };
        Some(Typed::text(Text { ty, kind }, span))
    }
}
