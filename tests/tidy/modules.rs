//! Finds the cycles between sibling modules of a crate, by reading the paths in its source.
//!
//! A path is followed through re-exports to the module that defines the item. A parent and its children may use each
//! other. Modules named `tests` are left out. A method call has no path, so it counts only through its type.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

use crate::tokens::{is_word, tokens};

/// The segments of a path. A module's path starts below the crate's root, so the root's is empty.
type Segments = Vec<String>;

/// For each module, the siblings that it uses, each with one example of such a use.
type Uses = BTreeMap<Segments, BTreeMap<Segments, String>>;

#[derive(Default)]
struct Module {
    /// The paths that `use` declarations import, by the names that they get here.
    imports: BTreeMap<String, Segments>,
    /// Every path in the module as it is written, single words included.
    paths: BTreeSet<Segments>,
}

/// The modules of one crate, by their paths.
#[derive(Default)]
pub struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    /// Reads the library whose `lib.rs` is in `folder`.
    pub fn read(folder: &Path) -> Crate {
        Crate::from_files(|file| fs::read_to_string(folder.join(file)).ok())
    }

    /// Reads a library through `text_of`, which gives the text of a file such as `lib.rs` or `a/mod.rs`.
    pub fn from_files(text_of: impl Fn(&str) -> Option<String>) -> Crate {
        let mut library = Crate::default();
        let mut unread = vec![Segments::new()];
        while let Some(module) = unread.pop() {
            let stem = if module.is_empty() { "lib".into() } else { module.join("/") };
            let text = text_of(&format!("{stem}.rs")).or_else(|| text_of(&format!("{stem}/mod.rs")));
            let text = text.unwrap_or_else(|| panic!("the module {stem} has no file"));
            library.add(module, &tokens(&text), &mut unread);
        }
        library
    }

    /// Records the module `name`. Its children that have files of their own are added to `unread`.
    fn add(&mut self, name: Segments, mut tokens: &[&str], unread: &mut Vec<Segments>) {
        let mut module = Module::default();
        let child = |child: &str| [name.clone(), vec![child.into()]].concat();
        while !tokens.is_empty() {
            tokens = match tokens {
                ["mod", "tests", ";", rest @ ..] => rest,
                ["mod", inner, ";", rest @ ..] => {
                    unread.push(child(inner));
                    rest
                }
                ["mod", inner, "{", rest @ ..] => {
                    let (body, rest) = rest.split_at(block_length(rest));
                    if *inner != "tests" {
                        self.add(child(inner), body, unread);
                    }
                    rest
                }
                ["use", rest @ ..] => module.add_import(Segments::new(), rest),
                [word, ..] if is_word(word) => {
                    let (path, rest) = take_path(Segments::new(), tokens);
                    module.paths.insert(path);
                    rest
                }
                _ => &tokens[1..],
            };
        }
        self.0.insert(name, module);
    }

    /// The module that defines what `path` names in the module `user`. `hops` counts the imports followed so far.
    fn defining_module(&self, user: &[String], path: &[String], hops: usize) -> Option<Segments> {
        let mut module = user.to_vec();
        for (position, segment) in path.iter().enumerate() {
            let child = [module.clone(), vec![segment.clone()]].concat();
            match segment.as_str() {
                "crate" => module.clear(),
                "self" => {}
                "super" => drop(module.pop()),
                _ if self.0.contains_key(&child) => module = child,
                // The limit ends the search for an import that has the name of its own crate, as in `use a::a`.
                _ if hops < 8 && self.0[&module].imports.contains_key(segment) => {
                    let imported = [&self.0[&module].imports[segment], &path[position + 1..]].concat();
                    return self.defining_module(&module, &imported, hops + 1);
                }
                // The path leads into another crate, or it is a local name.
                _ if position == 0 => return None,
                _ => break,
            }
        }
        Some(module)
    }

    fn sibling_uses(&self) -> Uses {
        let mut uses = Uses::new();
        for (user, module) in &self.0 {
            for path in module.paths.iter().cloned().chain(module.paths_through_globs()) {
                let Some(used) = self.defining_module(user, &path, 0) else { continue };
                if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                    let example = format!("{} uses {}", user.join("::"), path.join("::"));
                    let siblings = uses.entry(user[..=fork].to_vec()).or_default();
                    siblings.insert(used[..=fork].to_vec(), example);
                }
            }
        }
        uses
    }

    /// A description of the shortest cycle through each module that is in one.
    pub fn cycles(&self) -> BTreeSet<String> {
        let uses = self.sibling_uses();
        let describe = |mut cycle: Vec<&Segments>| {
            // The same cycle is found from each of its modules, so it gets a fixed start.
            let first = (0..cycle.len()).min_by_key(|&position| cycle[position]).unwrap_or(0);
            cycle.rotate_left(first);
            cycle.push(cycle[0]);
            let names: Vec<String> = cycle.iter().map(|module| module.join("::")).collect();
            let examples: Vec<&str> = cycle.windows(2).map(|pair| uses[pair[0]][pair[1]].as_str()).collect();
            format!("{}\n    {}", names.join(" -> "), examples.join("\n    "))
        };
        uses.keys().filter_map(|start| shortest_cycle(&uses, start)).map(describe).collect()
    }
}

impl Module {
    /// Records the tree of a `use` declaration that `tokens` start with, and returns the tokens after it.
    fn add_import<'t, 's>(&mut self, prefix: Segments, tokens: &'t [&'s str]) -> &'t [&'s str] {
        let (mut path, mut rest) = take_path(prefix, tokens);
        if rest.first() == Some(&"{") {
            while let ["{" | ",", inner @ ..] = rest {
                rest = if inner.first() == Some(&"}") { inner } else { self.add_import(path.clone(), inner) };
            }
            return &rest[1..];
        }
        path.pop_if(|last| last == "self");
        let mut name = path.last().cloned().unwrap_or_default();
        if let ["as", alias, after @ ..] = rest {
            name = alias.to_string();
            rest = after;
        } else if let ["*", after @ ..] = rest {
            name = format!("*{}", path.join("::"));
            rest = after;
        }
        self.imports.insert(name, path.clone());
        self.paths.insert(path);
        rest
    }

    /// What the module's paths would mean if their first names came from an import such as `use super::*`.
    fn paths_through_globs(&self) -> impl Iterator<Item = Segments> {
        let globs = self.imports.iter().filter(|(name, _)| name.starts_with('*'));
        // A single lower-case word is more likely a variable than a module.
        let is_item = |path: &&Segments| match &path[..] {
            [word] => word.starts_with(char::is_uppercase),
            path => path.first().is_some_and(|first| !["crate", "self", "super"].contains(&first.as_str())),
        };
        globs.flat_map(move |(_, glob)| {
            self.paths.iter().filter(is_item).map(|path| [&glob[..], path].concat())
        })
    }
}

/// Appends the path that `tokens` start with to `path`, and returns the tokens after it too.
fn take_path<'t, 's>(mut path: Segments, mut tokens: &'t [&'s str]) -> (Segments, &'t [&'s str]) {
    while let [word, rest @ ..] = tokens
        && is_word(word)
    {
        path.push(word.to_string());
        match rest {
            ["::", rest @ ..] => tokens = rest,
            _ => return (path, rest),
        }
    }
    (path, tokens)
}

/// The number of tokens before the brace that closes the current block.
fn block_length(tokens: &[&str]) -> usize {
    let mut depth = 1;
    let closes = |token: &&str| {
        depth += i32::from(*token == "{") - i32::from(*token == "}");
        depth == 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

/// The modules on a shortest way from `start` back to itself, by a breadth-first search.
fn shortest_cycle<'a>(uses: &'a Uses, start: &'a Segments) -> Option<Vec<&'a Segments>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for next in uses.get(*way.last()?).into_iter().flat_map(BTreeMap::keys) {
            if next == start {
                return Some(way);
            }
            if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}
