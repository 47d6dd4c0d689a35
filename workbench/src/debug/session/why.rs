//! `why`: the statement behind the last change of a variable, and the values that the statement read.
//! `why not`: what keeps an expression from being TRUE.

use scanrig_cptest::causes::{self, Goal, Moment};
use scanrig_lang::{Elementary, Line, Listing, Span, Value, Viewpoint, names_read_by};
use scanrig_vm::debugger::{Change, Debugger, Writer};
use scanrig_vm::{DataSource, Expression};

use super::Session;
use super::variables::evaluate;
use crate::Workspace;
use crate::debug::{Content, Error, Event, LastChange, Reply, ValueTree};
use crate::pages::{Page, element_at};

/// The code that made a change.
#[derive(Default)]
struct Statement {
    /// The code as its author wrote it. An element of a diagram has none.
    code: Option<String>,
    /// The text in which to look for the names that the code reads.
    reads: String,
}

fn joined<'a>(lines: impl IntoIterator<Item = &'a Line>) -> String {
    lines.into_iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n")
}

/// In IL, an instruction stores what the instructions before it have worked out. This gives the last of `lines`, from
/// the latest `LD` or `LDN` on.
fn lines_since_load(lines: &[Line]) -> &[Line] {
    const MOST_LINES: usize = 12;
    let is_load = |word: &str| word.eq_ignore_ascii_case("LD") || word.eq_ignore_ascii_case("LDN");
    let lines = &lines[lines.len().saturating_sub(MOST_LINES)..];
    // The operator is the second word if the line has a label.
    let load = lines.iter().rposition(|line| line.text.split_whitespace().take(2).any(is_load));
    load.map_or(&[], |load| &lines[load..])
}

/// The statement at `origin` in a listing of ST or IL.
fn written_statement(workspace: &Workspace, listing: &Listing, origin: Span) -> Statement {
    let first_line = listing.line_at(origin);
    // Inside XML the source has escapes such as `&lt;`, but the listing's lines have none.
    let code = if listing.is_embedded {
        joined(&listing.lines[first_line..=listing.line_at(origin.after())])
    } else {
        workspace.sources.slice(origin).into()
    };
    // An assignment or a call shows its own operands. Anything else may be an instruction of IL.
    let earlier =
        if code.contains([':', '(']) { &[] } else { lines_since_load(&listing.lines[..first_line]) };
    if earlier.is_empty() {
        return Statement { code: Some(code.clone()), reads: code };
    }
    let code = format!("{}\n{code}", joined(earlier));
    // The last line is the store, whose operand is written and not read.
    let reads = code[..code.rfind('\n').unwrap_or(0)].into();
    Statement { code: Some(code), reads }
}

/// The statement or the diagram's element at `origin`. An element reads its captions and what is wired to it.
fn statement_at(workspace: &Workspace, call: Viewpoint, origin: Span) -> Statement {
    match workspace.page_to_show(call.pou, origin).map(|id| workspace.page(id)) {
        Some(Page::Listing(listing)) => written_statement(workspace, listing, origin),
        Some(Page::Diagram(diagram)) => {
            let captions =
                element_at(diagram, origin).into_iter().flat_map(|index| &diagram.elements[index].captions);
            let reads =
                captions.map(|caption| caption.text.as_str()).chain(workspace.sources.wired_to(origin));
            Statement { code: None, reads: reads.collect::<Vec<_>>().join(", ") }
        }
        None => Statement::default(),
    }
}

/// The single value of a variable that a statement names. The name may have computed indexes, as `table[i]` has.
fn operand(debugger: &mut Debugger, from: Viewpoint, name: &str) -> Option<ValueTree> {
    let tree = evaluate(debugger, Some(from), &Default::default(), name, 0).ok()?;
    // Any other expression is a constant, such as a value of an enumeration, and explains nothing.
    let is_variable = tree.variable.is_some() || name.contains('[');
    (is_variable && matches!(tree.content, Content::Single(_))).then_some(tree)
}

/// Looks at the controller, which has gone back to just before the statement that made `change`.
fn inspect(workspace: &Workspace, debugger: &mut Debugger, change: Change) -> LastChange {
    let mut found =
        LastChange { change, clock: debugger.clock(), code: None, operands: Vec::new(), callers: Vec::new() };
    let Writer::Code(origin, Some(writer)) = found.change.writer else { return found };
    let stack = debugger.stack();
    let writing_call =
        stack.first().filter(|call| call.viewpoint.pou == writer.pou && call.origin.holds(origin));
    let (from, origin) = writing_call.map_or((writer, origin), |call| (call.viewpoint, call.origin));
    let statement = statement_at(workspace, from, origin);
    let step_flags: Vec<String> =
        debugger.setup().steps(from.pou).map(|(step, _)| format!("{step}.X")).collect();
    // The code that runs a chart has no point, so the controller stands elsewhere. The active steps are the cause.
    found.operands = if writing_call.is_none() && !step_flags.is_empty() {
        let flags = step_flags.iter().filter_map(|flag| operand(debugger, from, flag));
        flags.filter(|flag| matches!(flag.content, Content::Single(Value::Bool(true)))).collect()
    } else {
        names_read_by(&statement.reads).iter().filter_map(|name| operand(debugger, from, name)).collect()
    };
    found.code = statement.code;
    if writing_call.is_some() {
        found.callers = stack[1..].to_vec();
    }
    found
}

impl Session {
    pub(super) fn why_not(&mut self, question: String) -> Reply {
        let query =
            self.names(self.viewpoint()).query(&question, Span::NOWHERE, Some(&Elementary::Bool.into()))?;
        let condition = Expression::new(self.setup(), query);
        let answer = causes::why_not(&self.debugger, Goal::True(&condition), Moment::Present)
            .ok_or(Error::NeedsSimulator)?;
        Ok(vec![Event::WhyNot { question, answer: Box::new(answer) }])
    }

    pub(super) fn why(&mut self, name: &str) -> Reply {
        let variable = self.names(self.viewpoint()).variable(name, Span::NOWHERE)?;
        variable.check_readable()?;
        let present = ValueTree {
            name: name.into(),
            ty: variable.ty().clone(),
            content: Content::Single(self.debugger.read(&variable)?),
            is_forced: self.debugger.is_forced(&variable),
            variable: Some(variable.clone()),
        };
        let workspace = &self.workspace;
        let explanation = self
            .debugger
            .why(&variable, |debugger, change| Box::new(inspect(workspace, debugger, change)))?;
        Ok(vec![Event::Why { variable: Box::new(present), explanation }])
    }
}
