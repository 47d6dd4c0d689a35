//! Chooses a font for every character: a built-in one if possible, else one of the system's.

use std::collections::{BTreeSet, HashMap};

use krilla::Data;
use krilla::text::Font;
use skrifa::{FontRef, MetadataProvider};
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

use super::PdfError;
use super::system_fonts::SystemFonts;
use crate::visible::code_point;

/// The most characters, such as accents, that are printed as one letter. No language needs more, and more would run into
/// the neighbouring text.
const LONGEST_LETTER: usize = 10;

/// The built-in fonts, in the order in which they are loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Sans,
    Bold,
    Mono,
}

/// The index of a loaded face.
pub type FaceId = usize;

/// One font of a font file. `index` is its position in that file.
pub struct Face {
    data: Data,
    index: u32,
    pub embedded: Font,
}

impl Face {
    fn new(data: Data, index: u32) -> Option<Self> {
        Some(Self { embedded: Font::new(data.clone(), index)?, data, index })
    }

    /// The font's parsed tables, which shaping needs.
    pub fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.data.as_ref(), self.index).ok()
    }

    /// The number of the glyph for `character`, if the font has one. Glyph 0 stands for a missing character.
    pub fn glyph(&self, character: char) -> Option<u32> {
        Some(self.tables()?.charmap().map(character)?.to_u32()).filter(|glyph| *glyph != 0)
    }

    fn has(&self, character: char) -> bool {
        self.glyph(character).is_some()
    }
}

/// Text that the fonts can print, with the face for each of its bytes.
#[derive(Default)]
pub struct Printable {
    pub text: String,
    pub faces: Vec<FaceId>,
}

impl Printable {
    fn push(&mut self, text: &str, face: FaceId) {
        self.text.push_str(text);
        self.faces.resize(self.text.len(), face);
    }
}

/// The fonts that one report uses.
pub struct Fonts {
    /// The faces, indexed by [`FaceId`]. The built-in ones come first, in the order of [`Family`].
    pub faces: Vec<Face>,
    /// The characters that no font has.
    pub missing: BTreeSet<char>,
    /// The earlier results of [`Fonts::choose`].
    chosen: HashMap<(char, Family), Option<FaceId>>,
    find_system_fonts: fn() -> SystemFonts,
    system: Option<SystemFonts>,
    /// The system's fonts that have been loaded. `None` stands for one that could not be read.
    loaded: HashMap<fontdb::ID, Option<FaceId>>,
}

impl Fonts {
    /// Loads the built-in fonts. `find_system_fonts` is called later, and only if a character needs it.
    pub fn new(find_system_fonts: fn() -> SystemFonts) -> Result<Self, PdfError> {
        let files = [dejavu::sans::regular(), dejavu::sans::bold(), dejavu::sans_mono::regular()];
        let faces: Option<_> = files.into_iter().map(|file| Face::new(file.into(), 0)).collect();
        Ok(Self {
            faces: faces.ok_or(PdfError::BuiltInFonts)?,
            missing: BTreeSet::new(),
            chosen: HashMap::new(),
            find_system_fonts,
            system: None,
            loaded: HashMap::new(),
        })
    }

    /// Chooses a face for every character. A character that no face has is replaced with its code point.
    pub fn printable(&mut self, text: &str, family: Family) -> Printable {
        let mut printable = Printable::default();
        if text.is_ascii() {
            printable.push(text, family as FaceId);
            return printable;
        }
        for letter in text.graphemes(true) {
            let mut base_face = None;
            for (position, character) in letter.chars().enumerate() {
                // An accent sits right only in the font of its base.
                let fits = |face: &FaceId| is_selector(character) || self.faces[*face].has(character);
                let face = base_face.filter(fits).or_else(|| self.choose(character, family));
                match face.filter(|_| position < LONGEST_LETTER) {
                    Some(face) => printable.push(character.encode_utf8(&mut [0; 4]), face),
                    None => printable.push(&code_point(character), family as FaceId),
                }
                base_face = base_face.or(face);
            }
        }
        printable
    }

    /// The face for `character`: that of `family`, another built-in one, or one of the system's, in that order. A
    /// character that no face has is added to `missing`.
    fn choose(&mut self, character: char, family: Family) -> Option<FaceId> {
        if let Some(face) = self.chosen.get(&(character, family)) {
            return *face;
        }
        // Arabic letters are joined to each other, so they are hard to read in a monospaced font.
        let is_joined = family == Family::Mono && character.script() == Script::Arabic;
        let first = if is_joined { Family::Sans } else { family };
        let built_in = [first, Family::Sans, Family::Mono].map(|family| family as FaceId);
        let face = built_in.into_iter().find(|face| self.faces[*face].has(character));
        let face = face.or_else(|| self.system_face(character));
        if face.is_none() {
            self.missing.insert(character);
        }
        self.chosen.insert((character, family), face);
        face
    }

    fn system_face(&mut self, character: char) -> Option<FaceId> {
        let system = self.system.get_or_insert_with(self.find_system_fonts);
        let id = system.find(character)?;
        let face = *self.loaded.entry(id).or_insert_with(|| {
            let (data, index) = system.read(id)?;
            self.faces.push(Face::new(data.into(), index)?);
            Some(self.faces.len() - 1)
        });
        face.filter(|face| self.faces[*face].has(character))
    }
}

/// Whether a character is a joiner or a variation selector. These change the glyphs of their neighbours, and need
/// no glyph.
fn is_selector(character: char) -> bool {
    matches!(character, '\u{200C}' | '\u{200D}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
}
