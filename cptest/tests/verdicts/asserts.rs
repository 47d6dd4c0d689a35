//! Assertions about whole scripts, which the tests of several instructions share.

use crate::Bench;

impl Bench {
    /// Asserts that each test of `script` makes a check and passes.
    #[track_caller]
    pub fn passes(&mut self, script: &str) {
        let file = self.script_file(script);
        let ran = self.run(&[file]);
        assert_eq!(ran.problems, [""; 0]);
        assert!(!ran.outcomes.is_empty());
        for outcome in ran.outcomes {
            assert!(outcome.passed() && outcome.checks > 0, "{}: {:#?}", outcome.name, outcome.failures);
        }
    }

    /// Asserts that checking each script gives one message, which contains the text beside the script.
    #[track_caller]
    pub fn refuses(&mut self, cases: &[(&str, &str)]) {
        let mut wrong = Vec::new();
        for (script, message) in cases {
            let (file, mut problems) = (self.script_file(script), Vec::new());
            self.suite(&[file], &mut problems);
            let messages: Vec<&str> = problems.iter().map(|problem| problem.message()).collect();
            if !matches!(messages[..], [only] if only.contains(message)) {
                wrong.push(format!("{script}: {messages:?}"));
            }
        }
        assert!(wrong.is_empty(), "{wrong:#?}");
    }

    /// Asserts that `script` fails in the same way and gives the same log, whether idle scans are skipped or not.
    #[track_caller]
    pub fn same_with_and_without_skipping(program: &str, script: &str) {
        let [skipped, stepped] = [true, false].map(|skips| {
            let outcome = Bench::with(program, |options, _| options.skips_idle_scans = skips).script(script);
            let failures: Vec<_> =
                outcome.failures.iter().map(|failure| (&failure.summary, failure.clock)).collect();
            assert_eq!(failures.len(), 1, "the script must fail at its last line: {failures:?}");
            format!("{failures:#?}\n{:#?}", outcome.events)
        });
        assert_eq!(skipped, stepped);
    }
}
