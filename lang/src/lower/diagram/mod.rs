//! Lowers LD and FBD. Each statement has its element as its origin.
//!
//! A *step* here is one entry of the diagram's plan, and not a step of a chart. *Power* is the BOOL on a wire, as in a
//! ladder diagram. `block` lowers the calls of blocks, and `flowgraph` adds their goals of coverage.

mod block;
mod flowgraph;
mod selection;
mod structure;

use std::collections::HashMap;

use self::flowgraph::Flowgraph;
use super::builder::{Building, Computed, FunctionBuilder};
use super::expression::ExpressionLowerer;
use super::typed::{Typed, all};
use crate::codes;
use crate::coverage::Criterion;
use crate::declarations::{Declarations, declared_twice};
use crate::diagram::plan::{Plan, PlanAction, PlanStep, Source};
use crate::diagram::{Element, Kind, Modifier};
use crate::ir::{Expr, Operation, Place, Scalar, Statement};
use crate::name::NameMap;
use crate::resolve::{Resolver, Resolving};
use crate::syntax::ast::{self, Edge, UnaryOperator};
use crate::types::{Elementary, Type};

/// The values on the wires of a whole diagram, as far as they are lowered.
pub(crate) struct Network<'p> {
    pub plan: &'p Plan,
    /// The value of each step, by the number of the step.
    values: HashMap<usize, Typed>,
    /// The outputs of each function, by the position of its element and of the pin. ENO comes after the last
    /// pin.
    pub results: HashMap<(usize, usize), Typed>,
    /// The cells of those results that must last from scan to scan, with the same keys as `results`.
    pub cells: HashMap<(usize, usize), Place>,
    /// For each element's position: the first element and pin that it feeds.
    pub consumers: HashMap<usize, (usize, usize)>,
    /// The number and the element of each label, by its name.
    labels: NameMap<(u32, &'p Element)>,
    /// Whether this pass only finds the types of the functions in feedback loops.
    pub is_trial: bool,
    /// Present if coverage is measured.
    pub flowgraph: Option<Flowgraph>,
}

impl<'p> Network<'p> {
    pub fn element(&self, index: usize) -> &'p Element {
        &self.plan.diagram.elements[index]
    }
}

/// Lowers the steps of one LD or FBD diagram.
pub(crate) struct DiagramLowerer<'l, 'a, 'p> {
    declarations: &'a Declarations,
    expressions: &'l mut ExpressionLowerer<'a>,
    network: &'l mut Network<'p>,
}

impl<'a> Resolving<'a> for DiagramLowerer<'_, 'a, '_> {
    fn resolver(&mut self) -> &mut Resolver<'a> {
        &mut self.expressions.resolver
    }
}

impl<'a> Building<'a> for DiagramLowerer<'_, 'a, '_> {
    fn builder(&mut self) -> &mut FunctionBuilder<'a> {
        &mut self.expressions.builder
    }
}

/// The statements of a diagram, and the values on its wires for the transitions that it feeds.
pub(crate) fn lower<'p>(
    expressions: &mut ExpressionLowerer<'_>,
    plan: &'p Plan,
) -> (Vec<Statement>, Network<'p>) {
    let mut network = Network {
        plan,
        values: HashMap::new(),
        results: HashMap::new(),
        cells: HashMap::new(),
        consumers: HashMap::new(),
        labels: NameMap::default(),
        is_trial: false,
        flowgraph: None,
    };
    let statements =
        DiagramLowerer { declarations: expressions.declarations, expressions, network: &mut network }
            .whole_diagram();
    (statements, network)
}

/// The value of the transition whose condition is `element` of a diagram that is lowered already.
pub(crate) fn condition(
    expressions: &mut ExpressionLowerer<'_>,
    network: &mut Network<'_>,
    element: usize,
) -> Option<Expr> {
    DiagramLowerer { declarations: expressions.declarations, expressions, network }.wired_condition(element)
}

impl DiagramLowerer<'_, '_, '_> {
    fn whole_diagram(&mut self) -> Vec<Statement> {
        let plan = self.network.plan;
        let outer = self.expressions.builder.origin;
        let mut out = Vec::new();
        self.network.flowgraph = self.flowgraph(plan, &mut out);
        for (index, element) in plan.diagram.elements.iter().enumerate() {
            for (position, pin) in element.inputs.iter().enumerate() {
                let values = pin.wires.iter().filter(|wire| {
                    !plan.diagram.elements[wire.element]
                        .outputs
                        .get(wire.pin)
                        .is_some_and(|pin| pin.is("ENO"))
                });
                for wire in values.filter(|wire| wire.element != index) {
                    self.network.consumers.entry(wire.element).or_insert((index, position));
                }
            }
            if element.kind == Kind::Label {
                let number = self.expressions.builder.new_label();
                self.expressions.resolver.diagnostics.extend(
                    self.network
                        .labels
                        .insert(&element.text, (number, element))
                        .err()
                        .map(|(_, earlier)| declared_twice(&element.name(), earlier.span)),
                );
            }
        }
        if !plan.kept.is_empty() {
            self.keep_results(&mut out);
        }
        self.steps(&plan.steps, &mut out);
        self.expressions.builder.origin = outer;
        out
    }

    /// Gives a cell to each result that must last until the next scan.
    ///
    /// A feedback loop reads such a result before it is computed, so a trial pass finds its type first.
    fn keep_results(&mut self, out: &mut Vec<Statement>) {
        let cells = self.expressions.builder.next_cell;
        let plan = self.network.plan;
        self.network.is_trial = true;
        self.quietly(|lowerer| lowerer.with_scratch(|lowerer| lowerer.steps(&plan.steps, &mut Vec::new())));
        self.expressions.builder.next_cell = cells;
        self.network.is_trial = false;
        let found = std::mem::take(&mut self.network.results);
        for &block in &self.network.plan.kept {
            let hint = self.result_hint(block);
            for pin in 0..=self.network.element(block).outputs.len() {
                let Some(value) = found
                    .get(&(block, pin))
                    .map(|value| value.clone().settled(hint.as_ref()))
                    .filter(|value| value.ty.scalar().is_some())
                else {
                    continue;
                };
                let place = self.expressions.builder.cell(&value.ty, out);
                self.network.results.extend(
                    Typed::at(place.clone(), &value.ty, value.span).map(|value| ((block, pin), value)),
                );
                self.network.cells.insert((block, pin), place);
            }
        }
    }

    /// The value of a transition that `element` of the network is the condition of.
    fn wired_condition(&mut self, element: usize) -> Option<Expr> {
        let outer = self.expressions.builder.origin;
        let mut out = Vec::new();
        let (steps, source) = self.network.plan.conditions.get(&element)?;
        self.steps(steps, &mut out);
        self.expressions.builder.origin = self.network.element(element).span;
        let value = self.power(*source);
        self.expressions.builder.origin = outer;
        Some(value?.after(out))
    }

    /// Lowers `steps` in their order, and keeps the value of each for the steps that read it later.
    fn steps(&mut self, steps: &[PlanStep], out: &mut Vec<Statement>) {
        // For each bypass that has started: the statements before it, and the condition under which it is taken.
        let mut bypasses = Vec::new();
        for step in steps {
            self.expressions.builder.origin = self.network.element(step.element).span;
            match step.action {
                PlanAction::Bypass(source) => {
                    bypasses.push((std::mem::take(out), self.power(source)));
                    continue;
                }
                PlanAction::Rejoin(source) if let Some((before, is_taken)) = bypasses.pop() => {
                    let skipped = std::mem::replace(out, before);
                    let value = self.rejoin(is_taken, skipped, source, out);
                    self.network.values.extend(value.map(|value| (step.number, value)));
                    continue;
                }
                _ => {}
            }
            // A trigger's pulse is held already, and may have to be read from an earlier scan.
            let is_held = matches!(step.action, PlanAction::Trigger(..));
            self.show_operands(step, out);
            let inputs = self.before_flow(step, out);
            let value = self.step(step, out).and_then(|value| {
                if is_held { Some(value) } else { self.expressions.operations().on_wire(value, out) }
            });
            self.show_results(step, value.as_ref(), out);
            self.after_flow(step, &inputs, out);
            match value {
                Some(value) => self.network.values.insert(step.number, value),
                None => self.network.values.remove(&step.number),
            };
        }
    }

    /// Ends a bypass. Unless it `is_taken`, the `skipped` statements run and `source` gives the value.
    fn rejoin(
        &mut self,
        is_taken: Option<Expr>,
        mut skipped: Vec<Statement>,
        source: Source,
        out: &mut Vec<Statement>,
    ) -> Option<Typed> {
        let span = self.expressions.builder.origin;
        let result = self.expressions.builder.local(&Type::BOOL);
        skipped.push(Statement::store(span, result.clone(), self.power(source)?));
        let taken = vec![Statement::store(span, result.clone(), Expr::boolean(true))];
        out.push(Statement::branch(span, is_taken?, taken, skipped));
        Typed::at(result, &Type::BOOL, span)
    }

    /// Records the variables that a step is about to read.
    fn show_operands(&mut self, step: &PlanStep, out: &mut Vec<Statement>) {
        for source in if self.expressions.builder.has_points() { step.action.sources() } else { Vec::new() } {
            if let Source::Operand(index) = source
                && let Some(value) = self.quietly(|lowerer| lowerer.source(source, None))
            {
                let element = self.network.element(index);
                out.extend(self.expressions.builder.show(
                    (element.span, 0),
                    value,
                    if element.kind == Kind::Contact { Computed::Always } else { Computed::Perhaps },
                ));
            }
        }
    }

    /// Records the outputs of a block that has just run, or the pulse of an edge contact.
    fn show_results(&mut self, step: &PlanStep, value: Option<&Typed>, out: &mut Vec<Statement>) {
        let element = self.network.element(step.element);
        match (&step.action, value) {
            _ if !self.expressions.builder.has_points() => {}
            (PlanAction::Trigger(..), Some(pulse)) if element.kind == Kind::Contact => {
                out.extend(self.expressions.builder.show((element.span, 1), pulse.clone(), Computed::Perhaps))
            }
            (PlanAction::Call(_), _) => {
                for pin in 0..element.outputs.len() {
                    let value = self.quietly(|lowerer| lowerer.block_output(step.element, pin));
                    out.extend(value.and_then(|value| {
                        self.expressions.builder.show((element.span, pin), value, Computed::Perhaps)
                    }));
                }
            }
            _ => {}
        }
    }

    /// Lowers one step of the plan. Returns the step's value, if it has one.
    fn step(&mut self, step: &PlanStep, out: &mut Vec<Statement>) -> Option<Typed> {
        let element = self.network.element(step.element);
        let span = self.expressions.builder.origin;
        let flag = match &step.action {
            PlanAction::Arrive => {
                out.extend(self.expressions.builder.point(span));
                return None;
            }
            PlanAction::Bypass(_) | PlanAction::Rejoin(_) => return None,
            PlanAction::Hold(source) => return self.source(*source, None),
            PlanAction::Invert(source) => {
                let value = self.source(*source, Some(&Type::BOOL))?;
                return self.expressions.operations().unary(
                    UnaryOperator::Not,
                    value,
                    span,
                    Some(&Type::BOOL),
                );
            }
            PlanAction::Both(power, state) => {
                let power = self.power(*power);
                let state = self.power(*state);
                let gaps = || {
                    ["open", "closed"].map(|way| format!("the contact `{}` was never {way}", element.text))
                };
                power?.and(self.expressions.builder.both_ways(Criterion::Contact, span, gaps, state?))
            }
            PlanAction::Either(sources) => {
                let mut branches = all(sources.iter().map(|&source| {
                    let value = self.source(source, Some(&Type::BOOL))?;
                    if value.ty.is_bool() {
                        return self.expressions.operations().scalar(value, Elementary::Bool);
                    }
                    self.error(
                        codes::TYPE_MISMATCH,
                        span,
                        format!(
                            "only BOOL wires can be joined, but one of these wires carries {}",
                            value.described()
                        ),
                    )
                }))?;
                // Pairing them up keeps the expression shallow, however many there are.
                while branches.len() > 1 {
                    branches =
                        branches.chunks(2).filter_map(|pair| pair.iter().cloned().reduce(Expr::or)).collect();
                }
                branches.pop()?
            }
            PlanAction::Trigger(edge, source) => {
                let signal = self.power(*source)?;
                self.trigger(*edge, signal, !self.network.plan.conditions.is_empty(), out)?
            }
            PlanAction::Call(inputs) => return self.block(step.element, inputs, out).and(None),
            PlanAction::Write { value, gate } => {
                return self.write(element, *value, *gate, out).and(None);
            }
            PlanAction::Label => {
                out.push(Operation::Label(self.network.labels.get(&element.text)?.0).at(span));
                return None;
            }
            PlanAction::Leave(source) => {
                let condition = self.power(*source);
                let operation = if element.kind == Kind::Return {
                    self.expressions.builder.leave()
                } else {
                    self.jump_to(element)?
                };
                let what = if element.kind == Kind::Return {
                    "this return".into()
                } else {
                    format!("the jump to `{}`", element.text)
                };
                let gaps = || ["skipped", "taken"].map(|way| format!("{what} was never {way}"));
                out.push(Statement::when(
                    span,
                    self.expressions.builder.both_ways(Criterion::Branch, span, gaps, condition?),
                    vec![operation.at(span)],
                ));
                return None;
            }
        };
        Some(Typed::scalar(Elementary::Bool, flag, span))
    }

    fn jump_to(&mut self, jump: &Element) -> Option<Operation> {
        self.network.labels.get(&jump.text).map(|&(number, _)| Operation::Jump(number)).or_else(|| {
            self.expressions.resolver.unknown_label(
                &jump.name(),
                self.network.labels.values().map(|(_, label)| label.text.as_str()),
            )
        })
    }

    /// Detects an `edge` of `signal`. With `is_lasting`, the pulse can also be read in the next scan, before
    /// the trigger runs again.
    fn trigger(
        &mut self,
        edge: Edge,
        signal: Expr,
        is_lasting: bool,
        out: &mut Vec<Statement>,
    ) -> Option<Expr> {
        if self.expressions.resolver.is_in_function() {
            return self.refuse(
                codes::EDGE_NOT_POSSIBLE
                    .error(
                        self.expressions.builder.origin,
                        "a function has no memory, so it cannot detect an edge",
                    )
                    .with_hint("make it a function block"),
            );
        }
        let memory = self.expressions.builder.cell(&Type::BOOL, out);
        let lasting = self.expressions.builder.cell(&Type::BOOL, out);
        // Memory starts FALSE. Where a falling edge fires at the start, it is a rising edge of the inverse.
        let pulse = match edge == Edge::Falling && self.declarations.rules.falling_edge_at_start {
            true => self.expressions.builder.detect_edge(Edge::Rising, signal.negated(), memory, out),
            false => self.expressions.builder.detect_edge(edge, signal, memory, out),
        };
        if edge == Edge::Falling {
            self.expressions
                .resolver
                .depends_on(self.expressions.builder.origin, crate::portability::Point::FallingEdge);
        }
        if !is_lasting {
            return Some(pulse);
        }
        out.push(Statement::store(self.expressions.builder.origin, lasting.clone(), pulse));
        Some(Expr::load(Scalar::Bool, lasting))
    }

    /// Lowers a coil or an output variable. `gate` is the block that feeds it, whose ENO decides whether the
    /// write happens.
    fn write(
        &mut self,
        element: &Element,
        value: Source,
        gate: Option<usize>,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let target = match &element.operand.as_ref()?.kind {
            ast::ExprKind::Access(access) => self.expressions.writable(access)?,
            ast::ExprKind::Invalid => return None,
            _ => {
                return self.error(
                    codes::NOT_A_VARIABLE,
                    element.span,
                    format!("`{}` is not a variable, so it cannot be written", element.text),
                );
            }
        };
        let modifier =
            if element.kind == Kind::Coil { element.modifier } else { element.inputs.first()?.modifier };
        let is_eno = gate.is_some_and(|block| {
            let pin = element.inputs[0].wires[0].pin;
            let output = self.network.plan.diagram.elements[block].outputs.get(pin);
            output.is_some_and(|pin| pin.is("ENO"))
        });
        if is_eno {
            self.expressions.resolver.depends_on(element.span, crate::portability::Point::FalseEno);
        }
        let gate = gate.filter(|_| !(is_eno && self.declarations.rules.writes_false_eno));
        let mut condition = gate.map_or(Some(Expr::boolean(true)), |block| self.is_enabled(block))?;
        let value = match modifier {
            Modifier::Set | Modifier::Reset => {
                condition = condition.and(self.coil_power(element, value)?);
                Typed::scalar(Elementary::Bool, Expr::boolean(modifier == Modifier::Set), element.span)
            }
            _ if element.kind == Kind::Coil => {
                Typed::scalar(Elementary::Bool, self.coil_power(element, value)?, element.span)
            }
            _ => Typed { span: element.span, ..self.source(value, Some(&target.ty))? },
        };
        let mut body = Vec::new();
        self.expressions.assign(target, value, &mut body)?;
        if condition.bits() == Some(1) {
            out.extend(body)
        } else {
            out.push(Statement::when(element.span, condition, body))
        }
        Some(())
    }

    /// The BOOL that reaches a coil or a latching variable. For a coil, both values are goals of coverage.
    fn coil_power(&mut self, element: &Element, source: Source) -> Option<Expr> {
        let ways = match element.modifier {
            Modifier::Set | Modifier::Reset => ["was never without power", "never had power"],
            _ => ["was never off", "was never on"],
        };
        let gaps = || ways.map(|way| format!("the coil `{}` {way}", element.text));
        let power = self.power(source)?;
        Some(if element.kind == Kind::Coil {
            self.expressions.builder.both_ways(Criterion::Coil, element.span, gaps, power)
        } else {
            power
        })
    }

    /// The value of a wire that must carry a BOOL.
    pub fn power(&mut self, source: Source) -> Option<Expr> {
        let value = self.source(source, Some(&Type::BOOL))?;
        let span =
            if matches!(source, Source::Operand(_)) { value.span } else { self.expressions.builder.origin };
        self.expressions.operations().scalar(Typed { span, ..value }, Elementary::Bool)
    }

    /// The value that `source` gives.
    pub fn source(&mut self, source: Source, hint: Option<&Type>) -> Option<Typed> {
        match source {
            Source::Power | Source::Open => Some(Typed::scalar(
                Elementary::Bool,
                Expr::boolean(source == Source::Power),
                self.expressions.builder.origin,
            )),
            Source::Operand(element) => {
                self.expressions.expression(self.network.element(element).operand.as_ref()?, hint)
            }
            Source::Output { block, pin } => self.block_output(block, pin),
            Source::Value(number) => self.network.values.get(&number).cloned(),
        }
    }
}
