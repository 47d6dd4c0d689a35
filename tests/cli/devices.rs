//! Tests, logging and remote I/O on a device, which is another scanrig or a server that misbehaves.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use crate::Folder;
use crate::background::{Background, Client, STATION, eventually, free_port, request};

const LATCH: &str = "TEST latches
SET Start
ASSIGN Level 21
WAIT UNTIL Engine AND Double = 42 WITHIN 60 S
RESET Start
SET Stop
WAIT UNTIL NOT Engine WITHIN 60 S
CHECK EQ Total 16#0102030405060708
TEST fails
WAIT 2 C
CHECK EQ Mode 7
";

fn station() -> Folder {
    Folder::new().with("station.st", STATION)
}

/// A server that gives each request, from its function code on, to `answer`. Without a reply, it hangs up.
fn fake(
    mut answer: impl FnMut(&[u8]) -> Option<Vec<u8>> + Send + 'static,
) -> (u16, Arc<Mutex<Vec<Vec<u8>>>>) {
    let (listener, requests) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::<Mutex<Vec<_>>>::default());
    let (port, seen) = (listener.local_addr().unwrap().port(), requests.clone());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut header = [0; 7];
            while stream.read_exact(&mut header).is_ok() {
                let mut body = vec![0; usize::from(header[5]) - 1];
                stream.read_exact(&mut body).unwrap();
                seen.lock().unwrap().push(body.clone());
                let Some(reply) = answer(&body) else { break };
                header[5] = reply.len() as u8 + 1;
                if !reply.is_empty() {
                    _ = stream.write_all(&[&header[..], &reply].concat());
                }
            }
        }
    });
    (port, requests)
}

fn zeros(request: &[u8]) -> Option<Vec<u8>> {
    let bytes = if request[0] <= 2 { request[4].div_ceil(8) } else { request[4].wrapping_mul(2) };
    Some(if request[0] > 4 {
        request[..5].to_vec()
    } else {
        [vec![request[0], bytes], vec![0; bytes.into()]].concat()
    })
}

#[test]
fn the_same_tests_give_the_same_verdicts_on_a_device() {
    let folder = station()
        .with("latch.cptest", LATCH)
        .with("tests/rows.csv", "Level,WAIT,CHECK Double\n4,1 S,8\n-3,1 S,-6\n");
    folder.run("test .").does_as_named(3);
    let (_server, port) = Background::serving(&folder, "run . --modbus 0");
    let ran =
        folder.run(&format!("test . --source modbus://127.0.0.1:{port}?timeout=60s --html report.html"));
    ran.says(&["Mode is -2, expected 7", "Mode has been -2 from the start"]).does_as_named(3);
    assert!(
        !ran.exits(1).contains("scanrig debug")
            && folder.read("report.html").contains(&format!("127.0.0.1:{port}"))
    );
}

#[test]
fn a_generated_tour_passes_over_modbus() {
    let folder = Folder::example("parking-gate");
    folder.run("generate tour . -o tests/fresh.csv").exits(0);
    let (_server, port) = Background::serving(&folder, "run . --modbus 0 --speed 5");
    folder
        .run(&format!("test . fresh --source modbus://127.0.0.1:{port}?timeout=60s&cycle=50ms"))
        .says(&["1 passed"])
        .exits(0);
}

#[test]
fn what_a_device_cannot_do_is_refused_by_name_before_any_request() {
    let (port, requests) = fake(zeros);
    let cases = [
        ("a.cptest", "UNIT Station\nWAIT 1 C", "UNIT"),
        ("a.cptest", "MOCK main", "MOCK"),
        ("a.cptest", "SET Start\nRESTART WARM", "RESTART"),
        ("a.cptest", "REPEAT 2\nFORCE Start TRUE\nEND", "FORCE"),
        ("a.cptest", "EXPECT FAULT", "EXPECT FAULT"),
        ("a.cptest", "WHEN main.hidden > 3 SET Start", "`main.hidden`"),
        ("tests/a.csv", "STEP,Start,CHECK Engine\n1,1,1\nRESTART,0,0", "RESTART"),
    ];
    for (name, text, need) in cases {
        let ran = station().with(name, text).run(&format!("test . --source modbus://127.0.0.1:{port}"));
        ran.refuses(&["the test `a` cannot run on a device", need, name]);
    }
    let folder = station().with("a.cptest", "SET Start");
    folder
        .run(&format!("test . --source modbus://127.0.0.1:{port} --read-only"))
        .refuses(&["`Start` would be written", "read-only"]);
    folder
        .run(&format!("test . --source modbus://127.0.0.1:{port} --coverage"))
        .refuses(&["--coverage needs the simulator"]);
    folder.run("test . --source profinet://x").refuses(&["is not a data source"]);
    folder.run("test . --source modbus://127.0.0.1?unt=2").refuses(&["no setting `unt`", "`unit`"]);
    assert_eq!(requests.lock().unwrap().len(), 0);
}

#[test]
fn neighbours_share_a_request() {
    let text = "PROGRAM P VAR a AT %IX0.0 : BOOL; b AT %IX0.1 : BOOL; x AT %QW0 : INT; y AT %QW1 : INT; END_VAR END_PROGRAM";
    let folder =
        Folder::new().with("p.st", text).with("a.cptest", "SET a\nSET b\nCHECK EQ x 0\nCHECK EQ y 0");
    let (port, requests) = fake(zeros);
    folder.run(&format!("test . --source modbus://127.0.0.1:{port}?timeout=60s")).exits(0);
    assert!(
        requests.lock().unwrap().ends_with(&[request(15, &[8192, 2], &[1, 3]), request(3, &[0, 2], &[])])
    );
}

#[test]
fn write_with_chooses_the_functions_for_single_values() {
    let map = r#"map: [
        (name: "Lamp", table: coils, address: 1), (name: "Speed", table: holding_registers, address: 2),
        (name: "Reset", table: holding_registers, address: 9, bit: 3),
    ]"#;
    let folder = |setting: &str| {
        let device =
            format!(r#"(name: "plc", url: "modbus://127.0.0.1:1", timeout: "60s", {setting} {map})"#);
        Folder::new()
            .with("project.ron", format!("(devices: [{device}])"))
            .with("a.cptest", "SET Lamp Reset\nASSIGN Speed 7")
    };
    let coil = [request(5, &[1, 0xFF00], &[]), request(15, &[1, 1], &[1, 1])];
    let single = [request(6, &[2, 7], &[]), request(6, &[9, 8], &[])];
    let multiple = [request(16, &[2, 1], &[2, 0, 7]), request(16, &[9, 1], &[2, 0, 8])];
    let cases = [
        ("", "", &coil[0], &single),
        ("", "?write_with=16", &coil[0], &multiple),
        ("", "?write_with=15", &coil[1], &single),
        ("write_with: [15, 16],", "", &coil[1], &multiple),
        ("write_with: [16],", "?write_with=any", &coil[0], &single),
    ];
    for (in_file, in_url, coil, registers) in cases {
        let (port, requests) = fake(zeros);
        folder(in_file).run(&format!("test . --source plc=modbus://127.0.0.1:{port}{in_url}")).exits(0);
        let requests = requests.lock().unwrap();
        let writes: Vec<_> = requests.iter().filter(|request| request[0] > 4).collect();
        assert_eq!(writes, [coil, &registers[0], &registers[1]], "{in_file}{in_url}");
    }
    folder("write_with: [6],").run("check .").refuses(&["`write_with=6`", "`15,16`"]);
}

#[test]
fn a_device_that_fails_is_named_with_the_request_and_is_never_a_pass() {
    let folder =
        station().with("a.cptest", "TEST one\nWAIT 1 S\nCHECK EQ Double 0\nTEST two\nCHECK EQ Double 0");
    let test = |port: u16| folder.run(&format!("test . --source modbus://127.0.0.1:{port}?timeout=2s"));
    let port = free_port();
    assert_eq!(test(port).says(&[&format!("127.0.0.1:{port}"), "refused"]).exits(3), "");
    for (reply, cause) in [
        (None, "connection"),
        (Some(vec![]), "2s"),
        (Some(vec![0x83, 4]), "exception 4"),
        (Some(vec![3, 0]), ""),
    ] {
        let mut count = 0;
        let (port, _) = fake(move |request| {
            count += 1;
            if count < 4 { zeros(request) } else { reply.clone() }
        });
        let ran = test(port);
        ran.says(&[
            &format!("127.0.0.1:{port}"),
            "holding register 2",
            cause,
            "1 test did not run",
            "0 passed, 1 failed",
        ])
        .exits(3);
    }
}

#[test]
fn a_skipped_test_asks_nothing_of_a_device_and_a_lost_device_is_no_known_failure() {
    let script = "TEST one\nSKIP simulator only\nFORCE Start TRUE\nTEST two\nKNOWN FAILURE late\nWAIT 200 MS\nCHECK EQ Double 1";
    let folder = station().with("a.cptest", script);
    let test = |port: u16| folder.run(&format!("test . --source modbus://127.0.0.1:{port}"));
    let (port, requests) = fake(zeros);
    test(port).says(&["SKIP  a::one", "KNOWN a::two"]).exits(0);
    assert!(requests.lock().unwrap().iter().all(|request| request[0] <= 4), "nothing is written");
    let mut count = 0;
    let (port, _) = fake(move |request| {
        count += 1;
        zeros(request).filter(|_| count < 3)
    });
    test(port).says(&["FAIL  a::two", "0 passed, 1 failed"]).exits(3);
}

#[test]
fn a_map_needs_no_program() {
    let server = station();
    let (_server, port) = Background::serving(&server, "run . --modbus 0");
    let settings = r#"(devices: [(name: "plc", url: "modbus://127.0.0.1:PORT", timeout: "60s", map: [
        (name: "tank.Level", table: holding_registers, address: 8195, scale: 0.5, offset: 10.0),
        (name: "Out[2]", table: holding_registers, address: 2),
        (name: "Swapped", table: holding_registers, address: 4100, type: "DINT", word_order: low_first),
        (name: "Sign", table: holding_registers, address: 1025, bit: 15),
    ])])"#;
    let script = "ASSIGN tank.Level 12.5\nWAIT UNTIL Out[2] = 10 WITHIN 60 S\nCHECK EQ Swapped 16#03040102\nCHECK ISTRUE Sign";
    let folder = Folder::new()
        .with("project.ron", settings.replace("PORT", &port.to_string()))
        .with("a.cptest", script);
    folder.run("check .").says(&["no problems"]).exits(0);
    folder.run("test .").refuses(&["no program to simulate", "--source plc"]);
    folder.run("test . --source plk").refuses(&["no device `plk`", "`plc`"]);
    folder.run("test . --source plc").exits(0);
    let trace = folder.run("run . --source plc --cycles 1 --var tank.Level --var Sign --trace -");
    assert!(
        trace.exits(0).starts_with("cycle,time_ms,tank.Level,Sign\n") && trace.stdout.ends_with(",12.5,1\n"),
        "{}",
        trace.stdout
    );
    folder
        .changed("project.ron", "bit: 15", "bit: 16")
        .run("check .")
        .refuses(&["project.ron:5:16", "`Sign`"]);
}

#[test]
fn each_controller_can_have_its_own_device() {
    let (left, right) = (station(), station().changed("station.st", "Level * 2", "Level * 3"));
    let ((_left, left_port), (_right, right_port)) =
        (Background::serving(&left, "run . --modbus 0"), Background::serving(&right, "run . --modbus 0"));
    let folder = station()
        .with(
            "project.ron",
            r#"(controllers: [(name: "A", sources: ["station.st"]), (name: "B", sources: ["station.st"])])"#,
        )
        .with(
            "a.cptest",
            "ASSIGN A.Level 1\nASSIGN B.Level 10\nWAIT UNTIL A.Double + B.Double = 32 WITHIN 60 S",
        );
    let first = format!("test . --source A=modbus://127.0.0.1:{left_port}?timeout=60s");
    folder.run(&first).refuses(&["`B.Level` belongs to `B`, which has no device"]);
    folder.run(&format!("{first} --source B=modbus://127.0.0.1:{right_port}?timeout=60s")).exits(0);
}

#[test]
fn remote_io_feeds_a_program_and_its_loss_ends_the_run() {
    let module = Folder::new()
        .with("io.st", "PROGRAM Io VAR level AT %IW3 : INT := 21; seen AT %QW2 : INT; END_VAR END_PROGRAM");
    let (server, port) = Background::serving(&module, "run . --modbus 0");
    let folder = station();
    let mut program =
        Background::start(&folder, &format!("run . --io modbus://127.0.0.1:{port}?timeout=60s"));
    let mut client = Client::to(port);
    eventually(|| client.read(3, 2, 1) == [0, 42]);
    drop(server);
    let (status, errors) = program.end();
    assert!(status == 3 && errors.contains(&format!("the remote I/O modbus://127.0.0.1:{port}")), "{errors}");
}

#[test]
fn sources_are_listed_with_their_settings() {
    Folder::new()
        .run("sources")
        .says(&["sim", "modbus://HOST", "modbus-rtu:DEVICE", "baud", "enip://HOST", "timeout"])
        .exits(0);
}
