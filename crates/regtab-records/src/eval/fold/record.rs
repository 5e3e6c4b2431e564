//! Casts, field access and questions about defs.

use regtab_syntax::tablegen::Operator;

use super::{Folded, Folder, Moment};
use crate::error::{Fault, Problem, Result, Sought};
use crate::store::{RecordId, Symbol, Type, TypeId, ValueId};

/// What a name stands for at one moment.
enum Named {
    Def(RecordId),
    /// It may still be defined, or be the name of the record at hand.
    NotYet,
    Nothing,
}

impl Folder<'_> {
    /// A field of a def, if its value is known.
    pub(crate) fn field(
        &mut self,
        owner: ValueId,
        name: Symbol,
        within: Option<RecordId>,
    ) -> Folded {
        match (self.known_field(owner, name, within), owner.as_def()) {
            (None, Some(def)) if within == Some(def) || self.store.slot(def, name).is_none() => {
                Err(self.unreadable(def, name, within))
            }
            (known, _) => Ok(known),
        }
    }

    /// As [`field`](Self::field), with `None` for a fault too.
    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    pub(crate) fn known_field(
        &mut self,
        owner: ValueId,
        name: Symbol,
        within: Option<RecordId>,
    ) -> Option<ValueId> {
        let def = owner.as_def().filter(|&def| within != Some(def))?;
        let (_, value) = self.store.cached_field(self.store.row(def), name)?;
        value.is_concrete().then_some(value)
    }

    #[cold]
    fn unreadable(&self, def: RecordId, name: Symbol, within: Option<RecordId>) -> Fault {
        if within != Some(def) {
            return self.store.no_field(self.store.describe(ValueId::def(def)), &[def], name);
        }
        let (def, name) = (self.store.name(def), self.store.text(name));
        Problem::SelfReference(format!(
            "`{def}` cannot read `{def}.{name}` while it is being defined"
        ))
        .into()
    }

    #[inline(never)]
    pub(super) fn explicit_cast(&mut self, value: ValueId, ty: TypeId, moment: Moment) -> Folded {
        if ty == TypeId::STRING {
            if let Some(name) = value.as_def().and_then(|def| self.store.name_symbol(def)) {
                return Ok(Some(ValueId::string(name)));
            }
            if let Some(int) = self.store.as_int(value) {
                return self
                    .store
                    .string(itoa::Buffer::new().format(int).as_bytes(), false)
                    .map(Some);
            }
        }
        let Some(name) = value.as_text().filter(|_| self.store.is_record_type(ty)) else {
            return self.store.convert(value, ty);
        };
        match self.named(name, moment) {
            Named::Def(def) if self.store.is_a(self.store.record_type(def), ty) => {
                Ok(Some(ValueId::def(def)))
            }
            Named::Def(def) => Err(self.store.mismatch(ty, ValueId::def(def))),
            Named::NotYet => Ok(None),
            Named::Nothing => {
                Err(Problem::Unknown { what: Sought::Def, name: self.store.owned_text(name) }
                    .into())
            }
        }
    }

    /// `!isa`, `!exists` and `!instances`.
    #[inline(never)]
    pub(super) fn query(
        &mut self,
        op: Operator,
        class: TypeId,
        operand: ValueId,
        moment: Moment,
    ) -> Folded {
        let holds = match (op, operand.as_text()) {
            (Operator::IsA, _) => self.is_instance(operand, class),
            (Operator::Exists, Some(name)) => match self.named(name, moment) {
                Named::Def(def) => Some(self.store.is_a(self.store.record_type(def), class)),
                Named::NotYet => None,
                Named::Nothing => Some(false),
            },
            (_, Some(pattern)) if moment.is_final || moment.record.is_none() => {
                return self.all_instances(class, pattern).map(Some);
            }
            _ => None,
        };
        Ok(holds.map(ValueId::truth))
    }

    fn is_instance(&mut self, value: ValueId, class: TypeId) -> Option<bool> {
        let ty = self.store.type_of(value)?;
        if self.store.is_convertible(ty, class) {
            return Some(true);
        }
        // A record that is not known yet may turn out to be of a subclass.
        let is_decided = !self.store.is_record_type(class)
            || value.as_def().is_some()
            || (value.is_concrete() && !self.store.is_convertible(class, ty));
        is_decided.then_some(false)
    }

    fn all_instances(&mut self, class: TypeId, pattern: Symbol) -> Result<ValueId> {
        let pattern = self.pattern(pattern)?;
        let mut found = Vec::new();
        if matches!(self.store.ty(class), Type::Record(_)) {
            self.store.spend(self.store.records.defs.len() / 4)?;
            let mut last = (TypeId::BIT, false);
            for index in 0..self.store.records.defs.len() {
                let def = self.store.records.defs[index];
                let ty = self.store.record_type(def);
                if ty != last.0 {
                    last = (ty, self.store.is_a(ty, class));
                }
                if last.1
                    && let Some(name) = self.store.name_symbol(def)
                    && self.is_match(&pattern, name)?
                {
                    found.push(def);
                }
            }
        }
        self.store.spend(found.len() * 16)?;
        found.sort_by(|&a, &b| {
            crate::order::natural(self.store.name_bytes(a), self.store.name_bytes(b))
        });
        let (ty, found) = (self.store.list_type(class), found.into_iter().map(ValueId::def));
        self.store.list(ty, &found.collect::<Vec<_>>())
    }

    fn named(&self, name: Symbol, moment: Moment) -> Named {
        let own = || moment.record.filter(|&record| self.store.name_symbol(record) == Some(name));
        match self.store.records.def_named(name) {
            Some(def) => Named::Def(def),
            None if moment.is_final => own().map_or(Named::Nothing, Named::Def),
            None => Named::NotYet,
        }
    }
}
