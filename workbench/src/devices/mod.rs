//! Real controllers and remote I/O.
//!
//! Without the feature `fieldbus`, the module `absent` takes the place of `declared`. A project may then still
//! declare devices, but none can be chosen.

#[cfg(not(feature = "fieldbus"))]
mod absent;
#[cfg(feature = "fieldbus")]
mod declared;
#[cfg(feature = "fieldbus")]
mod map_only;

#[cfg(feature = "fieldbus")]
pub use scanrig_link::{Device, Remote};

#[cfg(not(feature = "fieldbus"))]
pub use self::absent::{DeclaredDevices, Device, Remote, as_source};
#[cfg(feature = "fieldbus")]
pub use self::declared::{DeclaredDevices, as_source};

/// Which data sources a command uses. The default is the simulator.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SourceOptions {
    /// The values of `--source`: `sim`, a URL, or the name of a device in `project.ron`.
    pub sources: Vec<String>,
    /// Whether nothing may be written to a device, and no Modbus client may write.
    pub is_read_only: bool,
}

impl SourceOptions {
    /// Whether a device takes the place of the simulator.
    pub fn has_device(&self) -> bool {
        self.sources.iter().any(|source| !source.eq_ignore_ascii_case("sim"))
    }
}

/// Where the declarations of a project's variables come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variables {
    /// The project has a program.
    FromSources,
    /// The project has no program, but only the maps of its devices.
    FromMaps,
}
