//! Values that move with time, and for how many rounds every decision that depends on them stays the same.
//!
//! The operations of `Horizon` compute a result with its slope, and shorten the horizon to the rounds in which that
//! slope holds. They give up if no later round is left, or if the result would not move evenly.

use crate::{Binary, Comparison, Scalar, Unary, arithmetic};

use super::{Flow, Leave};

/// A value in the present round. In each later round, it is greater by `slope`. Only an integer can have a slope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Number {
    pub bits: u64,
    pub slope: i128,
}

impl From<u64> for Number {
    fn from(bits: u64) -> Number {
        Number { bits, slope: 0 }
    }
}

impl Number {
    /// The bits, for an operation that cannot follow a moving value.
    pub fn steady(self) -> Flow<u64> {
        if self.slope == 0 { Ok(self.bits) } else { Err(Leave::Unknown) }
    }
}

/// The number of later rounds in which no value wraps around, and no comparison has another outcome.
#[derive(Clone, Copy, Debug)]
pub struct Horizon(pub u64);

impl Horizon {
    /// Shortens the horizon so that `value`, which grows by `slope` in each round, does not go past `edge`. For
    /// example, the value 10 with the slope 3 and the edge 20 allows 3 more rounds.
    pub(super) fn stop_at(&mut self, value: i128, slope: i128, edge: i128) -> Flow {
        if slope != 0 && (edge - value).signum() != -slope.signum() {
            self.0 = i128::from(self.0).min((edge - value) / slope) as u64;
        }
        if self.0 == 0 { Err(Leave::Unknown) } else { Ok(()) }
    }

    /// Makes a number, and shortens the horizon to the last round before it wraps around.
    pub(super) fn number(&mut self, scalar: Scalar, bits: u64, slope: i128) -> Flow<Number> {
        if slope != 0 {
            let range = Some(scalar.range()).filter(|_| scalar.is_integer()).ok_or(Leave::Unknown)?;
            self.stop_at(scalar.integer(bits), slope, if slope > 0 { *range.end() } else { *range.start() })?;
        }
        Ok(Number { bits, slope })
    }

    /// Shortens the horizon so that the difference `gap` between two values keeps its sign. `slope` is the slope of
    /// that difference.
    pub(super) fn keep_order(&mut self, gap: i128, slope: i128) -> Flow {
        self.stop_at(gap, slope, gap.signum())
    }

    pub(super) fn compare(&mut self, how: Comparison, scalar: Scalar, a: Number, b: Number) -> Flow<bool> {
        if a.slope != b.slope {
            self.keep_order(scalar.integer(a.bits) - scalar.integer(b.bits), a.slope - b.slope)?;
        }
        Ok(arithmetic::compare(how, scalar, a.bits, b.bits))
    }

    pub(super) fn unary(&mut self, operator: Unary, scalar: Scalar, a: Number) -> Flow<Number> {
        let slope = match operator {
            _ if a.slope == 0 => 0,
            Unary::Negate => -a.slope,
            Unary::Absolute if self.compare(Comparison::Less, scalar, a, 0.into())? => -a.slope,
            Unary::Absolute => a.slope,
            _ => return Err(Leave::Unknown),
        };
        self.number(scalar, arithmetic::unary(operator, scalar, a.bits), slope)
    }

    pub(super) fn binary(&mut self, operator: Binary, scalar: Scalar, a: Number, b: Number) -> Flow<Number> {
        let times = |moving: Number, factor: Number| {
            moving.slope.checked_mul(scalar.integer(factor.steady()?)).ok_or(Leave::Unknown)
        };
        let slope = match operator {
            _ if (a.slope, b.slope) == (0, 0) => 0,
            Binary::Add => a.slope + b.slope,
            Binary::Subtract => a.slope - b.slope,
            Binary::Multiply if a.slope == 0 => times(b, a)?,
            Binary::Multiply => times(a, b)?,
            Binary::Minimum if self.compare(Comparison::Less, scalar, b, a)? => b.slope,
            Binary::Maximum if self.compare(Comparison::Greater, scalar, b, a)? => b.slope,
            Binary::Minimum | Binary::Maximum => a.slope,
            Binary::Remainder => a.slope - self.quotient_slope(scalar, a, b)? * scalar.integer(b.bits),
            _ => return Err(Leave::Unknown),
        };
        self.number(scalar, arithmetic::binary(operator, scalar, a.bits, b.bits), slope)
    }

    /// The slope of `a / b`. The quotient moves evenly if the divisor divides the slope of `a`. Otherwise it counts
    /// as steady, and the horizon ends before its next change.
    pub(super) fn quotient_slope(&mut self, scalar: Scalar, a: Number, b: Number) -> Flow<i128> {
        let (value, divisor) = (scalar.integer(a.bits), scalar.integer(b.steady()?));
        if a.slope == 0 {
            return Ok(0);
        }
        // Division rounds toward zero, so the dividend must keep its sign.
        self.keep_order(value, a.slope)?;
        if a.slope.checked_rem(divisor).ok_or(Leave::Unknown)? == 0 {
            return Ok(a.slope / divisor);
        }
        // The quotient stays the same from this multiple of the divisor up to just before the next one, counted away
        // from zero.
        let nearest = value / divisor * divisor;
        let is_outward = a.slope.signum() == value.signum();
        let edge = if is_outward { nearest + (divisor.abs() - 1) * value.signum() } else { nearest };
        self.stop_at(value, a.slope, edge).map(|()| 0)
    }

    pub(super) fn convert(&mut self, from: Scalar, to: Scalar, a: Number) -> Flow<Number> {
        if to == Scalar::Bool && a.slope != 0 {
            return Ok(u64::from(self.compare(Comparison::NotEqual, from, a, 0.into())?).into());
        }
        self.number(to, arithmetic::convert(from, to, a.bits), a.slope)
    }
}
