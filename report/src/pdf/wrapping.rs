//! Decides where lines end. Lengths are in ems.

use std::mem::take;
use std::rc::Rc;

use unicode_bidi::Level;

use super::shaping::Word;

/// A word, a part of one, or a run of spaces.
#[derive(Clone)]
pub struct Fragment {
    pub word: Rc<Word>,
    /// The level of the Unicode bidirectional algorithm. An odd level runs from right to left.
    pub level: Level,
    pub may_start_line: bool,
}

impl Fragment {
    fn is_space(&self) -> bool {
        self.word.text.bytes().all(|byte| byte == b' ')
    }
}

/// Divides `fragments` into one or more lines of the width `room`. A word that is too long for a line is broken
/// between letters.
pub fn wrap(fragments: &[Fragment], room: f32) -> Vec<Vec<Fragment>> {
    let mut filler = Filler { room, ..Filler::default() };
    for unbroken in fragments.chunk_by(|_, next| !next.may_start_line) {
        if inked_width(unbroken) <= room {
            filler.add(unbroken);
            continue;
        }
        for fragment in unbroken {
            for word in fragment.word.letters() {
                filler.add(&[Fragment { word, ..*fragment }]);
            }
        }
    }
    filler.end_line();
    filler.lines
}

/// The width without the spaces at the end.
fn inked_width(fragments: &[Fragment]) -> f32 {
    fragments
        .iter()
        .rev()
        .skip_while(|fragment| fragment.is_space())
        .map(|fragment| fragment.word.width)
        .sum()
}

/// Fills one line after another.
#[derive(Default)]
struct Filler {
    room: f32,
    used: f32,
    line: Vec<Fragment>,
    lines: Vec<Vec<Fragment>>,
}

impl Filler {
    fn add(&mut self, unbroken: &[Fragment]) {
        let needed = inked_width(unbroken);
        if needed > 0.0 && self.used > 0.0 && self.used + needed > self.room {
            self.end_line();
        }
        self.used += unbroken.iter().map(|fragment| fragment.word.width).sum::<f32>();
        self.line.extend_from_slice(unbroken);
    }

    fn end_line(&mut self) {
        while self.line.pop_if(|last| last.is_space()).is_some() {}
        self.lines.push(take(&mut self.line));
        self.used = 0.0;
    }
}
