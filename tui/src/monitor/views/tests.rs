//! The Tests view. The project's tests run on controllers of their own, in virtual time.

use std::ops::Range;
use std::sync::Arc;

use crossbeam_channel::Sender;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};
use scanrig_cptest::{Failure, Outcome, Standing};
use scanrig_lang::{Diagnostic, limits};
use scanrig_report::columns::cut;
use scanrig_report::rung::is_drawing;
use scanrig_vm::SourceError;
use scanrig_workbench::debug::codes;

use super::{Action, Click, Context, Cursor, Effect, Focus, View, titled};
use crate::console::refusal;
use crate::console::render::{Detail, failure_lines};
use crate::{Workspace, text, theme};

/// The columns for the word before a test's name, with the space after it.
const LABEL_COLUMNS: usize = 6;

/// The result of one test, as the tests' thread sends it.
pub struct Verdict {
    /// The workspace whose test it is.
    workspace: Arc<Workspace>,
    position: usize,
    result: Result<Outcome, SourceError>,
}

enum State {
    NotRun,
    Running,
    Done(Result<Box<Outcome>, SourceError>),
}

impl State {
    /// How the test counts, if it has ended.
    fn standing(&self) -> Option<Standing> {
        let State::Done(result) = self else { return None };
        Some(result.as_ref().map_or(Standing::Failed, |outcome| outcome.standing()))
    }

    /// The word before a test's name.
    fn label(&self) -> Span<'static> {
        match self.standing() {
            None if matches!(self, State::Running) => Span::styled("... ", theme::PLAIN),
            None => Span::styled("    ", theme::PLAIN),
            Some(Standing::Passed) => Span::styled("PASS", theme::ON),
            Some(Standing::Skipped) => Span::styled("SKIP", theme::PLAIN),
            Some(Standing::KnownFailure) => Span::styled("KNOWN", theme::PLAIN),
            Some(_) => Span::styled("FAIL", theme::ALERT),
        }
    }
}

/// Runs the test at `one`, or else all tests, and sends a verdict for each of the `positions`.
fn run_tests(
    workspace: &Arc<Workspace>,
    one: Option<usize>,
    mut positions: Range<usize>,
    verdicts: &Sender<Verdict>,
) {
    let Ok(suite) = &workspace.tests else { return };
    let send = |position: usize, result| {
        // Sending fails only if the monitor has ended.
        let _ = verdicts.send(Verdict { workspace: workspace.clone(), position, result });
    };
    let send_next = |outcome: Outcome| {
        if let Some(position) = positions.next() {
            send(position, Ok(outcome));
        }
    };
    let ran = match one {
        Some(one) => suite.run_one(one, &workspace.sources, workspace.watchdog).map(send_next),
        // One test at a time leaves the controller a core of its own.
        None => suite.run(&workspace.sources, workspace.watchdog, 1, send_next),
    };
    if let Err(error) = ran {
        for position in positions {
            send(position, Err(error.clone()));
        }
    }
}

/// `failure` with its drawn rungs cut to fit into `columns`. A row of a drawing that wrapped could not be read.
fn with_cut_drawings(failure: &Failure, columns: u16) -> Failure {
    /// The columns of a detail's label.
    const INDENT: usize = 12;
    let mut failure = failure.clone();
    let drawings = failure.details.iter_mut().filter(|detail| is_drawing(detail.label));
    for row in drawings.flat_map(|detail| &mut detail.lines) {
        *row = cut(row, usize::from(columns).saturating_sub(INDENT));
    }
    failure
}

pub struct Tests {
    /// The workspace with the latest tests. It is newer than the one that runs, if only tests have changed.
    workspace: Arc<Workspace>,
    tests: Vec<(String, State)>,
    cursor: Cursor,
    /// The rows of the explanation that are scrolled away.
    scroll: u16,
}

impl Tests {
    pub fn new(workspace: &Arc<Workspace>) -> Tests {
        let tests = workspace
            .tests
            .iter()
            .flat_map(|suite| suite.names())
            .map(|name| (name.into(), State::NotRun))
            .collect();
        Tests { workspace: workspace.clone(), tests, cursor: Cursor::default(), scroll: 0 }
    }

    /// Starts one test, or all, on a thread of their own.
    pub fn run(&mut self, one: Option<usize>, verdicts: &Sender<Verdict>) -> Result<(), Diagnostic> {
        if self.tests.is_empty() {
            return Err(refusal(codes::TEST_UNAVAILABLE, "there is no test to run"));
        } else if self.tests.iter().any(|(_, state)| matches!(state, State::Running)) {
            return Err(refusal(codes::TEST_UNAVAILABLE, "tests are still running"));
        }
        let chosen = one.map_or(0..self.tests.len(), |one| one..one + 1);
        let workspace = self.workspace.clone();
        let verdicts = verdicts.clone();
        let positions = chosen.clone();
        let work = move || run_tests(&workspace, one, positions, &verdicts);
        let thread = std::thread::Builder::new().name("tests".into()).stack_size(limits::STACK).spawn(work);
        thread.map_err(|cause| {
            refusal(codes::MONITOR_THREAD_FAILED, format!("cannot start a thread for the tests: {cause}"))
        })?;
        for (_, state) in &mut self.tests[chosen] {
            *state = State::Running;
        }
        Ok(())
    }

    /// Takes the verdict on a test. A verdict from before a reload is dropped.
    pub fn add(&mut self, Verdict { workspace, position, result }: Verdict) {
        if Arc::ptr_eq(&workspace, &self.workspace) {
            self.tests[position].1 = State::Done(result.map(Box::new));
        }
    }

    /// The lines that explain the selected test's result.
    fn details(&self, columns: u16) -> Vec<Line<'static>> {
        match (&self.workspace.tests, self.tests.get(self.cursor.row)) {
            (Err(problems), _) => {
                let rendered: Vec<String> = problems
                    .iter()
                    .take(50)
                    .map(|problem| problem.render_plain(&self.workspace.sources))
                    .collect();
                rendered.iter().flat_map(|problem| problem.lines()).map(text::line).collect()
            }
            (_, None) => vec![Line::from(
                "Tests are .cptest files anywhere in the project, and tables and LogixPlcTester cases under tests/.",
            )],
            (_, Some((_, State::Done(Err(error))))) => vec![text::line(&error.to_string())],
            (_, Some((_, State::Done(Ok(outcome))))) => self.result(outcome, columns),
            _ => Vec::new(),
        }
    }

    /// The lines about a test that has ended: how it counts, its failures, and its tags.
    fn result(&self, outcome: &Outcome, columns: u16) -> Vec<Line<'static>> {
        let labels = &outcome.labels;
        let heading = match (outcome.standing(), &outcome.skip_reason) {
            (Standing::Passed, _) => Some(format!("{} passed.", text::counted(outcome.checks, "check"))),
            (Standing::KnownFailure, _) => labels.known_failure().map(|why| format!("Known failure: {why}")),
            (Standing::Skipped, Some(why)) => Some(format!("Skipped: {why}")),
            (Standing::Skipped, None) => Some("The test is disabled.".into()),
            _ => None,
        };
        let mut lines: Vec<_> = heading.iter().map(|heading| text::line(heading)).collect();
        for failure in outcome.failures.iter().chain(&outcome.known_failures) {
            lines.extend(failure_lines(&with_cut_drawings(failure, columns), &self.workspace, Detail::Full));
        }
        if !labels.tags().is_empty() {
            lines.push(text::line(&format!("Tags: {}", labels.tags().join(", "))));
        }
        lines
    }

    /// The number of tests, and the counts of their results.
    fn counts(&self) -> String {
        let count = |wanted| self.tests.iter().filter(|(_, state)| state.standing() == Some(wanted)).count();
        let mut title = text::counted(self.tests.len() as u64, "test");
        if self.tests.iter().any(|(_, state)| state.standing().is_some()) {
            title += &format!(": {} passed, {} failed", count(Standing::Passed), count(Standing::Failed));
        }
        if let known @ 1.. = count(Standing::KnownFailure) {
            title += &format!(", {}", text::counted(known as u64, "known failure"));
        }
        if let skipped @ 1.. = count(Standing::Skipped) {
            title += &format!(", {skipped} skipped");
        }
        title
    }
}

impl View for Tests {
    fn draw(&mut self, _: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        let title = match &self.workspace.tests {
            Err(_) => "The tests have errors".into(),
            Ok(_) => self.counts(),
        };
        let area = titled(&title, Focus::Active, area, buffer);
        let spare = usize::from(area.height).saturating_sub(self.details(area.width).len().max(1) + 1);
        let rows = Constraint::Length(self.tests.len().min(spare.max(usize::from(area.height) / 3)) as u16);
        let [list, below] = Layout::vertical([rows, Constraint::Fill(1)]).areas(area);
        for (position, area) in self.cursor.window(self.tests.len(), list) {
            let (name, state) = &self.tests[position];
            let name =
                text::span(name, if position == self.cursor.row { theme::SELECTED } else { theme::PLAIN });
            let label = state.label();
            let gap = Span::raw(" ".repeat(LABEL_COLUMNS.saturating_sub(label.width())));
            Line::from(vec![Span::raw(" "), label, gap, name]).render(area, buffer);
        }
        let details = self.details(area.width);
        let below =
            if self.tests.is_empty() { below } else { titled("Result", Focus::Inactive, below, buffer) };
        // Wrapping at spaces leaves some columns unused, so the height is estimated for a narrower area.
        let height: usize =
            details.iter().map(|line| line.width().div_ceil(usize::from(below.width) - 10).max(1)).sum();
        self.scroll = self.scroll.min(height.saturating_sub(below.height.into()).min(u16::MAX.into()) as u16);
        Paragraph::new(details).wrap(Wrap { trim: false }).scroll((self.scroll, 0)).render(below, buffer);
    }

    fn act(&mut self, action: Action, _: &Workspace) -> Effect {
        match action {
            Action::Activate => return Effect::RunTests(Some(self.cursor.row)),
            Action::Train => return Effect::Train(self.workspace.clone(), self.cursor.row),
            Action::RunAll => return Effect::RunTests(None),
            Action::Scroll(_, rows) => self.scroll = self.scroll.saturating_add_signed(3 * rows as i16),
            _ if self.cursor.follow(action, self.tests.len()) => self.scroll = 0,
            _ => return Effect::Pass(action),
        }
        Effect::Nothing
    }

    fn click(&mut self, at: Position, click: Click) -> Effect {
        match self.cursor.click(at, self.tests.len()) {
            Some(true) if click == Click::Down => Effect::Again(Action::Activate),
            _ => Effect::Nothing,
        }
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[("Enter", "run this"), ("r", "run all"), ("T", "train"), ("JK", "scroll the result")]
    }
}

#[cfg(test)]
mod labelled_tests {
    use scanrig_cptest::{Suite, TestFile};
    use scanrig_lang::{Options, Sources, compile};

    use super::{Arc, Tests, Workspace};

    #[test]
    fn a_known_failure_and_a_skipped_test_show_their_reasons() {
        let mut sources = Sources::default();
        let source = sources.add("p.st", "PROGRAM P VAR Lamp : BOOL; END_VAR END_PROGRAM");
        let program = compile(&mut sources, &[source], &Options::default()).program.unwrap();
        let script = "TEST a\nKNOWN FAILURE dark\nCHECK Lamp\nTEST b\nTAG REQ-1\nSKIP slow\nCHECK Lamp";
        let file = sources.add("t.cptest", script);
        let suite = Suite::new(&program, &sources, [&TestFile::script(&sources, file, "t")], &mut Vec::new());
        let mut workspace = Workspace::new("demo", sources, program);
        workspace.tests = Ok(suite);

        let mut view = Tests::new(&Arc::new(workspace));
        let (sender, verdicts) = crossbeam_channel::unbounded();
        view.run(None, &sender).unwrap();
        for verdict in verdicts.iter().take(2) {
            view.add(verdict);
        }
        assert_eq!(view.counts(), "2 tests: 0 passed, 0 failed, 1 known failure, 1 skipped");
        let details = |view: &Tests| view.details(80).iter().map(ToString::to_string).collect::<Vec<_>>();
        assert_eq!(details(&view)[0], "Known failure: dark");
        assert!(details(&view)[1].contains("Lamp is FALSE"));
        view.cursor.row = 1;
        assert_eq!(details(&view), ["Skipped: slow", "Tags: REQ-1"]);
    }
}
