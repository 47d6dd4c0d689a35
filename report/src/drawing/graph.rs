//! What is laid out: nodes with their looks, and the links between them.

use std::ops::Add;

use scanrig_lang::diagram::Element;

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

/// The way that a network flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Right,
    Down,
}

impl Axis {
    /// Turns a spot into one whose `x` is along the flow and whose `y` is across it, and back.
    pub fn turn(self, spot: Spot) -> Spot {
        if self == Axis::Right { spot } else { Spot::new(spot.y, spot.x) }
    }
}

/// A value that decides how something looks. Elements are named by their position in the diagram.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Signal {
    /// What arrives at a pin of an element, before its modifier.
    Input(usize, usize),
    Output(usize, usize),
    /// Whether a contact lets power through.
    Closed(usize),
    Variable(String),
    Expression(String),
}

#[derive(Clone, Debug)]
pub enum Look {
    Text(String),
    Faint(String),
    /// A variable's name, which is marked while that is forced.
    Name(String, String),
    /// A level piece of wire of this length.
    Wire(i32, Signal),
    /// A value that is no BOOL, in at most this width.
    Value(i32, Signal),
    /// One text for FALSE, and one that is lit for TRUE.
    Switched([String; 2], Signal),
}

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
    /// Where one wire leaves the left rail, or ends on the right one.
    LeftRail,
    RightRail,
    /// It stands as far right as it can.
    Coil,
    /// A variable that is written and read. A loop is cut after it.
    Memory,
    /// In a chart: a transition that leads only to a jump. It stands aside, so that the sequence runs straight on.
    Exit,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub role: Role,
    /// Its place in the editor: across the flow, and along it.
    pub rank: (i64, i64),
    pub size: Spot,
    /// The offset of each pin across the flow.
    pub inputs: Vec<i32>,
    pub outputs: Vec<i32>,
    pub pieces: Vec<Piece>,
    pub items: Vec<Item>,
    pub at: Spot,
}

pub fn columns(text: &str) -> i32 {
    text::width(text) as i32
}

/// A user's text on one line, short enough for a node.
pub fn label(text: &str) -> String {
    const WIDEST: usize = 64;
    text::cut(&text::on_one_line(text), WIDEST)
}

impl Node {
    pub fn of(element: &Element, axis: Axis) -> Node {
        let (x, y) = (element.position.x as i64, element.position.y as i64);
        Node { rank: if axis == Axis::Right { (y, x) } else { (x, y) }, ..Node::default() }
    }

    /// Adds a piece, and grows to hold it.
    pub fn put(&mut self, x: i32, y: i32, look: Look) {
        let width = match &look {
            Look::Text(text) | Look::Faint(text) | Look::Name(text, _) | Look::Switched([text, _], _) => {
                columns(text)
            }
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

/// A node, and the position of one of its pins.
pub type Port = (usize, usize);

#[derive(Clone, Debug)]
pub struct Link {
    pub from: Port,
    pub to: Port,
    /// A chart's links carry none.
    pub signal: Option<Signal>,
    /// Whether it is part of a simultaneous branch.
    pub is_double: bool,
    /// Whether it closes a loop.
    pub is_backward: bool,
}

pub struct Graph {
    pub axis: Axis,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

impl Graph {
    pub fn new(axis: Axis) -> Graph {
        Graph { axis, nodes: Vec::new(), links: Vec::new() }
    }

    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn link(&mut self, from: Port, to: Port, signal: Option<Signal>, is_double: bool) {
        self.links.push(Link { from, to, signal, is_double, is_backward: false });
    }

    pub fn has_rails(&self) -> bool {
        self.nodes.iter().any(|node| node.role == Role::LeftRail)
    }

    /// Where a node starts and ends along the flow.
    pub fn reach(&self, node: usize) -> std::ops::Range<i32> {
        let (at, size) = (self.axis.turn(self.nodes[node].at), self.axis.turn(self.nodes[node].size));
        at.x..at.x + size.x
    }

    pub fn length(&self) -> i32 {
        (0..self.nodes.len()).map(|node| self.reach(node).end).max().unwrap_or(0)
    }

    /// For each node: its links that come in, and those that go out; each by pin, and then as they were drawn.
    pub fn neighbours(&self) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
        let (mut incoming, mut outgoing) =
            (vec![Vec::new(); self.nodes.len()], vec![Vec::new(); self.nodes.len()]);
        for (position, link) in self.links.iter().enumerate().filter(|(_, link)| !link.is_backward) {
            incoming[link.to.0].push(position);
            outgoing[link.from.0].push(position);
        }
        let order = |own: Port, other: Port| {
            (own.1, self.nodes[other.0].role == Role::Exit, self.nodes[other.0].rank, other)
        };
        incoming
            .iter_mut()
            .for_each(|links| links.sort_by_key(|&link| order(self.links[link].to, self.links[link].from)));
        outgoing
            .iter_mut()
            .for_each(|links| links.sort_by_key(|&link| order(self.links[link].from, self.links[link].to)));
        (incoming, outgoing)
    }

    /// Marks the links that close a loop, seen from the first nodes. Returns the nodes, each after those that feed it.
    pub fn break_loops(&mut self) -> Vec<usize> {
        let (incoming, outgoing) = self.neighbours();
        let (mut is_open, mut is_seen, mut order) =
            (vec![false; incoming.len()], vec![false; incoming.len()], Vec::new());
        let mut starts: Vec<usize> = (0..incoming.len()).collect();
        if self.axis == Axis::Right {
            let reads_memory = |node: usize| {
                incoming[node].iter().any(|&link| self.nodes[self.links[link].from.0].role == Role::Memory)
            };
            starts.sort_by_key(|&node| (!reads_memory(node), self.nodes[node].rank.1));
        }
        for start in starts {
            let mut path = if is_seen[start] { Vec::new() } else { vec![(start, 0)] };
            while let Some((node, next)) = path.pop() {
                (is_seen[node], is_open[node]) = (true, next < outgoing[node].len());
                let Some(&link) = outgoing[node].get(next) else {
                    order.push(node);
                    continue;
                };
                path.push((node, next + 1));
                let target = self.links[link].to.0;
                self.links[link].is_backward = is_open[target];
                path.extend((!is_seen[target]).then_some((target, 0)));
            }
        }
        order.reverse();
        order
    }

    /// The parts that no link joins, in the order in which they were drawn.
    pub fn networks(self) -> Vec<Graph> {
        let mut joined = vec![Vec::new(); self.nodes.len()];
        for link in &self.links {
            joined[link.from.0].push(link.to.0);
            joined[link.to.0].push(link.from.0);
        }
        let (mut homes, mut networks): (Vec<Option<usize>>, Vec<Graph>) =
            (vec![None; joined.len()], Vec::new());
        for start in 0..joined.len() {
            let mut open = vec![start];
            networks.extend(homes[start].is_none().then(|| Graph::new(self.axis)));
            while let Some(node) = open.pop() {
                if homes[node].is_none() {
                    homes[node] = Some(networks.len() - 1);
                    open.extend(&joined[node]);
                }
            }
        }
        let homes: Vec<usize> = homes.into_iter().flatten().collect();
        let numbers: Vec<usize> =
            self.nodes.into_iter().zip(&homes).map(|(node, &home)| networks[home].add(node)).collect();
        for link in self.links {
            let (from, to) = ((numbers[link.from.0], link.from.1), (numbers[link.to.0], link.to.1));
            networks[homes[link.from.0]].links.push(Link { from, to, ..link });
        }
        networks.sort_by_cached_key(|network| network.nodes.iter().map(|node| node.rank).min());
        networks
    }
}
