//! Resolves each name in ST and IL on its own, so that an error elsewhere cannot hide it.
//!
//! The walker asks the same resolver as lowering does. It drops the diagnostics and the IR, and keeps the mentions.
//! It also records an occurrence for each path; see the module `recording`.

use super::directory::Location;
use super::occurrence::{Manner, Occurrence, Role, Step, role_of_argument};
use crate::declarations::Declarations;
use crate::ir::{self, Scalar};
use crate::lower::{ExpressionLowerer, Typed, expressions};
use crate::name::NameMap;
use crate::record::{Field, Record};
use crate::resolve::{Callee, Mention, Resolver, Resolving, Scope, Special, Usage};
use crate::source::Span;
use crate::syntax::ast::{
    self, Access, Argument, Assignment, ExprKind, InstructionKind, Literal, Mnemonic, Name, Selector,
    StatementKind,
};
use crate::types::{Elementary, PointerKind, Type};

/// What walkers have found.
#[derive(Default)]
pub(super) struct Walked {
    pub mentions: Vec<Mention>,
    pub occurrences: Vec<Occurrence>,
    /// The variables to which VAR_CONFIG gives an address.
    pub locations: Vec<Location>,
}

impl Walked {
    pub fn append(&mut self, other: Walked) {
        self.mentions.extend(other.mentions);
        self.occurrences.extend(other.occurrences);
        self.locations.extend(other.locations);
    }
}

/// A path that the walker has visited.
pub(super) struct Visited {
    pub path: Vec<Step>,
    /// The type at the end of the path, or `Type::Unknown`.
    pub ty: Type,
}

/// Visits the names in the syntax of one scope.
pub(super) struct NameWalker<'a> {
    pub expressions: ExpressionLowerer<'a>,
    /// An integer that is not constant. It stands in for each index, since an index with an error would end its path.
    any_index: ast::Expr,
    /// The name of the code's controller, if there are several.
    pub controller: Option<String>,
    /// The place of the diagram's element that is being visited.
    pub element: Option<Span>,
    pub occurrences: Vec<Occurrence>,
    pub locations: Vec<Location>,
}

impl<'a> NameWalker<'a> {
    /// The mentions and the occurrences of all names that `visit` walks over.
    pub fn run(
        declarations: &Declarations,
        scope: Scope<'_>,
        controller: Option<&str>,
        visit: impl FnOnce(&mut NameWalker<'_>),
    ) -> Walked {
        let mut dropped = Vec::new();
        let mut resolver = Resolver::new(declarations, scope, &mut dropped);
        resolver.mentions = Some(Vec::new());
        let mut expressions = expressions(resolver);
        let unknown = ir::Expr::load(Scalar::I64, expressions.builder.local(&Elementary::Lint.into()));
        let any_index = expressions.wire(Typed::scalar(Elementary::Lint, unknown, Span::NOWHERE));
        let mut walker = NameWalker {
            expressions,
            any_index,
            controller: controller.map(String::from),
            element: None,
            occurrences: Vec::new(),
            locations: Vec::new(),
        };
        visit(&mut walker);
        let NameWalker { expressions, occurrences, locations, .. } = walker;
        Walked { mentions: expressions.resolver.mentions.unwrap_or_default(), occurrences, locations }
    }

    /// Visits a list of IL instructions, which is a body or stands in an expression.
    pub fn instructions(&mut self, instructions: &[ast::Instruction]) {
        let mut labels = NameMap::default();
        for instruction in instructions {
            if let InstructionKind::Label(name) = &instruction.kind {
                labels.entry(&name.text, || name.span);
            }
        }
        for instruction in instructions {
            match &instruction.kind {
                InstructionKind::Plain(operator, operands) => self.operator(operator, operands, &labels),
                InstructionKind::Open(_, Some(operand)) => _ = self.expression(operand, None),
                InstructionKind::Formal(function, arguments) => {
                    self.call(&function.clone().into(), arguments)
                }
                InstructionKind::Call(_, callee, arguments) => self.call(callee, arguments),
                InstructionKind::Label(_)
                | InstructionKind::Open(_, None)
                | InstructionKind::Close
                | InstructionKind::Invalid => {}
            }
        }
    }

    /// Visits an IL operator or function with its operands. `labels` has the place of each label, by its name.
    fn operator(&mut self, operator: &Name, operands: &[ast::Expr], labels: &NameMap<Span>) {
        let mnemonic = Mnemonic::named(&operator.text);
        if mnemonic.is_none() {
            self.call(&operator.clone().into(), &[]);
        }
        for operand in operands {
            match (mnemonic, &operand.kind) {
                (Some(Mnemonic::Jump(_)), ExprKind::Access(label)) => {
                    if let Some(&declaration) = labels.get(&label.root.text) {
                        self.expressions.resolver.mention(&label.root, declaration, Usage::Flow);
                    }
                }
                // `IN timer` gives the current result to the input IN, and calls the block.
                (Some(_), ExprKind::Access(access))
                    if let Some(block) =
                        self.expressions.quietly(|expressions| expressions.target(access))
                        && let Some(input) =
                            block.ty.block().and_then(|record| record.fields.get(&operator.text))
                        && input.section == ast::Section::Input =>
                {
                    self.expressions.resolver.mention_field(operator, input, Usage::Write);
                    let instance = self.variable_path(access, Usage::Call);
                    self.record_parameter(operator.span, &instance.path, input, Usage::Write);
                }
                (Some(Mnemonic::Store(_) | Mnemonic::Latch(_)), _) => self.operand(operand, Usage::Write),
                _ => self.operand(operand, Usage::Read),
            }
        }
    }

    pub fn statements(&mut self, statements: &[ast::Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &ast::Statement) {
        match &statement.kind {
            StatementKind::Assign(assignment) => self.assignment(assignment),
            StatementKind::Call(call) => self.call(&call.callee, &call.arguments),
            StatementKind::Mention(access) => _ = self.value(access, None),
            StatementKind::Comparison(comparison) => _ = self.expression(comparison, None),
            StatementKind::If { arms, otherwise } => {
                for (condition, body) in arms {
                    self.expression(condition, None);
                    self.statements(body);
                }
                self.statements(otherwise);
            }
            StatementKind::Case { selector, arms, otherwise } => {
                let ty = self.expression(selector, None);
                for arm in arms {
                    for label in arm.labels.iter().flat_map(|(low, high)| high.iter().chain([low])) {
                        self.expression(label, ty.as_ref());
                    }
                    self.statements(&arm.body);
                }
                self.statements(otherwise);
            }
            StatementKind::For { header, body } => {
                if let Some(header) = header {
                    self.variable_path(&header.counter, Usage::Write);
                    for bound in header.step.iter().chain([&header.start, &header.end]) {
                        self.expression(bound, None);
                    }
                }
                self.statements(body);
            }
            StatementKind::While { condition, body } | StatementKind::Repeat { body, until: condition } => {
                self.expression(condition, None);
                self.statements(body);
            }
            StatementKind::Try(guarded) => {
                self.statements(&guarded.body);
                if let Some(catch) = &guarded.catch {
                    if let Some(code) = &catch.code {
                        self.variable_path(code, Usage::Write);
                    }
                    self.statements(&catch.body);
                }
                self.statements(&guarded.finally);
            }
            StatementKind::Conditional { arms, otherwise } => {
                for body in arms.iter().map(|(_, body)| body).chain([otherwise]) {
                    self.statements(body);
                }
            }
            StatementKind::Exit
            | StatementKind::Continue
            | StatementKind::Return
            | StatementKind::Label(_)
            | StatementKind::Jump(_) => {}
        }
    }

    fn assignment(&mut self, assignment: &Assignment) {
        let Assignment { target, how, value } = assignment;
        if *how == ast::Assigner::Bind {
            let alias = self.variable_path(target, Role::new(Usage::Write, Manner::Bound)).path;
            let mut names = target
                .selectors
                .iter()
                .filter_map(|selector| if let Selector::Member(name) = selector { Some(name) } else { None });
            let name = names.next_back().unwrap_or(&target.root).text.clone();
            self.operand(value, Role { usage: Usage::Address, manner: Manner::Reference(name), alias });
        } else {
            let ty = self.variable_path(target, Usage::Write).ty;
            self.expression(value, Some(&ty).filter(|ty| !ty.is_unknown()));
        }
    }

    /// Visits an expression, and returns its type if it is a name. `hint` chooses among enumerations that share a value's name.
    pub fn expression(&mut self, expression: &ast::Expr, hint: Option<&Type>) -> Option<Type> {
        match &expression.kind {
            ExprKind::Access(access) => return self.value(access, hint),
            ExprKind::Literal(Literal::Typed(..)) => {
                return Some(self.expressions.expression(expression, hint)?.ty);
            }
            ExprKind::Call(call) => self.call(&call.callee, &call.arguments),
            ExprKind::Assignment(assignment) => self.assignment(assignment),
            ExprKind::Unary(_, operand) => _ = self.expression(operand, hint),
            ExprKind::Chain(first, rest) => {
                let mut left = self.expression(first, hint);
                for (.., operand) in rest {
                    left = self.expression(operand, left.as_ref().or(hint));
                }
            }
            ExprKind::Instructions(instructions) => self.instructions(instructions),
            ExprKind::Literal(_) | ExprKind::Placeholder(_) | ExprKind::Omitted | ExprKind::Invalid => {}
        }
        None
    }

    /// Visits an expression that should be a variable with this `role`.
    pub fn operand(&mut self, expression: &ast::Expr, role: impl Into<Role>) {
        let role = role.into();
        match &expression.kind {
            ExprKind::Access(access) if role.usage != Usage::Read => _ = self.variable_path(access, role),
            _ => _ = self.expression(expression, None),
        }
    }

    /// Visits a name that is read, and returns its type.
    fn value(&mut self, access: &Access, hint: Option<&Type>) -> Option<Type> {
        let bare = ast::Expr { span: access.span, kind: ExprKind::Access(self.bare_path(access)) };
        let count = self.expressions.resolver.mention_count();
        let ty = self.expressions.expression(&bare, hint).map(|value| value.ty);
        let path = self.path_of(access, count);
        // An interface that is given an instance leads to that instance from then on.
        let is_linked = hint.is_some_and(|hint| hint.is_pointer(PointerKind::Interface))
            && ty.as_ref().and_then(Type::block).is_some();
        let role = if is_linked { Role::new(Usage::Address, Manner::Pointer) } else { Usage::Read.into() };
        self.record(access.span, path, role, ty.as_ref().unwrap_or(&Type::Unknown));
        ty
    }

    /// Visits the path of a variable that has this `role`.
    pub fn variable_path(&mut self, access: &Access, role: impl Into<Role>) -> Visited {
        let role = role.into();
        let bare = self.bare_path(access);
        let count = self.expressions.resolver.mention_count();
        let ty = self.expressions.target_for(&bare, role.usage).map_or(Type::Unknown, |target| target.ty);
        let path = self.path_of(access, count);
        self.record(access.span, path.clone(), role, &ty);
        Visited { path, ty }
    }

    /// Visits the indexes and the arguments inside `access`. Returns the path with `any_index` for each index, and with
    /// no arguments.
    pub fn bare_path(&mut self, access: &Access) -> Access {
        let mut path = Access { span: access.span, root: access.root.clone(), selectors: Vec::new() };
        for selector in &access.selectors {
            let bare = match selector {
                Selector::Index(span, indexes) => {
                    for index in indexes {
                        self.expression(index, None);
                    }
                    Selector::Index(*span, vec![self.any_index.clone(); indexes.len()])
                }
                Selector::Call(span, arguments) => {
                    let selectors = access.selectors[..path.selectors.len()].into();
                    let head =
                        access.root.span.to(path.selectors.last().map_or(access.root.span, Selector::span));
                    self.call_bare(
                        &Access { span: head, root: access.root.clone(), selectors },
                        &path,
                        arguments,
                    );
                    Selector::Call(*span, Vec::new())
                }
                other => other.clone(),
            };
            path.selectors.push(bare);
        }
        path
    }

    pub fn call(&mut self, callee: &Access, arguments: &[Argument]) {
        let bare = self.bare_path(callee);
        self.call_bare(callee, &bare, arguments);
    }

    /// Finds what `access` calls, and records the call. `bare` is the result of [`Self::bare_path`] for `access`. The
    /// returned path leads to what has the parameters.
    pub fn callee(&mut self, access: &Access, bare: &Access) -> (Option<Callee<'a>>, Vec<Step>) {
        let count = self.expressions.resolver.mention_count();
        let callee = self.expressions.find_callee(bare);
        let mut path = self.path_of(access, count);
        let ty = match &callee {
            Some(Callee::Instance(instance, pou)) if pou.member != ast::Member::Action => &instance.ty,
            _ => &Type::Unknown,
        };
        // A chain of calls often has a line for each, so a later call is placed at its own name.
        let is_chained = access.selectors.iter().any(|selector| matches!(selector, Selector::Call(..)));
        let span = access.selectors.last().filter(|_| is_chained).map_or(access.span, Selector::span);
        self.record(span, path.clone(), Usage::Call.into(), ty);
        // The parameters of an action are those of its instance.
        if matches!(&callee, Some(Callee::Instance(_, pou)) if pou.member == ast::Member::Action) {
            path.pop();
        }
        (callee, path)
    }

    /// Visits a call. `bare` is the result of [`Self::bare_path`] for `callee`.
    fn call_bare(&mut self, callee: &Access, bare: &Access, arguments: &[Argument]) {
        let (found, path) = self.callee(callee, bare);
        match found {
            Some(Callee::Function(pou, _) | Callee::Instance(_, pou)) => {
                self.arguments(Some(&pou.record), &path, arguments)
            }
            Some(Callee::Special(special)) if let [Argument::Input(_, first), rest @ ..] = arguments => {
                match special {
                    Special::Address(_) => self.operand(first, Role::new(Usage::Address, Manner::Pointer)),
                    Special::Size | Special::New => self.type_or_value(first),
                    _ => _ = self.expression(first, None),
                }
                self.arguments(None, &[], rest);
            }
            _ => self.arguments(None, &path, arguments),
        }
    }

    /// Visits the argument of SIZEOF or `__NEW`, which may be the name of a type.
    fn type_or_value(&mut self, subject: &ast::Expr) {
        let access = match &subject.kind {
            ExprKind::Access(access) => Some(access),
            ExprKind::Call(call) => Some(&call.callee),
            _ => None,
        };
        let declarations = self.expressions.declarations;
        let resolver = &mut self.expressions.resolver;
        // The values for a generic block follow its name as an index.
        if let Some(access) = access.filter(|access| resolver.is_named_value(access))
            && let Some(name) = (0..).map_while(|count| access.dotted(count)).last()
            && let Some(declared) = resolver.type_named(&name)
            && let Some((_, block)) = declared.ty.block().and_then(|record| record.pou)
            && let Some(&constructor) = declarations.pou(block).members.get("FB_init")
            && let ExprKind::Call(call) = &subject.kind
        {
            resolver.mention_arguments(&declarations.pou(constructor).record, &call.arguments);
        }
        self.expression(subject, None);
    }

    /// Visits the arguments of a call. `callee` has the parameters, if they are known. `path` leads to what is called.
    pub fn arguments(&mut self, callee: Option<&Record>, path: &[Step], arguments: &[Argument]) {
        if let Some(callee) = callee {
            self.expressions.resolver.mention_arguments(callee, arguments);
        }
        let takes_position =
            |field: &&Field| matches!(field.section, ast::Section::Input | ast::Section::InOut);
        let mut in_order = callee
            .iter()
            .flat_map(|callee| callee.fields.values())
            .filter(takes_position)
            .filter(|field| !field.is_implicit);
        for argument in arguments {
            let (name, span, usage) = match argument {
                Argument::Input(name, value) => {
                    (name.as_ref(), name.as_ref().map_or(value.span, |name| name.span), Usage::Write)
                }
                Argument::Output { name, .. } => (Some(name), name.span, Usage::Read),
            };
            let parameter = match name {
                Some(name) => callee.and_then(|callee| callee.fields.get(&name.text)),
                None => in_order.next(),
            };
            match (parameter, name) {
                (Some(parameter), _) => self.record_parameter(span, path, parameter, usage),
                (None, Some(name)) => self.record_unknown_parameter(span, path, &name.text, usage),
                (None, None) => {}
            }
            match argument {
                Argument::Input(_, value) => {
                    match parameter.map(|parameter| role_of_argument(path, parameter)) {
                        Some(role) if role.usage != Usage::Read => self.operand(value, role),
                        _ => _ = self.expression(value, parameter.map(|parameter| &parameter.ty)),
                    }
                }
                Argument::Output { name, target, .. } => {
                    self.variable_path(target, Role::new(Usage::Write, Manner::Output(name.text.clone())));
                }
            }
        }
    }
}
