//! Gives nodes their places: first along the flow, and then across it.
//!
//! Nodes that follow each other on a straight wire form a chain. The first chain lies at the edge, and
//! each other one lies as close beside what is there as it can.

use std::collections::HashSet;
use std::ops::Range;

use super::graph::{Axis, Graph, Role, Spot};

/// The room for a link between two nodes. Where wires fork or join, each needs a lane.
fn gap(graph: &Graph, (incoming, outgoing): &(Vec<Vec<usize>>, Vec<Vec<usize>>), link: usize) -> i32 {
    let (entering, leaving) = (&incoming[graph.links[link].to.0], &outgoing[graph.links[link].from.0]);
    let (joins, forks) = (entering.len() > 1, leaving.len() > 1);
    if graph.axis == Axis::Down {
        return i32::from(joins) + i32::from(forks);
    }
    let pins = |links: &[usize], pin: fn(&super::graph::Link) -> usize| {
        let changes =
            links.windows(2).take(32).filter(|pair| pin(&graph.links[pair[0]]) != pin(&graph.links[pair[1]]));
        changes.count() as i32
    };
    2 + i32::from(joins || forks) + pins(entering, |link| link.to.1) + pins(leaving, |link| link.from.1)
}

fn move_along(graph: &mut Graph, node: usize, start: i32) {
    graph.nodes[node].at = graph.axis.turn(Spot::new(start, 0));
}

/// Puts each node as early as it can stand.
pub fn along(graph: &mut Graph) {
    let (order, neighbours) = (graph.break_loops(), graph.neighbours());
    let looped: HashSet<usize> = graph
        .links
        .iter()
        .filter(|link| link.is_backward)
        .flat_map(|link| [link.from.0, link.to.0])
        .collect();
    for node in order {
        let starts = neighbours.0[node].iter().map(|&link| {
            let source = graph.links[link].from.0;
            let lanes = 2 * i32::from(looped.contains(&node) || looped.contains(&source));
            graph.reach(source).end + gap(graph, &neighbours, link) + lanes
        });
        let is_beside_rail = graph.nodes[node].role != Role::LeftRail && graph.axis == Axis::Right;
        move_along(graph, node, starts.max().unwrap_or(if is_beside_rail { 4 } else { 0 }));
    }
}

/// Moves the right rail out to `length`. Coils, and all that has no power from the left rail, move up to what they feed.
pub fn stretch(graph: &mut Graph, length: i32) {
    if graph.axis == Axis::Down {
        return;
    }
    let (order, neighbours) = (forward_order(graph), graph.neighbours());
    let mut is_powered = vec![false; order.len()];
    for &node in &order {
        is_powered[node] = graph.nodes[node].role == Role::LeftRail
            || neighbours.0[node].iter().any(|&link| is_powered[graph.links[link].from.0]);
    }
    let ends = (0..order.len())
        .map(|node| graph.reach(node).end + if graph.nodes[node].role == Role::RightRail { 0 } else { 3 });
    let rail = ends.max().unwrap_or(0).max(if graph.has_rails() { length } else { 0 }) - 1;
    for &node in order.iter().rev() {
        let (reach, role) = (graph.reach(node), graph.nodes[node].role);
        let ends = neighbours.1[node]
            .iter()
            .map(|&link| graph.reach(graph.links[link].to.0).start - gap(graph, &neighbours, link));
        match ends.min() {
            _ if role == Role::RightRail => move_along(graph, node, rail),
            Some(end) if role == Role::Coil || !is_powered[node] => {
                move_along(graph, node, reach.start.max(end - reach.len() as i32))
            }
            _ => {}
        }
    }
}

/// Each node after those that feed it, once they are placed along the flow.
fn forward_order(graph: &Graph) -> Vec<usize> {
    let mut order: Vec<usize> = (0..graph.nodes.len()).collect();
    order.sort_by_key(|&node| graph.reach(node).start);
    order
}

struct Placer<'a> {
    graph: &'a mut Graph,
    incoming: Vec<Vec<usize>>,
    outgoing: Vec<Vec<usize>>,
    is_placed: Vec<bool>,
    /// For each step along the flow: the first free place across it.
    skyline: Vec<i32>,
}

pub fn across(graph: &mut Graph) {
    let (incoming, outgoing) = graph.neighbours();
    let first = match graph.axis {
        Axis::Down => Some(0),
        Axis::Right => {
            (0..incoming.len()).min_by_key(|&node| (incoming[node].is_empty(), graph.nodes[node].rank))
        }
    };
    let (skyline, is_placed) = (vec![i32::MIN / 2; graph.length() as usize], vec![false; incoming.len()]);
    let mut placer = Placer { graph, incoming, outgoing, is_placed, skyline };
    let first = first.map(|node| placer.leading(node));
    // Some nodes hang only on links that close a loop.
    for node in first.into_iter().chain(0..placer.is_placed.len()) {
        placer.place(node, 0);
    }
}

impl Placer<'_> {
    /// The end of the path that follows first pins back from the last node that `node` leads to.
    fn leading(&self, mut node: usize) -> usize {
        while let Some(&link) = self.outgoing[node].first() {
            node = self.graph.links[link].to.0;
        }
        while let Some(&link) = self.incoming[node].first() {
            node = self.graph.links[link].from.0;
        }
        node
    }

    /// How far across a link's target lies from its source, if the link is straight.
    fn drop_of(&self, link: usize) -> i32 {
        let (link, nodes) = (&self.graph.links[link], &self.graph.nodes);
        nodes[link.from.0].outputs[link.from.1] - nodes[link.to.0].inputs[link.to.1]
    }

    /// The link among `links` that continues a chain: it is the first at both its ends.
    fn straight(&self, links: &[usize]) -> Option<usize> {
        let &link = links.first()?;
        let (from, to) = (self.graph.links[link].from.0, self.graph.links[link].to.0);
        (self.outgoing[from][0] == link && self.incoming[to][0] == link).then_some(link)
    }

    /// The chain of `node`, each with its offset across from that.
    fn chain(&self, mut node: usize) -> Vec<(usize, i32)> {
        let mut offset = 0;
        while let Some(link) = self.straight(&self.incoming[node]) {
            (node, offset) = (self.graph.links[link].from.0, offset - self.drop_of(link));
        }
        let next = |&(node, offset): &(usize, i32)| {
            self.straight(&self.outgoing[node])
                .map(|link| (self.graph.links[link].to.0, offset + self.drop_of(link)))
        };
        std::iter::successors(Some((node, offset)), next).collect()
    }

    /// What a chain takes up: ranges along the flow and across it.
    fn footprint(&self, chain: &[(usize, i32)]) -> Vec<(Range<i32>, Range<i32>)> {
        let graph = &*self.graph;
        let spacing = if graph.axis == Axis::Down { 3 } else { 0 };
        let mut parts = Vec::new();
        for &(node, offset) in chain {
            let (own, reach) = (&graph.nodes[node], graph.reach(node));
            parts.push((reach.clone(), offset..offset + graph.axis.turn(own.size).y + spacing));
            let lane = |pin: i32| offset + pin..offset + pin + 1 + spacing;
            // Each pin keeps the way to the nearest node that it feeds. One that is placed later does so itself.
            for links in self.outgoing[node].chunk_by(|&a, &b| graph.links[a].from == graph.links[b].from) {
                let targets = links.iter().map(|&link| graph.links[link].to.0);
                let end = targets
                    .filter(|&target| self.is_placed[target])
                    .map(|target| graph.reach(target).start)
                    .min()
                    .unwrap_or(0);
                parts.push((reach.end..end, lane(own.outputs[graph.links[links[0]].from.1])));
            }
            if let Some(link) = self.incoming[node].first().map(|&link| &graph.links[link]) {
                parts.push((graph.reach(link.from.0).end..reach.start, lane(own.inputs[link.to.1])));
            }
        }
        parts
    }

    /// Places the chain of `node`, with that at `wanted` or beyond; and then all that hangs on it.
    fn place(&mut self, node: usize, wanted: i32) {
        if self.is_placed[node] {
            return;
        }
        let (chain, axis) = (self.chain(node), self.graph.axis);
        let parts = self.footprint(&chain);
        let needed = parts
            .iter()
            .flat_map(|(along, across)| along.clone().map(|at| self.skyline[at as usize] - across.start));
        let base = needed.fold(wanted, i32::max);
        for (along, across) in parts {
            along.for_each(|at| self.skyline[at as usize] = self.skyline[at as usize].max(base + across.end));
        }
        for &(member, offset) in &chain {
            self.graph.nodes[member].at = axis.turn(Spot::new(self.graph.reach(member).start, base + offset));
            self.is_placed[member] = true;
        }
        // Short branches come before those that span them, so that their wires do not cross.
        let joins = chain
            .iter()
            .flat_map(|&(member, offset)| self.incoming[member].iter().map(move |&link| (link, offset)));
        let joins = joins.map(|(link, offset)| (self.graph.links[link].from.0, offset - self.drop_of(link)));
        let forks = chain
            .iter()
            .rev()
            .flat_map(|&(member, offset)| self.outgoing[member].iter().map(move |&link| (link, offset)));
        let forks = forks.map(|(link, offset)| (self.graph.links[link].to.0, offset + self.drop_of(link)));
        // A chart is read from its forks, in the order of its branches.
        let neighbours: Vec<(usize, i32)> =
            if axis == Axis::Down { forks.chain(joins).collect() } else { joins.chain(forks).collect() };
        neighbours.into_iter().for_each(|(other, offset)| self.place(other, base + offset));
    }
}
