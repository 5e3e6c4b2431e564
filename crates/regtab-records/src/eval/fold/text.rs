//! Operators on strings. Lengths and positions count bytes.

use memchr::memmem;
use smallvec::SmallVec;

use super::{Folded, Folder, position, undefined};
use crate::Limit;
use crate::error::Result;
use crate::store::{Node, TypeId, ValueId};

type Text = SmallVec<[u8; 128]>;

impl Folder<'_> {
    pub(super) fn join_strings(&mut self, parts: &[ValueId]) -> Folded {
        if parts.iter().all(|part| part.as_text().is_some()) {
            return self.paste(parts).map(Some);
        }
        Ok(None)
    }

    /// Joins strings and numbers, the latter in decimal.
    #[inline(never)]
    pub(crate) fn paste(&mut self, parts: &[ValueId]) -> Result<ValueId> {
        let mut text = std::mem::take(&mut self.store.scratch);
        text.clear();
        for &part in parts {
            match part.as_text() {
                Some(part) => {
                    let length = text.len() + self.store.bytes(part).len();
                    self.store.require(Limit::ValueSize, length as u64)?;
                    text.extend_from_slice(self.store.bytes(part));
                }
                None => crate::print::push_int(&mut text, self.store.as_int(part).unwrap_or(0)),
            }
        }
        let joined = self.store.string(&text, parts.iter().any(|part| part.is_code()));
        self.store.scratch = text;
        joined
    }

    #[inline(never)]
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

    #[inline(never)]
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
            return Err(undefined("`!subst` cannot replace the empty string"));
        }
        let most = self.store.meter.limits.get(Limit::ValueSize);
        let (mut text, mut done, work) = (Text::new(), 0, within.len() / 16);
        while let Some(found) = find(&within[done..], old).map(|offset| done + offset) {
            text.extend_from_slice(&within[done..found]);
            text.extend_from_slice(new);
            done = found + old.len();
            if text.len() as u64 > most {
                return Err(self.store.exceeded(Limit::ValueSize));
            }
        }
        if done == 0 && !operands[2].is_code() {
            return self.store.spend(work).map(|()| Some(operands[2]));
        }
        text.extend_from_slice(&within[done..]);
        self.store.spend(work)?;
        self.store.string(&text, false).map(Some)
    }

    #[inline(never)]
    pub(super) fn substr(&mut self, value: ValueId, start: ValueId, length: ValueId) -> Folded {
        let (Some(text), Some(start), Some(length)) =
            (value.as_text(), self.plain_int(start), self.plain_int(length))
        else {
            return Ok(None);
        };
        let text = self.store.bytes(text);
        let rest = &text[position("string", start, text.len() + 1, text.len())?..];
        let length = u64::try_from(length)
            .map_err(|_| undefined(format!("a string cannot have length {length}")))?;
        let part =
            Text::from_slice(&rest[..rest.len().min(length.try_into().unwrap_or(usize::MAX))]);
        self.store.has_split_character |= str::from_utf8(&part).is_err();
        self.store.string(&part, value.is_code()).map(Some)
    }

    #[inline(never)]
    pub(super) fn find(&mut self, text: ValueId, wanted: ValueId, start: ValueId) -> Folded {
        let (Some(text), Some(wanted), Some(start)) =
            (text.as_text(), wanted.as_text(), self.plain_int(start))
        else {
            return Ok(None);
        };
        let text = self.store.bytes(text);
        let start = position("string", start, text.len() + 1, text.len())?;
        let found = find(&text[start..], self.store.bytes(wanted));
        self.store.spend(found.unwrap_or(text.len() - start) / 16)?;
        match found {
            Some(offset) => self.store.count(start + offset).map(Some),
            None => self.store.int(-1).map(Some),
        }
    }

    #[inline(never)]
    pub(super) fn map_text(&mut self, value: ValueId, map: fn(&u8) -> u8) -> Folded {
        let Some(text) = value.as_text() else { return Ok(None) };
        let text: Text = self.store.bytes(text).iter().map(map).collect();
        self.store.string(&text, false).map(Some)
    }

    #[inline(never)]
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

/// In a name, a plain search is over before `memmem` has prepared its own.
#[inline]
fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    const SHORT: usize = 64;
    match wanted.split_last() {
        Some((&last, before)) if text.len() <= SHORT => {
            let mut starts = memchr::memchr_iter(last, text.get(before.len()..)?);
            starts.find(|&start| text[start..].starts_with(before))
        }
        _ => memmem::find(text, wanted),
    }
}
