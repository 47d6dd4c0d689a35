//! Looks for errors in the DEFINEs that no test uses.
//!
//! Such a DEFINE has no arguments and no setup. So its lines are read with unknown arguments, on each setup that the
//! tests have, and a line is reported only if it fits none of them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use scanrig_lang::{Caseless, Diagnostic, FileId, Setup, Span};

use super::arguments::Argument;
use super::expand::{Expanded, Expander, Purpose, Size, name_and_value};
use super::file::Script;
use super::instruction::Reader;
use super::outline::{Definition, Item, Part};
use super::problems::{Problem, Problems};
use super::scopes::{Owners, Scopes};
use super::steps::{SoFar, StepReader};
use super::words::Words;
use crate::origins::{Chain, START_OF_FILES};
use crate::{codes, mistakes};

/// The problems of those DEFINEs of `scripts` whose places are not in `used`. The last of `setups` is the whole controller.
pub(crate) fn try_unused(
    scripts: &[&Script],
    setups: &[&Arc<Setup>],
    mut used: HashSet<Span>,
) -> Vec<Diagnostic> {
    if scripts.iter().all(|script| script.library.values().all(|definition| used.contains(&definition.span)))
    {
        return Vec::new();
    }
    let has_tests: HashMap<FileId, bool> =
        scripts.iter().map(|script| (script.file, !script.sections.is_empty())).collect();
    let excused = names_of_tests(scripts);
    let mut problems = Vec::new();
    for script in scripts {
        // An included file that is itself among the scripts has its own turn.
        let is_own = |file: FileId| file == script.file || !has_tests.contains_key(&file);
        let mut unused: Vec<&Definition> = script.library.values().map(|definition| &**definition).collect();
        unused.retain(|definition| is_own(definition.span.file()) && !used.contains(&definition.span));
        unused.sort_by_key(|definition| definition.span);
        for error in errors_on_all(script, &unused, setups, &excused, &mut used) {
            match has_tests.get(&error.span().file()) {
                _ if mistakes::OWN_ERRORS.contains(&error.code()) => problems.push(error),
                Some(true) => {
                    problems.push(error.with_note("no test uses this DEFINE, but it is checked too"))
                }
                // The tests that a shared DEFINE is meant for may not be written yet, or may not be among these.
                Some(false) => {
                    let message =
                        format!("no test uses this DEFINE, and it would be refused: {}", error.message());
                    let warning = codes::DEFINE_DOES_NOT_FIT.warning(error.span(), message);
                    problems.push(warning.with_optional_hint(error.hint().map(String::from)));
                }
                None => {}
            }
        }
    }
    problems
}

/// The names of all aliases and LETs in `scripts`, in capitals, and the name of unknown arguments.
/// A DEFINE may rely on the test that uses it for these.
fn names_of_tests(scripts: &[&Script]) -> HashSet<String> {
    let mut names = HashSet::from([Argument::UNKNOWN.folded()]);
    for script in scripts {
        let parts: Vec<&Part> =
            script.sections.iter().map(|section| &section.part).chain([&script.preamble]).collect();
        let aliases = parts.iter().flat_map(|part| &part.declarations.aliases.list);
        names.extend(aliases.map(|alias| alias.name.folded()));
        let bodies = script.library.values().map(|definition| &definition.body);
        for items in parts.iter().map(|part| &part.items).chain(bodies) {
            Item::each_line(items, &mut |line| {
                let instruction = line.part(Words::of(line.text).action.unwrap_or(0)..line.text.len());
                if let (true, Ok((name, _))) =
                    (instruction.keyword().0.is("LET"), name_and_value(instruction))
                {
                    names.insert(name.text.folded());
                }
            });
        }
    }
    names
}

/// The errors of those lines of the `unused` DEFINEs of `script` that have an error on each of `setups`.
fn errors_on_all(
    script: &Script,
    unused: &[&Definition],
    setups: &[&Arc<Setup>],
    excused: &HashSet<String>,
    used: &mut HashSet<Span>,
) -> Vec<Diagnostic> {
    let Some(controller) = setups.last().filter(|_| !unused.is_empty()) else { return Vec::new() };
    let aliases = &script.preamble.declarations.aliases;
    let mut problems = Problems::default();
    let mut expander = Expander {
        library: &script.library,
        names: &aliases.names(controller, None),
        purpose: Purpose::Trial,
        scopes: Scopes::new(Vec::new(), Owners::new()),
        chain: Chain::default(),
        size: &mut Size::default(),
        used,
        problems: &mut problems,
    };
    let lines: Vec<Expanded<'_>> =
        unused.iter().flat_map(|definition| expander.try_out(definition)).collect();
    let mut remaining: Option<Vec<Problem>> = None;
    for setup in setups {
        let mut found = Problems::default();
        let mut so_far = SoFar {
            next_offset: START_OF_FILES,
            excused: excused.clone(),
            is_trial: true,
            ..SoFar::default()
        };
        let mut reader = Reader::new(setup, aliases.names(setup, None));
        StepReader { reader: &mut reader, so_far: &mut so_far, problems: &mut found }.steps(&lines);
        let wrong_lines: HashSet<Span> = found.errors().map(|error| error.line).collect();
        let remaining = remaining.get_or_insert_with(|| found.errors().cloned().collect());
        remaining.retain(|error| wrong_lines.contains(&error.line));
        if remaining.is_empty() {
            break;
        }
    }
    problems.errors().chain(remaining.iter().flatten()).map(Problem::with_chain).collect()
}
