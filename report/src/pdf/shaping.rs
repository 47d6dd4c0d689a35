//! Shapes text: turns a word in one font, script and direction into glyphs and their positions.

use std::collections::HashMap;
use std::rc::Rc;

use harfrust::{Direction, Script, ShapeOptions, ShapePlan, ShaperData, UnicodeBuffer};
use krilla::text::{GlyphId, KrillaGlyph};

use super::fonts::{Face, FaceId};

/// Glyphs from left to right, with the text that they stand for. Lengths are in ems.
pub struct Word {
    pub face: FaceId,
    pub right_to_left: bool,
    pub text: String,
    pub glyphs: Vec<KrillaGlyph>,
    pub width: f32,
}

impl Word {
    fn new(face: FaceId, right_to_left: bool, text: &str, glyphs: Vec<KrillaGlyph>) -> Rc<Self> {
        let width = glyphs.iter().map(|glyph| glyph.x_advance).sum();
        Rc::new(Self { face, right_to_left, text: text.to_owned(), glyphs, width })
    }

    /// The smallest parts that the word can be broken into, in reading order.
    pub fn letters(&self) -> Vec<Rc<Self>> {
        let letter = |glyphs: &[KrillaGlyph]| {
            let text = &self.text[glyphs[0].text_range.clone()];
            let glyphs = glyphs.iter().map(|glyph| KrillaGlyph { text_range: 0..text.len(), ..*glyph });
            Self::new(self.face, self.right_to_left, text, glyphs.collect())
        };
        let mut letters: Vec<_> =
            self.glyphs.chunk_by(|a, b| a.text_range == b.text_range).map(letter).collect();
        if self.right_to_left {
            letters.reverse();
        }
        letters
    }
}

/// Shapes words, and keeps the results, because a report repeats a few words many times.
#[derive(Default)]
pub struct Shaper {
    tables: HashMap<FaceId, ShaperData>,
    plans: HashMap<(FaceId, Direction, Script), ShapePlan>,
    /// The shaped words: by face and by whether they run from right to left, and then by text.
    words: HashMap<(FaceId, bool), HashMap<String, Rc<Word>>>,
}

impl Shaper {
    /// Shapes `text` in the font `faces[face]`, or returns the earlier result for the same word.
    pub fn word(&mut self, text: &str, faces: &[Face], face: FaceId, right_to_left: bool) -> Rc<Word> {
        if let Some(word) = self.words.get(&(face, right_to_left)).and_then(|words| words.get(text)) {
            return Rc::clone(word);
        }
        let direction = if right_to_left { Direction::RightToLeft } else { Direction::LeftToRight };
        let word = Word::new(face, right_to_left, text, self.glyphs(text, faces, face, direction));
        self.words.entry((face, right_to_left)).or_default().insert(text.to_owned(), Rc::clone(&word));
        word
    }

    fn glyphs(&mut self, text: &str, faces: &[Face], face: FaceId, direction: Direction) -> Vec<KrillaGlyph> {
        let Some(font) = faces[face].tables() else { return Vec::new() };
        let shaper = self.tables.entry(face).or_insert_with(|| ShaperData::new(&font)).shaper(&font).build();
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.guess_segment_properties();
        let script = buffer.script();
        buffer.set_script(script);
        let new_plan = || ShapePlan::new(&shaper, direction, Some(script), None, &[]);
        let plan = self.plans.entry((face, direction, script)).or_insert_with(new_plan);
        let shaped = shaper.shape(buffer, ShapeOptions::new().plan(Some(plan)));

        let mut starts: Vec<_> = shaped.glyph_infos().iter().map(|info| info.cluster as usize).collect();
        starts.sort_unstable();
        let em = shaper.units_per_em().max(1) as f32;
        let glyphs = shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(|(info, position)| {
            let start = info.cluster as usize;
            let end = starts.get(starts.partition_point(|other| *other <= start));
            KrillaGlyph {
                glyph_id: GlyphId::new(info.glyph_id),
                text_range: start..end.copied().unwrap_or(text.len()),
                x_advance: position.x_advance as f32 / em,
                x_offset: position.x_offset as f32 / em,
                y_offset: position.y_offset as f32 / em,
                y_advance: 0.0,
                location: None,
            }
        });
        glyphs.collect()
    }
}
