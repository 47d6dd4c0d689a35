//! Takes over the terminal, runs the monitor's loop on it, and gives it back whatever happens.
#![expect(clippy::disallowed_methods, reason = "the monitor draws on the terminal")]

use std::borrow::Cow;
use std::io::{self, IsTerminal, stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, at, never, select};
use ratatui::DefaultTerminal;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event};
use ratatui::crossterm::{cursor, execute};
use scanrig_report::symbols::Symbols;

use super::{Monitor, reload};

/// While the controller runs, the screen is drawn this often.
const FRAME: Duration = Duration::from_millis(100);
/// After a key, the screen waits this long for fresh values. Then it shows the old ones.
const WAIT_FOR_VALUES: Duration = Duration::from_millis(50);

/// Whether any thread has panicked. The panic hooks have then given the terminal back already.
static HAS_PANICKED: AtomicBool = AtomicBool::new(false);

/// Gives the terminal back when dropped.
struct Takeover;

/// Stops capturing the mouse, and shows the cursor again. Ratatui restores the rest of the terminal's state.
fn give_back() {
    // There is nowhere to report a terminal that is gone.
    let _ = execute!(stdout(), DisableMouseCapture, cursor::Show);
}

impl Drop for Takeover {
    fn drop(&mut self) {
        // Restoring the terminal a second time would move the cursor back over the message of a panic.
        if !HAS_PANICKED.load(Ordering::Relaxed) {
            give_back();
            let _ = ratatui::try_restore();
        }
    }
}

/// A key or the mouse. An error or `None` ends the monitor.
type Input = Option<io::Result<Event>>;

/// Starts a thread that sends `None`, which ends the monitor, when a signal asks for that. The monitor is of no use
/// without its terminal, so SIGHUP ends it even under `nohup`.
#[cfg(unix)]
fn forward_signals(sender: Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM])?;
    let forward = move || signals.forever().for_each(|_| _ = sender.send(None));
    std::thread::Builder::new().name("signals".into()).spawn(forward).map(drop)
}

/// Starts a thread that passes on each key and mouse event.
fn read_keys(sender: Sender<Input>) -> io::Result<()> {
    let forward = move || {
        while let read = event::read()
            && let is_open = read.is_ok()
            && sender.send(Some(read)).is_ok()
            && is_open
        {}
    };
    std::thread::Builder::new().name("keys".into()).spawn(forward).map(drop)
}

/// Replaces the symbols on the screen that the terminal cannot show.
fn replace_symbols(screen: &mut Buffer, symbols: Symbols) {
    for cell in &mut screen.content {
        if let Cow::Owned(replaced) = symbols.render(cell.symbol()) {
            cell.set_symbol(&replaced);
        }
    }
}

impl Monitor {
    /// Shows the monitor on the terminal until the user quits. Returns a message for each peer that failed in its last
    /// work, such as saving retained variables.
    pub fn run(self) -> io::Result<Vec<String>> {
        self.run_with(Symbols::Unicode, drop)
    }

    /// Like [`Monitor::run`], but it draws with these `symbols`. `take_quit` gets a function that ends the monitor as
    /// if the user had quit.
    #[doc(hidden)]
    pub fn run_with(
        mut self,
        symbols: Symbols,
        take_quit: impl FnOnce(Box<dyn FnOnce() + Send>),
    ) -> io::Result<Vec<String>> {
        let (reloaded, reloads) = crossbeam_channel::unbounded();
        let watcher = self
            .device
            .is_none()
            .then(|| reload::watch(&self.host, self.workspace.fingerprint, reloaded.clone()));
        if let Some(Err(cause)) = &watcher {
            self.complain(&format!("changes to the files will not be noticed: {cause}"));
        }
        let earlier = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            HAS_PANICKED.store(true, Ordering::Relaxed);
            give_back();
            earlier(panic)
        }));
        let events = crossbeam_channel::unbounded();
        let quit = events.0.clone();
        take_quit(Box::new(move || _ = quit.send(None)));
        #[cfg(unix)]
        forward_signals(events.0.clone())?;
        // If ratatui's terminal is dropped after the real one is gone, it panics over its own error message.
        // `Takeover` does that work in its place.
        let mut terminal = ManuallyDrop::new(ratatui::try_init()?);
        let _takeover = Takeover;
        let shown = self.run_until_quit(&mut terminal, symbols, &events, &reloads);
        let problems = self.engine.end();
        match shown {
            // A write can fail before SIGHUP arrives. A terminal that is gone no longer counts as one.
            Err(cause) if stdout().is_terminal() => Err(cause),
            _ => Ok(problems),
        }
    }

    fn run_until_quit(
        &mut self,
        terminal: &mut DefaultTerminal,
        symbols: Symbols,
        (sender, events): &(Sender<Input>, Receiver<Input>),
        reloads: &Receiver<reload::Reloaded>,
    ) -> io::Result<()> {
        execute!(stdout(), EnableMouseCapture)?;
        read_keys(sender.clone())?;
        let mut next_frame = Instant::now();
        let responses = self.engine.responses.clone();
        let verdicts = self.verdicts.clone();
        while !self.has_quit {
            if HAS_PANICKED.load(Ordering::Relaxed) {
                return Err(io::Error::other("one of its threads has failed"));
            }

            if self.outdated.screen && events.is_empty() {
                self.settle(terminal.size()?.into(), WAIT_FOR_VALUES);
                terminal.draw(|frame| {
                    self.draw(frame);
                    replace_symbols(frame.buffer_mut(), symbols);
                })?;
            }
            let ticks =
                if self.picture.is_running || self.readings.is_waiting() { at(next_frame) } else { never() };
            select! {
                recv(events) -> event => match event.ok().flatten() {
                    Some(event) => self.handle(event?),
                    None => break,
                },
                recv(responses) -> response => {
                    self.receive(response.map_err(|_| io::Error::other("the controller's thread has ended"))?)
                }
                recv(reloads) -> result => if let Ok(result) = result {
                    self.reload(result)
                },
                recv(verdicts) -> verdict => if let Ok(verdict) = verdict {
                    self.take_verdict(verdict)
                },
                recv(ticks) -> _ => {
                    next_frame = Instant::now() + FRAME;
                    self.outdated.screen |= self.is_busy();
                    if self.picture.is_running {
                        self.look();
                    }
                }
            }
        }
        Ok(())
    }
}
