//! Variables as the outside sees them: found by name, listed, and read from a block of memory.

use std::ops::Range;

use super::{Setup, Viewpoint};
use crate::codes;
use crate::declarations::{Instance, Target};
use crate::diagnostic::Diagnostic;
use crate::ir::{Base, ExprKind, FunctionId, Place};
use crate::lower::{ExpressionLowerer, expressions};
use crate::record::{Field, Record, Storage};
use crate::resolve::{Inside, Resolver, Scope};
use crate::source::Span;
use crate::syntax::{self, ast};
use crate::types::Type;
use crate::value::Value;

/// A variable, member, element or bit of one controller.
#[derive(Clone, Debug)]
pub struct Variable {
    pub(super) name: String,
    ty: Type,
    /// Offsets. Each but the last leads to an address, from which the next is counted.
    route: Vec<u32>,
    /// For one bit of the byte there: its mask.
    mask: Option<u8>,
    write_error: Option<Diagnostic>,
    pub(super) is_temporary: bool,
}

fn route(place: &Place) -> Option<Vec<u32>> {
    let mut route = match &place.base {
        Base::Global => Vec::new(),
        Base::Pointer(address) if let ExprKind::Load(link) = &address.kind => route(link)?,
        _ => return None,
    };
    route.push(place.offset);
    place.indexes.is_empty().then_some(route)
}

impl Variable {
    /// There is none if the place is known only at run time.
    pub(crate) fn new(name: String, target: &Target) -> Option<Variable> {
        let bit = target.bit.map(|(_, bit)| bit);
        let route = route(&target.place.plus(bit.map_or(0, |bit| u32::from(bit / 8))))?;
        Some(Variable {
            name,
            ty: target.ty.clone(),
            route,
            mask: bit.map(|bit| 1 << (bit % 8)),
            write_error: target.write_error(),
            is_temporary: false,
        })
    }

    pub(super) fn at(name: &str, ty: Type, offset: u32) -> Variable {
        Variable {
            name: name.into(),
            ty,
            route: vec![offset],
            mask: None,
            write_error: None,
            is_temporary: false,
        }
    }

    /// The name that it was found by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its type.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// Whether both are the same memory, under whatever names.
    pub fn is_same(&self, other: &Variable) -> bool {
        self.route == other.route && self.mask == other.mask && self.ty.size() == other.ty.size()
    }

    /// Whether `part` is this variable, or lies at a fixed place inside it.
    pub fn holds(&self, part: &Variable) -> bool {
        let offsets = self.offset().zip(part.offset()).filter(|_| self.ty.is_compound());
        self.is_same(part) || offsets.is_some_and(|(own, inner)| (own..own + self.ty.size()).contains(&inner))
    }

    /// Whether it exists only while one call runs.
    pub fn is_temporary(&self) -> bool {
        self.is_temporary
    }

    /// Where it lies in memory, unless that depends on an address.
    pub(super) fn offset(&self) -> Option<u32> {
        self.route.first().copied().filter(|_| self.route.len() == 1)
    }

    /// Where it, or the first address on the way to it, lies in memory.
    pub(super) fn anchor(&self) -> u32 {
        self.route[0]
    }

    /// The variable that it stands for in `memory`, whatever an in-out is bound to later.
    #[doc(hidden)]
    pub fn pinned(&self, memory: &[u8]) -> Option<Variable> {
        Some(Variable { route: vec![self.locate(memory)?.start as u32], ..self.clone() })
    }

    /// Refuses a variable that has no single value. An error has no place.
    pub fn check_readable(&self) -> Result<(), Diagnostic> {
        let hint = match &self.ty {
            Type::Array(array) => {
                let first: Vec<String> =
                    array.dimensions.iter().map(|dimension| dimension.low.to_string()).collect();
                format!("name one element, as in `{}[{}]`", self.name, first.join(","))
            }
            Type::Record(record) => format!(
                "name one member: it has {}",
                crate::name::listed(record.names(|field| !matches!(field.storage, Storage::Temporary)))
            ),
            Type::OpenArray(_) => "name one element in an expression".into(),
            _ => return Ok(()),
        };
        Err(codes::NO_SINGLE_VALUE
            .error(Span::NOWHERE, format!("`{}` is {}, which has no single value", self.name, self.ty))
            .with_hint(hint))
    }

    /// Refuses a constant too.
    pub fn check_writable(&self) -> Result<(), Diagnostic> {
        self.check_readable()?;
        self.write_error.clone().map_or(Ok(()), |error| Err(error.at(Span::NOWHERE)))
    }

    /// Whether it is an instance of a program or a function block.
    pub fn is_instance(&self) -> bool {
        self.code().is_some()
    }

    /// The code of the program or function block that it is an instance of.
    #[doc(hidden)]
    pub fn code(&self) -> Option<FunctionId> {
        match &self.ty {
            Type::Record(record) => {
                record.pou.filter(|(kind, _)| *kind != ast::PouKind::Function).map(|(_, function)| function)
            }
            _ => None,
        }
    }

    /// Its bytes in `memory`. An in-out has none until its block is first called.
    #[doc(hidden)]
    pub fn locate(&self, memory: &[u8]) -> Option<Range<usize>> {
        self.locate_through(memory, |_| true)
    }

    /// Likewise, if the address at each offset on the way `may_be_followed`.
    #[doc(hidden)]
    pub fn locate_through(
        &self,
        memory: &[u8],
        may_be_followed: impl Fn(usize) -> bool,
    ) -> Option<Range<usize>> {
        let (last, links) = self.route.split_last()?;
        let mut base = 0;
        for link in links {
            let at = base + *link as usize;
            let bytes = memory.get(at..)?.first_chunk().filter(|_| may_be_followed(at))?;
            base = usize::try_from(u64::from_le_bytes(*bytes))
                .ok()
                .filter(|address| (1..memory.len()).contains(address))?;
        }
        let start = base + *last as usize;
        Some(start..start + self.ty.size() as usize).filter(|range| range.end <= memory.len())
    }

    /// Which bits of each of its bytes are its own.
    #[doc(hidden)]
    pub fn mask(&self) -> u8 {
        self.mask.unwrap_or(u8::MAX)
    }

    #[doc(hidden)]
    pub fn read(&self, memory: &[u8]) -> Option<Value> {
        let bytes = &memory[self.locate(memory)?];
        self.mask
            .map_or_else(|| Value::decode(bytes, &self.ty), |mask| Some(Value::Bool(bytes[0] & mask != 0)))
    }

    /// The bytes that, under [`Variable::mask`], store `value` in it.
    #[doc(hidden)]
    pub fn encode(&self, value: &Value) -> Option<Vec<u8>> {
        let bytes = value.encode(&self.ty)?;
        Some(self.mask.map_or(bytes.clone(), |mask| vec![bytes[0] * mask]))
    }

    /// Stores `value` in `memory`, even if it is a constant or lies outside a subrange.
    #[doc(hidden)]
    pub fn write(&self, memory: &mut [u8], value: &Value) -> Option<()> {
        let plain =
            if let Type::Subrange(subrange) = &self.ty { subrange.base.into() } else { self.ty.clone() };
        let (range, bytes) = (self.locate(memory)?, value.encode(&plain)?);
        match self.mask {
            Some(mask) => memory[range.start] = (memory[range.start] & !mask) | (bytes[0] * mask),
            None => memory[range].copy_from_slice(&bytes),
        }
        Some(())
    }

    /// Whether it is `part`, or holds it as a member, an element or a bit.
    pub fn covers(&self, part: &Variable) -> bool {
        let is_bit_of = |(own, inner): (u32, u32)| {
            self.mask.is_none() && part.mask.is_some() && (own..own + self.ty.size()).contains(&inner)
        };
        self.holds(part) || self.offset().zip(part.offset()).is_some_and(is_bit_of)
    }

    fn child(&self, suffix: &str, ty: &Type, offset: u32) -> Variable {
        let mut child = Variable { name: format!("{}{suffix}", self.name), ty: ty.clone(), ..self.clone() };
        child.route.last_mut().into_iter().for_each(|last| *last += offset);
        child
    }

    pub(super) fn element(&self, array: &crate::types::Array, position: u32) -> Variable {
        self.child(
            &format!("[{}]", array.indexes_of(position)),
            &array.element,
            position * array.element.size(),
        )
    }
}

impl Setup {
    pub(super) fn lower_outside<T>(
        &self,
        inside: Option<Inside<'_>>,
        lower: impl FnOnce(ExpressionLowerer<'_>) -> Option<T>,
    ) -> Result<(T, Vec<Diagnostic>), Diagnostic> {
        let mut diagnostics = Vec::new();
        let mut lowerer = expressions(Resolver::new(
            &self.library.declarations,
            Scope::Outside(&self.roots),
            &mut diagnostics,
        ));
        lowerer.resolver.inside = inside;
        let result = lower(lowerer);
        match (diagnostics.iter().find(|problem| problem.is_error()).cloned(), result) {
            (None, Some(result)) => Ok((result, diagnostics)),
            (error, _) => Err(error
                .unwrap_or_else(|| codes::NO_SINGLE_VALUE.error(Span::NOWHERE, "this cannot be evaluated"))),
        }
    }

    /// Finds `START`, `main.timer.ET`, `main.m[1,2]`, `main.flags.3` or `%IX0.0`. `span` is where the name is written.
    pub fn variable(&self, name: &str, span: Span) -> Result<Variable, Diagnostic> {
        self.variable_from(None, name, span)
    }

    /// Like [`Setup::variable`], but the own variables of `from` come first.
    pub fn variable_from(
        &self,
        from: Option<Viewpoint>,
        name: &str,
        span: Span,
    ) -> Result<Variable, Diagnostic> {
        let not_a_name = || {
            codes::NOT_A_VARIABLE
                .error(span, format!("`{name}` is not the name of a variable"))
                .with_hint("names look like START, main.count, main.table[3] or %IX0.0")
        };
        let Ok(ast::Expr { kind: ast::ExprKind::Access(access), .. }) = syntax::parse_expression(name, span)
        else {
            return Err(not_a_name());
        };
        let target = self
            .lower_outside(from.map(|from| self.fixed_inside(from)), |mut lowerer| lowerer.target(&access))?
            .0;
        if target.property.is_some() {
            let error = codes::NOT_A_VARIABLE
                .error(span, format!("`{name}` is a property, which is code and not a variable"));
            return Err(error.with_hint("read it in an expression; to set it, test its SET as a UNIT"));
        }
        Variable::new(name.into(), &target)
            .map(|variable| from.into_iter().fold(variable, |variable, from| self.qualified(from, variable)))
            .ok_or_else(|| {
                codes::NOT_A_CONSTANT.error(span, format!("the indexes of `{name}` must be constants here"))
            })
    }

    pub(super) fn fixed(&self, name: String, field: &Field) -> Option<Variable> {
        let place = Place::new(Base::Global, self.library.declarations.fixed_offset(field)?);
        Variable::new(
            name,
            &Target::of_field(field, place, &ast::Name { text: field.name.clone(), span: Span::NOWHERE }),
        )
    }

    /// The globals, in the order of their declaration, and then the program instances.
    pub fn roots(&self) -> Vec<Variable> {
        let instances = self.roots.instances.values().map(|Instance { name, record, offset, .. }| {
            Variable::at(name, Type::Record(record.clone()), *offset)
        });
        self.globals().into_iter().map(|(global, _)| global).chain(instances).collect()
    }

    pub(super) fn member(&self, owner: &Variable, field: &Field) -> Option<Variable> {
        let suffix = format!(".{}", field.name);
        match field.storage {
            Storage::Inline(offset) => {
                let mut variable = owner.child(&suffix, &field.ty, offset);
                let name = ast::Name { text: field.name.clone(), span: Span::NOWHERE };
                let own_error = || Target::of_field(field, Place::new(Base::Global, 0), &name).write_error();
                variable.write_error = variable.write_error.or_else(own_error);
                variable.mask = field.bit.map(|bit| 1 << bit);
                Some(variable)
            }
            Storage::Reference(offset) => {
                let mut variable = owner.child(&suffix, &field.ty, offset);
                variable.route.push(0);
                Some(variable)
            }
            Storage::Located(_) | Storage::Global(_) => self.fixed(format!("{}{suffix}", owner.name), field),
            _ => None,
        }
    }

    /// The single values in `variable`, one by one: all elements and members, and the inputs and outputs of a block.
    /// The blocks that it merely holds are left out.
    pub fn leaves<'a>(&'a self, variable: Variable) -> Box<dyn Iterator<Item = Variable> + 'a> {
        let is_block = |record: &Record| record.kind() == Some(ast::PouKind::FunctionBlock);
        match variable.ty.clone() {
            Type::Array(array) => Box::new(
                (0..array.count).flat_map(move |position| self.leaves(variable.element(&array, position))),
            ),
            Type::Record(record) => {
                let is_shown = |field: &&Field| {
                    let is_pin = matches!(field.section, ast::Section::Input | ast::Section::Output);
                    let holds_block = matches!(field.ty.innermost(), Type::Record(inner) if is_block(inner));
                    !field.is_implicit && !field.is_constant && !holds_block && (is_pin || !is_block(&record))
                };
                let members: Vec<Variable> = record
                    .fields
                    .values()
                    .filter(is_shown)
                    .filter_map(|field| self.member(&variable, field))
                    .collect();
                Box::new(members.into_iter().flat_map(|member| self.leaves(member)))
            }
            Type::OpenArray(_) => Box::new(std::iter::empty()),
            _ => Box::new(std::iter::once(variable)),
        }
    }

    /// The name of the instance at `offset` whose code is `function`.
    #[doc(hidden)]
    pub fn instance_name(&self, offset: u32, function: FunctionId) -> Option<String> {
        self.instance_at(offset, function).map(|instance| instance.name)
    }

    pub(super) fn instance_at(&self, offset: u32, function: FunctionId) -> Option<Variable> {
        let holds = |variable: &Variable| matches!(variable.route[..], [start] if (start..start + variable.ty.size()).contains(&offset));
        let mut variable = self.roots().into_iter().find(holds)?;
        // A member runs for an instance of its holder, or of what extends that.
        let pou = self.library.declarations.pou(function);
        let class = &pou.owner.map_or(pou, |holder| self.library.declarations.pou(holder)).record;
        while variable.route != [offset]
            || !variable.ty.block().is_some_and(|record| record.is_a(&class.name))
        {
            variable = match &variable.ty {
                Type::Array(array) => {
                    variable.element(array, (offset - variable.route[0]) / array.element.size())
                }
                Type::Record(record) => {
                    record.fields.values().filter_map(|field| self.member(&variable, field)).find(holds)?
                }
                _ => return None,
            };
        }
        Some(variable)
    }

    /// The variables with a single value that `text` reads, under the names that it gives them.
    /// The text is from a test, or else from the POU `inside`, run for the instance of that name.
    pub fn operands(&self, text: &str, inside: Option<(&str, Option<&str>)>) -> Vec<Variable> {
        operands(text, |path| {
            let root = path.split(['.', '[']).next().unwrap_or(path).trim();
            let own =
                inside.and_then(|(pou, _)| self.library.declarations.pous.get(pou)?.record.fields.get(root));
            let home =
                inside.and_then(|(pou, _)| self.home_of(self.pou(pou)?)).filter(|home| home.has_global(root));
            let is_in_plant = self.library.declarations.outside.is_some() && home.is_none();
            let global = home.map_or(path.into(), |home| format!("{}.{path}", home.name));
            let full = match (own, inside) {
                (Some(field), _) if matches!(field.storage, Storage::External) => Some(global),
                (Some(_), Some((_, instance))) => instance.map(|instance| format!("{instance}.{path}")),
                (_, Some(_)) => (path.starts_with('%')
                    || home.is_some()
                    || is_in_plant
                    || self.library.declarations.globals.contains(root))
                .then_some(global),
                (_, None) => Some(path.into()),
            };
            full.and_then(|full: String| self.variable(&full, Span::NOWHERE).ok())
        })
    }

    /// Like [`Setup::operands`], for text whose names are looked up from `from`.
    pub fn operands_from(&self, from: Option<Viewpoint>, text: &str) -> Vec<Variable> {
        operands(text, |path| self.variable_from(from, path, Span::NOWHERE).ok())
    }
}

fn operands(text: &str, find: impl Fn(&str) -> Option<Variable>) -> Vec<Variable> {
    const MOST: usize = 12;
    let mut found: Vec<Variable> = Vec::new();
    for path in syntax::variable_paths(text, syntax::Uses::Reads)
        .into_iter()
        .take(20 * MOST)
        .map(|range| &text[range])
    {
        if let Some(variable) =
            find(path).filter(|new| !new.ty.is_compound() && !found.iter().any(|known| known.is_same(new)))
        {
            found.push(Variable { name: path.into(), ..variable });
        }
    }
    found.truncate(MOST);
    found
}
