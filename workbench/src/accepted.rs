//! Accepted logs: each is a file beside its test, named after it.

use std::path::{Path, PathBuf};

use scanrig_lang::Diagnostic;

use crate::codes;
use crate::message::Unplaced;

const EXTENSION: &str = "accepted";

/// The path of the accepted log of a test in `file`.
///
/// The test `pump::fill cycle` in `tests/pump.cptest` has `tests/pump.fill-cycle.accepted`. A space becomes `-`. Any
/// other character but a letter, a digit or `_` becomes `%` and the hex digits of each byte. So two names give the same
/// file only where the file system ignores letter case.
pub fn path_for(file: &Path, test: &str) -> PathBuf {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let spelt = |c: char| match c {
        ' ' => "-".into(),
        _ if c.is_alphanumeric() || c == '_' => c.to_string(),
        _ => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
    };
    let suffix = test
        .strip_prefix(&format!("{stem}::"))
        .map(|name| format!(".{}", name.chars().map(spelt).collect::<String>()));
    file.with_file_name(format!("{stem}{}.{EXTENSION}", suffix.unwrap_or_default()))
}

/// Warns of each accepted log among `found` that is none of `used`. Renaming a test must not end its check in silence.
pub fn orphans(found: &[PathBuf], used: &[PathBuf]) -> Vec<Diagnostic> {
    let warning = |path: &PathBuf| {
        codes::ORPHANED_LOG
            .unplaced_warning(format!(
                "{} belongs to no test, so nothing is compared with it",
                path.display()
            ))
            .with_hint("if the test was renamed, rename this file too; otherwise delete the file")
    };
    found.iter().filter(|path| !used.contains(path)).map(warning).collect()
}
