//! Processes that run beside a test, and a bare Modbus client.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::Folder;

/// Every kind of located variable. `Twin` always equals `Count` between scans.
pub const STATION: &str = "PROGRAM Station
  VAR i : DINT; hidden : INT; END_VAR
  Engine := (Start OR Engine) AND NOT Stop;
  Double := Level * 2;
  Half := Setpoint / 2.0;
  Count := Count + 1;
  FOR i := 1 TO 20000 DO hidden := hidden + 1; END_FOR;
  Twin := Count;
END_PROGRAM
CONFIGURATION Plant
  VAR_GLOBAL
    Start AT %IX0.0 : BOOL; Stop AT %IX1.2 : BOOL; Engine AT %QX0.1 : BOOL;
    Level AT %IW3 : INT; Double AT %QW2 : INT; Mode AT %MW1 : INT := -2;
    Setpoint AT %MD0 : REAL := 1.5; Half AT %MD1 : REAL; Count AT %MD2 : DINT; Twin AT %MD3 : DINT;
    Total AT %ML1 : LINT := 16#0102030405060708;
  END_VAR
  TASK Control(INTERVAL := T#10ms, PRIORITY := 0);
  PROGRAM main WITH Control : Station;
END_CONFIGURATION
";

/// It is killed when dropped.
pub struct Background(pub Child);

impl Drop for Background {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Background {
    pub fn start(folder: &Folder, arguments: &str) -> Background {
        let mut command = Command::new(crate::binary());
        command
            .current_dir(folder.path(""))
            .args(arguments.split(' '))
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        Background(command.spawn().unwrap())
    }

    /// Runs `scanrig` with `--modbus` among its `arguments`, and gives the port of its first server.
    pub fn serving(folder: &Folder, arguments: &str) -> (Background, u16) {
        let mut process = Background::start(folder, arguments);
        let lines = BufReader::new(process.0.stderr.as_mut().unwrap()).lines();
        let line = lines
            .map(Result::unwrap)
            .find(|line| line.contains("serving Modbus"))
            .expect("it does not serve");
        (process, line.rsplit(':').next().unwrap().parse().unwrap())
    }

    /// Its exit status and its errors, once it has ended.
    pub fn end(&mut self) -> (i32, String) {
        let errors = std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        (self.0.wait().unwrap().code().unwrap(), errors)
    }

    #[cfg(unix)]
    pub fn interrupt(&self) {
        self.signal("-INT");
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        assert!(Command::new("kill").args([name, &self.0.id().to_string()]).status().unwrap().success());
    }
}

/// A port on loopback that nothing listens on now.
pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// Only a hang takes this long.
#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !holds() {
        assert!(Instant::now() < deadline, "it never came true");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub struct Client(pub TcpStream);

impl Client {
    pub fn to(port: u16) -> Client {
        let stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        Client(stream)
    }

    /// The reply to a request, both from their function code on; or none, if the connection ends.
    pub fn try_ask(&mut self, request: &[u8]) -> Option<Vec<u8>> {
        let length = (request.len() as u16 + 1).to_be_bytes();
        self.0.write_all(&[&[0xAB, 0xCD, 0, 0, length[0], length[1], 7], request].concat()).ok()?;
        let mut header = [0; 7];
        self.0.read_exact(&mut header).ok()?;
        assert_eq!((&header[..4], header[6]), (&[0xAB, 0xCD, 0, 0][..], 7));
        let mut reply = vec![0; usize::from(header[5]) - 1];
        self.0.read_exact(&mut reply).ok().map(|()| reply)
    }

    pub fn ask(&mut self, request: &[u8]) -> Vec<u8> {
        self.try_ask(request).unwrap()
    }

    /// The bytes that a reading `function` gives.
    pub fn read(&mut self, function: u8, first: u16, count: u16) -> Vec<u8> {
        self.ask(&request(function, &[first, count], &[]))[2..].to_vec()
    }
}

/// A function code, some words, and some bytes.
pub fn request(function: u8, words: &[u16], bytes: &[u8]) -> Vec<u8> {
    [function]
        .into_iter()
        .chain(words.iter().flat_map(|word| word.to_be_bytes()))
        .chain(bytes.iter().copied())
        .collect()
}
