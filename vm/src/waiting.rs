//! Waits for a message, and gives up at the right time on every operating system.
//!
//! Windows ends a wait on a channel only at a tick of its system timer, and the ticks are about 16 ms apart. That is
//! too late for a task of 10 ms. A sleep uses a finer timer there, so the last part of a wait is made of short sleeps.

use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::{Duration, Instant};

/// How late a wait on a channel can end because of the system's timer.
const TICK: Duration = if cfg!(windows) { Duration::from_millis(20) } else { Duration::ZERO };
/// The length of each short sleep. A message that arrives during one waits for its end.
const SHORT_SLEEP: Duration = Duration::from_millis(1);

/// Like [`Receiver::recv_timeout`], but it is not late by a tick of the system's timer.
pub fn receive_within<T>(receiver: &Receiver<T>, limit: Duration) -> Result<T, RecvTimeoutError> {
    if TICK.is_zero() { receiver.recv_timeout(limit) } else { receive_despite_tick(receiver, limit, TICK) }
}

fn receive_despite_tick<T>(
    receiver: &Receiver<T>,
    limit: Duration,
    tick: Duration,
) -> Result<T, RecvTimeoutError> {
    let start = Instant::now();
    match receiver.recv_timeout(limit.saturating_sub(tick)) {
        Err(RecvTimeoutError::Timeout) => {}
        other => return other,
    }
    while let Some(left) = limit.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(SHORT_SLEEP));
        match receiver.try_recv() {
            Ok(message) => return Ok(message),
            Err(TryRecvError::Disconnected) => return Err(RecvTimeoutError::Disconnected),
            Err(TryRecvError::Empty) => {}
        }
    }
    Err(RecvTimeoutError::Timeout)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    const LONG: Duration = Duration::from_secs(600);

    #[test]
    fn a_message_and_a_hangup_end_the_wait_in_both_of_its_parts() {
        for tick in [Duration::from_millis(20), LONG] {
            let (sender, receiver) = channel();
            let thread = std::thread::spawn(move || {
                std::thread::sleep(Duration::from_millis(5));
                sender.send(7).unwrap();
                std::thread::sleep(Duration::from_millis(5));
            });
            assert_eq!(receive_despite_tick(&receiver, LONG, tick), Ok(7));
            assert_eq!(receive_despite_tick(&receiver, LONG, tick), Err(RecvTimeoutError::Disconnected));
            thread.join().unwrap();
        }
    }

    #[test]
    fn the_wait_never_ends_early() {
        let (_sender, receiver) = channel::<()>();
        for limit in [0, 5, 30].map(Duration::from_millis) {
            let start = Instant::now();
            let result = receive_despite_tick(&receiver, limit, Duration::from_millis(20));
            assert!(result == Err(RecvTimeoutError::Timeout) && start.elapsed() >= limit);
        }
    }
}
