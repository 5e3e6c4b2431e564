//! The builder: what the caller does while lifting.

pub(crate) mod blocks;
mod clobber;
mod column;
pub(crate) mod history;
mod machine;
pub(crate) mod storage;
mod whole_graph;
mod write;

use std::borrow::Borrow;
use std::sync::Arc;

use regtab_core::{RegId, Table};
use rustc_hash::FxHashMap;

use self::clobber::CallEffect;
use self::history::{Def, Search, reserve_some};
use self::machine::Machine;
use self::storage::Storage;
use crate::finish::Function;
use crate::form::{Formula, Read, Values};
use crate::ids::{CellId, ShapeId};
use crate::stretch::Stretch;
use crate::{BlockId, Error, Place, Ssa, Use, Value, Variable};

/// Builds the SSA form of one function from its reads and writes.
///
/// Blocks may be filled in any order, also by turns. Within a block, calls come in the order of
/// execution, so an instruction's reads come before its writes. [`seal`](Self::seal) a block once
/// it has all its edges and its predecessors have all their writes.
///
/// A fault does not interrupt lifting: the first is kept, and [`finish`](Self::finish) returns it.
/// An id belongs to the builder or table that gave it; with another, a method may panic.
#[derive(Debug)]
pub struct Builder<'a> {
    entry: BlockId,
    storage: Storage<'a>,
    search: Search,
    values: Values,
    reads: Vec<Read>,
    call_effects: Vec<Arc<CallEffect>>,
    /// The runs that a write leaves undefined through conflicts that have no bits.
    conflicting: FxHashMap<RegId, Stretch>,
    has_conflicts: bool,
    /// What the table says, kept here since every access asks.
    uses_machine: bool,
    machine: Machine,
    error: Option<Error>,
}

impl<'a> Builder<'a> {
    /// Starts a function that has only its entry block.
    #[must_use]
    pub fn new(table: impl Borrow<Table<'a>>) -> Self {
        Self::with_blocks(*table.borrow(), 1, BlockId::new(0))
    }

    /// The block at which the function starts. No edge may enter it, so leave it empty if a jump
    /// may lead back to the first instruction.
    #[must_use]
    pub fn entry(&self) -> BlockId {
        self.entry
    }

    /// Adds an empty block. Blocks are numbered in the order added.
    pub fn add_block(&mut self) -> BlockId {
        self.search.blocks.add()
    }

    /// Notes that control may pass from one block to another, which must not be sealed yet.
    pub fn add_edge(&mut self, from: BlockId, to: BlockId) {
        let added = self.search.blocks.add_edge(from, to);
        self.keep_error(added);
    }

    /// Declares that no more edges will enter `block`, and that its predecessors will write no
    /// more. The earlier that is known, the fewer φs are made only to be removed.
    pub fn seal(&mut self, block: BlockId) {
        self.search.blocks.seal(block);
        while self.has_room(block)
            && let Some((cell, phi)) = self.search.blocks.take_waiting(block)
        {
            self.storage.cells[cell.index()].history.complete(cell, phi, &mut self.search);
        }
    }

    /// Adds a temporary. Its width may be 0 if it is not known.
    pub fn add_variable(&mut self, bits: u32) -> Variable {
        self.storage.add_variable(bits)
    }

    /// Reads a place, after all that `block` has done so far.
    #[inline]
    pub fn read(&mut self, block: BlockId, place: impl Into<Place>) -> Use {
        self.read_place(block, place.into())
    }

    /// The write that a read of `place` would see here, if one write of just that place supplies
    /// all of it. This lets a lifter follow a value, such as the base of a jump table, at once.
    ///
    /// It is not a read. An answer is final; but where there is none, sealing more blocks or
    /// finishing may still reveal one.
    pub fn reaching_write(&mut self, block: BlockId, place: impl Into<Place>) -> Option<Value> {
        let place = place.into();
        let shape = match self.composite_bits(place) {
            Some(bits) => self.decided_shape(block, place, bits)?,
            None => self.shape(block, place)?,
        };
        let write = self.sole_write(block, shape)?;
        (self.values.all[write.index()].formula == Formula::Write).then_some(write)
    }

    /// Gives up, with [`Error::TooLarge`], once the builder has made about this many more entries.
    ///
    /// Like any SSA construction, this one can need an entry for each register or variable in each
    /// block. An entry costs some tens of bytes at most. The limit starts at 2³¹.
    pub fn max_entries(&mut self, entries: u32) {
        self.search.room = entries as usize;
    }

    /// Another name for [`max_entries`](Self::max_entries).
    pub fn set_limit(&mut self, entries: u32) {
        self.max_entries(entries);
    }

    /// Seals the blocks that are still open, removes needless φs and inserts alias statements.
    ///
    /// # Errors
    /// The first fault in the calls that were made.
    pub fn finish(mut self) -> Result<Ssa, Error> {
        for block in (0..self.search.blocks.count()).map(BlockId::new) {
            self.seal(block);
        }
        let Self { entry, storage, search, values, reads, machine, error, .. } = self;
        match error {
            Some(error) => Err(error),
            None => {
                Ok(Function::new(entry, search.blocks, storage, values, reads, machine.selects)
                    .finish())
            }
        }
    }

    fn with_blocks(table: Table<'a>, blocks: usize, entry: BlockId) -> Self {
        let mut builder = Self {
            entry,
            storage: Storage::new(table),
            search: Search::default(),
            values: Values { all: Vec::with_capacity(256), ..Values::default() },
            reads: Vec::with_capacity(256),
            call_effects: Vec::new(),
            conflicting: FxHashMap::default(),
            has_conflicts: write::may_have_conflicts(table),
            uses_machine: table.uses_machine(),
            machine: Machine::default(),
            error: None,
        };
        builder.max_entries(1 << 31);
        for _ in 0..blocks {
            builder.add_block();
        }
        builder.seal(entry);
        builder
    }

    fn read_place(&mut self, block: BlockId, place: Place) -> Use {
        if let Some(bits) = self.composite_bits(place) {
            return self.read_composite(block, place, bits);
        }
        match self.shape(block, place) {
            Some(shape) => self.read_shape(block, shape),
            None => Use::new(self.reads.len()),
        }
    }

    /// Most reads see one whole write, and are settled at once. The others stay open.
    #[inline]
    fn read_shape(&mut self, block: BlockId, shape: ShapeId) -> Use {
        let read = Use::new(self.reads.len());
        let (next_write, write) = (self.values.next(), self.sole_write(block, shape));
        self.reads.push(Read { block, shape, next_write, value: write.unwrap_or(next_write) });
        let mut walk = self.storage.walk(shape);
        while write.is_none()
            && let Some(cell) = walk.next(&self.storage)
            && self.has_room(block)
        {
            let def = self.find(cell, block);
            reserve_some(&mut self.storage.cells[cell.index()].history.reads).push(def);
            self.search.spend(1);
        }
        read
    }

    #[inline]
    fn sole_write(&mut self, block: BlockId, shape: ShapeId) -> Option<Value> {
        let (mut walk, mut only) = (self.storage.walk(shape), None);
        while let Some(cell) = walk.next(&self.storage) {
            let Def::Written(write) = self.find(cell, block) else { return None };
            if *only.get_or_insert(write) != write || !self.has_room(block) {
                return None;
            }
        }
        only.filter(|write| self.values.all[write.index()].shape == Some(shape))
    }

    #[inline]
    fn find(&mut self, id: CellId, block: BlockId) -> Def {
        let cell = &mut self.storage.cells[id.index()];
        cell.constant.unwrap_or_else(|| cell.history.find(id, block, &mut self.search))
    }

    /// Nothing, after any fault.
    #[inline]
    fn shape(&mut self, block: BlockId, place: Place) -> Option<ShapeId> {
        if !self.has_room(block) {
            return None;
        }
        let shape = self.storage.shape(place, &mut self.search);
        self.keep_error(shape)
    }

    /// Whether there has been no fault, and the limit is not reached.
    #[inline]
    fn has_room(&mut self, block: BlockId) -> bool {
        if self.search.room == 0 {
            self.error.get_or_insert(Error::TooLarge(block));
        }
        self.search.room != 0
    }

    /// Keeps a fault, and stops all further work.
    #[inline]
    fn keep_error<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        result
            .inspect_err(|&error| {
                self.error.get_or_insert(error);
                self.search.room = 0;
            })
            .ok()
    }
}
