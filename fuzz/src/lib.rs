//! Fuzz targets. Each takes any bytes through one parser, and runs what that accepts. None may panic or hang.
//!
//! `fuzz/run` drives them with libFuzzer, and this crate's tests with seeded changes to `fuzz/seeds`.

mod enip;
mod modbus;
mod programs;
mod scripts;

use scanrig_lang::{Diagnostic, Sources, limits};

/// The fuel of one scan.
const FUEL: u64 = 20_000;

/// One way into scanrig.
pub struct Target {
    /// Also that of its folder of seeds.
    pub name: &'static str,
    take: fn(&[u8]) -> bool,
}

/// All of them.
pub static TARGETS: [Target; 9] = [
    Target { name: "st", take: |input| programs::run("p.st", input) },
    Target { name: "il", take: |input| programs::run("p.il", input) },
    Target { name: "plcopen", take: |input| programs::run("plc.xml", input) },
    Target {
        name: "twincat",
        take: |input| programs::run(if input.starts_with(b"<") { "p.TcPOU" } else { "p.exp" }, input),
    },
    Target { name: "cptest", take: scripts::script },
    Target { name: "table", take: scripts::table },
    Target { name: "debugger", take: scripts::commands },
    Target { name: "modbus", take: modbus::serve },
    Target { name: "enip", take: enip::answer },
];

impl Target {
    /// Tells whether the input was accepted.
    pub fn run(&self, input: &[u8]) -> bool {
        limits::with_deep_stack(|| (self.take)(input))
    }
}

/// As the binary decodes it.
fn text_of(input: &[u8]) -> String {
    String::from_utf8_lossy(input).replace("\r\n", "\n").replace('\r', "\n").replace('\0', " ")
}

/// Every problem can be shown, and is safe on a terminal. It tells whether none is an error.
fn show(diagnostics: &[Diagnostic], sources: &Sources) -> bool {
    for diagnostic in diagnostics.iter().take(20) {
        assert!(!diagnostic.render_plain(sources).contains('\x1b'), "{}", diagnostic.message());
    }
    !diagnostics.iter().any(Diagnostic::is_error)
}
