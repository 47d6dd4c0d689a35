//! Puts declarations after those they need, so that they can be written in any order.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::diagnostic::Diagnostic;
use crate::name::{NameMap, listed};
use crate::syntax::ast::{
    self, Argument, Expr, ExprKind, Initializer, Literal, Name, Section, TypeExpr, TypeKind,
};

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Type(&'a ast::TypeDeclaration),
    Pou(&'a ast::Pou),
    /// A global, or one of a POU's constants among the others.
    Global(&'a ast::Variable),
}

impl<'a> Item<'a> {
    pub fn name(self) -> &'a Name {
        match self {
            Item::Type(declaration) => &declaration.name,
            Item::Pou(pou) => &pou.name,
            Item::Global(variable) => &variable.name,
        }
    }

    fn mentions(self) -> Mentions<'a> {
        let mut mentions = Mentions::default();
        match self {
            Item::Type(declaration) => {
                mentions.declaration(&declaration.ty, declaration.initializer.as_ref())
            }
            Item::Global(variable) => mentions.declaration(&variable.ty, variable.initializer.as_ref()),
            Item::Pou(pou) => {
                pou.result.iter().for_each(|ty| mentions.ty(ty));
                let mut own = NameMap::default();
                for variable in &pou.variables {
                    mentions.declaration(&variable.ty, variable.initializer.as_ref());
                    if variable.section != Section::External {
                        own.entry(&variable.name.text, || ());
                    }
                }
                mentions.values.retain(|name| !own.contains(name));
            }
        }
        mentions
    }
}

/// Reports each circle of declarations that need each other, and adds their names to `cyclic`.
pub(super) fn by_dependency<'a>(
    items: &[Item<'a>],
    cyclic: &mut NameMap<()>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Item<'a>> {
    let mut graph = DiGraph::<(), ()>::new();
    let (mut types, mut variables, mut enumerated) =
        (NameMap::default(), NameMap::default(), NameMap::default());
    for &item in items {
        let node = graph.add_node(());
        (if matches!(item, Item::Global(_)) { &mut variables } else { &mut types })
            .entry(&item.name().text, || node);
        if let Item::Type(ast::TypeDeclaration {
            ty: TypeExpr { kind: TypeKind::Enumeration { values, .. }, .. },
            ..
        }) = item
        {
            values.iter().for_each(|(name, _)| enumerated.entry(&name.text, Vec::new).push(node));
        }
    }
    for (index, item) in items.iter().enumerate() {
        let (node, mentions) = (NodeIndex::new(index), item.mentions());
        let mut needed: Vec<NodeIndex> =
            mentions.types.iter().filter_map(|name| types.get(name).copied()).collect();
        for name in mentions.values {
            needed.extend(variables.get(name).filter(|&&other| other != node || !enumerated.contains(name)));
            // A value's name may be that of an enumeration, or of one of its values.
            let owners = enumerated
                .get(name)
                .into_iter()
                .flatten()
                .chain(types.get(name).filter(|_| !variables.contains(name)));
            needed.extend(
                owners.filter(|&&owner| owner != node && matches!(items[owner.index()], Item::Type(_))),
            );
        }
        needed.into_iter().for_each(|other| _ = graph.add_edge(node, other, ()));
    }
    let mut ordered = Vec::with_capacity(items.len());
    for mut group in kosaraju_scc(&graph) {
        group.sort();
        if group.len() > 1 || graph.contains_edge(group[0], group[0]) {
            group.iter().for_each(|node| *cyclic.entry(&items[node.index()].name().text, || ()));
            let name = items[group[0].index()].name();
            let others = listed(group[1..].iter().map(|node| &items[node.index()].name().text));
            let through = if others.is_empty() { others } else { format!(", through {others}") };
            let hint = "a type or block cannot hold itself, and a constant cannot be computed from itself";
            diagnostics.push(
                Diagnostic::error(name.span, format!("`{name}` is defined by itself{through}"))
                    .with_hint(hint),
            );
        }
        ordered.extend(group.into_iter().map(|node| items[node.index()]));
    }
    ordered
}

/// The names that a declaration uses.
#[derive(Default)]
struct Mentions<'a> {
    types: Vec<&'a str>,
    values: Vec<&'a str>,
}

impl<'a> Mentions<'a> {
    fn declaration(&mut self, ty: &'a TypeExpr, initializer: Option<&'a Initializer>) {
        self.ty(ty);
        initializer.into_iter().for_each(|initializer| self.initializer(initializer));
    }

    fn ty(&mut self, ty: &'a TypeExpr) {
        match &ty.kind {
            TypeKind::Named(name) => self.types.push(&name.text),
            TypeKind::String { length, .. } => length.iter().for_each(|length| self.expression(length)),
            TypeKind::Subrange(base, bounds) => {
                self.types.push(&base.text);
                bounds.iter().for_each(|bound| self.expression(bound));
            }
            TypeKind::Enumeration { values, base } => {
                self.types.extend(base.iter().map(|base| base.text.as_str()));
                values.iter().flat_map(|(_, value)| value).for_each(|value| self.expression(value));
            }
            TypeKind::Array { bounds, element } => {
                bounds.iter().flatten().for_each(|bound| self.expression(bound));
                self.ty(element);
            }
            TypeKind::Struct(members) => {
                members.iter().for_each(|member| self.declaration(&member.ty, member.initializer.as_ref()))
            }
            TypeKind::Invalid => {}
        }
    }

    fn initializer(&mut self, initializer: &'a Initializer) {
        match initializer {
            Initializer::Value(value) | Initializer::Loose(_, value) => self.expression(value),
            Initializer::Array(_, elements) => {
                elements.iter().flat_map(|(_, value)| value).for_each(|value| self.initializer(value))
            }
            Initializer::Struct(_, members) => members.iter().for_each(|(_, value)| self.initializer(value)),
        }
    }

    fn expression(&mut self, expression: &'a Expr) {
        match &expression.kind {
            ExprKind::Literal(Literal::Typed(name, _)) | ExprKind::Access(ast::Access { root: name, .. }) => {
                self.values.push(&name.text)
            }
            ExprKind::Call(call) => {
                for argument in &call.arguments {
                    if let Argument::Input(_, value) = argument {
                        self.expression(value);
                    }
                }
            }
            ExprKind::Unary(_, operand) => self.expression(operand),
            ExprKind::Chain(first, rest) => rest
                .iter()
                .map(|(.., operand)| operand)
                .chain([&**first])
                .for_each(|operand| self.expression(operand)),
            _ => {}
        }
    }
}
