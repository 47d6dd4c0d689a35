//! The devices that `project.ron` declares, and how the words of `--source` and `--io` choose among them.

use scanrig_lang::{Diagnostic, FileId, Options, Program, Sources, Span, nearest_or_all};
use scanrig_link::{Device, Entry, Remote, WordOrder};
use scanrig_vm::DataSource;
use serde::Deserialize;

use super::{SourceOptions, Variables, map_only};
use crate::codes;
use crate::message::Unplaced;
use crate::places::Places;

/// One device of `project.ron`, as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DeviceEntry {
    name: String,
    url: String,
    controller: Option<String>,
    unit: Option<u8>,
    word_order: Option<WordOrder>,
    write_with: Option<Vec<u8>>,
    timeout: Option<String>,
    cycle: Option<String>,
    #[serde(default)]
    read_only: bool,
    #[serde(default)]
    map: Vec<Entry>,
    #[serde(skip, default = "nowhere")]
    name_span: Span,
    #[serde(skip, default = "nowhere")]
    url_span: Span,
}

/// The place of a name until [`DeclaredDevices::take_places`] has run.
fn nowhere() -> Span {
    Span::NOWHERE
}

impl DeviceEntry {
    /// The device of this entry. A `url` from the command line takes the place of the entry's own.
    fn device(&self, url: Option<&str>) -> Result<Device, Diagnostic> {
        let mut device = match url {
            Some(url) => Device::at(url, Span::NOWHERE)?,
            None => Device::at(&self.url, self.url_span)?,
        };
        device.name = (self.name.clone(), self.name_span);
        device.controller = self.controller.clone();
        device.is_read_only = self.read_only;
        device.map = self.map.clone();
        let order = self
            .word_order
            .map(|order| if order == WordOrder::LowFirst { "low_first" } else { "high_first" }.into());
        let write_with = self.write_with.as_ref().map(|functions| match &functions[..] {
            [] => "any".into(),
            _ => functions.iter().map(u8::to_string).collect::<Vec<_>>().join(","),
        });
        let settings = [
            ("unit", self.unit.map(|unit| unit.to_string())),
            ("word_order", order),
            ("write_with", write_with),
            ("timeout", self.timeout.clone()),
            ("cycle", self.cycle.clone()),
        ];
        // What is typed for this run counts for more than the file.
        let is_typed = |key: &str| {
            url.is_some_and(|url| {
                url.split(['?', '&']).skip(1).any(|pair| pair.split('=').next() == Some(key))
            })
        };
        for (key, value) in settings.into_iter().filter(|(key, _)| !is_typed(key)) {
            if let Some(value) = value {
                device.set(key, &value)?;
            }
        }
        Ok(device)
    }
}

/// The devices that a project declares.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct DeclaredDevices(Vec<DeviceEntry>);

impl DeclaredDevices {
    /// Gives the names and URLs of the devices their places in `project.ron`, for diagnostics.
    pub(crate) fn take_places(&mut self, places: &mut Places) {
        for device in &mut self.0 {
            device.name_span = places.next_span("devices.name");
            device.url_span = places.next_span("devices.url");
            for entry in &mut device.map {
                entry.span = places.next_span("devices.map.name");
            }
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn first_name(&self) -> Option<&str> {
        self.0.first().map(|entry| entry.name.as_str())
    }

    /// The devices that `source` puts in the place of the simulator. The result is empty for the simulator.
    pub(crate) fn choose(
        &self,
        source: &SourceOptions,
        variables: Variables,
    ) -> Result<Vec<Device>, Diagnostic> {
        // A mistake in a declaration is refused even if that device is not chosen.
        self.all()?;
        if !source.has_device() {
            return Ok(Vec::new());
        }
        let find = |text: &String| {
            if text.rsplit('=').next().is_some_and(|what| what.eq_ignore_ascii_case("sim")) {
                return Err(codes::CONFLICTING_OPTIONS
                    .unplaced_error("the simulator and a device cannot be the sources of one run")
                    .with_hint("`--io` joins a simulated program to a device"));
            }
            let mut device = self.find(text, variables)?;
            device.is_read_only |= source.is_read_only;
            Ok(device)
        };
        source.sources.iter().map(find).collect()
    }

    /// For a project without a program: declares the variables in the maps of the `chosen` devices, or of all
    /// devices if none is chosen. The result has the sources that belong to no single controller.
    pub(crate) fn declare_maps(
        &self,
        chosen: &[Device],
        options: &mut Options,
        sources: &mut Sources,
    ) -> Result<Vec<FileId>, Diagnostic> {
        let all = self.all()?;
        map_only::declare(if chosen.is_empty() { &all } else { chosen }, options, sources)
    }

    /// The errors in the devices' settings and maps. Nothing is sent to a device.
    pub(crate) fn check(&self, program: &Program) -> Vec<Diagnostic> {
        let devices = self.all().unwrap_or_default();
        devices
            .chunks(1)
            .filter_map(|device| Remote::new(program.controller(), device).err())
            .flatten()
            .collect()
    }

    /// All declared devices. It is an error if a setting is wrong, or if a name is unusable or used twice.
    fn all(&self) -> Result<Vec<Device>, Diagnostic> {
        let devices: Vec<Device> = self.0.iter().map(|entry| entry.device(None)).collect::<Result<_, _>>()?;
        for (position, Device { name: (name, span), .. }) in devices.iter().enumerate() {
            if name.eq_ignore_ascii_case("sim") || name.is_empty() || name.contains([':', '=']) {
                return Err(codes::UNUSABLE_DEVICE_NAME
                    .error(*span, format!("a device cannot be called `{name}`"))
                    .with_hint("`--source` would read this name as another kind of source"));
            } else if let Some(first) =
                devices[..position].iter().find(|other| other.name.0.eq_ignore_ascii_case(name))
            {
                return Err(codes::UNUSABLE_DEVICE_NAME
                    .error(*span, format!("two devices are called `{name}`"))
                    .with_related(first.name.1, "the first"));
            }
        }
        Ok(devices)
    }

    pub(crate) fn have_maps(&self) -> bool {
        self.0.iter().any(|entry| !entry.map.is_empty())
    }

    fn named(&self, name: &str) -> Option<&DeviceEntry> {
        self.0.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    /// The device that `text` means: a name, a URL, `DEVICE=URL`, or either of the first two after `CONTROLLER=`.
    /// If the project's variables come from maps alone, any URL takes the map of the project's only device.
    pub(crate) fn find(&self, text: &str, variables: Variables) -> Result<Device, Diagnostic> {
        let (owner, what) = text
            .split_once('=')
            .filter(|(owner, _)| !owner.contains(':'))
            .map_or((None, text), |(owner, what)| (Some(owner), what));
        if let Some(entry) = owner.and_then(|owner| self.named(owner)).filter(|_| what.contains(':')) {
            return entry.device(Some(what));
        }
        let address = |url: &str| url.split('?').next().unwrap_or(url).trim_end_matches('/').to_string();
        let there: Vec<&DeviceEntry> = self
            .0
            .iter()
            .filter(|entry| {
                address(&entry.url) == address(what)
                    || (variables == Variables::FromMaps && self.0.len() == 1)
            })
            .collect();
        let mut device = match (self.named(what), &there[..]) {
            (Some(entry), _) => entry.device(None)?,
            _ if !what.contains(':') && !self.0.is_empty() => {
                let names: Vec<&str> = self.0.iter().map(|entry| entry.name.as_str()).collect();
                return Err(codes::UNKNOWN_DEVICE
                    .unplaced_error(format!("the project has no device `{what}`"))
                    .with_optional_hint(nearest_or_all(what, &names, "its devices are")));
            }
            (None, []) => Device::at(what, Span::NOWHERE)?,
            (None, [entry]) => entry.device(
                Some(what).filter(|what| what.contains('?') || address(what) != address(&entry.url)),
            )?,
            (None, [first, ..]) => {
                return Err(codes::UNKNOWN_DEVICE
                    .unplaced_error(format!("{} devices of the project are at {what}", there.len()))
                    .with_hint(format!("name one device, such as `{}`", first.name)));
            }
        };
        device.controller = owner.map(String::from).or(device.controller);
        Ok(device)
    }
}

/// `remote` as a data source. The stand-in for a build without devices is no data source, so callers use this.
pub fn as_source(remote: &mut Remote) -> &mut dyn DataSource {
    remote
}
