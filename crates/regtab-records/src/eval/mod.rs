//! The evaluator: statements in, records out. `docs/architecture.md` states the rules it follows.
//!
//! Each layer uses only those after it: `read` knows syntax and scopes, `plan` expands multiclasses
//! and loops, `machine` substitutes and makes records, and `fold` computes operators.

mod fold;
mod log;
mod machine;
mod plan;
mod poison;
mod read;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Batch;

pub(crate) use log::{MOST_ANALYZED_ERRORS, Message};

use crate::index::IndexBuilder;
use crate::stack::Gauge;
use crate::store::{RecordData, RecordKind, Store, ValueId};
use crate::{Limits, Role};
use log::Log;
use machine::Machine;
use read::StatementReader;

/// What a caller can choose.
#[derive(Clone, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "each is an option of its own")]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) records_assignments: bool,
    pub(crate) records_definitions: bool,
    pub(crate) allows_unused_arguments: bool,
    pub(crate) recovers: bool,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

pub(crate) struct Evaluator(StatementReader);

/// What evaluation leaves.
pub(crate) struct Evaluated {
    pub(crate) store: Store,
    pub(crate) index: IndexBuilder,
    pub(crate) messages: Vec<Message>,
}

impl Evaluator {
    pub(crate) fn new(settings: &Settings, gauge: Gauge, start: Span) -> Self {
        let mut store = Store::new(settings.limits.clone());
        store.meter.cancel.clone_from(&settings.cancel);
        store.provenance.keeps_events = settings.records_assignments;
        let origin = store.provenance.written(start);
        store.records.push(RecordData::new(ValueId::UNSET, RecordKind::Def, origin));
        let mut machine = Machine::new(store, Log::new(settings.recovers), gauge);
        machine.found_defs = settings.records_definitions.then(Vec::new);
        let index = IndexBuilder::new(settings.records_definitions);
        Self(StatementReader::new(machine, index, !settings.allows_unused_arguments))
    }

    /// Evaluates the next statements. It breaks when there is no sense in going on.
    pub(crate) fn consume(&mut self, batch: &Batch) -> ControlFlow<()> {
        let reader = &mut self.0;
        reader.scopes.add_symbols(&mut reader.machine.store, batch.new_symbols());
        batch.prefetch();
        let result = reader.statements(batch.statements());
        for (span, name) in reader.machine.found_defs.iter_mut().flat_map(|found| found.drain(..)) {
            reader.index.use_def(span, Role::Computed, name);
        }
        result.map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    pub(crate) fn finish(self) -> Evaluated {
        let StatementReader { machine, scopes, index, .. } = self.0;
        let Machine { mut store, mut log, .. } = machine;
        if log.failures == 0
            && let Err(fault) = store.check_hierarchy()
        {
            let _ = log.report(&store, fault);
        }
        // For the totals alone: all has been computed, so no limit can matter now.
        let _ = store.audit();
        store.finish();
        let messages = log.finish(&store, |what, name| scopes.definition(&store, what, name));
        Evaluated { store, index, messages }
    }
}
