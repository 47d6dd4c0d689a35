//! Records each name that the resolver finds, for the [index](crate::index).
//!
//! Nothing is recorded unless [`Resolver::mentions`] is present, so a compilation without an index does not pay for one.

use super::Resolver;
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{Access, Argument, Name, Section, Selector};
use crate::types::{PointerKind, Type};

/// How the code uses a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Usage {
    /// The value is read. In `p^ := 1`, the pointer `p` is read. In `t(Q => done)`, the output `Q` is read.
    Read,
    /// The variable, or a part of it, is written. `a[i].x := 1` writes `a` and `x`, and `t(IN := go)` writes `IN`.
    Write,
    /// A function, method, action, block instance or program is called, or a task is given something to run.
    Call,
    /// The address is taken, by ADR or REF, or for a REFERENCE TO, a VAR_IN_OUT or an ANY parameter.
    /// Other code may then read and write the variable.
    Address,
    /// The name stands for a type: in a declaration, after EXTENDS or IMPLEMENTS, or before one of its values.
    Type,
    /// A jump leads to the label, or a transition leaves or enters the step.
    Flow,
    /// A VAR_EXTERNAL names the global, or a VAR_CONFIG or VAR_ACCESS path names the item.
    Binding,
}

/// One use of a name, as the resolver found it.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    /// The name as it is written, with any namespace in front. Lowering also makes up names that are written nowhere.
    pub name: Name,
    /// The place of the name in the declaration that it means.
    pub declaration: Span,
    pub usage: Usage,
    /// The type of a variable. For other names it is `Type::Unknown`.
    pub ty: Type,
    /// Whether the name is a constant that stands for the number of a bit, as in `flags.READY`. It is always read.
    pub is_bit_number: bool,
}

impl Mention {
    /// Whether this is the mention of `name`, which is one part of a path. The mention may have a namespace in front.
    pub fn is_of(&self, name: &Name) -> bool {
        self.name.span.range().end == name.span.range().end && self.name.last() == name.last()
    }
}

/// Whether `selectors` go from a variable of type `ty` through an address, and so lead out of that variable.
fn leaves_variable(ty: &Type, selectors: &[Selector]) -> bool {
    let is_address = |ty: &Type| ty.pointer().is_some_and(|pointer| pointer.kind != PointerKind::Reference);
    selectors.iter().any(|selector| match selector {
        Selector::Follow(_) | Selector::Call(..) => true,
        Selector::Index(..) => is_address(ty),
        Selector::Member(_) => is_address(ty.innermost()),
        Selector::Bit(_) => false,
    })
}

impl Resolver<'_> {
    /// Records that `name` means what is declared at `declaration`.
    pub fn mention(&mut self, name: &Name, declaration: Span, usage: Usage) {
        self.mention_typed(name, declaration, usage, &Type::Unknown);
    }

    /// Like `mention`, for a variable of type `ty`.
    pub(super) fn mention_typed(&mut self, name: &Name, declaration: Span, usage: Usage, ty: &Type) {
        if let Some(mentions) = &mut self.mentions {
            mentions.push(Mention {
                name: name.clone(),
                declaration,
                usage,
                ty: ty.clone(),
                is_bit_number: false,
            });
        }
    }

    /// Records that `name` means `field`. A VAR_EXTERNAL stands for its global.
    pub fn mention_field(&mut self, name: &Name, field: &Field, usage: Usage) {
        // An ENO that the POU does not declare has no declaration to lead to.
        if self.mentions.is_none() || (field.is_implicit && name.is("ENO")) {
            return;
        }
        let global = match field.storage {
            Storage::External => self.declarations.declarations_of(field).globals.get(&field.name),
            _ => None,
        };
        self.mention_typed(name, global.unwrap_or(field).span, usage, &field.ty);
    }

    /// Records the names in the `arguments` of a call, which mean the parameters in `callee`.
    pub fn mention_arguments<'s>(
        &mut self,
        callee: &Record,
        arguments: impl IntoIterator<Item = &'s Argument>,
    ) {
        if self.mentions.is_none() {
            return;
        }
        for argument in arguments {
            if let Argument::Input(Some(name), _) | Argument::Output { name, .. } = argument
                && let Some(field) = callee.fields.get(&name.text)
            {
                let usage = if field.section == Section::Output { Usage::Read } else { Usage::Write };
                self.mention_field(name, field, usage);
            }
        }
    }

    /// Records that `name` stands for a declared type, a block or an interface, if it means one of those.
    pub fn mention_type(&mut self, name: &Name) {
        if self.mentions.is_none() {
            return;
        }
        let declarations = self.declarations;
        let ty = declarations.namespaces.find(&declarations.types, name).map(|named| named.span);
        if let Some(declaration) = ty.or_else(|| declarations.pou_named(name).map(|pou| pou.span)) {
            self.mention(name, declaration, Usage::Type);
        }
    }

    /// The number of mentions so far. It marks a point for [`Self::forget_mentions`] and [`Self::set_usage`].
    pub fn mention_count(&self) -> usize {
        self.mentions.as_ref().map_or(0, Vec::len)
    }

    /// Drops all mentions after the first `count`, which came from a reading that was not chosen.
    pub fn forget_mentions(&mut self, count: usize) {
        if let Some(mentions) = &mut self.mentions {
            mentions.truncate(count);
        }
    }

    /// Notes that the mentions after the first `count` give the number of a bit.
    pub fn mark_bit_number(&mut self, count: usize) {
        for mention in self.mentions.iter_mut().flat_map(|mentions| &mut mentions[count..]) {
            mention.is_bit_number = true;
        }
    }

    /// Records that `access` is used as `usage`. Its names were recorded as reads, after the first `count` mentions.
    ///
    /// The usage passes from the last name back to the variables that contain it, but not through an address. The names
    /// inside an index stay reads.
    pub fn set_usage(&mut self, count: usize, access: &Access, usage: Usage) {
        let Some(mentions) = &mut self.mentions else { return };
        let members = access.selectors.iter().enumerate().filter_map(|(position, selector)| match selector {
            Selector::Member(name) => Some((name, position + 1)),
            _ => None,
        });
        // Each name is paired with the selectors between it and the end of the next name.
        let mut end = access.selectors.len();
        for (name, start) in members.rev().chain([(&access.root, 0)]) {
            let is_same = |mention: &&mut Mention| !mention.is_bit_number && mention.is_of(name);
            // A namespace has no mention.
            let Some(mention) = mentions[count..].iter_mut().find(is_same) else { continue };
            if usage != Usage::Binding && leaves_variable(&mention.ty, &access.selectors[start..end]) {
                return;
            }
            if mention.usage == Usage::Read {
                mention.usage = usage;
            }
            if usage == Usage::Call {
                return;
            }
            end = start;
        }
    }
}
