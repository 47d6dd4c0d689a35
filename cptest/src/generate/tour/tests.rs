use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::machine::Graph;
use super::{Runs, postman, single_change};

/// A random machine. Half of these machines have a start state that no transition leads to.
fn random_machine(seed: u64) -> Option<Graph> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (stable, symbols) = *random.choice(&[(1, 2), (2, 4), (3, 4), (4, 4), (4, 2), (6, 2), (2, 8)])?;
    let states = stable + usize::from(random.bool());
    let mut next = vec![0; states * symbols];
    for symbol in 0..symbols {
        let mut resting: Vec<usize> = (0..stable).filter(|_| random.bool()).collect();
        resting.extend(resting.is_empty().then(|| random.usize(..stable)));
        for state in 0..states {
            next[state * symbols + symbol] =
                if resting.contains(&state) { state } else { *random.choice(&resting)? };
        }
    }
    let graph = Graph { symbols, stable, start: if states > stable { stable } else { 0 }, next };
    let mut reached = HashSet::from([graph.start]);
    for _ in 0..states {
        reached.extend(
            reached
                .clone()
                .iter()
                .flat_map(|&state| (0..symbols).map(move |symbol| (state, symbol)))
                .map(|(state, symbol)| graph.after(state, symbol)),
        );
    }
    (reached.len() == states).then_some(graph)
}

/// The next state, and the transitions of stable states that a step tests, as bits.
fn step(graph: &Graph, state: usize, symbol: usize) -> (usize, u32) {
    let next = graph.after(state, symbol);
    (next, (1 << (state * graph.symbols + symbol) | 1 << (next * graph.symbols + symbol)) & all(graph))
}

fn all(graph: &Graph) -> u32 {
    (1 << (graph.stable * graph.symbols)) - 1
}

fn tested(graph: &Graph, runs: &Runs) -> u32 {
    let of_run = |run: &Vec<usize>| {
        run.iter().fold((graph.start, 0), |(state, bits), &symbol| {
            let (next, more) = step(graph, state, symbol);
            (next, bits | more)
        })
    };
    runs.iter().fold(0, |bits, run| bits | of_run(run).1)
}

/// The fewest restarts, and then the fewest steps, by trying everything.
fn optimum(graph: &Graph) -> (usize, usize) {
    let (mut open, mut seen) = (BinaryHeap::from([Reverse((0, 0, graph.start, 0))]), HashSet::new());
    while let Some(Reverse((restarts, steps, state, bits))) = open.pop() {
        if bits == all(graph) {
            return (restarts, steps);
        } else if seen.insert((state, bits)) {
            open.push(Reverse((restarts + 1, steps, graph.start, bits)));
            let moves = (0..graph.symbols).map(|symbol| step(graph, state, symbol));
            open.extend(moves.map(|(next, more)| Reverse((restarts, steps + 1, next, bits | more))));
        }
    }
    unreachable!("every state can be reached");
}

#[test]
fn tours_are_as_short_as_the_optimum() {
    let (mut count, mut with_restarts) = (0, 0);
    for (seed, graph) in (0..600).filter_map(|seed| Some((seed, random_machine(seed)?))) {
        let runs = postman::shortest(&graph);
        assert_eq!(tested(&graph, &runs), all(&graph), "seed {seed}");
        assert_eq!((runs.len() - 1, runs.iter().map(Vec::len).sum()), optimum(&graph), "seed {seed}");
        (count, with_restarts) = (count + 1, with_restarts + usize::from(runs.len() > 1));
    }
    assert!(count > 200 && with_restarts > 20, "{count} machines, {with_restarts} with restarts");
}

#[test]
fn single_change_tours_test_all_that_such_steps_can() {
    for (seed, graph) in (0..300).filter_map(|seed| Some((seed, random_machine(seed)?))) {
        let (mut open, mut seen, mut possible) = (vec![(graph.start, 0_usize)], HashSet::new(), 0);
        while let Some((state, held)) = open.pop() {
            for symbol in (0..graph.symbols).filter(|symbol| (symbol ^ held).count_ones() <= 1) {
                let (next, bits) = step(&graph, state, symbol);
                possible |= bits;
                open.extend(seen.insert((next, symbol)).then_some((next, symbol)));
            }
        }
        let runs = single_change::short(&graph, 0);
        assert_eq!(tested(&graph, &runs), possible, "seed {seed}");
        for run in &runs {
            assert!(
                run[0].count_ones() <= 1 && run.windows(2).all(|pair| (pair[0] ^ pair[1]).count_ones() == 1)
            );
        }
    }
}
