//! Turns the syntax of a type into a [`Type`].

use std::sync::Arc;

use crate::declarations::{Declarations, Declared, declared_twice};
use crate::diagnostic::Diagnostic;
use crate::initial::Initial;
use crate::lower::expressions;
use crate::name::NameMap;
use crate::record::Layout;
use crate::resolve::{Constants, Resolver, Scope};
use crate::source::Span;
use crate::syntax::ast::{
    Attributes, Expr, ExprKind, Initializer, Literal, Name, PouKind, TypeExpr, TypeKind,
};
use crate::types::{
    Array, Dimension, Elementary, Enumeration, OpenArray, Pointee, Pointer, PointerKind, Subrange, Type,
};
use crate::value::Value;
use crate::{codes, limits};

/// Declares one type, POU or global, once the declarations that it needs are done.
pub(crate) struct Declarer<'a> {
    pub(super) declarations: &'a Declarations,
    pub(super) diagnostics: &'a mut Vec<Diagnostic>,
    /// The names that the current POU adds for its constant expressions.
    pub(super) constants: Constants,
    /// The enumerations whose values the declaration makes known.
    pub(super) enumerations: Vec<Arc<Enumeration>>,
    /// The controller's memory, with the VAR_STAT variables so far.
    pub(super) statics: Layout,
    /// The attributes of the TYPE that is being declared.
    pub(super) attributes: Attributes,
}

impl<'a> Declarer<'a> {
    pub fn new(declarations: &'a Declarations, diagnostics: &'a mut Vec<Diagnostic>) -> Declarer<'a> {
        Declarer {
            declarations,
            diagnostics,
            constants: Constants::default(),
            enumerations: Vec::new(),
            statics: declarations.layout,
            attributes: Attributes::default(),
        }
    }

    pub(super) fn refuse<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.diagnostics.push(diagnostic);
        None
    }

    /// The value of a constant expression, as a `ty`.
    pub fn constant(&mut self, expression: &Expr, ty: &Type) -> Option<Value> {
        expressions(self.resolver()).constant(expression, ty)
    }

    /// A resolver for the names in the current declaration.
    pub(super) fn resolver(&mut self) -> Resolver<'_> {
        Resolver::new(self.declarations, Scope::Constant(&self.constants), self.diagnostics)
    }

    fn integer(&mut self, expression: &Expr, ty: Elementary) -> Option<i128> {
        match self.constant(expression, &ty.into())? {
            Value::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// The type that `ty` stands for, with its initial value. `name` is the name that a TYPE declaration
    /// gives it.
    pub fn declared(
        &mut self,
        ty: &TypeExpr,
        initializer: Option<&Initializer>,
        name: Option<&Name>,
    ) -> Declared {
        let Some(declared) = self.resolve(ty, name) else { return Type::Unknown.into() };
        if declared.ty.depth() > limits::NESTING {
            self.diagnostics.push(codes::SIZE_LIMIT.error(
                ty.span,
                format!("this type is nested more deeply than the limit of {} levels", limits::NESTING),
            ));
            return Type::Unknown.into();
        }
        let initializer = initializer.map(|initializer| self.with_counts(initializer));
        self.initialized(declared, initializer.as_deref())
    }

    /// Applies `initializer` to the default value in `declared`. What the initializer leaves out keeps its default.
    pub(super) fn initialized(&mut self, declared: Declared, initializer: Option<&Initializer>) -> Declared {
        let replaces_default = self.declarations.rules.short_lists_leave_zeros
            && matches!(&declared.ty, Type::Array(array) if !array.element.is_compound());
        match initializer.and_then(|initializer| self.initial(initializer, &declared.ty)) {
            Some(given) if declared.ty.is_compound() && !replaces_default => {
                Declared { initial: Initial::parts([(0, declared.initial), (0, given)]), ..declared }
            }
            Some(initial) => Declared { initial, ..declared },
            None => declared,
        }
    }

    fn resolve(&mut self, ty: &TypeExpr, name: Option<&Name>) -> Option<Declared> {
        match &ty.kind {
            TypeKind::Named(name) => self.resolver().type_named(name),
            // Each use of a generic block has been replaced by the name of a copy, so this one has an error.
            TypeKind::Generic(name, _) => {
                self.resolver().type_named(name)?;
                self.refuse(super::generics::wrong_arguments(name))
            }
            TypeKind::String { wide, length } => self.string(ty.span, *wide, length.as_deref()),
            TypeKind::Subrange(base, bounds) => {
                let base = self.integer_type(base)?;
                let (low, high) = self.bounds(bounds, base, 1)?;
                Some(starting_at(Type::Subrange(Arc::new(Subrange { base, range: low..=high })), low))
            }
            TypeKind::Enumeration { values, base } => self.enumeration(name, values, base.as_ref()),
            TypeKind::Array { bounds, element } => self.array(ty.span, bounds, element),
            TypeKind::Struct { members, base, is_union } => {
                Some(self.structure(name?, members, base.as_ref(), *is_union))
            }
            TypeKind::Pointer(kind, target) => self.pointer(*kind, target),
            TypeKind::OpenArray(dimensions, element) => {
                let element = self.resolve(element, None)?.ty;
                Some(Type::OpenArray(Arc::new(OpenArray { element, dimensions: *dimensions })).into())
            }
            TypeKind::Invalid => None,
        }
    }

    fn pointer(&mut self, kind: PointerKind, target: &TypeExpr) -> Option<Declared> {
        let declarations = self.declarations;
        let record = match &target.kind {
            // REF_TO an interface leads to the instance. The vendors' forms lead to a variable of the interface's type.
            TypeKind::Named(name)
                if kind == PointerKind::Checked
                    || declarations.pou_named(name).is_none_or(|pou| pou.kind != PouKind::Interface) =>
            {
                declarations.namespaces.find(&declarations.records, name)
            }
            _ => None,
        };
        let target = match record {
            Some(name) => {
                Pointee::Named(name.clone(), declarations.controller, declarations.record_table.clone())
            }
            None => Pointee::Known(self.resolve(target, None)?.ty),
        };
        Some(Type::Pointer(Arc::new(Pointer { kind, target })).into())
    }

    fn string(&mut self, span: Span, wide: bool, length: Option<&Expr>) -> Option<Declared> {
        let Some(length) = length else { return Some(self.resolver().default_string(span, wide).into()) };
        let characters = self.integer(length, Elementary::Lint)?;
        Some(self.resolver().string_of_length(wide, characters, length.span)?.into())
    }

    fn integer_type(&mut self, name: &Name) -> Option<Elementary> {
        let found = self.resolver().type_named(name)?.ty.elementary().filter(|ty| ty.is_integer());
        found.or_else(|| {
            self.refuse(codes::TYPE_MISMATCH.error(name.span, format!("`{name}` is not an integer type")))
        })
    }

    /// The ends of a range, which must have at `least` so many values.
    fn bounds(&mut self, [low, high]: &[Expr; 2], ty: Elementary, least: i128) -> Option<(i128, i128)> {
        let span = low.span.to(high.span);
        match self.integer(low, ty).zip(self.integer(high, ty))? {
            (low, high) if high - low + 1 >= least => Some((low, high)),
            (low, high) => self.refuse(
                codes::EMPTY_RANGE
                    .error(span, format!("the range {low}..{high} is empty"))
                    .with_hint("write the lower bound first"),
            ),
        }
    }

    fn enumeration(
        &mut self,
        name: Option<&Name>,
        listed: &[(Name, Option<Expr>)],
        base: Option<&Name>,
    ) -> Option<Declared> {
        let base = base.map_or(Some(Elementary::Int), |base| self.integer_type(base))?;
        let mut values = NameMap::default();
        let mut spans = NameMap::default();
        let mut next = 0;
        for (name, given) in listed {
            let value =
                given.as_ref().and_then(|given| self.enumerated(given, base, &values)).unwrap_or(next);
            if !base.scalar().range().contains(&value) {
                return self.refuse(crate::value::out_of_range(name.span, value, &base.into()));
            }
            self.diagnostics.extend(
                spans.insert(&name.text, name.span).err().map(|&earlier| declared_twice(name, earlier)),
            );
            values.entry(&name.text, || (name.text.clone(), value));
            next = value + 1;
        }
        let anonymous = || {
            format!("({})", listed.iter().map(|(name, _)| name.text.as_str()).collect::<Vec<_>>().join(", "))
        };
        let has_zero = self.declarations.rules.enumerations_start_at_zero
            && values.values().any(|&(_, value)| value == 0);
        let first = if has_zero { 0 } else { values.values().next()?.1 };
        let enumeration = Arc::new(Enumeration {
            name: name.map_or_else(anonymous, |name| name.text.clone()),
            base,
            values,
            spans: spans.values().copied().collect(),
            has_names_as_text: self.attributes.has_names_as_text,
            is_strict: self.attributes.is_strict,
        });
        self.enumerations.extend((!self.attributes.is_qualified_only).then(|| enumeration.clone()));
        Some(starting_at(Type::Enumeration(enumeration), first))
    }

    /// The number that is `given` for a value of an enumeration, which may be computed from `earlier` values.
    ///
    /// Some dialects accept the bit pattern of a negative number, such as `16#FFFF` for an INT.
    fn enumerated(
        &mut self,
        given: &Expr,
        base: Elementary,
        earlier: &NameMap<(String, i128)>,
    ) -> Option<i128> {
        if let ExprKind::Literal(Literal::Integer(bits)) = given.kind
            && self.declarations.rules.literals_wrap()
            && bits >> base.scalar().bits() == 0
        {
            return Some(base.scalar().integer(bits as u64));
        }
        let mut lowerer = expressions(self.resolver());
        lowerer.resolver.earlier_values = Some(earlier);
        if let Value::Integer(value) = lowerer.constant(given, &base.into())? { Some(value) } else { None }
    }

    fn array(&mut self, span: Span, bounds: &[[Expr; 2]], element: &TypeExpr) -> Option<Declared> {
        // CODESYS lets a list such as `ARRAY[0..count - 1]` have no elements.
        let least = i128::from(bounds.len() > 1 || !self.declarations.rules.quiet_extensions());
        let bounds: Vec<_> =
            bounds.iter().map(|bounds| self.bounds(bounds, Elementary::Lint, least)).collect();
        let element = self.resolve(element, None)?;
        if matches!(&element.ty, Type::Array(inner) if inner.count == 0) {
            return self
                .refuse(codes::EMPTY_RANGE.error(span, "the elements of this array are empty arrays"));
        }
        let mut dimensions = Vec::new();
        let mut count = 1;
        for bound in bounds {
            let (low, high) = bound?;
            count *= high - low + 1;
            if count * i128::from(element.ty.size()) > limits::MEMORY.into() {
                return self.refuse(codes::MEMORY_LIMIT.error(span, limits::memory_exceeded("this array")));
            }
            dimensions.push(Dimension { low: low as i64, count: (high - low + 1) as u32 });
        }
        let initial = element.initial.repeated(count as u32, element.ty.size());
        Some(Declared {
            ty: Type::Array(Arc::new(Array { element: element.ty, dimensions, count: count as u32 })),
            initial,
        })
    }
}

/// A type whose variables start with the value `first`.
fn starting_at(ty: Type, first: i128) -> Declared {
    let bytes = Value::Integer(first).encode(&ty).filter(|_| first != 0);
    Declared { ty, initial: bytes.map(Initial::bytes).unwrap_or_default() }
}
