//! Lays the rules of all conventions out as the words that `regtab-core` reads.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use regtab_core::v1::calls::{column, flag, rule};
use regtab_core::{ConventionId, RegId, Table, UnitId, ValueType};
use regtab_index::narrow;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CallRules, MAX_PASSING_REGISTERS, Rule, RuleList};
use crate::build::ListPool;
use crate::draft::{Convention, Fault};

const SITUATIONS: u32 = flag::FIXED | flag::NAMED | flag::UNNAMED;

/// Whether two registers share a bit for some value of their selectors.
type CanMeet<'a> = dyn FnMut(RegId, RegId) -> Result<bool, Fault> + 'a;

/// There are no words if no convention has rules.
pub(crate) fn encode(
    conventions: &[Convention],
    table: Table<'_>,
    can_meet: &mut CanMeet<'_>,
) -> Result<Vec<u32>, Fault> {
    if conventions.iter().all(|each| each.rules.is_none()) {
        return Ok(Vec::new());
    }
    // List 1 must come first, so it is filled in last. No other list has these items.
    let mut lists = ListPool::new();
    let first = lists.add_numbers(vec![u32::MAX; conventions.len()]) as usize + 1;
    for (index, convention) in conventions.iter().enumerate() {
        let row = convention.rules.as_ref().map(|rules| {
            let mut masks_of = |lists: &[RuleList]| {
                let groups = overlapping_groups(table, &named_registers(rules, lists), can_meet)?;
                masks(groups).ok_or(Fault::TooManyPassingRegisters(ConventionId::new(index)))
            };
            let arguments = masks_of(&[RuleList::Arguments, RuleList::ResultAddress])?;
            let results = masks_of(&[RuleList::Results])?;
            Ok(Encoder { table, rules, lists: &mut lists }.row(&arguments, &results))
        });
        lists.items[first + index] = row.transpose()?.unwrap_or_default();
    }
    Ok(lists.items)
}

struct Encoder<'a> {
    table: Table<'a>,
    rules: &'a CallRules,
    lists: &'a mut ListPool,
}

/// For each register, bits such that two registers overlap just if they share one.
type Masks = FxHashMap<RegId, u64>;

impl Encoder<'_> {
    fn row(&mut self, arguments: &Masks, results: &Masks) -> u32 {
        let rules = self.rules;
        let implied = rules
            .implied_types
            .iter()
            .flat_map(|(ty, registers)| registers.iter().flat_map(|reg| [reg.index(), ty.index()]));

        let mut row = vec![0; column::COUNT];
        row[column::POINTER_BITS] = rules.setting("pointer_bits");
        row[column::STACK_START] = rules.setting("stack_start");
        row[column::STACK_ALIGN] = rules.setting("stack_align");
        row[column::HOME_BYTES] = rules.setting("home_bytes");
        row[column::OMITS_UNUSED_HOMES] = rules.omits_unused_homes.into();
        row[column::ARGUMENTS] = self.list(RuleList::Arguments, arguments);
        row[column::RESULTS] = self.list(RuleList::Results, results);
        row[column::RESULT_ADDRESS] = self.list(RuleList::ResultAddress, arguments);
        row[column::SCALABLE_SAVED] = self.registers(&rules.scalable_callee_saved);
        row[column::SCRATCH] = self.registers(&rules.scratch);
        row[column::IMPLIED] = self.lists.add(implied);
        row[column::COUNT_REGISTER] = self.registers(rules.count_register.as_slice());
        self.lists.add_numbers(row)
    }

    fn list(&mut self, list: RuleList, masks: &Masks) -> u32 {
        let rows = self.rules.list(list).iter().map(|rule| self.rule(rule, masks)).collect();
        self.lists.add_numbers(rows)
    }

    fn rule(&mut self, own: &Rule, masks: &Masks) -> u32 {
        let partners = own.partners().unwrap_or_default();
        let words = own.registers.iter().enumerate().flat_map(|(index, reg)| {
            let used = masks[reg] | partners.get(index).map_or(0, |partner| masks[partner]);
            [masks[reg], used].into_iter().flat_map(low_and_high)
        });
        let types = |types: &[ValueType]| types.iter().fold(0, |set, ty| set | 1 << ty.index());
        let setting = |name| own.number(name).unwrap_or_else(|| self.rules.setting(name));

        let mut row = vec![0; rule::COUNT];
        row[rule::ACTION] = own.action.code();
        row[rule::TYPES] = types(&own.types);
        row[rule::FLAGS] = own.flags
            | if own.flags & SITUATIONS == 0 { SITUATIONS } else { 0 }
            | if own.copies.is_some() { flag::COPY } else { 0 };
        row[rule::POSITION] = own.number("position").map_or(0, |position| position + 1);
        row[rule::AFTER] = own.after.as_deref().map_or(u32::MAX, types);
        row[rule::REGISTER_BITS] = own.registers.first().map_or(0, |&reg| self.table.bits(reg));
        row[rule::ALIGN] = own.number("align").unwrap_or(1);
        row[rule::SLOT_BYTES] = setting("slot_bytes");
        row[rule::MAX_ALIGN] = setting("max_align");
        row[rule::OFFSET] = own.number("offset").map_or(0, |offset| offset + 1);
        row[rule::REGISTERS] = self.registers(&own.registers);
        row[rule::SHADOWS] = self.registers(partners);
        row[rule::MASKS] = self.lists.add_numbers(words.collect());
        self.lists.add_numbers(row)
    }

    fn registers(&mut self, registers: &[RegId]) -> u32 {
        self.lists.add(registers.iter().map(|reg| reg.index()))
    }
}

/// The registers that some lists of rules name, in ascending order.
fn named_registers(rules: &CallRules, lists: &[RuleList]) -> BTreeSet<RegId> {
    let rules = lists.iter().flat_map(|&list| rules.list(list));
    let named =
        rules.flat_map(|rule| rule.registers.iter().chain(rule.partners().unwrap_or_default()));
    named.copied().collect()
}

/// Groups of registers that all overlap each other. Each register is in one, and so is each pair
/// that overlaps.
///
/// The holders of a unit are such a group, unless they hold it in turn. In a window that rotates by
/// four, `a2` and `a6` have the same choices but never the same one, and both carry arguments.
fn overlapping_groups(
    table: Table<'_>,
    named: &BTreeSet<RegId>,
    can_meet: &mut CanMeet<'_>,
) -> Result<Vec<Vec<RegId>>, Fault> {
    let mut holders: BTreeMap<UnitId, Vec<RegId>> = BTreeMap::new();
    for &reg in named {
        table.units(reg).for_each(|unit| holders.entry(unit).or_default().push(reg));
    }
    let (mut groups, mut compared) = (Vec::new(), FxHashSet::default());
    for (unit, group) in holders {
        if table.unit_slice(unit).is_none() || !group.iter().any(|&reg| table.is_selected(reg)) {
            groups.push(group);
        } else if compared.insert(group.clone()) {
            let (mut pairs, mut all_meet) = (Vec::new(), true);
            for (index, &later) in group.iter().enumerate() {
                for &earlier in &group[..index] {
                    if can_meet(earlier, later)? {
                        pairs.push(vec![earlier, later]);
                    } else {
                        all_meet = false;
                    }
                }
            }
            groups.extend(if all_meet { vec![group] } else { pairs });
        }
    }
    groups.extend(named.iter().map(|&reg| vec![reg]));
    Ok(groups)
}

/// A bit stands for one group. That needs none of its own if its registers share one already, as
/// the low byte of `rdi` does for the rest of it. `None` if the bits run out.
fn masks(mut groups: Vec<Vec<RegId>>) -> Option<Masks> {
    groups.sort_by_key(|group| Reverse(group.len()));
    let (mut masks, mut bits) = (Masks::default(), 0..narrow(MAX_PASSING_REGISTERS));
    for group in groups {
        if group.iter().fold(u64::MAX, |shared, reg| shared & masks.get(reg).unwrap_or(&0)) == 0 {
            let bit = 1 << bits.next()?;
            for reg in group {
                *masks.entry(reg).or_default() |= bit;
            }
        }
    }
    Some(masks)
}

#[expect(clippy::cast_possible_truncation, reason = "the other half takes the rest")]
fn low_and_high(mask: u64) -> [u32; 2] {
    [mask as u32, (mask >> 32) as u32]
}
