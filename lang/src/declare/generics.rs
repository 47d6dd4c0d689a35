//! Makes a copy of a generic block for each set of values that its VAR_GENERIC constants are given.
//!
//! The copy for `Rack<3>` is an ordinary block with exactly that name, so no later step knows of generics. Two uses with
//! the same values share one copy, and so have the same type. That is why the values are computed here, before anything
//! is declared. The block itself stays too, with the values that its constants start from.

use std::borrow::Cow;

use crate::declarations::{Namespaces, generic_name, listed_name};
use crate::diagnostic::Diagnostic;
use crate::name::NameMap;
use crate::syntax::ast::{
    self, Expr, ExprKind, Initializer, Literal, Name, Operator, TypeExpr, TypeKind, UnaryOperator, Variable,
};
use crate::{codes, limits};

/// The initial values of the constants that a POU declares or inherits, by their names.
type OwnConstants = NameMap<Expr>;

/// The error for values in angle brackets that do not fit the block `name`.
pub(super) fn wrong_arguments(name: &Name) -> Diagnostic {
    codes::WRONG_GENERIC_ARGUMENTS
        .error(name.span, format!("these values do not fit the VAR_GENERIC constants of `{name}`"))
        .with_hint("give one integer for each constant, made of literals, constants and `+ - * / MOD`")
}

fn is_generic(pou: &ast::Pou) -> bool {
    pou.variables.iter().any(|variable| variable.is_generic)
}

/// The expression that gives a constant its value.
fn value_of(variable: &Variable) -> Option<&Expr> {
    match &variable.initializer {
        Some(Initializer::Value(value) | Initializer::Loose(_, value)) if variable.is_constant => Some(value),
        _ => None,
    }
}

/// Adds the constants among `variables` to `own`, except for those whose names are taken.
fn add_constants<'v>(own: &mut OwnConstants, variables: impl Iterator<Item = &'v Variable>) {
    for variable in variables {
        if let Some(value) = value_of(variable) {
            own.entry(&variable.name.text, || value.clone());
        }
    }
}

/// `tree` with a copy for each use of a generic block, and with each use replaced by the name of its copy.
pub(crate) fn specialised<'t>(tree: &'t ast::File, diagnostics: &mut Vec<Diagnostic>) -> Cow<'t, ast::File> {
    if !tree.pous.iter().any(is_generic) {
        return Cow::Borrowed(tree);
    }
    let mut copier = Copier::new(tree, diagnostics);
    let mut whole = tree.clone();
    let none = OwnConstants::default();
    for declaration in &mut whole.types {
        copier.ty(&mut declaration.ty, &none);
    }
    for global in &mut whole.globals {
        copier.ty(&mut global.ty, &none);
    }
    for pou in &mut whole.pous {
        copier.pou(pou, &[]);
    }
    // A copy may use further generic blocks, with values that come from its own.
    while let Some(mut copy) = copier.waiting.pop() {
        copier.pou(&mut copy, &[]);
        whole.pous.push(copy);
    }
    Cow::Owned(whole)
}

/// Replaces the uses of generic blocks, and collects the copies that they need.
struct Copier<'t, 'd> {
    namespaces: Namespaces,
    pous: NameMap<&'t ast::Pou>,
    /// The values of the global constants, and of `Block.CONSTANT`.
    constants: NameMap<&'t Expr>,
    /// The names of all copies so far.
    copied: NameMap<()>,
    /// The copies whose own uses of generic blocks are not replaced yet.
    waiting: Vec<ast::Pou>,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl<'t, 'd> Copier<'t, 'd> {
    fn new(tree: &'t ast::File, diagnostics: &'d mut Vec<Diagnostic>) -> Copier<'t, 'd> {
        let mut namespaces = Namespaces::default();
        namespaces.add(tree);
        let mut pous = NameMap::default();
        let mut constants = NameMap::default();
        for global in &tree.globals {
            let Some(value) = value_of(global) else { continue };
            for name in listed_name(global).iter().chain([&global.name.text]) {
                constants.entry(name, || value);
            }
        }
        for pou in &tree.pous {
            pous.entry(&pou.name.text, || pou);
            for variable in &pou.variables {
                if let Some(value) = value_of(variable) {
                    constants.entry(&format!("{}.{}", pou.name, variable.name), || value);
                }
            }
        }
        Copier { namespaces, pous, constants, copied: NameMap::default(), waiting: Vec::new(), diagnostics }
    }

    /// Replaces the uses in `pou` and its methods. `outer` has the variables of a method's owner.
    fn pou(&mut self, pou: &mut ast::Pou, outer: &[Variable]) {
        let mut own = OwnConstants::default();
        add_constants(&mut own, pou.variables.iter().chain(outer));
        let base_of = |pou: &ast::Pou| self.namespaces.find(&self.pous, pou.bases.first()?).copied();
        for base in std::iter::successors(base_of(pou), |base| base_of(base)).take(limits::NESTING) {
            add_constants(&mut own, base.variables.iter().filter(|variable| !variable.is_generic));
        }
        if let Some(base) = pou.bases.first_mut().filter(|_| !pou.base_arguments.is_empty())
            && let Some(copy) = self.copy_for(base, &pou.base_arguments, &own)
        {
            *base = copy;
            pou.base_arguments.clear();
        }
        for ty in pou.variables.iter_mut().map(|variable| &mut variable.ty).chain(&mut pou.result) {
            self.ty(ty, &own);
        }
        for method in &mut pou.methods {
            self.pou(method, &pou.variables);
        }
    }

    fn ty(&mut self, ty: &mut TypeExpr, own: &OwnConstants) {
        match &mut ty.kind {
            TypeKind::Generic(name, arguments) => {
                if let Some(copy) = self.copy_for(name, arguments, own) {
                    ty.kind = TypeKind::Named(copy);
                }
            }
            TypeKind::Array { element, .. }
            | TypeKind::OpenArray(_, element)
            | TypeKind::Pointer(_, element) => self.ty(element, own),
            TypeKind::Struct { members, .. } => {
                for member in members {
                    self.ty(&mut member.ty, own);
                }
            }
            _ => {}
        }
    }

    /// The name of the copy of the block `name` for these `arguments`. If they do not fit, there is none, and the
    /// declaration reports that later.
    fn copy_for(&mut self, name: &Name, arguments: &[Expr], own: &OwnConstants) -> Option<Name> {
        let generic = *self.namespaces.find(&self.pous, name)?;
        let mut steps = limits::NESTING;
        let values: Vec<i128> = arguments
            .iter()
            .map(|value| self.compute(value, Some(own), &mut steps))
            .collect::<Option<_>>()?;
        if generic.variables.iter().filter(|variable| variable.is_generic).count() != values.len() {
            return None;
        }
        let full_name = generic_name(&generic.name.text, &values);
        if !self.copied.contains(&full_name) {
            if self.copied.values().len() == limits::GENERIC_COPIES {
                let message = format!(
                    "generic blocks are used with more sets of values than the limit of {}",
                    limits::GENERIC_COPIES
                );
                self.diagnostics.push(codes::SIZE_LIMIT.error(name.span, message));
                return None;
            }
            self.copied.push(&full_name, ());
            let mut copy = generic.clone();
            copy.name.text.clone_from(&full_name);
            let constants = copy.variables.iter_mut().filter(|variable| variable.is_generic);
            for ((constant, &value), argument) in constants.zip(&values).zip(arguments) {
                let kind = ExprKind::Literal(Literal::Integer(value));
                constant.initializer = Some(Initializer::Value(Expr { span: argument.span, kind }));
            }
            self.waiting.push(copy);
        }
        Some(Name { text: full_name, span: name.span })
    }

    /// The value of an integer expression. `steps` is how many more constants may be looked up, which ends a circle of
    /// constants.
    fn compute(&self, expression: &Expr, own: Option<&OwnConstants>, steps: &mut usize) -> Option<i128> {
        match &expression.kind {
            ExprKind::Literal(Literal::Integer(value)) => Some(*value),
            ExprKind::Literal(Literal::Typed(_, value)) | ExprKind::Unary(UnaryOperator::Plus, value) => {
                self.compute(value, own, steps)
            }
            ExprKind::Unary(UnaryOperator::Minus, value) => self.compute(value, own, steps)?.checked_neg(),
            ExprKind::Access(access) => {
                *steps = steps.checked_sub(1)?;
                let name = access.dotted(access.selectors.len())?;
                limits::with_deep_stack(|| match own.and_then(|own| own.get(&name.text)) {
                    Some(value) => self.compute(value, own, steps),
                    None => self.compute(self.namespaces.find(&self.constants, &name)?, None, steps),
                })
            }
            ExprKind::Chain(first, rest) => {
                rest.iter().try_fold(self.compute(first, own, steps)?, |left, (operator, _, right)| {
                    let right = self.compute(right, own, steps)?;
                    match operator {
                        Operator::Add => left.checked_add(right),
                        Operator::Subtract => left.checked_sub(right),
                        Operator::Multiply => left.checked_mul(right),
                        Operator::Divide => left.checked_div(right),
                        Operator::Modulo => left.checked_rem(right),
                        _ => None,
                    }
                })
            }
            _ => None,
        }
    }
}
