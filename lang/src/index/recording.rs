//! Turns each path that the walker has resolved into an [`Occurrence`].

use super::occurrence::{Manner, Occurrence, Role, Step, is_address, is_alias};
use super::walker::NameWalker;
use crate::address::Address;
use crate::record::Field;
use crate::resolve::{Mention, Resolving, Usage};
use crate::source::Span;
use crate::syntax::ast::{self, Access, ExprKind, Name, Selector};
use crate::types::{Elementary, Type};
use crate::value::Value;

impl NameWalker<'_> {
    pub fn record(&mut self, span: Span, path: Vec<Step>, role: Role, ty: &Type) {
        if !path.is_empty() {
            let class = self.expressions.resolver.this().map(|(class, _)| class.record.clone());
            let origin = self.element.unwrap_or(span);
            self.occurrences.push(Occurrence { span, origin, path, role, ty: ty.clone(), class });
        }
    }

    /// Records that a call at `span` gives `parameter` a value, or takes its value. `callee` is the path of what is called.
    pub fn record_parameter(&mut self, span: Span, callee: &[Step], parameter: &Field, usage: Usage) {
        let manner = if is_alias(parameter) { Manner::Bound } else { Manner::Parameter };
        let path = [callee, &[Step::of_field(parameter)]].concat();
        self.record(span, path, Role::new(usage, manner), &parameter.ty);
    }

    /// Like [`Self::record_parameter`], for an instance whose type comes from a library that is missing.
    pub fn record_unknown_parameter(&mut self, span: Span, callee: &[Step], name: &str, usage: Usage) {
        if !callee.is_empty() {
            let path = [callee, &[Step::named(name, Span::NOWHERE)]].concat();
            self.record(span, path, Role::new(usage, Manner::Parameter), &Type::Unknown);
        }
    }

    /// The path of `access`, which has just been resolved. Its names are among the mentions after the first `count`.
    pub fn path_of(&mut self, access: &Access, count: usize) -> Vec<Step> {
        let mentions: Vec<Mention> =
            self.expressions.resolver.mentions.as_ref().map_or(Vec::new(), |all| all[count..].into());
        let root = Selector::Member(access.root.clone());
        let mut path = Vec::new();
        // The type of the last name, without the arrays that were indexed since.
        let mut ty = Type::Unknown;
        let mut controller = self.controller.clone();
        for selector in [&root].into_iter().chain(&access.selectors) {
            match selector {
                Selector::Member(name) if path.is_empty() && name.text.starts_with('%') => {
                    path.extend(
                        Address::parse(&name.text)
                            .ok()
                            .map(|address| Step::Address(address, controller.clone())),
                    );
                }
                Selector::Member(name) if name.text.starts_with('%') => path.extend(Step::bits(&name.text)),
                Selector::Member(name) => match mentions.iter().find(|mention| mention.is_of(name)) {
                    Some(mention) if mention.is_bit_number => {
                        let number =
                            ast::Expr { span: name.span, kind: ExprKind::Access(name.clone().into()) };
                        path.extend(
                            self.constant(&number).and_then(|number| Step::bits(&number.to_string())),
                        );
                    }
                    // A controller, a namespace, a list or THIS stands before the variable.
                    None if path.is_empty() => controller = Some(name.text.clone()),
                    mention => {
                        path.extend(is_address(&ty).then_some(Step::Follow));
                        path.push(step_of(name, mention));
                        ty = mention.map_or(Type::Unknown, |mention| mention.ty.clone());
                    }
                },
                _ if path.is_empty() => {}
                Selector::Bit(number) => path.extend(Step::bits(&number.text)),
                Selector::Index(_, indexes) if !is_address(&ty) => {
                    path.extend(indexes.iter().map(|index| Step::Index(self.constant(index))));
                    ty = if let Type::Array(array) = &ty { array.element.clone() } else { Type::Unknown };
                }
                // The result of a call is no part of what was called, and that call has an occurrence of its own.
                Selector::Call(..) => (path, ty) = (Vec::new(), Type::Unknown),
                Selector::Index(..) | Selector::Follow(_) => {
                    path.push(Step::Follow);
                    ty = Type::Unknown;
                }
            }
        }
        path
    }

    /// The value of an index, if it is constant.
    fn constant(&mut self, index: &ast::Expr) -> Option<i128> {
        // An index inside an index would be lowered once for each level, and is hardly ever constant.
        if matches!(&index.kind, ExprKind::Access(access) if access.has_index()) {
            return None;
        }
        match self.expressions.quietly(|expressions| expressions.constant(index, &Elementary::Lint.into()))? {
            Value::Integer(value) => Some(value),
            _ => None,
        }
    }
}

fn step_of(name: &Name, mention: Option<&Mention>) -> Step {
    Step::named(&name.text, mention.map_or(Span::NOWHERE, |mention| mention.declaration))
}
