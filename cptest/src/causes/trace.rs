//! The record of one scan: where each value came from, and which statements wrote or could have written.
//!
//! Code that the scan skips is run *aside*: its writes are recorded and then undone. Each such run is a *scope*, and
//! scope 0 is the scan itself. A *guard* is a condition that must hold for some code to run. All lists here are indexed
//! by position, and only grow.

use std::collections::HashMap;

use scanrig_lang::ir::{Binary, Function, FunctionId, Scalar};
use scanrig_lang::{Comparison, Extent, Span, StringType, Value};

/// A position in [`Trace::terms`].
pub(super) type TermId = usize;

/// One moment of the scan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    /// The statement, condition or element that runs.
    pub origin: Span,
    /// The position of the running call.
    pub call: usize,
    /// The position of the innermost guard.
    pub guard: usize,
    pub scope: usize,
    /// The number of writes so far.
    pub time: usize,
}

/// The machine type of a value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    Number(Scalar),
    Text(StringType),
}

impl Form {
    pub const BOOL: Form = Form::Number(Scalar::Bool);

    /// The value that `bytes` hold at their start. For one bit, `mask` selects it.
    pub fn decode(self, bytes: &[u8], mask: u8) -> Value {
        match self {
            _ if mask != u8::MAX => Value::Bool(bytes.first().is_some_and(|byte| byte & mask != 0)),
            Form::Number(scalar) => {
                let mut word = [0; 8];
                let size = bytes.len().min(scalar.size() as usize);
                word[..size].copy_from_slice(&bytes[..size]);
                number(scalar, scalar.wrap(u64::from_le_bytes(word)))
            }
            Form::Text(ty) => {
                let characters = bytes.chunks(ty.unit() as usize).take(ty.capacity as usize);
                let used = characters.take_while(|character| character.iter().any(|&byte| byte != 0));
                Value::Text(used.flatten().copied().collect())
            }
        }
    }
}

/// The value of `bits` as the machine sees it. So a time is counted in the ticks of its type.
pub(super) fn number(scalar: Scalar, bits: u64) -> Value {
    match scalar {
        Scalar::Bool => Value::Bool(bits != 0),
        _ if scalar.is_real() => Value::Real(scalar.real(bits)),
        _ => Value::Integer(scalar.integer(bits)),
    }
}

/// One value that the scan has computed.
#[derive(Debug)]
pub(super) struct Term {
    pub form: Form,
    /// The bits of a number. For a string, its position in [`Trace::texts`].
    pub bits: u64,
    pub kind: Kind,
}

/// How a term was computed.
#[derive(Clone, Debug)]
pub(super) enum Kind {
    Constant,
    /// The offset of a variable.
    Address,
    Now,
    /// Skipped code would have faulted here, so the value means nothing.
    Invalid,
    Load(Extent, Point),
    /// A condition, with the place at which it is tested.
    At(TermId, Point),
    Not(TermId),
    And([TermId; 2]),
    Or([TermId; 2]),
    Compare(Comparison, [TermId; 2]),
    /// A condition, the value if it is TRUE, and the value if it is FALSE.
    Select([TermId; 3]),
    Convert(TermId),
    Binary(Binary, [TermId; 2]),
    /// Any other function of these operands.
    Other(Vec<TermId>),
}

/// What a write has stored.
#[derive(Debug)]
pub(super) enum Data {
    Term(TermId),
    /// Constant bytes, which zeros follow.
    Fill(std::sync::Arc<[u8]>),
    /// The bytes that lay at this offset.
    Copy(usize, Vec<u8>),
}

#[derive(Debug)]
pub(super) struct Write {
    pub extent: Extent,
    /// The moment just before the write. Its `time` is the position of the write.
    pub point: Point,
    pub data: Data,
}

/// The latest write, or call, of one statement whose place has computed indexes.
#[derive(Debug)]
pub(super) struct Indexed {
    /// The bytes that the statement uses if each index is at its lower bound.
    pub first: Extent,
    pub indexes: Vec<IndexValue>,
    /// The value that is stored, if it is a single one.
    pub value: Option<TermId>,
    pub point: Point,
}

/// One computed index, with the dimension that it selects in.
#[derive(Debug)]
pub(super) struct IndexValue {
    pub term: TermId,
    pub low: i64,
    pub count: usize,
    pub stride: usize,
}

/// An integer variable that a condition compares with a constant, and that constant.
pub(super) struct Equality {
    pub extent: Extent,
    pub scalar: Scalar,
    pub bits: u64,
}

/// Why some code has a guard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    /// The code is a branch. All branches of one run of an IF or a CASE have the same number.
    Branch(usize),
    /// The code follows a jump.
    Jump,
    /// The code follows a RETURN, an EXIT or a CONTINUE.
    Leave,
    /// The code is the body of the mocked call at this position.
    Mock(usize),
    /// The code is the task at this position.
    Task(usize),
    /// The code handles an exception.
    Handler,
}

#[derive(Debug)]
pub(super) struct Guard {
    /// The BOOL that must be TRUE for the code to run.
    pub term: TermId,
    pub reason: Reason,
    /// The place of the condition or the jump. Its `guard` is the guard around this one, and has a lower position.
    pub point: Point,
}

/// One call of a POU, or one run of a task or of the question.
#[derive(Debug)]
pub(super) struct Call<'a> {
    /// The POU. A task and the question have none.
    pub pou: Option<FunctionId>,
    pub code: &'a Function,
    pub instance: usize,
    pub arguments: usize,
    /// The offset of the call's locals. Unlike in machine code, no two locals of a trace ever share an offset.
    pub frame: usize,
    /// The distance of each local from `frame`, and then the size of the frame.
    pub locals: std::rc::Rc<[usize]>,
    /// The moment in the caller at which the call starts.
    pub point: Point,
}

/// The bytes that share one entry of [`Trace::nearby`].
const BUCKET: usize = 16;
/// A write of more bytes than this is listed in [`Trace::large`].
const LARGEST_SMALL_WRITE: usize = 128;

#[derive(Debug, Default)]
pub(super) struct Trace<'a> {
    pub terms: Vec<Term>,
    pub texts: Vec<Vec<u8>>,
    pub writes: Vec<Write>,
    pub indexed: Vec<Indexed>,
    /// The guard at position 0 stands for no guard.
    pub guards: Vec<Guard>,
    pub calls: Vec<Call<'a>>,
    /// For each scope: the number of the last scope inside it.
    pub scope_ends: Vec<usize>,
    /// The offset of the first frame. What lies before it lasts from scan to scan.
    pub first_frame: usize,
    /// Whether a limit has kept some skipped code from being run aside.
    pub is_partial: bool,
    /// The positions of the small writes, by the bucket of each offset that they touch.
    nearby: HashMap<usize, Vec<usize>>,
    large: Vec<usize>,
}

fn buckets(extent: Extent) -> std::ops::Range<usize> {
    extent.at / BUCKET..extent.end().div_ceil(BUCKET)
}

impl Trace<'_> {
    pub fn add_write(&mut self, write: Write) {
        if write.extent.size > LARGEST_SMALL_WRITE {
            self.large.push(self.writes.len());
        } else {
            for bucket in buckets(write.extent) {
                self.nearby.entry(bucket).or_default().push(self.writes.len());
            }
        }
        self.writes.push(write);
    }

    /// The positions of all writes that touch `extent`, in their order.
    pub fn writes_to(&self, extent: Extent) -> Vec<usize> {
        let near = buckets(extent).filter_map(|bucket| self.nearby.get(&bucket)).flatten().chain(&self.large);
        let mut found: Vec<usize> =
            near.copied().filter(|&write| self.writes[write].extent.overlaps(extent)).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn is_true(&self, term: TermId) -> bool {
        self.terms[term].bits != 0
    }

    pub fn value(&self, term: TermId) -> Value {
        let Term { form, bits, .. } = self.terms[term];
        match form {
            Form::Number(scalar) => number(scalar, bits),
            Form::Text(_) => Value::Text(self.texts[bits as usize].clone()),
        }
    }

    /// Whether a read at `reader` gets what `write` has stored, unless a later write replaces it. A write that comes
    /// after the reader stands for the same write in the scan before.
    pub fn has_effect(&self, write: &Write, reader: Point) -> bool {
        let scope = write.point.scope;
        scope == 0
            || (write.point.time < reader.time && (scope..=self.scope_ends[scope]).contains(&reader.scope))
    }

    /// The value that `write` leaves in `extent`, if it covers all of it.
    pub fn stored(&self, write: &Write, extent: Extent, form: Form) -> Option<Value> {
        if !write.extent.covers(extent) {
            return None;
        }
        let decode =
            |bytes: &[u8]| form.decode(bytes.get(extent.at - write.extent.at..).unwrap_or(&[]), extent.mask);
        Some(match &write.data {
            Data::Fill(bytes) => decode(bytes),
            Data::Copy(_, bytes) => decode(bytes),
            Data::Term(term) if write.extent.is_bit() => self.value(*term),
            Data::Term(term) => match self.terms[*term] {
                Term { form: Form::Text(_), bits, .. } => decode(&self.texts[bits as usize]),
                Term { bits, .. } => decode(&bits.to_le_bytes()),
            },
        })
    }

    /// The integers whose values are known whenever `condition` is TRUE, as `state` is in `state = 3 AND ready`.
    pub fn equalities(&self, condition: TermId) -> Vec<Equality> {
        // A long chain of ELSIFs has all earlier conditions at its left, so only its right end is looked at.
        const MOST_TERMS: usize = 32;
        let mut found = Vec::new();
        let mut open = vec![condition];
        for _ in 0..MOST_TERMS {
            let Some(term) = open.pop() else { break };
            match self.terms[term].kind {
                Kind::At(inner, _) => open.push(inner),
                Kind::And(pair) => open.extend(pair),
                Kind::Compare(Comparison::Equal, [mut side, bound]) => {
                    while let Kind::Convert(inner) = self.terms[side].kind {
                        side = inner;
                    }
                    if let Term { form: Form::Number(scalar), kind: Kind::Load(extent, _), .. } =
                        self.terms[side]
                        && let (Kind::Constant, Value::Integer(value)) =
                            (&self.terms[bound].kind, self.value(bound))
                        && scalar.is_integer()
                        && scalar.range().contains(&value)
                    {
                        found.push(Equality { extent, scalar, bits: scalar.wrap(value as u64) });
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// The guards of the code at `point` that the guard `shared` does not lie within, from the outermost on.
    pub fn guards_between(&self, point: Point, mut shared: usize) -> Vec<&Guard> {
        let mut found = Vec::new();
        let mut own = point.guard;
        while own != shared {
            if own > shared {
                found.push(&self.guards[own]);
                own = self.guards[own].point.guard;
            } else {
                shared = self.guards[shared].point.guard;
            }
        }
        found.reverse();
        found
    }
}
