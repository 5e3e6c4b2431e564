//! Reads, sets and adds a record's fields: their names are in its layout, and their values in its row.

use super::{FieldDecl, Layout, RecordData, RecordId, Row, Store, Symbol, ValueId};
use crate::error::Result;

impl Store {
    #[inline]
    pub(crate) fn fields(&self, id: RecordId) -> &[FieldDecl] {
        self.row_fields(self.row(id))
    }

    #[inline]
    pub(crate) fn row_fields(&self, row: Row) -> &[FieldDecl] {
        self.layouts.fields(row.layout)
    }

    #[inline]
    pub(crate) fn slot(&self, id: RecordId, name: Symbol) -> Option<usize> {
        self.layouts.slot(self.records[id].layout, name)
    }

    #[inline]
    pub(crate) fn row(&self, id: RecordId) -> Row {
        let RecordData { place, layout, .. } = self.records[id];
        Row { place, layout }
    }

    /// The slot of a field and its value, for questions that come again and again.
    #[inline]
    pub(crate) fn cached_field(&mut self, row: Row, name: Symbol) -> Option<(usize, ValueId)> {
        let slot = self.layouts.cached_slot(row.layout, name)?;
        Some((slot, self.records.slots[(row, slot)]))
    }

    /// The value of each field.
    #[inline]
    pub(crate) fn values(&self, id: RecordId) -> &[ValueId] {
        let row = self.row(id);
        &self.records.slots.all[row.place.range(row.len())]
    }

    #[inline]
    pub(crate) fn value(&self, id: RecordId, slot: usize) -> ValueId {
        self.records.slots[(self.row(id), slot)]
    }

    #[inline]
    pub(crate) fn set_value(&mut self, id: RecordId, slot: usize, value: ValueId) {
        let row = self.row(id);
        self.records.slots[(row, slot)] = value;
    }

    /// Gives a record a field that it lacks, and returns its slot.
    pub(crate) fn add_field(
        &mut self,
        id: RecordId,
        field: FieldDecl,
        value: ValueId,
    ) -> Result<usize> {
        let RecordData { place, layout, .. } = self.records[id];
        self.records[id].place = self.records.slots.grow(place, layout.len(), 1);
        self.records[id].layout = self.layouts.with(layout, field);
        self.set_value(id, layout.len(), value);
        self.spend(1).map(|()| layout.len())
    }

    /// Gives a record the longer `layout`, and fills it from these slots of a class.
    #[inline]
    pub(crate) fn extend_record(
        &mut self,
        id: RecordId,
        layout: Layout,
        (class, added): (RecordId, &[u32]),
    ) -> Result<()> {
        let RecordData { place, layout: old, .. } = self.records[id];
        let (from, slots) = (self.records[class].place, &mut self.records.slots);
        let place = if old.len() == 0 {
            slots.copy(from.range(layout.len()))
        } else {
            let place = slots.grow(place, old.len(), added.len());
            for (&slot, to) in added.iter().zip(place.start() + old.len()..) {
                slots.all[to] = slots.all[from.start() + slot as usize];
            }
            place
        };
        (self.records[id].place, self.records[id].layout) = (place, layout);
        self.spend(1 + layout.len() / 16)
    }
}
