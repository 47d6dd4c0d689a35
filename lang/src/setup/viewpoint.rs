//! Names as one call of a POU sees them: its own variables first, and then all that a test sees.

use super::{Setup, Variable};
use crate::ir::{Base, FunctionId, Place};
use crate::record::Storage;
use crate::resolve::Inside;
use crate::source::Span;
use crate::syntax::ast::{PouKind, Section};
use crate::types::Type;

/// One instance or one call of a POU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Viewpoint {
    /// Its POU.
    pub pou: FunctionId,
    /// The offset of the instance, or of a function's arguments.
    #[doc(hidden)]
    pub own: Option<u32>,
    /// The offset of a method's instance.
    #[doc(hidden)]
    pub holder: Option<u32>,
    /// The offset of its temporary variables, while it runs.
    #[doc(hidden)]
    pub frame: Option<u32>,
}

impl Viewpoint {
    /// The POU with no instance and no call, so with none of its own variables.
    pub fn at_rest(pou: FunctionId) -> Viewpoint {
        Viewpoint { pou, own: None, holder: None, frame: None }
    }

    /// Stands for each call of a POU. It serves to check an expression that is evaluated for real calls later.
    pub fn any_call(pou: FunctionId) -> Viewpoint {
        Viewpoint { pou, own: Some(0), holder: Some(0), frame: Some(0) }
    }

    /// Whether both are the same instance, running or not.
    pub fn is_same(self, other: Viewpoint) -> bool {
        (self.pou, self.own) == (other.pou, other.own)
    }
}

impl Variable {
    /// The view from inside it, if it is an instance.
    pub fn viewpoint(&self) -> Option<Viewpoint> {
        Some(Viewpoint { pou: self.code()?, own: Some(self.offset()?), holder: None, frame: None })
    }
}

impl Setup {
    /// Its own variables lie at fixed offsets.
    pub(super) fn fixed_inside(&self, from: Viewpoint) -> Inside<'_> {
        let place = |offset: u32| Place::new(Base::Global, offset);
        self.inside(from.pou, [from.own, from.holder, from.frame].map(|offset| offset.map(place)))
    }

    pub(super) fn inside(&self, pou: FunctionId, [own, holder, frame]: [Option<Place>; 3]) -> Inside<'_> {
        Inside {
            pou: &self.library.declarations.pous[pou.0],
            function: &self.functions()[pou.0],
            own,
            owner: holder,
            frame,
        }
    }

    /// Whether the variables of a viewpoint lie within this controller's memory.
    #[doc(hidden)]
    pub fn contains(&self, from: Viewpoint) -> bool {
        let size = self.library.declarations.pous[from.pou.0].record.size;
        from.own.is_none_or(|own| own.checked_add(size).is_some_and(|end| end <= self.image.memory_size))
    }

    /// The POU of this name. One that several controllers have needs the name of one in front.
    pub fn pou(&self, name: &str) -> Option<FunctionId> {
        self.library
            .declarations
            .pous
            .get(name)
            .filter(|_| self.check_unambiguous(name).is_ok())
            .map(|pou| pou.function)
    }

    /// Every POU. Those of the bundled library are among them.
    pub fn pous(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions().len()).map(FunctionId)
    }

    /// A POU's name, as declared.
    pub fn pou_name(&self, pou: FunctionId) -> &str {
        &self.functions()[pou.0].name
    }

    /// Whether a POU has instances, unlike a function.
    pub fn has_instances(&self, pou: FunctionId) -> bool {
        self.library.declarations.pous[pou.0].kind != PouKind::Function
    }

    /// Whether a POU comes from the bundled library.
    pub fn is_bundled(&self, pou: FunctionId) -> bool {
        self.functions()[pou.0].is_bundled
    }

    /// The statements and elements of a POU before which a scan can pause.
    pub fn points(&self, pou: FunctionId) -> &[Span] {
        &self.functions()[pou.0].points
    }

    /// The pins of a POU's diagrams whose values are recorded: each with its element, its position and its type.
    /// Position 0 of a contact is its variable, and position 1 its pulse.
    pub fn wires(&self, pou: FunctionId) -> impl Iterator<Item = (Span, usize, &Type)> {
        let types = &self.library.declarations.pous[pou.0].wire_types;
        self.functions()[pou.0].wires.iter().zip(types).map(|(wire, ty)| (wire.element, wire.pin, ty))
    }

    /// The names and places of a POU's steps.
    pub fn steps(&self, pou: FunctionId) -> impl Iterator<Item = (&str, Span)> {
        let fields = self.library.declarations.pous[pou.0].record.fields.values();
        fields.filter(|field| field.section == Section::Step).map(|field| (field.name.as_str(), field.span))
    }

    /// The names of a POU's own variables, with a function's result.
    pub fn own_names(&self, pou: FunctionId) -> Vec<&str> {
        let pous = &self.library.declarations.pous;
        let (record, holder) = (&pous[pou.0].record, pous[pou.0].owner.filter(|_| !self.has_instances(pou)));
        let own =
            record.names(|_| true).into_iter().chain(record.result().map(|result| result.name.as_str()));
        let of_holder = holder.into_iter().flat_map(|holder| {
            pous[holder.0].record.names(|field| !matches!(field.storage, Storage::Temporary))
        });
        crate::name::distinct(own.chain(of_holder).collect())
    }

    /// The path of an instance, such as `main.pump`. A function has none.
    pub fn name_of(&self, instance: Viewpoint) -> Option<String> {
        self.instance_name(instance.holder.or(instance.own)?, instance.pou)
    }

    /// Gives a variable that was found from `from` the name that a test would use, if it has one.
    pub(super) fn qualified(&self, from: Viewpoint, mut variable: Variable) -> Variable {
        let root = variable.name.split(['.', '[']).next().unwrap_or_default().trim();
        let inside = self.fixed_inside(from);
        let fields = &inside.pou.record.fields;
        if let Some(position) =
            fields.position(root).filter(|&own| !matches!(fields[own].storage, Storage::External))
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
                .is_some_and(|holder| self.library.declarations.pou(holder).record.fields.contains(root))
        {
            variable.name = format!("{instance}.{}", variable.name);
        } else if let Some(home) = self.home_of(from.pou).filter(|home| home.has_global(root)) {
            variable.name = format!("{}.{}", home.name, variable.name);
        }
        variable
    }
}
