//! Lays out the variables of a POU.

use super::order::{self, Item, has_instance_variables};
use super::structure::{RecordBuilder, step_type};
use super::types::Declarer;
use crate::declarations::{Declared, Pou, step_name};
use crate::initial::Initial;
use crate::ir::FunctionId;
use crate::name::NameMap;
use crate::record::{ADDRESS_SIZE, CELL_SIZE, Field, Record, Storage, tag_of};
use crate::syntax::ast::{self, Body, Edge, Member, Name, PouKind, Section, Visibility};
use crate::types::{PointerKind, Type};
use crate::{codes, stdlib};

/// Where the hidden state of a POU's bodies lies in an instance.
struct Cells {
    offset: u32,
    /// The size of all cells together, in bytes.
    size: u32,
    /// The number of the first cell of each action.
    action_cells: Vec<u32>,
}

/// The name under which an instance has a method's VAR_INST.
fn instance_variable_name(method: &ast::Pou, variable: &str) -> String {
    format!("{}.{variable}", method.member.key(&method.name.text))
}

impl Declarer<'_> {
    pub(super) fn pou(&mut self, pou: &ast::Pou, function: FunctionId) -> Pou {
        self.pou_in(None, pou, function)
    }

    /// Declares a POU's variables and lays them out. `owner` is the POU that has `pou` as a method.
    pub(super) fn pou_in(&mut self, owner: Option<&Pou>, pou: &ast::Pou, function: FunctionId) -> Pou {
        let mut builder = RecordBuilder::packed(pou.modifiers.attributes.packing);
        builder.record.pou = Some((pou.kind, function));
        let bases = self.ancestry(&mut builder, pou);
        self.tag(&mut builder, pou, function);
        self.constants.is_bundled = pou.is_bundled || owner.is_some_and(|owner| owner.is_bundled);
        self.header(&mut builder, pou);
        self.resolve_constants(pou, owner.map_or(&builder.record, |owner| &owner.record));
        let mut variables: Vec<&ast::Variable> = pou.variables.iter().collect();
        // A method's outputs go last, because a method that overrides another must find its arguments in the same
        // places.
        variables.sort_by_key(|variable| owner.is_some() && variable.section == Section::Output);
        for variable in variables {
            let mut field = self.own_field(variable);
            self.constants.types.entry(&field.name, || field.ty.clone());
            self.check_section(variable, &field, pou.kind);
            let is_marked = variable.visibility != Visibility::Public
                || variable.qualifiers.iter().any(|word| word.is("PUBLIC"));
            field.visibility = is_marked.then_some((variable.visibility, function));
            field.is_implicit = self.constants.is_bundled && field.name == stdlib::CALLER;
            match owner.and_then(|owner| owner.record.offset_of(&instance_variable_name(pou, &field.name))) {
                Some(offset) if field.section == Section::Instance => field.storage = Storage::Owner(offset),
                _ => self.store(&mut builder, &mut field, variable, pou.kind),
            }
            self.add(&mut builder, &variable.name, field);
        }
        // Vendors have other names for some inputs of the standard counters and bistables.
        if pou.is_bundled && (pou.name.text.starts_with("CT") || pou.name.is("SR") || pou.name.is("RS")) {
            for (alias, name) in stdlib::INPUT_ALIASES.iter() {
                builder.record.fields.add_alias(alias, name);
            }
        }
        if pou.is_bundled && pou.name.is("RTC") && self.declarations.rules.rtc_runs_on_en {
            builder.record.fields.add_alias("EN", "IN");
        }
        self.instance_variables(&mut builder, pou);
        let Cells { offset: cells, size: cell_bytes, action_cells } = self.hidden_state(&mut builder, pou);
        self.result(&mut builder, pou);
        self.implicit_eno(&mut builder, pou);
        let (record, initial) = self.finish(builder, &pou.name);
        Pou {
            name: owner.map_or(pou.name.text.clone(), |owner| {
                format!("{}.{}", owner.name, pou.member.key(&pou.name.text))
            }),
            kind: pou.kind,
            span: pou.name.span,
            function,
            record,
            initial,
            cells,
            cell_bytes,
            action_cells,
            is_bundled: self.constants.is_bundled,
            is_from_library: pou.is_from_library || owner.is_some_and(|owner| owner.is_from_library),
            controller: self.declarations.controller,
            member: pou.member,
            owner: owner.map(|owner| owner.function),
            modifiers: pou.modifiers,
            attribute_names: pou.attribute_names.clone(),
            is_class: pou.is_class,
            bases,
            members: NameMap::default(),
            descendants: Vec::new(),
            slot: None,
            wire_types: Vec::new(),
        }
    }

    /// Adds what a POU inherits to `builder`, and notes the interfaces that it implements. Returns the POU's
    /// bases.
    fn ancestry(&mut self, builder: &mut RecordBuilder, pou: &ast::Pou) -> Vec<FunctionId> {
        let mut bases = Vec::new();
        let reported = self.diagnostics.len();
        for (position, name) in pou.bases.iter().enumerate() {
            let Some(base) = self.ancestor(name, pou.kind) else { continue };
            if !pou.base_arguments.is_empty() {
                self.diagnostics.push(super::generics::wrong_arguments(name));
            }
            let problem = match pou.kind {
                _ if base.modifiers.is_final => format!("`{name}` is FINAL, so nothing can extend it"),
                PouKind::Interface => {
                    builder.descend_from(&base.record);
                    bases.push(base.function);
                    continue;
                }
                PouKind::FunctionBlock if position == 0 && base.record.is_tagged => {
                    builder.inherit(&base.record, &base.initial);
                    bases.push(base.function);
                    continue;
                }
                PouKind::FunctionBlock if position == 0 => format!("the plant cannot extend `{name}`"),
                kind => format!(
                    "a {kind} cannot extend {}",
                    if position == 0 { "anything" } else { "more than one block" }
                ),
            };
            self.diagnostics.push(codes::WRONG_BASE.error(name.span, problem).about(&name.text));
        }
        builder.record.deferred_error =
            self.diagnostics.get(reported).cloned().or(builder.record.deferred_error.take());
        for interface in pou.interfaces.iter().filter_map(|name| self.ancestor(name, PouKind::Interface)) {
            let deferred_error = builder.record.deferred_error.take();
            builder.descend_from(&interface.record);
            builder.record.deferred_error = deferred_error;
        }
        bases
    }

    /// The POU of this `kind` that `name` means after EXTENDS or IMPLEMENTS.
    fn ancestor(&mut self, name: &Name, kind: PouKind) -> Option<Pou> {
        let id = match self.resolver().type_named(name)?.ty {
            Type::Pointer(pointer) if pointer.kind == PointerKind::Interface => {
                self.declarations.pointee(&pointer).block()?.pou
            }
            other => other.block().and_then(|record| record.pou),
        };
        match id.filter(|&(found, _)| found == kind) {
            Some((_, id)) if self.declarations.pou(id).record.ancestors.len() >= crate::limits::NESTING => {
                let limit = crate::limits::NESTING;
                self.refuse(
                    codes::SIZE_LIMIT
                        .error(
                            name.span,
                            format!("with `{name}`, this has more ancestors than the limit of {limit}"),
                        )
                        .about(&name.text),
                )
            }
            Some((_, id)) => Some(self.declarations.pou(id).clone()),
            None => self.refuse(
                codes::WRONG_BASE.error(name.span, format!("`{name}` is no {kind}")).about(&name.text),
            ),
        }
    }

    /// Gives a block a tag if a call may have to find out the type of an instance.
    fn tag(&self, builder: &mut RecordBuilder, pou: &ast::Pou, function: FunctionId) {
        let is_related = !(pou.bases.is_empty() && pou.interfaces.is_empty() && pou.methods.is_empty());
        let is_started = |method: &ast::Pou| {
            method.name.is("FB_init")
                || method.name.is("FB_exit")
                || method.modifiers.attributes.is_called_after_init
                || method.modifiers.attributes.called_after_slot.is_some()
        };
        builder.record.needs_start |= pou.kind != PouKind::Interface && pou.methods.iter().any(is_started);
        builder.record.needs_start |=
            pou.kind == PouKind::Program && pou.modifiers.attributes.called_after_slot.is_some();
        if pou.kind == PouKind::FunctionBlock
            && (is_related || self.declarations.extended.contains(pou.name.last()))
        {
            if !std::mem::replace(&mut builder.record.is_tagged, true) {
                builder.layout.reserve(ADDRESS_SIZE, ADDRESS_SIZE);
            }
            builder.initial.push((0, Initial::bytes(tag_of(function).to_le_bytes().into())));
        }
    }

    /// The field for `variable`. A constant was declared earlier, and is not declared and reported again.
    fn own_field(&mut self, variable: &ast::Variable) -> Field {
        let constant =
            self.constants.fields.get(&variable.name.text).filter(|field| field.span == variable.name.span);
        constant.cloned().unwrap_or_else(|| self.field(variable))
    }

    /// Adds the VAR_INST of a POU's methods.
    fn instance_variables(&mut self, builder: &mut RecordBuilder, pou: &ast::Pou) {
        for method in pou.methods.iter().filter(|method| has_instance_variables(method)) {
            let own = std::mem::take(&mut self.constants);
            self.resolve_constants(method, &builder.record);
            for variable in method.variables.iter().filter(|variable| variable.section == Section::Instance) {
                let name = instance_variable_name(method, &variable.name.text);
                let field = self.field(variable);
                let storage = Storage::Inline(builder.hold(&field.ty, field.initial.clone()));
                builder
                    .record
                    .fields
                    .push(&name.clone(), Field { name, storage, is_implicit: true, ..field });
            }
            self.constants = own;
        }
    }

    /// Adds the field for the result of a function or a method, if it has one. The field has the POU's name.
    fn result(&mut self, builder: &mut RecordBuilder, pou: &ast::Pou) {
        let (Some(result), name) = (&pou.result, pou.name.last()) else { return };
        let reported = self.diagnostics.len();
        let Declared { ty, initial } = self.declared(result, None, None);
        let deferred_error = self.diagnostics.get(reported).filter(|_| ty.is_unknown()).cloned();
        if let Some(field) = builder.record.fields.get(name) {
            let message = format!("`{}` is already the name of the function's result", field.name);
            self.diagnostics.push(codes::DECLARED_TWICE.error(field.span, message));
        }
        builder.add_implicit(Field {
            initial,
            deferred_error,
            ..Field::new(name, pou.name.span, ty, Section::Output, Storage::Temporary)
        });
    }

    /// Adds the steps of a POU's charts to `builder`, and reserves the cells that its bodies need.
    fn hidden_state(&mut self, builder: &mut RecordBuilder, pou: &ast::Pou) -> Cells {
        let mut cells = 0;
        let mut starts = Vec::new();
        let bodies = [(None, &pou.body)]
            .into_iter()
            .chain(pou.actions.iter().map(|action| (Some(&action.name), &action.body)));
        for (action, body) in bodies {
            starts.push(cells as u32);
            cells += if pou.kind == PouKind::Function { 0 } else { self.cells_of(builder, action, body) };
        }
        let size = u32::try_from(cells * CELL_SIZE as usize).unwrap_or(u32::MAX);
        let offset = if cells == 0 { 0 } else { builder.layout.reserve(size, CELL_SIZE) };
        Cells { offset, size, action_cells: starts.split_off(1) }
    }

    /// The number of cells that `body` needs. Also adds the steps of a chart to `builder`.
    fn cells_of(&mut self, builder: &mut RecordBuilder, action: Option<&Name>, body: &Body) -> usize {
        match body {
            Body::Several(bodies) => bodies.iter().map(|body| self.cells_of(builder, action, body)).sum(),
            Body::Diagram(plan) => plan.cells(),
            Body::Chart(chart) => {
                let ty = step_type();
                for ast::Step { name, is_initial, .. } in &chart.steps {
                    // In CODESYS, each action's chart has names of its own.
                    let is_taken = self.declarations.rules.step_names_per_action()
                        && builder.record.fields.contains(&name.text);
                    let name = &action.filter(|_| is_taken).map_or(name.clone(), |action| Name {
                        text: step_name(action, name),
                        span: name.span,
                    });
                    let storage =
                        Storage::Inline(builder.hold(&ty, Initial::bytes(vec![(*is_initial).into()])));
                    self.add(
                        builder,
                        name,
                        Field::new(&name.text, name.span, ty.clone(), Section::Step, storage),
                    );
                }
                super::chart::implicit_variables(builder, chart);
                chart.cells()
            }
            _ => 0,
        }
    }

    /// Declares the constants of `pou` first, because any of its declarations may use them.
    ///
    /// `outer` has the variables that the POU inherits, or those of a method's owner.
    fn resolve_constants(&mut self, pou: &ast::Pou, outer: &Record) {
        let mut constants = Vec::new();
        for variable in pou.variables.iter().filter(|variable| variable.section != Section::External) {
            let is_constant = variable.is_constant
                && matches!(variable.section, Section::Local | Section::Temporary | Section::Static);
            if self.constants.declared.insert(&variable.name.text, is_constant).is_ok() && is_constant {
                constants.push(Item::Global(variable));
            }
        }
        for field in outer.fields.values().filter(|field| field.section != Section::External) {
            match self.constants.declared.insert(&field.name, field.is_constant) {
                Ok(()) if field.is_constant => self.constants.fields.push(&field.name, field.clone()),
                Ok(()) => self.constants.types.push(&field.name, field.ty.clone()),
                Err(_) => {}
            }
        }
        let methods = pou.methods.iter().filter(|method| method.member != Member::Setter);
        for method in methods {
            _ = self.constants.declared.insert(&method.name.text, false);
        }
        let namespaces = &self.declarations.namespaces;
        for item in order::by_dependency(&constants, namespaces, &mut NameMap::default(), self.diagnostics) {
            if let Item::Global(variable) = item {
                let field = self.field(variable);
                self.constants.fields.entry(&variable.name.text, || field);
            }
        }
    }

    /// Decides where `field` is stored, by its section and the `kind` of its POU.
    fn store(
        &mut self,
        builder: &mut RecordBuilder,
        field: &mut Field,
        variable: &ast::Variable,
        kind: PouKind,
    ) {
        field.storage = match field.section {
            Section::External => Storage::External,
            Section::Global if kind == PouKind::Program => Storage::External,
            Section::InOut if matches!(field.ty, Type::OpenArray(_)) => builder.place(field, variable),
            Section::InOut => Storage::Reference(builder.layout.reserve(ADDRESS_SIZE, ADDRESS_SIZE)),
            _ if matches!(field.storage, Storage::Located(_)) => return,
            Section::Static => Storage::Global(self.statics.place(&field.ty)),
            _ if self.is_replaced_constant(field, kind) => Storage::Global(self.statics.place(&field.ty)),
            Section::Temporary => return,
            Section::Instance if kind == PouKind::Function => {
                return self.diagnostics.push(
                    codes::MISPLACED_DECLARATION
                        .error(field.span, "only a method can have a VAR_INST")
                        .with_hint("use VAR_STAT, whose variables also keep their values between calls"),
                );
            }
            Section::Local if kind == PouKind::Function => return,
            // Each instance may get its own address. Until it does, the variable lies in the instance.
            _ if variable.location.is_some() && self.declarations.relocated.contains(&field.name) => {
                let link = builder.layout.reserve(ADDRESS_SIZE, ADDRESS_SIZE);
                let own = builder.hold(&field.ty, field.initial.clone());
                builder.initial.push((link, Initial::address_ahead(own - link)));
                Storage::Reference(link)
            }
            _ => builder.place(field, variable),
        };
        field.edge = variable.edge.map(|edge| {
            let before_start = edge == Edge::Falling && self.declarations.rules.falling_edge_at_start;
            (edge, builder.hold(&Type::BOOL, Initial::bytes(vec![before_start.into()])))
        });
    }
}
