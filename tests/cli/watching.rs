//! `test --watch` runs again after each change, even one that replaces a whole folder.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use crate::background::{Background, eventually};
use crate::{Folder, PUMP};

/// Writes a project whose only test has the name `test`.
fn write_project(folder: &Folder, name: &str, test: &str) {
    fs::create_dir_all(folder.path(name)).unwrap();
    fs::write(folder.path(name).join("pump.st"), PUMP).unwrap();
    write_test(folder, name, test);
}

fn write_test(folder: &Folder, project: &str, test: &str) {
    fs::write(folder.path(project).join("t.cptest"), format!("TEST {test}\nCHECK NOT PUMP")).unwrap();
}

fn watch(folder: &Folder, directory: &str, project: &str) -> Background {
    let output = fs::File::create(folder.path("output")).unwrap();
    let mut command = Command::new(crate::binary());
    command.current_dir(folder.path(directory)).args(["test", project, "--watch"]);
    Background(command.stdout(output.try_clone().unwrap()).stderr(output).spawn().unwrap())
}

#[track_caller]
fn shows(folder: &Folder, phrase: &str) {
    eventually(|| folder.read("output").contains(phrase));
}

#[test]
fn a_file_that_is_included_from_outside_the_project_is_watched() {
    let folder = Folder::new()
        .with("demo/pump.st", PUMP)
        .with("demo/t.cptest", "INCLUDE ../lib/steps.cptest\nDO look")
        .with("lib/steps.cptest", "DEFINE look\nCHECK NOT PUMP\nEND");
    let _process = watch(&folder, "", "demo");
    shows(&folder, "PASS  t");
    fs::write(folder.path("lib/steps.cptest"), "DEFINE look\nCHECK PUMP\nEND").unwrap();
    shows(&folder, "FAIL  t");
}

#[test]
fn a_folder_that_is_replaced_is_still_watched() {
    for (directory, project) in [("", "demo"), ("demo", ".")] {
        let folder = Folder::new();
        write_project(&folder, "demo", "first");
        let _process = watch(&folder, directory, project);
        shows(&folder, "t::first");

        write_project(&folder, "next", "swapped");
        fs::rename(folder.path("demo"), folder.path("old")).unwrap();
        fs::rename(folder.path("next"), folder.path("demo")).unwrap();
        shows(&folder, "t::swapped");
        write_test(&folder, "demo", "edited");
        shows(&folder, "t::edited");

        fs::remove_dir_all(folder.path("demo")).unwrap();
        shows(&folder, "error");
        write_project(&folder, "demo", "recreated");
        shows(&folder, "t::recreated");
        write_test(&folder, "demo", "last");
        shows(&folder, "t::last");
    }
}

#[test]
fn a_link_that_leads_elsewhere_is_followed() {
    let folder = Folder::new();
    write_project(&folder, "one", "first");
    write_project(&folder, "two", "second");
    std::os::unix::fs::symlink("one", folder.path("demo")).unwrap();
    let _process = watch(&folder, "", "demo");
    shows(&folder, "t::first");
    fs::remove_file(folder.path("demo")).unwrap();
    std::os::unix::fs::symlink("two", folder.path("demo")).unwrap();
    shows(&folder, "t::second");
    write_test(&folder, "two", "edited");
    shows(&folder, "t::edited");
}

#[test]
fn a_folder_that_is_moved_out_of_the_project_is_a_change() {
    let folder = Folder::new().with("demo/more/u.cptest", "CHECK NOT PUMP");
    write_project(&folder, "demo", "first");
    let _process = watch(&folder, "", "demo");
    shows(&folder, "2 passed");
    fs::rename(folder.path("demo/more"), folder.path("more")).unwrap();
    shows(&folder, "1 passed");
}
