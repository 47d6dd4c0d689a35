//! `scanrig new`: writes a small working project from the files in `src/template`.

use std::ffi::OsString;
use std::path::PathBuf;

use scanrig_lang::printable;
use scanrig_workbench::codes;
use scanrig_workbench::message::{Unplaced, shell_quoted, write_failed};
use scanrig_workbench::output::Output;

use crate::console::{Console, Outcome};

const FILES: [(&str, &str); 3] = [
    ("main.st", include_str!("../template/main.st")),
    ("tests/light.cptest", include_str!("../template/tests/light.cptest")),
    ("tests/switches.csv", include_str!("../template/tests/switches.csv")),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder for the new project. It must be empty, or not exist yet
    dir: PathBuf,
}

pub fn run(Arguments { dir }: &Arguments, console: &mut Console) -> Outcome {
    let files = &*console.files;
    let name = dir.display().to_string();
    // A folder that holds only hidden entries, such as `.git`, counts as empty.
    let is_visible = |name: &OsString| !name.as_encoded_bytes().starts_with(b".");
    let is_taken = files.exists(dir) && !files.list(dir).is_ok_and(|names| !names.iter().any(is_visible));
    if is_taken {
        let error = codes::FOLDER_NOT_EMPTY
            .unplaced_error(format!("{name} already exists and is not an empty folder"));
        return Err(error.with_hint("choose another name").into());
    }
    files.create_folders(&dir.join("tests")).map_err(|cause| write_failed(&name, &cause))?;
    for (file, text) in FILES {
        let path = dir.join(file);
        Output::create(files, &path, &[])?.store(text.as_bytes())?;
        console.say(&printable(&format!("created {}", path.display())))?;
    }
    console.say(&format!("\nRun its tests with: scanrig test {}", printable(&shell_quoted(&name))))
}
