//! Checks what a project declares: types, POUs' variables and globals. It gives each its layout and initial value.

mod configuration;
mod declare;
mod field;
mod initializer;
mod located;
mod members;
mod namespaces;
mod order;
mod pou;
mod structure;
mod types;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use self::configuration::configuration;
pub(crate) use self::declare::{Code, declare};
pub(crate) use self::initializer::row_of;
pub(crate) use self::members::{is_chained, parameters};
use self::namespaces::Namespaces;
pub(crate) use self::namespaces::name_globals;
pub(crate) use self::pou::step_name;
pub(crate) use self::types::Resolver;
use crate::address::Address;
use crate::codes;
use crate::diagnostic::{Diagnostic, Reason};
use crate::dialect::Rules;
use crate::initial::Initial;
use crate::ir::FunctionId;
use crate::lower::{Roots, Start};
use crate::name::{NameMap, did_you_mean};
use crate::options::Options;
use crate::record::{Field, Layout, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{self, Member, Modifiers, Name, PouKind};
use crate::types::{Enumeration, Pointee, Pointer, RecordTable, Type};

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
    /// With its holder's in front, as in `Valve.Open` or `Valve.Position.Get`.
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
    pub holder: Option<FunctionId>,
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

/// Everything that a name can mean outside a POU. Lowering only reads it.
#[derive(Debug)]
pub(crate) struct Declarations {
    pub rules: Rules,
    pub reports_portability: bool,
    pub is_steppable: bool,
    pub is_optimised: bool,
    pub skips_idle_scans: bool,
    defers_errors: bool,
    /// While code with coverage is lowered.
    pub recorder: Option<Arc<std::sync::Mutex<crate::coverage::Recorder>>>,
    pub namespaces: Namespaces,
    /// What is wrong with each type that is unusable.
    pub flawed_types: NameMap<Diagnostic>,
    /// The structures and the POUs with instances, resolved or not.
    records: NameMap<String>,
    /// The same records for pointers to them, once all are resolved.
    pub record_table: RecordTable,
    /// Globals, programs and functions, resolved or not.
    pub variable_names: NameMap<()>,
    /// The blocks that others extend, without their namespaces.
    extended: NameMap<()>,
    pub types: NameMap<(String, Declared, Span)>,
    pub pous: NameMap<Pou>,
    pub globals: NameMap<Field>,
    /// The enumerations that have a value of each name.
    pub enumerations: NameMap<Vec<Arc<Enumeration>>>,
    /// The offset of each direct address, and the type of the first variable there.
    pub located: BTreeMap<Address, (u32, Type)>,
    /// The bytes at each direct address.
    sizes: BTreeMap<Address, u32>,
    /// Names in a reported cycle, which may be used before they are resolved.
    pub cyclic: NameMap<()>,
    /// Every name that a variable's type can have, resolved or not.
    type_names: Vec<String>,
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

/// One of several controllers, as it was compiled.
#[derive(Debug)]
pub(crate) struct Controller {
    pub name: String,
    pub declarations: Declarations,
    pub roots: Roots,
    /// The offsets of all its variables.
    pub memory: std::ops::Range<u64>,
}

pub(crate) fn declared_twice(name: &Name, earlier: Span) -> Diagnostic {
    codes::DECLARED_TWICE
        .error(name.span, format!("`{name}` is declared twice"))
        .with_related(earlier, "first declared here")
        .with_hint("rename one of them; names ignore letter case")
}

/// The error for a type or function that nothing declares. It may be a misspelling, or belong to a vendor's library.
pub(crate) fn missing(
    code: crate::Code,
    name: &Name,
    what: &str,
    nearest: Option<String>,
    keyword: &str,
    result: &str,
) -> Diagnostic {
    let section = if keyword == "VAR_GLOBAL" {
        "; END_VAR".into()
    } else {
        format!(" VAR_INPUT … END_VAR END_{keyword}")
    };
    let mut stand_in = format!("{keyword} {}{result}{section}", name.last());
    if let Some((space, _)) = name.text.rsplit_once('.') {
        stand_in = format!("NAMESPACE {space} {stand_in} END_NAMESPACE");
    }
    let stand_in = format!(
        "if it is a vendor's, list its sources under `libraries` in project.ron, or declare a stand-in in any .st file of the project: {stand_in}"
    );
    let error = code
        .error(name.span, format!("unknown {what} `{name}`"))
        .about(&name.text)
        .once()
        .because(Reason::Missing);
    match nearest {
        Some(nearest) => error.with_note(stand_in).with_hint(nearest),
        None => error.with_hint(stand_in),
    }
}

impl Declarations {
    /// Nothing is declared yet. The first `reserved` bytes are the clock's.
    pub fn new(options: &Options, reserved: u32) -> Declarations {
        Declarations {
            reports_portability: options.reports_portability,
            defers_errors: options.defers_errors,
            is_optimised: options.is_optimised,
            skips_idle_scans: options.skips_idle_scans,
            is_steppable: options.is_steppable || options.tasks.iter().any(|task| task.cost.is_some()),
            ..Declarations::empty(&options.rules, reserved)
        }
    }

    fn empty(rules: &Rules, reserved: u32) -> Declarations {
        Declarations {
            rules: rules.clone(),
            reports_portability: false,
            is_steppable: false,
            is_optimised: true,
            skips_idle_scans: true,
            defers_errors: false,
            recorder: None,
            namespaces: Namespaces::default(),
            flawed_types: NameMap::default(),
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
            is_steppable: self.is_steppable,
            is_optimised: self.is_optimised,
            skips_idle_scans: self.skips_idle_scans,
            defers_errors: self.defers_errors,
            recorder: self.recorder.clone(),
            layout: self.layout,
            controller: is_one_of_several.then_some(self.controllers.values().len()),
            ..Declarations::empty(rules, self.reserved)
        }
    }

    /// The declarations in which a field's global or address is found.
    pub fn home_of(&self, field: &Field) -> &Declarations {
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
        self.namespaces.find(&self.pous, name).filter(|pou| pou.holder.is_none())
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

    /// Notes what in the configuration changes how POUs are laid out or lowered.
    fn note_configuration(&mut self, configuration: &ast::Configuration) {
        for setting in configuration.settings.iter().filter(|setting| setting.location.is_some()) {
            if let Some(ast::Selector::Member(name)) = setting.path.selectors.last() {
                self.relocated.entry(&name.text, || ());
            }
        }
        for instance in &configuration.programs {
            for (block, _) in &instance.block_tasks {
                self.blocks_with_tasks.entry(&format!("{}.{block}", instance.program), || ());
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

    fn check_externals(&self, diagnostics: &mut Vec<Diagnostic>) {
        let fields = self.pous.values().flat_map(|pou| pou.record.fields.values());
        for Field { name, span, ty, .. } in fields
            .filter(|field| matches!(field.storage, Storage::External) && field.controller == self.controller)
        {
            match self.globals.get(name) {
                None => {
                    let hint = did_you_mean(name, self.globals.values().map(|global| global.name.as_str()));
                    let error = codes::MISSING_GLOBAL
                        .error(*span, format!("there is no global `{name}` for this VAR_EXTERNAL"));
                    diagnostics
                        .push(error.with_hint("declare it in a VAR_GLOBAL section").with_optional_hint(hint));
                }
                Some(global) if !global.ty.same_as(ty) => {
                    let message = format!("`{name}` is {ty} here, but the global is {}", global.ty);
                    diagnostics.push(
                        codes::TYPE_MISMATCH
                            .error(*span, message)
                            .with_related(global.span, "the global")
                            .with_hint("give both the same type")
                            .with_optional_hint(ty.hidden_difference(&global.ty)),
                    );
                }
                Some(_) => {}
            }
        }
    }

    /// The offset of a field that lies at a fixed place in the controller's memory.
    pub fn fixed_offset(&self, field: &Field) -> Option<u32> {
        let home = self.home_of(field);
        match &field.storage {
            Storage::Global(offset) => Some(*offset),
            Storage::Located(address) => home.located.get(address).map(|&(offset, _)| offset),
            Storage::External => self
                .fixed_offset(home.globals.get(&field.name).filter(|global| global.ty.same_as(&field.ty))?),
            _ => None,
        }
    }
}
