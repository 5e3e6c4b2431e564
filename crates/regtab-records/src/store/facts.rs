//! What is worked out once about everything inside a new value.

use regtab_syntax::tablegen::Operator;

use super::{Flags, Mask, Node, Store, TypeId, ValueId, arity};

#[derive(Default)]
pub(super) struct Facts {
    pub(super) mask: Mask,
    pub(super) flags: Flags,
    pub(super) depth: u64,
    pub(super) size: u64,
    pub(super) concrete: bool,
}

impl Store {
    #[inline]
    pub(super) fn facts(&self, node: Node, ty: TypeId, items: &[ValueId]) -> Facts {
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
            Node::Var(name) => (self.mask_of(name), Flags::HAS_VARIABLES),
            Node::AnonymousName(_) => (Mask::FINAL, Flags::HAS_VARIABLES),
            Node::Foldl(_) => (Mask::default(), Flags::HAS_BINDER | Flags::INCOMPLETE),
            Node::Instance(..) => (Mask::default(), Flags::HAS_INSTANCE),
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
    pub(crate) fn short_circuit(&self, op: Operator, first: ValueId) -> Option<ValueId> {
        let decisive = if op == Operator::And { 0 } else { -1 };
        ValueId::small_int(self.as_int(first).filter(|&int| int == decisive)?)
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
