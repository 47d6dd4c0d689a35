//! Lists the files of the bundled library, and says which vendor's library each belongs to.

use std::borrow::Cow;

use super::templates::{self, calendar, counters, long_timers};

/// One file of the bundled library.
pub(super) struct File {
    pub path: &'static str,
    /// The vendor's library that the file is a part of.
    pub library: Option<&'static str>,
    pub compiled: Compiled,
    template: fn() -> Cow<'static, str>,
}

/// What a program gets of a file.
pub(super) enum Compiled {
    Always,
    /// Each declaration whose name the program, or another declaration that it gets, has as a whole word.
    WhereNamed,
    /// The whole file, if the code holds one of these texts in any letter case. This is for a file that the compiler
    /// itself calls, or whose names are everyday words such as `RUN`.
    WholeFor(&'static [&'static str]),
}

impl File {
    /// The ST text of the file.
    pub fn text(&self) -> Cow<'static, str> {
        templates::expand((self.template)())
    }
}

/// A row of [`FILES`]. The short form is for a file in the folder of a vendor's library.
macro_rules! row {
    ($library:literal / $name:literal) => {
        row!(concat!($library, "/", $name), Some($library), Compiled::WhereNamed)
    };
    ($path:expr, $library:expr, $compiled:expr) => {
        row!($path, $library, $compiled, include_str!($path))
    };
    ($path:expr, $library:expr, $compiled:expr, $text:expr) => {
        File { path: $path, library: $library, compiled: $compiled, template: || $text.into() }
    };
}

const STANDARD: Option<&str> = Some("Standard");

/// The files of the library.
pub(super) const FILES: &[File] = &[
    row!("timers.st", STANDARD, Compiled::Always),
    row!("logic.st", STANDARD, Compiled::Always),
    row!("process.st", None, Compiled::Always),
    row!("devices.st", None, Compiled::Always),
    row!("dynamics.st", None, Compiled::Always),
    row!("machines.st", None, Compiled::WhereNamed),
    row!("belts.st", None, Compiled::WhereNamed),
    row!("counters.st", STANDARD, Compiled::Always, counters()),
    row!("long-timers.st", STANDARD, Compiled::WhereNamed, long_timers()),
    row!("long-counters.st", STANDARD, Compiled::WhereNamed),
    row!("calendar.st", STANDARD, Compiled::WhereNamed, calendar()),
    row!("tcunit.st", Some("TcUnit"), Compiled::WholeFor(&["FB_TESTSUITE", "TCUNIT", "WRITE_PROTECTED_"])),
    row!("pool.st", None, Compiled::WholeFor(&["__NEW", "__DELETE", "__ALLOCATE", "__POOL"])),
    row!("atomic.st", None, Compiled::WhereNamed),
    row!("exception-codes.st", None, Compiled::WholeFor(&["__SYSTEM.EXCEPTIONCODE", "RTSEXCPT_"])),
    row!(
        "variable-info.st",
        None,
        Compiled::WholeFor(&["__VARINFO", "__SYSTEM.VAR_INFO", "__SYSTEM.MEMORY_AREA"])
    ),
    row!("system.st", None, Compiled::WholeFor(&["ANY", "__SYSTEM", "__VARINFO"])),
    row!("clock.st", None, Compiled::WhereNamed),
    row!("support/bytes.st", None, Compiled::WhereNamed),
    row!("support/digits.st", None, Compiled::WhereNamed),
    row!("support/encodings.st", None, Compiled::WhereNamed),
    row!("support/files.st", None, Compiled::WhereNamed),
    row!("support/log.st", None, Compiled::WhereNamed),
    row!("support/requests.st", None, Compiled::WhereNamed),
    row!("support/text.st", None, Compiled::WhereNamed),
    // Beckhoff's libraries.
    row!("Global" / "events.st"),
    row!("Global" / "types.st"),
    row!("Tc2_EtherCAT" / "clock.st"),
    row!("Tc2_EtherCAT" / "master.st"),
    row!("Tc2_MC2" / "axis.st"),
    row!("Tc2_MC2" / "backlash.st"),
    row!("Tc2_MC2" / "command.st"),
    row!("Tc2_MC2" / "gearing.st"),
    row!("Tc2_MC2" / "homing.st"),
    row!("Tc2_MC2" / "interface.st"),
    row!("Tc2_MC2" / "jobs.st"),
    row!("Tc2_MC2" / "jog.st"),
    row!("Tc2_MC2" / "moves.st"),
    row!("Tc2_MC2" / "parameter-set.st"),
    row!("Tc2_MC2" / "parameters.st"),
    row!("Tc2_MC2" / "power.st"),
    row!("Tc2_MC2" / "probe.st"),
    row!("Tc2_MC2" / "profile.st"),
    row!("Tc2_MC2" / "reading.st"),
    row!("Tc2_MC2" / "simulation.st"),
    row!("Tc2_MC2" / "status.st"),
    row!("Tc2_MC2" / "unsupported.st"),
    row!("Tc2_Math" / "rounding.st"),
    row!("Tc2_System" / "ads-client.st"),
    row!("Tc2_System" / "ads-server.st"),
    row!("Tc2_System" / "ads.st"),
    row!("Tc2_System" / "basics.st"),
    row!("Tc2_System" / "errors.st"),
    row!("Tc2_System" / "exceptions.st"),
    row!("Tc2_System" / "files.st"),
    row!("Tc2_System" / "log.st"),
    row!("Tc2_System" / "memory.st"),
    row!("Tc2_System" / "tasks.st"),
    row!("Tc2_System" / "time.st"),
    row!("Tc2_Utilities" / "buffers.st"),
    row!("Tc2_Utilities" / "clocks.st"),
    row!("Tc2_Utilities" / "csv.st"),
    row!("Tc2_Utilities" / "digits.st"),
    row!("Tc2_Utilities" / "encodings.st"),
    row!("Tc2_Utilities" / "folders.st"),
    row!("Tc2_Utilities" / "format.st"),
    row!("Tc2_Utilities" / "long-strings.st"),
    row!("Tc2_Utilities" / "numbers.st"),
    row!("Tc2_Utilities" / "services.st"),
    row!("Tc2_Utilities" / "strings.st"),
    row!("Tc2_Utilities" / "time-zones.st"),
    row!("Tc2_Utilities" / "time.st"),
    row!("Tc3_DynamicMemory" / "manager.st"),
    row!("Tc3_EventLogger" / "events.st"),
    row!("Tc3_EventLogger" / "parts.st"),
    row!("Tc3_Module" / "objects.st"),
    row!("Tc3_Module" / "results.st"),
    row!("Tc3_PackML" / "states.st"),
    row!("TcUnit" / "internals.st"),
    // CODESYS's libraries. The declarations of MEM lie in a NAMESPACE, because they always need their qualifier.
    row!("CmpErrors" / "results.st"),
    row!("MEM/memory.st", None, Compiled::WhereNamed),
    row!("StringUtils" / "strings.st"),
    row!("SysFile" / "files.st"),
    row!("SysMem" / "memory.st"),
    row!("SysTime" / "clocks.st"),
    row!("Util" / "bits.st"),
    row!("Util" / "control.st"),
    row!("Util" / "signals.st"),
];

/// Further names of libraries, each with the name that [`FILES`] has.
///
/// A list of globals inside a library counts as such a name, so that code can write `Tc2_System.Global_Variables.PI`.
pub(super) const OTHER_NAMES: &[(&str, &str)] = &[
    ("Global_Variables", "Tc2_System"),
    ("TwinCAT_SystemInfoVarList", "Tc2_System"),
    ("Tc2_Standard", "Standard"),
    ("IecStandard", "Standard"),
    ("Standard64", "Standard"),
    ("Tc3_PackML_V2", "Tc3_PackML"),
    ("Tc3_PackML_V3", "Tc3_PackML"),
    ("Tc3_PackML_V3.GlobalVariables", "Tc3_PackML"),
    ("Stu", "StringUtils"),
    ("SysTimeCore", "SysTime"),
    ("SysTimeRtc", "SysTime"),
    ("SysTypes", "CmpErrors"),
    ("CmpErrors.Errors", "CmpErrors"),
];

/// A block of CODESYS's Util library that has the name of one of our standard blocks, but other pins.
pub(super) struct Namesake {
    pub name: &'static str,
    /// A pin that only the block of Util has.
    pub own_pin: &'static str,
    /// A pin that only the standard block has.
    pub standard_pin: &'static str,
}

pub(super) const NAMESAKES: &[Namesake] = &[
    Namesake { name: "PID", own_pin: "SET_POINT", standard_pin: "XOUT" },
    Namesake { name: "INTEGRAL", own_pin: "TM", standard_pin: "XOUT" },
    Namesake { name: "DERIVATIVE", own_pin: "TM", standard_pin: "XOUT" },
    Namesake { name: "HYSTERESIS", own_pin: "HIGH", standard_pin: "XIN1" },
];

#[cfg(test)]
mod tests {
    use super::{FILES, NAMESAKES};
    use crate::name::NameMap;
    use crate::stdlib::outline::declarations;

    /// The compiler reports no such clash, because it is no fault of the user's.
    #[test]
    fn no_two_files_declare_one_name() {
        let mut owners = NameMap::default();
        for file in FILES {
            for name in declarations(&file.text()).iter().flat_map(|declaration| &declaration.names) {
                // Several files may add to one NAMESPACE.
                let is_namesake =
                    *name == "__SYSTEM" || NAMESAKES.iter().any(|namesake| namesake.name == *name);
                assert!(*owners.entry(name, || file.path) == file.path || is_namesake, "{name}");
            }
        }
    }
}
