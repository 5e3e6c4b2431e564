//! `Class<args>` as a value: one anonymous def for each distinct list of arguments.

use regtab_syntax::tablegen::tree::ClassRef;
use rustc_hash::FxHashMap;

use super::Evaluator;
use super::arguments::{Arguments, Passed};
use crate::Limit;
use crate::error::Result;
use crate::store::{
    Flags, NEW_ITEM, Node, RecordData, RecordId, RecordKind, Seq, Site, ValueId, Values,
};

#[derive(Default)]
pub(super) struct Instances {
    made: FxHashMap<ValueId, RecordId>,
    /// How many are being made, one inside another.
    depth: u64,
}

impl Evaluator {
    pub(super) fn instance_value(&mut self, reference: &ClassRef) -> Result<ValueId> {
        let class = self.class_named(reference.name)?;
        let mut pairs = Values::new();
        let mut is_ready = true;
        for Passed { index, is_named, value } in self.arguments(class, reference)? {
            let name = ValueId::string(self.store.records[class].parameters()[index].qualified);
            pairs.extend([if is_named { name } else { self.store.count(index)? }, value]);
            is_ready &= !self.store.has_free_variables(value);
        }
        self.store.site = Site::Written(reference.span);
        let instance = self.store.instance(class, &pairs)?;
        if !is_ready {
            return Ok(instance);
        }
        self.instantiate(instance).or_else(|fault| self.excuse(fault, instance))
    }

    /// The def for an instance whose arguments wait for nothing.
    pub(super) fn instantiate(&mut self, instance: ValueId) -> Result<ValueId> {
        if let Some(&record) = self.instances.made.get(&instance) {
            return Ok(ValueId::def(record));
        }
        let entry = *self.store.entry(instance);
        let Node::Instance(class, pairs) = entry.node else { return Ok(instance) };
        if entry.flags.has(Flags::FAILED) {
            return Ok(instance);
        }
        if self.doubt.holds_instances_back() {
            return self.store.simple(Node::Deferred(instance), entry.ty);
        }
        self.instances.depth += 1;
        let made = self.make_instance(instance, class, pairs);
        self.instances.depth -= 1;
        let record = made.map_err(|fault| {
            self.doubt.observe(&fault);
            fault.via(self.store.site_of(instance), || "in this instance".into())
        })?;
        self.instances.made.insert(instance, record);
        Ok(ValueId::def(record))
    }

    fn make_instance(
        &mut self,
        instance: ValueId,
        class: RecordId,
        pairs: Seq,
    ) -> Result<RecordId> {
        self.store.site = Site::Of(instance);
        self.store.require(Limit::Depth, self.instances.depth)?;
        // Its name, and its place among the instances.
        self.store.spend(3 * NEW_ITEM)?;
        let name = self.next_anonymous_name();
        let origin = self.store.provenance.written(self.store.site_of(instance));
        let record = RecordData::new(ValueId::string(name), RecordKind::AnonymousDef, origin);
        let record = self.store.add_record(record)?;
        self.copy_members(record, class)?;
        let bindings = self.bind(class, &self.passed(class, pairs));
        let mut resolver = self.substitution(bindings, Some(record));
        self.resolve_record(record, &mut resolver)?;
        self.store.add_parent(record, class);
        self.complete(record, None)?;
        for check in self.final_checks(record)? {
            self.run_check(check, Some(record))?;
        }
        self.store.records.register(name, record);
        Ok(record)
    }

    fn passed(&self, class: RecordId, pairs: Seq) -> Arguments {
        let parameters = self.store.records[class].parameters();
        let passed = |(position, &[key, value]): (usize, &[ValueId; 2])| {
            let named = |name| parameters.iter().position(|parameter| parameter.qualified == name);
            let index = key.as_text().and_then(named);
            Passed { index: index.unwrap_or(position), is_named: index.is_some(), value }
        };
        self.store.items(pairs).as_chunks().0.iter().enumerate().map(passed).collect()
    }
}
