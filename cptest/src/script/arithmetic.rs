//! Works out sums and products of whole numbers, such as the `2 * 3 + 1` that a FOR makes of `2 * i + 1`.
//!
//! Division is left to the compiler, because its result depends on the type that the line needs.

/// The most bytes in a text that is worked out. This also bounds the recursion.
const LONGEST: usize = 200;

/// The value of `text`, if it has only decimal numbers, `+`, `-`, `*` and brackets, and nothing overflows.
pub(super) fn whole_number(text: &str) -> Option<i64> {
    let mut rest = Some(text).filter(|text| text.len() <= LONGEST)?;
    sum(&mut rest).filter(|_| rest.trim().is_empty())
}

/// Removes `sign` from the start of `rest`, and tells whether it was there.
fn take(rest: &mut &str, sign: char) -> bool {
    let after = rest.trim_start().strip_prefix(sign);
    *rest = after.unwrap_or(rest);
    after.is_some()
}

fn sum(rest: &mut &str) -> Option<i64> {
    let mut value = product(rest)?;
    loop {
        if take(rest, '+') {
            value = value.checked_add(product(rest)?)?;
        } else if take(rest, '-') {
            value = value.checked_sub(product(rest)?)?;
        } else {
            return Some(value);
        }
    }
}

fn product(rest: &mut &str) -> Option<i64> {
    let mut value = factor(rest)?;
    while take(rest, '*') {
        value = value.checked_mul(factor(rest)?)?;
    }
    Some(value)
}

fn factor(rest: &mut &str) -> Option<i64> {
    if take(rest, '-') {
        return factor(rest)?.checked_neg();
    } else if take(rest, '(') {
        return sum(rest).filter(|_| take(rest, ')'));
    }
    let text = rest.trim_start();
    let digits;
    (digits, *rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    digits.parse().ok()
}
