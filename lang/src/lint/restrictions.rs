//! Warns of calls and instances that the standard or scanrig allows, but that the compilers of CODESYS and TwinCAT refuse.
//!
//! The callers ask only if the dialect has [these restrictions](crate::dialect::Rules::vendor_restrictions).

use crate::codes;
use crate::declarations::{Declarations, Pou};
use crate::diagnostic::Diagnostic;
use crate::name::listed;
use crate::record::{Field, Record};
use crate::syntax::ast::{Argument, Expr, ExprKind, Name, Section, Variable};

/// The number of inputs that each FB_init starts with. The controller gives them, and a declaration does not.
const GIVEN_BY_CONTROLLER: usize = 2;

/// The inputs and in-outs of `record`, in their order.
fn inputs(record: &Record) -> impl Iterator<Item = &Field> {
    record
        .fields
        .values()
        .filter(|field| !field.is_implicit && matches!(field.section, Section::Input | Section::InOut))
}

/// Each of `parameters` with the value that `arguments` give it. Values without a name go to the first free parameters.
fn with_values<'s>(
    parameters: impl Iterator<Item = &'s Field>,
    arguments: &'s [Argument],
) -> impl Iterator<Item = (&'s Field, Option<&'s Expr>)> {
    let given = move || {
        arguments.iter().filter_map(|argument| {
            if let Argument::Input(name, value) = argument { Some((name, value)) } else { None }
        })
    };
    let mut unnamed = given().filter(|(name, _)| name.is_none());
    parameters.map(move |field| {
        let named = given().find(|(name, _)| name.as_ref().is_some_and(|name| name.is(&field.name)));
        (field, named.or_else(|| unnamed.next()).map(|(_, value)| value))
    })
}

/// The names of the `parameters` that are inputs without an initial value, and that `arguments` leave out.
fn left_out<'s>(parameters: impl Iterator<Item = &'s Field>, arguments: &'s [Argument]) -> Vec<&'s str> {
    let needs_value = |field: &Field| {
        field.section == Section::Input
            && field.initial.is_blank()
            && field.late.is_none()
            && !field.ty.is_unknown()
    };
    let missing =
        with_values(parameters, arguments).filter(|(field, value)| value.is_none() && needs_value(field));
    missing.map(|(field, _)| field.name.as_str()).collect()
}

/// Whether the declaration of `pou` is the real one. That of a stand-in or a bundled function may differ from the vendor's.
fn is_original(pou: &Pou) -> bool {
    !pou.is_bundled && !pou.modifiers.attributes.is_stand_in
}

/// The warnings for each value in `arguments` that goes to an ANY input of `record`, but is no variable.
fn values_for_any(record: &Record, arguments: &[Argument]) -> Vec<Diagnostic> {
    let generic = with_values(inputs(record), arguments)
        .filter_map(|(field, value)| Some((field, field.generic.as_ref()?, value?)));
    let values = generic.filter(|(.., value)| {
        matches!(value.kind, ExprKind::Literal(_) | ExprKind::Unary(..) | ExprKind::Chain(..))
    });
    let warnings = values.map(|(field, family, value)| {
        codes::VALUE_FOR_ANY
            .warning(
                value.span,
                format!("`{}` is {family}, so CODESYS and TwinCAT need a variable here", field.name),
            )
            .with_hint("store the value in a variable, and pass the variable")
    });
    warnings.collect()
}

/// The warnings for a call of the function or method `pou`, which is written as `name`.
pub(crate) fn restricted_function_call(name: &Name, pou: &Pou, arguments: &[Argument]) -> Vec<Diagnostic> {
    if !is_original(pou) {
        return Vec::new();
    }
    let mut warnings = values_for_any(&pou.record, arguments);
    // A call without any names that leaves an input out is an error already.
    let has_names = arguments.is_empty()
        || arguments.iter().any(|argument| !matches!(argument, Argument::Input(None, _)));
    let missing = left_out(inputs(&pou.record), arguments);
    if has_names && !missing.is_empty() {
        let message =
            format!("this call of `{name}` leaves out {}, which CODESYS and TwinCAT refuse", listed(missing));
        warnings.push(
            codes::OMITTED_INPUT
                .warning(name.span, message)
                .with_hint("give each input, or declare an initial value for it"),
        );
    }
    warnings
}

/// The warnings for a call of the body of `block` on the instance `name`.
pub(crate) fn restricted_block_call(name: &Name, block: &Pou, arguments: &[Argument]) -> Vec<Diagnostic> {
    let mut warnings = if is_original(block) { values_for_any(&block.record, arguments) } else { Vec::new() };
    if arguments.iter().any(|argument| matches!(argument, Argument::Input(None, _))) {
        let message = format!(
            "this call of `{name}` gives an input without its name, which CODESYS and TwinCAT refuse"
        );
        warnings.push(
            codes::BLOCK_CALLED_BY_POSITION
                .warning(name.span, message)
                .with_hint("name each input, as in `IN := start`"),
        );
    }
    let unbound = with_values(inputs(&block.record), arguments)
        .filter(|(field, value)| field.section == Section::InOut && value.is_none());
    let unbound = listed(unbound.map(|(field, _)| &field.name));
    if !unbound.is_empty() && !name.is("SUPER") && !name.is("THIS") {
        let message = format!(
            "this call of `{name}` gives no variable for {unbound}, which CODESYS and TwinCAT refuse"
        );
        warnings.push(
            codes::UNBOUND_IN_OUT
                .warning(name.span, message)
                .with_hint("give a variable for each VAR_IN_OUT in each call"),
        );
    }
    warnings
}

/// The warning for an instance whose declaration does not give the inputs of its FB_init.
pub(super) fn initializer_arguments(
    variable: &Variable,
    field: &Field,
    declarations: &Declarations,
) -> Option<Diagnostic> {
    let (_, id) = field
        .ty
        .innermost()
        .block()?
        .pou
        .filter(|_| !matches!(field.section, Section::InOut | Section::External))?;
    let block = declarations.pou(id);
    let method = declarations.pou(*block.members.get("FB_init").filter(|_| is_original(block))?);
    let arguments = variable.arguments.first().map_or(&[][..], Vec::as_slice);
    let missing = left_out(inputs(&method.record).skip(GIVEN_BY_CONTROLLER), arguments);
    let example = format!("{} : {}({} := …);", variable.name, block.name, missing.first()?);
    let message = format!(
        "`{}` gives no {} to the FB_init of `{}`, which CODESYS and TwinCAT refuse",
        variable.name,
        listed(missing),
        block.name
    );
    Some(
        codes::MISSING_INIT_ARGUMENT
            .warning(variable.name.span, message)
            .with_hint(format!("give it after the type, as in `{example}`")),
    )
}

/// The warning for the FB_init `own` of a derived block, if it lacks an input of the FB_init `inherited`.
pub(super) fn dropped_initializer_inputs(own: &Pou, inherited: &Pou) -> Option<Diagnostic> {
    let dropped = inputs(&inherited.record)
        .skip(GIVEN_BY_CONTROLLER)
        .filter(|field| !own.record.fields.contains(&field.name));
    let dropped = listed(dropped.map(|field| &field.name));
    (!dropped.is_empty() && is_original(inherited)).then(|| {
        codes::MISSING_INIT_ARGUMENT
            .warning(
                own.span,
                format!("this FB_init lacks {dropped}, so `{}` never gets that value", inherited.name),
            )
            .with_related(inherited.span, "the FB_init of the base")
            .with_hint("declare all inputs of the base's FB_init first, and then the inputs of this block")
    })
}
