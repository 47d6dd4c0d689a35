//! The types of tags, and the bytes of their values.

use scanrig_lang::Elementary;

use super::{Malformed, Reader, field16};

/// The type code that is followed by the handle of a structure.
const STRUCTURE: u16 = 0x02A0;

/// The type that a reply gives, and that a write must repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagType {
    /// A type code of CIP.
    Atomic(u16),
    /// The handle of a structure, which is a checksum of its definition.
    Structure(u16),
}

impl TagType {
    /// Logix also gives this type to each word of a BOOL array.
    pub const DWORD: TagType = TagType::Atomic(0xD3);
    /// A 16-bit length, and the characters.
    const CIP_STRING: TagType = TagType::Atomic(0xD0);
    /// An 8-bit length, and the characters. Micro800 controllers use it.
    const SHORT_STRING: TagType = TagType::Atomic(0xDA);
    /// The built-in STRING of Logix. Like each custom string type, it has a DINT `LEN` and a SINT array `DATA`.
    const LOGIX_STRING: TagType = TagType::Structure(0x0FCE);

    pub fn encode(self) -> Vec<u8> {
        match self {
            TagType::Atomic(code) => code.to_le_bytes().into(),
            TagType::Structure(handle) => [STRUCTURE.to_le_bytes(), handle.to_le_bytes()].concat(),
        }
    }

    /// The IEC type with the same bytes, if this is a BOOL or a number.
    pub fn elementary(self) -> Option<Elementary> {
        let TagType::Atomic(code) = self else { return None };
        Some(match code {
            0xC1 => Elementary::Bool,
            0xC2 => Elementary::Sint,
            0xC3 => Elementary::Int,
            // The TIME of CIP, 0xDB, counts milliseconds.
            0xC4 | 0xDB => Elementary::Dint,
            0xC5 => Elementary::Lint,
            0xC6 => Elementary::Usint,
            0xC7 => Elementary::Uint,
            0xC8 => Elementary::Udint,
            0xC9 => Elementary::Ulint,
            0xCA => Elementary::Real,
            0xCB => Elementary::Lreal,
            0xD1 => Elementary::Byte,
            0xD2 => Elementary::Word,
            0xD3 => Elementary::Dword,
            0xD4 => Elementary::Lword,
            _ => return None,
        })
    }

    /// The most characters that a tag of this type holds, if it is a built-in string type.
    pub fn string_capacity(self) -> Option<usize> {
        match self {
            TagType::SHORT_STRING => Some(u8::MAX.into()),
            TagType::CIP_STRING => Some(u16::MAX.into()),
            TagType::LOGIX_STRING => Some(82),
            _ => None,
        }
    }
}

/// The value of a tag as it travels.
#[derive(Clone, Debug)]
pub struct TagData {
    pub ty: TagType,
    pub bytes: Vec<u8>,
}

impl TagData {
    /// The size of `LEN` in a string structure.
    pub const LENGTH_SIZE: usize = 4;

    /// Reads the data of a reply to Read Tag.
    pub fn decode(data: &[u8]) -> Result<TagData, Malformed> {
        let mut reader = Reader::new(data);
        let ty = match reader.u16()? {
            STRUCTURE => TagType::Structure(reader.u16()?),
            code => TagType::Atomic(code),
        };
        Ok(TagData { ty, bytes: reader.rest.into() })
    }

    /// The bytes of a value that must have `size` of them. A device may pad an odd size with one byte.
    pub fn sized(&self, size: usize) -> Result<&[u8], Malformed> {
        if !(size..=size.next_multiple_of(2)).contains(&self.bytes.len()) {
            return Err(Malformed("its value has the wrong size for its type"));
        }
        Ok(&self.bytes[..size])
    }

    /// The characters of a string that holds at most `capacity` of them.
    pub fn text(&self, capacity: usize) -> Result<&[u8], Malformed> {
        let mut reader = Reader::new(&self.bytes);
        let length = match self.ty {
            TagType::SHORT_STRING => reader.u8()?.into(),
            TagType::CIP_STRING => reader.u16()?.into(),
            _ => reader.u32()? as usize,
        };
        if length > capacity {
            return Err(Malformed("its text is longer than the tag can hold"));
        } else if matches!(self.ty, TagType::Structure(_)) && reader.rest.len() < capacity {
            // A structure always has all its bytes, however short the text is.
            return Err(Reader::TOO_SHORT);
        }
        reader.bytes(length)
    }

    /// A string of the same type with other characters, which must fit into it.
    pub fn with_text(&self, text: &[u8]) -> TagData {
        let (length, size) = match self.ty {
            TagType::SHORT_STRING => (vec![text.len() as u8], 1 + text.len()),
            TagType::CIP_STRING => (field16(text.len()).into(), 2 + text.len().next_multiple_of(2)),
            _ => ((text.len() as u32).to_le_bytes().into(), self.bytes.len()),
        };
        let mut bytes = [&length, text].concat();
        bytes.resize(size, 0);
        TagData { ty: self.ty, bytes }
    }
}
