//! The state of translating one function, with its entry, its exits and its calls into the run-time library.

use std::collections::HashMap;
use std::mem::offset_of;
use std::sync::Arc;

use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    self, AbiParam, Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, SigRef, Signature, Type, Value,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use scanrig_lang::Span;
use scanrig_lang::ir::visit::{self, Node};
use scanrig_lang::ir::{Function, FunctionId, Operation, Scalar, Statement};

use super::known::{Area, Known};
use super::loops::Counter;
use super::site::{Check, Site};
use super::split::Shape;
use super::{Plan, Role, Unit};
use crate::native::{Context, Note, runtime};

/// What a machine function returns. Only a part returns early, which ends its whole function.
const FINISHED: i64 = 0;
pub(super) const FAULTED: i64 = 1;
const RETURNED: i64 = 2;
/// The part has left by a jump to another part.
pub(super) const JUMPED: i64 = 4;

/// A host address, as a value and a constant displacement.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub base: Value,
    pub offset: i32,
    /// Where it lies, if that needs no computing.
    pub home: Option<(Area, u32)>,
}

impl From<Value> for Address {
    fn from(base: Value) -> Address {
        Address { base, offset: 0, home: None }
    }
}

impl Address {
    pub fn plus(self, offset: u32) -> Address {
        Address {
            offset: self.offset + offset as i32,
            home: self.home.map(|(area, start)| (area, start + offset)),
            ..self
        }
    }
}

/// One function's view of memory. An inlined callee has its own.
pub(super) struct Activation<'a> {
    /// Which of the program's functions it is, unless it is an entry.
    pub id: Option<FunctionId>,
    pub function: &'a Function,
    pub instance: Address,
    pub arguments: Address,
    pub frame: Address,
    /// The locals that live in registers.
    pub registers: HashMap<usize, Variable>,
    pub counters: Vec<Counter>,
}

pub(super) struct Translator<'a> {
    pub plan: &'a Plan<'a>,
    pub builder: FunctionBuilder<'a>,
    pub context: Value,
    pub activation: Activation<'a>,
    /// The functions that it is inlined into, outermost first, each with the place of its call.
    pub callers: Vec<(Activation<'a>, Span)>,
    /// The statement being translated.
    pub origin: Span,
    /// For each loop around it: where `Continue` and `Exit` go.
    pub loops: Vec<(Block, Block)>,
    pub labels: HashMap<u32, Block>,
    callees: HashMap<(u32, usize), FuncRef>,
    /// In a function with loops, the fuel is kept in a register between calls.
    pub fuel: Option<Variable>,
    pub known: Known,
    /// The instance, the arguments and the frame of the machine function.
    pub roots: [Address; 3],
    pub is_in_quiet_loop: bool,
    /// Whether the code at hand runs only when the fuel is nearly spent.
    pub is_short_of_fuel: bool,
    number: u32,
    pub shape: &'a Shape,
    /// The position among the parts of its function, if it holds statements.
    pub part: usize,
    is_part: bool,
    /// Takes a site and the offending value.
    fault_exit: Option<Block>,
    helper_signatures: HashMap<usize, SigRef>,
    sites: Vec<Site>,
    data: Vec<Arc<[u8]>>,
}

pub(super) fn machine_type(scalar: Scalar) -> Type {
    match scalar {
        Scalar::F32 => ir::types::F32,
        Scalar::F64 => ir::types::F64,
        _ => Type::int_with_byte_size(scalar.size() as u16).unwrap_or(I64),
    }
}

/// Accesses to the controller's memory are in bounds by construction, and may be unaligned.
pub(super) const ACCESS: MemFlagsData = MemFlagsData::new().with_notrap();

impl<'a> Translator<'a> {
    /// Fills `target`. Returns the function's sites, and the constants whose addresses it holds.
    pub fn translate(
        plan: &'a Plan<'a>,
        number: u32,
        unit: &'a Unit<'a>,
        target: &'a mut ir::Function,
        scratch: &'a mut FunctionBuilderContext,
    ) -> (Vec<Site>, Vec<Arc<[u8]>>) {
        let Unit { id, function, shape, role } = unit;
        let (part, statements) = match role {
            Role::Parts(_) => (usize::MAX, &[][..]),
            Role::Whole => (0, &function.body[..]),
            Role::Part(part) => (*part, &function.body[shape.parts[*part].clone()]),
        };
        let mut builder = FunctionBuilder::new(target, scratch);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        builder.seal_block(entry);
        let [context, instance, arguments, frame] =
            std::array::from_fn(|index| builder.block_params(entry)[index]);
        let registers = registers_for(shape, part, &mut builder);
        let home = id
            .and_then(|id| plan.survey.home(id))
            .map_or((Area::Instance, 0), |offset| (Area::Global, offset));
        let roots = [(instance, home), (arguments, (Area::Arguments, 0)), (frame, (Area::Frame, 0))]
            .map(|(base, home)| Address { base, offset: 0, home: Some(home) });
        let activation = Activation {
            id: *id,
            function,
            instance: roots[0],
            arguments: roots[1],
            frame: roots[2],
            registers,
            counters: Vec::new(),
        };
        let mut translator = Translator {
            plan,
            builder,
            context,
            activation,
            callers: Vec::new(),
            number,
            shape,
            part,
            is_part: matches!(role, Role::Part(_)),
            origin: Span::NOWHERE,
            loops: Vec::new(),
            labels: HashMap::new(),
            callees: HashMap::new(),
            fuel: None,
            known: Known::default(),
            roots,
            is_in_quiet_loop: false,
            is_short_of_fuel: false,
            fault_exit: None,
            helper_signatures: HashMap::new(),
            sites: Vec::new(),
            data: Vec::new(),
        };
        translator.enter(id.filter(|_| !translator.is_part), statements);
        translator.land_far_jump();
        translator.statements(statements);
        if let Role::Parts(first) = role {
            translator.run_parts(*first);
        }
        translator.exit_with(FINISHED);
        translator.finish()
    }

    fn enter(&mut self, id: Option<FunctionId>, statements: &[Statement]) {
        let mut has_loops = false;
        visit::each_node(statements, |node| {
            has_loops |= matches!(node, Node::Statement(statement) if matches!(statement.operation, Operation::Loop { .. }));
        });
        self.fuel = has_loops.then(|| self.builder.declare_var(I64));
        self.load_fuel();
        if let Some(id) = id.filter(|_| self.plan.with_probes) {
            let has_mocks = self.fixed(I8, offset_of!(Context, has_mocks));
            self.rarely(has_mocks, |this| {
                let arguments = [this.context, this.long(id.0 as i64), this.activation.instance.base];
                let is_mocked = this.helper(runtime::is_mocked as *const (), &arguments);
                this.rarely(is_mocked, Self::leave);
            });
        }
    }

    /// Returns to the caller. What follows is unreachable.
    pub fn leave(&mut self) {
        self.exit_with(if self.is_part { RETURNED } else { FINISHED });
    }

    /// Leaves as after a fault, if `condition` is not zero, but notes none.
    pub fn abandon_if(&mut self, condition: Value) {
        self.rarely(condition, |this| this.exit_with(FAULTED));
    }

    pub fn exit_with(&mut self, status: i64) {
        self.store_fuel();
        let status = self.builder.ins().iconst(I8, status);
        self.builder.ins().return_(&[status]);
        self.start_unreachable();
    }

    /// Calls the machine function of a number, and returns its status. All its parameters travel in registers,
    /// so the last `addresses` can be left out if it does not use them.
    pub fn call_numbered(&mut self, number: u32, addresses: &[Address]) -> Value {
        let callee = *self.callees.entry((number, addresses.len())).or_insert_with(|| {
            let mut signature = self.plan.signature();
            signature.params.truncate(1 + addresses.len());
            let signature = self.builder.import_signature(signature);
            let name = self
                .builder
                .func
                .declare_imported_user_function(ir::UserExternalName { namespace: 0, index: number });
            self.builder.import_function(ir::ExtFuncData {
                name: ir::ExternalName::user(name),
                signature,
                colocated: true,
                patchable: false,
            })
        });
        let values: Vec<Value> = [self.context]
            .into_iter()
            .chain(addresses.iter().map(|&address| self.pointer(address)))
            .collect();
        let call = self.builder.ins().call(callee, &values);
        self.builder.inst_results(call)[0]
    }

    fn finish(mut self) -> (Vec<Site>, Vec<Arc<[u8]>>) {
        // The block after the last return is never reached, but it must end in something.
        self.builder.ins().trap(ir::TrapCode::unwrap_user(1));
        if let Some(exit) = self.fault_exit {
            self.builder.switch_to_block(exit);
            let [place, value] = std::array::from_fn(|index| self.builder.block_params(exit)[index]);
            self.leave_note([place, self.roots[0].base, value]);
            let faulted = self.builder.ins().iconst(I8, FAULTED);
            self.builder.ins().return_(&[faulted]);
        }
        self.builder.seal_all_blocks();
        self.builder.finalize(self.plan.isa.frontend_config());
        (self.sites, self.data)
    }

    pub fn start_unreachable(&mut self) {
        let block = self.builder.create_block();
        self.continue_in(block);
    }

    /// Goes on in a block whose predecessors are all known.
    pub fn continue_in(&mut self, block: Block) {
        if self.is_short_of_fuel {
            self.builder.set_cold_block(block);
        }
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    pub fn jump(&mut self, block: Block) {
        self.builder.ins().jump(block, &[]);
    }

    pub fn long(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }

    /// A field of the context that stays the same while a scan runs.
    pub fn fixed(&mut self, ty: Type, offset: usize) -> Value {
        self.builder.ins().load(
            ty,
            MemFlagsData::trusted().with_readonly().with_can_move(),
            self.context,
            offset as i32,
        )
    }

    /// The address of some bytes that live as long as the code.
    pub fn constant_data(&mut self, bytes: &Arc<[u8]>) -> Value {
        self.data.push(bytes.clone());
        self.long(bytes.as_ptr().expose_provenance() as i64)
    }

    /// Calls a function of [`runtime`]. If that returns nothing, the value means nothing.
    pub fn helper(&mut self, function: *const (), arguments: &[Value]) -> Value {
        let signature = *self.helper_signatures.entry(arguments.len()).or_insert_with(|| {
            let mut signature = Signature::new(self.plan.isa.default_call_conv());
            signature.params = vec![AbiParam::new(I64); arguments.len()];
            signature.returns = vec![AbiParam::new(I64)];
            self.builder.import_signature(signature)
        });
        let address = self.long(function.expose_provenance() as i64);
        let call = self.builder.ins().call_indirect(signature, address, arguments);
        self.builder.inst_results(call)[0]
    }

    /// Emits `body` out of line, to run if `condition` is not zero.
    pub fn rarely(&mut self, condition: Value, body: impl FnOnce(&mut Self)) {
        let (rare, after) = (self.builder.create_block(), self.builder.create_block());
        self.builder.set_cold_block(rare);
        self.builder.ins().brif(condition, rare, &[], after, &[]);
        self.continue_in(rare);
        body(self);
        self.jump(after);
        self.continue_in(after);
    }

    /// Numbers a site, as [`runtime`] expects it.
    pub fn site(&mut self, origin: Span, check: Option<Check>) -> Value {
        self.number_site(Site { function: self.activation.id, origin, check })
    }

    /// Its caller takes the note from there. So a function that calls nothing else needs no stack.
    fn leave_note(&mut self, values: [Value; 3]) {
        let fields = [offset_of!(Note, place), offset_of!(Note, instance), offset_of!(Note, value)];
        for (field, own) in fields.into_iter().zip(values) {
            self.builder.ins().store(ACCESS, own, self.context, (offset_of!(Context, note) + field) as i32);
        }
    }

    fn number_site(&mut self, site: Site) -> Value {
        self.sites.push(site);
        self.long((i64::from(self.number) << 32) + self.sites.len() as i64 - 1)
    }

    /// Leaves with a fault if `condition` is not zero. `value` is `I64`. A call that faulted has no `check`.
    pub fn fault_if(&mut self, condition: Value, origin: Span, check: Option<Check>, value: Option<Value>) {
        let exit = *self.fault_exit.get_or_insert_with(|| {
            let exit = self.builder.create_block();
            self.builder.set_cold_block(exit);
            self.builder.append_block_param(exit, I64);
            self.builder.append_block_param(exit, I64);
            exit
        });
        let (failed, after) = (self.builder.create_block(), self.builder.create_block());
        self.builder.set_cold_block(failed);
        self.builder.ins().brif(condition, failed, &[], after, &[]);
        self.continue_in(failed);
        if check.is_none() {
            self.helper(runtime::unwind as *const (), &[self.context]);
        }
        let (mut place, mut instance) = (self.site(origin, check), self.activation.instance);
        for level in (0..self.callers.len()).rev() {
            let own = self.pointer(instance);
            self.leave_note([place, own, value.unwrap_or(place)]);
            self.helper(runtime::unwind as *const (), &[self.context]);
            let (caller, origin) = &self.callers[level];
            instance = caller.instance;
            place = self.number_site(Site { function: caller.id, origin: *origin, check: None });
        }
        self.builder.ins().jump(exit, &[BlockArg::Value(place), BlockArg::Value(value.unwrap_or(place))]);
        self.continue_in(after);
    }
}

/// Declares the registers of one part of a function.
pub(super) fn registers_for(
    shape: &Shape,
    part: usize,
    builder: &mut FunctionBuilder<'_>,
) -> HashMap<usize, Variable> {
    let own = shape
        .registers
        .iter()
        .enumerate()
        .filter_map(|(local, register)| Some((local, register.filter(|&(_, user)| user == part)?.0)));
    own.map(|(local, scalar)| (local, builder.declare_var(machine_type(scalar)))).collect()
}
