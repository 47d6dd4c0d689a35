//! The names under which a test remembers values with LET.
//!
//! Such a value does not lie in the controller's memory. A query that names it gets it as an argument, so one compiled
//! query serves every value that the name has while tests run.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Variable;
use crate::declarations::{Lock, Target};
use crate::ir::image::QUERY_RESULT;
use crate::ir::{Base, Place};
use crate::name::NameMap;
use crate::resolve::Alias;
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::types::Type;

/// The name and the type of one remembered value. Only clones are equal, so that two LETs may use one name.
#[derive(Clone, Debug)]
pub struct Remembered(Arc<Details>);

#[derive(Debug)]
struct Details {
    name: String,
    ty: Type,
    /// For an array or a structure: its single values, each with its offset.
    parts: Vec<(Remembered, u32)>,
}

impl Remembered {
    /// A new value of type `ty`, which must not be an array or a structure.
    pub fn new(name: &str, ty: Type) -> Remembered {
        Remembered(Arc::new(Details { name: name.into(), ty, parts: Vec::new() }))
    }

    /// A new value for the array or structure `whole`, which has these `leaves`. There is none if a leaf is a single
    /// bit, or does not lie in `whole` itself.
    pub fn of_whole(name: &str, whole: &Variable, leaves: &[Variable]) -> Option<Remembered> {
        let part = |leaf: &Variable| {
            let ((start, way), (at, own_way)) = (whole.route.split_last()?, leaf.route.split_last()?);
            let offset = at.checked_sub(*start).filter(|_| way == own_way && leaf.mask.is_none())?;
            // A subrange variable can hold a value outside its bounds.
            let ty = leaf.ty.elementary().map_or_else(|| leaf.ty.clone(), Type::from);
            Some((Remembered::new(&format!("{name}{}", leaf.name.strip_prefix(&whole.name)?), ty), offset))
        };
        let parts = leaves.iter().map(part).collect::<Option<_>>()?;
        Some(Remembered(Arc::new(Details { name: name.into(), ty: whole.ty.clone(), parts })))
    }

    /// The single values of an array or a structure, each with its offset. A single value has none.
    pub fn parts(&self) -> &[(Remembered, u32)] {
        &self.0.parts
    }

    /// The name that expressions use.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The type of the value.
    pub fn ty(&self) -> &Type {
        &self.0.ty
    }
}

impl PartialEq for Remembered {
    fn eq(&self, other: &Remembered) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Remembered {}

impl Hash for Remembered {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// The remembered values that a query gets, each with its offset among the arguments.
#[derive(Clone, Debug, Default)]
pub(super) struct RememberedArguments(Vec<(Remembered, u32)>);

impl RememberedArguments {
    /// Drops the single values for which `is_read` is false. An array or a structure always stays, because a query can
    /// read any part of it.
    pub fn retain(&mut self, is_read: impl Fn(&(Remembered, u32)) -> bool) {
        self.0.retain(|argument| argument.0.ty().is_compound() || is_read(argument));
    }
}

impl std::ops::Deref for RememberedArguments {
    type Target = [(Remembered, u32)];

    fn deref(&self) -> &[(Remembered, u32)] {
        &self.0
    }
}

/// Where the remembered values and the result lie among the arguments of a query.
#[derive(Clone, Debug)]
pub(super) struct QueryLayout {
    pub remembered: RememberedArguments,
    pub result: u32,
}

impl Default for QueryLayout {
    fn default() -> QueryLayout {
        QueryLayout { remembered: RememberedArguments::default(), result: QUERY_RESULT }
    }
}

/// The aliases and remembered values that the expression `text` may name, all as aliases; and where those values lie.
pub(super) fn named_in(
    text: &str,
    aliases: &NameMap<Alias>,
    remembered: &NameMap<Remembered>,
) -> (NameMap<Alias>, QueryLayout) {
    let (mut named, mut layout) = (NameMap::default(), QueryLayout::default());
    for word in text.split(|c: char| !c.is_alphanumeric() && c != '_') {
        if named.contains(word) {
            continue;
        } else if let Some(value) = remembered.get(word) {
            let name = Name { text: word.into(), span: Span::NOWHERE };
            let target = Target::new(Place::new(Base::Arguments, layout.result), value.ty().clone(), &name);
            let target = Ok(Target { lock: Some(Lock::Constant), ..target });
            named.push(word, Alias { name: word.into(), target });
            layout.remembered.0.push((value.clone(), layout.result));
            layout.result = layout.result.saturating_add(value.ty().size().next_multiple_of(8));
        } else if let Some(alias) = aliases.get(word) {
            named.push(word, alias.clone());
        }
    }
    (named, layout)
}
