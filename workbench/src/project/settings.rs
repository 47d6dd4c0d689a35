//! Reads the optional `project.ron`.
//!
//! The types whose names start with `Ron` are the file as it is written. [`Settings`] is what the rest of the
//! workbench uses: it has defaults filled in, and the places of names.

use std::path::{Path, PathBuf};

use ron::extensions::Extensions;
use scanrig_cptest::Duration;
use scanrig_lang::{
    Code, Cost, Diagnostic, DialectName, FileId, LinkSetting, Overrides, Sources, Span, TaskSetting,
    did_you_mean,
};
use scanrig_vm::DEFAULT_WATCHDOG;
use scanrig_vm::debugger::DEFAULT_HISTORY;
use serde::Deserialize;

use super::listed_paths;
use super::screens::{RonPanel, RonWatchList};
use super::system::{ControllerEntry, Interval, PlantEntry, RonController, RonLink, RonPlant};
use crate::catalogue::find_code;
use crate::devices::DeclaredDevices;
use crate::file_system::FileSystem;
use crate::panel::mimic::Mimic;
use crate::places::Places;
use crate::{Panel, WatchList, codes, decode};

pub const FILE_NAME: &str = "project.ron";

/// The default watchdog of a scan that calls TcUnit suites. Such a scan often runs all tests from start to end, and
/// real suites take billions of statements for that.
const SUITE_WATCHDOG: u64 = 100 * DEFAULT_WATCHDOG;

/// The file as it is written. Fields may be added, but none may change its meaning.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename = "Project")]
struct RonProject {
    sources: Vec<String>,
    libraries: Vec<String>,
    dialect: Option<DialectName>,
    rules: Overrides,
    controllers: Vec<RonController>,
    links: Vec<RonLink>,
    plant: Option<RonPlant>,
    devices: DeclaredDevices,
    tasks: Vec<RonTask>,
    watchdog: Option<Fuel>,
    suite_time: Option<Interval>,
    seed: u64,
    history: Option<Mebibytes>,
    panels: Vec<RonPanel>,
    watch_lists: Vec<RonWatchList>,
    allow: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Task")]
struct RonTask {
    name: String,
    #[serde(default)]
    interval: Option<Interval>,
    #[serde(default)]
    priority: Option<u16>,
    #[serde(default)]
    programs: Vec<String>,
    #[serde(default)]
    cost: Option<CostRange>,
}

/// The least and the most time that a scan takes, in nanoseconds.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct CostRange(i64, i64);

impl TryFrom<String> for CostRange {
    type Error = String;

    fn try_from(text: String) -> Result<CostRange, String> {
        let (least, most) = text.split_once("..").unwrap_or((&text, &text));
        match (least.parse(), most.parse()) {
            (Ok(Duration::Time(least)), Ok(Duration::Time(most))) if least <= most => {
                Ok(CostRange(least, most))
            }
            _ => Err(format!("`{text}` is not a cost such as \"3ms\" or \"2ms..8ms\"")),
        }
    }
}

/// A size that is written in MiB, and kept in bytes.
#[derive(Deserialize)]
#[serde(try_from = "u32")]
struct Mebibytes(usize);

impl TryFrom<u32> for Mebibytes {
    type Error = &'static str;

    fn try_from(count: u32) -> Result<Mebibytes, &'static str> {
        if count > 0 {
            Ok(Mebibytes((count as usize) << 20))
        } else {
            Err("the history is counted in MiB, and must be above 0")
        }
    }
}

/// A number of statements above zero.
#[derive(Deserialize)]
#[serde(try_from = "u64")]
struct Fuel(u64);

impl TryFrom<u64> for Fuel {
    type Error = &'static str;

    fn try_from(statements: u64) -> Result<Fuel, &'static str> {
        if statements > 0 {
            Ok(Fuel(statements))
        } else {
            Err("the watchdog counts the statements of a scan, so it must be above 0")
        }
    }
}

/// What `project.ron` says, with the places of the names in it.
pub struct Settings {
    pub sources: Vec<(PathBuf, Span)>,
    pub libraries: Vec<(PathBuf, Span)>,
    pub dialect: Option<DialectName>,
    pub rules: Overrides,
    /// For a single source of one of several controllers: that controller's rules, which come on top of `rules`.
    pub controller_rules: Overrides,
    pub controllers: Vec<ControllerEntry>,
    pub links: Vec<LinkSetting>,
    pub plant: Option<PlantEntry>,
    pub devices: DeclaredDevices,
    pub tasks: Vec<TaskSetting>,
    /// The most statements that one scan may execute.
    pub watchdog: u64,
    /// The same for a scan that calls TcUnit suites.
    pub suite_watchdog: u64,
    /// How long a TcUnit suite may take, in nanoseconds.
    pub suite_time: Option<i64>,
    /// The most bytes that the debugger keeps for going backwards.
    pub history: usize,
    /// Each panel, with its picture.
    pub panels: Vec<(Panel, Mimic)>,
    pub watch_lists: Vec<WatchList>,
    /// The codes of the warnings and notes that are silenced.
    pub allowed: Vec<Code>,
    /// The text of `project.ron`, if there is one.
    pub file: Option<FileId>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings::from_file(RonProject::default(), &mut Places::of("", Span::NOWHERE.file()))
    }
}

impl Settings {
    /// The settings in `folder`, or the defaults if it has no `project.ron`. The file's text is added to `sources`.
    pub fn read(
        file_system: &dyn FileSystem,
        folder: &Path,
        sources: &mut Sources,
    ) -> Result<Settings, Diagnostic> {
        let path = file_system.child(folder, FILE_NAME);
        if !file_system.has_entry(&path) {
            return Ok(Settings::default());
        }
        let file = decode::add_file(file_system, &path, sources)?;
        // Editors put no-break spaces where RON wants plain ones. Two spaces take the same bytes, so places stay right.
        let text = sources.text(file).replace('\u{A0}', "  ");
        if text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with("//")) {
            return Ok(Settings::default());
        }
        let project: RonProject = ron::Options::default()
            .with_default_extension(Extensions::IMPLICIT_SOME)
            .from_str(&text)
            .map_err(|error| describe(&error, &text, file))?;
        let mut places = Places::of(&text, file);
        let allowed = project.allow.iter().map(|name| find_code(name, places.next_span("allow")));
        let allowed = allowed.collect::<Result<_, _>>()?;
        let mut settings =
            Settings { file: Some(file), allowed, ..Settings::from_file(project, &mut places) };
        settings.paths().try_for_each(|path| listed_paths::adapt(file_system, folder, path))?;
        Ok(settings)
    }

    /// Every path that the file lists, with its place.
    fn paths(&mut self) -> impl Iterator<Item = &mut (PathBuf, Span)> {
        let of_controllers = self.controllers.iter_mut().flat_map(|controller| &mut controller.sources);
        let of_plant = self.plant.iter_mut().flat_map(|plant| &mut plant.sources);
        self.sources.iter_mut().chain(&mut self.libraries).chain(of_controllers).chain(of_plant)
    }

    fn from_file(mut project: RonProject, places: &mut Places) -> Settings {
        project.devices.take_places(places);
        let tasks = project.tasks.into_iter().map(|task| {
            let (name, span) = places.next("tasks.name", task.name);
            let mut setting = TaskSetting::new(name, span);
            setting.interval = task.interval.map(|interval| interval.0);
            setting.priority = task.priority;
            setting.programs = places.all("tasks.programs", task.programs);
            setting.cost = task.cost.map(|CostRange(least, most)| Cost { least, most, seed: project.seed });
            setting
        });
        let watchdog = project.watchdog.map(|fuel| fuel.0);
        Settings {
            tasks: tasks.collect(),
            sources: places.all("sources", project.sources),
            libraries: places.all("libraries", project.libraries),
            controllers: project
                .controllers
                .into_iter()
                .map(|controller| controller.placed(places))
                .collect(),
            links: project.links.into_iter().map(|link| link.placed(places)).collect(),
            plant: project.plant.map(|plant| plant.placed(places)),
            devices: project.devices,
            dialect: project.dialect,
            rules: project.rules,
            controller_rules: Overrides::default(),
            watchdog: watchdog.unwrap_or(DEFAULT_WATCHDOG),
            suite_watchdog: watchdog.unwrap_or(SUITE_WATCHDOG),
            suite_time: project.suite_time.map(|time| time.0),
            history: project.history.map_or(DEFAULT_HISTORY, |history| history.0),
            panels: project.panels.into_iter().map(|panel| panel.placed(places)).collect(),
            watch_lists: project.watch_lists.into_iter().map(|list| list.placed(places)).collect(),
            allowed: Vec::new(),
            file: None,
        }
    }
}

/// Turns an error of the RON reader into a diagnostic, in words for someone who does not know RON.
fn describe(error: &ron::error::SpannedError, text: &str, file: FileId) -> Diagnostic {
    let offset = |position: ron::error::Position| {
        let start: usize = text.split_inclusive('\n').take(position.line - 1).map(str::len).sum();
        start + text[start..].chars().take(position.col - 1).map(char::len_utf8).sum::<usize>()
    };
    let (start, end) = (offset(error.span.start), offset(error.span.end));
    let span = Span::new(file, start.min(end)..end);
    let (what, found, expected) = match &error.code {
        ron::Error::NoSuchStructField { expected, found, .. } => ("field", found, *expected),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => ("value", found, *expected),
        ron::Error::ExpectedIdentifier => {
            return codes::MALFORMED_SETTING
                .error(span, "expected a word without quotes")
                .with_hint("fields and choices have no quotes, as in `dialect: openplc`");
        }
        ron::Error::Message(message) => return codes::MALFORMED_SETTING.error(span, message),
        ron::Error::InvalidEscape(_) => {
            return codes::MALFORMED_SETTING
                .error(span, "in quotes, a backslash starts an escape, and this escape is not valid")
                .with_hint(listed_paths::BACKSLASH_HINT);
        }
        ron::Error::ExpectedString => {
            return codes::MALFORMED_SETTING
                .error(span, "expected text in double quotes")
                .with_hint("names and times need quotes, as in `\"20ms\"`");
        }
        ron::Error::ExpectedArray => {
            return codes::MALFORMED_SETTING
                .error(span, "expected a list in square brackets")
                .with_hint("a list with one entry needs the brackets too, as in `[\"Pump\"]`");
        }
        ron::Error::MissingStructField { field, outer } => {
            let owner = outer.as_ref().map_or("this entry".into(), |name| format!("this `{name}`"));
            return codes::MALFORMED_SETTING.error(span, format!("{owner} needs the field `{field}`"));
        }
        other => {
            return codes::MALFORMED_SETTING
                .error(span, other.to_string())
                .with_hint("the file looks like `(dialect: openplc, sources: [\"src\"])`");
        }
    };
    // A value may have a second spelling with capitals, which the hint leaves out.
    let choices: Vec<&str> = expected
        .iter()
        .copied()
        .filter(|choice| {
            !choice.contains(char::is_uppercase) || !expected.contains(&choice.to_lowercase().as_str())
        })
        .collect();
    let hint =
        did_you_mean(found, choices.iter().copied()).unwrap_or(format!("it can be {}", choices.join(", ")));
    codes::UNKNOWN_SETTING.error(span, format!("unknown {what} `{found}`")).with_hint(hint)
}
