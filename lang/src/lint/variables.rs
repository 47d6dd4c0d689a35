//! Warns of qualifiers and addresses that a variable cannot have where it is declared.
//!
//! An address is *open* if it ends in `*`, as `%I*` does. VAR_CONFIG can complete it for each instance.

use super::arguments::mixed_arguments;
use super::doubts::Doubts;
use super::restrictions::initializer_arguments;
use crate::codes;
use crate::declarations::Pou;
use crate::record::Field;
use crate::syntax::ast::{Name, PouKind, Section, TypeExpr, TypeKind, Variable};
use crate::types::{Elementary, PointerKind, Type};

/// Warns of what is doubtful about a variable of `owner`, or about a global.
pub(super) fn check(doubts: &mut Doubts<'_>, variable: &Variable, owner: Option<&Pou>) {
    let fields = owner.map_or(&doubts.declarations.globals, |pou| &pou.record.fields);
    let Some(field) = fields.get(&variable.name.text) else { return };
    doubts.check_one_access(&variable.qualifiers);
    check_retention(doubts, variable, owner);
    check_constant(doubts, variable, field);
    check_address(doubts, variable, field, owner);
    if holds_reference(&variable.ty) {
        let message =
            format!("`{}` has a REFERENCE TO inside an array, a pointer or another reference", variable.name);
        doubts.warn(
            codes::NESTED_REFERENCE,
            &variable.name,
            message,
            "write POINTER TO or REF_TO for the inner reference",
        );
    }
    if doubts.declarations.rules.vendor_restrictions {
        doubts.diagnostics.extend(initializer_arguments(variable, field, doubts.declarations));
    }
    if doubts.follows_standard() {
        let calls = variable.arguments.iter();
        doubts.diagnostics.extend(calls.filter_map(|arguments| mixed_arguments(&variable.name, arguments)));
    }
}

/// Whether a REFERENCE TO stands anywhere but at the start of `ty`, which is its only place in CODESYS.
fn holds_reference(ty: &TypeExpr) -> bool {
    match &ty.kind {
        TypeKind::Array { element, .. } | TypeKind::OpenArray(_, element) | TypeKind::Pointer(_, element) => {
            matches!(element.kind, TypeKind::Pointer(PointerKind::Reference, _)) || holds_reference(element)
        }
        _ => false,
    }
}

/// Whether the variable exists only during one call of its POU.
fn is_temporary(variable: &Variable, owner: Option<&Pou>) -> bool {
    match variable.section {
        Section::Temporary => true,
        Section::Local | Section::Input | Section::Output => {
            owner.is_some_and(|pou| pou.kind == PouKind::Function)
        }
        _ => false,
    }
}

/// Warns at the first of `words` among the qualifiers of the variable's section.
fn warn_of_qualifier(
    doubts: &mut Doubts<'_>,
    code: crate::Code,
    variable: &Variable,
    words: &[&str],
    problem: &str,
    hint: &str,
) {
    let written = variable.qualifiers.iter().find(|qualifier| words.iter().any(|word| qualifier.is(word)));
    let message = |word: &str| format!("{} {problem}", word.to_ascii_uppercase());
    let warning = match written {
        // All variables of the section give this same warning, and only the first is kept.
        Some(word) => code
            .warning(word.span, message(&word.text))
            .with_related(variable.name.span, "the section starts with this variable"),
        None => code.warning(variable.name.span, message(words[0])),
    };
    doubts.diagnostics.push(warning.with_hint(hint));
}

/// Warns of a RETAIN, PERSISTENT or NON_RETAIN that has no effect, or that contradicts another qualifier.
fn check_retention(doubts: &mut Doubts<'_>, variable: &Variable, owner: Option<&Pou>) {
    let Some(is_retained) = variable.is_retained else { return };
    let (code, problem, hint) = match variable.section {
        _ if is_temporary(variable, owner) => (
            codes::INEFFECTIVE_RETAIN,
            "has no effect here, because these variables exist only during one call",
            "remove it, or move the variables to the VAR section of a program or function block",
        ),
        Section::InOut | Section::External => (
            codes::INEFFECTIVE_RETAIN,
            "has no effect here, because these variables only stand for other variables",
            "remove the word here, and write it where the other variables are declared",
        ),
        _ if is_retained && variable.qualifiers.iter().any(|word| word.is("NON_RETAIN")) => (
            codes::CONFLICTING_QUALIFIERS,
            "and NON_RETAIN contradict each other, and the variables are retained",
            "remove one of them",
        ),
        // CODESYS marks the parameters of a block as VAR_INPUT CONSTANT, and callers do change those.
        _ if variable.is_constant && variable.section != Section::Input => (
            codes::CONFLICTING_QUALIFIERS,
            "does not go with CONSTANT, because a constant never changes",
            "remove one of them",
        ),
        _ => return,
    };
    let words: &[&str] = if is_retained { &["RETAIN", "PERSISTENT"] } else { &["NON_RETAIN"] };
    warn_of_qualifier(doubts, code, variable, words, problem, hint);
}

/// Warns of a CONSTANT that is useless, and of a VAR_EXTERNAL that lacks the CONSTANT of its global.
fn check_constant(doubts: &mut Doubts<'_>, variable: &Variable, field: &Field) {
    let name = &variable.name;
    match (variable.section, variable.is_constant) {
        (Section::External, false) if doubts.follows_standard() => {
            let global = doubts.declarations.globals.get(&name.text);
            if let Some(global) = global.filter(|global| global.is_constant) {
                let message = format!("the global `{name}` is CONSTANT, but this VAR_EXTERNAL is not");
                let warning = codes::EXTERNAL_NOT_CONSTANT
                    .warning(name.span, message)
                    .with_related(global.span, "the global");
                doubts.diagnostics.push(warning.with_hint("declare it in a VAR_EXTERNAL CONSTANT section"));
            }
        }
        (_, false) | (Section::Input | Section::InOut | Section::External, true) => {}
        (Section::Output, true) => {
            let problem = "does not go with VAR_OUTPUT, because nothing could ever set these outputs";
            warn_of_qualifier(doubts, codes::USELESS_CONSTANT, variable, &["CONSTANT"], problem, "remove it");
        }
        _ if field.ty.innermost().block().is_some() => doubts.warn(
            codes::USELESS_CONSTANT,
            name,
            format!("`{name}` is a CONSTANT instance of a function block, so it can never be called"),
            "declare it in a section without CONSTANT",
        ),
        _ if variable.initializer.is_none()
            && variable.location.is_none()
            && !has_default(variable, field) =>
        {
            doubts.warn(
                codes::USELESS_CONSTANT,
                name,
                format!("the CONSTANT `{name}` is given no value"),
                "write its value after the type, with `:=`",
            )
        }
        _ => {}
    }
}

/// Whether the variable's type may bring an initial value of its own, as a type that a user declares can.
fn has_default(variable: &Variable, field: &Field) -> bool {
    match &variable.ty.kind {
        _ if field.ty.is_compound() => !field.initial.is_blank() || field.needs_start(),
        TypeKind::Named(name) => Elementary::named(&name.text).is_none(),
        _ => field.ty.is_unknown(),
    }
}

/// Warns of a direct address that stays open, that several calls or instances share, or that has the wrong size.
fn check_address(doubts: &mut Doubts<'_>, variable: &Variable, field: &Field, owner: Option<&Pou>) {
    let Some((address, _)) = &variable.location else { return };
    let name: &Name = &variable.name;
    let is_parameter = matches!(variable.section, Section::Input | Section::Output);
    let is_in_function = owner.is_some_and(|pou| pou.kind == PouKind::Function);
    let (code, problem, hint) = if matches!(variable.section, Section::InOut | Section::External) {
        // This is an error already.
        return;
    } else if !address.is_complete() {
        if is_temporary(variable, owner) || is_in_function {
            (
                codes::UNBOUND_ADDRESS,
                format!(
                    "`{name}` belongs to no instance that VAR_CONFIG can name, so its address {address} stays open"
                ),
                "declare it in the VAR section of a program or function block, and pass its value".into(),
            )
        } else if !doubts.follows_standard() {
            // The vendors' tools link open addresses outside the sources.
            return;
        } else if variable.section == Section::Input {
            (
                codes::UNBOUND_ADDRESS,
                format!(
                    "`{name}` gets its value from a caller, so it cannot also have the address {address}"
                ),
                "remove the address, or move the variable to VAR".into(),
            )
        } else if owner.is_some()
            && doubts.has_configuration
            && !doubts.declarations.relocated.contains(&name.text)
        {
            (
                codes::UNBOUND_ADDRESS,
                format!(
                    "no VAR_CONFIG completes the address {address} of `{name}`, so it is an ordinary variable"
                ),
                "give it an address in a VAR_CONFIG section of the CONFIGURATION".into(),
            )
        } else {
            return;
        }
    } else if is_temporary(variable, owner) && (is_parameter || doubts.follows_standard() || !is_in_function)
    {
        (
            codes::ADDRESS_SHARED_BY_CALLS,
            format!("`{name}` is declared for one call only, but at {address} it keeps its value"),
            "declare it in the VAR section of a program, or as a global".into(),
        )
    } else if doubts.follows_standard() && owner.is_some_and(|pou| pou.kind == PouKind::FunctionBlock) {
        (
            codes::ADDRESS_SHARED_BY_CALLS,
            format!("`{name}` lies at {address}, so all instances of its function block share it"),
            "leave the address open with `*` and set it in VAR_CONFIG, or pass the value as a parameter"
                .into(),
        )
    } else if let Type::Elementary(ty) = field.ty
        && !fits(ty, address.natural_type(), doubts.follows_standard())
    {
        let natural = address.natural_type().name();
        (
            codes::ADDRESS_SIZE_MISMATCH,
            format!("`{name}` is {}, but {address} is the address of a {natural}", ty.name()),
            "change the type, or the letter for the size in the address: X, B, W, D or L".to_string(),
        )
    } else {
        return;
    };
    doubts.warn(code, name, problem, hint);
}

/// Whether a variable of type `ty` can lie at an address whose own type is `natural`. The sizes `must_match` in the
/// standard. In CODESYS they need not, because an address only says where the variable starts.
fn fits(ty: Elementary, natural: Elementary, must_match: bool) -> bool {
    match (ty, natural) {
        (_, Elementary::Bool) => ty == Elementary::Bool,
        // The size of a time depends on the controller.
        _ if !must_match || ty.is_temporal() => true,
        (Elementary::Bool, _) => false,
        _ => ty.scalar().size() == natural.scalar().size(),
    }
}
