//! The signals of Linux and macOS.

use std::sync::LazyLock;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::flag::register;

use super::Flag;

/// Whether the process was started with SIGHUP ignored, as `nohup` does.
/// It is looked up only once, because a handler of our own replaces the setting.
static IGNORES_HANGUP: LazyLock<bool> = LazyLock::new(|| {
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
    listed_by_linux().unwrap_or_else(child_survives)
});

pub fn flag_interrupt(flag: &Flag) {
    _ = register(SIGINT, flag.clone());
}

pub fn flag_termination(flag: &Flag) {
    _ = register(SIGTERM, flag.clone());
}

pub fn flag_hangup(flag: &Flag) {
    if !*IGNORES_HANGUP {
        _ = register(SIGHUP, flag.clone());
    }
}
