//! Runs the manual. Each page has a folder with the example projects and `tests/manual`, and its blocks act on that.
//!
//! A block that names a file is saved there, and in the end its project must pass. The commands in `sh` and `yaml` must
//! succeed. Those in `console` must print the lines that follow them, in order.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::background::Background;
use super::{Folder, monitor, repository};

fn pages() -> Vec<PathBuf> {
    let all = ["README.md", "docs", "projects"]
        .into_iter()
        .flat_map(|root| walkdir::WalkDir::new(repository(root)));
    all.map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|own| own == "md"))
        .collect()
}

fn run_commands(folder: &Folder, lines: &str) {
    let (mut _server, mut port) = (None, 0);
    for line in lines.lines().map(|line| line.replace("cargo run --release --", "scanrig")) {
        let Some(command) = line.trim_start_matches("      - run: ").strip_prefix("scanrig ") else {
            continue;
        };
        let words = shlex::split(&command.replace(":5020", &format!(":{port}"))).unwrap();
        if words[0] == "monitor" {
            monitor::look_at(folder, &words);
        } else if command.contains("--modbus") {
            let started = Background::serving(folder, &words.join(" ").replace("5020", "0"));
            (_server, port) = (Some(started.0), started.1);
        } else {
            folder.run_with(words).exits(0);
        }
    }
}

fn run_sessions(folder: &Folder, block: &str) {
    for session in block.split("$ scanrig ").skip(1) {
        let (command, rest) = session.split_once('\n').unwrap();
        let (typed, shown): (Vec<&str>, Vec<&str>) =
            rest.lines().partition(|line| line.starts_with("(scanrig) "));
        let ran = folder.pipe(shlex::split(command).unwrap(), &typed.join("\n").replace("(scanrig) ", ""));
        let mut printed = ran.exits(shown.iter().any(|line| line.starts_with("FAIL")).into()).lines();
        for line in shown.into_iter().filter(|line| *line != "...") {
            assert!(
                printed.any(|own| own == line),
                "`{line}` is not in its place in\n{}{}",
                ran.stdout,
                ran.stderr
            );
        }
    }
}

/// Returns the number of blocks that it has used.
fn run_page(page: &Path) -> usize {
    let text = std::fs::read_to_string(page).unwrap();
    let mut folder = Folder::new().with_copy("tests/manual", "").with_copy("projects", "projects");
    let (mut projects, mut used) = (BTreeSet::new(), 0);
    for (info, block) in text.split("```").skip(1).step_by(2).map(|fenced| fenced.split_once('\n').unwrap()) {
        match info.split_once(' ').unwrap_or((info, "")) {
            // Blocks of Rust are documentation tests of the library.
            ("" | "rust", _) => continue,
            ("sh", _) => run_commands(&folder, block),
            ("yaml", _) => run_commands(&Folder::example("engine"), block),
            ("console", _) => run_sessions(&folder, block),
            (_, "") => panic!("a block of {info} in {} names no file", page.display()),
            ("diff", file) => {
                let (old, new) = block.strip_prefix('-').unwrap().split_once("\n+").unwrap();
                folder = folder.changed(file, old, new.trim_end());
            }
            (_, file) => {
                let depth = 1 + usize::from(file.starts_with("projects/"));
                projects.extend(
                    file.contains('/').then(|| file.split('/').take(depth).collect::<Vec<_>>().join("/")),
                );
                folder = folder.with(file, block);
            }
        }
        used += 1;
    }
    for project in projects {
        folder.run(&format!("check {project}")).exits(0);
        let tested = folder.run(&format!("test {project}"));
        if !tested.stderr.contains("no test found") && project != "remote" {
            tested.exits(0);
        }
    }
    used
}

#[test]
fn its_commands_and_examples_work() {
    assert!(pages().iter().map(|page| run_page(page)).sum::<usize>() > 30);
}

#[test]
fn its_links_lead_somewhere() {
    let anchor = |heading: &str| {
        heading
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.contains("://"))
        {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines()
                    .filter(|line| line.starts_with('#'))
                    .any(|line| anchor(line.trim_start_matches('#')) == wanted)
            };
            assert!(target.exists() && (wanted.is_empty() || has_heading()), "{link} in {}", page.display());
        }
    }
}

#[test]
fn no_exercise_is_solved_by_its_start() {
    for name in ["exercise-1-motor", "exercise-2-crossing", "exercise-3-pumps"] {
        Folder::example(name).run("test start.st").exits(1);
    }
}
