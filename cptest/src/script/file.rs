//! Divides a script into its tests, and checks each test against its setup.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use scanrig_lang::{Caseless, Diagnostic, FileId, Sources, Span};

use super::arguments::{Argument, fill};
use super::each::Tuple;
use super::expand::Size;
use super::includes::Includes;
use super::lines::{self, Line};
use super::outline::{Item, Library, Outliner, Part, Place};
use super::prompt::Definitions;
use super::reading::{Context, Reading};
use crate::codes;
use crate::declarations::{Alias, Aliases};
use crate::labels::Labels;
use crate::origins::START_OF_FILES;
use crate::phrase::Phrase;
use crate::plan::{Action, Checked, Step, Test, errors_among};
use crate::points::Points;
use crate::setups::Setups;

/// The lines from one TEST to the next. They are one test, or one for each tuple of their EACH.
pub(super) struct Section {
    /// The name after `TEST`. A file without a TEST line is one test, which has no name besides the file's.
    name: Option<String>,
    span: Span,
    pub part: Part,
}

/// One test of a script.
#[derive(Clone, Copy)]
struct Member<'a> {
    section: &'a Section,
    tuple: Option<&'a Tuple>,
}

impl<'a> Member<'a> {
    /// The test's name within its file.
    fn name(self) -> Option<String> {
        let name = self.section.name.as_ref()?;
        Some(self.tuple.map_or(name.clone(), |tuple| format!("{name} {}", tuple.suffix)))
    }

    fn value_of(self, name: &str) -> Option<&'a Argument> {
        let named = |(known, _): &&(String, Argument)| known.is_same_name(name);
        self.tuple?.values.iter().find(named).map(|(_, value)| value)
    }

    /// The `operands` of a line that starts with `keyword`, with the values of the test's EACH in their places.
    fn filled(self, keyword: &str, operands: &str) -> String {
        let line = format!("{keyword} {operands}");
        let filled =
            self.tuple.and_then(|_| fill(Phrase::new(&line, Span::NOWHERE), |name| self.value_of(name)).ok());
        filled.map_or(operands.into(), |filled| filled.text[keyword.len()..].trim_start().into())
    }

    /// The test's own aliases.
    fn aliases(self) -> impl Iterator<Item = Alias> {
        self.section.part.declarations.aliases.list.iter().map(move |alias| {
            let is_own = alias.span.file() == self.section.span.file();
            let target = if is_own { self.filled("ALIAS", &alias.target) } else { alias.target.clone() };
            Alias { target, ..alias.clone() }
        })
    }
}

/// A script that is split into tests, but not yet checked against a program.
pub(crate) struct Script {
    pub(super) file: FileId,
    /// The lines above the first `TEST`, which run before each.
    pub(super) preamble: Part,
    pub(super) sections: Vec<Section>,
    pub(super) library: Arc<Library>,
    included: Vec<FileId>,
    problems: Vec<Diagnostic>,
}

/// What the checks of a script's tests share.
struct Checking<'a, 'p> {
    sources: &'a Sources,
    setups: &'a mut Setups<'p>,
    used: &'a mut HashSet<Span>,
    diagnostics: &'a mut Vec<Diagnostic>,
    size: Size,
    /// What the preamble gives, by the position of a setup.
    preambles: HashMap<usize, Reading>,
    /// By its place, the error of each alias whose target no test of the file has found so far.
    missing_targets: BTreeMap<Span, Option<Diagnostic>>,
}

impl Script {
    pub fn split(sources: &Sources, file: FileId, includes: &Includes) -> Script {
        let mut outliner = Outliner::of_file(sources, includes, file);
        // The TEST lines, and the lines before each of them and after the last.
        let (mut headings, mut groups) = (Vec::new(), vec![Vec::new()]);
        for line in lines::lines(sources.text(file), sources.whole(file), &mut outliner.problems) {
            if line.phrase().keyword().0.is("TEST") {
                headings.push(line);
                groups.push(Vec::new());
            } else if let Some(group) = groups.last_mut() {
                group.push(line);
            }
        }
        let mut parts = groups.into_iter().enumerate().map(|(position, lines)| {
            let place = if position == 0 { Place::AboveTests } else { Place::Test };
            outliner.part(lines, place, headings.get(position).map(|next: &Line| next.phrase().span))
        });
        let mut preamble = parts.next().unwrap_or_default();
        let section = |(heading, part): (&Line, Part)| {
            let line = heading.phrase();
            Section { name: Some(line.keyword().1.text.into()), span: line.span, part }
        };
        let mut sections: Vec<Section> = headings.iter().zip(parts).map(section).collect();
        // An error may have hidden the file's instructions, so such a file stays a test, and is checked as one.
        let only_shares = if outliner.shares_steps {
            !outliner.problems.iter().any(Diagnostic::is_error)
        } else {
            !preamble.declarations.aliases.list.is_empty()
        };
        if sections.is_empty() && !(preamble.items.is_empty() && only_shares) {
            let span =
                preamble.items.first().map_or(sources.whole(file).part(0..0), |item| item.first_line().span);
            sections.push(Section { name: None, span, part: std::mem::take(&mut preamble) });
        }
        let included = outliner.included_files();
        let Outliner { library, problems, .. } = outliner;
        let mut script = Script { file, preamble, sections, library: Arc::new(library), included, problems };
        let wrong_names = script.wrong_names(&headings);
        script.problems.extend(wrong_names);
        script
    }

    /// The errors for the tests that have no name, or the name of an earlier test.
    fn wrong_names(&self, headings: &[Line]) -> Vec<Diagnostic> {
        let (mut errors, mut taken) = (Vec::new(), HashMap::new());
        for (section, heading) in self.sections.iter().zip(headings) {
            let (keyword, written) = heading.phrase().keyword();
            if written.is_empty() {
                errors.push(
                    keyword
                        .error(codes::TEST_NAME_WRONG, "TEST needs a name")
                        .with_hint("say what it shows, as in `TEST pump starts after five seconds`"),
                );
                continue;
            }
            for member in members_of(section) {
                let (name, span) = (
                    member.name().unwrap_or_default(),
                    member.tuple.map_or(written.span, |tuple| tuple.span),
                );
                if let Some(earlier) = taken.insert(name.to_lowercase(), span) {
                    let error = codes::TEST_NAME_WRONG.error(span, format!("two tests are called `{name}`"));
                    errors.push(error.with_related(earlier, "the first"));
                }
            }
        }
        errors
    }

    fn members(&self) -> impl Iterator<Item = Member<'_>> {
        self.sections.iter().flat_map(members_of)
    }

    pub fn names(&self, stem: &str) -> Vec<String> {
        self.members()
            .map(|member| member.name().map_or(stem.into(), |name| format!("{stem}::{name}")))
            .collect()
    }

    /// The weight of each test. A test's own POINTS line wins over that of the file.
    pub fn points(&self) -> Vec<Points> {
        let of = |part: &Part| part.declarations.points.map(|(points, _)| points);
        let shared = of(&self.preamble).unwrap_or(Points::ONE);
        self.members().map(|member| of(&member.section.part).unwrap_or(shared)).collect()
    }

    /// The labels of each test, with those of the file.
    pub fn labels(&self) -> Vec<Labels> {
        let shared = &self.preamble.declarations.labels;
        self.members().map(|member| member.section.part.declarations.labels.within(shared)).collect()
    }

    /// The files that the script includes, directly or not.
    pub fn included(&self) -> &[FileId] {
        &self.included
    }

    /// Whether the script has DEFINEs for other files, and no test of its own.
    pub fn only_defines(&self) -> bool {
        self.sections.is_empty() && !self.library.is_empty()
    }

    /// The DEFINEs that the script's tests can use.
    pub fn definitions(&self) -> Definitions {
        Definitions::of(self.library.clone())
    }

    /// Checks each test against its setup. The preamble is checked once for each setup, and its steps come
    /// first in each test. All problems go to `diagnostics`, also those that a test's result has. `used` gets the
    /// place of each DEFINE that a test uses.
    pub fn check(
        &self,
        stem: &str,
        sources: &Sources,
        setups: &mut Setups<'_>,
        used: &mut HashSet<Span>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Checked> {
        diagnostics.extend(self.problems.iter().cloned());
        let shared_unit = unit_of(&self.preamble.items, diagnostics);
        let first_problem = diagnostics.len();
        let (size, preambles, missing_targets) = Default::default();
        let mut checking = Checking { sources, setups, used, diagnostics, size, preambles, missing_targets };
        let mut excess: Option<Diagnostic> = None;
        let tests = self.members().zip(self.names(stem)).map(|(member, name)| {
            if let Some(error) = &excess {
                return Err(vec![error.clone()]);
            }
            let test = self.check_test(member, &name, shared_unit, &mut checking);
            excess = checking.size.excess(member.section.span);
            if let (Some(error), Ok(_)) = (&excess, &test) {
                checking.diagnostics.push(error.clone());
            }
            test
        });
        let tests = tests.collect();
        // An alias that no line uses has not been reported yet. One from another file may be meant for other tests.
        let reported: HashSet<Span> =
            checking.diagnostics[first_problem..].iter().map(Diagnostic::span).collect();
        let is_new =
            |error: &Diagnostic| error.span().file() == self.file && !reported.contains(&error.span());
        checking.diagnostics.extend(checking.missing_targets.into_values().flatten().filter(is_new));
        tests
    }

    fn check_test(
        &self,
        member: Member<'_>,
        name: &str,
        shared_unit: Option<Phrase<'_>>,
        checking: &mut Checking<'_, '_>,
    ) -> Checked {
        let Checking { sources, setups, used, diagnostics, size, preambles, missing_targets } = checking;
        let Member { section, tuple } = member;
        let start = diagnostics.len();
        let own_unit = unit_of(&section.part.items, diagnostics)
            .map(|unit| (member.filled("UNIT", unit.text), unit.span));
        let unit = own_unit.as_ref().map(|(text, span)| Phrase { text, span: *span }).or(shared_unit);
        let (position, setup) = setups.get(unit, section.span).map_err(|error| {
            diagnostics.push(error.clone());
            setups.errors_of(error)
        })?;
        let mut errors = errors_among(&diagnostics[start..]);
        let mut names_with = |aliases: &Aliases| {
            aliases.resolve(&setup, |alias, error| {
                let known = missing_targets.entry(alias.span).or_insert_with(|| error.clone());
                known.take_if(|_| error.is_none());
            })
        };
        let mut context = Context { setup: &setup, library: &self.library, size, used };
        let mut aliases = self.preamble.declarations.aliases.clone();
        let preamble = preambles.entry(position).or_insert_with(|| {
            let mut reading = Reading::starting_at(START_OF_FILES, setups.hiding);
            diagnostics.extend(reading.add(&self.preamble.items, None, names_with(&aliases), &mut context));
            reading
        });
        // Each test has its own copy of the preamble's steps.
        context.size.lines += if tuple.is_some() { preamble.line_count } else { preamble.made_count };
        let mut reading = preamble.clone();
        aliases.list.extend(member.aliases());
        aliases.remembered = std::mem::take(&mut reading.remembered);
        diagnostics.extend(reading.add(&section.part.items, tuple, names_with(&aliases), &mut context));
        aliases.remembered = std::mem::take(&mut reading.remembered);
        let origins = reading.origins().clone();
        for warning in loops_without_rounds(&reading.steps) {
            diagnostics.push(origins.placed(warning.clone()));
            reading.note(warning);
        }
        errors.extend(reading.errors());
        if !errors.is_empty() {
            return Err(errors);
        }
        let chained_warnings = reading.chained_warnings(sources);
        Ok(Test {
            aliases,
            origins,
            chained_warnings,
            ..Test::new(name, section.span, position, vec![reading.steps])
        })
    }
}

/// The tests of `section`.
fn members_of(section: &Section) -> impl Iterator<Item = Member<'_>> {
    let tuples = &section.part.tuples;
    let tuples = tuples.iter().map(Some).chain(tuples.is_empty().then_some(None));
    tuples.map(move |tuple| Member { section, tuple })
}

/// Warns of each `REPEAT 0`, because the checks in it are never made.
fn loops_without_rounds(steps: &[Step]) -> Vec<Diagnostic> {
    let warnings = steps.iter().flat_map(|step| match &step.action {
        Action::Repeat(0, _) => {
            vec![codes::REPEAT_NEVER_RUNS.warning(step.span, "the lines in this REPEAT never run")]
        }
        Action::Repeat(_, body) => loops_without_rounds(body),
        _ => Vec::new(),
    });
    warnings.collect()
}

/// The text after the keyword of the `UNIT` line among `items`. Only LOG may come before that line.
fn unit_of<'a>(items: &'a [Item], diagnostics: &mut Vec<Diagnostic>) -> Option<Phrase<'a>> {
    let mut unit = None;
    for (position, (keyword, rest)) in items
        .iter()
        .map(|item| item.first_line().keyword())
        .filter(|(keyword, _)| !keyword.is("LOG"))
        .enumerate()
    {
        if keyword.is("UNIT") {
            unit = unit.or(Some(rest));
            diagnostics.extend((position > 0).then(|| {
                keyword
                    .error(
                        codes::UNIT_LINE_WRONG,
                        "UNIT must be the first instruction of its test or its file",
                    )
                    .with_hint("start another test with `TEST` and a name")
            }));
        }
    }
    unit
}
