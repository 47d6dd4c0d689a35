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
        let mut claims: BTreeMap<Address, (Span, Type, u32)> = BTreeMap::new();
        for (span, address, ty) in uses {
            let (first_span, first, size) = claims.entry(address.clone()).or_insert((span, ty.clone(), 0));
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
            diagnostics.extend(claims.iter().map(|(address, (span, ..))| {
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
            claims.entry(address.clone()).or_insert((Span::NOWHERE, address.natural_type().into(), 0));
        }
        let shared = self.overlapping(&claims);
        for (address, (span, ty, size)) in claims {
            if self.outside.is_some() && self.controllers.values().len() == 0 {
                let room = self.sizes.get(&address).copied();
                let message = match room {
                    None => format!("the program does not use the address `{address}`"),
                    Some(room) if size > room => {
                        format!("this is larger than the program's variable at `{address}`")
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

    /// Where addresses overlap: the offset of each. Only the stretches that are used take memory.
    fn overlapping(&mut self, claims: &BTreeMap<Address, (Span, Type, u32)>) -> BTreeMap<Address, u32> {
        let extents = claims.iter().filter(|_| self.rules.addresses_overlap && self.outside.is_none());
        let extents = extents.filter_map(|(address, (_, ty, size))| {
            Some((address.start(self.rules.byte_addresses)?, ty.size().max(*size), address))
        });
        let (mut extents, mut offsets): (Vec<_>, _) = (extents.collect(), BTreeMap::new());
        extents.sort();
        // The area of the last stretch, the byte there at which it ends, and the offset of that.
        let mut last = (' ', 0, 0);
        for ((area, first), size, address) in extents {
            if area != last.0 || first >= last.1 {
                last = (area, first, self.layout.reserve(0, 8));
            }
            offsets.insert(address.clone(), last.2.saturating_sub((last.1 - first) as u32));
            let more = (first + u64::from(size)).saturating_sub(last.1) as u32;
            last = (area, last.1 + u64::from(more), self.layout.reserve(more, 1) + more);
        }
        offsets
    }
}
