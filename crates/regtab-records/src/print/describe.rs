//! Values, types and records as messages mention them.

use std::fmt;

use crate::stack::with_room_for;
use crate::store::{FrameKind, Node, RecordId, RecordKind, Store, TypeId, ValueId};

impl Store {
    /// The whole value, whatever stack the caller has.
    pub(crate) fn value_text(&self, value: ValueId) -> String {
        let depth = if value.has_entry() { self.entry(value).depth } else { 0 };
        with_room_for(depth.into(), || lossy(|out| self.write_value(out, value)))
    }

    pub(crate) fn type_text(&self, ty: TypeId) -> String {
        lossy(|out| self.write_type(out, ty))
    }

    /// The value in backticks, cut short if need be.
    pub(crate) fn describe(&self, value: ValueId) -> String {
        const LARGEST: u64 = 400;
        if self.size(value) > LARGEST {
            return "a long value".to_owned();
        }
        if let Some(def) = value.as_def().filter(|&def| self.records[def].kind != RecordKind::Def) {
            return self.describe_record(def);
        }
        format!("`{}`", abridged(self.value_text(value)))
    }

    /// A value of this type, in words.
    pub(crate) fn describe_type(&self, ty: TypeId) -> String {
        if ty == TypeId::ANY_RECORD {
            return "a def".to_owned();
        }
        format!("a value of type `{}`", self.type_text(ty))
    }

    pub(crate) fn describe_typed(&self, value: ValueId) -> String {
        let described = self.describe(value);
        match self.type_of(value) {
            None => described,
            Some(TypeId::ANY_RECORD) if value.as_def().is_some() => {
                format!("{described}, of no class")
            }
            Some(ty) => format!("{described}, of type `{}`", self.type_text(ty)),
        }
    }

    pub(crate) fn describe_record(&self, record: RecordId) -> String {
        match (self.records[record].kind, self.parents(record).first()) {
            (RecordKind::AnonymousDef, Some(&class)) => {
                format!("an anonymous `{}`", self.name(class))
            }
            (RecordKind::AnonymousDef, None) => "an anonymous def".to_owned(),
            _ if self.name_symbol(record).is_none() => "this def".to_owned(),
            _ => format!("`{}`", self.name(record)),
        }
    }

    /// `None` where it tells nothing.
    pub(crate) fn describe_frame(&self, kind: FrameKind) -> Option<String> {
        Some(match kind {
            FrameKind::Defm => "expanded by this `defm`".to_owned(),
            FrameKind::ParentMulticlass => "inherited by this multiclass".to_owned(),
            FrameKind::Iteration { variable, value } => {
                let Node::Var(name) = self.node(variable) else { return None };
                format!("where `{}` is {}", self.text(name), self.describe(value))
            }
            FrameKind::Block => return None,
        })
    }
}

/// The start of a value, on one line, for a message.
pub(crate) fn abridged(value: impl fmt::Display) -> String {
    const LONGEST: usize = 60;
    let text = value.to_string().replace('\n', " ");
    let end = text.floor_char_boundary(LONGEST);
    format!("{}{}", &text[..end], if end < text.len() { " ..." } else { "" })
}

fn lossy(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes);
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}
