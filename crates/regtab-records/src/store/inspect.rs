//! Questions about what a value or a record holds.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;

use super::{Flags, Mask, Node, RecordId, Store, Symbol, ValueId};

impl Store {
    /// Whether the variable `name` occurs in the value.
    pub(crate) fn mentions(&self, value: ValueId, name: Symbol) -> bool {
        let mask = self.mask_of(name);
        let mut pending = super::Values::from_slice(&[value]);
        while let Some(value) = pending.pop() {
            if !value.is_concrete() && self.entry(value).mask.meets(mask) {
                if self.node(value) == Node::Var(name) {
                    return true;
                }
                pending.extend(self.children(value));
            }
        }
        false
    }

    /// Whether it has a variable that no operator inside it binds.
    #[inline]
    pub(crate) fn has_free_variables(&self, value: ValueId) -> bool {
        !value.is_concrete() && self.has_variables_besides(value, &mut Vec::new())
    }

    /// What putting in the arguments of a class or a multiclass can change.
    pub(crate) fn substitution_mask(&self, template: RecordId) -> Mask {
        self.entry(self.records[template].template().name_variable).mask | Mask::ALWAYS
    }

    /// Whether a substitution with this mask could change the value.
    #[inline]
    pub(crate) fn is_open_to(&self, value: ValueId, mask: Mask) -> bool {
        !value.is_concrete() && self.entry(value).mask.meets(mask)
    }

    /// Where a record is written.
    pub(crate) fn span_of(&self, record: RecordId) -> Span {
        self.provenance.trace(self.records[record].origin).0
    }

    /// The sizes of a record's values, added up.
    pub(crate) fn record_size(&self, record: RecordId) -> u64 {
        self.values(record).iter().map(|&value| self.size(value)).sum()
    }

    #[inline]
    pub(crate) fn size(&self, value: ValueId) -> u64 {
        match value.as_text() {
            Some(text) => 1 + self.strings.interner.length(text) as u64,
            None if value.has_entry() => self.entry(value).size.into(),
            None => 1,
        }
    }

    fn has_variables_besides(&self, value: ValueId, bound: &mut Vec<Symbol>) -> bool {
        let flags = self.flags(value);
        if !flags.has(Flags::HAS_VARIABLES) || (bound.is_empty() && !flags.has(Flags::HAS_BINDER)) {
            return flags.has(Flags::HAS_VARIABLES);
        }
        let children = self.children(value);
        let names = match self.node(value) {
            Node::Var(name) => return !bound.contains(&name),
            Node::AnonymousName(_) => return true,
            Node::Op(Operator::Foreach | Operator::Filter | Operator::Sort, _) => &children[..1],
            Node::Foldl(_) => &children[2..4],
            _ => &[],
        };
        // An operator's body is its last child.
        let Some((&last, others)) = children.split_last() else { return false };
        if others.iter().any(|&child| self.has_variables_besides(child, bound)) {
            return true;
        }
        let outer = bound.len();
        bound.extend(names.iter().filter_map(|name| name.as_text()));
        let found = self.has_variables_besides(last, bound);
        bound.truncate(outer);
        found
    }
}
