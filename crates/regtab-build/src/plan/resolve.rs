//! Which bits of the fields an access meets, once the values of its selectors are known.

use regtab_core::{Part, Parts, RegId, Slice, WriteEffect};
use regtab_table::draft::low_mask;

use super::Planner;
use super::code::{Steps, Width, WordArray};
use super::layout::{FieldId, Holder};
use super::moves::Moves;
use super::selectors::{Cases, Known, Needs, TooManyCases};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    Usual,
    /// No mask applies.
    Forced,
    /// Constant bits are written too, for code that puts them back afterwards.
    OverConstants,
}

/// Bits of a register that lie in one word of a field, and in one word of the register's value.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) field: FieldId,
    pub(super) index: u64,
    /// The lowest bit in the field's word.
    pub(super) shift: u32,
    /// The lowest bit in the register.
    pub(super) at: u32,
    pub(super) bits: u32,
}

/// A register with its selections followed. What is neither of these reads zero.
#[derive(Default)]
pub(super) struct Resolved {
    pub(super) pieces: Vec<Piece>,
    /// Literal ones: the lowest bit of each run, and its width.
    ones: Vec<(u32, u32)>,
}

/// A write to a register, once each selection that is all of it has been followed.
struct Write {
    bits: u32,
    effect: WriteEffect,
    writable: Option<u64>,
}

impl Planner<'_> {
    pub(super) fn read_cases(&self, reg: RegId) -> Result<Cases<Steps<u64>>, TooManyCases> {
        self.selectors.cases(|known| self.read(self.table.parts(reg), known))
    }

    pub(super) fn write_cases(
        &self,
        reg: RegId,
        manner: Manner,
    ) -> Result<Cases<Steps<u64>>, TooManyCases> {
        self.selectors.cases(|known| self.write(reg, manner, known))
    }

    pub(super) fn read(&self, parts: Parts<'_>, known: &Known) -> Result<Steps<u64>, Needs> {
        let width = Width(parts.bits());
        let resolved = self.resolve(parts, known)?;
        let mut moves = Moves::for_read(&self.layout, width);
        for piece in resolved.pieces {
            let (word, shift) = (u64::from(piece.at / 64), piece.at % 64);
            let source = (WordArray::Field(piece.field), piece.index);
            let mask = low_mask(piece.bits) << shift;
            moves.copy((WordArray::Value, word), shift, source, piece.shift, mask);
        }
        for (at, bits) in resolved.ones {
            for word in at / 64..(at + bits).div_ceil(64) {
                let below = |bit: u32| low_mask(bit.saturating_sub(word * 64));
                moves.fill((WordArray::Value, word.into()), below(at + bits) & !below(at), true);
            }
        }
        Ok(Steps { assignments: moves.finish(), switches: Vec::new() })
    }

    fn write(&self, reg: RegId, manner: Manner, known: &Known) -> Result<Steps<u64>, Needs> {
        let Write { bits, effect, writable } = self.whole_write(reg, known)?;
        let writable = writable.filter(|_| manner != Manner::Forced);
        let variable = |piece: &Piece| {
            let constant = self.layout.word(piece.field, piece.index).constant;
            piece.mask() & if manner == Manner::OverConstants { u64::MAX } else { !constant }
        };
        let own = self.resolve(self.table.parts(reg), known)?.pieces;
        let mut moves = Moves::for_write(&self.layout, Width(self.table.bits(reg)));
        for piece in &own {
            let allowed = writable.map_or(u64::MAX, |mask| mask.unbounded_shr(piece.at));
            let source = (WordArray::Value, u64::from(piece.at / 64));
            let mask = variable(piece) & allowed << piece.shift;
            moves.copy(piece.word(), piece.shift, source, piece.at % 64, mask);
        }

        // Undefined bits keep their value, and a write to constants has no effect at all.
        if let Some(covering) = effect.covering()
            && !matches!(effect, WriteEffect::Clobber(_))
            && own.iter().any(|piece| variable(piece) != 0)
        {
            let mut own_bits = rustc_hash::FxHashMap::<_, u64>::default();
            for piece in &own {
                *own_bits.entry(piece.word()).or_default() |= piece.mask();
            }
            for piece in self.resolve(self.table.parts(covering), known)?.pieces {
                let rest = variable(&piece) & !own_bits.get(&piece.word()).unwrap_or(&0);
                match effect {
                    WriteEffect::SignExtend(_) => moves.fill_with_sign(piece.word(), rest, bits),
                    _ => {
                        moves.fill(piece.word(), rest, matches!(effect, WriteEffect::OneExtend(_)));
                    }
                }
            }
        }
        let switches = self.switches_after(&moves);
        Ok(Steps { assignments: moves.finish(), switches })
    }

    /// A write takes the effect of its choice, unless it has its own, and the masks of both.
    fn whole_write(&self, reg: RegId, known: &Known) -> Result<Write, Needs> {
        let table = &self.table;
        let (effect, writable) = (table.on_write(reg), table.writable(reg));
        let mut write = Write { bits: table.bits(reg), effect, writable };
        let mut parts = table.parts(reg);
        while let (Some(Part::Selected(selection)), None) = (parts.next(), parts.next()) {
            let choice = known.choice(selection)?;
            (write.bits, parts) = (choice.bits(), choice.parts());
            let Some(chosen) = choice.register() else { continue };
            if write.effect.covering().is_none() {
                write.effect = table.on_write(chosen);
            }
            if let Some(mask) = table.writable(chosen) {
                write.writable = Some(write.writable.unwrap_or(u64::MAX) & mask);
            }
        }
        Ok(write)
    }

    pub(super) fn resolve(&self, parts: Parts<'_>, known: &Known) -> Result<Resolved, Needs> {
        let mut resolved = Resolved::default();
        self.resolve_at(0, parts, known, &mut resolved)?;
        Ok(resolved)
    }

    fn resolve_at(
        &self,
        lowest: u32,
        parts: Parts<'_>,
        known: &Known,
        resolved: &mut Resolved,
    ) -> Result<(), Needs> {
        let mut at = lowest + parts.bits();
        for part in parts {
            at -= part.bits();
            match part {
                Part::Bits(slice) => self.cut(at, slice, known, &mut resolved.pieces)?,
                Part::Ones(bits) => resolved.ones.push((at, bits)),
                Part::Selected(selection) => {
                    self.resolve_at(at, known.choice(selection)?.parts(), known, resolved)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Cuts a slice of a basis register, which starts at bit `at` of the value, into pieces.
    fn cut(
        &self,
        at: u32,
        slice: Slice,
        known: &Known,
        pieces: &mut Vec<Piece>,
    ) -> Result<(), Needs> {
        let holder = match self.banks.live_register_for(slice.register) {
            Some(live) if live.holds(slice.register, known)? => Holder::Register(live.register),
            _ => Holder::Register(slice.register),
        };
        let (field, first) = self.layout.position(holder);
        let mut done = 0;
        while done < slice.bits() {
            let (bit, at) = (slice.lo + done, at + done);
            let bits = (slice.bits() - done).min(64 - bit % 64).min(64 - at % 64);
            pieces.push(Piece {
                field,
                index: first + u64::from(bit / 64),
                shift: bit % 64,
                at,
                bits,
            });
            done += bits;
        }
        Ok(())
    }
}

impl Piece {
    pub(super) fn word(&self) -> (WordArray, u64) {
        (WordArray::Field(self.field), self.index)
    }

    /// Its bits in the field's word.
    pub(super) fn mask(&self) -> u64 {
        low_mask(self.bits) << self.shift
    }
}
