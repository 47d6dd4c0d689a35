//! Invents the next step: which inputs change to what, and how long that lasts.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;
use scanrig_lang::value::DAY;
use scanrig_lang::{Elementary, Type, Value, Variable};

use super::sequence::{Bench, Step};
use crate::generate::steps::cell;

/// The longest delay, in cycles. Longer waits would make the tests themselves slow.
const MOST_CYCLES: u64 = 5_000_000;
const MOST_DELAYS: usize = 200;

pub(super) struct Stimuli<'a> {
    bench: &'a Bench<'a>,
    pub random: Rng,
    /// The numbers in the code, and the initial values of numeric variables. An input may be compared with
    /// them.
    numbers: Vec<f64>,
    /// The numeric variables, whose present values an input may be compared with.
    numeric: Vec<Variable>,
    /// The TIME variables that may hold a delay.
    times: Vec<Variable>,
    /// The delays that are worth waiting for, in cycles, each with the cycles that the search has spent on it so far.
    delays: BTreeMap<u64, u64>,
    /// The work that has gone into short steps, less a third of that of long ones. While it is negative, only
    /// short steps are made.
    credit: i64,
}

impl<'a> Stimuli<'a> {
    /// `variables` are the controller's variables. Their values suggest inputs and delays.
    pub fn new(bench: &'a Bench<'a>, variables: &[Variable], seed: u64) -> Stimuli<'a> {
        let literals = bench.subject.setup().literals();
        let written = literals
            .integers
            .iter()
            .map(|&value| value as f64)
            .chain(literals.reals.iter().map(|&bits| f64::from_bits(bits)));
        let of = |is_wanted: &dyn Fn(Elementary) -> bool| -> Vec<Variable> {
            variables
                .iter()
                .filter(|variable| variable.ty().elementary().is_some_and(is_wanted))
                .cloned()
                .collect()
        };
        let mut times = of(&|ty| ty == Elementary::Time);
        // Of a timer or a step, only the preset is a delay.
        times.retain(|time| ![".ET", ".STARTED", ".T"].iter().any(|suffix| time.name().ends_with(suffix)));
        let mut stimuli = Stimuli {
            bench,
            random: Rng::with_seed(seed),
            numbers: written.chain([0.0, 1.0, 10.0, 100.0]).collect(),
            numeric: of(&|ty| ty.is_integer() || ty.is_real()),
            times,
            delays: BTreeMap::new(),
            credit: 0,
        };
        let fresh = bench.subject.controller();
        let settings = stimuli.numeric.iter().filter_map(|variable| variable.read(fresh.memory()));
        stimuli
            .numbers
            .extend(settings.map(|value| crate::plan::as_real(&value)).filter(|number| number.is_normal()));
        // Code may also count scans, or integrate.
        let counts = literals
            .integers
            .iter()
            .filter_map(|&count| i64::try_from(count).ok())
            .filter(|count| (8..=10_000).contains(count))
            .take(8);
        let delays: BTreeSet<i64> = counts
            .chain([20, 500])
            .map(|count| count.saturating_mul(bench.period))
            .chain(literals.durations.iter().copied())
            .collect();
        delays.into_iter().for_each(|delay| stimuli.add_delay(delay));
        stimuli
    }

    fn add_delay(&mut self, nanoseconds: i64) {
        let cycles = (nanoseconds.clamp(0, 365 * DAY) as u64).div_ceil(self.bench.period as u64);
        if (2..=MOST_CYCLES).contains(&cycles) && self.delays.len() < MOST_DELAYS {
            self.delays.entry(cycles).or_insert(0);
        }
    }

    /// Adds the presets that the program has computed to the delays. Only multiples of 100 ms are taken.
    pub fn learn(&mut self, memory: &[u8]) {
        let is_round = |time: &i128| time % 100_000_000 == 0;
        let found: Vec<i128> = self
            .times
            .iter()
            .filter_map(
                |time| if let Value::Integer(value) = time.read(memory)? { Some(value) } else { None },
            )
            .filter(is_round)
            .collect();
        found.into_iter().for_each(|time| self.add_delay(time as i64));
    }

    /// The step after one with these `inputs`. The controller has this `memory`.
    pub fn next(&mut self, inputs: &Arc<[Value]>, memory: &[u8]) -> Step {
        let (mut inputs, count) = (inputs.clone(), inputs.len());
        let cycles = self.cycles();
        let changes = match self.random.u8(..20) {
            _ if count == 0 => 0,
            0..10 if cycles > 3 => 0,
            0 => 0,
            1..13 => 1,
            13..18 => self.random.usize(2..=3),
            _ => self.random.usize(1..=count.min(64)),
        };
        if self.random.u8(..16) == 0 {
            inputs = self.bench.initial_inputs.clone();
        }
        for _ in 0..changes {
            let input = self.random.usize(..count);
            let ty = self.bench.subject.inputs()[input].variable.ty();
            let new = self
                .value(&inputs[input], ty, memory)
                .filter(|new| ty.is_bool() || (new.encode(ty).is_some() && cell(new, ty).is_some()));
            if let Some(new) = new {
                Arc::make_mut(&mut inputs)[input] = new;
            }
        }
        let step = Step { inputs, cycles };
        let cost = self.bench.cost(std::slice::from_ref(&step)) as i64;
        self.credit += if cycles > 3 { -cost / 3 } else { cost };
        step
    }

    /// Chooses the length of the next step: one to three cycles, or about one of the known delays.
    fn cycles(&mut self) -> u64 {
        if self.credit < 0 || self.random.u8(..3) > 0 {
            return [1, 1, 1, 2, 3][self.random.usize(..5)];
        }
        // Of two delays, the one that has had less time.
        let picks = [(); 2].map(|()| self.random.usize(..self.delays.len().max(1)));
        let delay = picks
            .iter()
            .filter_map(|&pick| self.delays.iter().nth(pick))
            .min_by_key(|&(delay, spent)| spent + delay)
            .map(|(&delay, _)| delay);
        let Some(delay) = delay else { return 1 };
        self.delays.entry(delay).and_modify(|spent| *spent += delay);
        match self.random.u8(..8) {
            0 => delay - 1,
            1 => delay,
            2 => delay + 1,
            3 => delay * 3 / 4,
            // A little more, and round where the delay is.
            _ => delay + (delay / 10).max(3),
        }
    }

    /// A new random value for an input that has the value `old`. A BOOL is inverted. A number is mostly at or
    /// next to one that the program uses, because comparisons change their result there.
    fn value(&mut self, old: &Value, ty: &Type, memory: &[u8]) -> Option<Value> {
        let random = &mut self.random;
        let as_number = |value: Value| Some(crate::plan::as_real(&value)).filter(|number| number.is_finite());
        let mut near = || match random.u8(..8) {
            0..4 => random.choice(&self.numbers).copied(),
            4 | 5 => random.choice(&self.numeric).and_then(|variable| as_number(variable.read(memory)?)),
            6 => as_number(old.clone())
                .map(|old| (old * [0.5, 0.9, 1.1, 2.0, -1.0][random.usize(..5)]).round()),
            _ => Some(random.u64(..1 << 16).wrapping_shr(random.u32(..12)) as f64),
        };
        let base = near().unwrap_or(0.0);
        let nudge = [0.0, 0.0, 1.0, -1.0][random.usize(..4)];
        Some(match (old, ty.elementary()) {
            (Value::Bool(old), _) => Value::Bool(!old),
            (Value::Integer(_), Some(Elementary::Time)) => {
                let delay = random.choice(&self.bench.subject.setup().literals().durations).copied();
                Value::Integer(
                    delay
                        .filter(|_| random.bool())
                        .unwrap_or(self.bench.period.saturating_mul([0, 5, 100][random.usize(..3)]))
                        .into(),
                )
            }
            (Value::Integer(_), Some(elementary)) if elementary.is_temporal() => Value::Integer(
                i128::from(random.i64(0..30_000))
                    * i128::from(if elementary == Elementary::TimeOfDay { 2_000_000_000 } else { DAY }),
            ),
            (Value::Integer(old), Some(_)) if random.u8(..8) == 0 => {
                Value::Integer(old ^ 1 << random.u32(..8 * ty.size()))
            }
            (Value::Integer(_), None) if random.bool() => Value::Integer(random.i128(0..12)),
            (Value::Integer(_), _) => Value::Integer((base + nudge) as i128),
            (Value::Real(_), elementary) => {
                let value = base + nudge * [1.0, 0.125][random.usize(..2)];
                Value::Real(if elementary == Some(Elementary::Real) {
                    f64::from(value as f32)
                } else {
                    value
                })
            }
            _ => Value::Text(
                random
                    .choice(&self.bench.subject.setup().literals().texts)
                    .filter(|_| random.u8(..4) > 0)
                    .cloned()
                    .unwrap_or_default(),
            ),
        })
    }
}
