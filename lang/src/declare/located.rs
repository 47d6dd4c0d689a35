//! Gives memory to the direct addresses, such as `%IX0.0`, and so to the variables that are declared AT them.

use std::collections::BTreeMap;

use super::types::Declarer;
use crate::address::Address;
use crate::codes;
use crate::declarations::Declarations;
use crate::diagnostic::Diagnostic;
use crate::record::Storage;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

/// The variables at one direct address.
struct Claim {
    /// The place of the first variable's declaration.
    span: Span,
    /// The type of the first variable.
    ty: Type,
    /// The size of the largest variable.
    size: u32,
}

/// A run of bytes without gaps, in a dialect whose addresses overlap.
struct Stretch {
    /// I, Q or M.
    area: char,
    /// The number in that area of the first byte after the stretch.
    end: u64,
    /// The offset in the controller's memory that corresponds to `end`.
    end_offset: u32,
}

impl Declarations {
    /// Gives memory to each direct address. Variables at one address share it.
    pub(super) fn locate(
        &mut self,
        tree: &ast::File,
        configuration: &ast::Configuration,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let fields =
            self.globals.values().chain(self.pous.values().flat_map(|pou| pou.record.fields.values()));
        let mut uses: Vec<(Span, Address, Type)> = fields
            .filter(|field| field.controller == self.controller)
            .filter_map(|field| match &field.storage {
                Storage::Located(address) => Some((field.span, address.clone(), field.ty.clone())),
                _ => None,
            })
            .collect();
        for setting in &configuration.settings {
            if let Some((address, span)) =
                setting.location.clone().filter(|(address, _)| address.is_complete())
            {
                uses.push((
                    span,
                    address,
                    Declarer::new(self, diagnostics).declared(&setting.ty, None, None).ty,
                ));
            }
        }
        uses.sort_by_key(|&(span, ..)| span);
        let mut claims: BTreeMap<Address, Claim> = BTreeMap::new();
        for (span, address, ty) in uses {
            let Claim { span: first_span, ty: first, size } =
                claims.entry(address.clone()).or_insert(Claim { span, ty: ty.clone(), size: 0 });
            *size = ty.size().max(*size);
            if first.is_bool() != ty.is_bool() && !first.is_unknown() && !ty.is_unknown() {
                let message = format!("{address} holds both a {first} and a {ty}");
                diagnostics.push(
                    codes::SHARED_BOOL_ADDRESS
                        .warning(span, message)
                        .with_related(*first_span, "the other variable")
                        .with_hint("a BOOL is reliable only while the memory holds 0 or 1"),
                );
            }
        }
        if self.controllers.values().len() > 0 {
            diagnostics.extend(claims.iter().map(|(address, Claim { span, .. })| {
                codes::WRONG_ADDRESS
                    .error(*span, "among several controllers, the plant has no addresses of its own")
                    .with_hint(format!(
                        "write a controller's name in front of it where it is used, as in `{}.{address}`",
                        self.controllers[0].name
                    ))
            }));
        }
        // The plant can only use a controller's addresses.
        for address in tree.addresses.iter().filter(|_| self.outside.is_none()) {
            claims.entry(address.clone()).or_insert(Claim {
                span: Span::NOWHERE,
                ty: address.natural_type().into(),
                size: 0,
            });
        }
        let shared = self.overlapping(&claims);
        for (address, Claim { span, ty, size }) in claims {
            if self.outside.is_some() && self.controllers.values().len() == 0 {
                let room = self.sizes.get(&address).copied();
                let message = match room {
                    None => format!("the program does not use the address `{address}`"),
                    Some(room) if size > room => {
                        format!("this variable is larger than the program's variable at `{address}`")
                    }
                    Some(_) => continue,
                };
                diagnostics.push(codes::WRONG_ADDRESS.error(span, message));
            }
            let offset =
                shared.get(&address).copied().unwrap_or_else(|| self.layout.reserve(size.max(ty.size()), 8));
            self.sizes.insert(address.clone(), size.max(ty.size()));
            self.located.insert(address, (offset, ty));
        }
    }

    /// Reserves the memory for `claims` in a dialect whose addresses overlap, so that `%MB0` lies inside `%MW0`.
    /// Returns the offset of each address, or nothing in other dialects. Only the stretches that are used take memory.
    fn overlapping(&mut self, claims: &BTreeMap<Address, Claim>) -> BTreeMap<Address, u32> {
        let extents = claims.iter().filter(|_| self.rules.addresses_overlap && self.outside.is_none());
        let extents = extents.filter_map(|(address, Claim { ty, size, .. })| {
            Some((address.start(self.rules.byte_addresses)?, ty.size().max(*size), address))
        });
        let mut extents: Vec<_> = extents.collect();
        let mut offsets = BTreeMap::new();
        extents.sort();
        let mut last = Stretch { area: ' ', end: 0, end_offset: 0 };
        for ((area, first), size, address) in extents {
            if area != last.area || first >= last.end {
                last = Stretch { area, end: first, end_offset: self.layout.reserve(0, 8) };
            }
            offsets.insert(address.clone(), last.end_offset.saturating_sub((last.end - first) as u32));
            let more = (first + u64::from(size)).saturating_sub(last.end) as u32;
            last.end += u64::from(more);
            last.end_offset = self.layout.reserve(more, 1) + more;
        }
        offsets
    }
}
