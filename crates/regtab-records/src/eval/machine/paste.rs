//! Resolves `a # b # c` as a whole, so that no string is stored for `b # c`.

use regtab_syntax::tablegen::Operator;
use smallvec::SmallVec;

use super::Machine;
use super::pass::Pass;
use crate::error::Result;
use crate::store::{Entry, Node, TypeId, ValueId};

type Parts = SmallVec<[ValueId; 8]>;

impl Machine {
    #[inline]
    pub(super) fn rebuild_paste(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let mut parts = Parts::new();
        if self.collect_known_parts(value, pass, &mut parts).is_some() {
            return self.folder().paste(&parts).map_err(|fault| self.store.locate(fault, value));
        }
        parts.clear();
        let mut links = Parts::new();
        let mut rest = value;
        while let Some([left, right]) = self.paste_operands(rest)
            && (rest == value || self.is_unseen(rest, pass))
        {
            links.push(rest);
            parts.push(self.resolve(left, pass)?);
            rest = right;
        }
        parts.push(self.resolve(rest, pass)?);
        self.store.spend(links.len())?;
        let open =
            parts.iter().rposition(|part| part.as_text().is_none()).map_or(0, |last| last + 1);
        let open = open.min(links.len());
        let mut right = match &parts[open..] {
            &[last] => last,
            known => self.folder().paste(known).map_err(|fault| self.store.locate(fault, value))?,
        };
        for (&link, &left) in links[..open].iter().zip(&parts).rev() {
            right = self.relink(link, [left, right])?;
        }
        Ok(right)
    }

    /// Most pastes join only literals and variables that the pass knows. Their numbers stay
    /// numbers, so that no string is stored for those either.
    fn collect_known_parts(
        &mut self,
        mut rest: ValueId,
        pass: &Pass,
        parts: &mut Parts,
    ) -> Option<()> {
        // A longer chain is rare, and may be a tail that many share, which the pass remembers.
        while parts.len() < parts.inline_size() {
            let Some([left, right]) = self.paste_operands(rest) else {
                parts.push(self.known_part(rest, pass)?);
                return Some(());
            };
            parts.push(self.known_part(left, pass)?);
            rest = right;
        }
        None
    }

    #[inline]
    fn known_part(&mut self, part: ValueId, pass: &Pass) -> Option<ValueId> {
        if part.is_concrete() {
            return part.as_text().map(|_| part);
        }
        let (variable, is_cast) = match *self.store.entry(part) {
            Entry { node: Node::Op(Operator::Cast, [operand, ..]), ty: TypeId::STRING, .. } => {
                (operand, true)
            }
            _ => (part, false),
        };
        let Node::Var(name) = *self.store.stored(variable)? else { return None };
        let value = pass.known(&mut self.store, name)?;
        let suits =
            if is_cast { value.as_small_int().is_some() } else { value.as_text().is_some() };
        suits.then_some(value)
    }

    /// The paste `link` with these operands, of which one is not known.
    #[inline]
    fn relink(&mut self, link: ValueId, parts: [ValueId; 2]) -> Result<ValueId> {
        if self.paste_operands(link) == Some(parts) {
            return Ok(link);
        }
        self.store.op(
            Operator::StrConcat,
            TypeId::STRING,
            [parts[0], parts[1], ValueId::UNSET],
            link,
        )
    }

    #[inline]
    fn paste_operands(&self, value: ValueId) -> Option<[ValueId; 2]> {
        match (!value.is_concrete()).then(|| self.store.entry(value).node)? {
            Node::Op(Operator::StrConcat, [left, right, _]) => Some([left, right]),
            _ => None,
        }
    }

    #[inline]
    fn is_unseen(&self, value: ValueId, pass: &Pass) -> bool {
        let entry = self.store.entry(value);
        entry.mask.meets(pass.mask) && entry.memo.stamp != pass.view.stamp
    }
}
