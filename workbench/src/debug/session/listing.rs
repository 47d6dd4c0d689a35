//! Choosing the code to show for a place, and the instance whose values to show with it.

use scanrig_lang::{Span, Viewpoint};
use scanrig_vm::debugger::Scope;

use super::Session;
use super::places::Purpose;
use crate::debug::{CodeView, Error, Event, Place, PlaceError, Reply};
use crate::pages;

impl Session {
    pub(super) fn list(&mut self, place: &Place) -> Reply {
        let view = match self.last_list.filter(|_| *place == Place::Here) {
            Some(last) => CodeView { screens_on: last.screens_on + 1, ..last },
            None => self.view_of(place)?,
        };
        self.last_list = Some(view);
        Ok(vec![Event::Code(view)])
    }

    fn view_of(&self, place: &Place) -> Result<CodeView, Error> {
        let (call, focus) = self.call_and_focus(place)?;
        let page = focus
            .and_then(|focus| self.workspace.page_to_show(call.pou, focus))
            .or(self.workspace.pages_of(call.pou).first().copied())
            .ok_or_else(|| PlaceError::NoBody(self.setup().pou_name(call.pou).into()))?;
        let running = self.debugger.stack().into_iter().find(|frame| frame.viewpoint.is_same(call));
        Ok(CodeView { call, page, focus, here: running.map(|frame| frame.origin), screens_on: 0 })
    }

    /// The instance to show, and the statement or element of it that `place` names.
    fn call_and_focus(&self, place: &Place) -> Result<(Viewpoint, Option<Span>), Error> {
        if *place == Place::Here {
            if let Some(call) = self.selected_call() {
                return Ok((call.viewpoint, Some(call.origin)));
            }
            // Between scans, the first program is the most likely wish.
            if let Some(program) = self.first_program() {
                return Ok((program, None));
            }
        }
        let location = self.locate(&self.name_of(place), Purpose::Show)?;
        Ok((self.instance_in(location.scope), location.origin))
    }

    fn first_program(&self) -> Option<Viewpoint> {
        let setup = self.setup();
        setup.instances_in(setup.tasks().first()?).first()?.viewpoint()
    }

    /// An instance to take a POU's values from: one that is running, or else the first that is declared.
    fn instance_in(&self, scope: Scope) -> Viewpoint {
        let mut running = self.debugger.stack().into_iter().map(|call| call.viewpoint);
        running.find(|&call| scope.covers(call)).unwrap_or_else(|| match scope {
            Scope::Instance(instance) => instance,
            Scope::Every(pou) => {
                let mut instances = pages::instances(self.setup()).into_iter().map(|(_, instance)| instance);
                instances.find(|instance| instance.pou == pou).unwrap_or(Viewpoint::at_rest(pou))
            }
        })
    }
}
