//! Warns of files that are probably meant as tests, sources or settings, but that are not read.
//!
//! A test in a file with a wrong name would otherwise be lost without a word, and the run would still be green.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use scanrig_cptest::Resemblance;
use scanrig_lang::{Diagnostic, Span, did_you_mean};
use walkdir::WalkDir;

use super::files::{self, Files};
use super::{settings, shown};
use crate::decode::workbook;

/// The most entries that are looked at in a folder which the project leaves out. It may hold a whole build.
const MOST_ENTRIES: usize = 10_000;

/// Why the search for a project's files did not take an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StrayKind {
    /// It is a file that has no role by its name.
    Unknown,
    /// It is hidden, or it is a folder of generated files.
    Skipped,
    /// It is a folder beside a single source, with a name like `tests`.
    Unsearched,
    /// It is a link to nothing.
    DanglingLink,
}

/// The kind of folder that a file is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Location {
    UnderTests,
    /// Under a folder such as `test`.
    UnderMisspeltTests,
    Elsewhere,
}

/// A file or folder in the project's folder that is not part of the project.
pub struct Stray {
    pub path: PathBuf,
    kind: StrayKind,
    location: Location,
}

/// Whether a folder's name is `tests`, or nearly so.
pub fn is_like_tests(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    let name = name.trim_matches(|c: char| !c.is_alphanumeric());
    name.contains("test") || ["tets", "tsts", "tst", "tetss", "tsets", "tesst", "tess"].contains(&name)
}

impl Stray {
    /// `root` is the project's folder.
    pub fn new(root: &Path, path: PathBuf, kind: StrayKind) -> Stray {
        let folders = path.strip_prefix(root).unwrap_or(&path).parent().unwrap_or(Path::new(""));
        let location = if folders.iter().any(|name| name.eq_ignore_ascii_case("tests")) {
            Location::UnderTests
        } else if folders.iter().any(is_like_tests) {
            Location::UnderMisspeltTests
        } else {
            Location::Elsewhere
        };
        Stray { path, kind, location }
    }

    fn name(&self) -> String {
        lower_name(&self.path)
    }
}

fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn warning(path: &Path, what: &str, hint: &str) -> Diagnostic {
    Diagnostic::warning(Span::NOWHERE, format!("{} {what}", shown(path))).with_hint(hint)
}

/// Whether an editor, a merge or the operating system made this file as a companion of another.
fn is_companion(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let original = ["~", ".bak", ".orig", ".old", ".tmp"].iter().find_map(|ending| name.strip_suffix(ending));
    ["._", ".#", "~$", "#", ".~"].iter().any(|start| name.starts_with(start))
        || [".swp", ".swo"].iter().any(|ending| name.ends_with(ending))
        || original.is_some_and(|original| path.with_file_name(original).exists())
}

/// The extension before the last one: `csv` in `steps.csv.txt`.
fn inner_extension(name: &str) -> Option<&str> {
    let (rest, _) = name.rsplit_once('.')?;
    rest.rsplit_once('.').map(|(_, inner)| inner)
}

/// Warnings of misnamed sources and settings, and of links that lead nowhere.
pub fn of_sources(files: &Files) -> Vec<Diagnostic> {
    let named: HashSet<PathBuf> = files.all().iter().map(|path| files::identity(path)).collect();
    let warnings = files.strays.iter().filter(|stray| !is_companion(&stray.path)).filter_map(|stray| {
        let name = stray.name();
        let warning = match stray.kind {
            StrayKind::DanglingLink if files.folder.is_some() && stray.location == Location::Elsewhere => {
                dangling(stray)
            }
            StrayKind::Unknown if is_like_settings(&name) => {
                warning(&stray.path, "looks like settings, but is not read", "call it `project.ron`")
            }
            StrayKind::Unknown
                if files.folder.is_some()
                    && name.ends_with(".txt")
                    && matches!(inner_extension(&name), Some("st" | "il")) =>
            {
                warning(&stray.path, "looks like a source, but is not read", "remove `.txt` from its name")
            }
            _ => return None,
        };
        (!named.contains(&files::identity(&stray.path))).then_some(warning)
    });
    warnings.collect()
}

fn is_like_settings(name: &str) -> bool {
    let is_near = name.ends_with(".ron") && did_you_mean(name, [settings::FILE_NAME]).is_some();
    name != settings::FILE_NAME
        && (is_near || ["project.ron.txt", "project.rom", "project.ron.ron"].contains(&name))
}

fn dangling(stray: &Stray) -> Diagnostic {
    let target = std::fs::read_link(&stray.path).unwrap_or_default();
    let what = format!(
        "is a link to {}, which cannot be opened, so no source or test is read from it",
        target.display()
    );
    warning(&stray.path, &what, "repair the link, or delete it")
}

/// Warnings of the files that look like tests, but are not read.
pub fn of_tests(files: &Files) -> Vec<Diagnostic> {
    let read: HashSet<String> = files.tests.iter().map(|(path, _)| lower_name(path)).collect();
    let mut warnings = Vec::new();
    for stray in files.strays.iter().filter(|stray| !is_companion(&stray.path)) {
        let is_among_tests =
            stray.location != Location::Elsewhere || stray.path.file_name().is_some_and(is_like_tests);
        match stray.kind {
            StrayKind::Unknown => warnings.extend(misnamed_test(&stray.path, stray.location)),
            // `of_sources` has the other links of a folder.
            StrayKind::DanglingLink if stray.location != Location::Elsewhere => {
                warnings.push(dangling(stray))
            }
            StrayKind::DanglingLink if files.folder.is_none() && is_among_tests => {
                warnings.push(dangling(stray))
            }
            StrayKind::DanglingLink => {}
            StrayKind::Unsearched if stray.name() == "tests" => {}
            // Folders such as `.git` hold no tests of the project.
            StrayKind::Skipped if files::is_hidden(&stray.path) && stray.path.is_dir() && !is_among_tests => {
            }
            StrayKind::Skipped | StrayKind::Unsearched => {
                let hint = match stray.kind {
                    StrayKind::Unsearched => {
                        "the tests of a single source are those beside it and in `tests`"
                    }
                    _ => "hidden files and folders such as `build` are left out; rename it or move it",
                };
                // A build may hold copies of the tests that are read.
                let lost =
                    tests_in(&stray.path, is_among_tests).filter(|path| !read.contains(&lower_name(path)));
                warnings.extend(lost.map(|path| warning(&path, "looks like a test, but is not read", hint)));
            }
        }
    }
    warnings
}

/// The tests at or below `path`, which the project leaves out.
fn tests_in(path: &Path, is_among_tests: bool) -> impl Iterator<Item = PathBuf> {
    let entries = WalkDir::new(path).sort_by_file_name().into_iter().take(MOST_ENTRIES).flatten();
    let paths = entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path);
    paths.filter(move |path| {
        let is_test = lower_name(path).ends_with(".cptest")
            || (is_among_tests && misnamed_test(path, Location::UnderMisspeltTests).is_some());
        is_test && !is_companion(path)
    })
}

/// A warning, if the file at `path` has no role in the project but looks like a test.
fn misnamed_test(path: &Path, location: Location) -> Option<Diagnostic> {
    let name = lower_name(path);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let inner = inner_extension(&name);
    let is_among_tests = location != Location::Elsewhere;
    let start = || files::start_of(path).unwrap_or_default();
    let script = ("a script", "its name must end in `.cptest`");
    let table = match location {
        Location::UnderTests => ("a table", "its name must end in `.csv`, `.tsv` or `.xlsx`"),
        _ => ("a table", "tables are read only under a folder called `tests`"),
    };
    let (what, hint) = match extension {
        _ if inner == Some("cptest") || extension.starts_with("cpt") => script,
        _ if extension.len() > 4 && did_you_mean(extension, ["cptest"]).is_some() => script,
        _ if inner == Some("accepted") => ("an accepted log", "its name must end in `.accepted`"),
        _ if is_among_tests && matches!(inner, Some("csv" | "tsv" | "xlsx")) => table,
        _ if is_among_tests && workbook::is_workbook(path) => table,
        "csv" | "tsv" => {
            let start = start();
            // Outside a folder of tests, a name that stands twice in a header says too little.
            let is_likely = is_among_tests || start.to_uppercase().contains("CHECK ");
            (is_likely && Resemblance::of(&start) == Some(Resemblance::Table)).then_some(table)?
        }
        "xml" => {
            let root = files::root_element(&start()).to_string();
            let hint = match location {
                Location::UnderTests => "its root element must be `Test_Case`",
                _ => "these cases are read only under a folder called `tests`",
            };
            let is_near = is_among_tests && root.replace(['_', '-'], "").eq_ignore_ascii_case("TestCase");
            (is_near || root == "Test_Case").then_some(("a LogixPlcTester case", hint))?
        }
        _ if is_among_tests || matches!(extension, "txt" | "test") => match Resemblance::of(&start())? {
            Resemblance::Table if is_among_tests => table,
            Resemblance::Script => script,
            _ => return None,
        },
        _ => return None,
    };
    Some(warning(path, &format!("looks like {what}, but is not read"), hint))
}
