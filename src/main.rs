//! The `scanrig` command: it reads the arguments, runs one subcommand, and chooses the exit status.
#![expect(clippy::disallowed_methods, reason = "the binary owns the terminal, the environment and signals")]
#![forbid(unsafe_code)]

mod commands;
mod console;
mod flags;
mod json;
mod paths;
mod progress;
mod signals;
mod symbols;
mod visible;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::console::{Console, Outcome};

/// A soft PLC with a test bench for IEC 61131-3 programs.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status:
  0  The command succeeded.
  1  A test failed.
  2  The arguments are wrong, or a file was refused.
  3  The program faulted, or a device failed."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Create a small working project with a test
    #[command(after_help = "Example:\n  scanrig new demo")]
    New(commands::new::Arguments),
    /// Compile programs and their tests, and report problems
    #[command(after_help = "Example:\n  scanrig check demo")]
    Check(commands::check::Arguments),
    /// Run a program, in simulated time or in real time
    #[command(after_help = "Example:\n  scanrig run demo --for 10s --input presses.csv --var Lamp --trace -")]
    Run(commands::run::Arguments),
    /// Run a project's tests
    #[command(after_help = "Example:\n  scanrig test demo --junit report.xml")]
    Test(commands::test::Arguments),
    /// Step through a program in the debugger, forwards and backwards
    #[command(
        after_help = "Example:\n  scanrig debug demo\nIn the debugger, type `help` to list the commands."
    )]
    Debug(commands::debug::Arguments),
    /// Run a program in real time, and show its values and diagrams in the terminal
    #[command(
        after_help = "Example:\n  scanrig monitor demo --speed 2 --var Lamp\nIn the monitor, press ? to list the keys."
    )]
    Monitor(commands::monitor::Arguments),
    /// Make copies of a program with one small fault each (mutants), and report the faults that the tests miss
    #[command(after_help = "Example:\n  scanrig mutate demo --fail-under 80")]
    Mutate(commands::mutate::Arguments),
    /// Generate tests as CSV tables, or generate stand-ins for missing libraries
    #[command(after_help = "Example:\n  scanrig generate cover demo -o demo/tests/cover.csv")]
    Generate(commands::generate::Arguments),
    /// Mark a class of students by running your tests on each student's program
    #[command(after_help = "Example:\n  scanrig grade exercise/tests class -o marks.csv --reports pages")]
    Grade(commands::grade::Arguments),
    /// Show where a variable is declared, written and read, or where a POU is called
    #[command(after_help = "Example:\n  scanrig xref demo Lamp")]
    Xref(commands::xref::Arguments),
    /// Explain the code of an error or a warning, with an example and its fix
    #[command(after_help = "Example:\n  scanrig explain unknown-variable")]
    Explain(commands::explain::Arguments),
    /// List the kinds of device that --source and --io can use, with their settings
    #[command(after_help = "Example:\n  scanrig sources")]
    Sources(commands::sources::Arguments),
    /// Show the Modbus address of each variable that --modbus serves
    #[command(after_help = "Example:\n  scanrig map demo")]
    Map(commands::map::Arguments),
    /// Print a script with which a shell completes scanrig's commands and flags
    #[command(after_help = "Example:\n  source <(scanrig completions bash)")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

fn print_completions(shell: clap_complete::Shell, console: &Console) -> Outcome {
    // The generator panics if it cannot write, so it writes to memory first.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "scanrig", &mut script);
    console.say(String::from_utf8_lossy(&script).trim_end())
}

/// Prints the help, the version or a mistake in the arguments. The last may quote control characters.
fn report_usage(error: &clap::Error) -> ExitCode {
    let plain = error.render().to_string();
    let shown = visible::printable_lines(&plain);
    // There is nowhere left to report a failure of this.
    _ = if shown == plain { error.print() } else { write!(std::io::stderr(), "{shown}") };
    ExitCode::from(error.exit_code() as u8)
}

// Loading a large project is mostly small allocations and page faults, and this allocator has less of both.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(error) => return report_usage(&error),
    };
    let disk = console::disk();
    let mut console = Console::new(disk.clone());
    if let Err(problem) = symbols::chosen() {
        return ExitCode::from(console.finish(Err(problem.into())) as u8);
    }
    if let Command::Test(_) | Command::Mutate(_) | Command::Generate(_) | Command::Grade(_) = command {
        signals::end_at_once(disk);
    }
    let result = scanrig_lang::limits::with_deep_stack(|| match command {
        Command::New(arguments) => commands::new::run(&arguments, &mut console),
        Command::Check(arguments) => commands::check::run(&arguments, &mut console),
        Command::Run(arguments) => commands::run::run(&arguments, &mut console),
        Command::Test(arguments) => commands::test::run(&arguments, &mut console),
        Command::Debug(arguments) => commands::debug::run(&arguments, &mut console),
        Command::Monitor(arguments) => commands::monitor::run(&arguments, &mut console),
        Command::Mutate(arguments) => commands::mutate::run(&arguments, &mut console),
        Command::Generate(arguments) => commands::generate::run(&arguments, &mut console),
        Command::Grade(arguments) => commands::grade::run(&arguments, &mut console),
        Command::Xref(arguments) => commands::xref::run(&arguments, &mut console),
        Command::Explain(arguments) => commands::explain::run(&arguments, &mut console),
        Command::Sources(arguments) => commands::sources::run(&arguments, &mut console),
        Command::Map(arguments) => commands::map::run(&arguments, &mut console),
        Command::Completions { shell } => print_completions(shell, &console),
    });
    ExitCode::from(console.finish(result) as u8)
}
