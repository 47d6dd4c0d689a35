//! The optional `project.ron`.

use std::path::{Path, PathBuf};

use ron::extensions::Extensions;
use scanrig_cptest::Duration;
use scanrig_lang::{
    Cost, Diagnostic, Dialect, FileId, LinkSetting, Overrides, Sources, Span, TaskSetting, did_you_mean,
};
use scanrig_tui::{Panel, WatchList};
use scanrig_vm::DEFAULT_WATCHDOG;
use scanrig_vm::debugger::DEFAULT_HISTORY;
use serde::Deserialize;

use super::devices::{DeviceEntry, Devices};
use super::places::Places;
use super::screens;
use super::system::{self, ControllerEntry, PlantEntry};

pub const FILE_NAME: &str = "project.ron";

/// The file as it is written. Fields may be added, but none may change its meaning.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Project {
    sources: Vec<String>,
    libraries: Vec<String>,
    dialect: Option<Dialect>,
    rules: Overrides,
    controllers: Vec<system::Controller>,
    links: Vec<system::Link>,
    plant: Option<system::Plant>,
    devices: Vec<DeviceEntry>,
    tasks: Vec<Task>,
    watchdog: Option<Fuel>,
    suite_time: Option<Interval>,
    seed: u64,
    history: Option<Mebibytes>,
    panels: Vec<screens::Panel>,
    watch_lists: Vec<screens::WatchList>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Task {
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
    pub dialect: Option<Dialect>,
    pub rules: Overrides,
    /// For a single source of one of several controllers: that controller's rules, which come on top of `rules`.
    pub controller_rules: Overrides,
    pub controllers: Vec<ControllerEntry>,
    pub links: Vec<LinkSetting>,
    pub plant: Option<PlantEntry>,
    pub devices: Devices,
    pub tasks: Vec<TaskSetting>,
    pub watchdog: u64,
    /// How long a TcUnit suite may take, in nanoseconds.
    pub suite_time: Option<i64>,
    /// In bytes.
    pub history: usize,
    pub panels: Vec<Panel>,
    pub watch_lists: Vec<WatchList>,
    pub file: Option<FileId>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings::from_file(Project::default(), Places::default())
    }
}

impl Settings {
    pub fn read(folder: &Path, sources: &mut Sources) -> Result<Settings, Diagnostic> {
        let path = super::files::child(folder, FILE_NAME);
        if path.symlink_metadata().is_err() {
            return Ok(Settings::default());
        }
        let file = super::add_file(sources, &path)?;
        // Editors put no-break spaces where RON wants plain ones. Two spaces take the same bytes.
        let text = sources.text(file).replace('\u{A0}', "  ");
        if text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with("//")) {
            return Ok(Settings::default());
        }
        let project = ron::Options::default()
            .with_default_extension(Extensions::IMPLICIT_SOME)
            .from_str(&text)
            .map_err(|error| describe(&error, &text, file))?;
        Ok(Settings { file: Some(file), ..Settings::from_file(project, Places::of(&text, file)) })
    }

    fn from_file(project: Project, mut places: Places) -> Settings {
        let tasks = project.tasks.into_iter().map(|task| {
            let (name, span) = places.next("tasks.name", task.name);
            let mut setting = TaskSetting::new(name, span);
            (setting.interval, setting.priority) = (task.interval.map(|interval| interval.0), task.priority);
            setting.programs = places.all("tasks.programs", task.programs);
            setting.cost = task.cost.map(|CostRange(least, most)| Cost { least, most, seed: project.seed });
            setting
        });
        Settings {
            tasks: tasks.collect(),
            sources: places.all("sources", project.sources),
            libraries: places.all("libraries", project.libraries),
            controllers: project
                .controllers
                .into_iter()
                .map(|controller| controller.placed(&mut places))
                .collect(),
            links: project.links.into_iter().map(|link| link.placed(&mut places)).collect(),
            plant: project.plant.map(|plant| plant.placed(&mut places)),
            devices: Devices(project.devices.into_iter().map(|device| device.placed(&mut places)).collect()),
            dialect: project.dialect,
            rules: project.rules,
            controller_rules: Overrides::default(),
            watchdog: project.watchdog.map_or(DEFAULT_WATCHDOG, |fuel| fuel.0),
            suite_time: project.suite_time.map(|time| time.0),
            history: project.history.map_or(DEFAULT_HISTORY, |history| history.0),
            panels: project.panels.into_iter().map(|panel| panel.placed(&mut places)).collect(),
            watch_lists: project.watch_lists.into_iter().map(|list| list.placed(&mut places)).collect(),
            file: None,
        }
    }
}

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
            return Diagnostic::error(span, "expected a bare word")
                .with_hint("fields and choices have no quotes, as in `dialect: openplc`");
        }
        ron::Error::Message(message) => return Diagnostic::error(span, message),
        ron::Error::ExpectedString => {
            return Diagnostic::error(span, "expected text in double quotes")
                .with_hint("names and times have them, as in `\"20ms\"`");
        }
        other => {
            return Diagnostic::error(span, other.to_string())
                .with_hint("the file looks like `(dialect: openplc, sources: [\"src\"])`");
        }
    };
    let choices: Vec<&str> = expected
        .iter()
        .copied()
        .filter(|choice| {
            !choice.contains(char::is_uppercase) || !expected.contains(&choice.to_lowercase().as_str())
        })
        .collect();
    let hint =
        did_you_mean(found, choices.iter().copied()).unwrap_or(format!("it can be {}", choices.join(", ")));
    Diagnostic::error(span, format!("unknown {what} `{found}`")).with_hint(hint)
}
