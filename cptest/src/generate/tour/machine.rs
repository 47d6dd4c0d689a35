//! The transitions of the minimal machine.

use std::collections::HashMap;
use std::hash::Hash;

use super::explore::Space;

/// The minimal machine as a table of transitions. Every transition leads to a state that the same symbol does
/// not leave.
pub(super) struct Graph {
    pub symbols: usize,
    /// The number of stable states. The stable states have the lowest numbers.
    pub stable: usize,
    /// The state of a fresh controller. If no stable state behaves like it, it is one more state, which no transition
    /// leads to.
    pub start: usize,
    /// The next state, at `state * symbols + symbol`.
    pub next: Vec<usize>,
}

/// Numbers equal keys alike, in the order of their first appearance. Also returns how many there are.
fn classes<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut numbers = HashMap::new();
    let classes = keys.map(|key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    });
    (classes.collect(), numbers.len())
}

impl Graph {
    /// Merges the states of `space` that show the same outputs, now and after any inputs. For each merged
    /// state, it also returns one of the states of `space` that it stands for.
    pub fn minimal(space: &Space) -> (Graph, Vec<usize>) {
        let successors = |state: usize| (0..space.symbols).map(move |symbol| space.after(state, symbol).0);
        let (mut class, mut count) = classes((0..space.len()).map(|state| space.outputs(state)));
        loop {
            let signature = |state: usize| {
                successors(state).chain([state]).map(|member| class[member] as u32).collect::<Vec<_>>()
            };
            let (finer, finer_count) = classes((0..space.len()).map(signature));
            if finer_count == count {
                break;
            }
            (class, count) = (finer, finer_count);
        }
        let is_start_stable = (0..space.len()).flat_map(successors).any(|state| class[state] == 0);
        // The start is in class 0. If no transition leads there, it gets the last number, after the stable
        // states.
        let shift = usize::from(!is_start_stable);
        let number = |state: usize| (class[state] + count - shift) % count;
        let mut examples = vec![0; count];
        (0..space.len()).rev().for_each(|state| examples[number(state)] = state);
        let next = examples.iter().flat_map(|&state| successors(state)).map(number).collect();
        (Graph { symbols: space.symbols, stable: count - shift, start: number(0), next }, examples)
    }

    pub fn states(&self) -> usize {
        self.next.len() / self.symbols
    }

    pub fn after(&self, state: usize, symbol: usize) -> usize {
        self.next[state * self.symbols + symbol]
    }

    pub fn name(&self, state: usize) -> String {
        if state < self.stable { format!("s{}", state + 1) } else { "start".into() }
    }
}
