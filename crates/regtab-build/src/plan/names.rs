//! The names of accessors, before a language adds its prefixes and minds its keywords.

use regtab_core::{ClassId, RegId};
use regtab_lower::{Item, Target, snake_case};
use rustc_hash::FxHashSet;

use crate::ident::spelled;

/// Letters, digits and underscores, in lower case. Two may be equal; an emitter reports that.
pub(super) struct Stems {
    registers: Vec<String>,
    /// The name of each class, and that of its accessors.
    classes: Vec<[String; 2]>,
}

impl Stems {
    pub(super) fn new(target: &Target) -> Self {
        let table = target.table();
        let registers = table.registers().map(|reg| {
            let (name, def) = (table.name(reg), table.def_name(reg));
            // The record's name tells words apart, and is the better one for `af'` or `$0`.
            let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
                && spelled(name) == name;
            stem(if is_plain && !name.eq_ignore_ascii_case(def) { name } else { def })
        });
        let registers: Vec<_> = registers.collect();
        let taken: FxHashSet<_> = registers.iter().collect();
        let classes = table.classes().map(|class| {
            let stem = stem(&target.declaration(Item::Class(class)).def);
            [stem.clone(), if taken.contains(&stem) { stem + "_at" } else { stem }]
        });
        Self { classes: classes.collect(), registers }
    }

    pub(super) fn register(&self, reg: RegId) -> &str {
        &self.registers[reg.index()]
    }

    pub(super) fn class(&self, class: ClassId) -> &str {
        &self.classes[class.index()][1]
    }

    pub(super) fn class_name(&self, class: ClassId) -> &str {
        &self.classes[class.index()][0]
    }

    pub(super) fn register_count(&self) -> usize {
        self.registers.len()
    }
}

fn stem(name: &str) -> String {
    spelled(&snake_case(name))
}
