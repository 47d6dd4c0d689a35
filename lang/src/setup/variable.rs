//! A [`Variable`] is a handle with which tests and the debugger read and write one value in a controller's memory.

use std::ops::Range;

use crate::codes;
use crate::declarations::Target;
use crate::diagnostic::Diagnostic;
use crate::ir::{Base, ExprKind, FunctionId, Place};
use crate::record::Storage;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;
use crate::value::Value;

/// A variable, member, element or bit of one controller.
#[derive(Clone, Debug)]
pub struct Variable {
    pub(super) name: String,
    pub(super) ty: Type,
    /// The way to the variable's bytes. A variable at a fixed place has just its offset here. For a variable behind an
    /// in-out or a pointer, each offset but the last leads to a stored address, and the next offset counts from there.
    pub(super) route: Vec<u32>,
    /// If the variable is one bit of its byte, the mask of that bit.
    pub(super) mask: Option<u8>,
    /// The error that an attempt to write the variable gives, as for a constant.
    pub(super) write_error: Option<Diagnostic>,
    pub(super) is_temporary: bool,
}

/// The [route](Variable::route) to `place`, unless the place needs an index or an address that code computes.
fn route(place: &Place) -> Option<Vec<u32>> {
    let mut route = match &place.base {
        Base::Global => Vec::new(),
        Base::Pointer(address) if let ExprKind::Load(link) = &address.kind => route(link)?,
        _ => return None,
    };
    route.push(place.offset);
    place.indexes.is_empty().then_some(route)
}

impl Variable {
    /// The variable for `target`. There is none if its place is known only at run time.
    pub(crate) fn new(name: String, target: &Target) -> Option<Variable> {
        let bit = target.bit.map(|(_, bit)| bit);
        let route = route(&target.place.plus(bit.map_or(0, |bit| u32::from(bit / 8))))?;
        Some(Variable {
            name,
            ty: target.ty.clone(),
            route,
            mask: bit.map(|bit| 1 << (bit % 8)),
            write_error: target.write_error(),
            is_temporary: false,
        })
    }

    /// A writable variable at a fixed offset.
    pub(super) fn at(name: &str, ty: Type, offset: u32) -> Variable {
        Variable {
            name: name.into(),
            ty,
            route: vec![offset],
            mask: None,
            write_error: None,
            is_temporary: false,
        }
    }

    /// The name by which the variable was found.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The variable's type.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// Whether both are the same memory, under whatever names.
    pub fn is_same(&self, other: &Variable) -> bool {
        self.route == other.route && self.mask == other.mask && self.ty.size() == other.ty.size()
    }

    /// Whether `part` is this variable, or lies at a fixed place inside it.
    pub fn holds(&self, part: &Variable) -> bool {
        let offsets = self.offset().zip(part.offset()).filter(|_| self.ty.is_compound());
        self.is_same(part)
            || offsets.is_some_and(|(start, inner)| (start..start + self.ty.size()).contains(&inner))
    }

    /// Whether the variable exists only while one call runs.
    pub fn is_temporary(&self) -> bool {
        self.is_temporary
    }

    /// The variable's offset in memory, unless that depends on a stored address.
    pub(super) fn offset(&self) -> Option<u32> {
        self.route.first().copied().filter(|_| self.route.len() == 1)
    }

    /// The offset of the variable, or of the first stored address on the way to it.
    pub(super) fn anchor(&self) -> u32 {
        self.route[0]
    }

    /// The variable that this one stands for now, in `memory`. The result stays at its place even if an in-out on the
    /// way is later bound to something else.
    #[doc(hidden)]
    pub fn pinned(&self, memory: &[u8]) -> Option<Variable> {
        Some(Variable { route: vec![self.locate(memory)?.start as u32], ..self.clone() })
    }

    /// Refuses a variable that has no single value, such as an array. The error has no place in the sources.
    pub fn check_readable(&self) -> Result<(), Diagnostic> {
        let hint = match &self.ty {
            Type::Array(array) => {
                let first: Vec<String> =
                    array.dimensions.iter().map(|dimension| dimension.low.to_string()).collect();
                format!("name one element, as in `{}[{}]`", self.name, first.join(","))
            }
            Type::Record(record) => format!(
                "name one member: it has {}",
                crate::name::listed(record.names(|field| !matches!(field.storage, Storage::Temporary)))
            ),
            Type::OpenArray(_) => "name one element in an expression".into(),
            _ => return Ok(()),
        };
        Err(codes::NO_SINGLE_VALUE
            .error(Span::NOWHERE, format!("`{}` is {}, which has no single value", self.name, self.ty))
            .with_hint(hint))
    }

    /// Refuses a variable that has no single value, or that must not be written, such as a constant.
    pub fn check_writable(&self) -> Result<(), Diagnostic> {
        self.check_readable()?;
        self.write_error.clone().map_or(Ok(()), |error| Err(error.at(Span::NOWHERE)))
    }

    /// Whether the variable is an instance of a program or a function block.
    pub fn is_instance(&self) -> bool {
        self.code().is_some()
    }

    /// The code of the program or function block that the variable is an instance of.
    #[doc(hidden)]
    pub fn code(&self) -> Option<FunctionId> {
        match &self.ty {
            Type::Record(record) => {
                record.pou.filter(|(kind, _)| *kind != ast::PouKind::Function).map(|(_, function)| function)
            }
            _ => None,
        }
    }

    /// The range of the variable's bytes in `memory`. An in-out has none until its block is first called.
    #[doc(hidden)]
    pub fn locate(&self, memory: &[u8]) -> Option<Range<usize>> {
        self.locate_through(memory, |_| true)
    }

    /// Like [`Variable::locate`], but gives up if `may_be_followed` refuses the offset of an address on the way.
    #[doc(hidden)]
    pub fn locate_through(
        &self,
        memory: &[u8],
        may_be_followed: impl Fn(usize) -> bool,
    ) -> Option<Range<usize>> {
        let (last, links) = self.route.split_last()?;
        let mut base = 0;
        for link in links {
            let at = base + *link as usize;
            let bytes = memory.get(at..)?.first_chunk().filter(|_| may_be_followed(at))?;
            base = usize::try_from(u64::from_le_bytes(*bytes))
                .ok()
                .filter(|address| (1..memory.len()).contains(address))?;
        }
        let start = base + *last as usize;
        Some(start..start + self.ty.size() as usize).filter(|range| range.end <= memory.len())
    }

    /// The bits of each of its bytes that belong to the variable.
    #[doc(hidden)]
    pub fn mask(&self) -> u8 {
        self.mask.unwrap_or(u8::MAX)
    }

    /// The variable's value in `memory`, if it has a single value and a place.
    #[doc(hidden)]
    pub fn read(&self, memory: &[u8]) -> Option<Value> {
        let bytes = &memory[self.locate(memory)?];
        self.mask
            .map_or_else(|| Value::decode(bytes, &self.ty), |mask| Some(Value::Bool(bytes[0] & mask != 0)))
    }

    /// The bytes that store `value` in the variable. Only their bits in [`Variable::mask`] count.
    #[doc(hidden)]
    pub fn encode(&self, value: &Value) -> Option<Vec<u8>> {
        let bytes = value.encode(&self.ty)?;
        Some(self.mask.map_or(bytes.clone(), |mask| vec![bytes[0] * mask]))
    }

    /// Stores `value` in `memory`, even if the variable is a constant or the value lies outside its subrange. Returns
    /// `None` if the variable has no place, or if its type cannot hold the value.
    #[doc(hidden)]
    pub fn write(&self, memory: &mut [u8], value: &Value) -> Option<()> {
        let plain =
            if let Type::Subrange(subrange) = &self.ty { subrange.base.into() } else { self.ty.clone() };
        let range = self.locate(memory)?;
        let bytes = value.encode(&plain)?;
        match self.mask {
            Some(mask) => memory[range.start] = (memory[range.start] & !mask) | (bytes[0] * mask),
            None => memory[range].copy_from_slice(&bytes),
        }
        Some(())
    }

    /// Whether this variable is `part`, or holds `part` as a member, an element or a bit.
    pub fn covers(&self, part: &Variable) -> bool {
        let is_bit_of = |(start, inner): (u32, u32)| {
            self.mask.is_none() && part.mask.is_some() && (start..start + self.ty.size()).contains(&inner)
        };
        self.holds(part) || self.offset().zip(part.offset()).is_some_and(is_bit_of)
    }

    /// The part of type `ty` that lies `offset` bytes into this variable. `suffix` is added to the name.
    pub(super) fn child(&self, suffix: &str, ty: &Type, offset: u32) -> Variable {
        let mut child = Variable { name: format!("{}{suffix}", self.name), ty: ty.clone(), ..self.clone() };
        if let Some(last) = child.route.last_mut() {
            *last += offset;
        }
        child
    }

    /// The element at `position` of this variable, whose type is `array`. Positions count from 0, in the order of
    /// memory.
    pub(super) fn element(&self, array: &crate::types::Array, position: u32) -> Variable {
        self.child(
            &format!("[{}]", array.indexes_of(position)),
            &array.element,
            position * array.element.size(),
        )
    }
}
