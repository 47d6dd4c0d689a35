//! The cases of TON, TOF and TP: the different things that can happen in one call of a timer.

use crate::record::Record;
use crate::types::TimerKind;

/// One way through a timer's call.
pub(crate) struct Case {
    /// The signals by which the case is recognised. The five characters stand for IN before the call, IN after it, Q
    /// before, Q after, and whether ET is above zero. Each is `0`, `1`, or `-` for either.
    pattern: &'static [u8; 5],
    /// The case in words, which follow "never saw" in a report.
    pub event: &'static str,
}

impl Case {
    /// The value that each of the five signals must have, or `None` where it does not matter.
    pub fn signals(&self) -> [Option<bool>; 5] {
        self.pattern.map(|sign| (sign != b'-').then_some(sign == b'1'))
    }
}

const fn case(pattern: &'static [u8; 5], event: &'static str) -> Case {
    Case { pattern, event }
}

const ON_DELAY: [Case; 6] = [
    case(b"00-0-", "IN stay off"),
    case(b"010--", "IN rise"),
    case(b"1100-", "IN stay on while timing"),
    case(b"11-1-", "its time run out"),
    case(b"1000-", "IN drop while timing"),
    case(b"1010-", "IN drop after its time ran out"),
];

const OFF_DELAY: [Case; 7] = [
    case(b"00000", "IN stay off at rest"),
    case(b"0101-", "IN rise at rest"),
    case(b"1111-", "IN stay on"),
    case(b"101--", "IN drop"),
    case(b"0011-", "IN stay off while timing"),
    case(b"00-0-", "its time run out"),
    case(b"0111-", "IN return while timing"),
];

const PULSE: [Case; 9] = [
    case(b"0000-", "IN stay off at rest"),
    case(b"010--", "IN rise at rest"),
    case(b"1111-", "IN stay on during its pulse"),
    case(b"1011-", "IN drop during its pulse"),
    case(b"0011-", "IN stay off during its pulse"),
    case(b"011--", "IN return during its pulse"),
    case(b"0010-", "its pulse end with IN off"),
    case(b"11-0-", "IN outlast its pulse"),
    case(b"10-0-", "IN drop after its pulse"),
];

/// The cases of a kind of timer. If several fit a call, the first counts.
pub(crate) fn cases(kind: TimerKind) -> &'static [Case] {
    match kind {
        TimerKind::OnDelay => &ON_DELAY,
        TimerKind::OffDelay => &OFF_DELAY,
        TimerKind::Pulse => &PULSE,
    }
}

/// The offsets of two hidden values in a timer's instance. The first is a byte with the number of the last case,
/// counted from 1. The second is 16 bits, one for each case that the instance has met.
///
/// Both lie in the padding after `LAST_IN`, so that coverage changes the size of no instance.
pub(crate) fn record_offsets(timer: &Record) -> Option<[u32; 2]> {
    let (before, after) = (timer.offset_of("LAST_IN")?, timer.offset_of("STARTED")?);
    (before + 4 <= after).then_some([before + 1, before + 2])
}

/// The sentence for a case that the timer `instance` has not met.
pub(crate) fn gap(timer: &Record, instance: &str, case: &Case) -> String {
    format!("{} {instance} never saw {}", timer.name, case.event)
}
