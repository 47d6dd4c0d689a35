//! Checks the answers to "why is this not true?". Each test compiles a small program, and asks its controller.
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod blocks;
mod bounds;
mod sequences;
mod statements;

use std::sync::Arc;

use scanrig_cptest::causes::{Answer, Goal, Moment, why_not};
use scanrig_lang::{Options, Setup, Sources, Span, Value, compile};
use scanrig_vm::{Controller, DEFAULT_WATCHDOG, DataSource, Expression};

struct Plc {
    sources: Sources,
    setup: Arc<Setup>,
    controller: Controller,
}

impl Plc {
    /// A controller that has run one scan of `source`.
    fn new(source: &str) -> Plc {
        let mut sources = Sources::default();
        let file = sources.add("p.st", source);
        let compilation = compile(&mut sources, &[file], &Options::default());
        let program = compilation.program.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
        let setup = program.controller().clone();
        let mut controller = Controller::new(&setup, DEFAULT_WATCHDOG).unwrap();
        _ = controller.step(i64::MAX);
        Plc { sources, setup, controller }
    }

    /// A program with the BOOLs `a`, `b`, `c`, `x` and `y`, further `variables`, and `body` from line 2 on.
    fn with(variables: &str, body: &str) -> Plc {
        Plc::new(&format!("PROGRAM main VAR a, b, c, x, y : BOOL; {variables} END_VAR\n{body}\nEND_PROGRAM"))
    }

    fn scans(&mut self, count: usize) -> &mut Plc {
        for _ in 0..count {
            self.controller.step(i64::MAX).unwrap();
        }
        self
    }

    /// Writes a variable, and runs one scan.
    fn set(&mut self, name: &str, literal: &str) -> &mut Plc {
        let variable = self.setup.variable(name, Span::NOWHERE).unwrap();
        self.controller.write(&variable, &Value::parse(literal, variable.ty()).unwrap()).unwrap();
        self.scans(1)
    }

    fn expression(&self, text: &str) -> Expression {
        Expression::new(&self.setup, self.setup.query(text, Span::NOWHERE, None).unwrap())
    }

    fn answer(&self, question: &str) -> Answer {
        why_not(&self.controller, Goal::True(&self.expression(question)), Moment::Present).unwrap()
    }

    fn words(&self, answer: &Answer) -> Vec<String> {
        answer.lines(&self.sources).iter().map(ToString::to_string).collect()
    }

    #[track_caller]
    fn says(&mut self, question: &str, expected: &[&str]) -> &mut Plc {
        let lines = self.words(&self.answer(question));
        assert!(lines == expected, "why not {question}\n{}", lines.join("\n"));
        self
    }

    /// Checks that the answer has each of `parts`, in this order.
    #[track_caller]
    fn mentions(&mut self, question: &str, parts: &[&str]) -> &mut Plc {
        let text = self.words(&self.answer(question)).join("\n");
        let found = parts.iter().try_fold(text.as_str(), |rest, part| Some(rest.split_once(part)?.1));
        assert!(found.is_some(), "why not {question}\n{text}");
        self
    }

    #[track_caller]
    fn omits(&mut self, question: &str, part: &str) -> &mut Plc {
        let text = self.words(&self.answer(question)).join("\n");
        assert!(!text.is_empty() && !text.contains(part), "why not {question}\n{text}");
        self
    }
}
