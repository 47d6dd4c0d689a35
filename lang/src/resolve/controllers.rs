//! Resolves names in a project of several controllers, as tests and the plant see them.

use super::scope::Scope;
use super::{Lookup, Resolver, Resolving};
use crate::codes;
use crate::declarations::{Controller, Roots};
use crate::name::listed;
use crate::syntax::ast::{Name, Selector};

impl Resolver<'_> {
    /// Runs `look` as a test of just this controller would. A unit runs without the controller's instances.
    fn within<T>(&mut self, controller: &Controller, look: impl FnOnce(&mut Resolver<'_>) -> T) -> T {
        let no_instances = Roots::default();
        let roots = if self.is_in_unit() { &no_instances } else { &controller.roots };
        let mut resolver = Resolver::new(&controller.declarations, Scope::Outside(roots), self.diagnostics);
        resolver.mentions = self.mentions.take();
        let found = look(&mut resolver);
        self.mentions = resolver.mentions;
        found
    }

    fn is_in_unit(&self) -> bool {
        matches!(self.scope, Scope::Outside(roots) if roots.is_unit)
    }

    /// Like [`Self::root`], if `name` is that of a controller.
    pub fn in_named_controller<'s>(
        &mut self,
        name: &'s Name,
        selectors: &'s [Selector],
    ) -> Option<(Lookup, &'s Name, &'s [Selector])> {
        let controller = self.declarations.controllers.get(&name.text)?;
        let is_hidden = match &self.scope {
            Scope::Constant(_) | Scope::Global => true,
            Scope::Pou { pou, .. } => pou.record.fields.contains(&name.text),
            Scope::Outside(_) => {
                self.inside.as_ref().is_some_and(|inside| inside.pou.record.fields.contains(&name.text))
            }
        };
        let ([Selector::Member(next), rest @ ..], false) = (selectors, is_hidden) else { return None };
        Some(self.within(controller, |resolver| match resolver.path(next, rest) {
            (Lookup::Missing, name, rest) => (resolver.unknown_variable(name).into(), name, rest),
            found => found,
        }))
    }

    /// A global of the controller whose POU is being debugged, or tested as a unit.
    pub fn in_own_controller(&mut self, roots: &Roots, name: &Name) -> Option<Lookup> {
        let own = self.inside.as_ref().map_or(roots.home, |inside| inside.pou.controller)?;
        let controller = &self.declarations.controllers[own];
        controller.has_global(&name.text).then(|| self.within(controller, |resolver| resolver.variable(name)))
    }

    /// A global, an address or an instance that one of the controllers has.
    pub fn in_any_controller(&mut self, name: &Name) -> Option<Lookup> {
        let (text, sees_instances) = (name.text.as_str(), !self.is_in_unit());
        let has_it = |controller: &&Controller| {
            let Roots { instances, aliases, .. } = &controller.roots;
            controller.has_global(text)
                || (sees_instances && (instances.contains(text) || aliases.contains(text)))
        };
        let owners: Vec<&Controller> =
            self.declarations.controllers.values().map(|own| &**own).filter(has_it).collect();
        let error = match owners[..] {
            [only] => return Some(self.within(only, |resolver| resolver.variable(name))),
            [] if self.declarations.controllers.contains(text) => codes::NOT_A_VARIABLE
                .error(name.span, format!("`{name}` is a controller"))
                .with_hint(format!("name one of its variables after `{name}.`")),
            [] => return None,
            _ => codes::AMBIGUOUS_NAME
                .error(name.span, format!("`{name}` is ambiguous"))
                .about(&name.text)
                .with_hint(format!(
                    "write one of {}",
                    listed(owners.iter().map(|owner| format!("{}.{name}", owner.name)))
                )),
        };
        Some(self.refuse(error).into())
    }
}
