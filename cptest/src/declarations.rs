//! ALIAS, POINTS and the labels, which describe a test and are no steps of it. Scripts, tables and the debugger all read
//! them here.

use std::collections::HashSet;

use scanrig_lang::{Diagnostic, Names, Remembered, Setup, Shape, Span, Variable, Viewpoint, shape_of};

use crate::codes;
use crate::labels::Labels;
use crate::phrase::Phrase;
use crate::points::Points;

/// The most aliases that one test, or the top of one file, may declare.
pub(crate) const MOST_ALIASES: usize = 10_000;

/// One ALIAS line.
#[derive(Clone, Debug)]
pub(crate) struct Alias {
    pub name: String,
    /// The variable or the address that the name stands for.
    pub target: String,
    /// The place of the target.
    pub span: Span,
}

impl Alias {
    /// Reads a line that starts with ALIAS.
    pub fn read(line: Phrase<'_>) -> Result<Alias, Diagnostic> {
        let is_variable = |word: Phrase<'_>| shape_of(word.text) == Shape::Name;
        let is_new_name = |word: Phrase<'_>| is_variable(word) && word.keyword().1.is_empty();
        let misuse = |name: Phrase<'_>, target: &str| {
            line.error(
                codes::INSTRUCTION_MALFORMED,
                "ALIAS needs a new name, and then a variable or an address",
            )
            .with_hint(format!("write `ALIAS {} {target}`", name.text))
        };
        match line.keyword().1.words()[..] {
            [name, target] if is_new_name(name) && is_variable(target) => {
                Ok(Alias { name: name.text.into(), target: target.text.into(), span: target.span })
            }
            [name, target] | [name, _, target]
                if is_new_name(name) && shape_of(target.text.trim_end_matches(';')) == Shape::Name =>
            {
                Err(misuse(name, target.text.trim_end_matches(';')))
            }
            [target, name] | [target, _, name] if is_new_name(name) && is_variable(target) => {
                Err(misuse(name, target.text))
            }
            _ => Err(misuse(Phrase::new("Start", Span::NOWHERE), "%IX0.0")
                .with_hint("write it like `ALIAS Start %IX0.0`")),
        }
    }

    /// The line of a failure that says what the alias stands for, if `variable` was found by it.
    pub fn describe(&self, variable: &Variable, setup: &Setup) -> Option<String> {
        let (root, rest) = Phrase::new(variable.name(), Span::NOWHERE).keyword();
        if !root.is(&self.name) {
            return None;
        }
        let is_address = self.target.contains('%') && rest.is_empty();
        let declared = is_address.then(|| setup.declared(variable)).flatten();
        Some(match declared.filter(|(declared, _)| declared.is_same(variable)) {
            Some((declared, _)) => {
                format!("{} is {}, which the program calls {}", self.name, self.target, declared.name())
            }
            None => format!("{} is {}", self.name, self.target),
        })
    }
}

/// The names that a test or a debugging session has added to those of the program.
#[derive(Clone, Debug, Default)]
pub struct Aliases {
    /// The aliases in their order. A later one wins over an earlier one of its name.
    pub(crate) list: Vec<Alias>,
    /// The names of LET.
    pub(crate) remembered: Vec<Remembered>,
}

impl Aliases {
    /// The names of `setup` as they are seen from `from`, with these aliases.
    pub fn names<'a>(&self, setup: &'a Setup, from: Option<Viewpoint>) -> Names<'a> {
        self.resolve(setup, |_, _| {}).seen_from(from)
    }

    /// The names of `setup` with these aliases. `report` gets each alias, with its error if its target does not exist.
    pub(crate) fn resolve<'a>(
        &self,
        setup: &'a Setup,
        mut report: impl FnMut(&Alias, Option<Diagnostic>),
    ) -> Names<'a> {
        let mut names = Names::new(setup, None);
        for alias in &self.list {
            report(alias, names.define(&alias.name, &alias.target, alias.span).err());
        }
        self.remembered.iter().for_each(|remembered| names.remember(remembered.clone()));
        names
    }

    /// Adds the ALIAS `line` that was typed at a prompt. The alias keeps its meaning when the viewpoint changes.
    pub fn add_typed(
        &mut self,
        line: &str,
        setup: &Setup,
        from: Option<Viewpoint>,
    ) -> Result<(), Diagnostic> {
        let mut alias = Alias::read(Phrase::new(line, Span::NOWHERE.part(0..line.len())))?;
        let variable = self.names(setup, from).variable(&alias.target, alias.span)?;
        if variable.is_temporary() {
            let message =
                format!("`{}` exists only while one call runs, so it can have no alias", alias.target);
            return Err(codes::TEST_OPERAND_WRONG.error(alias.span, message));
        }
        alias.target = variable.name().into();
        self.remembered.retain(|known| !known.name().eq_ignore_ascii_case(&alias.name));
        self.list.push(alias);
        Ok(())
    }
}

/// The ALIAS and POINTS lines and the labels of one test, or those above the first test of a file.
#[derive(Default)]
pub(crate) struct Declarations {
    pub aliases: Aliases,
    pub points: Option<(Points, Span)>,
    pub labels: Labels,
}

impl Declarations {
    /// Whether `line` starts with ALIAS, POINTS, TAG, SKIP or KNOWN.
    pub fn is_one(line: Phrase<'_>) -> bool {
        let (keyword, _) = line.keyword();
        keyword.is("ALIAS") || keyword.is("POINTS") || Labels::is_keyword(keyword)
    }

    /// Adds a line that [is a declaration](Declarations::is_one).
    pub fn add(&mut self, line: Phrase<'_>) -> Result<(), Diagnostic> {
        let (keyword, rest) = line.keyword();
        if keyword.is("ALIAS") {
            self.add_alias(Alias::read(line)?, line.span)
        } else if keyword.is("POINTS") {
            self.add_points(line, rest)
        } else {
            self.labels.add(line)
        }
    }

    /// Adds the aliases of an included file, and returns their errors. The same file may have been included before.
    pub fn add_included(&mut self, aliases: &[Alias]) -> Vec<Diagnostic> {
        let known: HashSet<Span> = self.aliases.list.iter().map(|alias| alias.span).collect();
        let new = aliases.iter().filter(|alias| !known.contains(&alias.span));
        new.filter_map(|alias| self.add_alias(alias.clone(), alias.span).err()).collect()
    }

    /// Adds `alias`, whose errors are placed at `span`.
    fn add_alias(&mut self, alias: Alias, span: Span) -> Result<(), Diagnostic> {
        let known = &mut self.aliases.list;
        if known.len() == MOST_ALIASES {
            let message = format!("there are more aliases than the limit of {MOST_ALIASES}");
            return Err(codes::TEST_TOO_LARGE.error(span, message));
        }
        if let Some(first) = known.iter().find(|known| known.name.eq_ignore_ascii_case(&alias.name)) {
            return Err(codes::SAID_TWICE_IN_TEST
                .error(span, format!("there are two aliases called `{}`", alias.name))
                .with_related(first.span, "the first"));
        }
        known.push(alias);
        Ok(())
    }

    fn add_points(&mut self, line: Phrase<'_>, number: Phrase<'_>) -> Result<(), Diagnostic> {
        let points = Points::parse(number.text).ok_or_else(|| {
            let message =
                format!("POINTS needs a number from 0 to {}, with at most two decimals", Points::MOST);
            line.error(codes::INSTRUCTION_MALFORMED, message)
                .with_hint("write it like `POINTS 2` or `POINTS 0.5`")
        })?;
        match self.points.replace((points, line.span)) {
            Some((_, first)) => Err(line
                .error(codes::SAID_TWICE_IN_TEST, "a test has only one POINTS line")
                .with_related(first, "the first")
                .with_hint("to give points for each part, make each part a TEST")),
            None => Ok(()),
        }
    }
}
