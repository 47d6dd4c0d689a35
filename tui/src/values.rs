//! The live values that the prompt and the monitor show.
//!
//! The prompt reads them straight from the debugger. The monitor gets them from the controller's thread. [`Values`] hides
//! that difference from the code that draws.

use std::sync::Arc;

use ratatui::style::Style;
use ratatui::text::Span;
use scanrig_lang::{Setup, Type, Value, Variable, Viewpoint};
use scanrig_vm::debugger::Debugger;
use scanrig_vm::{DataSource, Expression};

use scanrig_workbench::debug::Radix;

pub use scanrig_report::drawing::Marks;
pub use scanrig_workbench::panel::magnitude;

use crate::{text, theme};

const NOWHERE: scanrig_lang::Span = scanrig_lang::Span::NOWHERE;

/// Something whose value is wanted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A variable by its name, seen from an instance or else from outside. Its indexes may be variables too.
    Name(Option<Viewpoint>, String),
    /// An ST expression, seen from an instance.
    Expression(Viewpoint, String),
    /// A wire of an instance's diagram, by its position among [`Setup::wires`].
    Wire(Viewpoint, usize),
}

/// The value of a [`Subject`] at one moment.
#[derive(Clone, Debug)]
pub struct Reading {
    pub value: Value,
    pub ty: Type,
    pub is_forced: bool,
    /// Whether this is the last value that a device gave before it stopped answering.
    pub is_stale: bool,
    /// How the value is written, if it is an integer.
    pub radix: Radix,
}

impl Reading {
    pub fn new(value: Value, ty: &Type) -> Reading {
        Reading { value, ty: ty.clone(), is_forced: false, is_stale: false, radix: Radix::Decimal }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self.value {
            Value::Bool(value) => Some(value),
            _ => None,
        }
    }

    pub fn literal(&self) -> String {
        self.radix.literal(&self.value, &self.ty)
    }

    /// The same reading, which is written in `radix` if it is a bit string.
    pub fn with_bits_in(self, radix: Radix) -> Reading {
        if Radix::is_bit_string(&self.ty) { Reading { radix, ..self } } else { self }
    }

    /// The value for a line of code: [brief](Reading::brief), unless it has another radix than decimal.
    pub fn beside_code(&self) -> String {
        if self.radix == Radix::Decimal { self.brief() } else { self.literal() }
    }

    /// The value, written more briefly than its literal: a real has six digits, and a time has no `T#`. It is
    /// always decimal, as suits a scale.
    pub fn brief(&self) -> String {
        scanrig_report::drawing::brief(&self.value, &self.ty)
    }

    pub fn style(&self) -> Style {
        match self.as_bool() {
            _ if self.is_stale => theme::FAINT,
            Some(true) => theme::ON,
            Some(false) => theme::PLAIN,
            None => theme::VALUE,
        }
    }

    /// The text `shown` in this value's style, followed by the mark of a force or of a stale value if there is one.
    pub fn spans(&self, shown: &str) -> Vec<Span<'static>> {
        let (mark, style) = if self.is_stale {
            (theme::STALE_MARK, theme::ALERT)
        } else {
            (theme::FORCED_MARK, theme::FORCED)
        };
        let mark = [Span::raw(" "), Span::styled(mark, style)];
        [text::span(shown, self.style())]
            .into_iter()
            .chain(mark.into_iter().filter(|_| self.is_forced || self.is_stale))
            .collect()
    }
}

/// A source of live values.
pub trait Values {
    /// Returns `None` if the subject has no single value, or if its value is not known yet.
    fn get(&mut self, subject: Subject) -> Option<Reading>;

    /// The value of the variable `name`, which is looked up in the instance or call `from` first.
    fn named(&mut self, from: Option<Viewpoint>, name: &str) -> Option<Reading> {
        self.get(Subject::Name(from, name.into()))
    }
}

/// A subject whose name has been looked up or compiled, so that reading it again is quick. It has nothing to do with
/// the probes in machine code, which serve forces and mocks.
pub enum Probe {
    Variable(Variable),
    Expression(Box<Expression>),
    Wire(Viewpoint, usize, Type),
}

impl Probe {
    /// Looks up or compiles `subject`. Returns `None` if the subject is unknown, or has no single value.
    pub fn of(subject: &Subject, setup: &Arc<Setup>) -> Option<Probe> {
        let compiled = |from: Option<Viewpoint>, text: &str| {
            let expression = Expression::new(setup, setup.query_from(from, text, NOWHERE, None).ok()?);
            expression.prepare().ok().map(|()| Probe::Expression(Box::new(expression)))
        };
        match subject {
            Subject::Name(from, name) => match setup.variable_from(*from, name, NOWHERE) {
                Ok(variable) => (!variable.ty().is_compound()).then_some(Probe::Variable(variable)),
                Err(_) => name.contains('[').then(|| compiled(*from, name))?,
            },
            Subject::Expression(from, text) => compiled(Some(*from), text),
            Subject::Wire(from, wire) => {
                Some(Probe::Wire(*from, *wire, setup.wires(from.pou).nth(*wire)?.2.clone()))
            }
        }
    }

    pub fn read(&self, debugger: &mut Debugger) -> Option<Reading> {
        let (value, ty, is_forced) = match self {
            Probe::Variable(variable) if let Some(value) = debugger.stale_value(variable) => {
                return Some(Reading { is_stale: true, ..Reading::new(value, variable.ty()) });
            }
            Probe::Wire(..) if debugger.proxy().is_some() => return None,
            Probe::Variable(variable) => {
                (debugger.read(variable).ok(), variable.ty(), debugger.is_forced(variable))
            }
            Probe::Expression(expression) => (debugger.evaluate(expression).ok(), expression.ty(), false),
            Probe::Wire(from, wire, ty) => (debugger.wire(*from, *wire), ty, false),
        };
        Some(Reading { is_forced, ..Reading::new(value?, ty) })
    }
}

impl Values for Debugger {
    fn get(&mut self, subject: Subject) -> Option<Reading> {
        Probe::of(&subject, self.shared_setup())?.read(self)
    }
}
