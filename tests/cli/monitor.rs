//! The monitor and the debugger's prompt, on a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::{Folder, PUMP};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

fn size(rows: u16, cols: u16) -> PtySize {
    PtySize { rows, cols, pixel_width: 0, pixel_height: 0 }
}

/// Starts the monitor, waits for its screen, and ends it.
pub fn look_at(folder: &Folder, arguments: &[String]) {
    let mut terminal = Terminal::start_with(folder, arguments);
    terminal.shows("1 Variables").child.kill().unwrap();
    terminal.child.wait().unwrap();
}

impl Terminal {
    pub fn start(folder: &Folder, arguments: &str) -> Terminal {
        Terminal::start_with(folder, arguments.split(' '))
    }

    fn start_with(
        folder: &Folder,
        arguments: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>,
    ) -> Terminal {
        let (pair, mut command) =
            (native_pty_system().openpty(size(24, 80)).unwrap(), CommandBuilder::new(crate::binary()));
        command.args(arguments);
        command.cwd(folder.path(""));
        command.env("TERM", "xterm");
        command.env("XDG_STATE_HOME", folder.path(".state"));
        let (child, mut reader) =
            (pair.slave.spawn_command(command).unwrap(), pair.master.try_clone_reader().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        Terminal {
            child,
            keys: pair.master.take_writer().unwrap(),
            master: pair.master,
            output,
            parser: vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0),
        }
    }

    fn types(&mut self, keys: &str) -> &mut Terminal {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits until a row has `phrase` in it, with any amount of space between its words.
    #[track_caller]
    pub fn shows(&mut self, phrase: &str) -> &mut Terminal {
        let has_it = |row: String| row.split_whitespace().collect::<Vec<_>>().join(" ").contains(phrase);
        let deadline = std::time::Instant::now() + PATIENCE;
        while !self.parser.screen().rows(0, 200).any(has_it) {
            let bytes = deadline
                .checked_duration_since(std::time::Instant::now())
                .and_then(|left| self.output.recv_timeout(left).ok());
            let Some(bytes) = bytes else {
                panic!("`{phrase}` is not in\n{}", self.parser.screen().contents())
            };
            self.parser.process(&bytes);
        }
        self
    }

    /// It ends well, and leaves the terminal as it found it.
    fn ends(&mut self) {
        assert!(self.child.wait().unwrap().success());
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
        }
        let screen = self.parser.screen();
        assert!(
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        );
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

#[test]
#[cfg_attr(windows, ignore = "a Windows pseudo-terminal rewrites the output")]
fn a_session_in_the_monitor_becomes_a_test_that_passes() {
    let folder = Folder::pump();
    let mut terminal = Terminal::start(&folder, "monitor . --paused --speed 10");
    terminal.shows("PAUSED").types("j\r").shows("START TRUE").types(" ").shows("PUMP TRUE");
    terminal
        .types(":break pump.st:9\r")
        .shows("IN A SCAN")
        .shows("9 │ PUMP := delay.Q;")
        .types("xc")
        .shows("Stopped after cycle");
    terminal.types("7S").shows("save as:").types("again.cptest\r").shows("Saved again.cptest");
    assert!(folder.read("again.cptest").contains("SET START\nWAIT "), "{}", folder.read("again.cptest"));
    assert!(folder.read("again.cptest").contains("CHECK EQ PUMP TRUE"));
    folder.run("test .").does_as_named(1);
    terminal.types("6").shows("1 test").types("r").shows("PASS again");

    std::fs::write(folder.path("pump.st"), PUMP.replace("NOT STOP", "NOT STOPP")).unwrap();
    terminal.shows("NOT RELOADED").shows("STOPP");
    std::fs::write(folder.path("pump.st"), PUMP.replace("PUMP := delay.Q", "PUMP := NOT delay.Q")).unwrap();
    terminal
        .shows("Reloaded")
        .types("1")
        .shows("PUMP TRUE")
        .types("c")
        .shows("PUMP FALSE")
        .shows("ENGINE TRUE");

    terminal.master.resize(size(8, 30)).unwrap();
    terminal.parser.screen_mut().set_size(8.try_into().unwrap(), 30.try_into().unwrap());
    terminal.shows("The monitor needs").types("q").ends();
}

#[test]
#[cfg_attr(windows, ignore = "a Windows pseudo-terminal rewrites the output")]
fn the_prompt_completes_recalls_and_can_be_interrupted() {
    let folder = Folder::pump();
    let mut terminal = Terminal::start(&folder, "debug .");
    terminal.shows("(scanrig)").types("pri\t main.div\t\r").shows("main.divisor = 1");
    terminal.types("ASSIGN divisor 4\r").types("\x1b[A\x1b[A\r").shows("main.divisor = 4");
    terminal.types("continue\r").shows("(scanrig) continue");
    // One that comes while the line is still being read only clears that.
    while !terminal.parser.screen().contents().contains("Interrupted") {
        std::thread::sleep(Duration::from_millis(300));
        terminal.types("\x03");
        std::thread::sleep(Duration::from_millis(300));
        terminal.output.try_iter().for_each(|bytes| terminal.parser.process(&bytes));
    }
    terminal.types("quit\r").ends();
    assert!(folder.read(".state/scanrig/history").contains("ASSIGN divisor 4"));
}

#[test]
fn without_a_terminal_the_monitor_says_so() {
    Folder::pump().run("monitor .").refuses(&["needs a terminal"]);
    Folder::pump().run("monitor . --var PUMPP").refuses(&["did you mean `PUMP`"]);
}

#[test]
fn panels_and_watch_lists_are_checked() {
    let check = |settings: &str| Folder::pump().with("project.ron", settings).run("check .");
    check(r#"(panels: [(name: "P", items: [Switch(var: "level")])])"#)
        .refuses(&["project.ron:1:43", "needs a BOOL"]);
    check(r#"(panels: [(name: "P", items: [Bar(var: "level", min: 5, max: 5)])])"#)
        .refuses(&["below its `max`"]);
    check(r#"(panels: [(name: "P", items: [Lmap(var: "PUMP")])])"#).refuses(&["did you mean `Lamp`"]);
    check(r#"(watch_lists: [(name: "W", vars: ["PUMP", "mian.level"])])"#).refuses(&["did you mean `main`"]);
}

#[test]
#[cfg_attr(windows, ignore = "a Windows pseudo-terminal rewrites the output")]
fn training_keeps_the_times_of_the_test_and_restarts_running() {
    let folder = Folder::pump().with("t.cptest", "SET START\nWAIT UNTIL PUMP WITHIN 2 S\nWAIT 1 H");
    folder.run("test . --log -").says(&["1100,t,,check,PUMP = TRUE,1"]);
    let mut terminal = Terminal::start(&folder, "monitor . --test t");
    terminal.shows("0:00:01.100 cycle 12 » check PUMP = TRUE");
    terminal.types("R").shows("Restarted from initial values.").types("q").ends();
}

#[test]
fn on_a_device_it_marks_stale_values_and_connects_again() {
    use crate::background::{Background, STATION};
    let folder = Folder::new().with("station.st", STATION);
    let (server, port) = Background::serving(&folder, "run . --modbus 0");
    let mut terminal =
        Terminal::start(&folder, &format!("monitor . --source modbus://127.0.0.1:{port}?timeout=60s"));
    terminal.shows("DEVICE").types("1").shows("Mode -2").types(":ASSIGN Level 21\r").shows("Double 42");
    terminal.types(":cycle\r").shows("a device can only be read and written");
    drop(server);
    terminal.shows("STALE").shows("Double 42 ?");
    let _server = Background::serving(&folder, &format!("run . --modbus {port}"));
    terminal.shows("Double 0");
}

#[test]
fn it_serves_modbus_and_saves_what_is_retained() {
    use crate::background::{Client, STATION, eventually, free_port, request};
    let (folder, port) =
        (Folder::new().with("station.st", STATION.replace("VAR_GLOBAL", "VAR_GLOBAL RETAIN")), free_port());
    let mut terminal =
        Terminal::start(&folder, &format!("monitor . --modbus {port} --retain kept --retain-every 1h"));
    terminal.shows("RUNNING").types("1");
    let mut client = Client::to(port);
    client.ask(&request(6, &[8195, 21], &[]));
    eventually(|| client.read(3, 2, 1) == [0, 42]);
    terminal.shows("Double 42").types("q");
    assert!(terminal.child.wait().unwrap().success() && folder.read("kept").contains("Double\tINT\t42"));
}
