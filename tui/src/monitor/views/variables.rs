//! The Variables view: the project tree, and the watch lists.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use scanrig_lang::{Caseless, Variable};

use super::tree::Tree;
use super::{Action, Click, Context, Cursor, Effect, Focus, Target, View, titled, turned};
use crate::{Workspace, text, theme};

/// From this width on, the watch list stands beside the tree.
const WIDE: u16 = 110;

struct List {
    name: String,
    variables: Vec<String>,
}

pub struct Variables {
    tree: Tree,
    lists: Vec<List>,
    /// The position of the watch list that is shown.
    list: usize,
    /// Whether the keys go to the watch list, and not to the tree.
    is_in_list: bool,
    tree_cursor: Cursor,
    list_cursor: Cursor,
}

/// The watch lists that the project's settings declare.
fn declared_lists(workspace: &Workspace) -> impl Iterator<Item = List> {
    const MOST_LEAVES: usize = 1000;
    let setup = workspace.program.controller();
    workspace.watch_lists.iter().map(|list| {
        let found = list.variables.iter().filter_map(|(name, span)| setup.variable(name, *span).ok());
        let leaves = found.flat_map(|variable| setup.leaves(variable).take(MOST_LEAVES));
        List { name: list.name.clone(), variables: leaves.map(|leaf| leaf.name().into()).collect() }
    })
}

/// Draws `label`, the value of the variable `name`, and `note`, in three columns.
fn draw_row(
    label: &str,
    name: Option<&str>,
    note: &str,
    label_style: Style,
    context: &mut Context<'_>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let (first, second) = (usize::from(area.width) * 2 / 5, (usize::from(area.width) / 4).max(12));
    let mut spans = vec![Span::styled(text::padded(label, first), label_style), Span::raw(" ")];
    let value = name.and_then(|name| context.values.named(None, name));
    let value = value
        .map(|reading| reading.spans(&text::cut(&reading.literal(), usize::from(area.width) - first - 3)))
        .unwrap_or_default();
    let gap = second.saturating_sub(value.iter().map(Span::width).sum()) + 1;
    spans.extend(value.into_iter().chain([Span::raw(" ".repeat(gap)), text::span(note, theme::FAINT)]));
    Line::from(spans).render(area, buffer);
}

impl Variables {
    pub fn new(workspace: &Workspace, chosen: &[Variable]) -> Variables {
        let mut lists: Vec<List> = declared_lists(workspace).collect();
        if !chosen.is_empty() || lists.is_empty() {
            lists.insert(
                0,
                List {
                    name: "Watch".into(),
                    variables: chosen.iter().map(|variable| variable.name().into()).collect(),
                },
            );
        }
        let tree = Tree::new(workspace.program.controller());
        Variables {
            tree,
            lists,
            list: 0,
            is_in_list: false,
            tree_cursor: Cursor::default(),
            list_cursor: Cursor::default(),
        }
    }

    pub fn reload(&mut self, workspace: &Workspace) {
        let setup = workspace.program.controller();
        self.tree.rebuild(setup);
        for list in &mut self.lists {
            list.variables.retain(|name| setup.variable(name, scanrig_lang::Span::NOWHERE).is_ok());
        }
        for declared in declared_lists(workspace) {
            match self.lists.iter_mut().find(|list| list.name == declared.name) {
                Some(list) => list.include(declared.variables),
                None => self.lists.push(declared),
            }
        }
    }

    pub fn search(&mut self, query: &str, workspace: &Workspace) {
        self.tree.query = query.trim().into();
        self.tree_cursor.row = 0;
        self.is_in_list = false;
        self.tree.rebuild(workspace.program.controller());
    }

    pub fn add_list(&mut self, name: &str) {
        self.list = self.lists.len();
        self.lists.push(List { name: name.into(), variables: Vec::new() });
    }

    /// Adds to the list that is shown, and returns its name.
    pub fn watch(&mut self, variables: &[Variable]) -> String {
        self.lists[self.list].include(variables.iter().map(|variable| variable.name().into()));
        self.lists[self.list].name.clone()
    }

    fn act_in_tree(&mut self, action: Action, workspace: &Workspace) -> Effect {
        let setup = workspace.program.controller();
        if self.tree_cursor.follow(action, self.tree.rows.len()) {
            return Effect::Nothing;
        }
        let (key, is_open, depth) = self
            .tree
            .rows
            .get(self.tree_cursor.row)
            .map_or((None, false, 0), |row| (row.key.clone(), row.is_open, row.depth));
        match (action, key) {
            (Action::Cancel, _) if !self.tree.query.is_empty() => self.search("", workspace),
            (Action::Activate | Action::Move(1, _), Some(key)) if !is_open => self.tree.open(&key, setup),
            (Action::Activate | Action::Move(-1, _), Some(key)) if is_open => self.tree.close(&key, setup),
            // Left on a closed row goes to its parent.
            (Action::Move(-1, _), _) => {
                let above =
                    self.tree.rows.iter().take(self.tree_cursor.row).rposition(|row| row.depth < depth);
                self.tree_cursor.row = above.unwrap_or(self.tree_cursor.row);
            }
            _ => return Effect::Pass(action),
        }
        Effect::Nothing
    }
}

impl List {
    fn include(&mut self, names: impl IntoIterator<Item = String>) {
        for name in names {
            if !self.variables.iter().any(|known| known.is_same_name(&name)) {
                self.variables.push(name);
            }
        }
    }
}

impl View for Variables {
    fn draw(&mut self, context: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        let list = &self.lists[self.list];
        let (tree_focus, list_focus) =
            if self.is_in_list { (Focus::Inactive, Focus::Active) } else { (Focus::Active, Focus::Inactive) };
        let [tree_area, list_area] = match area.width >= WIDE {
            true => Layout::horizontal([Constraint::Fill(3), Constraint::Fill(2)]).spacing(2).areas(area),
            false => {
                let rows = (list.variables.len().max(1) + 1).min(usize::from(area.height) / 2) as u16;
                Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)]).areas(area)
            }
        };
        let title = match (self.tree.query.as_str(), self.tree.rows.len()) {
            ("", _) => "Project".into(),
            (query, 0) => format!("Nothing is called \"{query}\"; Esc shows all"),
            (query, _) => format!("Names with \"{query}\"; Esc shows all"),
        };
        for (position, area) in
            self.tree_cursor.window(self.tree.rows.len(), titled(&title, tree_focus, tree_area, buffer))
        {
            let row = &self.tree.rows[position];
            let sign = if row.is_open {
                "▾"
            } else if row.key.is_some() {
                "▸"
            } else {
                " "
            };
            let label = format!("{}{sign} {}", " ".repeat(2 * row.depth.min(8)), row.label);
            let name = row.variable.as_ref().filter(|_| row.key.is_none()).map(Variable::name);
            draw_row(
                &label,
                name,
                &row.note,
                if !self.is_in_list && position == self.tree_cursor.row {
                    theme::SELECTED
                } else {
                    theme::PLAIN
                },
                context,
                area,
                buffer,
            );
        }
        let others = if self.lists.len() > 1 {
            format!(" ({} of {})", self.list + 1, self.lists.len())
        } else {
            String::new()
        };
        let list_area = titled(&format!("{}{others}", list.name), list_focus, list_area, buffer);
        if list.variables.is_empty() {
            Line::styled("  w adds the selected variable here.", theme::FAINT).render(list_area, buffer);
        }
        for (position, area) in self.list_cursor.window(list.variables.len(), list_area) {
            let name = &list.variables[position];
            draw_row(
                &format!("  {name}"),
                Some(name),
                "",
                if self.is_in_list && position == self.list_cursor.row {
                    theme::SELECTED
                } else {
                    theme::PLAIN
                },
                context,
                area,
                buffer,
            );
        }
    }

    fn act(&mut self, action: Action, workspace: &Workspace) -> Effect {
        let count = self.lists[self.list].variables.len();
        match action {
            Action::Other(by) => {
                // Pane 0 is the tree, and the watch lists follow.
                let pane = turned(if self.is_in_list { self.list + 1 } else { 0 }, by, self.lists.len() + 1);
                (self.is_in_list, self.list) = (pane > 0, pane.checked_sub(1).unwrap_or(self.list));
            }
            _ if !self.is_in_list => return self.act_in_tree(action, workspace),
            Action::Remove if self.list_cursor.row < count => {
                _ = self.lists[self.list].variables.remove(self.list_cursor.row)
            }
            _ if self.list_cursor.follow(action, count) => {}
            _ => return Effect::Pass(action),
        }
        Effect::Nothing
    }

    fn click(&mut self, at: Position, click: Click) -> Effect {
        let in_list = self.list_cursor.click(at, self.lists[self.list].variables.len());
        let Some(was_selected) = in_list.or_else(|| self.tree_cursor.click(at, self.tree.rows.len())) else {
            return Effect::Nothing;
        };
        let was_in_list = std::mem::replace(&mut self.is_in_list, in_list.is_some());
        if was_selected && was_in_list == self.is_in_list && click == Click::Down {
            Effect::Again(Action::Activate)
        } else {
            Effect::Nothing
        }
    }

    fn target(&self) -> Option<Target> {
        match self.is_in_list {
            true => self.lists[self.list].variables.get(self.list_cursor.row).map(|name| Target::named(name)),
            false => self
                .tree
                .rows
                .get(self.tree_cursor.row)?
                .variable
                .as_ref()
                .map(|variable| Target::named(variable.name())),
        }
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("Enter", "write"),
            ("f", "force"),
            ("u", "release"),
            ("w", "watch"),
            ("/", "search"),
            ("t", "trend"),
            ("]", "list"),
            ("v", "source"),
            ("y", "why"),
            ("Y", "why not"),
            ("#", "radix"),
        ]
    }

    fn hint(&self, _: &Workspace) -> String {
        self.target().map(|target| target.name).unwrap_or_default()
    }
}
