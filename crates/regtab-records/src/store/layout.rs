//! The names and types of a record's fields, shared between all records that have the same ones.
//!
//! A layout is a prefix of a table. Adding a field extends the table if the layout is all of it,
//! and otherwise branches off once, so a record with many fields is still built in linear time.

use rustc_hash::FxHashMap;

use super::{Symbol, TypeId, narrow};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    table: u32,
    len: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FieldDecl {
    pub(crate) name: Symbol,
    pub(crate) ty: TypeId,
    /// Declared with `field`, so that it may stay unresolved.
    pub(crate) is_field: bool,
}

pub(crate) struct Layouts {
    tables: Vec<Table>,
    branches: FxHashMap<(Layout, FieldDecl), u32>,
    total_fields: usize,
}

#[derive(Clone, Default)]
struct Table {
    fields: Vec<FieldDecl>,
    slots: FxHashMap<Symbol, u32>,
}

impl Layouts {
    pub(super) fn new() -> Self {
        Self { tables: vec![Table::default()], branches: FxHashMap::default(), total_fields: 0 }
    }

    #[inline]
    pub(crate) fn fields(&self, layout: Layout) -> &[FieldDecl] {
        &self.tables[layout.table as usize].fields[..layout.len as usize]
    }

    #[inline]
    pub(crate) fn slot(&self, layout: Layout, name: Symbol) -> Option<usize> {
        let slot = *self.tables[layout.table as usize].slots.get(&name)?;
        (slot < layout.len).then_some(slot as usize)
    }

    /// The layout with one more field, whose name it must not have yet.
    pub(crate) fn with(&mut self, layout: Layout, field: FieldDecl) -> Layout {
        let longer = |table| Layout { table, len: layout.len + 1 };
        let table = match self.tables[layout.table as usize].fields.get(layout.len as usize) {
            Some(&next) if next == field => return longer(layout.table),
            None => layout.table,
            Some(_) => match self.branches.get(&(layout, field)) {
                Some(&branch) => return longer(branch),
                None => self.branch(layout, field),
            },
        };
        let extended = &mut self.tables[table as usize];
        extended.fields.push(field);
        extended.slots.insert(field.name, layout.len);
        self.total_fields += 1;
        longer(table)
    }

    pub(super) fn memory(&self) -> usize {
        self.total_fields * 32
    }

    fn branch(&mut self, layout: Layout, field: FieldDecl) -> u32 {
        let fields = self.fields(layout).to_vec();
        let slots = fields.iter().map(|field| field.name).zip(0..).collect();
        self.total_fields += fields.len();
        self.tables.push(Table { fields, slots });
        let branch = narrow(self.tables.len() - 1);
        self.branches.insert((layout, field), branch);
        branch
    }
}
