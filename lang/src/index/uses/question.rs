//! Finds what a user means by a name.
//!
//! A user is not inside any POU, and the project may have errors, so the compiler's resolver does not fit. Here a name
//! may start at any declaration, with or without the names of what contains that declaration. The *head* is the first
//! part that is declared: `x` in `GVL.x.y`, and `main` in `main.valve.Open`.

use std::sync::Arc;

use crate::address::Address;
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::index::directory::Location;
use crate::index::occurrence::{Step, is_address};
use crate::index::{Index, Symbol, SymbolKind};
use crate::name::{Caseless, distinct, listed, nearest, nearest_or_all};
use crate::record::{Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, Literal, Selector, UnaryOperator};
use crate::syntax::parse_expression;
use crate::types::Type;

/// The most near misses that an error offers.
const MOST_NEAR_MISSES: usize = 5;

/// The variable, POU or other thing that a name leads to.
#[derive(Clone)]
pub(super) struct Subject<'a> {
    /// The name as it is declared, with enough in front of it to tell it from its namesakes.
    pub name: String,
    pub path: Vec<Step>,
    /// For each step of `path`: the record in which the step was found, if it follows an instance.
    pub records: Vec<Option<Arc<Record>>>,
    /// The last declaration on the path that is the user's own, or else the first.
    pub symbol: Option<&'a Symbol>,
    /// The type. A thing that is no variable has none.
    pub ty: Option<Type>,
    /// For a direct address: all that lies at it.
    pub locations: Vec<&'a Location>,
}

/// A name that has been understood.
pub(super) struct Question<'a> {
    pub subject: Subject<'a>,
    pub namesakes: Vec<String>,
}

/// Whether a symbol of this kind describes all its instances, so that a path into it starts with its member.
pub(super) fn is_class(kind: SymbolKind) -> bool {
    matches!(kind, SymbolKind::Type | SymbolKind::Program | SymbolKind::FunctionBlock | SymbolKind::Interface)
}

fn error(code: crate::Code, message: String) -> Diagnostic {
    code.error(Span::NOWHERE, message)
}

fn ambiguous(text: &str, choices: impl IntoIterator<Item = String>) -> Diagnostic {
    error(codes::AMBIGUOUS_NAME, format!("`{text}` is ambiguous"))
        .with_hint(format!("write one of {}", listed(choices)))
}

/// The parts of `text`, with its first name as a member.
fn parts_of(text: &str) -> Result<Vec<Selector>, Diagnostic> {
    let word = |text: &str| Selector::Member(ast::Name { text: text.into(), span: Span::NOWHERE });
    let is_word = |part: &str| {
        !part.starts_with(|c: char| c.is_ascii_digit())
            && !part.is_empty()
            && part.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    // The parser refuses a keyword, and some dialects allow a name such as `Step`.
    if text.split('.').all(is_word) {
        return Ok(text.split('.').map(word).collect());
    }
    match parse_expression(text, Span::NOWHERE).ok().and_then(ast::Expr::into_access) {
        Some(access) => {
            Ok([word(access.root.text.trim_start_matches('.'))].into_iter().chain(access.selectors).collect())
        }
        None if let Some(problem) = Address::parse(text).err().filter(|_| text.starts_with('%')) => {
            Err(error(codes::WRONG_ADDRESS, problem))
        }
        None => Err(error(codes::NOT_A_VARIABLE, format!("`{text}` is not a name"))
            .with_hint("write a name such as `Motor`, `main.valve.Open`, `levels[2]` or `%QX0.0`")),
    }
}

pub(super) fn understand<'a>(index: &'a Index, text: &str) -> Result<Question<'a>, Diagnostic> {
    let text = text.trim();
    let parts = parts_of(text)?;
    let words: Vec<&str> = parts
        .iter()
        .map_while(|part| if let Selector::Member(name) = part { Some(&*name.text) } else { None })
        .collect();
    let mut first_error = None;
    for (position, head) in words.iter().enumerate() {
        if head.starts_with('%') && first_error.is_none() {
            let subject = index.at_address(head, words[..position].first().copied())?;
            return Ok(Question { subject, namesakes: Vec::new() });
        }
        let rest = &parts[position + 1..];
        let is_prefix =
            |symbol: &Symbol| matches!(symbol.kind, SymbolKind::Configuration | SymbolKind::Resource);
        let named = index
            .declarations()
            .filter(|symbol| symbol.name.is_same_name(head) && (rest.is_empty() || !is_prefix(symbol)));
        let mut heads: Vec<&Symbol> =
            named.filter(|symbol| index.can_follow(symbol, &words[..position])).collect();
        // Nobody means an inner variable of a bundled block without naming that block.
        heads.retain(|symbol| {
            !symbol.is_bundled
                || symbol.owner.is_none()
                || position > 0
                || symbol.kind == SymbolKind::EnumerationValue
        });
        // The case of the letters decides only between kinds, as between an instance `valve` and its block `Valve`.
        heads.sort_by_key(|symbol| {
            let (group, order) = index.rank(symbol, rest);
            (group, symbol.name != *head, order)
        });
        let mut found = Vec::new();
        for symbol in heads {
            match rest.iter().try_fold(index.head(symbol), |subject, part| index.descend(subject, part)) {
                Ok(subject) => found.push((index.rank(symbol, rest), subject)),
                Err(problem) => _ = first_error.get_or_insert(problem),
            }
        }
        if let Some((rank, subject)) = found.first().cloned() {
            let equals = found.iter().filter(|(other, _)| *other == rank);
            let choices = distinct(equals.map(|(_, other)| other.name.as_str()).collect());
            if choices.len() > 1 {
                return Err(ambiguous(text, choices.into_iter().map(String::from)));
            }
            let is_other = |other: &&Subject<'_>| {
                other.path.last() != subject.path.last()
                    && other.symbol.is_some_and(|symbol| !symbol.is_bundled)
            };
            let others = found.iter().map(|(_, other)| other).filter(is_other);
            let namesakes = others.map(|other| other.name.clone()).collect();
            return Ok(Question { subject, namesakes });
        }
    }
    Err(first_error.unwrap_or_else(|| index.unknown(text, &words)))
}

/// The value of an index that is written as a number.
fn number(index: &ast::Expr) -> Option<i128> {
    match &index.kind {
        ExprKind::Literal(Literal::Integer(value)) => Some(*value),
        ExprKind::Unary(UnaryOperator::Minus, operand) => number(operand).map(|value| -value),
        _ => None,
    }
}

impl Subject<'_> {
    fn push(&mut self, step: Step, text: &str, ty: &Type) {
        let record = self.ty.as_ref().and_then(Type::block).cloned();
        self.records.push(record.filter(|_| !self.path.is_empty()));
        self.path.push(step);
        self.name += text;
        self.ty = Some(ty.clone());
    }
}

impl Index {
    /// The names that may stand before `symbol`, from the outside in. A configuration is among the prefixes.
    fn containers<'a>(&'a self, symbol: &'a Symbol) -> Vec<&'a str> {
        let owner = symbol
            .owner
            .map(|owner| self.symbol(owner))
            .filter(|owner| owner.kind != SymbolKind::Configuration);
        match owner {
            Some(owner) => [self.containers(owner), vec![&owner.name]].concat(),
            None => self.directory.prefixes_of(symbol.span).iter().map(String::as_str).collect(),
        }
    }

    /// Whether `words` may stand before `symbol`.
    fn can_follow(&self, symbol: &Symbol, words: &[&str]) -> bool {
        let containers = self.containers(symbol);
        let is_library =
            |word: &str| symbol.owner.is_none() && self.libraries.iter().any(|name| name.is_same_name(word));
        words.iter().all(|word| containers.iter().any(|known| known.is_same_name(word)) || is_library(word))
    }

    /// The name of `symbol` with its owners. A list, a namespace or a controller is added only if the name needs it.
    #[doc(hidden)]
    pub fn full_name(&self, symbol: &Symbol) -> String {
        match symbol
            .owner
            .map(|owner| self.symbol(owner))
            .filter(|owner| owner.kind != SymbolKind::Configuration)
        {
            Some(owner) => format!("{}.{}", self.full_name(owner), symbol.name),
            None => {
                let is_twin = |other: &&Symbol| {
                    other.id != symbol.id
                        && other.kind == symbol.kind
                        && other.name.is_same_name(&symbol.name)
                };
                let taken: Vec<&str> =
                    self.symbols.iter().filter(is_twin).flat_map(|twin| self.containers(twin)).collect();
                let mut own = self.containers(symbol).into_iter().filter(|word| !taken.contains(word));
                let prefix = own.next().filter(|_| self.symbols.iter().any(|other| is_twin(&other)));
                prefix.map_or(symbol.name.clone(), |prefix| format!("{prefix}.{}", symbol.name))
            }
        }
    }

    /// How likely a user means `symbol` as a head, with `rest` after it: a group, and the order within the group. The
    /// first group has what a test can name, and the POUs and types. Lower numbers win.
    fn rank(&self, symbol: &Symbol, rest: &[Selector]) -> (u8, u8) {
        use SymbolKind::*;
        let is_in_program = symbol.owner.is_some_and(|owner| self.symbol(owner).kind == Program);
        match symbol.kind {
            _ if symbol.is_bundled => (2, u8::from(symbol.owner.is_some())),
            Global | AccessPath => (0, 0),
            ProgramInstance if !rest.is_empty() => (0, 0),
            Type | Program | FunctionBlock | Function | Interface => (0, 1),
            ProgramInstance => (0, 2),
            Input | Output | InOut | Local | Step if is_in_program => (0, 3),
            _ => (1, 0),
        }
    }

    fn head<'a>(&'a self, symbol: &'a Symbol) -> Subject<'a> {
        Subject {
            name: self.full_name(symbol),
            path: vec![Step::named(&symbol.name, symbol.span)],
            records: vec![None],
            symbol: Some(symbol),
            ty: Some(self.directory.type_at(symbol.span).clone())
                .filter(|ty| !ty.is_unknown() || is_variable(symbol)),
            locations: Vec::new(),
        }
    }

    /// Goes from `subject` to one of its parts.
    fn descend<'a>(&'a self, mut subject: Subject<'a>, part: &Selector) -> Result<Subject<'a>, Diagnostic> {
        if subject.path.len() == 1
            && subject.symbol.is_some_and(|symbol| {
                is_class(symbol.kind) && subject.path[0].declaration() == Some(symbol.span)
            })
        {
            (subject.path, subject.records) = Default::default();
        }
        subject.ty = subject.ty.map(|ty| self.directory.referred(&ty).clone());
        let name = subject.name.clone();
        match (part, subject.ty.clone()) {
            (Selector::Member(bits) | Selector::Bit(bits), Some(ty))
                if let Some(Step::Bits(range)) = Step::bits(&bits.text) =>
            {
                if !ty.is_unknown() && (ty.range().is_none() || range.end > 8 * ty.size()) {
                    return Err(error(
                        codes::WRONG_BIT_ACCESS,
                        format!("`{name}` is {ty}, which has no part `{bits}`"),
                    ));
                }
                let ty = if range.len() == 1 { Type::BOOL } else { Type::Unknown };
                subject.push(Step::Bits(range), &format!(".{bits}"), &ty);
            }
            (Selector::Follow(_), Some(ty)) if is_address(&ty) => {
                subject.push(Step::Follow, "^", self.directory.pointee(&ty))
            }
            (Selector::Member(_), Some(ty)) if is_address(&ty) => {
                subject.push(Step::Follow, "", self.directory.pointee(&ty));
                return self.descend(subject, part);
            }
            (Selector::Member(member), Some(Type::Record(record))) => {
                return self.member(subject, &record, &member.text);
            }
            // The type comes from a library that is missing, so any member may exist.
            (Selector::Member(member), Some(Type::Unknown)) => {
                subject.push(Step::named(&member.text, Span::NOWHERE), &format!(".{member}"), &Type::Unknown)
            }
            (Selector::Member(member), _) => {
                let inner =
                    self.declarations().filter(|inner| inner.owner == subject.symbol.map(|symbol| symbol.id));
                let hint = nearest_or_all(
                    &member.text,
                    &inner.map(|inner| &*inner.name).collect::<Vec<_>>(),
                    "it has",
                );
                let problem = error(codes::UNKNOWN_MEMBER, format!("`{name}` has no member `{member}`"));
                return Err(problem.with_optional_hint(hint));
            }
            (Selector::Index(_, indexes), Some(ty)) => return element(subject, &ty, indexes),
            _ => return Err(error(codes::NOT_A_VARIABLE, format!("`{name}` has no such part"))),
        }
        Ok(subject)
    }

    /// Goes from `subject`, whose type is `record`, to its variable, method, property or action `name`.
    fn member<'a>(
        &'a self,
        mut subject: Subject<'a>,
        record: &Record,
        name: &str,
    ) -> Result<Subject<'a>, Diagnostic> {
        let (declaration, name, ty) = match record.fields.get(name) {
            Some(field)
                if matches!(field.storage, Storage::External)
                    && let Some(global) = self.at(field.span.file(), field.span.range().start) =>
            {
                return Ok(self.head(global));
            }
            Some(field) => (field.span, &field.name, Some(&field.ty)),
            None => {
                // Of the methods with this name, the one in the nearest base overrides the others.
                let methods = self.members_of(record).filter(|(member, _)| member.name.is_same_name(name));
                let Some((method, _)) = methods.max_by_key(|(_, owner)| owner.ancestors.len()) else {
                    let members = self.members_of(record).map(|(member, _)| &*member.name);
                    let names = distinct(record.names(|_| true).into_iter().chain(members).collect());
                    let message = format!("`{}` ({}) has no member `{name}`", subject.name, record.name);
                    return Err(error(codes::UNKNOWN_MEMBER, message)
                        .with_optional_hint(nearest_or_all(name, &names, "it has")));
                };
                let ty = (method.kind == SymbolKind::Property).then(|| self.directory.type_at(method.span));
                (method.span, &method.name, ty)
            }
        };
        subject.push(Step::named(name, declaration), &format!(".{name}"), &Type::Unknown);
        subject.ty = ty.cloned();
        let is_wanted = |symbol: &&Symbol| !symbol.is_bundled || subject.path.len() == 1;
        subject.symbol = self.declared_at(declaration).filter(is_wanted).or(subject.symbol);
        Ok(subject)
    }

    /// The methods, properties and actions of `record` and of all that it extends or implements, each with its owner.
    pub(super) fn members_of<'a>(
        &'a self,
        record: &Record,
    ) -> impl Iterator<Item = (&'a Symbol, &'a Arc<Record>)> {
        let is_code = |symbol: &&Symbol| {
            matches!(symbol.kind, SymbolKind::Method | SymbolKind::Property | SymbolKind::Action)
        };
        self.symbols.iter().filter(is_code).filter_map(move |member| {
            let owner = self.directory.type_at(self.symbol(member.owner?).span).block()?;
            record.is_a(&owner.name).then_some((member, owner))
        })
    }

    /// The direct address `text`, in the controller with this name or else in the only one that uses it.
    fn at_address(&self, text: &str, controller: Option<&str>) -> Result<Subject<'_>, Diagnostic> {
        let address = Address::parse(text).map_err(|problem| error(codes::WRONG_ADDRESS, problem))?;
        let is_in_controller = |location: &&Location| {
            controller
                .zip(location.controller.as_deref())
                .is_none_or(|(wanted, name)| wanted.is_same_name(name))
        };
        let all = self.directory.locations.iter().filter(is_in_controller);
        let locations: Vec<&Location> =
            all.clone().filter(|there| there.shares_memory_with(&there.moved_to(&address))).collect();
        let controllers =
            distinct(locations.iter().filter_map(|location| location.controller.as_deref()).collect());
        if controllers.len() > 1 {
            return Err(ambiguous(
                text,
                controllers.iter().map(|controller| format!("{controller}.{address}")),
            ));
        }
        if locations.is_empty() {
            let used: std::collections::BTreeSet<&Address> = all.map(|location| &location.address).collect();
            let below: Vec<&Address> = used.range::<&Address, _>(..&address).rev().take(3).copied().collect();
            let near = below.into_iter().rev().chain(used.range::<&Address, _>(&address..).take(3).copied());
            let hint =
                (!used.is_empty()).then(|| format!("it uses {}", listed(near.map(Address::to_string))));
            let problem =
                error(codes::WRONG_ADDRESS, format!("the program does not use the address `{address}`"));
            return Err(problem.with_optional_hint(hint));
        }
        let controller = controllers.first().map(|name| name.to_string());
        Ok(Subject {
            name: controller
                .as_ref()
                .map_or(address.to_string(), |controller| format!("{controller}.{address}")),
            path: vec![Step::Address(address, controller)],
            records: vec![None],
            symbol: None,
            ty: None,
            locations,
        })
    }

    /// The error for `text`, among whose leading `words` is no head. It offers the names that are nearest.
    fn unknown(&self, text: &str, words: &[&str]) -> Diagnostic {
        let own = || self.declarations().filter(|symbol| !symbol.is_bundled);
        let mut near: Vec<&Symbol> = Vec::new();
        for word in words.iter().rev() {
            let best = nearest(word, own().map(|symbol| &*symbol.name));
            near.extend(own().filter(|symbol| best.is_some_and(|best| symbol.name.is_same_name(best))));
        }
        let part = words.last().map_or(String::new(), |word| word.folded());
        near.extend(own().filter(|symbol| symbol.name.folded().contains(&part)).take(MOST_NEAR_MISSES));
        let names: Vec<String> =
            near.into_iter().take(2 * MOST_NEAR_MISSES).map(|symbol| self.full_name(symbol)).collect();
        let mut names = distinct(names.iter().map(String::as_str).collect());
        names.truncate(MOST_NEAR_MISSES);
        let hint = (!names.is_empty()).then(|| format!("did you mean {}?", listed(names)));
        error(codes::UNKNOWN_VARIABLE, format!("nothing is called `{text}`")).with_optional_hint(hint)
    }
}

pub(super) fn is_variable(symbol: &Symbol) -> bool {
    use SymbolKind::*;
    matches!(symbol.kind, Member | Global | Input | Output | InOut | Local | Property | AccessPath)
}

/// Goes from `subject`, whose type is `ty`, to an element. An index that is no number stands for each element.
fn element<'a>(
    mut subject: Subject<'a>,
    ty: &Type,
    indexes: &[ast::Expr],
) -> Result<Subject<'a>, Diagnostic> {
    let values: Vec<Option<i128>> = indexes.iter().map(number).collect();
    let refuse = |problem: String| {
        Err(error(codes::WRONG_ARRAY_INDEX, format!("`{}` is {ty}, {problem}", subject.name)))
    };
    let element = match ty {
        Type::Array(array) if array.dimensions.len() != values.len() => {
            return refuse(format!("so the number of its indexes is {}", array.dimensions.len()));
        }
        Type::Array(array) => {
            for (value, dimension) in values.iter().zip(&array.dimensions) {
                if let Some(value) =
                    value.filter(|value| !(dimension.low.into()..=dimension.high().into()).contains(value))
                {
                    return refuse(format!("which has no index {value}"));
                }
            }
            &array.element
        }
        Type::OpenArray(array) => &array.element,
        Type::Unknown | Type::String(_) => &Type::Unknown,
        _ => return refuse("not an array".into()),
    };
    let texts: Vec<String> =
        values.iter().map(|value| value.map_or("*".into(), |value| value.to_string())).collect();
    for value in values {
        subject.push(Step::Index(value), "", element);
    }
    subject.name += &format!("[{}]", texts.join(", "));
    Ok(subject)
}
