//! The flags that several subcommands share, and how they become the workbench's options.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use scanrig_lang::DialectName;
use scanrig_workbench::output::CsvEncoding;
use scanrig_workbench::run::PeerOptions;
use scanrig_workbench::testing::Skew;
use scanrig_workbench::{LoadOptions, Strictness};

// The structs here have plain comments, because clap would show a doc comment as a command's description.

// The flags of every command that loads a program.
#[derive(clap::Args)]
pub struct LoadFlags {
    /// The family of controllers that the program was written for. It decides the rules where vendors differ
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(DialectName::all().map(DialectName::name)).map(|name| DialectName::named(&name).unwrap_or_default()))]
    dialect: Option<DialectName>,
    /// Do not run the simulated plant. Only you or your tests then write the inputs
    #[arg(long)]
    no_plant: bool,
    /// Run every scan, even a scan in which only timers advance. This is slower, and gives the same results
    #[arg(long)]
    no_skip: bool,
    /// Replace missing library names, and blocks in C++ or Python, with stand-ins that do nothing. The output names each stand-in that ran
    #[arg(long)]
    stand_ins: bool,
}

impl LoadFlags {
    pub fn options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.dialect = self.dialect;
        options.leaves_out_plant = self.no_plant;
        options.runs_idle_scans = self.no_skip;
        options.allows_stand_ins = self.stand_ins;
        options
    }

    /// The options for a command that may use devices in the place of the simulator.
    pub fn options_with(&self, source: &SourceFlags) -> LoadOptions {
        let mut options = self.options();
        options.source.sources = source.sources.clone();
        options.source.is_read_only = source.read_only;
        options
    }
}

// The flags of the commands that load a program together with its tests.
#[derive(clap::Args)]
pub struct TestedFlags {
    /// Use the tests in this folder instead of the project's own tests
    #[arg(long, value_name = "DIR")]
    tests: Option<PathBuf>,
    /// Run all TcUnit suites on one controller, in their order, as TwinCAT does [default: each suite gets a fresh controller]
    #[arg(long)]
    shared_controller: bool,
    #[command(flatten)]
    load: LoadFlags,
}

impl TestedFlags {
    pub fn options(&self) -> LoadOptions {
        self.with_tests(self.load.options())
    }

    /// The options for a command that may use devices in the place of the simulator.
    pub fn options_with(&self, source: &SourceFlags) -> LoadOptions {
        self.with_tests(self.load.options_with(source))
    }

    fn with_tests(&self, mut options: LoadOptions) -> LoadOptions {
        options.tests.clone_from(&self.tests);
        options.shares_controller = self.shared_controller;
        options
    }
}

// The flags that choose some of a project's tests.
#[derive(clap::Args)]
pub struct ChoiceFlags {
    /// Use only the tests that have this tag. If you repeat the flag, a test needs only one of the tags
    #[arg(long = "tag", value_name = "TAG", value_delimiter = ',', value_parser = some_text)]
    pub tags: Vec<String>,
    /// Leave out the tests whose name contains this text. You can repeat the flag
    #[arg(long = "exclude", value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    pub excluded: Vec<String>,
}

/// Reads a value without the spaces around it, and refuses an empty one.
fn some_text(text: &str) -> Result<String, &'static str> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(String::from).ok_or("the value is empty")
}

// The flag of every command that writes CSV.
#[derive(clap::Args)]
pub struct CsvFlags {
    /// Start each CSV file with a byte-order mark. Excel needs the mark to show accents and other letters outside ASCII
    #[arg(long)]
    bom: bool,
}

impl CsvFlags {
    pub fn encoding(&self) -> CsvEncoding {
        if self.bom { CsvEncoding::WithByteOrderMark } else { CsvEncoding::Plain }
    }
}

/// Reads the presence of `--strict`.
pub fn strictness() -> impl TypedValueParser<Value = Strictness> {
    clap::builder::BoolValueParser::new()
        .map(|is_set| if is_set { Strictness::Strict } else { Strictness::Lenient })
}

// The flags that put devices in the place of the simulator.
#[derive(clap::Args)]
pub struct SourceFlags {
    /// Use a device instead of the simulator. Give its URL, or its name in project.ron. `scanrig sources` lists the kinds of device. With several controllers, give CONTROLLER=URL for each controller [default: sim]
    #[arg(long = "source", value_name = "URL")]
    sources: Vec<String>,
    /// Do not write to any device, and do not let Modbus clients write
    #[arg(long)]
    read_only: bool,
}

// The flags that join a running program to the outside: a Modbus server, remote I/O and a retain file.
#[derive(clap::Args)]
pub struct PeerFlags {
    /// Start a Modbus TCP server for the variables that have an address, such as %QX0.0. With only a port, such as 5020, only this computer can connect. Otherwise give HOST:PORT. With several controllers, give CONTROLLER=ADDR for each controller
    #[arg(long, value_name = "ADDR")]
    modbus: Vec<String>,
    /// Let Modbus clients read, but not write
    #[arg(long, requires = "modbus")]
    modbus_read_only: bool,
    /// Use a device as remote I/O: read the inputs from it, and send the outputs to it. Give its URL, or its name in project.ron. You can repeat the flag
    #[arg(long, value_name = "URL")]
    io: Vec<String>,
    /// Load the RETAIN variables from this file at the start, and save them there while the program runs
    #[arg(long, value_name = "FILE")]
    retain: Option<PathBuf>,
    /// How often the RETAIN variables are saved, in real time. They are saved only if they have changed
    #[arg(long, value_name = "DURATION", default_value = "1s", requires = "retain", value_parser = wall_time)]
    retain_every: Duration,
}

/// Reads a time on the wall clock, such as `500ms`.
pub fn wall_time(text: &str) -> Result<Duration, String> {
    match text.parse()? {
        scanrig_cptest::Duration::Time(time @ 1..) => Ok(Duration::from_nanos(time as u64)),
        _ => Err("write a time such as 500ms".into()),
    }
}

impl PeerFlags {
    pub fn options(&self) -> PeerOptions {
        let mut options = PeerOptions::default();
        options.modbus = self.modbus.clone();
        options.is_modbus_read_only = self.modbus_read_only;
        options.io = self.io.clone();
        options.retain = self.retain.clone();
        options.retain_interval = self.retain_every;
        options
    }
}

// The flags for input skew.
#[derive(clap::Args)]
pub struct SkewFlags {
    /// When several inputs change together, delay each input by one scan with this probability, from 0 to 1
    #[arg(long, value_name = "P", value_parser = probability)]
    skew: Option<f64>,
    /// The seed for the random delays of --skew. Each repeated run uses the next number
    #[arg(long, value_name = "N", default_value_t = Skew::default().seed)]
    seed: u64,
}

fn probability(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("write a probability from 0 to 1, such as 0.05")
}

impl SkewFlags {
    pub fn options(&self) -> Skew {
        Skew { probability: self.skew, seed: self.seed }
    }
}

/// Reads a share from 0 to 100, with or without the sign `%`.
pub fn percentage(text: &str) -> Result<f64, String> {
    let number = text.trim_end_matches('%').parse().ok().filter(|number| (0.0..=100.0).contains(number));
    number.ok_or_else(|| format!("`{text}` is not a percentage from 0 to 100"))
}
