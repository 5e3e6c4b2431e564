//! What lies between a resolver and the part of a value that it has reached.

use std::cell::Cell;

use super::Resolver;
use super::source::Source;
use crate::store::{Flags, Symbol};

/// The innermost of a chain of layers, with what they add up to.
#[expect(clippy::struct_excessive_bools, reason = "each is read on its own, on the hottest path")]
pub(super) struct View<'a> {
    layer: Layer,
    outer: Option<&'a View<'a>>,
    /// Marks the results that hold under this view.
    pub(super) stamp: u32,
    pub(super) is_final: bool,
    /// A bit that would become `?` stays a reference, so that an encoding can name its operands.
    pub(super) keeps_references: bool,
    pub(super) is_watched: bool,
    pub(super) has_bound_variables: bool,
}

enum Layer {
    Base,
    /// The body of an operator that binds these.
    Binder([Symbol; 2]),
    /// The arguments of an instance, and whether a variable in them has stayed open.
    Watch(Cell<bool>),
}

impl<'a> View<'a> {
    /// Under a watch nothing is remembered, since each variable must be met again.
    pub(super) const NO_STAMP: u32 = u32::MAX;

    #[inline]
    pub(super) fn of(resolver: &Resolver) -> Self {
        Self {
            layer: Layer::Base,
            outer: None,
            stamp: resolver.stamp,
            is_final: resolver.place.is_final,
            keeps_references: matches!(resolver.source, Source::Fields(_)),
            is_watched: false,
            has_bound_variables: false,
        }
    }

    pub(super) fn binding(&'a self, names: [Symbol; 2], new_stamp: u32) -> Self {
        Self {
            layer: Layer::Binder(names),
            outer: Some(self),
            stamp: if self.is_watched { Self::NO_STAMP } else { new_stamp },
            keeps_references: false,
            has_bound_variables: true,
            ..*self
        }
    }

    pub(super) fn watching(&'a self) -> Self {
        Self {
            layer: Layer::Watch(Cell::new(false)),
            outer: Some(self),
            stamp: Self::NO_STAMP,
            is_final: false,
            keeps_references: false,
            is_watched: true,
            ..*self
        }
    }

    pub(super) fn saw_open_variable(&self) -> bool {
        matches!(&self.layer, Layer::Watch(seen) if seen.get())
    }

    #[inline]
    pub(super) fn hides(&self, name: Symbol) -> bool {
        self.has_bound_variables && self.layers().any(|layer| layer.binds(name))
    }

    /// Tells the watches of a variable that stays open, as far out as it is not `bound`.
    pub(super) fn report_open(&self, bound: Option<Symbol>) {
        for layer in self.layers().take_while(|layer| bound.is_none_or(|name| !layer.binds(name))) {
            if let Layer::Watch(seen) = layer {
                seen.set(true);
            }
        }
    }

    /// Whether a value that cannot change needs no visit. A watch must still hear of its variables.
    #[inline]
    pub(super) fn may_skip(&self, flags: Flags) -> bool {
        if !self.is_watched || !flags.has(Flags::HAS_VARIABLES) {
            return true;
        }
        let all_are_free = !self.has_bound_variables && !flags.has(Flags::HAS_BINDER);
        if all_are_free {
            self.report_open(None);
        }
        all_are_free
    }

    fn layers(&self) -> impl Iterator<Item = &Layer> {
        std::iter::successors(Some(self), |view| view.outer).map(|view| &view.layer)
    }
}

impl Layer {
    fn binds(&self, name: Symbol) -> bool {
        matches!(self, Self::Binder(names) if names.contains(&name))
    }
}
