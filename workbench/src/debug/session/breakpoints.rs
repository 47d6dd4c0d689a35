//! Setting, listing and changing breakpoints and watchpoints.

use scanrig_lang::{Span, Type, Variable, Viewpoint};
use scanrig_vm::Expression;
use scanrig_vm::debugger::{Breakpoint, Hit, Ignore, Scope, Trigger};

use super::Session;
use super::places::Purpose;
use crate::debug::{BreakpointChange, BreakpointInfo, BreakpointKind, Error, Event, Place, Reply, Selection};

/// The most single values that one watchpoint covers.
const MOST_WATCHED: usize = 1000;

/// A breakpoint in names that mean the same wherever the controller stands, and after a reload.
pub(super) struct Definition {
    kind: BreakpointKind,
    /// The name of a place, or the full name of a variable.
    pub target: String,
    condition: Option<String>,
    /// The instance whose own variables a watchpoint's condition can name.
    seen_from: Option<String>,
    is_temporary: bool,
}

impl Definition {
    fn new(kind: BreakpointKind, target: String, condition: Option<String>) -> Result<Definition, Error> {
        if condition.as_deref() == Some("") {
            return Err(Error::EmptyCondition);
        }
        Ok(Definition { kind, target, condition, seen_from: None, is_temporary: false })
    }
}

impl Session {
    pub(super) fn add_breakpoint(&mut self, place: &Place, condition: Option<String>) -> Reply {
        self.add(self.define_breakpoint(place, condition)?)
    }

    pub(super) fn add_temporary_breakpoint(&mut self, place: &Place, condition: Option<String>) -> Reply {
        self.add(Definition { is_temporary: true, ..self.define_breakpoint(place, condition)? })
    }

    pub(super) fn define_breakpoint(
        &self,
        place: &Place,
        condition: Option<String>,
    ) -> Result<Definition, Error> {
        Definition::new(BreakpointKind::Breakpoint, self.name_of(place), condition)
    }

    /// Deletes the temporary breakpoints among `hits`, and tells of that.
    pub(super) fn delete_temporary_breakpoints(&mut self, hits: &[Hit]) -> Vec<Event> {
        let is_temporary =
            |number: &u32| self.definitions.get(number).is_some_and(|known| known.is_temporary);
        let numbers: Vec<u32> = hits.iter().map(|hit| hit.number).filter(is_temporary).collect();
        if numbers.is_empty() {
            return Vec::new();
        }
        // These breakpoints have just been hit, so they exist.
        self.change_breakpoints(Selection::Numbers(numbers), BreakpointChange::Delete).unwrap_or_default()
    }

    pub(super) fn add_watchpoint(&mut self, name: &str, condition: Option<String>) -> Reply {
        let from = self.viewpoint();
        let variable = self.variable(name)?;
        self.debugger.watchable(&variable)?;
        let seen_from = from.and_then(|from| self.setup().name_of(from));
        self.add(Definition {
            seen_from,
            ..Definition::new(BreakpointKind::Watchpoint, variable.name().into(), condition)?
        })
    }

    /// Sets a breakpoint or a watchpoint under the next number. The name of a place is replaced by its full name.
    fn add(&mut self, mut definition: Definition) -> Reply {
        let number = self.last_breakpoint_number + 1;
        let copies = self.compile_breakpoint(number, &definition)?;
        let full_name = match &copies[..] {
            [only] => self.full_name(&only.trigger),
            [Breakpoint { trigger: Trigger::Point(_, origin), .. }, ..] => {
                Some(self.workspace.file_place(*origin))
            }
            _ => None,
        };
        if let Some(full_name) = full_name {
            definition.target = full_name;
        }
        self.last_breakpoint_number = number;
        self.definitions.insert(number, definition);
        let info = self.describe(&copies);
        self.debugger.edit_breakpoints(|breakpoints| breakpoints.extend(copies));
        Ok(info.into_iter().map(Event::BreakpointSet).collect())
    }

    /// Finds a definition's target, and compiles its condition. A line that several controllers share gives one copy
    /// of the breakpoint for each controller, all with the same number.
    pub(super) fn compile_breakpoint(
        &self,
        number: u32,
        definition: &Definition,
    ) -> Result<Vec<Breakpoint>, Error> {
        let setup = self.setup();
        let compile = |trigger: Trigger, from: Option<Viewpoint>| -> Result<Breakpoint, Error> {
            let Some(text) = &definition.condition else { return Ok(Breakpoint::new(number, trigger, None)) };
            let condition =
                Expression::new(setup, self.names(from).query(text, Span::NOWHERE, Some(&Type::BOOL))?);
            condition.prepare()?;
            Ok(Breakpoint::new(number, trigger, Some(condition)))
        };
        if definition.kind == BreakpointKind::Watchpoint {
            let instance = |name: &String| setup.variable(name, Span::NOWHERE).ok()?.viewpoint();
            let trigger = self.change_trigger_for(&definition.target)?;
            return Ok(vec![compile(trigger, definition.seen_from.as_ref().and_then(instance))?]);
        }
        let location = self.locate(&definition.target, Purpose::Break)?;
        let copy = |scope: Scope| {
            let trigger =
                location.origin.map_or(Trigger::Entry(scope), |origin| Trigger::Point(scope, origin));
            compile(trigger, Some(Viewpoint::any_call(scope.pou())))
        };
        location.scopes(setup).into_iter().map(copy).collect()
    }

    /// The trigger of a watchpoint on the variable with this full name.
    fn change_trigger_for(&self, name: &str) -> Result<Trigger, Error> {
        let variable = self.names(None).variable(name, Span::NOWHERE)?;
        self.check_can_watch(&variable)?;
        Ok(Trigger::Change(self.debugger.watchable(&variable)?))
    }

    /// Refuses a variable that has no single values, or too many to compare after each write.
    pub(super) fn check_can_watch(&self, variable: &Variable) -> Result<(), Error> {
        let values = self.setup().leaves(variable.clone()).take(MOST_WATCHED + 1).count();
        if !(1..=MOST_WATCHED).contains(&values) {
            return Err(Error::CannotWatch { name: variable.name().into(), limit: MOST_WATCHED });
        }
        Ok(())
    }

    /// A name for a trigger's place that does not depend on where the controller stands.
    fn full_name(&self, trigger: &Trigger) -> Option<String> {
        let setup = self.setup();
        let (scope, origin) = match *trigger {
            Trigger::Point(scope, origin) => (scope, Some(origin)),
            Trigger::Entry(scope) => (scope, None),
            _ => return None,
        };
        let instance = match scope {
            Scope::Instance(instance) => setup.name_of(instance),
            Scope::Every(_) => None,
        };
        let owner = instance.as_deref().unwrap_or(setup.pou_name(scope.pou()));
        let Some(origin) = origin else { return Some(owner.into()) };
        if let Some((step, _)) = setup.steps(scope.pou()).find(|&(_, span)| span == origin) {
            return Some(format!("{owner}.{step}"));
        }
        let (place, _) = self.workspace.place(scope.pou(), origin);
        Some(match instance {
            Some(instance) => format!("{place} in {instance}"),
            None => place,
        })
    }

    /// All breakpoints and watchpoints, in the order of their numbers.
    pub fn breakpoints(&self) -> Vec<BreakpointInfo> {
        let groups = self.debugger.breakpoints().chunk_by(|a, b| a.number == b.number);
        groups.filter_map(|copies| self.describe(copies)).collect()
    }

    /// Whether a breakpoint or a watchpoint has this number.
    pub fn has_breakpoint(&self, number: u32) -> bool {
        self.debugger.breakpoints().iter().any(|breakpoint| breakpoint.number == number)
    }

    /// Describes the copies of one breakpoint.
    fn describe(&self, copies: &[Breakpoint]) -> Option<BreakpointInfo> {
        let first = copies.first()?;
        let definition = self.definitions.get(&first.number)?;
        let element = match first.trigger {
            // A step is an element too, but its name already says what it is.
            Trigger::Point(scope, origin) if definition.target.contains('#') => {
                self.workspace.place(scope.pou(), origin).1
            }
            _ => None,
        };
        let origin = match first.trigger {
            Trigger::Point(_, origin) => Some(origin),
            Trigger::Entry(scope) => self.setup().points(scope.pou()).first().copied(),
            _ => None,
        };
        let file = origin.and_then(|origin| self.workspace.unnamed_file(&definition.target, origin));
        Some(BreakpointInfo {
            number: first.number,
            kind: definition.kind,
            target: definition.target.clone(),
            element,
            file: file.map(String::from),
            is_temporary: definition.is_temporary,
            condition: definition.condition.clone(),
            triggers: copies.iter().map(|copy| copy.trigger.clone()).collect(),
            is_enabled: first.is_enabled,
            ignore: first.ignore,
            hits: first.hits,
        })
    }

    pub(super) fn change_breakpoints(&mut self, selection: Selection, change: BreakpointChange) -> Reply {
        let numbers = match selection {
            Selection::All => self.breakpoints().iter().map(|breakpoint| breakpoint.number).collect(),
            Selection::Numbers(numbers) => numbers,
        };
        if let Some(&unknown) = numbers.iter().find(|&&number| !self.has_breakpoint(number)) {
            return Err(Error::UnknownBreakpoint(unknown));
        }
        self.debugger.edit_breakpoints(|breakpoints| {
            breakpoints.retain_mut(|breakpoint| {
                match change {
                    _ if !numbers.contains(&breakpoint.number) => {}
                    BreakpointChange::Delete => return false,
                    BreakpointChange::Disable => breakpoint.is_enabled = false,
                    BreakpointChange::Enable => {
                        breakpoint.is_enabled = true;
                        if breakpoint.ignore == Ignore::All {
                            breakpoint.ignore = Ignore::Next(0);
                        }
                    }
                    BreakpointChange::Ignore(ignore) => breakpoint.ignore = ignore,
                }
                true
            })
        });
        Ok(numbers.into_iter().map(|number| Event::BreakpointChanged(number, change)).collect())
    }
}
