//! The EtherNet/IP client against a mock controller.
#![allow(clippy::disallowed_methods, reason = "the mock listens on loopback")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod bits;
mod damage;
mod mock;
mod names;
mod strings;
mod types;

use std::sync::Arc;

use mock::Mock;
use scanrig_lang::{Options, Setup, Sources, Span, Value, Variable, compile};
use scanrig_link::{Device, Entry, Remote};
use scanrig_vm::{DataSource, SourceError};
use serde::Deserialize;
use serde::de::value::{Error, MapDeserializer};

/// A program whose variables are on a mock.
struct Client {
    setup: Arc<Setup>,
    remote: Remote,
}

impl Client {
    /// A client without a map, for a program with these `globals`.
    fn new(mock: &Mock, globals: &str) -> Client {
        Client::mapped(mock, globals, &[])
    }

    /// `map` has the name of each variable, and its tag.
    fn mapped(mock: &Mock, globals: &str, map: &[(&str, &str)]) -> Client {
        Client::at(&mock.url(), &format!("VAR_GLOBAL {globals} END_VAR PROGRAM P END_PROGRAM"), map)
    }

    fn at(url: &str, source: &str, map: &[(&str, &str)]) -> Client {
        let mut sources = Sources::default();
        let file = sources.add("p.st", source);
        let compilation = compile(&mut sources, &[file], &Options::default());
        let setup = compilation.program.unwrap_or_else(|| panic!("{source} is refused")).controller().clone();
        let mut device = Device::at(url, Span::NOWHERE).unwrap();
        for &(name, tag) in map {
            let fields = MapDeserializer::<_, Error>::new([("name", name)].into_iter());
            let mut entry = Entry::deserialize(fields).unwrap();
            entry.tag = Some(tag.into());
            device.map.push(entry);
        }
        Client { remote: Remote::new(&setup, &[device]).unwrap(), setup }
    }

    fn variable(&self, name: &str) -> Variable {
        self.setup.variable(name, Span::NOWHERE).unwrap()
    }

    /// Polls the variables `names` together, and gives their literals. Both lists have spaces between their items.
    fn read(&mut self, names: &str) -> Result<String, SourceError> {
        let variables: Vec<Variable> = names.split(' ').map(|name| self.variable(name)).collect();
        self.remote.begin(&variables)?;
        let literal = |variable: &Variable| self.remote.read(variable).unwrap().to_literal(variable.ty());
        Ok(variables.iter().map(literal).collect::<Vec<_>>().join(" "))
    }

    /// Sends the values together.
    fn write(&mut self, values: &[(&str, Value)]) -> Result<(), SourceError> {
        self.remote.begin(&[])?;
        for (name, value) in values {
            self.remote.write(&self.variable(name), value)?;
        }
        self.remote.finish()
    }
}

const ON: Value = Value::Bool(true);
const OFF: Value = Value::Bool(false);

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

/// The error must blame a name or a value, which gives exit status 2.
#[track_caller]
fn assert_misfit<T: std::fmt::Debug>(result: Result<T, SourceError>, phrase: &str) {
    assert!(matches!(&result, Err(SourceError::Failed(words)) if words.contains(phrase)), "{result:?}");
}

/// The error must blame the device, which gives exit status 3.
#[track_caller]
fn assert_device_fails<T: std::fmt::Debug>(result: Result<T, SourceError>, phrase: &str) {
    assert!(matches!(&result, Err(SourceError::Device(words)) if words.contains(phrase)), "{result:?}");
}

/// All models that keep a processor in slot 0, or have no slots.
const MODELS: [mock::Model; 4] = [
    mock::Model::CompactLogix,
    mock::Model::ControlLogix { slot: 0 },
    mock::Model::Micro800,
    mock::Model::Simulator,
];
