//! The syntax of POUs, and of their methods and properties.

use std::fmt;
use std::sync::Arc;

use super::{
    AccessPath, Action, Attributes, Chart, Instruction, Name, Section, Statement, TypeExpr, TypeKind,
    Variable,
};
use crate::ast::diagram::plan::Plan;
use scanrig_base::diagnostic::Diagnostic;
use scanrig_base::source::Span;

/// What a POU is to the one that holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Member {
    /// Nothing holds it.
    #[default]
    None,
    Method,
    Getter,
    Setter,
    /// An action, as it is called by name. It has the variables of its holder.
    Action,
    /// What gives an instance of its holder those initial values that take code.
    Start,
}

impl Member {
    /// The name under which its holder has it.
    pub fn key(self, name: &str) -> String {
        match self {
            Member::Getter => format!("{name}.Get"),
            Member::Setter => format!("{name}.Set"),
            Member::Start => "__start".into(),
            _ => name.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Public,
    /// Public within its namespace.
    Internal,
    Protected,
    Private,
}

impl Visibility {
    /// The narrowest access that any of `words` gives.
    pub fn among(words: &[Name]) -> Visibility {
        let is_written = |visibility: &Visibility| words.iter().any(|word| word.is(visibility.keyword()));
        let narrowest_first = [Visibility::Private, Visibility::Protected, Visibility::Internal];
        narrowest_first.into_iter().find(is_written).unwrap_or_default()
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Visibility::Public => "PUBLIC",
            Visibility::Internal => "INTERNAL",
            Visibility::Protected => "PROTECTED",
            Visibility::Private => "PRIVATE",
        }
    }

    /// Whether it keeps other blocks out.
    pub fn is_restricted(self) -> bool {
        matches!(self, Visibility::Protected | Visibility::Private)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Modifiers {
    pub visibility: Visibility,
    pub is_abstract: bool,
    pub is_final: bool,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PouKind {
    Program,
    FunctionBlock,
    /// A method is one too.
    Function,
    Interface,
}

impl fmt::Display for PouKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            PouKind::Program => "program",
            PouKind::FunctionBlock => "function block",
            PouKind::Function => "function",
            PouKind::Interface => "interface",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Pou {
    pub kind: PouKind,
    pub name: Name,
    pub result: Option<TypeExpr>,
    pub variables: Vec<Variable>,
    pub access_paths: Vec<AccessPath>,
    pub body: Body,
    pub actions: Vec<Action>,
    pub is_bundled: bool,
    /// It comes from one of the project's `libraries`.
    pub is_from_library: bool,
    /// All its text, unless it is in XML.
    pub extent: Option<Span>,
    pub member: Member,
    pub modifiers: Modifiers,
    /// The words before its name, such as PRIVATE or OVERRIDE. A POU from PLCopen XML has none.
    pub keywords: Vec<Name>,
    /// A class is a function block that has no body.
    pub is_class: bool,
    /// What it EXTENDS. Only an interface may have several.
    pub bases: Vec<Name>,
    pub interfaces: Vec<Name>,
    pub usings: Vec<Name>,
    /// With the accessors of its properties.
    pub methods: Vec<Pou>,
}

impl Pou {
    pub fn new(kind: PouKind, name: Name) -> Pou {
        Pou {
            kind,
            name,
            result: None,
            variables: Vec::new(),
            access_paths: Vec::new(),
            body: Body::Several(Vec::new()),
            actions: Vec::new(),
            is_bundled: false,
            is_from_library: false,
            extent: None,
            member: Member::None,
            modifiers: Modifiers::default(),
            keywords: Vec::new(),
            is_class: false,
            bases: Vec::new(),
            interfaces: Vec::new(),
            usings: Vec::new(),
            methods: Vec::new(),
        }
    }

    /// The getter or setter of this property. Each has a variable of the property's name.
    pub fn accessor(&self, member: Member, mut variables: Vec<Variable>) -> Pou {
        let ty = self
            .result
            .clone()
            .unwrap_or(TypeExpr { span: self.name.span, kind: TypeKind::Named(self.name.clone()) });
        let is_setter = member == Member::Setter;
        variables.extend(is_setter.then(|| Variable::new(self.name.clone(), Section::Input, ty.clone())));
        Pou {
            member,
            variables,
            result: (!is_setter).then_some(ty),
            modifiers: self.modifiers,
            keywords: self.keywords.clone(),
            ..Pou::new(PouKind::Function, self.name.clone())
        }
    }

    /// Its own bodies, and those of its actions with their names.
    pub fn bodies(&self) -> impl Iterator<Item = (Option<&Name>, &Body)> {
        let all = [(None, &self.body)]
            .into_iter()
            .chain(self.actions.iter().map(|action| (Some(&action.name), &action.body)));
        all.flat_map(|(name, body)| {
            if let Body::Several(bodies) = body { &bodies[..] } else { std::slice::from_ref(body) }
                .iter()
                .map(move |body| (name, body))
        })
    }
}

#[derive(Clone, Debug)]
pub enum Body {
    Text(Vec<Statement>),
    Instructions(Vec<Instruction>),
    Diagram(Arc<Plan>),
    Chart(Chart),
    /// One after another. None of them is itself several.
    Several(Vec<Body>),
    /// In a form that cannot be run. It is an error wherever it is needed.
    Unsupported(Diagnostic),
}

impl Body {
    pub fn is_empty(&self) -> bool {
        match self {
            Body::Text(statements) => statements.is_empty(),
            Body::Instructions(instructions) => instructions.is_empty(),
            Body::Several(bodies) => bodies.iter().all(Body::is_empty),
            Body::Diagram(_) | Body::Chart(_) | Body::Unsupported(_) => false,
        }
    }
}
