//! Makes the paths in `project.ron` mean the same on Windows and on other systems.

use std::path::{Path, PathBuf};

use scanrig_lang::{Diagnostic, Span};

use crate::codes;
use crate::file_system::FileSystem;

/// The hint for a backslash that the file's syntax has taken for the start of an escape.
pub const BACKSLASH_HINT: &str =
    r#"in a path, write `/` in place of `\`, as in `"src/main.st"`; that works on Windows too"#;

/// Replaces the backslashes in a path that the settings in `folder` list at `span`. A file whose name really has such
/// characters is left alone.
pub fn adapt(
    file_system: &dyn FileSystem,
    folder: &Path,
    (listed, span): &mut (PathBuf, Span),
) -> Result<(), Diagnostic> {
    let text = listed.to_string_lossy();
    let has_drive =
        matches!(text.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic());
    let is_plain = !has_drive && !text.contains(|c: char| c == '\\' || c.is_control());
    if is_plain || file_system.has_entry(&folder.join(&listed)) {
        return Ok(());
    }
    // In `"lib\tools"`, the `\t` has become a tab.
    if let Some(control) = text.chars().find(|c| c.is_control()) {
        let message = format!("`{}` in this path stands for a control character", control.escape_debug());
        return Err(codes::MALFORMED_SETTING.error(*span, message).with_hint(BACKSLASH_HINT));
    }
    if has_drive && !cfg!(windows) {
        return Err(codes::UNREADABLE_FILE
            .error(
                *span,
                format!("the path starts with the drive `{}`, but only Windows has drives", &text[..2]),
            )
            .with_hint(r#"give the path from the project's folder, as in `"../libraries"`"#));
    }
    *listed = text.replace('\\', "/").into();
    Ok(())
}
