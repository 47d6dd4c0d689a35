//! Finds a font on this machine for a character that the built-in fonts lack.

use std::collections::HashMap;
use std::sync::Arc;

use fontdb::{Database, ID, Style};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, MetadataProvider};

/// The fonts that are installed on this machine.
pub struct SystemFonts {
    database: Database,
    /// The faces in the order in which they are tried.
    preferred: Vec<ID>,
    /// The sorted characters of each face tried so far, so that no search opens a file twice.
    characters: HashMap<ID, Vec<u32>>,
}

impl SystemFonts {
    pub fn installed() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        Self::new(database)
    }

    pub fn new(database: Database) -> Self {
        // The last-resort font of macOS claims every character, and draws a box for it.
        let mut faces: Vec<_> =
            database.faces().filter(|face| !face.post_script_name.contains("LastResort")).collect();
        // Plain faces come first; 400 is the regular weight. The name settles ties, since the order of files in a
        // folder is arbitrary.
        faces.sort_by_key(|face| {
            let name = &face.post_script_name;
            let plainness =
                (face.style != Style::Normal, face.weight.0.abs_diff(400), !name.contains("Sans"));
            (plainness, face.index, name)
        });
        let preferred = faces.iter().map(|face| face.id).collect();
        Self { database, preferred, characters: HashMap::new() }
    }

    /// The best face that has the character.
    pub fn find(&mut self, character: char) -> Option<ID> {
        self.preferred.iter().copied().find(|&id| {
            let read = || self.database.with_face_data(id, usable_characters).flatten().unwrap_or_default();
            self.characters.entry(id).or_insert_with(read).binary_search(&character.into()).is_ok()
        })
    }

    /// The file of a face, and the face's index in it.
    pub fn read(&self, id: ID) -> Option<(Arc<Vec<u8>>, u32)> {
        self.database.with_face_data(id, |data, index| (Arc::new(data.to_vec()), index))
    }
}

/// The sorted characters of a font. Returns `None` for a font that forbids embedding, and for one whose glyphs are
/// pictures, which would be printed blank.
fn usable_characters(data: &[u8], index: u32) -> Option<Vec<u32>> {
    const RESTRICTED_LICENCE: u16 = 2;
    let font = FontRef::from_index(data, index).ok()?;
    let is_restricted = font.os2().is_ok_and(|table| table.fs_type() & 0xF == RESTRICTED_LICENCE);
    let has_pictures = font.cbdt().is_ok() || font.sbix().is_ok() || font.svg().is_ok();
    if is_restricted || has_pictures || font.outline_glyphs().format().is_none() {
        return None;
    }
    let mut characters: Vec<_> = font.charmap().mappings().map(|(character, _)| character).collect();
    characters.sort_unstable();
    Some(characters)
}
