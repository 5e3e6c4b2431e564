//! What holds between composite registers for every value of their selectors.
//!
//! Two selections may depend on the same bits, as x87's `st0` and `st1` do, so their choices are
//! not independent. Each question is therefore split on one selector bit after another, until its
//! parts are decided. Only parts that may meet take part, so unrelated selectors do not multiply.

use regtab_core::{RegId, Slice};

use super::units::Units;
use super::{Budget, Decider, Decision, Fact, ascending};
use crate::draft::{Draft, Fault, Part, Run, Storage, positioned, push_part, shared, width};

/// How many selector bits one question may depend on. Each takes a frame of the stack.
const MAX_FACTS: usize = 512;

/// A part, and its lowest bit in its register.
type Positioned = (u32, Part);

/// A part, and all the units that it may hold.
type WithRuns = (Positioned, Vec<Run>);

pub(super) struct Coverage<'a> {
    draft: &'a Draft,
    units: &'a Units<'a>,
    decider: Decider<'a>,
    pub(super) budget: &'a mut Budget,
    facts: Vec<Fact>,
    /// The register to blame if the steps run out.
    subject: RegId,
}

/// How one register lies in another that always covers it.
#[derive(Clone, Copy)]
pub(super) enum Cover {
    /// As one run, from this bit up.
    At(u32),
    Scattered,
}

impl<'a> Coverage<'a> {
    pub(super) fn new(draft: &'a Draft, units: &'a Units<'a>, budget: &'a mut Budget) -> Self {
        let decider = Decider::new(draft);
        Self { draft, units, decider, budget, facts: Vec::new(), subject: RegId::new(0) }
    }

    /// A fault for each register that may hold a bit twice.
    pub(super) fn repeated_bits(&mut self) -> Result<Vec<Fault>, Fault> {
        let (draft, mut faults) = (self.draft, Vec::new());
        let mut checked = vec![false; draft.selections.len()];
        for register in draft.ids() {
            self.subject = register;
            let repeated = match &draft.register(register).storage {
                Storage::Runs(runs) => self.repeated_in_runs(runs),
                Storage::Parts(parts) => self.repeated_in_parts(parts, &mut checked)?,
            };
            faults.extend(repeated.map(|storage| Fault::HeldTwice { register, storage }));
        }
        Ok(faults)
    }

    /// How `inner` lies in `outer`, if that always has all its storage.
    pub(super) fn cover(&mut self, outer: RegId, inner: RegId) -> Result<Option<Cover>, Fault> {
        self.subject = inner;
        let [outer, inner] = [outer, inner].map(|reg| self.draft.parts(reg));
        let wholes = self.with_runs(&outer)?;
        let mut offset = None;
        for (part, runs) in self.with_runs(&inner)? {
            self.spend(wholes.len())?;
            let near = wholes.iter().filter(|(_, whole)| intersect(&runs, whole));
            let near: Vec<_> = near.map(|&(whole, _)| whole).collect();
            let mut is_held = |parts: &[Positioned], wholes: &[Positioned]| {
                stored(parts).all(|(at, slice)| {
                    let mut held = 0;
                    for (whole_at, whole) in stored(wholes) {
                        let Some(shared) = shared(slice, whole) else { continue };
                        held += shared.bits();
                        let from = at + (shared.lo - slice.lo);
                        offset = offset.or((whole_at + (shared.lo - whole.lo)).checked_sub(from));
                    }
                    held == slice.bits()
                })
            };
            if !self.always([&[part], &near], &mut is_held)? {
                return Ok(None);
            }
        }
        Ok(Some(match offset {
            Some(offset) if self.lies_at(&outer, &inner, offset)? => Cover::At(offset),
            _ => Cover::Scattered,
        }))
    }

    /// Whether two registers share a bit for some value of their selectors.
    pub(super) fn can_meet(&mut self, a: RegId, b: RegId) -> Result<bool, Fault> {
        self.subject = b;
        let others = self.with_runs(&self.draft.parts(a))?;
        for part in self.with_runs(&self.draft.parts(b))? {
            if self.met_among(&part, &others)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the bits of `outer` from `offset` up are always those of `inner`, literal ones too.
    fn lies_at(&mut self, outer: &[Part], inner: &[Part], offset: u32) -> Result<bool, Fault> {
        if offset.checked_add(width(inner)).is_none_or(|end| end > width(outer)) {
            return Ok(false);
        }
        for (at, part) in positioned(inner) {
            let (lo, end) = (offset + at, offset + at + part.bits());
            let near = positioned(outer).filter(|&(at, whole)| at < end && lo < at + whole.bits());
            let near: Vec<_> = near.collect();
            let mut is_equal = |parts: &[Positioned], wholes: &[Positioned]| {
                window(parts, lo, end) == window(wholes, lo, end)
            };
            if !self.always([&[(lo, part)], &near], &mut is_equal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn repeated_in_runs(&self, runs: &[Run]) -> Option<Slice> {
        if runs.len() < 2 {
            return None;
        }
        let mut runs = runs.to_vec();
        runs.sort_unstable_by_key(|run| run.start);
        let [_, later] = runs.array_windows().find(|[earlier, later]| later.start < earlier.end)?;
        Some(self.draft.units[later.start].slice)
    }

    fn repeated_in_parts(
        &mut self,
        parts: &[Part],
        checked: &mut [bool],
    ) -> Result<Option<Slice>, Fault> {
        for index in parts.iter().filter_map(|part| part.selection()) {
            if !std::mem::replace(&mut checked[index], true) {
                for choice in self.draft.selections[index].choices() {
                    if let Some(repeated) = self.repeated_in_parts(&choice.parts, checked)? {
                        return Ok(Some(repeated));
                    }
                }
            }
        }
        let parts = self.with_runs(parts)?;
        let all = parts.iter().flat_map(|(_, runs)| runs).cloned();
        let count = |runs: &mut dyn Iterator<Item = Run>| runs.map(|run| run.len()).sum::<usize>();
        if count(&mut all.clone()) == count(&mut ascending(all).into_iter()) {
            return Ok(None);
        }
        for (index, part) in parts.iter().enumerate() {
            if let Some(repeated) = self.met_among(part, &parts[..index])? {
                return Ok(Some(repeated));
            }
        }
        Ok(None)
    }

    /// Bits that a part shares with one of the others, for some value of the selectors.
    fn met_among(
        &mut self,
        (part, runs): &WithRuns,
        others: &[WithRuns],
    ) -> Result<Option<Slice>, Fault> {
        self.spend(others.len())?;
        let mut met = None;
        for (other, _) in others.iter().filter(|(_, other)| intersect(runs, other)) {
            let mut are_apart = |a: &[Positioned], b: &[Positioned]| {
                met = stored(a).find_map(|a| stored(b).find_map(|b| shared(a.1, b.1)));
                met.is_none()
            };
            if !self.always([&[*part], &[*other]], &mut are_apart)? {
                break;
            }
        }
        Ok(met)
    }

    /// Whether two lists of parts pass a test, however their selections are decided.
    fn always(
        &mut self,
        lists: [&[Positioned]; 2],
        test: &mut dyn FnMut(&[Positioned], &[Positioned]) -> bool,
    ) -> Result<bool, Fault> {
        let mut decided = [Vec::new(), Vec::new()];
        for (list, leaves) in lists.into_iter().zip(&mut decided) {
            let Some(slice) = self.decide(&mut list.iter().copied(), leaves)? else { continue };
            if self.facts.len() == MAX_FACTS {
                return Err(Fault::TooDeep(self.subject));
            }
            for value in [0, 1] {
                self.facts.push(Fact { slice, value });
                let holds = self.always(lists, test);
                self.facts.pop();
                if !holds? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let [a, b] = decided;
        self.spend(1 + a.len() * b.len() / 8)?;
        Ok(test(&a, &b))
    }

    /// Replaces selections with their choices, or stops with a bit on which one of them depends.
    fn decide(
        &mut self,
        parts: &mut dyn Iterator<Item = Positioned>,
        leaves: &mut Vec<Positioned>,
    ) -> Result<Option<Slice>, Fault> {
        for (at, part) in parts {
            let Part::Selected { index, bits } = part else {
                leaves.push((at, part));
                continue;
            };
            let (decision, cases) = self.decider.decide(index, &self.facts);
            self.spend(1 + (cases + self.facts.len() + leaves.len()) / 8)?;
            let choice = match decision {
                Decision::Choice(choice) => &choice.parts,
                Decision::Open(bit) => return Ok(Some(bit)),
            };
            if width(choice) < bits {
                leaves.push((at + width(choice), Part::Zeros(bits - width(choice))));
            }
            let mut inner = positioned(choice).map(|(within, part)| (at + within, part));
            if let Some(bit) = self.decide(&mut inner, leaves)? {
                return Ok(Some(bit));
            }
        }
        Ok(None)
    }

    /// The parts that have storage.
    fn with_runs(&mut self, parts: &[Part]) -> Result<Vec<WithRuns>, Fault> {
        let all = positioned(parts).map(|part| (part, self.units.of_parts([part.1])));
        let all: Vec<_> = all.filter(|(_, runs)| !runs.is_empty()).collect();
        self.spend(parts.len() + all.iter().map(|(_, runs)| runs.len()).sum::<usize>() / 8)?;
        Ok(all)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.budget.spend(steps, self.subject)
    }
}

fn stored(leaves: &[Positioned]) -> impl Iterator<Item = (u32, Slice)> {
    leaves.iter().filter_map(|&(at, part)| Some((at, part.slice()?)))
}

/// What the bits from `lo` up to `end` read, in one form.
fn window(leaves: &[Positioned], lo: u32, end: u32) -> Vec<Part> {
    let mut parts = Vec::new();
    for &(at, part) in leaves {
        let (from, to) = (at.max(lo), (at + part.bits()).min(end));
        match (from < to).then(|| part.narrowed(from - at, to - from)).flatten() {
            Some(Part::Absent(bits)) => push_part(&mut parts, Part::Zeros(bits)),
            Some(part) => push_part(&mut parts, part),
            None => {}
        }
    }
    parts
}

/// Whether two lists of ascending runs share a unit.
pub(super) fn intersect(few: &[Run], many: &[Run]) -> bool {
    few.iter().any(|run| {
        let next = many.get(many.partition_point(|other| other.end <= run.start));
        next.is_some_and(|other| other.start < run.end)
    })
}
