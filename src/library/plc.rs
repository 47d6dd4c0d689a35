//! A simulated controller whose variables are written and read by name.

use std::fmt::Display;
use std::time::Duration;

use scanrig_lang::limits::with_deep_stack;
use scanrig_lang::{Diagnostic, Elementary, Sources, Span, Type, Value, Variable};
use scanrig_vm::{Controller, DataSource, SourceError};
use scanrig_workbench::message::{Unplaced, not_started};
use scanrig_workbench::{Error, Notice, Project, codes};

/// A simulated controller. Its time is virtual, and passes only in [`Plc::wait`] and [`Plc::wait_cycles`].
///
/// Variables have the same names as in a test: `Start`, `main.timer.ET` or `%IX0.0`, in any letter case.
pub struct Plc {
    /// This is `None` only while the controller is dropped.
    controller: Option<Controller>,
    /// The texts that the place of a fault points into.
    sources: Sources,
    warnings: Vec<Diagnostic>,
}

impl Plc {
    pub(super) fn start(project: &mut Project) -> Result<Plc, Error> {
        if !project.devices().is_empty() {
            let message = "`start` needs the simulator, but the options name a device";
            return Err(codes::NEEDS_SIMULATOR.unplaced_error(message).into());
        }
        // An earlier run of the tests may have changed these options.
        project.options.has_coverage = false;
        project.options.reports_mistakes = true;
        let mut found = Vec::new();
        let program = project.compile(&mut |notice| {
            if let Notice::Checked { warnings, .. } = notice {
                found.extend_from_slice(warnings);
            }
        })?;
        project.check_can_run(&program)?;
        let controller = Controller::new(program.controller(), project.watchdog()).map_err(not_started)?;
        Ok(Plc { controller: Some(controller), sources: project.sources.clone(), warnings: found })
    }

    /// The warnings and notes about the program.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes a variable once. The program may overwrite the value in its next scan.
    ///
    /// The value is read from its text, so `true`, `42`, `1.5` and IEC literals such as `"T#5s"` all work.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<(), Error> {
        self.with_controller(|controller, sources| {
            let variable = find(controller, name)?;
            variable.check_writable()?;
            let value = Value::parse(&value.to_string(), variable.ty())?;
            controller.write(&variable, &value).map_err(|cause| failure(cause, sources))
        })
    }

    /// The value of a variable. It is an error if the variable's type does not suit `T`.
    pub fn read<T: FromValue>(&mut self, name: &str) -> Result<T, Error> {
        self.with_controller(|controller, sources| {
            let variable = find(controller, name)?;
            variable.check_readable()?;
            let value = controller.read(&variable).map_err(|cause| failure(cause, sources))?;
            T::from_value(&value, variable.ty()).ok_or_else(|| {
                let (ty, wanted) = (variable.ty(), std::any::type_name::<T>());
                let message = format!(
                    "`{name}` is the {ty} {}, which cannot be read as {wanted}",
                    value.to_literal(ty)
                );
                codes::ACCESS_REFUSED.unplaced_error(message).into()
            })
        })
    }

    /// Runs every scan that starts within `time`. The time is simulated, and not waited for.
    pub fn wait(&mut self, time: Duration) -> Result<(), Error> {
        self.advance(scanrig_cptest::Duration::Time(time.as_nanos().try_into().unwrap_or(i64::MAX)))
    }

    /// Runs so many cycles. A cycle is one period of the fastest task.
    pub fn wait_cycles(&mut self, cycles: u64) -> Result<(), Error> {
        self.advance(scanrig_cptest::Duration::Cycles(cycles))
    }

    fn advance(&mut self, length: scanrig_cptest::Duration) -> Result<(), Error> {
        self.with_controller(|controller, sources| {
            let end = length
                .checked_end(controller.clock())
                .map_err(|cause| codes::RUN_TOO_LONG.unplaced_error(cause))?;
            controller.advance(end).map_err(|cause| failure(cause, sources))
        })
    }

    /// Does `work` on a stack that is deep enough for any program.
    fn with_controller<T>(&mut self, work: impl FnOnce(&mut Controller, &Sources) -> T) -> T {
        let Some(controller) = &mut self.controller else { unreachable!("only `drop` takes the controller") };
        with_deep_stack(|| work(controller, &self.sources))
    }
}

impl Drop for Plc {
    /// The controller holds the program's trees, and dropping a tree recurses as deeply as the tree is nested.
    fn drop(&mut self) {
        with_deep_stack(|| self.controller = None);
    }
}

fn find(controller: &Controller, name: &str) -> Result<Variable, Diagnostic> {
    controller.setup().variable(name, Span::NOWHERE)
}

fn failure(cause: SourceError, sources: &Sources) -> Error {
    match cause {
        SourceError::Fault(fault) => Error::faulted(fault.to_diagnostic(sources), sources),
        other => codes::ACCESS_REFUSED.unplaced_error(other).into(),
    }
}

/// A Rust type that [`Plc::read`] can return.
pub trait FromValue: Sized {
    /// Converts `value`, whose IEC type is `ty`. The result is `None` if the type or the value does not suit.
    fn from_value(value: &Value, ty: &Type) -> Option<Self>;
}

/// Any single value, as it is.
impl FromValue for Value {
    fn from_value(value: &Value, _: &Type) -> Option<Value> {
        Some(value.clone())
    }
}

/// Any single value, as the text that a trace shows for it: the name of an enumeration's value, for example.
impl FromValue for String {
    fn from_value(value: &Value, ty: &Type) -> Option<String> {
        Some(value.to_text(ty))
    }
}

/// A BOOL.
impl FromValue for bool {
    fn from_value(value: &Value, _: &Type) -> Option<bool> {
        if let Value::Bool(value) = *value { Some(value) } else { None }
    }
}

/// A REAL or an LREAL.
impl FromValue for f64 {
    fn from_value(value: &Value, _: &Type) -> Option<f64> {
        if let Value::Real(value) = *value { Some(value) } else { None }
    }
}

/// A TIME that is not negative.
impl FromValue for Duration {
    fn from_value(value: &Value, ty: &Type) -> Option<Duration> {
        match (value, ty.elementary()) {
            (&Value::Integer(nanoseconds), Some(Elementary::Time)) => {
                nanoseconds.try_into().ok().map(Duration::from_nanos)
            }
            _ => None,
        }
    }
}

macro_rules! integers_from_value {
    ($($integer:ty),*) => {$(
        /// An integer or a bit string whose value fits.
        impl FromValue for $integer {
            fn from_value(value: &Value, ty: &Type) -> Option<$integer> {
                match *value {
                    Value::Integer(value) if ty.elementary()?.is_integer() => value.try_into().ok(),
                    _ => None,
                }
            }
        }
    )*};
}

integers_from_value!(i8, i16, i32, i64, u8, u16, u32, u64);
