//! IR to machine code, with Cranelift. Functions are compiled side by side.

mod call;
mod effects;
mod expression;
mod fuel;
mod jumps;
mod known;
mod loops;
mod place;
mod points;
mod range;
mod site;
mod split;
mod statement;
mod survey;
mod text;
mod translator;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleReloc};
use scanrig_lang::ir::visit;
use scanrig_lang::ir::{Function, FunctionId};
use scanrig_lang::{Setup, limits};

pub(crate) use self::points::{first_points, point_count};
use self::site::Site;
pub(crate) use self::split::Shape;
use self::survey::Survey;
use self::translator::Translator;
use crate::native::{Code, EntryPoint};

/// Where execution can start, and the memory that it runs on. The offsets are into that memory.
pub(crate) struct Entry<'a> {
    pub function: &'a Function,
    pub arguments: usize,
    pub frame: usize,
    pub memory_size: usize,
}

/// What code can do besides computing. Each can do all that those before it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variant {
    Plain,
    /// It honours forces and mocks, and reports writes.
    Probed,
    /// It can pause at points, and keeps its call stack and the values of its wires.
    Stepped,
}

/// Machine code, with what is needed to say where it stopped.
#[derive(Debug)]
pub(crate) struct Executable {
    pub code: Arc<Code>,
    /// Those of each machine function.
    sites: Vec<Vec<Site>>,
}

/// What the functions of one compilation share.
struct Plan<'a> {
    setup: &'a Setup,
    functions: &'a [Function],
    with_probes: bool,
    /// With probes, any store may change any value, so little can be known.
    optimises: bool,
    survey: Survey,
    /// With points: the number of each function's first one.
    first_points: Option<Vec<usize>>,
    /// The number of each function that is called and not inlined.
    numbers: BTreeMap<FunctionId, u32>,
    isa: &'a OwnedTargetIsa,
    /// No entry runs on less.
    least_memory: u64,
}

impl Plan<'_> {
    fn signature(&self) -> Signature {
        let mut signature = Signature::new(self.isa.default_call_conv());
        signature.params = vec![AbiParam::new(types::I64); 4];
        signature.returns = vec![AbiParam::new(types::I8)];
        signature
    }
}

/// One machine function.
struct Unit<'a> {
    /// An entry has none.
    id: Option<FunctionId>,
    function: &'a Function,
    shape: Arc<Shape>,
    role: Role,
}

enum Role {
    Whole,
    /// It only calls its parts, whose numbers start here.
    Parts(u32),
    Part(usize),
}

/// The functions in their order, and then the parts of the long ones.
fn units(functions: Vec<(Option<FunctionId>, &Function)>, variant: Variant) -> Vec<Unit<'_>> {
    let (count, mut units, mut parts) = (functions.len(), Vec::new(), Vec::new());
    for (id, function) in functions {
        let shape = Arc::new(Shape::of(function, variant == Variant::Stepped));
        let mut role = Role::Whole;
        if shape.parts.len() > 1 {
            role = Role::Parts((count + parts.len()) as u32);
            parts.extend((0..shape.parts.len()).map(|part| Unit {
                id,
                function,
                shape: shape.clone(),
                role: Role::Part(part),
            }));
        }
        units.push(Unit { id, function, shape, role });
    }
    units.into_iter().chain(parts).collect()
}

struct Compiled {
    bytes: Vec<u8>,
    alignment: u64,
    relocations: Vec<ModuleReloc>,
    sites: Vec<Site>,
    data: Vec<Arc<[u8]>>,
}

static HOST: LazyLock<Result<OwnedTargetIsa, String>> = LazyLock::new(|| {
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    let chosen = [
        ("opt_level", "speed"),
        ("enable_verifier", verify),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("unwind_info", "false"),
    ];
    chosen
        .into_iter()
        .try_for_each(|(name, value)| flags.set(name, value))
        .map_err(|error| error.to_string())?;
    let isa = cranelift_native::builder()?
        .finish(settings::Flags::new(flags))
        .map_err(|error| error.to_string())?;
    let is_supported = isa.pointer_type() == types::I64 && cfg!(target_endian = "little");
    if is_supported { Ok(isa) } else { Err("scanrig needs a 64-bit, little-endian processor".into()) }
});

/// Compiles `entries`, and the functions that they reach: those of `setup`, unless others are given.
/// They will be run with at least `fuel`.
pub(crate) fn compile(
    setup: &Setup,
    functions: Option<&[Function]>,
    entries: &[Entry<'_>],
    variant: Variant,
    fuel: u64,
) -> Result<Executable, String> {
    limits::with_deep_stack(|| {
        let (isa, functions) = (HOST.as_ref().map_err(Clone::clone)?, functions.unwrap_or(setup.functions()));
        let mut called = visit::reachable(functions, entries.iter().map(|entry| entry.function));
        let with_probes = variant >= Variant::Probed;
        let optimises = !with_probes && setup.is_optimised();
        let roots: Vec<&Function> = entries.iter().map(|entry| entry.function).collect();
        let survey = if optimises { Survey::of(functions, &roots, fuel) } else { Survey::default() };
        called.retain(|&id| !survey.traits(id).is_inlined);
        let plan = Plan {
            setup,
            functions,
            with_probes,
            optimises,
            survey,
            first_points: (variant == Variant::Stepped).then(|| first_points(functions)),
            numbers: called.iter().copied().zip(entries.len() as u32..).collect(),
            isa,
            least_memory: entries.iter().map(|entry| entry.memory_size as u64).min().unwrap_or(0),
        };
        let work = units(
            entries
                .iter()
                .map(|entry| (None, entry.function))
                .chain(called.iter().map(|&id| (Some(id), &functions[id.0])))
                .collect(),
            variant,
        );
        let compiled = compile_all(&plan, &work)?;

        let mut module =
            JITModule::new(JITBuilder::with_isa(isa.clone(), cranelift_module::default_libcall_names()));
        link(&mut module, &plan, &compiled)
            .map_err(|error| format!("cannot load the generated code: {error}"))?;
        let entry_points =
            entries.iter().zip(0..).map(|(&Entry { function, arguments, frame, memory_size }, number)| {
                EntryPoint {
                    function: FuncId::from_u32(number),
                    instance_size: function.instance_size as usize,
                    arguments,
                    frame,
                    memory_size,
                }
            });
        let data = compiled.iter().flat_map(|function| function.data.iter().cloned()).collect();
        let code = Arc::new(Code::new(
            module,
            &entry_points.collect::<Vec<_>>(),
            variant,
            point_count(functions),
            data,
        ));
        Ok(Executable { code, sites: compiled.into_iter().map(|function| function.sites).collect() })
    })
}

/// Plain threads share the work, and not rayon: a test on rayon's pool may be waiting for this very compilation.
fn compile_all(plan: &Plan<'_>, work: &[Unit<'_>]) -> Result<Vec<Compiled>, String> {
    const FUNCTIONS_PER_THREAD: usize = 4;
    let mut by_size: Vec<usize> = (0..work.len()).collect();
    by_size.sort_by_key(|&number| std::cmp::Reverse(work[number].function.body.len()));
    let next = AtomicUsize::new(0);
    let worker = || {
        let (mut context, mut scratch, mut done) =
            (cranelift_codegen::Context::new(), FunctionBuilderContext::new(), Vec::new());
        while let Some(&number) = by_size.get(next.fetch_add(1, Ordering::Relaxed)) {
            done.push((number, compile_one(plan, number as u32, &work[number], &mut context, &mut scratch)));
        }
        done
    };
    let wanted = work.len() / FUNCTIONS_PER_THREAD;
    let threads =
        if wanted > 1 { std::thread::available_parallelism().map_or(1, usize::from).min(wanted) } else { 1 };
    let mut done = std::thread::scope(|scope| {
        // If no thread can be had, this one does all the work.
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| {
                std::thread::Builder::new().stack_size(limits::STACK).spawn_scoped(scope, worker).ok()
            })
            .collect();
        let own = worker();
        helpers
            .into_iter()
            .flat_map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .chain(own)
            .collect::<Vec<_>>()
    });
    done.sort_by_key(|&(number, _)| number);
    done.into_iter().map(|(_, compiled)| compiled).collect()
}

fn compile_one(
    plan: &Plan<'_>,
    number: u32,
    unit: &Unit<'_>,
    context: &mut cranelift_codegen::Context,
    scratch: &mut FunctionBuilderContext,
) -> Result<Compiled, String> {
    context.clear();
    context.func.signature = plan.signature();
    let (sites, data) = Translator::translate(plan, number, unit, &mut context.func, scratch);
    let failure =
        |reason: String| format!("cannot compile `{}` to machine code: {reason}", unit.function.name);
    context
        .compile(&**plan.isa, &mut ControlPlane::default())
        .map_err(|error| failure(format!("{:?}", error.inner)))?;
    let code = context.compiled_code().ok_or_else(|| failure("no code".into()))?;
    let relocations = code
        .buffer
        .relocs()
        .iter()
        .map(|relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, FuncId::from_u32(number)))
        .collect();
    Ok(Compiled {
        bytes: code.code_buffer().to_vec(),
        alignment: code.buffer.alignment.into(),
        relocations,
        sites,
        data,
    })
}

/// A function's number is its id in the module.
fn link(
    module: &mut JITModule,
    plan: &Plan<'_>,
    compiled: &[Compiled],
) -> Result<(), Box<cranelift_module::ModuleError>> {
    let signature = plan.signature();
    for function in compiled {
        let id = module.declare_anonymous_function(&signature)?;
        module.define_function_bytes(id, function.alignment, &function.bytes, &function.relocations)?;
    }
    Ok(module.finalize_definitions()?)
}
