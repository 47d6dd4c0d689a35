//! What a session adds to a reply in which the controller has stopped.

use scanrig_vm::debugger::Halt;

use super::{ScenarioReports, Session};
use crate::debug::Event;

impl Session {
    /// Completes `events`, if one of them is a stop. What happened on the way goes before the stop. The temporary
    /// breakpoints that were hit are deleted, and the displays come last.
    pub(in crate::debug) fn complete_stop(&mut self, events: &mut Vec<Event>) {
        let Some(position) = events.iter().position(|event| event.as_stop().is_some()) else { return };
        let halt = events[position].as_stop().map(|stop| stop.halt.clone());
        let mut on_the_way = Vec::new();
        // A front end that asks for the scenario's news also follows the overruns itself.
        if self.scenario_reports == ScenarioReports::InReplies {
            on_the_way.extend(self.new_overruns());
        }
        on_the_way.extend(
            self.debugger.take_failed_input().map(|(line, cause)| Event::InputFailed { line, cause }),
        );
        match halt {
            Some(Halt::RecordedEnd) => on_the_way.extend(self.verdict_of_last_test()),
            Some(Halt::Hit(hits)) => events.extend(self.delete_temporary_breakpoints(&hits)),
            _ => {}
        }
        events.splice(position..position, on_the_way);
        events.extend(Some(self.displayed_values()).filter(|values| !values.is_empty()).map(Event::Displays));
    }
}
