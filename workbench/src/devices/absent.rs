//! The devices of `project.ron` in a build without the feature `fieldbus`: they are read, but cannot be used.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, FileId, Options, Program, Setup, Sources, Variable};
use scanrig_vm::{DataSource, SourceError};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{SourceOptions, Variables};
use crate::codes;
use crate::message::{Unplaced, missing_feature};
use crate::places::Places;

/// A real controller. This build cannot reach any, so this type has no values.
pub enum Device {}

impl Device {
    /// The device's name and URL.
    pub fn title(&self) -> String {
        match *self {}
    }
}

/// One device of `project.ron`. Its other fields are passed over.
#[derive(Deserialize)]
struct DeviceEntry {
    name: String,
    #[serde(default)]
    map: Vec<IgnoredAny>,
}

/// The devices that a project declares. The methods mean the same as in the module `declared`.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct DeclaredDevices(Vec<DeviceEntry>);

impl DeclaredDevices {
    /// No diagnostic of this build points at a device, so no places are needed.
    pub(crate) fn take_places(&mut self, _places: &mut Places) {}

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn first_name(&self) -> Option<&str> {
        self.0.first().map(|entry| entry.name.as_str())
    }

    pub(crate) fn have_maps(&self) -> bool {
        self.0.iter().any(|entry| !entry.map.is_empty())
    }

    pub(crate) fn choose(
        &self,
        source: &SourceOptions,
        _variables: Variables,
    ) -> Result<Vec<Device>, Diagnostic> {
        if source.has_device() { Err(missing_feature("`--source`", "fieldbus")) } else { Ok(Vec::new()) }
    }

    pub(crate) fn declare_maps(
        &self,
        _chosen: &[Device],
        _options: &mut Options,
        _sources: &mut Sources,
    ) -> Result<Vec<FileId>, Diagnostic> {
        Err(missing_feature("a project that has only the maps of devices", "fieldbus"))
    }

    pub(crate) fn check(&self, _program: &Program) -> Vec<Diagnostic> {
        let message = "the devices of project.ron are not checked: this scanrig was built without the feature `fieldbus`";
        Vec::from_iter((!self.is_empty()).then(|| codes::MISSING_FEATURE.unplaced_note(message)))
    }
}

/// A connection to devices. This build cannot make one, so this type has no values.
pub enum Remote {}

impl Remote {
    pub fn new(_setup: &Arc<Setup>, _devices: &[Device]) -> Result<Remote, Vec<Diagnostic>> {
        Err(vec![missing_feature("a device", "fieldbus")])
    }

    pub fn check(&mut self, _variable: &Variable, _is_written: bool) -> Result<(), String> {
        match *self {}
    }

    pub fn listed(&self) -> Vec<Variable> {
        match *self {}
    }

    pub fn begin(&mut self, _variables: &[Variable]) -> Result<(), SourceError> {
        match *self {}
    }

    pub fn finish(&mut self) -> Result<(), SourceError> {
        match *self {}
    }
}

pub fn as_source(remote: &mut Remote) -> &mut dyn DataSource {
    match *remote {}
}
