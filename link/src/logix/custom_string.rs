//! Tells a custom string type from any other structure, without the controller's type definitions.
//!
//! A string type has a DINT `LEN`, then a SINT array `DATA`, and then up to 3 bytes of padding. Reading these members
//! shows whether the structure has them, and how many of its last bytes are padding.

use scanrig_lang::Elementary;

use super::session::Broken;
use super::transfer::{Read, Reading, Transfer};
use crate::enip::data::TagData;
use crate::enip::tag_name::TagName;

/// The size of a structure is a multiple of this.
const ALIGNMENT: usize = 4;

/// The most characters that the structure `name` holds, if it is a string. `data` is its present value.
pub fn capacity(transfer: &mut Transfer, name: &TagName, data: &TagData) -> Result<Option<usize>, Broken> {
    let room = data.bytes.len().saturating_sub(TagData::LENGTH_SIZE);
    if room == 0 || !room.is_multiple_of(ALIGNMENT) {
        return Ok(None);
    }
    let last_indexes = room - ALIGNMENT..room;
    let characters = last_indexes.map(|index| name.member("DATA").element(index as u32));
    let members = std::iter::once(name.member("LEN")).chain(characters);
    let reads: Vec<Read> = members.map(|member| Read { path: member.path(), size: 4 }).collect();
    let readings = transfer.read(&reads)?;
    let is = |reading: &Reading, ty| reading.as_ref().is_ok_and(|data| data.ty.elementary() == Some(ty));

    if is(&readings[0], Elementary::Dint) {
        let present = readings[1..].iter().take_while(|reading| is(reading, Elementary::Sint)).count();
        return Ok((present > 0).then_some(room - ALIGNMENT + present));
    }
    // A simple simulator knows a string only as a whole. There, a length that fits is all the evidence we can get.
    let has_no_members =
        readings.iter().all(|reading| reading.as_ref().is_err_and(|status| status.is_unknown_path()));
    Ok((has_no_members && data.text(room).is_ok() && !transfer.has_tag_list()?).then_some(room))
}
