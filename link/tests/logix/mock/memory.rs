//! The tags of the mock controller, and how a path finds a value in them.

use std::collections::BTreeMap;
use std::ops::Range;

/// A general status, and an extended one.
pub type Refusal = (u8, Option<u16>);

pub const UNKNOWN_TAG: Refusal = (0x04, Some(0));
pub const OUT_OF_RANGE: Refusal = (0xFF, Some(0x2105));

pub const SHORT_STRING: [u8; 2] = [0xDA, 0];

/// The name, the type code and the size of each atomic type.
const ATOMIC: [(&str, u8, usize); 15] = [
    ("BOOL", 0xC1, 1),
    ("SINT", 0xC2, 1),
    ("INT", 0xC3, 2),
    ("DINT", 0xC4, 4),
    ("LINT", 0xC5, 8),
    ("USINT", 0xC6, 1),
    ("UINT", 0xC7, 2),
    ("UDINT", 0xC8, 4),
    ("ULINT", 0xC9, 8),
    ("REAL", 0xCA, 4),
    ("LREAL", 0xCB, 8),
    ("LDT", 0xCC, 8),
    ("WORD", 0xD2, 2),
    ("DWORD", 0xD3, 4),
    ("SHORT_STRING", 0xDA, 81),
];

struct Tag {
    /// The type as it travels.
    ty: Vec<u8>,
    element_size: usize,
    dimensions: Vec<usize>,
    /// The length of `DATA`, if it is a string structure.
    capacity: Option<usize>,
    bytes: Vec<u8>,
}

/// One value inside a tag.
pub struct Place<'a> {
    pub ty: Vec<u8>,
    pub bytes: &'a mut [u8],
}

/// A member of a structure is declared like a tag, by its whole name.
#[derive(Default)]
pub struct Memory(BTreeMap<String, Tag>);

/// Splits `a[1].b[2,3]` into `a[1].b` and its last indexes.
fn split_indexes(name: &str) -> (&str, Vec<usize>) {
    match name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
        Some((array, indexes)) => (array, indexes.split(',').map(|index| index.parse().unwrap()).collect()),
        None => (name, Vec::new()),
    }
}

impl Memory {
    /// Adds or replaces a tag, such as `Row=INT[4]` or `Name=STRING20`. Its bytes are all zero.
    /// With `packs_bools`, a BOOL array is kept in DWORDs.
    pub fn declare(&mut self, declaration: &str, packs_bools: bool) {
        let (name, ty) = declaration.split_once('=').unwrap();
        let (mut ty, mut dimensions) = split_indexes(ty);
        if let ("BOOL", [count], true) = (ty, &dimensions[..], packs_bools) {
            (ty, dimensions) = ("DWORD", vec![count.div_ceil(32)]);
        }
        let structure = |handle: u16| [[0xA0, 0x02], handle.to_le_bytes()].concat();
        let capacity = ty.strip_prefix("STRING").map(|length| length.parse().unwrap_or(82_usize));
        let (ty, element_size) = match (ty, capacity) {
            ("STRING", _) => (structure(0x0FCE), 88),
            (_, Some(capacity)) => (structure(!(capacity as u16)), 4 + capacity.next_multiple_of(4)),
            ("TIMER", _) => (structure(0x0F83), 12),
            _ => ATOMIC.iter().find(|own| own.0 == ty).map(|&(_, code, size)| (vec![code, 0], size)).unwrap(),
        };
        let bytes = vec![0; element_size * dimensions.iter().product::<usize>()];
        self.0.insert(name.to_lowercase(), Tag { ty, element_size, dimensions, capacity, bytes });
    }

    fn element(&mut self, name: &str) -> Result<(&mut Tag, Range<usize>), Refusal> {
        let (name, indexes) = split_indexes(name);
        let tag = self.0.get_mut(name).ok_or(UNKNOWN_TAG)?;
        if !indexes.is_empty() && indexes.len() != tag.dimensions.len() {
            return Err(UNKNOWN_TAG);
        }
        let mut position = 0;
        for (index, count) in indexes.iter().zip(&tag.dimensions) {
            if index >= count {
                return Err(OUT_OF_RANGE);
            }
            position = position * count + index;
        }
        let range = position * tag.element_size..(position + 1) * tag.element_size;
        Ok((tag, range))
    }

    /// Finds a tag, an element, or `LEN` or `DATA[n]` of a string. Case does not matter.
    pub fn find(&mut self, name: &str) -> Result<Place<'_>, Refusal> {
        let name = name.to_lowercase();
        let (without_indexes, indexes) = split_indexes(&name);
        let (owner, member) = match without_indexes.rsplit_once('.') {
            Some((owner, member @ ("len" | "data"))) if !self.0.contains_key(without_indexes) => {
                (owner, member)
            }
            _ => (name.as_str(), ""),
        };
        let (tag, range) = self.element(owner)?;
        let bytes = &mut tag.bytes[range];
        match (member, &indexes[..], tag.capacity) {
            ("", ..) => Ok(Place { ty: tag.ty.clone(), bytes }),
            ("len", [], Some(_)) => Ok(Place { ty: vec![0xC4, 0], bytes: &mut bytes[..4] }),
            ("data", &[index], Some(capacity)) if index < capacity => {
                Ok(Place { ty: vec![0xC2, 0], bytes: &mut bytes[4 + index..][..1] })
            }
            ("data", [_], Some(_)) => Err(OUT_OF_RANGE),
            _ => Err(UNKNOWN_TAG),
        }
    }
}

/// The name that a path of symbols and elements stands for.
pub fn name_of(mut path: &[u8]) -> Option<String> {
    let mut name = String::new();
    while !path.is_empty() {
        let (index, size) = match *path {
            [0x91, length, ref rest @ ..] => {
                name += if name.is_empty() { "" } else { "." };
                name += str::from_utf8(&rest[..length.into()]).unwrap();
                path = &rest[usize::from(length).next_multiple_of(2)..];
                continue;
            }
            [0x28, index, ..] => (index.into(), 2),
            [0x29, 0, low, high, ..] => (u16::from_le_bytes([low, high]).into(), 4),
            [0x2A, 0, a, b, c, d, ..] => (u32::from_le_bytes([a, b, c, d]), 6),
            _ => return None,
        };
        name = match name.strip_suffix(']') {
            Some(open) => format!("{open},{index}]"),
            None => format!("{name}[{index}]"),
        };
        path = &path[size..];
    }
    Some(name)
}
