//! One pass over some values: what its variables stand for, and where in a value it has got to.

use smallvec::SmallVec;

use super::accumulate::Total;
use super::{Bindings, Machine, Passed};
use crate::error::Fault;
use crate::eval::fold::Moment;
use crate::store::{Flags, Mask, RecordId, Row, Store, Symbol, ValueId};

pub(crate) struct Pass {
    pub(super) source: Source,
    pub(super) record: Option<RecordId>,
    /// What it could change.
    pub(super) mask: Mask,
    pub(super) view: View,
    /// The view outside every operator's body and instance's arguments.
    pub(super) outermost: View,
    /// The variables of the operators whose bodies it is in, outermost first.
    pub(super) bound: SmallVec<[Symbol; 4]>,
    /// How far out the variables reach that an instance's arguments have left open: 0 is a free
    /// one, and `n` is the `n`th of `bound`.
    pub(super) open_level: usize,
    /// Counts answers that depended on which variables were being resolved at the time.
    pub(super) cycles: u32,
    /// Why it has stopped, on the way out of one call. See [`Machine::resolve`].
    pub(super) fault: Option<Fault>,
    /// The total of a `!foldl` that is being built in place.
    pub(super) total: Option<Box<Total>>,
}

/// What changes as a pass enters a part of a value.
#[derive(Clone, Copy, Default)]
#[expect(clippy::struct_excessive_bools, reason = "each changes on its own")]
pub(super) struct View {
    /// Marks the results that hold here.
    pub(super) stamp: u32,
    pub(super) is_final: bool,
    /// A bit that would become `?` stays a reference, so that an encoding can name its operands.
    pub(super) keeps_references: bool,
    /// It is inside an instance's arguments, where each variable that stays open matters.
    pub(super) is_watched: bool,
    /// `bound` is not empty.
    pub(super) is_in_body: bool,
}

#[repr(u8)]
pub(super) enum Source {
    Bindings(Bindings),
    Fields(Fields),
}

pub(super) struct Fields {
    pub(super) row: Row,
    /// For each slot, up to the last that was read ahead of its turn.
    ahead: Vec<Ahead>,
    /// An anonymous def's name as written, and the one it takes instead.
    pub(super) renaming: Option<(Symbol, Symbol)>,
}

#[derive(Clone, Copy)]
pub(super) enum Ahead {
    Unread,
    Busy,
    Done(ValueId),
}

impl Machine {
    /// A pass that puts values in place of variables.
    #[inline]
    pub(crate) fn substitution(&mut self, bindings: Bindings, record: Option<RecordId>) -> Pass {
        let (mask, stamp) = (bindings.mask | Mask::ALWAYS, self.next_stamp());
        let view = View { stamp, ..View::default() };
        Pass::new(Source::Bindings(bindings), record, mask, view)
    }

    /// A pass that reads a complete record's own fields.
    #[inline]
    pub(super) fn completion(&mut self, record: RecordId, new_name: Option<Symbol>) -> Pass {
        let renaming = new_name.and_then(|new| Some((self.store.name_symbol(record)?, new)));
        let fields = Fields {
            row: self.store.row(record),
            ahead: std::mem::take(&mut self.spare_ahead),
            renaming,
        };
        let (mask, stamp) = (Mask::PLAIN | Mask::FINAL | Mask::ALWAYS, self.next_stamp());
        let view = View { stamp, is_final: true, keeps_references: true, ..View::default() };
        Pass::new(Source::Fields(fields), Some(record), mask, view)
    }

    /// Keeps the memory of a completion for the next.
    #[inline]
    pub(super) fn recycle(&mut self, pass: &mut Pass) {
        if let Source::Fields(fields) = &mut pass.source {
            fields.ahead.clear();
            std::mem::swap(&mut self.spare_ahead, &mut fields.ahead);
        }
    }

    /// Makes a pass forget what it has computed.
    #[inline]
    pub(crate) fn renew(&mut self, pass: &mut Pass) {
        pass.view = View { stamp: self.next_stamp(), ..pass.outermost };
        pass.outermost.stamp = pass.view.stamp;
    }

    /// Makes a pass decide what would otherwise wait for a later def.
    pub(crate) fn make_final(&mut self, pass: &mut Pass) {
        pass.outermost.is_final = true;
        pass.mask |= Mask::FINAL;
        self.renew(pass);
    }

    #[inline]
    pub(super) fn next_stamp(&mut self) -> u32 {
        self.stamp += 1;
        if self.stamp == u32::MAX {
            self.store.clear_memos();
            self.stamp = 1;
        }
        self.stamp
    }
}

impl Pass {
    #[inline]
    fn new(source: Source, record: Option<RecordId>, mask: Mask, view: View) -> Self {
        Self {
            source,
            record,
            mask,
            view,
            outermost: view,
            bound: SmallVec::new(),
            open_level: usize::MAX,
            cycles: 0,
            fault: None,
            total: None,
        }
    }

    #[cold]
    pub(super) fn fail(&mut self, fault: Fault) -> Option<ValueId> {
        self.fault = Some(fault);
        None
    }

    #[cold]
    pub(super) fn take_fault(&mut self) -> Fault {
        self.fault.take().expect("a call with no result leaves its fault")
    }

    #[inline]
    pub(crate) fn move_to(&mut self, record: RecordId) {
        self.record = Some(record);
    }

    #[inline]
    pub(super) fn moment(&self) -> Moment {
        Moment { record: self.record, is_final: self.view.is_final }
    }

    /// As [`Bindings::bind`], for a substitution that has no variables yet.
    #[inline]
    pub(super) fn bind(
        &mut self,
        store: &Store,
        owner: RecordId,
        arguments: &[Passed],
        name: Option<ValueId>,
    ) {
        if let Source::Bindings(bindings) = &mut self.source {
            bindings.bind(store, owner, arguments, name);
            self.mask |= bindings.mask;
        }
    }

    /// The value that the variable at `index` of a substitution was given.
    #[inline]
    pub(super) fn given(&self, index: usize) -> Option<ValueId> {
        let Source::Bindings(bindings) = &self.source else { return None };
        Some(bindings.all[index].value)
    }

    /// Gives the variable at `index` of a substitution another value.
    #[inline]
    pub(super) fn rebind(&mut self, index: usize, value: ValueId) {
        if let Source::Bindings(bindings) = &mut self.source {
            bindings.replace(index, value);
        }
    }

    /// The value of a variable, if it is concrete already.
    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    pub(super) fn known(&self, store: &mut Store, name: Symbol) -> Option<ValueId> {
        if self.view.is_in_body && self.bound.contains(&name) {
            return None;
        }
        let value = match &self.source {
            Source::Bindings(bindings) => bindings.all[bindings.position(name)?].value,
            Source::Fields(fields) => {
                let (slot, value) = store.cached_field(fields.row, name)?;
                match fields.ahead(slot) {
                    Ahead::Done(value) => value,
                    Ahead::Unread if value != ValueId::UNSET => value,
                    _ => return None,
                }
            }
        };
        value.is_concrete().then_some(value)
    }

    /// Whether reading a variable has no effect: it resolves nothing else, and is not watched.
    pub(super) fn has_only_known_values(&self) -> bool {
        let Source::Bindings(bindings) = &self.source else { return false };
        !self.view.is_watched && bindings.all.iter().all(|binding| binding.value.is_concrete())
    }

    /// Whether a value that cannot change needs no visit. A watch must still hear of its variables.
    #[inline]
    pub(super) fn may_skip(&mut self, flags: Flags) -> bool {
        if !self.view.is_watched || !flags.has(Flags::HAS_VARIABLES) {
            return true;
        }
        let all_are_free = !self.view.is_in_body && !flags.has(Flags::HAS_BINDER);
        if all_are_free {
            self.open_level = 0;
        }
        all_are_free
    }
}

impl Fields {
    #[inline]
    pub(super) fn ahead(&self, slot: usize) -> Ahead {
        self.ahead.get(slot).copied().unwrap_or(Ahead::Unread)
    }

    #[inline]
    pub(super) fn set_ahead(&mut self, slot: usize, state: Ahead) {
        if slot >= self.ahead.len() {
            self.ahead.resize(slot + 1, Ahead::Unread);
        }
        self.ahead[slot] = state;
    }
}
