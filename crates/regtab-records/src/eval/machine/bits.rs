//! Resolves bits that are listed one by one, as an instruction's encoding and flags are.

use super::Machine;
use super::pass::Pass;
use crate::error::Result;
use crate::store::{BitValues, Entry, Node, Seq, Store, TypeId, ValueId};

/// What a value has resolved to, taken apart once for all the bits that refer to it.
#[derive(Clone, Copy)]
enum Whole {
    Unchanged,
    Word { bits: u64, width: u32 },
    Listed(Seq),
    Other,
}

impl Machine {
    #[inline]
    pub(super) fn rebuild_bits(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let mut bits = BitValues::from_slice(self.store.parts(value));
        self.store.spend(bits.len() / 2)?;
        let (mut last, mut resolved, mut parts) = (ValueId::UNSET, ValueId::UNSET, Whole::Other);
        let mut has_changed = false;
        for bit in bits.iter_mut().filter(|bit| !bit.is_concrete()) {
            let entry = self.store.entry(*bit);
            if !entry.mask.meets(pass.mask) && !pass.view.is_watched && !is_split(entry) {
                continue;
            }
            let new = if let Node::BitOf(whole, index) = entry.node {
                if whole != last {
                    (last, resolved) = (whole, self.resolve(whole, pass)?);
                    parts = Whole::new(&self.store, whole, resolved);
                }
                match parts {
                    Whole::Unchanged => continue,
                    Whole::Word { bits, width } if index < width => {
                        ValueId::bit(bits >> index & 1 == 1)
                    }
                    Whole::Listed(items) if (index as usize) < items.len() => {
                        self.store.item(items, index as usize)
                    }
                    _ => self.bit_of(resolved, index, whole)?,
                }
            } else {
                // Most flags are just a field, and spare us a call.
                let known = match entry.node {
                    Node::Var(name) => pass.known(&mut self.store, name),
                    _ => None,
                };
                let resolved = known.map_or_else(|| self.resolve(*bit, pass), Ok)?;
                if resolved.as_bit().is_some() { resolved } else { self.bit_of(resolved, 0, *bit)? }
            };
            if new != *bit && !(new == ValueId::UNSET && pass.view.keeps_references) {
                (*bit, has_changed) = (new, true);
            }
        }
        if has_changed { self.store.bits(&bits) } else { Ok(value) }
    }

    /// A bit of what `written` has resolved to.
    #[inline(never)]
    pub(super) fn bit_of(
        &mut self,
        whole: ValueId,
        index: u32,
        written: ValueId,
    ) -> Result<ValueId> {
        self.store.bit(whole, index as usize).map_err(|fault| self.store.locate(fault, written))
    }
}

impl Whole {
    #[inline]
    fn new(store: &Store, old: ValueId, new: ValueId) -> Self {
        if let Some((bits, width)) = new.as_small_word() {
            return Self::Word { bits: bits.into(), width };
        }
        match store.stored(new) {
            _ if new == old => Self::Unchanged,
            Some(&Node::Word { bits, width }) => Self::Word { bits, width: width.into() },
            Some(&Node::Bits(items)) => Self::Listed(items),
            _ => Self::Other,
        }
    }
}

/// Whether a bit that is this value becomes `value{0}` in the next pass, changed or not.
#[inline]
fn is_split(entry: &Entry) -> bool {
    entry.ty != TypeId::BIT
        || !matches!(entry.node, Node::BitOf(..) | Node::Var(_) | Node::Op(..) | Node::Field(..))
}
