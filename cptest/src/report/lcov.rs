//! Coverage as an LCOV tracefile.
//!
//! From version 2 on, `genhtml` refuses a file whose records seem to disagree. It demands that:
//! - a line with branches has run if, and only if, one of these branches has;
//! - a function has run if, and only if, one of its lines has. Its lines reach to the next function, unless its end is given;
//! - no two functions of a file have one name.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::ops::Bound;

use scanrig_lang::{Criterion, FileId, Goal, Sources};

use crate::Coverage;

/// The goals that start on one line of a file. Each count is a number of tests.
#[derive(Default)]
struct Line<'a> {
    /// The count of the goal that was reached most often.
    hits: u32,
    branches: Vec<u32>,
    /// The count of each POU that starts here, by name.
    functions: BTreeMap<&'a str, u32>,
}

type Lines<'a> = BTreeMap<usize, Line<'a>>;

/// The text for one function, branch or line, and its count.
struct Record {
    text: String,
    hits: u32,
}

impl<'a> Line<'a> {
    fn add(&mut self, goal: &'a Goal, hits: u32) {
        self.hits = self.hits.max(hits);
        match goal.criterion {
            Criterion::Statement => {}
            Criterion::Pou => {
                let count = self.functions.entry(&goal.pou).or_default();
                *count = hits.max(*count);
            }
            _ => self.branches.push(hits),
        }
    }

    fn starts_function_that_ran(&self) -> bool {
        self.functions.values().any(|&hits| hits > 0)
    }
}

/// The coverage as the text of an LCOV tracefile. POUs become its functions, statements and elements its
/// lines, and all other goals its branches. Each count is a number of tests.
pub fn lcov(coverage: &Coverage, sources: &Sources) -> String {
    let mut files = BTreeMap::<FileId, Lines<'_>>::new();
    for (goal, hits) in coverage.goals() {
        if let Some(position) = sources.position(goal.span) {
            files.entry(goal.span.file()).or_default().entry(position.line).or_default().add(goal, hits);
        }
    }
    let mut text = String::new();
    for (file, lines) in files {
        let _ = writeln!(text, "TN:\nSF:{}", sources.name(file).replace(['\n', '\r'], " "));
        let counts = lines
            .iter()
            .map(|(number, line)| Record { text: format!("DA:{number},{}", line.hits), hits: line.hits });
        for (records, kind) in [(functions(&lines), "FN"), (branches(&lines), "BR"), (counts.collect(), "L")]
        {
            for record in &records {
                let _ = writeln!(text, "{}", record.text);
            }
            let reached = records.iter().filter(|record| record.hits > 0).count();
            let _ = writeln!(text, "{kind}F:{}\n{kind}H:{reached}", records.len());
        }
        text += "end_of_record\n";
    }
    text
}

fn branches(lines: &Lines<'_>) -> Vec<Record> {
    let mut records = Vec::new();
    for (number, line) in lines.iter().filter(|(_, line)| !line.branches.is_empty()) {
        for (branch, &hits) in line.branches.iter().enumerate() {
            records.push(Record { text: format!("BRDA:{number},0,{branch},{hits}"), hits });
        }
        // The line was left before its first decision, as by a RETURN or a fault. That way out counts as a branch.
        if line.hits > 0 && line.branches.iter().all(|&hits| hits == 0) {
            records.push(Record { text: format!("BRDA:{number},1,0,{}", line.hits), hits: line.hits });
        }
    }
    records
}

fn functions(lines: &Lines<'_>) -> Vec<Record> {
    let mut records = Vec::new();
    let mut uses_of_name = HashMap::<&str, usize>::new();
    for (&number, line) in lines.iter().filter(|(_, line)| !line.functions.is_empty()) {
        // Functions that start on one line count as one function with several names.
        let extent = match line.starts_function_that_ran() {
            true => number.to_string(),
            false => extent_of_unused_function(number, lines),
        };
        for (&name, &hits) in &line.functions {
            let uses = uses_of_name.entry(name).or_default();
            *uses += 1;
            let name = if *uses == 1 { name.to_string() } else { format!("{name}#{uses}") };
            records.push(Record { text: format!("FN:{extent},{name}\nFNDA:{hits},{name}"), hits });
        }
    }
    records
}

/// The first line of a function that never ran, and also its last line if code that did run follows it: the body of a
/// block follows its methods, for example. The last line is left out otherwise, because older readers do not know it.
fn extent_of_unused_function(start: usize, lines: &Lines<'_>) -> String {
    let later = lines.range((Bound::Excluded(start), Bound::Unbounded));
    let mut body = later.take_while(|(_, line)| line.functions.is_empty());
    let first = match lines[&start].hits {
        0 => Some(start),
        // The function shares its first line with the end of other code.
        _ => body.by_ref().find(|(_, line)| line.hits == 0).map(|(&number, _)| number),
    };
    let Some(first) = first else {
        // It has no line of its own, so it is listed with the function that has this line.
        let owner = lines.range(..start).rfind(|(_, line)| line.starts_function_that_ran());
        return owner.map_or(start, |(&number, _)| number).to_string();
    };
    match body.find(|(_, line)| line.hits > 0) {
        Some((ran, _)) => format!("{first},{}", ran - 1),
        None => first.to_string(),
    }
}
