//! Applies a class to a record, by a plan that is compiled when the class is first used.

use std::rc::Rc;

use regtab_diagnostics::Span;
use regtab_index::narrow;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Bindings, Machine, Pass};
use crate::error::{Problem, Result};
use crate::store::{
    Event, FieldDecl, Layout, ParentsId, RecordId, RecordKind, Soundness, Store, ValueId,
};

/// One argument, as it was passed.
#[derive(Clone, Copy)]
pub(crate) struct Passed {
    /// The place of its parameter.
    pub(crate) index: usize,
    pub(crate) is_named: bool,
    pub(crate) value: ValueId,
}

pub(crate) type Arguments = SmallVec<[Passed; 7]>;

/// A class with its evaluated arguments.
pub(crate) struct Parent {
    pub(crate) class: RecordId,
    pub(crate) arguments: Arguments,
    pub(crate) span: Span,
}

#[derive(Default)]
pub(super) struct Plans {
    compiled: FxHashMap<(Layout, RecordId), Rc<ClassPlan>>,
    /// Lists of parents, each with a class that none of them derives from.
    unrelated: FxHashSet<(ParentsId, RecordId)>,
}

/// How a record of one layout takes in one class. Thousands of records take the same steps.
struct ClassPlan {
    layout: Layout,
    /// The class's slots that the record lacks, which are added in this order.
    added: Vec<u32>,
    /// Pairs of a class's slot and the record's slot of the same name.
    replaced: Vec<(usize, usize)>,
    arguments: Vec<ArgumentSlot>,
    /// The slots whose values depend on an argument, in order.
    open: Vec<u32>,
}

/// A slot whose value is just an argument.
struct ArgumentSlot {
    slot: usize,
    field: FieldDecl,
    variable: ValueId,
    position: usize,
}

impl Machine {
    pub(crate) fn inherit(&mut self, record: RecordId, parent: &Parent) -> Result<()> {
        let Parent { class, span, .. } = *parent;
        self.check_ancestry(record, class).map_err(|fault| fault.or_at(span))?;
        if !self.store.records[class].is_sound() {
            return self.inherit_fields(record, class);
        }
        let own = &self.store.records[record];
        let name =
            if own.kind == RecordKind::Class { own.template().name_variable } else { own.name };
        let result = self.run_class_plan(record, class, &parent.arguments, Some(name));
        self.store.add_parent(record, class);
        if self.may_have_heirs(record) {
            // Those heirs are now of more types than a loop may have found.
            self.programs.forget_results();
        }
        result.map_err(|fault| fault.via(span, || "with these arguments".into()))
    }

    /// Gives a poisoned record the fields of a class, so that its body can still be read.
    pub(crate) fn inherit_fields(&mut self, record: RecordId, class: RecordId) -> Result<()> {
        let soundness = self.store.records[class].soundness.max(Soundness::Poisoned);
        self.store.records[record].poison(soundness);
        if self.check_ancestry(record, class).is_ok() {
            let plan = self.class_plan(record, class);
            self.copy_members(record, class, &plan)?;
            self.store.add_parent(record, class);
        }
        Ok(())
    }

    /// `name` is what `NAME` stands for, if anything does.
    pub(super) fn run_class_plan(
        &mut self,
        record: RecordId,
        class: RecordId,
        arguments: &[Passed],
        name: Option<ValueId>,
    ) -> Result<()> {
        let mut pass = self.substitution(Bindings::default(), Some(record));
        pass.bind(&self.store, class, arguments, name);
        let plan = self.class_plan(record, class);
        let is_first = self.store.records[record].layout.len() == 0;
        self.copy_members(record, class, &plan)?;
        for &ArgumentSlot { slot, field, variable, position } in &plan.arguments {
            if let Some(value) = pass.given(position).filter(|value| value.is_concrete()) {
                let fitted = self.store.fit_field(field.name, field.ty, value, variable)?;
                self.store.set_value(record, slot, fitted);
            }
        }
        // The values that an earlier parent gave take part in this pass too.
        self.resolve_record(record, is_first.then_some(&plan.open), &mut pass)?;
        self.resolve_defaults(record, &mut pass)
    }

    /// A class that is still being read can have instances, but its plan is not kept.
    #[inline]
    fn class_plan(&mut self, record: RecordId, class: RecordId) -> Rc<ClassPlan> {
        let key = (self.store.records[record].layout, class);
        if !self.store.records[class].template().is_complete {
            self.store.records[class].template_mut().has_early_heirs = true;
            return Rc::new(ClassPlan::compile(&mut self.store, key));
        }
        let compile = || Rc::new(ClassPlan::compile(&mut self.store, key));
        Rc::clone(self.classes.compiled.entry(key).or_insert_with(compile))
    }

    /// A class that was declared ahead is about to be defined.
    pub(crate) fn reopen_class(&mut self, class: RecordId) {
        let template = self.store.records[class].template_mut();
        (template.has_early_heirs, template.is_complete) = (true, false);
        self.classes.compiled.retain(|key, _| key.1 != class);
        self.classes.unrelated = FxHashSet::default();
    }

    fn copy_members(&mut self, record: RecordId, class: RecordId, plan: &ClassPlan) -> Result<()> {
        if let history @ Some(_) = self.store.records[class].history {
            self.store.note_event(record, Event::Inherit { class, history });
        }
        if !self.store.records[class].checks().is_empty() {
            let [own, from] = self.store.records.pair(record, class);
            own.checks_mut().extend_from_slice(from.checks());
            self.store.count_slots(self.store.records[class].checks().len() * 8)?;
        }
        self.store.extend_record(record, plan.layout, (class, &plan.added))?;
        for &(from, to) in &plan.replaced {
            let (field, mut value) = (self.store.fields(record)[to], self.store.value(class, from));
            if field.ty != self.store.fields(class)[from].ty {
                value = self.store.fit_field(field.name, field.ty, value, value)?;
            }
            self.store.set_value(record, to, value);
        }
        Ok(())
    }

    fn resolve_defaults(&mut self, record: RecordId, pass: &mut Pass) -> Result<()> {
        for index in 0..self.store.records[record].parameters().len() {
            let parameter = self.store.records[record].parameters()[index];
            let default = self.resolve(parameter.default, pass)?;
            if default != parameter.default {
                let default =
                    self.store.fit_field(parameter.name, parameter.ty, default, parameter.span)?;
                self.store.records[record].template_mut().parameters[index].default = default;
            }
        }
        Ok(())
    }

    #[inline]
    fn may_have_heirs(&self, record: RecordId) -> bool {
        let own = &self.store.records[record];
        own.kind == RecordKind::Class && own.template().has_early_heirs
    }

    fn check_ancestry(&mut self, record: RecordId, class: RecordId) -> Result<()> {
        let (own, parents) = (&self.store.records[record], self.store.parents(record));
        let fault = if record == class
            || (self.may_have_heirs(record) && self.store.any_derives_from(&[class], record))
        {
            "would derive from itself through"
        } else if parents.is_empty() || self.classes.unrelated.contains(&(own.parents, class)) {
            return Ok(());
        } else if self.store.any_derives_from(parents, class) {
            "already derives from"
        } else {
            self.classes.unrelated.insert((own.parents, class));
            return self.store.spend(parents.len());
        };
        let (own, class) = (self.store.describe_record(record), self.store.name(class));
        Err(Problem::Inheritance(format!("{own} {fault} `{class}`")).into())
    }
}

impl ClassPlan {
    fn compile(store: &mut Store, (own, class): (Layout, RecordId)) -> Self {
        let inherited = store.records[class].layout;
        let is_first = store.layouts.fields(own).is_empty();
        let (added, replaced, arguments, open) = Default::default();
        let layout = if is_first { inherited } else { own };
        let mut plan = Self { layout, added, replaced, arguments, open };
        let mask = store.substitution_mask(class);
        for from in 0..store.layouts.fields(inherited).len() {
            let (field, value) = (store.fields(class)[from], store.value(class, from));
            if let Some(to) = store.layouts.slot(own, field.name) {
                plan.replaced.push((from, to));
                continue;
            }
            let mut to = from;
            if !is_first {
                to = store.layouts.fields(plan.layout).len();
                plan.layout = store.layouts.with(plan.layout, field);
                plan.added.push(narrow(from));
            }
            if store.is_open_to(value, mask) {
                plan.open.push(narrow(to));
                let mut parameters = store.records[class].parameters().iter();
                let position = parameters.position(|parameter| parameter.variable == value);
                let argument =
                    |position| ArgumentSlot { slot: to, field, variable: value, position };
                plan.arguments.extend(position.map(argument));
            }
        }
        plan
    }
}
