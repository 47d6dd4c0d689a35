//! Decides the order in which the planner visits the elements of LD and FBD.
//!
//! Only blocks, labels, jumps, returns and elements that write are visited. Each visit first runs whatever
//! feeds the element. An element is *numbered* if the file gives it a place in the order of execution
//! (`Element::order`).

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::{Element, Kind};
use crate::dialect::{DiagramOrder, Rules};

/// Elements whose tops are closer than this stand in one row.
const ROW_HEIGHT: f64 = 10.0;

/// Whether the element is a label, a jump or a return.
pub fn is_control(element: &Element) -> bool {
    matches!(element.kind, Kind::Label | Kind::Jump | Kind::Return)
}

/// Whether the diagram has labels, jumps or returns, and all of them are numbered. The numbers alone then
/// decide the order.
pub(super) fn jumps_are_numbered(elements: &[Element]) -> bool {
    elements.iter().any(is_control)
        && elements.iter().filter(|element| is_control(element)).all(|element| element.order > 0)
}

/// The positions of the elements to visit, in order.
pub fn visits(elements: &[Element], rules: &Rules) -> Vec<usize> {
    let order = rules.diagram_order;
    let all: Vec<usize> = (0..elements.len()).collect();
    let has_control = elements.iter().any(is_control);
    // Beremiz has no jumps, so a diagram with any is run by networks in every dialect.
    if order != DiagramOrder::Networks && !has_control {
        let blocks = if rules.blocks_by_position { Blocks::AmongWriters } else { Blocks::Last };
        return within(elements, all, order, blocks, |element| {
            element.order > 0 && element.kind != Kind::Coil
        });
    }
    let is_numbered = |element: &Element| element.order > 0;
    let by_networks = networks(elements)
        .into_iter()
        .flat_map(|network| within(elements, network, DiagramOrder::Position, Blocks::Last, is_numbered));
    let mut visits: Vec<usize> = by_networks.collect();
    if !has_control || jumps_are_numbered(elements) {
        // Numbered elements go first. The number 0 means that there is none, and wraps around to the end.
        visits.sort_by_key(|&index| elements[index].order.wrapping_sub(1));
    }
    visits
}

/// When the blocks are visited that have no number.
#[derive(Clone, Copy, PartialEq)]
enum Blocks {
    /// After the elements that write a variable.
    Last,
    /// Sorted together with the elements that write a variable.
    AmongWriters,
}

/// Orders `members`: first the numbered elements, then those that write a variable, then blocks, then jumps.
fn within(
    elements: &[Element],
    members: Vec<usize>,
    order: DiagramOrder,
    blocks: Blocks,
    is_numbered: impl Fn(&Element) -> bool,
) -> Vec<usize> {
    let mut groups: [Vec<usize>; 4] = Default::default();
    for index in members {
        let element = &elements[index];
        match element.kind {
            _ if is_control(element) => groups[3].push(index),
            _ if !element.writes() && element.kind != Kind::Block => {}
            _ if is_numbered(element) => groups[0].push(index),
            Kind::Block if blocks == Blocks::Last => groups[2].push(index),
            _ => groups[1].push(index),
        }
    }
    groups[0].sort_by_key(|&index| elements[index].order);
    if order != DiagramOrder::Document {
        for group in &mut groups[1..] {
            sort_by_position(elements, group);
        }
    }
    groups.concat()
}

/// Sorts `members` row by row, and from left to right within each row.
fn sort_by_position(elements: &[Element], members: &mut [usize]) {
    let at = |index: usize| elements[index].position;
    members.sort_by(|&a, &b| at(a).y.total_cmp(&at(b).y));
    let mut rest = members;
    while let Some(&first) = rest.first() {
        let (row, below) =
            rest.split_at_mut(rest.partition_point(|&index| at(index).y - at(first).y < ROW_HEIGHT).max(1));
        row.sort_by(|&a, &b| at(a).x.total_cmp(&at(b).x).then(a.cmp(&b)));
        rest = below;
    }
}

/// The networks of a diagram, from top to bottom. A network is a set of elements that wires join; power rails do not
/// count. A label is a network of its own, and comes before the one that it stands beside or above.
pub fn networks(elements: &[Element]) -> Vec<Vec<usize>> {
    let is_rail = |index: usize| {
        matches!(elements[index].kind, Kind::LeftPowerRail | Kind::RightPowerRail | Kind::Comment)
    };
    let mut sets = UnionFind::<usize>::new(elements.len());
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for index in (0..elements.len()).filter(|&index| !is_rail(index)) {
        for source in elements[index].upstream().filter(|&source| !is_rail(source)) {
            sets.union(index, source);
        }
    }
    for index in (0..elements.len()).filter(|&index| !is_rail(index)) {
        members.entry(sets.find_mut(index)).or_default().push(index);
    }
    // CODESYS exports no positions, and lists its networks and labels in order.
    if elements.iter().all(|element| element.position == super::Point::default()) {
        let mut networks: Vec<Vec<usize>> = members.into_values().collect();
        networks.sort();
        return networks;
    }
    let (mut labels, mut networks): (Vec<_>, Vec<_>) =
        members.into_values().partition(|network| elements[network[0]].kind == Kind::Label);
    let least = |network: &[usize], of: fn(&Element) -> f64| {
        network.iter().map(|&index| of(&elements[index])).fold(f64::INFINITY, f64::min)
    };
    let by_corner = |a: &Vec<usize>, b: &Vec<usize>| {
        let compare = |of: fn(&Element) -> f64| least(a, of).total_cmp(&least(b, of));
        compare(|element| element.position.y)
            .then_with(|| compare(|element| element.position.x))
            .then(a.cmp(b))
    };
    labels.sort_by(by_corner);
    networks.sort_by(by_corner);
    let mut labels = labels.into_iter().peekable();
    let mut ordered = Vec::new();
    for network in networks {
        let bottom = -least(&network, |element| -(element.position.y + element.size.y.max(1.0)));
        ordered.extend(std::iter::from_fn(|| labels.next_if(|label| elements[label[0]].position.y < bottom)));
        ordered.push(network);
    }
    ordered.extend(labels);
    ordered
}
