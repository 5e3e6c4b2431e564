//! Gives arguments and results the places that the calling convention has for them.

mod known;
mod lists;
mod rules;

use regtab_core::{ClassId, ConventionId, RegId, Table, ValueType};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::known::KnownSignatures;
use self::known::Signature;
use self::lists::SlotCache;
use super::machine::require_fixed_places;
use super::{Function, Holder, InstId, Operand, Site, VarId};
use crate::{Error, Flaw, Location, Passing};

/// What the convention decides for one function.
#[derive(Default)]
pub(crate) struct Passings {
    pub(crate) values: Vec<Passed>,
    /// The most that any call needs at the top of the stack.
    pub(crate) outgoing_bytes: u32,
    /// What a function with scalable values in registers saves beside the usual.
    pub(crate) also_saved: Vec<RegId>,
    /// Whether this function is such a one.
    pub(crate) saves_more: bool,
    /// The calls of such functions.
    pub(crate) calls_that_save_more: FxHashSet<InstId>,
    /// Whether any other function is called.
    has_usual_call: bool,
    /// The type that each class implies, of those that have been asked about.
    implied: FxHashMap<ClassId, Option<ValueType>>,
}

/// A variable whose place the convention decides.
pub(crate) struct Passed {
    pub(crate) variable: VarId,
    /// A register may lie outside the variable's class, as for a float in a general register.
    pub(crate) location: Location,
    pub(crate) passing: Passing,
    pub(crate) site: Site,
}

/// The values that cross one call or one return.
#[derive(Default)]
struct Crossing {
    arguments: Vec<Item>,
    /// How many of the arguments are named, if the call is variadic.
    named: Option<usize>,
    results: Vec<Item>,
}

#[derive(Clone, Copy)]
struct Item {
    holder: Holder,
    passing: Passing,
    site: Site,
}

/// Everything that `function` takes, gives or gets under `convention`.
pub(crate) fn passed(
    table: &Table<'_>,
    convention: Option<ConventionId>,
    function: &impl Function,
    known: &mut KnownSignatures,
) -> Result<Passings, Error> {
    require_fixed_places(table, convention, function)?;
    let (mut passings, mut lists) = (Passings::default(), SlotCache::default());
    passings.values.reserve(16);
    // Gives the bytes of stack, and whether the callee saves more than usual.
    let mut place = |passings: &mut Passings, crossing: &Crossing, site| {
        let convention = convention.ok_or(Error::NoConvention(site))?;
        let first = passings.values.len();
        let signature = Signature::of(function, crossing);
        if let Some(signature) = &signature
            && let Some(bytes) = known.recall(signature, crossing, &mut passings.values)
        {
            return Ok((bytes, false));
        }
        let (bytes, saves_more) = if table.has_call_rules(convention) {
            rules::place(table, convention, function, crossing, passings)?
        } else {
            for items in [&crossing.arguments, &crossing.results] {
                lists.place(table, convention, function, items, &mut passings.values)?;
            }
            (0, false)
        };
        for item in crossing.items() {
            item.widen_to_variable(table, function, &mut passings.values[first..])?;
        }
        if let Some(signature) = signature.filter(|_| !saves_more) {
            known.remember(signature, &passings.values[first..], bytes);
        }
        Ok::<_, Error>((bytes, saves_more))
    };

    if function.is_exported() {
        let item = |variable: VarId| Item {
            holder: variable.into(),
            passing: Passing::Parameter,
            site: Site::Declaration(variable),
        };
        let entry = Crossing {
            arguments: function.parameters().map(item).collect(),
            ..Crossing::default()
        };
        passings.saves_more = place(&mut passings, &entry, Site::Start(function.entry()))?.1;
    }
    let (mut call, mut exit) = (Crossing::default(), Crossing::default());
    for instruction in function.instructions() {
        call.clear();
        exit.clear();
        let (mut is_call, mut first) = (false, None);
        for (index, operand) in function.operands(instruction).enumerate() {
            let site = Site::Operand(instruction, index);
            let item = |holder, passing| Item { holder, passing, site };
            match operand {
                Operand::Call => is_call = true,
                Operand::Variadic => call.named = call.named.or(Some(call.arguments.len())),
                Operand::Argument(value) => call.arguments.push(item(value, Passing::Argument)),
                Operand::Result(value) => call.results.push(item(value.place, Passing::Result)),
                Operand::Return(value) if function.is_exported() => {
                    exit.results.push(item(value, Passing::Return));
                    continue;
                }
                _ => continue,
            }
            first = first.or(Some(site));
        }
        if let Some(site) = first {
            let (bytes, saves_more) = place(&mut passings, &call, site)?;
            passings.outgoing_bytes = passings.outgoing_bytes.max(bytes);
            passings.calls_that_save_more.extend(saves_more.then_some(instruction));
            passings.has_usual_call |= is_call && !saves_more;
        }
        if let Some(first) = exit.results.first() {
            passings.saves_more |= place(&mut passings, &exit, first.site)?.1;
        }
    }
    Ok(passings)
}

impl Crossing {
    fn items(&self) -> impl Iterator<Item = &Item> {
        self.arguments.iter().chain(&self.results)
    }

    #[inline]
    fn clear(&mut self) {
        self.arguments.clear();
        self.named = None;
        self.results.clear();
    }
}

impl Item {
    /// The class by which a variable is placed. For a part, it is the largest of the part's.
    fn class(
        &self,
        table: &Table<'_>,
        function: &impl Function,
        variable: VarId,
    ) -> Result<ClassId, Error> {
        let own = function.class(variable);
        let Some(bits) = self.holder.bits() else { return Ok(own) };
        let part = table.members(own).find_map(|whole| bits.register_in(table, whole));
        let classes = part.into_iter().flat_map(|part| table.classes_of(part).rev());
        classes
            .max_by_key(|&class| table.members(class).len())
            .ok_or(Error::Malformed(Flaw::PassedPart, self.site))
    }

    /// The type that the variable states, which is not that of its parts.
    fn stated_type(&self, function: &impl Function) -> Option<ValueType> {
        function.value_type(self.holder.variable().filter(|_| self.holder.bits().is_none())?)
    }

    /// Turns the register of a part into that of its variable.
    fn widen_to_variable(
        &self,
        table: &Table<'_>,
        function: &impl Function,
        placed: &mut [Passed],
    ) -> Result<(), Error> {
        let Holder::Part(variable, bits) = self.holder else { return Ok(()) };
        for passed in placed.iter_mut().filter(|passed| passed.site == self.site) {
            let mut members = table.members(function.class(variable));
            let whole = passed.register().and_then(|part| {
                members.find(|&whole| bits.register_in(table, whole) == Some(part))
            });
            passed.location =
                Location::Register(whole.ok_or(Error::Malformed(Flaw::PassedPart, self.site))?);
        }
        Ok(())
    }
}

impl Passings {
    /// Fails if a value is on the stack, where only the spilling allocator can reach it.
    pub(crate) fn require_registers(&self) -> Result<(), Error> {
        match self.values.iter().find(|each| each.register().is_none()) {
            Some(each) => Err(Error::NoRegisterToPass(each.variable, each.passing, each.site)),
            None => Ok(()),
        }
    }

    /// Whether every bit of `register` survives a call, of a function that saves more or not.
    pub(crate) fn survives(
        &self,
        table: &Table<'_>,
        convention: Option<ConventionId>,
        saves_more: bool,
        register: RegId,
    ) -> bool {
        let is_also_saved =
            |unit| self.also_saved.iter().any(|&saved| table.units(saved).any(|own| own == unit));
        convention.is_some_and(|convention| table.survives_call(convention, register))
            || saves_more && table.units(register).all(is_also_saved)
    }

    /// The registers that this function must save, given which units it writes.
    pub(crate) fn to_save(
        &self,
        table: &Table<'_>,
        convention: Option<ConventionId>,
        is_changed: &[bool],
    ) -> Vec<RegId> {
        let Some(convention) = convention else { return Vec::new() };
        let is_written = |&saved: &RegId| table.units(saved).any(|unit| is_changed[unit.index()]);
        // A callee that saves less than this function changes the difference.
        let more = self.also_saved.iter().copied().filter(|_| self.saves_more);
        let more: Vec<_> = more.filter(|saved| self.has_usual_call || is_written(saved)).collect();
        let usual = table.callee_saved(convention).filter(is_written).filter(|&saved| {
            !table.is_reserved(convention, saved)
                && !more.iter().any(|&whole| table.covers(whole, saved))
        });
        usual.chain(more.iter().copied()).collect()
    }
}

impl Passed {
    pub(crate) fn register(&self) -> Option<RegId> {
        self.location.register()
    }
}
