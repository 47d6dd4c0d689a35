//! The standard functions: their names and parameters. Each family's lowering has its own file.

mod conversion;
mod numeric;
mod selection;
mod special;
mod string;

use self::conversion::Conversion;
pub(super) use self::special::Special;
use self::string::StringFunction;
use super::{Lowerer, Typed, all};
use crate::codes;
use crate::ir::{Binary, Comparison, Expr, Math};
use crate::name::listed;
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Operator, UnaryOperator};
use crate::types::{ELEMENTARY_NAMES, Elementary, Type};

use Elementary::{Date, DateAndTime, Time, TimeOfDay};

#[derive(Clone, Copy)]
enum Function {
    Operator(Operator),
    Not,
    Move,
    Absolute,
    SquareRoot,
    Math(Math),
    ArcTangent2,
    IsValid,
    IsValidBcd,
    /// With whether the order of bytes changes.
    Endianness(bool),
    Shift(Binary),
    Extreme(Binary),
    Limit,
    Select,
    Multiplex,
    String(StringFunction),
    JoinDateAndTime,
    Convert(Conversion),
}

/// A standard function, with the types that its name demands of its first two inputs.
#[derive(Clone, Copy)]
pub(super) struct Builtin {
    function: Function,
    demands: [Option<Elementary>; 2],
}

const FUNCTIONS: &[(&str, Function)] = {
    use Function::{Extreme, Math as Real, Operator as Op, Shift, String as Text};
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
        ("NOT", Function::Not),
        ("MOVE", Function::Move),
        ("ABS", Function::Absolute),
        ("SQRT", Function::SquareRoot),
        ("LN", Real(Math::Ln)),
        ("LOG", Real(Math::Log)),
        ("EXP", Real(Math::Exp)),
        ("SIN", Real(Math::Sin)),
        ("COS", Real(Math::Cos)),
        ("TAN", Real(Math::Tan)),
        ("ASIN", Real(Math::Asin)),
        ("ACOS", Real(Math::Acos)),
        ("ATAN", Real(Math::Atan)),
        ("ATAN2", Function::ArcTangent2),
        ("IS_VALID", Function::IsValid),
        ("IS_VALID_BCD", Function::IsValidBcd),
        ("TO_BIG_ENDIAN", Function::Endianness(true)),
        ("FROM_BIG_ENDIAN", Function::Endianness(true)),
        ("TO_LITTLE_ENDIAN", Function::Endianness(false)),
        ("FROM_LITTLE_ENDIAN", Function::Endianness(false)),
        ("SHL", Shift(Binary::ShiftLeft)),
        ("SHR", Shift(Binary::ShiftRight)),
        ("ROL", Shift(Binary::RotateLeft)),
        ("ROR", Shift(Binary::RotateRight)),
        ("MIN", Extreme(Binary::Minimum)),
        ("MAX", Extreme(Binary::Maximum)),
        ("LIMIT", Function::Limit),
        ("SEL", Function::Select),
        ("MUX", Function::Multiplex),
        ("LEN", Text(StringFunction::Length)),
        ("LEFT", Text(StringFunction::Left)),
        ("RIGHT", Text(StringFunction::Right)),
        ("MID", Text(StringFunction::Middle)),
        ("CONCAT", Text(StringFunction::Join)),
        ("INSERT", Text(StringFunction::Insert)),
        ("DELETE", Text(StringFunction::Delete)),
        ("REPLACE", Text(StringFunction::Replace)),
        ("FIND", Text(StringFunction::Find)),
        ("CONCAT_DATE_TOD", Function::JoinDateAndTime),
        ("CONCAT_DATE_LTOD", Function::JoinDateAndTime),
    ]
};

/// The named forms of arithmetic on times. A missing type is any number.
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

/// What CODESYS calls the inputs of the string functions.
const VENDOR_INPUTS: [(&str, &str); 6] =
    [("STR", "IN"), ("STR1", "IN1"), ("STR2", "IN2"), ("SIZE", "L"), ("LEN", "L"), ("POS", "P")];

/// A function's inputs: those with names of their own, and then, if it is extensible, `IN<n>` from this number on.
type Parameters = (&'static [&'static str], Option<usize>);

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        let upper = name.to_ascii_uppercase();
        let plain =
            |name: &str| FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, function)| function);
        let for_wide =
            || plain(upper.strip_prefix('W')?).filter(|function| matches!(function, Function::String(_)));
        if let Some(function) =
            plain(&upper).or_else(for_wide).or_else(|| Conversion::named(&upper).map(Function::Convert))
        {
            return Some(Builtin { function, demands: [None; 2] });
        }
        if let Some(&(_, operator, first, second)) = TIME_FUNCTIONS.iter().find(|(known, ..)| *known == upper)
        {
            return Some(Builtin { function: Function::Operator(operator), demands: [Some(first), second] });
        }
        if let Some(&(_, operator, ..)) =
            TIME_FUNCTIONS.iter().find(|(known, ..)| *known == upper.replace("_L", "_"))
        {
            return Some(Builtin { function: Function::Operator(operator), demands: [None; 2] });
        }
        // A typed form, such as ADD_INT.
        let (base, suffix) = upper.split_once('_')?;
        let (function, ty) = (plain(base)?, Some(Elementary::named(suffix)?));
        let demands = match function {
            Function::String(_) => return None,
            Function::Select | Function::Multiplex => [None, ty],
            Function::Shift(_) | Function::Operator(Operator::Power) => [ty, None],
            _ => [ty, ty],
        };
        Some(Builtin { function, demands })
    }

    /// Names to suggest.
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
            Function::Operator(Subtract | Divide | Modulo | Power | Compare(Comparison::NotEqual))
            | Function::JoinDateAndTime => (&["IN1", "IN2"], None),
            Function::Operator(_) | Function::Extreme(_) => (&["IN1", "IN2"], Some(3)),
            Function::ArcTangent2 => (&["Y", "X"], None),
            Function::Shift(_) => (&["IN", "N"], None),
            Function::Limit => (&["MN", "IN", "MX"], None),
            Function::Select => (&["G", "IN0", "IN1"], None),
            Function::Multiplex => (&["K", "IN0"], Some(1)),
            Function::String(function) => function.parameters(),
            _ => (&["IN"], None),
        }
    }

    /// The type that the function's name gives the input at `position`.
    pub fn demand(self, position: usize) -> Option<Type> {
        match self.function {
            Function::Convert(conversion) => conversion.source(),
            _ => self.demands.get(position).copied().flatten().map(Type::from),
        }
    }

    /// Whether the input at `position` has the type of the result.
    pub fn is_like_result(self, position: usize) -> bool {
        match self.function {
            Function::Operator(Operator::Compare(_))
            | Function::Convert(_)
            | Function::String(_)
            | Function::IsValid
            | Function::IsValidBcd => false,
            Function::Shift(_) => position == 0,
            Function::Select | Function::Multiplex => position > 0,
            _ => true,
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        call: &ast::Call,
        arguments: &[&Argument],
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let Some(inputs) = self.order_inputs(builtin, call, arguments) else {
            self.check_unmatched(arguments.iter().copied());
            return None;
        };
        let mut previous: Option<Type> = None;
        let values = all(inputs.iter().enumerate().map(|(position, input)| {
            let demanded = builtin.demand(position);
            let own_hint = demanded.as_ref().or(hint.filter(|_| builtin.is_like_result(position)));
            let Some(input) = input.filter(|input| !matches!(input.kind, ast::ExprKind::Omitted)) else {
                return Some(None);
            };
            let value = self.expression(
                input,
                previous.as_ref().filter(|ty| matches!(ty, Type::Enumeration(_))).or(own_hint),
            )?;
            previous = Some(value.ty.clone());
            match builtin.demands.get(position).copied().flatten() {
                Some(demanded) => self.coerce(value, &demanded.into(), None).map(Some),
                None => Some(Some(value)),
            }
        }))?;
        // A function that selects or compares may take references. Others compute with their inputs.
        let takes_references = matches!(
            builtin.function,
            Function::Move
                | Function::Select
                | Function::Multiplex
                | Function::Operator(Operator::Compare(_))
        );
        let mut given = values.iter().flatten();
        let other = given.clone().find(|value| !self.is_null(value) && !value.ty.is_bool());
        if let Some(null) = given.find(|value| self.is_null(value)) {
            if !takes_references {
                self.doubt_null(null, &null.ty);
            } else if let Some(other) = other.filter(|_| !matches!(builtin.function, Function::Multiplex)) {
                self.doubt_null(null, &other.ty);
            }
        }
        let values = with_defaults(builtin, values, call.span);
        let (at, span) = (call.callee.span, call.span);
        let mut rest = values.into_iter();
        let first = rest.next()?;
        let result = match builtin.function {
            Function::Operator(Operator::Compare(comparison)) => {
                self.ordered(comparison, at, first, rest.collect())
            }
            Function::Operator(operator) => {
                self.fold(first, rest, |lowerer, left, right| lowerer.binary(operator, at, left, right, hint))
            }
            Function::Not => self.unary(UnaryOperator::Not, first, span, hint),
            Function::Move => Some(first),
            Function::Absolute => self.absolute(first),
            Function::SquareRoot => self.real_function(None, first, hint),
            Function::Math(function) => self.real_function(Some(function), first, hint),
            Function::ArcTangent2 => self.arc_tangent(first, rest.next()?, hint),
            Function::IsValid => self.is_valid(first),
            Function::IsValidBcd => self.is_valid_bcd(first),
            Function::Endianness(false) => Some(first),
            Function::Endianness(true) => self.swapped(first),
            Function::Shift(operator) => self.shift(operator, first, rest.next()?, hint),
            Function::Extreme(operator) => self
                .fold(first, rest, |lowerer, left, right| lowerer.extreme(operator, at, left, right, hint)),
            Function::Limit => {
                let raised = self.extreme(Binary::Maximum, at, rest.next()?, first, hint)?;
                self.extreme(Binary::Minimum, at, raised, rest.next()?, hint)
            }
            Function::Select => self.select_one(at, first, rest.collect(), hint),
            Function::Multiplex => self.multiplex(at, first, rest.collect(), hint),
            Function::String(StringFunction::Join)
                if first.ty.elementary() == Some(Date) && rest.len() == 1 =>
            {
                self.join_date_and_time(first, rest.next()?)
            }
            Function::String(function) => self.string_function(function, first, rest.collect()),
            Function::JoinDateAndTime => self.join_date_and_time(first, rest.next()?),
            Function::Convert(conversion) => self.conversion(conversion, first, hint),
        };
        Some(Typed { span, ..result? })
    }

    fn fold(
        &mut self,
        first: Typed,
        rest: impl Iterator<Item = Typed>,
        mut step: impl FnMut(&mut Self, Typed, Typed) -> Option<Typed>,
    ) -> Option<Typed> {
        let mut total = super::expression::Accumulator::new(Some(first));
        rest.for_each(|right| total.apply(self, |lowerer, left| step(lowerer, left, right)));
        total.finish()
    }

    /// The inputs in the order of the function's parameters. A call with names may leave some out.
    fn order_inputs<'s>(
        &mut self,
        builtin: Builtin,
        call: &ast::Call,
        arguments: &[&'s Argument],
    ) -> Option<Vec<Option<&'s ast::Expr>>> {
        let (callee, (fixed, extensible)) =
            (call.callee.dotted(call.callee.selectors.len())?, builtin.parameters());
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
            let vendors = VENDOR_INPUTS
                .iter()
                .find(|(own, _)| name.is(own) && matches!(builtin.function, Function::String(_)));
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

/// Gives each missing input the zero of its type, or of the type of the others.
fn with_defaults(builtin: Builtin, values: Vec<Option<Typed>>, span: Span) -> Vec<Typed> {
    let sibling = values.iter().flatten().next_back().map(|value| value.ty.clone());
    let zero = |position: usize| {
        let ty = match builtin.function {
            Function::String(function) if position < function.string_inputs() => {
                return Typed::string(&[], false, span);
            }
            Function::String(_)
            | Function::Shift(_)
            | Function::Operator(Operator::Multiply | Operator::Divide) => None,
            Function::Select | Function::Multiplex if position == 0 => None,
            _ => builtin.demand(position).or(sibling.clone()),
        };
        match ty {
            Some(Type::String(string)) => Typed::string(&[], string.wide, span),
            Some(ty)
                if let Some(scalar) = ty.scalar()
                    && !ty.elementary().is_some_and(Elementary::is_number) =>
            {
                Typed::scalar(ty.clone(), Expr::constant(scalar, 0), span)
            }
            _ => Typed::integer(0, span),
        }
    };
    values.into_iter().enumerate().map(|(position, value)| value.unwrap_or_else(|| zero(position))).collect()
}
