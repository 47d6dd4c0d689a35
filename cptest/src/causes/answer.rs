//! The answer to "why is this not true?", as plain data.

use scanrig_lang::{Comparison, Span, Variable, Viewpoint};

/// What keeps a goal from being true.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Whether the goal is true at the moment that was asked for.
    pub is_true: bool,
    /// Whether the goal is true after the next scan. If so, there are no causes.
    pub is_true_next: bool,
    /// Whether the controller stands within a scan. The causes are then those of a whole scan from the present values.
    pub is_in_scan: bool,
    /// The parts of the goal that are wrong, the likeliest first.
    pub causes: Vec<Cause>,
    /// How many of `causes` must change.
    pub needs: Needs,
    /// The number of further causes that are left out.
    pub omitted: usize,
}

/// How many causes of a list must change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    /// Each cause alone holds the goal back, like an open contact in a series.
    All,
    /// The causes are alternatives, like parallel branches.
    Any,
}

/// One thing that stands in the way, with its own causes.
#[derive(Clone, Debug)]
pub struct Cause {
    /// What stands in the way.
    pub fact: Fact,
    /// For a value, the code that reads it, such as a contact. For code, the statement or element itself.
    pub site: Option<Site>,
    /// Why the fact is so, the likeliest cause first.
    pub causes: Vec<Cause>,
    /// How many of `causes` must change.
    pub needs: Needs,
    /// The number of further causes that are left out. If `causes` is empty, a limit has ended the search here.
    pub omitted: usize,
}

/// A statement, a condition or a diagram's element, in one instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    /// The place in the sources. For a diagram, it is the span of the element.
    pub origin: Span,
    /// The POU, and the instance that it runs on.
    pub viewpoint: Viewpoint,
    /// The name of that instance, such as `main.pump`. A function has none.
    pub instance: Option<String>,
}

/// A variable with the value that stands in the way. All values are literals, such as `TRUE` or `T#2s`.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The variable's shortest name.
    pub name: String,
    /// The variable, unless it exists only while one call runs.
    pub variable: Option<Variable>,
    /// The value that the code reads.
    pub value: String,
    /// The variable's value at the moment that was asked for, if that is another one.
    pub present: Option<String>,
    /// Whether the value comes from code that does not run, so that the variable only would have it.
    pub is_supposed: bool,
    /// What the value should be, as in `> 80`. There is nothing for a BOOL, or if any change could help.
    pub needed: Option<(Comparison, String)>,
}

/// What a [`Cause`] says. "The variable" is that of the nearest [`Fact::Value`] above it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Fact {
    /// A variable has the wrong value.
    Value(Box<Reading>),
    /// A comparison of two computed values has the wrong result.
    Comparison {
        /// The comparison that should be true, such as `Level * 2 > Limit`.
        text: String,
        /// The values of its two sides.
        sides: [String; 2],
    },
    /// The cause only holds a list of causes, such as the contacts of one branch.
    Group,

    /// The code at the site gives the variable its value.
    Writes,
    /// The code at the site could give the variable the right value, but does not run.
    Skipped,
    /// The transition at the site could enter or leave the step, but does not fire.
    Waits,
    /// The code at the site writes the wrong value last, as a reset does.
    Overwrites {
        /// The code that has written the right value before, if any has.
        earlier: Option<Span>,
    },
    /// The code at the site writes another element of the variable's array.
    OtherElement,
    /// The code at the site could write the variable, but no task calls it.
    Unreached,
    /// The RETURN, EXIT, CONTINUE or jump at the site is taken.
    Leaves,
    /// The code at the site gives the variable the right value, but only after the reader has run.
    Later,
    /// A chart or a state variable must pass through other states first. The causes hold back the next move.
    Route {
        /// The active steps, or the present state.
        active: Vec<String>,
        /// The steps or states on the way, in their order.
        through: Vec<String>,
    },

    /// A timer is running.
    Timing {
        /// The timer's name.
        block: String,
        /// The timer's ET, in nanoseconds.
        elapsed: i64,
        /// The timer's PT, in nanoseconds.
        preset: i64,
    },
    /// The named step is active, so its time grows.
    StepTime(String),
    /// A counter is on its way.
    Counting {
        /// The counter's name.
        block: String,
        /// The counter's CV.
        count: String,
        /// The count at which the counter's output switches.
        goal: String,
    },
    /// An input of a timer or a counter has the wrong value.
    Pin {
        /// The name of the instance.
        block: String,
        /// The name of the input, such as `IN`.
        pin: &'static str,
        /// The input's value.
        value: bool,
    },
    /// The call of the named instance at the site does not run.
    NotCalled(String),
    /// No code calls the named instance.
    NeverCalled(String),
    /// An edge is needed, but the signal has the same value as in the scan before.
    NoEdge,
    /// The named task waits for its trigger.
    Task(String),

    /// The variable is forced.
    Forced,
    /// The named instance is mocked, so its code does not run.
    Mocked(String),
    /// The variable is an input at this address, and no code writes it.
    Input(String),
    /// No code writes the variable.
    Unwritten,
    /// The code that writes the variable never writes the value that is needed.
    OnlyWrongValues,
    /// The value or the condition is a constant.
    Constant,
    /// The value depends on the time.
    Clock,
    /// The variable's value comes from its own earlier value, as in a seal-in circuit.
    HoldsItself,
    /// The variable's causes are listed at another place in the answer.
    Repeated,
    /// The state lasts for one scan only, as after an edge.
    Passing,
    /// The cause cannot be followed any further.
    Unknown(Obstacle),
}

/// Why a cause cannot be followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The code at the site takes the variable's address, so any code may write it through a pointer.
    Pointer,
    /// The value would be read through a pointer or an index that is not valid now.
    BadAccess,
    /// The value belongs to one call, and is gone when the scan ends.
    Temporary,
    /// The value is put together from several writes, as in a union. The code at the site makes the last of them.
    Pieces,
    /// The value lies in memory that has no name.
    Unnamed,
    /// The code at the site runs only after an exception.
    Exception,
    /// The controller has stopped with a fault at the site, or its next scan would.
    Fault,
    /// The scan or the logic is larger than the limits of the search.
    TooLarge,
}

impl Answer {
    /// All causes, each before its own causes.
    pub fn all(&self) -> Vec<&Cause> {
        let mut found = Vec::new();
        let mut open: Vec<&Cause> = self.causes.iter().rev().collect();
        while let Some(cause) = open.pop() {
            found.push(cause);
            open.extend(cause.causes.iter().rev());
        }
        found
    }

    /// The likeliest chain of causes, from the goal to the root cause.
    pub fn chain(&self) -> impl Iterator<Item = &Cause> {
        std::iter::successors(self.causes.first(), |cause| cause.causes.first())
    }
}
