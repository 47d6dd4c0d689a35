//! A target is the memory that a name stands for, with its type and the rules for writing to it.

use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::initial::Initial;
use crate::ir::{Expr, FunctionId, Place, Scalar};
use crate::record::{Field, Storage};
use crate::syntax::ast::{Name, Section};
use crate::types::Type;
use crate::value::Value;

/// The reason why code may not write a target.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lock {
    Constant,
    /// The target is an output of another block.
    Output,
    /// The target is an inner variable of another block.
    Internal,
    /// The target is reached through a name from VAR_ACCESS that is READ_ONLY.
    ReadOnlyPath,
    /// The target is a counter of a task, such as `TASKS.Main.scans`, which only the controller changes.
    Counter,
    /// The target is the state of a step. Only its chart writes it, or a test that puts the chart into a
    /// state.
    Step,
    /// The target is only a copy of the value that a call or a property gave.
    Result,
}

/// A variable, or a part of one, that code can read and perhaps write.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub place: Place,
    pub ty: Type,
    /// For one bit of an integer: that integer's type, and the bit's number.
    pub bit: Option<(Scalar, u8)>,
    pub lock: Option<Lock>,
    /// The value of a constant.
    pub value: Option<Value>,
    /// For a variable that VAR_CONFIG can give an address: its initial value.
    pub relocatable: Option<Initial>,
    /// The last name on the way here, for messages.
    pub name: Name,
    /// For an instance: whether the real instance may be of a type that extends `ty`.
    pub is_dynamic: bool,
    /// Whether this is THIS or SUPER without `^`. Such a name has the members of the instance, but its value
    /// is the address.
    pub is_own_address: bool,
    /// If the target was reached through a REFERENCE TO: the variable that holds the reference.
    pub reference: Option<Box<Target>>,
    /// Present if the target is a property. Then `place` means nothing, and the accessors read and write it.
    pub property: Option<Box<Property>>,
}

impl Target {
    pub fn new(place: Place, ty: Type, name: &Name) -> Target {
        Target {
            place,
            ty,
            bit: None,
            lock: None,
            value: None,
            relocatable: None,
            name: name.clone(),
            is_dynamic: false,
            is_own_address: false,
            reference: None,
            property: None,
        }
    }

    /// The target for `field`, whose value lies at `place`. Messages call it `name`.
    pub fn of_field(field: &Field, place: Place, name: &Name) -> Target {
        let is_relocatable =
            matches!(field.storage, Storage::Reference(_)) && field.section != Section::InOut;
        Target {
            relocatable: is_relocatable.then(|| field.initial.clone()),
            lock: field.is_constant.then_some(Lock::Constant),
            value: field.value.clone(),
            bit: field.bit.map(|bit| (Scalar::U8, bit)),
            is_dynamic: field.section == Section::InOut,
            ..Target::new(place, field.ty.clone(), name)
        }
    }

    /// The error that a write to this target gets, if the target is locked.
    pub fn write_error(&self) -> Option<Diagnostic> {
        let name = &self.name;
        let (reason, hint) = match self.lock? {
            Lock::Constant => ("is constant", "to change it, remove CONSTANT from its declaration"),
            Lock::Output => (
                "belongs to an output, which only its own block sets",
                "only inputs can be written from outside a block",
            ),
            Lock::Internal => ("is internal to its block", "only inputs can be written from outside a block"),
            Lock::Step => {
                ("belongs to a step, which only its chart sets", "add a transition that leads to the step")
            }
            Lock::Result => (
                "is only a copy, which a call or a property gave",
                "copy the value to a variable, change the variable, and then assign the whole variable",
            ),
            Lock::Counter => ("is counted by the controller", "it can only be read"),
            Lock::ReadOnlyPath => ("is READ_ONLY", "declare it READ_WRITE in VAR_ACCESS"),
        };
        Some(
            codes::READ_ONLY_VARIABLE
                .error(name.span, format!("cannot write `{name}`: it {reason}"))
                .with_hint(hint),
        )
    }
}

/// A property of one instance, with the accessors that it has.
#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub instance: Target,
    pub getter: Option<FunctionId>,
    pub setter: Option<FunctionId>,
}

/// The null address.
pub(crate) fn null() -> Expr {
    Expr::constant(Scalar::U64, 0)
}
