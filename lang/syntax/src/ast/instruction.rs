//! The syntax tree of Instruction List.

use super::{Access, Argument, Expr, ExprKind, Name, Operator};
use scanrig_base::Comparison;
use scanrig_base::source::Span;

#[derive(Clone, Debug)]
pub struct Instruction {
    pub span: Span,
    pub kind: InstructionKind,
}

#[derive(Clone, Debug)]
pub enum InstructionKind {
    Label(Name),
    /// An operator or a function, with its operands.
    Plain(Name, Vec<Expr>),
    /// A function with all its arguments in parentheses.
    Formal(Name, Vec<Argument>),
    /// CAL and its kin.
    Call(Name, Access, Vec<Argument>),
    /// `ADD( a`: the operator waits for the matching [`InstructionKind::Close`].
    Open(Name, Option<Expr>),
    Close,
    /// Its syntax error is reported.
    Invalid,
}

impl Instruction {
    /// Whether it is `ST name`.
    pub fn stores_to(&self, name: &str) -> bool {
        matches!(&self.kind, InstructionKind::Plain(operator, operands) if operator.is("ST") && matches!(&operands[..], [Expr { kind: ExprKind::Access(target), .. }] if target.root.is(name)))
    }
}

/// What an operator of IL does. The flag of the first three is the modifier N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mnemonic {
    Load(bool),
    Store(bool),
    Combine(Operator, bool),
    /// S writes TRUE, and R FALSE.
    Latch(bool),
    Not,
    /// These three run always, or only if the current result has the given value.
    Jump(Option<bool>),
    Call(Option<bool>),
    Return(Option<bool>),
    /// Gives a block's input of this name the current result, and calls the block.
    Input,
}

impl Mnemonic {
    pub fn named(name: &str) -> Option<Mnemonic> {
        let upper = name.to_ascii_uppercase();
        let condition = |suffix: &str| match suffix {
            "" => Some(None),
            "C" => Some(Some(true)),
            "CN" | "N" => Some(Some(false)),
            _ => None,
        };
        let compare = |comparison| Mnemonic::Combine(Operator::Compare(comparison), false);
        Some(match upper.as_str() {
            "LD" | "LDN" => Mnemonic::Load(upper == "LDN"),
            "ST" | "STN" => Mnemonic::Store(upper == "STN"),
            "S" | "R" => Mnemonic::Latch(upper == "S"),
            "NOT" => Mnemonic::Not,
            "AND" | "&" | "ANDN" | "&N" => {
                Mnemonic::Combine(Operator::And, matches!(upper.as_str(), "ANDN" | "&N"))
            }
            "OR" | "ORN" => Mnemonic::Combine(Operator::Or, upper == "ORN"),
            "XOR" | "XORN" => Mnemonic::Combine(Operator::Xor, upper == "XORN"),
            "ADD" => Mnemonic::Combine(Operator::Add, false),
            "SUB" => Mnemonic::Combine(Operator::Subtract, false),
            "MUL" => Mnemonic::Combine(Operator::Multiply, false),
            "DIV" => Mnemonic::Combine(Operator::Divide, false),
            "MOD" => Mnemonic::Combine(Operator::Modulo, false),
            "EQ" => compare(Comparison::Equal),
            "NE" => compare(Comparison::NotEqual),
            "LT" => compare(Comparison::Less),
            "LE" => compare(Comparison::LessOrEqual),
            "GT" => compare(Comparison::Greater),
            "GE" => compare(Comparison::GreaterOrEqual),
            "S1" | "R1" | "CLK" | "CU" | "CD" | "PV" | "IN" | "PT" => Mnemonic::Input,
            _ if let Some(suffix) = upper.strip_prefix("JMP") => Mnemonic::Jump(condition(suffix)?),
            _ if let Some(suffix) = upper.strip_prefix("CAL") => Mnemonic::Call(condition(suffix)?),
            _ => Mnemonic::Return(condition(upper.strip_prefix("RET")?)?),
        })
    }
}
