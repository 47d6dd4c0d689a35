//! Sorts the lines of a test into its declarations, its DEFINEs and its instructions, and follows its INCLUDEs.
//!
//! None of this needs a program. `expand` then puts the lines of each DO and FOR in their places.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use scanrig_lang::{Caseless, Diagnostic, FileId, Sources, Span, limits};

use super::arguments::names_in;
use super::each::{self, Tuple};
use super::includes::{Includes, path_in};
use super::lines::{Line, lines};
use crate::codes;
use crate::declarations::{Alias, Declarations};
use crate::phrase::Phrase;

/// The most files in one chain of INCLUDEs.
const DEEPEST_INCLUDE: usize = 32;

/// An instruction, with the lines that belong to it.
pub(super) enum Item {
    /// Any other line. The lines of a REPEAT or a DURING, and its END, are items of their own.
    Line(Line),
    For(Line, Vec<Item>),
    /// An INCLUDE of a file that has instructions outside its DEFINEs.
    Include(Line, Arc<[Item]>),
}

impl Item {
    pub fn first_line(&self) -> Phrase<'_> {
        let (Item::Line(line) | Item::For(line, _) | Item::Include(line, _)) = self;
        line.phrase()
    }

    /// Calls `visit` for each line of `items`, but not for the lines of included files.
    pub fn each_line<'a>(items: &'a [Item], visit: &mut impl FnMut(Phrase<'a>)) {
        for item in items {
            visit(item.first_line());
            if let Item::For(_, body) = item {
                Item::each_line(body, visit);
            }
        }
    }
}

/// One DEFINE.
pub(super) struct Definition {
    pub name: String,
    /// The place of the name.
    pub span: Span,
    pub parameters: Vec<String>,
    pub body: Vec<Item>,
}

/// The DEFINEs that a script can use, by their names in capitals.
pub(super) type Library = HashMap<String, Arc<Definition>>;

/// The lines of one test, or those above the first test.
#[derive(Default)]
pub(super) struct Part {
    /// The instructions, without the declarations and the DEFINEs.
    pub items: Vec<Item>,
    pub declarations: Declarations,
    /// The tuples of the test's EACH. Without an EACH there are none.
    pub tuples: Vec<Tuple>,
}

/// Where some lines stand. That decides which instructions they may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    AboveTests,
    Test,
    IncludedFile,
    Prompt,
}

/// An instruction whose END has not come yet.
struct Open {
    line: Line,
    /// The keyword in capitals.
    keyword: String,
    /// For FOR and DEFINE: the items before the line.
    before: Option<Vec<Item>>,
}

/// What an INCLUDE brings besides DEFINEs.
#[derive(Clone)]
struct Included {
    items: Arc<[Item]>,
    aliases: Arc<[Alias]>,
}

/// Outlines the parts of one script, and collects what they share.
#[derive(Default)]
pub(super) struct Outliner<'a> {
    /// The texts, and what each INCLUDE leads to. At a prompt there are none.
    pub files: Option<(&'a Sources, &'a Includes)>,
    /// The files that are being read, with the script itself first.
    pub open_files: Vec<FileId>,
    pub library: Library,
    pub problems: Vec<Diagnostic>,
    /// Whether there has been a DEFINE or an INCLUDE.
    pub shares_steps: bool,
    included: HashMap<FileId, Included>,
}

fn misplaced(line: Phrase<'_>, rule: &str) -> Diagnostic {
    let keyword = line.keyword().0;
    keyword.error(codes::INSTRUCTION_MISPLACED, format!("{} {rule}", keyword.text.to_ascii_uppercase()))
}

/// If `line` is an END: the keyword after `END_`, or an empty text if it has none.
fn ended_by(line: Phrase<'_>) -> Option<&'static str> {
    let ends = [("END", ""), ("END_REPEAT", "REPEAT"), ("END_FOR", "FOR"), ("END_DEFINE", "DEFINE")];
    ends.into_iter().find(|(end, _)| line.is(end)).map(|(_, opener)| opener)
}

impl<'a> Outliner<'a> {
    /// An outliner for the script `file`.
    pub fn of_file(sources: &'a Sources, includes: &'a Includes, file: FileId) -> Outliner<'a> {
        Outliner { files: Some((sources, includes)), open_files: vec![file], ..Outliner::default() }
    }

    /// The files that the script includes, directly or not.
    pub fn included_files(&self) -> Vec<FileId> {
        let mut files: Vec<FileId> = self.included.keys().copied().collect();
        files.sort();
        files
    }

    /// Outlines `lines`, among which is no TEST. `next_test` is the TEST line that follows them.
    pub fn part(&mut self, lines: Vec<Line>, place: Place, next_test: Option<Span>) -> Part {
        let mut part = Part::default();
        let mut open: Vec<Open> = Vec::new();
        let mut has_wrong_each = false;
        let mut lines = lines.into_iter();
        while let Some(line) = lines.next() {
            let phrase = line.phrase();
            let keyword = phrase.keyword().0.text.to_ascii_uppercase();
            if let Some(error) = misplacement(phrase, &keyword, place, &open) {
                self.problems.push(error);
                // The END of a DEFINE must still find it.
                if keyword != "DEFINE" {
                    continue;
                }
            }
            match keyword.as_str() {
                "FOR" | "DEFINE" if open.len() >= limits::NESTING => {
                    self.problems.push(too_deep(phrase));
                    return Part::default();
                }
                "FOR" | "DEFINE" => {
                    open.push(Open { line, keyword, before: Some(std::mem::take(&mut part.items)) })
                }
                "REPEAT" | "DURING" => {
                    part.items.push(Item::Line(line.clone()));
                    open.push(Open { line, keyword, before: None });
                }
                "INCLUDE" => self.include(line, &mut part),
                "EACH" => {
                    let mut further: Vec<Line> = Vec::new();
                    while further.last().unwrap_or(&line).phrase().text.ends_with(',')
                        && let Some(next) = lines.next()
                    {
                        further.push(next);
                    }
                    let added = add_each(&line, &further, place, &mut part);
                    has_wrong_each |= added.is_err();
                    self.problems.extend(added.err());
                }
                _ if let Some(ended) = ended_by(phrase) => {
                    self.end(line, ended, open.pop(), place, &mut part)
                }
                _ if place != Place::Prompt && Declarations::is_one(phrase) => {
                    self.problems.extend(part.declarations.add(phrase).err())
                }
                _ => part.items.push(Item::Line(line)),
            }
        }
        self.close(open, place, next_test, &mut part);
        if has_wrong_each {
            // Without the values, each use of a name would be one more error.
            return Part::default();
        } else if let Some(tuple) = part.tuples.first() {
            let names: Vec<&String> = tuple.values.iter().map(|(name, _)| name).collect();
            let targets =
                part.declarations.aliases.list.iter().map(|alias| format!("ALIAS {}", alias.target));
            let targets: Vec<String> = targets.collect();
            if unused(&names, &part.items, &targets).len() == names.len() {
                let message = "the test uses no name of this EACH, so all its tests are the same";
                self.problems.push(codes::PARAMETER_NOT_USED.warning(tuple.span, message));
            }
        }
        part
    }

    /// Takes the END `line`, which closes `open`. `ended` is the keyword that the line itself names, if any.
    fn end(&mut self, line: Line, ended: &str, open: Option<Open>, place: Place, part: &mut Part) {
        let Some(Open { line: first, keyword, before }) = open else {
            if place == Place::IncludedFile || matches!(ended, "FOR" | "DEFINE") {
                self.problems
                    .push(line.phrase().error(codes::UNMATCHED_REPEAT, "this END has nothing to close"));
            } else {
                // The reader of steps reports it.
                part.items.push(Item::Line(line));
            }
            return;
        };
        if !ended.is_empty() && ended != keyword {
            let error =
                line.phrase().error(codes::UNMATCHED_REPEAT, format!("END_{ended} cannot close a {keyword}"));
            self.problems.push(error.with_related(first.phrase().span, "this needs its END first"));
        }
        let Some(before) = before else { return part.items.push(Item::Line(line)) };
        let body = std::mem::replace(&mut part.items, before);
        if keyword == "FOR" {
            part.items.push(Item::For(first, body));
        } else if let Some(definition) = self.define(first.phrase(), body) {
            let names: Vec<&String> = definition.parameters.iter().collect();
            for name in unused(&names, &definition.body, &[]) {
                let message = format!("`{}` never uses its parameter `{name}`", definition.name);
                self.problems.push(codes::PARAMETER_NOT_USED.warning(first.phrase().span, message));
            }
        }
    }

    /// Reports the instructions that are still `open` when their part ends.
    fn close(&mut self, open: Vec<Open>, place: Place, next_test: Option<Span>, part: &mut Part) {
        for Open { line, keyword, before } in open.into_iter().rev() {
            // The reader of steps reports a REPEAT or a DURING of the script itself.
            if before.is_none() && place != Place::IncludedFile {
                continue;
            }
            let error = line.phrase().error(codes::UNMATCHED_REPEAT, format!("this {keyword} has no END"));
            self.problems.push(match next_test {
                Some(test) => error.with_related(test, "the END must come before this TEST"),
                None => error,
            });
            part.items = before.unwrap_or_default();
            if keyword == "DEFINE" {
                self.define(line.phrase(), Vec::new());
            }
        }
    }

    /// Adds the DEFINE that starts with `line` to the library.
    fn define(&mut self, line: Phrase<'_>, body: Vec<Item>) -> Option<Arc<Definition>> {
        self.shares_steps = true;
        let words = line.keyword().1.words();
        let read = || {
            let (name, parameters) = words.split_first().ok_or_else(|| {
                line.error(codes::INSTRUCTION_MALFORMED, "DEFINE needs a name")
                    .with_hint("write it like `DEFINE extend cylinder limit`")
            })?;
            each::new_names(&[*name])?;
            if let Some(first) = self.library.get(&name.text.folded()) {
                return Err(name
                    .error(codes::SAID_TWICE_IN_TEST, format!("two DEFINEs are called `{}`", name.text))
                    .with_related(first.span, "the first")
                    .with_hint("a DEFINE holds for its whole file, and for each file that includes it"));
            }
            let parameters = each::new_names(parameters)?;
            Ok(Arc::new(Definition { name: name.text.into(), span: name.span, parameters, body }))
        };
        let definition = read().map_err(|error| self.problems.push(error)).ok()?;
        self.library.insert(definition.name.folded(), definition.clone());
        Some(definition)
    }

    /// Adds the aliases and the instructions of the file that `line` names to `part`.
    fn include(&mut self, line: Line, part: &mut Part) {
        self.shares_steps = true;
        match self.included(line.phrase()) {
            Ok(Included { items, aliases }) => {
                self.problems.append(&mut part.declarations.add_included(&aliases));
                if !items.is_empty() {
                    part.items.push(Item::Include(line, items));
                }
            }
            Err(error) => self.problems.push(error),
        }
    }

    /// Reads the file that the INCLUDE `line` names. Each file is read once, however many routes lead to it.
    fn included(&mut self, line: Phrase<'_>) -> Result<Included, Diagnostic> {
        let path = path_in(line).ok_or_else(|| {
            line.error(codes::INSTRUCTION_MALFORMED, "INCLUDE needs the name of a file")
                .with_hint("write it like `INCLUDE steps.cptest`")
        })?;
        let refusal = |message: String| path.error(codes::CANNOT_INCLUDE, message);
        let Some((sources, includes)) = self.files else {
            return Err(refusal("INCLUDE works only in a file".into())
                .with_hint("`scanrig debug --test NAME` brings the DEFINEs that this test can use"));
        };
        let file = includes.get(path.span).unwrap_or_else(|| {
            Err(refusal("this script was given as text, so it has no folder to include from".into()))
        })?;
        if let Some(known) = self.included.get(&file) {
            return Ok(known.clone());
        } else if let Some(first) = self.open_files.iter().position(|open| *open == file) {
            let circle: Vec<&str> =
                self.open_files[first..].iter().chain([&file]).map(|file| sources.name(*file)).collect();
            return Err(refusal(format!("{} would include itself", sources.name(file)))
                .with_note(circle.join(" includes "))
                .with_hint("move what both files need into a third file"));
        } else if self.open_files.len() > DEEPEST_INCLUDE {
            let message =
                format!("INCLUDEs are nested more deeply than the limit of {DEEPEST_INCLUDE} files");
            return Err(path.error(codes::TEST_TOO_LARGE, message));
        }
        let lines = lines(sources.text(file), sources.whole(file), &mut self.problems);
        if let Some(test) = lines.iter().map(Line::phrase).find(|line| line.keyword().0.is("TEST")) {
            return Err(refusal(format!("{} has tests, so it cannot be included", sources.name(file)))
                .with_related(test.span, "its first test")
                .with_hint("move the DEFINEs and aliases that both files need into a file without TEST"));
        }
        self.open_files.push(file);
        let part = self.part(lines, Place::IncludedFile, None);
        self.open_files.pop();
        let included = Included { items: part.items.into(), aliases: part.declarations.aliases.list.into() };
        self.included.insert(file, included.clone());
        Ok(included)
    }
}

pub(super) fn too_deep(line: Phrase<'_>) -> Diagnostic {
    let message = format!("this is nested more deeply than the limit of {} levels", limits::NESTING);
    line.error(codes::TEST_TOO_LARGE, message)
}

/// The error for a `line` that cannot stand at `place`, or inside the instructions that are `open`.
fn misplacement(line: Phrase<'_>, keyword: &str, place: Place, open: &[Open]) -> Option<Diagnostic> {
    let describes_test = keyword == "UNIT" || Declarations::is_one(line);
    let around = match keyword {
        "DEFINE" | "INCLUDE" | "EACH" => open.last(),
        // Only the innermost instructions are looked at, because REPEATs may be nested to any depth here.
        _ if describes_test => open.iter().rev().take(limits::NESTING).find(|open| open.before.is_some()),
        _ => return None,
    };
    if let Some(Open { line: first, keyword, .. }) = around {
        let error = misplaced(line, &format!("cannot stand inside a {keyword}"));
        return Some(error.with_related(first.phrase().span, "this has had no END yet"));
    }
    (describes_test && keyword != "ALIAS" && place == Place::IncludedFile).then(|| {
        misplaced(line, "cannot stand in a file that is included")
            .with_hint("move it to the file with the tests")
    })
}

/// Adds the tuples of the EACH that starts with `line` to `part`.
fn add_each(line: &Line, further: &[Line], place: Place, part: &mut Part) -> Result<(), Diagnostic> {
    let is_heading = |item: &Item| {
        let keyword = item.first_line().keyword().0;
        keyword.is("UNIT") || keyword.is("LOG")
    };
    if place != Place::Test || !part.items.iter().all(is_heading) {
        return Err(misplaced(line.phrase(), "must stand just after a TEST line")
            .with_hint("to repeat some lines within one test, use FOR, or DEFINE and DO"));
    } else if let Some(first) = part.tuples.first() {
        return Err(line
            .phrase()
            .error(codes::SAID_TWICE_IN_TEST, "a test has only one EACH")
            .with_related(first.span, "the first")
            .with_hint("to go on in the next line, end the first line with a comma"));
    }
    part.tuples = each::tuples(line, further)?;
    Ok(())
}

/// Those of `names` that neither `items` nor the `further` lines use.
fn unused<'n>(names: &[&'n String], items: &[Item], further: &[String]) -> Vec<&'n String> {
    let mut used: HashSet<String> = further.iter().flat_map(|line| names_in(line)).map(str::folded).collect();
    if !names.is_empty() {
        Item::each_line(items, &mut |line| used.extend(names_in(line.text).into_iter().map(str::folded)));
    }
    names.iter().copied().filter(|name| !used.contains(&name.folded())).collect()
}
