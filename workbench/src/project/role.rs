//! Tells what a file is to a project: by its extension, and for XML by its root element.

use std::io::Read;
use std::path::Path;

use scanrig_lang::{Diagnostic, is_source, root_element};

use crate::decode::{self, workbook};
use crate::file_system::FileSystem;

/// The root element of an XML file stands within this many bytes of the file's start.
const XML_PROLOG: u64 = 64 << 10;

/// The format of a file of tests.
#[derive(Clone, Copy)]
pub enum TestKind {
    Script,
    Table,
    Workbook,
    /// A spreadsheet in a format that cannot be read.
    Unreadable,
    /// A LogixPlcTester case.
    Logix,
}

/// What a file is to a project.
pub enum Role {
    Source,
    Test(TestKind),
    AcceptedLog,
    /// The file is not part of the project.
    Other,
}

/// The kind of folder that a file is in. Tables count as tests only under a folder called `tests`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FolderKind {
    UnderTests,
    /// Under a folder such as `test`.
    UnderMisspeltTests,
    Elsewhere,
}

impl FolderKind {
    /// The location of `path` in the project whose folder is `root`.
    pub fn of(root: &Path, path: &Path) -> FolderKind {
        let folders = path.strip_prefix(root).unwrap_or(path).parent().unwrap_or(Path::new(""));
        if folders.iter().any(|name| name.eq_ignore_ascii_case("tests")) {
            FolderKind::UnderTests
        } else if folders.iter().any(is_like_tests) {
            FolderKind::UnderMisspeltTests
        } else {
            FolderKind::Elsewhere
        }
    }
}

/// Whether a folder's name is `tests`, or nearly so.
pub fn is_like_tests(name: &std::ffi::OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    let name = name.trim_matches(|c: char| !c.is_alphanumeric());
    name.contains("test") || ["tets", "tsts", "tst", "tetss", "tsets", "tesst", "tess"].contains(&name)
}

/// The role of the file at `path`. It is an error if an XML file cannot be opened.
pub fn role(file_system: &dyn FileSystem, path: &Path, location: FolderKind) -> Result<Role, Diagnostic> {
    let is_under_tests = location == FolderKind::UnderTests;
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    Ok(match extension.as_str() {
        _ if is_source(path, || start_of(file_system, path))? => Role::Source,
        "cptest" => Role::Test(TestKind::Script),
        "accepted" => Role::AcceptedLog,
        "csv" | "tsv" if is_under_tests => Role::Test(TestKind::Table),
        _ if is_under_tests && workbook::is_workbook(path) => Role::Test(TestKind::Workbook),
        "xls" | "xlsb" | "ods" if is_under_tests => Role::Test(TestKind::Unreadable),
        // XML with no element at all is taken as a damaged case, so that it is reported.
        "xml"
            if is_under_tests && matches!(root_element(&start_of(file_system, path)?), "Test_Case" | "") =>
        {
            Role::Test(TestKind::Logix)
        }
        _ => Role::Other,
    })
}

/// The first part of a file, as text.
pub fn start_of(file_system: &dyn FileSystem, path: &Path) -> Result<String, Diagnostic> {
    let mut start = Vec::new();
    // A file that is not text is not part of the project, so an error here only ends the search.
    let _ = decode::open(file_system, path)?.take(XML_PROLOG).read_to_end(&mut start);
    Ok(String::from_utf8_lossy(&start).into_owned())
}
