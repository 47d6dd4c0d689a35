//! The points on which controllers differ, as one table.

use serde::Deserialize;

/// A family of controllers whose behaviour a program expects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    /// IEC 61131-3 as written.
    #[default]
    #[serde(alias = "Standard")]
    Standard,
    /// OpenPLC and Beremiz, which compile with matiec.
    #[serde(alias = "OpenPlc", alias = "Openplc", alias = "OpenPLC")]
    OpenPlc,
    /// CODESYS and TwinCAT.
    #[serde(alias = "Codesys", alias = "CODESYS")]
    Codesys,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: [Dialect; 3] = [Dialect::Standard, Dialect::OpenPlc, Dialect::Codesys];

    /// As users write it.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Standard => "standard",
            Dialect::OpenPlc => "openplc",
            Dialect::Codesys => "codesys",
        }
    }

    /// The dialect of a name, in any letter case.
    pub fn named(name: &str) -> Option<Dialect> {
        Dialect::ALL.into_iter().find(|dialect| dialect.name().eq_ignore_ascii_case(name))
    }
}

/// The unit of a number that stands for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TimeUnit {
    /// 1000 stands for one second.
    Milliseconds,
    /// 1 stands for one second.
    Seconds,
}

impl TimeUnit {
    #[doc(hidden)]
    pub fn nanoseconds(self) -> i64 {
        match self {
            TimeUnit::Milliseconds => scanrig_base::time::MILLISECOND,
            TimeUnit::Seconds => scanrig_base::time::SECOND,
        }
    }
}

/// Where a real that lies halfway between two integers goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rounding {
    /// 2.5 becomes 2, and 3.5 becomes 4.
    ToEven,
    /// 2.5 becomes 3.
    AwayFromZero,
}

/// The order in which the elements of LD and FBD run, unless they are numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DiagramOrder {
    /// Networks from top to bottom, and along the flow of data within each.
    Networks,
    /// Coils and variables by their position, and then the blocks that feed none.
    Position,
    /// Likewise, but in the order of the file.
    Document,
}

/// Which transition fires when several of one step are true and have no priorities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Selection {
    /// The first in the file.
    First,
    /// All of them.
    All,
    /// The one that is drawn farthest to the left.
    Leftmost,
}

/// How the steps that name one action combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SharedAction {
    /// It runs if any step asks for it, and no step resets it.
    Or,
    /// Each step overwrites the others, so the last in chart order decides.
    Last,
}

/// Defines [`Rules`] and [`Overrides`] from rows of `point: type = [standard, openplc, codesys]`.
macro_rules! dialect_table {
    ($($(#[$doc:meta])* $point:ident: $ty:ty = [$standard:expr, $openplc:expr, $codesys:expr];)*) => {
        /// How a controller behaves on each point on which controllers differ.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Rules {
            $($(#[$doc])* pub $point: $ty,)*
        }

        /// The points that a project sets apart from its dialect.
        #[derive(Clone, Debug, Default, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Overrides {
            $($point: Option<$ty>,)*
        }

        impl Dialect {
            /// This dialect's column of the table.
            pub fn rules(self) -> Rules {
                match self {
                    Dialect::Standard => Rules { $($point: $standard,)* },
                    Dialect::OpenPlc => Rules { $($point: $openplc,)* },
                    Dialect::Codesys => Rules { $($point: $codesys,)* },
                }
            }
        }

        impl Rules {
            /// These rules, with the points in `overrides` changed.
            pub fn overridden(self, overrides: &Overrides) -> Rules {
                Rules { $($point: overrides.$point.clone().unwrap_or(self.$point),)* }
            }
        }
    };
}

use DiagramOrder::{Networks, Position};
use Rounding::{AwayFromZero, ToEven};
use Selection::{All, First, Leftmost};
use SharedAction::{Last, Or};
use TimeUnit::{Milliseconds, Seconds};

dialect_table! {
    /// The unit in which TIME converts to and from numbers.
    time_unit: TimeUnit = [Milliseconds, Seconds, Milliseconds];
    /// The unit in which TIME_OF_DAY converts to and from numbers.
    time_of_day_unit: TimeUnit = [Milliseconds, Seconds, Milliseconds];
    /// How a real converts to an integer at .5.
    rounding: Rounding = [ToEven, ToEven, AwayFromZero];
    /// Whether CTU and CTUD go on counting after they reach PV.
    count_past_preset: bool = [true, false, true];
    /// Whether CTD and CTUD go on counting after they reach zero.
    count_below_zero: bool = [false, false, false];
    /// Whether F_TRIG pulses when its first call sees FALSE.
    falling_edge_at_start: bool = [false, true, false];
    /// Whether a timer with PT = 0 expires in the call that starts it.
    zero_preset_at_once: bool = [true, false, true];
    /// The length of a STRING that declares none.
    string_length: u16 = [254, 126, 80];
    /// Whether a text whose comments cannot nest is read with each comment ending at the first `*)`.
    flat_comments: bool = [false, true, false];
    /// Whether a program with no task runs once in each cycle of the others, and not as a cyclic task.
    untasked_programs_follow_cycle: bool = [false, true, false];
    /// The order of LD and FBD.
    diagram_order: DiagramOrder = [Networks, Position, Networks];
    /// Whether a contact that feeds several coils is read once, and not again for each.
    contacts_read_once: bool = [true, false, true];
    /// Whether a variable that is wired straight to ENO becomes FALSE while its block is disabled.
    writes_false_eno: bool = [true, false, true];
    /// Whether a chart takes its transitions before its actions.
    transitions_first: bool = [true, true, false];
    /// Whether an action runs once more after it ends.
    final_scan: bool = [false, false, true];
    /// Which of several true transitions fires.
    selection: Selection = [First, All, Leftmost];
    /// How the steps that name one action combine.
    shared_action: SharedAction = [Or, Last, Or];
    /// Whether an initial step counts as entered in the first scan, so that its pulse actions run.
    initial_step_pulses: bool = [true, false, true];
    /// Whether R cancels an SD whose delay is running.
    reset_cancels_delay: bool = [true, false, true];
    /// Whether a transition sees the blocks that feed it as they were one scan ago.
    transition_blocks_lag: bool = [false, true, false];
    /// Whether the active actions of a chart run in the order of their names, after those that have just ended.
    actions_by_name: bool = [false, false, true];
    /// Whether TIME, DATE, TOD and DT have 32 bits, unsigned, and wrap around.
    short_times: bool = [false, false, true];
    /// Whether `%IW0` holds `%IX0.0`, and so on.
    addresses_overlap: bool = [false, false, true];
    /// Whether the number of an overlapping address counts bytes, as in TwinCAT, and not units of its own size.
    byte_addresses: bool = [false, false, false];
    /// Whether SHR fills a signed integer with its sign, and not with zeros.
    signed_shift: bool = [false, false, true];
    /// Whether CTU, CTD and CTUD count in WORD, and not INT.
    word_counters: bool = [false, false, true];
    /// Whether a STRING holds Windows-1252, and not UTF-8.
    western_strings: bool = [false, false, true];
    /// The index of a string's first character.
    first_character: u8 = [1, 1, 0];
    /// Whether SEL and MUX compute only the input that they pick, and a MUX selector out of range picks the last.
    lazy_selection: bool = [false, false, true];
    /// Whether a FOR loop computes its end and its step again for each pass.
    loop_bounds_reread: bool = [false, false, true];
    /// Whether an enumeration starts from its value 0, if it has one, and not from its first.
    enumerations_start_at_zero: bool = [false, false, true];
    /// Whether integers and enumerations stand in for each other, and an in-out may be left out of a later call.
    loose_types: bool = [false, false, true];
    /// Whether any error in code that nothing calls is put off, and not just a missing name.
    skips_unused_code: bool = [false, false, true];
    /// The bytes that `__NEW` can hand out.
    pool: u32 = [1 << 20, 1 << 20, 1 << 20];
    /// What `{IF defined(…)}` knows, each as `NAME` or `NAME=value`.
    defines: Vec<String> = [Vec::new(), Vec::new(), Vec::new()];
}
