//! What a setup tells about the POUs of its program: their names, steps, variables and places to pause.

use super::Setup;
use crate::ir::FunctionId;
use crate::record::Storage;
use crate::source::Span;
use crate::syntax::ast::{PouKind, Section};
use crate::types::Type;

impl Setup {
    /// The POU of this name. If several controllers have such a POU, the name needs a controller's name in front.
    pub fn pou(&self, name: &str) -> Option<FunctionId> {
        self.library
            .declarations
            .pous
            .get(name)
            .filter(|_| self.check_unambiguous(name).is_ok())
            .map(|pou| pou.function)
    }

    /// Every POU, including those of the bundled library.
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

    /// The pins in a POU's diagrams whose values are recorded. Each comes with the place of its element, its position
    /// there, and its type. Position 0 of a contact is the contact's variable, and position 1 is its pulse.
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
        let record = &pous[pou.0].record;
        // A method also sees the variables of its block.
        let owner = pous[pou.0].owner.filter(|_| !self.has_instances(pou));
        let own =
            record.names(|_| true).into_iter().chain(record.result().map(|result| result.name.as_str()));
        let inherited = owner.into_iter().flat_map(|owner| {
            pous[owner.0].record.names(|field| !matches!(field.storage, Storage::Temporary))
        });
        crate::name::distinct(own.chain(inherited).collect())
    }
}
