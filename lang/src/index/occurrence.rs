//! Occurrences: the places where code uses a variable, each with the whole path to that variable.
//!
//! A [`Reference`](super::Reference) knows one name. It cannot tell `inlet.Open` from `outlet.Open`, or `t[1]` from
//! `t[2]`. An occurrence can, and it also knows how the variable is used. The walker makes the occurrences, and the
//! module `uses` compares their paths with the path that a user asks for.

use std::ops::Range;
use std::sync::Arc;

use crate::address::Address;
use crate::name::Caseless;
use crate::record::{Field, Record};
use crate::resolve::Usage;
use crate::source::Span;
use crate::syntax::ast::Section;
use crate::types::{PointerKind, Type};

/// One step of a path such as `line.motors[2].speed`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// A variable, a member, or something that is called. The place of its declaration identifies it. A name that no
    /// file declares, such as the `X` of a step, has `Span::NOWHERE`.
    Name { declaration: Span, text: String },
    /// One index of an array, with its value if that is constant.
    Index(Option<i128>),
    /// Some bits of an integer.
    Bits(Range<u32>),
    /// The way through a pointer or an interface, which leads out of the variable.
    Follow,
    /// A direct address, with the name of its controller if there are several.
    Address(Address, Option<String>),
}

impl Step {
    pub fn named(name: &str, declaration: Span) -> Step {
        Step::Name { declaration, text: name.rsplit('.').next().unwrap_or_default().into() }
    }

    pub fn of_field(field: &Field) -> Step {
        Step::named(&field.name, field.span)
    }

    /// The bits that `3`, `%X3`, `%B1` or `%B1.2` selects after a dot.
    pub fn bits(text: &str) -> Option<Step> {
        let (part, bit) = text.split_once('.').map_or((text, None), |(part, bit)| (part, Some(bit)));
        let digits = part.trim_start_matches(|c: char| !c.is_ascii_digit());
        let width = match part[..part.len() - digits.len()].to_ascii_uppercase().as_str() {
            "" | "%" | "%X" => 1,
            "%B" => 8,
            "%W" => 16,
            "%D" => 32,
            "%L" => 64,
            _ => return None,
        };
        let first = u32::from(digits.parse::<u8>().ok()?) * width;
        Some(Step::Bits(match bit {
            Some(bit) => {
                let first = first + u32::from(bit.parse::<u8>().ok()?);
                first..first + 1
            }
            None => first..first + width,
        }))
    }

    /// The place of the declaration, if this is a name that has one.
    pub fn declaration(&self) -> Option<Span> {
        match *self {
            Step::Name { declaration, .. } if declaration != Span::NOWHERE => Some(declaration),
            _ => None,
        }
    }

    /// Whether this step and `other` can lead to the same memory.
    pub fn can_be(&self, other: &Step) -> bool {
        match (self, other) {
            // The places decide, because a step of a chart may be stored under another name than it is written with.
            (Step::Name { declaration, text }, Step::Name { declaration: other, text: other_text }) => {
                declaration == other && (*declaration != Span::NOWHERE || text.is_same_name(other_text))
            }
            (Step::Index(Some(a)), Step::Index(Some(b))) => a == b,
            (Step::Index(_), Step::Index(_)) => true,
            (Step::Bits(a), Step::Bits(b)) => a.start < b.end && b.start < a.end,
            (Step::Address(a, first), Step::Address(b, second)) => {
                a == b && first.as_ref().zip(second.as_ref()).is_none_or(|(a, b)| a.is_same_name(b))
            }
            _ => self == other,
        }
    }
}

/// The way in which code uses a variable, beyond reading or writing it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Manner {
    /// The code shows all there is to say, as in an assignment or a contact.
    #[default]
    Plain,
    /// A call names the variable as one of its parameters.
    Parameter,
    /// The variable receives the output with this name, as in `Q => done`.
    Output(String),
    /// The variable is passed to the VAR_IN_OUT with this name.
    InOut(String),
    /// ADR or REF takes the variable's address, or an interface or an ANY parameter does.
    Pointer,
    /// The REFERENCE TO with this name is bound to the variable.
    Reference(String),
    /// The variable is itself a reference or a VAR_IN_OUT, and is bound to another variable here.
    Bound,
    /// The variable is an action of a step.
    Action {
        /// The name of the step.
        step: String,
        /// The letters of the qualifier, such as `N`.
        qualifier: &'static str,
    },
    /// A transition leads to the step.
    EntersStep,
    /// A transition leads away from the step.
    LeavesStep,
    /// The declaration of a variable gives the member an initial value.
    InitialValue,
    /// A VAR_EXTERNAL names the global.
    External,
    /// A line of VAR_CONFIG names the variable.
    Configured,
    /// VAR_ACCESS gives the variable this further name.
    AccessPath(String),
    /// The link with this name sends or delivers the variable.
    Link(String),
    /// The variable belongs to a block whose code is not in the project, such as TON, and that block is called.
    SetByCall,
}

/// What code does with a variable.
#[derive(Clone, Debug)]
pub(super) struct Role {
    pub usage: Usage,
    pub manner: Manner,
    /// The path of the in-out, the reference or the access path that stands for the variable afterwards. It is empty
    /// if there is none.
    pub alias: Vec<Step>,
}

impl Role {
    pub fn new(usage: Usage, manner: Manner) -> Role {
        Role { usage, manner, alias: Vec::new() }
    }
}

impl From<Usage> for Role {
    fn from(usage: Usage) -> Role {
        Role::new(usage, Manner::Plain)
    }
}

/// One place where code uses a variable, or calls something.
#[derive(Clone, Debug)]
pub(super) struct Occurrence {
    /// The place of the whole path in the code.
    pub span: Span,
    /// The place of the diagram's element that has the path. In text, it is the same as `span`.
    pub origin: Span,
    /// The path. It starts with a global, an instance of a program, an address, or a variable of the code's own POU.
    pub path: Vec<Step>,
    pub role: Role,
    /// The type at the end of the path, or `Type::Unknown`.
    pub ty: Type,
    /// The variables of the program or block that the code belongs to.
    pub class: Option<Arc<Record>>,
}

/// Whether a value of this type leads to another variable, and is not itself that variable as a reference is.
pub(super) fn is_address(ty: &Type) -> bool {
    ty.pointer().is_some_and(|pointer| pointer.kind != PointerKind::Reference)
}

/// Whether `parameter` stands for the caller's variable, and is no copy of it.
pub(super) fn is_alias(parameter: &Field) -> bool {
    parameter.section == Section::InOut || parameter.ty.is_pointer(PointerKind::Reference)
}

/// The role of a variable that a call passes to `parameter`. `callee` is the path of what is called.
pub(super) fn role_of_argument(callee: &[Step], parameter: &Field) -> Role {
    if !is_alias(parameter) {
        return Usage::Read.into();
    }
    let name = parameter.name.clone();
    let manner =
        if parameter.section == Section::InOut { Manner::InOut(name) } else { Manner::Reference(name) };
    Role { usage: Usage::Address, manner, alias: [callee, &[Step::of_field(parameter)]].concat() }
}
