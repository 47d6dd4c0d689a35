//! Puts the lines of each DO, FOR and INCLUDE in their places, so that a test becomes one flat list of lines.
//!
//! This works on text, and checks no types. So a script that would grow too large is refused before that slow work starts.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use scanrig_lang::{Caseless, Diagnostic, Names, Span, did_you_mean, limits};

use super::arguments::{Argument, Filled, fill, items, names_in};
use super::outline::{Definition, Item, Library, too_deep};
use super::problems::Problems;
use super::rounds::Rounds;
use super::scopes::{Naming, Scopes};
use super::words::{Words, is_name};
use crate::codes;
use crate::origins::Chain;
use crate::phrase::Phrase;

/// The most lines that DO, FOR, EACH and INCLUDE may make in all tests of one file.
const MOST_LINES: usize = 200_000;
/// The most bytes in those lines.
const MOST_BYTES: usize = 32 << 20;

/// How much the expansions of one file have made so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub lines: usize,
    pub bytes: usize,
}

impl Size {
    /// The error for the line at `span`, if the size is past a limit.
    pub fn excess(self, span: Span) -> Option<Diagnostic> {
        (self.lines > MOST_LINES || self.bytes > MOST_BYTES).then(|| {
            let limit = format!("{MOST_LINES} lines or {} MiB", MOST_BYTES >> 20);
            codes::TEST_TOO_LARGE
                .error(
                    span,
                    format!("with this, the file's DOs, FORs and EACHs make more than the limit of {limit}"),
                )
                .with_hint("for rounds that are all the same, use REPEAT; or split the file")
        })
    }
}

/// What the reader of steps must know about a line besides its text.
pub(super) enum Role<'a> {
    Instruction,
    Let(Naming),
    /// The line is the start of an AT or a WHEN, which performs these lines of a DO or a LET.
    Trigger(Vec<Expanded<'a>>),
}

/// One line of a test, with its arguments in place.
pub(super) struct Expanded<'a> {
    pub filled: Filled<'a>,
    /// The line in its file.
    pub span: Span,
    pub chain: Chain,
    pub role: Role<'a>,
}

/// Why lines are expanded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Running,
    /// To find the errors in DEFINEs that nothing uses. Each DEFINE and each FOR is then expanded only once.
    Trial,
}

pub(super) struct Expander<'a, 'b> {
    pub library: &'a Library,
    /// The names of the program, for the constants in a FOR.
    pub names: &'b Names<'b>,
    pub purpose: Purpose,
    pub scopes: Scopes,
    pub chain: Chain,
    pub size: &'b mut Size,
    /// The place of each DEFINE that has been expanded.
    pub used: &'b mut HashSet<Span>,
    pub problems: &'b mut Problems,
}

/// The state of one expansion.
#[derive(Default)]
struct Progress<'a> {
    lines: Vec<Expanded<'a>>,
    /// The DEFINEs that are being expanded.
    open: Vec<&'a Definition>,
    /// For the place of each FOR: a chain that leads to it, as long as the FOR has had no round.
    idle_loops: HashMap<Span, Option<Chain>>,
}

/// Splits a LET line into its name and its expression.
pub(super) fn name_and_value(line: Phrase<'_>) -> Result<(Phrase<'_>, Phrase<'_>), Diagnostic> {
    let (name, rest) = line.keyword().1.keyword();
    match [":=", "="].iter().find_map(|sign| rest.text.strip_prefix(sign)) {
        Some(value) if is_name(name.text) && !value.is_empty() => {
            Ok((name, rest.part(rest.text.len() - value.len()..rest.text.len())))
        }
        _ => Err(line
            .error(codes::INSTRUCTION_MALFORMED, "LET needs a new name, `=` and an expression")
            .with_hint("write it like `LET before = Count`; to write a variable of the program, use ASSIGN")),
    }
}

impl<'a> Expander<'a, '_> {
    /// The lines of `items`. If a limit is passed, there are none.
    pub fn expand(&mut self, items: &'a [Item]) -> Vec<Expanded<'a>> {
        let mut progress = Progress::default();
        if self.items(items, &mut progress).is_break() {
            return Vec::new();
        }
        let mut idle: Vec<_> = progress.idle_loops.into_iter().collect();
        idle.sort_by_key(|(span, _)| *span);
        for (span, chain) in idle.into_iter().filter_map(|(span, chain)| Some((span, chain?))) {
            let warning = codes::FOR_NEVER_RUNS.warning(span, "the lines in this FOR never run");
            self.problems.add(span, warning, &chain);
        }
        progress.lines
    }

    /// The lines of `definition`, with unknown arguments.
    pub fn try_out(&mut self, definition: &'a Definition) -> Vec<Expanded<'a>> {
        let mut progress = Progress::default();
        let arguments = vec![Argument::unknown(); definition.parameters.len()];
        match self.body(definition, arguments, &mut progress) {
            ControlFlow::Continue(()) => progress.lines,
            ControlFlow::Break(()) => Vec::new(),
        }
    }

    fn report(&mut self, line: Phrase<'_>, error: Diagnostic) {
        self.problems.add(line.span, error, &self.chain);
    }

    /// Counts what `line` adds, and breaks if that is too much.
    fn count(&mut self, line: Phrase<'_>, lines: usize, bytes: usize) -> ControlFlow<()> {
        self.size.lines = self.size.lines.saturating_add(lines);
        self.size.bytes += bytes;
        let Some(error) = self.size.excess(self.chain.outermost().unwrap_or(line.span)) else {
            return ControlFlow::Continue(());
        };
        self.problems.add(line.span, error, &Chain::default());
        ControlFlow::Break(())
    }

    /// Calls `expand` with one more link in the chain, which stands for `line` and is called `text`.
    fn inside(
        &mut self,
        line: Phrase<'_>,
        text: &str,
        expand: impl FnOnce(&mut Self) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if self.scopes.depth() >= limits::NESTING {
            self.report(line, too_deep(line));
            return ControlFlow::Break(());
        }
        let inner = self.chain.inside(line.span, text);
        let outer = std::mem::replace(&mut self.chain, inner);
        let flow = expand(self);
        self.chain = outer;
        flow
    }

    fn items(&mut self, items: &'a [Item], progress: &mut Progress<'a>) -> ControlFlow<()> {
        for item in items {
            let line = item.first_line();
            if !self.chain.is_empty() {
                self.count(line, 1, line.text.len())?;
            }
            match item {
                Item::Line(_) => self.line(line, progress)?,
                Item::For(_, body) => self.rounds(line, body, progress)?,
                Item::Include(_, body) => self.inside(line, line.text, |this| this.items(body, progress))?,
            }
        }
        ControlFlow::Continue(())
    }

    /// `line` with its arguments in place. It breaks if the line grows too large.
    fn filled(&mut self, line: Phrase<'a>) -> ControlFlow<(), Filled<'a>> {
        if self.scopes.is_empty() {
            return ControlFlow::Continue(Filled { text: line.text.into(), replacements: Vec::new() });
        }
        let filled = match fill(line, |name| self.scopes.argument(name)) {
            Ok(filled) => filled,
            Err(error) => {
                self.report(line, error);
                return ControlFlow::Break(());
            }
        };
        if !filled.replacements.is_empty() {
            self.count(line, 0, filled.text.len().saturating_sub(line.text.len()))?;
        }
        if !self.scopes.owners.is_empty() {
            names_in(&filled.text).into_iter().for_each(|name| self.scopes.note_use(name));
        }
        ControlFlow::Continue(filled)
    }

    fn push(&mut self, line: Phrase<'a>, role: Role<'a>, progress: &mut Progress<'a>) -> ControlFlow<()> {
        let filled = self.filled(line)?;
        progress.lines.push(Expanded { filled, span: line.span, chain: self.chain.clone(), role });
        ControlFlow::Continue(())
    }

    fn line(&mut self, line: Phrase<'a>, progress: &mut Progress<'a>) -> ControlFlow<()> {
        let keyword = line.keyword().0;
        if keyword.is("DO") {
            self.call(line, progress)
        } else if keyword.is("LET") {
            self.remember(line, progress)
        } else if let Some(at) = self.own_action(line) {
            let (cause, action) = (line.part(0..at), line.part(at..line.text.len()));
            // A trigger may never act, so its LET must not hide the value that the name has now.
            if let Ok((name, _)) = name_and_value(action) {
                self.scopes.note_use(name.text);
            }
            let before = std::mem::take(&mut progress.lines);
            self.line(action, progress)?;
            let performed = std::mem::replace(&mut progress.lines, before);
            self.push(cause, Role::Trigger(performed), progress)
        } else {
            self.push(line, Role::Instruction, progress)
        }
    }

    /// If `line` is a trigger that performs a DO or a LET: the offset of that instruction. A variable may have either
    /// name, so the words after it must fit too.
    fn own_action(&self, line: Phrase<'_>) -> Option<usize> {
        let keyword = line.keyword().0;
        let is_own = |word: &str| word.eq_ignore_ascii_case("DO") || word.eq_ignore_ascii_case("LET");
        if !(keyword.is("AT") || keyword.is("WHEN")) || !line.text.split_whitespace().any(is_own) {
            return None;
        }
        let at = Words::of(line.text).action?;
        let action = line.part(at..line.text.len());
        let (keyword, rest) = action.keyword();
        let is_defined = self.library.contains_key(&rest.keyword().0.text.folded());
        let has_other_action = rest.words().iter().any(|word| super::scenario::is_triggered(word.text));
        let fits = (keyword.is("DO") && (is_defined || !has_other_action))
            || (keyword.is("LET") && name_and_value(action).is_ok());
        fits.then_some(at)
    }

    fn remember(&mut self, line: Phrase<'a>, progress: &mut Progress<'a>) -> ControlFlow<()> {
        let (name, value) = match name_and_value(line) {
            Ok(parts) => parts,
            Err(error) => {
                self.report(line, error);
                return ControlFlow::Continue(());
            }
        };
        let reads_itself =
            || names_in(&format!("LET {}", value.text)).iter().any(|read| read.is_same_name(name.text));
        let naming = match self.scopes.argument(name.text).map(|argument| argument.text.clone()) {
            Some(given) if is_name(&given) => self.scopes.remember_for_caller(&given),
            Some(given) => {
                let message =
                    format!("`{}` stands for `{given}` here, so LET cannot give it a value", name.text);
                self.report(
                    line,
                    name.error(codes::LET_NAME_TAKEN, message).with_hint("choose another name"),
                );
                return ControlFlow::Continue(());
            }
            None if self.scopes.is_remembered(name.text) && reads_itself() => Naming::Again,
            None => self.scopes.remember(name.text, |own| self.names.variable(own, Span::NOWHERE).is_ok()),
        };
        self.push(line, Role::Let(naming), progress)
    }

    fn call(&mut self, line: Phrase<'a>, progress: &mut Progress<'a>) -> ControlFlow<()> {
        let filled = self.filled(line)?;
        let call = Phrase::new(&filled.text, line.span);
        match self.definition_and_arguments(call, &progress.open) {
            Ok((definition, arguments)) => {
                self.inside(line, call.text, |this| this.body(definition, arguments, progress))
            }
            Err(error) => {
                // From the first replacement on, a place in the filled line is not its place in the file.
                let end = error.span().range().end - line.span.range().start;
                let is_exact = filled.replacements.first().is_none_or(|first| end <= first.old.start);
                self.report(line, if is_exact { error } else { error.at(line.span) });
                ControlFlow::Continue(())
            }
        }
    }

    fn body(
        &mut self,
        definition: &'a Definition,
        arguments: Vec<Argument>,
        progress: &mut Progress<'a>,
    ) -> ControlFlow<()> {
        if !self.used.insert(definition.span) && self.purpose == Purpose::Trial {
            return ControlFlow::Continue(());
        }
        progress.open.push(definition);
        self.scopes.enter_body(definition.parameters.iter().cloned().zip(arguments).collect());
        let flow = self.items(&definition.body, progress);
        self.scopes.leave();
        progress.open.pop();
        flow
    }

    /// Reads the DO line `call`, which stands inside the `open` DEFINEs.
    fn definition_and_arguments(
        &self,
        call: Phrase<'_>,
        open: &[&Definition],
    ) -> Result<(&'a Definition, Vec<Argument>), Diagnostic> {
        let (name, list) = call.keyword().1.keyword();
        if name.is_empty() {
            return Err(call
                .error(codes::INSTRUCTION_MALFORMED, "DO needs the name of a DEFINE")
                .with_hint("write it like `DO extend Lift, 2 S`"));
        }
        let definition = self.library.get(&name.text.folded()).ok_or_else(|| {
            let mut known: Vec<&str> = self.library.values().map(|known| known.name.as_str()).collect();
            known.sort_unstable();
            name.error(codes::UNKNOWN_DEFINE, format!("there is no DEFINE `{}`", name.text))
                .with_hint("write the DEFINE in this file, or INCLUDE the file that has it")
                .with_optional_hint(did_you_mean(name.text, known))
        })?;
        if open.iter().any(|open| std::ptr::eq(*open, &**definition)) {
            return Err(name
                .error(codes::RECURSIVE_DEFINE, format!("`{}` would do itself without end", definition.name))
                .with_hint("to repeat lines, use FOR or REPEAT"));
        }
        let arguments = items(list)?.into_iter().map(Argument::read).collect::<Result<Vec<_>, _>>()?;
        let parameters = &definition.parameters;
        if arguments.len() != parameters.len() {
            let noun = if parameters.len() == 1 { "argument" } else { "arguments" };
            let (name, wanted, given) = (&definition.name, parameters.len(), arguments.len());
            return Err(call
                .error(
                    codes::ARGUMENTS_WRONG,
                    format!("`{name}` takes {wanted} {noun}, but this DO gives {given}"),
                )
                .with_related(definition.span, "its DEFINE")
                .with_hint(format!(
                    "write it like `{}`",
                    format!("DO {name} {}", parameters.join(", ")).trim_end()
                )));
        }
        Ok((definition, arguments))
    }

    fn rounds(&mut self, line: Phrase<'a>, body: &'a [Item], progress: &mut Progress<'a>) -> ControlFlow<()> {
        let filled = self.filled(line)?;
        let counter = line.keyword().1.keyword().0;
        let round = |this: &mut Self, progress: &mut Progress<'a>, text: &str, value: Argument| {
            this.inside(line, text, |this| {
                this.scopes.enter_round(counter.text, value);
                let flow = this.items(body, progress);
                this.scopes.leave();
                flow
            })
        };
        let rounds = match Rounds::read(line, &filled, self.names, &self.scopes) {
            Ok(rounds) if self.purpose == Purpose::Running => rounds,
            Err(error)
                if self.purpose == Purpose::Running || error.code() == codes::INSTRUCTION_MALFORMED =>
            {
                self.report(line, error);
                return ControlFlow::Continue(());
            }
            _ => return round(self, progress, line.text, Argument::unknown()),
        };
        let idle = progress.idle_loops.entry(line.span).or_insert_with(|| Some(self.chain.clone()));
        if rounds.count > 0 {
            *idle = None;
        }
        // Each round counts as a line, so that a loop without lines is limited too.
        self.count(line, usize::try_from(rounds.count).unwrap_or(usize::MAX), 0)?;
        for value in rounds.values() {
            round(self, progress, &format!("FOR {} = {value}", counter.text), Argument::number(value))?;
        }
        ControlFlow::Continue(())
    }
}
