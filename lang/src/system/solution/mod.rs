//! Decides what each project of a solution is for, and which controllers they make.
//!
//! A project that has tasks is an *application*, unless an application refers to it: then it is a library, and its own
//! tasks do not run. A library that has TcUnit suites and a task is both, so that its tests are not lost.
//!
//! The applications share one controller, so that their variables need no prefix. If two of them declare one name, as
//! they do with TwinCAT's default `MAIN`, each gets a controller of its own, with a copy of its libraries.

mod names;

use self::names::Names;
use super::linkage::{self, Scope};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::name::NameMap;
use crate::source::{FileId, Sources, Span};
use crate::syntax::ast::{self, Name, PouKind, Reference, ScopeKind};

/// Whether the applications of a solution may become several controllers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Controllers {
    /// The settings have named the controller, so all its sources belong to it.
    One,
    AsNeeded,
}

/// One project of a solution.
pub(super) struct Project {
    /// The project file, and then the sources that it lists.
    files: Vec<FileId>,
    tree: ast::File,
    /// The positions of the projects that this one refers to.
    refers_to: Vec<usize>,
    /// The positions of the projects whose names this one uses without a reference.
    borrows_from: Vec<usize>,
}

impl Project {
    /// The project that `tree` was read from. The first of `files` is its project file.
    pub fn new(files: Vec<FileId>, tree: ast::File) -> Project {
        Project { files, tree, refers_to: Vec::new(), borrows_from: Vec::new() }
    }

    fn has_tasks(&self) -> bool {
        self.tree.configurations.iter().any(|configuration| !configuration.programs.is_empty())
    }

    fn name(&self, sources: &Sources) -> String {
        let named = self.tree.projects.first().and_then(|file| file.name.clone());
        named.unwrap_or_else(|| linkage::file_stem(self.files[0], sources))
    }

    fn span(&self) -> Span {
        self.tree.projects.first().map_or(Span::NOWHERE, |file| file.span)
    }
}

/// The projects of a solution, with the ways in which they use each other.
pub(super) struct Solution {
    projects: Vec<Project>,
    /// The names that each project declares and uses.
    names: Vec<Names>,
}

impl Solution {
    /// Finds out which of `projects` use which others. A use without a reference gets a warning.
    pub fn new(mut projects: Vec<Project>, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Solution {
        leave_out_tcunit(&mut projects, sources, diagnostics);
        let names = projects.iter().map(|project| Names::of(&project.tree, sources)).collect();
        let mut solution = Solution { projects, names };
        for user in 0..solution.projects.len() {
            solution.resolve_references(user, sources);
        }
        for user in 0..solution.projects.len() {
            solution.find_borrowed_names(user, sources, diagnostics);
        }
        solution
    }

    fn resolve_references(&mut self, user: usize, sources: &Sources) {
        let mut described = std::mem::take(&mut self.projects[user].tree.projects);
        for reference in described.iter_mut().flat_map(|file| &mut file.references) {
            let is_meant = |project: &Project| {
                project.tree.projects.iter().any(|file| linkage::refers_to(reference, file, sources))
            };
            if let Some(library) = self.projects.iter().position(is_meant) {
                reference.project = Some(self.projects[library].files[0]);
                self.projects[user].refers_to.push(library);
            }
        }
        self.projects[user].tree.projects = described;
    }

    /// Lets `user` use each project that declares a name which neither `user` nor its libraries have.
    fn find_borrowed_names(&mut self, user: usize, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
        let mut visible = self.reached_from(&[user]);
        for used in self.names[user].used.clone() {
            if visible.iter().any(|&project| self.names[project].has(&used.text)) {
                continue;
            }
            let owners = (0..self.projects.len()).filter(|&project| self.names[project].offers(&used.text));
            // A project without tasks is more likely to be the library.
            let Some(owner) = owners.min_by_key(|&project| self.projects[project].has_tasks()) else {
                continue;
            };
            let (own, other) = (self.projects[user].name(sources), self.projects[owner].name(sources));
            let message =
                format!("`{own}` uses `{used}` of the project `{other}`, but has no reference to it");
            diagnostics.push(
                codes::PROJECT_NOT_REFERENCED
                    .warning(used.span, message)
                    .with_note("scanrig compiles the two projects together, which TwinCAT would not do")
                    .with_hint(format!("add `{other}` to the references of `{own}`")),
            );
            let library = Some(self.projects[owner].files[0]);
            let project = &mut self.projects[user];
            project.borrows_from.push(owner);
            if let Some(file) = project.tree.projects.first_mut() {
                file.references.push(Reference { titles: Vec::new(), namespace: None, project: library });
            }
            visible = self.reached_from(&[user]);
        }
    }

    /// The projects `first`, and then all that they use, the nearest first.
    fn reached_from(&self, first: &[usize]) -> Vec<usize> {
        linkage::reached_from(first, |project| {
            let project = &self.projects[project];
            project.refers_to.iter().chain(&project.borrows_from).copied().collect()
        })
    }

    /// The positions of the projects whose programs run.
    fn applications(&self) -> Vec<usize> {
        let has_tasks = self.projects.iter().any(Project::has_tasks);
        let can_run = |project: &Project| match has_tasks {
            true => project.has_tasks(),
            false => project.tree.pous.iter().any(|pou| pou.kind == PouKind::Program),
        };
        let runnable: Vec<usize> =
            (0..self.projects.len()).filter(|&at| can_run(&self.projects[at])).collect();
        let libraries =
            |user: usize| linkage::reached_from(&[user], |at| self.projects[at].refers_to.clone());
        let mut is_library = vec![false; self.projects.len()];
        for &user in &runnable {
            // Projects that refer to each other in a circle are no libraries of each other.
            for library in libraries(user).into_iter().filter(|&library| !libraries(library).contains(&user))
            {
                is_library[library] = true;
            }
        }
        runnable.into_iter().filter(|&at| !is_library[at] || self.names[at].has_suites).collect()
    }

    /// Whether two of the `applications` declare the same name.
    fn have_same_name(&self, applications: &[usize]) -> bool {
        let mut owners = NameMap::default();
        applications.iter().any(|&project| {
            self.names[project].objects.iter().any(|name| *owners.entry(name, || project) != project)
        })
    }

    /// The scopes of each controller, with the controller's name if there are several.
    pub fn controllers(self, wanted: Controllers, sources: &Sources) -> Vec<(Option<Name>, Vec<Scope>)> {
        let applications = self.applications();
        let used = self.reached_from(&applications);
        // The first controller also compiles the libraries that nothing uses, so that they can be checked and tested.
        let unused: Vec<usize> = (0..self.projects.len()).filter(|project| !used.contains(project)).collect();
        let scopes = |applications: &[usize], others: &[usize]| {
            let members = self.reached_from(&[&self.reached_from(applications), others].concat());
            members
                .into_iter()
                .map(|project| self.scope(project, applications.contains(&project), sources))
                .collect()
        };
        if wanted == Controllers::One || !self.have_same_name(&applications) {
            return vec![(None, scopes(&applications, &unused))];
        }
        let mut taken = NameMap::default();
        let controllers = applications.iter().enumerate().map(|(position, &application)| {
            let project = &self.projects[application];
            let text = linkage::unique_identifier(&project.name(sources), &mut taken);
            let others = if position == 0 { &unused[..] } else { &[] };
            (Some(Name { text, span: project.span() }), scopes(&[application], others))
        });
        controllers.collect()
    }

    fn scope(&self, position: usize, is_application: bool, sources: &Sources) -> Scope {
        let project = &self.projects[position];
        let mut tree = project.tree.clone();
        if !is_application {
            tree.configurations.clear();
        }
        let kind = if is_application { ScopeKind::Application } else { ScopeKind::Project };
        Scope::new(kind, "", project.files.clone(), tree).described_by(&project.tree.projects, sources)
    }
}

/// Leaves out TcUnit's own sources if another project refers to them. With them, no suite could report its tests.
fn leave_out_tcunit(projects: &mut Vec<Project>, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let files = projects.iter().flat_map(|project| &project.tree.projects);
    let mut references = files.flat_map(|file| &file.references);
    let is_tcunit = |title: &String| title.eq_ignore_ascii_case("TcUnit");
    let Some(reference) = references.find(|reference| reference.titles.iter().any(is_tcunit)).cloned() else {
        return;
    };
    projects.retain(|project| {
        let is_meant = project.tree.projects.iter().any(|file| linkage::refers_to(&reference, file, sources));
        let message = "this copy of TcUnit is left out, because scanrig has its own";
        diagnostics.extend(is_meant.then(|| codes::TCUNIT_SOURCES_IGNORED.note(project.span(), message)));
        !is_meant
    });
}
