//! The controllers, links and plant of `project.ron`, as they are written and with their places.

use std::path::PathBuf;

use scanrig_cptest::Duration;
use scanrig_lang::{DialectName, LinkSetting, Overrides, Placed, Span};
use serde::Deserialize;

use crate::places::Places;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Controller")]
pub struct RonController {
    name: String,
    sources: Paths,
    dialect: Option<DialectName>,
    #[serde(default)]
    rules: Overrides,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Plant")]
pub struct RonPlant {
    sources: Paths,
    interval: Option<Interval>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Link")]
pub struct RonLink {
    name: String,
    #[serde(default)]
    delay: Delay,
    #[serde(default)]
    signals: Vec<(String, String)>,
    #[serde(default)]
    status: Vec<String>,
}

/// A list of files and folders that is not empty.
#[derive(Deserialize)]
#[serde(try_from = "Vec<String>")]
struct Paths(Vec<String>);

impl TryFrom<Vec<String>> for Paths {
    type Error = &'static str;

    fn try_from(paths: Vec<String>) -> Result<Paths, &'static str> {
        if paths.is_empty() {
            Err("`sources` needs at least one file or folder here")
        } else {
            Ok(Paths(paths))
        }
    }
}

/// A time above zero, in nanoseconds.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Interval(pub i64);

impl TryFrom<String> for Interval {
    type Error = String;

    fn try_from(text: String) -> Result<Interval, String> {
        match text.parse() {
            Ok(Duration::Time(nanoseconds @ 1..)) => Ok(Interval(nanoseconds)),
            _ => Err(format!("`{text}` is not an interval such as \"20ms\"")),
        }
    }
}

/// The delay of a link, in nanoseconds.
#[derive(Default, Deserialize)]
#[serde(try_from = "String")]
struct Delay(i64);

impl TryFrom<String> for Delay {
    type Error = String;

    fn try_from(text: String) -> Result<Delay, String> {
        match text.parse() {
            Ok(Duration::Time(nanoseconds)) => Ok(Delay(nanoseconds)),
            _ => Err(format!("`{text}` is not a delay such as \"50ms\"")),
        }
    }
}

/// One controller of `project.ron`, with the places of its name and sources.
pub struct ControllerEntry {
    pub name: Placed,
    pub sources: Vec<(PathBuf, Span)>,
    pub dialect: Option<DialectName>,
    pub rules: Overrides,
}

/// The plant of `project.ron`, with the places of its sources.
pub struct PlantEntry {
    pub sources: Vec<(PathBuf, Span)>,
    /// The period of the plant's task, in nanoseconds.
    pub interval: Option<i64>,
}

impl RonController {
    pub fn placed(self, places: &mut Places) -> ControllerEntry {
        let name = places.next("controllers.name", self.name);
        let sources = places.all("controllers.sources", self.sources.0);
        ControllerEntry { name, sources, dialect: self.dialect, rules: self.rules }
    }
}

impl RonPlant {
    pub fn placed(self, places: &mut Places) -> PlantEntry {
        PlantEntry {
            sources: places.all("plant.sources", self.sources.0),
            interval: self.interval.map(|interval| interval.0),
        }
    }
}

impl RonLink {
    pub fn placed(self, places: &mut Places) -> LinkSetting {
        let mut setting = LinkSetting::new(places.next("links.name", self.name), self.delay.0);
        let mut end = |name| places.next("links.signals", name);
        setting.signals = self.signals.into_iter().map(|(from, to)| [end(from), end(to)]).collect();
        setting.status = places.all("links.status", self.status);
        setting
    }
}
