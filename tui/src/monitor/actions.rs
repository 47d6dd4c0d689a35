//! What keys and clicks do, unless the view in front takes them.

use ratatui::crossterm::event::{Event, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use scanrig_lang::Span;
use scanrig_vm::Speed;
use scanrig_vm::debugger::{Ignore, Trigger};
use scanrig_workbench::debug::{BreakpointChange, Command, Error, Lookup, Place, Release, Selection, Write};

use super::keys::{self, Action};
use super::messages::Request;
use super::question::{Purpose, Unsaved, Wanted, WriteKind};
use super::views::{self, Click, Effect, Target, unsuitable};
use super::{Done, Monitor, chrome};
use crate::text;
use crate::values::Values;

/// The speeds that `+` and `-` go through. After the last, the controller runs as fast as it can.
const SPEEDS: [f64; 13] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 100.0, 1000.0];

/// A breakpoint on the selection, which a key sets or deletes.
struct Toggle {
    /// The command that sets the breakpoint.
    command: Command,
    /// The same command as the user would type it, so that the user can add a condition.
    typed: String,
}

impl Monitor {
    /// Handles a key, the mouse, or a new size of the terminal.
    pub(super) fn handle(&mut self, event: Event) {
        let done = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.key(key),
            Event::Mouse(mouse) if mouse.kind != MouseEventKind::Moved => self.mouse(mouse),
            Event::Resize(..) => Ok(()),
            _ => return,
        };
        self.outdated.view_has_changed();
        if let Err(problem) = done {
            self.complain(&text::reason(&problem));
        }
    }

    fn key(&mut self, key: KeyEvent) -> Done {
        self.message = Default::default();
        if self.question.is_some() {
            return self.type_key(key);
        }
        keys::action(key).map_or(Ok(()), |action| self.act(action))
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Done {
        let at = Position::new(mouse.column, mouse.row);
        let is_on_view = self.question.is_none() && self.popup.is_none() && chrome::tab_at(at).is_none();
        // A drag stays with the view in which it began.
        if is_on_view && !matches!(mouse.kind, MouseEventKind::Up(_) | MouseEventKind::Drag(_)) {
            self.view = self.views.sharing_at(at).unwrap_or(self.view);
        }
        let effect = match mouse.kind {
            MouseEventKind::Up(_) => {
                self.send(Request::LetGo);
                return Ok(());
            }
            _ if self.question.is_some() => return Ok(()),
            MouseEventKind::ScrollUp => return self.act(Action::Scroll(0, -1)),
            MouseEventKind::ScrollDown => return self.act(Action::Scroll(0, 1)),
            MouseEventKind::ScrollLeft => return self.act(Action::Scroll(-1, 0)),
            MouseEventKind::ScrollRight => return self.act(Action::Scroll(1, 0)),
            MouseEventKind::Down(MouseButton::Left) if self.popup.is_some() => {
                return self.act(Action::Cancel);
            }
            MouseEventKind::Down(MouseButton::Left) if let Some(view) = chrome::tab_at(at) => {
                Effect::Pass(Action::Show(view))
            }
            MouseEventKind::Down(MouseButton::Left) => self.views.get(self.view).click(at, Click::Down),
            MouseEventKind::Drag(MouseButton::Left) => self.views.get(self.view).click(at, Click::Drag),
            _ => return Ok(()),
        };
        self.apply(effect)
    }

    /// Gives an action to the popup if one is open, and else to the view in front.
    fn act(&mut self, action: Action) -> Done {
        if let Some(popup) = &mut self.popup {
            if !popup.scroll_by(action) {
                self.popup = None;
            }
            return Ok(());
        }
        let effect = self.views.get(self.view).act(action, &self.workspace);
        self.apply(effect)
    }

    /// Does what a view has asked for.
    fn apply(&mut self, effect: Effect) -> Done {
        match effect {
            Effect::Train(..)
            | Effect::RunTests(_)
            | Effect::Pass(Action::StartOrPause | Action::Faster(_) | Action::Force)
                if self.device.is_some() =>
            {
                return Err(Error::NeedsSimulator.into());
            }
            Effect::Nothing => {}
            Effect::Pass(action) => return self.act_anywhere(action),
            Effect::Again(action) => return self.act(action),
            Effect::Command(command) => self.command(command, Lookup::Controller),
            Effect::Press { level, release } => return self.press(level, release),
            Effect::TrendsChanged => self.sample_trends(),
            Effect::Train(workspace, position) => return self.train(&workspace, position),
            Effect::AskForTrigger(position, Some(value)) => {
                self.ask(Purpose::Trigger(position), "the trigger writes: ", &value)
            }
            Effect::AskForTrigger(_, None) => return Err(unsuitable("this trigger writes no value")),
            Effect::RunTests(one) => return self.views.tests.run(one, &self.verdict_sender),
        }
        Ok(())
    }

    /// Does what an action does in every view.
    fn act_anywhere(&mut self, action: Action) -> Done {
        match action {
            Action::Show(view) => self.view = view,
            Action::Turn(by) => self.view = views::turned(self.view, by, views::TITLES.len()),
            Action::Do(shortcut) => self.send(Request::Shortcut(shortcut)),
            // A picture that is overdue means that a long command is running.
            Action::Cancel | Action::StartOrPause if self.is_busy() => self.engine.interrupt(),
            Action::StartOrPause => {
                self.picture.is_running = !self.picture.is_running;
                self.send(if self.picture.is_running { Request::Start } else { Request::Pause })
            }
            Action::Faster(by) => self.change_speed(by),
            Action::Radix => {
                let name = self.readings.turn_radix();
                self.say(&format!("Bit strings are shown in {name}. # changes this."));
            }
            Action::Beside => self.move_panel(),
            Action::Follow => {
                return Err(unsuitable("only a chart has steps to follow").with_hint("5 shows the source"));
            }
            Action::TypeCommand => self.ask(Purpose::Command, ":", ""),
            Action::Acknowledge => self.acknowledged = super::AlertCounts::of(&self.picture),
            Action::Train => return Err(unsuitable("select a test first").with_hint("6 shows the tests")),
            Action::IgnoreHits if !self.is_at_breakpoint() => {
                return Err(unsuitable("the controller has not stopped at a breakpoint"));
            }
            Action::IgnoreHits => {
                for number in self.last_stop.hits.clone() {
                    self.change_breakpoints(vec![number], BreakpointChange::Ignore(Ignore::All));
                }
            }
            Action::Problems if self.reload_problems.is_empty() => self.say("The files have no errors."),
            Action::Problems => self.show(
                "Errors",
                self.reload_problems.iter().flat_map(|problem| problem.lines()).map(text::line).collect(),
            ),
            Action::Help => self.show("Keys", keys::help()),
            Action::Quit => self.has_quit = true,
            Action::Search if self.view == views::SOURCE => {
                self.views.source.begin_search(&self.workspace);
                self.ask(Purpose::SearchCode, "search the code: ", "")
            }
            Action::Visit(_) if self.view != views::SOURCE && self.views.source.has_findings() => {
                self.view = views::SOURCE;
                return self.act(action);
            }
            Action::Visit(_) => {
                return Err(unsuitable("there is no list of places yet").with_hint(
                    "in the source, / searches, * lists a variable's uses, and Y says why it does not change",
                ));
            }
            Action::WhyNot => return self.ask_why_not(),
            Action::Uses => return self.list_uses(Wanted::All),
            Action::Writes => return self.list_uses(Wanted::Writes),
            Action::Search => {
                self.view = views::VARIABLES;
                self.ask(Purpose::Search, "search: ", "")
            }
            Action::GoTo => self.ask(Purpose::GoTo, "go to: ", ""),
            Action::NewWatchList => self.ask(Purpose::NewWatchList, "name of the new watch list: ", ""),
            Action::ReleaseAll if self.picture.forced.is_empty() => self.say("Nothing is forced."),
            Action::ReleaseAll => self.write(Write::Release(self.picture.forced.clone()), Lookup::Controller),
            Action::Save if self.view == views::TRENDS => {
                self.ask_where_to_save(Unsaved::Trends(self.views.trends.csv()?))
            }
            Action::Save => {
                self.send(Request::Script(self.views.panel.outputs(self.workspace.program.controller())))
            }
            Action::Breakpoint | Action::Condition if self.view == views::SOURCE => {
                return self.break_in_source(action);
            }
            _ => return self.act_on_target(action),
        }
        Ok(())
    }

    /// Puts the panel beside the source, or gives each the whole screen again.
    fn move_panel(&mut self) {
        let is_in_front = [views::SOURCE, views::PANEL].contains(&self.view);
        if is_in_front && self.views.panel_place == views::Place::Beside {
            self.views.panel_place = views::Place::Alone;
            return;
        }
        self.views.panel_place = views::Place::Beside;
        self.view = views::PANEL;
        self.say("Press 2 to use the panel, and 5 to use the source. P separates them.");
    }

    /// Goes to the next higher of the `SPEEDS` if `by` is positive, and otherwise to the next lower one.
    fn change_speed(&mut self, by: isize) {
        let factor = self.speed.map_or(f64::INFINITY, Speed::factor);
        let next = match by > 0 {
            true => SPEEDS.into_iter().find(|&speed| speed > factor),
            false => SPEEDS.into_iter().rfind(|&speed| speed < factor).or(Some(factor)),
        };
        self.speed = next.and_then(Speed::new);
        self.send(Request::Speed(self.speed));
    }

    /// Presses the selected BOOL as a button, which gives it the value `level` for a while.
    fn press(&mut self, level: bool, release: Release) -> Done {
        let target = self.views.get(self.view).target().ok_or_else(|| unsuitable("select a BOOL first"))?;
        let variable = self.variable(&target)?;
        variable.check_writable()?;
        if !variable.ty().is_bool() {
            return Err(unsuitable(format!(
                "only a BOOL can be pushed, but `{}` is {}",
                target.name,
                variable.ty()
            )));
        }
        self.send(Request::Press { variable, level, release });
        Ok(())
    }

    /// Does what an action does to the selected variable or instance.
    fn act_on_target(&mut self, action: Action) -> Done {
        let Some(target) = self.views.get(self.view).target() else { return self.ask_for_name(action) };
        let name = &target.name;
        let lookup = Lookup::from(target.from);
        let reading = self.readings.named(target.from, name);
        let instance = self.variable(&target).ok().and_then(|variable| variable.viewpoint());
        match (action, reading.as_ref().and_then(|reading| reading.as_bool())) {
            (Action::Activate | Action::Source, _) if let Some(instance) = instance => {
                self.views.source.show(&self.workspace, instance, None);
                self.view = views::SOURCE;
            }
            (Action::Source, _) => return self.go_to_owner(&target),
            (Action::Activate | Action::Write | Action::Push, _)
                if reading.as_ref().is_some_and(|reading| reading.is_forced) =>
            {
                return Err(unsuitable(format!("`{name}` is forced"))
                    .with_hint("f changes the forced value, and u releases it"));
            }
            (Action::Activate, Some(is_on)) => {
                self.write(Write::Switch { name: name.clone(), is_on: !is_on }, lookup)
            }
            (Action::Activate | Action::Write | Action::Force, _) => {
                self.variable(&target)?.check_writable()?;
                let kind = if action == Action::Force { WriteKind::Force } else { WriteKind::Assign };
                let suggested = reading.map(|reading| reading.literal()).unwrap_or_default();
                self.ask(
                    Purpose::Value(kind, target.clone()),
                    &format!("{} {} := ", kind.verb(), text::cut(name, 40)),
                    &suggested,
                );
            }
            (Action::Push, _) => return self.press(true, Release::Automatic),
            (Action::Release, _) => self.write(Write::Release(vec![name.clone()]), lookup),
            (Action::Why, _) => self.command(Command::Why(name.clone()), lookup),
            (Action::Watch, _) => return self.watch(&self.variable(&target)?),
            (Action::Trend, _) => return self.trend(&self.variable(&target)?),
            (Action::Breakpoint | Action::Condition, _) => {
                let variable = self.variable(&target)?;
                let is_set = |trigger: &Trigger| match trigger {
                    Trigger::Change(watched) => watched.is_same(&variable),
                    Trigger::Entry(scope) => instance.is_some_and(|instance| scope.covers(instance)),
                    _ => false,
                };
                let name = variable.name();
                let toggle = if instance.is_some() {
                    let command = Command::Break { place: Place::Named(name.into()), condition: None };
                    Toggle { command, typed: format!("break {name}") }
                } else {
                    let command = Command::Watch { name: name.into(), condition: None };
                    Toggle { command, typed: format!("watch {name}") }
                };
                self.toggle_breakpoint(action, toggle, is_set);
            }
            _ => {}
        }
        Ok(())
    }

    /// Asks for the name of a variable, because none is selected.
    fn ask_for_name(&mut self, action: Action) -> Done {
        match action {
            Action::Write => {
                self.ask(Purpose::NameAndValue(WriteKind::Assign), "write (name and value): ", "")
            }
            Action::Force => {
                self.ask(Purpose::NameAndValue(WriteKind::Force), "force (name and value): ", "")
            }
            Action::Release => self.ask(Purpose::Release, "release: ", ""),
            Action::Why => self.ask(Purpose::Why, "why: ", ""),
            Action::Watch => self.ask(Purpose::Watch, "watch: ", ""),
            Action::Trend => self.ask(Purpose::Trend, "trend: ", ""),
            Action::Push | Action::Breakpoint | Action::Condition | Action::Source => {
                return Err(unsuitable("select a variable first"));
            }
            _ => {}
        }
        Ok(())
    }

    /// Shows the instance that holds a variable.
    fn go_to_owner(&mut self, target: &Target) -> Done {
        let variable = self.variable(target)?;
        let setup = self.workspace.program.controller();
        let mut owners = variable.name().rmatch_indices('.').map(|(dot, _)| &variable.name()[..dot]);
        if let Some(owner) = owners.find_map(|owner| setup.variable(owner, Span::NOWHERE).ok()?.viewpoint()) {
            self.views.source.show(&self.workspace, owner, None);
        }
        self.view = views::SOURCE;
        Ok(())
    }

    /// Does the work of `toggle_breakpoint` for the line or element that is selected in the Source view.
    fn break_in_source(&mut self, action: Action) -> Done {
        let (from, origin) = self.views.source.point(&self.workspace)?;
        let is_set = |trigger: &Trigger| match trigger {
            Trigger::Point(scope, point) => scope.covers(from) && *point == origin,
            _ => false,
        };
        let command = Command::Break { place: Place::Code(from.pou, origin), condition: None };
        let typed = format!("break {}", self.workspace.place(from.pou, origin).0);
        self.toggle_breakpoint(action, Toggle { command, typed }, is_set);
        Ok(())
    }

    /// Deletes the breakpoints whose trigger `is_set` picks out. If there are none, it sets one. For
    /// `Action::Condition` it only opens the command line, so that the user can type the condition.
    fn toggle_breakpoint(&mut self, action: Action, toggle: Toggle, is_set: impl Fn(&Trigger) -> bool) {
        let set =
            self.picture.breakpoints.iter().filter(|breakpoint| breakpoint.triggers.iter().any(&is_set));
        let numbers: Vec<u32> = set.map(|breakpoint| breakpoint.number).collect();
        match action {
            Action::Condition => self.ask(Purpose::Command, ":", &format!("{} if ", toggle.typed)),
            _ if numbers.is_empty() => self.command(toggle.command, Lookup::Controller),
            _ => self.change_breakpoints(numbers, BreakpointChange::Delete),
        }
    }

    fn change_breakpoints(&mut self, numbers: Vec<u32>, change: BreakpointChange) {
        self.command(Command::ChangeBreakpoints(Selection::Numbers(numbers), change), Lookup::Controller);
    }
}
