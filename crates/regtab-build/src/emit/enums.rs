//! The enums `Reg`, `Role`, `Class` and `Convention`, with their queries.

use std::fmt::Write;

use regtab_core::{Placement, RegId, Table};
use regtab_diagnostics::Diagnostic;
use regtab_lower::{Item, Target};

use super::lookups;
use super::text::{code, doc_comment, fill, paragraphs, wrapped};
use crate::ident::{Namespace, escape};

const SHARED: &str = include_str!("templates/enum.rs.in");
const REG: &str = include_str!("templates/reg.rs.in");
const REG_ROLES: &str = include_str!("templates/reg_roles.rs.in");
const REG_CLASSES: &str = include_str!("templates/reg_classes.rs.in");

/// With full paths, since the user's module may import other macros of these names.
pub(super) const DERIVES: &str = "#[derive(::core::clone::Clone, ::core::marker::Copy, \
    ::core::cmp::PartialEq, ::core::cmp::Eq)]\n";

/// How many slices of an origin a register's documentation spells out.
const MOST_SLICES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Reg,
    Role,
    Class,
    Convention,
}

/// One enum. Each variant is named as its record is.
pub(super) struct Enum {
    kind: Kind,
    variants: Vec<(Item, String)>,
}

impl Enum {
    pub(super) fn new(target: &Target, kind: Kind, errors: &mut Vec<Diagnostic>) -> Self {
        let table = target.table();
        let items: Vec<_> = match kind {
            Kind::Reg => table.registers().map(Item::Register).collect(),
            Kind::Role => table.roles().map(Item::Role).collect(),
            Kind::Class => table.classes().map(Item::Class).collect(),
            Kind::Convention => table.conventions().map(Item::Convention).collect(),
        };
        let (members, mut namespace) = (kind.members(), Namespace::default());
        let variants = items.into_iter().map(|item| {
            let declaration = target.declaration(item);
            let mut ident = escape(&declaration.def);
            // A variant would hide the member of the same name.
            if members.binary_search(&ident.as_str()).is_ok() {
                ident.push('_');
            }
            errors.extend(namespace.claim(&ident, &declaration.def, declaration.span).err());
            (item, ident)
        });
        Self { kind, variants: variants.collect() }
    }

    pub(super) fn variant(&self, index: usize) -> &str {
        &self.variants[index].1
    }

    /// The enum's declaration and its impls, unless it would be empty.
    pub(super) fn emit(&self, target: &Target) -> Option<(String, String)> {
        if self.variants.is_empty() {
            return None;
        }
        let table = target.table();
        let (ty, noun, named, name) = match self.kind {
            Kind::Reg => ("Reg", "register", "register_named", "name"),
            Kind::Role => ("Role", "role", "role_named", "role_name"),
            Kind::Class => ("Class", "register class", "class_named", "class_name"),
            Kind::Convention => {
                ("Convention", "calling convention", "convention_named", "convention_name")
            }
        };
        let mut doc = vec![format!("A {noun} of {}.", code(table.target()))];
        let mut debug = ", ::core::fmt::Debug";
        if self.kind == Kind::Reg {
            doc.extend(paragraphs(&target.declaration(Item::Target).doc));
            // Deriving it is slow for thousands of variants, and the table has the names.
            debug = "";
        }
        let mut out = doc_comment("", doc);
        let _ = write!(
            out,
            "#[rustfmt::skip]\n\
             #[allow(dead_code, non_camel_case_types, unreachable_pub)]\n\
             #[allow(clippy::doc_markdown, clippy::enum_variant_names, clippy::upper_case_acronyms)]\n\
             {DERIVES}\
             #[derive(::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash{debug})]\n\
             #[non_exhaustive]\npub enum {ty} {{\n"
        );
        for (item, ident) in &self.variants {
            let _ =
                writeln!(out, "{}    {ident},", doc_comment("    ", documentation(target, *item)));
        }
        out.push_str("}\n");

        let all = wrapped(8, self.variants.iter().map(|(_, ident)| format!("Self::{ident}")));
        let (id, methods) = (format!("{ty}Id"), self.methods(&table));
        let values = [
            ("Type", ty),
            ("Id", &id),
            ("noun", noun),
            ("named", named),
            ("name", name),
            ("all", &all),
            ("methods", &methods),
        ];
        Some((out, fill(SHARED, &values)))
    }

    fn methods(&self, table: &Table<'_>) -> String {
        let mut methods = self.kind.template().to_owned();
        if self.kind == Kind::Reg {
            methods.push_str(if table.roles().len() == 0 { "" } else { REG_ROLES });
            methods.push_str(if table.classes().len() == 0 { "" } else { REG_CLASSES });
        }
        if self.kind == Kind::Convention && table.conventions().any(|id| table.has_call_rules(id)) {
            methods.push_str(include_str!("templates/convention_place.rs.in"));
        }
        if let (Kind::Convention, Some(default)) = (self.kind, table.default_convention()) {
            let default = self.variant(default.index());
            let _ = write!(
                methods,
                "\n    /// The target's default.\n    pub const DEFAULT: Self = Self::{default};\n"
            );
        }
        methods
    }
}

impl Kind {
    /// The sorted names of the constants and functions that the enum may have.
    pub(super) fn members(self) -> Vec<&'static str> {
        let extra: &[_] = match self {
            Self::Reg => &[REG_ROLES, REG_CLASSES],
            Self::Class => &[lookups::TEMPLATE],
            Self::Role | Self::Convention => &[],
        };
        let lines =
            [SHARED, self.template()].into_iter().chain(extra.iter().copied()).flat_map(str::lines);
        let public = lines.filter(|line| line.trim_start().starts_with("pub "));
        let mut members: Vec<_> =
            public.filter_map(|line| line.split([':', '(']).next()?.rsplit(' ').next()).collect();
        members.extend((self == Self::Convention).then_some("DEFAULT"));
        members.sort_unstable();
        members
    }

    fn template(self) -> &'static str {
        match self {
            Self::Reg => REG,
            Self::Role => include_str!("templates/role.rs.in"),
            Self::Class => include_str!("templates/class.rs.in"),
            Self::Convention => include_str!("templates/convention.rs.in"),
        }
    }
}

/// The user's documentation, and then what the table knows.
fn documentation(target: &Target, item: Item) -> Vec<String> {
    let (table, declaration) = (target.table(), target.declaration(item));
    let mut doc = paragraphs(&declaration.doc);
    match item {
        Item::Register(reg) => doc.push(summary(&table, reg)),
        Item::Class(class) if doc.is_empty() => {
            doc.push(format!("A class of {}.", table.members(class).len()));
        }
        _ if doc.is_empty() => doc.push(format!("{}.", code(&declaration.def))),
        _ => {}
    }
    doc
}

/// A line such as "`ah`: 8 bits, `rax[15:8]`."
fn summary(table: &Table<'_>, reg: RegId) -> String {
    let width = match table.bits(reg) {
        0 => "of unknown width".to_owned(),
        1 => "1 bit".to_owned(),
        bits => format!("{bits} bits"),
    };
    let mut line = format!("{}: {width}", code(table.name(reg)));
    if table.placement(reg) == Placement::Unknown {
        line.push_str(", with no known place");
    } else if table.is_selected(reg) {
        line.push_str(", whose place depends on a selector");
    } else if table.is_composite(reg) {
        line.push_str(", with bits that have no storage");
    } else if !table.is_basis(reg) {
        let mut slices =
            table.slices(reg).map(|s| format!("{}[{}:{}]", table.name(s.register), s.hi, s.lo));
        let mut shown: Vec<_> = slices.by_ref().take(MOST_SLICES).collect();
        shown.extend(slices.next().map(|_| "...".to_owned()));
        let trust = if table.placement(reg) == Placement::Exact { "" } else { " by convention" };
        let _ = write!(line, ", {}{trust}", code(&shown.join(" ")));
    }
    line + "."
}
