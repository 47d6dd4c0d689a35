//! Answers one request, with the checks of the Modbus Application Protocol Specification 1.1b3 in their order:
//! the function, then the quantity, then the address.

use super::image::Image;
use crate::modbus::place::Table;

// The exception codes. In this file, the error of each `Result` is one of them.
const ILLEGAL_FUNCTION: u8 = 1;
const ILLEGAL_ADDRESS: u8 = 2;
const ILLEGAL_VALUE: u8 = 3;
/// The most registers that function 23, which writes and then reads, may write.
const MOST_EXCHANGED: usize = 121;

/// A range of addresses in one table.
#[derive(Clone, Copy)]
struct Block {
    table: Table,
    first: u16,
    count: usize,
}

impl Block {
    /// Reads an address and a quantity, and returns what follows them.
    fn parse(table: Table, data: &[u8], most: usize) -> Result<(Block, &[u8]), u8> {
        let ([a, b, c, d], rest) = data.split_first_chunk().ok_or(ILLEGAL_VALUE)?;
        let block =
            Block { table, first: u16::from_be_bytes([*a, *b]), count: u16::from_be_bytes([*c, *d]).into() };
        if (1..=most).contains(&block.count) { Ok((block, rest)) } else { Err(ILLEGAL_VALUE) }
    }

    /// The number of bytes that the block's values take in a frame.
    fn bytes(self) -> usize {
        if self.table.has_bits() { self.count.div_ceil(8) } else { 2 * self.count }
    }

    /// Reads the block's new values from `data`, which is a byte count and that many bytes.
    fn values(self, data: &[u8]) -> Result<Vec<u16>, u8> {
        let (_, bytes) = data
            .split_first()
            .filter(|(count, bytes)| usize::from(**count) == self.bytes() && bytes.len() == self.bytes())
            .ok_or(ILLEGAL_VALUE)?;
        let value = |at: usize| match self.table.has_bits() {
            true => u16::from(bytes[at / 8] >> (at % 8) & 1),
            false => u16::from_be_bytes([bytes[2 * at], bytes[2 * at + 1]]),
        };
        Ok((0..self.count).map(value).collect())
    }

    /// Checks that the block ends within its table.
    fn checked(self) -> Result<Block, u8> {
        if usize::from(self.first) + self.count <= Image::size(self.table) {
            Ok(self)
        } else {
            Err(ILLEGAL_ADDRESS)
        }
    }

    /// The byte count and the block's values, as a reply has them.
    fn read(self, image: &Image) -> Vec<u8> {
        let mut bytes = vec![0; self.bytes()];
        for (at, word) in
            (self.first..).take(self.count).map(|address| image.get(self.table, address)).enumerate()
        {
            match self.table.has_bits() {
                true => bytes[at / 8] |= u8::from(word != 0) << (at % 8),
                false => bytes[2 * at..][..2].copy_from_slice(&word.to_be_bytes()),
            }
        }
        [vec![bytes.len() as u8], bytes].concat()
    }

    fn write(self, image: &mut Image, values: &[u16]) {
        for (&value, address) in values.iter().zip(self.first..) {
            image.set(self.table, address, value);
        }
    }
}

/// The reply to a `function` with its `data`, both without the frame's header.
pub(super) fn answer(function: u8, data: &[u8], image: &mut Image) -> Vec<u8> {
    match perform(function, data, image) {
        Ok(reply) => [vec![function], reply].concat(),
        Err(exception) => vec![function | 0x80, exception],
    }
}

/// Functions 1 to 4 read, 5 and 6 write one value, 15 and 16 write several, and 23 writes and then reads.
fn perform(function: u8, data: &[u8], image: &mut Image) -> Result<Vec<u8>, u8> {
    let table = match function {
        5 | 6 | 15 | 16 | 23 if image.is_read_only => return Err(ILLEGAL_FUNCTION),
        1 | 5 | 15 => Table::Coils,
        2 => Table::DiscreteInputs,
        3 | 6 | 16 | 23 => Table::HoldingRegisters,
        4 => Table::InputRegisters,
        _ => return Err(ILLEGAL_FUNCTION),
    };
    match (function, data) {
        (1..=4, [_, _, _, _]) => Ok(Block::parse(table, data, table.most_read())?.0.checked()?.read(image)),
        (5, &[a, b, high @ (0 | 0xFF), low @ 0]) | (6, &[a, b, high, low]) => {
            let value = if function == 5 { u16::from(high != 0) } else { u16::from_be_bytes([high, low]) };
            Block { table, first: u16::from_be_bytes([a, b]), count: 1 }.checked()?.write(image, &[value]);
            Ok(data.into())
        }
        (15 | 16, _) => {
            let (block, rest) = Block::parse(table, data, table.most_written())?;
            let values = block.values(rest)?;
            block.checked()?.write(image, &values);
            Ok(data[..4].into())
        }
        (23, _) => {
            let (read, rest) = Block::parse(table, data, table.most_read())?;
            let (written, rest) = Block::parse(table, rest, MOST_EXCHANGED)?;
            let (values, read) = (written.values(rest)?, read.checked()?);
            written.checked()?.write(image, &values);
            Ok(read.read(image))
        }
        _ => Err(ILLEGAL_VALUE),
    }
}
