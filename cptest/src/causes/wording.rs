//! Puts an answer into words, as indented lines for the debugger, the monitor and the report of a failed test.
//!
//! A cause that has just one cause of its own shares its line with it, unless each needs a place of its own.

use scanrig_lang::value::format_duration;
use scanrig_lang::{Comparison, Shape, Sources, Span, shape_of};

use super::Moment;
use super::answer::{Answer, Cause, Fact, Needs, Obstacle, Reading, Site};

/// The most names in a list of steps or states.
const MOST_STATES: usize = 6;

/// One line of an answer.
#[derive(Clone, Debug)]
pub struct Line {
    /// The number of causes between the goal and this line.
    pub depth: usize,
    /// What the line says. It may quote the user's code.
    pub text: String,
    /// The place that the line is about, in words such as `pump.st:12`.
    pub place: Option<String>,
    /// The code that the line is about.
    pub site: Option<Site>,
}

impl std::fmt::Display for Line {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", "  ".repeat(self.depth), self.text)?;
        self.place.as_ref().map_or(Ok(()), |place| write!(f, "  [{place}]"))
    }
}

impl Answer {
    /// The causes as lines. There are none if the goal is true after the next scan.
    pub fn lines(&self, sources: &Sources) -> Vec<Line> {
        self.lines_at(Moment::Present, sources)
    }

    /// Like [`Answer::lines`], for a reader who looks at the controller at `moment`.
    pub fn lines_at(&self, moment: Moment, sources: &Sources) -> Vec<Line> {
        let mut writer = Writer { sources, moment, lines: Vec::new() };
        writer.list(&self.causes, self.needs, self.omitted, &Above::default());
        writer.lines
    }
}

struct Writer<'a> {
    moment: Moment,
    sources: &'a Sources,
    lines: Vec<Line>,
}

/// Whether the words for `fact` quote the code at its site.
fn quotes_code(fact: &Fact) -> bool {
    matches!(
        fact,
        Fact::Writes
            | Fact::Skipped
            | Fact::Waits
            | Fact::Overwrites { .. }
            | Fact::OtherElement
            | Fact::Unreached
            | Fact::Leaves
            | Fact::Later
            | Fact::Unknown(Obstacle::Pointer | Obstacle::Pieces)
    )
}

/// What the lines above a cause have said.
#[derive(Clone, Default)]
struct Above<'a> {
    depth: usize,
    /// The nearest place that is named.
    place: Option<String>,
    /// The code at that place.
    origin: Option<Span>,
    /// The variable that the causes are about.
    variable: Option<&'a Reading>,
}

impl Writer<'_> {
    fn list(&mut self, causes: &[Cause], needs: Needs, omitted: usize, above: &Above<'_>) {
        let link = if needs == Needs::All { "and " } else { "or " };
        for (position, cause) in causes.iter().enumerate() {
            self.cause(cause, if position == 0 { "" } else { link }, above.clone());
        }
        if omitted > 0 {
            let text = format!("{link}{omitted} more, not shown");
            self.lines.push(Line { depth: above.depth, text, place: None, site: None });
        }
    }

    /// The place of `cause`, unless the lines `above` have named it.
    fn new_place(&self, cause: &Cause, above: &Above<'_>) -> Option<String> {
        let site = cause.site.as_ref().filter(|site| Some(site.origin) != above.origin)?;
        self.place(site, &cause.fact).filter(|place| Some(place) != above.place.as_ref())
    }

    fn cause<'c>(&mut self, mut cause: &'c Cause, link: &str, mut above: Above<'c>) {
        let mut line = Line { depth: above.depth, text: link.into(), place: None, site: None };
        let mut separator = ": ";
        loop {
            line.text += &self.sentence(cause, above.variable);
            if let Fact::Value(reading) = &cause.fact {
                above.variable = Some(reading);
            }
            if let Some(place) = self.new_place(cause, &above) {
                (line.place, line.site) = (Some(place.clone()), cause.site.clone());
                (above.place, above.origin) = (Some(place), cause.site.as_ref().map(|site| site.origin));
            }
            line.site = line.site.or_else(|| cause.site.clone());
            let ([only], 0) = (&cause.causes[..], cause.omitted) else { break };
            let is_end = only.causes.is_empty() && only.omitted == 0;
            let may_join = !matches!(only.fact, Fact::Value(_) | Fact::Group)
                && (is_end || matches!(cause.fact, Fact::Value(_)))
                && (line.place.is_none() || self.new_place(only, &above).is_none());
            if !may_join {
                break;
            }
            line.text += std::mem::replace(&mut separator, "; ");
            cause = only;
        }
        if cause.causes.is_empty() && cause.omitted > 0 {
            line.text += " …";
            return self.lines.push(line);
        }
        self.lines.push(line);
        above.depth += 1;
        self.list(&cause.causes, cause.needs, cause.omitted, &above);
    }

    /// The name of the diagram's element at `origin`, without its POU and its rung. An element in a numbered rung is
    /// found by that number, so its coordinates are left out too.
    fn element(&self, origin: Span) -> Option<String> {
        self.sources.element_inputs(origin)?;
        let description = self.sources.describe(origin)?;
        let own = description.strip_prefix("POU `").and_then(|rest| rest.split_once("`, "));
        let own = own.map_or(description.as_str(), |(_, own)| own);
        let Some(rung) = self.sources.rung(origin) else { return Some(own.into()) };
        let own = own.strip_prefix(&format!("{rung}, ")).unwrap_or(own);
        Some(own.rsplit_once(" at x=").map_or(own, |(name, _)| name).into())
    }

    /// The statement or element at `origin`.
    fn code(&self, origin: Span) -> String {
        self.element(origin).unwrap_or_else(|| match self.sources.quote(origin) {
            quoted if quoted.is_empty() => "the configuration".into(),
            // Only an action of a chart is code that is just a name.
            quoted if shape_of(&quoted) == Shape::Name => format!("the action `{quoted}`"),
            quoted => format!("`{quoted}`"),
        })
    }

    fn place(&self, site: &Site, fact: &Fact) -> Option<String> {
        let position = self.sources.position(site.origin)?;
        let mut place = format!("{}:{}", position.file, position.line);
        let Some(element) = self.element(site.origin) else {
            place.extend(self.sources.describe(site.origin).map(|within| format!(", {within}")));
            return Some(place);
        };
        place.extend(self.sources.rung(site.origin).map(|rung| format!(", {rung}")));
        if !quotes_code(fact) {
            place += &format!(", {element}");
        }
        Some(place)
    }

    /// The words for `cause`, which is about `variable`.
    fn sentence(&self, cause: &Cause, variable: Option<&Reading>) -> String {
        let code = || self.code(cause.site.as_ref().map_or(Span::NOWHERE, |site| site.origin));
        let is_element = cause.site.as_ref().is_some_and(|site| self.element(site.origin).is_some());
        match &cause.fact {
            Fact::Value(reading) => value_sentence(reading, self.moment),
            Fact::Comparison { text, sides: [left, right] } => {
                format!("{text} is not true, because its sides are {left} and {right}")
            }
            Fact::Group if cause.needs == Needs::All => "all of these must change:".into(),
            Fact::Group => "one of these must change:".into(),
            Fact::Writes => format!("written by {}", code()),
            Fact::Skipped if is_element => match variable.map(|reading| reading.value.as_str()) {
                Some("FALSE") => format!("{} does not set it", code()),
                Some("TRUE") => format!("{} does not reset it", code()),
                _ => format!("{} does not write it", code()),
            },
            Fact::Skipped => format!("{} does not run", code()),
            Fact::Waits => format!("{} does not fire", code()),
            Fact::Overwrites { earlier: None } => format!("{} keeps it at this value", code()),
            Fact::Overwrites { earlier: Some(earlier) } => {
                let line = self
                    .sources
                    .position(*earlier)
                    .map(|position| format!(" ({}:{})", position.file, position.line));
                format!(
                    "{} overwrites the value from {}{}",
                    code(),
                    self.code(*earlier),
                    line.unwrap_or_default()
                )
            }
            Fact::OtherElement => format!("{} is applied to another element", code()),
            Fact::Unreached => format!("{} could write it, but no scan reaches that code", code()),
            Fact::Leaves => format!("{} skips it", code()),
            Fact::Later if self.moment == Moment::AfterNextScan => {
                format!("{} changes it later in the scan", code())
            }
            Fact::Later => format!("{} changes it later in the next scan", code()),
            Fact::Route { active, through } if through.is_empty() => {
                format!("the sequence is at {}", states(active, " and "))
            }
            Fact::Route { active, through } => {
                format!(
                    "the sequence is at {}, and must pass through {}",
                    states(active, " and "),
                    states(through, ", ")
                )
            }
            Fact::Timing { block, elapsed, preset } => {
                format!("{block} has run {} of {}", format_duration(*elapsed), format_duration(*preset))
            }
            Fact::StepTime(step) => format!("the step {step} is active, so its time is running"),
            Fact::Counting { block, count, goal } => {
                format!("{block} has counted to {count}, and switches at {goal}")
            }
            Fact::Pin { block, pin, value } => {
                format!("the {pin} of {block} is {}", if *value { "TRUE" } else { "FALSE" })
            }
            Fact::NotCalled(block) => format!("{block} is not called now"),
            Fact::NeverCalled(block) => format!("no code calls {block}"),
            Fact::NoEdge => "there is no edge, because the signal has not changed since the last scan".into(),
            Fact::Task(task) => format!("the task {task} waits for its trigger to change"),
            Fact::Forced => "it is forced".into(),
            Fact::Mocked(block) => format!("{block} is mocked, so its code does not run"),
            Fact::Input(address) => format!("it is the input {address}"),
            Fact::Unwritten => "nothing in the program writes it".into(),
            Fact::OnlyWrongValues => "nothing in the program gives it the value that is needed".into(),
            Fact::Constant => "the code has a constant here".into(),
            Fact::Clock => "it depends on the time".into(),
            Fact::HoldsItself => "it depends on its own last value".into(),
            Fact::Repeated => "see above".into(),
            Fact::Passing => "this lasts for one scan only".into(),
            Fact::Unknown(Obstacle::Pointer) => {
                format!("cannot follow: {} takes its address, so a pointer may write it", code())
            }
            Fact::Unknown(Obstacle::BadAccess) => {
                "cannot follow: a pointer, an index or a divisor is not valid now".into()
            }
            Fact::Unknown(Obstacle::Temporary) => {
                "cannot follow: a temporary variable loses its value when its call ends".into()
            }
            Fact::Unknown(Obstacle::Pieces) => format!("cannot follow: {} writes only a part of it", code()),
            Fact::Unknown(Obstacle::Unnamed) => {
                "cannot follow: the value lies in memory that has no name".into()
            }
            Fact::Unknown(Obstacle::Exception) => "this code runs only after an exception".into(),
            Fact::Unknown(Obstacle::Fault) => "a fault stops the controller, so no further scan ends".into(),
            Fact::Unknown(Obstacle::TooLarge) => {
                "cannot follow: there is more code than the search can examine".into()
            }
        }
    }
}

fn value_sentence(reading: &Reading, moment: Moment) -> String {
    let Reading { name, value, .. } = reading;
    let mut sentence = format!("{name} {} {value}", if reading.is_supposed { "would be" } else { "is" });
    match &reading.needed {
        Some((Comparison::Equal, needed)) => sentence += &format!(", not {needed}"),
        Some((comparison, needed)) => sentence += &format!(", not {} {needed}", comparison.symbol()),
        None => {}
    }
    if let Some(present) = reading.present.as_ref().filter(|_| !reading.is_supposed) {
        sentence += &match moment {
            Moment::Present => format!(" (in the next scan; now it is {present})"),
            Moment::AfterNextScan => format!(" (when it is read; after the scan it is {present})"),
        };
    }
    sentence
}

/// The first `names`, with `separator` between them.
fn states(names: &[String], separator: &str) -> String {
    match names.len() {
        0 => "no step".into(),
        1..=MOST_STATES => names.join(separator),
        count => format!("{} and {} more", names[..MOST_STATES].join(separator), count - MOST_STATES),
    }
}
