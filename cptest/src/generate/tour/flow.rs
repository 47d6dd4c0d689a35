//! A minimum-cost flow, by successive shortest paths. All paths of one cost are filled in one round.

use std::collections::VecDeque;

pub(super) const UNLIMITED: i64 = i64::MAX / 4;

struct Arc {
    to: usize,
    /// How many more units the arc can carry.
    room: i64,
    cost: i64,
}

/// A graph of arcs with capacities and costs. Arc `n ^ 1` is the reverse of arc `n`.
pub(super) struct Network {
    arcs: Vec<Arc>,
    leaving: Vec<Vec<usize>>,
}

impl Network {
    pub fn new(nodes: usize) -> Network {
        Network { arcs: Vec::new(), leaving: vec![Vec::new(); nodes] }
    }

    /// Adds an arc that can carry `room` units at `cost` each, and returns its number.
    pub fn add(&mut self, from: usize, to: usize, room: i64, cost: i64) -> usize {
        for (from, arc) in [(from, Arc { to, room, cost }), (to, Arc { to: from, room: 0, cost: -cost })] {
            self.leaving[from].push(self.arcs.len());
            self.arcs.push(arc);
        }
        self.arcs.len() - 2
    }

    /// The number of units that `arc` carries.
    pub fn flow(&self, arc: usize) -> i64 {
        self.arcs[arc ^ 1].room
    }

    /// Sends as much as can be sent, as cheaply as can be.
    pub fn solve(&mut self, source: usize, sink: usize) {
        loop {
            let distances = self.distances(source);
            if distances[sink].is_none() {
                return;
            }
            let (mut tried, mut path, mut node) = (vec![0; self.leaving.len()], Vec::<usize>::new(), source);
            loop {
                if node == sink {
                    let amount = path.iter().map(|&arc| self.arcs[arc].room).min().unwrap_or(0);
                    for arc in path.drain(..) {
                        self.arcs[arc].room -= amount;
                        self.arcs[arc ^ 1].room += amount;
                    }
                    node = source;
                }
                match self.leaving[node].get(tried[node]).map(|&number| (number, &self.arcs[number])) {
                    Some((number, arc))
                        if arc.room > 0
                            && distances[arc.to]
                                == distances[node].map(|(cost, arcs)| (cost + arc.cost, arcs + 1)) =>
                    {
                        path.push(number);
                        node = arc.to;
                    }
                    Some(_) => tried[node] += 1,
                    None => {
                        let Some(back) = path.pop() else { break };
                        node = self.arcs[back ^ 1].to;
                        tried[node] += 1;
                    }
                }
            }
        }
    }

    /// For each node: the cost of the cheapest way there, and the fewest arcs of such a way.
    fn distances(&self, source: usize) -> Vec<Option<(i64, usize)>> {
        let (mut distances, mut is_queued) =
            (vec![None; self.leaving.len()], vec![false; self.leaving.len()]);
        distances[source] = Some((0, 0));
        let mut queue = VecDeque::from([source]);
        while let Some(node) = queue.pop_front() {
            is_queued[node] = false;
            for arc in self.leaving[node].iter().map(|&arc| &self.arcs[arc]).filter(|arc| arc.room > 0) {
                let new = distances[node].map(|(cost, arcs)| (cost + arc.cost, arcs + 1));
                if distances[arc.to].is_none() || new < distances[arc.to] {
                    distances[arc.to] = new;
                    queue.extend((!std::mem::replace(&mut is_queued[arc.to], true)).then_some(arc.to));
                }
            }
        }
        distances
    }
}
