//! Declares the types, POUs and globals of one syntax tree. Each is declared after the items that it needs.

use super::order::{self, Item};
use super::types::Declarer;
use crate::codes;
use crate::declarations::{Declarations, NamedType, PouSource, declared_twice, listed_name};
use crate::diagnostic::Diagnostic;
use crate::ir::FunctionId;
use crate::limits::memory_exceeded;
use crate::name::{NameMap, did_you_mean};
use crate::record::{Field, Storage};
use crate::source::Span;
use crate::syntax::ast::{self, PouKind};
use crate::types::Elementary;

/// Adds what `tree` declares. Returns the code to lower, in the order of the function ids, which start at
/// `first_function`.
pub(crate) fn declare<'a>(
    declarations: &mut Declarations,
    tree: &'a ast::File,
    configuration: &ast::Configuration,
    first_function: usize,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<PouSource<'a>> {
    declarations.note_configuration(configuration);
    declarations.namespaces.add(tree);
    let items = distinct_items(tree, declarations, diagnostics);
    declarations.announce(&items);
    let mut code = Vec::new();
    for item in order::by_dependency(&items, &declarations.namespaces, &mut declarations.cyclic, diagnostics)
    {
        let mut problems = Vec::new();
        match item {
            Item::Type(declaration) => declarations.add_type(declaration, &mut problems),
            Item::Global(variable) => declarations.add_global(
                variable,
                tree.bundled.contains(&variable.name.span.file()),
                &mut problems,
            ),
            Item::Pou(syntax) => {
                let id = FunctionId(first_function + code.len());
                let pou = declarations.resolving(&mut problems, |resolver| resolver.pou(syntax, id));
                declarations.pous.push(&syntax.name.text, pou);
                code.push(PouSource {
                    syntax,
                    errors: problems.iter().filter(|problem| problem.is_error()).cloned().collect(),
                });
            }
        }
        diagnostics.extend(problems.into_iter().filter(|problem| !declarations.defers(problem)));
    }
    declarations.add_members(first_function, &mut code, diagnostics);
    declarations.locate(tree, configuration, diagnostics);
    declarations.check_externals(diagnostics);
    crate::lint::doubtful_declarations(tree, &code, first_function, declarations, diagnostics);
    if declarations.layout.size().is_none() {
        let largest = declarations.globals.values().max_by_key(|field| field.ty.size());
        diagnostics.push(
            codes::MEMORY_LIMIT.error(
                largest.map_or(Span::NOWHERE, |field| field.span),
                memory_exceeded("the set of globals"),
            ),
        );
    }
    code
}

impl Declarations {
    /// Records the names of all items before any is declared, since a declaration may mention a later one.
    fn announce(&mut self, items: &[Item<'_>]) {
        for &item in items {
            let name = &item.name().text;
            if item.is_record() {
                self.records.entry(name, || name.clone());
            }
            match item {
                Item::Type(_) => self.type_names.push(name.clone()),
                Item::Global(variable) => listed_name(variable)
                    .iter()
                    .chain([name])
                    .for_each(|name| *self.variable_names.entry(name, || ())),
                Item::Pou(pou) if matches!(pou.kind, PouKind::Program | PouKind::Function) => {
                    self.variable_names.entry(name, || ());
                }
                Item::Pou(pou) => {
                    self.type_names.push(name.clone());
                    for base in pou.bases.iter() {
                        self.extended.entry(base.last(), || ());
                    }
                }
            }
        }
    }

    /// Runs `resolve` with a new declarer, and keeps the enumerations and the static variables that it
    /// declares.
    pub(super) fn resolving<T>(
        &mut self,
        problems: &mut Vec<Diagnostic>,
        resolve: impl FnOnce(&mut Declarer<'_>) -> T,
    ) -> T {
        let mut resolver = Declarer::new(self, problems);
        let result = resolve(&mut resolver);
        let Declarer { enumerations, statics, .. } = resolver;
        self.layout = statics;
        self.add_enumerations(enumerations);
        result
    }

    fn add_type(&mut self, declaration: &ast::TypeDeclaration, problems: &mut Vec<Diagnostic>) {
        let ast::TypeDeclaration { name, ty, initializer, attributes } = declaration;
        let mut declared = self.resolving(problems, |resolver| {
            resolver.attributes = *attributes;
            resolver.declared(ty, initializer.as_ref(), Some(name))
        });
        // A structure with an error stays usable. Only its wrong members cannot be used.
        if let Some(error) = problems.iter().find(|problem| problem.is_error())
            && !(Item::Type(declaration).is_record() && matches!(declared.ty, crate::Type::Record(_)))
        {
            self.type_errors.entry(&name.text, || error.clone());
            if self.defers(error) {
                declared = crate::Type::Unknown.into();
            }
        }
        self.types.entry(&name.text, || NamedType { name: name.text.clone(), declared, span: name.span });
    }

    fn add_global(&mut self, variable: &ast::Variable, is_bundled: bool, problems: &mut Vec<Diagnostic>) {
        let mut field = self.resolving(problems, |resolver| {
            resolver.constants.is_bundled = is_bundled;
            resolver.field(variable)
        });
        if !matches!(field.storage, Storage::Located(_)) {
            field.storage = Storage::Global(self.layout.place(&field.ty));
        }
        self.globals.entry(&variable.name.text, || Field { is_implicit: is_bundled, ..field });
        if let Some(listed) = listed_name(variable) {
            self.globals.add_alias(&listed, &variable.name.text);
        }
    }
}

/// All items of `tree`, except those whose name is taken. A user's item replaces a bundled item of the same name.
/// `earlier` is empty, unless `tree` is the plant: then it has the names of the controllers' code.
fn distinct_items<'a>(
    tree: &'a ast::File,
    earlier: &Declarations,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Item<'a>> {
    let in_programs =
        tree.pous.iter().filter(|pou| pou.kind == PouKind::Program).flat_map(|pou| &pou.variables);
    let globals =
        tree.globals.iter().chain(in_programs.filter(|variable| variable.section == ast::Section::Global));
    let all = tree
        .types
        .iter()
        .map(Item::Type)
        .chain(tree.pous.iter().map(Item::Pou))
        .chain(globals.map(Item::Global));
    let (bundled, mut items): (Vec<Item<'a>>, Vec<Item<'a>>) =
        all.partition(|item| tree.bundled.contains(&item.name().span.file()));
    items.sort_by_key(|item| item.name().span);
    let mut type_names = NameMap::default();
    let mut global_names = NameMap::default();
    items.retain(|item| {
        let name = item.name();
        let is_global = matches!(item, Item::Global(_));
        let in_controller = match is_global {
            true => {
                earlier.globals.get(&name.text).filter(|global| !global.is_implicit).map(|global| global.span)
            }
            false => (earlier.pous.get(&name.text).filter(|pou| !pou.is_bundled).map(|pou| pou.span))
                .or(earlier.types.get(&name.text).map(|ty| ty.span)),
        };
        let problem = match (if is_global { &mut global_names } else { &mut type_names })
            .insert(&name.text, name.span)
        {
            Err(&earlier) if is_global => Some(
                declared_twice(name, earlier)
                    .with_note("all resources and programs share one set of globals"),
            ),
            Err(&earlier) => Some(declared_twice(name, earlier)),
            Ok(()) if !is_global && Elementary::named(&name.text).is_some() => Some(
                codes::DECLARED_TWICE.error(name.span, format!("`{name}` is the name of a built-in type")),
            ),
            Ok(()) => in_controller.map(|earlier| {
                declared_twice(name, earlier).with_note("the plant sees the names of the control code")
            }),
        };
        let is_fine = problem.is_none();
        diagnostics.extend(problem);
        is_fine
    });
    items.extend(bundled.into_iter().filter(|item| {
        !(if matches!(item, Item::Global(_)) { &global_names } else { &type_names })
            .contains(&item.name().text)
    }));
    items
}

impl Declarations {
    /// Reports each VAR_EXTERNAL that has no global, or has another type than its global.
    fn check_externals(&self, diagnostics: &mut Vec<Diagnostic>) {
        let fields = self.pous.values().flat_map(|pou| pou.record.fields.values());
        for Field { name, span, ty, .. } in fields
            .filter(|field| matches!(field.storage, Storage::External) && field.controller == self.controller)
        {
            match self.globals.get(name) {
                None => {
                    let hint = did_you_mean(name, self.globals.values().map(|global| global.name.as_str()));
                    let error = codes::MISSING_GLOBAL
                        .error(*span, format!("there is no global `{name}` for this VAR_EXTERNAL"));
                    diagnostics
                        .push(error.with_hint("declare it in a VAR_GLOBAL section").with_optional_hint(hint));
                }
                Some(global) if !global.ty.same_as(ty) => {
                    let message = format!("`{name}` is {ty} here, but the global is {}", global.ty);
                    diagnostics.push(
                        codes::TYPE_MISMATCH
                            .error(*span, message)
                            .with_related(global.span, "the global")
                            .with_hint("give both the same type")
                            .with_optional_hint(ty.hidden_difference(&global.ty)),
                    );
                }
                Some(_) => {}
            }
        }
    }

    /// Notes what in the configuration changes how POUs are laid out or lowered.
    fn note_configuration(&mut self, configuration: &ast::Configuration) {
        for setting in configuration.settings.iter().filter(|setting| setting.location.is_some()) {
            if let Some(ast::Selector::Member(name)) = setting.path.selectors.last() {
                self.relocated.entry(&name.text, || ());
            }
        }
        for instance in &configuration.programs {
            for (block, _) in &instance.block_tasks {
                self.blocks_with_tasks.entry(&format!("{}.{block}", instance.program), || ());
            }
        }
    }
}
