//! The form of a diagram that is laid out: nodes, which know how they look, and the links between their pins.
//!
//! Nodes and links are named by their positions in [`Graph::nodes`] and [`Graph::links`]. A *link* here is a wire of
//! the diagram, and not a connection between controllers.

use std::ops::Add;

use scanrig_lang::diagram::{Element, Rung};

use super::Item;
use crate::columns as text;

/// A column and a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Spot {
    /// The column, counted from the left.
    pub x: i32,
    /// The row, counted from the top.
    pub y: i32,
}

impl Spot {
    /// The spot in column `x` of row `y`.
    pub const fn new(x: i32, y: i32) -> Spot {
        Spot { x, y }
    }
}

impl Add for Spot {
    type Output = Spot;

    fn add(self, other: Spot) -> Spot {
        Spot::new(self.x + other.x, self.y + other.y)
    }
}

/// The direction in which a network flows: LD and FBD to the right, and SFC downwards.
///
/// Placing and routing speak of "along" and "across" the flow, so that the same code serves both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Right,
    Down,
}

impl Direction {
    /// Converts a column and a row to a spot whose `x` is along the flow and whose `y` is across it. The same call
    /// converts back.
    pub fn turn(self, spot: Spot) -> Spot {
        if self == Direction::Right { spot } else { Spot::new(spot.y, spot.x) }
    }
}

/// A value that decides how something looks. Elements are named by their position in the diagram.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Signal {
    /// The value that arrives at an input, given by element and pin, before the pin's modifier is applied.
    Input(usize, usize),
    /// The value that leaves an output, given by element and pin.
    Output(usize, usize),
    /// Whether a contact lets power through.
    Closed(usize),
    /// The value of the variable with this name.
    Variable(String),
    /// The value of this ST expression.
    Expression(String),
}

/// What one piece of a node shows. Each piece is one row high.
#[derive(Clone, Debug)]
pub enum Look {
    Text(String),
    /// The text of a comment or a note.
    Faint(String),
    /// A label, and the name of the variable that it stands for. The label gets a mark while the variable is forced.
    Name(String, String),
    /// A horizontal wire of this length.
    Wire(i32, Signal),
    /// A value that is not a BOOL, in at most this many columns.
    Value(i32, Signal),
    /// A text for FALSE, and a text for TRUE that is shown as active.
    Switched([String; 2], Signal),
    /// The symbol of a coil. It is like `Switched`, but gets no mark of a force, because the name above it has one.
    Coil([String; 2], Signal),
}

/// A part of a node, with its place. The place is relative to the node until the network is added to its drawing.
#[derive(Clone, Debug)]
pub struct Piece {
    pub at: Spot,
    pub look: Look,
}

/// How a node is placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    /// The place where one wire leaves the left power rail.
    LeftRail,
    /// The place where one wire ends on the right power rail.
    RightRail,
    /// A coil, which stands as far right as it can.
    Coil,
    /// A variable that is written and then read. A feedback loop is cut after it.
    Memory,
    /// In a chart: a transition that leads only to a jump. It stands aside, so that the sequence runs straight on.
    Exit,
}

/// A rectangle of characters that shows one element, with pins to which links lead.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub role: Role,
    /// The node's position in the editor, first across the flow and then along it. It decides only the order of nodes.
    pub rank: (i64, i64),
    /// The rung of the element that the node shows.
    pub rung: Option<Rung>,
    pub size: Spot,
    /// The offset of each input across the flow, from the node's edge.
    pub inputs: Vec<i32>,
    /// The offset of each output across the flow, from the node's edge.
    pub outputs: Vec<i32>,
    pub pieces: Vec<Piece>,
    /// The labels in the node that can be selected.
    pub items: Vec<Item>,
    /// The top left corner, once the node is placed.
    pub at: Spot,
}

/// The columns that `text` takes.
pub fn columns(text: &str) -> i32 {
    text::width(text) as i32
}

/// A user's text on one line, short enough for a node.
pub fn label(text: &str) -> String {
    const WIDEST: usize = 64;
    text::cut(&text::on_one_line(text), WIDEST)
}

impl Node {
    /// An empty node that has the rank of `element`.
    pub fn of(element: &Element, direction: Direction) -> Node {
        let (x, y) = (element.position.x as i64, element.position.y as i64);
        let rank = if direction == Direction::Right { (y, x) } else { (x, y) };
        Node { rank, rung: element.rung, ..Node::default() }
    }

    /// Adds a piece, and makes the node large enough to hold it.
    pub fn put(&mut self, x: i32, y: i32, look: Look) {
        let width = match &look {
            Look::Text(text)
            | Look::Faint(text)
            | Look::Name(text, _)
            | Look::Switched([text, _], _)
            | Look::Coil([text, _], _) => columns(text),
            Look::Wire(width, _) | Look::Value(width, _) => *width,
        };
        self.size = Spot::new(self.size.x.max(x + width), self.size.y.max(y + 1));
        self.pieces.push(Piece { at: Spot::new(x, y), look });
    }

    /// Adds a piece that can be selected as `element`.
    pub fn put_item(&mut self, x: i32, y: i32, look: Look, element: usize, name: Option<&str>) {
        let width = match &look {
            Look::Text(text) | Look::Name(text, _) | Look::Switched([text, _], _) => columns(text),
            _ => 1,
        };
        self.items.push(Item { element, name: name.map(String::from), at: Spot::new(x, y), width });
        self.put(x, y, look);
    }
}

/// One input or output of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Port {
    pub node: usize,
    /// The position in the node's [inputs](Node::inputs) or [outputs](Node::outputs).
    pub pin: usize,
}

impl Port {
    /// The first input or output of `node`.
    pub fn first(node: usize) -> Port {
        Port { node, pin: 0 }
    }
}

/// A connection from an output to an input.
#[derive(Clone, Debug)]
pub struct Link {
    pub from: Port,
    pub to: Port,
    /// The value on the link. The links of a chart carry none.
    pub signal: Option<Signal>,
    /// Whether the link is part of a simultaneous branch, which is drawn as a double line.
    pub is_double: bool,
    /// Whether the link closes a loop, so that it runs against the flow.
    pub is_backward: bool,
}

impl Link {
    /// A single, forward link.
    pub fn new(from: Port, to: Port, signal: Option<Signal>) -> Link {
        Link { from, to, signal, is_double: false, is_backward: false }
    }
}

/// The links of each node, indexed by node. Each list is sorted by pin, and then by the editor's order of the other
/// nodes.
pub struct Neighbours {
    pub incoming: Vec<Vec<usize>>,
    pub outgoing: Vec<Vec<usize>>,
}

/// A whole diagram, or one network of it.
pub struct Graph {
    pub direction: Direction,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

impl Graph {
    pub fn new(direction: Direction) -> Graph {
        Graph { direction, nodes: Vec::new(), links: Vec::new() }
    }

    /// Adds a node, and returns its position.
    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The rung that a network shows. The first node decides, because the input variables, which several rungs can
    /// share, come last.
    pub fn rung(&self) -> Option<Rung> {
        self.nodes.first()?.rung
    }

    pub fn has_rails(&self) -> bool {
        self.nodes.iter().any(|node| node.role == Role::LeftRail)
    }

    /// Where a node starts and ends along the flow.
    pub fn reach(&self, node: usize) -> std::ops::Range<i32> {
        let (at, size) =
            (self.direction.turn(self.nodes[node].at), self.direction.turn(self.nodes[node].size));
        at.x..at.x + size.x
    }

    /// How far the placed nodes reach along the flow.
    pub fn length(&self) -> i32 {
        (0..self.nodes.len()).map(|node| self.reach(node).end).max().unwrap_or(0)
    }

    /// The links of each node, except those that close a loop.
    pub fn neighbours(&self) -> Neighbours {
        let mut incoming = vec![Vec::new(); self.nodes.len()];
        let mut outgoing = vec![Vec::new(); self.nodes.len()];
        for (position, link) in self.links.iter().enumerate().filter(|(_, link)| !link.is_backward) {
            incoming[link.to.node].push(position);
            outgoing[link.from.node].push(position);
        }
        let order = |near: Port, far: Port| {
            let other = &self.nodes[far.node];
            (near.pin, other.role == Role::Exit, other.rank, far)
        };
        for links in &mut incoming {
            links.sort_by_key(|&link| order(self.links[link].to, self.links[link].from));
        }
        for links in &mut outgoing {
            links.sort_by_key(|&link| order(self.links[link].from, self.links[link].to));
        }
        Neighbours { incoming, outgoing }
    }

    /// Marks the links that close a loop as backward. Returns the nodes, each after all nodes that feed it.
    ///
    /// This is a depth-first search: a link is backward if it leads to a node on the search's present path.
    pub fn break_loops(&mut self) -> Vec<usize> {
        let Neighbours { incoming, outgoing } = self.neighbours();
        let mut is_on_path = vec![false; incoming.len()];
        let mut is_seen = vec![false; incoming.len()];
        let mut order = Vec::new();
        let mut starts: Vec<usize> = (0..incoming.len()).collect();
        // The link into the node at which a search starts is the one that becomes backward. In LD and FBD, that
        // should be the link out of a variable that stores a value for the next scan.
        if self.direction == Direction::Right {
            let reads_memory = |node: usize| {
                incoming[node].iter().any(|&link| self.nodes[self.links[link].from.node].role == Role::Memory)
            };
            starts.sort_by_key(|&node| (!reads_memory(node), self.nodes[node].rank.1));
        }
        for start in starts {
            // Each node of the path, with the number of its outgoing links that have been followed.
            let mut path = if is_seen[start] { Vec::new() } else { vec![(start, 0)] };
            while let Some((node, followed)) = path.pop() {
                is_seen[node] = true;
                is_on_path[node] = followed < outgoing[node].len();
                let Some(&link) = outgoing[node].get(followed) else {
                    order.push(node);
                    continue;
                };
                path.push((node, followed + 1));
                let target = self.links[link].to.node;
                self.links[link].is_backward = is_on_path[target];
                if !is_seen[target] {
                    path.push((target, 0));
                }
            }
        }
        order.reverse();
        order
    }

    /// Divides the graph into its networks, which are the parts that no link joins. They come in the editor's order.
    pub fn networks(self) -> Vec<Graph> {
        let mut joined = vec![Vec::new(); self.nodes.len()];
        for link in &self.links {
            joined[link.from.node].push(link.to.node);
            joined[link.to.node].push(link.from.node);
        }
        let mut networks: Vec<Graph> = Vec::new();
        let mut network_of: Vec<Option<usize>> = vec![None; joined.len()];
        for start in 0..joined.len() {
            if network_of[start].is_none() {
                networks.push(Graph::new(self.direction));
            }
            let mut open = vec![start];
            while let Some(node) = open.pop() {
                if network_of[node].is_none() {
                    network_of[node] = Some(networks.len() - 1);
                    open.extend(&joined[node]);
                }
            }
        }
        let network_of: Vec<usize> = network_of.into_iter().flatten().collect();
        let new_positions: Vec<usize> = self
            .nodes
            .into_iter()
            .zip(&network_of)
            .map(|(node, &network)| networks[network].add(node))
            .collect();
        let moved = |port: Port| Port { node: new_positions[port.node], ..port };
        for link in self.links {
            let network = network_of[link.from.node];
            networks[network].links.push(Link { from: moved(link.from), to: moved(link.to), ..link });
        }
        networks.sort_by_cached_key(|network| network.nodes.iter().map(|node| node.rank).min());
        networks
    }
}
