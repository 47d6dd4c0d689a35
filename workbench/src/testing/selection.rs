//! Finds and checks the tests that a command is to run.

use std::collections::BTreeSet;
use std::path::Path;

use scanrig_cptest::{Labels, Suite, TestFile};
use scanrig_lang::{Diagnostic, Program, did_you_mean, sort_diagnostics};

use crate::message::Unplaced;
use crate::project::has_in_name;
use crate::{Error, Listener, Notice, Project, codes};

/// Which tests are wanted. TcUnit suites must run to show which tests they have, so it also says how those run.
pub struct TestSelection<'a> {
    /// A part of the names of the wanted tests.
    pub filter: Option<&'a str>,
    /// If there are any: a wanted test has at least one of these tags.
    pub tags: &'a [String],
    /// A wanted test has none of these texts in its name.
    pub excluded: &'a [String],
    /// The number of TcUnit suites that run at a time. 0 means one for each core.
    pub jobs: usize,
    /// Whether TcUnit suites keep their logs.
    pub keeps_logs: bool,
    pub compared_logs: ComparedLogs,
}

/// Which tests compare their log with their accepted log.
#[derive(Clone, Copy)]
pub enum ComparedLogs {
    All,
    /// Only the known failures. Their logs are never accepted, and a different log may be how they fail.
    OfKnownFailures,
    None,
}

/// The most tags that a hint lists.
const MOST_TAGS_SHOWN: usize = 20;

pub struct Selected {
    /// The wanted tests. There is at least one.
    pub suite: Suite,
    /// All files of tests, wanted or not.
    pub files: Vec<TestFile>,
    /// The labels of all tests in `files`.
    pub all_labels: Vec<Labels>,
    /// The warnings about the tests that belong to no single test.
    pub warnings: Vec<Diagnostic>,
}

/// The error for a folder that the user has named for its tests, but that has none.
pub fn none_in(folder: &Path) -> Diagnostic {
    codes::NO_TEST_FOUND
        .unplaced_error(format!("no test found in {}", folder.display()))
        .with_hint("such a folder holds .cptest scripts, .csv or .xlsx tables, or LogixPlcTester cases")
}

impl TestSelection<'_> {
    /// Reads the project's tests. Each file that holds a wanted test is checked as a whole.
    pub fn select(
        &self,
        project: &mut Project,
        program: &Program,
        listener: Listener<'_>,
    ) -> Result<Selected, Error> {
        let filter = self.filter.unwrap_or_default();
        let mut diagnostics = Vec::new();
        let files = project.tests(&mut diagnostics);
        diagnostics.extend(project.orphaned_logs(&files));
        let mut names = Vec::new();
        let mut all_labels = Vec::new();
        let mut wanted = Vec::new();
        for file in &files {
            let (own_names, own_labels) = (file.names(), file.labels(&project.sources));
            // A file of DEFINEs has no test to choose it by, so it is checked unless the user asks for some tests.
            let is_shared = file.only_defines() && filter.is_empty() && self.tags.is_empty();
            if is_shared || own_names.iter().zip(&own_labels).any(|(name, labels)| self.wants(name, labels)) {
                wanted.push(file);
            }
            names.extend(own_names);
            all_labels.extend(own_labels);
        }
        diagnostics.extend(self.unknown_tags(&all_labels));
        let mut suite = Suite::new(program, &project.sources, wanted, &mut diagnostics);
        match self.compared_logs {
            ComparedLogs::All => project.add_accepted_logs(&mut suite, &mut diagnostics),
            ComparedLogs::OfKnownFailures if suite.labels().any(|own| own.known_failure().is_some()) => {
                // A log that cannot be read must not keep a new one from being accepted.
                project.add_accepted_logs(&mut suite, &mut Vec::new());
                suite.expect_logs_only_of_known_failures();
            }
            _ => {}
        }
        let mut knows_all_names = program.controller().declared_suites().is_empty();
        if !self.tags.is_empty() {
            // The tests of TcUnit suites have no tags, so the suites need not run.
        } else if !project.devices().is_empty() {
            if !program.controller().declared_suites().is_empty() {
                let message = "TcUnit suites are left out, because they run only in the simulator";
                diagnostics.push(codes::SUITES_LEFT_OUT.unplaced_warning(message));
            }
        } else if !diagnostics.iter().any(Diagnostic::is_error) {
            let mut options = project.tcunit_options();
            options.jobs = self.jobs;
            options.keeps_logs = self.keeps_logs;
            names.extend(project.add_tcunit(&mut suite, program, &options, filter, &mut diagnostics));
            knows_all_names = true;
        }
        if knows_all_names && !names.is_empty() {
            diagnostics.extend(self.idle_exclusions(&names));
        }
        sort_diagnostics(&mut diagnostics);
        project.blame_missing_plant(&files, &mut diagnostics);
        let diagnostics = project.judged(diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(project.refuse(diagnostics));
        }
        listener(Notice::Checked { warnings: &diagnostics, sources: &project.sources });
        let warnings = suite.hand_out_warnings(diagnostics.into_iter().filter(Diagnostic::is_warning));
        suite.retain_by_labels(|name, labels| self.wants(name, labels));
        if suite.names().next().is_none() {
            return Err(self.none_among(&names, project).into());
        }
        Ok(Selected { suite, files, all_labels, warnings })
    }

    fn wants(&self, name: &str, labels: &Labels) -> bool {
        has_in_name(name, self.filter.unwrap_or_default())
            && (self.tags.is_empty() || self.tags.iter().any(|tag| labels.has_tag(tag)))
            && !self.excluded.iter().any(|text| has_in_name(name, text))
    }

    /// An error for each wanted tag that no test has. Otherwise a misspelt tag would lose its tests unnoticed.
    fn unknown_tags(&self, all_labels: &[Labels]) -> Vec<Diagnostic> {
        let error = |tag: &String| {
            let known: BTreeSet<&str> =
                all_labels.iter().flat_map(Labels::tags).map(String::as_str).collect();
            let shown = known.iter().copied().take(MOST_TAGS_SHOWN).collect::<Vec<_>>().join(", ");
            let error = codes::UNKNOWN_TAG.unplaced_error(format!("no test has the tag `{tag}`"));
            match known.len() {
                0 => error
                    .with_hint("no test has any tag; to give a test a tag, add a line such as `TAG safety`"),
                1..=MOST_TAGS_SHOWN => error.with_hint(format!("the tags are {shown}")),
                _ => error
                    .with_hint("`scanrig test --list` shows the tags")
                    .with_optional_hint(did_you_mean(tag, known)),
            }
        };
        self.tags
            .iter()
            .filter(|tag| !all_labels.iter().any(|labels| labels.has_tag(tag)))
            .map(error)
            .collect()
    }

    /// A warning for each excluded text that is in none of the tests' `names`.
    fn idle_exclusions(&self, names: &[String]) -> Vec<Diagnostic> {
        let warning = |text: &String| {
            codes::NOTHING_EXCLUDED
                .unplaced_warning(format!("`--exclude` leaves nothing out: no test has `{text}` in its name"))
                .with_hint("`scanrig test --list` shows the names")
                .with_optional_hint(did_you_mean(text, names.iter().flat_map(|name| name.split("::"))))
        };
        let is_idle = |text: &&String| !names.iter().any(|name| has_in_name(name, text));
        self.excluded.iter().filter(is_idle).map(warning).collect()
    }

    /// What a wanted test must be like, as the parts of a sentence.
    fn conditions(&self) -> Vec<String> {
        let any_of = |texts: &[String]| format!("`{}`", texts.join("` or `"));
        let conditions = [
            self.filter.map(|filter| format!("has `{filter}` in its name")),
            (!self.tags.is_empty()).then(|| format!("has the tag {}", any_of(self.tags))),
            (!self.excluded.is_empty()).then(|| format!("has a name without {}", any_of(self.excluded))),
        ];
        conditions.into_iter().flatten().collect()
    }

    /// The error for a selection that none of the tests with these `names` matches.
    fn none_among(&self, names: &[String], project: &Project) -> Diagnostic {
        match self.filter {
            _ if !(names.is_empty() || self.tags.is_empty() && self.excluded.is_empty()) => codes::NO_TEST_FOUND
                .unplaced_error(format!("no test found that {}", self.conditions().join(" and ")))
                .with_hint("`scanrig test --list` shows the names and the tags"),
            Some(filter) if !names.is_empty() => codes::NO_TEST_FOUND
                .unplaced_error(format!("no test found whose name contains `{filter}`"))
                .with_hint("`--list` shows the names")
                .with_optional_hint(did_you_mean(filter, names.iter().flat_map(|name| name.split("::")))),
            _ if let Some(folder) = &project.load_options().tests => none_in(folder),
            _ => codes::NO_TEST_FOUND
                .unplaced_error(format!("no test found in {}", project.path().display()))
                .with_hint("tests are TcUnit suites, .cptest files anywhere in the project, and .csv or .xlsx tables and LogixPlcTester cases under tests/"),
        }
    }
}
