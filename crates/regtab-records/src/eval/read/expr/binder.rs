//! The operators that bind variables: `!foreach`, `!filter`, `!sort` and `!foldl`.

use regtab_syntax::tablegen::Operator;
use regtab_syntax::tablegen::tree::{Expr, ExprKind, Name};

use super::ExprReader;
use super::operation::Call;
use super::signature::Operand;
use crate::DefinitionKind;
use crate::error::{Problem, Result};
use crate::eval::machine::Loop;
use crate::store::{TypeId, ValueId};

impl ExprReader<'_> {
    pub(super) fn each_value(&mut self, call: &Call<'_>) -> Result<ValueId> {
        let [variable, over, body] = [0, 1, 2].map(|index| &call.operands[index]);
        let source = self.value(over, None)?;
        if call.op == Operator::Foreach && self.machine.store.type_of(source) == Some(TypeId::DAG) {
            self.require_expected(call, TypeId::DAG)?;
            let ([name], body) = self.bound([(variable, TypeId::DAG)], body, Operand::Any, None)?;
            return self.apply_at(call.span, call.op, TypeId::DAG, [name, source, body]);
        }
        let element = self.element_of(source, over.span)?;
        let expected = call.expected.map(|ty| self.expected_element(ty, call.span)).transpose()?;
        let (rule, expected) = match call.op {
            Operator::Foreach => (Operand::Typed, expected),
            Operator::Filter => (Operand::Any, expected.map(|_| TypeId::INT)),
            _ => (Operand::Ordered, None),
        };
        let ([name], body) = self.bound([(variable, element)], body, rule, expected)?;
        let element =
            if call.op == Operator::Foreach { self.typed(body, call.span)? } else { element };
        let ty = self.machine.store.checked_list_type(element)?;
        self.apply_at(call.span, call.op, ty, [name, source, body])
    }

    pub(super) fn foldl_value(&mut self, call: &Call<'_>) -> Result<ValueId> {
        let [first, over, total, item, body] = [0, 1, 2, 3, 4].map(|index| &call.operands[index]);
        let (start, list) = (self.value(first, None)?, self.value(over, None)?);
        let (ty, element) = (self.typed(start, first.span)?, self.element_of(list, over.span)?);
        let ([total, item], step) =
            self.bound([(total, ty), (item, element)], body, Operand::Any, None)?;
        self.require_type(step, ty, body.span).map_err(|fault| {
            fault.via(first.span, || "each step must have the type of this".into())
        })?;
        let parts = [start, list, total, item, step];
        let record = self.scopes.moment().record;
        self.machine.foldl(Loop::foldl(ty, parts), record, call.span).or_else(|fault| {
            let unfolded = self.machine.store.foldl(ty, parts, call.span)?;
            self.machine.defer_failure(fault, unfolded)
        })
    }

    /// Evaluates `body` with variables in scope. It gives their names, as strings, and its value.
    fn bound<const N: usize>(
        &mut self,
        variables: [(&Expr, TypeId); N],
        body: &Expr,
        rule: Operand,
        expected: Option<TypeId>,
    ) -> Result<([ValueId; N], ValueId)> {
        let outer = self.scopes.bound.len();
        let mut names = [ValueId::UNSET; N];
        let declared = names.iter_mut().zip(variables).try_for_each(|(name, (expr, ty))| {
            self.declare_bound(expr, ty).map(|text| *name = text)
        });
        let body = declared.and_then(|()| self.operand(body, rule, expected));
        self.scopes.bound.truncate(outer);
        Ok((names, body?))
    }

    fn declare_bound(&mut self, expr: &Expr, ty: TypeId) -> Result<ValueId> {
        let ExprKind::Name(symbol) = expr.kind else {
            return Err(Problem::Misplaced("a variable's name must stand here").at(expr.span));
        };
        let name = self.scopes.local_symbol(symbol);
        let is_field = self.is_field(name);
        if is_field || self.scopes.bound.iter().any(|bound| bound.0 == name) {
            return Err(self.duplicate(
                if is_field { "field" } else { "variable" },
                Name { symbol, span: expr.span },
            ));
        }
        let variable = self.machine.store.loop_variable(name, ty)?;
        self.scopes.bound.push((name, (variable, expr.span)));
        self.index.local(DefinitionKind::Variable, name, expr.span, Some(ty));
        Ok(ValueId::string(name))
    }
}
