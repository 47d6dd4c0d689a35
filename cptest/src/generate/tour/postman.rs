//! The shortest tour: a directed Chinese postman's path, with restarts.
//!
//! A step that changes the state also crosses the self-loop of its target. So the steps that must be taken are those
//! that change the state, and the self-loops that none of them brings along. A minimum-cost flow adds the fewest
//! steps that let one walk take them all. The walk starts at a node `reset`; a step back to it is a restart, or the end.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Runs;
use super::flow::{Network, UNLIMITED};
use super::machine::Graph;

/// More than any number of steps, so that there are as few restarts as can be.
const RESTART_COST: i64 = 1 << 30;

#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
    /// The combination of inputs. A move without one is a restart or a helper arc, and no step of the test.
    symbol: Option<usize>,
}

/// A move that may be added: how often, and at what cost.
type Extra = (Move, i64, i64);

/// Finds the shortest runs that together take every transition of `graph`, with the fewest restarts.
pub(super) fn shortest(graph: &Graph) -> Runs {
    let reset = graph.states();
    let step =
        |from: usize, symbol: usize| Move { from, to: graph.after(from, symbol), symbol: Some(symbol) };
    let all = (0..graph.stable).flat_map(|state| (0..graph.symbols).map(move |symbol| step(state, symbol)));
    let mut moves: Vec<Move> = all.filter(|arc| arc.from != arc.to).collect();
    // The self-loops that nothing brings along, by state and symbol.
    let mut is_lone: Vec<bool> =
        graph.next.iter().enumerate().map(|(at, &to)| at / graph.symbols == to).collect();
    moves.iter().for_each(|arc| is_lone[arc.to * graph.symbols + arc.symbol.unwrap_or(0)] = false);

    let distinct: BTreeMap<_, _> =
        moves.iter().map(|arc| ((arc.from, arc.to), (*arc, UNLIMITED, 1))).collect();
    let mut extras: Vec<Extra> = distinct.into_values().collect();
    extras.extend(
        (0..graph.stable).map(|from| (Move { from, to: reset, symbol: None }, UNLIMITED, RESTART_COST)),
    );
    let mut nodes = reset + 1;
    if graph.start < graph.stable {
        let begin = Move { from: reset, to: graph.start, symbol: None };
        moves.push(begin);
        extras.push((begin, UNLIMITED, 0));
    } else {
        // Each group of states that no other leads to must be entered from the start, through a node of its own.
        let gates = source_components(graph, &moves);
        let first_steps = (0..graph.symbols).map(|symbol| (symbol, graph.after(graph.start, symbol)));
        for (symbol, to) in first_steps {
            let first =
                Move { from: gates[to].map_or(reset, |gate| reset + 1 + gate), to, symbol: Some(symbol) };
            extras.push((first, UNLIMITED, 1));
            // It takes the place of the self-loop that it brings along.
            extras.extend(is_lone[to * graph.symbols + symbol].then_some((first, 1, 0)));
        }
        for gate in 0..gates.iter().flatten().max().map_or(0, |last| last + 1) {
            let begin = Move { from: reset, to: reset + 1 + gate, symbol: None };
            moves.push(begin);
            extras.push((begin, UNLIMITED, 0));
            nodes += 1;
        }
    }
    moves.extend(balancing(&moves, &extras, nodes));
    for first in moves.iter().filter(|arc| arc.from >= reset) {
        if let Some(symbol) = first.symbol {
            is_lone[first.to * graph.symbols + symbol] = false;
        }
    }
    moves.extend(
        (0..is_lone.len()).filter(|&at| is_lone[at]).map(|at| step(at / graph.symbols, at % graph.symbols)),
    );
    let walk = circuit(&moves, reset, nodes);
    let runs = walk.split(|arc| arc.to == reset).map(|run| run.iter().filter_map(|arc| arc.symbol).collect());
    runs.filter(|run: &Vec<usize>| !run.is_empty()).collect()
}

/// For each stable state: the number of its strongly connected component, if no move enters that.
fn source_components(graph: &Graph, moves: &[Move]) -> Vec<Option<usize>> {
    let arcs =
        moves.iter().map(|arc| (arc.from, arc.to)).chain((0..graph.stable).map(|state| (state, state)));
    let components =
        kosaraju_scc(&DiGraph::<(), ()>::from_edges(arcs.map(|(from, to)| (from as u32, to as u32))));
    let mut component_of = vec![0; graph.stable];
    components
        .iter()
        .enumerate()
        .for_each(|(number, members)| members.iter().for_each(|state| component_of[state.index()] = number));
    let mut is_source = vec![true; components.len()];
    moves
        .iter()
        .filter(|arc| component_of[arc.from] != component_of[arc.to])
        .for_each(|arc| is_source[component_of[arc.to]] = false);
    let sources: Vec<usize> = (0..components.len()).filter(|&number| is_source[number]).collect();
    component_of.iter().map(|number| sources.binary_search(number).ok()).collect()
}

/// The cheapest extras with which every node is left as often as it is entered.
fn balancing(moves: &[Move], extras: &[Extra], nodes: usize) -> Vec<Move> {
    let (mut network, mut surplus) = (Network::new(nodes + 2), vec![0_i64; nodes]);
    for arc in moves {
        surplus[arc.to] += 1;
        surplus[arc.from] -= 1;
    }
    for (node, &surplus) in surplus.iter().enumerate() {
        if surplus > 0 {
            network.add(nodes, node, surplus, 0)
        } else {
            network.add(node, nodes + 1, -surplus, 0)
        };
    }
    let arcs: Vec<usize> =
        extras.iter().map(|&(arc, room, cost)| network.add(arc.from, arc.to, room, cost)).collect();
    network.solve(nodes, nodes + 1);
    extras
        .iter()
        .zip(arcs)
        .flat_map(|(extra, arc)| std::iter::repeat_n(extra.0, network.flow(arc) as usize))
        .collect()
}

/// Hierholzer's walk through all `moves`, from `start` and back.
fn circuit(moves: &[Move], start: usize, nodes: usize) -> Vec<Move> {
    let mut leaving = vec![Vec::new(); nodes];
    moves.iter().for_each(|arc| leaving[arc.from].push(*arc));
    let (mut open, mut walk): (Vec<Move>, Vec<Move>) = (Vec::new(), Vec::new());
    while walk.len() < moves.len() {
        match leaving[open.last().map_or(start, |last| last.to)].pop() {
            Some(next) => open.push(next),
            None if open.is_empty() => break,
            None => walk.extend(open.pop()),
        }
    }
    walk.reverse();
    walk
}
