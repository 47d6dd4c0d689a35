//! Finds out where scans spend their time. Only stepped code is measured, so plain code pays nothing for this.
//!
//! The same scans run twice. The first pass times each scan as a whole. The second pass pauses at points, notes the
//! calls that lead there, and times the one statement that follows. A pause takes much longer than a simple statement.
//! So the time of a pause is taken off, and the results are scaled to the total of the first pass.

use std::collections::HashMap;
use std::time::Instant;

use scanrig_lang::{PouId, Setup, Span};

use crate::codegen::Executable;
use crate::location::Location;
use crate::native::scan::{Resumed, Scan};
use crate::probes::Probes;

/// The second pass first looks at every point. After each so many samples, it passes over one more point on average.
const SAMPLES_PER_STRIDE: u64 = 10_000;
/// The most points from one sample to the next.
const LONGEST_STRIDE: u64 = 512;
/// How many of a point's latest times are kept. Their median counts, so a delay by the operating system does not.
const KEPT_TIMES: usize = 7;
/// The nanoseconds that the quickest statement is taken to need.
const LEAST_TIME: f64 = 2.0;

/// Where some scans have spent their time.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// Each statement or element that has run, once for each chain of calls that led to it.
    pub spots: Vec<Spot>,
    /// The scans of each task, in the order of [`Setup::tasks`].
    pub tasks: Vec<ScanTimes>,
}

/// A statement or an element, as one chain of calls reaches it.
#[derive(Clone, Debug)]
pub struct Spot {
    /// The statement and then the calls that led to it, each with its POU.
    pub stack: Vec<(PouId, Span)>,
    /// About how often the statement has run.
    pub runs: u64,
    /// About how many nanoseconds the statement has taken in all, without the POUs that it calls.
    pub time: f64,
}

/// The measured scans of one task. Times are nanoseconds on the wall clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct ScanTimes {
    /// The number of scans that have ended.
    pub scans: u64,
    /// The time of all scans together.
    pub total: i64,
    /// The time of the longest scan.
    pub longest: i64,
}

/// A point with the calls that lead to it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Path {
    /// The POU of each call, outermost first, with the function and the site from which it was called.
    calls: Vec<(PouId, u32, u32)>,
    point: usize,
}

/// The latest times of one point, each with the time of a pause in it.
#[derive(Default)]
struct Times {
    latest: [u32; KEPT_TIMES],
    count: usize,
}

impl Times {
    fn median(&self) -> f64 {
        let mut latest = self.latest;
        let kept = &mut latest[..self.count.clamp(1, KEPT_TIMES)];
        kept.sort_unstable();
        kept[(kept.len() - 1) / 2].into()
    }
}

/// Runs stepped scans in place of [`Scan::resume`], and measures them.
pub(crate) struct Profiler {
    /// Whether the second pass has begun.
    is_sampling: bool,
    tasks: Vec<ScanTimes>,
    /// For each task, the time that its open scan has taken so far.
    open_scans: Vec<i64>,
    runs: HashMap<Path, u64>,
    times: HashMap<(PouId, usize), Times>,
    samples: u64,
    /// The number of points from the last sample to the next, and how many of them are still to come.
    stride: u64,
    points_left: u64,
    /// The path of the latest sample. It is kept so that a sample allocates nothing.
    path: Path,
}

impl Profiler {
    /// A profiler for a controller with so many `tasks`, in its first pass.
    pub fn new(tasks: usize) -> Profiler {
        Profiler {
            is_sampling: false,
            tasks: vec![ScanTimes::default(); tasks],
            open_scans: vec![0; tasks],
            runs: HashMap::new(),
            times: HashMap::new(),
            samples: 0,
            stride: 1,
            points_left: 1,
            path: Path::default(),
        }
    }

    /// Ends the first pass. The caller runs the same scans again.
    pub fn begin_sampling(&mut self) {
        self.is_sampling = true;
    }

    /// Runs a scan of `task` until it has reached `points` more points. No point may be armed, and nothing watched.
    pub fn resume(
        &mut self,
        task: usize,
        scan: &mut Scan,
        memory: &mut [u8],
        probes: &mut Probes,
        points: u64,
    ) -> Resumed {
        if self.is_sampling {
            return self.sample(scan, memory, probes, points);
        }
        let started = Instant::now();
        let resumed = scan.resume(memory, probes, points);
        let spent = started.elapsed().as_nanos() as i64;
        let times = &mut self.tasks[task];
        self.open_scans[task] += spent;
        times.total += spent;
        times.longest = times.longest.max(self.open_scans[task]);
        if !matches!(resumed, Resumed::Paused) {
            times.scans += 1;
            self.open_scans[task] = 0;
        }
        resumed
    }

    fn sample(&mut self, scan: &mut Scan, memory: &mut [u8], probes: &mut Probes, points: u64) -> Resumed {
        let end = scan.reached().saturating_add(points.max(1));
        loop {
            let before = scan.reached();
            let resumed = match scan.state().calls.last().filter(|_| self.points_left == 0) {
                Some(call) => {
                    let point = (call.function, scan.state().point);
                    self.count(scan);
                    let started = Instant::now();
                    let resumed = scan.resume(memory, probes, 1);
                    let spent = u32::try_from(started.elapsed().as_nanos()).unwrap_or(u32::MAX);
                    let times = self.times.entry(point).or_default();
                    times.latest[times.count % KEPT_TIMES] = spent;
                    times.count += 1;
                    resumed
                }
                None => scan.resume(memory, probes, self.points_left.min(end - before)),
            };
            self.points_left = self.points_left.saturating_sub(scan.reached() - before);
            if !matches!(resumed, Resumed::Paused) || scan.reached() >= end {
                return resumed;
            }
        }
    }

    /// Counts the point at which `scan` is paused for all points since the last sample, and chooses the next sample.
    fn count(&mut self, scan: &Scan) {
        let state = scan.state();
        self.path.point = state.point;
        self.path.calls.clear();
        self.path
            .calls
            .extend(state.calls.iter().map(|call| (call.function, call.site.function, call.site.site)));
        match self.runs.get_mut(&self.path) {
            Some(runs) => *runs += self.stride,
            None => _ = self.runs.insert(self.path.clone(), self.stride),
        }
        self.samples += 1;
        // A fixed stride would meet the same statement of a loop each time. So a hash of the count varies it.
        let choices = (1 + 2 * (self.samples / SAMPLES_PER_STRIDE)).min(LONGEST_STRIDE);
        let mixed = self.samples.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.stride = 1 + ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) % choices;
        self.points_left = self.stride;
    }

    /// The result of both passes. `code` is the stepped code of `setup`.
    pub fn finish(self, setup: &Setup, code: &Executable) -> Profile {
        // Most statements take almost no time. So a low value among all points is the time of the pause alone.
        let mut medians: Vec<f64> = self.times.values().map(Times::median).collect();
        medians.sort_by(f64::total_cmp);
        let pause = medians.get(medians.len() / 4).copied().unwrap_or(0.0);
        let spots = self.runs.iter().filter_map(|(path, &runs)| {
            let &(pou, ..) = path.calls.last()?;
            let each = (self.times.get(&(pou, path.point))?.median() - pause).max(LEAST_TIME);
            let mut origin = *setup.points(pou).get(path.point)?;
            let frames = path.calls.iter().rev().map(|&(pou, function, site)| {
                let call = code.site(Location { function, site, instance: 0, is_stepped: true });
                (pou, std::mem::replace(&mut origin, call.origin))
            });
            Some(Spot { stack: frames.collect(), runs, time: each * runs as f64 })
        });
        let mut spots: Vec<Spot> = spots.collect();
        spots.sort_by(|a, b| a.stack.cmp(&b.stack));
        let measured: i64 = self.tasks.iter().map(|task| task.total).sum();
        let estimated: f64 = spots.iter().map(|spot| spot.time).sum();
        for spot in &mut spots {
            spot.time *= measured as f64 / estimated;
        }
        Profile { spots, tasks: self.tasks }
    }
}
