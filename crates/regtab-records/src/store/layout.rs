//! The names and types of a record's fields, shared between all records that have the same ones.
//!
//! A layout is a prefix of a table. Adding a field extends the table if the layout is all of it,
//! and otherwise branches off once, so a record with many fields is still built in linear time.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Recent, Symbol, TypeId, narrow};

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
    tables: Vec<Vec<FieldDecl>>,
    branches: FxHashMap<(Layout, FieldDecl), u32>,
    /// For each symbol, its place in `slots`. The first is for those that no field is named by.
    names: Vec<u32>,
    /// Every slot that a name has in some table, in order. Most names have one or two, so trying
    /// them beats hashing, and a table needs no index of its own.
    slots: Vec<SmallVec<[u32; 4]>>,
    recent: Recent<u64, Search, 1024>,
    total_fields: usize,
}

/// What a search of a table for a name has shown.
#[derive(Clone, Copy)]
struct Search {
    /// Where the name is, or `u32::MAX` if it was not found.
    slot: u32,
    /// How many fields of other names the table starts with, at least.
    passed: u32,
}

impl Layout {
    /// How many fields it has.
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.len as usize
    }
}

impl Layouts {
    pub(super) fn new() -> Self {
        let (branches, names) = Default::default();
        Self {
            tables: vec![Vec::new()],
            branches,
            names,
            slots: vec![SmallVec::new()],
            recent: Recent::new(0, Search { slot: u32::MAX, passed: 0 }),
            total_fields: 0,
        }
    }

    #[inline]
    pub(crate) fn fields(&self, layout: Layout) -> &[FieldDecl] {
        &self.tables[layout.table as usize][..layout.len as usize]
    }

    #[inline]
    pub(crate) fn slot(&self, layout: Layout, name: Symbol) -> Option<usize> {
        let list = *self.names.get(name.index() as usize).filter(|&&list| list != 0)?;
        let fields = self.fields(layout);
        for &slot in &self.slots[list as usize] {
            if fields.get(slot as usize)?.name == name {
                return Some(slot as usize);
            }
        }
        None
    }

    /// As [`slot`](Self::slot), for questions that come again and again.
    #[inline]
    pub(crate) fn cached_slot(&mut self, layout: Layout, name: Symbol) -> Option<usize> {
        match self.recent.get(key(layout, name)) {
            Some(Search { slot, .. }) if slot < layout.len => Some(slot as usize),
            Some(Search { passed, .. }) if passed >= layout.len => None,
            _ => self.cache_slot(layout, name),
        }
    }

    #[inline(never)]
    fn cache_slot(&mut self, layout: Layout, name: Symbol) -> Option<usize> {
        let found = self.slot(layout, name);
        let [slot, passed] = found.map_or([u32::MAX, layout.len], |slot| [narrow(slot); 2]);
        self.recent.set(key(layout, name), Search { slot, passed });
        found
    }

    /// The layout with one more field, whose name it must not have yet.
    pub(crate) fn with(&mut self, layout: Layout, field: FieldDecl) -> Layout {
        let longer = |table| Layout { table, len: layout.len + 1 };
        let table = match self.tables[layout.table as usize].get(layout.len as usize) {
            Some(&next) if next == field => return longer(layout.table),
            None => layout.table,
            Some(_) => match self.branches.get(&(layout, field)) {
                Some(&branch) => return longer(branch),
                None => self.branch(layout, field),
            },
        };
        self.tables[table as usize].push(field);
        self.add_slot(field.name, layout.len);
        self.total_fields += 1;
        longer(table)
    }

    pub(super) fn memory(&self) -> usize {
        self.total_fields * 16 + self.slots.len() * 24
    }

    fn add_slot(&mut self, name: Symbol, slot: u32) {
        let index = name.index() as usize;
        self.names.resize(self.names.len().max(index + 1), 0);
        if self.names[index] == 0 {
            self.names[index] = narrow(self.slots.len());
            self.slots.push(SmallVec::new());
        }
        let slots = &mut self.slots[self.names[index] as usize];
        if let Err(place) = slots.binary_search(&slot) {
            slots.insert(place, slot);
        }
    }

    fn branch(&mut self, layout: Layout, field: FieldDecl) -> u32 {
        const ROOM_TO_GROW: usize = 12;
        let mut fields = Vec::with_capacity(layout.len as usize + ROOM_TO_GROW);
        fields.extend_from_slice(self.fields(layout));
        self.total_fields += fields.len();
        self.tables.push(fields);
        let branch = narrow(self.tables.len() - 1);
        self.branches.insert((layout, field), branch);
        branch
    }
}

#[inline]
fn key(layout: Layout, name: Symbol) -> u64 {
    u64::from(layout.table) << 32 | u64::from(name.index())
}
