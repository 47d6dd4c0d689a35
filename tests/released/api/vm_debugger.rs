//! The released items of `scanrig_vm::debugger`.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use scanrig_lang::value::Value;
use scanrig_lang::{PouId, Restart, Setup, Span, Variable, Viewpoint};
use scanrig_vm::debugger::{
    Activation, Advance, Breakpoint, Change, Debugger, Edit, Explanation, Halt, Hit, Ignore, Moment,
    Observer, Proxy, Rewind, Sample, Scope, Standing, Trigger, Writer,
};
use scanrig_vm::exchange::Boundary;
use scanrig_vm::{DataSource, Expression, Fault, SourceError, Speed};

fn functions_and_constants() {
    let _: usize = scanrig_vm::debugger::DEFAULT_HISTORY;
}

fn activation(value: Activation) {
    implements!(Activation: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    let _: Span = value.origin;
    let _: Viewpoint = value.viewpoint;
}

fn advance(value: Advance) {
    implements!(Advance: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Advance::Continue => {}
        Advance::Step => {}
        Advance::Next => {}
        Advance::Finish => {}
        Advance::Cycles(..) => {}
        Advance::Until(..) => {}
        Advance::Instant => {}
        _ => {}
    }
    let _: fn(u64) -> Advance = Advance::Cycles;
    let _: fn(i64) -> Advance = Advance::Until;
}

fn breakpoint(value: Breakpoint) {
    implements!(Breakpoint: Debug + Send + Sync);
    let _: u32 = value.number;
    let _: Trigger = value.trigger;
    let _: Option<Expression> = value.condition;
    let _: bool = value.is_enabled;
    let _: Ignore = value.ignore;
    let _: u64 = value.hits;
    let _: fn(u32, Trigger, Option<Expression>) -> Breakpoint = Breakpoint::new;
}

fn change(value: Change) {
    implements!(Change: Clone + Debug + Send + Sync);
    let _: Variable = value.variable;
    let _: Value = value.old;
    let _: Value = value.new;
    let _: Writer = value.writer;
}

fn debugger() {
    implements!(Debugger: DataSource + Send);
    let _: fn(&mut Debugger, Rewind) -> Result<Halt, SourceError> = Debugger::rewind;
    fn why<T>(
        this: &mut Debugger,
        variable: &Variable,
        inspect: impl FnOnce(&mut Debugger, Change) -> T,
    ) -> Result<Explanation<T>, SourceError> {
        Debugger::why(this, variable, inspect)
    }
    let _: fn(&Debugger) -> &[Breakpoint] = Debugger::breakpoints;
    fn edit_breakpoints<T>(this: &mut Debugger, edit: impl FnOnce(&mut Vec<Breakpoint>) -> T) -> T {
        Debugger::edit_breakpoints(this, edit)
    }
    let _: fn(&Debugger, &Variable) -> Result<Variable, SourceError> = Debugger::watchable;
    let _: fn(&mut Debugger, Advance) -> Result<Halt, SourceError> = Debugger::advance_by;
    let _: fn(&Debugger) -> Option<&Fault> = Debugger::fault;
    let _: fn(&Debugger) -> Option<usize> = Debugger::task;
    let _: fn(&Debugger) -> Vec<usize> = Debugger::interrupted_tasks;
    let _: fn(&Debugger) -> Vec<Activation> = Debugger::stack;
    let _: fn(&Debugger, &Variable) -> bool = Debugger::is_forced;
    let _: fn(&Debugger) -> &[Variable] = Debugger::forced;
    let _: fn(&Debugger, Viewpoint, usize) -> Option<Value> = Debugger::wire;
    let _: fn(&mut Debugger, Box<dyn Proxy>) = Debugger::stand_for;
    let _: fn(&mut Debugger) -> Option<&mut (dyn Proxy + 'static)> = Debugger::proxy;
    let _: fn(&mut Debugger, &Variable) -> Option<Value> = Debugger::stale_value;
    let _: fn(&mut Debugger, Vec<Variable>) = Debugger::sample;
    let _: fn(&mut Debugger) -> Vec<Sample> = Debugger::take_samples;
    let _: fn(&mut Debugger) -> Option<Halt> = Debugger::take_halt;
    let _: fn(&mut Debugger) -> Vec<(Moment, i64, Edit, Span)> = Debugger::take_edits;
    let _: fn(&Arc<Setup>, u64, usize) -> Result<Debugger, SourceError> = Debugger::new;
    let _: fn(&mut Debugger) = Debugger::start_over;
    let _: fn(&mut Debugger, &mut Debugger) = Debugger::take_over;
    let _: fn(&Debugger) -> Boundary<'_> = Debugger::boundary;
    let _: fn(&Debugger) -> &Arc<Setup> = Debugger::shared_setup;
    let _: fn(&mut Debugger, Arc<AtomicBool>) = Debugger::interrupt;
    let _: fn(&mut Debugger, Option<Observer>) = Debugger::observe;
    let _: fn(&mut Debugger, Option<Speed>) -> Result<(), SourceError> = Debugger::set_speed;
    let _: fn(&Debugger) -> Option<Instant> = Debugger::deadline;
    let _: fn(&Debugger) -> Moment = Debugger::moment;
    let _: fn(&Debugger) -> bool = Debugger::is_in_scan;
    let _: fn(&Debugger) -> usize = Debugger::history_bytes;
    let _: fn(&mut Debugger) = Debugger::drop_future;
    let _: fn(&mut Debugger) -> usize = Debugger::take_dropped_writes;
    let _: fn(&mut Debugger, i64, &Variable, Value) = Debugger::plan_write;
    let _: fn(&mut Debugger, i64) = Debugger::write_planned;
}

fn edit(value: Edit) {
    implements!(Edit: Clone + Debug + Send + Sync);
    match value {
        Edit::Write(..) => {}
        Edit::Force(..) => {}
        Edit::Release(..) => {}
        Edit::Mock(..) => {}
        Edit::Restart(..) => {}
    }
    let _: fn(Variable, Value) -> Edit = Edit::Write;
    let _: fn(Variable, Value) -> Edit = Edit::Force;
    let _: fn(Variable) -> Edit = Edit::Release;
    let _: fn(Variable) -> Edit = Edit::Mock;
    let _: fn(Restart) -> Edit = Edit::Restart;
}

fn explanation<T>(value: Explanation<T>) {
    implements!(Explanation<()>: Debug + Send + Sync);
    match value {
        Explanation::Found(..) => {}
        Explanation::Nothing { has_forgotten } => {
            let _: bool = has_forgotten;
        }
        Explanation::Interrupted => {}
    }
    let _: fn(T) -> Explanation<T> = Explanation::Found;
}

fn halt(value: Halt) {
    implements!(Halt: Clone + Debug + Send + Sync);
    match value {
        Halt::Arrived => {}
        Halt::Hit(..) => {}
        Halt::Fault(..) => {}
        Halt::Interrupted => {}
        Halt::Observed => {}
        Halt::Dormant => {}
        Halt::Oldest { has_forgotten } => {
            let _: bool = has_forgotten;
        }
        _ => {}
    }
    let _: fn(Vec<Hit>) -> Halt = Halt::Hit;
    let _: fn(Box<Fault>) -> Halt = Halt::Fault;
}

fn hit(value: Hit) {
    implements!(Hit: Clone + Debug + Send + Sync);
    let _: u32 = value.number;
    let _: Option<Change> = value.change;
    let _: Option<SourceError> = value.problem;
}

fn ignore(value: Ignore) {
    implements!(Ignore: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Ignore::Next(..) => {}
        Ignore::All => {}
    }
    let _: fn(u64) -> Ignore = Ignore::Next;
}

fn moment() {
    implements!(Moment: Clone + Copy + Debug + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync);
    let _: fn(Moment) -> bool = Moment::is_in_scan;
}

fn observer(value: Observer) -> Box<dyn FnMut(&mut Debugger) -> bool + Send> {
    value
}

fn proxy() {
    struct Own;
    impl Proxy for Own {
        fn standing(&mut self, _: &Variable) -> Standing {
            unreachable!()
        }
        fn news(&mut self) -> Vec<(Variable, Value)> {
            unreachable!()
        }
        fn write(&mut self, _: &Variable, _: &Value) -> Result<(), SourceError> {
            unreachable!()
        }
        fn problem(&mut self) -> Option<String> {
            unreachable!()
        }
    }
    let _: &dyn Proxy = &Own;
}

fn rewind(value: Rewind) {
    implements!(Rewind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Rewind::Back => {}
        Rewind::Step => {}
        Rewind::Cycles(..) => {}
        Rewind::Continue => {}
        _ => {}
    }
    let _: fn(u64) -> Rewind = Rewind::Cycles;
}

fn sample(value: Sample) {
    implements!(Sample: Clone + Debug + Send + Sync);
    let _: usize = value.series;
    let _: i64 = value.time;
    let _: Value = value.value;
}

fn scope(value: Scope) {
    implements!(Scope: Clone + Copy + Debug + Send + Sync);
    match value {
        Scope::Every(..) => {}
        Scope::Instance(..) => {}
    }
    let _: fn(PouId) -> Scope = Scope::Every;
    let _: fn(Viewpoint) -> Scope = Scope::Instance;
    let _: fn(Scope) -> PouId = Scope::pou;
    let _: fn(Scope, Viewpoint) -> bool = Scope::covers;
}

fn standing(value: Standing) {
    implements!(Standing: Clone + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Standing::Fresh => {}
        Standing::Stale => {}
        Standing::Unknown(..) => {}
    }
    let _: fn(String) -> Standing = Standing::Unknown;
}

fn trigger(value: Trigger) {
    implements!(Trigger: Clone + Debug + Send + Sync);
    match value {
        Trigger::Point(..) => {}
        Trigger::Entry(..) => {}
        Trigger::Change(..) => {}
        _ => {}
    }
    let _: fn(Scope, Span) -> Trigger = Trigger::Point;
    let _: fn(Scope) -> Trigger = Trigger::Entry;
    let _: fn(Variable) -> Trigger = Trigger::Change;
}

fn writer(value: Writer) {
    implements!(Writer: Clone + Copy + Debug + Send + Sync);
    match value {
        Writer::Code(..) => {}
        Writer::Outside(..) => {}
        _ => {}
    }
    let _: fn(Span, Option<Viewpoint>) -> Writer = Writer::Code;
    let _: fn(Span) -> Writer = Writer::Outside;
}
