//! The marks of a class as CSV.

use std::io::BufRead;
use std::path::Path;

use scanrig_cptest::{Points, text_cell};

use super::marking::{Mark, TestResult};
use super::question::Question;
use crate::decode;
use crate::file_system::FileSystem;

const FIRST_COLUMNS: [&str; 3] = ["student", "points", "possible"];

/// One row for each student. The cell of a test has the points that it gave. No text can be taken for a formula.
pub fn csv(questions: &[Question], students: &[Mark]) -> Vec<u8> {
    let possible: Points = questions.iter().map(|question| question.points).sum();
    let mut writer = csv::Writer::from_writer(Vec::new());
    let names = questions.iter().map(|question| question.name.as_str());
    // Writing to memory cannot fail.
    _ = writer.write_record(FIRST_COLUMNS.into_iter().chain(names).chain(["problem"]).map(text_cell));
    for mark in students {
        let earned = questions.iter().zip(&mark.results).map(|(question, result)| match result {
            TestResult::Passed => question.points,
            _ => Points::default(),
        });
        let numbers = [mark.points, possible].into_iter().chain(earned).map(|points| points.to_string());
        let problem = text_cell(mark.problem.as_deref().unwrap_or_default());
        _ = writer.write_record([text_cell(&mark.student)].into_iter().chain(numbers).chain([problem]));
    }
    writer.into_inner().unwrap_or_default()
}

/// Whether the file at `path` holds the marks of an earlier run. Among the tests, it would be taken for a table.
pub fn is_earlier_one(file_system: &dyn FileSystem, path: &Path) -> bool {
    let starts_like_marks = |mut file: decode::Decoded| {
        file.fill_buf().is_ok_and(|start| start.starts_with(FIRST_COLUMNS.join(",").as_bytes()))
    };
    file_system.is_file(path) && decode::open(file_system, path).is_ok_and(starts_like_marks)
}
