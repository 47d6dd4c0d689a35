//! A debugger that mirrors a device. Its program has declarations only: values come from the device, and writes go
//! there.

use scanrig_lang::{Value, Variable};

use super::Debugger;
use crate::{DataSource, SourceError};

/// How far the mirrored value of a variable can be trusted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The value comes from the latest poll.
    Fresh,
    /// The value was read once, but the device has since stopped answering.
    Stale,
    /// The value has not been read, for this reason.
    Unknown(String),
}

/// The connection to a device. No method waits for the device.
pub trait Proxy: Send {
    /// How far the value of `variable` can be trusted. Asking also adds the variable to those that are polled.
    fn standing(&mut self, variable: &Variable) -> Standing;

    /// The values that have changed since this was last asked.
    fn news(&mut self) -> Vec<(Variable, Value)>;

    /// Asks for `value` to be written to the device as soon as possible.
    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError>;

    /// What has gone wrong with the device, for as long as that matters.
    fn problem(&mut self) -> Option<String>;
}

impl Debugger {
    /// Makes the debugger mirror a device from now on.
    pub fn stand_for(&mut self, proxy: Box<dyn Proxy>) {
        self.proxy = Some(proxy);
    }

    /// The connection to the device that the debugger mirrors, if there is one.
    pub fn proxy(&mut self) -> Option<&mut (dyn Proxy + 'static)> {
        self.proxy.as_deref_mut()
    }

    /// The last value that a device gave, if it has stopped answering.
    pub fn stale_value(&mut self, variable: &Variable) -> Option<Value> {
        (self.proxy()?.standing(variable) == Standing::Stale).then(|| self.controller.read(variable).ok())?
    }

    /// Takes in what the device has sent, and fails if any of `variables` is not fresh. Without a device, it does
    /// nothing.
    pub(super) fn check_fresh(&mut self, variables: &[Variable]) -> Result<(), SourceError> {
        let Some(proxy) = &mut self.proxy else { return Ok(()) };
        // Every variable is asked for before the news is taken, so that a fresh variable is sure to have its value.
        let standings: Vec<Standing> = variables.iter().map(|variable| proxy.standing(variable)).collect();
        for (variable, value) in proxy.news() {
            _ = variable.write(&mut self.controller.state.memory, &value);
        }
        variables.iter().zip(standings).try_for_each(|(variable, standing)| match standing {
            Standing::Fresh => Ok(()),
            Standing::Stale => Err(SourceError::Device(format!(
                "`{}` is stale, because its device does not answer",
                variable.name()
            ))),
            Standing::Unknown(reason) => Err(SourceError::Failed(reason)),
        })
    }
}
