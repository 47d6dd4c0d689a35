//! The file systems behave alike, and an overlay shows its buffers.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::{LAMP, checked, codes_of, memory};
use crate::file_system::{Disk, FileSystem, LockError, Memory, Overlay};

fn text(files: &dyn FileSystem, path: &Path) -> String {
    io::read_to_string(files.open(path).unwrap()).unwrap()
}

/// Checks what every file system must do, in the empty folder `root`.
fn keeps_the_contract(files: &dyn FileSystem, root: &Path) {
    let folder = root.join("a/b");
    let file = folder.join("f.txt");
    assert_eq!(files.create(&file).err().unwrap().kind(), io::ErrorKind::NotFound);
    files.create_folders(&folder).unwrap();
    files.store_durably(&file, b"old").unwrap();
    assert!(files.is_folder(&folder) && files.is_file(&file) && !files.exists(&root.join("c")));
    assert!(files.is_same_file(&file, &folder.join("../b/./f.txt")));
    assert!(
        files.create(&folder).is_err() && files.list(&file).is_err() && files.create_folders(&file).is_err()
    );

    let mut dropped = files.create(&file).unwrap();
    dropped.write_all(b"half").unwrap();
    drop(dropped);
    assert_eq!(text(files, &file), "old");
    let mut committed = files.create(&file).unwrap();
    committed.write_all(b"new").unwrap();
    assert_eq!(text(files, &file), "old");
    committed.commit().unwrap();
    assert_eq!(text(files, &file), "new");

    let lock = files.lock(&file).unwrap();
    assert!(matches!(files.lock(&file), Err(LockError::InUse)));
    drop(lock);
    assert!(files.lock(&file).is_ok());
    assert_eq!(files.list(&folder).unwrap(), ["f.txt"]);
}

#[test]
fn all_three_keep_the_contract() {
    keeps_the_contract(&Disk::default(), tempfile::tempdir().unwrap().path());
    keeps_the_contract(&Memory::default(), Path::new("."));
    keeps_the_contract(&Overlay::new(Arc::new(Memory::default())), Path::new("/"));
}

#[test]
fn an_overlay_shows_unsaved_buffers_to_a_project() {
    let saved = memory(&[("demo/p.st", LAMP)]);
    let overlay = Arc::new(Overlay::new(Arc::new(saved.clone())));
    let codes = || codes_of(&checked(overlay.clone(), "demo").unwrap().diagnostics);

    overlay.set(Path::new("./demo/p.st"), &LAMP.replace(":= Start", ":= Not_(Start)")).unwrap();
    assert_eq!(codes(), ["unknown-function"]);
    let function = "FUNCTION Not_ : BOOL VAR_INPUT x : BOOL; END_VAR Not_ := NOT x; END_FUNCTION";
    overlay.set(Path::new("demo/unsaved.st"), function).unwrap();
    assert!(codes().is_empty());
    overlay.remove(Path::new("demo/unsaved.st"));
    assert_eq!(codes(), ["unknown-function"]);
    overlay.remove(Path::new("demo/p.st"));
    assert!(codes().is_empty());

    assert_eq!(&*saved.contents("demo/p.st").unwrap(), LAMP.as_bytes());
    assert!(overlay.set(Path::new("missing/p.st"), LAMP).is_err());
}

#[cfg(unix)]
#[test]
fn a_link_to_a_folder_above_is_not_followed() {
    let folder = tempfile::tempdir().unwrap();
    let disk = Arc::new(Disk::default());
    disk.create_folders(&folder.path().join("src")).unwrap();
    disk.store_durably(&folder.path().join("src/p.st"), LAMP.as_bytes()).unwrap();
    std::os::unix::fs::symlink("..", folder.path().join("src/up")).unwrap();
    let findings = checked(disk, folder.path().to_str().unwrap()).unwrap();
    assert_eq!((findings.files, findings.diagnostics.len()), (1, 0));
}
