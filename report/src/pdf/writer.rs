//! Writes finished pages as a PDF file.

use krilla::annotation::{Annotation, LinkAnnotation, Target};
use krilla::color::rgb;
use krilla::destination::XyzDestination;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::metadata::Metadata;
use krilla::outline::{Outline, OutlineNode};
use krilla::page::PageSettings;
use krilla::paint::{Fill, LineJoin, Stroke, StrokeDash};
use krilla::surface::Surface;
use krilla::text::{GlyphId, KrillaGlyph};

use super::PdfError;
use super::flow::{Bookmark, Flow, LEFT, PAGE_HEIGHT, PAGE_WIDTH, PageLink, RIGHT, Text};
use super::fonts::Face;
use crate::shapes::{Colour, Paint, Path};
use crate::visible::one_line;

const ZERO_WIDTH_SPACE: char = '\u{200B}';

/// The bytes of the PDF file. No date is written, so that the same record gives the same bytes.
pub fn write(flow: &Flow, title: &str) -> Result<Vec<u8>, PdfError> {
    let mut file = krilla::Document::new();
    file.set_metadata(Metadata::new().title(one_line(title)).creator("scanrig".into()));
    let settings = PageSettings::from_wh(PAGE_WIDTH, PAGE_HEIGHT).ok_or(PdfError::PageSize)?;
    for page in &flow.pages {
        let mut output = file.start_page_with(settings.clone());
        let mut surface = output.surface();
        for path in &page.paths {
            draw_path(&mut surface, path);
        }
        surface.set_stroke(None);
        for text in &page.texts {
            draw_text(&mut surface, text, &flow.typesetter.fonts.faces);
        }
        surface.finish();
        for annotation in page.links.iter().filter_map(|link| annotation(link, &flow.bookmarks)) {
            output.add_annotation(annotation);
        }
    }
    let mut outline = Outline::new();
    for bookmark in &flow.bookmarks {
        outline.push_child(OutlineNode::new(bookmark.title.clone(), destination(bookmark)));
    }
    file.set_outline(outline);
    file.finish().map_err(PdfError::Writing)
}

fn destination(bookmark: &Bookmark) -> XyzDestination {
    XyzDestination::new(bookmark.page, Point::from_xy(0.0, bookmark.y - 8.0))
}

fn annotation(link: &PageLink, bookmarks: &[Bookmark]) -> Option<Annotation> {
    let area = Rect::from_ltrb(LEFT, link.top, RIGHT, link.bottom)?;
    let target = Target::Destination(destination(bookmarks.get(link.bookmark)?).into());
    Some(Annotation::new_link(LinkAnnotation::new(area, target), None))
}

fn ink(Colour(red, green, blue): Colour) -> krilla::paint::Paint {
    rgb::Color::new(red, green, blue).into()
}

fn fill(colour: Colour) -> Fill {
    Fill { paint: ink(colour), ..Fill::default() }
}

fn draw_path(surface: &mut Surface, path: &Path) {
    let mut builder = PathBuilder::new();
    for (index, &(x, y)) in path.corners.iter().enumerate() {
        if index == 0 { builder.move_to(x, y) } else { builder.line_to(x, y) }
    }
    let Some(outline) = builder.finish() else { return };
    let stroke = |width, dash| Stroke {
        paint: ink(path.colour),
        width,
        dash,
        line_join: LineJoin::Round,
        ..Stroke::default()
    };
    surface.set_fill((path.paint == Paint::Fill).then(|| fill(path.colour)));
    surface.set_stroke(match path.paint {
        Paint::Fill => None,
        Paint::Solid(width) => Some(stroke(width, None)),
        Paint::Dashed => Some(stroke(1.0, Some(StrokeDash { array: vec![3.0, 2.0], offset: 0.0 }))),
    });
    surface.draw_path(&outline);
}

/// Draws neighbouring words of one font and direction as one run, which keeps the file small.
fn draw_text(surface: &mut Surface, Text { x, y, line }: &Text, faces: &[Face]) {
    surface.set_fill(Some(fill(line.style.colour)));
    let mut start = Point::from_xy(*x, *y);
    for run in line.words.chunk_by(|a, b| (a.face, a.right_to_left) == (b.face, b.right_to_left)) {
        let mut text = String::new();
        let mut glyphs = Vec::new();
        for word in run {
            let shifted = |glyph: &KrillaGlyph| KrillaGlyph {
                text_range: text.len() + glyph.text_range.start..text.len() + glyph.text_range.end,
                ..*glyph
            };
            glyphs.extend(word.glyphs.iter().map(shifted));
            text.push_str(&word.text);
        }
        let face = &faces[run[0].face];
        if run[0].right_to_left
            && let Some(blank) = face.glyph(ZERO_WIDTH_SPACE)
        {
            glyphs = spell_out_ligatures(&glyphs, &text, GlyphId::new(blank));
        }
        surface.draw_glyphs(start, &glyphs, face.embedded.clone(), &text, line.style.size, false);
        start.x += run.iter().map(|word| word.width).sum::<f32>() * line.style.size;
    }
}

/// Makes right-to-left ligatures safe to copy. PDF viewers reverse such text character by character when it is
/// copied, which would swap the two letters of the Arabic lam-alef. So a ligature stands for its first character
/// only, and a `blank` glyph stands for each of the others.
fn spell_out_ligatures(glyphs: &[KrillaGlyph], text: &str, blank: GlyphId) -> Vec<KrillaGlyph> {
    let mut spelled = Vec::new();
    for cluster in glyphs.chunk_by(|a, b| a.text_range == b.text_range) {
        let [glyph] = cluster else {
            spelled.extend_from_slice(cluster);
            continue;
        };
        for (offset, character) in text[glyph.text_range.clone()].char_indices().rev() {
            let start = glyph.text_range.start + offset;
            let text_range = start..start + character.len_utf8();
            spelled.push(match offset {
                0 => KrillaGlyph { text_range, ..*glyph },
                _ => KrillaGlyph { text_range, glyph_id: blank, x_advance: 0.0, ..*glyph },
            });
        }
    }
    spelled
}

#[cfg(test)]
mod tests {
    use super::{GlyphId, KrillaGlyph, spell_out_ligatures};

    #[test]
    fn lam_alef_is_copied_as_two_letters_in_the_order_they_are_seen() {
        let ligature = KrillaGlyph::new(GlyphId::new(7), 0.5, 0.0, 0.0, 0.0, 0..4, None);
        let spelled = spell_out_ligatures(&[ligature], "لا", GlyphId::new(1));
        let parts: Vec<_> = spelled.into_iter().map(|glyph| (glyph.text_range, glyph.x_advance)).collect();
        assert_eq!(parts, [(2..4, 0.0), (0..2, 0.5)]);
    }
}
