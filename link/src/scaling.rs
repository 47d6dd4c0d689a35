//! Converts between the value of a variable and the value that a device has for it.
//!
//! The two may differ in type, and an entry of a map may give a scale and an offset. A device has a time in milliseconds.

use scanrig_lang::{Diagnostic, Elementary, Type, Value, Variable};
use scanrig_vm::SourceError;

use crate::{Entry, codes};

/// The scale and the offset of a variable, if it has any: the variable is the device's number × scale + offset.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scaling(Option<(f64, f64)>);

const NANOSECONDS_PER_MILLISECOND: i128 = 1_000_000;

fn is_time(ty: &Type) -> bool {
    ty.elementary().is_some_and(Elementary::is_temporal)
}

fn is_real(ty: &Type) -> bool {
    ty.elementary().is_some_and(Elementary::is_real)
}

/// Converts `value` to a BOOL, an integer or a real, as `ty` needs. The result may still be outside the range of `ty`.
fn converted(value: Value, ty: &Type) -> Option<Value> {
    Some(match value {
        Value::Integer(number) if ty.is_bool() => Value::Bool(number != 0),
        Value::Bool(is_on) if !ty.is_bool() => Value::Integer(is_on.into()),
        Value::Integer(number) if is_real(ty) => return converted(Value::Real(number as f64), ty),
        Value::Real(number) if ty.elementary() == Some(Elementary::Real) => {
            Value::Real((number as f32).into())
        }
        Value::Real(number) if !is_real(ty) => {
            Value::Integer(number.is_finite().then(|| number.round() as i128)?)
        }
        other => other,
    })
}

impl Scaling {
    /// The scaling that `entry` gives to its variable, whose type is `ty`.
    pub fn of(entry: &Entry, ty: &Type) -> Result<Scaling, Diagnostic> {
        let (scale, offset) = (entry.scale.unwrap_or(1.0), entry.offset.unwrap_or(0.0));
        match entry.scale.or(entry.offset) {
            None => Ok(Scaling(None)),
            Some(_) if ty.is_bool() || ty.elementary().is_none() => {
                Err(entry.error(codes::BAD_MAP_SCALE, format!("is {ty}, which cannot be scaled")))
            }
            Some(_) if !scale.is_normal() || !offset.is_finite() => {
                Err(entry.error(codes::BAD_MAP_SCALE, "needs a scale that is a number, and not 0"))
            }
            Some(_) => Ok(Scaling(Some((scale, offset)))),
        }
    }

    /// Whether the variable has the device's number, without a scale or an offset.
    pub fn is_none(self) -> bool {
        self.0.is_none()
    }

    /// Calls `function` with the number, the scale and the offset. Without a scaling, the value stays as it is.
    fn apply(self, value: Value, function: fn(f64, f64, f64) -> f64) -> Value {
        match (self.0, value) {
            (Some((scale, offset)), Value::Integer(number)) => {
                Value::Real(function(number as f64, scale, offset))
            }
            (Some((scale, offset)), Value::Real(number)) => Value::Real(function(number, scale, offset)),
            (_, value) => value,
        }
    }

    /// The value of `variable` when the device has `raw`.
    pub fn inward(self, raw: Value, variable: &Variable) -> Result<Value, SourceError> {
        let ty = variable.ty();
        let scaled = self.apply(raw, |number, scale, offset| number * scale + offset);
        let value = converted(scaled.clone(), ty).map(|value| match value {
            Value::Integer(milliseconds) if is_time(ty) => {
                Value::Integer(milliseconds.saturating_mul(NANOSECONDS_PER_MILLISECOND))
            }
            other => other,
        });
        // The bounds of a subrange are not checked, because a program can leave them too.
        let storage = if let Type::Subrange(_) = ty {
            ty.elementary().map_or(ty.clone(), Type::from)
        } else {
            ty.clone()
        };
        let shown = || {
            if let Value::Text(_) = scaled {
                "a longer text".into()
            } else {
                scaled.to_literal(&Elementary::Lreal.into())
            }
        };
        value.filter(|value| value.encode(&storage).is_some()).ok_or_else(|| {
            SourceError::Device(format!(
                "it has {} for `{}`, which does not fit {ty}",
                shown(),
                variable.name()
            ))
        })
    }

    /// The value to send to the device so that `variable` becomes `value`. `wire` is its type on the device.
    pub fn outward(self, value: &Value, variable: &Variable, wire: &Type) -> Result<Value, SourceError> {
        let plain = match value {
            Value::Integer(time) if is_time(variable.ty()) => {
                Value::Integer(time / NANOSECONDS_PER_MILLISECOND)
            }
            other => other.clone(),
        };
        let raw = converted(self.apply(plain, |number, scale, offset| (number - offset) / scale), wire);
        let misfit = || {
            format!(
                "{} does not fit `{}`, which is {wire} on the device",
                value.to_literal(variable.ty()),
                variable.name()
            )
        };
        raw.filter(|raw| raw.encode(wire).is_some()).ok_or_else(|| SourceError::Failed(misfit()))
    }
}
