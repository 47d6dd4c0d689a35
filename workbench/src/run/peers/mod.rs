//! Joins a running simulator to the outside: to a retain file, to remote I/O and to Modbus clients.

#[cfg(feature = "fieldbus")]
mod fieldbus;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use scanrig_lang::Setup;
use scanrig_vm::exchange::Peer;

use crate::message::{Unplaced, missing_feature};
use crate::retain::RetainFile;
use crate::{Error, Listener, Project, codes};

/// What a running simulator exchanges values with. By default, there is nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PeerOptions {
    /// Where Modbus TCP is served: a port on loopback, or `HOST:PORT`. `CONTROLLER=` may stand before either.
    pub modbus: Vec<String>,
    /// Whether the writes of Modbus clients are refused.
    pub is_modbus_read_only: bool,
    /// The devices that give inputs and take outputs: URLs, or names from `project.ron`.
    pub io: Vec<String>,
    /// The file that keeps the RETAIN variables.
    pub retain: Option<PathBuf>,
    /// How often that file is saved on the wall clock, if its values have changed.
    pub retain_interval: Duration,
}

impl Default for PeerOptions {
    fn default() -> PeerOptions {
        PeerOptions {
            modbus: Vec::new(),
            is_modbus_read_only: false,
            io: Vec::new(),
            retain: None,
            retain_interval: Duration::from_secs(1),
        }
    }
}

impl PeerOptions {
    /// Whether a peer uses a field bus. The simulator must then follow the wall clock.
    pub(super) fn need_wall_clock(&self) -> bool {
        !self.modbus.is_empty() || !self.io.is_empty()
    }

    /// Opens the peers, and attaches them to `setup`. `taken` are the files that the retain file must not replace.
    pub fn open(
        &self,
        project: &Project,
        setup: &Arc<Setup>,
        taken: &[PathBuf],
        listener: Listener<'_>,
    ) -> Result<Vec<Box<dyn Peer>>, Error> {
        if self.need_wall_clock() && !cfg!(feature = "fieldbus") {
            return Err(missing_feature(
                if self.io.is_empty() { "`--modbus`" } else { "`--io`" },
                "fieldbus",
            )
            .into());
        }
        if !project.devices().is_empty() && (self.need_wall_clock() || self.retain.is_some()) {
            let message = "--modbus, --io and --retain need the simulator, but `--source` names a device";
            return Err(codes::NEEDS_SIMULATOR.unplaced_error(message).into());
        }
        let mut peers: Vec<Box<dyn Peer>> = Vec::new();
        if let Some(path) = &self.retain {
            let mut warnings = Vec::new();
            let file = RetainFile::open(
                project.file_system(),
                path,
                self.retain_interval,
                setup,
                taken,
                &mut warnings,
            );
            project.announce(warnings, listener);
            peers.push(Box::new(file?));
        }
        #[cfg(feature = "fieldbus")]
        peers.extend(fieldbus::open(self, project, setup, listener)?);
        peers.iter_mut().try_for_each(|peer| peer.attach(setup)).map_err(Error::data_source_failed)?;
        Ok(peers)
    }
}
