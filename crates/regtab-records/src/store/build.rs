//! Makes values, storing each distinct one once. Nothing here folds an operator.

use std::hash::{Hash, Hasher};

use regtab_syntax::tablegen::Operator;
use rustc_hash::FxHasher;

use super::meter::NEW_ITEM;
use super::{
    Entry, Flags, Mask, Memo, Node, RecordId, Seq, Site, Store, Symbol, TypeId, ValueId, narrow,
};
use crate::Limit;
use crate::error::Result;

/// Stands in a node for its elements until the node is known to be new.
const PENDING: Seq = Seq { start: 0, len: 0 };

impl Store {
    #[inline]
    pub(crate) fn int(&mut self, value: i64) -> Result<ValueId> {
        ValueId::small_int(value)
            .map_or_else(|| self.intern(Node::Int(value), TypeId::INT, &[]), Ok)
    }

    pub(crate) fn count(&mut self, count: usize) -> Result<ValueId> {
        self.int(i64::try_from(count).unwrap_or(i64::MAX))
    }

    pub(crate) fn string(&mut self, text: &[u8], is_code: bool) -> Result<ValueId> {
        self.require(Limit::ValueSize, text.len() as u64)?;
        let known = self.strings.count();
        let symbol = self.strings.intern(text);
        self.spend(NEW_ITEM / 2 + text.len() / 16 + (self.strings.count() - known) * NEW_ITEM)?;
        Ok(if is_code { ValueId::code(symbol) } else { ValueId::string(symbol) })
    }

    /// The low `width` bits of `bits`; any above the 64th are zero.
    pub(crate) fn word(&mut self, bits: u64, width: usize) -> Result<ValueId> {
        let Ok(width @ 0..=64) = u8::try_from(width) else {
            let bit = |index| ValueId::bit(index < 64 && bits >> index & 1 == 1);
            return self.bits(&(0..width).map(bit).collect::<Vec<_>>());
        };
        let bits = bits & u64::MAX.unbounded_shr(64 - u32::from(width));
        ValueId::small_word(bits, width)
            .map_or_else(|| self.intern(Node::Word { bits, width }, TypeId::word(width), &[]), Ok)
    }

    /// Least significant first.
    pub(crate) fn bits(&mut self, bits: &[ValueId]) -> Result<ValueId> {
        let shift_in = |word: u64, bit: &ValueId| Some(word << 1 | u64::from(bit.as_bit()?));
        if bits.len() <= 64
            && let Some(word) = bits.iter().rev().try_fold(0, shift_in)
        {
            return self.word(word, bits.len());
        }
        let ty = self.bits_type(bits.len());
        self.intern(Node::Bits(PENDING), ty, bits)
    }

    /// `ty` is the type of the list, not of its elements.
    pub(crate) fn list(&mut self, ty: TypeId, items: &[ValueId]) -> Result<ValueId> {
        self.intern(Node::List(PENDING), ty, items)
    }

    pub(crate) fn dag(&mut self, pairs: &[ValueId]) -> Result<ValueId> {
        self.intern(Node::Dag(PENDING), TypeId::DAG, pairs)
    }

    pub(crate) fn var(&mut self, name: Symbol, ty: TypeId) -> Result<ValueId> {
        self.intern(Node::Var(name), ty, &[])
    }

    pub(crate) fn op(
        &mut self,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
    ) -> Result<ValueId> {
        self.intern(Node::Op(op, operands), ty, &[])
    }

    pub(crate) fn cond(&mut self, ty: TypeId, arms: &[ValueId]) -> Result<ValueId> {
        self.intern(Node::Cond(PENDING), ty, arms)
    }

    pub(crate) fn foldl(&mut self, ty: TypeId, parts: [ValueId; 5]) -> Result<ValueId> {
        self.intern(Node::Foldl(PENDING), ty, &parts)
    }

    pub(crate) fn instance(&mut self, class: RecordId, arguments: &[ValueId]) -> Result<ValueId> {
        let ty = self.records[class].template().ty;
        self.intern(Node::Instance(class, PENDING), ty, arguments)
    }

    /// Any node that has no run of elements.
    pub(crate) fn simple(&mut self, node: Node, ty: TypeId) -> Result<ValueId> {
        self.intern(node, ty, &[])
    }

    #[expect(
        clippy::inline_always,
        reason = "most of it folds away once the kind of node is known"
    )]
    #[inline(always)]
    fn intern(&mut self, node: Node, ty: TypeId, items: &[ValueId]) -> Result<ValueId> {
        let mut hasher = FxHasher::default();
        (node, ty).hash(&mut hasher);
        let (pairs, odd) = items.as_chunks::<2>();
        for &pair in pairs {
            hasher.write_u64(ValueId::pair_bits(pair));
        }
        odd.first().hash(&mut hasher);
        #[expect(clippy::cast_possible_truncation, reason = "any 32 bits of a hash will do")]
        let hash = hasher.finish() as u32;

        self.spend(1 + items.len() / 4)?;
        let same = |&(value, other): &(ValueId, u32)| {
            other == hash && {
                let entry = self.entry(value);
                let mut shape = entry.node;
                let run =
                    run_mut(&mut shape).map_or(PENDING, |run| std::mem::replace(run, PENDING));
                shape == node && entry.ty == ty && self.items(run) == items
            }
        };
        let Some(&(value, _)) = self.interned.find(widen(hash), same) else {
            return self.insert(node, ty, items, hash);
        };
        // An error in an expression that is written twice is more likely in the later one.
        if let (Site::Written(span), Node::Op(..) | Node::Cond(_)) = (self.site, node) {
            self.sites[value.entry_index()] = span;
        }
        Ok(value)
    }

    #[inline(never)]
    fn insert(
        &mut self,
        mut node: Node,
        ty: TypeId,
        items: &[ValueId],
        hash: u32,
    ) -> Result<ValueId> {
        self.spend(NEW_ITEM + items.len() / 4)?;
        let facts = self.facts(node, ty, items);
        self.require(Limit::Nesting, facts.depth)?;
        self.require(Limit::ValueSize, facts.size)?;
        let depth = u16::try_from(facts.depth).map_err(|_| self.exceeded(Limit::Nesting))?;
        let size = u32::try_from(facts.size).unwrap_or(u32::MAX);
        if let Some(run) = run_mut(&mut node) {
            *run = Seq { start: narrow(self.elements.len()), len: narrow(items.len()) };
            self.elements.extend_from_slice(items);
        }
        let value = ValueId::of_entry(self.entries.len(), facts.concrete);
        let memo = Memo { stamp: 0, result: value };
        self.sites.push(self.here());
        self.entries.push(Entry {
            node,
            ty,
            mask: facts.mask,
            flags: facts.flags,
            depth,
            size,
            memo,
        });
        self.interned.insert_unique(widen(hash), (value, hash), |entry| widen(entry.1));
        Ok(value)
    }

    fn facts(&self, node: Node, ty: TypeId, items: &[ValueId]) -> Facts {
        let mut facts = match &node {
            Node::Op(_, operands) => self.gather(operands),
            Node::BitOf(inner, _)
            | Node::Field(inner, _)
            | Node::Deferred(inner)
            | Node::Failed(inner, _) => self.gather(&[*inner]),
            _ => self.gather(items),
        };
        match node {
            Node::Int(_) | Node::Word { .. } | Node::List(_) => return facts,
            Node::Bits(_) => {
                // LLVM rewrites such a bit to `!cond(...){0}` whenever it looks at it.
                let is_rewritten = |&bit: &ValueId| {
                    !bit.is_concrete() && matches!(self.node(bit), Node::Cond(_) | Node::Foldl(_))
                };
                if !facts.concrete && items.iter().any(is_rewritten) {
                    facts.mask |= Mask::ALWAYS;
                }
                return facts;
            }
            Node::Cond(_) => {
                facts.flags = facts.flags.without(Flags::FAILED) | self.failure_in(items[0]);
                return facts;
            }
            Node::Dag(_) => {
                facts.flags = facts.flags.without(Flags::INCOMPLETE);
                return facts;
            }
            _ => facts.concrete = false,
        }
        let incomplete = facts.flags.has(Flags::INCOMPLETE);
        facts.flags = facts.flags.without(Flags::INCOMPLETE);
        let (mask, flags) = match node {
            Node::Var(name) => (Mask::of_variable(name, self.bytes(name)), Flags::HAS_VARIABLES),
            Node::AnonymousName(_) => (Mask::FINAL, Flags::HAS_VARIABLES),
            Node::Foldl(_) => (Mask::default(), Flags::HAS_BINDER | Flags::INCOMPLETE),
            Node::Deferred(_) => (Mask::ALWAYS, Flags::PROVISIONAL),
            Node::Failed(..) => {
                (facts.mask, facts.flags) = Default::default();
                (Mask::default(), Flags::PROVISIONAL | Flags::FAILED)
            }
            Node::Op(op, [first, ..]) => {
                self.add_operator_facts(&mut facts, op, ty, first, incomplete);
                return facts;
            }
            _ => return facts,
        };
        facts.mask |= mask;
        facts.flags |= flags;
        facts
    }

    fn add_operator_facts(
        &self,
        facts: &mut Facts,
        op: Operator,
        ty: TypeId,
        first: ValueId,
        has_incomplete_operand: bool,
    ) {
        use Operator::{And, Cast, Exists, Filter, Foreach, If, Instances, IsA, Or, Sort};
        match op {
            Cast if self.is_record_type(ty) && first.as_text().is_some() => {
                facts.mask |= Mask::FINAL;
            }
            Exists | Instances if first.as_text().is_some() => facts.mask |= Mask::FINAL,
            And | Or if self.short_circuit(op, first).is_some() => facts.mask |= Mask::ALWAYS,
            Foreach | Filter | Sort => facts.flags |= Flags::HAS_BINDER,
            If => facts.flags = facts.flags.without(Flags::FAILED) | self.failure_in(first),
            _ => {}
        }
        if matches!(op, IsA | Exists | Instances) || (has_incomplete_operand && arity(op) == 3) {
            facts.flags |= Flags::INCOMPLETE;
        }
    }

    /// The result of `!and` or `!or`, if the first operand decides it.
    #[inline]
    pub(crate) fn short_circuit(&self, op: Operator, first: ValueId) -> Option<i64> {
        self.as_int(first).filter(|&int| int == if op == Operator::And { 0 } else { -1 })
    }

    fn failure_in(&self, value: ValueId) -> Flags {
        if self.flags(value).has(Flags::FAILED) { Flags::FAILED } else { Flags::default() }
    }

    #[inline]
    fn gather(&self, children: &[ValueId]) -> Facts {
        let mut facts = Facts { concrete: true, ..Facts::default() };
        for &child in children {
            if child.has_entry() {
                let entry = self.entry(child);
                facts.mask |= entry.mask;
                facts.flags |= entry.flags;
                facts.depth = facts.depth.max(u64::from(entry.depth));
                facts.size += u64::from(entry.size);
                facts.concrete &= child.is_concrete();
            } else {
                facts.flags |= self.flags(child);
                facts.size += self.size(child);
            }
        }
        facts.depth += 1;
        facts.size += 1;
        facts
    }
}

/// How many value operands an operator has once it is read.
pub(crate) fn arity(op: Operator) -> usize {
    use Operator as O;
    match op {
        O::If
        | O::Subst
        | O::Substr
        | O::Find
        | O::Range
        | O::Foreach
        | O::Filter
        | O::Sort
        | O::Dag
        | O::SetDagArg
        | O::SetDagName => 3,
        O::Not
        | O::LogTwo
        | O::ToLower
        | O::ToUpper
        | O::Repr
        | O::Head
        | O::Tail
        | O::Size
        | O::Empty
        | O::ListFlatten
        | O::GetDagOp
        | O::GetDagOpName
        | O::Cast
        | O::IsA
        | O::Exists
        | O::Instances
        | O::Initialized => 1,
        _ => 2,
    }
}

#[derive(Default)]
struct Facts {
    mask: Mask,
    flags: Flags,
    depth: u64,
    size: u64,
    concrete: bool,
}

#[inline]
fn run_mut(node: &mut Node) -> Option<&mut Seq> {
    match node {
        Node::Bits(run)
        | Node::List(run)
        | Node::Dag(run)
        | Node::Instance(_, run)
        | Node::Cond(run)
        | Node::Foldl(run) => Some(run),
        _ => None,
    }
}

/// The table takes its index from the low bits and its tag from the top ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
