//! The options of a run of tests.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use scanrig_cptest::Repetition;
use scanrig_lang::Criterion;

use crate::file_system::FileSystem;
use crate::message::{Unplaced, missing_feature};
use crate::output::{CsvEncoding, check_distinct};
use crate::{Error, SourceOptions, codes};

/// Which tests run, how they run, and what is written. By default all tests run once, and nothing is written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TestOptions {
    /// Only the tests run that have this in their name, in any letter case.
    pub filter: Option<String>,
    /// If there are any: only the tests run that have at least one of these tags, in any letter case.
    pub tags: Vec<String>,
    /// The tests do not run that have one of these texts in their name, in any letter case.
    pub excluded: Vec<String>,
    /// The number of tests that run at a time. The default is one for each core; on a device it is always one.
    pub jobs: Option<NonZeroUsize>,
    /// Only this part of the tests runs.
    pub shard: Option<Shard>,
    /// How often each test runs.
    pub repeat: Option<NonZeroUsize>,
    /// Whether inputs may arrive late.
    pub skew: Skew,
    /// Whether the log of each passing test is stored as its reference, and not compared with the stored one.
    pub accepts_logs: bool,
    /// Whether coverage is measured. A threshold or an LCOV file implies that.
    pub measures_coverage: bool,
    /// The least coverage that the run must reach.
    pub thresholds: Vec<Threshold>,
    /// The files to write.
    pub reports: ReportPaths,
    /// Whether the log and the accepted logs start with a byte-order mark.
    pub csv_encoding: CsvEncoding,
}

/// The files that a run of tests writes. The path `-` stands for standard output.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportPaths {
    /// A report in JUnit XML.
    pub junit: Option<PathBuf>,
    /// A report as one HTML file.
    pub html: Option<PathBuf>,
    /// The same report as a PDF. It needs the feature `pdf`.
    pub pdf: Option<PathBuf>,
    /// What happened in each test, as CSV.
    pub log: Option<PathBuf>,
    /// The coverage, as an LCOV tracefile.
    pub lcov: Option<PathBuf>,
}

impl ReportPaths {
    /// The paths that are set.
    pub fn all(&self) -> Vec<PathBuf> {
        [&self.junit, &self.html, &self.pdf, &self.log, &self.lcov].into_iter().flatten().cloned().collect()
    }

    /// Whether a report for people is wanted. Such a report needs the steps of each test.
    pub(super) fn has_document(&self) -> bool {
        self.html.is_some() || self.pdf.is_some()
    }
}

/// The least coverage that a run must reach.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    /// The kind of goal that counts. With `None`, all goals count.
    pub criterion: Option<Criterion>,
    /// The share of those goals, from 0 to 100.
    pub percent: f64,
}

/// One of several parts of a project's tests. The tests are dealt to the parts in turn.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl Shard {
    /// Part `index` of `count`. The result is `None` unless `index` is from 1 to `count`.
    pub fn new(index: usize, count: usize) -> Option<Shard> {
        (1..=count).contains(&index).then_some(Shard { index, count })
    }
}

/// Input skew: of several inputs that change together, some arrive one scan late.
#[derive(Clone, Copy, Debug)]
pub struct Skew {
    /// The probability that an input is late, from 0 to 1. Without one, there is no skew.
    pub probability: Option<f64>,
    /// The seed of a test's first run. Each further run has the next number.
    pub seed: u64,
}

impl Default for Skew {
    fn default() -> Skew {
        Skew { probability: None, seed: Repetition::default().seed }
    }
}

impl Skew {
    /// How a suite must repeat its tests for `runs` runs with this skew. One run without skew needs no repetition.
    pub fn repetition(self, runs: usize) -> Option<Repetition> {
        let mut repetition = Repetition::default();
        repetition.runs = runs;
        repetition.skew = self.probability.unwrap_or(0.0);
        repetition.seed = self.seed;
        (runs > 1 || self.probability.is_some()).then_some(repetition)
    }
}

impl TestOptions {
    /// Refuses options that contradict each other or `source`. No project has to be read for that.
    pub fn check(&self, file_system: &dyn FileSystem, source: &SourceOptions) -> Result<(), Error> {
        if self.reports.pdf.is_some() && !cfg!(feature = "pdf") {
            return Err(missing_feature("`--pdf`", "pdf").into());
        }
        check_distinct(file_system, &self.reports.all())?;
        let simulator_flags = [
            ("--coverage", self.needs_coverage()),
            ("--skew", self.skew.probability.is_some()),
            ("--repeat", self.repeat.is_some()),
            ("--accept", self.accepts_logs),
        ];
        match simulator_flags.into_iter().find(|&(_, is_used)| is_used && source.has_device()) {
            Some((flag, _)) => Err(codes::NEEDS_SIMULATOR
                .unplaced_error(format!("{flag} needs the simulator, but `--source` names a device"))
                .into()),
            None => Ok(()),
        }
    }

    pub(super) fn needs_coverage(&self) -> bool {
        self.measures_coverage || self.reports.lcov.is_some() || !self.thresholds.is_empty()
    }

    /// The number of jobs as a suite takes it, where 0 means one for each core.
    pub(super) fn job_count(&self) -> usize {
        self.jobs.map_or(0, usize::from)
    }
}
