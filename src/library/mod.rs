//! The library's facade over the workbench. It adds simple defaults, and the deep stack that the compiler needs.

mod plc;
mod results;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use scanrig_lang::limits::with_deep_stack;
use scanrig_workbench::file_system::{Disk, FileSystem};
use scanrig_workbench::testing::TestOptions;
use scanrig_workbench::{Error, LoadOptions};

pub use self::plc::{FromValue, Plc};
pub use self::results::TestResults;

/// A project whose settings and sources have been read. Its tests are read when they are run.
pub struct Project(scanrig_workbench::Project);

impl Project {
    /// Opens the project in a folder on the disk, or the project of one source file.
    pub fn open(path: impl AsRef<Path>) -> Result<Project, Error> {
        Project::open_with(Arc::new(Disk::default()), path, &LoadOptions::default())
    }

    /// Like [`Project::open`], but on any file system and with options.
    pub fn open_with(
        files: Arc<dyn FileSystem>,
        path: impl AsRef<Path>,
        options: &LoadOptions,
    ) -> Result<Project, Error> {
        with_deep_stack(|| scanrig_workbench::Project::open(files, path.as_ref(), options)).map(Project)
    }

    /// Compiles the program, and returns a simulated controller that stands before its first scan.
    pub fn start(&mut self) -> Result<Plc, Error> {
        with_deep_stack(|| Plc::start(&mut self.0))
    }

    /// Runs all tests. A test that fails is not an error, but part of the results.
    pub fn test(&mut self) -> Result<TestResults, Error> {
        self.test_with(&TestOptions::default())
    }

    /// Like [`Project::test`], but `options` choose the tests, and the reports to write.
    pub fn test_with(&mut self, options: &TestOptions) -> Result<TestResults, Error> {
        with_deep_stack(|| TestResults::of(&mut self.0, options))
    }
}
