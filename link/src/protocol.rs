//! The interface that each protocol's client implements.

use scanrig_lang::{Value, Variable};
use scanrig_vm::SourceError;

use crate::access::NoPoint;

/// A value that a device has, and the variable that mirrors it.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// The number by which [`Protocol::read`] and [`Protocol::write`] know the point.
    pub number: usize,
    pub variable: Variable,
    pub is_writable: bool,
}

/// The connection to one device. It connects when it needs to, also after a failure.
///
/// A [`SourceError::Device`] says which request failed, and why; the caller adds the device's name.
/// A [`SourceError::Failed`] is a name or a value that does not fit the device.
pub(crate) trait Protocol: Send {
    /// The point that is `variable`, or of which `variable` is a part. Nothing is sent.
    fn point(&mut self, variable: &Variable) -> Result<Point, NoPoint>;

    /// The point through which `variable` is written. A protocol that can change a single bit gives that bit a point.
    fn point_to_write(&mut self, variable: &Variable) -> Result<Point, NoPoint> {
        self.point(variable)
    }

    /// The points of the device's map, or of the protocol's default map.
    fn listed(&self) -> Vec<Point>;

    /// Reads the value of each of `points`, in their order, with as few requests as possible.
    fn read(&mut self, points: &[usize]) -> Result<Vec<Value>, SourceError>;

    /// Writes with as few requests as possible. Where two points overlap on the device, the later value wins.
    /// Nothing is written if one of the values does not fit.
    fn write(&mut self, values: &[(usize, Value)]) -> Result<(), SourceError>;
}
