//! Gives the nodes of a network their places: first along the flow, and then across it.
//!
//! Nodes that follow each other on a straight wire form a chain, such as the main line of a rung. The first chain
//! lies at the edge. Each further chain lies as close as it can to those that are already placed.

use std::collections::HashSet;
use std::ops::Range;

use super::graph::{Direction, Graph, Link, Neighbours, Role, Spot};

/// The room along the flow that a link needs between its two nodes. Where wires fork or join, each needs a lane.
fn gap(graph: &Graph, neighbours: &Neighbours, link: usize) -> i32 {
    let entering = &neighbours.incoming[graph.links[link].to.node];
    let leaving = &neighbours.outgoing[graph.links[link].from.node];
    let (joins, forks) = (entering.len() > 1, leaving.len() > 1);
    if graph.direction == Direction::Down {
        return i32::from(joins) + i32::from(forks);
    }
    // Each further pin with a link needs one more lane. Only the first 32 links count, so that the gap stays small.
    let pins = |links: &[usize], pin: fn(&Link) -> usize| {
        let changes =
            links.windows(2).take(32).filter(|pair| pin(&graph.links[pair[0]]) != pin(&graph.links[pair[1]]));
        changes.count() as i32
    };
    2 + i32::from(joins || forks) + pins(entering, |link| link.to.pin) + pins(leaving, |link| link.from.pin)
}

/// Makes `node` begin at `start` along the flow. Its position across the flow becomes 0.
fn move_along(graph: &mut Graph, node: usize, start: i32) {
    graph.nodes[node].at = graph.direction.turn(Spot::new(start, 0));
}

/// Puts each node as early along the flow as the nodes that feed it allow.
pub fn along(graph: &mut Graph) {
    let order = graph.break_loops();
    let neighbours = graph.neighbours();
    // The nodes at the ends of backward links need room for those links to turn.
    let looped: HashSet<usize> = graph
        .links
        .iter()
        .filter(|link| link.is_backward)
        .flat_map(|link| [link.from.node, link.to.node])
        .collect();
    for node in order {
        let starts = neighbours.incoming[node].iter().map(|&link| {
            let source = graph.links[link].from.node;
            let lanes = 2 * i32::from(looped.contains(&node) || looped.contains(&source));
            graph.reach(source).end + gap(graph, &neighbours, link) + lanes
        });
        let is_beside_rail = graph.nodes[node].role != Role::LeftRail && graph.direction == Direction::Right;
        move_along(graph, node, starts.max().unwrap_or(if is_beside_rail { 4 } else { 0 }));
    }
}

/// Moves the right rail out to `length`, so that all rungs are equally long.
///
/// Coils, and nodes that get no power from the left rail, then move right until they are next to the nodes that
/// they feed.
pub fn stretch(graph: &mut Graph, length: i32) {
    if graph.direction == Direction::Down {
        return;
    }
    let order = forward_order(graph);
    let neighbours = graph.neighbours();
    let mut is_powered = vec![false; order.len()];
    for &node in &order {
        is_powered[node] = graph.nodes[node].role == Role::LeftRail
            || neighbours.incoming[node].iter().any(|&link| is_powered[graph.links[link].from.node]);
    }
    let ends = (0..order.len())
        .map(|node| graph.reach(node).end + if graph.nodes[node].role == Role::RightRail { 0 } else { 3 });
    let rail = ends.max().unwrap_or(0).max(if graph.has_rails() { length } else { 0 }) - 1;
    for &node in order.iter().rev() {
        let reach = graph.reach(node);
        let role = graph.nodes[node].role;
        let ends = neighbours.outgoing[node]
            .iter()
            .map(|&link| graph.reach(graph.links[link].to.node).start - gap(graph, &neighbours, link));
        match ends.min() {
            _ if role == Role::RightRail => move_along(graph, node, rail),
            Some(end) if role == Role::Coil || !is_powered[node] => {
                move_along(graph, node, reach.start.max(end - reach.len() as i32))
            }
            _ => {}
        }
    }
}

/// The nodes, each after those that feed it. The nodes must already be placed along the flow.
fn forward_order(graph: &Graph) -> Vec<usize> {
    let mut order: Vec<usize> = (0..graph.nodes.len()).collect();
    order.sort_by_key(|&node| graph.reach(node).start);
    order
}

/// Places chains across the flow.
struct Placer<'a> {
    graph: &'a mut Graph,
    incoming: Vec<Vec<usize>>,
    outgoing: Vec<Vec<usize>>,
    is_placed: Vec<bool>,
    /// For each position along the flow, the first position across it that is still free.
    skyline: Vec<i32>,
}

/// Places the nodes across the flow. They must already be placed along it.
pub fn across(graph: &mut Graph) {
    let Neighbours { incoming, outgoing } = graph.neighbours();
    let first = match graph.direction {
        Direction::Down => Some(0),
        Direction::Right => {
            (0..incoming.len()).min_by_key(|&node| (incoming[node].is_empty(), graph.nodes[node].rank))
        }
    };
    let skyline = vec![i32::MIN / 2; graph.length() as usize];
    let is_placed = vec![false; incoming.len()];
    let mut placer = Placer { graph, incoming, outgoing, is_placed, skyline };
    let first = first.map(|node| placer.leading(node));
    // Placing the first node places all that forward links join to it. The loop finds nodes that only backward
    // links reach.
    for node in first.into_iter().chain(0..placer.is_placed.len()) {
        placer.place(node, 0);
    }
}

impl Placer<'_> {
    /// The first node of the main line: follows first links from `node` to the end of the network, and from there back.
    fn leading(&self, mut node: usize) -> usize {
        while let Some(&link) = self.outgoing[node].first() {
            node = self.graph.links[link].to.node;
        }
        while let Some(&link) = self.incoming[node].first() {
            node = self.graph.links[link].from.node;
        }
        node
    }

    /// How far across the flow a link's target must lie from its source for the link to be straight.
    fn drop_of(&self, link: usize) -> i32 {
        let link = &self.graph.links[link];
        let nodes = &self.graph.nodes;
        nodes[link.from.node].outputs[link.from.pin] - nodes[link.to.node].inputs[link.to.pin]
    }

    /// The first of `links`, if it continues a chain. A link does so if it is the first link at both its ends.
    fn straight(&self, links: &[usize]) -> Option<usize> {
        let &link = links.first()?;
        let (from, to) = (self.graph.links[link].from.node, self.graph.links[link].to.node);
        (self.outgoing[from][0] == link && self.incoming[to][0] == link).then_some(link)
    }

    /// The nodes of the chain that has `node`, each with its offset across the flow from `node`.
    fn chain(&self, mut node: usize) -> Vec<(usize, i32)> {
        let mut offset = 0;
        while let Some(link) = self.straight(&self.incoming[node]) {
            (node, offset) = (self.graph.links[link].from.node, offset - self.drop_of(link));
        }
        let next = |&(node, offset): &(usize, i32)| {
            self.straight(&self.outgoing[node])
                .map(|link| (self.graph.links[link].to.node, offset + self.drop_of(link)))
        };
        std::iter::successors(Some((node, offset)), next).collect()
    }

    /// The rectangles that a chain and its wires take up, each as a range along the flow and a range across it.
    fn footprint(&self, chain: &[(usize, i32)]) -> Vec<(Range<i32>, Range<i32>)> {
        let graph = &*self.graph;
        let spacing = if graph.direction == Direction::Down { 3 } else { 0 };
        let mut parts = Vec::new();
        for &(node, offset) in chain {
            let member = &graph.nodes[node];
            let reach = graph.reach(node);
            parts.push((reach.clone(), offset..offset + graph.direction.turn(member.size).y + spacing));
            let lane = |pin: i32| offset + pin..offset + pin + 1 + spacing;
            // Each output keeps a lane free up to the nearest placed node that it feeds. A node that is placed
            // later keeps the lane to its first input free.
            for links in self.outgoing[node].chunk_by(|&a, &b| graph.links[a].from == graph.links[b].from) {
                let targets = links.iter().map(|&link| graph.links[link].to.node);
                let end = targets
                    .filter(|&target| self.is_placed[target])
                    .map(|target| graph.reach(target).start)
                    .min()
                    .unwrap_or(0);
                parts.push((reach.end..end, lane(member.outputs[graph.links[links[0]].from.pin])));
            }
            if let Some(link) = self.incoming[node].first().map(|&link| &graph.links[link]) {
                parts.push((graph.reach(link.from.node).end..reach.start, lane(member.inputs[link.to.pin])));
            }
        }
        parts
    }

    /// Places the chain of `node`, so that `node` lies at `wanted` or further across. Then places all chains that
    /// are linked to it.
    fn place(&mut self, node: usize, wanted: i32) {
        if self.is_placed[node] {
            return;
        }
        let chain = self.chain(node);
        let direction = self.graph.direction;
        let parts = self.footprint(&chain);
        let needed = parts
            .iter()
            .flat_map(|(along, across)| along.clone().map(|at| self.skyline[at as usize] - across.start));
        let base = needed.fold(wanted, i32::max);
        for (along, across) in parts {
            for at in along {
                self.skyline[at as usize] = self.skyline[at as usize].max(base + across.end);
            }
        }
        for &(member, offset) in &chain {
            self.graph.nodes[member].at =
                direction.turn(Spot::new(self.graph.reach(member).start, base + offset));
            self.is_placed[member] = true;
        }
        // Short branches come before those that span them, so that their wires do not cross.
        let joins = chain
            .iter()
            .flat_map(|&(member, offset)| self.incoming[member].iter().map(move |&link| (link, offset)));
        let joins =
            joins.map(|(link, offset)| (self.graph.links[link].from.node, offset - self.drop_of(link)));
        let forks = chain
            .iter()
            .rev()
            .flat_map(|&(member, offset)| self.outgoing[member].iter().map(move |&link| (link, offset)));
        let forks = forks.map(|(link, offset)| (self.graph.links[link].to.node, offset + self.drop_of(link)));
        // A chart is read from its forks, in the order of its branches.
        let neighbours: Vec<(usize, i32)> = if direction == Direction::Down {
            forks.chain(joins).collect()
        } else {
            joins.chain(forks).collect()
        };
        for (other, offset) in neighbours {
            self.place(other, base + offset);
        }
    }
}
