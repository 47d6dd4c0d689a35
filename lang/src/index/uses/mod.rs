//! Answers the question where something is declared, written, read and called.
//!
//! `question` turns the name that a user has typed into a path. `search` then compares that path with the path of each
//! occurrence, and follows the variable into the in-outs and references that stand for it.

mod question;
mod search;

use super::directory::Location;
use super::occurrence::{Manner, Occurrence, Role};
use super::{Index, Symbol, SymbolKind, Usage};
use crate::diagnostic::Diagnostic;
use crate::options::LinkSetting;
use crate::source::Span;
use crate::types::Type;

/// What a use does. Lists show the kinds in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum UseKind {
    /// The name is declared here, or a declaration such as VAR_EXTERNAL refers to it.
    Declaration,
    /// The variable is written.
    Write,
    /// A pointer or a reference to the variable is taken, so other code may read and write it.
    Address,
    /// The variable or value is read.
    Read,
    /// The name is used as a type: for an instance, a variable, or a block that extends it.
    Type,
    /// The POU, instance or action is called, or a jump leads to the label.
    Call,
}

/// How much of the variable a use concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The code names the variable itself.
    Exact,
    /// The code names a structure, an array or an integer that contains the variable.
    Whole,
    /// The code names a member, an element or a bit of the variable.
    Part,
}

/// One place that uses a name.
#[derive(Clone, Debug)]
pub struct Use {
    /// What the use does.
    pub kind: UseKind,
    /// The place of the name, or of the whole path.
    pub span: Span,
    /// The place of the diagram's element that has the name. In text, it is the same as `span`.
    pub origin: Span,
    /// The way in which the code uses the variable.
    pub manner: Manner,
    /// How much of the variable the use concerns.
    pub extent: Extent,
    /// Whether an index that is not constant decides if the use concerns the variable.
    pub depends_on_index: bool,
    /// The other name under which the code reaches the variable: an in-out, a reference, or something at its address.
    pub through: Option<String>,
}

/// All uses of one name.
#[derive(Clone, Debug)]
pub struct Uses {
    /// The name with its owner, spelt as it is declared.
    pub name: String,
    /// What the name is. An address, an element of an array and a member of a bundled block have no kind.
    pub kind: Option<SymbolKind>,
    /// The type of a variable, if it is known.
    pub ty: Option<String>,
    /// The direct address of a variable.
    pub address: Option<String>,
    /// Whether the name is a variable of which each write and each read is in the project's own code. So it is worth
    /// saying if there is none. That does not hold for the members of TON, for example.
    pub is_plain_variable: bool,
    /// The uses, sorted by kind and then by place.
    pub uses: Vec<Use>,
    /// The full names of the other declarations that the typed name could mean.
    pub namesakes: Vec<String>,
}

impl Index {
    /// The uses of `name`, which is written as in a test or in the code: `Motor`, `main.valve.Open`, `Valve.Open`,
    /// `GVL.levels[2]`, `Fill.X` or `%QX0.0`.
    #[doc(hidden)]
    pub fn uses(&self, name: &str) -> Result<Uses, Diagnostic> {
        crate::limits::with_deep_stack(|| Ok(search::answer(self, question::understand(self, name)?)))
    }

    /// A declaration as ST would have it, such as `Lamp AT %QX0.0 : BOOL`. It is for files that keep none as text.
    #[doc(hidden)]
    pub fn declaration_text(&self, symbol: &Symbol) -> String {
        let is_own = |location: &&Location| matches!(&location.path[..], [step] if step.declaration() == Some(symbol.span));
        let location = self.directory.locations.iter().find(is_own);
        let address = location.map_or(String::new(), |location| format!(" AT {}", location.address));
        let ty = Some(self.directory.type_at(symbol.span))
            .filter(|ty| !ty.is_unknown() && !question::is_class(symbol.kind));
        format!("{}{address}{}", symbol.name, ty.map_or(String::new(), |ty| format!(" : {ty}")))
    }

    /// Adds an occurrence for each end of each link. A name that is wrong is left out, and the compiler reports it.
    pub(super) fn add_links(&mut self, links: &[LinkSetting]) {
        for link in links {
            let signals =
                link.signals.iter().flat_map(|[from, to]| [(from, Usage::Read), (to, Usage::Write)]);
            for ((name, span), usage) in signals.chain(link.status.iter().map(|name| (name, Usage::Write))) {
                let Ok(question) = question::understand(self, name) else { continue };
                self.occurrences.push(Occurrence {
                    span: *span,
                    origin: *span,
                    path: question.subject.path,
                    role: Role::new(usage, Manner::Link(link.name.0.clone())),
                    ty: question.subject.ty.unwrap_or(Type::Unknown),
                    class: None,
                });
            }
        }
    }
}
