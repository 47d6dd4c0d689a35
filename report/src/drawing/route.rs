//! Finds a way for each link around the nodes. Two links touch only where they carry the same value.

use std::collections::{BTreeMap, HashMap, HashSet};

use pathfinding::prelude::astar;

use super::graph::{Graph, Link, Port, Signal, Spot};

/// Directions, as bits of a cell's arms: left, right, up and down.
pub const ARMS: [(u8, Spot); 4] =
    [(1, Spot::new(-1, 0)), (2, Spot::new(1, 0)), (4, Spot::new(0, -1)), (8, Spot::new(0, 1))];

const STEP: i32 = 10;
const BEND: i32 = 30;
const CROSSING: i32 = 40;
/// A search that has looked at this many cells gives up, and its wire takes the direct way, marked as such.
const MOST_CELLS: usize = 100_000;
/// When the searches of one network have looked at this many cells together, all further ones give up at once.
const MOST_CELLS_IN_ALL: usize = 2_000_000;

/// One character of wire.
pub struct WireCell {
    pub at: Spot,
    pub arms: u8,
    /// It is TRUE if one of them is.
    pub signals: Vec<Signal>,
    pub is_double: bool,
    /// Whether it passes over another wire, without touching it.
    pub is_crossing: bool,
    /// Whether a wire that found no free way runs through it.
    pub is_tangled: bool,
}

#[derive(Default)]
struct Cell {
    arms: u8,
    /// The net and the source of the last link through it. A net is a set of sources that are joined.
    user: Option<(usize, Port)>,
    has_several_nets: bool,
    has_several_sources: bool,
    signals: Vec<Signal>,
    is_double: bool,
}

struct Router<'a> {
    graph: &'a Graph,
    blocked: HashSet<Spot>,
    /// The second layer holds wires that cross over the first.
    layers: [HashMap<Spot, Cell>; 2],
    corners: [Spot; 2],
    tangled: HashSet<Spot>,
    /// How many more cells its searches may look at.
    cells_left: usize,
}

fn opposite(arm: u8) -> u8 {
    if arm & 0b0101 != 0 { arm << 1 } else { arm >> 1 }
}

fn arm_between(from: Spot, to: Spot) -> u8 {
    ARMS.iter().find(|(_, step)| from + *step == to).map_or(0, |(arm, _)| *arm)
}

pub fn route(graph: &Graph) -> Vec<WireCell> {
    let areas = graph.nodes.iter().flat_map(|node| {
        (0..node.size.y).flat_map(move |y| (0..node.size.x).map(move |x| node.at + Spot::new(x, y)))
    });
    let blocked: HashSet<Spot> = areas.collect();
    let margin = 1 + graph.links.iter().filter(|link| link.is_backward).count() as i32;
    let extreme = |pick: fn(i32, i32) -> i32| {
        blocked.iter().copied().reduce(|a, b| Spot::new(pick(a.x, b.x), pick(a.y, b.y))).unwrap_or_default()
    };
    let side = if graph.has_rails() { 0 } else { margin + 1 };
    let corners = [
        extreme(i32::min) + Spot::new(-side, -margin),
        extreme(i32::max) + Spot::new(margin + 1, margin + 1),
    ];
    let mut router = Router {
        graph,
        blocked,
        layers: Default::default(),
        corners,
        tangled: HashSet::new(),
        cells_left: MOST_CELLS_IN_ALL,
    };

    let mut sources: BTreeMap<Port, Vec<Port>> = BTreeMap::new();
    graph.links.iter().for_each(|link| sources.entry(link.to).or_default().push(link.from));
    sources.values_mut().for_each(|set| set.sort_unstable());
    let mut numbers = HashMap::new();
    let nets: HashMap<Port, usize> = sources
        .iter()
        .zip(0..)
        .map(|((to, set), fresh)| (*to, *numbers.entry(set).or_insert(fresh)))
        .collect();

    let mut links: Vec<&Link> =
        graph.links.iter().filter(|link| !router.blocked.contains(&router.ends(link)[0])).collect();
    for link in &links {
        let ([start, end], forward) = (router.ends(link), router.forward());
        router.occupy(start, 0, opposite(forward), link, nets[&link.to]);
        router.occupy(end, 0, forward, link, nets[&link.to]);
    }
    // Straight wires come first. Of the others, that to the lowest pin gets the lane nearest to its node.
    links.sort_by_key(|link| {
        let [start, end] = router.ends(link).map(|spot| graph.axis.turn(spot));
        let pin = link.to.1 as i32;
        (
            link.is_backward,
            start.y != end.y,
            end.x,
            if start.y > end.y { -pin } else { pin },
            (start.y - end.y).abs(),
        )
    });
    links.into_iter().for_each(|link| router.lay(link, nets[&link.to]));
    let cells = router
        .layers
        .into_iter()
        .zip([false, true])
        .flat_map(|(layer, is_crossing)| layer.into_iter().map(move |cell| (cell, is_crossing)));
    cells
        .map(|((at, Cell { arms, signals, is_double, .. }), is_crossing)| WireCell {
            at,
            arms,
            signals,
            is_double,
            is_crossing,
            is_tangled: router.tangled.contains(&at),
        })
        .collect()
}

impl Router<'_> {
    fn forward(&self) -> u8 {
        arm_between(Spot::default(), self.graph.axis.turn(Spot::new(1, 0)))
    }

    /// The cells just outside its two pins.
    fn ends(&self, link: &Link) -> [Spot; 2] {
        let (graph, (from, to)) =
            (self.graph, (&self.graph.nodes[link.from.0], &self.graph.nodes[link.to.0]));
        [
            Spot::new(graph.reach(link.from.0).end, graph.axis.turn(from.at).y + from.outputs[link.from.1]),
            Spot::new(graph.reach(link.to.0).start - 1, graph.axis.turn(to.at).y + to.inputs[link.to.1]),
        ]
        .map(|spot| graph.axis.turn(spot))
    }

    fn occupy(&mut self, at: Spot, layer: usize, arms: u8, link: &Link, net: usize) {
        let cell = self.layers[layer].entry(at).or_default();
        (cell.arms, cell.is_double) = (cell.arms | arms, cell.is_double | link.is_double);
        let earlier = cell.user.replace((net, link.from));
        cell.has_several_nets |= earlier.is_some_and(|(own, _)| own != net);
        cell.has_several_sources |= earlier.is_some_and(|(_, own)| own != link.from);
        if earlier != cell.user {
            cell.signals.extend(link.signal.clone());
        }
    }

    /// The layer on which a link can pass a cell in the direction `arm`, and whether it may turn there.
    fn passage(&self, at: Spot, arm: u8, link: &Link, net: usize) -> Option<(usize, bool)> {
        let is_kin = |cell: &Cell| {
            cell.user.is_none_or(|(own_net, source)| {
                (own_net == net && !cell.has_several_nets)
                    || (source == link.from && !cell.has_several_sources)
            })
        };
        let crosses = |cell: &Cell| cell.arms == !(arm | opposite(arm)) & 0b1111;
        match (self.layers[0].get(&at), self.layers[1].get(&at)) {
            (None, _) => (!self.blocked.contains(&at)).then_some((0, true)),
            (Some(under), None) if is_kin(under) => Some((0, true)),
            (Some(under), over) if crosses(under) => over.is_none_or(is_kin).then_some((1, false)),
            (Some(under), over) => (is_kin(under) && over.is_some_and(crosses)).then_some((0, false)),
        }
    }

    fn search(&mut self, link: &Link, net: usize) -> Option<Vec<Spot>> {
        let ([start, end], forward, mut cells) = (self.ends(link), self.forward(), 0);
        let [least, most] = self.corners;
        let most_cells = MOST_CELLS.min(self.cells_left);
        let successors = |&(at, heading): &(Spot, u8)| {
            cells += 1;
            let may_turn = self.passage(at, heading, link, net).is_none_or(|(_, may_turn)| may_turn);
            let moves = ARMS.into_iter().filter(|&(arm, _)| {
                cells < most_cells && (arm == heading || (may_turn && arm != opposite(heading)))
            });
            let steps = moves.filter_map(|(arm, step)| {
                let next = Some(at + step).filter(|next| {
                    (least.x..=most.x).contains(&next.x) && (least.y..=most.y).contains(&next.y)
                })?;
                let (layer, _) = self.passage(next, arm, link, net).or((next == end).then_some((0, true)))?;
                let is_laid = self.layers[0].get(&at).is_some_and(|cell| cell.arms & arm != 0);
                // Sideways runs keep close to their target, so that branches meet in one bar.
                let distance = (self.graph.axis.turn(next).x - self.graph.axis.turn(end).x).abs();
                let sideways = if arm == forward || is_laid { 0 } else { 2 + distance.min(8) };
                let bend = if arm == heading || is_laid { 0 } else { BEND };
                Some(((next, arm), STEP + sideways + bend + CROSSING * layer as i32))
            });
            steps.collect::<Vec<_>>()
        };
        let estimate = |(at, _): &(Spot, u8)| (STEP + 1) * ((at.x - end.x).abs() + (at.y - end.y).abs());
        let found = astar(&(start, forward), successors, estimate, |(at, _)| *at == end);
        self.cells_left = self.cells_left.saturating_sub(cells);
        let (path, _) = found?;
        Some(path.into_iter().map(|(at, _)| at).collect())
    }

    /// Along the flow, and then across it.
    fn direct(&self, link: &Link) -> Vec<Spot> {
        let [start, end] = self.ends(link).map(|spot| self.graph.axis.turn(spot));
        let next = |at: &Spot| {
            (*at != end).then(|| {
                *at + if at.x != end.x {
                    Spot::new((end.x - at.x).signum(), 0)
                } else {
                    Spot::new(0, (end.y - at.y).signum())
                }
            })
        };
        std::iter::successors(Some(start), next).map(|spot| self.graph.axis.turn(spot)).collect()
    }

    fn lay(&mut self, link: &Link, net: usize) {
        let (direct, forward) = (self.direct(link), self.forward());
        let is_clear = direct.windows(2).all(|pair| {
            arm_between(pair[0], pair[1]) == forward && self.passage(pair[1], forward, link, net).is_some()
        });
        let path =
            (if is_clear { Some(direct.clone()) } else { self.search(link, net) }).unwrap_or_else(|| {
                self.tangled.extend(&direct);
                direct
            });
        for (position, &at) in path.iter().enumerate() {
            let heading = position.checked_sub(1).map_or(forward, |before| arm_between(path[before], at));
            let onward = path.get(position + 1).map_or(forward, |&next| arm_between(at, next));
            let layer = self.passage(at, heading, link, net).map_or(0, |(layer, _)| layer);
            self.occupy(at, layer, opposite(heading) | onward, link, net);
        }
    }
}
