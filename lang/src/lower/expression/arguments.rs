//! Matches the arguments of a call with the variables of its callee.

use super::ExpressionLowerer;
use crate::codes;
use crate::name::{NameMap, listed, nearest_or_all};
use crate::record::{Field, Record};
use crate::resolve::{Resolving, standard_parameter};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Name, PouKind, Section};

const INPUTS: &[Section] = &[Section::Input, Section::InOut];

/// Whether `field` is an EN or ENO that its POU declares.
fn is_enable(field: &Field) -> bool {
    let name = if field.section == Section::Output { "ENO" } else { "EN" };
    field.name.eq_ignore_ascii_case(name) && field.section != Section::InOut && field.ty.is_bool()
}

/// The hint for `name`, which is not among the `parameters` of `record`. `introduction` comes before a list of them.
fn parameter_hint(name: &Name, record: &Record, parameters: &[&str], introduction: &str) -> Option<String> {
    let standard = standard_parameter(name, record).filter(|standard| parameters.contains(standard));
    // One wrong letter in a name of two says nothing.
    let written = if name.text.chars().count() > 2 { &name.text } else { "" };
    standard
        .map(|standard| format!("did you mean `{standard}`?"))
        .or_else(|| nearest_or_all(written, parameters, introduction))
}

/// The variable that gets an output of a call, as in `Q => done` or `NOT Q => busy`.
#[derive(Clone, Copy)]
pub(crate) struct Binding<'s> {
    pub target: &'s ast::Access,
    pub is_negated: bool,
}

/// Whether a call must give a variable for each VAR_IN_OUT.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum InOuts {
    Required,
    /// An in-out that is left out stays bound to the variable of the last call.
    StayBound,
}

/// The arguments of a call, matched with the callee's variables.
#[derive(Default)]
pub(crate) struct Matched<'s> {
    pub inputs: Vec<(&'s Field, &'s ast::Expr)>,
    pub outputs: Vec<(&'s Field, Binding<'s>)>,
}

/// A call's EN and ENO, apart from its other arguments.
pub(crate) struct Split<'s> {
    pub enable: Option<&'s ast::Expr>,
    /// The variable that gets ENO.
    pub enabled_output: Option<Binding<'s>>,
    pub rest: Vec<&'s Argument>,
}

impl<'s> Split<'s> {
    /// Takes EN and ENO out of `arguments`. If the `callee` declares an EN or ENO itself, that stays an
    /// ordinary argument.
    pub fn new(arguments: &'s [Argument], callee: Option<&Record>) -> Split<'s> {
        let mut split = Split { enable: None, enabled_output: None, rest: Vec::new() };
        // RTC may have EN as another name for IN. A call that gives both means the usual EN.
        let is_given_otherwise = |name: &Name, field: &Field| {
            let names_field =
                |other: &Argument| matches!(other, Argument::Input(Some(other), _) if other.is(&field.name));
            !name.is(&field.name) && arguments.iter().any(names_field)
        };
        let is_implicit = |name: &Name| {
            let field = callee.and_then(|record| record.fields.get(&name.text));
            field.is_none_or(|field| field.is_implicit || is_given_otherwise(name, field))
        };
        for argument in arguments {
            match argument {
                Argument::Input(Some(name), value)
                    if name.is("EN") && is_implicit(name) && split.enable.is_none() =>
                {
                    split.enable = Some(value)
                }
                Argument::Output { name, is_negated, target }
                    if name.is("ENO") && is_implicit(name) && split.enabled_output.is_none() =>
                {
                    split.enabled_output = Some(Binding { target, is_negated: *is_negated });
                }
                _ => split.rest.push(argument),
            }
        }
        split
    }
}

impl ExpressionLowerer<'_> {
    /// The parameters that the arguments without names go to, in their order. `unnamed` is the number of those
    /// arguments.
    ///
    /// Such a call may list the outputs too, in the order of their declaration. The standard leaves a declared EN and
    /// ENO out of the list. But if the call also fits with them included, it is read that way.
    fn positional_parameters<'s>(
        &mut self,
        record: &'s Record,
        arguments: &[&Argument],
        unnamed: usize,
    ) -> Vec<&'s Field> {
        if unnamed == 0 {
            return Vec::new();
        }
        let is_input = |field: &&Field| INPUTS.contains(&field.section);
        let declared = record.fields.values().filter(|field| !field.is_implicit);
        let all: Vec<&Field> =
            declared.filter(|field| is_input(field) || field.section == Section::Output).collect();
        let inputs: Vec<&Field> = all.iter().copied().filter(is_input).collect();
        if unnamed == inputs.len() {
            return inputs;
        } else if unnamed == all.len() {
            return all;
        }
        let without_enable = [&inputs, &all]
            .map(|fields| fields.iter().copied().filter(|field| !is_enable(field)).collect::<Vec<_>>());
        match without_enable.into_iter().find(|fields| fields.len() == unnamed) {
            Some(fields) if unnamed > inputs.len() || !self.fits_with_enable(record, &inputs, arguments) => {
                fields
            }
            _ => inputs,
        }
    }

    /// Whether a call that has too few arguments for all `inputs` is still correct with one of them for EN.
    fn fits_with_enable(&mut self, record: &Record, inputs: &[&Field], arguments: &[&Argument]) -> bool {
        let values: Vec<&ast::Expr> = arguments
            .iter()
            .filter_map(
                |argument| if let Argument::Input(None, value) = argument { Some(value) } else { None },
            )
            .collect();
        if record.kind() == Some(PouKind::Function) {
            let has_default = |field: &&Field| field.is_optional_input();
            let is_optional =
                self.declarations.rules.optional_inputs() && inputs[values.len()..].iter().all(has_default);
            return is_optional || values.len() < arguments.len();
        }
        self.quietly(|lowerer| {
            inputs.iter().zip(values).all(|(field, value)| {
                let value = lowerer.expression(value, Some(&field.ty));
                value.and_then(|value| lowerer.operations().coerce(value, &field.ty, None)).is_some()
            })
        })
    }

    /// Matches `arguments` with the parameters in `record`. An argument that matches none is reported and
    /// left out.
    pub(super) fn match_arguments<'s>(
        &mut self,
        record: &'s Record,
        arguments: &[&'s Argument],
        span: Span,
        in_outs: InOuts,
    ) -> Matched<'s> {
        self.resolver.mention_arguments(record, arguments.iter().copied());
        let of = |sections: &'static [Section]| {
            record
                .fields
                .values()
                .filter(move |field| !field.is_implicit && sections.contains(&field.section))
        };
        let callee = &record.name;
        let reported = self.resolver.diagnostics.len();
        let names = |sections| of(sections).map(|field| field.name.as_str()).collect::<Vec<_>>();
        let unnamed =
            arguments.iter().filter(|argument| matches!(argument, Argument::Input(None, _))).count();
        let is_named = |field: &Field| {
            arguments
                .iter()
                .any(|argument| matches!(argument, Argument::Input(Some(name), _) if name.is(&field.name)))
        };
        let positional = self.positional_parameters(record, arguments, unnamed);
        let is_block = record.kind() == Some(PouKind::FunctionBlock);
        let has_no_names = unnamed > 0 && unnamed == arguments.len();
        let left_out = positional.iter().skip(unnamed).filter(|field| field.section == Section::Input);
        let left_out = listed(left_out.map(|field| &field.name));
        let skips_enable = unnamed > 0 && !positional.iter().any(|field| is_enable(field));
        let mut in_order = positional.into_iter().filter(|field| !is_named(field));
        let mut matched = Matched::default();
        let mut given = NameMap::default();
        for &argument in arguments {
            let (name, at, field) = match argument {
                Argument::Input(None, value) => (None, value.span, in_order.next()),
                Argument::Input(Some(name), _) | Argument::Output { name, .. } => {
                    (Some(name), name.span, record.fields.get(&name.text))
                }
            };
            let problem = match (argument, field.map(|field| (field, field.section)), name) {
                (_, Some((field, _)), _) if given.insert(&field.name, ()).is_err() => {
                    codes::GIVEN_TWICE.error(at, format!("`{}` is given twice", field.name))
                }
                (Argument::Input(_, value), Some((field, Section::Input | Section::InOut)), _) => {
                    if name.is_none() && is_enable(field) && !self.declarations.rules.quiet_extensions() {
                        self.warn(
                            codes::POSITIONAL_ENABLE,
                            at,
                            format!("this value goes to the EN of `{callee}`, which a call without names leaves out"),
                            "give each argument its name, as in `EN := TRUE`",
                        );
                    }
                    matched.inputs.push((field, value));
                    continue;
                }
                (Argument::Output { is_negated, target, .. }, Some((field, Section::Output)), _) => {
                    matched.outputs.push((field, Binding { target, is_negated: *is_negated }));
                    continue;
                }
                (
                    Argument::Input(None, ast::Expr { kind: ast::ExprKind::Access(target), .. }),
                    Some((field, Section::Output)),
                    _,
                ) => {
                    matched.outputs.push((field, Binding { target, is_negated: false }));
                    continue;
                }
                (_, _, None) => codes::WRONG_ARGUMENT_COUNT
                    .error(at, format!("too many arguments: `{callee}` takes {}", of(INPUTS).count()))
                    .with_hint(format!("its inputs are {}", listed(names(INPUTS)))),
                (_, Some((_, Section::Output)), Some(name)) => codes::UNKNOWN_PARAMETER
                    .error(at, format!("`{name}` is an output of `{callee}`"))
                    .with_hint(format!("write `{name} => variable`")),
                (_, Some((_, Section::Input | Section::InOut)), Some(name)) => codes::UNKNOWN_PARAMETER
                    .error(at, format!("`{name}` is an input of `{callee}`"))
                    .with_hint(format!("write `{name} := value`")),
                (Argument::Input(..), _, Some(name)) => codes::UNKNOWN_PARAMETER
                    .error(at, format!("`{callee}` has no input `{name}`"))
                    .with_optional_hint(parameter_hint(name, record, &names(INPUTS), "its inputs are")),
                (Argument::Output { .. }, _, Some(name)) => codes::UNKNOWN_PARAMETER
                    .error(at, format!("`{callee}` has no output `{name}`"))
                    .with_optional_hint(parameter_hint(
                        name,
                        record,
                        &names(&[Section::Output]),
                        "its outputs are",
                    )),
            };
            self.resolver.diagnostics.push(problem);
            self.check_unmatched([argument].into_iter());
        }
        let must_be_complete = has_no_names && record.kind() == Some(PouKind::Function);
        let is_required = |field: &&Field| {
            let has_default = self.declarations.rules.optional_inputs() && field.is_optional_input();
            (must_be_complete && !has_default && !(skips_enable && is_enable(field)))
                || (field.section == Section::InOut
                    && record.kind() != Some(PouKind::Program)
                    && in_outs == InOuts::Required)
        };
        let missing: Vec<&str> = of(INPUTS)
            .filter(is_required)
            .map(|field| field.name.as_str())
            .filter(|name| !given.contains(name))
            .collect();
        if !missing.is_empty() && self.resolver.diagnostics.len() == reported {
            let hint = if must_be_complete {
                "a call without names gives every input; with names, inputs may be left out"
            } else {
                "every call must give a variable for each VAR_IN_OUT"
            };
            self.resolver.diagnostics.push(
                codes::WRONG_ARGUMENT_COUNT
                    .error(span, format!("this call of `{callee}` lacks {}", listed(missing)))
                    .with_hint(hint),
            );
        }
        if is_block && has_no_names && !left_out.is_empty() && self.resolver.follows_standard() {
            self.warn(
                codes::OMITTED_INPUT,
                span,
                format!("this call of `{callee}` has no names, but leaves out {left_out}"),
                "give every input, or write the name of each input that you give",
            );
        }
        matched
    }
}
