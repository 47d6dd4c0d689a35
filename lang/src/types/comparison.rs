//! Decides whether two types are the same, and explains why two types of one name are not.
//!
//! Each controller compiles its own copy of a type, so one name can stand for several layouts. A variable is used *in
//! place* if code reaches it through its address and does not copy it, as with a VAR_IN_OUT.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use super::record::{Field, Record};
use super::{Elementary, Enumeration, Pointer, PointerKind, Type};
use crate::name::Caseless;
use crate::syntax::ast::PouKind;

/// The reason why two types are not the same.
enum Difference {
    /// The two types are written differently, so a message that names both needs no explanation.
    Evident,
    /// The names of the types do not show the difference. The text says what it is.
    Explained(String),
}

/// The result of a comparison. `Ok` means that the types are the same.
type Outcome = Result<(), Difference>;

/// Whether the blocks of two controllers count as the same if their variables are the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Blocks {
    /// The blocks differ. A copy needs this, because an instance holds the tag of its own controller's code.
    Distinct,
    /// The blocks are the same if their layouts are. This is enough for an instance that is used in place.
    ByLayout,
}

/// A running comparison of two types. It compares each pair of records once and without recursion, so the work is
/// linear even if pointers form a circle.
#[derive(Default)]
struct Comparison {
    seen: HashSet<(*const Record, *const Record, Blocks)>,
    pending: VecDeque<(Arc<Record>, Arc<Record>, Blocks)>,
}

impl Type {
    /// Whether a variable of one type can stand for a variable of the other.
    pub(crate) fn same_as(&self, other: &Type) -> bool {
        Comparison::whole(self, other, Blocks::Distinct).is_ok()
    }

    /// Whether a variable of this type can be used in place as a `wanted`, because it is one or extends it.
    pub(crate) fn can_stand_for(&self, wanted: &Type) -> bool {
        self.compare_in_place(wanted).is_ok()
    }

    /// A hint that says how two types differ, if their names do not show it.
    pub(crate) fn hidden_difference(&self, other: &Type) -> Option<String> {
        if let (Type::Array(array), Type::OpenArray(open)) = (self, other) {
            return array.element.hidden_difference(&open.element);
        }
        let outcome = if self.to_string().is_same_name(&other.to_string()) {
            self.compare_in_place(other).and_then(|()| Comparison::whole(self, other, Blocks::Distinct))
        } else {
            self.compare_in_place(other)
        };
        let Err(Difference::Explained(reason)) = outcome else { return None };
        Some(format!("these two types have the same name, but are different: {reason}"))
    }

    /// Does the work of `can_stand_for`, and keeps the reason for a refusal.
    fn compare_in_place(&self, wanted: &Type) -> Outcome {
        let (Type::Record(given), Type::Record(base)) = (self, wanted) else {
            return Comparison::whole(self, wanted, Blocks::Distinct);
        };
        if !given.is_a(&base.name) {
            return Err(Difference::Evident);
        } else if base.kind() == Some(PouKind::Interface) {
            // A call through an interface checks the tag of the instance.
            return Ok(());
        } else if given.name.is_same_name(&base.name) {
            return Comparison::whole(self, wanted, Blocks::ByLayout);
        }
        let mut comparison = Comparison::default();
        comparison.leading_members(given, base, Blocks::ByLayout)?;
        if given.size < base.size {
            return Err(sizes_differ(given, base));
        }
        comparison.finish()
    }
}

impl Comparison {
    /// Compares two types completely, including all records inside them.
    fn whole(a: &Type, b: &Type, blocks: Blocks) -> Outcome {
        let mut comparison = Comparison::default();
        comparison.types(a, b, blocks)?;
        comparison.finish()
    }

    /// Compares the pairs of records that are still pending.
    fn finish(mut self) -> Outcome {
        while let Some((a, b, blocks)) = self.pending.pop_front() {
            self.records(&a, &b, blocks)?;
        }
        Ok(())
    }

    /// Compares all but the members of records, which it leaves to [`Comparison::finish`].
    fn types(&mut self, a: &Type, b: &Type, blocks: Blocks) -> Outcome {
        match (a, b) {
            (Type::Unknown, _) | (_, Type::Unknown) => Ok(()),
            (Type::String(a), Type::String(b)) if (a.wide, a.capacity) == (b.wide, b.capacity) => {
                explain(a == b, || "one STRING holds Windows-1252, and the other holds UTF-8".into())
            }
            (Type::Enumeration(a), Type::Enumeration(b)) if a.name.is_same_name(&b.name) => {
                enumerations(a, b)
            }
            (Type::Array(a), Type::Array(b)) if a.dimensions == b.dimensions => {
                self.types(&a.element, &b.element, blocks)
            }
            (Type::OpenArray(a), Type::OpenArray(b)) if a.dimensions == b.dimensions => {
                self.types(&a.element, &b.element, blocks)
            }
            (Type::Record(a), Type::Record(b)) if a.name.is_same_name(&b.name) => {
                if !Arc::ptr_eq(a, b) && self.seen.insert((Arc::as_ptr(a), Arc::as_ptr(b), blocks)) {
                    self.pending.push_back((a.clone(), b.clone(), blocks));
                }
                Ok(())
            }
            (Type::Pointer(a), Type::Pointer(b)) if a.kind == b.kind => self.targets(a, b),
            (Type::Pointer(_), Type::Pointer(_)) => Err(Difference::Evident),
            _ if a.elementary().is_some() && a.elementary() == b.elementary() && a.scalar() == b.scalar() => {
                Ok(())
            }
            _ if a.elementary().is_some_and(Elementary::is_temporal) && a.to_string() == b.to_string() => {
                let reason =
                    format!("{a} takes {} bytes in one type, and {} in the other", a.size(), b.size());
                Err(Difference::Explained(reason))
            }
            _ => Err(Difference::Evident),
        }
    }

    /// Compares the types that two pointers lead to.
    fn targets(&mut self, a: &Pointer, b: &Pointer) -> Outcome {
        match (a.target.resolved(), b.target.resolved()) {
            (Some(first), Some(second)) if a.kind != PointerKind::Interface => {
                self.types(&first, &second, Blocks::ByLayout)
            }
            // Only the controller that is being declared has unresolved targets, and its names are unique.
            _ if a.target.to_string().is_same_name(&b.target.to_string()) => Ok(()),
            _ => Err(Difference::Evident),
        }
    }

    fn records(&mut self, a: &Record, b: &Record, blocks: Blocks) -> Outcome {
        let name = &a.name;
        explain(a.kind() == b.kind(), || {
            format!("`{name}` is a different kind of type in each declaration")
        })?;
        explain(a.pou == b.pou || blocks == Blocks::ByLayout, || {
            format!("each type has its own code for `{name}`, so an instance cannot be copied")
        })?;
        explain(a.has_overlapping_members() == b.has_overlapping_members(), || {
            format!("`{name}` is a UNION in one declaration, and a STRUCT in the other")
        })?;
        let [first, second] = [a, b].map(|record| record.fields.values().len());
        explain(first == second, || {
            format!("`{name}` has {first} members in one declaration, and {second} in the other")
        })?;
        self.leading_members(a, b, blocks)?;
        if a.size == b.size { Ok(()) } else { Err(sizes_differ(a, b)) }
    }

    /// Checks that `a` starts with all the members of `b`.
    fn leading_members(&mut self, a: &Record, b: &Record, blocks: Blocks) -> Outcome {
        let record = &b.name;
        let mut members = a.fields.values();
        for second in b.fields.values() {
            let name = &second.name;
            let Some(first) = members.next().filter(|first| first.name.is_same_name(name)) else {
                let reason = format!(
                    "`{record}` has the member `{name}` in one declaration, but not at that place in the other"
                );
                return Err(Difference::Explained(reason));
            };
            self.types(&first.ty, &second.ty, blocks).map_err(|difference| {
                Difference::Explained(match difference {
                    Difference::Evident => {
                        format!(
                            "`{record}.{name}` is {} in one declaration, and {} in the other",
                            first.ty, second.ty
                        )
                    }
                    Difference::Explained(reason) => format!("in `{record}.{name}`, {reason}"),
                })
            })?;
            explain(position(first) == position(second), || {
                format!(
                    "`{record}.{name}` lies {} in one declaration, and {} in the other",
                    place(first),
                    place(second)
                )
            })?;
        }
        Ok(())
    }
}

/// Gives the difference that `reason` describes, unless `is_same`.
fn explain(is_same: bool, reason: impl FnOnce() -> String) -> Outcome {
    if is_same { Ok(()) } else { Err(Difference::Explained(reason())) }
}

fn sizes_differ(a: &Record, b: &Record) -> Difference {
    Difference::Explained(format!(
        "`{}` takes {} bytes in one declaration, and {} in the other",
        b.name, a.size, b.size
    ))
}

/// All that decides where the value of a member is found.
fn position(field: &Field) -> impl PartialEq {
    (std::mem::discriminant(&field.storage), field.offset_in_record(), field.bit)
}

/// The position of a member, in words.
fn place(field: &Field) -> String {
    match (field.offset_in_record(), field.bit) {
        (Some(offset), Some(bit)) => format!("at bit {bit} of byte {offset}"),
        (Some(offset), None) => format!("at byte {offset}"),
        (None, _) => "outside the instance".into(),
    }
}

/// Checks that two enumerations of one name have the same base type and the same values.
fn enumerations(a: &Arc<Enumeration>, b: &Arc<Enumeration>) -> Outcome {
    if Arc::ptr_eq(a, b) {
        return Ok(());
    }
    let name = &a.name;
    explain(a.base == b.base, || {
        format!(
            "`{name}` is stored as {} in one declaration, and as {} in the other",
            a.base.name(),
            b.base.name()
        )
    })?;
    for (one, other) in [(a, b), (b, a)] {
        for (value, number) in one.values.values() {
            let counterpart = other.values.get(value).map(|&(_, number)| number);
            explain(counterpart == Some(*number), || match counterpart {
                Some(other) => {
                    format!("`{name}.{value}` is {number} in one declaration, and {other} in the other")
                }
                None => format!("`{name}` has the value `{value}` in only one of the two declarations"),
            })?;
        }
    }
    Ok(())
}
