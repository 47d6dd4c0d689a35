//! The interface that each protocol's client implements.
//!
//! A *point* is one value that a device can read or write, paired with the program's variable for it. It has
//! nothing to do with the points of stepped code or of dialects. A *map* is the list in a device's settings
//! that says where each variable is on the device. Without a map, Modbus goes by direct addresses, and
//! EtherNet/IP takes a variable's name as its tag.
//!
//! `Kind::open` makes a client. Its user first asks for points, which sends nothing, and then reads and
//! writes them by their numbers.

use scanrig_lang::{Value, Variable};
use scanrig_vm::SourceError;

use crate::access::NoPoint;

/// A value that a device has, and the variable that mirrors it.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// The number by which [`Protocol::read`] and [`Protocol::write`] know the point.
    pub number: usize,
    /// The variable that mirrors the value. It can be larger than the one that was asked for, such as the
    /// word around a bit.
    pub variable: Variable,
    /// Whether the protocol can write the point. Whether the user allows writes to the device is checked
    /// elsewhere.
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

    /// The points that are known without naming a variable: those of the device's map, or else of the
    /// protocol's default map. EtherNet/IP has no default map, so its list is then empty.
    ///
    /// Remote I/O takes its inputs and outputs from this list, and `Remote::listed` passes it on.
    fn listed(&self) -> Vec<Point>;

    /// Reads the value of each of `points`, in their order, with as few requests as possible.
    fn read(&mut self, points: &[usize]) -> Result<Vec<Value>, SourceError>;

    /// Writes with as few requests as possible. Where two points overlap on the device, the later value wins.
    /// Nothing is written if one of the values does not fit.
    fn write(&mut self, values: &[(usize, Value)]) -> Result<(), SourceError>;
}
