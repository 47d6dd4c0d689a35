//! Finds the memory that a variable, member, element or bit stands for.

use super::Lowerer;
use super::methods::Property;
use super::names::{Lookup, Scope};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::initial::Initial;
use crate::ir::{Base, Expr, Index, Place, Scalar};
use crate::name::nearest_or_all;
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{self, Name, Section, Selector};
use crate::types::{Array, Dimension, Elementary, PointerKind, Type};
use crate::value::Value;

/// Why something cannot be written.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lock {
    Constant,
    Output,
    Internal,
    ReadOnlyPath,
    Counter,
    /// Only its chart writes it; and tests, to put the chart into a state.
    Step,
    /// What a call or a property gave.
    Result,
}

#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub place: Place,
    pub ty: Type,
    /// For one bit of an integer: that integer's type, and the bit's number.
    pub bit: Option<(Scalar, u8)>,
    pub lock: Option<Lock>,
    /// The value of a constant.
    pub value: Option<Value>,
    /// For a variable that VAR_CONFIG can give an address: its initial value.
    pub relocatable: Option<Initial>,
    /// The last name on the way here, for messages.
    pub name: Name,
    /// For an instance: whether its type may be one that extends `ty`.
    pub is_dynamic: bool,
    /// For THIS and SUPER without `^`: they stand for the instance, but their value is its address.
    pub is_own_address: bool,
    /// For what a REFERENCE TO stands for: that reference.
    pub reference: Option<Box<Target>>,
    /// A property has no place: code reads and writes it.
    pub property: Option<Box<Property>>,
}

impl Target {
    pub fn new(place: Place, ty: Type, name: &Name) -> Target {
        Target {
            place,
            ty,
            bit: None,
            lock: None,
            value: None,
            relocatable: None,
            name: name.clone(),
            is_dynamic: false,
            is_own_address: false,
            reference: None,
            property: None,
        }
    }

    pub fn of_field(field: &Field, place: Place, name: &Name) -> Target {
        let is_relocatable =
            matches!(field.storage, Storage::Reference(_)) && field.section != Section::InOut;
        Target {
            relocatable: is_relocatable.then(|| field.initial.clone()),
            lock: field.is_constant.then_some(Lock::Constant),
            value: field.value.clone(),
            bit: field.bit.map(|bit| (Scalar::U8, bit)),
            is_dynamic: field.section == Section::InOut,
            ..Target::new(place, field.ty.clone(), name)
        }
    }

    /// The error that writing it would be.
    pub fn write_error(&self) -> Option<Diagnostic> {
        let name = &self.name;
        let (reason, hint) = match self.lock? {
            Lock::Constant => ("is constant", "to change it, remove CONSTANT from its declaration"),
            Lock::Output => (
                "belongs to an output, which only its own block sets",
                "only inputs can be written from outside a block",
            ),
            Lock::Internal => ("is internal to its block", "only inputs can be written from outside a block"),
            Lock::Step => {
                ("belongs to a step, which only its chart sets", "add a transition that leads to the step")
            }
            Lock::Result => (
                "is only a copy, which a call or a property gave",
                "copy it to a variable, change that, and assign the whole",
            ),
            Lock::Counter => ("is counted by the controller", "it can only be read"),
            Lock::ReadOnlyPath => ("is READ_ONLY", "declare it READ_WRITE in VAR_ACCESS"),
        };
        Some(
            codes::READ_ONLY_VARIABLE
                .error(name.span, format!("cannot write `{name}`: it {reason}"))
                .with_hint(hint),
        )
    }
}

impl Lowerer<'_> {
    pub fn target(&mut self, access: &ast::Access) -> Option<Target> {
        if let Some(last) =
            access.selectors.iter().rposition(|selector| matches!(selector, Selector::Call(..)))
        {
            let (head, rest) = access.selectors.split_at(last + 1);
            let span = access.root.span.to(head[last].span());
            let call =
                ast::Access { span, root: access.root.clone(), selectors: head.into() }.into_call().ok()?;
            let result = self.result_of(&call)?;
            return self.select(result, rest);
        }
        let access = self.joined(access);
        match self.root(&access) {
            (Lookup::Found(target), _, selectors) => self.select(target, selectors),
            (Lookup::Missing, name, _) => self.unknown_variable(name),
            (Lookup::Unusable, ..) => None,
        }
    }

    pub(super) fn writable(&mut self, access: &ast::Access) -> Option<Target> {
        let target = self.target(access)?;
        if self.loops.iter().flatten().any(|counter| access.root.is(counter) && access.selectors.is_empty()) {
            self.warn(
                codes::LOOP_COUNTER_WRITTEN,
                access.span,
                format!("`{}` is changed inside the FOR loop that counts it", access.root),
                "not every controller allows this; use EXIT or a WHILE loop",
            );
        }
        self.doubt_write(access);
        target.write_error().map_or(Some(target), |error| self.refuse(error))
    }

    pub(super) fn select(&mut self, start: Target, selectors: &[Selector]) -> Option<Target> {
        let start = self.referred(start)?;
        selectors.iter().try_fold(start, |target, selector| {
            let owner = self.in_memory(target)?;
            let part = self.part(owner, selector)?;
            self.referred(part)
        })
    }

    fn part(&mut self, target: Target, selector: &Selector) -> Option<Target> {
        match (selector, target.ty.clone()) {
            (_, Type::Unknown) | (Selector::Call(..), _) => None,
            (Selector::Follow(_), _) if target.is_own_address => {
                Some(Target { is_own_address: false, ..target })
            }
            (Selector::Follow(span), _) => self.followed(target, *span, None),
            (Selector::Member(name), Type::Record(record)) => self.member(&target, &record, name),
            (Selector::Member(_), ty) if ty.is_pointer(PointerKind::Interface) => {
                let instance = self.instance_behind(target)?;
                self.part(instance, selector)
            }
            (Selector::Member(name), _) if name.text.starts_with('%') => self.partial(target, name),
            (Selector::Member(name), ty)
                if ty.range().is_some()
                    && let Some(number) = self.bit_number(name) =>
            {
                self.bit(target, &number)
            }
            (Selector::Member(name), Type::Pointer(_)) => self.refuse(
                codes::UNKNOWN_MEMBER
                    .error(
                        name.span,
                        format!("`{}` is {}, which has no member `{name}`", target.name, target.ty),
                    )
                    .with_hint(format!("follow the pointer first: `{}^.{name}`", target.name)),
            ),
            (Selector::Member(name), ty) => self.error(
                codes::UNKNOWN_MEMBER,
                name.span,
                format!("`{}` is {ty}, which has no member `{name}`", target.name),
            ),
            (Selector::Bit(number), _) => self.bit(target, number),
            (Selector::Index(span, indexes), _) => self.element(target, *span, indexes),
        }
    }

    pub(super) fn member(&mut self, owner: &Target, record: &Record, name: &Name) -> Option<Target> {
        let Some(field) = record.fields.get(&name.text) else {
            if let Some(property) = self.property(owner, name) {
                return property;
            } else if let Some(flaw) = &record.flaw {
                return self.refuse(flaw.clone());
            }
            let hint = nearest_or_all(
                &name.text,
                &record.names(|field| !matches!(field.storage, Storage::Temporary)),
                "it has",
            );
            return self.refuse(
                codes::UNKNOWN_MEMBER
                    .error(name.span, format!("`{}` ({}) has no member `{name}`", owner.name, record.name))
                    .with_optional_hint(hint),
            );
        };
        self.check_visible(field.visibility, name)?;
        if let Some((visibility, holder)) = field.visibility {
            self.doubt_internal(visibility, self.declarations.pou(holder), name);
        }
        let target = self.field(&owner.place, field, name)?;
        let is_kin = self
            .this()
            .is_some_and(|(own, _)| own.record.is_a(&record.name) || record.is_a(&own.record.name));
        let is_class = record.pou.is_some_and(|(_, id)| self.declarations.pou(id).is_class);
        let from_outside = match field.section {
            _ if record.pou.is_none() || matches!(self.scope, Scope::Outside(_)) => None,
            _ if is_kin || (is_class && field.section == Section::Local) => None,
            // The plant drives what it likes.
            _ if record.kind() == Some(ast::PouKind::Program) => None,
            Section::Input | Section::InOut => None,
            Section::Output => Some(Lock::Output),
            _ => Some(Lock::Internal),
        };
        if !is_kin {
            self.doubt_outside_use(record, field, name);
        }
        Some(Target { lock: target.lock.or(owner.lock).or(from_outside), ..target })
    }

    /// A field of the record at `base`.
    pub fn field(&mut self, base: &Place, field: &Field, name: &Name) -> Option<Target> {
        let global = self
            .declarations
            .home_of(field)
            .globals
            .get(&field.name)
            .filter(|_| matches!(field.storage, Storage::External));
        if let Some(flaw) = field.flaw.as_ref().or(global.and_then(|global| global.flaw.as_ref())) {
            return self.refuse(flaw.clone());
        }
        let place = match field.storage {
            Storage::Inline(offset) => base.plus(offset),
            Storage::Reference(offset) => base.plus(offset).followed(),
            Storage::Holder(offset) if let Some((_, instance)) = self.this() => instance.plus(offset),
            Storage::Temporary | Storage::Holder(_) => {
                let error = codes::VARIABLE_OUT_OF_REACH
                    .error(name.span, format!("`{name}` exists only while its POU runs"));
                return self.refuse(error.with_hint("to keep its value, make it an output"));
            }
            Storage::Global(_) | Storage::Located(_) | Storage::External => {
                Place::new(Base::Global, self.declarations.fixed_offset(field)?)
            }
        };
        let mut target = Target::of_field(field, place, name);
        if field.section == Section::Step && !matches!(self.scope, Scope::Outside(_)) {
            target.lock = Some(Lock::Step);
        }
        match global.filter(|global| global.is_constant || global.bit.is_some()) {
            Some(global) => Some(Target::of_field(global, target.place, name)),
            None => Some(target),
        }
    }

    /// The value of the constant `name`, as if it were written out.
    fn bit_number(&mut self, name: &Name) -> Option<Name> {
        let value = self.quietly(|lowerer| {
            lowerer.constant(
                &ast::Expr { span: name.span, kind: ast::ExprKind::Access(name.clone().into()) },
                &Elementary::Lint.into(),
            )
        });
        Some(Name { text: value?.to_text(&Elementary::Lint.into()), span: name.span })
    }

    /// `.%X3`, `.%B1`, `.%W0` or `.%D1`, perhaps with a bit of that part: `.%B1.2`.
    fn partial(&mut self, target: Target, part: &Name) -> Option<Target> {
        // The lexer reads `%B1.2` as one word, because a direct address looks the same.
        if let Some((first, bits)) = part.text.split_once('.') {
            let piece = |text: &str| Name { text: text.into(), span: part.span };
            let whole = self.partial(target, &piece(first))?;
            return bits.split('.').try_fold(whole, |target, number| self.bit(target, &piece(number)));
        }
        let digits = part.text.trim_start_matches(|c: char| !c.is_ascii_digit());
        let ty = match part.text[1..part.text.len() - digits.len()].to_ascii_uppercase().as_str() {
            "" | "X" => return self.bit(target, &Name { text: digits.into(), span: part.span }),
            letter => [Elementary::Byte, Elementary::Word, Elementary::Dword, Elementary::Lword]
                .into_iter()
                .find(|ty| ty.name()[..1] == *letter),
        };
        let found = ty
            .zip(digits.parse::<u8>().ok())
            .map(|(ty, number)| (ty, u32::from(number) * ty.scalar().size()));
        let Some((ty, offset)) = found.filter(|(ty, offset)| {
            target.ty.range().is_some() && offset + ty.scalar().size() <= target.ty.size()
        }) else {
            return self.error(
                codes::WRONG_BIT_ACCESS,
                part.span,
                format!("`{}` is {}, which has no part {part}", target.name, target.ty),
            );
        };
        let value = target
            .value
            .as_ref()
            .map(|value| Value::from_bits(value.to_bits(Scalar::U64) >> (8 * offset), ty.scalar()));
        Some(Target {
            value,
            lock: target.lock,
            ..Target::new(target.place.plus(offset), ty.into(), &target.name)
        })
    }

    fn bit(&mut self, target: Target, number: &Name) -> Option<Target> {
        let Some(scalar) = target.ty.underlying().filter(|ty| ty.is_integer()).map(Elementary::scalar) else {
            return self.error(
                codes::WRONG_BIT_ACCESS,
                number.span,
                format!("`{}` is {}, which has no bits", target.name, target.ty),
            );
        };
        match number.text.parse::<u8>() {
            Ok(bit) if u32::from(bit) < scalar.bits() => {
                let value = target.value.map(|value| Value::Bool(value.to_bits(scalar) >> bit & 1 == 1));
                Some(Target { ty: Type::BOOL, bit: Some((scalar, bit)), value, reference: None, ..target })
            }
            _ => self.error(
                codes::WRONG_BIT_ACCESS,
                number.span,
                format!("`{}` has bits 0 to {}, and no bit {number}", target.name, scalar.bits() - 1),
            ),
        }
    }

    fn element(&mut self, mut target: Target, span: Span, indexes: &[ast::Expr]) -> Option<Target> {
        let values: Vec<Option<Expr>> = indexes
            .iter()
            .map(|index| self.expression(index, None).and_then(|value| self.count(value)))
            .collect();
        match (&target.ty, &values[..]) {
            (Type::OpenArray(array), _) if array.dimensions == values.len() => {
                return self.open_element(target, super::all(values.into_iter())?);
            }
            (Type::Pointer(_), [index]) => return self.followed(target, span, Some(index.clone()?)),
            (Type::String(string), [_]) => {
                let dimensions = vec![Dimension {
                    low: self.declarations.rules.first_character.into(),
                    count: string.capacity + 1,
                }];
                let characters = Array {
                    element: Type::Character { wide: string.wide },
                    dimensions,
                    count: string.capacity + 1,
                };
                (target.ty, target.value) = (Type::Array(characters.into()), None);
            }
            _ => {}
        }
        let name = &target.name;
        let Type::Array(array) = &target.ty else {
            return self.error(
                codes::WRONG_ARRAY_INDEX,
                name.span.to(span),
                format!("`{name}` is {}, not an array", target.ty),
            );
        };
        if indexes.len() != array.dimensions.len() {
            return self.error(
                codes::WRONG_ARRAY_INDEX,
                span,
                format!(
                    "`{name}` is {}: the number of its indexes is {}, not {}",
                    target.ty,
                    array.dimensions.len(),
                    indexes.len()
                ),
            );
        }
        let mut stride = target.ty.size();
        for ((value, index), dimension) in values.into_iter().zip(indexes).zip(&array.dimensions) {
            let (value, low, high) = (value?, dimension.low, dimension.high());
            stride /= dimension.count;
            match value.integer().map(|constant| constant as i64) {
                Some(constant) if (low..=high).contains(&constant) => {
                    target.place = target.place.plus((constant - low) as u32 * stride)
                }
                Some(constant) => {
                    return self.error(
                        codes::WRONG_ARRAY_INDEX,
                        index.span,
                        format!("index {constant} is outside the bounds {low}..{high} of `{name}`"),
                    );
                }
                None => target.place.indexes.push(Index {
                    value,
                    low,
                    count: dimension.count,
                    stride,
                    array: name.text.as_str().into(),
                    origin: index.span,
                }),
            }
        }
        Some(Target { lock: target.lock, ..Target::new(target.place, array.element.clone(), name) })
    }
}
