//! One variable and its tag: where the tag may be, whether their types agree, and how a value is converted.

use scanrig_lang::{Elementary, StringType, Type, Value, Variable, printable};
use scanrig_vm::SourceError;

use super::session::Broken;
use super::transfer::{Change, Write};
use crate::enip::Malformed;
use crate::enip::data::{TagData, TagType};
use crate::enip::message::BitChange;
use crate::enip::tag_name::TagName;
use crate::scaling::Scaling;

/// A place on the device where a variable may be.
#[derive(Clone)]
pub struct Location {
    /// The tag as messages name it.
    pub label: String,
    pub name: TagName,
    /// Whether `name` is right only if the tag is a BOOL array that is packed into words.
    pub is_packed: bool,
}

/// How the bytes of a tag hold the value of its variable.
#[derive(Clone)]
pub enum Layout {
    /// A BOOL or a number of this type.
    Scalar(Type),
    /// One bit of an integer with `size` bytes.
    Bit {
        size: usize,
        bit: u8,
    },
    Text {
        capacity: usize,
    },
}

/// What the first read has shown about a tag.
pub struct Found {
    pub location: Location,
    pub layout: Layout,
    /// The data that was read last.
    pub data: TagData,
}

/// A variable, and what is known of its tag on the device.
pub struct Tag {
    pub variable: Variable,
    /// The names that the tag may have. The first one that the device knows is used.
    pub names: Vec<String>,
    pub scaling: Scaling,
    pub found: Option<Found>,
}

fn is_bit_string(ty: &Type) -> bool {
    use Elementary::{Byte, Dword, Lword, Word};
    matches!(ty.elementary(), Some(Byte | Word | Dword | Lword))
}

impl Found {
    fn malformed(&self, cause: Malformed) -> SourceError {
        SourceError::Device(format!("reading {} failed: {}", self.location.label, Broken::from(cause).0))
    }

    fn raw_value(&self) -> Result<Value, Malformed> {
        Ok(match self.layout {
            Layout::Scalar(ref ty) => {
                let bytes = self.data.sized(ty.size() as usize)?;
                if ty.is_bool() {
                    // TRUE is 1 on some controllers, and 255 on others.
                    Value::Bool(bytes != [0])
                } else {
                    Value::decode(bytes, ty).ok_or(Malformed("it holds no number"))?
                }
            }
            Layout::Bit { size, bit } => {
                Value::Bool(self.data.sized(size)?[usize::from(bit / 8)] >> (bit % 8) & 1 == 1)
            }
            Layout::Text { capacity } => Value::Text(self.data.text(capacity)?.into()),
        })
    }
}

impl Tag {
    pub fn new(variable: Variable, names: Vec<String>, scaling: Scaling) -> Tag {
        Tag { variable, names, scaling, found: None }
    }

    /// Whether the variable is a STRING. A WSTRING does not count.
    pub fn is_text(&self) -> bool {
        matches!(self.variable.ty(), Type::String(string) if !string.wide)
    }

    /// The places to try, in order.
    pub fn locations(&self) -> Result<Vec<Location>, SourceError> {
        let mut locations = Vec::new();
        for label in &self.names {
            let name = TagName::parse(label).map_err(|reason| {
                SourceError::Failed(format!("`{}` is not the name of a tag: {reason}", printable(label)))
            })?;
            if let Some(name) = name.in_packed_array().filter(|_| self.variable.ty().is_bool()) {
                locations.push(Location { label: label.clone(), name, is_packed: true });
            }
            locations.push(Location { label: label.clone(), name, is_packed: false });
        }
        Ok(locations)
    }

    /// The error for a tag that is `what`, which the variable cannot stand for.
    pub fn mismatch(&self, location: &Location, what: &str) -> SourceError {
        let (name, ty) = (self.variable.name(), self.variable.ty());
        SourceError::Failed(format!("the tag `{}` is {what}, but `{name}` is {ty}", location.label))
    }

    /// How a tag of a built-in type holds the variable. No value may be lost: a REAL tag does not fit an INT.
    pub fn layout(&self, location: &Location, tag_type: TagType) -> Result<Layout, SourceError> {
        let ty = self.variable.ty();
        let is_number = !ty.is_bool() && !matches!(ty, Type::String(_));
        let capacity = tag_type.string_capacity();
        let what = match (tag_type.elementary(), tag_type) {
            (Some(elementary), _) => Type::from(elementary).to_string(),
            _ if capacity.is_some() => "STRING".into(),
            (None, TagType::Structure(_)) => "a structure".into(),
            (None, TagType::Atomic(code)) => format!("of the unsupported CIP type 0x{code:02X}"),
        };
        let wire = tag_type.elementary().map(Type::from);
        let is_real = |ty: &Type| ty.elementary().is_some_and(Elementary::is_real);
        let integer_size = wire.as_ref().filter(|wire| !wire.is_bool() && !is_real(wire)).map(Type::size);

        if let Some(bit) = location.name.bit {
            let Some(size) = integer_size.filter(|size| u32::from(bit) < 8 * size) else {
                let label = &location.label;
                return Err(SourceError::Failed(format!(
                    "there is no tag `{label}`: it would be bit {bit} of {what}"
                )));
            };
            let layout = (ty.is_bool() || is_number).then_some(Layout::Bit { size: size as usize, bit });
            return layout.ok_or_else(|| self.mismatch(location, "a bit"));
        }
        // In a BOOL array, this index would choose a whole word. Only a DWORD variable says that a word is meant.
        let may_be_packed = tag_type == TagType::DWORD && location.name.in_packed_array().is_some();
        if may_be_packed && ty.elementary() != Some(Elementary::Dword) {
            return Err(self.mismatch(location, "in an array of BOOL or DWORD"));
        }
        let layout = match wire {
            None => capacity.filter(|_| self.is_text()).map(|capacity| Layout::Text { capacity }),
            Some(wire) if wire.is_bool() => ty.is_bool().then_some(Layout::Scalar(wire)),
            Some(wire) if is_real(&wire) => is_real(ty).then_some(Layout::Scalar(wire)),
            // Logix keeps a WORD in an INT. Its highest bit is then a bit like the others, and not a sign.
            Some(wire) if is_bit_string(ty) && wire.size() == ty.size() && self.scaling.is_none() => {
                Some(Layout::Scalar(ty.clone()))
            }
            Some(wire) => is_number.then_some(Layout::Scalar(wire)),
        };
        layout.ok_or_else(|| self.mismatch(location, &what))
    }

    pub fn found(&self) -> Result<&Found, SourceError> {
        let unread = || SourceError::Failed(format!("`{}` has not been read", self.variable.name()));
        self.found.as_ref().ok_or_else(unread)
    }

    /// The value of the variable at the last read.
    pub fn value(&self) -> Result<Value, SourceError> {
        let found = self.found()?;
        let raw = match found.raw_value().map_err(|cause| found.malformed(cause))? {
            Value::Bool(is_on) if !self.variable.ty().is_bool() => Value::Integer(is_on.into()),
            raw => raw,
        };
        self.scaling.inward(raw, &self.variable)
    }

    /// The write that gives the variable this `value`.
    pub fn write(&self, value: &Value) -> Result<Write, SourceError> {
        let Found { location, layout, data } = self.found()?;
        let outward = |wire: &Type| self.scaling.outward(value, &self.variable, wire);
        let misfit = |what: &str| {
            let (shown, name) = (value.to_literal(self.variable.ty()), self.variable.name());
            SourceError::Failed(format!("{shown} does not fit `{name}`, which is {what} on the device"))
        };
        let change = match *layout {
            Layout::Scalar(ref wire) => {
                let bytes = outward(wire)?.encode(wire).ok_or_else(|| misfit(&wire.to_string()))?;
                Change::Whole(TagData { ty: data.ty, bytes })
            }
            Layout::Bit { size, bit } => match outward(&Elementary::Lint.into()) {
                Ok(Value::Integer(number @ (0 | 1))) => {
                    Change::Bits { size, change: BitChange::of(bit, number == 1) }
                }
                _ => return Err(misfit("a bit")),
            },
            Layout::Text { capacity } => {
                match outward(&Type::String(StringType::new(false, capacity as u32)))? {
                    Value::Text(text) => Change::Whole(data.with_text(&text)),
                    _ => return Err(misfit("a string")),
                }
            }
        };
        Ok(Write { path: location.name.path(), change })
    }
}
