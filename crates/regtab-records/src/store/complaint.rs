//! Faults about values and records, put into words. They have no place until a caller gives one.

use super::{RecordId, Site, Soundness, Store, Symbol, TypeId, ValueId};
use crate::error::{Fault, Problem};

impl Store {
    #[cold]
    pub(crate) fn unwanted(&self, wanted: &str, found: ValueId) -> Fault {
        Problem::Mismatch { wanted: wanted.to_owned(), found: self.describe_typed(found) }.into()
    }

    #[cold]
    pub(crate) fn mismatch(&self, wanted: TypeId, found: ValueId) -> Fault {
        self.advise_cast(self.unwanted(&self.describe_type(wanted), found), wanted, found)
    }

    /// The value as the field or argument `name` holds it.
    #[inline]
    pub(crate) fn fit_field(
        &mut self,
        name: Symbol,
        ty: TypeId,
        value: ValueId,
        site: impl Site,
    ) -> Result<ValueId, Fault> {
        self.fit_quickly(value, ty).map_or_else(|| self.fit_slowly(name, ty, value, site), Ok)
    }

    #[inline(never)]
    fn fit_slowly(
        &mut self,
        name: Symbol,
        ty: TypeId,
        value: ValueId,
        site: impl Site,
    ) -> Result<ValueId, Fault> {
        match self.fit(value, ty, site) {
            Ok(Some(fitted)) => Ok(fitted),
            Ok(None) => Err(self.locate(self.misfit(name, ty, value), site)),
            Err(fault) => Err(self.locate(fault, site)),
        }
    }

    #[cold]
    pub(crate) fn misfit(&self, name: Symbol, ty: TypeId, value: ValueId) -> Fault {
        let (name, found) = (self.owned_text(name), self.describe_typed(value));
        let problem = Problem::FieldMismatch { name, ty: self.type_text(ty), found };
        self.advise_cast(problem.into(), ty, value)
    }

    /// For a field that none of `records` has.
    #[cold]
    pub(crate) fn no_field(&self, owner: String, records: &[RecordId], name: Symbol) -> Fault {
        if records.iter().any(|&record| self.records[record].soundness == Soundness::Opaque) {
            return Problem::Cascade.into();
        }
        let fields = records.iter().flat_map(|&record| self.fields(record));
        let name = self.text(name);
        let fault = Fault::from(Problem::NoField { owner, name: name.to_owned() });
        fault.suggest(name, fields.map(|field| self.text(field.name)))
    }

    /// Adds the record in which a fault arose, and the `defm`s and iterations that made it.
    #[cold]
    pub(crate) fn blame(&self, fault: Fault, record: RecordId) -> Fault {
        let fault =
            fault.via(self.span_of(record), || format!("in {}", self.describe_record(record)));
        self.trace(fault, self.records[record].origin)
    }

    /// Adds the `defm`s and iterations that made a copy.
    #[cold]
    pub(crate) fn trace(&self, fault: Fault, origin: super::OriginId) -> Fault {
        let frames = self.provenance.history(origin);
        frames.into_iter().fold(fault, |fault, frame| self.via_frame(fault, frame))
    }

    #[cold]
    pub(crate) fn via_frame(&self, fault: Fault, frame: super::Frame) -> Fault {
        match self.describe_frame(frame.kind) {
            Some(text) => fault.via(frame.span, || text),
            None => fault.or_at(frame.span),
        }
    }

    /// Says what to write where a string stands for a def.
    fn advise_cast(&self, fault: Fault, mut wanted: TypeId, found: ValueId) -> Fault {
        let Some(mut own) = self.type_of(found) else { return fault };
        while let (Some(first), Some(second)) = (self.element_type(wanted), self.element_type(own))
        {
            (wanted, own) = (first, second);
        }
        if own != TypeId::STRING || !self.is_record_type(wanted) || wanted == TypeId::ANY_RECORD {
            return fault;
        }
        let class = self.type_text(wanted);
        fault.with_help(format!("`!cast<{class}>(...)` finds the def that a string names"))
    }
}
