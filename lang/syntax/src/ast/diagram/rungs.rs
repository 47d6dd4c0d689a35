//! Gives the elements of a ladder the numbers of their rungs, and finds a rung by its number or by a place.
//!
//! If a file divides its diagram into rungs or networks, its reader copies the editor's numbers to the elements. Other
//! ladders are numbered here, from top to bottom. Everything that shows a number takes it from [`Element::rung`].

use scanrig_base::Span;

use super::{Diagram, Element, Kind, Rung};

impl Diagram {
    /// The rung of the element that `place` lies in. Charts and freely drawn FBD have no rungs.
    #[doc(hidden)]
    pub fn rung_at(&self, place: Span) -> Option<Rung> {
        // An expression on a pin lies inside its block, and comes later in the list.
        self.elements.iter().rev().find(|element| element.extent.holds(place))?.rung
    }

    /// The rung with the highest number.
    #[doc(hidden)]
    pub fn last_rung(&self) -> Option<Rung> {
        self.elements.iter().filter_map(|element| element.rung).max()
    }

    /// The elements of the rung with this number, with their positions in [`Diagram::elements`].
    #[doc(hidden)]
    pub fn elements_of_rung(&self, number: u64) -> impl Iterator<Item = (usize, &Element)> {
        let is_in_rung = move |element: &Element| element.rung.is_some_and(|rung| rung.number == number);
        self.elements.iter().enumerate().filter(move |(_, element)| is_in_rung(element))
    }

    /// Whether each rung has a heading, which is a comment that starts with the rung's number.
    #[doc(hidden)]
    pub fn has_rung_headings(&self) -> bool {
        self.elements.iter().any(|element| element.kind == Kind::Comment && element.rung.is_some())
    }
}

/// Whether the wires of an element of this kind hold a rung together. A rail or an input variable can serve many rungs.
fn holds_rung_together(kind: Kind) -> bool {
    !matches!(
        kind,
        Kind::LeftPowerRail | Kind::RightPowerRail | Kind::InVariable | Kind::Comment | Kind::Label
    )
}

/// Numbers the rungs of a ladder whose file has no numbers. A rung is a group of elements that wires join. The rungs
/// are counted from 1, in the order of their highest elements.
pub(crate) fn number_from_top(elements: &mut [Element]) {
    let is_joining = |index: &usize| holds_rung_together(elements[*index].kind);
    let mut neighbours = vec![Vec::new(); elements.len()];
    // A continuation starts a rung of its own, because no drawn wire leads to it.
    for index in (0..elements.len()).filter(is_joining).filter(|&at| elements[at].kind != Kind::Continuation)
    {
        for source in elements[index].upstream().filter(is_joining) {
            neighbours[index].push(source);
            neighbours[source].push(index);
        }
    }
    let mut starts: Vec<usize> = (0..elements.len()).filter(is_joining).collect();
    starts.sort_by_key(|&index| (elements[index].position.y as i64, elements[index].position.x as i64));
    let mut count = 0;
    for start in starts {
        if elements[start].rung.is_some() {
            continue;
        }
        count += 1;
        let mut open = vec![start];
        while let Some(index) = open.pop() {
            if elements[index].rung.is_none() {
                elements[index].rung = Some(Rung::new(count));
                open.extend(&neighbours[index]);
                // An input variable belongs to the first rung that reads it.
                open.extend(elements[index].upstream().filter(|&at| elements[at].kind == Kind::InVariable));
            }
        }
    }
}
