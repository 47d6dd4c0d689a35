//! Tells what a file is to a project: by its extension, and for XML by its root element.

use std::io::Read;
use std::path::Path;

use scanrig_lang::Diagnostic;

use super::twincat;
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
        "st" | "il" | "exp" | "plcproj" => Role::Source,
        "cptest" => Role::Test(TestKind::Script),
        "accepted" => Role::AcceptedLog,
        "csv" | "tsv" if is_under_tests => Role::Test(TestKind::Table),
        _ if is_under_tests && workbook::is_workbook(path) => Role::Test(TestKind::Workbook),
        "xls" | "xlsb" | "ods" if is_under_tests => Role::Test(TestKind::Unreadable),
        "xml" => {
            let start = start_of(file_system, path)?;
            match root_element(&start) {
                // Build tools call their files projects too.
                "project"
                    if start.contains("plcopen.org")
                        || start.contains("fileHeader")
                        || start.contains("<pous") =>
                {
                    Role::Source
                }
                // An editor keeps each extension in a folder such as `py_ext_0@py_ext`.
                "CFile" | "PyFile"
                    if start.contains("<variable ")
                        && path
                            .parent()
                            .and_then(Path::file_name)
                            .is_some_and(|folder| folder.as_encoded_bytes().contains(&b'@')) =>
                {
                    Role::Source
                }
                "Test_Case" if is_under_tests => Role::Test(TestKind::Logix),
                // An editor's main file that is damaged this early must still be reported.
                "" | "project"
                    if path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("plc.xml")) =>
                {
                    Role::Source
                }
                "" if is_under_tests => Role::Test(TestKind::Logix),
                _ => Role::Other,
            }
        }
        _ if twincat::is_object(path) => Role::Source,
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

/// The name of the first element, without its prefix. The text need not be well-formed.
pub fn root_element(mut rest: &str) -> &str {
    while let Some((_, tag)) = rest.split_once('<') {
        if tag.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            let name =
                tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next().unwrap_or_default();
            return name.rsplit(':').next().unwrap_or(name);
        }
        rest =
            if tag.starts_with("!--") { tag.split_once("-->").map_or("", |(_, after)| after) } else { tag };
    }
    ""
}
