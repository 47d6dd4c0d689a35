//! Finds the variable that lies at an offset in memory. The IR knows only offsets, so whoever explains the IR to a user
//! needs this way back to the names.

use super::{Setup, Variable};
use crate::ir::{FunctionId, Scalar};
use crate::record::Storage;
use crate::source::Span;
use crate::syntax::ast::Section;
use crate::types::Type;

/// Some bytes of memory, or one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extent {
    /// The offset of the first byte.
    pub at: usize,
    /// The number of bytes.
    pub size: usize,
    /// The bits of each byte that count. It is `u8::MAX` unless the extent is one bit.
    pub mask: u8,
}

impl Extent {
    /// The `size` whole bytes from the offset `at`.
    pub fn bytes(at: usize, size: usize) -> Extent {
        Extent { at, size, mask: u8::MAX }
    }

    /// The offset after the last byte.
    pub fn end(self) -> usize {
        self.at + self.size
    }

    /// Whether the extent is one bit.
    pub fn is_bit(self) -> bool {
        self.mask != u8::MAX
    }

    /// Whether both extents share a bit.
    pub fn overlaps(self, other: Extent) -> bool {
        self.at < other.end() && other.at < self.end() && self.mask & other.mask != 0
    }

    /// Whether each bit of `other` lies in this extent.
    pub fn covers(self, other: Extent) -> bool {
        self.at <= other.at && other.end() <= self.end() && other.mask & !self.mask == 0
    }
}

/// The single value that lies at an [`Extent`].
#[derive(Clone, Debug)]
pub struct Part {
    /// The variable, member, element or bit, with its full name.
    pub variable: Variable,
    /// The variables that hold it, from the outermost to the innermost.
    pub holders: Vec<Variable>,
    /// The direct address of the outermost variable, such as `%IX0.0`.
    pub address: Option<String>,
    /// Whether the value is the flag or the time of a step.
    pub is_of_step: bool,
}

/// A variable that no other variable holds.
struct Root {
    variable: Variable,
    address: Option<String>,
    /// For a program's variable with a direct address: the offset of the program's instance.
    program: Option<u32>,
}

/// The variables of one setup, listed so that they can be found by their offsets.
pub struct Atlas<'a> {
    setup: &'a Setup,
    roots: Vec<Root>,
}

impl Variable {
    /// The bytes or the bit of the variable, unless its place depends on a stored address.
    #[doc(hidden)]
    pub fn extent(&self) -> Option<Extent> {
        Some(Extent { at: self.offset()? as usize, size: self.ty.size() as usize, mask: self.mask() })
    }

    /// The machine type of the variable. A string, an array and a structure have none.
    #[doc(hidden)]
    pub fn scalar(&self) -> Option<Scalar> {
        self.ty.scalar()
    }
}

impl<'a> Atlas<'a> {
    /// Lists the globals, the programs, the static variables and the direct addresses of `setup`.
    pub fn new(setup: &'a Setup) -> Atlas<'a> {
        let root = |variable, address, program| Root { variable, address, program };
        let mut roots: Vec<Root> =
            setup.globals().into_iter().map(|(global, how)| root(global, how.address, None)).collect();
        for program in setup.programs() {
            let located = setup.members(&program).filter(|(_, how)| how.address.is_some());
            roots.extend(located.map(|(member, how)| root(member, how.address, program.offset())));
            roots.push(root(program, None, None));
        }
        for pou in setup.library.declarations.pous.values() {
            for field in pou.record.fields.values() {
                if let Storage::Global(_) = field.storage {
                    let variable = setup.fixed(format!("{}.{}", pou.name, field.name), field);
                    roots.extend(variable.map(|variable| root(variable, None, None)));
                }
            }
        }
        for variable in setup.addresses() {
            let address = variable.name.find('%').map(|start| variable.name[start..].into());
            roots.push(root(variable, address, None));
        }
        Atlas { setup, roots }
    }

    /// The value at `extent`. Several programs can have names for one direct address, so the name of the program at the
    /// offset `reader` wins. The state that the compiler adds to an instance has no name.
    pub fn find(&self, extent: Extent, reader: usize) -> Option<Part> {
        let holders =
            self.roots.iter().filter(|root| root.variable.extent().is_some_and(|own| own.overlaps(extent)));
        let parts = holders.filter_map(|root| {
            let part = self.descend(root.variable.clone(), extent)?;
            let rank = (part.variable.extent() != Some(extent), root.program != Some(reader as u32));
            Some((rank, Part { address: root.address.clone(), ..part }))
        });
        parts.min_by_key(|(rank, _)| *rank).map(|(_, part)| part)
    }

    /// The value at `extent` among the arguments and results of a call of `function`, which start at the offset `start`.
    pub fn find_argument(&self, function: FunctionId, start: usize, extent: Extent) -> Option<Part> {
        let pou = self.setup.library.declarations.pou(function);
        let mut part =
            self.descend(Variable::at(&pou.name, Type::Record(pou.record.clone()), start as u32), extent)?;
        // The result of `Limit` is called `Limit`, and not `Limit.Limit`.
        if let Some(result) = pou.record.result() {
            let rest = part.variable.name.strip_prefix(&format!("{}.{}", pou.name, result.name));
            if let Some(rest) = rest.filter(|rest| rest.is_empty() || rest.starts_with(['.', '['])) {
                part.variable.name = format!("{}{rest}", pou.name);
            }
        }
        part.variable.is_temporary = true;
        Some(part)
    }

    /// The value at `extent` in the local with the number `local` of `function`, which starts at the offset `start`. A
    /// local that holds an intermediate result has no name.
    pub fn find_local(
        &self,
        function: FunctionId,
        local: usize,
        start: usize,
        extent: Extent,
    ) -> Option<Part> {
        let temporaries = &self.setup.functions()[function.0].temporaries;
        let &(position, _) = temporaries.iter().find(|(_, number)| *number == local)?;
        let field = &self.setup.library.declarations.pou(function).record.fields[position];
        let whole =
            Variable { is_temporary: true, ..Variable::at(&field.name, field.ty.clone(), start as u32) };
        self.descend(whole, extent)
    }

    /// Whether `function` can run on `instance`: as its body, or as a method or an action that it has or inherits.
    pub fn runs_on(&self, function: FunctionId, instance: &Variable) -> bool {
        let declarations = &self.setup.library.declarations;
        let pou = declarations.pou(function);
        let class = pou.owner.map_or(pou, |owner| declarations.pou(owner));
        instance.ty.block().is_some_and(|record| record.is_a(&class.record.name))
    }

    /// The shortest name by which a test finds `variable`. It lacks the name of the program, unless that is needed.
    pub fn short_name(&self, variable: &Variable) -> String {
        let short = variable.name.split_once('.').map(|(_, rest)| rest).filter(|_| !variable.is_temporary);
        let is_enough =
            |name: &&str| self.setup.variable(name, Span::NOWHERE).is_ok_and(|found| found.is_same(variable));
        short.filter(is_enough).unwrap_or(&variable.name).into()
    }

    /// Goes down from `variable` to the single value at `extent`.
    fn descend(&self, mut variable: Variable, extent: Extent) -> Option<Part> {
        let mut holders = Vec::new();
        let mut is_of_step = false;
        loop {
            let own = variable.extent()?;
            let inner = match &variable.ty {
                Type::Array(array) => {
                    let position =
                        extent.at.checked_sub(own.at)?.checked_div(array.element.size() as usize)?;
                    variable.element(array, position as u32)
                }
                Type::Record(record) => {
                    let members = record.fields.values().filter_map(|field| {
                        let Storage::Inline(offset) = field.storage else { return None };
                        let bytes = Extent::bytes(own.at + offset as usize, field.ty.size() as usize);
                        let held = Extent { mask: field.bit.map_or(u8::MAX, |bit| 1 << bit), ..bytes };
                        (held.overlaps(extent) && !field.name.starts_with("__")).then_some((held, field))
                    });
                    // In a union, the member that is exactly the extent is the likeliest one.
                    let (_, field) =
                        members.min_by_key(|(held, _)| (*held != extent, !held.covers(extent)))?;
                    is_of_step |= field.section == Section::Step;
                    self.setup.member(&variable, field)?
                }
                _ if extent.is_bit() && !own.is_bit() && !variable.ty.is_bool() => {
                    let byte = extent.at.checked_sub(own.at)? as u32;
                    let suffix = format!(".{}", 8 * byte + extent.mask.trailing_zeros());
                    Variable { mask: Some(extent.mask), ..variable.child(&suffix, &Type::BOOL, byte) }
                }
                _ => return Some(Part { variable, holders, address: None, is_of_step }),
            };
            holders.push(std::mem::replace(&mut variable, inner));
        }
    }
}
