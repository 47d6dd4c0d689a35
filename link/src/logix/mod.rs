//! The client for the tags of a Logix or Micro800 controller, over EtherNet/IP.
//!
//! The client needs neither a CIP connection nor a tag list. The first read of a tag shows where the tag is and
//! which type it has. Values are converted to and from that type.
//!
//! The layers, from the top: this file finds the tag of each variable, `tag` converts values, `transfer`
//! packs reads and writes into messages, and `session` sends those.

mod custom_string;
mod session;
mod tag;
mod transfer;

use std::collections::VecDeque;
use std::sync::Arc;

use scanrig_lang::{Diagnostic, Setup, Span, Type, Value, Variable};
use scanrig_vm::SourceError;

use self::session::{Broken, Session};
use self::tag::{Found, Layout, Location, Tag};
use self::transfer::{Change, Read, Reading, Transfer, Write, WriteError};
use crate::access::NoPoint;
use crate::enip::data::{TagData, TagType};
use crate::protocol::{Point, Protocol};
use crate::scaling::Scaling;
use crate::{Device, codes};

struct LogixClient {
    transfer: Transfer,
    setup: Arc<Setup>,
    controller: Option<String>,
    /// The tags, indexed by the numbers of their points. The entries of the map come first.
    tags: Vec<Tag>,
    /// The number of entries in the device's map. It is 0 if there is no map.
    map_length: usize,
}

/// Makes the client for an `enip://` device. It checks the settings and the map, but does not connect yet.
pub(crate) fn open(device: &Device, setup: &Arc<Setup>) -> Result<Box<dyn Protocol>, Vec<Diagnostic>> {
    let tags = device.mapped(setup, |entry, variable| {
        if entry.table.is_some()
            || entry.address.is_some()
            || entry.bit.or(entry.unit).is_some()
            || entry.word_order.is_some()
        {
            return Err(
                entry.error(codes::BAD_MAP_ADDRESS, "has a setting of Modbus, but EtherNet/IP takes a `tag`")
            );
        }
        let scaling = Scaling::of(entry, variable.ty())?;
        Ok(Tag::new(variable, vec![entry.tag.clone().unwrap_or(entry.name.clone())], scaling))
    })?;
    Ok(Box::new(LogixClient {
        transfer: Transfer::new(Session::new(device).map_err(|error| vec![error])?),
        setup: setup.clone(),
        controller: device.controller.clone(),
        map_length: tags.len(),
        tags,
    }))
}

/// The error for a request about the tags `labels`. `verb` is "reading" or "writing".
fn failure(verb: &str, labels: &[&str], reason: impl std::fmt::Display) -> SourceError {
    let shown = match labels {
        [first, _, _, _, ..] => format!("{first} and {} more", labels.len() - 1),
        _ => labels.join(", "),
    };
    SourceError::Device(format!("{verb} {shown} failed: {reason}"))
}

/// A tag that is still to be read.
struct Search {
    point: usize,
    /// The place that is read next.
    location: Location,
    /// The places to try if the tag is not there.
    others: VecDeque<Location>,
    /// What the previous read found, if there was one.
    known: Option<Found>,
}

impl LogixClient {
    fn point_of(&self, number: usize) -> Point {
        Point { number, variable: self.tags[number].variable.clone(), is_writable: true }
    }

    fn add(&mut self, tag: Tag) -> Point {
        self.tags.push(tag);
        self.point_of(self.tags.len() - 1)
    }

    /// Starts a read of `point`: at the location where its tag was found before, or else at the first
    /// possible one.
    fn search(&mut self, point: usize) -> Result<Option<Search>, SourceError> {
        let tag = &mut self.tags[point];
        let known = tag.found.take();
        let mut others: VecDeque<Location> = match &known {
            Some(known) => [known.location.clone()].into(),
            None => tag.locations()?.into(),
        };
        Ok(others.pop_front().map(|location| Search { point, location, others, known }))
    }

    /// Reads the present location of each search, all together.
    fn read_next_locations(&mut self, searches: &[Search]) -> Result<Vec<Reading>, SourceError> {
        let read = |search: &Search| {
            let size = match (&search.known, self.tags[search.point].variable.ty()) {
                (Some(known), _) => known.data.bytes.len(),
                // The built-in STRING has 88 bytes, and no number has more than 8.
                (None, Type::String(_)) => 88,
                (None, _) => 8,
            };
            Read { path: search.location.name.path(), size }
        };
        let reads: Vec<Read> = searches.iter().map(read).collect();
        self.transfer.read(&reads).map_err(|Broken(reason)| {
            let labels: Vec<&str> = searches.iter().map(|search| search.location.label.as_str()).collect();
            failure("reading", &labels, reason)
        })
    }

    /// Keeps the `data` that a search has found, if it fits the variable.
    fn accept(&mut self, search: Search, data: TagData) -> Result<(), SourceError> {
        let Search { point, location, known, .. } = search;
        let tag = &mut self.tags[point];
        let is_structure = matches!(data.ty, TagType::Structure(_));
        let is_unchanged = |known: &Found| {
            known.data.ty == data.ty && (!is_structure || known.data.bytes.len() == data.bytes.len())
        };
        let layout = if let Some(known) = known {
            if !is_unchanged(&known) {
                return Err(failure(
                    "reading",
                    &[&location.label],
                    "its type has changed since the last read",
                ));
            }
            known.layout
        } else if is_structure
            && data.ty.string_capacity().is_none()
            && tag.is_text()
            && location.name.bit.is_none()
        {
            let capacity = custom_string::capacity(&mut self.transfer, &location.name, &data)
                .map_err(|Broken(reason)| failure("reading", &[&location.label], reason))?;
            Layout::Text { capacity: capacity.ok_or_else(|| tag.mismatch(&location, "a structure"))? }
        } else {
            tag.layout(&location, data.ty)?
        };
        tag.found = Some(Found { location, layout, data });
        Ok(())
    }

    /// Reads the tags of `points`. Each round tries the next location of the tags that have not been found yet.
    fn fetch(&mut self, points: &[usize]) -> Result<Vec<Value>, SourceError> {
        let mut searches = Vec::new();
        for &point in points {
            searches.extend(self.search(point)?);
        }
        let mut absent = Vec::new();
        while !searches.is_empty() {
            let readings = self.read_next_locations(&searches)?;
            for (mut search, reading) in std::mem::take(&mut searches).into_iter().zip(readings) {
                let Location { label, is_packed, .. } = &search.location;
                match reading {
                    // This array has a BOOL for each index, so the next location is the right one.
                    Ok(data) if *is_packed && data.ty != TagType::DWORD && search.known.is_none() => {}
                    Ok(data) => {
                        self.accept(search, data)?;
                        continue;
                    }
                    // The array exists, so it hides a controller tag of the same name.
                    Err(status) if status.is_out_of_range() => {
                        search.others.retain(|other| other.label == *label);
                        if search.others.is_empty() {
                            absent.push(format!("`{label}` (the index is outside its array)"));
                            continue;
                        }
                    }
                    Err(status) if status.is_unknown_path() => {}
                    Err(status) => return Err(failure("reading", &[label], status)),
                }
                match search.others.pop_front() {
                    Some(location) => searches.push(Search { location, ..search }),
                    None if search.known.is_some() => absent.push(format!("`{label}` any more")),
                    None => absent.push(format!("`{}`", self.tags[search.point].names.join("` or `"))),
                }
            }
        }
        if !absent.is_empty() {
            return Err(SourceError::Failed(format!("there is no tag {}", absent.join(", and no tag "))));
        }
        points.iter().map(|&point| self.tags[point].value()).collect()
    }

    /// Writes `values`. A write must give the tag's type, so tags that were never read are read first.
    fn store(&mut self, values: &[(usize, Value)]) -> Result<(), SourceError> {
        let points = values.iter().map(|&(point, _)| point);
        self.fetch(&points.filter(|&point| self.tags[point].found.is_none()).collect::<Vec<_>>())?;
        let mut writes: Vec<Write> = Vec::new();
        let mut labels = Vec::new();
        for (point, value) in values {
            let tag = &self.tags[*point];
            let write = tag.write(value)?;
            // Bits of one word that are written one after another change in the same instant.
            if let Some(last) = writes.last_mut().filter(|last| last.path == write.path)
                && let Change::Bits { change: earlier, .. } = &mut last.change
                && let Change::Bits { change, .. } = write.change
            {
                *earlier = earlier.then(change);
            } else {
                writes.push(write);
                labels.push(tag.found()?.location.label.as_str());
            }
        }
        self.transfer.write(&writes).map_err(|error| match error {
            WriteError::Broken(Broken(reason)) => failure("writing", &labels, reason),
            WriteError::Refused(position, status) => failure("writing", &[labels[position]], status),
        })
    }

    /// If `error` is a failure of the device, this closes the connection and forgets where the tags are. The
    /// device may come back with another program.
    fn recover(&mut self, error: &SourceError) {
        if let SourceError::Device(_) = error {
            self.transfer.reset();
            for tag in &mut self.tags {
                tag.found = None;
            }
        }
    }
}

impl Protocol for LogixClient {
    fn point(&mut self, variable: &Variable) -> Result<Point, NoPoint> {
        if let Some(known) = self.tags.iter().position(|tag| tag.variable.covers(variable)) {
            return Ok(self.point_of(known));
        } else if self.map_length > 0 {
            return Err(NoPoint::NotInMap);
        }
        let (variable, is_in_program) = self.setup.declared(variable).ok_or(NoPoint::NoTagName)?;
        let start = self.controller.as_ref().map_or(0, |controller| controller.len() + 1);
        let name = variable.name().get(start..).unwrap_or_default();
        // As in Logix, a program's own tag comes before the controller's tag of that name.
        let names = match name.split_once('.').filter(|_| is_in_program) {
            Some((_, local)) => vec![format!("Program:{name}"), local.into()],
            None => vec![name.into()],
        };
        Ok(self.add(Tag::new(variable, names, Scaling::default())))
    }

    /// A bit of an integer gets a point of its own, so that writing it leaves the other bits to the controller.
    fn point_to_write(&mut self, variable: &Variable) -> Result<Point, NoPoint> {
        if let Some(known) = self.tags.iter().position(|tag| tag.variable.is_same(variable)) {
            return Ok(self.point_of(known));
        }
        let point = self.point(variable)?;
        let word = &self.tags[point.number];
        let is_variable = |bit: &u32| {
            let named = self.setup.variable(&format!("{}.{bit}", word.variable.name()), Span::NOWHERE);
            named.is_ok_and(|named| named.is_same(variable))
        };
        // The bits of a scaled variable are not those of its tag.
        if word.variable.is_same(variable) || !word.scaling.is_none() {
            return Ok(point);
        }
        let Some(bit) = (0..8 * word.variable.ty().size()).find(is_variable) else { return Ok(point) };
        let names = word.names.iter().map(|name| format!("{name}.{bit}")).collect();
        Ok(self.add(Tag::new(variable.clone(), names, Scaling::default())))
    }

    fn listed(&self) -> Vec<Point> {
        (0..self.map_length).map(|number| self.point_of(number)).collect()
    }

    fn read(&mut self, points: &[usize]) -> Result<Vec<Value>, SourceError> {
        self.fetch(points).inspect_err(|error| self.recover(error))
    }

    fn write(&mut self, values: &[(usize, Value)]) -> Result<(), SourceError> {
        self.store(values).inspect_err(|error| self.recover(error))
    }
}
