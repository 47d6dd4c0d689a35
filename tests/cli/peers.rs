//! The protocols against programs that others wrote. `.ci/run` installs those, and runs these tests.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Command, Stdio};

use crate::background::{Background, STATION, eventually, free_port};
use crate::enip::mock::{Mock, Model};
use crate::{Folder, repository};

fn python() -> Command {
    Command::new(std::env::var_os("SCANRIG_PYTHON").unwrap_or("python3".into()))
}

#[track_caller]
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs pymodbus"]
fn pymodbus_drives_our_server() {
    let folder = Folder::new().with("station.st", STATION);
    let (_server, port) = Background::serving(&folder, "run . --modbus 0");
    output_of(python().arg(repository("tests/peers/modbus_client.py")).arg(port.to_string()));
}

#[test]
#[ignore = "needs mbpoll"]
fn mbpoll_drives_our_server() {
    let folder = Folder::new().with("station.st", STATION);
    let (_server, port) = Background::serving(&folder, "run . --modbus 0");
    let mbpoll = |rest: &str| {
        output_of(Command::new("mbpoll").args(format!("-0 -1 -o 10 -p {port} {rest}").split(' ')))
    };
    mbpoll("-t 0 -r 8192 127.0.0.1 1");
    mbpoll("-t 4:float -B -r 2048 127.0.0.1 25");
    eventually(|| mbpoll("-t 0 -r 1 127.0.0.1").contains("[1]: \t1"));
    eventually(|| mbpoll("-t 4:float -B -r 2050 127.0.0.1").contains("[2050]: \t12.5"));
    assert!(mbpoll("-t 1 -r 0 127.0.0.1").contains("[0]: \t1"));
}

fn test_on_pymodbus(line: &str) {
    let mut server = Background(
        python()
            .arg(repository("tests/peers/modbus_server.py"))
            .arg(line)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let url = BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    let many: String = (0..200)
        .map(|at| format!(r#"(name: "Many[{at}]", table: holding_registers, address: {}),"#, at + 10))
        .collect();
    let settings = format!(
        r#"(devices: [(name: "peer", url: "{url}", unit: 5, timeout: "60s", map: [
            (name: "Valve", table: coils, address: 3), (name: "Lamp", table: coils, address: 4),
            (name: "Limit", table: discrete_inputs, address: 1),
            (name: "Heat", table: input_registers, address: 0, scale: 0.1),
            (name: "Flow", table: input_registers, address: 1, type: "REAL"),
            (name: "Total", table: holding_registers, address: 0, type: "DINT", word_order: low_first),
            (name: "Missing", table: holding_registers, address: 5000), {many}
        ])])"#
    );
    let (writes, checks): (String, String) = (0..200)
        .map(|at| (format!("ASSIGN Many[{at}] {}\n", at - 7), format!("CHECK EQ Many[{at}] {}\n", at - 7)))
        .unzip();
    let script = format!(
        "SET Valve Lamp\nASSIGN Total -70000\n{writes}WAIT 1 C\nRESET Lamp\nCHECK Valve AND NOT Lamp AND Limit
        CHECK NEAR Heat 123.4 0.001\nCHECK EQ Flow 1.5\nCHECK EQ Total -70000\n{checks}"
    );
    let folder = Folder::new()
        .with("project.ron", settings)
        .with("good.cptest", script)
        .with("bad.cptest", "CHECK EQ Missing 0");
    folder.run("test . good --source peer").says(&["1 passed"]).exits(0);
    folder.run("test . bad --source peer").says(&["`peer`", "holding register 5000", "exception 2"]).exits(3);
}

#[test]
#[ignore = "needs pymodbus"]
fn our_tcp_client_tests_a_pymodbus_server() {
    test_on_pymodbus(&free_port().to_string());
}

#[cfg(unix)]
#[test]
#[ignore = "needs pymodbus"]
fn our_rtu_client_tests_a_pymodbus_server() {
    test_on_pymodbus("rtu");
}

/// What Python prints for `expressions`, in which `plc` is a pylogix client of the controller at `port`.
fn pylogix(port: u16, expressions: &str) -> String {
    let script = format!(
        "import pylogix; plc = pylogix.PLC('127.0.0.1', port={port}, timeout=60); print({expressions})"
    );
    output_of(python().args(["-c", &script])).trim().into()
}

#[test]
#[ignore = "needs cpppo and pylogix"]
fn our_logix_client_tests_the_simulator_of_cpppo() {
    let port = free_port();
    let arguments = format!(
        "-m cpppo.server.enip --no-config --no-udp -a 127.0.0.1:{port} Count=DINT Run=BOOL Level=REAL Row=INT[4] Flags=BOOL[40] Short=SSTRING Text=STRING Status=INT"
    );
    let _server = Background(
        python().args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(),
    );
    eventually(|| TcpStream::connect(("127.0.0.1", port)).is_ok());
    pylogix(port, "plc.Write('Level', 2.5), plc.Write('Status', 1)");
    let program = "VAR_GLOBAL Count, Absent : DINT; Run : BOOL; Level : REAL; Row : ARRAY[0..3] OF INT;
        Flags : ARRAY[0..39] OF BOOL; Short, Text : STRING; Status : INT; END_VAR PROGRAM P END_PROGRAM";
    let script = "ASSIGN Count -70000\nSET Run\nASSIGN Row[2] 9\nWAIT 1 C\nCHECK Run AND Count = -70000 AND Row[2] = 9\nCHECK EQ Level 2.5
        SET Flags[33] Status.3\nASSIGN Short 'ab'\nASSIGN Text 'abc'
        CHECK Flags[33] AND NOT Flags[1] AND Status = 9 AND Short = 'ab' AND Text = 'abc'";
    let folder = Folder::new()
        .with("p.st", program)
        .with("good.cptest", script)
        .with("bad.cptest", "ASSIGN Count 1\nCHECK EQ Absent 0");
    let test =
        |name: &str| folder.run(&format!("test . {name} --source enip://127.0.0.1:{port}?timeout=60s"));
    test("good").says(&["1 passed"]).exits(0);
    test("bad").refuses(&["there is no tag `Absent`", &format!("127.0.0.1:{port}")]);
    assert_eq!(pylogix(port, "plc.Read('Count').Value, plc.Read('Short').Value"), "-70000 ab");
}

#[test]
#[ignore = "needs pylogix"]
fn pylogix_agrees_with_our_mock_controller() {
    let tags = "Count=DINT Flags=BOOL[96] Name=STRING Long=STRING1000 Program:main.grid=INT[2,300]";
    let mock = Mock::start(Model::ControlLogix { slot: 0 }, tags);
    let writes =
        "('Count', 1), ('Count.4', 1), ('Flags[37]', 1), ('Name', 'hi'), ('Program:main.grid[1,299]', -2)";
    let statuses = pylogix(mock.port, &format!("{{plc.Write(*write).Status for write in [{writes}]}}"));
    assert_eq!(statuses, "{'Success'}");
    assert_eq!(["Count", "Flags[1]", "Program:main.grid[1,299]"].map(|tag| mock.get(tag)), [17, 32, 0xFFFE]);
    assert_eq!(mock.text("Name"), "hi");

    let packet = "[tag.Value for tag in plc.Read(['Count', 'Absent', 'Name', 'Flags[37]', 'Flags[38]'])]";
    assert_eq!(pylogix(mock.port, packet), "[17, None, 'hi', True, False]");
    // pylogix gives the bytes of a custom string, which it has joined from fragments.
    let long = "0123456789".repeat(100);
    mock.set_text("Long", &long);
    assert_eq!(
        pylogix(mock.port, "plc.Read('Long.LEN').Value, plc.Read('Long').Value[4:].decode()"),
        format!("1000 {long}")
    );

    let mock = Mock::start(Model::Micro800, "Name=SHORT_STRING");
    assert_eq!(pylogix(mock.port, "plc.Write('Name', 'abc').Status, plc.Read('Name').Value"), "Success abc");
}
