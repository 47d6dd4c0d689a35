//! Finds the values that an integer can have, from its expression and from the counted loops around it. An index that
//! is sure to be in bounds needs no check.

use scanrig_ir::{Binary, Expr, ExprKind, Index, Scalar};

use super::Translator;

/// An operand that is nested deeper than this is taken to have any value of its type.
const DEEPEST: u32 = 8;

/// The integers from `low` to `high`, with both ends.
#[derive(Clone, Copy)]
pub(in crate::codegen) struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    /// All values that memory can hold for a `scalar`.
    fn of(scalar: Scalar) -> Interval {
        // A pointer can leave any number in a BOOL.
        let all = if scalar == Scalar::Bool { Scalar::U8 } else { scalar }.range();
        Interval { low: *all.start(), high: *all.end() }
    }

    fn is_within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// The results of `operator` before they wrap around, if they are known.
    fn combined(self, operator: Binary, other: Interval) -> Option<Interval> {
        let (Interval { low: a, high: b }, Interval { low: c, high: d }) = (self, other);
        let (low, high) = match operator {
            Binary::Add => (a + c, b + d),
            Binary::Subtract => (a - d, b - c),
            Binary::Multiply => {
                let corners = [a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?];
                (corners.into_iter().min()?, corners.into_iter().max()?)
            }
            Binary::Remainder if c > 0 => (a.clamp(1 - d, 0), b.clamp(0, d - 1)),
            Binary::And if c >= 0 => (0, d),
            Binary::Minimum => (a.min(c), b.min(d)),
            Binary::Maximum => (a.max(c), b.max(d)),
            _ => return None,
        };
        Some(Interval { low, high })
    }
}

impl Translator<'_> {
    /// Whether `index` can be used without a check.
    pub fn is_in_bounds(&self, index: &Index) -> bool {
        let bounds =
            Interval { low: index.low.into(), high: i128::from(index.low) + i128::from(index.count) - 1 };
        self.plan.optimises && self.range(&index.value, DEEPEST).is_within(bounds)
    }

    /// An interval that is sure to hold the value of `expr`. `depth` is how many more levels of operands to look at.
    fn range(&self, expr: &Expr, depth: u32) -> Interval {
        let whole = Interval::of(expr.scalar);
        let found = match &expr.kind {
            _ if depth == 0 || !expr.scalar.is_integer() => None,
            ExprKind::Constant(_) => expr.integer().map(|value| Interval { low: value, high: value }),
            ExprKind::Load(place) => self.counter(place, expr.scalar).map(|counter| counter.range),
            ExprKind::Convert(operand) if operand.scalar.is_integer() => Some(self.range(operand, depth - 1)),
            ExprKind::Binary(operator, pair) => {
                self.range(&pair[0], depth - 1).combined(*operator, self.range(&pair[1], depth - 1))
            }
            _ => None,
        };
        // A result that can leave its type may have wrapped around to any value.
        found.filter(|range| range.is_within(whole)).unwrap_or(whole)
    }
}
