//! Visits the names inside declarations and configurations: types, bounds, initial values, bases and paths.

use super::directory::Location;
use super::occurrence::{Manner, Role, Step};
use super::walker::{NameWalker, Visited};
use crate::declarations::Pou;
use crate::record::Field;
use crate::resolve::Usage;
use crate::syntax::ast::{self, Initializer, Section, Selector, TypeKind};
use crate::types::{PointerKind, Type};

/// The role of the variable that a line of VAR_ACCESS gives another name.
fn role_of_access_path(access: &ast::AccessPath) -> Role {
    let alias = vec![Step::named(&access.name.text, access.name.span)];
    Role { usage: Usage::Binding, manner: Manner::AccessPath(access.name.text.clone()), alias }
}

impl NameWalker<'_> {
    pub fn type_declaration(&mut self, declaration: &ast::TypeDeclaration) {
        let declared = self.expressions.declarations.types.get(&declaration.name.text);
        let ty = declared.map_or(&Type::Unknown, |named| &named.declared.ty);
        self.type_expression(&declaration.ty, ty);
        if let Some(initializer) = &declaration.initializer {
            self.initializer(initializer, ty, &[]);
        }
    }

    /// Visits all of a POU but its bodies and its methods. `pou` is missing if the POU could not be declared.
    pub fn pou_declarations(&mut self, syntax: &ast::Pou, pou: Option<&Pou>) {
        for ancestor in syntax.bases.iter().chain(&syntax.interfaces) {
            self.expressions.resolver.type_named(ancestor);
        }
        for argument in &syntax.base_arguments {
            self.expression(argument, None);
        }
        if let Some(result) = &syntax.result {
            self.type_expression(result, &Type::Unknown);
        }
        for variable in &syntax.variables {
            self.variable(variable, pou.and_then(|pou| pou.record.fields.get(&variable.name.text)));
        }
        for access in &syntax.access_paths {
            self.variable_path(&access.path, role_of_access_path(access));
            self.type_expression(&access.ty, &Type::Unknown);
        }
    }

    /// Visits the declaration of a variable or a member. `field` is what was declared for it.
    pub fn variable(&mut self, variable: &ast::Variable, field: Option<&Field>) {
        if let Some(field) = field.filter(|_| variable.section == Section::External) {
            let count = self.expressions.resolver.mention_count();
            self.expressions.resolver.mention_field(&variable.name, field, Usage::Binding);
            let path = self.path_of(&variable.name.clone().into(), count);
            self.record(variable.name.span, path, Role::new(Usage::Binding, Manner::External), &field.ty);
        }
        let path = [Step::named(&variable.name.text, variable.name.span)];
        let ty = field.map_or(&Type::Unknown, |field| &field.ty);
        self.type_expression(&variable.ty, ty);
        if let Some(initializer) = &variable.initializer {
            self.initializer(initializer, ty, &path);
        }
        let declarations = self.expressions.declarations;
        let block = ty.innermost().block().and_then(|record| record.pou).map(|(_, id)| declarations.pou(id));
        let constructor =
            block.and_then(|block| block.members.get("FB_init")).map(|&id| declarations.pou(id));
        for arguments in &variable.arguments {
            self.arguments(constructor.map(|constructor| &*constructor.record), &[], arguments);
        }
    }

    /// Visits the syntax of a type. `ty` is the type that it stands for, or `Type::Unknown`.
    fn type_expression(&mut self, syntax: &ast::TypeExpr, ty: &Type) {
        match &syntax.kind {
            TypeKind::Named(name) => _ = self.expressions.resolver.type_named(name),
            TypeKind::Generic(name, arguments) => {
                self.expressions.resolver.type_named(name);
                for argument in arguments {
                    self.expression(argument, None);
                }
            }
            TypeKind::String { length: Some(length), .. } => _ = self.expression(length, None),
            TypeKind::Subrange(base, bounds) => {
                self.expressions.resolver.type_named(base);
                for bound in bounds.iter() {
                    self.expression(bound, None);
                }
            }
            TypeKind::Enumeration { values, base } => {
                if let Some(base) = base {
                    self.expressions.resolver.type_named(base);
                }
                // A value may be computed from earlier values of the same enumeration.
                for value in values.iter().filter_map(|(_, value)| value.as_ref()) {
                    self.expression(value, Some(ty));
                }
            }
            TypeKind::Array { bounds, element } => {
                for bound in bounds.iter().flatten() {
                    self.expression(bound, None);
                }
                self.type_expression(element, ty.innermost());
            }
            TypeKind::OpenArray(_, inner) | TypeKind::Pointer(_, inner) => {
                self.type_expression(inner, &Type::Unknown)
            }
            TypeKind::Struct { members, base, .. } => {
                if let Some(base) = base {
                    self.expressions.resolver.type_named(base);
                }
                for member in members {
                    let field = if let Type::Record(record) = ty {
                        record.fields.get(&member.name.text)
                    } else {
                        None
                    };
                    self.variable(member, field);
                }
            }
            TypeKind::String { length: None, .. } | TypeKind::Invalid => {}
        }
    }

    /// Visits the initial value of the variable at `path`, whose type is `ty`.
    fn initializer(&mut self, initializer: &Initializer, ty: &Type, path: &[Step]) {
        match initializer {
            // XML may leave out the quotes of a string, which then only looks like a name.
            Initializer::Loose(..) if matches!(ty.innermost(), Type::String(_)) => {}
            Initializer::Value(value) if ty.is_pointer(PointerKind::Reference) => {
                let Some(Step::Name { text: name, .. }) = path.last().cloned() else { return };
                self.operand(
                    value,
                    Role { usage: Usage::Address, manner: Manner::Reference(name), alias: path.into() },
                )
            }
            Initializer::Value(value) | Initializer::Loose(_, value) => {
                _ = self.expression(value, Some(ty.innermost()))
            }
            Initializer::Array(_, elements) => {
                for (count, value) in elements {
                    if let Some(count) = count {
                        self.expression(count, None);
                    }
                    if let Some(value) = value {
                        let dimensions = if let Type::Array(array) = ty { array.dimensions.len() } else { 0 };
                        let element = [path, &vec![Step::Index(None); dimensions]].concat();
                        self.initializer(value, ty.innermost(), &element);
                    }
                }
            }
            Initializer::Struct(_, members) => {
                for (name, value) in members {
                    let count = self.expressions.resolver.mention_count();
                    let member =
                        self.expressions.resolver.initialized_member(ty, name).unwrap_or(Type::Unknown);
                    let path = [path, &self.path_of(&name.clone().into(), count)].concat();
                    // A structure inside has occurrences of its own, for just the members that it names.
                    let whole = if let Initializer::Struct(..) = value { None } else { Some(path.clone()) };
                    self.record(
                        name.span,
                        whole.unwrap_or_default(),
                        Role::new(Usage::Write, Manner::InitialValue),
                        &member,
                    );
                    self.initializer(value, &member, &path);
                }
            }
        }
    }

    pub fn configuration(&mut self, configuration: &ast::Configuration) {
        for (_, value) in configuration.tasks.iter().flat_map(|task| &task.properties) {
            self.expression(value, None);
        }
        for instance in &configuration.programs {
            self.program_instance(instance, configuration);
        }
        for setting in &configuration.settings {
            let role = Role::new(Usage::Binding, Manner::Configured);
            let Visited { path, ty } = self.configured_path(&setting.path, role, configuration);
            if let Some((address, _)) = setting.location.as_ref().filter(|_| !path.is_empty()) {
                let rules = &self.expressions.declarations.rules;
                self.locations.push(Location::new(
                    address,
                    &ty,
                    path.clone(),
                    self.controller.as_deref(),
                    rules,
                ));
            }
            self.type_expression(&setting.ty, &ty);
            if let Some(initializer) = &setting.initializer {
                self.initializer(initializer, &ty, &path);
            }
        }
        for access in &configuration.access_paths {
            let ty = self.configured_path(&access.path, role_of_access_path(access), configuration).ty;
            self.type_expression(&access.ty, &ty);
        }
    }

    fn program_instance(&mut self, instance: &ast::ProgramInstance, configuration: &ast::Configuration) {
        let resolver = &mut self.expressions.resolver;
        for name in instance.task.iter().chain(instance.block_tasks.iter().map(|(_, task)| task)) {
            let is_named = |task: &&ast::Task| task.name.is(&name.text) && task.resource == instance.resource;
            if let Some(task) = configuration.tasks.iter().find(is_named) {
                resolver.mention(name, task.name.span, Usage::Call);
            }
        }
        let program = resolver.declarations.pou_named(&instance.program);
        if let Some(program) = program {
            resolver.mention(&instance.program, program.span, Usage::Call);
            for (block, _) in &instance.block_tasks {
                if let Some(field) = program.record.fields.get(&block.text) {
                    resolver.mention_field(block, field, Usage::Call);
                }
            }
        }
        let path = [Step::named(&instance.name.text, instance.name.span)];
        self.arguments(program.map(|program| &*program.record), &path, &instance.connections);
    }

    /// Visits a path of VAR_CONFIG or VAR_ACCESS, which may start with the configuration and a resource.
    fn configured_path(
        &mut self,
        path: &ast::Access,
        role: Role,
        configuration: &ast::Configuration,
    ) -> Visited {
        let before = self.expressions.resolver.mention_count();
        let visited = self.variable_path(path, role);
        let resolver = &mut self.expressions.resolver;
        let first_variable = resolver
            .mentions
            .iter()
            .flat_map(|mentions| &mentions[before..])
            .map(|mention| mention.name.span)
            .min();
        let members = path
            .selectors
            .iter()
            .map_while(|selector| if let Selector::Member(name) = selector { Some(name) } else { None });
        for name in [&path.root]
            .into_iter()
            .chain(members)
            .take_while(|name| first_variable.is_none_or(|first| name.span < first))
        {
            if let Some(prefix) = configuration
                .resources
                .iter()
                .chain([&configuration.name])
                .find(|prefix| prefix.is(&name.text))
            {
                resolver.mention(name, prefix.span, Usage::Binding);
            }
        }
        visited
    }
}
