//! The thread that writes a retain file.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use scanrig_lang::Variable;

use super::format::{self, Stored};
use crate::file_system::FileSystem;
use crate::message::unwritable;

/// The RETAIN variables, and a copy of the memory that they lie in.
pub struct Snapshot {
    pub variables: Arc<[Variable]>,
    pub memory: Vec<u8>,
}

impl Snapshot {
    /// The values to save in a file that now holds `old`.
    fn values(&self, old: &[Stored]) -> Vec<Stored> {
        let mut values: Vec<Stored> =
            self.variables.iter().filter_map(|variable| Stored::of(variable, &self.memory)).collect();
        let names: HashSet<String> = values.iter().map(|value| value.name.to_uppercase()).collect();
        // A variable that an edit has taken out of the program may come back, so its value stays.
        values.extend(old.iter().filter(|value| !names.contains(&value.name.to_uppercase())).cloned());
        values
    }
}

/// The handle of the thread. Dropping it waits until all snapshots that were taken on are saved.
pub struct Writer {
    snapshots: Option<SyncSender<Snapshot>>,
    thread: Option<JoinHandle<()>>,
    /// Why the latest save failed, if it did.
    failure: Arc<Mutex<Option<String>>>,
}

impl Writer {
    /// Starts the thread for the file at `path`, which now holds `stored`.
    pub fn start(
        file_system: Arc<dyn FileSystem>,
        path: PathBuf,
        mut stored: Vec<Stored>,
    ) -> io::Result<Writer> {
        let (snapshots, inbox) = sync_channel::<Snapshot>(1);
        let failure = Arc::<Mutex<Option<String>>>::default();
        let shared_failure = failure.clone();
        let write = move || {
            for (position, snapshot) in inbox.into_iter().enumerate() {
                let values = snapshot.values(&stored);
                let is_first = position == 0;
                if values == stored && !is_first {
                    continue;
                }
                let tidied = if is_first { file_system.remove_partial_stores(&path) } else { Ok(()) };
                let result =
                    tidied.and_then(|()| file_system.store_durably(&path, format::write(&values).as_bytes()));
                if result.is_ok() {
                    stored = values;
                }
                let name = format!("the retain file {}", path.display());
                *shared_failure.lock().unwrap_or_else(PoisonError::into_inner) =
                    result.err().map(|cause| unwritable(&name, &cause).message().into());
            }
        };
        let thread = std::thread::Builder::new().name("retain".into()).spawn(write)?;
        Ok(Writer { snapshots: Some(snapshots), thread: Some(thread), failure })
    }

    /// Hands over a snapshot without waiting. It is dropped if an earlier one has not been taken on yet.
    pub fn offer(&self, snapshot: Snapshot) {
        if let Some(snapshots) = &self.snapshots {
            _ = snapshots.try_send(snapshot);
        }
    }

    /// Why the latest save failed, if it did.
    pub fn failure(&self) -> Option<String> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Saves the `last` snapshot, if there is one, and waits for the thread to end.
    pub fn finish(&mut self, last: Option<Snapshot>) {
        if let Some((snapshots, last)) = self.snapshots.take().zip(last) {
            _ = snapshots.send(last);
        }
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.finish(None);
    }
}
