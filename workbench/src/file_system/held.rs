//! Waits for a file that another program holds.
//!
//! Windows refuses to replace or to open a file while another program has it open without sharing. A virus scanner or
//! a backup does that for a moment after each change, so the same call succeeds a little later.

use std::io;
use std::time::Duration;

/// Windows' error for a rename over an open file. It is also the error for missing rights.
const ACCESS_DENIED: i32 = 5;
/// Windows' errors for a file that is open without sharing, and for a part of a file that is locked.
const IN_USE: [i32; 2] = [32, 33];

/// The pauses between the tries, in milliseconds. Together they take two seconds, which is less than the five seconds
/// that Windows gives a process when its console closes.
const PAUSES: [u64; 9] = [5, 15, 30, 50, 100, 200, 400, 600, 600];

fn is_in_use(cause: &io::Error) -> bool {
    cfg!(windows) && cause.raw_os_error().is_some_and(|code| IN_USE.contains(&code))
}

fn may_be_in_use(cause: &io::Error) -> bool {
    is_in_use(cause) || (cfg!(windows) && cause.raw_os_error() == Some(ACCESS_DENIED))
}

/// Calls `open` until it no longer fails because the file is held, but not for ever.
pub fn open_patiently<T>(open: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    retry(open, is_in_use, std::thread::sleep)
}

/// Calls `replace` until it no longer fails because the file is held, but not for ever.
pub fn replace_patiently(replace: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    retry(replace, may_be_in_use, std::thread::sleep).map_err(|cause| {
        if may_be_in_use(&cause) {
            io::Error::new(cause.kind(), "another program has the file open, or you may not change the file")
        } else {
            cause
        }
    })
}

fn retry<T>(
    mut attempt: impl FnMut() -> io::Result<T>,
    is_passing: fn(&io::Error) -> bool,
    mut sleep: impl FnMut(Duration),
) -> io::Result<T> {
    for pause in PAUSES {
        match attempt() {
            Err(cause) if is_passing(&cause) => sleep(Duration::from_millis(pause)),
            result => return result,
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind::{NotFound, ResourceBusy};

    use super::*;

    /// The result and the milliseconds of sleep, if the first attempts fail with these errors.
    fn tried(errors: &[io::ErrorKind]) -> (Option<io::ErrorKind>, u128) {
        let (mut errors, mut slept) = (errors.iter(), 0);
        let result = retry(
            || errors.next().map_or(Ok(()), |&kind| Err(kind.into())),
            |cause| cause.kind() == ResourceBusy,
            |pause| slept += pause.as_millis(),
        );
        (result.err().map(|cause| cause.kind()), slept)
    }

    #[test]
    fn only_a_held_file_is_tried_again_and_not_for_ever() {
        assert_eq!(tried(&[]), (None, 0));
        assert_eq!(tried(&[ResourceBusy; 2]), (None, 20));
        assert_eq!(tried(&[ResourceBusy, NotFound]), (Some(NotFound), 5));
        assert_eq!(tried(&[ResourceBusy; 100]), (Some(ResourceBusy), 2000));
    }
}
