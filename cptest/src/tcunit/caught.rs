//! Explains a test that did not finish because the program's own `__TRY` caught a fault in it.
//!
//! Such a fault skips the rest of the test, with its `TEST_FINISHED()`, and leaves no trace. So the suites run a
//! second time, in code that notes caught faults.

use scanrig_lang::Span;
use scanrig_lang::value::format_duration;
use scanrig_vm::{DataSource, Fault};

use super::session::Session;
use crate::Failure;

impl Session<'_> {
    /// The faults that were caught while the suites ran. The first call runs the suites again to find them.
    fn caught_faults(&self) -> &[Fault] {
        self.caught.get_or_init(|| {
            if !self.controller.can_catch_faults() {
                return Vec::new();
            }
            let mut controller = self.controller.restarted();
            for (variable, value) in self.choice.iter() {
                _ = controller.write(variable, value);
                controller.follow(variable);
            }
            // The first run has already reported a fault that stops the controller.
            _ = controller.advance(self.controller.clock().now);
            controller.caught_faults()
        })
    }

    /// Names a caught fault in the `failure` of an unfinished test, if there was one. `tests` has the place of each
    /// `TEST` call of the suite.
    pub fn blame_caught_fault(&self, failure: &mut Failure, tests: &[Span]) {
        // A fault belongs to the last test that is named before one of its calls, in the same file.
        let owner = |fault: &Fault| {
            fault.stack.iter().rev().find_map(|frame| {
                tests.iter().filter(|test| test.file() == frame.origin.file() && **test < frame.origin).max()
            })
        };
        let faults = self.caught_faults();
        let own = faults.iter().find(|fault| owner(fault) == Some(&failure.span));
        let Some(fault) = own.or_else(|| faults.iter().find(|fault| owner(fault).is_none())) else { return };
        let places = fault
            .stack
            .iter()
            .filter_map(|frame| Some(format!("{}, in {frame}", self.sources.position(frame.origin)?)));
        let mut places: Vec<String> = places.collect();
        let callers = places.split_off(places.len().min(1));
        let line = self.sources.slice(crate::quote::code_line(self.sources, fault.origin())).trim();
        let opening =
            format!("at {}, a __TRY caught this fault: {}", format_duration(fault.time), fault.cause);
        let hint = failure.details.pop_if(|detail| detail.label == "hint");
        failure.add(
            "caught",
            [opening].into_iter().chain(places).chain([format!("  {}", crate::quote::on_one_line(line))]),
        );
        failure.add("called by", callers);
        if own.is_some() {
            failure.summary =
                format!("the test did not finish, because a __TRY caught a fault in it: {}", fault.cause);
            failure.add("hint", ["the fault skipped the rest of the test, with its TEST_FINISHED()".into()]);
        } else {
            failure.details.extend(hint);
        }
    }
}
