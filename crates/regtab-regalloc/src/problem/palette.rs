//! The registers that one function can be given, and how they get in each other's way.
//!
//! A *colour* is a register's number here. Sets of colours are short, however large the table.

use std::sync::{Arc, OnceLock};

use regtab_core::{ClassId, ConventionId, RegId, Table, UnitId};
use regtab_index::{Lists, narrow};
use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use crate::analysis::Code;
use crate::bits::{self, Rows, Set};
use crate::input::Reach;
use crate::input::machine::holds_any_value;

#[derive(Clone)]
pub(crate) struct Palette {
    /// The register of each colour, in ascending order.
    pub(crate) registers: Vec<RegId>,
    pub(crate) all: Vec<u64>,
    /// The colours that a call leaves whole.
    pub(crate) surviving: Vec<u64>,
    /// For each colour.
    units: Lists<UnitId>,
    /// Only a search needs them.
    atoms: OnceLock<Atoms>,
    /// Indexed by class.
    classes: Vec<Option<Class>>,
    /// There are few, and that of [`Reach::OWN_BITS`] is first.
    effects: Vec<(Reach, Effect)>,
    /// Indexed by [`Relation`], and then by colour.
    blocked: Vec<Rows>,
}

#[derive(Clone)]
pub(crate) struct Class {
    /// Best first.
    pub(crate) order: Vec<usize>,
    pub(crate) set: Vec<u64>,
}

/// What writes of one reach do.
#[derive(Clone)]
pub(crate) struct Effect {
    /// For each unit, the colours whose writes change it.
    pub(crate) touching: Rows,
    /// The colours that can be written without harm to a reserved register.
    pub(crate) permitted: Vec<u64>,
    /// From the written variable to one that must be spared.
    pub(crate) relation: Relation,
}

/// How the colour of one variable limits that of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Relation(u32);

/// The palettes that have been made for one table and convention.
#[derive(Default)]
pub(crate) struct KnownPalettes(FxHashMap<Needs, Arc<Palette>>);

/// All that a palette takes from its function.
#[derive(PartialEq, Eq, Hash)]
struct Needs {
    classes: Vec<ClassId>,
    /// The registers that constraints mention, and that lie in none of the classes.
    others: Vec<RegId>,
    /// Beside [`Reach::OWN_BITS`].
    reaches: Vec<Reach>,
}

/// Bounds the memory that a long batch holds.
const MAX_PALETTES: usize = 64;

impl KnownPalettes {
    /// `named` are the registers that constraints mention.
    pub(crate) fn get(
        &mut self,
        table: &Table<'_>,
        convention: Option<ConventionId>,
        code: &Code,
        named: impl Iterator<Item = RegId>,
    ) -> Arc<Palette> {
        let classes = distinct(code.classes.chunk_by(ClassId::eq).map(|run| run[0]));
        let is_other = |&each: &RegId| !classes.iter().any(|&class| table.in_class(each, class));
        let others = distinct(named.filter(is_other));
        let mut reaches = vec![Reach::USUAL];
        for reach in code.reaches() {
            if reach != Reach::OWN_BITS && !reaches.contains(&reach) {
                reaches.push(reach);
            }
        }
        if self.0.len() > MAX_PALETTES {
            self.0.clear();
        }
        let make = |needs: &Needs| Arc::new(Palette::new(table, convention, needs));
        Arc::clone(self.0.entry(Needs { classes, others, reaches }).or_insert_with_key(make))
    }
}

impl Palette {
    fn new(table: &Table<'_>, convention: Option<ConventionId>, needs: &Needs) -> Self {
        let Needs { classes, others, reaches } = needs;
        let members = classes.iter().flat_map(|&class| table.members(class));
        let registers = distinct(members.chain(others.iter().copied()));
        let mut palette = Self {
            all: vec![],
            surviving: vec![],
            units: Lists::new(),
            atoms: OnceLock::new(),
            classes: vec![None; classes.last().map_or(0, |last| last.index() + 1)],
            effects: vec![],
            blocked: vec![],
            registers,
        };
        palette.all = palette.such_that(|_| true);
        let mut units = Lists::with_capacity(palette.len(), 2 * palette.len());
        palette.registers.iter().for_each(|&register| units.push(table.units(register)));
        let kinds = UnitKinds::new(table, convention, &palette.registers);
        palette.surviving = palette.colours_such_that(|colour| {
            let (register, own) = (palette.registers[colour], &units[colour]);
            let survives = !own.is_empty() && own.iter().all(|unit| kinds.saved[unit.index()]);
            debug_assert_eq!(
                survives,
                convention.is_some_and(|it| table.survives_call(it, register))
            );
            survives
        });
        for &class in classes {
            let order: Vec<_> = table.members(class).map(|member| palette.colour(member)).collect();
            let mut set = bits::empty(palette.len());
            for &colour in &order {
                set.add(colour);
            }
            palette.classes[class.index()] = Some(Class { order, set });
        }
        palette.add_own_effect(table, &units, &kinds);
        for &reach in reaches {
            palette.add_effect(table, reach, &units, &kinds);
        }
        Self { units, ..palette }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.registers.len()
    }

    #[inline]
    pub(crate) fn class(&self, class: ClassId) -> &Class {
        self.classes[class.index()].as_ref().expect("the palette has every class of its function")
    }

    /// The classes of its function.
    pub(crate) fn classes(&self) -> impl Iterator<Item = (ClassId, &Class)> {
        let numbered = (0..).map(ClassId::new).zip(&self.classes);
        numbered.filter_map(|(id, class)| Some((id, class.as_ref()?)))
    }

    #[inline]
    pub(crate) fn effect(&self, reach: Reach) -> &Effect {
        let found = self.effects.iter().find(|(own, _)| *own == reach);
        &found.expect("the palette has every reach of its function").1
    }

    /// The colours that are neither reserved nor constant.
    #[inline]
    pub(crate) fn usable(&self) -> &[u64] {
        &self.own_effect().permitted
    }

    /// The colours that hold `unit`.
    #[inline]
    pub(crate) fn holders(&self, unit: UnitId) -> &[u64] {
        &self.own_effect().touching[unit.index()]
    }

    /// What the far end of `relation` cannot be, if the near end is `colour`.
    #[inline]
    pub(crate) fn blocked(&self, relation: Relation, colour: usize) -> &[u64] {
        &self.blocked[relation.index()][colour]
    }

    /// The relation that blocks what either of these does. Other functions do not see a new one.
    #[inline]
    pub(crate) fn either(self: &mut Arc<Self>, a: Relation, b: Relation) -> Relation {
        if a == Relation::OVERLAP || a == b {
            return b;
        }
        let union = |[a, b]: [Relation; 2]| {
            let mut rows = self.blocked[a.index()].clone();
            (0..self.len()).for_each(|colour| rows[colour].add_all(self.blocked(b, colour)));
            rows
        };
        let [forward, backward] = [[a, b], [a.reversed(), b.reversed()]].map(union);
        Arc::make_mut(self).relation(forward, backward)
    }

    pub(crate) fn relations(&self) -> impl ExactSizeIterator<Item = Relation> + use<> {
        (0..self.blocked.len()).map(Relation::new)
    }

    /// The registers must be of the palette.
    pub(crate) fn set_of(&self, registers: impl IntoIterator<Item = RegId>) -> Vec<u64> {
        let mut set = bits::empty(self.len());
        registers.into_iter().for_each(|register| set.add(self.colour(register)));
        set
    }

    #[inline]
    pub(crate) fn atoms(&self) -> &Atoms {
        self.atoms.get_or_init(|| Atoms::new(self, &self.units))
    }

    /// The colour of `register`, if it is of the palette.
    pub(crate) fn find_colour(&self, register: RegId) -> Option<usize> {
        self.registers.binary_search(&register).ok()
    }

    /// The register must be of the palette.
    pub(crate) fn colour(&self, register: RegId) -> usize {
        self.registers.partition_point(|&other| other < register)
    }

    pub(crate) fn such_that(&self, holds: impl Fn(RegId) -> bool) -> Vec<u64> {
        self.colours_such_that(|colour| holds(self.registers[colour]))
    }

    fn colours_such_that(&self, holds: impl Fn(usize) -> bool) -> Vec<u64> {
        let mut set = bits::empty(self.len());
        (0..self.len()).filter(|&colour| holds(colour)).for_each(|colour| set.add(colour));
        set
    }

    #[inline]
    fn own_effect(&self) -> &Effect {
        &self.effects[0].1
    }

    /// `units` are those of each colour.
    fn add_own_effect(&mut self, table: &Table<'_>, units: &Lists<UnitId>, kinds: &UnitKinds) {
        let mut touching = Rows::new(table.unit_count(), self.len());
        for (colour, own) in units.iter().enumerate() {
            for unit in own {
                touching[unit.index()].add(colour);
            }
        }
        let is_free =
            |unit: &UnitId| !kinds.constant[unit.index()] && !kinds.reserved[unit.index()];
        let permitted = self.colours_such_that(|colour| {
            units[colour].iter().all(is_free) && holds_any_value(table, self.registers[colour])
        });
        let relation = self.relation_of(&touching, units);
        self.effects.push((Reach::OWN_BITS, Effect { touching, permitted, relation }));
    }

    fn add_effect(
        &mut self,
        table: &Table<'_>,
        reach: Reach,
        units: &Lists<UnitId>,
        kinds: &UnitKinds,
    ) {
        let mut effect = self.own_effect().clone();
        let mut extends = false;
        for (colour, &register) in self.registers.iter().enumerate() {
            let changed = reach.changed(table, register);
            if changed == register {
                continue;
            }
            extends = true;
            for unit in table.units(changed) {
                effect.touching[unit.index()].add(colour);
                if kinds.reserved[unit.index()] {
                    effect.permitted.remove_member(colour);
                }
            }
        }
        if extends {
            // Mostly no colour lies in the extra bits alone, as with the top half of `rax`.
            effect.relation = self.relation_of(&effect.touching, units);
        }
        self.effects.push((reach, effect));
    }

    /// From a writer to its victims, given the colours whose writes change each unit.
    fn relation_of(&mut self, touching: &Rows, units: &Lists<UnitId>) -> Relation {
        let [mut forward, mut backward] = [(); 2].map(|()| Rows::new(self.len(), self.len()));
        for (victim, own) in units.iter().enumerate() {
            for unit in own {
                backward[victim].add_all(&touching[unit.index()]);
            }
            backward[victim].members().for_each(|writer| forward[writer].add(victim));
        }
        self.relation(forward, backward)
    }

    fn relation(&mut self, forward: Rows, backward: Rows) -> Relation {
        if let Some(known) = self.blocked.iter().position(|rows| *rows == forward) {
            return Relation::new(known);
        }
        let relation = Relation::new(self.blocked.len());
        self.blocked.push(forward);
        self.blocked.extend((relation != Relation::OVERLAP).then_some(backward));
        relation
    }
}

impl Relation {
    /// The registers share no unit. Every other relation is followed by its reverse.
    pub(crate) const OVERLAP: Self = Self(0);

    #[inline]
    pub(crate) fn reversed(self) -> Self {
        if self == Self::OVERLAP { self } else { Self(((self.0 - 1) ^ 1) + 1) }
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    fn new(index: usize) -> Self {
        Self(narrow(index))
    }
}

/// Flags for each unit of the table, which are right within the domains of the palette.
struct UnitKinds {
    saved: Vec<bool>,
    reserved: Vec<bool>,
    constant: Vec<bool>,
}

impl UnitKinds {
    fn new(table: &Table<'_>, convention: Option<ConventionId>, palette: &[RegId]) -> Self {
        let domains = distinct(palette.iter().map(|&register| table.domain(register)));
        let near = || domains.iter().flat_map(|&domain| table.domain_members(domain));
        let flags = |registers: &mut dyn Iterator<Item = RegId>| {
            let mut flags = vec![false; table.unit_count()];
            registers
                .flat_map(|each| table.units(each))
                .for_each(|unit| flags[unit.index()] = true);
            flags
        };
        let role = table.role_named("reserved");
        let by_role = near().filter(|&each| table.roles_of(each).any(|own| Some(own) == role));
        let by_convention =
            convention.into_iter().flat_map(|convention| table.reserved(convention));
        let saved = convention.into_iter().flat_map(|convention| table.callee_saved(convention));
        Self {
            saved: flags(&mut saved.filter(|&each| !table.is_selected(each))),
            reserved: flags(&mut by_role.chain(by_convention)),
            constant: flags(&mut near().filter(|&each| table.constant(each).is_some())),
        }
    }
}

pub(super) fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
