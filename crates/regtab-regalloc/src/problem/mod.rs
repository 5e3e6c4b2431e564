//! States a function's allocation as facts, each of which knows the line that it comes from.
//!
//! The solver takes the facts without their reasons. An explanation asks for them again.

mod atoms;
mod palette;

use std::sync::Arc;

use regtab_core::{ConventionId, RegId, Table};
use regtab_ssa::{BlockId, ControlFlow};

use crate::analysis::{Analysis, Event, Value, Write};
use crate::bits::Set;
use crate::input::convention::{self, KnownSignatures, Passed, Passings};
use crate::{Cause, Error, Function, Holder, InstId, Site, Step, VarId};
use palette::KnownPalettes;
pub(crate) use palette::{Palette, Relation};

pub(crate) struct Problem<'a> {
    pub(crate) table: Table<'a>,
    pub(crate) analysis: Analysis,
    pub(crate) palette: Arc<Palette>,
    pub(crate) passings: Passings,
    /// The colours that a call leaves whole if its callee [saves more](Passings::also_saved).
    surviving_more: Vec<u64>,
}

/// What has been read from one table and convention, and can serve further functions.
#[derive(Default)]
pub(crate) struct Cache {
    palettes: KnownPalettes,
    signatures: KnownSignatures,
}

#[derive(Clone, Copy)]
pub(crate) enum Fact<'a> {
    /// The variable has one of these colours.
    Limit(VarId, &'a [u64]),
    /// The colour of the first variable blocks some colours for the second.
    Interference(VarId, VarId, Relation),
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        table: Table<'a>,
        convention: Option<ConventionId>,
        function: &impl Function,
        cache: &mut Cache,
    ) -> Result<Self, Error> {
        let analysis = Analysis::new(&table, function)?;
        let passings = convention::passed(&table, convention, function, &mut cache.signatures)?;
        let chosen =
            analysis.code.choices.iter().flat_map(|choice| choice.registers.iter().copied());
        let named = chosen.chain(passings.values.iter().filter_map(Passed::register));
        let palette = cache.palettes.get(&table, convention, &analysis.code, named);
        let survives = |register| passings.survives(&table, convention, true, register);
        let surviving_more = if passings.also_saved.is_empty() {
            palette.surviving.clone()
        } else {
            palette.such_that(survives)
        };
        Ok(Self { table, analysis, palette, passings, surviving_more })
    }

    /// The colours that `call` leaves whole.
    pub(crate) fn surviving(&self, call: InstId) -> &[u64] {
        if self.passings.calls_that_save_more.contains(&call) {
            &self.surviving_more
        } else {
            &self.palette.surviving
        }
    }

    /// The colours that this function must save if it is exported and changes them.
    pub(crate) fn saved(&self) -> &[u64] {
        if self.passings.saves_more { &self.surviving_more } else { &self.palette.surviving }
    }

    /// Tells everything that an assignment must satisfy, apart from the equalities.
    pub(crate) fn facts(&self, mut tell: impl FnMut(Fact<'_>, Step)) {
        let (code, palette) = (&self.analysis.code, &self.palette);
        let usable = palette.usable();
        for (index, &class) in code.classes.iter().enumerate() {
            let variable = VarId::new(index);
            let step = |cause| Step { site: Site::Declaration(variable), cause };
            tell(Fact::Limit(variable, &palette.class(class).set), step(Cause::Class(variable)));
            tell(Fact::Limit(variable, usable), step(Cause::Reserved(variable)));
        }
        for choice in &code.choices {
            let allowed = palette.set_of(choice.registers.iter().copied());
            tell(Fact::Limit(choice.variable, &allowed), choice.step);
        }
        for passed @ &Passed { variable, passing, site, .. } in &self.passings.values {
            let Some(register) = passed.register() else { continue };
            let step = Step { site, cause: Cause::Passed(variable, register, passing) };
            tell(Fact::Limit(variable, &palette.set_of([register])), step);
        }
        self.analysis.sweep(|event| match event {
            Event::Write(write) => match write.place {
                Holder::Variable(written) | Holder::Part(written, _) => {
                    self.variable_write(written, &write, &mut tell);
                }
                Holder::Register(written) => self.register_write(written, &write, &mut tell),
            },
            Event::Call { at, live } => {
                for variable in live.iter().filter_map(|&value| code.variable(value)) {
                    let step = Step { site: Site::Instruction(at), cause: Cause::Call(variable) };
                    tell(Fact::Limit(variable, self.surviving(at)), step);
                }
            }
            Event::Arrival { block, live } => self.arrival(block, live, &mut tell),
            Event::Peak { .. } => {}
        });
    }

    /// The usable members of the variable's class.
    pub(crate) fn usable_for(&self, variable: VarId) -> Vec<u64> {
        let mut set = self.palette.class(self.analysis.code.classes[variable.index()]).set.clone();
        set.keep_only(self.palette.usable());
        set
    }

    fn variable_write(
        &self,
        written: VarId,
        write: &Write<'_>,
        tell: &mut impl FnMut(Fact<'_>, Step),
    ) {
        let (code, effect) = (&self.analysis.code, self.palette.effect(write.reach));
        let site = Site::Instruction(write.at);
        tell(
            Fact::Limit(written, &effect.permitted),
            Step { site, cause: Cause::Reserved(written) },
        );
        for value in write.victims() {
            match code.variable(value) {
                Some(live) if live == written => {}
                Some(live) => {
                    tell(
                        Fact::Interference(written, live, effect.relation),
                        write.step(live.into()),
                    );
                }
                None => {
                    let (unit, register) = code.unit(value);
                    let allowed = self.all_but(&effect.touching[unit.index()]);
                    tell(Fact::Limit(written, &allowed), write.step(register.into()));
                }
            }
        }
    }

    fn register_write(
        &self,
        written: RegId,
        write: &Write<'_>,
        tell: &mut impl FnMut(Fact<'_>, Step),
    ) {
        let mut allowed = self.palette.all.clone();
        for unit in write.reach.units(&self.table, written) {
            allowed.remove_all(self.palette.holders(unit));
        }
        for live in write.victims().filter_map(|value| self.analysis.code.variable(value)) {
            tell(Fact::Limit(live, &allowed), write.step(live.into()));
        }
    }

    fn arrival(&self, block: BlockId, live: &[Value], tell: &mut impl FnMut(Fact<'_>, Step)) {
        let (code, classes) = (&self.analysis.code, self.analysis.classes());
        let mut live = live.to_vec();
        live.sort_unstable();
        for (index, &value) in live.iter().enumerate() {
            let Some(variable) = code.variable(value) else { break };
            let step =
                |other| Step { site: Site::Start(block), cause: Cause::Arrives(variable, other) };
            for &later in &live[index + 1..] {
                match code.variable(later) {
                    // Only at the entry is it certain that two names are two values.
                    Some(other)
                        if block != code.entry()
                            && classes.node(other) == classes.node(variable) => {}
                    Some(other) => {
                        tell(
                            Fact::Interference(variable, other, Relation::OVERLAP),
                            step(other.into()),
                        );
                    }
                    None => {
                        let (unit, register) = code.unit(later);
                        let allowed = self.all_but(self.palette.holders(unit));
                        tell(Fact::Limit(variable, &allowed), step(register.into()));
                    }
                }
            }
        }
    }

    fn all_but(&self, colours: &[u64]) -> Vec<u64> {
        let mut rest = self.palette.all.clone();
        rest.remove_all(colours);
        rest
    }
}
