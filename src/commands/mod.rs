//! A module for each subcommand.

pub mod check;
pub mod debug;
pub mod explain;
pub mod generate;
pub mod map;
pub mod monitor;
pub mod mutate;
pub mod new;
mod peers;
pub mod run;
mod selection;
mod skew;
pub mod sources;
pub mod test;

use std::path::Path;

use scanrig_lang::{Diagnostic, Setup, Sources, Span, Variable, did_you_mean};
use scanrig_tui::Workspace;

use crate::console::{self, Outcome, error, refuse};

fn no_program(path: &Path) -> Diagnostic {
    error(format!("{} has no PROGRAM to run", path.display()))
        .with_hint("a test can run a function or function block alone, with UNIT")
}

/// What `--var` asks for, or else `otherwise`; with an array, structure or block spelt out.
fn chosen_variables(
    setup: &Setup,
    names: &[String],
    otherwise: Vec<Variable>,
    limit: usize,
) -> Outcome<Vec<Variable>> {
    let (mut named, mut errors) = (Vec::new(), Vec::new());
    for name in names {
        match setup.variable(name, Span::NOWHERE) {
            Ok(variable) => named.push(variable),
            Err(problem) => errors.push(problem.with_note(format!("in `--var {name}`"))),
        }
    }
    console::report(&errors, &Sources::default())?;
    let shown = if names.is_empty() { otherwise } else { named };
    let variables: Vec<Variable> =
        shown.into_iter().flat_map(|variable| setup.leaves(variable)).take(limit + 1).collect();
    if variables.len() > limit {
        return Err(refuse(
            error(format!("there are more values to show than the limit of {limit}"))
                .with_hint("choose some with `--var`"),
        ));
    }
    Ok(variables)
}

/// The position of the test that a flag names. `all` are the names of the project's tests, checked or not.
fn chosen_test(name: &str, workspace: &Workspace, all: &[String]) -> Outcome<usize> {
    let suite = workspace.tests.as_ref().map_err(|errors| console::refuse_all(errors, &workspace.sources))?;
    find_test(name, &suite.names().collect::<Vec<_>>(), all).map_err(refuse)
}

/// The position among `checked` of the test with this name, or else of the only one that has it in its name.
fn find_test(name: &str, checked: &[&str], all: &[String]) -> Result<usize, Diagnostic> {
    let lower = name.to_lowercase();
    let found: Vec<usize> =
        (0..checked.len()).filter(|&test| checked[test].to_lowercase().contains(&lower)).collect();
    match (found.iter().find(|&&test| checked[test].to_lowercase() == lower), &found[..]) {
        (Some(&test), _) | (None, &[test]) => Ok(test),
        (None, []) => Err(error(format!("no test found whose name contains `{name}`"))
            .with_hint("`scanrig test --list` shows the names")
            .with_optional_hint(did_you_mean(
                name,
                all.iter().flat_map(|name| name.split("::").chain([name.as_str()])),
            ))),
        (None, several) => {
            let names: Vec<String> =
                several.iter().take(10).map(|&test| format!("`{}`", checked[test])).collect();
            Err(error(format!("{} tests have `{name}` in their name", several.len()))
                .with_hint(format!("write one of {}", names.join(", "))))
        }
    }
}

/// A share from 0 to 100, with or without its sign.
fn percentage(text: &str) -> Result<f64, String> {
    let number = text.trim_end_matches('%').parse().ok().filter(|number| (0.0..=100.0).contains(number));
    number.ok_or_else(|| format!("`{text}` is not a percentage from 0 to 100"))
}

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
