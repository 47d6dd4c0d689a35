//! The words of an answer. The command line, the debugger and the monitor share them.

use scanrig_lang::index::{Extent, Manner, SymbolKind, Use, UseKind, Uses};
use scanrig_report::columns::{padded, width};

use super::{Answer, Row};

/// The widest that a column of places is padded to. A longer place pushes the rest of its own row to the right.
const WIDEST_COLUMN: usize = 48;

/// One line of an answer as text.
pub enum Line<'a> {
    /// The name, with what it is.
    Title(String),
    /// The kind of the rows that follow.
    Heading(String),
    /// One use: its row, and its text with aligned columns.
    Use(&'a Row, String),
    /// A remark on the whole answer.
    Note(String),
}

impl Line<'_> {
    /// The text of the line.
    pub fn text(&self) -> &str {
        match self {
            Line::Title(text) | Line::Heading(text) | Line::Use(_, text) | Line::Note(text) => text,
        }
    }
}

/// The heading above the rows of a kind.
pub fn heading(kind: UseKind) -> &'static str {
    match kind {
        UseKind::Declaration => "Declared",
        UseKind::Write => "Written",
        UseKind::Address => "Pointer or reference taken",
        UseKind::Read => "Read",
        UseKind::Type => "Used as a type",
        UseKind::Call => "Called",
    }
}

pub(super) fn what(found: &Uses) -> &'static str {
    let Some(kind) = found.kind else {
        return if found.ty.is_none() && found.name.contains('%') { "address" } else { "variable" };
    };
    match kind {
        SymbolKind::Type => "type",
        SymbolKind::Member => "member",
        SymbolKind::EnumerationValue => "value of an enumeration",
        SymbolKind::Program => "program",
        SymbolKind::FunctionBlock => "function block",
        SymbolKind::Function => "function",
        SymbolKind::Interface => "interface",
        SymbolKind::Method => "method",
        SymbolKind::Property => "property",
        SymbolKind::Action => "action",
        SymbolKind::Step => "step",
        SymbolKind::Label => "label",
        SymbolKind::Global => "global",
        SymbolKind::Input => "input",
        SymbolKind::Output => "output",
        SymbolKind::InOut => "in-out",
        SymbolKind::Configuration => "configuration",
        SymbolKind::Resource => "resource",
        SymbolKind::Task => "task",
        SymbolKind::ProgramInstance => "instance of a program",
        SymbolKind::AccessPath => "access path",
        _ => "variable",
    }
}

/// What the code of a use does not say by itself.
pub(super) fn remark(found: &Use) -> Option<String> {
    let manner = match &found.manner {
        Manner::Plain | Manner::Parameter => None,
        Manner::Output(name) => Some(format!("from the output `{name}`")),
        Manner::InOut(name) => Some(format!("passed to the VAR_IN_OUT `{name}`")),
        Manner::Pointer => Some("pointer".into()),
        Manner::Reference(name) => Some(format!("the reference `{name}` is bound to it")),
        Manner::Bound => Some("bound to a variable".into()),
        Manner::Action { step, qualifier } => Some(format!("action {qualifier} of the step `{step}`")),
        Manner::EntersStep => Some("enters the step".into()),
        Manner::LeavesStep => Some("leaves the step".into()),
        Manner::InitialValue => Some("initial value".into()),
        Manner::External => Some("VAR_EXTERNAL".into()),
        Manner::Configured => Some("VAR_CONFIG".into()),
        Manner::AccessPath(_) => Some("VAR_ACCESS".into()),
        Manner::Link(name) => Some(format!("by the link `{name}`")),
        Manner::SetByCall => Some("by the call".into()),
    };
    let extent = (found.extent == Extent::Whole).then(|| "as part of a whole".into());
    let index = found.depends_on_index.then(|| "depends on the index".into());
    let through = found
        .through
        .as_ref()
        .filter(|_| found.kind != UseKind::Declaration)
        .map(|name| format!("through `{name}`"));
    let remarks: Vec<String> = [manner, extent, index, through].into_iter().flatten().collect();
    (!remarks.is_empty()).then(|| remarks.join(", "))
}

impl Row {
    /// The place in its POU, which starts as `break` takes it: `Motor`, `Motor.Fill:3` or `Motor#7, rung 2`.
    pub fn place_in_pou(&self) -> String {
        let part = self.part.as_ref().map(|part| format!(".{part}"));
        let line = self.body_line.map(|line| format!(":{line}"));
        let element = self.element.map(|id| format!("#{id}"));
        let rung = self.rung.map(|rung| format!(", {rung}"));
        [self.pou.clone(), part, line, element, rung].into_iter().flatten().collect()
    }

    /// The code, and the remark after it.
    pub fn code_with_remark(&self) -> String {
        self.remark.as_ref().map_or(self.code.clone(), |remark| format!("{}  ({remark})", self.code))
    }
}

impl Answer {
    /// The name with what it is, such as `Lamp AT %QX0.0 : BOOL (global)`.
    pub fn title(&self) -> String {
        let address = self.address.as_ref().map_or(String::new(), |address| format!(" AT {address}"));
        let ty = self.ty.as_ref().map_or(String::new(), |ty| format!(" : {ty}"));
        format!("{}{address}{ty} ({})", self.name, self.what)
    }

    /// The sentences that say what the program never does with the name, and what else has the name.
    pub fn notes(&self) -> Vec<String> {
        const MOST_NAMESAKES: usize = 8;
        let has =
            |kind: UseKind| self.rows.iter().any(|row| row.kind == kind || row.kind == UseKind::Address);
        let absent = match (has(UseKind::Write), has(UseKind::Read)) {
            _ if self.rows.iter().all(|row| row.kind == UseKind::Declaration) => Some("No code refers to"),
            (false, _) if self.is_variable => Some("No code writes"),
            (_, false) if self.is_variable => Some("No code reads"),
            _ => None,
        };
        let names: Vec<String> =
            self.namesakes.iter().take(MOST_NAMESAKES).map(|name| format!("`{name}`")).collect();
        let more = if self.namesakes.len() > MOST_NAMESAKES { ", …" } else { "" };
        let others =
            (!names.is_empty()).then(|| format!("The name can also mean {}{more}.", names.join(", ")));
        absent.map(|start| format!("{start} `{}`.", self.name)).into_iter().chain(others).collect()
    }

    /// The whole answer as lines of text. They may hold control characters from the user's files.
    pub fn lines(&self) -> Vec<Line<'_>> {
        let places: Vec<[String; 2]> =
            self.rows.iter().map(|row| [format!("{}:{}", row.file, row.line), row.place_in_pou()]).collect();
        let widths = [0, 1].map(|column| {
            places.iter().map(|place| width(&place[column])).max().unwrap_or(0).min(WIDEST_COLUMN)
        });
        let mut lines = vec![Line::Title(self.title())];
        let mut kind = None;
        for (row, place) in self.rows.iter().zip(&places) {
            if kind.replace(row.kind) != Some(row.kind) {
                lines.push(Line::Heading(heading(row.kind).into()));
            }
            let [file, pou] =
                [0, 1].map(|column| padded(&place[column], widths[column].max(width(&place[column]))));
            lines.push(Line::Use(row, format!("  {file}  {pou}  {}", row.code_with_remark())));
        }
        lines.extend(self.notes().into_iter().map(Line::Note));
        lines
    }
}
