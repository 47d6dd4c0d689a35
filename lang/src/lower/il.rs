//! Lowers Instruction List. The current result has a known type at each instruction, and is kept in locals.
//!
//! The *current result* is the accumulator of IL: `LD` loads it, operators change it, and `ST` stores it. Where a
//! method takes `wanted`, that is the current result on which a conditional instruction acts: true for JMPC, false for
//! JMPCN, and `None` for a plain JMP.

use super::expression::ExpressionLowerer;
use super::typed::Typed;
use crate::codes;
use crate::coverage::{Criterion, Draft};
use crate::declarations::{Target, declared_twice};
use crate::ir::{Expr, Operation, Place, Statement};
use crate::name::NameMap;
use crate::resolve::{Lookup, Resolving};
use crate::source::Span;
use crate::syntax::ast::{
    self, Argument, ExprKind, Instruction, InstructionKind, Mnemonic, Name, PouKind, UnaryOperator,
};
use crate::types::{Elementary, Type};

/// The current result.
#[derive(Clone)]
enum Current {
    /// Nothing is loaded yet.
    Empty,
    /// The result is unknown after an error, or where no instruction leads.
    Unknown,
    Value(Typed),
}

impl From<Option<Typed>> for Current {
    fn from(value: Option<Typed>) -> Current {
        value.map_or(Current::Unknown, Current::Value)
    }
}

/// A label in the instructions.
struct Label {
    name: Name,
    number: u32,
    /// The position of the first instruction after the label that reads the current result. There is none if
    /// a new result is loaded first.
    reader: Option<usize>,
    /// The local in which each jump leaves the current result for the code after the label.
    slot: Option<(Place, Type)>,
}

/// Lowers one list of instructions.
struct InstructionLowerer<'l, 'a> {
    expressions: &'l mut ExpressionLowerer<'a>,
    instructions: &'l [Instruction],
    labels: NameMap<Label>,
    current: Current,
    /// Each open parenthesis: its operator, and the result before it.
    deferred: Vec<(&'l Name, Current)>,
    out: Vec<Statement>,
}

/// The IR of a body in Instruction List.
pub(crate) fn lower(expressions: &mut ExpressionLowerer<'_>, instructions: &[Instruction]) -> Vec<Statement> {
    InstructionLowerer::lower(expressions, instructions).out
}

/// Lowers instructions that stand in an expression, and returns the current result after the last one.
pub(crate) fn value(
    expressions: &mut ExpressionLowerer<'_>,
    instructions: &[Instruction],
    span: Span,
) -> Option<Typed> {
    let is_control = |instruction: &&Instruction| {
        matches!(mnemonic_of(instruction), Some(Mnemonic::Jump(_) | Mnemonic::Return(_)))
            || matches!(instruction.kind, InstructionKind::Label(_))
    };
    if let Some(control) = instructions.iter().find(is_control) {
        return expressions.error(
            codes::MISPLACED_JUMP,
            control.span,
            "instructions that compute a value cannot have labels, jumps or returns".into(),
        );
    }
    let mut listing = InstructionLowerer::lower(expressions, instructions);
    Some(Typed { span, ..listing.read(span)? }.after(listing.out))
}

fn mnemonic_of(instruction: &Instruction) -> Option<Mnemonic> {
    match &instruction.kind {
        InstructionKind::Plain(name, _)
        | InstructionKind::Call(name, ..)
        | InstructionKind::Open(name, _) => Mnemonic::named(&name.text),
        _ => None,
    }
}

fn first_operand(instruction: &Instruction) -> Option<&ast::Access> {
    match &instruction.kind {
        InstructionKind::Plain(_, operands)
            if let Some(ast::Expr { kind: ExprKind::Access(access), .. }) = operands.first() =>
        {
            Some(access)
        }
        _ => None,
    }
}

impl<'l, 'a> InstructionLowerer<'l, 'a> {
    fn lower(
        expressions: &'l mut ExpressionLowerer<'a>,
        instructions: &'l [Instruction],
    ) -> InstructionLowerer<'l, 'a> {
        let outer = expressions.builder.origin;
        let within = expressions.builder.within;
        let mut listing = InstructionLowerer {
            expressions,
            instructions,
            labels: NameMap::default(),
            current: Current::Empty,
            deferred: Vec::new(),
            out: Vec::new(),
        };
        listing.declare_labels();
        for (position, instruction) in instructions.iter().enumerate() {
            listing.expressions.builder.origin = instruction.span;
            if !matches!(instruction.kind, InstructionKind::Label(_)) {
                listing.out.extend(listing.expressions.builder.point(instruction.span));
                listing.out.extend(listing.expressions.builder.reach_statement(instruction.span));
            } else {
                listing.expressions.builder.within = within;
            }
            if listing.instruction(instruction, position).is_none() {
                listing.current = Current::Unknown;
            }
        }
        let unclosed = listing.deferred.iter().map(|(operator, _)| {
            codes::UNBALANCED_INSTRUCTION_PARENTHESES
                .error(operator.span, format!("this `{operator}(` has no closing parenthesis"))
        });
        listing.expressions.resolver.diagnostics.extend(unclosed);
        listing.expressions.builder.origin = outer;
        listing.expressions.builder.within = within;
        listing
    }

    /// Numbers the labels, and finds for each the instruction that reads the current result after it.
    fn declare_labels(&mut self) {
        let mut readers = vec![None; self.instructions.len() + 1];
        let mut positions = NameMap::default();
        let labels = || {
            self.instructions.iter().enumerate().filter_map(|(position, instruction)| {
                if let InstructionKind::Label(name) = &instruction.kind {
                    Some((position, name))
                } else {
                    None
                }
            })
        };
        for (position, name) in labels() {
            positions.entry(&name.text, || position);
        }
        // A second pass carries readers across backward jumps.
        for _ in 0..2 {
            for (position, instruction) in self.instructions.iter().enumerate().rev() {
                readers[position] = match (&instruction.kind, mnemonic_of(instruction)) {
                    (InstructionKind::Label(_), _) | (_, Some(Mnemonic::Call(None))) => readers[position + 1],
                    (_, Some(Mnemonic::Jump(None))) => first_operand(instruction)
                        .and_then(|label| readers[*positions.get(&label.root.text)?]),
                    (InstructionKind::Formal(..) | InstructionKind::Invalid, _)
                    | (_, Some(Mnemonic::Load(_) | Mnemonic::Return(None))) => None,
                    _ => Some(position),
                };
            }
        }
        for (position, name) in labels() {
            let label = Label {
                name: name.clone(),
                number: self.expressions.builder.new_label(),
                reader: readers[position],
                slot: None,
            };
            self.expressions.resolver.diagnostics.extend(
                self.labels
                    .insert(&name.text, label)
                    .err()
                    .map(|earlier| declared_twice(name, earlier.name.span)),
            );
        }
    }

    /// The current result, as a value at `span`.
    fn read(&mut self, span: Span) -> Option<Typed> {
        match &self.current {
            Current::Value(value) => Some(Typed { span, ..value.clone() }),
            Current::Unknown => None,
            Current::Empty => self.expressions.refuse(
                codes::NO_CURRENT_RESULT
                    .error(span, "there is no current result here")
                    .with_hint("load a value first, with LD"),
            ),
        }
    }

    /// Makes `value` the current result.
    fn set(&mut self, value: Typed) -> Option<()> {
        self.current = self.expressions.operations().hold_typed(value, &mut self.out).into();
        Some(())
    }

    /// The type that the instruction at `position` suggests for the current result.
    fn expected_at(&mut self, position: usize) -> Option<Type> {
        let operand = first_operand(self.instructions.get(position)?)?;
        self.expressions.quietly(|expressions| expressions.target(operand)).map(|target| target.ty)
    }

    /// Lowers the instruction at `position`. If this returns `None`, the current result is unknown afterwards.
    fn instruction(&mut self, instruction: &'l Instruction, position: usize) -> Option<()> {
        let span = instruction.span;
        match &instruction.kind {
            InstructionKind::Label(name) => self.label(name),
            InstructionKind::Plain(name, operands) => match (Mnemonic::named(&name.text), &operands[..]) {
                (None, _) | (Some(Mnemonic::Combine(_, false)), [_, _, ..]) => {
                    let current = self.read(span).map(|value| self.expressions.wire(value));
                    let arguments = [current.unwrap_or(ast::Expr { span, kind: ExprKind::Invalid })]
                        .into_iter()
                        .chain(operands.iter().cloned());
                    self.function(
                        name,
                        arguments.map(|value| Argument::Input(None, value)).collect(),
                        position,
                    )
                }
                (Some(mnemonic), _) => self.operator(mnemonic, name, operands, position),
            },
            InstructionKind::Formal(name, arguments) => self.function(name, arguments.clone(), position),
            InstructionKind::Call(name, callee, arguments) if name.is("CAL") && self.has_result(callee) => {
                self.function(&callee.root, arguments.clone(), position)
            }
            InstructionKind::Call(name, callee, arguments) => {
                let call = ast::Call { span, callee: callee.clone(), arguments: arguments.clone() };
                let mut body = Vec::new();
                self.expressions.call_for_effect(&call, &mut body)?;
                self.conditionally(
                    if let Some(Mnemonic::Call(wanted)) = Mnemonic::named(&name.text) {
                        wanted
                    } else {
                        None
                    },
                    body,
                )
            }
            InstructionKind::Open(name, first) => {
                self.deferred.push((name, std::mem::replace(&mut self.current, Current::Empty)));
                first.as_ref().map_or(Some(()), |first| {
                    self.operator(Mnemonic::Load(false), name, std::slice::from_ref(first), position)
                })
            }
            InstructionKind::Close => {
                let (name, before) = self.deferred.pop().or_else(|| {
                    self.expressions.error(
                        codes::UNBALANCED_INSTRUCTION_PARENTHESES,
                        span,
                        "this closing parenthesis has no opening parenthesis".into(),
                    )
                })?;
                let right = self.read(span);
                self.current = before;
                self.combine(Mnemonic::named(&name.text)?, name, right, position)
            }
            InstructionKind::Invalid => None,
        }
    }

    /// Whether `CAL callee` calls a function, whose result then becomes the current result.
    fn has_result(&mut self, callee: &ast::Access) -> bool {
        let pou = self.expressions.declarations.pous.get(&callee.root.text);
        callee.selectors.is_empty()
            && pou.is_none_or(|pou| pou.record.result().is_some())
            && matches!(
                self.expressions.quietly(|expressions| expressions.resolver.variable(&callee.root)),
                Lookup::Missing
            )
    }

    /// Calls the function `name`, and makes its result the current result.
    fn function(&mut self, name: &Name, arguments: Vec<Argument>, position: usize) -> Option<()> {
        let call =
            ast::Call { span: self.expressions.builder.origin, callee: name.clone().into(), arguments };
        let hint = self.expected_at(position + 1);
        let value = self.expressions.call_for_value(&call, hint.as_ref())?;
        self.set(value)
    }

    /// Applies an operator such as ADD or ANDN to the current result and `right`.
    fn combine(
        &mut self,
        mnemonic: Mnemonic,
        name: &Name,
        right: Option<Typed>,
        position: usize,
    ) -> Option<()> {
        let Mnemonic::Combine(operator, is_negated) = mnemonic else { return None };
        let left = self.read(name.span)?;
        let right = self.negated_if(is_negated, right?, Some(&left.ty))?;
        let hint = self.expected_at(position + 1).filter(|_| !matches!(operator, ast::Operator::Compare(_)));
        let value = self.expressions.operations().binary(operator, name.span, left, right, hint.as_ref())?;
        let is_comparison = matches!(operator, ast::Operator::Compare(_));
        let origin = self.expressions.builder.origin;
        let value = if is_comparison { self.expressions.builder.noted(origin, value) } else { value };
        self.set(value)
    }

    fn negated_if(&mut self, is_negated: bool, value: Typed, hint: Option<&Type>) -> Option<Typed> {
        let span = value.span;
        if is_negated {
            self.expressions.operations().unary(UnaryOperator::Not, value, span, hint)
        } else {
            Some(value)
        }
    }

    /// Lowers an instruction that is an operator with its operands, such as `LD x` or `JMPC done`.
    fn operator(
        &mut self,
        mnemonic: Mnemonic,
        name: &Name,
        operands: &[ast::Expr],
        position: usize,
    ) -> Option<()> {
        let span = self.expressions.builder.origin;
        let variable = if let [ast::Expr { kind: ExprKind::Access(access), .. }] = operands {
            Some(access)
        } else {
            None
        };
        if let Some(block) = variable.and_then(|access| self.block_with_input(access, name)) {
            let current = self.read(span)?;
            let arguments = [Argument::Input(Some(name.clone()), self.expressions.wire(current))];
            return self.expressions.call_instance(block, &arguments, span, &mut self.out);
        }
        match (mnemonic, operands, variable) {
            (Mnemonic::Load(is_negated), [operand], _) => {
                let hint = self.expected_at(position + 1);
                let value = self.expressions.expression(operand, hint.as_ref())?;
                let value = self.expressions.builder.noted(operand.span, value);
                self.negated_if(is_negated, value, hint.as_ref()).and_then(|value| self.set(value))
            }
            (Mnemonic::Combine(..), [operand], _) => {
                let hint =
                    if let Current::Value(left) = &self.current { Some(left.ty.clone()) } else { None };
                let right = self
                    .expressions
                    .expression(operand, hint.as_ref())
                    .map(|value| self.expressions.builder.noted(operand.span, value));
                self.combine(mnemonic, name, right, position)
            }
            (Mnemonic::Not, [], _) => self
                .read(span)
                .and_then(|value| self.negated_if(true, value, None))
                .and_then(|value| self.set(value)),
            (Mnemonic::Store(is_negated), _, Some(access)) => {
                let target = self.expressions.writable(access)?;
                let value = self.read(span)?;
                let value = self.negated_if(is_negated, value, Some(&target.ty))?;
                self.expressions.assign(target, value, &mut self.out)
            }
            (Mnemonic::Latch(level), _, Some(access)) => {
                let target = self.expressions.writable(access)?;
                let mut body = Vec::new();
                self.expressions.assign(
                    target,
                    Typed::scalar(Elementary::Bool, Expr::boolean(level), span),
                    &mut body,
                )?;
                self.conditionally(Some(true), body)
            }
            (Mnemonic::Jump(wanted), _, Some(label)) if label.selectors.is_empty() => {
                self.jump(wanted, &label.root)
            }
            (Mnemonic::Return(wanted), [], _) => {
                let body = vec![self.expressions.builder.leave().at(span)];
                self.leave(wanted, body)
            }
            (Mnemonic::Input, _, Some(access)) => {
                let target = self.expressions.target(access).filter(|target| !target.ty.is_unknown())?;
                self.expressions.error(
                    codes::WRONG_INSTRUCTION_OPERAND,
                    span,
                    format!(
                        "`{name}` needs a block with an input of that name, but `{}` is {}",
                        target.name, target.ty
                    ),
                )
            }
            (Mnemonic::Not | Mnemonic::Return(_), ..) => self.expressions.error(
                codes::WRONG_INSTRUCTION_OPERAND,
                span,
                format!("`{name}` takes no operand"),
            ),
            (Mnemonic::Load(_) | Mnemonic::Combine(..), ..) => self.expressions.error(
                codes::WRONG_INSTRUCTION_OPERAND,
                span,
                format!("`{name}` needs one operand"),
            ),
            (Mnemonic::Jump(_), ..) => self.expressions.error(
                codes::WRONG_INSTRUCTION_OPERAND,
                span,
                format!("`{name}` needs a label"),
            ),
            _ => self.expressions.error(
                codes::WRONG_INSTRUCTION_OPERAND,
                span,
                format!("`{name}` needs a variable"),
            ),
        }
    }

    /// The instance at `access`, if the operator names one of its inputs.
    fn block_with_input(&mut self, access: &ast::Access, input: &Name) -> Option<Target> {
        let target = self.expressions.quietly(|expressions| expressions.target(access))?;
        let Type::Record(record) = &target.ty else { return None };
        (record.kind() == Some(PouKind::FunctionBlock)
            && record.fields.get(&input.text)?.section == ast::Section::Input)
            .then_some(target)
    }

    /// Adds `body`, to run always or if the current result is `wanted`.
    fn conditionally(&mut self, wanted: Option<bool>, body: Vec<Statement>) -> Option<()> {
        let span = self.expressions.builder.origin;
        let Some(wanted) = wanted else {
            self.out.extend(body);
            return Some(());
        };
        let condition = self
            .read(span)
            .and_then(|value| self.expressions.operations().scalar(value, Elementary::Bool))?;
        let gaps =
            || ["was never skipped", "never took effect"].map(|gap| format!("`{}` {gap}", Draft::QUOTE));
        let condition = if wanted { condition } else { condition.negated() };
        self.out.push(Statement::when(
            span,
            self.expressions.builder.both_ways(Criterion::Branch, span, gaps, condition),
            body,
        ));
        Some(())
    }

    /// Adds a jump or a return. If it is not conditional, this returns `None`, because no result reaches the
    /// next instruction.
    fn leave(&mut self, wanted: Option<bool>, body: Vec<Statement>) -> Option<()> {
        self.check_outside_parentheses()?;
        self.conditionally(wanted, body)?;
        wanted.map(drop)
    }

    fn check_outside_parentheses(&mut self) -> Option<()> {
        if self.deferred.is_empty() {
            Some(())
        } else {
            self.expressions.error(
                codes::MISPLACED_JUMP,
                self.expressions.builder.origin,
                "labels, jumps and returns cannot stand inside parentheses".into(),
            )
        }
    }

    fn jump(&mut self, wanted: Option<bool>, name: &Name) -> Option<()> {
        let Some(position) = self.labels.position(&name.text) else {
            return self
                .expressions
                .resolver
                .unknown_label(name, self.labels.values().map(|label| label.name.text.as_str()));
        };
        let mut body = Vec::new();
        self.carry(position, &mut body);
        body.push(Operation::Jump(self.labels[position].number).at(self.expressions.builder.origin));
        self.leave(wanted, body)
    }

    /// Adds the code that takes the current result along to a label, if an instruction there reads it.
    fn carry(&mut self, label: usize, out: &mut Vec<Statement>) -> Option<()> {
        let reader = self.labels[label].reader?;
        let value = self.read(self.expressions.builder.origin)?;
        let (place, ty) = self.slot(label, reader, Some(&value))?;
        let name = format!("the current result at {}", self.labels[label].name);
        self.expressions.assign(Target::new(place, ty, &Name { text: name, span: value.span }), value, out)
    }

    /// The local for the current result at a label. The first result to arrive gives it its type. For an
    /// untyped literal, the instruction at `reader` does.
    fn slot(&mut self, label: usize, reader: usize, arriving: Option<&Typed>) -> Option<(Place, Type)> {
        if self.labels[label].slot.is_none() {
            let expected = self
                .expected_at(reader)
                .filter(|ty| arriving.is_none_or(|value| value.is_untyped() && ty.elementary().is_some()));
            let ty = match expected.or(arriving.map(|value| value.ty.clone())) {
                Some(Type::String(string)) => Type::String(string.with_capacity(
                    string.capacity.max(self.expressions.declarations.rules.string_length.into()),
                )),
                Some(ty) => ty,
                None => {
                    return self.expressions.error(
                        codes::NO_CURRENT_RESULT,
                        self.labels[label].name.span,
                        "the type of the current result is not known at this label".into(),
                    );
                }
            };
            self.labels[label].slot = Some((self.expressions.builder.local(&ty), ty));
        }
        self.labels[label].slot.clone()
    }

    /// Places a label. The current result from the instruction before goes to the label's local, as that of a jump
    /// does.
    fn label(&mut self, name: &Name) -> Option<()> {
        self.check_outside_parentheses()?;
        let position = self.labels.position(&name.text)?;
        let mut out = std::mem::take(&mut self.out);
        self.carry(position, &mut out);
        out.push(Operation::Label(self.labels[position].number).at(name.span));
        self.out = out;
        self.current = Current::Empty;
        let Some(reader) = self.labels[position].reader else { return Some(()) };
        let (place, ty) = self.slot(position, reader, None)?;
        self.set(Typed::at(place, &ty, name.span)?)
    }
}
