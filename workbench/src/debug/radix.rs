//! Writes integers and bit strings as decimal, hexadecimal or binary literals.

use scanrig_lang::{Elementary, Type, Value};

/// The base in which integers are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Radix {
    /// As `192`.
    #[default]
    Decimal,
    /// As `16#00C0`.
    Hexadecimal,
    /// As `2#0000_0000_1100_0000`.
    Binary,
}

impl Radix {
    /// Whether `ty` is BYTE, WORD, DWORD or LWORD.
    pub fn is_bit_string(ty: &Type) -> bool {
        use Elementary::{Byte, Dword, Lword, Word};
        matches!(ty, Type::Elementary(Byte | Word | Dword | Lword))
    }

    /// `value` as an IEC literal. In hexadecimal and binary, an integer shows all bits of its type, and a negative one
    /// shows its two's complement. Other values, such as reals and times, are the same in every radix.
    pub fn literal(self, value: &Value, ty: &Type) -> String {
        let has_bits =
            matches!(ty, Type::Enumeration(_)) || ty.elementary().is_some_and(Elementary::is_integer);
        let (&Value::Integer(number), true) = (value, has_bits) else { return value.to_literal(ty) };
        let width = 8 * ty.size().clamp(1, 8) as usize;
        let bits = number as u64 & (u64::MAX >> (64 - width));
        match self {
            Radix::Decimal => value.to_literal(ty),
            Radix::Hexadecimal => format!("16#{bits:00$X}", width / 4),
            Radix::Binary => {
                let groups = (0..width / 4).rev().map(|group| format!("{:04b}", (bits >> (4 * group)) & 0xF));
                format!("2#{}", groups.collect::<Vec<_>>().join("_"))
            }
        }
    }
}
