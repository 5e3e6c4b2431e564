//! Accesses to registers that are selected, masked or partly literal.
//!
//! An access whose selectors are known is one to other bits. Any other becomes [`Statement`]s, with
//! hidden reads of the selectors and of the choices. A write defines each bit that it may change
//! anew, as either the written bit or the old one.

mod assumptions;
mod decision;
mod outcome;

use regtab_core::{Assuming, RegId, Selector, SelectorId, Slice, Source, WriteEffect};

use self::assumptions::Assumptions;
use self::decision::{Attempt, CaseValues, Decider, Decision};
use self::outcome::Changes;
use super::Builder;
use super::history::Def;
use super::storage::{Piece, Walk};
use crate::form::{Definition, Formula, Read};
use crate::ids::ShapeId;
use crate::selects::{Expr, HiddenRead, Selects, Statement, Target};
use crate::{BlockId, Error, Place, Point, Use, Value};

#[derive(Debug, Default)]
pub(super) struct Machine {
    pub(super) assumptions: Assumptions,
    pub(super) selects: Selects,
    case_values: Option<CaseValues>,
}

/// How a write is made.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    /// Nothing for the usual one.
    pub(super) effect: Option<WriteEffect>,
    pub(super) is_forced: bool,
}

/// One access that is not decided.
struct Access {
    block: BlockId,
    /// The write or the mark, which comes before the hidden reads.
    mark: Value,
    first_read: usize,
    selectors: Vec<(SelectorId, Use)>,
}

impl<'a> Builder<'a> {
    /// The bits that a place names, if it is not all in fixed storage.
    #[inline]
    pub(super) fn composite_bits(&self, place: Place) -> Option<Slice> {
        let table = self.storage.table;
        self.uses_machine.then(|| place.bits(table))?.filter(|it| table.is_composite(it.register))
    }

    /// The same, if a write does more or less than store the value and fill around it.
    #[inline]
    pub(super) fn indirectly_written(&self, place: Place, effect: WriteEffect) -> Option<Slice> {
        let table = self.storage.table;
        self.uses_machine.then(|| place.bits(table))?.filter(|bits| {
            table.is_composite(bits.register)
                || table.writable(bits.register).is_some()
                || effect.covering().is_some_and(|covering| table.is_composite(covering))
        })
    }

    /// The shape of a composite place, if its selectors are known.
    pub(super) fn decided_shape(
        &mut self,
        block: BlockId,
        place: Place,
        bits: Slice,
    ) -> Option<ShapeId> {
        self.check(block, bits)?;
        let pieces = outcome::read(self.assuming(block), bits).ok()?;
        Some(self.storage.resolved(Some(place), &pieces, bits.bits(), &mut self.search))
    }

    #[cold]
    pub(super) fn read_composite(&mut self, block: BlockId, place: Place, bits: Slice) -> Use {
        let decision = self.decide(block, bits, |assuming| outcome::read(assuming, bits));
        let Some(decision) = decision else { return Use::new(self.reads.len()) };
        if let Decision::Made(pieces) = &decision {
            return self.read_pieces(block, Some(place), pieces);
        }
        let mark = self.values.add(Definition::mark(block));
        let mut access = self.start(block, mark);
        let mut reads: Vec<(&Vec<Piece>, Use)> = Vec::new();
        let expr = self.expression(&decision, &mut access, &mut |builder, pieces| {
            if pieces[..] == [Piece::Zeros(bits.bits())] {
                return Expr::Zero;
            }
            let known = reads.iter().find(|(same, _)| *same == pieces).map(|&(_, read)| read);
            Expr::Read(known.unwrap_or_else(|| {
                reads.push((pieces, builder.read_pieces(block, None, pieces)));
                reads[reads.len() - 1].1
            }))
        });
        let read = Use::new(self.reads.len());
        self.hide_reads(&access, Point::Before(read));
        let shape = self.storage.resolved(Some(place), &[], bits.bits(), &mut self.search);
        self.reads.push(Read { block, shape, next_write: self.values.next(), value: mark });
        let (target, point) = (Target::Read(read), Point::Before(read));
        self.machine.selects.statements.push(Statement { target, point, block, shape, expr });
        read
    }

    #[cold]
    pub(super) fn write_indirectly(
        &mut self,
        block: BlockId,
        (place, bits): (Place, Slice),
        Manner { effect, is_forced }: Manner,
    ) -> Value {
        let decision = self.decide(block, bits, |assuming| {
            let assuming = if is_forced { assuming.without_masks() } else { assuming };
            outcome::write(assuming, bits, effect)
        });
        let Some(decision) = decision else { return self.mark(block) };
        // A description's own effect is checked when it is solved.
        if effect.is_some()
            && let Some(covering) = decision.outcomes().iter().find_map(|each| each.not_covering)
        {
            self.keep_error::<()>(Err(Error::NotCovering(covering)));
        }
        let pieces =
            if let Decision::Made(only) = &decision { only.destinations() } else { vec![] };
        let shape = self.storage.resolved(Some(place), &pieces, bits.bits(), &mut self.search);
        let write = self.define(block, Formula::Write, bits.bits(), Some(shape));
        self.change(block, write, &decision);
        write
    }

    /// Leaves `lost` undefined, but for what `kept` hold under the selectors' present values.
    pub(super) fn clobber_selected(
        &mut self,
        block: BlockId,
        mark: Value,
        lost: &[Slice],
        kept: &[Slice],
    ) {
        let Some(&first) = kept.first().or(lost.first()) else { return };
        if lost.iter().any(|&bits| self.check(block, bits).is_none()) {
            return;
        }
        let decision = self.decide(block, first, |assuming| outcome::clobber(assuming, lost, kept));
        if let Some(decision) = decision {
            self.change(block, mark, &decision);
        }
    }

    fn change(&mut self, block: BlockId, write: Value, decision: &Decision<'a, Changes>) {
        if let Decision::Made(changes) = decision {
            for each in &changes.definitions {
                let def = match each.source {
                    Source::Value(_) => Def::Written(write),
                    Source::Zero => Def::Zero,
                    Source::Ones => Def::Ones,
                    Source::Sign => Def::Sign(write),
                    _ => Def::Clobbered(write),
                };
                let run = self.storage.run(each.slice, &mut self.search);
                self.set(block, Walk::over(run), def);
            }
            return;
        }
        // A write may change its own selector, so all reads come first.
        let (outcomes, mut access) = (decision.outcomes(), self.start(block, write));
        let mut defined = Vec::new();
        for bits in unsplit_bits(&outcomes) {
            self.search.spend(outcomes.len());
            if !self.has_room(block) {
                return;
            }
            let (pieces, mut old) = ([Piece::Bits(bits)], None);
            let expr =
                self.expression(decision, &mut access, &mut |builder, changes| match changes
                    .source_of(bits)
                {
                    None => Expr::Read(
                        *old.get_or_insert_with(|| builder.read_pieces(block, None, &pieces)),
                    ),
                    Some(Source::Value(offset)) => Expr::Bits(write, offset),
                    Some(Source::Zero) => Expr::Zero,
                    Some(Source::Ones) => Expr::Ones,
                    Some(Source::Sign) => Expr::Sign(write, changes.bits - 1),
                    Some(_) => Expr::Undefined,
                });
            defined
                .push((self.storage.resolved(None, &pieces, bits.bits(), &mut self.search), expr));
        }
        let point = Point::After(write);
        self.hide_reads(&access, point);
        for (shape, expr) in defined {
            let bits = self.storage.shapes[shape.index()].bits;
            let value = self.define(block, Formula::Clobber, bits, Some(shape));
            self.set(block, self.storage.walk(shape), Def::Written(value));
            let target = Target::Cells(value);
            self.machine.selects.statements.push(Statement { target, point, block, shape, expr });
        }
    }

    fn expression<'d, T>(
        &mut self,
        decision: &'d Decision<'a, T>,
        access: &mut Access,
        leaf: &mut impl FnMut(&mut Self, &'d T) -> Expr,
    ) -> Expr {
        match decision {
            Decision::Made(outcome) => leaf(self, outcome),
            Decision::By { selector, cases, otherwise } => {
                let selector = self.read_selector(*selector, access);
                let cases = (cases.iter())
                    .map(|(value, arm)| (*value, self.expression(arm, access, leaf)))
                    .collect();
                Expr::select(selector, cases, self.expression(otherwise, access, leaf))
            }
        }
    }

    fn read_selector(&mut self, selector: Selector<'a>, access: &mut Access) -> Use {
        if let Some(&(_, read)) = access.selectors.iter().find(|(id, _)| *id == selector.id()) {
            return read;
        }
        let pieces = outcome::pieces(selector.parts(), 0, selector.bits());
        let read = self.read_pieces(access.block, selector.register().map(Place::from), &pieces);
        access.selectors.push((selector.id(), read));
        read
    }

    fn read_pieces(&mut self, block: BlockId, name: Option<Place>, pieces: &[Piece]) -> Use {
        let bits = pieces.iter().copied().map(Piece::bits).sum();
        let shape = self.storage.resolved(name, pieces, bits, &mut self.search);
        self.read_shape(block, shape)
    }

    fn start(&self, block: BlockId, mark: Value) -> Access {
        Access { block, mark, first_read: self.reads.len(), selectors: Vec::new() }
    }

    fn hide_reads(&mut self, access: &Access, host: Point) {
        let reads = (access.first_read..self.reads.len()).map(Use::new);
        let hidden = reads.map(|read| HiddenRead { read, host, mark: access.mark });
        self.machine.selects.hidden.extend(hidden);
    }

    /// Nothing, after any fault. `subject` is what an error names.
    fn decide<T>(
        &mut self,
        block: BlockId,
        subject: Slice,
        attempt: impl Fn(Assuming<'a, '_>) -> Attempt<'a, T>,
    ) -> Option<Decision<'a, T>> {
        self.check(block, subject)?;
        let table = self.storage.table;
        let Machine { assumptions, case_values, .. } = &mut self.machine;
        let values = case_values.get_or_insert_with(|| CaseValues::new(table));
        let decision =
            Decider::new(values, table.assuming(assumptions.of(block)), attempt).decide();
        self.keep_error(decision.ok_or(Error::TooManyChoices(subject.register)))
    }

    fn check(&mut self, block: BlockId, bits: Slice) -> Option<()> {
        let fits = bits.lo <= bits.hi && bits.hi < self.storage.table.bits(bits.register);
        self.keep_error(if fits { Ok(()) } else { Err(Error::BadSlice(bits)) })?;
        self.has_room(block).then_some(())
    }

    fn assuming(&self, block: BlockId) -> Assuming<'a, '_> {
        self.storage.table.assuming(self.machine.assumptions.of(block))
    }
}

/// The bits that some outcome changes, cut wherever a definition starts or ends.
fn unsplit_bits(outcomes: &[&Changes]) -> Vec<Slice> {
    let slices = outcomes.iter().flat_map(|changes| &changes.definitions).map(|each| each.slice);
    let mut cuts: Vec<(RegId, u32)> =
        slices.flat_map(|bits| [(bits.register, bits.lo), (bits.register, bits.hi + 1)]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let between = (cuts.array_windows().filter(|[low, high]| low.0 == high.0))
        .map(|&[(register, lo), (_, end)]| Slice { register, hi: end - 1, lo });
    between.filter(|&bits| outcomes.iter().any(|each| each.source_of(bits).is_some())).collect()
}
