//! Finds the sources that a TwinCAT `.plcproj` selects.

use std::path::{Path, PathBuf};

use scanrig_lang::{Diagnostic, Span, TWINCAT_EXTENSIONS};

use crate::file_system::FileSystem;
use crate::message::Unplaced;
use crate::{codes, decode};

/// TwinCAT fills these folders with copies of the sources.
pub const GENERATED_FOLDERS: [&str; 3] = ["_Boot", "_CompileInfo", "_Libraries"];

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn is_project(path: &Path) -> bool {
    has_extension(path, "plcproj")
}

/// Whether `path` is named like a POU, a type or a list of variables of TwinCAT.
pub fn is_object(path: &Path) -> bool {
    TWINCAT_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// The sources among `found` that count: below a `.plcproj`, only the objects that it lists.
pub fn selected(file_system: &dyn FileSystem, mut found: Vec<PathBuf>) -> Result<Vec<PathBuf>, Diagnostic> {
    let projects: Vec<PathBuf> = found.iter().filter(|path| is_project(path)).cloned().collect();
    let folders = || projects.iter().filter_map(|project| project.parent());
    found.retain(|path| !is_object(path) || !folders().any(|folder| path.starts_with(folder)));
    for project in &projects {
        found.extend(items(file_system, project)?);
    }
    Ok(found)
}

/// The sources of a library's folder, without each TwinCAT project that refers to another one in that folder.
/// Such a project holds the library's tests or examples.
pub fn without_users(
    file_system: &dyn FileSystem,
    mut sources: Vec<PathBuf>,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let projects: Vec<PathBuf> = sources.iter().filter(|path| is_project(path)).cloned().collect();
    for project in &projects {
        let text = decode::read(file_system, project)?;
        let mut others =
            projects.iter().filter(|other| *other != project).filter_map(|other| other.file_stem());
        if others.any(|name| {
            ['"', ',']
                .iter()
                .any(|end| text.contains(&format!("Reference Include=\"{}{end}", name.display())))
        }) {
            let listed = items(file_system, project)?;
            sources.retain(|source| source != project && !listed.contains(source));
        }
    }
    Ok(sources)
}

/// The paths of the objects that a `.plcproj` lists and does not exclude from its build.
fn items(file_system: &dyn FileSystem, project: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let text = decode::read(file_system, project)?;
    // The compiler reads the project too, and says where it is broken.
    let Ok(document) = scanrig_lang::open_xml(&text, Span::NOWHERE.file()) else { return Ok(Vec::new()) };
    let listed = |kind: &'static str, is_excluded: bool| {
        let nodes = document.descendants().filter(move |node| {
            node.has_tag_name(kind)
                && is_excluded
                    == node
                        .children()
                        .any(|mark| mark.has_tag_name("ExcludeFromBuild") && mark.text() == Some("true"))
        });
        nodes.filter_map(|node| node.attribute("Include"))
    };
    let excluded: Vec<String> = listed("Folder", true).map(|folder| format!("{folder}\\")).collect();
    let items = listed("Compile", false)
        .filter(|item| is_object(Path::new(item)) && !excluded.iter().any(|folder| item.starts_with(folder)));
    let folder = project.parent().unwrap_or(Path::new(""));
    let find = |item: &str| {
        let parts = item
            .split(['\\', '/'])
            .map(unescaped)
            .try_fold(folder.to_path_buf(), |path, part| entry(file_system, &path, &part));
        parts.ok_or_else(|| {
            codes::LISTED_FILE_MISSING
                .unplaced_error(format!("{} lists `{item}`, but there is no such file", project.display()))
                .with_hint("restore the file, or remove it from the project")
        })
    };
    items.map(find).collect()
}

/// Decodes a name in a `.plcproj`. MSBuild writes the characters that it gives a meaning as `%` and two hex digits.
fn unescaped(name: &str) -> String {
    "();'@$%".chars().fold(name.into(), |name, c| {
        name.replace(&format!("%{:02X}", c as u8), &c.to_string())
            .replace(&format!("%{:02x}", c as u8), &c.to_string())
    })
}

/// The entry of `folder` with this name in any letter case, because TwinCAT projects come from Windows.
fn entry(file_system: &dyn FileSystem, folder: &Path, name: &str) -> Option<PathBuf> {
    Some(folder.join(name)).filter(|path| file_system.exists(path)).or_else(|| {
        let entries = file_system.list(&Path::new(".").join(folder)).ok()?;
        let matching =
            entries.iter().filter(|entry| entry.to_string_lossy().to_lowercase() == name.to_lowercase());
        matching.min().map(|entry| folder.join(entry))
    })
}
