//! The files that commands write. Such a file appears whole or not at all, and never in the place of an input.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::file_system::{FileSystem, NewFile};
use crate::message::{Unplaced, unwritable, write_failed};
use crate::{Error, codes};

/// Whether `path` is `-`, which stands for standard output.
pub fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-")
}

/// How a CSV file starts. Its text is always UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CsvEncoding {
    /// The file starts with its first cell, as most programs expect.
    #[default]
    Plain,
    /// The file starts with a byte-order mark. Without the mark, Excel garbles letters such as `ä`.
    WithByteOrderMark,
}

impl CsvEncoding {
    /// The bytes before the first cell.
    pub fn prefix(self) -> &'static [u8] {
        match self {
            CsvEncoding::Plain => b"",
            CsvEncoding::WithByteOrderMark => "\u{FEFF}".as_bytes(),
        }
    }
}

/// A file that is being written, or standard output. If a file is dropped before it is committed, nothing is left.
pub struct Output {
    writer: BufWriter<Box<dyn NewFile>>,
    /// What messages call this output.
    name: String,
    is_terminal: bool,
    /// The bytes that go before the first write. They wait for it, so that a command which is refused prints nothing.
    prefix: &'static [u8],
}

/// Standard output as a file. Its bytes are visible at once, so committing it does nothing.
struct Stream(Box<dyn Write>);

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl NewFile for Stream {
    fn commit(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

impl Output {
    /// Starts to write `path`, unless that would replace one of `inputs`.
    pub fn create(file_system: &dyn FileSystem, path: &Path, inputs: &[PathBuf]) -> Result<Output, Error> {
        if is_standard_output(path) {
            let name = "the output";
            let stream = file_system
                .standard_output()
                .ok_or_else(|| unwritable(name, &io::Error::other("there is no standard output for `-`")))?;
            let writer: Box<dyn NewFile> = Box::new(Stream(stream.writer));
            return Ok(Output {
                writer: BufWriter::new(writer),
                name: name.into(),
                is_terminal: stream.is_terminal,
                prefix: b"",
            });
        }
        let name = path.display().to_string();
        let target = file_system.identity(path);
        if inputs.iter().any(|input| file_system.canonical(input).is_ok_and(|input| input == target)) {
            let message = format!("{name} is an input of this command, and would be overwritten");
            return Err(codes::OUTPUT_CONFLICT
                .unplaced_error(message)
                .with_hint("choose another name")
                .into());
        }
        let file = file_system.create(path).map_err(|cause| unwritable(&name, &cause))?;
        Ok(Output { writer: BufWriter::new(file), name, is_terminal: false, prefix: b"" })
    }

    /// This output, for CSV in `encoding`. Nothing may have been written to it yet. A terminal gets no byte-order mark.
    pub(crate) fn for_csv(self, encoding: CsvEncoding) -> Output {
        Output { prefix: if self.is_terminal { b"" } else { encoding.prefix() }, ..self }
    }

    /// What messages call this output.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a terminal shows what is written.
    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Writes the whole contents, and commits the file.
    pub fn store(mut self, bytes: &[u8]) -> Result<(), Error> {
        self.write_all(bytes).map_err(|cause| write_failed(&self.name, &cause))?;
        self.commit()
    }

    /// Gives the file its name, in the place of any older file.
    pub fn commit(self) -> Result<(), Error> {
        let Output { mut writer, name, .. } = self;
        writer
            .flush()
            .and_then(|()| writer.into_parts().0.commit())
            .map_err(|cause| write_failed(&name, &cause))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write_all(std::mem::take(&mut self.prefix))?;
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Refuses two `outputs` that name one file.
pub fn check_distinct(file_system: &dyn FileSystem, outputs: &[PathBuf]) -> Result<(), Error> {
    for (position, path) in outputs.iter().enumerate() {
        if outputs[..position].iter().any(|earlier| file_system.is_same_file(path, earlier)) {
            let message = format!("two outputs would be written to {}", path.display());
            return Err(codes::OUTPUT_CONFLICT
                .unplaced_error(message)
                .with_hint("give them different names")
                .into());
        }
    }
    Ok(())
}

/// Saves a file that an interactive front end exports, such as a report or a recorded script. Only a script may
/// replace one of the project's `inputs`, because an earlier recording is a test of the project by then.
pub fn export(
    file_system: &dyn FileSystem,
    path: &Path,
    bytes: &[u8],
    inputs: &[PathBuf],
) -> Result<(), Error> {
    if is_standard_output(path) || (file_system.exists(path) && !file_system.is_file(path)) {
        return Err(codes::UNWRITABLE_FILE
            .unplaced_error(format!("{} is not a plain file", path.display()))
            .into());
    }
    let is_script = |path: &Path| path.extension().is_some_and(|extension| extension == "cptest");
    let protected: Vec<PathBuf> =
        inputs.iter().filter(|input| !(is_script(input) && is_script(path))).cloned().collect();
    Output::create(file_system, path, &protected)?.store(bytes)
}
