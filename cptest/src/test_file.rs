//! The kinds of file that hold tests: scripts, tables and LogixPlcTester cases.

use std::collections::HashSet;

use scanrig_lang::{Diagnostic, FileId, Sources, Span, limits};

use crate::labels::Labels;
use crate::plan::{Checked, Test, errors_among};
use crate::points::Points;
use crate::script::{Includes, Script};
use crate::setups::Setups;
use crate::{logix, table};

/// A file of tests, split up but not yet checked.
pub struct TestFile {
    file: FileId,
    stem: String,
    form: Form,
}

enum Form {
    Script(Box<Script>),
    Table,
    /// A LogixPlcTester case, with the name of its one test.
    Logix(String),
}

impl TestFile {
    /// A CPTest script. The names of its tests start with `stem`. No file is read, so an INCLUDE in it is an error.
    pub fn script(sources: &Sources, file: FileId, stem: &str) -> TestFile {
        TestFile::script_with(sources, file, stem, &Includes::default())
    }

    /// Like [`TestFile::script`], but `includes` tells what each INCLUDE leads to.
    #[doc(hidden)]
    pub fn script_with(sources: &Sources, file: FileId, stem: &str, includes: &Includes) -> TestFile {
        let script = limits::with_deep_stack(|| Script::split(sources, file, includes));
        TestFile { file, stem: stem.into(), form: Form::Script(script.into()) }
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

    pub(crate) fn as_script(&self) -> Option<&Script> {
        match &self.form {
            Form::Script(script) => Some(script),
            _ => None,
        }
    }

    /// The file itself, and each file that it includes, directly or not.
    #[doc(hidden)]
    pub fn with_included(&self) -> impl Iterator<Item = FileId> {
        [self.file]
            .into_iter()
            .chain(self.as_script().map(Script::included).unwrap_or_default().iter().copied())
    }

    /// Whether the file has DEFINEs for other files, and no test of its own.
    #[doc(hidden)]
    pub fn only_defines(&self) -> bool {
        self.as_script().is_some_and(Script::only_defines)
    }

    /// The names of the file's tests, in order.
    pub fn names(&self) -> Vec<String> {
        match &self.form {
            Form::Script(script) => script.names(&self.stem),
            Form::Table => vec![self.stem.clone()],
            Form::Logix(name) => vec![name.clone()],
        }
    }

    /// The weight of each of the file's tests in a mark, in order.
    #[doc(hidden)]
    pub fn points(&self, sources: &Sources) -> Vec<Points> {
        match &self.form {
            Form::Script(script) => script.points(),
            Form::Table => vec![table::points(sources, self.file)],
            Form::Logix(_) => vec![Points::ONE],
        }
    }

    /// What TAG, SKIP and KNOWN FAILURE say about each of the file's tests, in order.
    pub fn labels(&self, sources: &Sources) -> Vec<Labels> {
        match &self.form {
            Form::Script(script) => script.labels(),
            Form::Table => vec![table::labels(sources, self.file)],
            Form::Logix(_) => vec![Labels::default()],
        }
    }

    /// Checks every line of the file against its setups, and gives a result for each of its tests. All problems go to
    /// `diagnostics`, also those that a result has. `used` gets the place of each DEFINE that a test uses.
    pub(crate) fn check(
        &self,
        sources: &Sources,
        setups: &mut Setups<'_>,
        used: &mut HashSet<Span>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Checked> {
        let tests =
            self.check_steps(sources, setups, used, diagnostics).into_iter().zip(self.labels(sources));
        tests.map(|(checked, labels)| checked.map(|test| Test { labels, ..test })).collect()
    }

    fn check_steps(
        &self,
        sources: &Sources,
        setups: &mut Setups<'_>,
        used: &mut HashSet<Span>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Checked> {
        let start = diagnostics.len();
        let test = match &self.form {
            Form::Script(script) => return script.check(&self.stem, sources, setups, used, diagnostics),
            Form::Table => table::check(sources, self.file, &self.stem, setups, diagnostics),
            Form::Logix(name) => logix::check(sources, self.file, name, setups, diagnostics),
        };
        let errors = errors_among(&diagnostics[start..]);
        vec![test.filter(|_| errors.is_empty()).ok_or(errors)]
    }
}
