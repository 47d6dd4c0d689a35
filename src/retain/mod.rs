//! Keeps RETAIN variables in a file. A thread of its own writes that, so no scan waits for the disk.

mod claim;
mod format;

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use std::{fs, io};

use scanrig_lang::{Diagnostic, Setup, Sources, Span, Value, Variable};
use scanrig_vm::exchange::{Boundary, Peer};

use self::claim::{Claim, Denial};
use self::format::Stored;
use crate::console::{self, Outcome, counted, describe, error, refuse, unwritable};
use crate::decode;
use crate::output::{Output, is_same};

/// The variables, and a copy of the memory that they lie in.
type Snapshot = (Arc<[Variable]>, Vec<u8>);

type Values = Vec<(Variable, Value)>;

pub struct RetainFile {
    variables: Arc<[Variable]>,
    /// What the file held, until the first scan has it.
    loaded: Option<(Arc<Setup>, Values)>,
    interval: Duration,
    saved: Instant,
    snapshots: Option<SyncSender<Snapshot>>,
    writer: Option<JoinHandle<()>>,
    failure: Arc<Mutex<Option<String>>>,
    _claim: Option<Claim>,
}

fn lock(failure: &Mutex<Option<String>>) -> MutexGuard<'_, Option<String>> {
    failure.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `.NAME.suffix`, beside the file that `path` leads to.
fn hidden_sibling(path: &Path, suffix: &str) -> PathBuf {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    path.with_file_name(format!(".{}.{suffix}", path.file_name().unwrap_or_default().to_string_lossy()))
}

/// There is no claim if the file system has no locks. Problems are reported.
fn claim(path: &Path) -> Outcome<Option<Claim>> {
    let name = path.display().to_string();
    if path.exists() && !path.is_file() {
        return Err(refuse(error(format!("the retain file {name} is not a plain file"))));
    }
    match Claim::new(path) {
        Ok(claim) => Ok(Some(claim)),
        Err(Denial::InUse) => Err(refuse(
            error(format!("the retain file {name} is in use by another run"))
                .with_hint("end that run first, or give this one a retain file of its own"),
        )),
        Err(Denial::Unwritable(cause)) => Err(refuse(unwritable(&name, &cause))),
        Err(Denial::Unsupported(cause)) => {
            let message = format!("cannot lock the retain file {name}: {}", describe(&cause));
            let warning =
                Diagnostic::warning(Span::NOWHERE, message).with_hint("make sure that no other run uses it");
            console::report(&[warning], &Sources::default()).map(|()| None)
        }
    }
}

fn load(path: &Path) -> Result<Vec<Stored>, Diagnostic> {
    let hint = "it is left as it is; move it away to start from the initial values";
    match path.try_exists() {
        Ok(false) => Ok(Vec::new()),
        _ => format::read(&decode::read_any_size(path).map_err(|error| error.with_hint(hint))?).map_err(
            |(line, cause)| {
                error(format!("{}:{line}:1: the retain file is damaged: {cause}", path.display()))
                    .with_hint(hint)
            },
        ),
    }
}

/// The values that fit the program. It warns of the others.
fn fitting(stored: &[Stored], variables: &[Variable]) -> Outcome<Vec<(Variable, Value)>> {
    let by_name: HashMap<String, &Variable> =
        variables.iter().map(|own| (own.name().to_uppercase(), own)).collect();
    let (mut values, mut unknown, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for own in stored {
        match by_name.get(&own.name.to_uppercase()).map(|&variable| (variable, own.value_for(variable))) {
            Some((variable, Some(value))) => values.push((variable.clone(), value)),
            Some((variable, None)) => warnings.push(format!(
                "`{}` starts from its initial value: what was retained as {} does not fit {}",
                own.name,
                own.ty,
                variable.ty()
            )),
            None => unknown.push(&own.name),
        }
    }
    warnings.extend(unknown.first().map(|first| {
        format!(
            "the retain file keeps {} that this program does not retain, such as `{first}`",
            counted(unknown.len(), "value")
        )
    }));
    warnings.extend(variables.is_empty().then(|| "the program has no RETAIN variables".into()));
    let warnings: Vec<Diagnostic> =
        warnings.into_iter().map(|text| Diagnostic::warning(Span::NOWHERE, text)).collect();
    console::report(&warnings, &Sources::default()).map(|()| values)
}

/// Replaces the file in one step, once the new text is on the disk. What a killed run left half written goes.
fn store(path: &Path, text: &str, tidies: bool) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let prefix = format!(".{}.saving-", path.file_name().unwrap_or_default().to_string_lossy());
    if tidies {
        let left = fs::read_dir(folder)?
            .flatten()
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix));
        left.for_each(|entry| _ = fs::remove_file(entry.path()));
    }
    let mut file =
        tempfile::Builder::new().prefix(&prefix).make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

impl RetainFile {
    /// A file that does not exist yet is a cold start. `taken` are the files that it must not replace. Problems are reported.
    pub fn open(
        path: &Path,
        interval: Duration,
        setup: &Arc<Setup>,
        taken: &[PathBuf],
    ) -> Outcome<RetainFile> {
        if path == Path::new("-") || taken.iter().any(|other| is_same(path, other)) {
            return Err(refuse(
                error(format!(
                    "{} cannot be the retain file: this command has another use for it",
                    path.display()
                ))
                .with_hint("choose another name"),
            ));
        }
        let claim = claim(path)?;
        let (mut stored, variables): (_, Arc<[Variable]>) =
            (load(path).map_err(refuse)?, setup.retained().map_err(refuse)?.into());
        drop(Output::create(path, &[])?);
        let loaded = Some((setup.clone(), fitting(&stored, &variables)?));
        let ((snapshots, inbox), failure) =
            (sync_channel::<Snapshot>(1), Arc::<Mutex<Option<String>>>::default());
        let (path, shared) = (path.to_path_buf(), failure.clone());
        let write = move || {
            let mut has_tried = false;
            for (variables, memory) in inbox {
                let mut values: Vec<Stored> =
                    variables.iter().filter_map(|variable| Stored::of(variable, &memory)).collect();
                let names: HashSet<String> = values.iter().map(|own| own.name.to_uppercase()).collect();
                // A variable that an edit has taken out may come back.
                values.extend(stored.iter().filter(|own| !names.contains(&own.name.to_uppercase())).cloned());
                if values != stored || !has_tried {
                    let result =
                        store(&path, &format::write(values.iter()), !std::mem::replace(&mut has_tried, true));
                    stored = if result.is_ok() { values } else { stored };
                    *lock(&shared) = result.err().map(|cause| {
                        unwritable(&format!("the retain file {}", path.display()), &cause).message().into()
                    });
                }
            }
        };
        let writer = std::thread::Builder::new().name("retain".into()).spawn(write);
        let writer = Some(writer.map_err(|cause| refuse(error(format!("cannot start a thread: {cause}"))))?);
        Ok(RetainFile {
            variables,
            loaded,
            interval,
            saved: Instant::now(),
            snapshots: Some(snapshots),
            writer,
            failure,
            _claim: claim,
        })
    }

    /// Waits until the values that were sent are on the disk.
    fn end_writer(&mut self) {
        self.snapshots = None;
        if let Some(writer) = self.writer.take() {
            _ = writer.join();
        }
    }
}

impl Drop for RetainFile {
    /// The claim must outlast the last write.
    fn drop(&mut self) {
        self.end_writer();
    }
}

impl Peer for RetainFile {
    fn attach(&mut self, setup: &Arc<Setup>) -> Result<(), String> {
        self.variables = setup.retained().map_err(|error| error.message().to_string())?.into();
        Ok(())
    }

    fn exchange(&mut self, boundary: &Boundary<'_>) -> Vec<(Variable, Value)> {
        if let Some((setup, values)) = self.loaded.take() {
            let mut memory = boundary.memory.to_vec();
            values.iter().for_each(|(variable, value)| _ = variable.write(&mut memory, value));
            setup.resume_timers(&mut memory, 0);
            let is_new = |(variable, value): &(Variable, Value)| {
                !variable.read(boundary.memory).is_some_and(|own| own.is_identical(value))
            };
            return self
                .variables
                .iter()
                .filter_map(|own| Some((own.clone(), own.read(&memory)?)))
                .filter(is_new)
                .collect();
        }
        if boundary.is_between_scans() && self.saved.elapsed() >= self.interval {
            self.saved = Instant::now();
            self.snapshots
                .iter()
                .for_each(|writer| _ = writer.try_send((self.variables.clone(), boundary.memory.to_vec())));
        }
        Vec::new()
    }

    fn problem(&mut self) -> Option<String> {
        lock(&self.failure).clone()
    }

    /// What a fault has left in the middle of a scan is not saved.
    fn finish(&mut self, boundary: &Boundary<'_>) -> Result<(), String> {
        if let Some(writer) =
            self.snapshots.take().filter(|_| boundary.is_between_scans() && self.loaded.is_none())
        {
            _ = writer.send((self.variables.clone(), boundary.memory.to_vec()));
        }
        self.end_writer();
        self.problem().map_or(Ok(()), Err)
    }
}
