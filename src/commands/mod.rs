//! A module for each subcommand.

pub mod check;
pub mod new;
pub mod run;
pub mod test;

/// A word as a shell needs it.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-./:".contains(c) || (cfg!(windows) && c == '\\');
    match () {
        () if !word.is_empty() && word.chars().all(is_plain) => word.into(),
        () if cfg!(windows) || !word.contains(['"', '$', '`', '\\', '!']) => {
            format!("\"{}\"", word.replace('"', "\"\""))
        }
        () => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
