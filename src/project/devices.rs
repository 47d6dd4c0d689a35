//! The devices of `project.ron`, and those that the command line picks.

use scanrig_lang::{Diagnostic, Span, nearest_or_all};
use scanrig_link::{Device, Entry, WordOrder};
use serde::Deserialize;

use super::places::Places;
use crate::console::error;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DeviceEntry {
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
    #[serde(skip)]
    places: Option<[Span; 2]>,
}

impl DeviceEntry {
    pub fn placed(mut self, places: &mut Places) -> DeviceEntry {
        self.places = Some(["devices.name", "devices.url"].map(|path| places.next(path, String::new()).1));
        self.map.iter_mut().for_each(|entry| entry.span = places.next("devices.map.name", String::new()).1);
        self
    }

    /// At its own URL, or at another.
    fn device(&self, url: Option<&str>) -> Result<Device, Diagnostic> {
        let [name_place, url_place] = self.places.unwrap_or([Span::NOWHERE; 2]);
        let mut device =
            url.map_or_else(|| Device::at(&self.url, url_place), |url| Device::at(url, Span::NOWHERE))?;
        (device.name, device.controller) = ((self.name.clone(), name_place), self.controller.clone());
        (device.is_read_only, device.map) = (self.read_only, self.map.clone());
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
            value.map_or(Ok(()), |value| device.set(key, &value))?;
        }
        Ok(device)
    }
}

/// The devices that a project declares.
#[derive(Default)]
pub struct Devices(pub Vec<DeviceEntry>);

impl Devices {
    pub fn all(&self) -> Result<Vec<Device>, Diagnostic> {
        let devices: Vec<Device> = self.0.iter().map(|entry| entry.device(None)).collect::<Result<_, _>>()?;
        for (position, Device { name: (name, span), .. }) in devices.iter().enumerate() {
            if name.eq_ignore_ascii_case("sim") || name.is_empty() || name.contains([':', '=']) {
                return Err(Diagnostic::error(*span, format!("a device cannot be called `{name}`"))
                    .with_hint("`--source` would take that for something else"));
            } else if let Some(first) =
                devices[..position].iter().find(|other| other.name.0.eq_ignore_ascii_case(name))
            {
                return Err(Diagnostic::error(*span, format!("two devices are called `{name}`"))
                    .with_related(first.name.1, "the first"));
            }
        }
        Ok(devices)
    }

    pub fn have_maps(&self) -> bool {
        self.0.iter().any(|entry| !entry.map.is_empty())
    }

    fn named(&self, name: &str) -> Option<&DeviceEntry> {
        self.0.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    /// What `text` means: a name, a URL, `DEVICE=URL`, or either of the first two after `CONTROLLER=`.
    /// If the project `is_map_only`, a URL takes the map of its only device.
    pub fn find(&self, text: &str, is_map_only: bool) -> Result<Device, Diagnostic> {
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
            .filter(|entry| address(&entry.url) == address(what) || (is_map_only && self.0.len() == 1))
            .collect();
        let mut device = match (self.named(what), &there[..]) {
            (Some(entry), _) => entry.device(None)?,
            _ if !what.contains(':') && !self.0.is_empty() => {
                let names: Vec<&str> = self.0.iter().map(|entry| entry.name.as_str()).collect();
                return Err(error(format!("the project has no device `{what}`"))
                    .with_optional_hint(nearest_or_all(what, &names, "its devices are")));
            }
            (None, []) => Device::at(what, Span::NOWHERE)?,
            (None, [entry]) => entry.device(
                Some(what).filter(|what| what.contains('?') || address(what) != address(&entry.url)),
            )?,
            (None, [first, ..]) => {
                return Err(error(format!("{} devices of the project are at {what}", there.len()))
                    .with_hint(format!("name one, such as `{}`", first.name)));
            }
        };
        device.controller = owner.map(String::from).or(device.controller);
        Ok(device)
    }
}

/// The flags that put devices in the place of the simulator.
#[derive(Clone, Default, clap::Args)]
pub struct SourceOptions {
    /// Use a device: a URL or a name from project.ron; `scanrig sources` lists the kinds. With several controllers, repeat it as CONTROLLER=URL [default: sim]
    #[arg(long = "source", value_name = "URL")]
    sources: Vec<String>,
    /// Write nothing to a device, and let no Modbus client write
    #[arg(long)]
    pub read_only: bool,
}

impl SourceOptions {
    pub fn has_device(&self) -> bool {
        self.sources.iter().any(|source| !source.eq_ignore_ascii_case("sim"))
    }

    /// None stands for the simulator.
    pub fn devices(&self, declared: &Devices, is_map_only: bool) -> Result<Vec<Device>, Diagnostic> {
        if !self.has_device() {
            return Ok(Vec::new());
        }
        let find = |source: &String| {
            if source.rsplit('=').next().is_some_and(|what| what.eq_ignore_ascii_case("sim")) {
                return Err(error("the simulator and a device cannot be the sources of one run")
                    .with_hint("`--io` joins a simulated program to a device"));
            }
            let mut device = declared.find(source, is_map_only)?;
            device.is_read_only |= self.read_only;
            Ok(device)
        };
        self.sources.iter().map(find).collect()
    }
}
