//! The commands that only look: `print`, `where`, `list`, `locals` and `tasks`.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use scanrig_lang::diagram::Diagram;
use scanrig_lang::{Listing, PouId, Variable, Viewpoint};
use scanrig_vm::debugger::Scope;
use scanrig_vm::{DataSource, Expression};

use super::{Console, Reply, failure};
use crate::drawing::{Drawing, LiveValues, Scene, show};
use crate::sheets::{Sheet, describe_call, describe_element, element_at};
use crate::text::{self, refusal};
use crate::values::{Marks, Reading};
use crate::{listing, tasks, theme};

const NOWHERE: scanrig_lang::Span = scanrig_lang::Span::NOWHERE;
/// Of an array or a structure: how many single values `print` shows, and how many `locals` does.
const MOST_PRINTED: usize = 200;
const MOST_LISTED: usize = 12;
const LINES_AROUND: usize = 5;
/// A taller diagram is listed around the place, if there is one.
const MOST_ROWS: i32 = 40;

impl Console {
    /// A variable as an IEC literal or initializer, with at most `budget` single values.
    fn literal(&mut self, variable: &Variable, budget: &mut usize) -> String {
        if !variable.ty().is_compound() {
            *budget = budget.saturating_sub(1);
            return self
                .debugger
                .read(variable)
                .map_or("(not bound)".into(), |value| value.to_literal(variable.ty()));
        }
        let (setup, is_array, mut parts) =
            (self.setup(), matches!(variable.ty(), scanrig_lang::Type::Array(_)), Vec::new());
        for (member, _) in setup.members(variable) {
            if *budget == 0 {
                parts.push("…".into());
                break;
            }
            let value = self.literal(&member, budget);
            parts.push(if is_array {
                value
            } else {
                format!("{} := {value}", &member.name()[variable.name().len() + 1..])
            });
        }
        if is_array { format!("[{}]", parts.join(", ")) } else { format!("({})", parts.join(", ")) }
    }

    fn variable_line(&mut self, shown: &str, variable: &Variable, mut budget: usize) -> Line<'static> {
        let value = self.literal(variable, &mut budget);
        let mark = self.debugger.is_forced(variable).then(|| Span::styled("  (forced)", theme::HERE));
        Line::from_iter(
            [text::span(&format!("{shown} = "), theme::PLAIN), text::span(&value, theme::VALUE)]
                .into_iter()
                .chain(mark),
        )
    }

    pub(super) fn print(&mut self, text: &str) -> Reply {
        let (setup, from) = (self.setup(), self.viewpoint());
        if let Ok(variable) = setup.variable_from(from, text, NOWHERE) {
            return Ok(vec![self.variable_line(text, &variable, MOST_PRINTED)]);
        }
        let expression = Expression::new(&setup, setup.query_from(from, text, NOWHERE, None)?);
        let reading = Reading::new(self.debugger.evaluate(&expression).map_err(failure)?, expression.ty());
        Ok(vec![Line::from(vec![
            text::span(&format!("{text} = "), theme::PLAIN),
            text::span(&reading.literal(), theme::VALUE),
        ])])
    }

    /// Between scans: the globals, and each program's variables.
    pub(super) fn locals(&mut self) -> Vec<Line<'static>> {
        let setup = self.setup();
        let named: Vec<(String, Variable)> = match self.viewpoint() {
            Some(from) => {
                let found =
                    |name: &str| Some((name.into(), setup.variable_from(Some(from), name, NOWHERE).ok()?));
                setup.own_names(from.pou).into_iter().filter_map(found).collect()
            }
            None => {
                let (mut all, globals) = (setup.roots(), setup.globals().len());
                let programs = all.split_off(globals);
                all.extend(
                    programs.iter().flat_map(|program| setup.members(program)).map(|(member, _)| member),
                );
                all.into_iter().map(|variable| (variable.name().into(), variable)).collect()
            }
        };
        let lines: Vec<Line<'static>> =
            named.iter().map(|(name, variable)| self.variable_line(name, variable, MOST_LISTED)).collect();
        if lines.is_empty() { vec![Line::from("There are no variables here.")] } else { lines }
    }

    pub(super) fn show_stack(&self) -> Vec<Line<'static>> {
        let (stack, tasks, clock) =
            (self.debugger.stack(), self.debugger.setup().tasks(), self.debugger.clock());
        let calls = stack.iter().enumerate().map(|(depth, &call)| {
            format!(
                "{}#{depth} {}",
                if depth == self.frame { theme::HERE_MARK } else { " " },
                self.describe(call)
            )
        });
        let own = self
            .debugger
            .task()
            .map_or(format!("No scan is running: the controller stands {}", self.position()), |task| {
                format!("    task {}, cycle {}", tasks[task].name, clock.cycle)
            });
        let others = self
            .debugger
            .interrupted_tasks()
            .into_iter()
            .map(|task| format!("    a scan of task {} is interrupted", tasks[task].name));
        calls.chain([own]).chain(others).map(|line| text::line(&line)).collect()
    }

    pub(super) fn change_frame(&mut self, is_up: bool) -> Reply {
        let frame = if is_up { self.frame.checked_add(1) } else { self.frame.checked_sub(1) };
        let (frame, call) =
            frame.and_then(|frame| Some((frame, *self.debugger.stack().get(frame)?))).ok_or_else(|| {
                refusal(if is_up { "there is no caller above this" } else { "there is no call below this" })
            })?;
        self.frame = frame;
        Ok([text::line(&format!("#{frame} {}", self.describe(call)))]
            .into_iter()
            .chain(self.code_line(call))
            .collect())
    }

    pub(super) fn tasks(&self) -> Vec<Line<'static>> {
        let setup = self.debugger.setup();
        let table = tasks::task_table(setup, &self.debugger.task_statistics());
        let programs = setup.tasks().iter().map(|task| {
            let names: Vec<String> =
                setup.instances_in(task).iter().map(|instance| instance.name().into()).collect();
            text::line(&format!("{} runs {}", task.name, names.join(", ")))
        });
        table.into_iter().map(Line::from).chain(programs).collect()
    }

    /// An instance to take a POU's values from: one that is running, or else the first.
    fn instance_of(&self, scope: Scope) -> Viewpoint {
        let running =
            self.debugger.stack().into_iter().map(|call| call.viewpoint).find(|&call| scope.covers(call));
        running.unwrap_or_else(|| match scope {
            Scope::Instance(instance) => instance,
            Scope::Every(pou) => {
                let mut instances =
                    crate::sheets::instances(self.debugger.setup()).into_iter().map(|(_, instance)| instance);
                instances.find(|instance| instance.pou == pou).unwrap_or(Viewpoint::at_rest(pou))
            }
        })
    }

    pub(super) fn list(&mut self, text: &str) -> Reply {
        let (setup, workspace) = (self.setup(), self.workspace.clone());
        let first_program = || setup.instances_in(setup.tasks().first()?).first()?.viewpoint();
        let (from, origin) = match self.activation() {
            Some(call) if text.is_empty() => (call.viewpoint, Some(call.origin)),
            None if text.is_empty()
                && let Some(program) = first_program() =>
            {
                (program, None)
            }
            _ => self.locate(text, false).map(|place| (self.instance_of(place.scope), place.origin))?,
        };
        let sheet = origin
            .and_then(|origin| workspace.sheet_to_show(from.pou, origin))
            .or(workspace.sheets_of(from.pou).first().copied());
        let sheet = workspace
            .sheet(sheet.ok_or_else(|| refusal(format!("`{}` has no code", setup.pou_name(from.pou))))?);
        let here = self
            .debugger
            .stack()
            .into_iter()
            .find(|call| call.viewpoint.is_same(from))
            .map(|call| call.origin);
        let (marks, part) =
            (self.marks(from, here), sheet.part().map_or(String::new(), |part| format!(", {part}")));
        let mut lines =
            vec![Line::from(text::span(&format!("{}{part}", describe_call(&setup, from)), theme::STRONG))];
        lines.extend(match sheet {
            Sheet::Listing(code) => self.list_code(code, from, origin, &marks),
            Sheet::Diagram(diagram) => self.list_diagram(diagram, from, origin, &marks),
        });
        Ok(lines)
    }

    fn list_code(
        &mut self,
        code: &Listing,
        from: Viewpoint,
        origin: Option<scanrig_lang::Span>,
        marks: &Marks,
    ) -> Vec<Line<'static>> {
        let middle = origin.map(|origin| code.line_at(origin));
        let range = middle.map_or(0..code.lines.len(), |middle| {
            middle.saturating_sub(LINES_AROUND)..code.lines.len().min(middle + LINES_AROUND + 1)
        });
        let lines = range.map(|position| {
            let mut line = listing::code(code, position, marks);
            line.spans.extend(listing::value_spans(
                &listing::readings(&code.lines[position], from, &mut self.debugger),
                None,
            ));
            line
        });
        lines.collect()
    }

    fn list_diagram(
        &mut self,
        diagram: &Diagram,
        from: Viewpoint,
        origin: Option<scanrig_lang::Span>,
        marks: &Marks,
    ) -> Vec<Line<'static>> {
        const WIDEST: i32 = 2000;
        const ROWS_AT_A_TIME: usize = 200;
        let drawing = Drawing::new(diagram, &self.setup(), from.pou, self.columns);
        let item = origin
            .and_then(|origin| drawing.item_of(element_at(diagram, origin)?))
            .map(|item| drawing.items[item].at.y);
        let rows = item.filter(|_| drawing.height > MOST_ROWS).map_or(0..drawing.height, |row| {
            let network = drawing.network_rows(row);
            network.start.max(row - MOST_ROWS / 2)..network.end.min(row + MOST_ROWS / 2)
        });
        let mut lines = Vec::new();
        for top in rows.clone().step_by(ROWS_AT_A_TIME) {
            let area = Rect::new(
                0,
                0,
                drawing.width.clamp(1, WIDEST) as u16,
                (rows.end - top).min(ROWS_AT_A_TIME as i32) as u16,
            );
            let rows = top..top + i32::from(area.height);
            let scene = Scene { diagram, marks, selected: None, columns: 0..area.width.into(), rows };
            let grid = drawing.paint(&scene, &mut LiveValues { from, values: &mut self.debugger });
            let mut buffer = Buffer::empty(area);
            show(&grid, area.as_position(), &mut buffer);
            lines.extend(text::rows(&buffer));
        }
        lines.extend(
            (drawing.width > WIDEST)
                .then(|| Line::from(format!("(cut after {WIDEST} columns; the monitor scrolls)"))),
        );
        let shown = drawing
            .items
            .iter()
            .filter(|item| rows.contains(&item.at.y))
            .map(|item| &diagram.elements[item.element]);
        lines.extend(self.legend(shown, from.pou));
        lines
    }

    /// The numbers of the elements that can take a breakpoint.
    fn legend<'a>(
        &self,
        elements: impl Iterator<Item = &'a scanrig_lang::diagram::Element>,
        pou: PouId,
    ) -> Vec<Line<'static>> {
        let points: std::collections::BTreeSet<scanrig_lang::Span> =
            self.debugger.setup().points(pou).iter().copied().collect();
        let has_point = |span: scanrig_lang::Span| {
            points.range(span.part(0..0)..).next().is_some_and(|&point| span.holds(point))
        };
        let mut lines: Vec<String> = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for element in elements.filter(|element| has_point(element.span) && seen.insert(element.id)) {
            let entry = format!("#{} {}", element.id, describe_element(element));
            match lines
                .last_mut()
                .filter(|line| text::width(line) + 3 + text::width(&entry) <= self.columns.into())
            {
                Some(line) => line.extend(["   ", &entry]),
                None => lines.push(entry),
            }
        }
        lines.iter().map(|line| Line::from(text::span(line, theme::FAINT))).collect()
    }
}
