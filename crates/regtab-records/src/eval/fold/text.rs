//! Operators on strings. Lengths and positions count bytes.

use memchr::memmem;
use smallvec::SmallVec;

use super::{Evaluator, Folded};
use crate::Limit;
use crate::store::{Node, TypeId, ValueId};

type Text = SmallVec<[u8; 128]>;

impl Evaluator {
    pub(super) fn join_strings(&mut self, parts: &[ValueId]) -> Folded {
        let length = |part: &ValueId| Some(self.store.bytes(part.as_text()?).len());
        let Some(length) = parts.iter().map(length).sum::<Option<usize>>() else { return Ok(None) };
        self.store.require(Limit::ValueSize, length as u64)?;
        let mut text = Text::with_capacity(length);
        for part in parts.iter().filter_map(|part| part.as_text()) {
            text.extend_from_slice(self.store.bytes(part));
        }
        self.store.string(&text, parts.iter().any(|part| part.is_code())).map(Some)
    }

    pub(super) fn interleave(&mut self, list: ValueId, separator: ValueId) -> Folded {
        let (Some(items), Some(separator)) = (self.store.as_list(list), separator.as_text()) else {
            return Ok(None);
        };
        let separators = items.len() as u64 * self.store.bytes(separator).len() as u64;
        self.store.require(Limit::ValueSize, separators)?;
        self.store.spend(items.len())?;
        let holds_strings = self.store.entry(list).ty == TypeId::STRING_LIST;
        let items = self.store.items(items);
        let mut text = Vec::new();
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                text.extend_from_slice(self.store.bytes(separator));
            }
            match (holds_strings, item.as_text(), self.store.as_int(item)) {
                (true, Some(item), _) => text.extend_from_slice(self.store.bytes(item)),
                (false, _, Some(int)) => crate::print::push_int(&mut text, int),
                _ => return Ok(None),
            }
        }
        // LLVM does not ask whether the first item is code.
        let is_code = items.iter().skip(1).any(|item| item.is_code());
        self.store.string(&text, is_code).map(Some)
    }

    pub(super) fn subst(&mut self, ty: TypeId, operands: [ValueId; 3]) -> Folded {
        let [old, new, within] = operands;
        let whole = if old == within { new } else { within };
        match operands.map(|operand| self.store.node(operand)) {
            [Node::Def(_), Node::Def(_), Node::Def(_)] => return Ok(Some(whole)),
            [Node::Var(old), Node::Var(new), Node::Var(within)] => {
                return self.store.var(if old == within { new } else { within }, ty).map(Some);
            }
            _ => {}
        }
        let [Some(old), Some(new), Some(within)] = operands.map(ValueId::as_text) else {
            return Ok(None);
        };
        let [old, new, within] = [old, new, within].map(|text| self.store.bytes(text));
        if old.is_empty() {
            return Err(self.undefined("`!subst` cannot replace the empty string"));
        }
        let most = self.store.meter.limits.get(Limit::ValueSize);
        let (mut text, mut done, work) = (Text::new(), 0, within.len() / 16);
        while let Some(found) = memmem::find(&within[done..], old).map(|offset| done + offset) {
            text.extend_from_slice(&within[done..found]);
            text.extend_from_slice(new);
            done = found + old.len();
            if text.len() as u64 > most {
                return Err(self.store.exceeded(Limit::ValueSize));
            }
        }
        text.extend_from_slice(&within[done..]);
        self.store.spend(work)?;
        self.store.string(&text, false).map(Some)
    }

    pub(super) fn substr(&mut self, value: ValueId, start: ValueId, length: ValueId) -> Folded {
        let (Some(text), Some(start), Some(length)) =
            (value.as_text(), self.plain_int(start), self.plain_int(length))
        else {
            return Ok(None);
        };
        let text = self.store.bytes(text);
        let rest = &text[self.position("string", start, text.len() + 1, text.len())?..];
        let length = u64::try_from(length)
            .map_err(|_| self.undefined(format!("a string cannot have length {length}")))?;
        let part =
            Text::from_slice(&rest[..rest.len().min(length.try_into().unwrap_or(usize::MAX))]);
        self.store.has_split_character |= str::from_utf8(&part).is_err();
        self.store.string(&part, value.is_code()).map(Some)
    }

    pub(super) fn find(&mut self, text: ValueId, wanted: ValueId, start: ValueId) -> Folded {
        let (Some(text), Some(wanted), Some(start)) =
            (text.as_text(), wanted.as_text(), self.plain_int(start))
        else {
            return Ok(None);
        };
        let text = self.store.bytes(text);
        let start = self.position("string", start, text.len() + 1, text.len())?;
        let found = memmem::find(&text[start..], self.store.bytes(wanted));
        self.store.spend(found.unwrap_or(text.len() - start) / 16)?;
        match found {
            Some(offset) => self.store.count(start + offset).map(Some),
            None => self.store.int(-1).map(Some),
        }
    }

    pub(super) fn map_text(&mut self, value: ValueId, map: fn(&u8) -> u8) -> Folded {
        let Some(text) = value.as_text() else { return Ok(None) };
        let text: Text = self.store.bytes(text).iter().map(map).collect();
        self.store.string(&text, false).map(Some)
    }

    pub(super) fn repr(&mut self, value: ValueId) -> Folded {
        if !value.is_concrete() {
            return Ok(None);
        }
        let mut text = Vec::new();
        match value.as_def() {
            Some(def) => {
                self.store.require(Limit::ValueSize, self.store.record_size(def))?;
                self.store.write_record(&mut text, def);
            }
            None => self.store.write_value(&mut text, value),
        }
        self.store.spend(text.len() / 4)?;
        self.store.string(&text, false).map(Some)
    }
}
