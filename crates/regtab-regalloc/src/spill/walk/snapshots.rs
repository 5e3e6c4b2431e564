//! The register file on arrival, and at the start and end of each block that has been walked.

use std::ops::Range;

use regtab_ssa::BlockId;

use super::{RegisterFile, Resident};
use crate::VarId;
use crate::spill::buffers::{Buffers, emptied};

pub(in crate::spill) struct Snapshots {
    /// In the order of the walk. A variable that is taken out afterwards leaves a gap.
    residents: Vec<Option<Resident>>,
    arrival: Range<usize>,
    starts: Vec<Option<Range<usize>>>,
    ends: Vec<Option<Range<usize>>>,
}

impl Snapshots {
    pub(super) fn new(blocks: usize, buffers: &mut Buffers) -> Self {
        Self {
            residents: emptied(&mut buffers.residents, 32 * blocks),
            arrival: 0..0,
            starts: vec![None; blocks],
            ends: vec![None; blocks],
        }
    }

    pub(super) fn give_back(self, buffers: &mut Buffers) {
        buffers.residents = self.residents;
    }

    pub(super) fn take_arrival(&mut self, file: &RegisterFile) {
        self.arrival = self.take(file);
    }

    pub(super) fn take_start(&mut self, block: BlockId, file: &RegisterFile) {
        self.starts[block.index()] = Some(self.take(file));
    }

    pub(super) fn take_end(&mut self, block: BlockId, file: &RegisterFile) {
        self.ends[block.index()] = Some(self.take(file));
    }

    pub(super) fn has_start(&self, block: BlockId) -> bool {
        self.starts[block.index()].is_some()
    }

    pub(in crate::spill) fn at_start(&self, block: BlockId) -> impl Iterator<Item = Resident> {
        self.within(self.starts[block.index()].clone())
    }

    /// At the source of an edge: the end of a block, or else the arrival.
    pub(in crate::spill) fn at_end(
        &self,
        block: Option<BlockId>,
    ) -> impl Iterator<Item = Resident> {
        self.within(
            block.map_or(Some(self.arrival.clone()), |block| self.ends[block.index()].clone()),
        )
    }

    pub(super) fn has_end(&self, block: Option<BlockId>) -> bool {
        block.is_none_or(|block| self.ends[block.index()].is_some())
    }

    fn within(&self, range: Option<Range<usize>>) -> impl Iterator<Item = Resident> {
        self.residents[range.unwrap_or_default()].iter().flatten().copied()
    }

    fn take(&mut self, file: &RegisterFile) -> Range<usize> {
        let start = self.residents.len();
        self.residents.extend(file.residents().map(Some));
        start..self.residents.len()
    }

    /// Takes `variable` out of every snapshot from the start of `block` on.
    pub(super) fn withdraw(&mut self, variable: VarId, block: BlockId) {
        let Some(first) = &self.starts[block.index()] else { return };
        for resident in &mut self.residents[first.start..] {
            resident.take_if(|resident| resident.variable == variable);
        }
    }
}
