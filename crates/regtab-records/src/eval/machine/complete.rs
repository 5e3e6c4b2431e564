//! The last pass over a record, and its `assert`s and `dump`s.

use super::Machine;
use crate::error::{Advice, Fault, Problem, Result};
use crate::store::{
    Check, CheckKind, Node, RecordId, RecordKind, Symbol, TypeId, ValueId, all_concrete, fits,
};

impl Machine {
    /// Completes a record that a statement has made, and gives the name that it is to have.
    pub(crate) fn finish(&mut self, record: RecordId) -> Result<Symbol> {
        let holder =
            self.store.name_symbol(record).and_then(|name| self.store.records.def_named(name));
        let new_name = match (holder, self.store.records[record].kind) {
            (None, _) => None,
            (Some(_), RecordKind::AnonymousDef) => Some(self.next_anonymous_name()),
            (Some(holder), _) => return Err(self.name_taken(record, holder)),
        };
        self.complete(record, new_name)?;
        let (what, value) = match (self.first_unresolved(record), self.store.records[record].name) {
            (None, name) => match name.as_text() {
                Some(name) => return Ok(name),
                None => ("this def's name".to_owned(), name),
            },
            (Some((field, value)), _) => {
                let (field, def) = (self.store.text(field), self.store.describe_record(record));
                (format!("`{field}` of {def}"), value)
            }
        };
        Err(self.stuck(value, &what, Some(record), self.store.span_of(record)))
    }

    /// Lets a record's fields read one another, and decides all that waited for its end.
    pub(super) fn complete(&mut self, record: RecordId, new_name: Option<Symbol>) -> Result<()> {
        let mut pass = self.completion(record, new_name);
        let result = self.resolve_record(record, None, &mut pass);
        self.recycle(&mut pass);
        result
    }

    /// Takes a complete record's checks, assertions first, resolved one last time.
    #[inline]
    pub(crate) fn final_checks(&mut self, record: RecordId) -> Result<Vec<Check>> {
        let mut checks = self.store.records[record].take_checks();
        checks.sort_by_key(|check| matches!(check.kind, CheckKind::Dump));
        for check in &mut checks {
            if !(check.subject.is_concrete() && check.message.is_concrete()) {
                let mut pass = self.completion(record, None);
                *check = self.resolve_check(*check, &mut pass)?;
                self.recycle(&mut pass);
            }
        }
        Ok(checks)
    }

    pub(crate) fn run_check(&mut self, check: Check, record: Option<RecordId>) -> Result<()> {
        let Check { span, subject, message, .. } = check;
        let fault: Fault = match (check.kind, self.store.as_int(subject)) {
            (CheckKind::Assert, Some(0)) => {
                let text = message.as_text().map(|text| self.store.owned_text(text));
                let message = text.unwrap_or_else(|| self.store.describe(message));
                Problem::AssertionFailed { message, is_of_def: record.is_some() }.into()
            }
            (CheckKind::Assert, None) if subject.is_concrete() => {
                self.store.mismatch(TypeId::BIT, subject)
            }
            (CheckKind::Assert, None) => self.stuck(subject, "this condition", record, span),
            (CheckKind::Fits(ty), Some(int)) => {
                let width = self.store.bits_width(ty).unwrap_or(1);
                let is_signed = matches!(self.store.node(subject), Node::Int(_));
                if fits(int, width) && (is_signed || int >= 0 || width >= 64) {
                    return Ok(());
                }
                Problem::DoesNotFit { value: int.to_string(), width }.into()
            }
            (CheckKind::Assert | CheckKind::Fits(_), _) => return Ok(()),
            (CheckKind::Dump, _) => match message.as_text() {
                Some(text) => return self.log.dump(&mut self.store, text, span),
                None if message.is_concrete() => self.store.mismatch(TypeId::STRING, message),
                None => self.stuck(message, "this message", record, span),
            },
        };
        Err(fault.or_at(span))
    }

    #[cold]
    fn name_taken(&self, record: RecordId, holder: RecordId) -> Fault {
        let store = &self.store;
        let problem = Problem::Duplicate { what: "def", name: store.name(record).to_owned() };
        let fault = problem.at(store.span_of(record));
        let Some(first) = store.provenance.locations(store.records[holder].origin).pop() else {
            return fault;
        };
        let class = store.parents(holder).first().map(|&class| store.name(class).to_owned());
        let has_name_field = store.strings.find(b"Name").and_then(|name| store.slot(record, name));
        let advice = Advice::Rename { first, class, has_name_field: has_name_field.is_some() };
        fault.via(first, || "the first one".into()).with_advice(advice)
    }

    /// The first field that must have a value and has none, with the part of it that is open.
    fn first_unresolved(&self, record: RecordId) -> Option<(Symbol, ValueId)> {
        let values = self.store.values(record);
        if all_concrete(values) {
            return None;
        }
        let slots = self.store.fields(record).iter().zip(values);
        slots.filter(|slot| !slot.1.is_concrete()).find_map(|(field, &value)| {
            let open = match self.store.node(value) {
                _ if field.is_field => None,
                Node::Bits(bits) => self
                    .store
                    .items(bits)
                    .iter()
                    .copied()
                    .find(|&bit| !self.is_settled(bit, record)),
                _ => Some(value),
            };
            Some((field.name, open?))
        })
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
}
