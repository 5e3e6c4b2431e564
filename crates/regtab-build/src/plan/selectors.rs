//! Splits an access into cases, by the values of the selectors that it turns out to need.

use std::hash::Hash;

use regtab_core::{Choice, Constant, Part, Selection, Selector, SelectorId, Table};
use regtab_table::draft::low_mask;
use rustc_hash::FxHashMap;

/// How many cases one access may have.
pub(super) const MAX_CASES: usize = 1 << 14;

/// The widest selector whose every value may have an entry in a table.
const MAX_DENSE_BITS: u32 = 12;

pub(super) struct TooManyCases;

/// An access cannot be resolved without the value of this selector.
pub(super) struct Needs(SelectorId);

/// The values of the selectors, as far as one case fixes them.
#[derive(Default)]
pub(super) struct Known(Vec<(SelectorId, u64)>);

/// What an access comes to in each case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cases<T> {
    One(T),
    /// By groups of a selector's values. The last group stands for all that none lists.
    Split(SelectorId, Vec<(Vec<u64>, Self)>),
}

/// The values that are worth telling apart, of each selector.
pub(super) struct Selectors<'t>(Vec<Values<'t>>);

pub(super) struct Values<'t> {
    pub(super) selector: Selector<'t>,
    /// Whether the groups list every value that the selector can have.
    pub(super) is_dense: bool,
    /// Values for which every selection makes the same choice.
    pub(super) groups: Vec<Vec<u64>>,
}

impl Known {
    pub(super) fn choice<'t>(&self, selection: Selection<'t>) -> Result<Choice<'t>, Needs> {
        let selector = selection.selector().id();
        let value = self.0.iter().find(|(known, _)| *known == selector).ok_or(Needs(selector))?;
        Ok(selection.choice(value.1))
    }
}

impl<'t> Selectors<'t> {
    pub(super) fn new(table: &Table<'t>) -> Self {
        let mut selections = vec![Vec::new(); table.selectors().len()];
        for selection in table.selections() {
            selections[selection.selector().id().index()].push(selection);
        }
        let each = table.selectors().zip(selections);
        Self(each.map(|(selector, selections)| Values::new(table, selector, &selections)).collect())
    }

    pub(super) fn values(&self, selector: SelectorId) -> &Values<'t> {
        &self.0[selector.index()]
    }

    /// Runs `resolve` for each case. Cases with equal results are joined.
    pub(super) fn cases<T: Clone + Eq + Hash>(
        &self,
        resolve: impl Fn(&Known) -> Result<T, Needs>,
    ) -> Result<Cases<T>, TooManyCases> {
        self.split(&resolve, &mut Known::default(), &mut 0)
    }

    fn split<T: Clone + Eq + Hash>(
        &self,
        resolve: &impl Fn(&Known) -> Result<T, Needs>,
        known: &mut Known,
        count: &mut usize,
    ) -> Result<Cases<T>, TooManyCases> {
        /// It bounds the recursion here, and that of the user's compiler.
        const MAX_DEPTH: usize = 100;
        let selector = match resolve(known) {
            Ok(result) if *count < MAX_CASES => {
                *count += 1;
                return Ok(Cases::One(result));
            }
            Err(Needs(selector)) if known.0.len() < MAX_DEPTH => selector,
            _ => return Err(TooManyCases),
        };
        let (mut arms, mut positions) = (Vec::new(), FxHashMap::default());
        // Backwards, so that the group of all other values stays at one end.
        for group in self.values(selector).groups.iter().rev() {
            known.0.push((selector, group[0]));
            let cases = self.split(resolve, known, count)?;
            known.0.pop();
            let position = *positions.entry(cases).or_insert_with_key(|cases| {
                arms.push((Vec::new(), cases.clone()));
                arms.len() - 1
            });
            arms[position].0.extend(group);
        }
        if arms.len() == 1 {
            return Ok(arms.remove(0).1);
        }
        arms.reverse();
        for (values, _) in &mut arms {
            values.sort_unstable();
        }
        Ok(Cases::Split(selector, arms))
    }
}

impl<'t> Values<'t> {
    fn new(table: &Table<'t>, selector: Selector<'t>, selections: &[Selection<'t>]) -> Self {
        let (variable, ones) = variable_bits(table, selector);
        // Counting with only the variable bits.
        let next = |&bits: &u64| (bits != variable).then(|| bits.wrapping_sub(variable) & variable);
        let possible = std::iter::successors(Some(0), next).map(|bits| bits | ones);

        let cases = selections.iter().flat_map(|selection| selection.cases());
        let mut values: Vec<_> =
            cases.map(|(value, _)| value).filter(|value| value & !variable == ones).collect();
        values.sort_unstable();
        values.dedup();
        let is_dense =
            selector.bits() <= MAX_DENSE_BITS && 1 << selector.bits() <= 256.max(4 * values.len());
        let others = possible.filter(|value| values.binary_search(value).is_err());
        let others: Vec<_> = others.take(if is_dense { usize::MAX } else { 1 }).collect();

        let choices: Vec<Vec<_>> = selections.iter().map(|each| each.choices().collect()).collect();
        let (mut groups, mut positions) = (Vec::<Vec<u64>>::new(), FxHashMap::default());
        for value in values {
            let made = selections.iter().zip(&choices).map(|(selection, choices)| {
                let made = selection.choice(value);
                choices.iter().position(|&choice| choice == made)
            });
            let position = *positions.entry(made.collect::<Vec<_>>()).or_insert(groups.len());
            groups.resize(groups.len().max(position + 1), Vec::new());
            groups[position].push(value);
        }
        groups.extend(Some(others).filter(|others| !others.is_empty()));
        Self { selector, is_dense, groups }
    }
}

/// Which bits of a selector can change, and which of the others are ones.
fn variable_bits(table: &Table<'_>, selector: Selector<'_>) -> (u64, u64) {
    let (mut variable, mut ones, mut at) = (0, 0, selector.bits());
    for part in selector.parts() {
        at -= part.bits();
        match part {
            Part::Ones(bits) => ones |= low_mask(bits) << at,
            Part::Bits(slice) => {
                variable |= low_mask(slice.bits()) << at;
                for unit in table.units(slice.register) {
                    let (Some(constant), Some(bits)) =
                        (table.unit_constant(unit), table.unit_slice(unit))
                    else {
                        continue;
                    };
                    let (lo, hi) = (bits.lo.max(slice.lo), bits.hi.min(slice.hi));
                    if lo <= hi {
                        let mask = low_mask(hi - lo + 1) << (at + lo - slice.lo);
                        variable &= !mask;
                        ones |= if constant == Constant::Ones { mask } else { 0 };
                    }
                }
            }
            _ => {}
        }
    }
    (variable, ones)
}
