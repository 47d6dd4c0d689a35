//! Push buttons: a BOOL gets one value while its button is down, and the other value afterwards.

use scanrig_lang::value::{MILLISECOND, SECOND};
use scanrig_lang::{Value, Variable};
use scanrig_vm::DataSource;

use super::LiveSession;
use crate::debug::Reply;

/// How long a key presses a button, in nanoseconds. A terminal cannot tell how long a key is really held.
const TAP: i64 = 200 * MILLISECOND;
/// A button stays down for one period of the slowest task, but that counts only up to this time.
const LONGEST_PERIOD: i64 = 2 * SECOND;

/// When a pressed button comes up again. It always stays down long enough for the program to see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    /// After a moment.
    Automatic,
    /// When [`LiveSession::let_go`] is called.
    OnLetGo,
}

/// A push button that is down.
pub(super) struct HeldButton {
    variable: Variable,
    /// The variable's value when the button is up.
    resting_level: bool,
    /// The controller's time before which the button does not come up.
    earliest_release: i64,
}

impl LiveSession {
    /// Presses a button: the BOOL `variable` gets the value `level` until the button comes up.
    pub fn press(&mut self, variable: Variable, level: bool, release: Release) -> Reply {
        self.let_go();
        let tap = if self.is_running() && release == Release::Automatic { TAP } else { 0 };
        let debugger = self.session.debugger_mut();
        let slowest_period =
            debugger.setup().tasks().iter().filter_map(|task| task.interval).max().unwrap_or(0);
        let clock = debugger.clock();
        let shortest_press = tap.max(slowest_period.min(LONGEST_PERIOD)).max(clock.period);
        debugger.write(&variable, &Value::Bool(level))?;
        // This write is never due by itself. A reload or the end of the session makes it, so no button stays down.
        debugger.plan_write(i64::MAX, &variable, Value::Bool(!level));
        let earliest_release = clock.next_scan.saturating_add(shortest_press);
        self.held = Some(HeldButton { variable, resting_level: !level, earliest_release });
        if release == Release::Automatic {
            self.let_go();
        }
        Ok(self.session.dropped_writes().into_iter().collect())
    }

    /// Releases the button that is down, if there is one. It comes up once the program has had time to see it.
    pub fn let_go(&mut self) {
        if let Some(HeldButton { variable, resting_level, earliest_release }) = self.held.take() {
            self.session.debugger_mut().plan_write(earliest_release, &variable, Value::Bool(resting_level));
        }
    }
}
