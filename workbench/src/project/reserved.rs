//! Keeps a submission from taking a name that the teacher's tests, plant or libraries rely on.
//!
//! A program's own names win over all others. So a student's `FUNCTION ABS` would decide what `CHECK ABS(x) < 1` gives,
//! and a global `Rig` would hide the plant's program of that name from the tests.

use std::collections::HashSet;

use scanrig_cptest::Typed;
use scanrig_lang::index::{Index, Symbol, SymbolKind};
use scanrig_lang::{Diagnostic, FileId, Options, Sources, compile, is_standard_function};

use super::Project;
use crate::codes;

/// The names that a submission must not declare, in capitals.
#[derive(Default)]
pub struct Reserved {
    /// The names of functions and blocks.
    code: HashSet<String>,
    /// The names of globals and programs, and of the plant's variables that a test names without their program.
    variables: HashSet<String>,
}

/// Each word of `text` in capitals, with the text that follows it.
fn words(text: &str) -> impl Iterator<Item = (String, &str)> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = text;
    std::iter::from_fn(move || {
        let start = &rest[rest.find(is_in_word)?..];
        let word;
        (word, rest) = start.split_at(start.find(|c| !is_in_word(c)).unwrap_or(start.len()));
        Some((word.to_uppercase(), rest.trim_start()))
    })
}

/// The words in the `instructions` of tests that follow no dot, and are no aliases.
fn bare_names(instructions: &str) -> HashSet<String> {
    let mut names = HashSet::new();
    let mut aliases = HashSet::new();
    let mut follows_dot = false;
    for (word, rest) in words(instructions) {
        if word == "ALIAS" {
            aliases.extend(words(rest).next().map(|(alias, _)| alias));
        } else if !follows_dot {
            names.insert(word);
        }
        follows_dot = rest.starts_with('.');
    }
    &names - &aliases
}

fn index_of(sources: &Sources, files: &[FileId], options: &Options) -> Index {
    let mut options = options.clone();
    options.builds_index = true;
    compile(&mut sources.clone(), files, &options).index.unwrap_or_default()
}

fn is_code(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Function | SymbolKind::FunctionBlock | SymbolKind::Program)
}

fn is_variable(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Global | SymbolKind::Program | SymbolKind::ProgramInstance)
}

impl Reserved {
    /// The names that the files of `tests`, and the `supplied` sources of the plant and the libraries, rely on.
    pub(super) fn new(sources: &Sources, tests: &[FileId], supplied: &[FileId]) -> Reserved {
        // Without a student's program, the plant has errors. The index still has all names that mean something.
        let mut options = Options::default();
        options.rules = scanrig_lang::implied_rules(sources, supplied, &[], None);
        let index = index_of(sources, supplied, &options);
        let name = |symbol: &Symbol| symbol.name.to_uppercase();
        let own = || index.declarations().filter(|symbol| !symbol.is_bundled);
        let declared: HashSet<String> = own().filter(|symbol| is_code(symbol)).map(name).collect();
        let used = index.references().iter().map(|reference| index.symbol(reference.symbol));
        let mut code: HashSet<String> = used.filter(|symbol| is_code(symbol)).map(name).collect();

        let lines = tests.iter().flat_map(|&file| Typed::lines(sources.text(file)));
        let is_free_text = |line: &String| {
            let first = words(line).next().map(|(word, _)| word);
            matches!(first.as_deref(), Some("TEST" | "LOG" | "INCLUDE" | "TAG" | "SKIP" | "KNOWN"))
        };
        let instructions = lines.filter(|line| !is_free_text(line)).collect::<Vec<_>>().join("\n");
        let texts = supplied.iter().map(|&file| sources.text(file)).chain([instructions.as_str()]);
        let mut units = Vec::new();
        for (word, rest) in texts.flat_map(words) {
            match word.as_str() {
                // CHECK NEAR may be computed with these.
                "NEAR" => code.extend(["MIN".into(), "MAX".into()]),
                "CALLS" if rest.starts_with('(') => _ = code.insert(word),
                "UNIT" => units.extend(words(rest).next().map(|(unit, _)| unit)),
                _ if rest.starts_with('(') && (is_standard_function(&word) || declared.contains(&word)) => {
                    code.insert(word);
                }
                _ => {}
            }
        }
        // An exercise may ask for a block of one's own with a standard name.
        code.retain(|name| !units.contains(name));

        // A test can name a variable of the plant without its program, unless a global has that name.
        let is_in_program = |symbol: &&Symbol| {
            symbol.owner.is_some_and(|owner| index.symbol(owner).kind == SymbolKind::Program)
        };
        let bare = bare_names(&instructions);
        let members = own().filter(is_in_program).map(name).filter(|member| bare.contains(member));
        Reserved {
            code,
            variables: own().filter(|symbol| is_variable(symbol)).map(name).chain(members).collect(),
        }
    }

    /// An error for each declaration in the project's own sources that has a reserved name.
    pub fn check(&self, project: &Project) -> Vec<Diagnostic> {
        if self.code.is_empty() && self.variables.is_empty() {
            return Vec::new();
        }
        let of_controllers = project.options.controllers.iter().flat_map(|controller| &controller.files);
        let own: HashSet<&FileId> = project.shared.iter().chain(of_controllers).collect();
        let is_reserved = |symbol: &&Symbol| {
            let name = symbol.name.to_uppercase();
            own.contains(&symbol.span.file())
                && (is_code(symbol) && self.code.contains(&name)
                    || is_variable(symbol) && self.variables.contains(&name))
        };
        let error = |symbol: &Symbol| {
            let message = format!(
                "`{}` would hide a name that the teacher's tests, plant or libraries use",
                symbol.name
            );
            codes::NAME_OF_THE_TEACHER.error(symbol.span, message).with_hint("give it another name")
        };
        index_of(&project.sources, &project.shared, &project.options)
            .declarations()
            .filter(is_reserved)
            .map(error)
            .collect()
    }
}
