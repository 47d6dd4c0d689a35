//! Checks the structure of the source code itself.
#![allow(clippy::disallowed_methods, reason = "tests use real files and processes")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod modules;
mod tokens;

use std::path::{Path, PathBuf};

use modules::Crate;

/// The crates that have cycles. Remove a crate from this list to see them.
///
/// In `link`, a device knows its kind, and each kind opens a device.
const EXEMPT: &[&str] = &["link"];

/// The `src` folder of each library crate in the workspace that is not exempt.
fn libraries() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    let may_hold_crates = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || (entry.file_type().is_dir() && name != "target" && !name.starts_with('.'))
    };
    let folders = folders.filter_entry(may_hold_crates).map(|entry| entry.unwrap().into_path());
    let crates = folders.filter(|folder| folder.join("Cargo.toml").exists());
    let crates = crates.filter(|folder| EXEMPT.iter().all(|exempt| root.join(exempt) != *folder));
    crates.map(|folder| folder.join("src")).filter(|source| source.join("lib.rs").exists()).collect()
}

#[test]
fn sibling_modules_form_no_cycle() {
    let libraries = libraries();
    assert!(!libraries.is_empty());
    let mut problems = Vec::new();
    for library in libraries {
        let cycles = Crate::read(&library).cycles();
        problems.extend(cycles.iter().map(|cycle| format!("in {}: {cycle}", library.display())));
    }
    assert!(problems.is_empty(), "these modules use each other in a circle:\n{}", problems.join("\n"));
}

/// The first line of each cycle in a crate that has these files.
fn cycles(files: &[(&str, &str)]) -> Vec<String> {
    let library = Crate::from_files(|wanted| {
        files.iter().find(|(name, _)| *name == wanted).map(|(_, text)| text.to_string())
    });
    library.cycles().iter().map(|cycle| cycle.lines().next().unwrap().into()).collect()
}

#[test]
fn a_cycle_is_found_through_every_form_of_path() {
    let root = ("lib.rs", "mod a; mod b; pub use a::{A, A as Other};");
    let a = ("a.rs", "pub struct A(crate::b::B);");
    for b in [
        "use crate::a::A;",
        "use super::{a::{self}, b};",
        "fn f<'x>(c: &'x char) { if *c == '\"' { crate::A::new() } }",
        "use crate::Other;",
        "use super::*; struct B(A);",
        "mod inner { use super::super::a; }",
    ] {
        assert_eq!(cycles(&[root, a, ("b/mod.rs", b)]), ["a -> b -> a"], "{b}");
    }
}

#[test]
fn a_long_cycle_below_the_root_is_found() {
    let text = "mod outer { mod a { use super::b::B; } mod b { use super::c::C; } mod c { use crate::outer::a::A; } }";
    assert_eq!(cycles(&[("lib.rs", text)]), ["outer::a -> outer::b -> outer::c -> outer::a"]);
}

#[test]
fn comments_strings_tests_and_parents_make_no_cycle() {
    let root = ("lib.rs", "mod a; mod b; pub struct Root(b::B);");
    let a = ("a.rs", "use crate::b::B;");
    for b in [
        "/// See [`crate::a::A`].\n /* crate::a */",
        r##"const TEXTS: [&str; 2] = ["\" crate::a", r#"" crate::a"#];"##,
        "mod tests { fn f() { } use crate::a::A; }",
        "use crate::Root;",
    ] {
        assert_eq!(cycles(&[root, a, ("b.rs", b)]), [""; 0], "{b}");
    }
}
