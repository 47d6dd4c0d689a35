//! Decides whether standard output and standard error can show the lines and marks of Unicode.

use std::io::{self, IsTerminal};
use std::sync::LazyLock;

use scanrig_lang::Diagnostic;
use scanrig_report::symbols::Symbols;
use scanrig_workbench::codes;
use scanrig_workbench::message::Unplaced;

/// The environment variable with which the user decides.
const SETTING: &str = "SCANRIG_SYMBOLS";

/// The symbols for standard output.
pub static OUTPUT: LazyLock<Symbols> = LazyLock::new(|| for_stream(&io::stdout()));
/// The symbols for standard error.
pub static ERRORS: LazyLock<Symbols> = LazyLock::new(|| for_stream(&io::stderr()));

fn variable(name: &str) -> Option<String> {
    std::env::var_os(name)
        .map(|value| value.to_string_lossy().to_lowercase())
        .filter(|value| !value.is_empty())
}

/// The user's choice, if there is one.
pub fn chosen() -> Result<Option<Symbols>, Diagnostic> {
    match variable(SETTING).as_deref() {
        None => Ok(None),
        Some("ascii") => Ok(Some(Symbols::Ascii)),
        Some("unicode") => Ok(Some(Symbols::Unicode)),
        Some(other) => Err(codes::UNKNOWN_SETTING
            .unplaced_error(format!("the environment variable {SETTING} has the unknown value `{other}`"))
            .with_hint("it can be `ascii` or `unicode`")),
    }
}

fn for_stream(stream: &impl IsTerminal) -> Symbols {
    // A file or a pipe gets UTF-8, like all that scanrig writes.
    let is_limited = || {
        stream.is_terminal() && if cfg!(windows) { is_old_console(variable) } else { lacks_unicode(variable) }
    };
    chosen().ok().flatten().unwrap_or_else(|| if is_limited() { Symbols::Ascii } else { Symbols::Unicode })
}

/// Whether this may be the old console window of Windows, whose fonts lack most symbols. The newer terminals name
/// themselves in the environment.
fn is_old_console(variable: impl Fn(&str) -> Option<String>) -> bool {
    ["WT_SESSION", "TERM_PROGRAM", "TERM", "ConEmuANSI"].into_iter().all(|name| variable(name).is_none())
}

/// Whether the locale names another encoding than UTF-8, or the terminal is one with few symbols. A missing locale
/// tells nothing, because containers have none.
fn lacks_unicode(variable: impl Fn(&str) -> Option<String>) -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(&variable).unwrap_or_default();
    let has_other_encoding = locale.split_once('.').is_some_and(|(_, encoding)| !encoding.starts_with("utf"));
    has_other_encoding
        || ["c", "posix"].contains(&locale.as_str())
        || variable("TERM").is_some_and(|name| name == "linux" || name.starts_with("vt"))
}

/// A stream that gets its text through [`Symbols::render`].
#[cfg(feature = "monitor")]
pub struct Rendered<W>(pub W, pub Symbols);

#[cfg(feature = "monitor")]
impl<W: io::Write> io::Write for Rendered<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Formatted text arrives in whole characters.
        for chunk in bytes.utf8_chunks() {
            self.0.write_all(self.1.render(chunk.valid()).as_bytes())?;
            self.0.write_all(chunk.invalid())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn environment(settings: &str) -> impl Fn(&str) -> Option<String> {
        move |name| {
            Some(settings.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))?.into())
        }
    }

    #[test]
    fn only_a_sign_of_a_limited_terminal_gives_ascii() {
        for settings in
            ["", "LANG=de_de.utf-8", "LANG=c.utf8", "LANG=en_in", "LC_ALL=c.utf-8 LANG=c", "TERM=xterm"]
        {
            assert!(!lacks_unicode(environment(settings)), "{settings}");
        }
        for settings in
            ["LANG=c", "LANG=de_de.iso-8859-1", "LC_ALL=posix LANG=c.utf-8", "TERM=linux", "TERM=vt220"]
        {
            assert!(lacks_unicode(environment(settings)), "{settings}");
        }
        assert!(is_old_console(environment("LANG=c.utf-8")));
        assert!(
            !is_old_console(environment("WT_SESSION=1"))
                && !is_old_console(environment("TERM_PROGRAM=vscode"))
        );
    }
}
