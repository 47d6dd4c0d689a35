//! Warns of files that are probably meant as tests, sources or settings, but that are not read.
//!
//! A test in a file with a wrong name would otherwise be lost without a word, and the run would still be green.
//! A *stray* is a file, folder or link that the search for the project's files has met, but has not used.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use scanrig_cptest::Resemblance;
use scanrig_lang::{Code, Diagnostic, did_you_mean};

use super::files::{Files, Stray, StrayKind};
use super::role::{self, FolderKind, is_like_tests};
use super::settings;
use crate::codes::{DANGLING_LINK, MISNAMED_SETTINGS, MISNAMED_SOURCE, MISNAMED_TEST};
use crate::decode::workbook;
use crate::file_system::walk::Walk;
use crate::file_system::{EntryKind, FileSystem, is_hidden};
use crate::message::{Unplaced, shown};

/// The most entries that are looked at in a folder which the project leaves out. It may hold a whole build.
const MOST_ENTRIES: usize = 10_000;

fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn warning(code: Code, path: &Path, what: &str, hint: &str) -> Diagnostic {
    code.unplaced_warning(format!("{} {what}", shown(path))).with_hint(hint)
}

/// Whether an editor, a merge or the operating system made this file as a companion of another.
fn is_companion(file_system: &dyn FileSystem, path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let original = ["~", ".bak", ".orig", ".old", ".tmp"].iter().find_map(|ending| name.strip_suffix(ending));
    ["._", ".#", "~$", "#", ".~"].iter().any(|start| name.starts_with(start))
        || [".swp", ".swo"].iter().any(|ending| name.ends_with(ending))
        || original.is_some_and(|original| file_system.exists(&path.with_file_name(original)))
}

/// The extension before the last one: `csv` in `steps.csv.txt`.
fn inner_extension(name: &str) -> Option<&str> {
    let (rest, _) = name.rsplit_once('.')?;
    rest.rsplit_once('.').map(|(_, inner)| inner)
}

/// Warnings of misnamed sources and settings, and of links that lead nowhere.
pub fn of_sources(file_system: &dyn FileSystem, files: &Files) -> Vec<Diagnostic> {
    let named: HashSet<PathBuf> = files.all().iter().map(|path| file_system.identity(path)).collect();
    let warnings =
        files.strays.iter().filter(|stray| !is_companion(file_system, &stray.path)).filter_map(|stray| {
            let name = lower_name(&stray.path);
            let warning = match stray.kind {
                StrayKind::DanglingLink
                    if files.folder.is_some() && stray.location == FolderKind::Elsewhere =>
                {
                    dangling(file_system, stray)
                }
                StrayKind::Unknown if is_like_settings(&name) => warning(
                    MISNAMED_SETTINGS,
                    &stray.path,
                    "looks like settings, but is not read",
                    "call it `project.ron`",
                ),
                StrayKind::Unknown
                    if files.folder.is_some()
                        && name.ends_with(".txt")
                        && matches!(inner_extension(&name), Some("st" | "il")) =>
                {
                    warning(
                        MISNAMED_SOURCE,
                        &stray.path,
                        "looks like a source, but is not read",
                        "remove `.txt` from its name",
                    )
                }
                _ => return None,
            };
            (!named.contains(&file_system.identity(&stray.path))).then_some(warning)
        });
    warnings.collect()
}

/// Whether `name`, which is in lower case, looks like a misspelling of `project.ron`.
fn is_like_settings(name: &str) -> bool {
    let is_near = name.ends_with(".ron") && did_you_mean(name, [settings::FILE_NAME]).is_some();
    name != settings::FILE_NAME
        && (is_near || ["project.ron.txt", "project.rom", "project.ron.ron"].contains(&name))
}

/// The warning for a link that leads nowhere.
fn dangling(file_system: &dyn FileSystem, stray: &Stray) -> Diagnostic {
    let target = file_system.link_target(&stray.path).unwrap_or_default();
    let what = format!(
        "is a link to {}, which cannot be opened, so no source or test is read from it",
        target.display()
    );
    warning(DANGLING_LINK, &stray.path, &what, "repair the link, or delete it")
}

/// Warnings of the files that look like tests, but are not read.
pub fn of_tests(file_system: &dyn FileSystem, files: &Files) -> Vec<Diagnostic> {
    let read: HashSet<String> = files.tests.iter().map(|(path, _)| lower_name(path)).collect();
    let mut warnings = Vec::new();
    for stray in files.strays.iter().filter(|stray| !is_companion(file_system, &stray.path)) {
        match stray.kind {
            StrayKind::Unknown => warnings.extend(misnamed_test(file_system, &stray.path, stray.location)),
            // `of_sources` warns of the other links in a project's folder.
            StrayKind::DanglingLink if stray.location != FolderKind::Elsewhere => {
                warnings.push(dangling(file_system, stray))
            }
            StrayKind::DanglingLink if files.folder.is_none() && is_among_tests(stray) => {
                warnings.push(dangling(file_system, stray))
            }
            StrayKind::DanglingLink => {}
            StrayKind::Unsearched if lower_name(&stray.path) == "tests" => {}
            // Folders such as `.git` hold no tests of the project.
            StrayKind::Skipped
                if is_hidden(&stray.path) && file_system.is_folder(&stray.path) && !is_among_tests(stray) => {
            }
            StrayKind::Skipped | StrayKind::Unsearched => {
                let hint = match stray.kind {
                    StrayKind::Unsearched => {
                        "a single source file uses only the tests in its own folder and in `tests`"
                    }
                    _ => "hidden files and folders such as `build` are left out; rename it or move it",
                };
                // A build may hold copies of the tests that are read.
                let lost =
                    tests_in(file_system, stray).into_iter().filter(|path| !read.contains(&lower_name(path)));
                warnings.extend(
                    lost.map(|path| {
                        warning(MISNAMED_TEST, &path, "looks like a test, but is not read", hint)
                    }),
                );
            }
        }
    }
    warnings
}

/// The plain files at or below `path`. Links below it are not followed.
fn files_in(file_system: &dyn FileSystem, path: &Path) -> Vec<PathBuf> {
    if file_system.is_file(path) {
        return vec![path.into()];
    }
    let Ok(mut walk) = Walk::new(file_system, path) else { return Vec::new() };
    let mut found = Vec::new();
    for _ in 0..MOST_ENTRIES {
        let Some(visit) = walk.next() else { break };
        match visit.kind {
            _ if file_system.link_target(&visit.path).is_some() => {}
            Ok(EntryKind::File) => found.push(visit.path),
            // The project leaves this folder out, so it is no problem if it cannot be listed.
            Ok(EntryKind::Folder) => _ = walk.enter(&visit.path),
            _ => {}
        }
    }
    found
}

/// The files at or below `stray` that look like tests.
fn tests_in(file_system: &dyn FileSystem, stray: &Stray) -> Vec<PathBuf> {
    let mut paths = files_in(file_system, &stray.path);
    paths.retain(|path| {
        let is_test = lower_name(path).ends_with(".cptest")
            || (is_among_tests(stray)
                && misnamed_test(file_system, path, FolderKind::UnderMisspeltTests).is_some());
        is_test && !is_companion(file_system, path)
    });
    paths
}

/// Whether `stray` is in a folder with a name like `tests`, or has such a name itself.
fn is_among_tests(stray: &Stray) -> bool {
    stray.location != FolderKind::Elsewhere || stray.path.file_name().is_some_and(is_like_tests)
}

/// A warning, if the file at `path` has no role in the project but looks like a test.
fn misnamed_test(file_system: &dyn FileSystem, path: &Path, location: FolderKind) -> Option<Diagnostic> {
    let name = lower_name(path);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let inner = inner_extension(&name);
    let is_among_tests = location != FolderKind::Elsewhere;
    let start = || role::start_of(file_system, path).unwrap_or_default();
    let script = ("a script", "its name must end in `.cptest`");
    let table = match location {
        FolderKind::UnderTests => ("a table", "its name must end in `.csv`, `.tsv` or `.xlsx`"),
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
            let root = scanrig_lang::root_element(&start()).to_string();
            let hint = match location {
                FolderKind::UnderTests => "its root element must be `Test_Case`",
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
    Some(warning(MISNAMED_TEST, path, &format!("looks like {what}, but is not read"), hint))
}
