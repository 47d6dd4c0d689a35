//! Loads the machine functions of one compilation into one region of memory, and links their calls.
//!
//! A call holds only the distance to its target, which is at most 2 GiB on x86-64. The operating system may put two
//! allocations further apart than that. In one region, every call reaches its target.

use std::error::Error;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::Module;

use super::Compiled;

/// The largest region in bytes. It is half the distance that a call can cover on x86-64.
const LARGEST_REGION: usize = 1 << 30;
/// On ARM, the loader keeps room after a function for a long jump for each call. One such jump has 24 bytes.
const ROOM_PER_CALL: usize = 32;
/// The loader lets its part of the region grow by whole pages, so it may take more than it needs. This is the largest
/// page of any supported system.
const LARGEST_PAGE: usize = 64 << 10;

/// The bytes of a region that is sure to hold `functions`.
fn region_size(isa: &OwnedTargetIsa, functions: &[Compiled]) -> usize {
    let least_alignment = u64::from(isa.function_alignment().minimum).max(isa.symbol_alignment());
    let sizes = functions.iter().map(|function| {
        let padding = function.alignment.max(least_alignment) as usize;
        padding + function.bytes.len() + function.relocations.len() * ROOM_PER_CALL
    });
    // If a function does not fit, the loader adds the function's whole size, although some room was left.
    let (total, largest) = sizes.fold((0, 0), |(total, largest), size| (total + size, size.max(largest)));
    total + largest + LARGEST_PAGE
}

/// Loads `functions`, which all have this `signature`. The position of each function becomes its id in the module.
pub(super) fn load(
    isa: &OwnedTargetIsa,
    signature: &Signature,
    functions: &[Compiled],
) -> Result<JITModule, Box<dyn Error>> {
    let size = region_size(isa, functions);
    if size > LARGEST_REGION {
        return Err(format!("it needs more than {} MiB", LARGEST_REGION >> 20).into());
    }
    let mut builder = JITBuilder::with_isa(isa.clone(), cranelift_module::default_libcall_names());
    builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(size)?));
    let mut module = JITModule::new(builder);
    for function in functions {
        let id = module.declare_anonymous_function(signature)?;
        module.define_function_bytes(id, function.alignment, &function.bytes, &function.relocations)?;
    }
    module.finalize_definitions()?;
    Ok(module)
}

#[cfg(test)]
mod tests {
    use cranelift_module::FuncId;
    use proptest::prelude::*;

    use super::*;
    use crate::codegen::HOST;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(40))]

        #[test]
        fn functions_of_any_size_lie_side_by_side(
            shapes in prop::collection::vec((prop_oneof![1..100usize, 4000..4200usize, 1..200_000usize], 0..7u32), 1..40)
        ) {
            let isa = HOST.as_ref().unwrap();
            let functions: Vec<Compiled> = shapes
                .iter()
                .map(|&(size, power)| Compiled {
                    bytes: vec![0; size],
                    alignment: 1 << power,
                    relocations: Vec::new(),
                    sites: Vec::new(),
                    data: Vec::new(),
                })
                .collect();
            let module = load(isa, &Signature::new(isa.default_call_conv()), &functions).unwrap();
            let address = |number: usize| module.get_finalized_function(FuncId::from_u32(number as u32)).addr();
            for number in 1..functions.len() {
                let end = address(number - 1) + functions[number - 1].bytes.len();
                prop_assert!((end..end + 64).contains(&address(number)));
            }
        }
    }
}
