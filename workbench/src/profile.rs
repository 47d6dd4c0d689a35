//! Sums up where scans spend their time, by POU and by line or rung, and names the code behind an overrun.
//!
//! The time of a bundled block, such as a timer, counts for the user's line that calls it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;

use scanrig_lang::{PouId, Setup, Span};
use scanrig_vm::debugger::{self, Culprit, SlowScan, Spot};

use crate::task_timing::brief_time;

/// Gives the name of the line or the rung in which a statement or an element of a POU lies.
pub(crate) type NameLine<'a> = &'a dyn Fn(PouId, Span) -> String;

/// Where some cycles have spent their time. Times are nanoseconds on the wall clock, for all those cycles together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The numbers of the cycles that were measured.
    pub cycles: RangeInclusive<u64>,
    /// The time of all scans.
    pub total: f64,
    /// The scans of each task, in the order of [`Setup::tasks`].
    pub tasks: Vec<TaskTime>,
    /// The POUs that have run. The one with the most time of its own comes first.
    pub pous: Vec<PouTime>,
    /// The lines and rungs that have run, slowest first.
    pub lines: Vec<LineTime>,
}

/// The measured scans of one task.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TaskTime {
    /// The number of scans that have ended.
    pub scans: u64,
    /// The time of all scans.
    pub total: i64,
    /// The time of the longest scan.
    pub longest: i64,
}

/// The time of one POU, for all its instances together.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PouTime {
    /// The POU.
    pub pou: PouId,
    /// The time of the POU's own statements, and of the bundled blocks that they call.
    pub own: f64,
    /// The same, with the time of all POUs that it calls.
    pub with_calls: f64,
}

/// The time of one line, rung or element, without that of the user's POUs that it calls.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LineTime {
    /// The POU.
    pub pou: PouId,
    /// One of the statements or elements that have run there.
    pub origin: Span,
    /// The name of the place, with its file.
    pub place: String,
    /// The time.
    pub time: f64,
}

/// The frames of `spot` that lie in the user's code, innermost first. Without any, the outermost frame is left.
fn users_frames<'a>(setup: &Setup, spot: &'a Spot) -> &'a [(PouId, Span)] {
    let first = spot.stack.iter().position(|&(pou, _)| !setup.is_bundled(pou));
    &spot.stack[first.unwrap_or(spot.stack.len().saturating_sub(1))..]
}

/// Adds up the `weight` of the spots in each line. The heaviest line comes first, with its heaviest spot.
fn by_line<'a>(
    setup: &Setup,
    spots: &'a [Spot],
    name_line: NameLine<'_>,
    weight: impl Fn(&Spot) -> f64,
) -> Vec<(LineTime, &'a Spot)> {
    let mut names: HashMap<(PouId, Span), String> = HashMap::new();
    let mut lines: BTreeMap<(PouId, String), (LineTime, &Spot)> = BTreeMap::new();
    for spot in spots {
        let Some(&(pou, origin)) = users_frames(setup, spot).first() else { continue };
        let place = names.entry((pou, origin)).or_insert_with(|| name_line(pou, origin));
        let (line, heaviest) = lines
            .entry((pou, place.clone()))
            .or_insert_with(|| (LineTime { pou, origin, place: place.clone(), time: 0.0 }, spot));
        line.time += weight(spot);
        if weight(spot) > weight(heaviest) {
            *heaviest = spot;
        }
    }
    let mut lines: Vec<_> = lines.into_values().collect();
    lines.sort_by(|(a, _), (b, _)| b.time.total_cmp(&a.time));
    lines
}

impl Profile {
    pub(crate) fn new(
        setup: &Setup,
        measured: &debugger::Profile,
        cycles: RangeInclusive<u64>,
        name_line: NameLine<'_>,
    ) -> Profile {
        let mut pous: BTreeMap<PouId, PouTime> = BTreeMap::new();
        for spot in &measured.spots {
            let frames = users_frames(setup, spot);
            // A recursive POU is on the stack several times, but the time passes only once.
            for pou in frames.iter().map(|&(pou, _)| pou).collect::<BTreeSet<_>>() {
                let times = pous.entry(pou).or_insert(PouTime { pou, own: 0.0, with_calls: 0.0 });
                times.with_calls += spot.time;
                if frames[0].0 == pou {
                    times.own += spot.time;
                }
            }
        }
        let mut pous: Vec<PouTime> = pous.into_values().filter(|times| times.own > 0.0).collect();
        pous.sort_by(|a, b| b.own.total_cmp(&a.own));
        let tasks = measured.tasks.iter().map(|task| TaskTime {
            scans: task.scans,
            total: task.total,
            longest: task.longest,
        });
        let lines = by_line(setup, &measured.spots, name_line, |spot| spot.time);
        Profile {
            cycles,
            total: measured.tasks.iter().map(|task| task.total as f64).sum(),
            tasks: tasks.collect(),
            pous,
            lines: lines.into_iter().map(|(line, _)| line).collect(),
        }
    }
}

/// The scan and the code that are most to blame for the overruns of a task.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OverrunCause {
    /// The position of the slow task in [`Setup::tasks`]. It is the late task, or one that the late task waits for.
    pub task: usize,
    /// The nanoseconds of the controller's time that its longest scan took. For a task with a cost, its highest cost.
    pub length: i64,
    /// The slowest line or rung of that scan and then the calls that led to it, each with its POU. The list is empty if
    /// the scan runs no statement.
    pub places: Vec<(PouId, String)>,
    /// The part of the scan that the slowest line takes, from 0 to 1.
    pub share: f64,
}

impl OverrunCause {
    /// Runs the culprit's `scan` again to find its slowest line. A stated cost does not depend on the computer. So for
    /// a task with a cost, statements are counted and not timed, and the result is the same in every run.
    pub(crate) fn find(
        setup: &Setup,
        culprit: Culprit,
        scan: SlowScan,
        name_line: NameLine<'_>,
    ) -> OverrunCause {
        let Culprit { task, length } = culprit;
        let has_cost = setup.tasks()[task].cost.is_some();
        // If the scan cannot run again, the task and the length of its scan are still worth knowing.
        let spots = scan.profile().map(|profile| profile.spots).unwrap_or_default();
        let lines =
            by_line(setup, &spots, name_line, |spot| if has_cost { spot.runs as f64 } else { spot.time });
        let total: f64 = lines.iter().map(|(line, _)| line.time).sum();
        let Some((slowest, spot)) = lines.first() else {
            return OverrunCause { task, length, places: Vec::new(), share: 0.0 };
        };
        let places = users_frames(setup, spot).iter().map(|&(pou, origin)| (pou, name_line(pou, origin)));
        OverrunCause { task, length, places: places.collect(), share: slowest.time / total }
    }

    /// The cause in words, without a capital and a full stop: "a scan of task Slow took 130ms, 98% of it at …".
    pub fn describe(&self, setup: &Setup) -> String {
        let task = &setup.tasks()[self.task];
        let (verb, part) =
            if task.cost.is_some() { ("costs up to", "of its statements run") } else { ("took", "of it") };
        let mut words = format!("a scan of task {} {verb} {}", task.name, brief_time(self.length));
        let mut places =
            self.places.iter().map(|(pou, place)| format!("{place} in {}", setup.pou_name(*pou)));
        if let Some(slowest) = places.next() {
            words += &format!("; {:.0}% {part} at {slowest}", 100.0 * self.share);
        }
        if let Some(caller) = places.next() {
            words += &format!(", called from {caller}");
        }
        words
    }
}
