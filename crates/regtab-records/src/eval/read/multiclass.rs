//! `multiclass` and `defm`.

use std::rc::Rc;

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;
use regtab_syntax::tablegen::tree::{ClassRef, Expr, Head, Statement, StatementKind};

use super::{ExprReader, Multiclass, StatementReader};
use crate::error::{Problem, Result};
use crate::eval::machine::Bindings;
use crate::eval::plan::{Plan, Runner, Sink, Step};
use crate::store::{
    Check, CheckKind, FrameKind, RecordId, RecordKind, Soundness, Type, TypeId, ValueId,
};

impl StatementReader {
    pub(super) fn multiclass(&mut self, head: &Head, body: Option<&[Statement]>) -> Result<()> {
        let (name, span) = (self.scopes.symbol(head.name.symbol), head.name.span);
        if let Some(&earlier) = self.scopes.multiclasses.get(&name) {
            let first = self.machine.store.span_of(earlier);
            return Err(self
                .exprs()
                .duplicate("multiclass", head.name)
                .via(first, || "the first one".into()));
        }
        let record = self.machine.store.add_template(name, RecordKind::Multiclass, span)?;
        self.index.template(&self.machine.store, record, name, span);
        self.scopes.multiclasses.insert(name, record);
        let plan = Rc::new(Plan::new(&self.machine.store, Some(record)));
        self.multiclasses.insert(record, Multiclass { plan, is_whole: true });
        let failures = self.machine.log.failures;
        self.scopes.multiclass = Some(record);
        self.scopes.enter(Some(record));
        let result = self.multiclass_contents(record, head, body);
        self.scopes.leave();
        self.scopes.multiclass = None;
        if result.is_ok() && self.machine.log.failures == failures {
            self.warn_of_unused_parameters(record);
        }
        result
    }

    pub(super) fn defm(
        &mut self,
        name: Option<&Expr>,
        parents: &[ClassRef],
        keyword: Span,
    ) -> Result<()> {
        self.index.expansion(keyword.to(parents.last().map_or(keyword, |last| last.span)));
        let name = match self.record_name(name)? {
            Some(name) => name,
            None => self.anonymous_defm_name(keyword)?,
        };
        let is_class = |parent: &&ClassRef| {
            self.machine.store.records.classes.contains_key(&self.scopes.symbol(parent.name.symbol))
        };
        let later_multiclasses =
            parents.iter().skip(1).take_while(|parent| !is_class(parent)).count();
        let (multiclasses, classes) = parents.split_at(parents.len().min(1 + later_multiclasses));

        let (mut steps, mut is_whole) = (Vec::new(), true);
        for reference in multiclasses {
            let multiclass = self.exprs().multiclass_named(reference.name)?;
            let arguments = self.exprs().arguments(multiclass, reference)?;
            let mut bindings = Bindings::default();
            bindings.bind(&self.machine.store, multiclass, &arguments, Some(name));
            is_whole &=
                self.expand(multiclass, &bindings, FrameKind::Defm, reference.span, &mut steps)?;
        }
        for reference in classes {
            self.add_class(reference, &steps)?;
        }
        self.submit_each(steps)?;
        if is_whole { Ok(()) } else { Err(Problem::Cascade.into()) }
    }

    fn multiclass_contents(
        &mut self,
        record: RecordId,
        head: &Head,
        body: Option<&[Statement]>,
    ) -> Result<()> {
        self.parameters(record, head)?;
        for parent in head.parents {
            if let Err(fault) = self.inherit_multiclass(record, parent) {
                self.machine.log.report(&self.machine.store, fault.or_at(parent.span))?;
                self.exprs().skim_reference(parent);
                self.note_lost_steps();
            }
        }
        let Some(body) = body else { return Ok(()) };
        if body.is_empty() {
            return Err(Problem::Misplaced("a multiclass cannot be empty").at(head.name.span));
        }
        if let Some(alias) =
            body.iter().find(|each| matches!(each.kind, StatementKind::Deftype { .. }))
        {
            let fault = "a `deftype` cannot stand inside a multiclass";
            return Err(Problem::Misplaced(fault).at(alias.keyword));
        }
        self.statements(body)
    }

    /// These arguments are substituted without a cast, which shows in what is printed. So we check
    /// on the side that no bits are lost.
    fn inherit_multiclass(&mut self, heir: RecordId, reference: &ClassRef) -> Result<()> {
        let parent = self.exprs().multiclass_named(reference.name)?;
        self.scopes.owner = Some(heir);
        let arguments = self.exprs().uncast_arguments(parent, reference);
        self.scopes.owner = None;
        let arguments = arguments?;
        let name = self.machine.store.records[heir].template().name_variable;
        let (mut bindings, mut steps) = (Bindings::default(), Vec::new());
        bindings.bind(&self.machine.store, parent, &arguments, Some(name));
        let kind = FrameKind::ParentMulticlass;
        let is_whole = self.expand(parent, &bindings, kind, reference.span, &mut steps)?;
        self.add_to_multiclass(steps);
        for (passed, written) in arguments.iter().zip(reference.arguments) {
            let store = &self.machine.store;
            let ty = store.records[parent].parameters()[passed.index].ty;
            if matches!(store.ty(ty), Type::Bit | Type::Bits(_))
                && store.type_of(passed.value).is_some_and(|found| found != ty)
            {
                let (kind, span) = (CheckKind::Fits(ty), written.value.span);
                self.submit_check(Check {
                    kind,
                    span,
                    subject: passed.value,
                    message: ValueId::UNSET,
                })?;
            }
        }
        if is_whole { Ok(()) } else { Err(Problem::Cascade.into()) }
    }

    /// Runs a multiclass's plan, and tells whether that had all its steps.
    fn expand(
        &mut self,
        multiclass: RecordId,
        bindings: &Bindings,
        kind: FrameKind,
        span: Span,
        output: &mut Vec<Step>,
    ) -> Result<bool> {
        let Multiclass { plan, is_whole } = &self.multiclasses[&multiclass];
        let is_final = self.scopes.multiclass.is_none() && self.pending.is_empty();
        let mut runner = Runner::new(&mut self.machine, Sink::Steps(output), is_final);
        runner.under(kind, span, |runner| runner.run(plan, bindings)).map(|()| *is_whole)
    }

    /// Makes each record of a `defm` inherit from a class.
    fn add_class(&mut self, reference: &ClassRef, steps: &[Step]) -> Result<()> {
        let records: Vec<RecordId> = steps.iter().filter_map(Step::prototype).collect();
        let mut exprs = self.exprs();
        let parent = match exprs.parent(reference) {
            Ok(parent) => parent,
            Err(fault) => return exprs.fail_parent(&records, reference, fault),
        };
        let mut has_failed = false;
        for record in records {
            if let Err(fault) = exprs.machine.inherit(record, &parent) {
                let is_repeat = std::mem::replace(&mut has_failed, true) && !fault.is_limit();
                let fault = if is_repeat { Problem::Cascade.into() } else { fault };
                exprs.fail(
                    record,
                    Soundness::Poisoned,
                    exprs.machine.store.blame(fault, record),
                )?;
            }
        }
        Ok(())
    }

    /// Gives the output of a `defm` its outer `let`s and submits it, a record or a block at a time.
    fn submit_each(&mut self, steps: Vec<Step>) -> Result<()> {
        let mut steps = steps.into_iter();
        while let Some(extent) = steps.as_slice().first().map(Step::extent) {
            let Self { machine, scopes, index, lets, .. } = self;
            let mut exprs = ExprReader { machine, scopes, index };
            for record in steps.as_slice()[..extent].iter().filter_map(Step::prototype) {
                exprs.apply_outer_lets(lets, record)?;
            }
            if let Step::Block(_) = steps.as_slice()[0] {
                self.submit_block(steps.by_ref().take(extent))?;
            } else if let Some(step) = steps.next() {
                self.submit(step)?;
            }
        }
        Ok(())
    }

    fn anonymous_defm_name(&mut self, keyword: Span) -> Result<ValueId> {
        let name = self.machine.provisional_name()?;
        let Some(multiclass) = self.scopes.multiclass else { return Ok(name) };
        let prefix = self.machine.store.records[multiclass].template().name_variable;
        let operands = [prefix, name, ValueId::UNSET];
        self.machine.store.op(Operator::StrConcat, TypeId::STRING, operands, keyword)
    }
}
