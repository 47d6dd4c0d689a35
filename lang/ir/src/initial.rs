//! Initial values, as a recipe for filling zeroed memory. A huge array needs only a small recipe.

use std::sync::Arc;

/// One instruction of a recipe.
#[derive(Debug)]
enum Piece {
    Bytes(Vec<u8>),
    /// One bit of a byte, and its value.
    Bit(u8, bool),
    /// A pointer to the byte that lies this many bytes after the pointer's own start.
    AddressAhead(u32),
    /// `count` copies of `value`, whose starts are `stride` bytes apart.
    Repeated {
        value: Initial,
        count: u32,
        stride: u32,
    },
    /// Recipes, each with its offset. Later parts overwrite earlier ones.
    Parts(Vec<(u32, Initial)>),
}

/// A recipe for the initial bytes of a variable, or of a whole memory. The default is all zeros.
#[derive(Clone, Debug, Default)]
pub struct Initial {
    piece: Option<Arc<Piece>>,
    holds_address: bool,
}

impl Initial {
    fn new(piece: Piece, holds_address: bool) -> Initial {
        Initial { piece: Some(Arc::new(piece)), holds_address }
    }

    pub fn bytes(bytes: Vec<u8>) -> Initial {
        Initial::new(Piece::Bytes(bytes), false)
    }

    /// Turns the recipe of a BOOL into one that writes only this `bit` of its byte. Without a `bit`, the recipe stays
    /// as it is.
    pub fn in_bit(self, bit: Option<u8>) -> Initial {
        match bit.filter(|_| !self.is_blank()) {
            Some(bit) => Initial::new(Piece::Bit(bit, self.to_bytes(1)[0] != 0), false),
            None => self,
        }
    }

    /// A pointer to the byte at `offset` in memory.
    pub fn address(offset: u32) -> Initial {
        Initial::bytes(u64::from(offset).to_le_bytes().into())
    }

    /// A pointer to the byte that lies `distance` bytes after the pointer's own start, wherever that is.
    pub fn address_ahead(distance: u32) -> Initial {
        Initial::new(Piece::AddressAhead(distance), true)
    }

    /// `count` copies of this value, whose starts are `stride` bytes apart.
    pub fn repeated(self, count: u32, stride: u32) -> Initial {
        let holds_address = self.holds_address;
        if self.is_blank() {
            self
        } else {
            Initial::new(Piece::Repeated { value: self, count, stride }, holds_address)
        }
    }

    /// A value that is made of `parts`, each with its offset. Later parts overwrite earlier ones.
    pub fn parts(parts: impl IntoIterator<Item = (u32, Initial)>) -> Initial {
        let parts: Vec<_> = parts.into_iter().filter(|(_, part)| !part.is_blank()).collect();
        let holds_address = parts.iter().any(|(_, part)| part.holds_address);
        if parts.is_empty() { Initial::default() } else { Initial::new(Piece::Parts(parts), holds_address) }
    }

    /// Whether the recipe writes nothing.
    pub fn is_blank(&self) -> bool {
        self.piece.is_none()
    }

    /// Whether the bytes depend on where they are written.
    pub fn holds_address(&self) -> bool {
        self.holds_address
    }

    /// Writes the value at the offset `at` of `memory`, which must hold zeros. A piece that lies outside `memory` is
    /// left out.
    pub fn write(&self, memory: &mut [u8], at: usize) {
        let mut put = |bytes: &[u8]| {
            if let Some(target) = memory.get_mut(at..at + bytes.len()) {
                target.copy_from_slice(bytes);
            }
        };
        match self.piece.as_deref() {
            None => {}
            Some(Piece::Bytes(bytes)) => put(bytes),
            Some(Piece::Bit(bit, value)) => {
                if let Some(byte) = memory.get_mut(at) {
                    *byte = *byte & !(1 << bit) | u8::from(*value) << bit;
                }
            }
            Some(Piece::AddressAhead(distance)) => put(&(at as u64 + u64::from(*distance)).to_le_bytes()),
            Some(Piece::Repeated { value, count, stride }) => {
                for index in 0..*count as usize {
                    value.write(memory, at + index * *stride as usize);
                }
            }
            Some(Piece::Parts(parts)) => {
                for (offset, part) in parts {
                    part.write(memory, at + *offset as usize);
                }
            }
        }
    }

    /// The value's `size` bytes.
    pub fn to_bytes(&self, size: u32) -> Vec<u8> {
        let mut bytes = vec![0; size as usize];
        self.write(&mut bytes, 0);
        bytes
    }
}
