//! `scanrig new`.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use scanrig_lang::printable;

use crate::console::{Outcome, cannot_write, error, refuse, say};

const FILES: [(&str, &str); 3] = [
    ("main.st", include_str!("../template/main.st")),
    ("tests/light.cptest", include_str!("../template/tests/light.cptest")),
    ("tests/switches.csv", include_str!("../template/tests/switches.csv")),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder that is empty, or does not exist yet
    dir: PathBuf,
}

pub fn run(Arguments { dir }: &Arguments) -> Outcome {
    let name = dir.display().to_string();
    let is_visible = |entry: std::io::Result<fs::DirEntry>| {
        !entry.is_ok_and(|entry| entry.file_name().as_encoded_bytes().starts_with(b"."))
    };
    if dir.is_file() || fs::read_dir(dir).is_ok_and(|mut entries| entries.any(is_visible)) {
        return Err(refuse(
            error(format!("{name} already exists and is not an empty folder"))
                .with_hint("choose another name"),
        ));
    }
    fs::create_dir_all(dir.join("tests")).map_err(|cause| cannot_write(&name, &cause))?;
    for (file, text) in FILES {
        let path = dir.join(file);
        fs::File::create_new(&path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .map_err(|cause| cannot_write(&path.display().to_string(), &cause))?;
        say(&printable(&format!("created {}", path.display())))?;
    }
    say(&format!("\nRun its tests with: scanrig test {}", printable(&super::quoted(&name))))
}
