//! The sections of a configuration that are about single variables: VAR_ACCESS and VAR_CONFIG.

use super::Configurer;
use crate::codes;
use crate::declarations::{Lock, Target, declared_twice};
use crate::initial::Initial;
use crate::ir::{Base, ExprKind};
use crate::syntax::ast::{self, Access};

impl Configurer<'_> {
    /// The variable at `path`, which must have the type `declared`.
    fn typed_target(&mut self, path: &Access, declared: &ast::TypeExpr) -> Option<Target> {
        let ty = self.declarer().declared(declared, None, None).ty;
        let target = self.target(path)?;
        if target.ty.same_as(&ty) {
            Some(target)
        } else {
            self.refuse(
                codes::TYPE_MISMATCH
                    .error(declared.span, format!("`{}` is {}, not {ty}", target.name, target.ty)),
            )
        }
    }

    /// Applies a line of VAR_ACCESS, which gives a variable another name for tests.
    pub(super) fn add_alias(&mut self, path: &ast::AccessPath) -> Option<()> {
        let target = self.typed_target(&path.path, &path.ty)?;
        let lock = target.lock.or((!path.is_writable).then_some(Lock::ReadOnlyPath));
        let alias = Target { lock, name: path.name.clone(), ..target };
        let earlier = self.builder.draft.roots.aliases.insert(&path.name.text, alias).err()?.name.span;
        self.refuse(declared_twice(&path.name, earlier))
    }

    /// Applies a line of VAR_CONFIG, which completes a variable's address or sets its initial value.
    pub(super) fn apply(&mut self, setting: &ast::InstanceSetting) -> Option<()> {
        let target = self.typed_target(&setting.path, &setting.ty)?;
        // A variable with an open address, such as `%I*`, is reached through an address that its instance stores at the
        // offset `link`. Until VAR_CONFIG changes that address, it leads to the bytes right after itself.
        let link = match &target.place.base {
            Base::Pointer(address)
                if let ExprKind::Load(link) = &address.kind
                    && matches!(link.base, Base::Global) =>
            {
                Some(link.offset)
            }
            _ => None,
        };
        let offset = match (&setting.location, link, &target.place.base) {
            _ if target.bit.is_some() || target.lock.is_some() => None,
            (Some((address, _)), ..) if self.builder.declarations.bit_at(address, &target.ty).is_some() => {
                let error = codes::WRONG_INSTANCE_SETTING.error(
                    setting.path.span,
                    "VAR_CONFIG cannot give a variable a single bit where addresses overlap",
                );
                return self
                    .refuse(error.with_hint("set `addresses_overlap: false` under `rules` in project.ron"));
            }
            (Some((address, _)), Some(link), _)
                if let Some(initial) = &target.relocatable
                    && address.is_complete() =>
            {
                let offset = self.builder.declarations.located.get(address)?.0;
                self.builder
                    .draft
                    .initial
                    .extend([(link, Initial::address(offset)), (offset, initial.clone())]);
                Some(offset)
            }
            (None, Some(link), _) if target.relocatable.is_some() => Some(link + crate::record::ADDRESS_SIZE),
            (None, _, Base::Global) => Some(target.place.offset),
            _ => None,
        };
        let Some(offset) = offset else {
            let hint = "VAR_CONFIG gives a complete address to a variable declared AT %I*, %Q* or %M*, or an initial value to a variable";
            return self.refuse(
                codes::WRONG_INSTANCE_SETTING
                    .error(setting.path.span, format!("VAR_CONFIG cannot set `{}` like this", target.name))
                    .with_hint(hint),
            );
        };
        let initial = self.declarer().initial(setting.initializer.as_ref()?, &target.ty)?;
        self.builder.draft.initial.push((offset, initial));
        Some(())
    }
}
