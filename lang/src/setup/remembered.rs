//! The names under which a test remembers values with LET.
//!
//! Such a value does not lie in the controller's memory. A query that names it gets it as an argument, so one compiled
//! query serves every value that the name has while tests run.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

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
pub struct Remembered(Arc<(String, Type)>);

impl Remembered {
    /// A new value of type `ty`, which must not be an array or a structure.
    pub fn new(name: &str, ty: Type) -> Remembered {
        Remembered(Arc::new((name.into(), ty)))
    }

    /// The name that expressions use.
    pub fn name(&self) -> &str {
        &self.0.0
    }

    /// The type of the value.
    pub fn ty(&self) -> &Type {
        &self.0.1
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

/// Where the remembered values and the result lie among the arguments of a query.
#[derive(Clone, Debug)]
pub(super) struct QueryLayout {
    pub remembered: Vec<(Remembered, u32)>,
    pub result: u32,
}

impl Default for QueryLayout {
    fn default() -> QueryLayout {
        QueryLayout { remembered: Vec::new(), result: QUERY_RESULT }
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
            layout.remembered.push((value.clone(), layout.result));
            layout.result = layout.result.saturating_add(value.ty().size().next_multiple_of(8));
        } else if let Some(alias) = aliases.get(word) {
            named.push(word, alias.clone());
        }
    }
    (named, layout)
}
