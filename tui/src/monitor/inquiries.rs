//! The keys that ask about the program: where a variable is used, and why it does not change. Each answer becomes a list
//! of findings in the Source view.

use scanrig_cptest::causes::{Answer as Causes, Fact};
use scanrig_lang::{Span, Type, Viewpoint};
use scanrig_workbench::debug::Command;
use scanrig_workbench::xref::{self, Row, UseKind};

use super::question::{Purpose, Wanted};
use super::views::source::{Destination, Finding, Findings, place_name};
use super::views::{self, Target, unsuitable};
use super::{Done, Monitor};
use crate::Workspace;
use crate::values::Values;

fn finding_of(row: &Row) -> Finding {
    let verb = match row.kind {
        UseKind::Address => "Address",
        UseKind::Type => "Type",
        kind => xref::heading(kind),
    };
    let place = match (row.rung, &row.pou) {
        (Some(rung), Some(pou)) if row.part.is_none() => format!("{pou}, {rung}"),
        _ if row.element.is_some() || row.body_line.is_some() => row.place_in_pou(),
        _ => format!("{}:{}", row.file, row.line),
    };
    Finding {
        text: format!("{verb:8} {place}  {}", row.code_with_remark()),
        destination: Some(Destination { origin: row.origin, from: None, page: None }),
        ..Finding::default()
    }
}

/// The rows for the causes in `answer`. The conditions among them, such as contacts, are marked.
fn findings_of_causes(workspace: &Workspace, answer: &Causes) -> Vec<Finding> {
    let conditions = answer
        .all()
        .into_iter()
        .filter(|cause| matches!(cause.fact, Fact::Value(_) | Fact::Comparison { .. }));
    let conditions: Vec<_> = conditions.filter_map(|cause| cause.site.as_ref()).collect();
    let lines = answer.lines(&workspace.sources).into_iter().map(|line| {
        let page = line
            .site
            .as_ref()
            .and_then(|site| Some((workspace.page_to_show(site.viewpoint.pou, site.origin)?, site.origin)));
        let place = page
            .filter(|_| line.place.is_some())
            .map(|(page, origin)| place_name(workspace.page(page), origin));
        Finding {
            depth: line.depth,
            text: place.map_or(line.text.clone(), |place| format!("{}  [{place}]", line.text)),
            is_blocking: line.site.as_ref().is_some_and(|site| conditions.contains(&site)),
            destination: line.site.map(|site| Destination {
                origin: site.origin,
                from: Some(site.viewpoint),
                page: None,
            }),
        }
    });
    lines.collect()
}

impl Monitor {
    /// The instance in which a typed name is looked up first: the one whose code is in front.
    pub(super) fn instance_in_front(&self) -> Option<Viewpoint> {
        self.views.source.instance().filter(|_| self.view == views::SOURCE)
    }

    /// Lists the uses of the selected variable, or asks for a name.
    pub(super) fn list_uses(&mut self, wanted: Wanted) -> Done {
        let Some(target) = self.views.get(self.view).target() else {
            self.ask(
                Purpose::Uses(wanted),
                if wanted == Wanted::All { "uses of: " } else { "coils of: " },
                "",
            );
            return Ok(());
        };
        self.list_uses_of(&target, wanted)
    }

    pub(super) fn list_uses_of(&mut self, target: &Target, wanted: Wanted) -> Done {
        // The controller's thread is not asked, because the first answer takes a compilation, which would delay scans.
        let answer = self.workspace.uses(&target.name, self.workspace.program.controller(), target.from)?;
        self.show_uses(&answer, wanted)
    }

    /// Shows `answer` below the code, and goes to the next use after the selected one.
    pub(super) fn show_uses(&mut self, answer: &xref::Answer, wanted: Wanted) -> Done {
        // The declarations come last here, because a user who follows a variable wants to see its code.
        let (declarations, mut rows): (Vec<&Row>, Vec<&Row>) =
            answer.rows.iter().partition(|row| row.kind == UseKind::Declaration);
        let origins: Vec<Span> = rows
            .iter()
            .filter(|row| wanted == Wanted::All || row.kind <= UseKind::Address)
            .map(|row| row.origin)
            .collect();
        let title = match wanted {
            Wanted::All => {
                rows.extend(declarations);
                format!("Uses of {}", answer.title())
            }
            Wanted::Writes if origins.is_empty() => {
                return Err(
                    unsuitable(format!("no code writes `{}`", answer.name)).with_hint("* shows all its uses")
                );
            }
            Wanted::Writes => {
                rows.truncate(origins.len());
                format!("Writes of {}", answer.title())
            }
        };
        let mut findings = Findings::new(title, rows.into_iter().map(finding_of).collect());
        if wanted == Wanted::Writes && self.view == views::SOURCE {
            findings.current = self.views.source.first_after_selection(&self.workspace, &origins);
        }
        findings.word = answer.name.rsplit('.').next().unwrap_or_default().to_lowercase();
        findings.subject.clone_from(&answer.name);
        self.views.source.show_findings(&self.workspace, findings);
        self.view = views::SOURCE;
        if wanted == Wanted::All {
            self.say(&answer.notes().join(" "));
        }
        Ok(())
    }

    /// Asks why the selected BOOL does not take its other value. For anything else, the user completes the question.
    pub(super) fn ask_why_not(&mut self) -> Done {
        let from = self.instance_in_front();
        if let Some(condition) = self.views.source.condition(&self.workspace).filter(|_| from.is_some()) {
            self.command(Command::WhyNot(condition), from.into());
            return Ok(());
        }
        let Some(Target { from, mut name }) = self.views.get(self.view).target() else {
            self.ask(Purpose::WhyNot(from), "why not: ", "");
            return Ok(());
        };
        // For a timer, a counter or a trigger, the question is about its output.
        let output = Target { from, name: format!("{name}.Q") };
        if self.variable(&output).is_ok_and(|output| output.ty().is_bool()) {
            name = output.name;
        }
        let ty = self.variable(&Target { from, name: name.clone() }).map(|variable| variable.ty().clone());
        match self.readings.named(from, &name).and_then(|reading| reading.as_bool()) {
            Some(true) => self.command(Command::WhyNot(format!("NOT {name}")), from.into()),
            _ if ty.as_ref().is_ok_and(Type::is_bool) => self.command(Command::WhyNot(name), from.into()),
            _ => self.ask(Purpose::WhyNot(from), "why not: ", &format!("{name} = ")),
        }
        Ok(())
    }

    /// Shows the causes below the code, and goes to the first condition that holds the `question` back.
    pub(super) fn show_causes(&mut self, question: &str, answer: &Causes) {
        let rows = findings_of_causes(&self.workspace, answer);
        let source = &self.views.source;
        // Several coils may write one variable. A user who has selected one of them asks about that one.
        let is_near = |row: &Finding| {
            let is_in_rung = |place: &Destination| source.is_in_selected_rung(&self.workspace, place.origin);
            self.view == views::SOURCE && row.destination.as_ref().is_some_and(is_in_rung)
        };
        let current = (rows.iter().position(|row| row.is_blocking && is_near(row)))
            .or_else(|| rows.iter().position(|row| row.is_blocking))
            .or_else(|| rows.iter().position(|row| row.destination.is_some()));
        let goal = question.strip_prefix("NOT ").filter(|name| !name.contains(' '));
        let goal = goal.map_or(format!("Why not {question}"), |name| format!("Why {name} stays TRUE"));
        let mut findings = Findings::new(format!("{goal}, in cycle {}", self.picture.clock.cycle), rows);
        findings.current = current.unwrap_or(0);
        self.views.source.show_findings(&self.workspace, findings);
        self.view = views::SOURCE;
    }
}
