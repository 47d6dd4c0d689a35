//! The standard function blocks, which are Structured Text so that users can read and step into them.
//!
//! Only these sources can see the names in [`setting`], and `__NOW`.

use crate::dialect::Rules;
use crate::source::{FileId, Sources};

const FILES: [(&str, &str); 3] = [
    ("timers.st", include_str!("timers.st")),
    ("logic.st", include_str!("logic.st")),
    ("process.st", include_str!("process.st")),
];
const COUNTERS: &str = include_str!("counters.st");

/// Each counter's suffix and type, with the least and greatest value of that type.
const COUNTER_TYPES: [(&str, &str, i128, i128); 9] = [
    ("", "INT", i16::MIN as i128, i16::MAX as i128),
    ("_SINT", "SINT", i8::MIN as i128, i8::MAX as i128),
    ("_INT", "INT", i16::MIN as i128, i16::MAX as i128),
    ("_DINT", "DINT", i32::MIN as i128, i32::MAX as i128),
    ("_LINT", "LINT", i64::MIN as i128, i64::MAX as i128),
    ("_USINT", "USINT", 0, u8::MAX as i128),
    ("_UINT", "UINT", 0, u16::MAX as i128),
    ("_UDINT", "UDINT", 0, u32::MAX as i128),
    ("_ULINT", "ULINT", 0, u64::MAX as i128),
];

pub(crate) fn add_to(sources: &mut Sources) -> Vec<FileId> {
    let counters = COUNTER_TYPES.map(|(suffix, ty, least, greatest)| {
        let named = COUNTERS.replace("{SUFFIX}", suffix).replace("{TYPE}", ty);
        named.replace("{LEAST}", &least.to_string()).replace("{GREATEST}", &greatest.to_string())
    });
    let counters = counters.concat();
    let files = FILES.into_iter().chain([("counters.st", counters.as_str())]);
    files.map(|(name, text)| sources.add(format!("<library>/{name}"), text.replace('\r', ""))).collect()
}

/// The dialect's answer on a point, as the library names it.
pub(crate) fn setting(name: &str, rules: &Rules) -> Option<bool> {
    match name {
        "__COUNT_PAST_PRESET" => Some(rules.count_past_preset),
        "__COUNT_BELOW_ZERO" => Some(rules.count_below_zero),
        "__FALLING_EDGE_AT_START" => Some(rules.falling_edge_at_start),
        "__ZERO_PRESET_AT_ONCE" => Some(rules.zero_preset_at_once),
        _ => None,
    }
}
