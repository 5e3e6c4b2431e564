//! What the variables of a substitution stand for.

use smallvec::SmallVec;

use super::Passed;
use crate::store::{Mask, Node, RecordId, Store, Symbol, ValueId};

/// Values for variables. A value may mention the other variables, as a default argument does.
#[derive(Default)]
pub(crate) struct Bindings {
    pub(super) all: SmallVec<[Binding; 10]>,
    pub(super) mask: Mask,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub(super) name: Symbol,
    pub(super) value: ValueId,
    pub(super) state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Fresh,
    Busy,
    Done,
}

impl Clone for Bindings {
    #[inline]
    fn clone(&self) -> Self {
        Self { all: SmallVec::from_slice(&self.all), mask: self.mask }
    }
}

impl Bindings {
    /// Binds each parameter of a class or a multiclass to its argument or its default, and `NAME`
    /// if it is given. There must be no variables yet.
    pub(crate) fn bind(
        &mut self,
        store: &Store,
        owner: RecordId,
        arguments: &[Passed],
        name: Option<ValueId>,
    ) {
        let template = store.records[owner].template();
        let implicit = store.entry(template.name_variable);
        let defaults = template.parameters.iter().map(|parameter| Binding {
            name: parameter.qualified,
            value: parameter.default,
            state: State::Fresh,
        });
        self.all.extend(defaults);
        self.mask = implicit.mask;
        let all = self.all.as_mut_slice();
        for passed in arguments {
            all[passed.index].value = passed.value;
        }
        if let (Some(name), Node::Var(variable)) = (name, implicit.node) {
            self.push(variable, implicit.mask, name);
        }
    }

    /// Adds a variable that is not bound yet.
    #[inline]
    pub(super) fn push(&mut self, name: Symbol, mask: Mask, value: ValueId) {
        self.mask |= mask;
        self.all.push(Binding { name, value, state: State::Fresh });
    }

    /// Binds a variable, in place of any of the same name.
    pub(crate) fn set(&mut self, store: &Store, variable: ValueId, value: ValueId) {
        let entry = store.entry(variable);
        let Node::Var(name) = entry.node else { return };
        match self.position(name) {
            Some(index) => self.replace(index, value),
            None => self.push(name, entry.mask, value),
        }
    }

    #[inline]
    pub(super) fn replace(&mut self, index: usize, value: ValueId) {
        self.all[index] = Binding { value, state: State::Fresh, ..self.all[index] };
    }

    #[inline]
    pub(super) fn position(&self, name: Symbol) -> Option<usize> {
        // A class's arguments mostly get consecutive symbols.
        let all = self.all.as_slice();
        let guess = name.index().wrapping_sub(all.first()?.name.index()) as usize;
        if all.get(guess).is_some_and(|binding| binding.name == name) {
            return Some(guess);
        }
        all.iter().position(|binding| binding.name == name)
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }
}
