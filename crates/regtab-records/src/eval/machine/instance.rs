//! `Class<args>` as a value: one anonymous def for each distinct list of arguments.

use std::ops::Range;

use hashbrown::HashTable;
use regtab_diagnostics::Span;
use regtab_index::narrow;
use rustc_hash::FxHashMap;

use super::{Arguments, Bindings, Machine, Pass, Passed};
use crate::error::{Problem, Result};
use crate::store::{
    Assigned, Event, Flags, Mask, NEW_ITEM, Node, RecordData, RecordId, RecordKind, Site, SiteId,
    Store, Symbol, ValueId, Values, all_concrete, growing, hash_values, widen,
};
use crate::{AssignmentKind, Limit};

pub(super) struct Instances {
    pub(super) anonymous_count: usize,
    /// Every list of arguments that a class has been given, finished or not.
    known: Vec<Known>,
    /// Places in `known`, each with its hash.
    table: HashTable<(u32, u32)>,
    keys: Vec<ValueId>,
    open: FxHashMap<RecordId, OpenInstances>,
    /// How many are being made, one inside another.
    depth: u64,
}

struct Known {
    class: RecordId,
    key: Range<u32>,
    /// Where these arguments first arose. A def that comes of them is located there.
    first: SiteId,
    def: Option<RecordId>,
}

/// The instances of a class that were written with unfinished arguments.
#[derive(Default)]
struct OpenInstances {
    count: usize,
    /// The stages that compiled loops have passed over. They matter once a second instance is
    /// written, which may come to look like one of them.
    skipped: Vec<Stages>,
}

/// Some stages of one instance, in each of which the same variables got values.
struct Stages {
    instance: ValueId,
    names: Box<[Symbol]>,
    /// One for each name, stage after stage.
    values: Vec<ValueId>,
}

impl Instances {
    pub(super) fn new() -> Self {
        let (table, open) = Default::default();
        Self { anonymous_count: 0, known: growing(), table, keys: growing(), open, depth: 0 }
    }

    /// Whether all its unfinished instances come of one place in the source.
    fn has_one_source(&self, class: RecordId) -> bool {
        self.open.get(&class).is_none_or(|open| open.count <= 1)
    }

    /// Notes a stage that is passed over, unless the class has several sources.
    pub(super) fn skip_stage(
        &mut self,
        (class, instance): (RecordId, ValueId),
        names: &[Symbol],
        values: impl Iterator<Item = ValueId>,
    ) -> bool {
        let OpenInstances { count: ..=1, skipped } = self.open.entry(class).or_default() else {
            return false;
        };
        // Nested loops take turns, each with its own names.
        let mut latest = skipped.iter_mut().rev().take(4);
        match latest.find(|stages| stages.instance == instance && *stages.names == *names) {
            Some(stages) => stages.values.extend(values),
            None => {
                skipped.push(Stages { instance, names: names.into(), values: values.collect() });
            }
        }
        true
    }

    /// Forgets the defs that the store has withdrawn.
    pub(super) fn rewind(&mut self, store: &Store, anonymous_count: usize) {
        self.anonymous_count = anonymous_count;
        let named = |def| store.name_symbol(def).and_then(|name| store.records.def_named(name));
        for known in &mut self.known {
            known.def = known.def.filter(|&def| named(def) == Some(def));
        }
    }

    #[inline]
    fn find(&self, class: RecordId, key: &[ValueId], hash: u32) -> Option<usize> {
        let candidates = self.table.iter_hash(widen(hash)).filter(|entry| entry.1 == hash);
        candidates.map(|entry| entry.0 as usize).find(|&index| {
            let known = &self.known[index];
            known.class == class
                && self.keys[known.key.start as usize..known.key.end as usize] == *key
        })
    }

    fn add(&mut self, class: RecordId, key: &[ValueId], hash: u32, first: SiteId) -> usize {
        let (index, start) = (self.known.len(), narrow(self.keys.len()));
        self.keys.extend_from_slice(key);
        self.known.push(Known { class, key: start..narrow(self.keys.len()), first, def: None });
        self.table.insert_unique(widen(hash), (narrow(index), hash), |entry| widen(entry.1));
        index
    }
}

impl Machine {
    /// An instance where it is written. `pairs` hold a position or a name, and a value.
    pub(crate) fn written_instance(
        &mut self,
        class: RecordId,
        pairs: &[ValueId],
        span: Span,
    ) -> Result<ValueId> {
        let is_ready = pairs.iter().all(|&value| !self.store.has_free_variables(value))
            || self.skips_its_variables(pairs)?;
        if !is_ready {
            let open = self.instances.open.entry(class).or_default();
            for Stages { instance, names, values } in std::mem::take(&mut open.skipped) {
                for values in values.chunks(names.len()) {
                    self.replay(instance, &names, values)?;
                }
            }
            self.instances.open.entry(class).or_default().count += 1;
        }
        let index = self.arguments_entry(class, pairs, span, None)?;
        self.instance(index, pairs, is_ready, span).or_else(|fault| {
            let unmade = self.store.instance(class, pairs, span)?;
            self.defer_failure(fault, unmade)
        })
    }

    /// The instance `origin` with other arguments.
    #[inline]
    pub(super) fn derived_instance(
        &mut self,
        origin: ValueId,
        class: RecordId,
        pairs: &[ValueId],
        is_ready: bool,
    ) -> Result<ValueId> {
        let index = self.arguments_entry(class, pairs, origin, Some(origin))?;
        self.instance(index, pairs, is_ready, origin)
    }

    /// Whether a pass would meet none of the arguments' variables, as in `!and(0, x)`.
    fn skips_its_variables(&mut self, pairs: &[ValueId]) -> Result<bool> {
        if !pairs.iter().any(|&value| self.store.is_open_to(value, Mask::ALWAYS)) {
            return Ok(false);
        }
        let mut pass = self.substitution(Bindings::default(), None);
        pass.view.is_watched = true;
        for &value in pairs {
            self.resolve(value, &mut pass)?;
        }
        Ok(pass.open_level > 0)
    }

    /// Makes an instance that was deferred.
    pub(super) fn resume(&mut self, instance: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let instance = self.resolve(instance, pass)?;
        let Node::Instance(class, pairs) = self.store.node(instance) else { return Ok(instance) };
        self.derived_instance(instance, class, &Values::from_slice(self.store.items(pairs)), true)
    }

    pub(super) fn next_anonymous_name(&mut self) -> Symbol {
        self.instances.anonymous_count += 1;
        self.store.strings.anonymous(self.instances.anonymous_count - 1)
    }

    #[inline]
    fn arguments_entry(
        &mut self,
        class: RecordId,
        pairs: &[ValueId],
        site: impl Site,
        origin: Option<ValueId>,
    ) -> Result<usize> {
        self.store.spend(1 + pairs.len() / 4)?;
        let canonical;
        let mut key = pairs;
        if !all_concrete(pairs) {
            canonical = self.canonical(pairs)?;
            key = &canonical;
        }
        let hash = hash_values(class, key);
        if let Some(index) = self.instances.find(class, key, hash) {
            return Ok(index);
        }
        let mut first = site.id(&mut self.store);
        if let Some(Node::Instance(_, old)) = origin.map(|origin| self.store.node(origin))
            && !self.instances.has_one_source(class)
        {
            let old = self.canonical(&Values::from_slice(self.store.items(old)))?;
            let found = self.instances.find(class, &old, hash_values(class, &old));
            first = found.map_or(first, |index| self.instances.known[index].first);
        }
        self.store.count_slots(key.len() + 8)?;
        Ok(self.instances.add(class, key, hash, first))
    }

    fn canonical(&mut self, values: &[ValueId]) -> Result<Values> {
        let mut canonical = Values::from_slice(values);
        for value in &mut canonical {
            *value = self.store.canonical(*value)?;
        }
        Ok(canonical)
    }

    #[inline]
    fn instance(
        &mut self,
        index: usize,
        pairs: &[ValueId],
        is_ready: bool,
        site: impl Site,
    ) -> Result<ValueId> {
        match self.instances.known[index] {
            Known { def: Some(def), .. } if is_ready => Ok(ValueId::def(def)),
            _ => {
                let site = site.id(&mut self.store);
                self.new_instance(index, pairs, is_ready, site)
            }
        }
    }

    fn new_instance(
        &mut self,
        index: usize,
        pairs: &[ValueId],
        is_ready: bool,
        site: SiteId,
    ) -> Result<ValueId> {
        let Known { class, first, .. } = self.instances.known[index];
        if !is_ready || pairs.iter().any(|&value| self.store.flags(value).has(Flags::FAILED)) {
            return self.store.instance(class, pairs, site);
        }
        let made = self.unless_deferred(|this| {
            this.instances.depth += 1;
            let made = this.make_def(class, pairs, first);
            this.instances.depth -= 1;
            made
        });
        match made {
            Ok(Some(def)) => {
                self.instances.known[index].def = Some(def);
                Ok(ValueId::def(def))
            }
            Ok(None) => {
                let instance = self.store.instance(class, pairs, site)?;
                self.store.simple(Node::Deferred(instance), self.store.entry(instance).ty, site)
            }
            Err(fault) => Err(match site.span(&self.store) {
                Some(span) => fault.via(span, || "in this instance".into()),
                None => fault,
            }),
        }
    }

    fn make_def(&mut self, class: RecordId, pairs: &[ValueId], site: SiteId) -> Result<RecordId> {
        if !self.store.records[class].is_sound() {
            return Err(Problem::Cascade.into());
        }
        self.store.require(Limit::Depth, self.instances.depth)?;
        // Its name, and its place among the instances.
        self.store.spend(3 * NEW_ITEM)?;
        let name = self.next_anonymous_name();
        let span = site.span(&self.store).unwrap_or_else(|| self.store.span_of(class));
        let origin = self.store.provenance.written(span);
        let def = RecordData::new(ValueId::string(name), RecordKind::AnonymousDef, origin);
        let def = self.store.add_record(def)?;
        self.run_class_plan(def, class, &self.passed(class, pairs), None)?;
        if let Some((field, span)) = self.store.records[class].template().pending {
            let blank = self.store.fit_field(field.name, field.ty, ValueId::UNSET, site)?;
            self.store.add_field(def, field, blank)?;
            let (kind, value) = (AssignmentKind::Declaration, ValueId::UNSET);
            let declared = Assigned { field: field.name, kind, is_partial: false, span, value };
            self.store.note_event(def, Event::Assign(declared));
        }
        self.store.add_parent(def, class);
        self.complete(def, None)?;
        for check in self.final_checks(def)? {
            self.run_check(check, Some(def))?;
        }
        self.store.records.register(name, def);
        Ok(def)
    }

    fn passed(&self, class: RecordId, pairs: &[ValueId]) -> Arguments {
        let parameters = self.store.records[class].parameters();
        let passed = |(position, &[key, value]): (usize, &[ValueId; 2])| {
            let named = |name| parameters.iter().position(|parameter| parameter.qualified == name);
            let index = key.as_text().and_then(named);
            Passed { index: index.unwrap_or(position), is_named: index.is_some(), value }
        };
        pairs.as_chunks().0.iter().enumerate().map(passed).collect()
    }

    /// Notes the arguments that an instance would have had at a stage that was passed over.
    fn replay(&mut self, instance: ValueId, names: &[Symbol], values: &[ValueId]) -> Result<()> {
        let mut bindings = Bindings::default();
        for (&name, &value) in names.iter().zip(values) {
            bindings.push(name, self.store.mask_of(name), value);
        }
        let mut pass = self.substitution(bindings, None);
        match self.resolve(instance, &mut pass) {
            Err(fault) if fault.is_limit() => Err(fault),
            _ => Ok(()),
        }
    }
}
