//! The points on which controllers of different makers differ, with the warning for code that depends on each.

use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A point on which the dialects differ. Each is a row of the table in `docs/dialects.md`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Point {
    TimeUnit,
    TimeOfDayUnit,
    TimeRange,
    Rounding,
    CountPastPreset,
    FallingEdge,
    ZeroPreset,
    StringLength,
    Overlap,
    NoTask,
    DiagramOrder,
    ContactReread,
    FalseEno,
    ScanOrder,
    FinalScan,
    Selection,
    SharedAction,
    InitialPulse,
    ResetDelay,
    TransitionBlocks,
}

impl Point {
    /// The sentence that says what differs, and the advice on how to avoid depending on it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Point::TimeUnit => (
                "a TIME converts to and from milliseconds, but seconds in openplc",
                "multiply a TIME by a number, or compare it with another TIME",
            ),
            Point::TimeOfDayUnit => (
                "a time of day converts to and from milliseconds, but seconds in openplc",
                "compare it with a TOD literal",
            ),
            Point::TimeRange => (
                "this duration does not fit the whole, unsigned 32-bit milliseconds of CODESYS",
                "keep durations between 1 ms and 49 days",
            ),
            Point::Rounding => (
                "a real at .5 rounds to the even integer, but away from zero in codesys",
                "add 0.5 and use TRUNC, if halves can occur",
            ),
            Point::CountPastPreset => (
                "this counter counts past PV, but stops at it in openplc",
                "use only Q, or reset it when it reaches PV",
            ),
            Point::FallingEdge => {
                ("a falling edge that first sees FALSE pulses only in openplc", "ignore it in the first scan")
            }
            Point::ZeroPreset => (
                "a timer with PT = 0 expires at once, but one call later in openplc",
                "use its input directly",
            ),
            Point::StringLength => (
                "a STRING without a length holds 254 characters, but 126 in openplc and 80 in codesys",
                "give it a length, as in STRING[80]",
            ),
            Point::Overlap => (
                "this address overlaps another in codesys, and is separate elsewhere",
                "move the two farther apart",
            ),
            Point::NoTask => (
                "a program with no task runs every millisecond, but once in each cycle in openplc",
                "give it a task",
            ),
            Point::DiagramOrder => (
                "the value here depends on the order in which the diagram runs",
                "draw what writes it clearly above what reads it, in a network of its own",
            ),
            Point::ContactReread => (
                "this contact is read once, but again for each coil in openplc, and one of those coils writes it",
                "put the coil that writes it in a rung of its own",
            ),
            Point::FalseEno => (
                "a variable that is wired to ENO becomes FALSE while the block is disabled, but keeps its value in openplc",
                "use a coil, or wire it to what feeds EN",
            ),
            Point::ScanOrder => (
                "a chart takes its transitions before its actions, but after them in codesys",
                "let no timing depend on a single scan",
            ),
            Point::FinalScan => (
                "an action runs once more after its step is left, but only in codesys",
                "make a second run harmless, or use P1 and P0",
            ),
            Point::Selection => (
                "if two transitions of this step are true, the first fires; but both in openplc, and the leftmost in codesys",
                "give them priorities, or make their conditions exclusive",
            ),
            Point::SharedAction => (
                "an action in several steps runs if any asks for it, but the last in chart order decides in openplc",
                "use S and R, or an action for each step",
            ),
            Point::InitialPulse => (
                "an initial step's pulse actions run in the first scan, except in openplc",
                "start from an empty initial step",
            ),
            Point::ResetDelay => {
                ("R cancels a pending SD, except in openplc", "use DS, or reset it again later")
            }
            Point::TransitionBlocks => (
                "a transition sees the outputs of these blocks at once, but one scan later in openplc",
                "let no timing depend on a single scan",
            ),
        }
    }

    /// The warning for code at `span` that depends on this point.
    pub fn at(self, span: Span) -> Diagnostic {
        let (difference, advice) = self.words();
        codes::NOT_PORTABLE.warning(span, format!("not portable: {difference}")).with_hint(advice)
    }
}
