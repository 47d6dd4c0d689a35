//! The standard function blocks, the plant library and the vendors' common calls, which are Structured Text so that
//! users can read and step into them.
//!
//! Only these sources can see the names in [`setting`], `__NOW`, and the type `__COUNT`.

use crate::dialect::Rules;
use crate::source::{FileId, Sources};
use crate::types::Elementary::{self, Dint, Int, Lint, Sint, Udint, Uint, Ulint, Usint};
use crate::value::Value;

/// An input of this name is hidden, and gets the place of the call.
pub(crate) const CALLER: &str = "__CALLER";

/// CODESYS's names for the inputs of counters and latches, each with the standard's name.
pub(crate) const INPUT_ALIASES: [(&str, &str); 5] =
    [("RESET", "R"), ("LOAD", "LD"), ("SET1", "S1"), ("SET", "S"), ("RESET1", "R1")];

/// One file of the bundled library.
struct File {
    name: &'static str,
    /// The file is compiled only if a source holds one of these texts, in any letter case. With none, it always is.
    triggers: &'static [&'static str],
    text: fn() -> String,
}

/// The files of the library. The text of a file can trigger the files after it.
const FILES: &[File] = &[
    File { name: "timers.st", triggers: &[], text: || TIMERS.into() },
    File { name: "logic.st", triggers: &[], text: || include_str!("logic.st").into() },
    File { name: "process.st", triggers: &[], text: || include_str!("process.st").into() },
    File { name: "devices.st", triggers: &[], text: || include_str!("devices.st").into() },
    File { name: "dynamics.st", triggers: &[], text: || include_str!("dynamics.st").into() },
    File { name: "counters.st", triggers: &[], text: counters },
    File { name: "long-timers.st", triggers: &["LTON", "LTOF", "LTP", "_LTIME"], text: long_timers },
    File { name: "calendar.st", triggers: &["DAY_OF_WEEK", "CONCAT_", "SPLIT_"], text: calendar },
    File {
        name: "tcunit.st",
        triggers: &["FB_TESTSUITE", "TCUNIT", "WRITE_PROTECTED_"],
        text: || for_each_type(include_str!("tcunit.st")),
    },
    File {
        name: "dynamic-memory.st",
        triggers: &["FB_DYNMEM_MANAGER"],
        text: || include_str!("dynamic-memory.st").into(),
    },
    File { name: "twincat.st", triggers: TWINCAT_NAMES, text: || for_each_type(include_str!("twincat.st")) },
    File {
        name: "pool.st",
        triggers: &["__NEW", "__DELETE", "__ALLOCATE"],
        text: || include_str!("pool.st").into(),
    },
    File {
        name: "memory.st",
        triggers: &["MEMCPY", "MEMSET", "MEMMOVE", "MEMCMP", "MEM."],
        text: || include_str!("memory.st").into(),
    },
    File { name: "system.st", triggers: &["ANY", "__SYSTEM"], text: || include_str!("system.st").into() },
];
/// The parts of names which show that a source may use TwinCAT's libraries.
#[rustfmt::skip]
const TWINCAT_NAMES: &[&str] = &[
    "T_MAXSTRING", "T_AMS", "T_IPV4ADDR", "T_FILETIME", "TIMESTRUCT", "HRESULT", "SUCCEEDED", "FAILED",
    "MAX_STRING_LENGTH", "DEFAULT_ADS_TIMEOUT", "ADSLOG", "F_GETTASKTIME", "LTRUNC", "FRAC", "FLOOR", "CEIL", "LMOD",
    "MODABS", "MODTURNS", "LEN2", "STRNCPY", "CONCAT2", "F_TOUCASE", "F_TOLCASE", "F_LTRIM", "F_RTRIM", "_TO_HEXSTR",
    "ST_LIBVERSION",
];
const TIMERS: &str = include_str!("timers.st");

/// The stand-ins for the blocks that the OpenPLC editors ship. Each paragraph declares one block or type, and is
/// compiled only for a program that uses it.
pub(crate) const OPENPLC_STAND_INS: &str = include_str!("openplc.st");

/// The types that have counters of their own, such as `CTU_DINT`.
const COUNTER_TYPES: [Elementary; 8] = [Sint, Int, Dint, Lint, Usint, Uint, Udint, Ulint];

/// Adds the files that the texts in `sources` may need.
pub(crate) fn add_to(sources: &mut Sources) -> Vec<FileId> {
    let mut words: Vec<String> = sources.texts().map(str::to_ascii_uppercase).collect();
    let needed = FILES.iter().filter_map(|file| {
        let is_mentioned = |trigger: &&str| {
            words.iter().any(|text| memchr::memmem::find(text.as_bytes(), trigger.as_bytes()).is_some())
        };
        let text = (file.triggers.is_empty() || file.triggers.iter().any(is_mentioned))
            .then(file.text)?
            .replace('\r', "");
        words.extend((!file.triggers.is_empty()).then(|| text.to_ascii_uppercase()));
        Some(sources.add(format!("<library>/{}", file.name), text))
    });
    needed.collect()
}

/// The counters: once with the dialect's type, and once for each of [`COUNTER_TYPES`].
fn counters() -> String {
    let typed = COUNTER_TYPES.map(|ty| {
        let (least, greatest) = ty.scalar().range().into_inner();
        [format!("_{}", ty.name()), ty.name().into(), least.to_string(), greatest.to_string()]
    });
    let plain = ["", "__COUNT", "__LEAST_COUNT", "__GREATEST_COUNT"].map(String::from);
    let each = [plain].into_iter().chain(typed).map(|values| {
        let holes = ["{SUFFIX}", "{TYPE}", "{LEAST}", "{GREATEST}"].into_iter().zip(values);
        holes.fold(include_str!("counters.st").to_string(), |text, (hole, value)| text.replace(hole, &value))
    });
    each.collect()
}

/// The timers for LTIME, under the vendors' names such as `LTON`, and the standard's such as `TON_LTIME`.
fn long_timers() -> String {
    let renamed = |prefix: &str, suffix: &str| {
        ["TON", "TOF", "TP"]
            .into_iter()
            .fold(TIMERS.replace(": TIME", ": LTIME").replace("__NOW", "LTIME()"), |text, name| {
                text.replace(&format!("BLOCK {name}"), &format!("BLOCK {prefix}{name}{suffix}"))
            })
    };
    renamed("L", "") + &renamed("", "_LTIME")
}

/// The calendar functions. Those after the mark `{BOTH}` are written once for the plain types and once for the long
/// ones.
fn calendar() -> String {
    let (once, twice) = include_str!("calendar.st").split_once("{BOTH}").unwrap_or_default();
    [once, &twice.replace("{L}", ""), &twice.replace("{L}", "L")].concat()
}

/// Repeats the lines between `{EACH INT STRING[9]}` and `{END}` for each of those types. There, `{TYPE}` stands for
/// the type, and `{NAME}` for its name without a length.
fn for_each_type(template: &str) -> String {
    let template = template.replace('\r', "");
    let parts = template.split("{END}\n").map(|part| {
        let (plain, repeated) = part.split_once("{EACH ").unwrap_or((part, ""));
        let (types, lines) = repeated.split_once("}\n").unwrap_or_default();
        let filled = types
            .split_whitespace()
            .map(|ty| lines.replace("{TYPE}", ty).replace("{NAME}", ty.split('[').next().unwrap_or(ty)));
        plain.to_string() + &filled.collect::<String>()
    });
    parts.collect()
}

/// The type in which a plain counter counts.
pub(crate) fn count_type(rules: &Rules) -> Elementary {
    if rules.word_counters { Elementary::Word } else { Int }
}

/// The value of a constant such as `__COUNT_PAST_PRESET`, through which the library's code reads a point of the
/// dialect.
pub(crate) fn setting(name: &str, rules: &Rules) -> Option<Value> {
    Some(match name {
        "__COUNT_PAST_PRESET" => Value::Bool(rules.count_past_preset),
        "__COUNT_BELOW_ZERO" => Value::Bool(rules.count_below_zero),
        "__COUNT_DOWN_ON_FALLING_EDGE" => Value::Bool(rules.count_down_on_falling_edge),
        "__FALLING_EDGE_AT_START" => Value::Bool(rules.falling_edge_at_start),
        "__ZERO_PRESET_AT_ONCE" => Value::Bool(rules.zero_preset_at_once),
        "__LEAST_COUNT" => Value::Integer(*count_type(rules).scalar().range().start()),
        "__GREATEST_COUNT" => Value::Integer(*count_type(rules).scalar().range().end()),
        "__POOL_BYTES" => Value::Integer(rules.pool.into()),
        _ => return None,
    })
}
