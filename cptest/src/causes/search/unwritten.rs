//! Explains a variable that no statement of the trace can put right.
//!
//! "Nothing writes it" must be true of the whole program. So this looks through the code of all POUs, also of those
//! that no task calls, and for pointers that lead to the variable.

use scanrig_lang::ir::visit::{self, Node};
use scanrig_lang::ir::{Base, ExprKind, FunctionId, Operation, Place};
use scanrig_lang::{Extent, Part, Span, Type, Variable, Viewpoint};

use super::Search;
use super::shape::Read;
use crate::causes::answer::{Fact, Obstacle, Site};
use crate::causes::trace::{Data, Kind, Write, number};

/// What some code does with a variable, other than reading it.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Write,
    Address,
}

impl Search<'_> {
    /// Why `read` is wrong, if no statement of the trace runs on its variable `part`, and none could put it right.
    pub(super) fn unwritten(&mut self, read: &Read, part: &Part) -> (Fact, Option<Site>) {
        let trace = self.trace;
        if let Some(write) = trace.writes.iter().find(|write| self.may_hide_writes(write, part)) {
            return (Fact::Unknown(Obstacle::Pointer), self.site(write.point));
        }
        let uses = self.uses(read, part);
        let first =
            |wanted: Use| uses.iter().find(|(found, _)| *found == wanted).map(|(_, site)| site.clone());
        let instance = part.holders.iter().rfind(|holder| holder.is_instance());
        let is_called = |instance: &Variable| {
            let at = instance.extent().map(|extent| extent.at);
            trace.calls.iter().any(|call| {
                Some(call.instance) == at && call.pou.is_some_and(|pou| self.atlas.runs_on(pou, instance))
            })
        };
        match (first(Use::Write), first(Use::Address), &part.address) {
            (Some(site), ..) if trace.is_partial => (Fact::Unknown(Obstacle::TooLarge), Some(site)),
            (Some(_), ..) if let Some(instance) = instance.filter(|instance| !is_called(instance)) => {
                (Fact::NeverCalled(self.atlas.short_name(instance)), None)
            }
            (Some(site), ..) => (Fact::Unreached, Some(site)),
            (_, _, Some(address)) if address.starts_with("%I") => (Fact::Input(address.clone()), None),
            (_, Some(site), _) if trace.is_partial => (Fact::Unknown(Obstacle::Pointer), Some(site)),
            _ if trace.writes_to(read.extent).is_empty() => (Fact::Unwritten, None),
            _ => (Fact::OnlyWrongValues, None),
        }
    }

    /// Whether `write` stores a pointer to `part`, through which code could write it without the trace showing that.
    /// The trace has the writes through a pointer that is set, but only with the present indexes.
    fn may_hide_writes(&mut self, write: &Write, part: &Part) -> bool {
        let Data::Term(term) = write.data else { return false };
        let (Kind::Address, address) = (&self.trace.terms[term].kind, self.trace.terms[term].bits) else {
            return false;
        };
        let is_set = write.point.scope == 0
            || self.standstill.memory.get(write.extent.at..write.extent.end())
                == Some(&address.to_le_bytes()[..]);
        let is_target = |holder: &Variable| {
            let Some(extent) = holder.extent().filter(|_| !holder.is_instance()) else { return false };
            match holder.ty() {
                Type::Array(_) => (extent.at..extent.end()).contains(&(address as usize)),
                _ => !is_set && extent.at == address as usize,
            }
        };
        // The address of an in-out is stored at a place without a name, and is always set when its block runs.
        part.holders.iter().chain([&part.variable]).any(is_target)
            && self.part(write.extent, write.point).is_some()
    }

    /// The statements of all POUs that could give `read` what it wants, or take the address of its variable. Those that
    /// the trace has seen write it are left out.
    fn uses(&self, read: &Read, part: &Part) -> Vec<(Use, Site)> {
        let setup = self.standstill.setup;
        let seen: Vec<Span> = self
            .trace
            .writes_to(read.extent)
            .into_iter()
            .map(|write| self.trace.writes[write].point.origin)
            .collect();
        let mut found = Vec::new();
        for (position, function) in setup.image().module.functions().iter().enumerate() {
            let pou = FunctionId(position);
            let instance = part.holders.iter().find(|holder| self.atlas.runs_on(pou, holder));
            let start = instance.and_then(Variable::extent).map(|extent| extent.at);
            let reaches = |place: &Place, size: u32| {
                let base = match place.base {
                    Base::Global => Some(0),
                    Base::Instance => start,
                    _ => None,
                };
                let Some(mut distance) =
                    base.and_then(|base| read.extent.at.checked_sub(base + place.offset as usize))
                else {
                    return base.is_some_and(|base| {
                        Extent::bytes(base + place.offset as usize, 1).overlaps(read.extent)
                    });
                };
                for index in &place.indexes {
                    let stride = (index.stride as usize).max(1);
                    distance -= (distance / stride).min(index.count as usize - 1) * stride;
                }
                distance < size as usize
            };
            let mut origin = Span::NOWHERE;
            visit::each_node(&function.body, |node| {
                let used = match node {
                    Node::Statement(statement) => {
                        origin = statement.origin;
                        let writes = match &statement.operation {
                            Operation::Store(place, value) => {
                                let is_whole =
                                    value.scalar.size() as usize == read.extent.size && !read.extent.is_bit();
                                let is_wrong =
                                    |bits| is_whole && !read.want.is_met_by(&number(value.scalar, bits));
                                let is_other_bit = read.extent.is_bit()
                                    && matches!(value.kind, ExprKind::Binary(..))
                                    && !self.trace.is_partial;
                                reaches(place, value.scalar.size())
                                    && !value.bits().is_some_and(is_wrong)
                                    && !is_other_bit
                            }
                            Operation::StoreText(place, ty, _) => reaches(place, ty.size()),
                            Operation::Copy { to, size, .. } => reaches(to, *size),
                            _ => false,
                        };
                        (writes && !seen.contains(&origin)).then_some(Use::Write)
                    }
                    Node::Expr(expr) if let ExprKind::Address(place) = &expr.kind => {
                        let is_held = |holder: &Variable| {
                            let at = holder.extent().map(|extent| extent.at);
                            let base = if let Base::Instance = place.base {
                                start
                            } else {
                                matches!(place.base, Base::Global).then_some(0)
                            };
                            !holder.is_instance()
                                && at.is_some()
                                && base.map(|base| base + place.offset as usize) == at
                        };
                        part.holders.iter().chain([&part.variable]).any(is_held).then_some(Use::Address)
                    }
                    _ => None,
                };
                if let Some(used) = used {
                    let viewpoint = self.viewpoint(pou, start.unwrap_or(0));
                    found.push((
                        used,
                        Site { origin, viewpoint, instance: instance.map(|instance| instance.name().into()) },
                    ));
                }
            });
        }
        found
    }

    /// The view from inside `pou`, when it runs on the instance at this offset. The offset 0 stands for no instance.
    pub(super) fn viewpoint(&self, pou: FunctionId, instance: usize) -> Viewpoint {
        let instance = (instance != 0).then_some(instance as u32);
        if self.standstill.setup.has_instances(pou) {
            Viewpoint { own: instance, ..Viewpoint::at_rest(pou) }
        } else {
            Viewpoint { holder: instance, ..Viewpoint::at_rest(pou) }
        }
    }
}
