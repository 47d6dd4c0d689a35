//! Keeps RETAIN variables in a file. A separate thread writes the file, so no scan waits for the disk.

mod format;
mod writer;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use scanrig_lang::{Diagnostic, Setup, Value, Variable};
use scanrig_vm::exchange::{Boundary, Peer};

use self::format::{Damage, Stored};
use self::writer::{Snapshot, Writer};
use crate::file_system::{FileLock, FileSystem, LockError};
use crate::message::{Unplaced, counted, describe, unwritable};
use crate::output::{Output, is_standard_output};
use crate::{Error, codes, decode};

/// A peer that gives a controller its retained values at the start, and saves them from time to time.
pub struct RetainFile {
    /// The program's RETAIN variables.
    variables: Arc<[Variable]>,
    /// What the file held. The first exchange takes it.
    restored: Option<Restored>,
    /// The least time between two saves, on the wall clock.
    interval: Duration,
    last_save: Instant,
    /// This field stands before the lock, so that it is dropped first: the lock must outlast the last write.
    writer: Writer,
    _lock: Option<FileLock>,
}

/// The values from the file that fit the program, and the setup in which their variables were found.
struct Restored {
    setup: Arc<Setup>,
    values: Vec<(Variable, Value)>,
}

/// Keeps other runs from using the file. On a file system without locks, there is only a warning.
fn lock(
    file_system: &dyn FileSystem,
    path: &Path,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<FileLock>, Diagnostic> {
    let name = path.display().to_string();
    if file_system.exists(path) && !file_system.is_file(path) {
        return Err(
            codes::RETAIN_FILE_UNUSABLE.unplaced_error(format!("the retain file {name} is not a plain file"))
        );
    }
    match file_system.lock(path) {
        Ok(lock) => Ok(Some(lock)),
        Err(LockError::InUse) => Err(codes::RETAIN_FILE_UNUSABLE
            .unplaced_error(format!("the retain file {name} is in use by another run"))
            .with_hint("end that run first, or give this run another retain file")),
        Err(LockError::Unwritable(cause)) => Err(unwritable(&name, &cause)),
        Err(LockError::Unsupported(cause)) => {
            let message = format!("cannot lock the retain file {name}: {}", describe(&cause));
            warnings.push(
                codes::RETAIN_FILE_NOT_LOCKED
                    .unplaced_warning(message)
                    .with_hint("make sure that no other run uses it"),
            );
            Ok(None)
        }
    }
}

/// The values in the file. A file that does not exist has none.
fn load(file_system: &dyn FileSystem, path: &Path) -> Result<Vec<Stored>, Diagnostic> {
    if file_system.kind(path).is_err_and(|cause| cause.kind() == std::io::ErrorKind::NotFound) {
        return Ok(Vec::new());
    }
    let stored = decode::read_any_size(file_system, path).and_then(|text| {
        format::read(&text).map_err(|Damage { line, cause }| {
            codes::RETAIN_FILE_DAMAGED
                .unplaced_error(format!("{}:{line}:1: the retain file is damaged: {cause}", path.display()))
        })
    });
    stored.map_err(|error| {
        error.with_hint("the file is not changed; move it away to start from the initial values")
    })
}

/// The stored values that fit the program's RETAIN `variables`. The others give warnings.
fn fitting(
    stored: &[Stored],
    variables: &[Variable],
    warnings: &mut Vec<Diagnostic>,
) -> Vec<(Variable, Value)> {
    let by_name: HashMap<String, &Variable> =
        variables.iter().map(|variable| (variable.name().to_uppercase(), variable)).collect();
    let mut values = Vec::new();
    let mut unknown = Vec::new();
    for entry in stored {
        match by_name.get(&entry.name.to_uppercase()).map(|&variable| (variable, entry.value_for(variable))) {
            Some((variable, Some(value))) => values.push((variable.clone(), value)),
            Some((variable, None)) => warnings.push(codes::RETAINED_VALUE_MISFITS.unplaced_warning(format!(
                "`{}` starts from its initial value: what was retained as {} does not fit {}",
                entry.name,
                entry.ty,
                variable.ty()
            ))),
            None => unknown.push(&entry.name),
        }
    }
    if let Some(first) = unknown.first() {
        let count = counted(unknown.len(), "value");
        let message =
            format!("the retain file keeps {count} that this program does not retain, such as `{first}`");
        warnings.push(codes::RETAINED_VALUE_UNUSED.unplaced_warning(message));
    }
    if variables.is_empty() {
        warnings.push(codes::NOTHING_RETAINED.unplaced_warning("the program has no RETAIN variables"));
    }
    values
}

impl RetainFile {
    /// Locks and reads the file. If it does not exist yet, the start is a cold one. `taken` are the files that it must
    /// not replace.
    pub fn open(
        file_system: &Arc<dyn FileSystem>,
        path: &Path,
        interval: Duration,
        setup: &Arc<Setup>,
        taken: &[PathBuf],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<RetainFile, Error> {
        if is_standard_output(path) || taken.iter().any(|other| file_system.is_same_file(path, other)) {
            let message =
                format!("{} cannot be the retain file: this command has another use for it", path.display());
            return Err(codes::RETAIN_FILE_UNUSABLE
                .unplaced_error(message)
                .with_hint("choose another name")
                .into());
        }
        let lock = lock(&**file_system, path, warnings)?;
        let stored = load(&**file_system, path)?;
        let variables: Arc<[Variable]> = setup.retained()?.into();
        // A file that cannot be written is refused now, and not at the first save.
        drop(Output::create(&**file_system, path, &[])?);
        let restored =
            Some(Restored { setup: setup.clone(), values: fitting(&stored, &variables, warnings) });
        let writer = Writer::start(file_system.clone(), path.into(), stored).map_err(|cause| {
            codes::RETAIN_FILE_UNUSABLE.unplaced_error(format!("cannot start a thread: {cause}"))
        })?;
        Ok(RetainFile { variables, restored, interval, last_save: Instant::now(), writer, _lock: lock })
    }

    fn snapshot(&self, boundary: &Boundary<'_>) -> Snapshot {
        Snapshot { variables: self.variables.clone(), memory: boundary.memory.to_vec() }
    }

    /// The writes that give a controller with this `initial` memory the restored values.
    fn writes_for(&self, Restored { setup, values }: Restored, initial: &[u8]) -> Vec<(Variable, Value)> {
        let mut memory = initial.to_vec();
        for (variable, value) in &values {
            _ = variable.write(&mut memory, value);
        }
        // A retained timer holds a time of the earlier run, and this run's clock starts at 0 again.
        setup.resume_timers(&mut memory, 0);
        let is_new = |(variable, value): &(Variable, Value)| {
            !variable.read(initial).is_some_and(|old| old.is_identical(value))
        };
        let restored =
            self.variables.iter().filter_map(|variable| Some((variable.clone(), variable.read(&memory)?)));
        restored.filter(is_new).collect()
    }
}

impl Peer for RetainFile {
    fn attach(&mut self, setup: &Arc<Setup>) -> Result<(), String> {
        self.variables = setup.retained().map_err(|error| error.message().to_string())?.into();
        Ok(())
    }

    fn exchange(&mut self, boundary: &Boundary<'_>) -> Vec<(Variable, Value)> {
        if let Some(restored) = self.restored.take() {
            return self.writes_for(restored, boundary.memory);
        }
        if boundary.is_between_scans() && self.last_save.elapsed() >= self.interval {
            self.last_save = Instant::now();
            self.writer.offer(self.snapshot(boundary));
        }
        Vec::new()
    }

    fn problem(&mut self) -> Option<String> {
        self.writer.failure()
    }

    /// Saves a last time, unless a fault has left the memory in the middle of a scan.
    fn finish(&mut self, boundary: &Boundary<'_>) -> Result<(), String> {
        let last = (boundary.is_between_scans() && self.restored.is_none()).then(|| self.snapshot(boundary));
        self.writer.finish(last);
        self.problem().map_or(Ok(()), Err)
    }
}
