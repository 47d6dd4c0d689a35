//! Sets memory aside for the programs that code uses by name, as in `Main.count`.
//!
//! Such code needs the address of the instance while it is lowered, which is before the configuration places
//! the instances.

use crate::declarations::Declarations;
use crate::ir::FunctionId;
use crate::lower::Lowered;
use crate::record::Layout;
use crate::syntax::ast::PouKind;

/// The memory that is set aside for one instance of each program, until lowering shows whether it is needed.
pub(crate) struct Slots {
    /// The ids of the functions that were declared last.
    functions: std::ops::Range<usize>,
    layout_before: Layout,
}

impl Slots {
    /// Gives each program among `functions` a slot.
    pub fn reserve(declarations: &mut Declarations, functions: std::ops::Range<usize>) -> Slots {
        let layout_before = declarations.layout;
        for id in functions.clone().map(FunctionId) {
            let pou = declarations.pou(id);
            if pou.kind == PouKind::Program && pou.owner.is_none() && declarations.outside.is_none() {
                let size = pou.record.size;
                let alignment = pou.record.alignment;
                declarations.pou_mut(id).slot = Some(declarations.layout.reserve(size, alignment));
            }
        }
        Slots { functions, layout_before }
    }

    /// Adds the literals and the start code that lowering made. Frees the slots if no code depends on them.
    pub fn settle(self, declarations: &mut Declarations, lowered: Lowered) {
        // The literals lie after the slots, so their addresses depend on the slots too.
        if lowered.names_programs || !lowered.literals.values.is_empty() {
            declarations.layout = lowered.literals.layout;
            declarations.literals.extend(lowered.literals.values);
        } else {
            declarations.layout = self.layout_before;
            for id in self.functions.map(FunctionId) {
                declarations.pou_mut(id).slot = None;
            }
        }
        declarations.starts.extend(lowered.starts);
    }
}
