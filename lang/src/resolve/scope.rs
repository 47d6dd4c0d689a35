//! The kinds of code in which a name can stand. Each kind sees other names.

use std::collections::HashMap;

use super::Resolver;
use crate::declarations::{Declarations, Pou, Roots, Target};
use crate::diagnostic::Diagnostic;
use crate::ir::{Base, Function, Place};
use crate::name::NameMap;
use crate::record::Field;
use crate::syntax::ast::{Name, PouKind};
use crate::types::Type;

pub(crate) enum Scope<'a> {
    /// In a declaration: only constants can be read.
    Constant(&'a Constants),
    /// In a body. `temporaries` are the places of the fields, by position, that live in the frame.
    Pou { pou: &'a Pou, temporaries: HashMap<usize, Place> },
    /// In the initial value of a global.
    Global,
    /// In a test or a configuration, which see all of a controller.
    Outside(&'a Roots),
}

/// One instance or call of a POU, seen by a debugger.
pub(crate) struct Inside<'a> {
    pub pou: &'a Pou,
    pub function: &'a Function,
    /// The instance, or a function's arguments.
    pub own: Option<Place>,
    /// A method's instance.
    pub owner: Option<Place>,
    pub frame: Option<Place>,
}

impl Inside<'_> {
    /// The offset in the frame of the variable at `position`, if it lives there.
    pub fn temporary(&self, position: usize) -> Option<u32> {
        let &(_, local) = self.function.temporaries.iter().find(|(own, _)| *own == position)?;
        Some(self.function.locals[local].offset)
    }
}

/// A POU's own names, as its declarations see them.
#[derive(Default)]
pub(crate) struct Constants {
    pub is_bundled: bool,
    /// Every variable, and whether it is a constant.
    pub declared: NameMap<bool>,
    /// The constants that are resolved so far.
    pub fields: NameMap<Field>,
}

impl Constants {
    pub fn find<'a>(&'a self, name: &Name, declarations: &'a Declarations) -> Option<&'a Field> {
        if self.declared.contains(&name.text) {
            return self.fields.get(&name.text);
        }
        declarations.global_named(name).or_else(|| {
            let (pou, constant) = name.text.rsplit_once('.')?;
            declarations.pou_named(&Name { text: pou.into(), span: name.span })?.record.fields.get(constant)
        })
    }
}

impl<'a> Resolver<'a> {
    pub fn is_bundled(&self) -> bool {
        match &self.scope {
            Scope::Constant(constants) => constants.is_bundled,
            Scope::Pou { pou, .. } => pou.is_bundled,
            Scope::Global | Scope::Outside(_) => false,
        }
    }

    /// The program or block that the code belongs to, and its instance.
    pub fn this(&self) -> Option<(&'a Pou, Place)> {
        let (pou, place) = match (&self.scope, &self.inside) {
            (Scope::Pou { pou, .. }, _) => (*pou, Place::new(Base::Instance, 0)),
            (_, Some(inside)) if inside.pou.kind == PouKind::Function => (inside.pou, inside.owner.clone()?),
            (_, inside) => (inside.as_ref()?.pou, inside.as_ref()?.own.clone()?),
        };
        let class = pou.owner.map_or(pou, |owner| self.declarations.pou(owner));
        (class.kind != PouKind::Function).then_some((class, place))
    }

    /// That instance, under `name`.
    pub fn own_instance(&self, name: &Name) -> Option<Target> {
        let (class, place) = self.this()?;
        Some(Target { is_dynamic: true, ..Target::new(place, Type::Record(class.record.clone()), name) })
    }

    /// Why it is not known what the block extends. Any unknown name may come from there.
    pub fn inherited_error(&self) -> Option<Diagnostic> {
        self.this()?.0.record.flaw.clone()
    }

    pub fn is_in_function(&self) -> bool {
        matches!(self.scope, Scope::Pou { pou, .. } if pou.kind == PouKind::Function)
    }
}
