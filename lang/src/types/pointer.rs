//! The types whose values lead to other variables. An address is an offset into the controller's memory.

use std::fmt;
use std::sync::{Arc, OnceLock, Weak};

use super::record::{ADDRESS_SIZE, Record};
use super::{PointerKind, Type};
use crate::name::NameMap;

/// The type that a pointer leads to.
#[derive(Clone, Debug)]
pub(crate) enum Pointee {
    Known(Type),
    /// A structure or a POU, by its name and the position of its controller among several. It is looked up later,
    /// because the record may hold this very pointer.
    Named(String, Option<usize>, RecordTable),
}

impl Pointee {
    /// The type, unless the controller that has it is still being declared.
    pub(super) fn resolved(&self) -> Option<Type> {
        match self {
            Pointee::Known(ty) => Some(ty.clone()),
            Pointee::Named(name, _, table) => table.0.get()?.get(name)?.upgrade().map(Type::Record),
        }
    }
}

/// The structures and POUs of one controller by name, so that the targets of two pointers can be compared.
/// The references are weak, because a structure can hold a pointer to itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct RecordTable(Arc<OnceLock<NameMap<Weak<Record>>>>);

impl RecordTable {
    /// Fills the table, once all its `records` are declared. Later calls do nothing.
    pub fn fill<'a>(&self, records: impl Iterator<Item = &'a Arc<Record>>) {
        self.0.get_or_init(|| {
            let mut table = NameMap::default();
            for record in records {
                table.push(&record.name, Arc::downgrade(record));
            }
            table
        });
    }
}

/// A pointer, a reference or an interface.
#[derive(Debug)]
pub struct Pointer {
    pub(crate) kind: PointerKind,
    pub(crate) target: Pointee,
}

impl Pointer {
    pub(crate) fn to(kind: PointerKind, target: Type) -> Type {
        Type::Pointer(Arc::new(Pointer { kind, target: Pointee::Known(target) }))
    }
}

impl fmt::Display for Pointee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Pointee::Known(ty) => ty.fmt(f),
            Pointee::Named(name, ..) => f.write_str(name),
        }
    }
}

impl fmt::Display for Pointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keywords = match self.kind {
            PointerKind::Pointer => "POINTER TO ",
            PointerKind::Reference => "REFERENCE TO ",
            PointerKind::Checked => "REF_TO ",
            PointerKind::Interface => "",
        };
        write!(f, "{keywords}{}", self.target)
    }
}

/// `ARRAY[*]`, which stands for an array of any bounds. It is stored as the array's address, followed by the lower and
/// upper bound of each dimension as DINTs.
#[derive(Debug)]
pub struct OpenArray {
    pub(crate) element: Type,
    pub(crate) dimensions: usize,
}

impl OpenArray {
    /// The offset in bytes of the lower bound of `dimension`, which counts from 0. The upper bound follows 4 bytes
    /// later. For the number of dimensions, this gives the size of the whole `ARRAY[*]`.
    pub(crate) fn bounds_of(dimension: usize) -> u32 {
        ADDRESS_SIZE + 8 * dimension as u32
    }
}
