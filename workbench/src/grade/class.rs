//! Lists the submissions in the folder of a class, and gives each a student's name and a name for its page.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use scanrig_lang::Diagnostic;

use super::GradeOptions;
use crate::codes;
use crate::file_system::{FileSystem, is_hidden};
use crate::message::{Unplaced, shown, unreadable};

/// The files and folders that operating systems and archives add.
const CLUTTER: [&str; 3] = ["__MACOSX", "Thumbs.db", "desktop.ini"];
/// The extensions of the files that a teacher keeps beside the submissions, such as earlier marks.
const TEACHERS_EXTENSIONS: [&str; 6] = ["csv", "xlsx", "html", "md", "ron", "cptest"];
/// The most bytes in the name of a page, before its number and its extension.
const LONGEST_PAGE_NAME: usize = 200;

/// What one student has handed in.
#[derive(Clone)]
pub struct Submission {
    pub student: String,
    /// The folder or the file.
    pub path: PathBuf,
    /// The name of the student's page in the folder of reports.
    pub page: String,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The submissions, in the order of their names. `warnings` gets one for the files that are taken to be the teacher's.
pub fn list(
    file_system: &dyn FileSystem,
    options: &GradeOptions,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Submission>, Diagnostic> {
    let class = &options.class;
    let mut names = file_system.list(class).map_err(|cause| unreadable(class, &cause))?;
    names.sort();
    let tests = file_system.identity(&options.tests);
    if tests == file_system.identity(class) {
        return Err(codes::CONFLICTING_OPTIONS
            .unplaced_error(
                "the tests and the class are the same folder, so the students' own tests would count",
            )
            .with_hint("keep your tests in a folder of their own"));
    }
    let reports = options.reports.as_ref().and_then(|folder| file_system.resolved(folder));
    let marks = file_system.resolved(&options.marks);
    let root = file_system.identity(class);
    let has_only_pages = |folder: &Path| {
        file_system
            .list(folder)
            .is_ok_and(|names| names.iter().all(|name| has_extension(name.as_ref(), &["html"])))
    };
    let mut paths = Vec::new();
    for name in names {
        // A link is not followed here, so that it cannot pass for one of the teacher's files.
        let (path, place) = (class.join(&name), root.join(&name));
        let is_teachers_file = file_system.is_file(&path)
            && (has_extension(&path, &TEACHERS_EXTENSIONS)
                || name_of(&path).to_lowercase().starts_with("readme."));
        if is_hidden(&path)
            || CLUTTER.iter().any(|clutter| name.eq_ignore_ascii_case(clutter))
            || place == tests
            || (Some(&place) == reports.as_ref() && has_only_pages(&path))
            || (Some(&place) == marks.as_ref() && is_teachers_file)
        {
            continue;
        } else if is_teachers_file {
            let message = format!("{} is not marked, because it is not a program", shown(&path));
            warnings.push(codes::NOT_A_SUBMISSION.unplaced_warning(message));
        } else if let Some(output) = marks.iter().chain(&reports).find(|output| output.starts_with(&place)) {
            let message =
                format!("{} would be written into the submission {}", output.display(), shown(&path));
            return Err(codes::OUTPUT_CONFLICT.unplaced_error(message).with_hint("choose another place"));
        } else {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(codes::NO_SUBMISSIONS
            .unplaced_error(format!("{} holds no submissions", class.display()))
            .with_hint("it needs one folder or source file for each student"));
    }
    Ok(named(file_system, paths))
}

/// A student is called like the folder, or like the file without its extension. Where two would then have one name,
/// the extensions stay.
fn named(file_system: &dyn FileSystem, paths: Vec<PathBuf>) -> Vec<Submission> {
    let short = |path: &Path| match file_system.is_folder(path) {
        true => name_of(path),
        false => path.file_stem().unwrap_or_default().to_string_lossy().into(),
    };
    let mut uses: HashMap<String, usize> = HashMap::new();
    for name in paths.iter().flat_map(|path| HashSet::from([short(path), name_of(path)])) {
        *uses.entry(name).or_default() += 1;
    }
    let submission = |path: PathBuf| {
        let student = Some(short(&path)).filter(|name| uses[name] == 1).unwrap_or_else(|| name_of(&path));
        Submission { page: portable(&student), student, path }
    };
    let mut submissions: Vec<Submission> = paths.into_iter().map(submission).collect();

    // A student whose name is a good file name has the first right to it. Some file systems ignore letter case.
    let mut by_right: Vec<&mut Submission> = submissions.iter_mut().collect();
    by_right.sort_by_key(|submission| submission.page != submission.student);
    let mut taken = HashSet::new();
    for submission in by_right {
        let numbered = (2..).map(|number| format!("{} ({number}).html", submission.page));
        let mut names = [format!("{}.html", submission.page)].into_iter().chain(numbered);
        submission.page = names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
    }
    submissions
}

/// `name` without the characters that some file systems refuse, and short enough for all of them.
fn portable(name: &str) -> String {
    let is_refused = |c: char| c.is_control() || "<>:\"/\\|?*".contains(c);
    let name = name.replace(is_refused, "_");
    // Windows takes a name such as `Con.html` or `Aux.html` for a device.
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let is_port =
        matches!(stem.as_bytes(), [b'C', b'O', b'M', b'1'..=b'9'] | [b'L', b'P', b'T', b'1'..=b'9']);
    let mark = if is_port || ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str()) { "_" } else { "" };
    format!("{mark}{}", &name[..name.floor_char_boundary(LONGEST_PAGE_NAME)])
}
