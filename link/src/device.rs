//! How to reach a device, and where its variables are.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::time::Duration;

use scanrig_lang::value::parse_duration;
use scanrig_lang::{Diagnostic, Placed, Setup, Span, Variable, did_you_mean};
use serde::Deserialize;

use crate::enip::tag_name::TagName;
use crate::{KINDS, Kind, Table};

/// The order of the registers of a value that takes several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WordOrder {
    /// The most significant comes first.
    #[default]
    HighFirst,
    /// The least significant does.
    LowFirst,
}

impl FromStr for WordOrder {
    type Err = ();

    fn from_str(text: &str) -> Result<WordOrder, ()> {
        [("high_first", WordOrder::HighFirst), ("low_first", WordOrder::LowFirst)]
            .into_iter()
            .find(|own| own.0 == text)
            .map(|own| own.1)
            .ok_or(())
    }
}

/// Where one variable is on a device.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Entry {
    /// What tests call it.
    pub name: String,
    /// Where the entry is written.
    #[serde(skip, default = "nowhere")]
    pub span: Span,
    /// For Modbus.
    pub table: Option<Table>,
    /// In that table, from 0.
    pub address: Option<u16>,
    /// For a BOOL in a register: which of its bits, from 0.
    pub bit: Option<u8>,
    /// If it is not the device's.
    pub unit: Option<u8>,
    /// The order of its registers, if that is not the device's.
    pub word_order: Option<WordOrder>,
    /// For EtherNet/IP: its tag, if that is not its name.
    pub tag: Option<String>,
    /// Its IEC type on the device, if that is not the variable's.
    #[serde(rename = "type")]
    pub ty: Option<String>,
    /// The variable is the device's number times this, plus the offset.
    pub scale: Option<f64>,
    /// See `scale`.
    pub offset: Option<f64>,
}

fn nowhere() -> Span {
    Span::NOWHERE
}

impl Entry {
    /// The type of its variable, if no program declares that.
    pub fn declared_type(&self) -> &str {
        match (&self.ty, self.table) {
            (Some(ty), _) if self.scale.or(self.offset).is_some() && ty.eq_ignore_ascii_case("LREAL") => ty,
            _ if self.scale.or(self.offset).is_some() => "REAL",
            (Some(ty), _) => ty,
            (None, Some(table)) if table.has_bits() || self.bit.is_some() => "BOOL",
            (None, Some(_)) => "INT",
            (None, None) if self.has_bit_tag() => "BOOL",
            (None, None) => "DINT",
        }
    }

    /// Whether its tag is one bit of an integer, as `Status.3` is.
    fn has_bit_tag(&self) -> bool {
        self.tag.as_ref().is_some_and(|tag| TagName::parse(tag).is_ok_and(|name| name.bit.is_some()))
    }

    pub(crate) fn error(&self, problem: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(self.span, format!("the map's `{}` {problem}", self.name))
    }
}

/// A real controller, or some remote I/O.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Device {
    /// What messages call it, and where it is written.
    pub name: Placed,
    /// Among several controllers: the one that it is.
    pub controller: Option<String>,
    /// Whether nothing may be written to it.
    pub is_read_only: bool,
    /// Without any entries, the protocol's own rule says where the variables are.
    pub map: Vec<Entry>,
    pub(crate) kind: &'static Kind,
    /// Its URL between the prefix and the settings.
    pub(crate) place: String,
    settings: BTreeMap<String, String>,
}

impl Device {
    /// Reads a URL such as `modbus://plc:502?unit=3&timeout=2s`. It is called by that until it is given a name.
    pub fn at(url: &str, span: Span) -> Result<Device, Diagnostic> {
        let (address, query) = url.split_once('?').unwrap_or((url, ""));
        let found = KINDS
            .iter()
            .find_map(|kind| Some((kind, address.strip_prefix(kind.prefix)?.trim_end_matches('/'))));
        let Some((kind, place)) = found.filter(|(_, place)| !place.is_empty()) else {
            let forms = KINDS.each_ref().map(|kind| format!("{}{}", kind.prefix, kind.place));
            return Err(Diagnostic::error(span, format!("`{url}` is no data source")).with_hint(format!(
                "write sim, {}, or the name of a device in project.ron",
                forms.join(", ")
            )));
        };
        let (name, settings) = ((address.into(), span), BTreeMap::new());
        let mut device = Device {
            name,
            controller: None,
            is_read_only: false,
            map: Vec::new(),
            kind,
            place: place.into(),
            settings,
        };
        for (key, value) in query
            .split('&')
            .filter(|pair| !pair.is_empty())
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")))
        {
            device.set(key, value)?;
        }
        Ok(device)
    }

    /// Gives it one of the settings of its [`Kind`]. The value is checked when the device is opened.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Diagnostic> {
        let keys: Vec<&str> =
            self.kind.settings.iter().chain(&Kind::COMMON_SETTINGS).map(|setting| setting[0]).collect();
        if !keys.contains(&key) {
            let hint = did_you_mean(key, keys.iter().copied())
                .unwrap_or(format!("its settings are {}", keys.join(", ")));
            return Err(self.error(format!("has no setting `{key}`")).with_hint(hint));
        }
        self.settings
            .insert(key.into(), value.into())
            .map_or(Ok(()), |_| Err(self.error(format!("has `{key}` twice"))))
    }

    /// Its name, and its URL if that is another.
    pub fn title(&self) -> String {
        let url = format!("{}{}", self.kind.prefix, self.place);
        if self.name.0.starts_with(self.kind.prefix) { url } else { format!("`{}` ({url})", self.name.0) }
    }

    pub(crate) fn error(&self, problem: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(self.name.1, format!("the device {} {problem}", self.title()))
    }

    /// The setting `key`, if it is given. `read` refuses a value that is not `wanted`.
    pub(crate) fn setting<T>(
        &self,
        key: &str,
        wanted: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Diagnostic> {
        let read = |text: &String| {
            read(text).ok_or_else(|| self.error(format!("has `{key}={text}`, but that must be {wanted}")))
        };
        self.settings.get(key).map(read).transpose()
    }

    fn time(&self, key: &str) -> Result<Option<Duration>, Diagnostic> {
        let read = |text: &str| {
            parse_duration(&text.to_ascii_lowercase())
                .ok()
                .filter(|time| (1_000_000..=3_600_000_000_000).contains(time))
        };
        Ok(self.setting(key, "a time from 1ms to 1h", read)?.map(|time| Duration::from_nanos(time as u64)))
    }

    pub(crate) fn timeout(&self) -> Result<Duration, Diagnostic> {
        Ok(self.time("timeout")?.unwrap_or(Duration::from_secs(1)))
    }

    /// The length of its cycle, if that is given.
    pub fn cycle(&self) -> Result<Option<Duration>, Diagnostic> {
        self.time("cycle")
    }

    /// Its host and port.
    pub(crate) fn socket(&self, default_port: u16) -> Result<(String, u16), Diagnostic> {
        let (host, port) = match self.place.rsplit_once(':').filter(|_| !self.place.ends_with(']')) {
            Some((host, port)) => (host, port.parse().ok()),
            None => (self.place.as_str(), Some(default_port)),
        };
        let host = host.trim_start_matches('[').trim_end_matches(']');
        let port = port.filter(|&port| port > 0 && !host.is_empty() && !host.contains('/'));
        Ok((host.into(), port.ok_or_else(|| self.error("needs a host, and a port from 1 to 65535"))?))
    }

    /// What `make` makes of each entry of its map, and of the variable that this names.
    pub(crate) fn mapped<T>(
        &self,
        setup: &Setup,
        make: impl Fn(&Entry, Variable) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Vec<Diagnostic>> {
        let (mut made, mut errors, mut seen) = (Vec::new(), Vec::new(), Vec::<Variable>::new());
        for entry in &self.map {
            let prefix =
                self.controller.as_ref().map_or(String::new(), |controller| format!("{controller}."));
            let found = setup
                .variable(&format!("{prefix}{}", entry.name), Span::NOWHERE)
                .and_then(|variable| variable.check_readable().map(|()| variable));
            let result = found.map_err(|error| error.at(entry.span)).and_then(|variable| {
                if seen.iter().any(|known| known.is_same(&variable)) {
                    return Err(entry.error("has an entry already"));
                }
                seen.push(variable.clone());
                make(entry, variable)
            });
            made.extend(result.map_err(|error| errors.push(error)).ok());
        }
        if errors.is_empty() { Ok(made) } else { Err(errors) }
    }
}
