//! Ctrl-C, requests to end the process, and the loss of its terminal.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use scanrig_workbench::file_system::Disk;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::console::Status;

/// SIGHUP, unless the process was started with that signal ignored, as `nohup` does.
/// It is looked up only once, because a handler of our own replaces the setting.
static HANGUP: LazyLock<Option<c_int>> = LazyLock::new(hangup_unless_ignored);

#[cfg(unix)]
fn hangup_unless_ignored() -> Option<c_int> {
    use signal_hook::consts::SIGHUP;
    let listed_by_linux = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (SIGHUP - 1) & 1 == 1)
    };
    // Other systems answer only through unsafe code. But a child inherits the setting, so it survives the signal or not.
    let child_survives = || {
        let child = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
        child.is_ok_and(|child| child.status.success())
    };
    (!listed_by_linux().unwrap_or_else(child_survives)).then_some(SIGHUP)
}

#[cfg(not(unix))]
fn hangup_unless_ignored() -> Option<c_int> {
    None
}

/// A flag that is set from now on when the terminal is gone.
pub fn hangup_flag() -> Arc<AtomicBool> {
    let flag = Arc::default();
    register_hangup(&flag);
    flag
}

/// A flag that is set from now on when the process is asked to end, or its terminal is gone.
pub fn ending_flag() -> Arc<AtomicBool> {
    let flag = Arc::default();
    register_endings(&flag);
    flag
}

fn register_hangup(flag: &Arc<AtomicBool>) {
    register(flag, *HANGUP);
    #[cfg(windows)]
    {
        let flag = flag.clone();
        crate::closing::on_closing(move || flag.store(true, Ordering::Relaxed));
    }
}

fn register_endings(flag: &Arc<AtomicBool>) {
    register(flag, [SIGINT, SIGTERM]);
    register_hangup(flag);
}

/// A flag that these signals set from now on. Without its handler, a signal still ends the process, only less tidily.
#[cfg(feature = "monitor")]
pub fn flag_for(signals: impl IntoIterator<Item = c_int>) -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    register(&flag, signals);
    flag
}

fn register(flag: &Arc<AtomicBool>, signals: impl IntoIterator<Item = c_int>) {
    for signal in signals {
        _ = signal_hook::flag::register(signal, flag.clone());
    }
}

/// Makes a signal remove the unfinished files on `disk`, and end the process at once. This suits a command whose
/// half-done work is worth nothing.
pub fn end_at_once(disk: Arc<Disk>) {
    let flag = Arc::new(AtomicBool::new(false));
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
        register_endings(&flag);
    }
}
