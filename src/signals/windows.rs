//! The events of a console on Windows: Ctrl-C, Ctrl-Break and the closing of the window.
//!
//! Windows tells a process of these by calling a handler. After a closed window, it ends the process as soon as the
//! handler returns. Tokio's handler does not return in that case, so the process has about five seconds to save its
//! files. The signals of the C library cannot do that, and are not used here.

use std::future::poll_fn;
use std::io;
use std::sync::atomic::Ordering;
use std::task::{Context, Poll};

use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_logoff, ctrl_shutdown};

use super::Flag;

/// Calls `act` on another thread for each event that `poll` reports.
fn listen(
    mut poll: impl FnMut(&mut Context<'_>) -> Poll<Option<()>> + Send + 'static,
    mut act: impl FnMut() + Send + 'static,
) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let wait = move || {
        while runtime.block_on(poll_fn(&mut poll)).is_some() {
            act();
        }
    };
    std::thread::Builder::new().name("console events".into()).spawn(wait).map(drop)
}

fn listen_for_closing(act: impl FnMut() + Send + 'static) -> io::Result<()> {
    let (mut close, mut logoff, mut shutdown) = (ctrl_close()?, ctrl_logoff()?, ctrl_shutdown()?);
    let poll = move |context: &mut Context<'_>| {
        let events = [close.poll_recv(context), logoff.poll_recv(context), shutdown.poll_recv(context)];
        events.into_iter().find(Poll::is_ready).unwrap_or(Poll::Pending)
    };
    listen(poll, act)
}

fn setter(flag: &Flag) -> impl FnMut() + Send + 'static {
    let flag = flag.clone();
    move || flag.store(true, Ordering::Relaxed)
}

pub fn flag_interrupt(flag: &Flag) {
    _ = ctrl_c().and_then(|mut key| listen(move |context| key.poll_recv(context), setter(flag)));
}

pub fn flag_termination(flag: &Flag) {
    _ = ctrl_break().and_then(|mut key| listen(move |context| key.poll_recv(context), setter(flag)));
}

pub fn flag_hangup(flag: &Flag) {
    _ = listen_for_closing(setter(flag));
}

/// Calls `end` on another thread when the console closes, the user logs off or Windows shuts down.
#[cfg(feature = "monitor")]
pub fn on_closing(end: impl FnOnce() + Send + 'static) {
    let mut end = Some(end);
    _ = listen_for_closing(move || {
        if let Some(end) = end.take() {
            end();
        }
    });
}
