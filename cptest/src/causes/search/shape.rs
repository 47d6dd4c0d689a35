//! What must change for a value to become right, as a formula of AND and OR over the things that stand in its way.

use std::cmp::Ordering;

use scanrig_lang::{Comparison, Extent, Value};

use crate::causes::answer::Fact;
use crate::causes::trace::{Form, Point};

/// What a value should be, such as `> 80`. The bound is in the form that the machine computes with.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Want {
    pub comparison: Comparison,
    pub bound: Value,
}

/// The order of two values, which may be numbers of different kinds.
pub(super) fn order(a: &Value, b: &Value) -> Option<Ordering> {
    let real = |value: &Value| match *value {
        Value::Bool(value) => Some(f64::from(u8::from(value))),
        Value::Integer(value) => Some(value as f64),
        Value::Real(value) => Some(value),
        _ => None,
    };
    match (a, b) {
        (Value::Integer(a), Value::Integer(b)) => Some(a.cmp(b)),
        (Value::Text(a), Value::Text(b)) => Some(a.cmp(b)),
        _ => real(a)?.partial_cmp(&real(b)?),
    }
}

impl Want {
    pub fn is(value: bool) -> Want {
        Want { comparison: Comparison::Equal, bound: Value::Bool(value) }
    }

    /// Any value but `present`.
    pub fn other_than(present: Value) -> Want {
        match present {
            Value::Bool(value) => Want::is(!value),
            bound => Want { comparison: Comparison::NotEqual, bound },
        }
    }

    pub fn is_met_by(&self, value: &Value) -> bool {
        // NaN differs even from itself, but it is no change of NaN.
        !(self.comparison == Comparison::NotEqual && value.is_identical(&self.bound))
            && self.comparison.holds(order(value, &self.bound))
    }
}

/// One read of a variable, whose value is wrong.
#[derive(Clone, Debug)]
pub(super) struct Read {
    pub extent: Extent,
    pub form: Form,
    pub value: Value,
    pub want: Want,
    pub point: Point,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// Nothing needs to change.
    Met,
    /// Nothing can change, because the code at this point has a constant.
    Never(Point),
    /// A variable must change. Its causes are looked for only when the answer has room for them.
    Read(Box<Read>),
    /// A fact about the code at a point, and its causes.
    Fact(Box<Fact>, Option<Point>, Box<Shape>),
    All(Vec<Shape>),
    /// The alternatives, with the one that needs the fewest changes first.
    Any(Vec<Shape>),
}

/// The most alternatives that are compared with each other, to drop those that need more than another one.
const MOST_COMPARED: usize = 32;
/// The cost of a shape that cannot change.
const HOPELESS: usize = 1000;

impl Shape {
    /// A fact that has no causes.
    pub fn leaf(fact: Fact, point: Option<Point>) -> Shape {
        Shape::Fact(Box::new(fact), point, Box::new(Shape::Met))
    }

    /// `fact` at `point`, with this shape as its causes.
    pub fn under(self, fact: Fact, point: Point) -> Shape {
        Shape::Fact(Box::new(fact), Some(point), Box::new(self))
    }

    pub fn is_never(&self) -> bool {
        matches!(self, Shape::Never(_))
    }

    /// Whether the shape is a constant, or a chain of facts that ends at one.
    pub fn is_stuck(&self) -> bool {
        if let Shape::Fact(_, _, inner) = self { inner.is_stuck() } else { self.is_never() }
    }

    /// The parts that must all change.
    pub fn parts(&self) -> &[Shape] {
        match self {
            Shape::Met => &[],
            Shape::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The alternatives of which one must change.
    pub fn alternatives(&self) -> &[Shape] {
        if let Shape::Any(alternatives) = self { alternatives } else { std::slice::from_ref(self) }
    }

    /// Whether both would be shown alike.
    fn is_same(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Met, Shape::Met) | (Shape::Never(_), Shape::Never(_)) => true,
            (Shape::Read(a), Shape::Read(b)) => {
                (a.extent, a.point.origin) == (b.extent, b.point.origin) && a.want == b.want
            }
            (Shape::Fact(a, here, inner), Shape::Fact(b, there, other)) => {
                std::mem::discriminant(&**a) == std::mem::discriminant(&**b)
                    && here.map(|point| point.origin) == there.map(|point| point.origin)
                    && inner.is_same(other)
            }
            (Shape::All(a), Shape::All(b)) | (Shape::Any(a), Shape::Any(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_same(b))
            }
            _ => false,
        }
    }

    /// Whether `other` needs the same variables to change as this shape, and more.
    fn is_less_than(&self, other: &Shape) -> bool {
        let is_in_other = |part: &Shape| {
            other.parts().iter().any(|known| matches!((part, known), (Shape::Read(a), Shape::Read(b)) if a.extent == b.extent && a.want == b.want))
        };
        self.parts().len() < other.parts().len() && self.parts().iter().all(is_in_other)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        1 + match self {
            Shape::Fact(_, _, inner) => inner.size(),
            Shape::All(parts) | Shape::Any(parts) => parts.iter().map(Shape::size).sum(),
            _ => 0,
        }
    }

    /// Sorts each list of alternatives by the number of changes that they need, and returns the lowest such number.
    /// A read that `is_circular` cannot start a change, so it goes last.
    pub fn rank(&mut self, is_circular: &impl Fn(&Read) -> bool) -> usize {
        match self {
            Shape::Met => 0,
            Shape::Never(_) => HOPELESS,
            Shape::Read(read) if is_circular(read) => HOPELESS / 10,
            Shape::Read(_) => 1,
            Shape::Fact(_, _, inner) => inner.rank(is_circular).max(1),
            Shape::All(parts) => parts.iter_mut().map(|part| part.rank(is_circular)).sum(),
            Shape::Any(alternatives) => {
                let mut ranked: Vec<(usize, Shape)> =
                    alternatives.drain(..).map(|mut shape| (shape.rank(is_circular), shape)).collect();
                ranked.sort_by_key(|(cost, _)| *cost);
                let least = ranked.first().map_or(HOPELESS, |(cost, _)| *cost);
                alternatives.extend(ranked.into_iter().map(|(_, shape)| shape));
                least
            }
        }
    }

    /// All of `shapes` must change.
    pub fn all(shapes: impl IntoIterator<Item = Shape>) -> Shape {
        let mut parts = Vec::new();
        for shape in shapes {
            match shape {
                Shape::Met => {}
                Shape::Never(_) => return shape,
                Shape::All(inner) => inner.into_iter().for_each(|part| add_new(&mut parts, part)),
                _ => add_new(&mut parts, shape),
            }
        }
        if parts.len() > 1 { Shape::All(parts) } else { parts.pop().unwrap_or(Shape::Met) }
    }

    /// One of `shapes` must change. If there are none, the code at `point` is to blame.
    ///
    /// What all alternatives need is taken out of them. So a contact before some parallel branches is named once.
    pub fn any(shapes: impl IntoIterator<Item = Shape>, point: Point) -> Shape {
        let mut alternatives = Vec::new();
        let mut never = None;
        for shape in shapes {
            match shape {
                Shape::Met => return shape,
                Shape::Never(_) => never = never.or(Some(shape)),
                Shape::Any(inner) => inner.into_iter().for_each(|shape| add_new(&mut alternatives, shape)),
                _ => add_new(&mut alternatives, shape),
            }
        }
        if alternatives.len() <= MOST_COMPARED {
            let is_needless = |shape: &Shape| alternatives.iter().any(|other| other.is_less_than(shape));
            let keeps: Vec<bool> = alternatives.iter().map(|shape| !is_needless(shape)).collect();
            alternatives = alternatives
                .into_iter()
                .zip(keeps)
                .filter_map(|(shape, keep)| keep.then_some(shape))
                .collect();
        }
        if alternatives.len() < 2 {
            return alternatives.pop().or(never).unwrap_or(Shape::Never(point));
        }
        let has = |shapes: &[Shape], part: &Shape| shapes.iter().any(|known| known.is_same(part));
        let is_shared = |part: &&Shape| alternatives[1..].iter().all(|other| has(other.parts(), part));
        let shared: Vec<Shape> = alternatives[0].parts().iter().filter(is_shared).cloned().collect();
        if shared.is_empty() {
            return Shape::Any(alternatives);
        }
        let own =
            |shape: &Shape| Shape::all(shape.parts().iter().filter(|part| !has(&shared, part)).cloned());
        let rest = Shape::any(alternatives.iter().map(own).collect::<Vec<_>>(), point);
        // Facts about code, such as a reset that wins, are best read after the alternatives that they spoil.
        let (reads, facts): (Vec<_>, Vec<_>) =
            shared.into_iter().partition(|part| !matches!(part, Shape::Fact(..)));
        Shape::all(reads.into_iter().chain([rest]).chain(facts))
    }
}

fn add_new(shapes: &mut Vec<Shape>, shape: Shape) {
    if !shapes.iter().any(|known| known.is_same(&shape)) {
        shapes.push(shape);
    }
}
