//! Checks what can be seen of a rewrite in one instruction, parameter or edit alone.

use regtab_core::{ConventionId, RegId, Table};
use regtab_ssa::ControlFlow;
use rustc_hash::FxHashMap;

use super::parts::has_register;
use super::reserved::Reserved;
use super::{Violation, require};
use crate::input::convention;
use crate::input::convention::KnownSignatures;
use crate::{
    Body, Edit, Function, Holder, InstId, Location, Operand, Output, Point, Rewrite, Site, VarId,
};

pub(super) struct Operands<'a> {
    table: &'a Table<'a>,
    convention: Option<ConventionId>,
    body: &'a Body,
    rewrite: &'a Rewrite,
    passed: convention::Passings,
    reserved: Reserved<'a>,
    /// Where the convention puts each value that it places.
    placed: FxHashMap<Site, Location>,
    /// The limits on variables that were stated where those are not operands.
    standing: FxHashMap<VarId, Vec<(Site, &'a Operand)>>,
}

/// One read or write of a variable or a named register.
#[derive(Clone, Copy)]
struct Use {
    site: Site,
    holder: Holder,
    location: Location,
    is_output: bool,
    is_late: bool,
    write: Option<Output>,
}

impl<'a> Operands<'a> {
    pub(super) fn new(
        table: &'a Table<'a>,
        convention: Option<ConventionId>,
        function: &impl Function,
        body: &'a Body,
        rewrite: &'a Rewrite,
    ) -> Result<Self, Violation> {
        let passed =
            convention::passed(table, convention, function, &mut KnownSignatures::default())
                .map_err(Violation::Input)?;
        let mut standing = FxHashMap::<_, Vec<_>>::default();
        for at in body.instructions() {
            let operands = body.operands_of(at);
            for (index, operand) in operands.iter().enumerate() {
                let holders =
                    operands.iter().flat_map(|each| [each.input(), each.assigned()]).flatten();
                if let Operand::Fix(variable, _) | Operand::OneOf(variable, _) = *operand
                    && { holders }.all(|holder| holder.variable() != Some(variable))
                {
                    standing.entry(variable).or_default().push((Site::Operand(at, index), operand));
                }
            }
        }
        let placed = passed.values.iter().map(|each| (each.site, each.location)).collect();
        Ok(Self {
            table,
            convention,
            body,
            rewrite,
            reserved: Reserved::new(table, convention),
            passed,
            placed,
            standing,
        })
    }

    pub(super) fn check(&self) -> Result<(), Violation> {
        self.parameters()?;
        self.body.instructions().try_for_each(|at| self.instruction(at))?;
        self.rewrite
            .edits()
            .iter()
            .try_for_each(|edit| require(self.is_sound(edit), Violation::BadEdit(edit.point)))
    }

    /// The register of what an operand reads or assigns.
    pub(super) fn register(&self, at: InstId, operand: usize, holder: Holder) -> Option<RegId> {
        match holder {
            Holder::Register(named) => Some(named),
            _ => self.rewrite.location(at, operand)?.register(),
        }
    }

    pub(super) fn survives_call(&self, at: InstId, location: Location) -> bool {
        match location {
            Location::Register(register) => {
                let saves_more = self.passed.calls_that_save_more.contains(&at);
                self.passed.survives(self.table, self.convention, saves_more, register)
            }
            Location::Outgoing(_) => false,
            Location::Slot(_) | Location::Incoming(_) => true,
        }
    }

    fn parameters(&self) -> Result<(), Violation> {
        let mut taken: Vec<RegId> = Vec::new();
        let mut slots = rustc_hash::FxHashSet::default();
        for (parameter, &location) in self.body.parameters().zip(self.rewrite.parameters()) {
            let site = Site::Declaration(parameter);
            let is_own = match location {
                Location::Register(register) => {
                    let is_own = taken.iter().all(|&other| !self.table.overlaps(other, register));
                    taken.push(register);
                    is_own
                }
                _ => slots.insert(location),
            };
            require(
                is_own,
                Violation::Overwritten(parameter.into(), Site::Start(self.body.entry())),
            )?;
            if !matches!(location, Location::Slot(_)) || self.placed.contains_key(&site) {
                self.suits(parameter, site, location)?;
            }
            if !self.body.is_exported() {
                self.meets_standing_limits(parameter, location)?;
            }
        }
        Ok(())
    }

    fn instruction(&self, at: InstId) -> Result<(), Violation> {
        let operands = self.body.operands_of(at);
        let uses = self.uses(at)?;
        let of =
            |variable| uses.iter().filter(move |each| each.holder.variable() == Some(variable));
        let mut limited = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let is_met = match *operand {
                Operand::Fix(variable, _) | Operand::OneOf(variable, _) => {
                    limited.extend(of(variable).map(|each| each.location));
                    of(variable).all(|each| allows(operand, each.location))
                }
                Operand::Rename { to, from } => {
                    let [to, from] = [to, from].map(|holder| self.register(at, index, holder));
                    limited.extend(to.map(Location::Register));
                    to == from
                }
                Operand::Equal(a, b) => {
                    let pairs = || of(a).flat_map(|a| of(b).map(move |b| (a, b)));
                    let crosses = pairs().any(|(a, b)| a.is_output != b.is_output);
                    let mut pairs =
                        pairs().filter(|(a, b)| !crosses || a.is_output != b.is_output).peekable();
                    pairs.peek().is_none() || pairs.any(|(a, b)| a.location == b.location)
                }
                _ => true,
            };
            require(is_met, Violation::Unmet(Site::Operand(at, index)))?;
        }
        limited.extend(
            uses.iter()
                .filter(|each| self.placed.contains_key(&each.site))
                .map(|each| each.location),
        );
        let is_call = operands.contains(&Operand::Call);
        for each in &uses {
            if let Some(variable) = each.holder.variable() {
                self.suits(variable, each.site, each.location)?;
                let has_part = each
                    .location
                    .register()
                    .is_none_or(|whole| has_register(self.table, each.holder, whole));
                require(has_part, Violation::Unmet(each.site))?;
                let is_arrival_only =
                    || !self.body.is_exported() && self.body.parameters.contains(&variable);
                if self.standing.contains_key(&variable)
                    && !limited.contains(&each.location)
                    && !is_arrival_only()
                {
                    self.meets_standing_limits(variable, each.location)?;
                }
                let is_lost = is_call && each.is_late && !self.survives_call(at, each.location);
                require(!is_lost, Violation::Overwritten(each.holder, each.site))?;
            }
            self.spares_the_others(each, &uses, operands)?;
        }
        Ok(())
    }

    fn uses(&self, at: InstId) -> Result<Vec<Use>, Violation> {
        let mut uses = Vec::new();
        for (index, operand) in self.body.operands_of(at).iter().enumerate() {
            let (site, is_late) =
                (Site::Operand(at, index), matches!(operand, Operand::ReadLate(_)));
            let assigned = operand.assigned().filter(|_| !matches!(operand, Operand::Phi(..)));
            for (holder, is_output) in [(operand.input(), false), (assigned, true)] {
                let Some(holder) = holder else { continue };
                let location = match holder {
                    Holder::Register(named) => Location::Register(named),
                    _ => self.rewrite.location(at, index).ok_or(Violation::Unmet(site))?,
                };
                uses.push(Use {
                    site,
                    holder,
                    location,
                    is_output,
                    is_late,
                    write: operand.output(),
                });
            }
        }
        Ok(uses)
    }

    fn spares_the_others(
        &self,
        own: &Use,
        uses: &[Use],
        operands: &[Operand],
    ) -> Result<(), Violation> {
        let Some((write, register)) = own.write.zip(own.location.register()) else { return Ok(()) };
        let changed = write.reach.changed(self.table, register);
        if let Some(variable) = own.holder.variable() {
            require(!self.reserved.overlaps(changed), Violation::Reserved(variable))?;
        }
        for other in uses {
            let is_same = other.holder.variable() == own.holder.variable()
                && (own.holder.variable().is_none() || other.location == own.location);
            let is_tied =
                other.location == own.location && super::ties(operands, own.holder, other.holder);
            let must_be_spared = other.is_output || other.is_late || write.early && !is_tied;
            let is_harmed = other.location.register().is_some_and(|held| {
                self.table.overlaps(held, register) || self.table.overlaps(held, changed)
            });
            require(
                is_same || !must_be_spared || !is_harmed,
                Violation::Overwritten(other.holder, own.site),
            )?;
        }
        Ok(())
    }

    fn suits(&self, variable: VarId, site: Site, location: Location) -> Result<(), Violation> {
        match (self.placed.get(&site), location.register()) {
            (Some(&placed), _) => require(placed == location, Violation::Unmet(site))?,
            (None, register) => {
                let is_member = register
                    .is_some_and(|each| self.table.in_class(each, self.body.class(variable)));
                require(is_member, Violation::OutsideClass(variable))?;
            }
        }
        require(
            location.register().is_none_or(|each| self.reserved.leaves_usable(each)),
            Violation::Reserved(variable),
        )
    }

    fn meets_standing_limits(&self, variable: VarId, location: Location) -> Result<(), Violation> {
        let mut limits = self.standing.get(&variable).into_iter().flatten();
        limits
            .try_for_each(|&(site, limit)| require(allows(limit, location), Violation::Unmet(site)))
    }

    fn is_sound(&self, edit: &Edit) -> bool {
        let body = self.body;
        let exists = match edit.point {
            Point::Entry => true,
            Point::Before(at) => {
                at.block().index() < body.block_count()
                    && at.index() < body.instruction_count(at.block())
            }
            Point::Edge(from, index) => {
                from.index() < body.block_count() && index < body.successors(from).count()
            }
        };
        let is_known = |register: RegId| register.index() < self.table.register_count();
        let is_in_frame = |location| match location {
            Location::Register(register) => is_known(register),
            Location::Slot(area) => self.rewrite.slots().binary_search(&area).is_ok(),
            Location::Incoming(_) | Location::Outgoing(_) => true,
        };
        if !(exists
            && is_in_frame(edit.from)
            && is_in_frame(edit.to)
            && edit.variable.index() < body.variable_count())
        {
            return false;
        }
        // The value must fit in each place that it passes through.
        let bits =
            self.table.members(body.class(edit.variable)).map(|each| self.table.bits(each)).min();
        let fits = |location| match location {
            Location::Slot(area) => Some(8 * area.bytes) >= bits,
            Location::Register(register) => {
                Some(self.table.bits(register)) >= bits
                    || self.placed.values().any(|&placed| placed == location)
            }
            Location::Incoming(_) | Location::Outgoing(_) => true,
        };
        fits(edit.from)
            && fits(edit.to)
            && match edit.to {
                Location::Register(to) => {
                    self.reserved.leaves_usable(to)
                        && !self.reserved.overlaps(self.table.written(to))
                }
                Location::Slot(_) | Location::Outgoing(_) => edit.from.register().is_some(),
                Location::Incoming(_) => false,
            }
    }
}

/// Whether two locations are in memory, and have a byte in common.
pub(super) fn share_memory(a: Location, b: Location) -> bool {
    std::mem::discriminant(&a) == std::mem::discriminant(&b)
        && a.area()
            .zip(b.area())
            .is_some_and(|(a, b)| a.offset < b.offset + b.bytes && b.offset < a.offset + a.bytes)
}

fn allows(limit: &Operand, location: Location) -> bool {
    location.register().is_some_and(|register| match limit {
        Operand::Fix(_, only) => register == *only,
        Operand::OneOf(_, registers) => registers.contains(&register),
        _ => true,
    })
}
