//! Faults in declarations, and the names that could be mistaken for each other.

use super::change::Change;
use super::{Mutation, Retyped, Walker};
use crate::name::NameMap;
use crate::syntax::ast::{self, ExprKind, Initializer, Literal, TypeKind};

/// How many declarations before and after a name are searched for a similar name. There may be thousands of variables.
const NEIGHBOURS: usize = 16;

/// A declared name. Only names with the same `type_key` can be mistaken for each other.
struct Entry {
    name: String,
    /// The name of the type, followed by ` CONSTANT` for a constant. It is empty for a variable of an unnamed type.
    type_key: String,
}

/// The variables of one POU, the globals, or the values of all enumerations, in the order of their declaration.
#[derive(Default)]
struct NameScope(NameMap<Entry>);

/// The scopes around the code, the innermost last.
#[derive(Default)]
pub(super) struct Names(Vec<NameScope>);

impl Names {
    /// The two outermost scopes of `tree`: the values of its enumerations, and its globals.
    pub fn of(tree: &ast::File) -> Names {
        let mut values = NameScope::default();
        for ty in &tree.types {
            if let TypeKind::Enumeration { values: declared, .. } = &ty.ty.kind {
                for (value, _) in declared {
                    values.0.entry(&value.text, || Entry {
                        name: value.text.clone(),
                        type_key: ty.name.text.clone(),
                    });
                }
            }
        }
        let mut names = Names(vec![values]);
        names.enter(&tree.globals);
        names
    }

    /// Opens an inner scope with these variables.
    pub fn enter(&mut self, variables: &[ast::Variable]) {
        let mut scope = NameScope::default();
        for variable in variables.iter().filter(|variable| !variable.name.text.starts_with("__")) {
            let ty = match &variable.ty.kind {
                TypeKind::Named(name) => name.text.to_ascii_uppercase(),
                TypeKind::String { .. } => "STRING".into(),
                _ => String::new(),
            };
            let type_key = if variable.is_constant { format!("{ty} CONSTANT") } else { ty };
            scope.0.entry(&variable.name.text, || Entry { name: variable.name.text.clone(), type_key });
        }
        self.0.push(scope);
    }

    pub fn leave(&mut self) {
        self.0.pop();
    }

    pub fn contains(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// The innermost scope that declares `name`, and the position of the name in that scope.
    fn find(&self, name: &str) -> Option<(&NameScope, usize)> {
        self.0.iter().rev().find_map(|scope| Some((scope, scope.0.position(name)?)))
    }

    pub fn is_bool(&self, name: &str) -> bool {
        self.find(name).is_some_and(|(scope, position)| scope.0[position].type_key == "BOOL")
    }

    /// The most similar other name of the same type and scope. Of equally similar names, the one declared nearest wins.
    pub fn mistaken_for(&self, name: &str) -> Option<&str> {
        let (scope, own_position) = self.find(name)?;
        let Entry { name, type_key } = &scope.0[own_position];
        let around = scope
            .0
            .values()
            .enumerate()
            .skip(own_position.saturating_sub(NEIGHBOURS))
            .take(2 * NEIGHBOURS + 1);
        let alike = around.filter(|(position, other)| {
            *position != own_position && other.type_key == *type_key && !type_key.is_empty()
        });
        let nearest = alike.min_by_key(|(position, other)| {
            (strsim::levenshtein(name, &other.name), position.abs_diff(own_position))
        });
        nearest.map(|(_, other)| other.name.as_str())
    }
}

/// The names of the blocks that extend TcUnit's suite, directly or not.
pub(super) fn suites(tree: &ast::File) -> NameMap<()> {
    let mut suites = NameMap::default();
    suites.entry("FB_TestSuite", || ());
    loop {
        let is_new = |pou: &&ast::Pou| {
            !suites.contains(&pou.name.text) && pou.bases.iter().any(|base| suites.contains(base.last()))
        };
        let Some(new) = tree.pous.iter().find(is_new) else { return suites };
        suites.entry(&new.name.text, || ());
    }
}

/// Which parts of an initial value get faults.
#[derive(Clone, Copy, PartialEq)]
enum InitialFaults {
    /// For a constant, whose whole value is a setting of the program.
    AllValues,
    /// For a variable. A time there is usually a preset, but any other value is only where the variable starts.
    TimesOnly,
}

impl Walker<'_> {
    pub(super) fn declaration(&mut self, variable: &mut ast::Variable) {
        let name = &variable.name;
        let span = name.span;
        if variable.section == ast::Section::External {
            return;
        }
        let takes_level = |_: &_| format!("`{name}` follows the level of its input, not its edge");
        if variable.edge == Some(ast::Edge::Rising)
            && self.offer(Mutation::OneShot, span, Change::LevelForEdge, takes_level)
        {
            variable.edge = None;
        }
        if let TypeKind::Named(ty) = &mut variable.ty.kind {
            // Each standard block, and the block that replaces it. The last two come from `LEVELS`.
            const OTHERS: [(&str, &str); 8] = [
                ("TON", "TOF"),
                ("TOF", "TON"),
                ("TP", "TON"),
                ("LTON", "LTOF"),
                ("LTOF", "LTON"),
                ("LTP", "LTON"),
                ("R_TRIG", "__HIGH"),
                ("F_TRIG", "__LOW"),
            ];
            if let Some(&(old, new)) = OTHERS.iter().find(|(old, _)| ty.is(old))
                && match new.starts_with('_') {
                    true => self.offer(Mutation::OneShot, span, Change::LevelForEdge, takes_level),
                    false => self.offer(Mutation::Timer, span, Change::TimerKind, |_| {
                        format!("`{name}` is a {new} instead of a {old}")
                    }),
                }
            {
                ty.text = new.into();
                self.retyped = Some(Retyped { instance: name.text.clone(), old_type: old, new_type: new });
            }
        }
        let faults = if variable.is_constant { InitialFaults::AllValues } else { InitialFaults::TimesOnly };
        if let Some(initializer) = &mut variable.initializer {
            self.initializer(initializer, faults);
        }
    }

    fn initializer(&mut self, initializer: &mut Initializer, faults: InitialFaults) {
        match initializer {
            Initializer::Value(value) | Initializer::Loose(_, value) => {
                if faults == InitialFaults::AllValues
                    || matches!(
                        value.kind,
                        ExprKind::Literal(Literal::Temporal(..) | Literal::LongTemporal(..))
                    )
                {
                    self.expression(value);
                }
            }
            Initializer::Struct(_, members) => {
                members.iter_mut().for_each(|(_, member)| self.initializer(member, faults))
            }
            Initializer::Array(..) => {}
        }
    }
}
