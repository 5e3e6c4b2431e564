//! Finds a value that exists already, or stores it.
//!
//! Equal concrete values always have one id. Most unfinished ones live only until the next
//! substitution, so they are looked for only among the recent ones, in a table that stays in cache.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use regtab_index::narrow;
use rustc_hash::{FxHashMap, FxHasher};

use super::meter::NEW_ITEM;
use super::{Construct, Entry, Memo, Node, Seq, SiteId, Store, TypeId, ValueId};
use crate::Limit;
use crate::error::Result;

/// Stands in a node for its elements until the node is known to be new.
pub(super) const PENDING: Seq = Seq { start: 0, len: 0 };

const RECENT: usize = 1 << 12;

pub(super) struct Interned {
    /// Each with its hash, so that growing the table reads no entry.
    exact: HashTable<(ValueId, u32)>,
    recent: Vec<(ValueId, u32)>,
    canonical: FxHashMap<ValueId, ValueId>,
}

impl Interned {
    pub(super) fn new() -> Self {
        let recent = vec![(ValueId::UNSET, 0); RECENT];
        Self { exact: HashTable::new(), recent, canonical: FxHashMap::default() }
    }
}

impl Store {
    /// The one id of all the values that print like this one, wherever they were written.
    #[inline]
    pub(crate) fn canonical(&mut self, value: ValueId) -> Result<ValueId> {
        if value.is_concrete() { Ok(value) } else { self.canonical_open(value) }
    }

    /// For a value that must have one id.
    #[expect(clippy::inline_always, reason = "most of it folds away for a known kind of node")]
    #[inline(always)]
    pub(super) fn exact(&mut self, node: Node, ty: TypeId, items: &[ValueId]) -> Result<ValueId> {
        self.spend(1 + items.len() / 4)?;
        let hash = hash(node, ty, items, SiteId::default());
        for &(value, other) in self.interned.exact.iter_hash(widen(hash)) {
            if other == hash && self.is(value, node, ty, items) {
                return Ok(value);
            }
        }
        let value = self.insert(node, ty, items, SiteId::default())?;
        self.interned.exact.insert_unique(widen(hash), (value, hash), |entry| widen(entry.1));
        Ok(value)
    }

    /// For an unfinished value, which may have several.
    #[expect(clippy::inline_always, reason = "most of it folds away for a known kind of node")]
    #[inline(always)]
    pub(super) fn open(
        &mut self,
        node: Node,
        ty: TypeId,
        items: &[ValueId],
        site: SiteId,
    ) -> Result<ValueId> {
        self.spend(1 + items.len() / 4)?;
        let hash = hash(node, ty, items, site);
        let place = hash as usize % RECENT;
        let (known, other) = self.interned.recent[place];
        if other == hash
            && known.has_entry()
            && self.is(known, node, ty, items)
            && self.site_of(known) == site
        {
            return Ok(known);
        }
        let value = self.insert(node, ty, items, site)?;
        self.interned.recent[place] = (value, hash);
        Ok(value)
    }

    fn canonical_open(&mut self, value: ValueId) -> Result<ValueId> {
        if let Some(&known) = self.interned.canonical.get(&value) {
            return Ok(known);
        }
        let Entry { mut node, ty, .. } = *self.entry(value);
        let mut children = self.children(value);
        for child in &mut children {
            *child = self.canonical(*child)?;
        }
        match &mut node {
            Node::Op(_, operands) => operands.copy_from_slice(&std::mem::take(&mut children)),
            Node::BitOf(inner, _)
            | Node::Field(inner, _)
            | Node::Deferred(inner)
            | Node::Failed(inner, _) => *inner = children.remove(0),
            other => run_mut(other).into_iter().for_each(|run| *run = PENDING),
        }
        let canonical = self.exact(node, ty, &children)?;
        self.interned.canonical.insert(value, canonical);
        Ok(canonical)
    }

    #[expect(clippy::inline_always, reason = "most of it folds away for a known kind of node")]
    #[inline(always)]
    fn is(&self, value: ValueId, node: Node, ty: TypeId, items: &[ValueId]) -> bool {
        let entry = self.entry(value);
        entry.ty == ty
            && match (node, entry.node) {
                (Node::List(_), Node::List(run))
                | (Node::Dag(_), Node::Dag(run))
                | (Node::Bits(_), Node::Bits(run))
                | (Node::Cond(_), Node::Cond(run))
                | (Node::Foldl(_), Node::Foldl(run))
                | (Node::Instance(..), Node::Instance(_, run)) => self.items(run) == items,
                (new, old) => new == old,
            }
    }

    #[inline(never)]
    fn insert(
        &mut self,
        mut node: Node,
        ty: TypeId,
        items: &[ValueId],
        site: SiteId,
    ) -> Result<ValueId> {
        self.spend(NEW_ITEM + items.len() / 4)?;
        let facts = self.facts(node, ty, items);
        self.require(Limit::Nesting, facts.depth)?;
        self.require(Limit::ValueSize, facts.size)?;
        let depth = u16::try_from(facts.depth).map_err(|_| self.exceeded(Limit::Nesting))?;
        let tree_size = u32::try_from(facts.size).unwrap_or(u32::MAX);
        if let Some(run) = run_mut(&mut node) {
            *run = Seq { start: narrow(self.elements.len()), len: narrow(items.len()) };
            self.elements.extend_from_slice(items);
        }
        let value = ValueId::of_entry(self.entries.len(), facts.concrete);
        let (mask, flags, memo) = (facts.mask, facts.flags, Memo { stamp: 0, result: value });
        self.sites.push(site);
        self.entries.push(Entry {
            node,
            ty,
            mask,
            flags,
            construct: Construct::of(node),
            depth,
            size: tree_size,
            memo,
        });
        Ok(value)
    }
}

/// A hash of a run of values, which takes them two at a time.
#[inline]
pub(crate) fn hash_values(seed: impl Hash, values: &[ValueId]) -> u32 {
    let mut hasher = FxHasher::default();
    seed.hash(&mut hasher);
    let (pairs, odd) = values.as_chunks::<2>();
    for &pair in pairs {
        hasher.write_u64(ValueId::pair_bits(pair));
    }
    if let Some(last) = odd.first() {
        last.hash(&mut hasher);
    }
    #[expect(clippy::cast_possible_truncation, reason = "any 32 bits of a hash will do")]
    return hasher.finish() as u32;
}

/// A table takes its index from the low bits and its tag from the top ones.
#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[expect(clippy::inline_always, reason = "most of it folds away for a known kind of node")]
#[inline(always)]
fn hash(node: Node, ty: TypeId, items: &[ValueId], site: SiteId) -> u32 {
    match node {
        Node::Op(op, operands) => hash_values((op, ty, site), &operands),
        Node::List(_) | Node::Dag(_) | Node::Bits(_) => hash_values(ty, items),
        _ => hash_values((node, ty, site), items),
    }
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
