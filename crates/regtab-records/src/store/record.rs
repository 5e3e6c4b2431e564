//! Records: classes, defs, and the unfinished defs inside loops and multiclasses.

use std::ops::{Index, IndexMut};

use regtab_diagnostics::Span;
use rustc_hash::FxHashMap;

use super::meter::NEW_ITEM;
use super::provenance::{Event, EventId};
use super::slots::{Place, Slots};
use super::{FieldDecl, Layout, Node, OriginId, Store, Symbol, TypeId, ValueId, growing, narrow};
use crate::Limit;
use crate::error::Result;

/// Names one record of a [`Records`](crate::Records), for use as a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordId(pub(super) u32);

pub(crate) struct RecordData {
    /// A string once the record is defined; before that, any expression.
    pub(crate) name: ValueId,
    pub(crate) kind: RecordKind,
    pub(crate) soundness: Soundness,
    pub(crate) layout: Layout,
    pub(super) place: Place,
    pub(crate) parents: ParentsId,
    pub(crate) origin: OriginId,
    /// The latest assignment, if they are being recorded.
    pub(crate) history: Option<EventId>,
    /// Boxed because few defs have any.
    extra: Option<Box<Extra>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RecordKind {
    Def,
    AnonymousDef,
    Class,
    Multiclass,
}

/// How far an error has touched a record. Its heirs are no sounder.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Soundness {
    Sound,
    /// Some value may be wrong, so no def comes of it.
    Poisoned,
    /// It may lack fields and superclasses too.
    Opaque,
}

#[derive(Clone, Default)]
struct Extra {
    checks: Vec<Check>,
    template: Option<Template>,
}

/// What classes and multiclasses have and defs lack.
#[derive(Clone)]
pub(crate) struct Template {
    pub(crate) parameters: Vec<Parameter>,
    /// The variable that `NAME` stands for inside it.
    pub(crate) name_variable: ValueId,
    pub(crate) ty: TypeId,
    /// Records may derive from it before it is complete: it was declared ahead, or has an instance
    /// in its own text.
    pub(crate) has_early_heirs: bool,
    /// Its text has been read to the end.
    pub(crate) is_complete: bool,
    /// The parameter whose default is being read. An instance that this makes has it as a field.
    pub(crate) pending: Option<(FieldDecl, Span)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub(crate) name: Symbol,
    /// Its name with its owner's in front: `Class:name`.
    pub(crate) qualified: Symbol,
    pub(crate) variable: ValueId,
    pub(crate) ty: TypeId,
    pub(crate) default: ValueId,
    pub(crate) span: Span,
    pub(crate) used: bool,
}

/// Something to verify or print once its values are known.
#[derive(Clone, Copy)]
pub(crate) struct Check {
    pub(crate) kind: CheckKind,
    pub(crate) span: Span,
    pub(crate) subject: ValueId,
    pub(crate) message: ValueId,
}

#[derive(Clone, Copy)]
pub(crate) enum CheckKind {
    Assert,
    Dump,
    /// The subject must keep all its bits as a value of this type.
    Fits(TypeId),
}

/// Names a list of direct superclasses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ParentsId(u32);

pub(crate) struct Arena {
    all: Vec<RecordData>,
    free: Vec<RecordId>,
    /// How many of `all` were taken back, and do not count against the limit.
    withdrawn: usize,
    pub(crate) slots: Slots,
    /// What else they hold, counted in slots.
    held_beside: usize,
    /// Each list of direct superclasses, with the type of a def that has them.
    parent_lists: Vec<(Box<[RecordId]>, TypeId)>,
    longer_parent_lists: FxHashMap<(ParentsId, RecordId), ParentsId>,
    /// Indexed by symbol, since names are looked up all the time.
    defs_by_name: Vec<RecordId>,
    /// In the order of definition.
    pub(crate) defs: Vec<RecordId>,
    pub(crate) classes: FxHashMap<Symbol, RecordId>,
}

impl RecordId {
    /// The first record, which is never a def. It stands for the owner of text outside any record.
    pub(crate) const NAMELESS: Self = Self(0);
}

impl RecordData {
    pub(crate) fn new(name: ValueId, kind: RecordKind, origin: OriginId) -> Self {
        let (layout, parents) = Default::default();
        Self {
            name,
            kind,
            soundness: Soundness::Sound,
            layout,
            place: Place::default(),
            parents,
            origin,
            history: None,
            extra: None,
        }
    }

    pub(crate) fn poison(&mut self, at_least: Soundness) {
        self.soundness = self.soundness.max(at_least);
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.soundness == Soundness::Sound
    }

    #[inline]
    pub(crate) fn checks(&self) -> &[Check] {
        self.extra.as_ref().map_or(&[], |extra| &extra.checks)
    }

    pub(crate) fn checks_mut(&mut self) -> &mut Vec<Check> {
        &mut self.extra.get_or_insert_default().checks
    }

    /// Takes the checks of a def, which has no further use for them.
    pub(crate) fn take_checks(&mut self) -> Vec<Check> {
        self.extra.take().map(|extra| extra.checks).unwrap_or_default()
    }

    pub(crate) fn parameters(&self) -> &[Parameter] {
        let template = self.extra.as_ref().and_then(|extra| extra.template.as_ref());
        template.map_or(&[], |template| &template.parameters)
    }

    #[inline]
    pub(crate) fn template(&self) -> &Template {
        self.extra
            .as_ref()
            .and_then(|extra| extra.template.as_ref())
            .expect("it is a class or a multiclass")
    }

    pub(crate) fn template_mut(&mut self) -> &mut Template {
        self.extra
            .as_mut()
            .and_then(|extra| extra.template.as_mut())
            .expect("it is a class or a multiclass")
    }
}

impl Arena {
    pub(super) fn new() -> Self {
        Self {
            all: growing(),
            free: Vec::new(),
            withdrawn: 0,
            slots: Slots::new(),
            held_beside: 0,
            parent_lists: vec![([].into(), TypeId::ANY_RECORD)],
            longer_parent_lists: FxHashMap::default(),
            defs_by_name: growing(),
            defs: growing(),
            classes: FxHashMap::default(),
        }
    }

    pub(crate) fn push(&mut self, record: RecordData) -> RecordId {
        self.all.push(record);
        RecordId(narrow(self.all.len() - 1))
    }

    /// Two different records.
    #[inline]
    pub(crate) fn pair(&mut self, first: RecordId, second: RecordId) -> [&mut RecordData; 2] {
        self.all
            .get_disjoint_mut([first.0 as usize, second.0 as usize])
            .expect("the records differ")
    }

    #[inline]
    pub(crate) fn def_named(&self, name: Symbol) -> Option<RecordId> {
        self.defs_by_name.get(name.index() as usize).copied().filter(|&id| id != RecordId::NAMELESS)
    }

    /// Makes a def known under `name`, unless the name is taken.
    pub(crate) fn register(&mut self, name: Symbol, def: RecordId) -> bool {
        let index = name.index() as usize;
        if index >= self.defs_by_name.len() {
            self.defs_by_name.resize((index + 1).next_multiple_of(256), RecordId::NAMELESS);
        }
        let is_new = self.defs_by_name[index] == RecordId::NAMELESS;
        if is_new {
            self.defs_by_name[index] = def;
            self.defs.push(def);
        }
        is_new
    }

    pub(crate) fn count(&self) -> usize {
        self.all.len() - self.withdrawn
    }

    /// Frees an unfinished def to which no value refers.
    pub(crate) fn release(&mut self, id: RecordId) {
        let layout = std::mem::take(&mut self[id].layout);
        self.slots.release(self[id].place, layout.len());
        self.free.push(id);
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(self.all.as_slice()) + (self.slots.all.len() + self.held_beside) * 4
    }
}

impl Index<RecordId> for Arena {
    type Output = RecordData;

    #[inline]
    fn index(&self, id: RecordId) -> &RecordData {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<RecordId> for Arena {
    #[inline]
    fn index_mut(&mut self, id: RecordId) -> &mut RecordData {
        &mut self.all[id.0 as usize]
    }
}

impl Store {
    #[inline]
    pub(crate) fn add_record(&mut self, record: RecordData) -> Result<RecordId> {
        self.spend(NEW_ITEM)?;
        if let Some(id) = self.records.free.pop() {
            self.records[id] = record;
            return Ok(id);
        }
        self.require(Limit::Records, (self.records.count() + 1) as u64)?;
        Ok(self.records.push(record))
    }

    /// Adds a copy of a record.
    pub(crate) fn copy_record(&mut self, id: RecordId, origin: OriginId) -> Result<RecordId> {
        let (length, checks) = (self.records[id].layout.len(), self.records[id].checks().len());
        self.spend(length / 16)?;
        self.count_slots(checks * 8)?;
        let place = self.records.slots.copy(self.records[id].place.range(length));
        let extra = self.records[id].extra.clone();
        self.add_record(RecordData { place, origin, extra, ..self.records[id] })
    }

    /// Takes back what was made since there were this many defs and records. Their ids stay taken,
    /// since values that nothing uses any more still hold them.
    pub(crate) fn withdraw_since(&mut self, defs: usize, records: usize) {
        for def in self.records.defs.split_off(defs) {
            if let Some(name) = self.name_symbol(def) {
                self.records.defs_by_name[name.index() as usize] = RecordId::NAMELESS;
            }
        }
        self.records.withdrawn = self.records.all.len() - records;
    }

    /// Adds to a record's history, if histories are kept.
    #[inline]
    pub(crate) fn note_event(&mut self, record: RecordId, event: Event) {
        if self.provenance.keeps_events {
            let latest = self.provenance.record_event(event, self.records[record].history);
            self.records[record].history = Some(latest);
        }
    }

    /// Adds a class or a multiclass.
    pub(crate) fn add_template(
        &mut self,
        name: Symbol,
        kind: RecordKind,
        span: Span,
    ) -> Result<RecordId> {
        let origin = self.provenance.written(span);
        let id = self.add_record(RecordData::new(ValueId::string(name), kind, origin))?;
        let implicit = self.strings.intern(b"NAME");
        let implicit = self.qualify(id, implicit);
        let name_variable = self.var(implicit, TypeId::STRING)?;
        let ty = self.class_type(vec![id]);
        let template = Template {
            parameters: Vec::new(),
            name_variable,
            ty,
            has_early_heirs: false,
            is_complete: false,
            pending: None,
        };
        self.records[id].extra.get_or_insert_default().template = Some(template);
        Ok(id)
    }

    /// The full name of a template argument.
    pub(crate) fn qualify(&mut self, owner: RecordId, name: Symbol) -> Symbol {
        let colons = if self.records[owner].kind == RecordKind::Class { ":" } else { "::" };
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        for part in [self.name_bytes(owner), colons.as_bytes(), self.bytes(name)] {
            text.extend_from_slice(part);
        }
        let qualified = self.strings.intern(&text);
        self.scratch = text;
        qualified
    }

    /// Accounts for memory that is held beside the records, in units of a slot.
    #[inline]
    pub(crate) fn count_slots(&mut self, count: usize) -> Result<()> {
        self.records.held_beside += count;
        self.spend(1 + count / 16)
    }

    /// The record's name, if it is known yet.
    #[inline]
    pub(crate) fn name_symbol(&self, id: RecordId) -> Option<Symbol> {
        let name = self.records[id].name;
        name.as_text().or_else(|| match *self.stored(name)? {
            Node::AnonymousName(name) => Some(name),
            _ => None,
        })
    }

    pub(crate) fn name_bytes(&self, id: RecordId) -> &[u8] {
        self.name_symbol(id).map_or(&[], |name| self.bytes(name))
    }

    pub(crate) fn name(&self, id: RecordId) -> &str {
        self.name_symbol(id).map_or("", |name| self.text(name))
    }

    #[inline]
    pub(crate) fn record_type(&self, id: RecordId) -> TypeId {
        self.records.parent_lists[self.records[id].parents.0 as usize].1
    }

    pub(crate) fn parents(&self, id: RecordId) -> &[RecordId] {
        &self.records.parent_lists[self.records[id].parents.0 as usize].0
    }

    pub(crate) fn add_parent(&mut self, id: RecordId, class: RecordId) {
        self.types.generation += u32::from(self.records[id].kind == RecordKind::Class);
        let key = (self.records[id].parents, class);
        self.records[id].parents = if let Some(&known) = self.records.longer_parent_lists.get(&key)
        {
            known
        } else {
            let list = [self.parents(id), &[class]].concat();
            let ty = self.class_type(list.clone());
            let new = ParentsId(narrow(self.records.parent_lists.len()));
            self.records.held_beside += 2 * list.len();
            self.records.parent_lists.push((list.into(), ty));
            self.records.longer_parent_lists.insert(key, new);
            new
        };
    }
}
