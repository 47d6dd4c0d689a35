//! Values of variables: in memory, as IEC literals, and as the plain text of CSV files.

mod read;
mod write;

use std::cmp::Ordering;

pub(crate) use read::out_of_range;
use scanrig_base::literal::ElementaryValue;
pub use scanrig_base::time::{DAY, HOUR, MILLISECOND, MINUTE, SECOND, format_duration, parse_duration};
pub(crate) use scanrig_base::{string, time};

use crate::ir::Scalar;
use crate::types::Type;
pub use crate::types::Value;

impl Value {
    /// The value that the IR represents as `bits` of type `scalar`.
    pub(crate) fn from_bits(bits: u64, scalar: Scalar) -> Value {
        Value::of_elementary(ElementaryValue::from_bits(bits, scalar))
    }

    fn of_elementary(value: ElementaryValue) -> Value {
        match value {
            ElementaryValue::Bool(value) => Value::Bool(value),
            ElementaryValue::Integer(value) => Value::Integer(value),
            ElementaryValue::Real(value) => Value::Real(value),
        }
    }

    /// The inverse of [`Value::from_bits`]. A string has no bits, and gives 0.
    pub(crate) fn to_bits(&self, scalar: Scalar) -> u64 {
        match self {
            Value::Bool(value) => u64::from(*value),
            Value::Integer(value) => scalar.wrap(*value as u64),
            Value::Real(value) => scalar.real_bits(*value),
            Value::Text(_) => 0,
        }
    }

    /// The value that a variable of type `ty` stores as `bits`.
    pub(crate) fn of_stored(bits: u64, ty: &Type) -> Option<Value> {
        Some(match Value::from_bits(bits, ty.scalar()?) {
            Value::Integer(ticks) => Value::Integer(ticks * i128::from(ty.tick())),
            other => other,
        })
    }

    /// The bits with which a variable of type `ty` stores this value: the inverse of [`Value::of_stored`].
    pub(crate) fn stored(&self, ty: &Type) -> Option<u64> {
        Some(match self {
            Value::Integer(value) => ty.scalar()?.wrap((value / i128::from(ty.tick())) as u64),
            other => other.to_bits(ty.scalar()?),
        })
    }

    /// Reads a value from the bytes of a variable. Compound types have none.
    pub fn decode(bytes: &[u8], ty: &Type) -> Option<Value> {
        if let Type::String(string) = ty {
            let unit = string.unit() as usize;
            let characters = bytes.chunks(unit).take(string.capacity as usize);
            let length = characters.take_while(|character| character.iter().any(|&byte| byte != 0)).count();
            return Some(Value::Text(bytes.get(..length * unit)?.to_vec()));
        }
        let scalar = ty.scalar()?;
        let size = scalar.size() as usize;
        let mut word = [0; 8];
        word[..size].copy_from_slice(bytes.get(..size)?);
        Value::of_stored(u64::from_le_bytes(word), ty)
    }

    /// The bytes that store this value in a variable, unless it is no value of that type.
    pub fn encode(&self, ty: &Type) -> Option<Vec<u8>> {
        if let (Value::Text(text), Type::String(string)) = (self, ty) {
            let mut bytes = text.clone();
            bytes.resize(string.size() as usize, 0);
            return (text.len() < bytes.len()).then_some(bytes);
        }
        let scalar = ty.scalar()?;
        let fits = match self {
            Value::Bool(_) => scalar == Scalar::Bool,
            Value::Integer(value) => {
                let tick = i128::from(ty.tick());
                scalar.is_integer()
                    && value % tick == 0
                    && ty.range().unwrap_or(scalar.range()).contains(&(value / tick))
            }
            Value::Real(_) => scalar.is_real(),
            Value::Text(_) => false,
        };
        self.stored(ty).filter(|_| fits).map(|bits| bits.to_le_bytes()[..scalar.size() as usize].to_vec())
    }

    /// Orders two values of type `ty`. Returns `None` if one is NaN, or if they are of different kinds.
    pub fn compare(&self, other: &Value, ty: &Type) -> Option<Ordering> {
        match (self, other, ty) {
            (Value::Bool(a), Value::Bool(b), _) => Some(a.cmp(b)),
            (Value::Integer(a), Value::Integer(b), _) => Some(a.cmp(b)),
            (Value::Real(a), Value::Real(b), _) => a.partial_cmp(b),
            (Value::Text(a), Value::Text(b), Type::String(string)) => {
                Some(crate::ir::text::order(a, b, string.wide))
            }
            _ => None,
        }
    }

    /// Whether both are exactly the same value. Unlike `==`, this holds for NaN.
    pub fn is_identical(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Real(a), Value::Real(b)) => a.to_bits() == b.to_bits(),
            _ => self == other,
        }
    }
}
