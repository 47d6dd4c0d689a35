//! Works out the values that a drawn rung shows.
//!
//! A test's code records no wires. So a variable is read after the scan, and a function is computed again from the
//! values at its inputs. A value that cannot be found in this way is left out of the drawing.

use std::collections::HashMap;
use std::sync::Arc;

use scanrig_lang::diagram::{Element, Modifier};
use scanrig_lang::{Caseless, Setup, Shape, Span, Type, Value, Viewpoint, shape_of};
use scanrig_report::drawing::{ElementValues, Sample};
use scanrig_vm::{DataSource, Expression};

/// A controller before and after the scan that is drawn.
pub(super) struct Scan<'a> {
    pub setup: &'a Arc<Setup>,
    pub before: &'a mut dyn DataSource,
    pub after: &'a mut dyn DataSource,
}

/// The values of one rung in one scan.
pub(super) struct RungValues<'a, 's> {
    pub scan: Scan<'s>,
    pub elements: &'a [Element],
    /// The position of the rung's last element.
    pub end: usize,
    pub viewpoint: Viewpoint,
    /// What some elements are known to have read.
    pub read: HashMap<usize, bool>,
    /// The contacts that are known to have seen an edge.
    pub pulses: Vec<usize>,
}

/// The value of the variable or expression `text` in `source`, as the code at `viewpoint` sees it.
fn value_of(
    text: &str,
    viewpoint: Viewpoint,
    setup: &Arc<Setup>,
    source: &mut dyn DataSource,
) -> Option<Sample> {
    let (value, ty) = match setup.variable_from(Some(viewpoint), text, Span::NOWHERE) {
        Ok(variable) if variable.ty().is_compound() => return None,
        Ok(variable) => (source.read(&variable).ok()?, variable.ty().clone()),
        Err(_) => {
            let query = setup.query_from(Some(viewpoint), text, Span::NOWHERE, None).ok()?;
            let expression = Expression::new(setup, query);
            (source.evaluate(&expression).ok()?, expression.ty().clone())
        }
    };
    Some(Sample { value, ty, is_forced: false })
}

impl RungValues<'_, '_> {
    fn after_scan(&mut self, text: &str) -> Option<Sample> {
        value_of(text, self.viewpoint, self.scan.setup, self.scan.after)
    }

    /// The text of the value that the function at `block` gets at the input at `position`.
    fn argument(&self, block: &Element, position: usize, sample: Option<&Sample>) -> Option<String> {
        let pin = &block.inputs[position];
        let text = match (&pin.wires[..], sample) {
            // A literal takes its type from the function's other inputs.
            ([wire], _) if shape_of(&self.elements[wire.element].text) == Shape::Literal => {
                self.elements[wire.element].text.clone()
            }
            (_, Some(Sample { value, ty, .. })) => match ty.elementary() {
                // A number needs its type, because that decides where it overflows and how it is rounded.
                Some(own) if (own.is_integer() || own.is_real()) && !matches!(ty, Type::Enumeration(_)) => {
                    format!("{}#{}", Type::from(own), value.to_literal(ty))
                }
                _ => value.to_literal(ty),
            },
            (_, None) => return None,
        };
        match pin.modifier {
            Modifier::Plain => Some(text),
            Modifier::Negated => Some(format!("NOT {text}")),
            _ => None,
        }
    }
}

impl ElementValues for RungValues<'_, '_> {
    fn operand(&mut self, element: usize) -> Option<Sample> {
        let (text, end) = (&self.elements[element].text, &self.elements[self.end]);
        if let Some(&state) = self.read.get(&element) {
            Some(Sample::boolean(state))
        } else if shape_of(text) == Shape::Literal {
            None
        } else if element != self.end && end.writes() && end.text.is_same_name(text) {
            // The rung reads its own variable before it writes it.
            value_of(text, self.viewpoint, self.scan.setup, self.scan.before)
        } else {
            self.after_scan(text)
        }
    }

    fn has_pulse(&mut self, element: usize) -> bool {
        let contact = &self.elements[element];
        let level = match contact.modifier {
            Modifier::Rising => Value::Bool(true),
            Modifier::Falling => Value::Bool(false),
            _ => return false,
        };
        let before = value_of(&contact.text, self.viewpoint, self.scan.setup, self.scan.before);
        let states = before.zip(self.after_scan(&contact.text));
        self.pulses.contains(&element)
            || states.is_some_and(|(before, after)| before.value != level && after.value == level)
    }

    fn output(&mut self, element: usize, pin: usize, inputs: &[Option<Sample>]) -> Option<Sample> {
        let block = &self.elements[element];
        let enable = block.inputs.iter().position(|pin| pin.is("EN"));
        let is_enabled = match enable.filter(|&at| !block.inputs[at].wires.is_empty()) {
            Some(at) => inputs[at].as_ref().map(|power| {
                (power.value == Value::Bool(true)) != (block.inputs[at].modifier == Modifier::Negated)
            }),
            None => Some(true),
        };
        let output = &block.outputs[pin];
        if output.is("ENO") {
            return is_enabled.map(Sample::boolean);
        } else if let Some(instance) = &block.instance {
            return self.after_scan(&format!("{instance}.{}", output.name));
        } else if block.outputs.iter().position(|pin| !pin.is("ENO")) != Some(pin) || is_enabled != Some(true)
        {
            return None;
        }
        let wanted = (0..inputs.len()).filter(|&at| Some(at) != enable);
        let arguments: Option<Vec<String>> =
            wanted.map(|at| self.argument(block, at, inputs[at].as_ref())).collect();
        self.after_scan(&format!("{}({})", block.text, arguments?.join(", ")))
    }
}
