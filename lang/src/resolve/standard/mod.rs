//! The names and parameters of the standard functions. The module `lower::standard` computes them.

mod conversion;
mod special;
mod string;

pub(crate) use self::conversion::{Conversion, End, Manner};
pub(crate) use self::special::Special;
pub(crate) use self::string::StringFunction;
use super::{Resolver, Resolving};
use crate::codes;
use crate::ir::{Binary, Comparison, Math};
use crate::name::listed;
use crate::syntax::ast::{self, Argument, Operator};
use crate::types::{ELEMENTARY_NAMES, Elementary, Type};

use Elementary::{Date, DateAndTime, Time, TimeOfDay};

/// What a standard function computes.
#[derive(Clone, Copy)]
pub(crate) enum StandardFunction {
    Operator(Operator),
    Not,
    Move,
    Absolute,
    SquareRoot,
    Math(Math),
    ArcTangent2,
    IsValid,
    IsValidBcd,
    /// Converts to or from an order of bytes. The flag is true for big-endian, where the bytes are reversed.
    Endianness(bool),
    Shift(Binary),
    /// MIN or MAX.
    Extreme(Binary),
    Limit,
    Select,
    Multiplex,
    String(StringFunction),
    /// CONCAT_DATE_TOD, which adds a time of day to a date.
    JoinDateAndTime,
    Convert(Conversion),
}

/// A standard function, with the types that its name demands of its first two inputs. For example, `ADD_INT` demands
/// INT of both, and `ADD` demands nothing.
#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    pub function: StandardFunction,
    pub demands: [Option<Elementary>; 2],
}

const FUNCTIONS: &[(&str, StandardFunction)] = {
    use StandardFunction::{Extreme, Math as Real, Operator as Op, Shift, String as Text};
    &[
        ("ADD", Op(Operator::Add)),
        ("SUB", Op(Operator::Subtract)),
        ("MUL", Op(Operator::Multiply)),
        ("DIV", Op(Operator::Divide)),
        ("MOD", Op(Operator::Modulo)),
        ("EXPT", Op(Operator::Power)),
        ("AND", Op(Operator::And)),
        ("OR", Op(Operator::Or)),
        ("XOR", Op(Operator::Xor)),
        ("EQ", Op(Operator::Compare(Comparison::Equal))),
        ("NE", Op(Operator::Compare(Comparison::NotEqual))),
        ("LT", Op(Operator::Compare(Comparison::Less))),
        ("LE", Op(Operator::Compare(Comparison::LessOrEqual))),
        ("GT", Op(Operator::Compare(Comparison::Greater))),
        ("GE", Op(Operator::Compare(Comparison::GreaterOrEqual))),
        ("NOT", StandardFunction::Not),
        ("MOVE", StandardFunction::Move),
        ("ABS", StandardFunction::Absolute),
        ("SQRT", StandardFunction::SquareRoot),
        ("LN", Real(Math::Ln)),
        ("LOG", Real(Math::Log)),
        ("EXP", Real(Math::Exp)),
        ("SIN", Real(Math::Sin)),
        ("COS", Real(Math::Cos)),
        ("TAN", Real(Math::Tan)),
        ("ASIN", Real(Math::Asin)),
        ("ACOS", Real(Math::Acos)),
        ("ATAN", Real(Math::Atan)),
        ("ATAN2", StandardFunction::ArcTangent2),
        ("IS_VALID", StandardFunction::IsValid),
        ("IS_VALID_BCD", StandardFunction::IsValidBcd),
        ("TO_BIG_ENDIAN", StandardFunction::Endianness(true)),
        ("FROM_BIG_ENDIAN", StandardFunction::Endianness(true)),
        ("TO_LITTLE_ENDIAN", StandardFunction::Endianness(false)),
        ("FROM_LITTLE_ENDIAN", StandardFunction::Endianness(false)),
        ("SHL", Shift(Binary::ShiftLeft)),
        ("SHR", Shift(Binary::ShiftRight)),
        ("ROL", Shift(Binary::RotateLeft)),
        ("ROR", Shift(Binary::RotateRight)),
        ("MIN", Extreme(Binary::Minimum)),
        ("MAX", Extreme(Binary::Maximum)),
        ("LIMIT", StandardFunction::Limit),
        ("SEL", StandardFunction::Select),
        ("MUX", StandardFunction::Multiplex),
        ("LEN", Text(StringFunction::Length)),
        ("LEFT", Text(StringFunction::Left)),
        ("RIGHT", Text(StringFunction::Right)),
        ("MID", Text(StringFunction::Middle)),
        ("CONCAT", Text(StringFunction::Join)),
        ("INSERT", Text(StringFunction::Insert)),
        ("DELETE", Text(StringFunction::Delete)),
        ("REPLACE", Text(StringFunction::Replace)),
        ("FIND", Text(StringFunction::Find)),
        ("CONCAT_DATE_TOD", StandardFunction::JoinDateAndTime),
        ("CONCAT_DATE_LTOD", StandardFunction::JoinDateAndTime),
    ]
};

/// The named forms of arithmetic on times, each with its operator and the types of its two inputs. `None` is
/// any number.
const TIME_FUNCTIONS: [(&str, Operator, Elementary, Option<Elementary>); 13] = [
    ("ADD_TIME", Operator::Add, Time, Some(Time)),
    ("ADD_TOD_TIME", Operator::Add, TimeOfDay, Some(Time)),
    ("ADD_DT_TIME", Operator::Add, DateAndTime, Some(Time)),
    ("SUB_TIME", Operator::Subtract, Time, Some(Time)),
    ("SUB_DATE_DATE", Operator::Subtract, Date, Some(Date)),
    ("SUB_TOD_TIME", Operator::Subtract, TimeOfDay, Some(Time)),
    ("SUB_TOD_TOD", Operator::Subtract, TimeOfDay, Some(TimeOfDay)),
    ("SUB_DT_TIME", Operator::Subtract, DateAndTime, Some(Time)),
    ("SUB_DT_DT", Operator::Subtract, DateAndTime, Some(DateAndTime)),
    ("MULTIME", Operator::Multiply, Time, None),
    ("MUL_TIME", Operator::Multiply, Time, None),
    ("DIVTIME", Operator::Divide, Time, None),
    ("DIV_TIME", Operator::Divide, Time, None),
];

/// The names that CODESYS gives the inputs of the string functions, each with the standard's name.
const VENDOR_INPUTS: [(&str, &str); 6] =
    [("STR", "IN"), ("STR1", "IN1"), ("STR2", "IN2"), ("SIZE", "L"), ("LEN", "L"), ("POS", "P")];

/// The names of a function's fixed inputs. A function that takes any number of inputs also has the number in the name
/// of its first further input. For ADD, whose fixed inputs are IN1 and IN2, that is 3.
pub(crate) type Parameters = (&'static [&'static str], Option<usize>);

impl Builtin {
    /// The standard function that `name` means, in any letter case.
    pub fn named(name: &str) -> Option<Builtin> {
        let upper = name.to_ascii_uppercase();
        let plain =
            |name: &str| FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, function)| function);
        let for_wide = || {
            plain(upper.strip_prefix('W')?).filter(|function| matches!(function, StandardFunction::String(_)))
        };
        if let Some(function) = plain(&upper)
            .or_else(for_wide)
            .or_else(|| Conversion::named(&upper).map(StandardFunction::Convert))
        {
            return Some(Builtin { function, demands: [None; 2] });
        }
        if let Some(&(_, operator, first, second)) = TIME_FUNCTIONS.iter().find(|(known, ..)| *known == upper)
        {
            return Some(Builtin {
                function: StandardFunction::Operator(operator),
                demands: [Some(first), second],
            });
        }
        // The forms for long times, such as ADD_LTIME, work like the plain operator.
        if let Some(&(_, operator, ..)) =
            TIME_FUNCTIONS.iter().find(|(known, ..)| *known == upper.replace("_L", "_"))
        {
            return Some(Builtin { function: StandardFunction::Operator(operator), demands: [None; 2] });
        }
        // A typed form, such as ADD_INT.
        let (base, suffix) = upper.split_once('_')?;
        let function = plain(base)?;
        let ty = Some(Elementary::named(suffix)?);
        let demands = match function {
            StandardFunction::String(_) => return None,
            StandardFunction::Select | StandardFunction::Multiplex => [None, ty],
            StandardFunction::Shift(_) | StandardFunction::Operator(Operator::Power) => [ty, None],
            _ => [ty, ty],
        };
        Some(Builtin { function, demands })
    }

    /// The names of all standard functions, as candidates for "did you mean".
    pub fn names() -> Vec<String> {
        let types = || ELEMENTARY_NAMES.iter().map(|&(name, _)| name).chain(["STRING"]);
        let conversions = types().flat_map(|from| types().map(move |to| format!("{from}_TO_{to}")));
        let fixed = FUNCTIONS
            .iter()
            .map(|&(name, _)| name)
            .chain(TIME_FUNCTIONS.map(|(name, ..)| name))
            .chain(["TRUNC"]);
        fixed.map(String::from).chain(conversions).collect()
    }

    fn parameters(self) -> Parameters {
        use Operator::{Compare, Divide, Modulo, Power, Subtract};
        match self.function {
            StandardFunction::Operator(
                Subtract | Divide | Modulo | Power | Compare(Comparison::NotEqual),
            )
            | StandardFunction::JoinDateAndTime => (&["IN1", "IN2"], None),
            StandardFunction::Operator(_) | StandardFunction::Extreme(_) => (&["IN1", "IN2"], Some(3)),
            StandardFunction::ArcTangent2 => (&["Y", "X"], None),
            StandardFunction::Shift(_) => (&["IN", "N"], None),
            StandardFunction::Limit => (&["MN", "IN", "MX"], None),
            StandardFunction::Select => (&["G", "IN0", "IN1"], None),
            StandardFunction::Multiplex => (&["K", "IN0"], Some(1)),
            StandardFunction::String(function) => function.parameters(),
            _ => (&["IN"], None),
        }
    }

    /// The type that the function's name gives the input at `position`.
    pub fn demand(self, position: usize) -> Option<Type> {
        match self.function {
            StandardFunction::Convert(conversion) => conversion.source(),
            _ => self.demands.get(position).copied().flatten().map(Type::from),
        }
    }

    /// Whether the input at `position` has the type of the result.
    pub fn is_like_result(self, position: usize) -> bool {
        match self.function {
            StandardFunction::Operator(Operator::Compare(_))
            | StandardFunction::Convert(_)
            | StandardFunction::String(_)
            | StandardFunction::IsValid
            | StandardFunction::IsValidBcd => false,
            StandardFunction::Shift(_) => position == 0,
            StandardFunction::Select | StandardFunction::Multiplex => position > 0,
            _ => true,
        }
    }
}

impl Resolver<'_> {
    /// The inputs in the order of the function's parameters. A call with names may leave some out.
    pub fn order_inputs<'s>(
        &mut self,
        builtin: Builtin,
        call: &ast::Call,
        arguments: &[&'s Argument],
    ) -> Option<Vec<Option<&'s ast::Expr>>> {
        let callee = call.callee.dotted(call.callee.selectors.len())?;
        let (fixed, extensible) = builtin.parameters();
        let count = if extensible.is_some() { arguments.len().max(fixed.len()) } else { fixed.len() };
        let name_at = |position: usize| {
            fixed.get(position).map_or_else(
                || format!("IN{}", position - fixed.len() + extensible.unwrap_or(0)),
                |name| name.to_string(),
            )
        };
        let position_of = |name: &ast::Name| {
            let numbered = || {
                let (_, number) =
                    name.text.split_at_checked(2).filter(|(start, _)| start.eq_ignore_ascii_case("IN"))?;
                Some(number.parse::<usize>().ok()?.checked_sub(extensible?)?.saturating_add(fixed.len()))
            };
            let vendors = VENDOR_INPUTS.iter().find(|(vendor_name, _)| {
                name.is(vendor_name) && matches!(builtin.function, StandardFunction::String(_))
            });
            fixed
                .iter()
                .position(|known| name.is(known) || vendors.is_some_and(|(_, standard)| standard == known))
                .or_else(numbered)
        };
        let hint = || format!("its inputs are {}", listed((0..count).map(name_at)));
        let mut inputs = vec![None; count];
        for (index, argument) in arguments.iter().enumerate() {
            let (name, position, value) = match argument {
                Argument::Input(name, value) => (name, name.as_ref().map_or(Some(index), position_of), value),
                Argument::Output { name, .. } => {
                    return self.error(
                        codes::UNKNOWN_PARAMETER,
                        name.span,
                        format!("`{callee}` has no output `{name}`"),
                    );
                }
            };
            let problem = match (position.and_then(|position| inputs.get_mut(position)), name) {
                (Some(slot @ None), _) => {
                    *slot = Some(value);
                    continue;
                }
                (Some(_), _) => {
                    codes::GIVEN_TWICE.error(value.span, format!("this input of `{callee}` is given twice"))
                }
                (None, Some(name)) => {
                    codes::UNKNOWN_PARAMETER.error(name.span, format!("`{callee}` has no input `{name}`"))
                }
                (None, None) => codes::WRONG_ARGUMENT_COUNT
                    .error(value.span, format!("too many arguments: `{callee}` takes {count}")),
            };
            return self.refuse(problem.with_hint(hint()));
        }
        if let Some(missing) = inputs.iter().position(Option::is_none) {
            let message = format!("this call of `{callee}` lacks `{}`", name_at(missing));
            if !matches!(arguments.first(), Some(Argument::Input(Some(_), _))) {
                return self.refuse(codes::WRONG_ARGUMENT_COUNT.error(call.span, message).with_hint(hint()));
            }
            self.warn(codes::OMITTED_INPUT, call.span, message, "a missing input counts as zero");
        }
        Some(inputs)
    }
}
