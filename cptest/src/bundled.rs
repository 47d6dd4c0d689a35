//! Reads the globals in which the bundled ST library leaves results and messages for the test bench.

use std::collections::HashMap;
use std::ops::Range;

use scanrig_lang::{Setup, Span, Value, Variable};
use scanrig_vm::{DataSource, SourceError};

pub(crate) type Result<T> = std::result::Result<T, SourceError>;

/// The library's globals in one controller, each looked up by name when it is first needed.
#[derive(Clone)]
pub(crate) struct Globals {
    /// The controller's name and a dot, if there are several.
    pub prefix: String,
    known: HashMap<String, Variable>,
}

impl Globals {
    /// Returns the globals of each controller that has the global `name`.
    pub fn with(setup: &Setup, name: &str) -> Vec<Globals> {
        let mut prefixes: Vec<String> =
            setup.controllers().map(|controller| format!("{controller}.")).collect();
        prefixes.extend(prefixes.is_empty().then(String::new));
        let all = prefixes.into_iter().map(|prefix| Globals { prefix, known: HashMap::new() });
        all.filter_map(|mut globals| globals.variable(setup, name).is_ok().then_some(globals)).collect()
    }

    pub fn variable(&mut self, setup: &Setup, name: &str) -> Result<&Variable> {
        if !self.known.contains_key(name) {
            let found = setup.variable(&format!("{}{name}", self.prefix), Span::NOWHERE);
            self.known
                .insert(name.into(), found.map_err(|error| SourceError::Failed(error.message().into()))?);
        }
        Ok(&self.known[name])
    }

    pub fn read(&mut self, source: &mut dyn DataSource, name: &str) -> Result<Value> {
        let variable = self.variable(source.setup(), name)?;
        source.read(variable)
    }

    /// Reads a global that is an integer or a BOOL.
    pub fn number(&mut self, source: &mut dyn DataSource, name: &str) -> Result<u64> {
        Ok(match self.read(source, name)? {
            Value::Integer(number) => number as u64,
            other => u64::from(other == Value::Bool(true)),
        })
    }

    pub fn text(&mut self, source: &mut dyn DataSource, name: &str) -> Result<String> {
        let value = self.read(source, name)?;
        Ok(value.to_text(self.variable(source.setup(), name)?.ty()))
    }

    pub fn literal(&mut self, source: &mut dyn DataSource, name: &str) -> Result<String> {
        let value = self.read(source, name)?;
        Ok(value.to_literal(self.variable(source.setup(), name)?.ty()))
    }

    /// The numbers of the new entries in a ring buffer of `size` entries. The global `count` says how many entries were
    /// ever added, and `seen` how many the caller has read. Entries that are already overwritten are left out.
    pub fn news(
        &mut self,
        source: &mut dyn DataSource,
        count: &str,
        size: u64,
        seen: u64,
    ) -> Result<Range<u64>> {
        let count = self.number(source, count)?;
        Ok(seen.max(count.saturating_sub(size)).min(count)..count)
    }
}

/// One message that the program has logged with ADSLOGSTR or a similar function.
pub(crate) struct Message {
    pub time: i64,
    /// The number of the TcUnit test that was running, or 0.
    pub owner: u64,
    pub text: String,
}

/// Follows the messages of one controller.
#[derive(Clone)]
pub(crate) struct Messages {
    globals: Globals,
    seen: u64,
}

impl Messages {
    const COUNT: &str = "__ADSLOG_COUNT";
    /// The number of entries in the library's ring buffer of messages.
    const KEPT: u64 = 100;

    /// Returns a follower for each controller of `setup` that has the library's message log.
    pub fn of(setup: &Setup) -> Vec<Messages> {
        Globals::with(setup, Messages::COUNT)
            .into_iter()
            .map(|globals| Messages { globals, seen: 0 })
            .collect()
    }

    /// The messages that were logged since the last call.
    pub fn take(&mut self, source: &mut dyn DataSource) -> Result<Vec<Message>> {
        let news = self.globals.news(source, Messages::COUNT, Messages::KEPT, self.seen)?;
        let lost = news.start.saturating_sub(std::mem::replace(&mut self.seen, news.end));
        let mut messages = Vec::new();
        for number in news {
            let field = |name: &str| format!("__ADSLOG_MESSAGES[{}].{name}", number % Messages::KEPT);
            let (time, mask) = (
                self.globals.number(source, &field("SENT"))? as i64,
                self.globals.number(source, &field("MASK"))?,
            );
            if lost > 0 && messages.is_empty() {
                messages.push(Message {
                    time,
                    owner: 0,
                    text: format!("{lost} earlier messages are left out"),
                });
            }
            // The mask has the bits of TwinCAT's message types: 4 is an error, and 2 is a warning.
            let severity = [(4, "error: "), (2, "warning: ")].into_iter().find(|(bit, _)| mask & bit != 0);
            let text = severity.map_or("", |(_, word)| word).to_string()
                + &self.globals.text(source, &field("TEXT"))?;
            messages.push(Message { time, owner: self.globals.number(source, &field("OWNER"))?, text });
        }
        Ok(messages)
    }
}
