//! Reads whole arrays and structures: `[1, 2, 3]`, `(x := 1)`, or the name of another array or structure.
//!
//! A whole value is taken apart into *parts*, which are single values. ASSIGN and FORCE write each part. A comparison
//! is rewritten as a condition in ST that compares each part. So a part is compared exactly as it would be alone, and
//! bytes that hold no value, such as padding and the rest of a string, never count.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Remembered, Shape, Span, Type, Variable, did_you_mean, shape_of};
use scanrig_vm::Expression;

use super::instruction::Reader;
use crate::codes;
use crate::phrase::{Phrase, Strings};
use crate::plan::{Action, Check, Condition, Formula, Hold, Operand, PartValue, WholeComparison, comparable};

/// The most single values in the whole values of one line.
const MOST_PARTS: usize = 10_000;
/// The most brackets that may lie inside each other.
const DEEPEST: usize = 64;
/// The operators of ST that join conditions.
const JOINTS: [&str; 6] = ["AND", "OR", "XOR", "&", "AND_THEN", "OR_ELSE"];

type Read<T> = Result<T, Diagnostic>;

/// One single value in an array or a structure, and what the line gives for it.
struct Part<'a> {
    variable: Variable,
    given: Given<'a>,
}

enum Given<'a> {
    /// A literal or an expression.
    Text(Phrase<'a>),
    /// The same part of another array or structure.
    Variable(Variable),
    /// The same part of an array or a structure that a LET has remembered.
    Remembered(Remembered),
}

/// Each character of `text` that is outside strings and brackets, with its offset. The outermost brackets are included.
fn outer_characters(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut strings) = (0_usize, Strings::default());
    text.char_indices().filter(move |&(_, c)| {
        if strings.covers(c) {
            return false;
        }
        depth = depth.saturating_sub(usize::from(matches!(c, ')' | ']')));
        let is_outside = depth == 0;
        depth += usize::from(matches!(c, '(' | '['));
        is_outside
    })
}

/// What lies between the brackets `open` and `close`, if `phrase` is one such pair.
fn inside(phrase: Phrase<'_>, open: char, close: char) -> Option<Phrase<'_>> {
    let last = phrase.text.len().checked_sub(1)?;
    outer_characters(phrase.text).eq([(0, open), (last, close)]).then(|| phrase.part(1..last))
}

/// The pieces of `list` between its commas.
fn items(list: Phrase<'_>) -> Vec<Phrase<'_>> {
    let commas = outer_characters(list.text).filter(|&(_, c)| c == ',').map(|(at, _)| at);
    let mut start = 0;
    commas
        .chain([list.text.len()])
        .map(|end| list.part(std::mem::replace(&mut start, end + 1)..end))
        .collect()
}

/// Splits `x := 1` into its name and its value.
fn named(item: Phrase<'_>) -> Option<(Phrase<'_>, Phrase<'_>)> {
    let (at, _) = outer_characters(item.text).find(|&(at, _)| item.text[at..].starts_with(":="))?;
    Some((item.part(0..at), item.part(at + 2..item.text.len())))
}

/// Splits a comparison with `=` or `<>` into its sides, and tells whether it asks for equal ones.
fn sides(term: Phrase<'_>) -> Option<(Phrase<'_>, bool, Phrase<'_>)> {
    let (at, _) = outer_characters(term.text).find(|&(_, c)| matches!(c, '=' | '<' | '>' | ':'))?;
    let operator = ["=", "<>"].into_iter().find(|operator| term.text[at..].starts_with(operator))?;
    Some((term.part(0..at), operator == "=", term.part(at + operator.len()..term.text.len())))
}

/// `terms` joined with AND. The brackets keep the expression shallow, however many terms it has.
fn conjunction(terms: &[String]) -> String {
    match terms.split_at(terms.len() / 2) {
        ([], only) => only.concat(),
        (left, right) => format!("({} AND {})", conjunction(left), conjunction(right)),
    }
}

fn wrong(phrase: Phrase<'_>, message: String) -> Diagnostic {
    phrase.error(codes::WHOLE_VALUE_WRONG, message)
}

fn too_large(phrase: Phrase<'_>) -> Diagnostic {
    let limits = format!("{MOST_PARTS} single values, or of {DEEPEST} levels of brackets");
    phrase.error(codes::TEST_TOO_LARGE, format!("this is larger than the limit of {limits}"))
}

/// Adds the values of `list` to `values`. A repeat count, as in `3(0)`, gives its value that often.
fn expand<'a>(list: Phrase<'a>, depth: usize, values: &mut Vec<Phrase<'a>>) -> Read<()> {
    for item in items(list) {
        let digits = item.text.bytes().take_while(u8::is_ascii_digit).count();
        let bracketed = item.part(digits..item.text.len());
        let Some(repeated) = inside(bracketed, '(', ')').filter(|_| digits > 0) else {
            if item.is_empty() {
                return Err(wrong(list, "a value is missing in this list".into()));
            }
            values.push(item);
            continue;
        };
        let mut once = Vec::new();
        if named(repeated).is_some() {
            once.push(bracketed);
        } else if depth < DEEPEST {
            expand(repeated, depth + 1, &mut once)?;
        } else {
            return Err(too_large(item));
        }
        let total = item.text[..digits].parse().ok().and_then(|count: usize| count.checked_mul(once.len()));
        let total = total.filter(|total| total.saturating_add(values.len()) <= MOST_PARTS);
        values.extend(once.iter().cycle().take(total.ok_or_else(|| too_large(item))?));
    }
    Ok(())
}

impl Reader<'_> {
    /// The array, structure or instance that `name` stands for, if it does.
    pub(super) fn compound(&self, name: Phrase<'_>) -> Option<Variable> {
        self.names.variable(name.text, name.span).ok().filter(|variable| variable.ty().is_compound())
    }

    /// The elements or members of `whole`. An error about their number is placed at `place`.
    fn members(&self, whole: &Variable, place: Phrase<'_>) -> Read<Vec<Variable>> {
        let members: Vec<Variable> =
            self.setup.members(whole).map(|(member, _)| member).take(MOST_PARTS + 1).collect();
        if members.len() > MOST_PARTS { Err(too_large(place)) } else { Ok(members) }
    }

    /// Pairs each single value of `target` that `value` covers with what `value` gives for it.
    fn take_apart<'p>(&self, target: &Variable, value: Phrase<'p>, parts: &mut Vec<Part<'p>>) -> Read<()> {
        let list = inside(value, '[', ']');
        let members = inside(value, '(', ')').filter(|inner| named(*inner).is_some());
        match (target.ty(), list, members) {
            _ if parts.len() >= MOST_PARTS => Err(too_large(value)),
            (ty, None, None) if !ty.is_compound() => {
                parts.push(Part { variable: target.clone(), given: Given::Text(value) });
                Ok(())
            }
            (Type::Array(_), Some(list), _) => {
                let elements = self.members(target, value)?;
                self.take_elements(target, &elements, &target.ty().lengths(), list, parts)
            }
            (Type::Record(_), _, Some(members)) => self.take_members(target, members, parts),
            (_, None, None) if let Some(known) = self.names.remembered(value.text) => {
                let leaves = self.leaves_of(target, known, value)?;
                if parts.len() + leaves.len() > MOST_PARTS {
                    return Err(too_large(value));
                }
                let given = known.parts().iter().map(|(part, _)| Given::Remembered(part.clone()));
                parts.extend(leaves.into_iter().zip(given).map(|(variable, given)| Part { variable, given }));
                Ok(())
            }
            (_, None, None) if shape_of(value.text) == Shape::Name => {
                self.pair(target, &self.names.variable(value.text, value.span)?, value, parts)
            }
            (ty, ..) => {
                let hint = match ty {
                    Type::Array(_) => "write its elements in square brackets, as in `[1, 2, 3]`",
                    Type::Record(_) => "write its members in round brackets, as in `(x := 1, y := 2)`",
                    Type::OpenArray(_) => "its length is not known, so name one element",
                    _ => "write a single value",
                };
                Err(wrong(value, format!("this does not fit `{}`, which is {ty}", target.name()))
                    .with_hint(hint))
            }
        }
    }

    /// Takes the `list` of values for `elements`, which are all or a row of `array`, and have these `lengths`.
    fn take_elements<'p>(
        &self,
        array: &Variable,
        elements: &[Variable],
        lengths: &[usize],
        list: Phrase<'p>,
        parts: &mut Vec<Part<'p>>,
    ) -> Read<()> {
        let mut values = Vec::new();
        expand(list, 0, &mut values)?;
        // Several dimensions may be written as one flat list, or as a list of rows.
        let is_flat_list_of_arrays = values.len() == elements.len()
            && elements.first().is_some_and(|element| matches!(element.ty(), Type::Array(_)));
        let rows: Option<Vec<Phrase<'p>>> = values.iter().map(|&value| inside(value, '[', ']')).collect();
        let rows = rows.filter(|_| lengths.len() > 1 && !is_flat_list_of_arrays);
        let wanted = if rows.is_some() { lengths[0] } else { elements.len() };
        if values.len() != wanted {
            let (name, ty, given) = (array.name(), array.ty(), values.len());
            let what = if rows.is_some() { "rows" } else { "values" };
            return Err(wrong(
                list,
                format!("`{name}` is {ty} and needs {wanted} {what} here, but this list has {given}"),
            )
            .with_hint("give every element; `5(0)` stands for five zeros"));
        }
        match rows {
            Some(rows) => {
                (elements.chunks(elements.len() / wanted).zip(rows)).try_for_each(|(elements, row)| {
                    self.take_elements(array, elements, &lengths[1..], row, parts)
                })
            }
            None => elements
                .iter()
                .zip(values)
                .try_for_each(|(element, value)| self.take_apart(element, value, parts)),
        }
    }

    /// Takes a `list` such as `x := 1, y := 2`. The members of `record` that it does not name are left out.
    fn take_members<'p>(&self, record: &Variable, list: Phrase<'p>, parts: &mut Vec<Part<'p>>) -> Read<()> {
        let members = self.members(record, list)?;
        let names: Vec<&str> =
            members.iter().map(|member| &member.name()[record.name().len() + 1..]).collect();
        let mut is_given = vec![false; members.len()];
        for item in items(list) {
            let (name, value) = named(item).filter(|(_, value)| !value.is_empty()).ok_or_else(|| {
                wrong(
                    if item.is_empty() { list } else { item },
                    "each member needs a name, `:=` and a value".into(),
                )
            })?;
            let position =
                names.iter().position(|known| scanrig_lang::Caseless::is_same_name(*known, name.text));
            let position = position.ok_or_else(|| {
                wrong(
                    name,
                    format!("`{}` is {}, which has no member `{}`", record.name(), record.ty(), name.text),
                )
                .with_optional_hint(did_you_mean(name.text, names.iter().copied()))
            })?;
            if std::mem::replace(&mut is_given[position], true) {
                return Err(wrong(name, format!("the member `{}` is given twice", name.text)));
            }
            self.take_apart(&members[position], value, parts)?;
        }
        Ok(())
    }

    /// Pairs all single values of two variables of one shape. `other` is named at `place`.
    fn pair(
        &self,
        target: &Variable,
        other: &Variable,
        place: Phrase<'_>,
        parts: &mut Vec<Part<'_>>,
    ) -> Read<()> {
        let (name, ty) = (target.name(), target.ty());
        let have_one_shape = match (ty, other.ty()) {
            _ if parts.len() >= MOST_PARTS => return Err(too_large(place)),
            _ if target.is_instance() => {
                return Err(wrong(
                    place,
                    format!("`{name}` is an instance of {ty}, which cannot be taken whole"),
                )
                .with_hint("name the members that matter, as in `(Q := TRUE)`"));
            }
            (Type::Array(_), Type::Array(_)) => ty.lengths() == other.ty().lengths(),
            (Type::Record(one), Type::Record(other)) => {
                Arc::ptr_eq(one, other) || ty.to_string() == Type::Record(other.clone()).to_string()
            }
            (one, other) => !one.is_compound() && !other.is_compound(),
        };
        let (own, others) = (self.members(target, place)?, self.members(other, place)?);
        if !have_one_shape || own.len() != others.len() {
            return Err(mismatch(target, other, place));
        } else if !ty.is_compound() {
            parts.push(Part { variable: target.clone(), given: Given::Variable(other.clone()) });
        }
        own.iter().zip(&others).try_for_each(|(target, other)| self.pair(target, other, place, parts))
    }

    /// The parts of `target` with what `value` gives for them. There is at least one.
    fn parts<'p>(&self, target: &Variable, value: Phrase<'p>) -> Read<Vec<Part<'p>>> {
        let mut parts = Vec::new();
        self.take_apart(target, value, &mut parts)?;
        if parts.is_empty() {
            return Err(wrong(value, format!("`{}` holds no values", target.name())));
        }
        Ok(parts)
    }

    /// Reads the `value` that ASSIGN or FORCE gives to the whole of `target`.
    pub(super) fn write_whole(&self, target: &Variable, value: Phrase<'_>, hold: Hold) -> Read<Action> {
        let write = |Part { variable, given }| {
            variable.check_writable().map_err(|error| error.at(value.span))?;
            let operand = match given {
                Given::Text(text) => self.operand(&variable, text)?,
                Given::Remembered(part) => self.operand(&variable, Phrase::new(part.name(), value.span))?,
                Given::Variable(other) if other.ty().to_string() == variable.ty().to_string() => {
                    Operand::Read(Arc::new(other))
                }
                Given::Variable(other) => return Err(mismatch(&variable, &other, value)),
            };
            Ok((Arc::new(variable), operand))
        };
        let parts = self.parts(target, value)?.into_iter().map(write).collect::<Read<_>>()?;
        Ok(Action::WriteWhole { text: format!("{} := {}", target.name(), value.text), parts, hold })
    }

    /// Reads `condition`, if it compares whole arrays or structures.
    pub(super) fn whole_condition(&self, condition: Phrase<'_>) -> Read<Option<Check>> {
        let mut found = Vec::new();
        self.find_comparisons(condition, 0, &mut found)?;
        if found.is_empty() {
            return Ok(None);
        }
        let (mut rewritten, mut rest) = (String::new(), condition);
        for (term, expansion, _) in &found {
            let before;
            (before, rest) = rest.around(*term);
            rewritten += &format!("{} {expansion} ", before.text);
        }
        rewritten += rest.text;
        let query = self.names.query(&rewritten, Span::NOWHERE, Some(&Type::BOOL));
        let query = query.map_err(|error| error.at(condition.span))?;
        // Each part would give the same warning.
        self.warnings
            .borrow_mut()
            .extend(query.warnings().first().map(|warning| warning.clone().at(condition.span)));
        let mut variables = self.names.operands(condition.text);
        for part in self.names.operands(&rewritten) {
            variables.extend((!variables.iter().any(|known| known.is_same(&part))).then_some(part));
        }
        Ok(Some(Check::Condition(Arc::new(Condition {
            text: condition.text.into(),
            expression: Arc::new(Expression::new(self.setup, query)),
            sides: Vec::new(),
            variables: variables.into_iter().map(Arc::new).collect(),
            wholes: found.into_iter().map(|(.., comparison)| comparison).collect(),
        }))))
    }

    /// Adds each comparison of whole values in `condition` to `found`, with its text and the ST that stands for it.
    fn find_comparisons<'p>(
        &self,
        condition: Phrase<'p>,
        depth: usize,
        found: &mut Vec<(Phrase<'p>, String, WholeComparison)>,
    ) -> Read<()> {
        let (mut terms, mut rest) = (Vec::new(), condition);
        for joint in condition.words().into_iter().filter(|word| JOINTS.iter().any(|joint| word.is(joint))) {
            let term;
            (term, rest) = rest.around(joint);
            terms.push(term);
        }
        for term in terms.into_iter().chain([rest]) {
            let (first, after_first) = term.keyword();
            if let Some(inner) = inside(if first.is("NOT") { after_first } else { term }, '(', ')') {
                if depth < DEEPEST {
                    self.find_comparisons(inner, depth + 1, found)?;
                }
            } else if let Some((left, wants_equal, right)) = sides(term)
                && let Some((target, value)) = self.whole_side(left, right)?
            {
                let (expansion, parts) = self.compare(&target, value)?;
                if found.iter().map(|(.., known)| known.parts.len()).sum::<usize>() + parts.len() > MOST_PARTS
                {
                    return Err(too_large(term));
                }
                let expansion = format!("({}({expansion}))", if wants_equal { "" } else { "NOT " });
                found.push((term, expansion, WholeComparison { text: term.text.into(), wants_equal, parts }));
            }
        }
        Ok(())
    }

    /// The side of a comparison that names a whole array or structure, and the other side.
    fn whole_side<'p>(&self, left: Phrase<'p>, right: Phrase<'p>) -> Read<Option<(Variable, Phrase<'p>)>> {
        if let Some(target) = self.compound(left) {
            return Ok(Some((target, right)));
        }
        let is_list = |side| inside(side, '[', ']').is_some();
        if is_list(right) || inside(right, '(', ')').and_then(named).is_some() {
            return Ok(Some((self.names.variable(left.text, left.span)?, right)));
        }
        Ok(self
            .compound(right)
            .filter(|_| left.text.starts_with(['[', '(']) || self.names.remembered(left.text).is_some())
            .map(|target| (target, left)))
    }

    /// The ST that tells whether all of `target` equals `value`, and each part with what is expected of it.
    fn compare(&self, target: &Variable, value: Phrase<'_>) -> Read<(String, Vec<PartValue>)> {
        let (mut terms, mut parts) = (Vec::new(), Vec::new());
        for Part { variable, given } in self.parts(target, value)? {
            let expected = match given {
                Given::Variable(other) => Operand::Read(Arc::new(other)),
                Given::Remembered(part) => {
                    let expression =
                        Expression::new(self.setup, self.names.query(part.name(), value.span, None)?);
                    Operand::Computed(Arc::new(Formula { expression, text: part.name().into() }))
                }
                Given::Text(text) if let Some(value) = self.literal(text, &comparable(variable.ty())) => {
                    Operand::Value(value?)
                }
                Given::Text(text) => {
                    let expression =
                        Expression::new(self.setup, self.names.query(text.text, text.span, None)?);
                    Operand::Computed(Arc::new(Formula { expression, text: format!("({})", text.text) }))
                }
            };
            terms.push(format!("{} = {}", variable.name(), expected.describe(&variable)));
            parts.push((Arc::new(variable), expected));
        }
        Ok((conjunction(&terms), parts))
    }
}

fn mismatch(one: &Variable, other: &Variable, place: Phrase<'_>) -> Diagnostic {
    wrong(place, format!("`{}` is {}, but `{}` is {}", one.name(), one.ty(), other.name(), other.ty()))
}
