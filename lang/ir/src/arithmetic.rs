//! What each operator computes. Constants are folded with this, and machine code must agree with it.

use super::Scalar;
pub use scanrig_base::Comparison;

/// An operator whose operand has the type of its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Absolute,
    SquareRoot,
    RoundToEven,
    /// Encodes a `U64` as BCD. Digits that do not fit are lost.
    ToBcd,
    /// Decodes a `U64` from BCD.
    FromBcd,
}

/// An operator whose operands have the type of its result, except that the count of a shift or a rotation is `U64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// The division of reals. Integers have [`super::ExprKind::Divide`], which can fault.
    Divide,
    /// The remainder has the dividend's sign, and is 0 for a divisor of 0.
    Remainder,
    And,
    Or,
    Xor,
    /// Shifts fill with zeros.
    ShiftLeft,
    ShiftRight,
    RotateLeft,
    RotateRight,
    /// The second operand if it is less, else the first.
    Minimum,
    /// The second operand if it is greater, else the first.
    Maximum,
}

/// The functions of reals that machine code computes by a call into Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Math {
    Ln,
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Power,
    RoundAwayFromZero,
}

impl Math {
    /// Computes the function. Only `Atan2` and `Power` use `y`. It uses `libm`, which gives the same bits on every
    /// computer, while the system's library does not.
    pub fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Math::Ln => libm::log(x),
            Math::Log => libm::log10(x),
            Math::Exp => libm::exp(x),
            Math::Sin => libm::sin(x),
            Math::Cos => libm::cos(x),
            Math::Tan => libm::tan(x),
            Math::Asin => libm::asin(x),
            Math::Acos => libm::acos(x),
            Math::Atan => libm::atan(x),
            Math::Atan2 => libm::atan2(x, y),
            Math::Power => libm::pow(x, y),
            Math::RoundAwayFromZero => x.round(),
        }
    }
}

/// The bits of the result of `operator` for a value of type `scalar`.
pub fn unary(operator: Unary, scalar: Scalar, bits: u64) -> u64 {
    let real = |apply: fn(f64) -> f64| scalar.real_bits(apply(scalar.real(bits)));
    match operator {
        Unary::Not if scalar == Scalar::Bool => bits ^ 1,
        Unary::Not => scalar.wrap(!bits),
        Unary::Negate if scalar.is_real() => real(|x| -x),
        Unary::Negate => scalar.wrap(bits.wrapping_neg()),
        Unary::Absolute if scalar.is_real() => real(f64::abs),
        Unary::Absolute => scalar.wrap(scalar.integer(bits).unsigned_abs() as u64),
        Unary::SquareRoot => real(f64::sqrt),
        Unary::RoundToEven => real(f64::round_ties_even),
        Unary::ToBcd => (0..16).map(|digit| (bits / 10_u64.pow(digit) % 10) << (4 * digit)).sum(),
        Unary::FromBcd => (0..16).map(|digit| (bits >> (4 * digit) & 15) * 10_u64.pow(digit)).sum(),
    }
}

/// The bits of the result of `operator` for two values of type `scalar`.
pub fn binary(operator: Binary, scalar: Scalar, a: u64, b: u64) -> u64 {
    match operator {
        Binary::Minimum => return if compare(Comparison::Less, scalar, b, a) { b } else { a },
        Binary::Maximum => return if compare(Comparison::Greater, scalar, b, a) { b } else { a },
        _ => {}
    }
    if scalar.is_real() {
        // For these operators, rounding the double result to single equals computing in single.
        let (x, y) = (scalar.real(a), scalar.real(b));
        return scalar.real_bits(match operator {
            Binary::Add => x + y,
            Binary::Subtract => x - y,
            Binary::Multiply => x * y,
            _ => x / y,
        });
    }
    let width = u64::from(scalar.bits());
    // The bits of `a` without the extension of its sign.
    let pattern = u128::from(a << (64 - width) >> (64 - width));
    let rotate_left = |count: u64| (pattern << count | pattern >> (width - count)) as u64;
    scalar.wrap(match operator {
        Binary::Add => a.wrapping_add(b),
        Binary::Subtract => a.wrapping_sub(b),
        Binary::Multiply => a.wrapping_mul(b),
        Binary::Remainder => scalar.integer(a).checked_rem(scalar.integer(b)).unwrap_or(0) as u64,
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::ShiftLeft => (pattern << b.min(width)) as u64,
        Binary::ShiftRight => (pattern >> b.min(width)) as u64,
        Binary::RotateLeft => rotate_left(b % width),
        Binary::RotateRight => rotate_left(width - b % width),
        Binary::Divide | Binary::Minimum | Binary::Maximum => divide(scalar, a, b).unwrap_or(0),
    })
}

/// Divides integers and rounds toward zero. The least value divided by -1 wraps around. A divisor of 0 gives `None`.
pub fn divide(scalar: Scalar, a: u64, b: u64) -> Option<u64> {
    scalar.integer(a).checked_div(scalar.integer(b)).map(|quotient| scalar.wrap(quotient as u64))
}

/// Whether `comparison` holds for two values of type `scalar`, which are given as their bits.
pub fn compare(comparison: Comparison, scalar: Scalar, a: u64, b: u64) -> bool {
    comparison.holds(if scalar.is_real() {
        scalar.real(a).partial_cmp(&scalar.real(b))
    } else {
        Some(scalar.integer(a).cmp(&scalar.integer(b)))
    })
}

/// Converts the bits of a value to another type. An integer keeps its low bits. A real that becomes an integer is
/// first cut toward zero and clamped to 64 bits, and NaN gives 0.
pub fn convert(from: Scalar, to: Scalar, bits: u64) -> u64 {
    match (from.is_real(), to) {
        (true, Scalar::Bool) => (from.real(bits) != 0.0).into(),
        (true, Scalar::F32 | Scalar::F64) => to.real_bits(from.real(bits)),
        (true, Scalar::U64) if from.real(bits) > 0.0 => from.real(bits) as u64,
        (true, _) => to.wrap(from.real(bits) as i64 as u64),
        (false, Scalar::Bool) => (bits != 0).into(),
        (false, Scalar::F32) => (from.integer(bits) as f32).to_bits().into(),
        (false, Scalar::F64) => (from.integer(bits) as f64).to_bits(),
        (false, _) => to.wrap(bits),
    }
}
