//! Faults in Instruction List: other operators, missing instructions, and rungs that change places.

use super::statements::{counterpart, mistaken_function};
use super::{Mutation, Walker};
use crate::syntax::ast::{ExprKind, Instruction, InstructionKind, Mnemonic, Name};

/// Each operator that has a negated form, and that form.
const NEGATED: [(&str, &str); 9] = [
    ("LD", "LDN"),
    ("ST", "STN"),
    ("AND", "ANDN"),
    ("&", "&N"),
    ("OR", "ORN"),
    ("XOR", "XORN"),
    ("JMPC", "JMPCN"),
    ("CALC", "CALCN"),
    ("RETC", "RETCN"),
];

/// What an instruction does, and the name of its first operand.
fn parts(instruction: &Instruction) -> (Option<Mnemonic>, Option<&Name>) {
    match &instruction.kind {
        InstructionKind::Plain(operator, operands) => {
            let name = operands.first().and_then(|operand| match &operand.kind {
                ExprKind::Access(access) => Some(&access.root),
                _ => None,
            });
            (Mnemonic::named(&operator.text), name)
        }
        InstructionKind::Call(operator, callee, _) => (Mnemonic::named(&operator.text), Some(&callee.root)),
        _ => (None, None),
    }
}

/// Whether `instruction` writes a variable or calls an instance.
fn writes(instruction: &Instruction) -> bool {
    matches!(
        parts(instruction).0,
        Some(Mnemonic::Store(_) | Mnemonic::Latch(_) | Mnemonic::Call(_) | Mnemonic::Input)
    )
}

/// Whether `reader` names a variable that `writer` writes.
fn needs(reader: &[Instruction], writer: &[Instruction]) -> bool {
    let mut written = writer
        .iter()
        .filter(|instruction| writes(instruction))
        .filter_map(|instruction| parts(instruction).1);
    written.any(|name| {
        reader.iter().filter_map(|instruction| parts(instruction).1).any(|other| other.is(&name.text))
    })
}

impl Walker<'_> {
    pub(super) fn instructions(&mut self, instructions: &mut Vec<Instruction>) {
        self.swap_rungs(instructions);
        let mut kept = Vec::with_capacity(instructions.len());
        let mut pending = std::mem::take(instructions).into_iter().peekable();
        while let Some(mut instruction) = pending.next() {
            let is_logical = |instruction: &Instruction| matches!(parts(instruction).0, Some(Mnemonic::Combine(operator, _)) if operator.is_logical());
            // A load is of a BOOL if the variable is one, or if logic follows.
            let is_bool = parts(&instruction).1.is_some_and(|name| self.names.is_bool(&name.text))
                || pending.peek().is_some_and(is_logical);
            let can_go = is_logical(&instruction)
                || writes(&instruction)
                || parts(&instruction).0 == Some(Mnemonic::Not);
            let mut stays = true;
            self.guarded(Some(instruction.span), |walker| {
                walker.operands(&mut instruction);
                walker.operator(&mut instruction, is_bool);
                stays = !(can_go && walker.leave_out(instruction.span));
            });
            kept.extend(stays.then_some(instruction));
        }
        *instructions = kept;
    }

    fn operands(&mut self, instruction: &mut Instruction) {
        match &mut instruction.kind {
            // The operand of a jump is a label, not a value.
            InstructionKind::Plain(operator, operands)
                if !matches!(Mnemonic::named(&operator.text), Some(Mnemonic::Jump(_))) =>
            {
                operands.iter_mut().for_each(|operand| self.expression(operand));
            }
            InstructionKind::Open(_, Some(operand)) => self.expression(operand),
            InstructionKind::Formal(_, arguments) | InstructionKind::Call(_, _, arguments) => {
                self.arguments(arguments)
            }
            _ => {}
        }
    }

    /// Offers other operators. A load or a store is only negated if its value `is_bool`.
    fn operator(&mut self, instruction: &mut Instruction, is_bool: bool) {
        let (InstructionKind::Plain(operator, _)
        | InstructionKind::Open(operator, _)
        | InstructionKind::Formal(operator, _)
        | InstructionKind::Call(operator, ..)) = &mut instruction.kind
        else {
            return;
        };
        let can_negate = is_bool
            || !matches!(Mnemonic::named(&operator.text), Some(Mnemonic::Load(_) | Mnemonic::Store(_)));
        let negated =
            NEGATED.into_iter().find_map(|(a, b)| counterpart(&operator.text, a, b)).filter(|_| can_negate);
        let others = [
            mistaken_function(&operator.text),
            negated.map(|new| (Mutation::Negation, new)),
            counterpart(&operator.text, "S", "R").map(|new| (Mutation::Latch, new)),
        ];
        for (mutation, new) in others.into_iter().flatten() {
            if self.replace(mutation, operator.span, new) {
                operator.text = new.into();
            }
        }
    }

    /// Offers to swap two neighbouring rungs, if one names what the other writes. A rung starts with a load, and ends
    /// with the last write before the next load. Rungs with a label, a jump or a return stay where they are.
    fn swap_rungs(&mut self, instructions: &mut [Instruction]) {
        let is_load = |instruction: &Instruction| matches!(parts(instruction).0, Some(Mnemonic::Load(_)));
        let is_straight = |instruction: &Instruction| {
            !matches!(instruction.kind, InstructionKind::Label(_))
                && !matches!(parts(instruction).0, Some(Mnemonic::Jump(_) | Mnemonic::Return(_)))
        };
        let rungs: Vec<&[Instruction]> = instructions.chunk_by(|a, b| !(writes(a) && is_load(b))).collect();
        let mut start = 0;
        let mut chosen = None;
        for pair in rungs.windows(2) {
            let (first, second) = (pair[0], pair[1]);
            let span = first[0].span.to(first[first.len() - 1].span);
            if self.looks_at(span)
                && is_load(&first[0])
                && first.iter().chain(second).all(is_straight)
                && (needs(first, second) || needs(second, first))
                && self.swap_with(span, second[0].span.to(second[second.len() - 1].span))
            {
                chosen = Some((start..start + first.len() + second.len(), first.len()));
            }
            start += first.len();
        }
        if let Some((range, length)) = chosen {
            instructions[range].rotate_left(length);
        }
    }
}
