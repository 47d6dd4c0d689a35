//! Finds a route for each link around the placed nodes, with an A* search.
//!
//! Two links may touch only where they carry the same value: if they come from the same output, or belong to the
//! same net. A net is a set of outputs that are joined at an input, such as the ends of parallel contacts. Other
//! links may only cross at a right angle.

use std::collections::{BTreeMap, HashMap, HashSet};

use pathfinding::prelude::astar;

use super::graph::{Graph, Link, Port, Signal, Spot};

/// The four directions: left, right, up and down. Each has its bit in a cell's arms, and its step to the next cell.
const ARMS: [(u8, Spot); 4] =
    [(1, Spot::new(-1, 0)), (2, Spot::new(1, 0)), (4, Spot::new(0, -1)), (8, Spot::new(0, 1))];

// The costs of a route: for each cell, for each bend, and for each crossing.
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
    /// The sides of the cell that the wire touches, as bits of [`ARMS`].
    pub arms: u8,
    /// The values of the links through the cell. The cell has power if any of them is TRUE.
    pub signals: Vec<Signal>,
    /// Whether the wire is part of a simultaneous branch.
    pub is_double: bool,
    /// Whether the wire passes over another wire here, without touching it.
    pub is_crossing: bool,
    /// Whether a wire that found no free route runs through the cell.
    pub is_tangled: bool,
}

/// The wires that have been laid through one cell of one layer.
#[derive(Default)]
struct Occupancy {
    arms: u8,
    /// The net and the source of the last link that was laid through the cell.
    user: Option<(usize, Port)>,
    has_several_nets: bool,
    has_several_sources: bool,
    signals: Vec<Signal>,
    is_double: bool,
}

struct Router<'a> {
    graph: &'a Graph,
    /// The cells that nodes cover.
    blocked: HashSet<Spot>,
    /// The second layer holds wires that cross over the first.
    layers: [HashMap<Spot, Occupancy>; 2],
    /// The top left and the bottom right corner of the area in which wires may run.
    corners: [Spot; 2],
    /// The cells of the wires that found no free route.
    tangled: HashSet<Spot>,
    /// How many more cells the searches in this network may look at.
    cells_left: usize,
}

/// The arm on the other side of a cell: left and right change places, and so do up and down.
fn opposite(arm: u8) -> u8 {
    if arm & 0b0101 != 0 { arm << 1 } else { arm >> 1 }
}

/// The arm of the cell `from` that points to the cell `to`. It is 0 if the two are not neighbours.
fn arm_between(from: Spot, to: Spot) -> u8 {
    ARMS.iter().find(|(_, step)| from + *step == to).map_or(0, |(arm, _)| *arm)
}

/// The cells of all wires of a placed network. Where two wires cross, the upper cell comes later in the list.
pub fn route(graph: &Graph) -> Vec<WireCell> {
    let areas = graph.nodes.iter().flat_map(|node| {
        (0..node.size.y).flat_map(move |y| (0..node.size.x).map(move |x| node.at + Spot::new(x, y)))
    });
    let blocked: HashSet<Spot> = areas.collect();
    // Each backward link may need a lane of its own around the nodes. No wire may run left of the left rail.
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

    let nets = nets(graph);
    // Two nodes that touch need no wire between them. The ends of all other links are reserved before any is routed.
    let mut links: Vec<&Link> =
        graph.links.iter().filter(|link| !router.blocked.contains(&router.ends(link)[0])).collect();
    for link in &links {
        let [start, end] = router.ends(link);
        let forward = router.forward();
        router.occupy(start, 0, opposite(forward), link, nets[&link.to]);
        router.occupy(end, 0, forward, link, nets[&link.to]);
    }
    // Straight wires come first. Among the others, the wire to the lowest pin gets the lane nearest to its node.
    links.sort_by_key(|link| {
        let [start, end] = router.ends(link).map(|spot| graph.direction.turn(spot));
        let pin = link.to.pin as i32;
        (
            link.is_backward,
            start.y != end.y,
            end.x,
            if start.y > end.y { -pin } else { pin },
            (start.y - end.y).abs(),
        )
    });
    for link in links {
        router.lay(link, nets[&link.to]);
    }
    let [under, over] = router.layers;
    let cells = under.into_iter().map(|cell| (cell, false)).chain(over.into_iter().map(|cell| (cell, true)));
    cells
        .map(|((at, Occupancy { arms, signals, is_double, .. }), is_crossing)| WireCell {
            at,
            arms,
            signals,
            is_double,
            is_crossing,
            is_tangled: router.tangled.contains(&at),
        })
        .collect()
}

/// The number of the net that ends at each input. Inputs that are fed by the same set of outputs share a number.
fn nets(graph: &Graph) -> HashMap<Port, usize> {
    let mut sources: BTreeMap<Port, Vec<Port>> = BTreeMap::new();
    for link in &graph.links {
        sources.entry(link.to).or_default().push(link.from);
    }
    sources.values_mut().for_each(|set| set.sort_unstable());
    let mut numbers = HashMap::new();
    sources.iter().zip(0..).map(|((to, set), fresh)| (*to, *numbers.entry(set).or_insert(fresh))).collect()
}

/// How a link can pass through a cell.
#[derive(Clone, Copy)]
struct Passage {
    /// The position in [`Router::layers`].
    layer: usize,
    may_turn: bool,
}

impl Passage {
    /// The cell is empty, or has only wires that the link may join.
    const FREE: Passage = Passage { layer: 0, may_turn: true };
    /// The link crosses over another wire.
    const OVER: Passage = Passage { layer: 1, may_turn: false };
    /// The link follows a wire that another wire crosses over.
    const UNDER: Passage = Passage { layer: 0, may_turn: false };
}

impl Router<'_> {
    /// The arm that points along the flow.
    fn forward(&self) -> u8 {
        arm_between(Spot::default(), self.graph.direction.turn(Spot::new(1, 0)))
    }

    /// The cells just outside the link's two pins.
    fn ends(&self, link: &Link) -> [Spot; 2] {
        let graph = self.graph;
        let from = &graph.nodes[link.from.node];
        let to = &graph.nodes[link.to.node];
        [
            Spot::new(
                graph.reach(link.from.node).end,
                graph.direction.turn(from.at).y + from.outputs[link.from.pin],
            ),
            Spot::new(
                graph.reach(link.to.node).start - 1,
                graph.direction.turn(to.at).y + to.inputs[link.to.pin],
            ),
        ]
        .map(|spot| graph.direction.turn(spot))
    }

    /// Records that `link` runs through a cell, and touches the sides `arms`.
    fn occupy(&mut self, at: Spot, layer: usize, arms: u8, link: &Link, net: usize) {
        let cell = self.layers[layer].entry(at).or_default();
        cell.arms |= arms;
        cell.is_double |= link.is_double;
        let earlier = cell.user.replace((net, link.from));
        cell.has_several_nets |= earlier.is_some_and(|(earlier_net, _)| earlier_net != net);
        cell.has_several_sources |= earlier.is_some_and(|(_, source)| source != link.from);
        if earlier != cell.user {
            cell.signals.extend(link.signal.clone());
        }
    }

    /// How `link` can pass the cell `at` in the direction `arm`, if it can.
    fn passage(&self, at: Spot, arm: u8, link: &Link, net: usize) -> Option<Passage> {
        let may_join = |cell: &Occupancy| {
            cell.user.is_none_or(|(cell_net, source)| {
                (cell_net == net && !cell.has_several_nets)
                    || (source == link.from && !cell.has_several_sources)
            })
        };
        let crosses = |cell: &Occupancy| cell.arms == !(arm | opposite(arm)) & 0b1111;
        match (self.layers[0].get(&at), self.layers[1].get(&at)) {
            (None, _) => (!self.blocked.contains(&at)).then_some(Passage::FREE),
            (Some(under), None) if may_join(under) => Some(Passage::FREE),
            (Some(under), over) if crosses(under) => over.is_none_or(may_join).then_some(Passage::OVER),
            (Some(under), over) => (may_join(under) && over.is_some_and(crosses)).then_some(Passage::UNDER),
        }
    }

    /// The cheapest free route for `link`. A state of the search is a cell and the direction in which the route
    /// entered it.
    fn search(&mut self, link: &Link, net: usize) -> Option<Vec<Spot>> {
        let [start, end] = self.ends(link);
        let forward = self.forward();
        let mut cells = 0;
        let [least, most] = self.corners;
        let most_cells = MOST_CELLS.min(self.cells_left);
        let successors = |&(at, heading): &(Spot, u8)| {
            cells += 1;
            let may_turn = self.passage(at, heading, link, net).is_none_or(|passage| passage.may_turn);
            let moves = ARMS.into_iter().filter(|&(arm, _)| {
                cells < most_cells && (arm == heading || (may_turn && arm != opposite(heading)))
            });
            let steps = moves.filter_map(|(arm, step)| {
                let next = Some(at + step).filter(|next| {
                    (least.x..=most.x).contains(&next.x) && (least.y..=most.y).contains(&next.y)
                })?;
                let Passage { layer, .. } =
                    self.passage(next, arm, link, net).or((next == end).then_some(Passage::FREE))?;
                let is_laid = self.layers[0].get(&at).is_some_and(|cell| cell.arms & arm != 0);
                // Sideways runs keep close to their target, so that branches meet in one bar.
                let distance = (self.graph.direction.turn(next).x - self.graph.direction.turn(end).x).abs();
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

    /// The route that runs along the flow and then across it, whatever lies in its way.
    fn direct(&self, link: &Link) -> Vec<Spot> {
        let [start, end] = self.ends(link).map(|spot| self.graph.direction.turn(spot));
        let next = |at: &Spot| {
            (*at != end).then(|| {
                *at + if at.x != end.x {
                    Spot::new((end.x - at.x).signum(), 0)
                } else {
                    Spot::new(0, (end.y - at.y).signum())
                }
            })
        };
        std::iter::successors(Some(start), next).map(|spot| self.graph.direction.turn(spot)).collect()
    }

    /// Routes `link`, and records its cells.
    fn lay(&mut self, link: &Link, net: usize) {
        let direct = self.direct(link);
        let forward = self.forward();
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
            let layer = self.passage(at, heading, link, net).map_or(0, |passage| passage.layer);
            self.occupy(at, layer, opposite(heading) | onward, link, net);
        }
    }
}
