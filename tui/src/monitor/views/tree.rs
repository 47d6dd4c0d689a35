//! The project as a tree: tasks with their programs, globals, and all that those hold.

use std::collections::HashMap;

use scanrig_lang::{Declaration, Role, Setup, Type, Variable};

use crate::tasks;

/// A long list opens this many rows at a time.
const ROWS_AT_A_TIME: usize = 200;
/// A search stops when it has given this many rows.
const MOST_FOUND: usize = 500;
/// A search looks at no more variables than this, and at the first elements of each array.
const MOST_SEARCHED: usize = 200_000;
const ELEMENTS_SEARCHED: usize = 1000;

pub struct Row {
    pub depth: usize,
    pub label: String,
    /// The variable's type, role and address.
    pub note: String,
    /// The row's variable. A group, such as a task, has none.
    pub variable: Option<Variable>,
    /// The key of what the row opens and closes, if it can. The last row of a long list has the key of its parent.
    pub key: Option<String>,
    pub is_open: bool,
}

pub struct Tree {
    /// The number of rows that are shown below each open row, by that row's key.
    opened: HashMap<String, usize>,
    /// The text that is searched for. If it is empty, the whole tree is shown.
    pub query: String,
    pub rows: Vec<Row>,
}

/// The closed row for a variable.
fn row(variable: Variable, declared: &Declaration, label: String, depth: usize) -> Row {
    let role = match declared.role {
        Role::Input => "input",
        Role::Output => "output",
        Role::InOut => "in-out",
        Role::Constant => "constant",
        _ => "",
    };
    let parts = [variable.ty().to_string(), role.into(), declared.address.clone().unwrap_or_default()];
    let note = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    let key = variable.ty().is_compound().then(|| variable.name().into());
    Row { depth, label, note, key, variable: Some(variable), is_open: false }
}

/// The key of the group of globals. A variable's key is its name. The key of a group starts with a space, so that no
/// variable has the same.
const GLOBALS: &str = " globals";

fn task_key(name: &str) -> String {
    format!(" task {name}")
}

impl Tree {
    /// A tree in which the globals, the tasks and their programs are open.
    pub fn new(setup: &Setup) -> Tree {
        let programs = setup
            .tasks()
            .iter()
            .flat_map(|task| setup.instances_in(task))
            .map(|program| program.name().to_string());
        let keys =
            setup.tasks().iter().map(|task| task_key(&task.name)).chain(programs).chain([GLOBALS.into()]);
        let mut tree = Tree {
            opened: keys.map(|key| (key, ROWS_AT_A_TIME)).collect(),
            query: String::new(),
            rows: Vec::new(),
        };
        tree.rebuild(setup);
        tree
    }

    /// Opens a row. If it is open already, twice as many of its children are shown.
    pub fn open(&mut self, key: &str, setup: &Setup) {
        self.opened.entry(key.into()).and_modify(|rows| *rows *= 2).or_insert(ROWS_AT_A_TIME);
        self.rebuild(setup);
    }

    pub fn close(&mut self, key: &str, setup: &Setup) {
        self.opened.remove(key);
        self.rebuild(setup);
    }

    /// Makes the rows again, from the query and from what is open.
    pub fn rebuild(&mut self, setup: &Setup) {
        self.rows.clear();
        if !self.query.is_empty() {
            return self.find(setup);
        }
        let group = |label: String, note: String, key: String| Row {
            depth: 0,
            label,
            note,
            variable: None,
            key: Some(key),
            is_open: false,
        };
        let mut globals = setup.globals();
        let roots = setup.roots();
        // An address that no variable is declared at gets a row of its own among the globals.
        let named = roots
            .iter()
            .flat_map(|root| setup.members(root).take(ROWS_AT_A_TIME))
            .chain(globals.iter().cloned())
            .filter_map(|(variable, declared)| {
                let owner = setup.controller_of(&variable).map_or(String::new(), |owner| format!("{owner}."));
                Some(owner + &declared.address?)
            });
        let named: std::collections::HashSet<String> = named.collect();
        globals.extend(
            setup
                .addresses()
                .into_iter()
                .filter(|address| !named.contains(address.name()))
                .map(|address| (address, Declaration::default())),
        );
        if !globals.is_empty() {
            self.add(
                group("Globals".into(), String::new(), GLOBALS.into()),
                &mut globals.into_iter(),
                0,
                setup,
            );
        }
        for task in setup.tasks() {
            let priority = if task.priority == u32::MAX {
                "lowest priority".into()
            } else {
                format!("priority {}", task.priority)
            };
            let task_row = group(
                format!("Task {}", task.name),
                format!("{}, {priority}", tasks::period(task)),
                task_key(&task.name),
            );
            self.add(
                task_row,
                &mut setup.instances_in(task).into_iter().map(|program| (program, Declaration::default())),
                0,
                setup,
            );
        }
    }

    /// Adds a row; and, if it is open, its `children`, whose labels leave out the first `prefix` bytes of their names.
    fn add(
        &mut self,
        parent: Row,
        children: &mut dyn Iterator<Item = (Variable, Declaration)>,
        prefix: usize,
        setup: &Setup,
    ) {
        let key = parent.key.clone();
        let open = key.as_ref().and_then(|key| self.opened.get(key)).copied();
        let depth = parent.depth + 1;
        self.rows.push(Row { is_open: open.is_some(), ..parent });
        let Some(open) = open else { return };
        for (child, declared) in (&mut *children).take(open) {
            let label = child.name()[prefix..].trim_start_matches('.').to_string();
            self.add(
                row(child.clone(), &declared, label, depth),
                &mut setup.members(&child),
                child.name().len(),
                setup,
            );
        }
        if children.next().is_some() {
            self.rows.push(Row {
                depth,
                label: "more…".into(),
                note: String::new(),
                variable: None,
                key,
                is_open: false,
            });
        }
    }

    /// Lists the variables whose own name or address has the query in it, under their full names.
    fn find(&mut self, setup: &Setup) {
        let query = self.query.to_lowercase();
        let mut open = setup.globals();
        open.extend(
            setup.roots().into_iter().skip(open.len()).map(|program| (program, Declaration::default())),
        );
        let (mut open, mut searched) = (std::collections::VecDeque::from(open), 0);
        while let Some((variable, declared)) = open.pop_front().filter(|_| self.rows.len() < MOST_FOUND) {
            let name = variable.name().to_lowercase();
            let own_start = name.rfind(['.', '[']).unwrap_or(0);
            let ends_in_own = name.rfind(&query).is_some_and(|start| start + query.len() > own_start);
            if ends_in_own
                || declared.address.as_ref().is_some_and(|address| address.to_lowercase().contains(&query))
            {
                self.add(
                    row(variable.clone(), &declared, variable.name().into(), 0),
                    &mut setup.members(&variable),
                    variable.name().len(),
                    setup,
                );
            }
            let most = if matches!(variable.ty(), Type::Array(_)) { ELEMENTS_SEARCHED } else { usize::MAX };
            let before = open.len();
            open.extend(setup.members(&variable).take(most.min(MOST_SEARCHED - searched)));
            searched += open.len() - before;
        }
    }
}
