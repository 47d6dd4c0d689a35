//! The closing of the console window on Windows, and Ctrl-Break.
//!
//! Windows tells a process of these by calling a handler, and ends the process as soon as the handler returns. Tokio's
//! handler does not return for a closed console. So the process has about five seconds to save its files.

use std::future::poll_fn;
use std::io;

use tokio::signal::windows::{ctrl_break, ctrl_close, ctrl_logoff, ctrl_shutdown};

/// Calls `end` on another thread when the console closes, the user logs off, Windows shuts down or Ctrl-Break is
/// pressed. If that cannot be arranged, these still end the process, only less tidily.
pub fn on_closing(end: impl FnOnce() + Send + 'static) {
    _ = listen(end);
}

fn listen(end: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let (mut close, mut logoff, mut shutdown, mut key) =
        (ctrl_close()?, ctrl_logoff()?, ctrl_shutdown()?, ctrl_break()?);
    let wait = move || {
        runtime.block_on(poll_fn(|context| {
            let events = [
                close.poll_recv(context),
                logoff.poll_recv(context),
                shutdown.poll_recv(context),
                key.poll_recv(context),
            ];
            events.into_iter().find(|event| event.is_ready()).unwrap_or(std::task::Poll::Pending)
        }));
        end();
        // The listeners must stay, or a second event would end the process while it saves.
        std::mem::forget((close, logoff, shutdown, key));
    };
    std::thread::Builder::new().name("closing".into()).spawn(wait).map(drop)
}
