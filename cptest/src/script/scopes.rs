//! Knows what the names mean at each line of an expansion: parameters, counters, and the names of LET.
//!
//! A line sees the parameters and counters of its own DEFINE or test, but not those of the line that does it.
//!
//! The name of a LET belongs to the test, the DO or the round of a FOR in which it is first used. When that ends, the
//! name is *free*: it can still be read, but the next LET of it makes a new value. So each round and each DO has a value
//! of its own, which the rules that it has started keep.

use std::collections::HashMap;

use scanrig_lang::Caseless;

use super::arguments::Argument;

/// The names of LET in capitals. Each has the position of the scope that it belongs to, unless it is free.
pub(super) type Owners = HashMap<String, Option<usize>>;

#[derive(Default)]
struct Scope {
    arguments: Vec<(String, Argument)>,
    /// Whether the scope also sees the arguments of the one around it, as a round of a FOR does.
    is_open: bool,
    /// The names of LET that belong to the scope, in capitals.
    owned: Vec<String>,
}

/// What a LET does with its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    New,
    /// It replaces the value that the name has, and keeps the type.
    Again,
}

/// The scopes around a line. The first is the test's own.
pub(super) struct Scopes {
    scopes: Vec<Scope>,
    pub owners: Owners,
}

impl Scopes {
    pub fn new(arguments: Vec<(String, Argument)>, owners: Owners) -> Scopes {
        Scopes { scopes: vec![Scope { arguments, ..Scope::default() }], owners }
    }

    pub fn depth(&self) -> usize {
        self.scopes.len() - 1
    }

    /// Whether lines can be taken as they are written, because no name has a meaning here.
    pub fn is_empty(&self) -> bool {
        self.owners.is_empty() && self.scopes.iter().all(|scope| scope.arguments.is_empty())
    }

    /// Enters the lines of a DEFINE or of an included file.
    pub fn enter_body(&mut self, arguments: Vec<(String, Argument)>) {
        self.scopes.push(Scope { arguments, ..Scope::default() });
    }

    pub fn enter_round(&mut self, counter: &str, value: Argument) {
        self.scopes.push(Scope {
            arguments: vec![(counter.into(), value)],
            is_open: true,
            owned: Vec::new(),
        });
    }

    pub fn leave(&mut self) {
        for name in self.scopes.pop().unwrap_or_default().owned {
            self.owners.insert(name, None);
        }
    }

    /// The position of the scope of the present DEFINE or test.
    fn body(&self) -> usize {
        self.scopes.iter().rposition(|scope| !scope.is_open).unwrap_or(0)
    }

    pub fn argument(&self, name: &str) -> Option<&Argument> {
        let mut visible = self.scopes[self.body()..].iter().flat_map(|scope| &scope.arguments);
        visible.rfind(|(known, _)| known.is_same_name(name)).map(|(_, argument)| argument)
    }

    pub fn is_remembered(&self, name: &str) -> bool {
        self.owners.contains_key(&name.folded())
    }

    fn give(&mut self, name: &str, position: usize) {
        self.owners.insert(name.folded(), Some(position));
        self.scopes[position].owned.push(name.folded());
    }

    /// Notes that a line reads `name`. If the name is free, it belongs to the present scope from now on.
    pub fn note_use(&mut self, name: &str) {
        if self.owners.get(&name.folded()) == Some(&None) {
            self.give(name, self.depth());
        }
    }

    /// Notes a LET of a parameter, whose argument is `name`. That name is the caller's, so it outlasts the DO.
    pub fn remember_for_caller(&mut self, name: &str) -> Naming {
        if self.is_remembered(name) {
            return Naming::Again;
        }
        self.give(name, self.body().saturating_sub(1));
        Naming::New
    }

    /// Notes a LET of `name`, which is no parameter. If the name belongs to a caller, the DEFINE gets a name of its
    /// own in its place. `is_taken` tells which names that must not be.
    pub fn remember(&mut self, name: &str, is_taken: impl Fn(&str) -> bool) -> Naming {
        let innermost = self.depth();
        match self.owners.get(&name.folded()).copied().flatten() {
            Some(owner) if owner >= self.body() => return Naming::Again,
            Some(_) => {
                let is_usable = |own: &String| {
                    self.owners.get(&own.folded()).is_none_or(Option::is_none) && !is_taken(own)
                };
                let own =
                    (2_usize..).map(|number| format!("{name}_{number}")).find(is_usable).unwrap_or_default();
                self.give(&own, innermost);
                self.scopes[innermost].arguments.push((name.into(), Argument::name(&own)));
            }
            None => self.give(name, innermost),
        }
        Naming::New
    }
}
