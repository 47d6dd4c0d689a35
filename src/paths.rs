//! Does for a path on the command line what the shells of Windows leave undone.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

/// PowerShell completes a folder to `'.\My Project\'`, and passes that on with a quote in place of the last backslash.
/// No name on Windows can have a quote.
fn without_stray_quote(path: PathBuf) -> PathBuf {
    match path.to_str().and_then(|text| text.strip_suffix('"')) {
        Some(text) if cfg!(windows) => text.into(),
        _ => path,
    }
}

/// The paths that match the wildcards `*` and `?` in `path`, in the order of their names. The result is `path` itself
/// if it exists or if nothing matches, so that a later error names what the user typed.
pub fn expand(path: PathBuf) -> Vec<PathBuf> {
    let path = without_stray_quote(path);
    let Some(text) = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists()) else {
        return vec![path];
    };
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // On Windows, a bracket is an ordinary character of a name.
    let matches = glob::glob_with(&text.replace('[', "[[]"), options).into_iter().flatten();
    // A folder that cannot be listed stays in the result, so that the command reports it.
    let found: Vec<PathBuf> =
        matches.map(|found| found.unwrap_or_else(|error| error.path().into())).collect();
    if found.is_empty() { vec![path] } else { found }
}

/// The parser for an argument that takes one existing path. A wildcard in it must not match several.
pub fn one() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match &expand(path)[..] {
        [only] => Ok(only.clone()),
        several => Err(format!(
            "the wildcard matches {} paths, but this command takes one; name the folder that holds them",
            several.len()
        )),
    })
}
