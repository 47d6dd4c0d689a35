//! The syntax tree of Instruction List.

use scanrig_base::{Comparison, Span};

use super::{Access, Argument, Expr, ExprKind, Name, Operator};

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
    /// CAL, CALC or CALCN, with the instance and its arguments.
    Call(Name, Access, Vec<Argument>),
    /// An operator with an opening parenthesis, as in `ADD( a`. It applies at the matching [`InstructionKind::Close`].
    Open(Name, Option<Expr>),
    Close,
    /// A line with a syntax error, which is reported already.
    Invalid,
}

impl Instruction {
    /// Whether this instruction is `ST name`.
    pub fn stores_to(&self, name: &str) -> bool {
        let InstructionKind::Plain(operator, operands) = &self.kind else { return false };
        let [Expr { kind: ExprKind::Access(target), .. }] = &operands[..] else { return false };
        operator.is("ST") && target.root.is(name)
    }
}

/// What an operator of IL does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mnemonic {
    /// LD; or LDN, if the flag is true.
    Load(bool),
    /// ST; or STN, if the flag is true.
    Store(bool),
    /// An operator such as AND or ADD. The flag is true if the operand is negated, as in ANDN.
    Combine(Operator, bool),
    /// S or R, with the value that it writes.
    Latch(bool),
    Not,
    /// JMP. With a value, it jumps only if the current result has that value: true for JMPC, and false for JMPCN.
    Jump(Option<bool>),
    /// CAL, with a condition like that of [`Mnemonic::Jump`].
    Call(Option<bool>),
    /// RET, with a condition like that of [`Mnemonic::Jump`].
    Return(Option<bool>),
    /// An operator such as `CU` or `PT`. It gives the current result to the block's input of that name, and calls the
    /// block.
    Input,
}

impl Mnemonic {
    /// The operator with this name, in any letter case.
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
