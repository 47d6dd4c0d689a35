//! Draws LD, FBD and SFC with characters, for the terminal and for reports.
//!
//! An editor's coordinates do not fit a grid of characters, and some files have none. So a diagram is laid out
//! again from its wiring, and its coordinates decide only the order of things. [`Drawing::new`] takes these steps:
//!
//! 1. `logic` and `chart` turn the elements into a graph of nodes and links, and divide it into networks.
//! 2. `place` gives the nodes of each network their places.
//! 3. `route` finds a way for each link between the nodes.
//!
//! The networks stand one above the other. [`Drawing::paint`] paints any part of the result onto a [`Grid`], with the
//! [`Values`] of one moment. [`Drawing::picture`] makes the whole into a [`Picture`] for a report. An
//! [`Excerpt`] draws one rung for a failed test.

mod chart;
mod excerpt;
mod graph;
mod grid;
mod logic;
mod paint;
mod place;
mod route;
mod signals;
#[cfg(test)]
mod tests;
mod values;

use std::collections::HashMap;

use scanrig_lang::diagram::{Diagram, Language, Rung};
use scanrig_lang::{PouId, Setup, Span, Type, limits};

pub use self::excerpt::{ElementValues, Excerpt, feeding};
pub use self::graph::Spot;
use self::graph::{Direction, Graph, Look, Node, Piece};
pub use self::grid::{Cell, Emphasis, Grid, Meaning};
pub use self::paint::{FORCED_MARK, HERE_MARK, Marks, Scene, breakpoint_mark};
use self::route::WireCell;
pub use self::values::{NoValues, Sample, Values, brief};
use crate::Picture;

/// A network is not drawn if its wires are together longer than this many characters, or if it covers more than
/// [`LARGEST_AREA`]. Both can grow with the square of the number of its elements.
const LONGEST_WIRING: u64 = 1_000_000;
const LARGEST_AREA: u64 = 20_000_000;

/// The label of an element, which the user can select and a report can highlight.
#[derive(Clone, Debug)]
pub struct Item {
    /// The position of the element in its diagram.
    pub element: usize,
    /// The variable or instance that the element names.
    pub name: Option<String>,
    /// Where the element's label starts.
    pub at: Spot,
    /// The columns that the label takes.
    pub width: i32,
}

/// One connected part of a diagram, such as a rung. Its coordinates are those of the whole drawing.
struct Network {
    rows: std::ops::Range<i32>,
    width: i32,
    /// The pieces of its nodes, sorted by row.
    pieces: Vec<Piece>,
    /// The cells of its wires, sorted by row.
    wires: Vec<WireCell>,
    /// The columns of the left and the right power rail, where there is one.
    rails: [Option<i32>; 2],
    /// The rung that the network is a part of. A rung's heading is a network of its own.
    rung: Option<Rung>,
}

/// A diagram, laid out.
pub struct Drawing {
    networks: Vec<Network>,
    /// The labels, from top to bottom and then from left to right.
    pub items: Vec<Item>,
    /// The number of columns.
    pub width: i32,
    /// The number of rows.
    pub height: i32,
    /// The columns left of the rail, in which the numbers of the rungs stand. Rungs with headings need none.
    gutter: i32,
    /// The position among the POU's recorded wires, by the span of an element and the position of its pin.
    wires: HashMap<(Span, usize), usize>,
}

/// The position of the element that `origin` lies in.
///
/// An expression on a pin lies inside its block, and comes after the block in the list. So the last match is the
/// innermost.
pub fn element_at(diagram: &Diagram, origin: Span) -> Option<usize> {
    diagram.elements.iter().rposition(|element| element.extent.holds(origin))
}

/// Whether a placed network has longer wires than `LONGEST_WIRING`, or covers more cells than `LARGEST_AREA`.
fn is_too_large(graph: &Graph) -> bool {
    let distance = |a: i32, b: i32| u64::from(a.abs_diff(b));
    let lengths = graph.links.iter().map(|link| {
        let from = &graph.nodes[link.from.node];
        let to = &graph.nodes[link.to.node];
        let start = graph.direction.turn(from.at).y + from.outputs[link.from.pin];
        let end = graph.direction.turn(to.at).y + to.inputs[link.to.pin];
        distance(graph.reach(link.from.node).end, graph.reach(link.to.node).start) + distance(start, end)
    });
    let breadth =
        graph.nodes.iter().map(|node| graph.direction.turn(node.at + node.size).y).max().unwrap_or(0);
    lengths.sum::<u64>() > LONGEST_WIRING || distance(0, graph.length()) * distance(0, breadth) > LARGEST_AREA
}

/// A line of text that stands for a network that is too large.
fn notice_for(graph: &Graph, diagram: &Diagram) -> Graph {
    let first = graph.nodes.iter().flat_map(|node| &node.items).next();
    let name = first
        .map_or("A network".into(), |item| format!("The network of #{}", diagram.elements[item.element].id));
    let mut node = Node { rung: graph.rung(), ..Node::default() };
    node.put(0, 0, Look::Text(format!("{name} is too large to draw.")));
    let limits = format!("The limits are {LONGEST_WIRING} characters of wire and an area of {LARGEST_AREA}.");
    node.put(0, 1, Look::Faint(limits));
    let mut notice = Graph::new(Direction::Right);
    notice.add(node);
    notice
}

/// Puts the networks that are rungs into the order of their numbers. The comments and labels between them stay.
fn sort_rungs(networks: &mut [Graph]) {
    let slots: Vec<usize> = (0..networks.len()).filter(|&at| networks[at].rung().is_some()).collect();
    let take = |&at: &usize| std::mem::replace(&mut networks[at], Graph::new(Direction::Right));
    let mut rungs: Vec<Graph> = slots.iter().map(take).collect();
    rungs.sort_by_key(Graph::rung);
    for (at, rung) in slots.into_iter().zip(rungs) {
        networks[at] = rung;
    }
}

impl Drawing {
    /// Lays out `diagram`, which belongs to `pou`. Rungs and comments fit into `columns` where they can.
    pub fn new(diagram: &Diagram, setup: &Setup, pou: PouId, columns: u16) -> Drawing {
        Drawing::with_wires(diagram, &Vec::from_iter(setup.wires(pou)), columns)
    }

    /// Like [`Drawing::new`]. `recorded` has the element, the pin and the type of each wire that can have a value.
    fn with_wires(diagram: &Diagram, recorded: &[(Span, usize, &Type)], columns: u16) -> Drawing {
        let wires =
            recorded.iter().enumerate().map(|(position, &(element, pin, _))| ((element, pin), position));
        let last_rung = diagram.last_rung().filter(|_| !diagram.has_rung_headings());
        let gutter = last_rung.map_or(0, |rung| graph::columns(&rung.number.to_string()) + 1);
        let columns = columns.saturating_sub(gutter as u16);
        let mut drawing = Drawing {
            networks: Vec::new(),
            items: Vec::new(),
            width: 0,
            height: 0,
            gutter,
            wires: wires.collect(),
        };
        let types = recorded.iter().map(|&(element, pin, ty)| ((element, pin), ty)).collect();
        limits::with_deep_stack(|| {
            let mut graphs = chart::graph(diagram).networks();
            graphs.extend(logic::networks(diagram, &types, columns.into()));
            sort_rungs(&mut graphs);
            graphs.iter_mut().for_each(place::along);
            let widest =
                graphs.iter().filter(|graph| graph.has_rails()).map(Graph::length).max().unwrap_or(0);
            for mut graph in graphs {
                place::stretch(&mut graph, widest.min(i32::from(columns) - 1));
                // Placing follows each wire too, so the size is checked both before and after it.
                if !is_too_large(&graph) {
                    place::across(&mut graph);
                }
                let graph = if is_too_large(&graph) { notice_for(&graph, diagram) } else { graph };
                drawing.add(graph, diagram.language);
            }
        });
        if diagram.has_rung_headings() {
            drawing.join_right_rails();
        }
        drawing.items.sort_by_key(|item| (item.at.y, item.at.x));
        drawing
    }

    /// Routes the wires of a placed network, and adds the network below the others.
    fn add(&mut self, graph: Graph, language: Language) {
        let has_rail = language == Language::Ld;
        let mut wires = route::route(&graph);
        let corners = graph.nodes.iter().flat_map(|node| [node.at, node.at + node.size + Spot::new(-1, -1)]);
        let spots: Vec<Spot> = corners.chain(wires.iter().map(|cell| cell.at)).collect();
        let bound = |pick: fn(&Spot) -> i32| {
            (spots.iter().map(pick).min().unwrap_or(0), spots.iter().map(pick).max().unwrap_or(0))
        };
        let (left, right) = bound(|spot| spot.x);
        let (top, bottom) = bound(|spot| spot.y);
        // The margin has room for the debugger's marks. In LD, it also keeps a network without power away from the rail.
        let margin = if graph.has_rails() { 0 } else { 2 + i32::from(has_rail) };
        let shift = Spot::new(self.gutter + margin - left, self.height - top);
        wires.iter_mut().for_each(|cell| cell.at = cell.at + shift);
        let mut rails = [graph::Role::LeftRail, graph::Role::RightRail]
            .map(|role| graph.nodes.iter().find(|node| node.role == role).map(|node| node.at.x + shift.x));
        rails[0] = rails[0].or(has_rail.then_some(self.gutter));
        // An empty row follows each network, except a label or comment of one line.
        let gap = i32::from(graph.direction == Direction::Down || graph.nodes.len() > 1 || bottom > top);
        let rung = graph.rung();
        let mut pieces = Vec::from_iter(self.rung_number(&graph, shift));
        for node in graph.nodes {
            let origin = node.at + shift;
            pieces.extend(node.pieces.into_iter().map(|piece| Piece { at: piece.at + origin, ..piece }));
            self.items.extend(node.items.into_iter().map(|item| Item { at: item.at + origin, ..item }));
        }
        let rows = self.height..self.height + bottom - top + 1 + gap;
        let width = right + shift.x + 2;
        self.width = self.width.max(width);
        self.height = rows.end;
        pieces.sort_by_key(|piece| piece.at.y);
        wires.sort_by_key(|cell| cell.at.y);
        self.networks.push(Network { rows, width, pieces, wires, rails, rung });
    }

    /// The number of the rung that `graph` starts, beside its first wire from the rail. `shift` moves `graph` to its place.
    fn rung_number(&self, graph: &Graph, shift: Spot) -> Option<Piece> {
        let previous = self.networks.last().and_then(|network| network.rung);
        let number = graph.rung().filter(|&rung| self.gutter > 0 && Some(rung) != previous)?.number;
        let starts = graph.nodes.iter().filter(|node| node.role == graph::Role::LeftRail);
        let row = starts.map(|node| node.at.y + shift.y).min().unwrap_or(self.height);
        let width = self.gutter as usize - 1;
        Some(Piece { at: Spot::new(0, row), look: Look::Faint(format!("{number:>width$}")) })
    }

    /// Continues the right rail of each rung up through its heading, where the heading leaves room for that.
    fn join_right_rails(&mut self) {
        let mut below = None;
        for network in self.networks.iter_mut().rev() {
            network.rails[1] = network.rails[1].or(below.filter(|&column| column >= network.width));
            below = network.rails[1];
        }
    }

    /// The networks that have any of these rows.
    fn networks_in(&self, rows: std::ops::Range<i32>) -> impl Iterator<Item = &Network> {
        let first = self.networks.partition_point(|network| network.rows.end <= rows.start);
        self.networks[first..].iter().take_while(move |network| network.rows.start < rows.end)
    }

    /// The columns that are needed for these rows.
    fn width_of(&self, rows: std::ops::Range<i32>) -> i32 {
        self.networks_in(rows).map(|network| network.width).max().unwrap_or(0)
    }

    /// The whole drawing as a picture for a report, with nothing highlighted.
    pub fn picture(&self, diagram: &Diagram, values: &mut dyn Values) -> Picture {
        /// The picture is painted in bands of this many rows, so that one wide network does not widen all rows.
        const BAND: i32 = 64;
        /// The most columns of a picture. What lies further right is cut off.
        const WIDEST: i32 = 2000;
        let marks = Marks::default();
        let mut picture = Picture { rows: Vec::new(), highlights: Vec::new() };
        for top in (0..self.height).step_by(BAND as usize) {
            let rows = top..self.height.min(top + BAND);
            let columns = 0..self.width_of(rows.clone()).clamp(1, WIDEST);
            let grid = self.paint(&Scene { diagram, marks: &marks, selected: None, columns, rows }, values);
            picture.rows.extend(grid.symbols().map(|row| row.into_iter().map(String::from).collect()));
        }
        if self.width > WIDEST {
            let notice = format!("The diagram is cut off at the limit of {WIDEST} columns.");
            picture.rows.push(notice.chars().map(String::from).collect());
        }
        picture
    }

    /// The rows of the network that has `row`.
    pub fn network_rows(&self, row: i32) -> std::ops::Range<i32> {
        let position = self.networks.partition_point(|network| network.rows.end <= row);
        self.networks.get(position).map_or(0..0, |network| network.rows.clone())
    }

    /// The rows of the rung with this number, with its heading if it has one.
    pub fn rung_rows(&self, number: u64) -> Option<std::ops::Range<i32>> {
        let mut parts =
            self.networks.iter().filter(|network| network.rung.is_some_and(|rung| rung.number == number));
        let first = parts.next()?;
        Some(first.rows.start..parts.next_back().unwrap_or(first).rows.end)
    }

    /// The rung in `row`, or else the next rung below it.
    pub fn rung_from(&self, row: i32) -> Option<Rung> {
        self.networks_in(row..self.height).find_map(|network| network.rung)
    }

    /// The position of the item that shows an element.
    pub fn item_of(&self, element: usize) -> Option<usize> {
        self.items.iter().position(|item| item.element == element)
    }
}
