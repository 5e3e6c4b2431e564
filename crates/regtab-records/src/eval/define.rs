//! Turns a record into a def: its last resolution, its checks and its name.

use super::Evaluator;
use crate::error::{Problem, Result};
use crate::store::{Node, RecordId, RecordKind, Site, Symbol, ValueId};

impl Evaluator {
    pub(super) fn define(&mut self, record: RecordId) -> Result<()> {
        self.try_define(record).map_err(|fault| self.blame(fault, record))
    }

    /// Lets a record's fields read one another, and decides all that waited for its end.
    pub(super) fn complete(&mut self, record: RecordId, new_name: Option<Symbol>) -> Result<()> {
        let mut resolver = self.completion(record, new_name);
        self.resolve_record(record, &mut resolver)?;
        self.store.records[record].slots.shrink_to_fit();
        Ok(())
    }

    fn try_define(&mut self, record: RecordId) -> Result<()> {
        let new_name = self.avoid_collision(record)?;
        self.complete(record, new_name)?;
        self.require_concrete(record)?;
        let name = self.store.records[record].name;
        let Some(name) = name.as_text() else {
            return Err(self.stuck(
                name,
                "this def's name",
                Some(record),
                self.store.span_of(record),
            ));
        };
        for check in self.final_checks(record)? {
            if let Err(fault) = self.run_check(check, Some(record)) {
                self.report(self.blame(fault, record))?;
            }
        }
        // A name that an anonymous `defm` completes only now may repeat; the first def stays.
        if self.store.records.register(name, record) { self.add_to_defsets(record) } else { Ok(()) }
    }

    /// An anonymous def that is expanded a second time takes a new number.
    fn avoid_collision(&mut self, record: RecordId) -> Result<Option<Symbol>> {
        let name = self.store.name_symbol(record);
        let Some(earlier) = name.and_then(|name| self.store.records.def_named(name)) else {
            return Ok(None);
        };
        if self.store.records[record].kind == RecordKind::AnonymousDef {
            return Ok(Some(self.next_anonymous_name()));
        }
        let problem = Problem::Duplicate { what: "def", name: self.store.name(record).to_owned() };
        let first = self.store.provenance.locations(self.store.records[earlier].origin).pop();
        let fault = problem.at(self.store.span_of(record));
        Err(first.into_iter().fold(fault, |fault, span| fault.via(span, || "the first one".into())))
    }

    fn require_concrete(&self, record: RecordId) -> Result<()> {
        for (slot, &value) in self.store.records[record].slots.iter().enumerate() {
            if value.is_concrete() || self.store.fields(record)[slot].is_field {
                continue;
            }
            let open = match self.store.node(value) {
                Node::Bits(bits) => self
                    .store
                    .items(bits)
                    .iter()
                    .copied()
                    .find(|&bit| !self.is_settled(bit, record)),
                _ => Some(value),
            };
            if let Some(open) = open {
                let field = self.store.text(self.store.fields(record)[slot].name);
                let what = format!("`{field}` of {}", self.store.describe_record(record));
                return Err(self.stuck(open, &what, Some(record), self.store.span_of(record)));
            }
        }
        Ok(())
    }

    /// A bit may stay a reference to a field: that is how an encoding names its operands.
    fn is_settled(&self, bit: ValueId, record: RecordId) -> bool {
        bit.is_concrete()
            || match self.store.node(bit) {
                Node::BitOf(whole, _) => match self.store.node(whole) {
                    Node::Var(name) => self.store.slot(record, name).is_some(),
                    _ => false,
                },
                node => matches!(node, Node::Var(_)),
            }
    }

    fn add_to_defsets(&mut self, record: RecordId) -> Result<()> {
        let (def, ty) = (ValueId::def(record), self.store.record_type(record));
        for index in 0..self.around.defsets.len() {
            let (element, span) =
                (self.around.defsets[index].element, self.around.defsets[index].span);
            if !self.store.is_a(ty, element) {
                let fault = self.mismatch(element, def, self.store.span_of(record));
                return Err(fault.via(span, || "it would join this `defset`".into()));
            }
            self.store.site = Site::Written(span);
            self.store.count_slots(1)?;
            self.around.defsets[index].defs.push(def);
        }
        Ok(())
    }
}
