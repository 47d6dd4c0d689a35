//! The machine as a table, and for Graphviz.

use std::collections::BTreeMap;
use std::fmt::Write;

use scanrig_lang::Type;

use super::{Machine, explore};
use crate::generate::steps::row;
use crate::text_cell;

/// An arc with more terms than this is labelled with the number of its combinations.
const MOST_TERMS: usize = 12;

/// A product of inputs: the bits that matter, and their values.
type Term = (usize, usize);

/// A short sum of products that is true for just the `symbols`, which are sorted. There is none if it would
/// have more than `MOST_TERMS` terms.
fn terms(symbols: &[usize], inputs: usize) -> Option<Vec<Term>> {
    let mut found: Vec<Term> = Vec::new();
    for &symbol in symbols {
        if found.iter().all(|&(mask, values)| symbol & mask != values) {
            let fits = |mask: usize| {
                symbols.iter().filter(|&other| other & mask == symbol & mask).count()
                    == 1 << (inputs - mask.count_ones() as usize)
            };
            let mask = (0..inputs).fold((1 << inputs) - 1, |mask, bit| {
                if fits(mask & !(1 << bit)) { mask & !(1 << bit) } else { mask }
            });
            found.push((mask, symbol & mask));
        }
        if found.len() > MOST_TERMS {
            return None;
        }
    }
    Some(found)
}

fn quoted(lines: &[String]) -> String {
    let lines: Vec<String> =
        lines.iter().map(|line| line.replace('\\', "\\\\").replace('"', "\\\"")).collect();
    format!("\"{}\"", lines.join("\\n"))
}

impl Machine<'_> {
    /// Each state's name, the steps that are active in it, and the outputs that are on.
    pub fn describe_states(&self) -> Vec<[String; 3]> {
        let steps = self.space.active_steps(&self.examples, self.subject.setup());
        let states = self.examples.iter().zip(steps).enumerate().map(|(state, (&example, steps))| {
            let outputs = self.subject.outputs().iter().zip(self.space.outputs(example));
            let on: Vec<&str> =
                outputs.filter(|(_, is_on)| **is_on).map(|(output, _)| output.name.as_str()).collect();
            [self.graph.name(state), steps.join(", "), on.join(", ")]
        });
        states.collect()
    }

    /// CSV with a row for each transition: the state, the inputs, the next state and its outputs.
    pub fn table(&self) -> String {
        let (graph, inputs) = (&self.graph, self.subject.inputs());
        let names =
            |ports: &[crate::generate::Port]| ports.iter().map(|port| text_cell(&port.name)).collect();
        let mut text =
            row([vec!["state".into()], names(inputs), vec!["next".into()], names(self.subject.outputs())]
                .concat());
        for (transition, &next) in graph.next.iter().enumerate() {
            let values = explore::values(transition % graph.symbols, inputs.len());
            let outputs =
                self.space.outputs(self.examples[next]).iter().map(|&is_on| u8::from(is_on).to_string());
            let cells = [graph.name(transition / graph.symbols)]
                .into_iter()
                .chain(values.iter().map(|value| value.to_cell(&Type::BOOL)));
            text += &row(cells.chain([graph.name(next)]).chain(outputs));
        }
        text
    }

    /// The machine in the language of Graphviz. All transitions between two states are one arc, and self-loops are left
    /// out.
    pub fn graphviz(&self) -> String {
        let (graph, inputs) = (&self.graph, self.subject.inputs());
        let mut text =
            "digraph machine {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n  entry [shape=point];\n"
                .to_string();
        let _ = writeln!(text, "  entry -> {};", graph.name(graph.start));
        for (state, [name, steps, outputs]) in self.describe_states().into_iter().enumerate() {
            let outputs = Some(format!("on: {outputs}")).filter(|_| !outputs.is_empty());
            let lines: Vec<String> =
                [name.clone(), steps].into_iter().chain(outputs).filter(|line| !line.is_empty()).collect();
            let _ = writeln!(text, "  {name} [label={}];", quoted(&lines));
            let mut arcs = BTreeMap::<usize, Vec<usize>>::new();
            (0..graph.symbols)
                .for_each(|symbol| arcs.entry(graph.after(state, symbol)).or_default().push(symbol));
            for (next, symbols) in arcs.into_iter().filter(|&(next, _)| next != state) {
                let product = |(position, &(mask, values)): (usize, &Term)| {
                    let used =
                        inputs.iter().zip((0..inputs.len()).rev()).filter(|(_, bit)| mask >> bit & 1 == 1);
                    let factors: Vec<String> = used
                        .map(|(input, bit)| {
                            format!("{}{}", if values >> bit & 1 == 1 { "" } else { "NOT " }, input.name)
                        })
                        .collect();
                    format!(
                        "{}{}",
                        if position > 0 { "OR " } else { "" },
                        if mask == 0 { "TRUE".into() } else { factors.join(" AND ") }
                    )
                };
                let lines = terms(&symbols, inputs.len())
                    .map(|terms| terms.iter().enumerate().map(product).collect());
                let label = quoted(&lines.unwrap_or(vec![format!("{} combinations", symbols.len())]));
                let _ = writeln!(text, "  {name} -> {} [label={label}];", graph.name(next));
            }
        }
        text + "}\n"
    }
}
