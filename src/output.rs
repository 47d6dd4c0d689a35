//! Files that commands write. One appears whole or not at all, and never in place of an input.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use scanrig_lang::Diagnostic;
use tempfile::TempPath;

use crate::console::{Outcome, cannot_write, error, refuse, unwritable};
use crate::visible::Screen;

/// The files that have been begun. Those that were finished or dropped are no longer there.
static BEGUN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn begun() -> MutexGuard<'static, Vec<PathBuf>> {
    BEGUN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the files that are being written. No other is begun while the result is held.
pub fn discard_unfinished() -> impl Sized {
    let paths = begun();
    paths.iter().for_each(|path| _ = fs::remove_file(path));
    paths
}

pub struct Output {
    writer: BufWriter<Box<dyn Write>>,
    /// The file being written, and what it will be called. Streams and devices have none.
    pending: Option<(TempPath, PathBuf)>,
    name: String,
}

impl Output {
    /// `-` is standard output. A refusal is reported.
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Outcome<Output> {
        Output::try_create(path, inputs).map_err(refuse)
    }

    pub fn try_create(path: &Path, inputs: &[PathBuf]) -> Result<Output, Diagnostic> {
        if path == Path::new("-") {
            let stdout = io::stdout().lock();
            return Ok(Output {
                writer: BufWriter::new(if stdout.is_terminal() {
                    Box::new(Screen::new(stdout))
                } else {
                    Box::new(stdout)
                }),
                pending: None,
                name: "the output".into(),
            });
        }
        let name = path.display().to_string();
        // A link keeps pointing to the file that it names.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
            return Err(error(format!("{name} is an input of this command, and would be overwritten"))
                .with_hint("choose another name"));
        }
        let (file, pending) = open(path, target).map_err(|cause| unwritable(&name, &cause))?;
        Ok(Output { writer: BufWriter::new(Box::new(file)), pending, name })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Writes all that it will hold, and puts it in its place.
    pub fn store(mut self, bytes: &[u8]) -> Outcome {
        self.write_all(bytes).map_err(|cause| cannot_write(&self.name, &cause))?;
        self.commit()
    }

    /// Puts the file in its place. Dropping an output without this leaves nothing behind.
    pub fn commit(self) -> Outcome {
        let name = self.name.clone();
        self.try_commit().map_err(|cause| cannot_write(&name, &cause))
    }

    pub fn try_commit(self) -> io::Result<()> {
        let Output { mut writer, pending, .. } = self;
        writer.flush()?;
        drop(writer);
        pending
            .map_or(Ok(()), |(temporary, target)| temporary.persist(target).map_err(|failure| failure.error))
    }
}

/// Refuses two outputs with one path.
pub fn check_distinct(outputs: &[PathBuf]) -> Outcome {
    let twice = outputs
        .iter()
        .enumerate()
        .find(|&(at, own)| outputs[..at].iter().any(|earlier| is_same(own, earlier)));
    twice.map_or(Ok(()), |(_, path)| {
        Err(refuse(
            error(format!("two outputs would be written to {}", path.display()))
                .with_hint("give them different names"),
        ))
    })
}

/// Whether two paths name one file, which need not exist yet.
pub fn is_same(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| {
        let absolute = std::path::absolute(path).ok()?;
        fs::canonicalize(path)
            .ok()
            .or_else(|| Some(fs::canonicalize(absolute.parent()?).ok()?.join(absolute.file_name()?)))
    };
    // A device such as /dev/null takes any number of writers.
    resolved(a).is_some_and(|own| Some(&own) == resolved(b).as_ref() && (own.is_file() || !own.exists()))
}

fn open(path: &Path, target: PathBuf) -> io::Result<(fs::File, Option<(TempPath, PathBuf)>)> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((fs::File::options().write(true).open(path)?, None));
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut begun = begun();
    begun.retain(|path| path.exists());
    // The default would be readable by its owner alone.
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".scanrig-")
        .make_in(folder, |path| fs::File::create_new(path))?
        .into_parts();
    begun.push(temporary.to_path_buf());
    existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
    Ok((file, Some((temporary, target))))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
