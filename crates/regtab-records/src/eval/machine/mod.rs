//! Computes values and records. It knows nothing of syntax or of scopes.

mod accumulate;
mod bindings;
mod bits;
mod class;
mod complete;
mod instance;
mod iterate;
mod pass;
mod paste;
mod program;
mod rebuild;
mod resolve;
mod speculation;
mod stuck;

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;

pub(super) use bindings::Bindings;
pub(super) use class::{Arguments, Parent, Passed};
pub(super) use iterate::Loop;
pub(super) use pass::Pass;

use super::fold::{FoldCache, Folded, Folder, Moment};
use super::log::Log;
use crate::Limit;
use crate::error::{Problem, Result};
use crate::stack::Gauge;
use crate::store::{Node, RecordId, Site, SiteId, Store, Symbol, TypeId, ValueId};

pub(super) struct Machine {
    pub(super) store: Store,
    pub(super) log: Log,
    /// Each `!cast` or `!exists` that has found a def, if anyone wants to know.
    pub(super) found_defs: Option<Vec<(Span, Symbol)>>,
    gauge: Gauge,
    stamp: u32,
    folds: FoldCache,
    spare_ahead: Vec<pass::Ahead>,
    classes: class::Plans,
    programs: program::Programs,
    instances: instance::Instances,
    speculation: speculation::Speculation,
}

impl Machine {
    pub(super) fn new(store: Store, log: Log, gauge: Gauge) -> Self {
        Self {
            store,
            log,
            found_defs: None,
            gauge,
            stamp: 0,
            folds: FoldCache::new(),
            spare_ahead: Vec::new(),
            classes: class::Plans::default(),
            programs: program::Programs::default(),
            instances: instance::Instances::new(),
            speculation: speculation::Speculation::default(),
        }
    }

    #[inline]
    pub(super) fn folder(&mut self) -> Folder<'_> {
        Folder { store: &mut self.store, cache: &mut self.folds }
    }

    /// The operator's result, or the operator itself if it must wait.
    #[inline]
    pub(super) fn apply(
        &mut self,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
        moment: Moment,
        site: impl Site,
    ) -> Result<ValueId> {
        let [first, second, third] = operands;
        let folded = match op {
            Operator::If => {
                let arm = |int| self.chosen(if int == 0 { third } else { second });
                self.store.as_int(first).map(arm).transpose()
            }
            Operator::Foreach | Operator::Filter | Operator::Sort => {
                self.iterate(Loop::each(op, ty, operands), moment.record)
            }
            _ => self.fold(op, ty, operands, moment, site),
        };
        match folded {
            Ok(Some(result)) => Ok(result),
            Ok(None) => self.store.op(op, ty, operands, site),
            Err(fault) => Err(self.store.locate(fault, site)),
        }
    }

    /// Conditions and values alternate in `arms`.
    pub(super) fn cond(
        &mut self,
        ty: TypeId,
        arms: &[ValueId],
        site: impl Site,
    ) -> Result<ValueId> {
        for &[condition, value] in arms.as_chunks().0 {
            match self.store.as_int(condition) {
                Some(0) => {}
                Some(_) => {
                    let value = self.chosen(value)?;
                    return self.folder().chosen_arm(value, ty, site);
                }
                None => return self.store.cond(ty, arms, site),
            }
        }
        Err(self.store.locate(Problem::NoTrueArm.into(), site))
    }

    /// `owner.name`, which has the type `ty`, read in the record `within`.
    #[inline(never)]
    pub(super) fn field(
        &mut self,
        (owner, name): (ValueId, Symbol),
        ty: TypeId,
        within: Option<RecordId>,
        site: impl Site,
    ) -> Result<ValueId> {
        match self.folder().field(owner, name, within) {
            Ok(Some(value)) => Ok(value),
            Ok(None) => self.store.simple(Node::Field(owner, name), ty, site),
            Err(fault) => Err(self.store.locate(fault, site)),
        }
    }

    /// Counts one step of a recursive walk, and refuses before the stack runs out.
    #[inline]
    pub(super) fn descend(&mut self) -> Result<()> {
        if self.gauge.is_low() {
            return Err(self.store.exceeded(Limit::Depth));
        }
        self.store.spend(1)
    }

    /// The next `anonymous_N`, in the form that a later collision can still renumber.
    pub(super) fn provisional_name(&mut self) -> Result<ValueId> {
        let name = self.next_anonymous_name();
        self.store.simple(Node::AnonymousName(name), TypeId::STRING, SiteId::default())
    }

    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    fn fold(
        &mut self,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
        moment: Moment,
        site: impl Site,
    ) -> Folded {
        let folded = self.folder().fold(op, ty, operands, moment);
        if matches!(op, Operator::Cast | Operator::Exists | Operator::Instances)
            && (self.found_defs.is_some() || self.log.failures > 0)
            && let (Ok(Some(_)), Some(text)) = (&folded, operands[0].as_text())
        {
            self.vet_search(op, ty, text, site)?;
        }
        folded
    }

    /// An operator has looked for defs by a name or a pattern. If an error has lost a def that it
    /// might have found, its answer is not sound.
    #[inline(never)]
    fn vet_search(
        &mut self,
        op: Operator,
        ty: TypeId,
        text: Symbol,
        site: impl Site,
    ) -> Result<()> {
        let (store, poison) = (&self.store, &self.log.poison);
        let may_have_missed = match op {
            Operator::Instances => poison.has_defs(),
            Operator::Exists => {
                store.records.def_named(text).is_none()
                    && poison.covers_def(store, store.bytes(text))
            }
            _ => false,
        };
        if may_have_missed {
            return Err(Problem::Cascade.into());
        }
        if let Some(found) = &mut self.found_defs
            && (op == Operator::Exists || (op == Operator::Cast && store.is_record_type(ty)))
        {
            found.extend(site.span(store).map(|span| (span, text)));
        }
        Ok(())
    }
}
