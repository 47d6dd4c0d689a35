//! Ctrl-C, requests to end the process, and the loss of its terminal.
//!
//! Each kind of system has a module with the same three functions, which make such an event set a flag. If a handler
//! cannot be installed, the event still ends the process, only less tidily.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use scanrig_workbench::file_system::Disk;

#[cfg(unix)]
use self::unix::{flag_hangup, flag_interrupt, flag_termination};
#[cfg(all(windows, feature = "monitor"))]
pub use self::windows::on_closing;
#[cfg(windows)]
use self::windows::{flag_hangup, flag_interrupt, flag_termination};
use crate::console::Status;

type Flag = Arc<AtomicBool>;

fn new_flag(register: fn(&Flag)) -> Flag {
    let flag = Flag::default();
    register(&flag);
    flag
}

/// A flag that each Ctrl-C sets from now on.
#[cfg(feature = "monitor")]
pub fn interrupt_flag() -> Flag {
    new_flag(flag_interrupt)
}

/// A flag that is set from now on when the terminal is gone.
pub fn hangup_flag() -> Flag {
    new_flag(flag_hangup)
}

/// A flag that is set from now on when the process is asked to end, or its terminal is gone.
pub fn ending_flag() -> Flag {
    new_flag(flag_endings)
}

fn flag_endings(flag: &Flag) {
    flag_interrupt(flag);
    flag_termination(flag);
    flag_hangup(flag);
}

/// Makes a signal remove the unfinished files on `disk`, and end the process at once. This suits a command whose
/// half-done work is worth nothing.
pub fn end_at_once(disk: Arc<Disk>) {
    let flag = Flag::default();
    let seen = flag.clone();
    let watch = move || {
        while !seen.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(50));
        }
        let _no_more_files = disk.discard_unfinished();
        signal_hook::low_level::exit(Status::Interrupted as c_int);
    };
    // With no thread to see the flag, the signals must keep their usual effect.
    if std::thread::Builder::new().name("signals".into()).spawn(watch).is_ok() {
        flag_endings(&flag);
    }
}
