//! Warns of inputs that the program writes, of outputs that it never writes, and of addresses that are given twice.

use std::collections::{HashMap, HashSet};

use super::survey::{Declared, Survey};
use super::uses::{Key, Role};
use crate::address::Address;
use crate::codes;
use crate::declarations::Declarations;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::Section;

/// A program with more unwritten outputs than this has not forgotten them: it declares all terminals of its machine, and
/// uses only some.
const MOST_FORGOTTEN: usize = 2;

/// The warnings about all inputs and outputs of a controller.
pub(super) fn check(survey: &Survey<'_>, declarations: &Declarations, diagnostics: &mut Vec<Diagnostic>) {
    written_inputs(survey, diagnostics);
    addresses(survey, declarations, diagnostics);
    unwritten_outputs(survey, declarations, diagnostics);
}

/// Warns of the first write to each input.
fn written_inputs(survey: &Survey<'_>, diagnostics: &mut Vec<Diagnostic>) {
    for (key, uses) in &survey.uses {
        let Key::Address(address) = key else { continue };
        let writes = uses.iter().map(|placed| &placed.used).filter(|used| {
            used.is_write() && !used.is_from_driver && address.is_input() && address.is_terminal()
        });
        if let Some(write) = writes.min_by_key(|used| used.span) {
            let name = &write.access.root;
            let place = if write.field.is_some() { format!(" at {address}") } else { String::new() };
            let warning = codes::INPUT_WRITTEN
                .warning(write.span, format!("`{name}` is an input{place}, but the program writes it"));
            diagnostics.push(warning.with_hint("its value comes from the sensor or switch in each scan; keep your own value in another variable"));
        }
    }
}

/// Warns of two inputs or outputs at one address within one POU or among the globals, and of a bit past its byte.
fn addresses(survey: &Survey<'_>, declarations: &Declarations, diagnostics: &mut Vec<Diagnostic>) {
    let writes = survey.uses.values().flatten().filter(|placed| placed.used.is_write());
    let written: HashSet<_> = writes.filter_map(|placed| Some(placed.used.field?.span)).collect();
    let is_written = |variable: &Declared<'_>| written.contains(&variable.field.span);
    let mut taken: HashMap<_, &Declared<'_>> = HashMap::new();
    for variable in &survey.variables {
        let Some((address, span)) =
            variable.syntax.location.as_ref().filter(|(address, _)| address.is_complete())
        else {
            continue;
        };
        let name = &variable.syntax.name;
        let first = *taken.entry((variable.owner.map(|(_, pou)| pou.span), address)).or_insert(variable);
        // Two types at one address are two views of one signal.
        if first.field.span != variable.field.span
            && (address.is_input() || (address.is_output() && is_written(first) && is_written(variable)))
            && first.field.ty.same_as(&variable.field.ty)
        {
            let message = format!(
                "`{name}` has the same address as `{}`, {address}, so both always have the same value",
                first.syntax.name
            );
            let warning = codes::ADDRESS_USED_TWICE
                .warning(*span, message)
                .with_related(first.syntax.name.span, "the other variable");
            diagnostics.push(warning.with_hint("give each signal its own address"));
        } else if let Some(regular) = address
            .within_byte()
            .filter(|regular| regular != address && !declarations.rules.addresses_overlap)
        {
            let warning = codes::BIT_OUTSIDE_BYTE
                .warning(*span, format!("a byte has the bits 0 to 7, so most controllers have no {address}"));
            diagnostics.push(warning.with_hint(format!("use the next byte: write `{regular}`")));
        }
    }
}

/// Warns of the outputs that no code writes.
fn unwritten_outputs(survey: &Survey<'_>, declarations: &Declarations, diagnostics: &mut Vec<Diagnostic>) {
    let rules = &declarations.rules;
    // Where addresses overlap, a write to a word also writes its bits, and the other way round.
    let written = survey.uses.iter().filter_map(|(key, uses)| match key {
        Key::Address(address)
            if rules.addresses_overlap
                && uses.iter().any(|placed| !matches!(placed.used.role, Role::Read)) =>
        {
            Some(address)
        }
        _ => None,
    });
    let written_bytes: HashSet<_> = written
        .flat_map(|address| address.bytes(rules.byte_addresses).map(|byte| (byte, address.bit().is_some())))
        .collect();
    let is_overlaid = |address: &Address| {
        address.bytes(rules.byte_addresses).any(|byte| {
            written_bytes.contains(&(byte, false))
                || (address.bit().is_none() && written_bytes.contains(&(byte, true)))
        })
    };
    let mut unwritten = Vec::new();
    for variable in &survey.variables {
        let location = variable.syntax.location.as_ref().map(|(address, _)| address);
        let is_output = match location {
            Some(address) => address.is_output() && address.is_complete() && !is_overlaid(address),
            None => {
                variable.field.section == Section::Output
                    && !rules.quiet_extensions()
                    && !variable.syntax.name.is("ENO")
            }
        };
        let has_code = variable.owner.is_none_or(|(syntax, pou)| {
            !syntax.body.is_empty() && pou.descendants.is_empty() && pou.owner.is_none()
        });
        let uses = survey
            .all_uses(variable)
            .filter(|_| is_output && has_code && variable.syntax.initializer.is_none());
        if let Some(uses) =
            uses.filter(|uses| uses.iter().all(|placed| matches!(placed.used.role, Role::Read)))
        {
            // An operator panel may write a register, or a bit that the program reads.
            let is_remote = |address: &Address| {
                !address.is_terminal()
                    || (rules.outputs_written_remotely && (address.bit().is_none() || !uses.is_empty()))
            };
            unwritten.push((&variable.syntax.name, location.is_some_and(is_remote)));
        }
    }
    if unwritten.len() > MOST_FORGOTTEN {
        return;
    }
    for (name, _) in unwritten.into_iter().filter(|(_, is_remote)| !is_remote) {
        let warning =
            codes::OUTPUT_NEVER_WRITTEN.warning(name.span, format!("the output `{name}` is never written"));
        diagnostics.push(
            warning
                .with_hint("assign a value to the output, or give it a coil; if the output is a spare, give it an initial value"),
        );
    }
}
