//! Simple shapes that both SVG and PDF can draw. Lengths are in points, measured from the top left corner.

use std::fmt;

/// The size of all text in a figure. The font is monospaced.
pub const TEXT_SIZE: f32 = 7.5;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub const INK: Self = Self(0x1c, 0x21, 0x28);
    pub const MUTED: Self = Self(0x57, 0x60, 0x6a);
    pub const RULE: Self = Self(0xd5, 0xda, 0xe0);
    pub const SHADE: Self = Self(0xf1, 0xf3, 0xf5);
    pub const PAPER: Self = Self(0xff, 0xff, 0xff);
    pub const BLUE: Self = Self(0x0b, 0x57, 0xb0);
    pub const PALE_BLUE: Self = Self(0xdf, 0xeb, 0xfa);
    pub const RED: Self = Self(0xb4, 0x1c, 0x24);
    pub const PALE_RED: Self = Self(0xfd, 0xe9, 0xe8);
    pub const AMBER: Self = Self(0x82, 0x55, 0x00);
}

/// The colours of verdicts and tones in a PDF. HTML has them in its style sheet.
#[cfg(feature = "pdf")]
impl Colour {
    pub const GREEN: Self = Self(0x14, 0x6c, 0x32);
    pub const PALE_GREEN: Self = Self(0xe6, 0xf5, 0xe9);
    pub const PALE_AMBER: Self = Self(0xff, 0xf4, 0xd4);
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

/// How a path is painted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    Fill,
    /// A line of this width.
    Solid(f32),
    Dashed,
}

/// Straight lines through some corners.
#[derive(Clone, Debug)]
pub struct Path {
    pub corners: Vec<(f32, f32)>,
    pub colour: Colour,
    pub paint: Paint,
}

impl Path {
    pub fn line(from: (f32, f32), to: (f32, f32), colour: Colour, paint: Paint) -> Self {
        Self { corners: vec![from, to], colour, paint }
    }

    pub fn rectangle((left, top): (f32, f32), (right, bottom): (f32, f32), colour: Colour) -> Self {
        let corners = vec![(left, top), (right, top), (right, bottom), (left, bottom)];
        Self { corners, colour, paint: Paint::Fill }
    }
}

/// One line of text. `x` and `y` are the left end of its baseline.
#[derive(Clone, Debug)]
pub struct Label {
    pub x: f32,
    pub y: f32,
    pub text: String,
    pub colour: Colour,
}

/// A picture that is made of shapes. Later paths are drawn over earlier ones, and the labels over all paths.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub width: f32,
    pub height: f32,
    pub paths: Vec<Path>,
    pub labels: Vec<Label>,
}

impl Figure {
    /// The same figure, moved to the right by `indent`.
    #[cfg(feature = "pdf")]
    pub fn indented(mut self, indent: f32) -> Figure {
        let corners = self.paths.iter_mut().flat_map(|path| &mut path.corners).map(|(x, _)| x);
        for x in corners.chain(self.labels.iter_mut().map(|label| &mut label.x)) {
            *x += indent;
        }
        Figure { width: self.width + indent, ..self }
    }

    /// Adds a label whose letters are centred on the height `middle`.
    pub fn label(&mut self, x: f32, middle: f32, text: String, colour: Colour) {
        if !text.is_empty() {
            self.labels.push(Label { x, y: middle + TEXT_SIZE * 0.35, text, colour });
        }
    }
}
