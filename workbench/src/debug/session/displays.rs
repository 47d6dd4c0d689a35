//! Displays: expressions whose values are shown after each stop.

use scanrig_lang::codes::NOT_A_CONSTANT;
use scanrig_lang::{Span, Viewpoint};

use super::Session;
use super::variables::evaluate;
use crate::debug::{DisplayedValue, Error, Event, Radix, Reply, Selection};

/// The most single values that a display shows of an array or a structure.
const MOST_SHOWN: usize = 64;

/// The displays of a session, in the order of their numbers.
#[derive(Default)]
pub(super) struct Displays {
    all: Vec<Display>,
    last_number: u32,
}

/// A display, in names that outlast a reload.
#[derive(Clone)]
struct Display {
    number: u32,
    expression: String,
    radix: Radix,
    /// The POU in which the display was set. A display that was set between scans has none.
    pou: Option<String>,
    /// The instance in which the display was set, if that call had one.
    instance: Option<String>,
}

impl Session {
    pub(super) fn add_display(&mut self, expression: String, radix: Radix) -> Reply {
        let from = self.viewpoint();
        let display = Display {
            number: self.displays.last_number + 1,
            expression,
            radix,
            pou: from.map(|from| self.setup().pou_name(from.pou).into()),
            instance: from.and_then(|from| self.setup().name_of(from)),
        };
        let shown = self.show(&display);
        // An expression that compiles may have no value yet, for example because its index is still 0.
        let names = self.names(from);
        if let Err(problem @ Error::Compile(_)) = &shown.value
            && names.query(&display.expression, Span::NOWHERE, None).is_err()
            && !names
                .variable(&display.expression, Span::NOWHERE)
                .is_err_and(|error| error.code() == NOT_A_CONSTANT)
        {
            return Err(problem.clone());
        }
        self.displays.last_number = display.number;
        self.displays.all.push(display);
        Ok(vec![Event::Displays(vec![shown])])
    }

    pub(super) fn remove_displays(&mut self, selection: Selection) -> Reply {
        let known: Vec<u32> = self.displays.all.iter().map(|display| display.number).collect();
        let numbers = match selection {
            Selection::All => known.clone(),
            Selection::Numbers(numbers) => numbers,
        };
        if let Some(&unknown) = numbers.iter().find(|number| !known.contains(number)) {
            return Err(Error::UnknownDisplay(unknown));
        }
        self.displays.all.retain(|display| !numbers.contains(&display.number));
        Ok(numbers.into_iter().map(Event::DisplayRemoved).collect())
    }

    /// The present value of each display.
    pub(super) fn displayed_values(&mut self) -> Vec<DisplayedValue> {
        self.displays.all.clone().iter().map(|display| self.show(display)).collect()
    }

    fn show(&mut self, display: &Display) -> DisplayedValue {
        let from = self.viewpoint_of(display);
        DisplayedValue {
            number: display.number,
            expression: display.expression.clone(),
            radix: display.radix,
            value: evaluate(&mut self.debugger, from, &self.aliases, &display.expression, MOST_SHOWN),
        }
    }

    /// Where the names of `display` are looked up: in the innermost running call of its POU, or else in its instance.
    fn viewpoint_of(&self, display: &Display) -> Option<Viewpoint> {
        let setup = self.setup();
        let pou = setup.pou(display.pou.as_ref()?)?;
        let running = self.debugger.stack().into_iter().map(|call| call.viewpoint);
        self.viewpoint()
            .into_iter()
            .chain(running)
            .find(|call| call.pou == pou)
            .or_else(|| setup.variable(display.instance.as_ref()?, Span::NOWHERE).ok()?.viewpoint())
    }
}
