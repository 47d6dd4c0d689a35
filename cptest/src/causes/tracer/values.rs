//! Computes expressions as terms, and reads and writes the copy of the memory.

use scanrig_lang::ir::text::{self, TextKind};
use scanrig_lang::ir::visit::Node;
use scanrig_lang::ir::{
    Base, Binary, Expr, ExprKind, Place, Scalar, Text, Unary, arithmetic, evaluator, exception,
};
use scanrig_lang::{Comparison, Extent, StringType, Value};

use super::{Flow, Tracer};
use crate::causes::trace::{Data, Equality, Form, IndexValue, Indexed, Kind, Term, TermId, Write};

/// The bit with this number in the integer at the offset `at`.
fn bit_at(at: usize, number: u32) -> Extent {
    Extent { at: at + number as usize / 8, size: 1, mask: 1 << (number % 8) }
}

/// The place and the constant of an expression `place AND constant`.
fn masked(expr: &Expr) -> Option<(&Place, u64)> {
    let ExprKind::Binary(Binary::And, pair) = &expr.kind else { return None };
    let ExprKind::Load(place) = &pair[0].kind else { return None };
    Some((place, pair[1].bits()?))
}

/// The number of the only bit of `scalar` that is set in `bits`.
fn only_bit(scalar: Scalar, bits: u64) -> Option<u32> {
    let own = bits & (u64::MAX >> (64 - 8 * scalar.size()));
    (scalar.is_integer() && own.is_power_of_two()).then_some(own.trailing_zeros())
}

/// If storing `value` at `place` changes just one bit, as `word.3 := flag` does: the bit's number, and its new value.
fn bit_assignment<'e>(place: &Place, value: &'e Expr) -> Option<(u32, &'e Expr)> {
    let ExprKind::Binary(Binary::Or, pair) = &value.kind else { return None };
    let (read, kept) = masked(&pair[0])?;
    let number = only_bit(value.scalar, !kept)?;
    let flag = match &pair[1].kind {
        ExprKind::Constant(bits) if bits & kept == 0 => &pair[1],
        ExprKind::Binary(Binary::ShiftLeft, shift) if shift[1].bits() == Some(number.into()) => {
            match &shift[0].kind {
                ExprKind::Convert(flag) if flag.scalar == Scalar::Bool => &**flag,
                _ => return None,
            }
        }
        _ => return None,
    };
    (read.is_same_fixed(place) || (!place.is_fixed() && read.to_string() == place.to_string()))
        .then_some((number, flag))
}

impl<'a> Tracer<'a> {
    pub(super) fn term(&mut self, form: Form, bits: u64, kind: Kind) -> TermId {
        self.trace.terms.push(Term { form, bits, kind });
        self.trace.terms.len() - 1
    }

    pub(super) fn number(&mut self, scalar: Scalar, bits: u64, kind: Kind) -> TermId {
        self.term(Form::Number(scalar), bits, kind)
    }

    pub(super) fn boolean(&mut self, value: bool, kind: Kind) -> TermId {
        self.term(Form::BOOL, value.into(), kind)
    }

    fn string(&mut self, ty: StringType, mut bytes: Vec<u8>, kind: Kind) -> TermId {
        bytes.truncate((ty.capacity * ty.unit()) as usize);
        self.trace.texts.push(bytes);
        self.term(Form::Text(ty), self.trace.texts.len() as u64 - 1, kind)
    }

    pub(super) fn not(&mut self, operand: TermId) -> TermId {
        self.boolean(!self.trace.is_true(operand), Kind::Not(operand))
    }

    /// Whether `term` is a constant with this value.
    fn is_constant(&self, term: TermId, value: bool) -> bool {
        matches!(self.trace.terms[term].kind, Kind::Constant) && self.trace.is_true(term) == value
    }

    pub(super) fn and(&mut self, a: TermId, b: TermId) -> TermId {
        match (self.is_constant(a, true), self.is_constant(b, true)) {
            (true, _) => b,
            (_, true) => a,
            _ => self.boolean(self.trace.is_true(a) && self.trace.is_true(b), Kind::And([a, b])),
        }
    }

    pub(super) fn or(&mut self, a: TermId, b: TermId) -> TermId {
        if self.is_constant(a, false) {
            return b;
        }
        self.boolean(self.trace.is_true(a) || self.trace.is_true(b), Kind::Or([a, b]))
    }

    pub(super) fn compare(&mut self, comparison: Comparison, scalar: Scalar, pair: [TermId; 2]) -> TermId {
        let [a, b] = pair.map(|term| self.trace.terms[term].bits);
        self.boolean(arithmetic::compare(comparison, scalar, a, b), Kind::Compare(comparison, pair))
    }

    /// The same condition, together with the place at which it is tested.
    pub(super) fn placed(&mut self, condition: TermId) -> TermId {
        self.boolean(self.trace.is_true(condition), Kind::At(condition, self.point()))
    }

    /// Reads the value at `extent`.
    pub(super) fn load(&mut self, extent: Extent, form: Form) -> TermId {
        let kind = Kind::Load(extent, self.point());
        match (form, form.decode(&self.memory[extent.at..extent.end()], extent.mask)) {
            (Form::Text(ty), Value::Text(bytes)) => self.string(ty, bytes, kind),
            (Form::Number(scalar), _) if !extent.is_bit() => {
                let bits = evaluator::memory::load(&self.memory, extent.at, scalar);
                self.number(
                    scalar,
                    bits,
                    if self.supposed.contains(&(extent, bits)) { Kind::Constant } else { kind },
                )
            }
            (_, value) => self.boolean(value == Value::Bool(true), kind),
        }
    }

    /// Gives each integer the value that the false `condition` compares it with, until the open scope ends. The skipped
    /// branch would see that value. So `state := state + 1` in the case 9 is known to write 10, whatever the state is.
    pub(super) fn suppose(&mut self, condition: TermId) {
        for Equality { extent, scalar, bits } in self.trace.equalities(condition) {
            self.undo.push((extent.at, self.memory[extent.at..extent.end()].to_vec()));
            evaluator::memory::store(&mut self.memory, extent.at, scalar, bits);
            self.supposed.push((extent, bits));
        }
    }

    /// Writes `bytes` from the start of `extent` on.
    pub(super) fn write(&mut self, extent: Extent, bytes: &[u8], data: Data) -> Flow {
        self.spend(bytes.len() / 64)?;
        let range = extent.at..extent.at + bytes.len();
        if self.is_aside() {
            self.undo.push((extent.at, self.memory[range.clone()].to_vec()));
        }
        self.memory[range.clone()].copy_from_slice(bytes);
        self.standstill.overrides().restore_forces(&mut self.memory, &range);
        self.trace.add_write(Write { extent, point: self.point(), data });
        Ok(())
    }

    pub(super) fn store(&mut self, place: &'a Place, value: &'a Expr) -> Flow {
        let size = value.scalar.size();
        if let Some((number, flag)) = bit_assignment(place, value) {
            let flag = match flag.bits() {
                Some(bits) => self.boolean(bits != 0, Kind::Constant),
                None => self.value(flag)?,
            };
            let Some(at) = self.destination(place, size, None)? else { return Ok(()) };
            let bit = bit_at(at, number);
            let byte = self.memory[bit.at] & !bit.mask | (u8::from(self.trace.is_true(flag)) * bit.mask);
            return self.write(bit, &[byte], Data::Term(flag));
        }
        let term = self.value(value)?;
        let Some(at) = self.destination(place, size, Some(term))? else { return Ok(()) };
        let bytes = self.trace.terms[term].bits.to_le_bytes();
        self.write(Extent::bytes(at, size as usize), &bytes[..size as usize], Data::Term(term))
    }

    pub(super) fn store_text(&mut self, place: &'a Place, ty: StringType, text: &'a Text) -> Flow {
        let term = self.text(text)?;
        let Some(at) = self.destination(place, ty.size(), Some(term))? else { return Ok(()) };
        let mut bytes = self.characters(term).to_vec();
        bytes.truncate((ty.capacity * ty.unit()) as usize);
        bytes.resize(bytes.len() + ty.unit() as usize, 0);
        self.write(Extent::bytes(at, ty.size() as usize), &bytes, Data::Term(term))
    }

    /// The offset at which `place` starts if each index is at its lower bound, and its indexes.
    fn locate(&mut self, place: &'a Place) -> Flow<(usize, Vec<IndexValue>)> {
        let call = &self.trace.calls[self.here.call];
        let base = match &place.base {
            Base::Global => 0,
            Base::Instance => call.instance,
            Base::Arguments => call.arguments,
            Base::Local(local) => call.frame + call.locals[*local],
            Base::Pointer(address) => self.bits(address)? as usize,
        };
        let mut indexes = Vec::new();
        for index in &place.indexes {
            let (count, stride) = (index.count as usize, index.stride as usize);
            indexes.push(IndexValue { term: self.value(&index.value)?, low: index.low, count, stride });
        }
        Ok((base.wrapping_add(place.offset as usize), indexes))
    }

    /// The offset of the element that `indexes` select, counted from `start`. There is none if an index is out of bounds
    /// in code that runs aside.
    fn element(&self, start: usize, indexes: &[IndexValue]) -> Flow<Option<usize>> {
        let mut at = start;
        for index in indexes {
            let position = (self.trace.terms[index.term].bits as i64).checked_sub(index.low);
            match position.and_then(|position| usize::try_from(position).ok()).filter(|&at| at < index.count)
            {
                Some(position) => at = at.wrapping_add(position * index.stride),
                None => return self.fault(Some(exception::ARRAY_BOUNDS)).map(|()| None),
            }
        }
        Ok(Some(at))
    }

    /// Checks that the `size` bytes at the offset `at`, which `place` has led to, may be used.
    fn checked(&self, place: &Place, at: Option<usize>, size: u32) -> Flow<Option<usize>> {
        let Some(at) = at else { return Ok(None) };
        let first = self.standstill.setup.image().module.first_variable() as usize;
        let is_null =
            matches!(place.base, Base::Pointer(_)) && at.wrapping_sub(place.offset as usize) < first;
        if is_null || at.saturating_add(size as usize) > self.memory.len() {
            return self.fault(Some(exception::ACCESS_VIOLATION)).map(|()| None);
        }
        Ok(Some(at))
    }

    /// The offset of a place at which `size` bytes are used. There is none if skipped code would fault here.
    pub(super) fn address(&mut self, place: &'a Place, size: u32) -> Flow<Option<usize>> {
        let (start, indexes) = self.locate(place)?;
        self.checked(place, self.element(start, &indexes)?, size)
    }

    /// Like [`Tracer::address`], for a place that is written. With other indexes, the statement would write other
    /// elements, so that is noted too.
    pub(super) fn destination(
        &mut self,
        place: &'a Place,
        size: u32,
        value: Option<TermId>,
    ) -> Flow<Option<usize>> {
        let (start, indexes) = self.locate(place)?;
        let at = self.checked(place, self.element(start, &indexes)?, size)?;
        if !indexes.is_empty() && start < self.trace.first_frame {
            let indexed =
                Indexed { first: Extent::bytes(start, size as usize), indexes, value, point: self.point() };
            let position = *self.indexed.entry((place, start)).or_insert(self.trace.indexed.len());
            match self.trace.indexed.get_mut(position) {
                Some(earlier) => *earlier = indexed,
                None => self.trace.indexed.push(indexed),
            }
        }
        Ok(at)
    }

    pub(super) fn bits(&mut self, expr: &'a Expr) -> Flow<u64> {
        self.value(expr).map(|term| self.trace.terms[term].bits)
    }

    /// The terms of the expressions and strings directly inside `node`, in their order.
    fn operands(&mut self, node: Node<'a>) -> Flow<Vec<TermId>> {
        let mut children = Vec::new();
        node.children(&mut |child| children.push(child));
        let terms = children.into_iter().filter_map(|child| match child {
            Node::Expr(expr) => Some(self.value(expr)),
            Node::Text(text) => Some(self.text(text)),
            Node::Statement(_) | Node::Place(..) => None,
        });
        terms.collect()
    }

    fn characters(&self, term: TermId) -> &[u8] {
        &self.trace.texts[self.trace.terms[term].bits as usize]
    }

    pub(super) fn value(&mut self, expr: &'a Expr) -> Flow<TermId> {
        self.spend(1)?;
        let scalar = expr.scalar;
        Ok(match &expr.kind {
            ExprKind::Constant(bits) => self.number(scalar, *bits, Kind::Constant),
            ExprKind::Now => self.number(scalar, self.standstill.next_scan as u64, Kind::Now),
            ExprKind::Load(place) => match self.address(place, scalar.size())? {
                Some(at) => self.load(Extent::bytes(at, scalar.size() as usize), Form::Number(scalar)),
                None => self.number(scalar, 0, Kind::Invalid),
            },
            ExprKind::Address(place) => {
                let (start, indexes) = self.locate(place)?;
                let at = self.element(start, &indexes)?;
                self.number(scalar, at.unwrap_or(0) as u64, Kind::Address)
            }
            ExprKind::After(statements, value) => self.block(statements).and_then(|()| self.value(value))?,
            ExprKind::Noted(_, value) => self.value(value)?,
            // This is how `word.3` is read.
            ExprKind::Compare(Comparison::NotEqual, pair)
                if pair[1].bits() == Some(0)
                    && let Some((place, mask)) = masked(&pair[0])
                    && let Some(number) = only_bit(pair[0].scalar, mask) =>
            {
                match self.address(place, pair[0].scalar.size())? {
                    Some(at) => self.load(bit_at(at, number), Form::BOOL),
                    None => self.boolean(false, Kind::Invalid),
                }
            }
            _ => {
                let operands = self.operands(Node::Expr(expr))?;
                self.operation(expr, operands)?
            }
        })
    }

    /// Applies the operator of `expr` to the terms of its `operands`.
    fn operation(&mut self, expr: &Expr, operands: Vec<TermId>) -> Flow<TermId> {
        let scalar = expr.scalar;
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let pair = [first, last];
        let [a, b] = pair.map(|term| self.trace.terms[term].bits);
        let is_logic = scalar == Scalar::Bool;
        let (bits, kind) = match &expr.kind {
            ExprKind::Unary(Unary::Not, _) if is_logic => return Ok(self.not(first)),
            ExprKind::Binary(Binary::And, _) if is_logic => return Ok(self.and(first, last)),
            ExprKind::Binary(Binary::Or, _) if is_logic => return Ok(self.or(first, last)),
            ExprKind::Compare(comparison, sides) => {
                return Ok(self.compare(*comparison, sides[0].scalar, pair));
            }
            ExprKind::Unary(operator, _) => (arithmetic::unary(*operator, scalar, a), Kind::Other(operands)),
            ExprKind::Binary(operator, _) => {
                (arithmetic::binary(*operator, scalar, a, b), Kind::Binary(*operator, pair))
            }
            ExprKind::Divide(..) => match arithmetic::divide(scalar, a, b) {
                Some(bits) => (bits, Kind::Binary(Binary::Divide, pair)),
                None => self.fault(Some(exception::DIVISION_BY_ZERO)).map(|()| (0, Kind::Invalid))?,
            },
            ExprKind::Math(function, _) => {
                (function.apply(f64::from_bits(a), f64::from_bits(b)).to_bits(), Kind::Other(operands))
            }
            ExprKind::Convert(from) => (arithmetic::convert(from.scalar, scalar, a), Kind::Convert(first)),
            ExprKind::Select(_) => (
                if a != 0 { self.trace.terms[operands[1]].bits } else { b },
                Kind::Select([first, operands[1], last]),
            ),
            ExprKind::Length(text) => {
                (self.characters(first).len() as u64 / u64::from(text.ty.unit()), Kind::Other(operands))
            }
            ExprKind::Find(texts) => {
                let position = text::find(self.characters(first), self.characters(last), texts[0].ty.wide);
                (position as u64, Kind::Other(operands))
            }
            ExprKind::CompareText(comparison, texts) => {
                let order = text::order(self.characters(first), self.characters(last), texts[0].ty.wide);
                (comparison.holds(Some(order)).into(), Kind::Compare(*comparison, pair))
            }
            ExprKind::Parse(to, notation, text) => {
                (text::parse(self.characters(first), *to, *notation, text.ty.wide), Kind::Other(operands))
            }
            ExprKind::Constant(_)
            | ExprKind::Now
            | ExprKind::Load(_)
            | ExprKind::Address(_)
            | ExprKind::After(..)
            | ExprKind::Noted(..) => unreachable!("`value` computes these itself"),
        };
        Ok(self.number(scalar, bits, kind))
    }

    fn text(&mut self, text: &'a Text) -> Flow<TermId> {
        let ty = text.ty;
        let term = match &text.kind {
            TextKind::Literal(bytes) => self.string(ty, bytes.to_vec(), Kind::Constant),
            TextKind::Load(place) => match self.address(place, ty.size())? {
                Some(at) => self.load(Extent::bytes(at, ty.size() as usize), Form::Text(ty)),
                None => self.string(ty, Vec::new(), Kind::Invalid),
            },
            TextKind::After(statements, text) => self.block(statements).and_then(|()| self.text(text))?,
            _ => {
                let operands = self.operands(Node::Text(text))?;
                self.string(ty, self.combined(text, &operands), Kind::Other(operands))
            }
        };
        self.spend(1 + self.characters(term).len() / 64)?;
        Ok(term)
    }

    /// Applies the string function of `text` to the terms of its `operands`.
    fn combined(&self, text: &Text, operands: &[TermId]) -> Vec<u8> {
        let unit = text.ty.unit() as usize;
        let string = |position: usize| self.characters(operands[position]);
        let bits = |position: usize| self.trace.terms[operands[position]].bits;
        let section = |count: u64, position: u64| {
            let range = text::section(string(0).len() / unit, count as i64, position as i64);
            range.start * unit..range.end * unit
        };
        let room = || vec![0; text.ty.capacity as usize * unit];
        match &text.kind {
            TextKind::Left(..) => string(0)[..section(bits(1), 1).len()].to_vec(),
            TextKind::Right(..) => string(0)[string(0).len() - section(bits(1), 1).len()..].to_vec(),
            TextKind::Middle(..) => string(0)[section(bits(1), bits(2))].to_vec(),
            TextKind::Replace { .. } => {
                let gap = section(bits(2), bits(3));
                [&string(0)[..gap.start], string(1), &string(0)[gap.end..]].concat()
            }
            TextKind::Format { of, notation, .. } => {
                let mut buffer = room();
                let size = text::format(bits(0), *of, *notation, text.ty.wide, &mut buffer);
                buffer[..size].to_vec()
            }
            TextKind::Recode { .. } => {
                let mut buffer = room();
                let size = text::recode(string(0), text.ty.wide, text.ty.is_western, &mut buffer);
                buffer[..size].to_vec()
            }
            TextKind::Select(..) => string(if bits(0) != 0 { 1 } else { 2 }).to_vec(),
            TextKind::Join { .. } | TextKind::Literal(_) | TextKind::Load(_) | TextKind::After(..) => {
                (0..operands.len()).flat_map(string).copied().collect()
            }
        }
    }
}
