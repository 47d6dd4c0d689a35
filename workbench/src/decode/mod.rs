//! The one place where the bytes of a file become text: UTF-8 with `\n` line ends.
//!
//! A byte-order mark is obeyed, and UTF-16 is recognised without one. Otherwise each line is UTF-8 if it
//! can be; and else Windows-1252, or what an XML declaration names. A workbook's sheets become CSV.

pub(crate) mod workbook;

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use scanrig_lang::{Diagnostic, ENCRYPTION_MARK, FileId, Sources, limits};

use crate::codes;
use crate::file_system::FileSystem;
use crate::message::{Unplaced, shown, unreadable};

/// The length in bytes beyond which a line is decoded in pieces. It is one more than the largest file may have.
const LONGEST_PIECE: u64 = limits::FILE_SIZE as u64 + 1;

/// The text of a file, as a stream.
pub struct Decoded {
    bytes: BufReader<Box<dyn Read>>,
    /// The decoded text that has not been read yet: one or more whole lines.
    line: io::Cursor<Vec<u8>>,
    /// Whether the last line ended in a carriage return.
    skips_line_feed: bool,
    /// The encoding of the lines that are not valid UTF-8.
    legacy: &'static Encoding,
}

/// Opens a file as a stream of text.
pub fn open(file_system: &dyn FileSystem, path: &Path) -> Result<Decoded, Diagnostic> {
    file_system.open(path).and_then(stream).map_err(|cause| unreadable(path, &cause))
}

/// Decodes what `reader` gives. This call waits for the first bytes, and a later read never waits for more than a line.
pub fn stream(reader: impl Read + 'static) -> io::Result<Decoded> {
    let mut reader = BufReader::new(reader);
    let start = reader.fill_buf()?;
    let unmarked = unmarked_utf16(start);
    let legacy = declared_in_xml(start).unwrap_or(WINDOWS_1252);
    let bytes: Box<dyn Read> = if start.starts_with(ENCRYPTION_MARK.as_bytes()) {
        // Only the mark is text. The compiler knows it, and says that the file is encrypted.
        Box::new(ENCRYPTION_MARK.as_bytes())
    } else if unmarked.is_some() || !start.first().is_some_and(u8::is_ascii) {
        let mut builder = DecodeReaderBytesBuilder::new();
        Box::new(
            builder.encoding(unmarked).bom_override(true).utf8_passthru(true).strip_bom(true).build(reader),
        )
    } else {
        Box::new(reader)
    };
    Ok(Decoded { bytes: BufReader::new(bytes), line: io::Cursor::default(), skips_line_feed: false, legacy })
}

/// The CSV of an input file, which may be a workbook with one sheet.
pub fn open_rows(file_system: &dyn FileSystem, path: &Path) -> Result<Decoded, Diagnostic> {
    if !workbook::is_workbook(path) {
        return open(file_system, path);
    }
    match <[workbook::Sheet; 1]>::try_from(workbook::read(file_system, path)?) {
        Ok([sheet]) => stream(io::Cursor::new(sheet.csv)).map_err(|cause| unreadable(path, &cause)),
        Err(sheets) => Err(codes::UNREADABLE_WORKBOOK
            .unplaced_error(format!(
                "{} has {} sheets, but an input file must have one sheet",
                path.display(),
                sheets.len()
            ))
            .with_hint(workbook::LEAVING_OUT)),
    }
}

/// The whole text of a source, test or project file.
pub fn read(file_system: &dyn FileSystem, path: &Path) -> Result<String, Diagnostic> {
    let mut text = String::new();
    open(file_system, path)?
        .take(LONGEST_PIECE)
        .read_to_string(&mut text)
        .map_err(|cause| unreadable(path, &cause))?;
    if text.len() > limits::FILE_SIZE {
        return Err(codes::FILE_TOO_LARGE.unplaced_error(format!(
            "{} is larger than the limit of {} MiB for one file",
            path.display(),
            limits::FILE_SIZE >> 20
        )));
    }
    Ok(text)
}

/// Reads a file, and adds its text to `sources`.
pub(crate) fn add_file(
    file_system: &dyn FileSystem,
    path: &Path,
    sources: &mut Sources,
) -> Result<FileId, Diagnostic> {
    read(file_system, path).map(|text| sources.add(shown(path), text))
}

/// The whole text of a file that scanrig wrote itself. Such a file has no size limit.
pub fn read_any_size(file_system: &dyn FileSystem, path: &Path) -> Result<String, Diagnostic> {
    io::read_to_string(open(file_system, path)?).map_err(|cause| unreadable(path, &cause))
}

/// Recognises UTF-16 that has no byte-order mark. Our files start with ASCII, so every other byte is then zero.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding that an XML declaration at `start` names, if that is a code page.
fn declared_in_xml(start: &[u8]) -> Option<&'static Encoding> {
    let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())?;
    // Editors leave a declaration of UTF-8 alone when they save in something else.
    Some(encoding).filter(|declared| declared.is_ascii_compatible() && *declared != encoding_rs::UTF_8)
}

impl Decoded {
    /// All the whole lines in the buffer, if they need no decoding; which is the usual case.
    fn plain_lines(&mut self) -> io::Result<Option<Vec<u8>>> {
        let available = self.bytes.fill_buf()?;
        let lines = &available[..available.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)];
        if self.skips_line_feed
            || lines.is_empty()
            || !lines.is_ascii()
            || lines.contains(&b'\r')
            || lines.contains(&0)
        {
            return Ok(None);
        }
        let lines = lines.to_vec();
        self.bytes.consume(lines.len());
        Ok(Some(lines))
    }

    /// The next line as UTF-8, with `\n` for its line end. It is empty at the end of the file.
    fn next_line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        loop {
            let available = self.bytes.fill_buf()?;
            if std::mem::take(&mut self.skips_line_feed) && available.first() == Some(&b'\n') {
                self.bytes.consume(1);
                continue;
            }
            let end = available.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            let taken = end.map_or(available.len(), |end| end + 1);
            line.extend_from_slice(&available[..taken]);
            self.bytes.consume(taken);
            if end.is_some() || taken == 0 || line.len() as u64 > LONGEST_PIECE {
                break;
            }
        }
        if let Some(end @ b'\r') = line.last_mut() {
            *end = b'\n';
            self.skips_line_feed = true;
        }
        if line.contains(&0) {
            return Err(io::Error::other(
                "it holds zero bytes, so it is not text in UTF-8, UTF-16 or Windows-1252",
            ));
        }
        Ok(String::from_utf8(line)
            .unwrap_or_else(|other| self.legacy.decode_without_bom_handling(other.as_bytes()).0.into_owned())
            .into_bytes())
    }
}

impl BufRead for Decoded {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.line.fill_buf()?.is_empty() {
            let plain = self.plain_lines()?;
            self.line = io::Cursor::new(plain.map_or_else(|| self.next_line(), Ok)?);
        }
        self.line.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.line.consume(amount);
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
