//! Where a resolver finds the values of variables.

use smallvec::SmallVec;

use super::{Evaluator, Resolver};
use crate::error::Result;
use crate::store::{Flags, Mask, Node, RecordId, Store, Symbol, ValueId};

pub(super) enum Source {
    Bindings(Bindings),
    Fields(Fields),
}

/// Values for variables. A value may mention the other variables, as a default argument does.
#[derive(Clone, Default)]
pub(crate) struct Bindings {
    all: SmallVec<[Binding; 8]>,
    mask: Mask,
    busy: usize,
}

#[derive(Clone, Copy)]
struct Binding {
    name: Symbol,
    value: ValueId,
    state: State,
}

pub(super) struct Fields {
    record: RecordId,
    /// What each field was found to be when first read.
    seen: Vec<(State, ValueId)>,
    /// An anonymous def's name as written, and the one it takes instead.
    renaming: Option<(Symbol, Symbol)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Fresh,
    Busy,
    Done,
}

impl Source {
    pub(super) fn fields(store: &Store, record: RecordId, new_name: Option<Symbol>) -> Self {
        let renaming = store.name_symbol(record).zip(new_name);
        Self::Fields(Fields { record, seen: Vec::new(), renaming })
    }

    #[inline]
    pub(super) fn concrete_binding(&self, name: Symbol) -> Option<ValueId> {
        let Self::Bindings(bindings) = self else { return None };
        Some(bindings.all.iter().find(|binding| binding.name == name)?.value)
            .filter(|value| value.is_concrete())
    }

    /// The name that an anonymous def ends up with.
    pub(super) fn renamed(&self, name: Symbol) -> Option<Symbol> {
        match self {
            Self::Fields(Fields { renaming: Some((old, new)), .. }) if *old == name => Some(*new),
            _ => None,
        }
    }

    #[inline]
    fn settle(&mut self, index: usize, state: State, value: ValueId) {
        match self {
            Self::Bindings(bindings) => {
                bindings.busy -= 1;
                bindings.all[index] = Binding { value, state, ..bindings.all[index] };
            }
            Self::Fields(fields) => fields.seen[index] = (state, value),
        }
    }
}

impl Bindings {
    /// Adds a variable that is not bound yet.
    #[inline]
    pub(crate) fn push(&mut self, store: &Store, variable: ValueId, value: ValueId) {
        let entry = store.entry(variable);
        if let Node::Var(name) = entry.node {
            self.push_named(name, entry.mask, value);
        }
    }

    #[inline]
    pub(crate) fn push_named(&mut self, name: Symbol, mask: Mask, value: ValueId) {
        self.mask |= mask;
        self.all.push(Binding { name, value, state: State::Fresh });
    }

    /// Binds a variable, in place of any of the same name.
    pub(crate) fn set(&mut self, store: &Store, variable: ValueId, value: ValueId) {
        let node = store.node(variable);
        match self.all.iter().position(|binding| Node::Var(binding.name) == node) {
            Some(index) => self.replace(index, value),
            None => self.push(store, variable, value),
        }
    }

    #[inline]
    pub(crate) fn replace(&mut self, index: usize, value: ValueId) {
        self.all[index].value = value;
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn mask(&self) -> Mask {
        self.mask
    }
}

impl Evaluator {
    /// The value of a variable, itself resolved. `None` leaves the variable standing.
    #[inline]
    pub(super) fn look_up(
        &mut self,
        name: Symbol,
        resolver: &mut Resolver,
    ) -> Result<Option<ValueId>> {
        let (index, raw) = match &mut resolver.source {
            Source::Bindings(bindings) => {
                let Some(index) = bindings.all.iter().position(|binding| binding.name == name)
                else {
                    return Ok(None);
                };
                let Binding { value, state, .. } = bindings.all[index];
                if value.is_concrete() || state == State::Done {
                    return Ok(Some(value));
                }
                if state == State::Busy || bindings.all.len() - bindings.busy == 1 {
                    resolver.cycles += u32::from(bindings.busy > 0);
                    return Ok((state == State::Fresh).then_some(value));
                }
                bindings.all[index].state = State::Busy;
                bindings.busy += 1;
                (index, value)
            }
            Source::Fields(fields) => {
                let Some(slot) = self.store.slot(fields.record, name) else { return Ok(None) };
                let slots = &self.store.records[fields.record].slots;
                match fields.seen.get(slot) {
                    Some(&(State::Done, value)) => return Ok(Some(value)),
                    Some((State::Busy, _)) => {
                        resolver.cycles += 1;
                        return Ok(None);
                    }
                    _ if slots[slot].is_concrete() => {
                        return Ok(Some(slots[slot]).filter(|&value| value != ValueId::UNSET));
                    }
                    _ => fields.seen.resize(slots.len(), (State::Fresh, ValueId::UNSET)),
                }
                fields.seen[slot].0 = State::Busy;
                (slot, slots[slot])
            }
        };
        let result = self.resolve(raw, resolver);
        match result {
            Ok(value) if !self.store.flags(value).has(Flags::PROVISIONAL) => {
                resolver.source.settle(index, State::Done, value);
            }
            _ => resolver.source.settle(index, State::Fresh, raw),
        }
        result.map(Some)
    }
}
