//! The names that one test can use: those of the program, and the test's own aliases and remembered values, which win over them.

use std::borrow::Cow;

use super::remembered::{QueryLayout, named_in};
use super::{Query, Remembered, Setup, Variable, Viewpoint};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::name::{NameMap, did_you_mean};
use crate::resolve::{Alias, Builtin};
use crate::source::Span;
use crate::types::Type;
use crate::value::Value;
use crate::{Elementary, limits, syntax};

/// Whether `name` is that of a standard function which the compiler itself provides, such as `ABS`.
pub fn is_standard_function(name: &str) -> bool {
    Builtin::named(name).is_some()
}

/// Looks up the names and expressions of a test in one setup.
#[derive(Clone)]
pub struct Names<'a> {
    setup: &'a Setup,
    /// If a debugger has stopped in a call: that call, whose variables come before the other names of the program.
    from: Option<Viewpoint>,
    aliases: NameMap<Alias>,
    remembered: NameMap<Remembered>,
}

impl<'a> Names<'a> {
    /// The names of `setup`, as they are seen from `from`. There are no aliases yet.
    pub fn new(setup: &'a Setup, from: Option<Viewpoint>) -> Names<'a> {
        Names { setup, from, aliases: NameMap::default(), remembered: NameMap::default() }
    }

    /// The same names and aliases, as they are seen from `from`.
    pub fn seen_from(self, from: Option<Viewpoint>) -> Names<'a> {
        Names { from, ..self }
    }

    /// Makes `name` stand for the variable or address `target`, which is written at `span`. The target may start with
    /// an earlier alias. If there is no such variable, each use of the alias gives the same error as this call.
    pub fn define(&mut self, name: &str, target: &str, span: Span) -> Result<Variable, Diagnostic> {
        let found = self.setup.target_among(self.from, &self.aliases, target, span);
        let found = found.map_err(|error| error.with_note(format!("the test calls it `{name}`")));
        let alias = Alias { name: name.into(), target: found.clone().map(|(target, _)| target) };
        *self.aliases.entry(name, || alias.clone()) = alias.clone();
        found.map(|(_, variable)| variable)
    }

    /// Whether `name` is the test's own: an alias, or a remembered value.
    pub fn is_alias(&self, name: &str) -> bool {
        self.aliases.contains(name) || self.remembered.contains(name)
    }

    /// Lets expressions name `value`, in the place of any earlier value of its name.
    pub fn remember(&mut self, value: Remembered) {
        *self.remembered.entry(value.name(), || value.clone()) = value.clone();
    }

    /// The remembered value that `name` stands for, if it does.
    pub fn remembered(&self, name: &str) -> Option<&Remembered> {
        self.remembered.get(name)
    }

    /// All remembered values that expressions can name.
    pub fn all_remembered(&self) -> impl Iterator<Item = &Remembered> {
        self.remembered.values()
    }

    /// Like [`Setup::variable`]. A variable that is found by an alias keeps that name.
    pub fn variable(&self, name: &str, span: Span) -> Result<Variable, Diagnostic> {
        let root = name.split(['.', '[']).next().unwrap_or(name).trim();
        if self.remembered.contains(root) {
            return Err(codes::NOT_A_VARIABLE
                .error(
                    span,
                    format!("`{root}` is a value that LET remembers, and no variable of the program"),
                )
                .with_hint("use it in an expression; another LET changes it"));
        }
        let found = self.setup.target_among(self.from, &self.visible_in(name).0, name, span);
        found.map(|(_, variable)| variable).map_err(|error| self.with_nearest_alias(error))
    }

    /// Like [`Setup::query`].
    pub fn query(&self, text: &str, span: Span, wanted: Option<&Type>) -> Result<Query, Diagnostic> {
        let (aliases, layout) = self.visible_in(text);
        self.setup
            .query_among(self.from, &aliases, layout, text, span, wanted)
            .map_err(|error| self.with_nearest_alias(error))
    }

    /// The value of an expression that must be a constant integer.
    pub fn constant_integer(&self, text: &str, span: Span) -> Result<i64, Diagnostic> {
        let value = limits::with_deep_stack(|| {
            let expression =
                syntax::parse_expression(text, span).map_err(|mut errors| errors.swap_remove(0))?;
            let inside = self.from.map(|from| self.setup.fixed_inside(from));
            let ty = Elementary::Lint.into();
            self.setup.lower_outside(inside, &self.aliases, |mut lowerer| lowerer.constant(&expression, &ty))
        });
        match value?.0 {
            Value::Integer(value) if let Ok(value) = i64::try_from(value) => Ok(value),
            _ => Err(codes::NOT_A_CONSTANT.error(span, format!("`{text}` is no constant integer"))),
        }
    }

    /// The test's own names for the expression `text`, and where its query gets the remembered values among them.
    fn visible_in(&self, text: &str) -> (Cow<'_, NameMap<Alias>>, QueryLayout) {
        if self.all_remembered().next().is_none() {
            return (Cow::Borrowed(&self.aliases), QueryLayout::default());
        }
        let (aliases, layout) = named_in(text, &self.aliases, &self.remembered);
        (Cow::Owned(aliases), layout)
    }

    /// Like [`Setup::operands_from`].
    pub fn operands(&self, text: &str) -> Vec<Variable> {
        super::operands::operands(text, |path| self.variable(path, Span::NOWHERE).ok())
    }

    /// Gives an error about an unknown variable a hint, if the name is nearly that of an alias.
    fn with_nearest_alias(&self, error: Diagnostic) -> Diagnostic {
        let name =
            error.subject().filter(|name| error.code() == codes::UNKNOWN_VARIABLE && !self.is_alias(name));
        let usable = self.aliases.values().filter(|alias| alias.target.is_ok());
        match name.and_then(|name| {
            did_you_mean(
                name,
                usable.map(|alias| alias.name.as_str()).chain(self.all_remembered().map(Remembered::name)),
            )
        }) {
            Some(hint) => error.with_hint(hint),
            None => error,
        }
    }
}
