//! How to reach a device, and where its variables are.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::time::Duration;

use scanrig_lang::value::parse_duration;
use scanrig_lang::{Code, Diagnostic, Placed, Setup, Span, Variable, did_you_mean};
use serde::Deserialize;

use crate::enip::tag_name::TagName;
use crate::{KINDS, Kind, Table, codes};

/// The order of the registers of a value that takes several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WordOrder {
    /// The most significant register comes first.
    #[default]
    HighFirst,
    /// The least significant register comes first.
    LowFirst,
}

impl FromStr for WordOrder {
    type Err = ();

    fn from_str(text: &str) -> Result<WordOrder, ()> {
        match text {
            "high_first" => Ok(WordOrder::HighFirst),
            "low_first" => Ok(WordOrder::LowFirst),
            _ => Err(()),
        }
    }
}

/// Where one variable is on a device.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Entry {
    /// The name of the variable, as tests write it.
    pub name: String,
    /// The place of the entry in the project's files.
    #[serde(skip, default = "nowhere")]
    pub span: Span,
    /// For Modbus: the table that holds the variable.
    pub table: Option<Table>,
    /// For Modbus: the address in that table, counted from 0.
    pub address: Option<u16>,
    /// For a BOOL in a register: the number of the register's bit, counted from 0.
    pub bit: Option<u8>,
    /// For Modbus: the unit identifier, if it differs from the device's.
    pub unit: Option<u8>,
    /// For Modbus: the order of the variable's registers, if it differs from the device's.
    pub word_order: Option<WordOrder>,
    /// For EtherNet/IP: the name of the tag, if it differs from the variable's.
    pub tag: Option<String>,
    /// The IEC type on the device, if it differs from the variable's.
    #[serde(rename = "type")]
    pub ty: Option<String>,
    /// The variable is the device's number times this scale, plus the offset.
    pub scale: Option<f64>,
    /// The number that is added after scaling.
    pub offset: Option<f64>,
}

fn nowhere() -> Span {
    Span::NOWHERE
}

impl Entry {
    /// The type that the entry's variable gets if no program declares the variable.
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

    /// Whether the entry's tag is one bit of an integer, as `Status.3` is.
    fn has_bit_tag(&self) -> bool {
        self.tag.as_ref().is_some_and(|tag| TagName::parse(tag).is_ok_and(|name| name.bit.is_some()))
    }

    /// An error at this entry. `problem` completes a sentence whose subject is the entry.
    pub(crate) fn error(&self, code: Code, problem: impl std::fmt::Display) -> Diagnostic {
        code.error(self.span, format!("the map's `{}` {problem}", self.name))
    }
}

/// A real controller, or some remote I/O.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Device {
    /// The name that messages use for the device, and the place of that name in the project's files.
    pub name: Placed,
    /// In a project with several controllers: the controller that the device stands for.
    pub controller: Option<String>,
    /// Whether nothing may be written to the device.
    pub is_read_only: bool,
    /// Where the variables are. If the map is empty, the protocol's default rule says where they are.
    pub map: Vec<Entry>,
    pub(crate) kind: &'static Kind,
    /// The part of the URL between the prefix and the settings, such as `plc:502`.
    pub(crate) place: String,
    /// The text of each setting that was given, by its name.
    settings: BTreeMap<String, String>,
}

impl Device {
    /// Reads a URL such as `modbus://plc:502?unit=3&timeout=2s`. The device's name is at first the URL without its
    /// settings.
    pub fn at(url: &str, span: Span) -> Result<Device, Diagnostic> {
        let (address, query) = url.split_once('?').unwrap_or((url, ""));
        let found = KINDS
            .iter()
            .find_map(|kind| Some((kind, address.strip_prefix(kind.prefix)?.trim_end_matches('/'))));
        let Some((kind, place)) = found.filter(|(_, place)| !place.is_empty()) else {
            let forms = KINDS.each_ref().map(|kind| format!("{}{}", kind.prefix, kind.place));
            return Err(codes::UNKNOWN_DATA_SOURCE
                .error(span, format!("`{url}` is not a data source"))
                .with_hint(format!(
                    "write sim, {}, or the name of a device in project.ron",
                    forms.join(", ")
                )));
        };
        let mut device = Device {
            name: (address.into(), span),
            controller: None,
            is_read_only: false,
            map: Vec::new(),
            kind,
            place: place.into(),
            settings: BTreeMap::new(),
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

    /// Gives the device one of the settings of its [`Kind`]. The value is checked when the device is opened.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Diagnostic> {
        let keys: Vec<&str> =
            self.kind.settings.iter().chain(&Kind::COMMON_SETTINGS).map(|setting| setting[0]).collect();
        if !keys.contains(&key) {
            let hint = did_you_mean(key, keys.iter().copied())
                .unwrap_or(format!("its settings are {}", keys.join(", ")));
            return Err(self
                .error(codes::UNKNOWN_DEVICE_SETTING, format!("has no setting `{key}`"))
                .with_hint(hint));
        }
        match self.settings.insert(key.into(), value.into()) {
            None => Ok(()),
            Some(_) => Err(self.error(codes::DUPLICATE_DEVICE_SETTING, format!("has `{key}` twice"))),
        }
    }

    /// How messages refer to the device: by its name and its URL, or by its URL alone if it has no other name.
    pub fn title(&self) -> String {
        let url = format!("{}{}", self.kind.prefix, self.place);
        if self.name.0.starts_with(self.kind.prefix) { url } else { format!("`{}` ({url})", self.name.0) }
    }

    /// An error at this device. `problem` completes a sentence whose subject is the device.
    pub(crate) fn error(&self, code: Code, problem: impl std::fmt::Display) -> Diagnostic {
        code.error(self.name.1, format!("the device {} {problem}", self.title()))
    }

    /// The value of the setting `key`, if it is given. `read` parses the text. If that fails, the error says that the
    /// value must be `wanted`, such as "1 or 2".
    pub(crate) fn setting<T>(
        &self,
        key: &str,
        wanted: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Diagnostic> {
        let read = |text: &String| {
            read(text).ok_or_else(|| {
                self.error(
                    codes::BAD_DEVICE_SETTING,
                    format!("has `{key}={text}`, but that must be {wanted}"),
                )
            })
        };
        self.settings.get(key).map(read).transpose()
    }

    /// The value of the setting `key` as a duration, if it is given.
    fn time(&self, key: &str) -> Result<Option<Duration>, Diagnostic> {
        let read = |text: &str| {
            parse_duration(&text.to_ascii_lowercase())
                .ok()
                .filter(|time| (1_000_000..=3_600_000_000_000).contains(time))
        };
        Ok(self.setting(key, "a time from 1ms to 1h", read)?.map(|time| Duration::from_nanos(time as u64)))
    }

    /// How long to wait for a connection, and for each reply.
    pub(crate) fn timeout(&self) -> Result<Duration, Diagnostic> {
        Ok(self.time("timeout")?.unwrap_or(Duration::from_secs(1)))
    }

    /// The length of the device's cycle, if the setting `cycle` is given.
    pub fn cycle(&self) -> Result<Option<Duration>, Diagnostic> {
        self.time("cycle")
    }

    /// The host and the port of the device's URL.
    pub(crate) fn socket(&self, default_port: u16) -> Result<(String, u16), Diagnostic> {
        // An IPv6 address has colons too, but it stands in square brackets.
        let (host, port) = match self.place.rsplit_once(':').filter(|_| !self.place.ends_with(']')) {
            Some((host, port)) => (host, port.parse().ok()),
            None => (self.place.as_str(), Some(default_port)),
        };
        let host = host.trim_start_matches('[').trim_end_matches(']');
        let port = port.filter(|&port| port > 0 && !host.is_empty() && !host.contains('/'));
        Ok((
            host.into(),
            port.ok_or_else(|| {
                self.error(codes::BAD_DEVICE_ADDRESS, "needs a host, and a port from 1 to 65535")
            })?,
        ))
    }

    /// Looks up the variable of each entry of the map, and calls `make` with both. Returns all results, or all errors.
    pub(crate) fn mapped<T>(
        &self,
        setup: &Setup,
        make: impl Fn(&Entry, Variable) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Vec<Diagnostic>> {
        let mut made = Vec::new();
        let mut errors = Vec::new();
        let mut seen: Vec<Variable> = Vec::new();
        for entry in &self.map {
            let prefix =
                self.controller.as_ref().map_or(String::new(), |controller| format!("{controller}."));
            let found = setup
                .variable(&format!("{prefix}{}", entry.name), Span::NOWHERE)
                .and_then(|variable| variable.check_readable().map(|()| variable));
            let result = found.map_err(|error| error.at(entry.span)).and_then(|variable| {
                if seen.iter().any(|known| known.is_same(&variable)) {
                    return Err(entry.error(codes::DUPLICATE_MAP_ENTRY, "has an entry already"));
                }
                seen.push(variable.clone());
                make(entry, variable)
            });
            match result {
                Ok(item) => made.push(item),
                Err(error) => errors.push(error),
            }
        }
        if errors.is_empty() { Ok(made) } else { Err(errors) }
    }
}
