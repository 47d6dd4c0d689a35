//! Reads the sources of a project and of its libraries into one tree.

use crate::diagnostic::Diagnostic;
use crate::dialect::Rules;
use crate::name::NameMap;
use crate::options::LibrarySetting;
use crate::source::Sources;
use crate::syntax::ast;
pub(super) use crate::syntax::formats::read_project as parse;

/// Adds what each library declares to `project`, unless the project or an earlier library has the same name.
///
/// The libraries are read even if `project` is `None` after an error, so that their errors are reported too.
pub(super) fn with_libraries(
    project: Option<ast::File>,
    sources: &mut Sources,
    libraries: &[LibrarySetting],
    rules: &Rules,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<ast::File> {
    libraries.iter().fold(project, |whole, library| {
        let mut tree = parse(sources, &library.files, &[], rules, diagnostics)?;
        let mut whole = whole?;
        leave_out_declared(&mut tree, &whole);
        // A library's own tasks run only its tests and examples.
        tree.configurations.clear();
        tree.libraries.push(library.name.clone());
        for pou in &mut tree.pous {
            pou.is_from_library = true;
            for method in &mut pou.methods {
                method.is_from_library = true;
            }
        }
        whole.append(tree);
        Some(whole)
    })
}

/// Removes from `library` the POUs, types and globals that `project` declares itself.
fn leave_out_declared(library: &mut ast::File, project: &ast::File) {
    let mut taken = NameMap::default();
    let pous = project.pous.iter().filter(|pou| !pou.is_bundled).map(|pou| &pou.name);
    for name in pous.chain(project.types.iter().map(|ty| &ty.name)) {
        taken.entry(&name.text, || ());
    }
    let mut lists = NameMap::default();
    // For each name of a global: whether a global of that name stands outside any list.
    let mut globals = NameMap::default();
    for global in &project.globals {
        if let Some(list) = &global.list {
            lists.entry(list, || ());
        }
        *globals.entry(&global.name.text, || false) |= global.list.is_none();
    }
    library.pous.retain(|pou| !taken.contains(&pou.name.text));
    library.types.retain(|ty| !taken.contains(&ty.name.text));
    // Two lists may each have a variable of one name, because the names of the lists tell them apart.
    library.globals.retain(|global| match (&global.list, globals.get(&global.name.text)) {
        (Some(list), is_unlisted) => {
            !lists.contains(list) && (global.attributes.is_qualified_only || is_unlisted != Some(&true))
        }
        (None, declared) => declared.is_none(),
    });
    // The name of a method starts with that of its POU.
    let is_kept = |name: &str| !taken.contains(name.split('.').next().unwrap_or(name));
    library.embedded.retain(|body| is_kept(&body.pou));
    library.diagrams.retain(|diagram| is_kept(&diagram.pou));
}
