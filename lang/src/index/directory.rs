//! What the index knows about each declaration beyond its name: its type, its address, and the names that may stand
//! before it. The module `uses` needs these to understand a name that a user types.

use std::collections::HashMap;
use std::ops::Range;

use super::occurrence::Step;
use crate::address::Address;
use crate::declarations::{Declarations, Roots};
use crate::dialect::Rules;
use crate::name::Caseless;
use crate::record::{Field, Storage};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{PointerKind, Type};

/// A variable at a direct address, or an address that code uses without a variable.
#[derive(Clone, Debug)]
pub(super) struct Location {
    pub address: Address,
    /// The name of the controller, if there are several.
    pub controller: Option<String>,
    /// The path of the variable, or the address as a path.
    pub path: Vec<Step>,
    /// The number of bytes that the variable takes.
    size: u32,
    /// `None` if each address has memory of its own. Otherwise, whether the numbers of addresses count bytes.
    overlap: Option<bool>,
}

impl Location {
    pub fn new(
        address: &Address,
        ty: &Type,
        path: Vec<Step>,
        controller: Option<&str>,
        rules: &Rules,
    ) -> Location {
        let overlap = rules.addresses_overlap.then_some(rules.byte_addresses);
        Location {
            address: address.clone(),
            controller: controller.map(String::from),
            path,
            size: ty.size(),
            overlap,
        }
    }

    /// The same controller's location at another address.
    pub fn moved_to(&self, address: &Address) -> Location {
        Location { address: address.clone(), size: 0, ..self.clone() }
    }

    /// The area and the bits in it, in a dialect where addresses overlap.
    fn bits(&self) -> Option<(char, Range<u64>)> {
        let (area, byte) = self.address.start(self.overlap?)?;
        let size = self.size.max(self.address.natural_type().scalar().size());
        Some(match self.address.bit() {
            Some(bit) if size == 1 => (area, 8 * byte + u64::from(bit)..8 * byte + u64::from(bit) + 1),
            _ => (area, 8 * byte..8 * (byte + u64::from(size))),
        })
    }

    pub fn shares_memory_with(&self, other: &Location) -> bool {
        let overlaps =
            self.bits().zip(other.bits()).is_some_and(|((area, bits), (other_area, other_bits))| {
                area == other_area && bits.start < other_bits.end && other_bits.start < bits.end
            });
        self.controller == other.controller && (overlaps || self.address == other.address)
    }
}

/// The facts about the declarations of all controllers. A declaration is identified by the place of its name.
#[derive(Clone, Debug, Default)]
pub(super) struct Directory {
    /// The type of each variable, property and named type. For a program, a block or an interface, it is its record.
    types: HashMap<Span, Type>,
    /// For each REFERENCE TO and each pointer that a variable has as its type: the type that it leads to, by the
    /// pointer type's text.
    pointees: HashMap<String, Type>,
    /// The controllers, libraries, namespaces, lists, configurations and resources that may stand before a name.
    prefixes: HashMap<Span, Vec<String>>,
    pub locations: Vec<Location>,
}

impl Directory {
    pub fn type_at(&self, declaration: Span) -> &Type {
        self.types.get(&declaration).unwrap_or(&Type::Unknown)
    }

    /// The type that a pointer, a reference or an interface leads to.
    pub fn pointee(&self, pointer: &Type) -> &Type {
        self.pointees.get(&pointer.to_string()).unwrap_or(&Type::Unknown)
    }

    /// The type of the variable that `ty` stands for: `ty` itself, unless it is a REFERENCE TO.
    pub fn referred<'a>(&'a self, ty: &'a Type) -> &'a Type {
        if ty.is_pointer(PointerKind::Reference) { self.pointee(ty) } else { ty }
    }

    pub fn prefixes_of(&self, declaration: Span) -> &[String] {
        self.prefixes.get(&declaration).map_or(&[], Vec::as_slice)
    }

    fn add_prefixes<'a>(&mut self, declaration: Span, words: impl IntoIterator<Item = &'a str>) {
        let known = self.prefixes.entry(declaration).or_default();
        for word in words {
            if !known.iter().any(|known| known.is_same_name(word)) {
                known.push(word.into());
            }
        }
    }

    /// Adds what `tree` declares. `controller` is its controller's name, if there are several.
    pub fn add_tree(&mut self, tree: &ast::File, declarations: &Declarations, controller: Option<&str>) {
        let globals = tree.globals.iter().map(|global| (&global.name, global.list.as_deref()));
        let types = tree.types.iter().map(|declaration| &declaration.name);
        let others = types.chain(tree.pous.iter().map(|pou| &pou.name)).map(|name| (name, None));
        for (name, list) in globals.chain(others) {
            let namespaces = name.text.rsplit_once('.').into_iter().flat_map(|(outer, _)| outer.split('.'));
            self.add_prefixes(name.span, controller.into_iter().chain(namespaces).chain(list));
        }
        for named in declarations.types.values() {
            self.add_type(named.span, &named.declared.ty, declarations, controller);
        }
        for pou in declarations.pous.values() {
            // Start code has the place of its POU, and the name of a function also stands for its result.
            if pou.member == ast::Member::None && pou.kind != ast::PouKind::Function {
                self.types.entry(pou.span).or_insert_with(|| Type::Record(pou.record.clone()));
            }
        }
        let variables = declarations.pous.values().flat_map(|pou| pou.record.fields.values());
        for field in declarations.globals.values().chain(variables) {
            if field.controller == declarations.controller {
                self.add_field(field, declarations, controller);
            }
        }
        for address in tree.addresses.iter().filter(|_| declarations.outside.is_none()) {
            let path = vec![Step::Address(address.clone(), controller.map(String::from))];
            let ty = address.natural_type().into();
            self.locations.push(Location::new(address, &ty, path, controller, &declarations.rules));
        }
    }

    fn add_field(&mut self, field: &Field, declarations: &Declarations, controller: Option<&str>) {
        if let Storage::Located(address) = &field.storage {
            let path = vec![Step::of_field(field)];
            self.locations.push(Location::new(address, &field.ty, path, controller, &declarations.rules));
        }
        self.add_type(field.span, &field.ty, declarations, controller);
    }

    /// Adds the type of a declaration, and the members of a structure in it.
    fn add_type(
        &mut self,
        declaration: Span,
        ty: &Type,
        declarations: &Declarations,
        controller: Option<&str>,
    ) {
        if self.types.contains_key(&declaration) {
            return;
        }
        self.types.insert(declaration, ty.clone());
        match ty.innermost() {
            Type::Record(record) if record.pou.is_none() => {
                for field in record.fields.values() {
                    if !self.types.contains_key(&field.span) {
                        self.add_field(field, declarations, controller);
                    }
                }
            }
            pointer @ Type::Pointer(inner) => {
                self.pointees.entry(pointer.to_string()).or_insert_with(|| declarations.pointee(inner));
            }
            _ => {}
        }
    }

    /// Adds the instances and the access paths of a configuration. Its name and those of its resources may stand before
    /// them, and before its globals.
    pub fn add_roots(&mut self, tree: &ast::File, roots: &Roots, controller: Option<&str>) {
        for instance in roots.instances.values() {
            self.types.entry(instance.span).or_insert_with(|| Type::Record(instance.record.clone()));
        }
        for alias in roots.aliases.values() {
            self.types.entry(alias.name.span).or_insert_with(|| alias.ty.clone());
        }
        for configuration in &tree.configurations {
            let names = [&configuration.name].into_iter().chain(&configuration.resources);
            let words: Vec<&str> =
                controller.into_iter().chain(names.map(|name| name.text.as_str())).collect();
            let instances = configuration.programs.iter().map(|instance| instance.name.span);
            let paths = configuration.access_paths.iter().map(|path| path.name.span);
            for declaration in instances.chain(paths).chain(configuration.globals.iter().copied()) {
                self.add_prefixes(declaration, words.iter().copied());
            }
        }
    }
}
