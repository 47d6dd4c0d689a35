//! Lays out records, as CODESYS and TwinCAT do: each field at a multiple of its size, unless `pack_mode` says less.

use std::sync::Arc;

use super::types::Declarer;
use crate::codes;
use crate::declarations::{Declared, declared_twice};
use crate::initial::Initial;
use crate::limits::{OVERLAID, memory_exceeded};
use crate::record::{Field, Layout, Record, Storage};
use crate::syntax::ast::{self, Name, Section, TypeKind};
use crate::types::Type;

/// A record while its fields are added.
#[derive(Default)]
pub(crate) struct RecordBuilder {
    pub record: Record,
    pub layout: Layout,
    /// The initial values so far, each with its offset in the record.
    pub initial: Vec<(u32, Initial)>,
    /// The greatest alignment that a field may have, if `pack_mode` sets one.
    packing: Option<u32>,
    is_union: bool,
    /// If the last field is a BIT: the offset of its byte, and its number in that byte.
    last_bit: Option<(u32, u8)>,
}

impl RecordBuilder {
    /// An empty record whose fields are aligned to at most `packing` bytes.
    pub fn packed(packing: Option<u8>) -> RecordBuilder {
        RecordBuilder { packing: packing.map(u32::from), ..RecordBuilder::default() }
    }

    /// Starts the record with all fields of `base`, and with the `initial` value of the base.
    pub fn inherit(&mut self, base: &Record, initial: &Initial) {
        self.layout.reserve(base.size, base.alignment);
        self.initial.push((0, initial.clone()));
        self.descend_from(base);
        let record = &mut self.record;
        record.fields = base.fields.clone();
        record.is_tagged = base.is_tagged;
        record.needs_start = base.needs_start;
    }

    /// Notes that the record extends or implements `ancestor`, and so all ancestors of that too.
    pub fn descend_from(&mut self, ancestor: &Record) {
        let new = ancestor.ancestors.iter().chain([&ancestor.name]).filter(|name| !self.record.is_a(name));
        let new: Vec<String> = new.cloned().collect();
        self.record.ancestors.extend(new);
        self.record.deferred_error =
            self.record.deferred_error.take().or_else(|| ancestor.deferred_error.clone());
    }

    /// Makes room for a value, and returns its offset.
    pub fn hold(&mut self, ty: &Type, initial: Initial) -> u32 {
        let size = ty.size();
        let alignment = ty.alignment().min(self.packing.unwrap_or(u32::MAX));
        let offset = if self.is_union {
            self.layout.overlay(size, alignment)
        } else {
            self.layout.reserve(size, alignment)
        };
        self.initial.push((offset, initial));
        self.last_bit = None;
        offset
    }

    /// Gives `field` its place. BITs that follow each other share a byte.
    pub fn place(&mut self, field: &mut Field, variable: &ast::Variable) -> Storage {
        if !(field.ty.is_bool() && matches!(&variable.ty.kind, TypeKind::Named(name) if name.is("BIT"))) {
            return Storage::Inline(self.hold(&field.ty, field.initial.clone()));
        }
        let (offset, bit) = match self.last_bit {
            Some((offset, last @ ..7)) if !self.is_union => (offset, last + 1),
            _ => (self.hold(&Type::BOOL, Initial::default()), 0),
        };
        field.bit = Some(bit);
        self.last_bit = Some((offset, bit));
        self.initial.push((offset, field.initial.clone().in_bit(field.bit)));
        Storage::Inline(offset)
    }

    /// Adds a field that the user did not declare, unless the name is taken.
    pub fn add_implicit(&mut self, mut field: Field) {
        if !self.record.fields.contains(&field.name) {
            field.storage = Storage::Inline(self.hold(&field.ty, field.initial.clone()));
            self.record.fields.entry(&field.name.clone(), || Field { is_implicit: true, ..field });
        }
    }
}

impl Declarer<'_> {
    /// Lays out a STRUCT or a UNION. `base` is the structure that it EXTENDS.
    pub(super) fn structure(
        &mut self,
        name: &Name,
        members: &[ast::Variable],
        base: Option<&Name>,
        is_union: bool,
    ) -> Declared {
        let attributes = std::mem::take(&mut self.attributes);
        let mut builder = RecordBuilder { is_union, ..RecordBuilder::packed(attributes.packing) };
        if let Some(base) = base {
            let reported = self.diagnostics.len();
            match self.resolver().type_named(base) {
                Some(Declared { ty: Type::Record(record), initial }) if record.pou.is_none() => {
                    builder.inherit(&record, &initial)
                }
                Some(_) => self.diagnostics.push(codes::WRONG_BASE.error(
                    base.span,
                    format!("a structure can extend only a structure, but `{base}` is not a structure"),
                )),
                None => {}
            }
            builder.record.deferred_error =
                self.diagnostics.get(reported).cloned().or(builder.record.deferred_error);
        }
        for member in members {
            let mut field = self.field(member);
            if matches!(field.storage, Storage::Located(_)) {
                self.diagnostics.push(
                    codes::MISPLACED_DECLARATION
                        .error(field.span, "a member of a structure cannot have an address")
                        .with_hint("give the address to a variable of this type"),
                );
            }
            self.check_edge(member, &field);
            field.storage = builder.place(&mut field, member);
            self.add(&mut builder, &member.name, field);
        }
        let (record, initial) = self.finish(builder, name);
        Declared { ty: Type::Record(record), initial }
    }

    /// Adds `field` to the record, unless a declared field has the same name.
    pub(super) fn add(&mut self, builder: &mut RecordBuilder, name: &Name, field: Field) {
        let fields = &mut builder.record.fields;
        match fields.get(&name.text) {
            Some(inherited) if inherited.is_implicit => fields.push(&name.text, field),
            Some(earlier) => self.diagnostics.push(declared_twice(name, earlier.span)),
            None => fields.push(&name.text, field),
        }
    }

    /// The finished record and its initial value. A record that is too large is reported, and is left empty.
    pub(super) fn finish(&mut self, builder: RecordBuilder, name: &Name) -> (Arc<Record>, Initial) {
        let RecordBuilder { mut record, layout, mut initial, is_union, .. } = builder;
        record.overlaid = overlaid(&record, is_union);
        let size = match layout.size() {
            None => Err((codes::MEMORY_LIMIT, memory_exceeded(&format!("`{name}`")))),
            // Each walk over the values of a variable would take twice as long for each level of such unions.
            Some(_) if record.overlaid > OVERLAID => Err((
                codes::SIZE_LIMIT,
                format!(
                    "the union `{name}`, with the unions inside it, puts more values at one place than the limit of {OVERLAID}"
                ),
            )),
            Some(size) => Ok(size),
        };
        let size = size.unwrap_or_else(|(code, message)| {
            let error = code.error(name.span, message);
            record.overlaid = 1;
            // An empty stand-in keeps the types that hold this one from repeating the error.
            initial.clear();
            for field in record.fields.values_mut() {
                (field.ty, field.deferred_error) = (Type::Unknown, Some(error.clone()));
            }
            self.diagnostics.push(error);
            0
        });
        let is_held = |field: &&Field| matches!(field.storage, Storage::Inline(_) | Storage::Reference(_));
        record.needs_start |= record.fields.values().filter(is_held).any(Field::needs_start);
        let record = Record {
            name: name.text.clone(),
            size: size.max(layout.alignment),
            alignment: layout.alignment,
            depth: 1 + record.fields.values().map(|field| field.ty.depth()).max().unwrap_or(0),
            ..record
        };
        (Arc::new(record), Initial::parts(initial))
    }
}

/// The most single values that can share a byte of `record`.
fn overlaid(record: &Record, is_union: bool) -> u32 {
    let members = record.fields.values().map(|field| match field.ty.innermost() {
        Type::Record(inner) => inner.overlaid.max(1),
        _ => 1,
    });
    if is_union { members.fold(0, u32::saturating_add) } else { members.max().unwrap_or(1) }
}

/// The type of a step, which has the members `X` and `T`.
pub(crate) fn step_type() -> Type {
    let mut builder = RecordBuilder::default();
    for (name, ty) in [("X", Type::BOOL), ("T", crate::Elementary::Time.into())] {
        let storage = Storage::Inline(builder.hold(&ty, Initial::default()));
        builder
            .record
            .fields
            .entry(name, || Field::new(name, crate::Span::NOWHERE, ty, Section::Local, storage));
    }
    // CODESYS has these names too.
    builder.record.fields.add_alias("_X", "X");
    builder.record.fields.add_alias("_T", "T");
    let size = builder.layout.size().unwrap_or(0);
    let alignment = builder.layout.alignment;
    Type::Record(Arc::new(Record { name: "STEP".into(), size, alignment, depth: 1, ..builder.record }))
}
