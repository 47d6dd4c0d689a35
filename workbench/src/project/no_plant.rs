//! Tells the errors that `--no-plant` causes in tests from those that the tests have anyway.

use std::collections::HashSet;

use scanrig_cptest::{Suite, TestFile};
use scanrig_lang::{Diagnostic, Span};

use super::Project;
use crate::message::counted;
use crate::{codes, decode};

impl Project {
    /// Finds the errors among the sorted `diagnostics` of `files` that the plant would cure. One error, which comes
    /// first, takes the place of them all.
    pub(crate) fn blame_missing_plant(&mut self, files: &[TestFile], diagnostics: &mut Vec<Diagnostic>) {
        if !self.leaves_out_plant() || !diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        let remaining = self.errors_with_plant(files);
        let is_cured = |problem: &mut Diagnostic| match &remaining {
            Some(places) => {
                problem.is_error() && !places.contains(&problem.span()) && self.is_in(files, problem)
            }
            None => problem.code() == scanrig_lang::codes::UNKNOWN_VARIABLE,
        };
        let cured: Vec<Diagnostic> = diagnostics.extract_if(.., is_cured).collect();
        let Some(first) = cured.first() else { return };
        let mut names: Vec<&str> =
            cured.iter().map(|problem| self.sources.name(problem.span().file())).collect();
        names.dedup();
        let message = match remaining {
            Some(_) => "tests name variables of the plant, which `--no-plant` leaves out",
            None => "tests name unknown variables, and `--no-plant` leaves out the variables of the plant",
        };
        let error = codes::PLANT_LEFT_OUT
            .error(first.span(), message)
            .with_note(format!("in {} of {}", counted(cured.len(), "place"), names.join(", ")))
            .with_hint("drop `--no-plant`, or choose the tests of a file that needs no plant");
        diagnostics.insert(0, error);
    }

    /// Whether `problem` has a place in one of `files`.
    fn is_in(&self, files: &[TestFile], problem: &Diagnostic) -> bool {
        self.sources.position(problem.span()).is_some()
            && files.iter().flat_map(TestFile::with_included).any(|file| file == problem.span().file())
    }

    /// The places of the errors that `files` have even with the plant. They are not known if the plant has errors.
    fn errors_with_plant(&mut self, files: &[TestFile]) -> Option<HashSet<Span>> {
        let mut options = self.options.clone();
        let plant = self
            .files
            .plant
            .iter()
            .map(|path| decode::add_file(&*self.file_system, path, &mut self.sources).ok());
        options.plant.files = plant.collect::<Option<_>>()?;
        let program = scanrig_lang::compile(&mut self.sources, &self.shared, &options).program?;
        let mut problems = Vec::new();
        Suite::new(&program, &self.sources, files, &mut problems);
        Some(problems.iter().filter(|problem| problem.is_error()).map(Diagnostic::span).collect())
    }
}
