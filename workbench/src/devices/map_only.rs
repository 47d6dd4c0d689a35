//! Declares the variables of a project that has no program, from the maps of its devices.

use std::collections::BTreeMap;
use std::fmt::Write;

use scanrig_lang::{ControllerSetting, Diagnostic, Elementary, FileId, Options, Sources};
use scanrig_link::{Device, Entry};

use crate::codes;
use crate::message::Unplaced;

/// What the names of a map make of a variable: `a.b` a structure, and `a[3]` an array.
enum Shape {
    Unknown,
    /// A value of the elementary type with this name.
    Single(String),
    /// The name and shape of each field, by that name in capitals.
    Fields(BTreeMap<String, (String, Shape)>),
    /// The lowest and highest index of each dimension, and the shape of the elements.
    Array(Vec<(i32, i32)>, Box<Shape>),
}

impl Shape {
    /// Adds a part of type `ty` at `path`, which is empty or starts with `.` or `[`.
    /// The result is `None` if the path is malformed, or contradicts the parts that were added before.
    fn add(&mut self, path: &str, ty: &str) -> Option<()> {
        if matches!(self, Shape::Unknown) {
            *self = match path.chars().next() {
                None => Shape::Single(ty.into()),
                Some('.') => Shape::Fields(BTreeMap::new()),
                Some(_) => Shape::Array(Vec::new(), Box::new(Shape::Unknown)),
            };
        }
        match self {
            Shape::Single(known) if path.is_empty() && known.eq_ignore_ascii_case(ty) => Some(()),
            Shape::Fields(fields) => {
                let path = path.strip_prefix('.')?;
                let (name, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
                let is_name = name.starts_with(|c: char| !c.is_ascii_digit())
                    && name.chars().all(|c| c.is_alphanumeric() || c == '_');
                is_name.then(|| {
                    fields.entry(name.to_uppercase()).or_insert((name.into(), Shape::Unknown)).1.add(rest, ty)
                })?
            }
            Shape::Array(bounds, element) => {
                let (indexes, rest) = path.strip_prefix('[')?.split_once(']')?;
                let indexes: Vec<i32> =
                    indexes.split(',').map(|index| index.trim().parse().ok()).collect::<Option<_>>()?;
                if bounds.is_empty() {
                    *bounds = indexes.iter().map(|&index| (index, index)).collect();
                }
                for ((low, high), &index) in bounds.iter_mut().zip(&indexes) {
                    (*low, *high) = (index.min(*low), index.max(*high));
                }
                (bounds.len() == indexes.len()).then(|| element.add(rest, ty))?
            }
            _ => None,
        }
    }

    /// The type of this shape, as it is written in a declaration. The structures that it needs are added to `types`.
    fn declare(&self, types: &mut Vec<String>) -> String {
        match self {
            Shape::Unknown => String::new(),
            Shape::Single(ty) => ty.clone(),
            Shape::Fields(_) => {
                let fields = self.fields(types);
                types.push(format!(
                    "TYPE Map_Structure_{} : STRUCT\n{fields}END_STRUCT END_TYPE\n",
                    types.len()
                ));
                format!("Map_Structure_{}", types.len() - 1)
            }
            Shape::Array(bounds, element) => {
                let bounds: Vec<String> = bounds.iter().map(|(low, high)| format!("{low}..{high}")).collect();
                format!("ARRAY[{}] OF {}", bounds.join(", "), element.declare(types))
            }
        }
    }

    /// The declarations of this shape's fields, one on each line. The structures that they need are added to `types`.
    fn fields(&self, types: &mut Vec<String>) -> String {
        let Shape::Fields(fields) = self else { return String::new() };
        fields.values().map(|(name, shape)| format!("  {name} : {};\n", shape.declare(types))).collect()
    }
}

/// The source of a controller that has the variables of `devices`, and does nothing.
fn source<'a>(devices: impl Iterator<Item = &'a Device>) -> Result<String, Diagnostic> {
    const MOST_PARTS: usize = 32;
    let mut globals = Shape::Fields(BTreeMap::new());
    let mut located = String::new();
    let mut types = Vec::new();
    for entry @ Entry { name, span, .. } in devices.flat_map(|device| &device.map) {
        let ty = entry.declared_type();
        if Elementary::named(ty).is_none() && !ty.eq_ignore_ascii_case("STRING") {
            return Err(codes::UNDECLARABLE_MAP_ENTRY
                .error(*span, format!("the map's `{name}` has the unknown type `{ty}`"))
                .with_hint("write a type such as BOOL, INT, DINT or REAL"));
        } else if name.starts_with('%') && name[1..].chars().all(|c| c.is_ascii_alphanumeric() || c == '.') {
            _ = writeln!(located, "  AT {name} : {ty};");
        } else if name.matches(['.', '[']).count() > MOST_PARTS
            || globals.add(&format!(".{name}"), ty).is_none()
        {
            return Err(codes::UNDECLARABLE_MAP_ENTRY.error(*span, format!("the map's `{name}` is not a valid name, or conflicts with an earlier entry"))
                .with_hint("names look like `Level`, `Pump.Speed` or `Recipe[3]`, and the elements of an array have one type"));
        }
    }
    let globals = globals.fields(&mut types);
    Ok(format!("{}VAR_GLOBAL\n{globals}{located}END_VAR\nPROGRAM Map_Only\nEND_PROGRAM\n", types.concat()))
}

/// Gives each controller of `devices` a source that declares its map. The result has the source of the
/// devices that name no controller.
pub fn declare(
    devices: &[Device],
    options: &mut Options,
    sources: &mut Sources,
) -> Result<Vec<FileId>, Diagnostic> {
    let mut shared = Vec::new();
    for (position, device) in devices.iter().enumerate() {
        let is_beside = |other: &&Device| other.controller == device.controller;
        if device.map.is_empty() && options.is_hollow {
            return Err(codes::ONLY_DEVICE_MAPS
                .unplaced_error(format!("the project has no program, and {} has no map", device.title()))
                .with_hint("name a device of project.ron, or write `--source DEVICE=URL`"));
        } else if devices[..position].iter().any(|other| is_beside(&other)) {
            continue;
        }
        let file =
            sources.add(format!("(the map of {})", device.name.0), source(devices.iter().filter(is_beside))?);
        match &device.controller {
            Some(name) => options.controllers.push(ControllerSetting::new(
                (name.clone(), device.name.1),
                vec![file],
                options.rules.clone(),
            )),
            None => shared.push(file),
        }
    }
    Ok(shared)
}
