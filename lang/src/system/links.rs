//! Links, which carry values between controllers. Each link has a global with the members `cut` and `up`, and a queue
//! for the values that are under way. One task moves all queues once in each cycle.

use super::Assembler;
use super::parts::Part;
use super::repack::{self, MOST_PARTS, Refusal};
use crate::codes;
use crate::declarations::{Declarations, Target, declared_twice};
use crate::diagnostic::Diagnostic;
use crate::ir::{Base, Place};
use crate::lower::{Link, expressions};
use crate::options::{LinkSetting, Placed};
use crate::record::{Field, Layout, Storage};
use crate::resolve::{Resolver, Scope};
use crate::setup::{SetupBuilder, SetupDraft, Task, Variable, link_type};
use crate::source::Span;
use crate::syntax::{self, ast};
use crate::types::Type;

impl Assembler<'_> {
    /// Declares the global of each link. This comes before the plant is compiled, as the plant may use those globals.
    pub(super) fn declare_links(&mut self, declarations: &mut Declarations, parts: &[Part]) {
        // A link must not have the name of a controller or a program instance, because tests could not tell them apart.
        let taken = parts.iter().flat_map(|part| {
            let instances = part.configuration.programs.iter().map(|program| &program.name);
            instances.chain([part.name.as_ref().unwrap_or(&part.configuration.name)])
        });
        for LinkSetting { name: (text, span), .. } in &self.options.links {
            let name = ast::Name { text: text.clone(), span: *span };
            let ty = link_type();
            self.check_name(&name, "a link");
            let storage = Storage::Global(declarations.layout.place(&ty));
            let field = Field::new(text, *span, ty, ast::Section::Global, storage);
            let earlier = declarations.globals.insert(text, field).err().map(|earlier| earlier.span);
            let earlier = earlier.or(taken.clone().find(|other| other.is(text)).map(|other| other.span));
            self.diagnostics.extend(earlier.map(|earlier| declared_twice(&name, earlier)));
        }
    }

    /// Adds the queues of the links to `draft`, and the task that moves them every `cycle` nanoseconds.
    pub(super) fn links(
        &mut self,
        declarations: &Declarations,
        mut draft: SetupDraft,
        cycle: i64,
    ) -> SetupDraft {
        if self.options.links.is_empty() || self.diagnostics.iter().any(Diagnostic::is_error) {
            return draft;
        }
        let mut ends =
            Ends { declarations, draft: &draft, diagnostics: self.diagnostics, written: Vec::new() };
        let mut layout = draft.layout;
        let links: Vec<Link> =
            self.options.links.iter().filter_map(|setting| ends.link(setting, cycle, &mut layout)).collect();
        draft.layout = layout;
        let mut task = Task::new(&draft.free_task_name("Links"), Some(cycle), 0);
        task.processor = Task::LINKS;
        let mut builder = SetupBuilder::resume(declarations, &self.code.functions, draft);
        builder
            .add_task(task, Span::NOWHERE, self.diagnostics, |lowerer| crate::lower::links(lowerer, &links));
        builder.draft
    }
}

/// The error for a receiver whose type differs from the type `sent`. `what` describes the sender.
fn mismatch(receiver: &Target, sent: &Type, what: &str) -> Diagnostic {
    let Target { name, ty, .. } = receiver;
    codes::WRONG_LINK_SIGNAL
        .error(name.span, format!("`{name}` is {ty}, but {what} is {sent}"))
        .with_hint("a link converts nothing, so give both variables the same type")
        .with_optional_hint(ty.hidden_difference(sent))
}

/// Finds the variables that links read and write.
struct Ends<'a> {
    declarations: &'a Declarations,
    draft: &'a SetupDraft,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// The receivers so far, each with the place of its setting.
    written: Vec<(Variable, Span)>,
}

impl Ends<'_> {
    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }

    /// Checks one link, and reserves its queue in `layout`.
    fn link(&mut self, setting: &LinkSetting, cycle: i64, layout: &mut Layout) -> Option<Link> {
        let (name, span) = &setting.name;
        let signals: Vec<_> = setting.signals.iter().map(|[from, to]| self.signal(from, to)).collect();
        let status: Vec<_> = setting.status.iter().map(|name| self.status(name)).collect();
        if signals.is_empty() && status.is_empty() {
            return self.refuse(
                codes::WRONG_LINK_SIGNAL
                    .error(*span, format!("the link `{name}` carries nothing"))
                    .with_hint("add `signals: [(\"A.sent\", \"B.received\")]`"),
            );
        }
        // The queue has one slot for each cycle of the delay. The first byte of a slot tells whether it holds values.
        let mut slot = Layout::starting_at(1);
        let parts = signals.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten();
        let signals =
            parts.map(|(from, to)| crate::lower::Signal { offset: slot.place(&from.ty), from, to }).collect();
        let slots = (setting.delay.max(1) as u64).div_ceil(cycle as u64);
        let fitting =
            slot.size().filter(|&size| u64::from(size).saturating_mul(slots) <= crate::limits::MEMORY);
        let Some(stride) = fitting else {
            return self.refuse(
                codes::MEMORY_LIMIT
                    .error(*span, crate::limits::memory_exceeded(&format!("what is under way on `{name}`"))),
            );
        };
        let at = |offset: u32| Place::new(Base::Global, offset);
        Some(Link {
            span: *span,
            state: at(self.declarations.fixed_offset(self.declarations.globals.get(name)?)?),
            head: at(layout.reserve(16, 8)),
            queue: at(layout.reserve(stride * slots as u32, 8)),
            slots: slots as u32,
            stride,
            signals,
            status: status.into_iter().collect::<Option<_>>()?,
        })
    }

    /// The parts that are sent, each with its receiver. There is one, unless the two ends have different layouts.
    fn signal(&mut self, from: &Placed, to: &Placed) -> Option<Vec<(Target, Target)>> {
        let (source, _) = self.end(from)?;
        let receiver = self.receiver(to)?;
        let error = match repack::matching_parts(&source, &receiver) {
            Ok(parts) => return Some(parts),
            Err(Refusal::DifferentTypes) => mismatch(&receiver, &source.ty, &format!("`{}`", from.0)),
            Err(Refusal::TooManyParts) => {
                let message = format!(
                    "`{}` and `{}` have different layouts, and more members than the limit of {MOST_PARTS} that a link moves one by one",
                    from.0, to.0
                );
                codes::SIZE_LIMIT
                    .error(to.1, message)
                    .with_optional_hint(receiver.ty.hidden_difference(&source.ty))
            }
        };
        self.refuse(error)
    }

    /// Finds a variable that is told whether values arrive. It must be a BOOL.
    fn status(&mut self, name: &Placed) -> Option<Target> {
        let receiver = self.receiver(name)?;
        if !receiver.ty.same_as(&Type::BOOL) {
            return self.refuse(mismatch(&receiver, &Type::BOOL, "a link's status"));
        }
        Some(receiver)
    }

    /// Finds a variable that a link writes. It must be writable, and no other signal may write it.
    fn receiver(&mut self, name: &Placed) -> Option<Target> {
        let (target, variable) = self.end(name)?;
        let (text, span) = name;
        if let Some(error) = target.write_error() {
            return self.refuse(error.at(*span));
        }
        if let Some(&(_, earlier)) =
            self.written.iter().find(|(known, _)| known.holds(&variable) || variable.holds(known))
        {
            return self.refuse(
                codes::WRONG_LINK_SIGNAL
                    .error(*span, format!("two signals are delivered to `{text}`"))
                    .with_related(earlier, "the first"),
            );
        }
        self.written.push((variable, *span));
        Some(target)
    }

    /// Finds the variable at one end of a signal.
    fn end(&mut self, (text, span): &Placed) -> Option<(Target, Variable)> {
        let Ok(ast::Expr { kind: ast::ExprKind::Access(access), .. }) =
            syntax::parse_expression(text, Span::NOWHERE)
        else {
            return self.refuse(
                codes::NOT_A_VARIABLE.error(*span, format!("`{text}` is not the name of a variable")),
            );
        };
        let mut problems = Vec::new();
        let target =
            expressions(Resolver::new(self.declarations, Scope::Outside(&self.draft.roots), &mut problems))
                .target(&access);
        self.diagnostics.extend(problems.into_iter().map(|problem| problem.at(*span)));
        let target = Target { name: ast::Name { text: text.clone(), span: *span }, ..target? };
        let is_data = !matches!(target.ty.innermost(), Type::Record(record) if record.pou.is_some());
        match Variable::new(text.clone(), &target).filter(|_| is_data && matches!(target.place.base, Base::Global)) {
            Some(variable) => Some((target, variable)),
            None => self.refuse(codes::WRONG_LINK_SIGNAL.error(*span, format!("a link cannot carry `{text}`")).with_hint(
                "a link carries values, arrays and structures that have a fixed place in memory, but no instances or in-outs",
            )),
        }
    }
}
