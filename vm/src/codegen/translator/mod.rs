//! Translates one function to Cranelift's IR. This file has the state of the translation, the function's entry and
//! exits, and its calls into Rust. Each child module adds the methods for one part of the IR, or for one optimisation.
//!
//! The methods emit instructions at the present position of the builder. So "faults" or "stores" in their comments says
//! what the emitted code does when it runs. A *host address* is an address of this computer, and an *offset* is counted
//! from the start of the controller's memory.

mod call;
mod effects;
mod exceptions;
mod expression;
mod fuel;
mod jumps;
mod known;
mod loops;
mod place;
pub(super) mod points;
mod range;
mod statement;
mod text;

use std::collections::HashMap;
use std::mem::offset_of;
use std::sync::Arc;

use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    self, AbiParam, Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, SigRef, Signature, Type, Value,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use scanrig_base::Span;
use scanrig_ir::visit::{self, Node};
use scanrig_ir::{Function, FunctionId, Operation, Scalar, Statement};

use self::known::{Area, Known};
use self::loops::Counter;
use super::site::{Check, Site};
use super::{Plan, Role, Unit};
use crate::native::helpers::{self, Helper};
use crate::native::{Context, Note};
use scanrig_ir::shape::Shape;

/// The status of a machine function that has run to its end.
const FINISHED: i64 = 0;
/// The status after a fault, or after the scan was cancelled.
pub(super) const FAULTED: i64 = 1;
/// The status of a part that has met a `Return`, which ends its whole function.
const RETURNED: i64 = 2;
/// The status of a part that has left by a jump to another part.
pub(super) const JUMPED: i64 = 4;

/// A host address, as a value and a constant displacement.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub base: Value,
    pub offset: i32,
    /// The area and the offset there, if they are known at compile time.
    pub position: Option<(Area, u32)>,
}

impl From<Value> for Address {
    fn from(base: Value) -> Address {
        Address { base, offset: 0, position: None }
    }
}

impl Address {
    pub fn plus(self, offset: u32) -> Address {
        Address {
            offset: self.offset + offset as i32,
            position: self.position.map(|(area, start)| (area, start + offset)),
            ..self
        }
    }
}

/// The function that is being translated, with the addresses of its memory. An inlined callee has an invocation of
/// its own.
pub(super) struct Invocation<'a> {
    /// The function's id in the module. An entry has none.
    pub id: Option<FunctionId>,
    pub function: &'a Function,
    pub instance: Address,
    pub arguments: Address,
    pub frame: Address,
    /// The locals that live in registers.
    pub registers: HashMap<usize, Variable>,
    /// The counters of the counted loops around the statement, outermost first.
    pub counters: Vec<Counter>,
}

/// Translates one [`Unit`] to Cranelift's IR.
pub(super) struct Translator<'a> {
    pub plan: &'a Plan<'a>,
    pub builder: FunctionBuilder<'a>,
    /// The host address of the `Context`, which is the first parameter of each machine function.
    pub context: Value,
    pub invocation: Invocation<'a>,
    /// The functions that the present one is inlined into, outermost first, each with the place of its call.
    pub callers: Vec<(Invocation<'a>, Span)>,
    /// The statement being translated.
    pub origin: Span,
    /// For each loop around the statement, the blocks that `Continue` and `Exit` go to.
    pub loops: Vec<(Block, Block)>,
    /// For each `Try` whose body holds the statement, the block of its handler. Its parameter is the exception code.
    pub handlers: Vec<Block>,
    /// The block that starts at each label of the IR.
    pub labels: HashMap<u32, Block>,
    /// The imported machine functions, by their number and by how many addresses they are passed.
    callees: HashMap<(u32, usize), FuncRef>,
    /// In a function with loops, the fuel is kept in a register between calls.
    pub fuel: Option<Variable>,
    pub known: Known,
    /// The instance, the arguments and the frame of the machine function.
    pub roots: [Address; 3],
    /// Whether the statement stands in a loop that cannot fault, and whose fuel is paid in advance.
    pub is_in_quiet_loop: bool,
    /// Whether the code at hand runs only when the fuel is nearly spent.
    pub is_short_of_fuel: bool,
    /// The number of this machine function.
    number: u32,
    pub shape: &'a Shape,
    /// The position of this part among the parts of its function. It is `usize::MAX` in the machine function that
    /// only calls the parts.
    pub part: usize,
    /// Whether this machine function is one of several parts of a long body.
    is_part: bool,
    /// The block that notes a fault and returns. Its parameters are a site and the offending value.
    fault_exit: Option<Block>,
    /// The imported signatures of Rust functions, by their number of parameters.
    helper_signatures: HashMap<usize, SigRef>,
    sites: Vec<Site>,
    /// The constants whose addresses the code holds.
    data: Vec<Arc<[u8]>>,
}

/// Cranelift's type for a value of `scalar`.
pub(super) fn machine_type(scalar: Scalar) -> Type {
    match scalar {
        Scalar::F32 => ir::types::F32,
        Scalar::F64 => ir::types::F64,
        _ => Type::int_with_byte_size(scalar.size() as u16).unwrap_or(I64),
    }
}

/// The flags of an access to the controller's memory. It may be unaligned. It cannot trap, because the verifier or a
/// check at run time has proved that it is in bounds.
pub(super) const ACCESS: MemFlagsData = MemFlagsData::new().with_notrap();

impl<'a> Translator<'a> {
    /// Translates `unit`, which is the machine function with this `number`, into `target`. Returns the function's
    /// sites, and the constants whose addresses it holds.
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
        let position = id
            .and_then(|id| plan.survey.fixed_instance(id))
            .map_or((Area::Instance, 0), |offset| (Area::Global, offset));
        let roots = [(instance, position), (arguments, (Area::Arguments, 0)), (frame, (Area::Frame, 0))]
            .map(|(base, position)| Address { base, offset: 0, position: Some(position) });
        let invocation = Invocation {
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
            invocation,
            callers: Vec::new(),
            number,
            shape,
            part,
            is_part: matches!(role, Role::Part(_)),
            origin: Span::NOWHERE,
            loops: Vec::new(),
            handlers: Vec::new(),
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
        for statement in statements {
            translator.statements(std::slice::from_ref(statement));
            translator.known.reclaim_registers();
        }
        if let Role::Parts(first) = role {
            translator.run_parts(*first);
        }
        translator.exit_with(FINISHED);
        translator.finish()
    }

    /// Emits the start of a machine function. With probes, a mocked instance returns at once. `id` is `None` for an
    /// entry and for a part, which cannot be mocked.
    fn enter(&mut self, id: Option<FunctionId>, statements: &[Statement]) {
        let mut has_loops = false;
        visit::each_node(statements, |node| {
            has_loops |= matches!(node, Node::Statement(statement) if matches!(statement.operation, Operation::Loop { .. }));
        });
        self.fuel = has_loops.then(|| self.builder.declare_var(I64));
        self.load_fuel();
        if let Some(id) = id.filter(|_| self.plan.with_probes) {
            // This is no `fixed` field, because a debugger can add a mock while the scan is paused.
            let has_mocks =
                self.builder.ins().load(I8, ACCESS, self.context, offset_of!(Context, has_mocks) as i32);
            self.rarely(has_mocks, |this| {
                let arguments = [this.context, this.long(id.0 as i64), this.invocation.instance.base];
                let is_mocked = this.helper(helpers::IS_MOCKED, &arguments);
                this.rarely(is_mocked, Self::leave);
            });
        }
    }

    /// Returns to the caller. What follows is unreachable.
    pub fn leave(&mut self) {
        self.exit_with(if self.is_part { RETURNED } else { FINISHED });
    }

    /// If `condition` is not zero, leaves as after a fault but notes none. This is how a cancelled scan ends.
    pub fn abandon_if(&mut self, condition: Value) {
        self.rarely(condition, |this| this.exit_with(FAULTED));
    }

    /// Returns from the machine function with a status, such as `FINISHED`. What follows is unreachable.
    pub fn exit_with(&mut self, status: i64) {
        self.store_fuel();
        let status = self.builder.ins().iconst(I8, status);
        self.builder.ins().return_(&[status]);
        self.start_unreachable();
    }

    /// Calls the machine function with this number, and returns its status. All parameters travel in registers, so
    /// the last `addresses` can be left out if the callee does not use them.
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

    /// Emits the exit that all faults share, and completes the function. Returns what `translate` does.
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

    /// Goes on in a block that nothing jumps to, for the statements after a jump or a return.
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

    /// A constant of type `I64`.
    pub fn long(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }

    /// Loads the field of the context at `offset`. The field must stay the same while a scan runs.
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

    /// Calls a Rust function. If that function returns nothing, the result must not be used.
    pub fn helper<const N: usize>(&mut self, function: Helper<N>, arguments: &[Value; N]) -> Value {
        let signature = *self.helper_signatures.entry(arguments.len()).or_insert_with(|| {
            let mut signature = Signature::new(self.plan.isa.default_call_conv());
            signature.params = vec![AbiParam::new(I64); arguments.len()];
            signature.returns = vec![AbiParam::new(I64)];
            self.builder.import_signature(signature)
        });
        let address = self.long(function.address() as i64);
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

    /// Registers a site. The result has the number of the machine function in its upper half, and that of the site in
    /// its lower half.
    pub fn site(&mut self, origin: Span, check: Option<Check>) -> Value {
        self.number_site(Site { function: self.invocation.id, origin, check })
    }

    /// Stores a site, an instance and a value in the context's [`Note`]. The caller takes the note from there, so a
    /// function that calls nothing else needs no machine stack.
    fn leave_note(&mut self, values: [Value; 3]) {
        let fields = [offset_of!(Note, place), offset_of!(Note, instance), offset_of!(Note, value)];
        for (field, value) in fields.into_iter().zip(values) {
            self.builder.ins().store(ACCESS, value, self.context, (offset_of!(Context, note) + field) as i32);
        }
    }

    /// Adds `site` to the function's sites, and returns its numbers as `Translator::site` does.
    fn number_site(&mut self, site: Site) -> Value {
        self.sites.push(site);
        self.long((i64::from(self.number) << 32) + self.sites.len() as i64 - 1)
    }

    /// Leaves with a fault if `condition` is not zero. `value` is the offending value as `I64`. `check` is `None`
    /// after a call, whose callee has noted the fault.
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
        // Probes note the faults that are caught, so they need the place before a handler takes over.
        if self.plan.with_probes && check.is_some() && !self.handlers.is_empty() {
            let place = self.site(origin, check.clone());
            let address = self.pointer(self.invocation.instance);
            self.leave_note([place, address, value.unwrap_or(place)]);
        }
        self.offer_to_handlers(check.as_ref(), value);
        if check.is_none() {
            self.helper(helpers::UNWIND, &[self.context]);
        }
        let mut place = self.site(origin, check);
        let mut instance = self.invocation.instance;
        // Each inlined call is noted here, as its own machine function would have done on the way out.
        for level in (0..self.callers.len()).rev() {
            let address = self.pointer(instance);
            self.leave_note([place, address, value.unwrap_or(place)]);
            self.helper(helpers::UNWIND, &[self.context]);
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
    let mut registers = HashMap::new();
    for (local, register) in shape.registers.iter().enumerate() {
        if let Some(register) = register
            && register.part == part
        {
            registers.insert(local, builder.declare_var(machine_type(register.scalar)));
        }
    }
    registers
}
