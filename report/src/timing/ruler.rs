//! Fits the text of a diagram into the room there is.

use unicode_segmentation::UnicodeSegmentation;

use crate::visible::one_line;

/// Measures text, which only the output format can do.
pub trait Ruler {
    /// The width of one line in the font of figures, in points.
    fn width(&mut self, text: &str) -> f32;

    /// The text on one line, with an ellipsis for what does not fit. Its end is kept as well as its start,
    /// since that is where exponents and the names of members are. Empty if not even a letter fits.
    fn shorten(&mut self, text: &str, room: f32) -> String {
        let text = one_line(text);
        if self.width(&text) <= room {
            return text;
        }
        let letters: Vec<_> = text.graphemes(true).collect();
        let keeping = |count: usize| {
            let (start, end) = (&letters[..count - count / 2], &letters[letters.len() - count / 2..]);
            format!("{}…{}", start.concat(), end.concat())
        };
        match most_that_fit(letters.len(), |count| self.width(&keeping(count)) <= room) {
            0 => String::new(),
            count => keeping(count),
        }
    }

    /// A variable's name on at most `most` lines, broken after a dot or the like where possible.
    fn fold(&mut self, name: &str, room: f32, most: usize) -> Vec<String> {
        let name = one_line(name);
        let mut rest = name.as_str();
        let mut lines = Vec::new();
        while lines.len() + 1 < most && self.width(rest) > room {
            let letters: Vec<_> = rest.graphemes(true).collect();
            let count = most_that_fit(letters.len(), |count| self.width(&letters[..count].concat()) <= room);
            let fitting = letters[..count].concat();
            let joint = fitting.rfind(['.', '_', ' ', ':']).filter(|at| *at > fitting.len() / 2);
            let (line, after) = rest.split_at(joint.map_or(fitting.len(), |at| at + 1));
            lines.push(line.to_owned());
            rest = after;
        }
        lines.push(self.shorten(rest, room));
        lines
    }
}

/// The largest number of letters that `fits`. The search counts upwards, so that its time depends on the room and not on
/// the length of the text.
fn most_that_fit(letters: usize, mut fits: impl FnMut(usize) -> bool) -> usize {
    const MOST_LETTERS: usize = 200;
    (1..=letters.min(MOST_LETTERS)).take_while(|count| fits(*count)).count()
}
