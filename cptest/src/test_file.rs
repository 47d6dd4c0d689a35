//! The kinds of file that hold tests: scripts, tables and LogixPlcTester cases.

use scanrig_lang::{Diagnostic, FileId, Sources, limits};

use crate::plan::Test;
use crate::script::Script;
use crate::setups::Setups;
use crate::{logix, table};

/// A file of tests, split up but not yet checked.
pub struct TestFile {
    file: FileId,
    stem: String,
    form: Form,
}

enum Form {
    Script(Script),
    Table,
    /// A LogixPlcTester case, with the name of its one test.
    Logix(String),
}

impl TestFile {
    /// A CPTest script. The names of its tests start with `stem`.
    pub fn script(sources: &Sources, file: FileId, stem: &str) -> TestFile {
        TestFile { file, stem: stem.into(), form: Form::Script(Script::split(sources, file)) }
    }

    /// A table, which is one test named `stem`.
    pub fn table(file: FileId, stem: &str) -> TestFile {
        TestFile { file, stem: stem.into(), form: Form::Table }
    }

    /// A test case of LogixPlcTester, which is one test.
    pub fn logix(sources: &Sources, file: FileId, stem: &str) -> TestFile {
        TestFile {
            file,
            stem: stem.into(),
            form: Form::Logix(limits::with_deep_stack(|| logix::name(sources, file, stem))),
        }
    }

    /// The file among the sources.
    pub fn file(&self) -> FileId {
        self.file
    }

    /// The names of the file's tests, in order.
    pub fn names(&self) -> Vec<String> {
        match &self.form {
            Form::Script(script) => script.names(&self.stem),
            Form::Table => vec![self.stem.clone()],
            Form::Logix(name) => vec![name.clone()],
        }
    }

    /// Checks every line of the file against its setups, and gives its tests.
    pub(crate) fn check(
        &self,
        sources: &Sources,
        setups: &mut Setups<'_>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Test> {
        match &self.form {
            Form::Script(script) => script.check(&self.stem, setups, diagnostics),
            Form::Table => Vec::from_iter(table::check(sources, self.file, &self.stem, setups, diagnostics)),
            Form::Logix(name) => Vec::from_iter(logix::check(sources, self.file, name, setups, diagnostics)),
        }
    }
}
