//! A short tour in which each step changes one input, so that skew cannot upset it.
//!
//! It walks to the nearest transition that is still untested, and keeps the best of several tries. A node of this
//! walk is a state together with the inputs that hold it there.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Runs;
use super::machine::Graph;

/// The number of tries is this divided by the number of transitions, so small machines get more tries.
const WORK: usize = 100_000;
const MOST_TRIES: usize = 200;

struct Walker<'a> {
    graph: &'a Graph,
    /// The node of a fresh controller. The first step from there may also leave all inputs as they are.
    fresh: usize,
    initial_symbol: usize,
    /// For each node: its strongly connected component.
    component: Vec<usize>,
}

/// Finds runs that test each transition which changes of single inputs can reach. Of several tries, it takes
/// the one with the fewest restarts, and then the fewest steps.
pub(super) fn short(graph: &Graph, initial_symbol: usize) -> Runs {
    let mut walker =
        Walker { graph, fresh: graph.next.len(), initial_symbol, component: vec![0; graph.next.len() + 1] };
    let nodes =
        (0..=walker.fresh).filter(|&node| graph.next.get(node).is_none_or(|&to| to == node / graph.symbols));
    let arcs = nodes.flat_map(|node| walker.steps(node).map(move |(next, _)| (node as u32, next as u32)));
    for (number, members) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(arcs)).iter().enumerate() {
        members.iter().for_each(|node| walker.component[node.index()] = number);
    }
    let tries = (0..(WORK / graph.next.len()).clamp(1, MOST_TRIES))
        .map(|seed| walker.walk(fastrand::Rng::with_seed(seed as u64)));
    tries.min_by_key(|runs| (runs.len(), runs.iter().map(Vec::len).sum::<usize>())).unwrap_or_default()
}

impl Walker<'_> {
    /// The steps that can follow `node`. Each is a pair: the next node, whose number is also that of the self-loop that
    /// the step tests, and the transition that the step takes.
    fn steps(&self, node: usize) -> impl Iterator<Item = (usize, usize)> + use<'_> {
        let (graph, is_fresh) = (self.graph, node == self.fresh);
        let (state, held) = if is_fresh {
            (graph.start, self.initial_symbol)
        } else {
            (node / graph.symbols, node % graph.symbols)
        };
        let symbols =
            (0..graph.symbols.ilog2()).map(move |bit| held ^ 1 << bit).chain(is_fresh.then_some(held));
        symbols.map(move |symbol| {
            (graph.after(state, symbol) * graph.symbols + symbol, state * graph.symbols + symbol)
        })
    }

    /// Makes one try. It restarts when nothing untested can be reached, and ends when a restart does not
    /// help.
    fn walk(&self, mut random: fastrand::Rng) -> Runs {
        let mut is_wanted: Vec<bool> =
            (0..self.fresh).map(|transition| transition / self.graph.symbols < self.graph.stable).collect();
        let (mut runs, mut node, mut parents) = (vec![Vec::new()], self.fresh, vec![None; self.fresh + 1]);
        loop {
            // Stay in the present component until all of it is tested, because there is no way back into it.
            let mut search = |stays| self.nearest(node, stays, &is_wanted, &mut parents, &mut random);
            match search(true).or_else(|| search(false)) {
                Some(path) => {
                    for (next, transition) in path {
                        (is_wanted[next], is_wanted[transition], node) = (false, false, next);
                        if let Some(run) = runs.last_mut() {
                            run.push(next % self.graph.symbols);
                        }
                    }
                }
                None if node == self.fresh => break,
                None => {
                    runs.push(Vec::new());
                    node = self.fresh;
                }
            }
        }
        runs.pop();
        runs
    }

    /// The shortest path from `from` that ends with a step which tests something new. If `stays`, the path
    /// must not leave the component of `from`. `parents` is scratch space, and is left empty.
    fn nearest(
        &self,
        from: usize,
        stays: bool,
        is_wanted: &[bool],
        parents: &mut [Option<(usize, usize)>],
        random: &mut fastrand::Rng,
    ) -> Option<Vec<(usize, usize)>> {
        let (mut queue, mut seen, mut path) = (VecDeque::from([from]), Vec::new(), None);
        while let Some(node) = queue.pop_front() {
            let mut steps: Vec<_> = self
                .steps(node)
                .filter(|&(next, _)| !stays || self.component[next] == self.component[from])
                .collect();
            random.shuffle(&mut steps);
            let gain = |&(next, transition): &(usize, usize)| {
                usize::from(is_wanted[next]) + usize::from(is_wanted[transition] && next != transition)
            };
            if let Some(last) = steps.iter().copied().filter(|step| gain(step) > 0).max_by_key(gain) {
                let (mut steps, mut at) = (vec![last], node);
                while let Some((before, transition)) = parents[at] {
                    steps.push((std::mem::replace(&mut at, before), transition));
                }
                steps.reverse();
                path = Some(steps);
                break;
            }
            for (next, transition) in steps {
                if next != from && parents[next].is_none() {
                    parents[next] = Some((node, transition));
                    seen.push(next);
                    queue.push_back(next);
                }
            }
        }
        seen.into_iter().for_each(|node| parents[node] = None);
        path
    }
}
