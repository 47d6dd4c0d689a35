//! A session whose controller runs on the wall clock, and which takes requests between two instants.

mod button;
mod peers;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::{Duration, Instant};

use scanrig_vm::debugger::{Advance, Debugger, Halt};
use scanrig_vm::exchange::Peer;
use scanrig_vm::{Speed, receive_within};

use self::button::HeldButton;
pub use self::button::Release;
use self::peers::{Peers, RunState};
use super::{Command, Error, Event, Lookup, PreparedScenario, Reply, ScenarioEnd, Session};
use crate::Workspace;

/// Instants that are overdue run before any request, but no more than this many in a row, and for no longer than this.
const MOST_INSTANTS_IN_A_ROW: usize = 200;
const LONGEST_BURST: Duration = Duration::from_millis(20);
/// A shorter wait is slept through. Waiting on the channel spins first, which doubles the cost of a fast task.
const LONGEST_SLEEP: Duration = Duration::from_millis(5);
/// While the controller is paused, its peers get to see it this often.
const PAUSED_EXCHANGE: Duration = Duration::from_millis(50);

/// A [`Session`] that can also run by itself, at some speed of the wall clock.
///
/// A front end gives it a thread, and calls [`LiveSession::wait`] there in a loop. The requests are of the front end's
/// own type. The front end serves each by calling the other methods.
pub struct LiveSession {
    session: Session,
    state: RunState,
    /// How fast the controller's time passes while it runs. `None` is as fast as possible.
    speed: Option<Speed>,
    held: Option<HeldButton>,
    peers: Peers,
}

/// Why [`LiveSession::wait`] has returned.
#[derive(Debug)]
pub enum Wake<R> {
    /// The front end has sent this request. The controller may still be running.
    Request(R),
    /// The controller has stopped by itself, for example at a breakpoint or a fault. It is now paused.
    Stopped(Reply),
    /// The front end has dropped its sender.
    Closed,
}

impl LiveSession {
    /// Starts paused. A `speed` of `None` is as fast as possible. The peers must be attached to the program already.
    pub fn new(mut session: Session, speed: Option<Speed>, peers: Vec<Box<dyn Peer>>) -> LiveSession {
        session.report_scenario_on_request();
        let mut peers = Peers::new(peers);
        peers.exchange(session.debugger_mut(), RunState::Paused);
        LiveSession { session, state: RunState::Paused, speed, held: None, peers }
    }

    /// The session, for looking at the controller.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// The session, for reading values and taking its news. Give commands to [`LiveSession::execute`] instead.
    pub fn session_mut(&mut self) -> &mut Session {
        &mut self.session
    }

    /// Whether the controller runs while [`LiveSession::wait`] waits.
    pub fn is_running(&self) -> bool {
        self.state == RunState::Running
    }

    /// Runs the controller and serves its peers, until a request comes or the controller stops.
    /// `after_instant` is called each time the controller has run an instant.
    pub fn wait<R>(
        &mut self,
        requests: &Receiver<R>,
        mut after_instant: impl FnMut(&mut Session),
    ) -> Wake<R> {
        loop {
            match self.receive(requests) {
                Ok(request) => return Wake::Request(request),
                Err(RecvTimeoutError::Disconnected) => return Wake::Closed,
                Err(RecvTimeoutError::Timeout) if self.is_running() => {
                    if let Some(reply) = self.run_due_instants(&mut after_instant) {
                        return Wake::Stopped(reply);
                    }
                }
                Err(RecvTimeoutError::Timeout) => {
                    self.peers.exchange(self.session.debugger_mut(), self.state)
                }
            }
        }
    }

    /// Waits for a request, but only until the controller or a peer has work to do.
    fn receive<R>(&self, requests: &Receiver<R>) -> Result<R, RecvTimeoutError> {
        if !self.is_running() {
            return if self.peers.is_empty() {
                Ok(requests.recv()?)
            } else {
                requests.recv_timeout(PAUSED_EXCHANGE)
            };
        }
        let deadline = self.session.debugger().deadline();
        let time_left =
            || deadline.map_or(Duration::ZERO, |due| due.saturating_duration_since(Instant::now()));
        if time_left() > LONGEST_SLEEP {
            return receive_within(requests, time_left());
        }
        requests.try_recv().map_err(|error| match error {
            TryRecvError::Disconnected => RecvTimeoutError::Disconnected,
            TryRecvError::Empty => {
                std::thread::sleep(time_left());
                RecvTimeoutError::Timeout
            }
        })
    }

    /// Runs the instants whose time has come. If the controller stops in one of them, the reply tells of that.
    fn run_due_instants(&mut self, after_instant: &mut impl FnMut(&mut Session)) -> Option<Reply> {
        let started = Instant::now();
        for _ in 0..MOST_INSTANTS_IN_A_ROW {
            self.peers.exchange(self.session.debugger_mut(), self.state);
            let result = self.session.debugger_mut().advance_by(Advance::Instant);
            after_instant(&mut self.session);
            if !matches!(result, Ok(Halt::Arrived | Halt::Dormant)) {
                self.leave_wall_clock();
                return Some(result.map_err(Error::from).map(|halt| {
                    let mut events = vec![self.session.stop(halt)];
                    self.session.complete_stop(&mut events);
                    events
                }));
            }
            let now = Instant::now();
            let is_on_time = self.session.debugger().deadline().is_some_and(|deadline| deadline > now);
            if is_on_time || now - started >= LONGEST_BURST {
                break;
            }
        }
        None
    }

    /// Lets the controller run. If it has gone back, its recorded future is dropped: the wall clock makes a new one.
    pub fn start(&mut self) -> Reply {
        self.session.check_can_run()?;
        self.session.clear_interrupt();
        self.session.debugger_mut().drop_future();
        self.session.debugger_mut().set_speed(self.speed)?;
        self.state = RunState::Running;
        Ok(self.session.dropped_writes().into_iter().collect())
    }

    /// Pauses the controller between two instants.
    pub fn pause(&mut self) {
        self.leave_wall_clock();
        self.session.clear_interrupt();
    }

    /// Pauses the controller, and switches it to virtual time.
    fn leave_wall_clock(&mut self) {
        self.state = RunState::Paused;
        // This cannot fail, because virtual time needs no other code to be compiled.
        let _ = self.session.debugger_mut().set_speed(None);
    }

    /// Sets how fast the controller's time passes while it runs. `None` is as fast as possible.
    pub fn set_speed(&mut self, speed: Option<Speed>) -> Result<(), Error> {
        self.speed = speed;
        let present_speed = speed.filter(|_| self.is_running());
        Ok(self.session.debugger_mut().set_speed(present_speed)?)
    }

    /// Carries out a command, as [`Session::execute_in`] does.
    ///
    /// [`Advance::Continue`] starts the controller and returns at once. Any other move leaves it paused. A command
    /// such as `why` pauses it only while it works, and then its reply has no [`Event::Stopped`].
    pub fn execute(&mut self, lookup: Lookup, command: Command) -> Reply {
        self.session.check_possible(&command)?;
        if let Command::Forward { how: Advance::Continue, .. } = command {
            return self.start();
        }
        // A scenario that starts again runs on the wall clock, even if the controller was paused.
        let restarts_scenario = matches!(command, Command::Rerun)
            && self.session.scenario_progress().is_some_and(|scenario| scenario.name.is_some());
        let is_paused_for_command = command.needs_pause() && (self.is_running() || restarts_scenario);
        if command.needs_pause() {
            self.leave_wall_clock();
        }
        let is_move = command.is_move();
        let mut reply = self.session.execute_in(lookup, command);
        let stays_paused = reply.as_ref().is_ok_and(|events| is_move || events.iter().any(is_unplanned_stop));
        if is_paused_for_command && !stays_paused {
            self.start()?;
            if let Ok(events) = &mut reply {
                events.retain(|event| event.as_stop().is_none());
            }
        }
        reply
    }

    /// Goes on with a new program. `debugger` must be a fresh one for the controller of `workspace`.
    ///
    /// The old controller first leaves its scan and lets its buttons come up. `before_switch` then gets a last look at it.
    pub fn reload(
        &mut self,
        workspace: Arc<Workspace>,
        mut debugger: Debugger,
        before_switch: impl FnOnce(&mut Session),
    ) -> Reply {
        let mut events = vec![Event::Reloaded { was_in_scan: self.session.debugger().is_in_scan() }];
        debugger.take_over(self.session.debugger_mut());
        before_switch(&mut self.session);
        if self.session.scenario_progress().is_some() {
            events.push(Event::ScenarioEnded(ScenarioEnd::Reloaded));
        }
        events.extend(self.session.replace_debugger(workspace, debugger));
        self.adopt_new_controller()?;
        Ok(events)
    }

    /// Starts again from initial values, with a test as the scenario.
    pub fn train(&mut self, prepared: PreparedScenario) -> Reply {
        let events = self.session.train(prepared);
        self.adopt_new_controller()?;
        Ok(events)
    }

    /// Joins the peers to the session's new controller, and starts it if the old one was running.
    fn adopt_new_controller(&mut self) -> Result<(), Error> {
        self.held = None;
        self.peers.attach(self.session.debugger());
        if std::mem::replace(&mut self.state, RunState::Paused) == RunState::Running {
            self.start()?;
        }
        Ok(())
    }

    /// What is wrong now with a peer, or with the device that the session shows.
    pub fn problems(&mut self) -> Vec<String> {
        let mut problems = self.peers.problems();
        problems.extend(self.session.debugger_mut().proxy().and_then(|proxy| proxy.problem()));
        problems
    }

    /// Ends the session. Returns a message for each peer that failed in its last work, such as saving retained values.
    pub fn finish(mut self) -> Vec<String> {
        // No button may stay down on a device.
        self.session.debugger_mut().write_planned(i64::MAX);
        self.peers.finish(self.session.debugger())
    }
}

/// Whether `event` is a stop that the user will want to look at, although the command was not a move.
fn is_unplanned_stop(event: &Event) -> bool {
    event.as_stop().is_some_and(|stop| matches!(stop.halt, Halt::Hit(_) | Halt::Fault(_) | Halt::Interrupted))
}
