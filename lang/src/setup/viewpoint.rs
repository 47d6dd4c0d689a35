//! Names as one call of a POU sees them: first the POU's own variables, and then all that a test sees. The debugger
//! uses this to evaluate names at a breakpoint.

use super::{Setup, Variable};
use crate::ir::{Base, FunctionId, Place};
use crate::record::Storage;
use crate::resolve::Inside;

/// One instance or one call of a POU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Viewpoint {
    /// The POU.
    pub pou: FunctionId,
    /// The offset of the instance, or of a function's arguments.
    #[doc(hidden)]
    pub own: Option<u32>,
    /// The offset of a method's instance.
    #[doc(hidden)]
    pub holder: Option<u32>,
    /// The offset of the call's temporary variables, while the call runs.
    #[doc(hidden)]
    pub frame: Option<u32>,
}

impl Viewpoint {
    /// A viewpoint with no instance and no call. It sees none of the POU's own variables.
    pub fn at_rest(pou: FunctionId) -> Viewpoint {
        Viewpoint { pou, own: None, holder: None, frame: None }
    }

    /// A placeholder for any call of a POU. Use it to check an expression that is later evaluated for real calls.
    pub fn any_call(pou: FunctionId) -> Viewpoint {
        Viewpoint { pou, own: Some(0), holder: Some(0), frame: Some(0) }
    }

    /// Whether both are the same instance, running or not.
    pub fn is_same(self, other: Viewpoint) -> bool {
        (self.pou, self.own) == (other.pou, other.own)
    }
}

impl Variable {
    /// The view from inside this variable, if it is an instance.
    pub fn viewpoint(&self) -> Option<Viewpoint> {
        Some(Viewpoint { pou: self.code()?, own: Some(self.offset()?), holder: None, frame: None })
    }
}

impl Setup {
    /// The scope of `from` for the lowerer, with the POU's variables at their fixed offsets.
    pub(super) fn fixed_inside(&self, from: Viewpoint) -> Inside<'_> {
        let place = |offset: u32| Place::new(Base::Global, offset);
        Inside {
            own: from.own.map(place),
            owner: from.holder.map(place),
            frame: from.frame.map(place),
            ..self.inside(from.pou)
        }
    }

    /// The scope of `pou` for the lowerer, with no places for the POU's variables yet.
    pub(super) fn inside(&self, pou: FunctionId) -> Inside<'_> {
        Inside {
            pou: &self.library.declarations.pous[pou.0],
            function: &self.functions()[pou.0],
            own: None,
            owner: None,
            frame: None,
        }
    }

    /// Whether the variables of a viewpoint lie within this controller's memory.
    #[doc(hidden)]
    pub fn contains(&self, from: Viewpoint) -> bool {
        let size = self.library.declarations.pous[from.pou.0].record.size;
        from.own
            .is_none_or(|offset| offset.checked_add(size).is_some_and(|end| end <= self.image.memory_size))
    }

    /// The path of an instance, such as `main.pump`. For a method, this is the instance that it runs on. A function has
    /// none.
    pub fn name_of(&self, instance: Viewpoint) -> Option<String> {
        self.instance_name(instance.holder.or(instance.own)?, instance.pou)
    }

    /// Gives a variable that was found from `from` the name that a test would use, if it has one.
    pub(super) fn qualified(&self, from: Viewpoint, mut variable: Variable) -> Variable {
        let root = variable.name.split(['.', '[']).next().unwrap_or_default().trim();
        let inside = self.fixed_inside(from);
        let fields = &inside.pou.record.fields;
        if let Some(position) =
            fields.position(root).filter(|&position| !matches!(fields[position].storage, Storage::External))
        {
            match self
                .name_of(from)
                .filter(|_| inside.temporary(position).is_none() && self.has_instances(from.pou))
            {
                Some(instance) => variable.name = format!("{instance}.{}", variable.name),
                None => variable.is_temporary = true,
            }
        } else if let Some(instance) = from.holder.and_then(|_| self.name_of(from))
            && inside
                .pou
                .owner
                .is_some_and(|owner| self.library.declarations.pou(owner).record.fields.contains(root))
        {
            variable.name = format!("{instance}.{}", variable.name);
        } else if let Some(controller) =
            self.controller_of_pou(from.pou).filter(|controller| controller.has_global(root))
        {
            variable.name = format!("{}.{}", controller.name, variable.name);
        }
        variable
    }
}
