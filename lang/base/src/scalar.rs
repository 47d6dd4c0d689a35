//! The machine types that the IR computes with.
//!
//! A value of any of them is passed around as a `u64`. An integer is extended by its sign or with zeros, and a real has
//! its IEEE 754 bits in the low part.

use std::ops::RangeInclusive;

/// A machine type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are named like Rust's types")]
pub enum Scalar {
    Bool,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

use Scalar::*;

impl Scalar {
    /// The size in bytes.
    pub fn size(self) -> u32 {
        match self {
            Bool | I8 | U8 => 1,
            I16 | U16 => 2,
            I32 | U32 | F32 => 4,
            I64 | U64 | F64 => 8,
        }
    }

    /// The size in bits. A BOOL takes a whole byte.
    pub fn bits(self) -> u32 {
        self.size() * 8
    }

    /// Whether this is a floating-point type.
    pub fn is_real(self) -> bool {
        matches!(self, F32 | F64)
    }

    /// Whether this is an integer type. `Bool` does not count as one.
    pub fn is_integer(self) -> bool {
        self != Bool && !self.is_real()
    }

    /// Whether this is a signed integer type.
    pub fn is_signed(self) -> bool {
        matches!(self, I8 | I16 | I32 | I64)
    }

    /// The values of an integer type, or of `Bool`.
    pub fn range(self) -> RangeInclusive<i128> {
        match self {
            Bool => 0..=1,
            _ if self.is_signed() => -(1 << (self.bits() - 1))..=(1 << (self.bits() - 1)) - 1,
            _ => 0..=(1 << self.bits()) - 1,
        }
    }

    /// Keeps as many low bits as the type has, and extends them by its sign or with zeros.
    pub fn wrap(self, bits: u64) -> u64 {
        let unused = 64 - self.bits();
        if self.is_signed() { ((bits << unused) as i64 >> unused) as u64 } else { bits << unused >> unused }
    }

    /// The number that `bits` stand for in this integer type.
    pub fn integer(self, bits: u64) -> i128 {
        let bits = self.wrap(bits);
        if self.is_signed() { (bits as i64).into() } else { bits.into() }
    }

    /// The number that `bits` stand for in this floating-point type.
    pub fn real(self, bits: u64) -> f64 {
        if self == F32 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    /// The bits of `value`, rounded to this floating-point type.
    pub fn real_bits(self, value: f64) -> u64 {
        if self == F32 { (value as f32).to_bits().into() } else { value.to_bits() }
    }
}
