//! Translates verified IR to machine code, with Cranelift. Functions are compiled in parallel.
//!
//! The code generator knows only the IR. It trusts what [the verifier](scanrig_ir::verify) has checked.
//!
//! `compile` surveys the program, translates each machine function, and links the results. A *machine function* is what
//! Cranelift compiles in one piece: an entry, a POU that is not inlined, or one part of a long body. Machine functions
//! are numbered in that order. `Plan` and `Unit` here have nothing to do with diagrams or with tests.

mod link;
mod site;
mod survey;
mod translator;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{FuncId, ModuleReloc};
use scanrig_base::limits;
use scanrig_ir::shape::{Shape, Temporaries};
use scanrig_ir::verify::Verified;
use scanrig_ir::{Function, FunctionId, image, visit};

pub(crate) use self::site::{Check, Site};
use self::survey::Survey;
use self::translator::Translator;
pub(crate) use self::translator::points::{first_points, point_count};
use crate::location::Location;
use crate::native::{Code, Variant};

/// Machine code, with what is needed to say where it stopped.
#[derive(Debug)]
pub(crate) struct Executable {
    pub code: Arc<Code>,
    /// The sites of each machine function, indexed by the function's number.
    sites: Vec<Vec<Site>>,
}

impl Executable {
    /// The site that this code has reported as `location`.
    pub fn site(&self, location: Location) -> &Site {
        &self.sites[location.function as usize][location.site as usize]
    }
}

/// What the functions of one compilation share.
struct Plan<'a> {
    module: &'a image::Module,
    functions: &'a [Function],
    /// Whether the code honours forces and mocks, and reports writes.
    with_probes: bool,
    /// Whether values are kept in registers and checks are dropped. Code with probes is never optimised, because
    /// there any store may change any value.
    optimises: bool,
    survey: Survey,
    /// In stepped code: the number of the first point of each function.
    first_points: Option<Vec<usize>>,
    /// The number of the machine function for each function that is called and not inlined.
    numbers: BTreeMap<FunctionId, u32>,
    /// Whether any of the code can catch a fault. Only then do faults note their exception codes.
    has_handlers: bool,
    /// The instruction set to compile for.
    isa: &'a OwnedTargetIsa,
    /// The smallest memory size of any entry.
    least_memory: u64,
}

impl Plan<'_> {
    /// The signature of every machine function: the context, the instance, the arguments and the frame go in, and a
    /// status comes out.
    fn signature(&self) -> Signature {
        let mut signature = Signature::new(self.isa.default_call_conv());
        signature.params = vec![AbiParam::new(types::I64); 4];
        signature.returns = vec![AbiParam::new(types::I8)];
        signature
    }
}

/// One machine function.
struct Unit<'a> {
    /// The function's id in the module. An entry has none.
    id: Option<FunctionId>,
    function: &'a Function,
    shape: Arc<Shape>,
    role: Role,
}

/// How much of its function a machine function holds.
enum Role {
    /// The machine function holds the whole body.
    Whole,
    /// The machine function only calls the parts of a long body. Their numbers start at this one.
    Parts(u32),
    /// The machine function holds the part at this position.
    Part(usize),
}

/// The machine functions for `functions` in their order, and then those for the parts of the long ones.
fn units(functions: Vec<(Option<FunctionId>, &Function)>, variant: Variant) -> Vec<Unit<'_>> {
    let count = functions.len();
    let mut units = Vec::new();
    let mut parts = Vec::new();
    let temporaries =
        if variant == Variant::Stepped { Temporaries::InMemory } else { Temporaries::InRegisters };
    for (id, function) in functions {
        let shape = Arc::new(Shape::of(function, temporaries));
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

/// The machine code of one [`Unit`], before it is loaded.
struct Compiled {
    bytes: Vec<u8>,
    alignment: u64,
    relocations: Vec<ModuleReloc>,
    sites: Vec<Site>,
    /// The constants whose addresses the code holds. They must live as long as the code.
    data: Vec<Arc<[u8]>>,
}

/// The instruction set of this computer, with Cranelift's settings.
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

/// Compiles the entries of `source`, and the functions that they reach.
///
/// The code must be run with at least `fuel`, because it counts no fuel if no entry can burn that much. With a `fuel`
/// of 0, the code can be run with any amount.
pub(crate) fn compile(source: &Verified, variant: Variant, fuel: u64) -> Result<Executable, String> {
    limits::with_deep_stack(|| {
        let isa = HOST.as_ref().map_err(Clone::clone)?;
        let functions = source.module().functions();
        let entries = source.entries();
        let roots: Vec<&Function> = entries.iter().map(|entry| &*entry.function).collect();
        let mut called = visit::reachable(functions, roots.iter().copied());
        let with_probes = variant >= Variant::Probed;
        let optimises = !with_probes && source.module().settings().is_optimised;

        let survey = if optimises { Survey::of(functions, &roots, fuel) } else { Survey::default() };
        called.retain(|&id| !survey.traits(id).is_inlined);
        let has_handlers = roots
            .iter()
            .copied()
            .chain(called.iter().map(|id| &functions[id.0]))
            .any(|function| visit::has_try(&function.body));
        let plan = Plan {
            has_handlers,
            module: source.module(),
            functions,
            with_probes,
            optimises,
            survey,
            first_points: (variant == Variant::Stepped).then(|| first_points(functions)),
            numbers: called.iter().copied().zip(entries.len() as u32..).collect(),
            isa,
            least_memory: entries.iter().map(|entry| u64::from(entry.memory_size)).min().unwrap_or(0),
        };
        let work = units(
            entries
                .iter()
                .map(|entry| (None, &*entry.function))
                .chain(called.iter().map(|&id| (Some(id), &functions[id.0])))
                .collect(),
            variant,
        );
        let compiled = compile_all(&plan, &work)?;

        let module = link::load(isa, &plan.signature(), &compiled)
            .map_err(|error| format!("cannot load the generated code: {error}"))?;
        let data = compiled.iter().flat_map(|function| function.data.iter().cloned()).collect();
        let code = Arc::new(Code::new(module, source, variant, point_count(functions), data));
        Ok(Executable { code, sites: compiled.into_iter().map(|function| function.sites).collect() })
    })
}

/// Compiles all `work`, the longest functions first. It uses plain threads and not rayon, because a test on rayon's
/// pool may be waiting for this very compilation.
fn compile_all(plan: &Plan<'_>, work: &[Unit<'_>]) -> Result<Vec<Compiled>, String> {
    const FUNCTIONS_PER_THREAD: usize = 4;
    let mut by_size: Vec<usize> = (0..work.len()).collect();
    by_size.sort_by_key(|&number| std::cmp::Reverse(work[number].function.body.len()));
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut context = cranelift_codegen::Context::new();
        let mut scratch = FunctionBuilderContext::new();
        let mut done = Vec::new();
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
        let done_here = worker();
        helpers
            .into_iter()
            .flat_map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .chain(done_here)
            .collect::<Vec<_>>()
    });
    done.sort_by_key(|&(number, _)| number);
    done.into_iter().map(|(_, compiled)| compiled).collect()
}

/// Compiles `unit` as the machine function with this `number`. `context` and `scratch` are only buffers for reuse.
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
