//! What is known so far of where one register's bits lie.

use std::collections::BTreeMap;
use std::ops::Range;

/// `bits` bits of a register from `lo` up, which lie from `at` up on the line of all storage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) lo: u32,
    pub(crate) bits: u32,
    pub(crate) at: u64,
}

/// The placed pieces of a register, by their lowest bit. Neighbours are merged where they can be.
#[derive(Clone, Debug, Default)]
pub(crate) struct Placed {
    pieces: BTreeMap<u32, Piece>,
    bits: u32,
}

impl Piece {
    pub(crate) fn range(self) -> Range<u32> {
        self.lo..self.lo + self.bits
    }

    pub(crate) fn line_end(self) -> u64 {
        self.at + u64::from(self.bits)
    }

    /// The part of this piece that is in `range`, which must meet it.
    pub(crate) fn clipped(self, range: &Range<u32>) -> Self {
        let (lo, end) = (self.lo.max(range.start), self.range().end.min(range.end));
        Self { lo, bits: end - lo, at: self.at + u64::from(lo - self.lo) }
    }

    fn continues_into(self, above: Self) -> bool {
        self.range().end == above.lo && self.line_end() == above.at
    }
}

impl Placed {
    /// How many bits are placed.
    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    /// Every piece, lowest first.
    pub(crate) fn pieces(&self) -> impl DoubleEndedIterator<Item = Piece> {
        self.pieces.values().copied()
    }

    /// The pieces in `range`, cut to fit it, lowest first.
    pub(crate) fn within(&self, range: Range<u32>) -> impl Iterator<Item = Piece> {
        let first = self.below(range.start).filter(|piece| piece.range().end > range.start);
        let rest = self.pieces.range(range.start..).map(|(_, &piece)| piece);
        let rest = rest.take_while(move |piece| piece.lo < range.end);
        first.into_iter().chain(rest).map(move |piece| piece.clipped(&range))
    }

    /// The parts of `range` that are not placed, lowest first.
    pub(crate) fn gaps(&self, range: Range<u32>) -> Vec<Range<u32>> {
        gaps_between(self.within(range.clone()), range)
    }

    /// Fills a gap.
    pub(crate) fn insert(&mut self, mut piece: Piece) {
        self.bits += piece.bits;
        if let Some(&above) = self.pieces.get(&piece.range().end)
            && piece.continues_into(above)
        {
            self.pieces.remove(&above.lo);
            piece.bits += above.bits;
        }
        if let Some(below) = self.below(piece.lo)
            && below.continues_into(piece)
        {
            piece = Piece { bits: below.bits + piece.bits, ..below };
        }
        self.pieces.insert(piece.lo, piece);
    }

    /// Two pieces that hold just the same storage, the lower first.
    pub(crate) fn repetition(&self) -> Option<[Piece; 2]> {
        if self.pieces.len() < 2 {
            return None;
        }
        let mut pieces: Vec<_> = self.pieces().collect();
        pieces.sort_by_key(|piece| piece.at);
        let &[a, b] = pieces.array_windows().find(|[a, b]| b.at < a.line_end())?;
        let skipped = u32::try_from(b.at - a.at).ok()?;
        let bits = b.bits.min(a.bits - skipped);
        let mut both = [Piece { lo: a.lo + skipped, bits, at: b.at }, Piece { bits, ..b }];
        both.sort_by_key(|piece| piece.lo);
        Some(both)
    }

    fn below(&self, lo: u32) -> Option<Piece> {
        // Pieces mostly come in ascending order, and the last is found without comparing.
        let last = self.pieces.last_key_value().filter(|&(&last, _)| last < lo);
        last.or_else(|| self.pieces.range(..lo).next_back()).map(|(_, &piece)| piece)
    }
}

/// The parts of `range` that its ascending `pieces` leave out.
pub(crate) fn gaps_between(
    pieces: impl Iterator<Item = Piece>,
    range: Range<u32>,
) -> Vec<Range<u32>> {
    let mut gaps = Vec::new();
    let mut next = range.start;
    for taken in pieces.map(Piece::range).chain(Some(range.end..range.end)) {
        if next < taken.start {
            gaps.push(next..taken.start);
        }
        next = taken.end;
    }
    gaps
}
