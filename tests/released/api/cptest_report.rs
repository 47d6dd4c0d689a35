//! The released items of `scanrig_cptest::report`.

use scanrig_cptest::{Coverage, Outcome};
use scanrig_lang::{Mutant, Sources};
use scanrig_report::Entry;

fn functions_and_constants() {
    let _: fn(&str, &Mutant, &Sources) -> String = scanrig_cptest::report::brief_mutant;
    let _: fn(&Coverage, &Sources, usize, &str) -> String = scanrig_cptest::report::coverage;
    let _: fn(&Outcome, &Sources, &str) -> Entry = scanrig_cptest::report::entry;
    let _: fn(&Outcome, &Sources, &str) -> String = scanrig_cptest::report::explanation;
    fn junit(
        outcomes: &[Outcome],
        sources: &Sources,
        command: impl Fn(&Outcome) -> String,
    ) -> Result<String, String> {
        scanrig_cptest::report::junit(outcomes, sources, command)
    }
    let _: fn(&Coverage, &Sources) -> String = scanrig_cptest::report::lcov;
    let _: fn(&str, bool, &Mutant, &Sources) -> String = scanrig_cptest::report::mutant;
    let _: fn(usize, usize) -> String = scanrig_cptest::report::summary;
    let _: fn(&Outcome) -> String = scanrig_cptest::report::verdict;
}
