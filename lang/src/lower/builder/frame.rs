//! Gives out a function's locals, which hold its temporary variables and the intermediate values of its
//! statements.

use super::FunctionBuilder;
use crate::declarations::Target;
use crate::ir::{Base, Expr, Local, Place, Statement};
use crate::record::Layout;
use crate::types::Type;

/// The layout of a function's locals. Locals that are never live together share their bytes.
pub(crate) struct Frame {
    locals: Vec<Local>,
    /// The locals that are live.
    pub live: Layout,
    /// The most bytes that were ever live together. It is `None` once that is past the limit of memory.
    size: Option<u32>,
}

impl Default for Frame {
    fn default() -> Frame {
        Frame { locals: Vec::new(), live: Layout::starting_at(0), size: Some(0) }
    }
}

impl Frame {
    fn reserve(&mut self, size: u32, alignment: u32) -> Place {
        self.locals.push(Local { offset: self.live.reserve(size, alignment), size });
        self.size = self.size.zip(self.live.size()).map(|(before, now)| before.max(now.next_multiple_of(8)));
        Place::new(Base::Local(self.locals.len() - 1), 0)
    }

    /// Returns the locals, and the size of the frame in bytes unless that is past the limit of memory.
    pub fn finish(self) -> (Vec<Local>, Option<u32>) {
        (self.locals, self.size)
    }
}

impl FunctionBuilder<'_> {
    /// A new local for a value of type `ty`.
    pub fn local(&mut self, ty: &Type) -> Place {
        self.frame.reserve(ty.size(), ty.alignment())
    }

    /// Evaluates `value` now, in `statements`, and returns an expression that reads it back.
    pub fn hold(&mut self, value: Expr, statements: &mut Vec<Statement>) -> Expr {
        if value.bits().is_some() {
            return value;
        }
        let scalar = value.scalar;
        let place = self.frame.reserve(value.scalar.size(), value.scalar.size());
        statements.push(Statement::store(self.origin, place.clone(), value));
        Expr::load(scalar, place)
    }

    /// Evaluates a place's indexes now, so that it can be used more than once.
    pub fn pin(&mut self, mut place: Place, statements: &mut Vec<Statement>) -> Place {
        if let Base::Pointer(address) = place.base {
            place.base = Base::Pointer(Box::new(self.hold(*address, statements)));
        }
        for index in &mut place.indexes {
            index.value = self.hold(std::mem::replace(&mut index.value, Expr::long(0)), statements);
        }
        place
    }

    /// `target` with its place [pinned](Self::pin).
    pub fn pinned(&mut self, target: &Target, out: &mut Vec<Statement>) -> Target {
        Target { place: self.pin(target.place.clone(), out), ..target.clone() }
    }
}
