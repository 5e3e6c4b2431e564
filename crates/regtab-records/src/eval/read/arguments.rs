//! References to a class or a multiclass, and their arguments.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::tree::{ClassRef, Name};

use super::ExprReader;
use crate::error::{Problem, Result, Sought};
use crate::eval::machine::{Arguments, Passed};
use crate::store::{Flags, Parameter, RecordId, Symbol, ValueId, Values};

impl ExprReader<'_> {
    #[inline]
    pub(super) fn class_named(&mut self, name: Name) -> Result<RecordId> {
        let symbol = self.scopes.symbol(name.symbol);
        let classes = &self.machine.store.records.classes;
        if let Some(&class) = classes.get(&symbol) {
            return self.usable(class, symbol, name.span);
        }
        let fault = self.unknown(Sought::Class, symbol, name.span, classes.keys().copied());
        let is_multiclass = self.scopes.multiclasses.contains_key(&symbol);
        Err(if is_multiclass {
            fault.with_help("it is a multiclass, which takes `defm`")
        } else {
            fault
        })
    }

    pub(super) fn multiclass_named(&mut self, name: Name) -> Result<RecordId> {
        let symbol = self.scopes.symbol(name.symbol);
        let multiclasses = &self.scopes.multiclasses;
        if let Some(&multiclass) = multiclasses.get(&symbol) {
            return self.usable(multiclass, symbol, name.span);
        }
        let fault =
            self.unknown(Sought::Multiclass, symbol, name.span, multiclasses.keys().copied());
        let is_class = self.machine.store.records.classes.contains_key(&symbol);
        Err(if is_class { fault.with_help("it is a class, which takes `def`") } else { fault })
    }

    /// `Class<args>` as a value.
    #[inline(never)]
    pub(super) fn instance(&mut self, reference: &ClassRef) -> Result<ValueId> {
        let class = self.class_named(reference.name)?;
        let arguments = self.arguments(class, reference)?;
        let mut pairs = Values::from_elem(ValueId::UNSET, 2 * arguments.len());
        for (pair, passed) in pairs.as_chunks_mut().0.iter_mut().zip(&arguments) {
            let store = &mut self.machine.store;
            let key = if passed.is_named {
                ValueId::string(store.records[class].parameters()[passed.index].qualified)
            } else {
                store.count(passed.index)?
            };
            *pair = [key, passed.value];
        }
        self.machine.written_instance(class, &pairs, reference.span)
    }

    /// Evaluates the arguments and casts each to its parameter's type.
    #[inline]
    pub(super) fn arguments(&mut self, owner: RecordId, reference: &ClassRef) -> Result<Arguments> {
        let mut arguments = Arguments::new();
        let all_fit = self.read_arguments(owner, reference, &mut arguments)?;
        if !all_fit {
            self.cast_arguments(owner, reference, &mut arguments)?;
        }
        Ok(arguments)
    }

    pub(super) fn uncast_arguments(
        &mut self,
        owner: RecordId,
        reference: &ClassRef,
    ) -> Result<Arguments> {
        let mut arguments = Arguments::new();
        self.read_arguments(owner, reference, &mut arguments)?;
        Ok(arguments)
    }

    /// Evaluates the arguments, and checks that each parameter gets one value. It tells whether
    /// they all have their parameters' types as they stand.
    fn read_arguments(
        &mut self,
        owner: RecordId,
        reference: &ClassRef,
        arguments: &mut Arguments,
    ) -> Result<bool> {
        let most = self.machine.store.records[owner].parameters().len();
        if let Some(extra) = reference.arguments.get(most) {
            let problem =
                Problem::TooManyArguments { owner: self.machine.store.name(owner).into(), most };
            return Err(problem.at(extra.value.span));
        }
        let (mut positional, mut all_fit) = (0, true);
        for (position, argument) in reference.arguments.iter().enumerate() {
            let refuse = |fault| Err(Problem::BadArgument(fault).at(argument.value.span));
            let is_named = argument.name.is_some();
            let index = match argument.name {
                Some(&name) => self.parameter_named(owner, name)?,
                None if positional == position => position,
                None => return refuse("a positional argument cannot follow a named one"),
            };
            let Parameter { ty, span, .. } = self.machine.store.records[owner].parameters()[index];
            if let Some(name) = argument.name {
                if is_given(index, positional, arguments) {
                    return refuse("this argument is given twice");
                }
                self.index.use_local(name.span, span);
            }
            let value = self.value(&argument.value, Some(ty))?;
            if is_named && value == ValueId::UNSET {
                return refuse("a named argument cannot be `?`");
            }
            let store = &mut self.machine.store;
            all_fit = all_fit && store.type_of(value).is_none_or(|own| store.is_a(own, ty));
            positional += usize::from(!is_named);
            arguments.push(Passed { index, is_named, value });
        }
        if arguments.len() < most {
            self.require_defaults(owner, positional, arguments, reference.span)?;
        }
        Ok(all_fit)
    }

    fn cast_arguments(
        &mut self,
        owner: RecordId,
        reference: &ClassRef,
        arguments: &mut [Passed],
    ) -> Result<()> {
        for (passed, written) in arguments.iter_mut().zip(reference.arguments) {
            let (store, span) = (&mut self.machine.store, written.value.span);
            let Parameter { name, ty, .. } = store.records[owner].parameters()[passed.index];
            let cast = store.cast(passed.value, ty, span).map_err(|fault| fault.or_at(span))?;
            passed.value = cast.ok_or_else(|| store.misfit(name, ty, passed.value).or_at(span))?;
        }
        Ok(())
    }

    #[inline]
    fn usable(&mut self, template: RecordId, name: Symbol, span: Span) -> Result<RecordId> {
        self.index.use_template(span, template);
        if self.scopes.unusable.contains(&name) {
            Err(Problem::Cascade.at(span))
        } else {
            Ok(template)
        }
    }

    #[inline(never)]
    fn parameter_named(&self, owner: RecordId, name: Name) -> Result<usize> {
        let symbol = self.scopes.symbol(name.symbol);
        let names =
            self.machine.store.records[owner].parameters().iter().map(|parameter| parameter.name);
        let position = names.clone().position(|known| known == symbol);
        position.ok_or_else(|| self.unknown(Sought::TemplateArgument, symbol, name.span, names))
    }

    fn require_defaults(
        &self,
        owner: RecordId,
        positional: usize,
        arguments: &[Passed],
        span: Span,
    ) -> Result<()> {
        let parameters = self.machine.store.records[owner].parameters().iter().enumerate();
        let is_missing = |&(index, parameter): &(usize, &Parameter)| {
            self.machine.store.flags(parameter.default).has(Flags::INCOMPLETE)
                && !is_given(index, positional, arguments)
        };
        let Some((_, missing)) = parameters.skip(positional).find(is_missing) else {
            return Ok(());
        };
        let (owner, name) = (
            self.machine.store.name(owner).to_owned(),
            self.machine.store.owned_text(missing.name),
        );
        let fault = Problem::MissingArgument { owner, name }.at(span);
        Err(fault.via(missing.span, || "declared here".into()))
    }
}

/// Whether a parameter has one of `arguments`, of which the first `positional` have no names.
fn is_given(index: usize, positional: usize, arguments: &[Passed]) -> bool {
    index < positional || arguments[positional..].iter().any(|passed| passed.index == index)
}
