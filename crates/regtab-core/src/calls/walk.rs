//! Places values one after the other.

use core::ops::Range;

use super::format::{Rule, Rules, action, column, flag, rule};
use crate::v2::joined;
use crate::{Location, ValueType};

/// What the values so far have used up.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    rules: Rules<'a>,
    /// Bits that stand for registers, as the rules' masks have them.
    taken: u64,
    /// The offset after the last slot. It stops at `u32::MAX`.
    pub(super) stack_end: u32,
    position: u32,
    earlier_types: u32,
    /// How many registers of rules with [`flag::COUNTED`] hold values.
    pub(super) counted: u32,
}

impl<'a> Walk<'a> {
    pub(super) fn new(rules: Rules<'a>) -> Self {
        let stack_end = rules.get(column::STACK_START);
        Self { rules, taken: 0, stack_end, position: 0, earlier_types: 0, counted: 0 }
    }

    /// `situation` is [`flag::FIXED`], [`flag::NAMED`] or [`flag::UNNAMED`].
    pub(super) fn argument(&mut self, ty: ValueType, situation: u32) -> Option<Location<'a>> {
        let mut location = self.place(column::ARGUMENTS, ty, situation)?;
        if location.is_by_reference {
            location = self.place(column::ARGUMENTS, ValueType::Ptr, situation)?;
            location.is_by_reference = true;
        }
        self.advance(ty);
        Some(location)
    }

    /// A result that goes by reference has no place yet: see [`Self::result_address`].
    pub(super) fn result(&mut self, ty: ValueType, situation: u32) -> Option<Location<'a>> {
        let location = self.place(column::RESULTS, ty, situation)?;
        self.advance(ty);
        Some(location)
    }

    /// With rules of its own, the address takes no position among the arguments.
    pub(super) fn result_address(&mut self, situation: u32) -> Option<Location<'a>> {
        let mut location = if self.rules.list(column::RESULT_ADDRESS).is_empty() {
            self.argument(ValueType::Ptr, situation)?
        } else {
            self.place(column::RESULT_ADDRESS, ValueType::Ptr, situation)?
        };
        location.is_by_reference = true;
        Some(location)
    }

    fn advance(&mut self, ty: ValueType) {
        self.position = self.position.saturating_add(1);
        self.earlier_types |= ty.bit();
    }

    fn place(&mut self, list: usize, ty: ValueType, situation: u32) -> Option<Location<'a>> {
        let has_home = list == column::ARGUMENTS && self.rules.get(column::HOME_BYTES) != 0;
        self.rules.rules(list).find_map(|rule| {
            if !self.applies(rule, ty, situation) {
                return None;
            }
            match rule.get(rule::ACTION) {
                action::IN_REGISTERS => self.in_registers(rule, ty, has_home),
                action::BY_POSITION => self.by_position(rule, ty),
                action::ON_STACK => Some(self.on_stack(rule, ty)),
                _ => {
                    let mut location = Location::new(&[], None);
                    location.is_by_reference = true;
                    Some(location)
                }
            }
        })
    }

    fn applies(&self, rule: Rule<'a>, ty: ValueType, situation: u32) -> bool {
        rule.takes(ty)
            && rule.has(situation)
            && rule.get(rule::POSITION).checked_sub(1).is_none_or(|only| only == self.position)
            && self.earlier_types & !rule.get(rule::AFTER) == 0
    }

    fn in_registers(
        &mut self,
        rule: Rule<'a>,
        ty: ValueType,
        has_home: bool,
    ) -> Option<Location<'a>> {
        let (masks, wanted) = (rule.masks(), self.register_count(rule, ty));
        let Some(run) = self.free_run(rule, wanted) else {
            if !rule.has(flag::STAYS_OPEN) {
                self.use_up(masks);
            }
            return None;
        };
        if !rule.has(flag::BACK_FILL) {
            let from_end = rule.has(flag::FROM_END);
            self.use_up(if from_end { &masks[run.end..] } else { &masks[..run.start] });
        }
        let mut location = self.take(rule, run.clone());
        if run.len() < wanted {
            let rest = self.bytes(ty) - bytes_in_registers(rule, run.len());
            let slot = rule.get(rule::SLOT_BYTES);
            let offset = round_up(self.stack_end, slot);
            location.stack = Some(self.take_slot((offset, round_up(rest, slot))));
        } else if has_home {
            self.take_slot(self.next_slot(rule, ty));
        }
        Some(location)
    }

    /// The first `wanted` free registers in a row, or those that end the list if the rule splits.
    fn free_run(&self, rule: Rule<'a>, wanted: usize) -> Option<Range<usize>> {
        let masks = rule.masks();
        let starts = (0..masks.len()).step_by(rule.get(rule::ALIGN) as usize);
        let runs = starts.map(|start| start..masks.len().min(start + wanted));
        let mut runs = runs.filter(|run| run.len() == wanted || rule.has(flag::SPLIT)).map(|run| {
            if rule.has(flag::FROM_END) {
                masks.len() - run.end..masks.len() - run.start
            } else {
                run
            }
        });
        runs.find(|run| {
            masks[run.clone()].iter().all(|&[low, high, ..]| self.taken & joined(high, low) == 0)
        })
    }

    fn by_position(&mut self, rule: Rule<'a>, ty: ValueType) -> Option<Location<'a>> {
        let (offset, bytes) = self.next_slot(rule, ty);
        let slot = rule.get(rule::SLOT_BYTES);
        let first = (offset - self.rules.get(column::STACK_START)) / slot;
        let length = u32::try_from(rule.registers().len()).ok()?;
        let held = length.checked_sub(first).filter(|&left| left > 0)?.min(bytes / slot);
        self.take_slot((offset, bytes));
        let mut location = self.take(rule, first as usize..(first + held) as usize);
        if held * slot < bytes {
            location.stack = Some((offset + held * slot, bytes - held * slot));
        }
        Some(location)
    }

    fn on_stack(&mut self, rule: Rule<'a>, ty: ValueType) -> Location<'a> {
        let (next, bytes) = self.next_slot(rule, ty);
        let offset = rule.get(rule::OFFSET).checked_sub(1).unwrap_or(next);
        Location::new(&[], Some(self.take_slot((offset, bytes))))
    }

    fn take(&mut self, rule: Rule<'a>, run: Range<usize>) -> Location<'a> {
        self.use_up(&rule.masks()[run.clone()]);
        if rule.has(flag::COUNTED) {
            self.counted += u32::try_from(run.len()).unwrap_or_default();
        }
        let mut location = Location::new(&rule.registers()[run.clone()], None);
        if rule.has(flag::COPY) {
            location.copies = &rule.shadows()[run];
        }
        location
    }

    fn use_up(&mut self, masks: &[[u32; 4]]) {
        for &[.., low, high] in masks {
            self.taken |= joined(high, low);
        }
    }

    /// The offset and the size that the value would have on the stack.
    fn next_slot(&self, rule: Rule<'a>, ty: ValueType) -> (u32, u32) {
        let bytes = self.bytes(ty);
        let natural = bytes.next_power_of_two().min(rule.get(rule::MAX_ALIGN));
        let align = natural.max(rule.get(rule::SLOT_BYTES));
        (round_up(self.stack_end, align), round_up(bytes, align))
    }

    fn take_slot(&mut self, (offset, bytes): (u32, u32)) -> (u32, u32) {
        self.stack_end = self.stack_end.max(offset.saturating_add(bytes));
        (offset, bytes)
    }

    fn register_count(&self, rule: Rule<'a>, ty: ValueType) -> usize {
        let fixed = || self.bits(ty).div_ceil(rule.get(rule::REGISTER_BITS)) as usize;
        ty.scalable_registers().unwrap_or_else(fixed)
    }

    /// No rule asks this of a scalable type.
    fn bits(&self, ty: ValueType) -> u32 {
        ty.bits().unwrap_or(self.rules.get(column::POINTER_BITS))
    }

    fn bytes(&self, ty: ValueType) -> u32 {
        self.bits(ty).div_ceil(8)
    }
}

fn bytes_in_registers(rule: Rule<'_>, count: usize) -> u32 {
    rule.get(rule::REGISTER_BITS) * u32::try_from(count).unwrap_or_default() / 8
}

fn round_up(value: u32, multiple: u32) -> u32 {
    value.checked_next_multiple_of(multiple).unwrap_or(u32::MAX)
}
