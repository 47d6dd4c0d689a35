//! The points on which controllers of different makers differ, with the warning for code that depends on each.
//!
//! A warning takes the names of the dialects from their rules, so it covers each dialect that is added.

use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::dialect::{DiagramOrder, DialectName, Rounding, Rules, Selection, SharedAction, TimeUnit};
use crate::source::Span;

/// What some dialects do on a point, and the test that finds those dialects.
type Exception = (&'static str, fn(&Rules) -> bool);

/// The parts of the warning for one point.
struct Wording {
    /// What the standard does.
    usual: &'static str,
    exceptions: &'static [Exception],
    /// How to avoid depending on the point.
    advice: &'static str,
}

/// Defines [`Point`], and the wording of each point.
macro_rules! points {
    ($($point:ident: $usual:literal $(but $other:literal if $test:expr;)+ advice $advice:literal;)*) => {
        /// A point on which the dialects differ. Each is a row of a table in `docs/reference/dialects.md`.
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Point {
            $($point,)*
        }

        impl Point {
            #[cfg(test)]
            const ALL: &[Point] = &[$(Point::$point,)*];

            fn wording(self) -> Wording {
                match self {
                    $(Point::$point => Wording { usual: $usual, exceptions: &[$(($other, $test)),+], advice: $advice },)*
                }
            }
        }
    };
}

points! {
    TimeUnit: "a TIME converts to and from milliseconds"
        but "seconds" if |rules| rules.time_unit == TimeUnit::Seconds;
        advice "multiply a TIME by a number, or compare it with another TIME";
    TimeOfDayUnit: "a time of day converts to and from milliseconds"
        but "seconds" if |rules| rules.time_of_day_unit == TimeUnit::Seconds;
        advice "compare it with a TOD literal";
    DateAndTimeUnit: "a DT converts to seconds"
        but "to milliseconds" if |rules| rules.dt_to_milliseconds;
        advice "subtract another DT, and use the TIME that this gives";
    TimeRange: "a TIME holds this duration"
        but "only whole, unsigned 32-bit milliseconds" if |rules| rules.short_times;
        advice "keep durations between 1 ms and 49 days";
    DurationSign: "a duration that is divided by a negative number is negative"
        but "the divisor counts as unsigned" if |rules| rules.unsigned_durations;
        advice "divide by an unsigned integer";
    Midnight: "a time of day starts again at midnight"
        but "counts on past 24 hours" if |rules| !rules.time_of_day_wraps;
        advice "compute with a DT, and take DT_TO_TOD of the result";
    Rounding: "a real at .5 rounds to the even integer"
        but "away from zero" if |rules| rules.rounding == Rounding::AwayFromZero;
        advice "add 0.5 and use TRUNC, if halves can occur";
    RealOverflow: "a real that is out of the integer's range is clamped to 64 bits and wraps"
        but "may give the least integer or 0" if |rules| rules.x86_real_overflow;
        advice "keep the real in range with LIMIT";
    RealDivision: "a real division by zero, as in x / 0.0, LN(0.0) or EXPT(0.0, -1), gives infinity"
        but "stops the controller" if |rules| rules.real_division_faults;
        advice "test the value for zero first";
    DivisionOverflow: "the least integer divided by -1 wraps around"
        but "stops the controller" if |rules| rules.division_overflow_faults;
        advice "divide by a positive or an unsigned number, or in a wider type";
    FunctionWidth: "this function computes in REAL"
        but "in LREAL" if |rules| rules.lreal_functions;
        advice "convert all its inputs to REAL, or all to LREAL";
    NanExtreme: "MIN, MAX and LIMIT pass on a NaN in their first input or IN"
        but "pick the other input" if |rules| rules.nan_picks_second;
        advice "test with IS_VALID first, if NaN can occur";
    BitWidth: "this operation on bits keeps the 8 or 16 bits of its type"
        but "has 32 bits" if |rules| rules.wide_bit_operations;
        advice "convert its input to the type of the result first";
    ShiftCount: "a shift by the width or more gives 0"
        but "its count is taken modulo 32 or 64" if |rules| rules.shift_counts_wrap;
        advice "keep the count below the width";
    SignedShift: "SHR fills a signed integer with zeros"
        but "with its sign" if |rules| rules.signed_shift;
        advice "shift an unsigned integer or a bit string";
    SignedNot: "NOT of a signed integer is signed"
        but "unsigned" if |rules| rules.unsigned_not;
        advice "convert it to a bit string first";
    Negation: "the negation of an unsigned integer is unsigned"
        but "signed" if |rules| rules.signed_negation;
        advice "convert it to a signed type first";
    MixedSigns: "a signed integer and an unsigned integer of 32 bits are computed as LINT"
        but "as DINT" if |rules| rules.mixed_signs_keep_width;
        advice "convert both values to the same type";
    ConstantWidth: "this result of constants wraps around in 32 bits"
        but "keeps its value" if |rules| rules.wide_constants;
        advice "give one constant the type LINT";
    Precedence: "XOR binds more tightly than OR"
        but "they group from the left" if |rules| rules.xor_binds_like_or;
        advice "add parentheses";
    LoopLimit: "a FOR loop ends at the limit of its counter's type"
        but "the counter wraps around and the loop goes on" if |rules| rules.loop_counters_wrap;
        advice "give the counter a wider type with a sign";
    ToString: "a real or a long time converts to its shortest literal"
        but "to other digits" if |rules| rules.vendor_to_string;
        advice "convert an integer, and place the decimal point yourself";
    FromString: "any literal converts from a string"
        but "'1' is FALSE, and '-5' gives an unsigned 0" if |rules| rules.vendor_from_string;
        advice "keep to TRUE, FALSE and plain decimal numbers that fit the type";
    LongString: "this function takes the whole string"
        but "cuts a long one short" if |rules| rules.short_string_functions;
        advice "keep it to 255 characters, and use no TO_STRING on a STRING";
    StringPosition: "a position outside the string moves to its nearest end"
        but "does not" if |rules| !rules.string_positions_clamp;
        advice "test the position first; FIND gives 0 if it finds nothing";
    CountPastPreset: "this counter counts past PV"
        but "stops at it" if |rules| !rules.count_past_preset;
        advice "use only Q, or reset it when it reaches PV";
    CountDownEdge: "this counter counts down when CD rises"
        but "when it falls" if |rules| rules.count_down_on_falling_edge;
        but "a CTUD takes both edges of one call in turn" if |rules| rules.count_up_then_down;
        advice "give CD a pulse of one scan, and write the program so that a delay of one scan does not matter";
    FallingEdge: "a falling edge that first sees FALSE does not pulse"
        but "does" if |rules| rules.falling_edge_at_start;
        advice "ignore the edge in the first scan";
    ZeroPreset: "a timer with PT = 0 expires at once"
        but "one call later" if |rules| !rules.zero_preset_at_once;
        advice "use the timer's input directly";
    ClockEnable: "an RTC counts from 1970 while it is off, and EN only enables its call"
        but "it stands still until EN starts it" if |rules| rules.rtc_runs_on_en;
        advice "start it with IN, and read CDT only while Q is TRUE";
    InstanceSize: "an instance has the size of its variables"
        but "has a header too" if |rules| rules.instance_headers;
        advice "do not make the program depend on this size";
    StringLength: "a STRING without a length holds 254 characters"
        but "126" if |rules| rules.string_length == 126;
        but "80" if |rules| rules.string_length == 80;
        advice "give it a length, as in STRING[80]";
    Overlap: "this address is separate from the others"
        but "overlaps another" if |rules| rules.addresses_overlap;
        advice "move the two addresses farther apart";
    NoTask: "a program with no task runs every millisecond"
        but "once in each cycle" if |rules| rules.untasked_programs_follow_cycle;
        advice "give it a task";
    DiagramOrder: "the value here depends on the order in which the diagram runs: by networks"
        but "by position" if |rules| rules.diagram_order == DiagramOrder::Position;
        advice "draw the element that writes the value in its own network, clearly above the element that reads it";
    BlockOrder: "the value here depends on when a block runs: after the coils and variables if they are sorted by position"
        but "among them" if |rules| rules.blocks_by_position;
        advice "draw the element that writes the value clearly above the element that reads it, and wire the block to a variable";
    ContactReread: "one of the coils of this contact writes it; the contact is read once"
        but "again for each coil" if |rules| !rules.contacts_read_once;
        advice "put the coil that writes the contact's variable in a separate rung";
    WireWidth: "this result wraps around to its type on the wire"
        but "keeps its 32 bits" if |rules| rules.wide_wires;
        advice "convert the inputs to a type that holds the result";
    FalseEno: "a variable that is wired to ENO becomes FALSE while the block is disabled"
        but "keeps its value" if |rules| !rules.writes_false_eno;
        advice "use a coil, or wire the variable to the signal that feeds EN";
    ScanOrder: "a chart takes its transitions before its actions"
        but "after them" if |rules| !rules.transitions_first;
        advice "write the program so that a delay of one scan does not matter";
    FinalScan: "an action stops when its step is left"
        but "runs once more" if |rules| rules.final_scan;
        advice "make a second run harmless, or use P1 and P0";
    Selection: "if two transitions of this step are true, the first fires"
        but "both" if |rules| rules.selection == Selection::All;
        but "the leftmost" if |rules| rules.selection == Selection::Leftmost;
        advice "give the transitions priorities, or make their conditions exclude each other";
    SharedAction: "an action in several steps runs if any asks for it"
        but "the last in chart order decides" if |rules| rules.shared_action == SharedAction::Last;
        advice "use S and R, or an action for each step";
    InitialPulse: "an initial step's pulse actions run in the first scan"
        but "not" if |rules| !rules.initial_step_pulses;
        advice "start from an empty initial step";
    ResetDelay: "R cancels a pending SD"
        but "not" if |rules| !rules.reset_cancels_delay;
        advice "use DS, or reset the action again later";
    TransitionBlocks: "a transition sees the outputs of these blocks at once"
        but "one scan later" if |rules| rules.transition_blocks_lag;
        advice "write the program so that a delay of one scan does not matter";
}

/// The names of the dialects that pass `test`.
fn dialects_where(test: fn(&Rules) -> bool) -> Vec<&'static str> {
    DialectName::all().filter(|dialect| test(&dialect.rules())).map(DialectName::name).collect()
}

impl Point {
    /// Whether controllers of one maker differ on this point too, because their processors do.
    fn depends_on_processor(self) -> bool {
        matches!(
            self,
            Point::RealOverflow
                | Point::RealDivision
                | Point::DivisionOverflow
                | Point::NanExtreme
                | Point::BitWidth
                | Point::ShiftCount
                | Point::InstanceSize
        )
    }

    /// The warning for code at `span` that depends on this point.
    pub fn at(self, span: Span) -> Diagnostic {
        let Wording { usual, exceptions, advice } = self.wording();
        let exceptions: Vec<String> = exceptions
            .iter()
            .map(|&(other, test)| format!("{other} in {}", dialects_where(test).join(" and ")))
            .collect();
        let processor =
            if self.depends_on_processor() { "; this depends on the target's processor too" } else { "" };
        let message = format!("not portable: {usual}, but {}{processor}", exceptions.join(", and "));
        codes::NOT_PORTABLE.warning(span, message).with_hint(advice)
    }
}

#[cfg(test)]
mod tests {
    use super::{Point, dialects_where};

    #[test]
    fn each_exception_holds_for_some_dialect_and_not_for_the_standard() {
        for point in Point::ALL {
            for &(_, test) in point.wording().exceptions {
                let names = dialects_where(test);
                assert!(!names.is_empty() && !names.contains(&"standard"), "{point:?}: {names:?}");
            }
        }
    }
}
