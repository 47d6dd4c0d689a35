//! The released items of `scanrig_vm`.

use std::fmt::{Debug, Display};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::value::Value;
use scanrig_lang::{Diagnostic, Query, Restart, Setup, Sources, Span, Type, Variable};
use scanrig_vm::exchange::Boundary;
use scanrig_vm::{
    Capabilities, Cause, Clock, Controller, DataSource, Expression, Fault, Frame, Snapshot, SourceError,
    Speed, TaskStatistics, Timing, Watched,
};

fn functions_and_constants() {
    let _: u64 = scanrig_vm::DEFAULT_WATCHDOG;
    let _: fn(&Setup, &str, Option<&str>, bool) -> String = scanrig_vm::call_name;
}

fn capabilities(value: Capabilities) {
    implements!(Capabilities: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    let _: bool = value.force;
    let _: bool = value.mock;
    let _: bool = value.restart;
    let _: bool = value.repeatable;
}

fn cause(value: Cause) {
    implements!(Cause: Clone + Debug + Display + Eq + PartialEq + Send + Sync);
    match value {
        Cause::DivisionByZero { dividend } => {
            let _: String = dividend;
        }
        Cause::IndexOutOfBounds { array, index, low, high } => {
            let _: String = array;
            let _: i64 = index;
            let _: i64 = low;
            let _: i64 = high;
        }
        Cause::BadAddress { address } => {
            let _: u64 = address;
        }
        Cause::MuxSelector { selector, inputs } => {
            let _: i64 = selector;
            let _: u32 = inputs;
        }
        Cause::ZeroStep => {}
        Cause::NoInstance { address } => {
            let _: u64 = address;
        }
        Cause::NotAllocated { address } => {
            let _: u64 = address;
        }
        Cause::StackOverflow { levels } => {
            let _: u32 = levels;
        }
        Cause::Flawed { errors } => {
            let _: Vec<Diagnostic> = errors;
        }
        Cause::Watchdog { fuel } => {
            let _: u64 = fuel;
        }
        _ => {}
    }
}

fn clock(value: Clock) {
    implements!(Clock: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    let Clock { now: _, cycle: _, scan_start: _, next_scan: _, next_release: _, period: _, overruns: _ } =
        value;
    let _: i64 = value.now;
    let _: u64 = value.cycle;
    let _: i64 = value.scan_start;
    let _: i64 = value.next_scan;
    let _: i64 = value.next_release;
    let _: i64 = value.period;
    let _: u64 = value.overruns;
    let _: fn(&Clock, u64) -> i64 = Clock::after_cycles;
}

fn controller() {
    implements!(Controller: DataSource + Debug + Send + Sync);
    let _: fn(&Controller) -> u64 = Controller::skipped_cycles;
    let _: fn(&Arc<Setup>, u64) -> Result<Controller, SourceError> = Controller::new;
    let _: fn(&[Arc<Setup>], u64) -> Result<Vec<Controller>, SourceError> = Controller::each;
    let _: fn(&Controller) -> Controller = Controller::restarted;
    let _: fn(&Controller) -> Option<Controller> = Controller::copy;
    let _: fn(&Controller) -> Boundary<'_> = Controller::boundary;
    let _: fn(&Controller) -> &[u8] = Controller::memory;
    let _: fn(&mut Controller) -> Option<Snapshot> = Controller::snapshot;
    let _: fn(&mut Controller, &Snapshot) -> Result<(), SourceError> = Controller::restore;
    let _: fn(&mut Controller, &mut Controller) = Controller::take_over;
    let _: fn(&mut Controller, Option<Speed>) -> Result<(), SourceError> = Controller::set_speed;
    let _: fn(&Controller, i64) -> Option<Instant> = Controller::deadline;
}

fn data_source() {
    struct Own;
    impl DataSource for Own {
        fn setup(&self) -> &Setup {
            unreachable!()
        }
        fn capabilities(&self) -> Capabilities {
            unreachable!()
        }
        fn clock(&self) -> Clock {
            unreachable!()
        }
        fn task_statistics(&self) -> Vec<TaskStatistics> {
            unreachable!()
        }
        fn read(&mut self, _: &Variable) -> Result<Value, SourceError> {
            unreachable!()
        }
        fn evaluate(&mut self, _: &Expression) -> Result<Value, SourceError> {
            unreachable!()
        }
        fn write(&mut self, _: &Variable, _: &Value) -> Result<(), SourceError> {
            unreachable!()
        }
        fn force(&mut self, _: &Variable, _: &Value) -> Result<(), SourceError> {
            unreachable!()
        }
        fn release(&mut self, _: &Variable) -> Result<(), SourceError> {
            unreachable!()
        }
        fn mock(&mut self, _: &Variable) -> Result<(), SourceError> {
            unreachable!()
        }
        fn step(&mut self, _: i64) -> Result<bool, SourceError> {
            unreachable!()
        }
    }
    let _: fn(&mut Own, i64) -> Result<(), SourceError> = <Own as DataSource>::advance;
    let _: fn(&Own) -> bool = <Own as DataSource>::may_skip;
    let _: fn(&mut Own, i64, &[Watched<'_>]) = <Own as DataSource>::skip_idle;
    let _: fn(&mut Own, &Restart) -> Result<(), SourceError> = <Own as DataSource>::restart;
    let _: fn(&mut Own, bool) -> Result<(), SourceError> = <Own as DataSource>::begin_wait;
    let _: fn(&Own) -> Option<Box<dyn DataSource>> = <Own as DataSource>::fork;
    let _: fn(&mut Own, Span) = <Own as DataSource>::announce;
    let _: fn(&mut Own, &Variable) = <Own as DataSource>::follow;
    let _: fn(&Own, &Variable) -> Option<(Frame, i64)> = <Own as DataSource>::last_write;
    let _: &dyn DataSource = &Own;
}

fn expression() {
    implements!(Expression: Debug + Send + Sync);
    let _: fn(&Arc<Setup>, Query) -> Expression = Expression::new;
    let _: fn(&Expression) -> &Type = Expression::ty;
    let _: fn(&Expression) -> Option<&[Variable]> = Expression::reads;
    let _: fn(&Expression) -> Result<(), SourceError> = Expression::prepare;
}

fn fault(value: Fault) {
    implements!(Fault: Clone + Debug + Eq + PartialEq + Send + Sync);
    let _: Cause = value.cause;
    let _: Vec<Frame> = value.stack;
    let _: u64 = value.cycle;
    let _: i64 = value.time;
    let _: fn(&Fault) -> Span = Fault::origin;
    let _: fn(&Fault, &Sources) -> Diagnostic = Fault::to_diagnostic;
}

fn frame(value: Frame) {
    implements!(Frame: Clone + Debug + Display + Eq + PartialEq + Send + Sync);
    let _: Span = value.origin;
    let _: String = value.pou;
    let _: Option<String> = value.instance;
    let _: bool = value.is_bundled;
}

fn snapshot() {
    implements!(Snapshot: Clone + Debug + Send + Sync);
}

fn source_error(value: SourceError) {
    implements!(SourceError: Clone + Debug + Display + Send + Sync + std::error::Error);
    match value {
        SourceError::Fault(..) => {}
        SourceError::Paused => {}
        SourceError::Device(..) => {}
        SourceError::Failed(..) => {}
        _ => {}
    }
    let _: fn(Box<Fault>) -> SourceError = SourceError::Fault;
    let _: fn(String) -> SourceError = SourceError::Device;
    let _: fn(String) -> SourceError = SourceError::Failed;
}

fn speed() {
    implements!(
        Speed: Clone + Copy + Debug + Display + FromStr<Err = String> + PartialEq + PartialOrd
            + Send + Sync
    );
    let _: Speed = Speed::REAL;
    let _: fn(f64) -> Option<Speed> = Speed::new;
    let _: fn(Speed) -> f64 = Speed::factor;
}

fn task_statistics(value: TaskStatistics) {
    implements!(TaskStatistics: Clone + Debug + Eq + PartialEq + Send + Sync);
    let _: String = value.name;
    let _: u64 = value.scans;
    let _: u64 = value.overruns;
    let _: u64 = value.skipped;
    let _: Option<i64> = value.last_overrun;
    let _: Option<Timing> = value.timing;
}

fn timing(value: Timing) {
    implements!(Timing: Clone + Debug + Eq + PartialEq + Send + Sync);
    let _: i64 = value.last;
    let _: i64 = value.minimum;
    let _: i64 = value.mean;
    let _: i64 = value.p99;
    let _: i64 = value.maximum;
    let _: i64 = value.mean_jitter;
    let _: i64 = value.jitter;
    let _: Vec<(i64, u64)> = value.histogram;
}

fn watched<'a>(value: Watched<'a>) {
    implements!(Watched<'static>: Clone + Copy + Debug + Send + Sync);
    match value {
        Watched::Variable(..) => {}
        Watched::Expression(..) => {}
        _ => {}
    }
    let _: fn(&'a Variable) -> Watched<'a> = Watched::Variable;
    let _: fn(&'a Expression) -> Watched<'a> = Watched::Expression;
}
