//! CPTest scripts: how a file divides into tests, and a test into loops.

mod check;
mod habits;
mod instruction;
mod lines;
mod mocks;
mod scenario;
mod timed;
mod whole;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use scanrig_lang::{Diagnostic, FileId, Names, Setup, Sources, Span, limits};

pub(crate) use self::instruction::KEYWORDS;
use self::instruction::Reader;
use self::lines::Line;
pub(crate) use self::scenario::deadband;
use crate::codes;
use crate::declarations::{Aliases, Declarations};
use crate::labels::Labels;
use crate::phrase::Phrase;
use crate::plan::{Action, Check, Checked, Step, Test, errors_among};
use crate::points::Points;
use crate::setups::Setups;

/// The lines of one test, or those above the first test.
#[derive(Default)]
struct Part {
    /// The instructions, without the declarations.
    lines: Vec<Line>,
    declarations: Declarations,
}

/// One test of a script.
struct Section {
    /// The name after `TEST`. A file without a TEST line is one test, which has no name besides the file's.
    name: Option<String>,
    span: Span,
    part: Part,
}

/// A script that is split into tests, but not yet checked against a program.
pub(crate) struct Script {
    /// The lines above the first `TEST`, which run before each.
    preamble: Part,
    sections: Vec<Section>,
    problems: Vec<Diagnostic>,
}

impl Script {
    pub fn split(sources: &Sources, file: FileId) -> Script {
        let mut script = Script { preamble: Part::default(), sections: Vec::new(), problems: Vec::new() };
        let mut taken = HashMap::new();
        for line in lines::lines(sources.text(file), sources.whole(file), &mut script.problems) {
            let (keyword, name) = line.phrase().keyword();
            if !keyword.is("TEST") {
                let part =
                    script.sections.last_mut().map_or(&mut script.preamble, |section| &mut section.part);
                if Declarations::is_one(line.phrase()) {
                    script.problems.extend(part.declarations.add(line.phrase()).err());
                } else {
                    part.lines.push(line);
                }
                continue;
            }
            if name.is_empty() {
                script.problems.push(
                    keyword
                        .error(codes::TEST_NAME_WRONG, "TEST needs a name")
                        .with_hint("say what it shows, as in `TEST pump starts after five seconds`"),
                );
            } else if let Some(earlier) = taken.insert(name.text.to_lowercase(), name.span) {
                script.problems.push(
                    name.error(codes::TEST_NAME_WRONG, format!("two tests are called `{}`", name.text))
                        .with_related(earlier, "the first"),
                );
            }
            script.sections.push(Section {
                name: Some(name.text.into()),
                span: line.phrase().span,
                part: Part::default(),
            });
        }
        let Part { lines, declarations } = &script.preamble;
        let has_only_aliases = lines.is_empty() && !declarations.aliases.0.is_empty();
        if script.sections.is_empty() && !has_only_aliases {
            let span = lines.first().map_or(sources.whole(file).part(0..0), |line| line.phrase().span);
            script.sections.push(Section { name: None, span, part: std::mem::take(&mut script.preamble) });
        }
        script
    }

    pub fn names(&self, stem: &str) -> Vec<String> {
        self.sections
            .iter()
            .map(|section| section.name.as_ref().map_or(stem.into(), |name| format!("{stem}::{name}")))
            .collect()
    }

    /// The weight of each test. A test's own POINTS line wins over that of the file.
    pub fn points(&self) -> Vec<Points> {
        let of = |part: &Part| part.declarations.points.map(|(points, _)| points);
        let shared = of(&self.preamble).unwrap_or(Points::ONE);
        self.sections.iter().map(|section| of(&section.part).unwrap_or(shared)).collect()
    }

    /// The labels of each test, with those of the file.
    pub fn labels(&self) -> Vec<Labels> {
        let shared = &self.preamble.declarations.labels;
        self.sections.iter().map(|section| section.part.declarations.labels.within(shared)).collect()
    }

    /// Checks each test against its setup. The preamble is checked once for each setup, and its steps come
    /// first in each test. All problems go to `diagnostics`, also those that a test's result has.
    pub fn check(
        &self,
        stem: &str,
        setups: &mut Setups<'_>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Checked> {
        diagnostics.extend(self.problems.iter().cloned());
        let shared_unit = unit_of(&self.preamble.lines, diagnostics);
        // By the position of a setup: the preamble's steps and errors.
        let mut preambles = HashMap::new();
        // By its place, the error of each alias whose target no test of the file has found so far.
        let mut missing_targets: BTreeMap<Span, Option<Diagnostic>> = BTreeMap::new();
        let first_problem = diagnostics.len();
        let tests = self.sections.iter().zip(self.names(stem)).map(|(section, name)| {
            let start = diagnostics.len();
            let unit = unit_of(&section.part.lines, diagnostics).or(shared_unit);
            let (position, setup) = setups.get(unit, section.span).map_err(|error| {
                diagnostics.push(error.clone());
                setups.errors_of(error)
            })?;
            let mut errors = errors_among(&diagnostics[start..]);
            let mut read = |part: &Part, aliases: &Aliases| {
                let names = aliases.resolve(&setup, |alias, error| {
                    let known = missing_targets.entry(alias.span).or_insert_with(|| error.clone());
                    known.take_if(|_| error.is_none());
                });
                let reader = Reader::new(&setup, names);
                let start = diagnostics.len();
                let steps = steps(&part.lines, &reader, diagnostics);
                diagnostics.append(&mut reader.warnings.take());
                (steps, errors_among(&diagnostics[start..]))
            };
            let mut aliases = self.preamble.declarations.aliases.clone();
            let (mut all, shared_errors) =
                preambles.entry(position).or_insert_with(|| read(&self.preamble, &aliases)).clone();
            aliases.0.extend_from_slice(&section.part.declarations.aliases.0);
            let (own, own_errors) = read(&section.part, &aliases);
            all.extend(own);
            diagnostics.extend(loops_without_rounds(&all));
            errors.extend(shared_errors.into_iter().chain(own_errors));
            if !errors.is_empty() {
                return Err(errors);
            }
            Ok(Test { aliases, ..Test::new(&name, section.span, position, vec![all]) })
        });
        let tests = tests.collect();
        // An alias that no line uses has not been reported yet.
        let reported: HashSet<Span> = diagnostics[first_problem..].iter().map(Diagnostic::span).collect();
        diagnostics.extend(
            missing_targets.into_values().flatten().filter(|error| !reported.contains(&error.span())),
        );
        tests
    }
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

/// Checks lines that were typed, and stand in no file.
pub(crate) fn typed(
    text: &str,
    setup: &Arc<Setup>,
    names: Names<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Step> {
    let lines = lines::lines(text, Span::NOWHERE.part(0..text.len()), diagnostics);
    let reader = Reader::new(setup, names);
    let steps = steps(&lines, &reader, diagnostics);
    diagnostics.append(&mut reader.warnings.take());
    steps
}

/// Checks a condition in ST that stands in no file. Reports show `wording` in place of `text`.
pub(crate) fn condition(text: &str, wording: &str, setup: &Arc<Setup>) -> Result<Check, Diagnostic> {
    let mut check = Reader::new(setup, Names::new(setup, None))
        .check(Phrase::new(text, Span::NOWHERE.part(0..text.len())))?;
    if let Check::Condition(condition) = &mut check
        && let Some(condition) = Arc::get_mut(condition)
    {
        condition.text = wording.into();
    }
    Ok(check)
}

/// The instructions in `text`, without comments and line numbers.
pub(crate) fn bare_lines(text: &str) -> Vec<String> {
    let lines = lines::lines(text, Span::NOWHERE.part(0..text.len()), &mut Vec::new());
    lines.iter().map(|line| line.phrase().text.into()).collect()
}

/// The text after the keyword of the `UNIT` line among `lines`. Only LOG may come before that line.
fn unit_of<'a>(lines: &'a [Line], diagnostics: &mut Vec<Diagnostic>) -> Option<Phrase<'a>> {
    let mut unit = None;
    for (position, (keyword, rest)) in
        lines.iter().map(|line| line.phrase().keyword()).filter(|(keyword, _)| !keyword.is("LOG")).enumerate()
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

/// The count of a REPEAT that itself runs `outer` times.
fn rounds(line: Phrase<'_>, count: Phrase<'_>, outer: u64) -> Result<u64, Diagnostic> {
    const MOST: u64 = 100_000_000;
    if count.is_empty() || !count.text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(line.error(codes::INSTRUCTION_MALFORMED, "REPEAT needs a count, as in `REPEAT 3`"));
    }
    let count = count.text.parse().ok().filter(|&count: &u64| count.saturating_mul(outer) <= MOST);
    count.ok_or_else(|| {
        line.error(
            codes::TEST_TOO_LARGE,
            format!("with the loops around it, this runs more often than the limit of {MOST} times"),
        )
    })
}

/// Reads `lines` into steps, and nests the lines between REPEAT or DURING and END.
fn steps(lines: &[Line], reader: &Reader<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Step> {
    // Each open REPEAT with its count, or DURING without one; and the steps before it.
    let mut open: Vec<(Span, Option<u64>, Vec<Step>)> = Vec::new();
    let mut steps = Vec::new();
    for line in lines.iter().map(Line::phrase) {
        let (keyword, rest) = line.keyword();
        if keyword.is("REPEAT") || line.is("DURING") {
            if open.len() == limits::NESTING {
                diagnostics.push(line.error(
                    codes::TEST_TOO_LARGE,
                    format!("this is nested more deeply than the limit of {} levels", limits::NESTING),
                ));
                return Vec::new();
            }
            let outer: u64 = open.iter().filter_map(|&(_, count, _)| count).product();
            let count = keyword
                .is("REPEAT")
                .then(|| rounds(line, rest, outer).map_err(|error| diagnostics.push(error)).unwrap_or(0));
            open.push((line.span, count, std::mem::take(&mut steps)));
        } else if (keyword.is("END") || keyword.is("END_REPEAT")) && rest.is_empty() {
            match open.pop() {
                Some((span, None, before)) => {
                    let body = std::mem::replace(&mut steps, before);
                    steps.push(Step { span, action: Action::BeginDuring });
                    steps.extend(body);
                    steps.push(Step { span: line.span, action: Action::EndDuring });
                }
                Some((span, Some(count), before)) => {
                    let body = std::mem::replace(&mut steps, before);
                    steps.extend(
                        (!body.is_empty()).then_some(Step { span, action: Action::Repeat(count, body) }),
                    );
                }
                None => diagnostics.push(
                    line.error(codes::UNMATCHED_REPEAT, "this END has no REPEAT")
                        .with_hint("a TEST needs no END: it runs to the next one"),
                ),
            }
        } else if !keyword.is("UNIT") {
            let mut errors = Vec::new();
            let actions = reader.instruction(line, &mut errors);
            steps.extend(actions.into_iter().map(|action| Step { span: line.span, action }));
            match (!errors.is_empty()).then(|| reader.habit(line, &errors)).flatten() {
                Some(error) => diagnostics.push(error),
                None => diagnostics.append(&mut errors),
            }
        }
    }
    diagnostics.extend(open.into_iter().map(|(span, count, _)| {
        let block = if count.is_some() { "REPEAT" } else { "DURING" };
        codes::UNMATCHED_REPEAT.error(span, format!("this {block} has no END"))
    }));
    steps
}
