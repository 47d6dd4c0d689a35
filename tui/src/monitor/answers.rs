//! What the monitor does with the text that the user types at the bottom of the screen.
#![expect(clippy::disallowed_methods, reason = "the monitor asks before it replaces a file")]

use std::path::Path;

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use scanrig_cptest::Typed;
use scanrig_lang::{Diagnostic, Span, Value, Variable};
use scanrig_vm::Controller;
use scanrig_workbench::debug::{Command, Lookup, TriggerChange, Vocabulary, Write, codes};

use super::messages::Request;
use super::question::{Purpose, Question, Unsaved};
use super::views::{self, Target, unsuitable};
use super::{Done, Monitor};
use crate::console::{complete, refusal};
use crate::text;

/// A structure or an array adds at most this many values to a list or to the trends.
const MOST_AT_ONCE: usize = 64;

#[derive(Clone, Copy)]
enum ReportFormat {
    Html,
    Pdf,
}

/// The format of report that the extension of `path` asks for, if it asks for a report.
fn report_format(path: &str) -> Option<ReportFormat> {
    match Path::new(path).extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "html" | "htm" => Some(ReportFormat::Html),
        "pdf" => Some(ReportFormat::Pdf),
        _ => None,
    }
}

fn cannot_save(reason: String) -> Diagnostic {
    refusal(codes::MONITOR_CANNOT_SAVE, reason)
}

/// Splits `table[1, 2] 5` into the name and the value, at the first space that is not between brackets.
fn name_and_value(text: &str) -> (&str, &str) {
    let mut depth = 0;
    let ends_name = |c: char| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c.is_whitespace() && depth <= 0
    };
    text.split_once(ends_name).unwrap_or((text, ""))
}

impl Monitor {
    /// Handles a key while a question is open.
    pub(super) fn type_key(&mut self, key: KeyEvent) -> Done {
        let Some(mut question) = self.question.take() else { return Ok(()) };
        let is_cancelled = key.code == KeyCode::Esc
            || (key.code, key.modifiers) == (KeyCode::Char('c'), KeyModifiers::CONTROL);
        match (key.code, &question.purpose) {
            _ if is_cancelled => question.before.clear(),
            (KeyCode::Enter, _) => return self.answer(question),
            (KeyCode::Tab, _) => self.complete(&mut question),
            (KeyCode::Up | KeyCode::Down, Purpose::Command) => {
                question.before = self.history.recall(if key.code == KeyCode::Up { -1 } else { 1 });
                question.after.clear();
            }
            _ => question.edit(key),
        }
        let text = if is_cancelled { String::new() } else { question.text() };
        match question.purpose {
            Purpose::Search => self.views.variables.search(&text, &self.workspace),
            Purpose::SearchCode => self.views.source.search(&self.workspace, &text),
            _ => {}
        }
        self.question = (!is_cancelled).then_some(question);
        Ok(())
    }

    /// Completes the word before the cursor. If several words fit, the message line lists them.
    fn complete(&mut self, question: &mut Question) {
        let from = self
            .picture
            .stack
            .first()
            .map(|call| call.viewpoint)
            .filter(|_| matches!(question.purpose, Purpose::Command));
        let is_about_code = matches!(question.purpose, Purpose::WhyNot(_) | Purpose::Uses(_));
        let from = from.or(self.instance_in_front().filter(|_| is_about_code));
        let vocabulary = Vocabulary::new(&self.workspace, self.workspace.program.controller(), from);
        let complete::Completion { start, candidates } = match question.purpose {
            Purpose::Command => complete::command(&vocabulary, &question.before),
            Purpose::GoTo => complete::place(&vocabulary, &question.before),
            Purpose::NameAndValue(_)
            | Purpose::Release
            | Purpose::Why
            | Purpose::WhyNot(_)
            | Purpose::Uses(_)
            | Purpose::Watch
            | Purpose::Trend => complete::variable(&vocabulary, &question.before),
            _ => return,
        };
        question.complete(start, &candidates);
        if candidates.len() > 1 {
            self.say(&candidates[..candidates.len().min(MOST_AT_ONCE)].join("  "));
        }
    }

    /// Acts on a question, after the user has pressed Enter.
    fn answer(&mut self, question: Question) -> Done {
        let text = question.text().trim().to_string();
        let setup = self.workspace.program.controller().clone();
        match question.purpose {
            _ if text.is_empty() => {}
            Purpose::Search | Purpose::SearchCode => {}
            Purpose::Command => {
                self.history.add(&text);
                self.send(Request::Line(text));
            }
            // The question stays open, so that the value can be corrected.
            Purpose::Value(kind, ref target)
                if let Err(problem) = kind.write(&target.name, &text).check(&setup, target.from) =>
            {
                // One word was most likely meant as a literal, so that error is the more helpful one.
                let as_literal =
                    Value::parse(&text, self.variable(target)?.ty()).err().filter(|_| !text.contains(' '));
                self.question = Some(Question { is_suggested: true, ..question });
                return Err(as_literal.unwrap_or(problem.into()));
            }
            Purpose::Value(kind, target) => self.write(kind.write(&target.name, &text), target.from.into()),
            Purpose::NameAndValue(kind) => {
                let (name, value) = name_and_value(&text);
                self.write(kind.write(name, value), Lookup::Controller)
            }
            Purpose::Release => {
                let mut names = Vec::new();
                let mut rest = text.as_str();
                while !rest.is_empty() {
                    let (name, others) = name_and_value(rest);
                    names.push(name.into());
                    rest = others.trim_start();
                }
                self.write(Write::Release(names), Lookup::Controller)
            }
            Purpose::Why => self.command(Command::Why(text), Lookup::Controller),
            Purpose::WhyNot(from) => self.command(Command::WhyNot(text), from.into()),
            Purpose::Uses(wanted) => {
                return self.list_uses_of(&Target { from: self.instance_in_front(), name: text }, wanted);
            }
            Purpose::Trigger(position) => self
                .command(Command::ChangeTrigger(position, TriggerChange::SetValue(text)), Lookup::Controller),
            Purpose::Watch => return self.watch(&setup.variable(&text, Span::NOWHERE)?),
            Purpose::Trend => return self.trend(&setup.variable(&text, Span::NOWHERE)?),
            Purpose::NewWatchList => {
                self.views.variables.add_list(&text);
                self.view = views::VARIABLES;
            }
            Purpose::GoTo => {
                self.views.source.go_to(&self.workspace, &text)?;
                self.view = views::SOURCE;
            }
            Purpose::Save { content, confirmed }
                if Path::new(&text).is_file() && confirmed.as_ref() != Some(&text) =>
            {
                let purpose = Purpose::Save { content, confirmed: Some(text.clone()) };
                self.ask(purpose, "the file exists; Enter replaces it: ", &text)
            }
            Purpose::Save { .. } if let Some(format) = report_format(&text) => {
                return self.save_report(&text, format);
            }
            Purpose::Save { content, .. } => return self.save(&text, &content),
        }
        Ok(())
    }

    /// Asks for a path, and suggests one that is not in use.
    pub(super) fn ask_where_to_save(&mut self, content: Unsaved) {
        let (stem, extension) = match content {
            Unsaved::Trends(_) => ("trend".into(), "csv"),
            Unsaved::Test(_) => {
                self.say("A name that ends in .html or .pdf saves the log as a report.");
                let project = &self.workspace.folder;
                let tests = format!("{project}tests{}", std::path::MAIN_SEPARATOR);
                (format!("{}recorded", if Path::new(&tests).is_dir() { &tests } else { project }), "cptest")
            }
        };
        let unused =
            (1..).map(|number| format!("{stem}-{number}.{extension}")).find(|name| !Path::new(name).exists());
        self.ask(Purpose::Save { content, confirmed: None }, "save as: ", &unused.unwrap_or_default());
    }

    /// Writes a file. A recorded test is then run, so that the user learns at once if it does not pass.
    fn save(&mut self, path: &str, content: &Unsaved) -> Done {
        let (Unsaved::Trends(text) | Unsaved::Test(text)) = content;
        self.host.save(Path::new(path), text.as_bytes()).map_err(cannot_save)?;
        match content {
            Unsaved::Test(script) if let Err(reason) = self.replay(script) => self.complain(&format!(
                "Saved {path}, but the test fails: {reason}. Its comments give possible reasons."
            )),
            _ => self.say(&format!("Saved {path}")),
        }
        Ok(())
    }

    fn save_report(&mut self, path: &str, format: ReportFormat) -> Done {
        let document = self.views.log.report(&self.workspace);
        let made = match format {
            ReportFormat::Pdf => scanrig_report::pdf(&document).map(|pdf| (pdf.bytes, pdf.missing)),
            ReportFormat::Html => scanrig_report::html(&document).map(|html| (html.into(), Vec::new())),
        };
        let (bytes, missing) = made.map_err(cannot_save)?;
        self.host.save(Path::new(path), &bytes).map_err(cannot_save)?;
        match crate::missing_characters(&missing) {
            Some(warning) => self.complain(&format!("Saved the log as {path}, but {warning}.")),
            None => self.say(&format!("Saved the log as {path}")),
        }
        Ok(())
    }

    /// Runs a recorded test on a fresh controller. The error is the summary of its first failure.
    fn replay(&self, script: &str) -> Result<(), String> {
        let setup = self.workspace.program.controller();
        let typed = Typed::check(script, setup, None).map_err(|problem| problem.message().to_string())?;
        let mut controller =
            Controller::new(setup, self.workspace.watchdog).map_err(|error| error.to_string())?;
        typed
            .run(&mut controller, &self.workspace.sources)
            .failures
            .into_iter()
            .next()
            .map_or(Ok(()), |failure| Err(failure.summary))
    }

    /// The single values in a variable, if a watch list or the trends can follow them.
    fn leaves(&self, variable: &Variable) -> Result<Vec<Variable>, Diagnostic> {
        if variable.is_temporary() {
            return Err(unsuitable(format!(
                "`{}` exists only during one call, so it cannot be followed",
                variable.name()
            )));
        }
        let leaves: Vec<Variable> =
            self.workspace.program.controller().leaves(variable.clone()).take(MOST_AT_ONCE + 1).collect();
        match leaves.len() {
            0 => Err(refusal(
                codes::TOO_LARGE_TO_WATCH,
                format!("`{}` has no inputs, outputs or single values", variable.name()),
            )),
            1..=MOST_AT_ONCE => Ok(leaves),
            _ => Err(refusal(
                codes::TOO_LARGE_TO_WATCH,
                format!("`{}` has more than {MOST_AT_ONCE} values", variable.name()),
            )
            .with_hint("choose some of them")),
        }
    }

    /// Adds the single values in `variable` to the watch list that is shown. This sets no watchpoint.
    pub(super) fn watch(&mut self, variable: &Variable) -> Done {
        let list = self.views.variables.watch(&self.leaves(variable)?);
        self.say(&format!("{} is in the watch list {list}.", text::cut(variable.name(), 40)));
        Ok(())
    }

    /// Adds those single values in `variable` to the trends that can be plotted.
    pub(super) fn trend(&mut self, variable: &Variable) -> Done {
        let leaves = self.leaves(variable)?;
        if self.views.trends.include(&leaves) == 0 {
            return Err(unsuitable(format!(
                "`{}` is {}, which cannot be plotted",
                variable.name(),
                variable.ty()
            )));
        }
        self.say(&format!("{} is in the trends.", text::cut(variable.name(), 40)));
        self.sample_trends();
        Ok(())
    }
}
