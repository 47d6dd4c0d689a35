//! What a project declares: its types, POUs and globals, each with its layout and its initial value.
//!
//! The module `declare` builds these tables. The resolver, the lints and lowering only read them.

mod errors;
mod members;
mod namespaces;
mod roots;
mod target;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::errors::{declared_twice, missing, not_constant};
pub(crate) use self::members::{is_chained, parameters};
pub(crate) use self::namespaces::{Namespaces, listed_name, name_globals};
pub(crate) use self::roots::{Instance, Roots};
pub(crate) use self::target::{Lock, Property, Target, null};
use crate::address::Address;
use crate::diagnostic::{Diagnostic, Reason};
use crate::dialect::Rules;
use crate::initial::Initial;
use crate::ir::{Function, FunctionId};
use crate::name::NameMap;
use crate::options::Options;
use crate::record::{Field, Layout, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{self, Member, Modifiers, Name, PouKind};
use crate::types::{Array, Enumeration, Pointee, Pointer, PointerKind, RecordTable, Type};

/// The offset in a controller's memory of the time of its last restart.
pub(crate) const RESTART_TIME: u32 = 48;

/// A type, with the value that a variable of it starts from.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub ty: Type,
    pub initial: Initial,
}

impl From<Type> for Declared {
    fn from(ty: Type) -> Declared {
        Declared { ty, initial: Initial::default() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pou {
    /// With its owner's in front, as in `Valve.Open` or `Valve.Position.Get`.
    pub name: String,
    pub kind: PouKind,
    pub span: Span,
    pub function: FunctionId,
    pub record: Arc<Record>,
    pub initial: Initial,
    /// The offset of the cells in which its diagrams and charts keep their hidden state.
    pub cells: u32,
    pub cell_bytes: u32,
    /// The number of the first cell of each action.
    pub action_cells: Vec<u32>,
    pub is_bundled: bool,
    /// Whether it comes from one of the project's `libraries`.
    pub is_from_library: bool,
    /// Among several controllers: the position of its own.
    pub controller: Option<usize>,
    pub member: Member,
    /// The POU that it is a member of.
    pub owner: Option<FunctionId>,
    pub modifiers: Modifiers,
    pub is_class: bool,
    /// What it EXTENDS.
    pub bases: Vec<FunctionId>,
    /// By their [keys](Member::key), with those that it inherits.
    pub members: NameMap<FunctionId>,
    /// The blocks that extend or implement it, directly or not.
    pub descendants: Vec<FunctionId>,
    /// For a program that code can name: the offset of its one instance.
    pub slot: Option<u32>,
    /// The type of each of its function's [wires](crate::ir::Function::wires).
    pub wire_types: Vec<Type>,
}

impl Pou {
    /// The type of a variable that is declared with this interface.
    pub fn interface_type(&self) -> Type {
        let target = Pointee::Named(self.record.name.clone(), self.controller, Default::default());
        Type::Pointer(Arc::new(Pointer { kind: PointerKind::Interface, target }))
    }
}

/// The name of a step of an `action`, if its own is taken.
pub(crate) fn step_name(action: &Name, step: &Name) -> String {
    format!("{action}__{step}")
}

/// One of several controllers, as it was compiled.
#[derive(Debug)]
pub(crate) struct Controller {
    pub name: String,
    pub declarations: Declarations,
    pub roots: Roots,
    /// The offsets of all its variables.
    pub memory: std::ops::Range<u64>,
}

impl Controller {
    /// Whether `name` is one of its globals or addresses.
    pub(crate) fn has_global(&self, name: &str) -> bool {
        self.declarations.globals.contains(name)
            || Address::parse(name).is_ok_and(|address| self.declarations.located.contains_key(&address))
    }
}

/// The code that starts one global, static variable or program instance.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    /// The offsets of what it starts.
    pub extent: Range<u32>,
    pub function: Function,
}

/// What a function is lowered from.
pub(crate) struct Code<'a> {
    /// For an action or start code: its owner's.
    pub syntax: &'a ast::Pou,
    /// What is wrong with its declarations.
    pub errors: Vec<Diagnostic>,
}

/// Everything that a name can mean outside a POU. Lowering only reads it.
#[derive(Debug)]
pub(crate) struct Declarations {
    pub rules: Rules,
    pub reports_portability: bool,

    defers_errors: bool,

    pub namespaces: Namespaces,
    /// What is wrong with each type that is unusable.
    pub type_errors: NameMap<Diagnostic>,
    /// The structures and the POUs with instances, resolved or not.
    pub records: NameMap<String>,
    /// The same records for pointers to them, once all are resolved.
    pub record_table: RecordTable,
    /// Globals, programs and functions, resolved or not.
    pub variable_names: NameMap<()>,
    /// The blocks that others extend, without their namespaces.
    pub extended: NameMap<()>,
    pub types: NameMap<(String, Declared, Span)>,
    pub pous: NameMap<Pou>,
    pub globals: NameMap<Field>,
    /// The enumerations that have a value of each name.
    pub enumerations: NameMap<Vec<Arc<Enumeration>>>,
    /// The offset of each direct address, and the type of the first variable there.
    pub located: BTreeMap<Address, (u32, Type)>,
    /// The bytes at each direct address.
    pub sizes: BTreeMap<Address, u32>,
    /// Names in a reported cycle, which may be used before they are resolved.
    pub cyclic: NameMap<()>,
    /// Every name that a variable's type can have, resolved or not.
    pub type_names: Vec<String>,
    /// Names of variables that VAR_CONFIG gives an address.
    pub relocated: NameMap<()>,
    /// As `program.instance`: the blocks that run in a task of their own.
    pub blocks_with_tasks: NameMap<()>,
    /// The program instances that are RETAIN as a whole.
    pub retained_programs: Vec<String>,
    /// The bytes before the first variable. They hold the clock and the flags of coverage, and no pointer reaches them.
    pub reserved: u32,
    /// The memory up to the last global.
    pub layout: Layout,
    /// The literals that have an address, with that.
    pub literals: Vec<(u32, Initial)>,
    /// For the globals and static variables that need it.
    pub starts: Vec<Start>,
    /// If these are the declarations of one of several controllers: its position.
    pub controller: Option<usize>,
    /// If they are merged from several controllers: those.
    pub controllers: NameMap<Arc<Controller>>,
    /// Once the plant is added: the instances that it sees.
    pub outside: Option<Arc<Roots>>,
}

impl Declarations {
    /// Nothing is declared yet. The first `reserved` bytes are the clock's.
    pub fn new(options: &Options, reserved: u32) -> Declarations {
        Declarations {
            reports_portability: options.reports_portability,
            defers_errors: options.defers_errors,

            ..Declarations::empty(&options.rules, reserved)
        }
    }

    fn empty(rules: &Rules, reserved: u32) -> Declarations {
        Declarations {
            rules: rules.clone(),
            reports_portability: false,

            defers_errors: false,

            namespaces: Namespaces::default(),
            type_errors: NameMap::default(),
            records: NameMap::default(),
            record_table: RecordTable::default(),
            variable_names: NameMap::default(),
            extended: NameMap::default(),
            types: NameMap::default(),
            pous: NameMap::default(),
            globals: NameMap::default(),
            enumerations: NameMap::default(),
            located: BTreeMap::new(),
            sizes: BTreeMap::new(),
            cyclic: NameMap::default(),
            type_names: Vec::new(),
            relocated: NameMap::default(),
            blocks_with_tasks: NameMap::default(),
            retained_programs: Vec::new(),
            reserved,
            layout: Layout::starting_at(reserved),
            literals: Vec::new(),
            starts: Vec::new(),
            controller: None,
            controllers: NameMap::default(),
            outside: None,
        }
    }

    /// Empty declarations for a controller whose memory follows that of these.
    pub fn next_controller(&self, rules: &Rules, is_one_of_several: bool) -> Declarations {
        Declarations {
            reports_portability: self.reports_portability,

            defers_errors: self.defers_errors,

            layout: self.layout,
            controller: is_one_of_several.then_some(self.controllers.values().len()),
            ..Declarations::empty(rules, self.reserved)
        }
    }

    /// The declarations in which a field's global or address is found.
    pub fn declarations_of(&self, field: &Field) -> &Declarations {
        self.of_controller(field.controller)
    }

    fn of_controller(&self, position: Option<usize>) -> &Declarations {
        let own = position.and_then(|own| self.controllers.values().nth(own));
        own.map_or(self, |controller| &controller.declarations)
    }

    /// Whether `problem` is left to the code that it concerns, to be reported if that is needed.
    pub fn defers(&self, problem: &Diagnostic) -> bool {
        self.defers_errors
            && problem.is_error()
            && (self.rules.skips_unused_code || problem.reason() == Reason::Missing)
    }

    pub fn pou(&self, id: FunctionId) -> &Pou {
        &self.pous[id.0 - self.pous[0].function.0]
    }

    pub fn pou_mut(&mut self, id: FunctionId) -> &mut Pou {
        let position = id.0 - self.pous[0].function.0;
        &mut self.pous[position]
    }

    /// The POU that `name` means where it is written, unless that is a member.
    pub fn pou_named(&self, name: &Name) -> Option<&Pou> {
        self.namespaces.find(&self.pous, name).filter(|pou| pou.owner.is_none())
    }

    pub fn type_named(&self, name: &Name) -> Option<&Declared> {
        self.namespaces.find(&self.types, name).map(|(_, declared, _)| declared)
    }

    pub fn global_named(&self, name: &Name) -> Option<&Field> {
        self.namespaces.find(&self.globals, name)
    }

    /// The type that a pointer leads to. For an interface, that is the interface's own record.
    pub fn pointee(&self, pointer: &Pointer) -> Type {
        match &pointer.target {
            Pointee::Known(ty) => ty.clone(),
            Pointee::Named(name, controller, _) => {
                let home = self.of_controller(*controller);
                let structure = home.types.get(name).map(|(_, declared, _)| declared.ty.clone());
                structure
                    .or_else(|| home.pous.get(name).map(|pou| Type::Record(pou.record.clone())))
                    .unwrap_or(Type::Unknown)
            }
        }
    }

    pub fn add_enumerations(&mut self, enumerations: Vec<Arc<Enumeration>>) {
        for enumeration in enumerations {
            for name in enumeration.names() {
                let owners = self.enumerations.entry(name, Vec::new);
                if !owners.iter().any(|owner| owner.name == enumeration.name) {
                    owners.push(enumeration.clone());
                }
            }
        }
    }

    /// The offset of a field that lies at a fixed place in the controller's memory.
    pub fn fixed_offset(&self, field: &Field) -> Option<u32> {
        let home = self.declarations_of(field);
        match &field.storage {
            Storage::Global(offset) => Some(*offset),
            Storage::Located(address) => home.located.get(address).map(|&(offset, _)| offset),
            Storage::External => self
                .fixed_offset(home.globals.get(&field.name).filter(|global| global.ty.same_as(&field.ty))?),
            _ => None,
        }
    }

    /// Which bit of its byte a `ty` at `address` is, unless it has the byte to itself.
    pub fn bit_at(&self, address: &Address, ty: &Type) -> Option<u8> {
        address.bit().filter(|_| self.rules.addresses_overlap && ty.is_bool())
    }
}

/// An array without its first dimension.
pub(crate) fn row_of(array: &Array) -> Type {
    let row = Array {
        element: array.element.clone(),
        dimensions: array.dimensions[1..].to_vec(),
        count: array.count / array.dimensions[0].count,
    };
    Type::Array(row.into())
}
