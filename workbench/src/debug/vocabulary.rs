//! The names that a front end can offer while the user types.

use std::sync::Arc;

use scanrig_lang::{Setup, Span, Variable, Viewpoint};

use crate::Workspace;

/// The most members of one variable that are offered.
const MOST_MEMBERS: usize = 10_000;

/// What can be named from one viewpoint. It does not borrow the session, so a line editor can own it.
///
/// The lists are neither sorted nor filtered by what has been typed so far.
#[derive(Clone)]
pub struct Vocabulary {
    setup: Arc<Setup>,
    from: Option<Viewpoint>,
    /// The user's files that hold code.
    files: Vec<String>,
}

/// Which variables a list has.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    All,
    /// Instances, and the arrays and structures in which instances may lie.
    Compound,
}

/// `speed`, for the variable `main.pump.speed`.
fn last_part(variable: &Variable) -> &str {
    variable.name().rsplit('.').next().unwrap_or_default()
}

impl Vocabulary {
    /// The names of `setup`. The variables of the instance or call `from` can be named without a prefix.
    pub fn new(workspace: &Workspace, setup: &Arc<Setup>, from: Option<Viewpoint>) -> Vocabulary {
        let names = workspace.files().into_iter().map(|file| workspace.file_name(file));
        // The names of bundled files start with `<library>`.
        let files = names.filter(|name| !name.starts_with('<')).map(String::from).collect();
        Vocabulary { setup: setup.clone(), from, files }
    }

    /// The names of the user's POUs.
    pub fn pous(&self) -> Vec<String> {
        let pous = self.setup.pous().filter(|&pou| !self.setup.is_bundled(pou));
        pous.map(|pou| self.setup.pou_name(pou).into()).collect()
    }

    /// The ways in which a place can start: POUs, files with a colon, and instances. `word` is what has been typed.
    pub fn places(&self, word: &str) -> Vec<String> {
        let mut places = self.pous();
        places.extend(self.files.iter().map(|name| format!("{name}:")));
        places.extend(self.names(word, Wanted::Compound));
        places
    }

    /// The members of the variable before the last dot of `word`. Without a dot, every word that can start a name.
    pub fn variables(&self, word: &str) -> Vec<String> {
        self.names(word, Wanted::All)
    }

    fn names(&self, word: &str, wanted: Wanted) -> Vec<String> {
        let setup = &self.setup;
        let fits = |variable: &Variable| wanted == Wanted::All || variable.ty().is_compound();
        if let Some((owner, _)) = word.rsplit_once('.') {
            let Ok(variable) = setup.variable_from(self.from, owner, Span::NOWHERE) else {
                return Vec::new();
            };
            let members = setup.members(&variable).take(MOST_MEMBERS).map(|(member, _)| member);
            return members.filter(fits).map(|member| format!("{owner}.{}", last_part(&member))).collect();
        }
        let roots = setup.roots();
        let programs = &roots[setup.globals().len()..];
        let members = programs.iter().flat_map(|program| setup.members(program)).map(|(member, _)| member);
        let mut names: Vec<String> = members.filter(fits).map(|member| last_part(&member).into()).collect();
        if let (Some(from), Wanted::All) = (self.from, wanted) {
            names.extend(setup.own_names(from.pou).into_iter().map(String::from));
        }
        names.extend(roots.iter().filter(|root| fits(root)).map(|root| root.name().to_string()));
        names
    }
}
