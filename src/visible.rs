//! Keeps control characters in users' text from acting on the terminal, where that text is not already a message.

use std::io::{self, Write};

use scanrig_lang::printable;

/// Like [`printable`], but tabs and line ends stay.
pub fn printable_lines(text: &str) -> String {
    let pieces = text.split_inclusive(['\t', '\n']).map(|piece| {
        let content = piece.strip_suffix("\r\n").or(piece.strip_suffix(['\t', '\n'])).unwrap_or(piece);
        printable(content) + &piece[content.len()..]
    });
    pieces.collect()
}

/// The same JSON value, with `\u` escapes for the hidden characters that JSON allows in a string.
pub fn printable_json(json: &str) -> String {
    let mut shown = String::with_capacity(json.len());
    for character in json.chars() {
        let mut buffer = [0; 4];
        let text = &*character.encode_utf8(&mut buffer);
        if character < '\x7F' || printable(text) == text {
            shown.push(character);
        } else {
            shown.extend(text.encode_utf16().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    shown
}

/// Writes a file's text to a terminal, through [`printable_lines`].
pub struct Screen<W> {
    terminal: W,
    /// The line that has not ended yet. A write may stop in the middle of a character.
    pending: Vec<u8>,
}

impl<W: Write> Screen<W> {
    pub fn new(terminal: W) -> Screen<W> {
        Screen { terminal, pending: Vec::new() }
    }

    fn show_pending(&mut self) -> io::Result<()> {
        let text = printable_lines(&String::from_utf8_lossy(&self.pending));
        self.pending.clear();
        self.terminal.write_all(text.as_bytes())
    }
}

impl<W: Write> Write for Screen<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(last_line_end) = bytes.iter().rposition(|&byte| byte == b'\n') else {
            self.pending.extend(bytes);
            return Ok(bytes.len());
        };
        self.pending.extend(&bytes[..=last_line_end]);
        self.show_pending().map(|()| last_line_end + 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.show_pending()?;
        self.terminal.flush()
    }
}
