//! The register file: a plain struct, with accessors whose masks are all known here.

mod accessors;
mod code;
mod dump;
mod routes;

use std::fmt::Write;

use regtab_core::RegId;
use regtab_diagnostics::{Diagnostic, Report};
use regtab_lower::Target;

use self::code::Rust;
use super::enums::{Enum, Kind};
use super::expression::{Dialect, Printer};
use super::text::{Literal, code, fill, lines, wrapped};
use crate::Error;
use crate::codes::BAD_OPTION;
use crate::ident::escape;
use crate::plan::code::{Int, Width};
use crate::plan::layout::{Field, Holder, Layout};
use crate::plan::{Plan, stored};

/// The names of types that generated source has or needs already.
const TAKEN: &[&str] = &[
    "Class",
    "Clone",
    "Convention",
    "Default",
    "ExactSizeIterator",
    "From",
    "Gdb",
    "Iterator",
    "None",
    "Option",
    "Reg",
    "Result",
    "Role",
    "Some",
    "State",
    "TABLE",
];

/// The options of a register file: a struct with a getter and a setter for each register.
///
/// [`Config::register_file`](crate::Config::register_file) is the way to it in a build script.
#[derive(Clone, Debug)]
#[must_use]
pub struct RegisterFile {
    name: String,
    has_serde: bool,
}

struct Emitter<'e> {
    target: &'e Target,
    plan: &'e Plan,
    reg: Enum,
    printer: Printer<'e, Rust>,
}

impl RegisterFile {
    /// A register file whose type has this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), has_serde: false }
    }

    /// Also implements serde's traits, which needs the feature `serde` of `regtab-core`.
    pub fn serde(self, is_wanted: bool) -> Self {
        Self { has_serde: is_wanted, ..self }
    }

    /// The source that [`emit`](crate::emit) gives, and then the register file.
    ///
    /// # Errors
    /// As that function. Also if the type cannot have its name, two accessors would have one, or
    /// the file would be too large.
    pub fn emit(&self, target: &Target) -> Result<String, Error> {
        self.check_name()?;
        let mut source = super::emit(target)?;
        let plan = Plan::new(target).map_err(|error| Report::new(target.sources(), [error]))?;
        let reg = Enum::new(target, Kind::Reg, &mut Vec::new());
        let mut emitter =
            Emitter { target, plan: &plan, reg, printer: Printer::new(Rust, &plan.layout) };
        let errors = emitter.collisions();
        if !errors.is_empty() {
            return Err(Report::new(target.sources(), errors).into());
        }
        let items = emitter.items(&self.name);
        source.extend(["\n", &emitter.declaration(&self.name), "\n"]);
        source.push_str(&fill(include_str!("../templates/scope.rs.in"), &[("items", &items)]));
        if self.has_serde {
            let _ = writeln!(source, "\nregtab_core::file_v1::impl_serde!({});", self.name);
        }
        Ok(source)
    }

    fn check_name(&self) -> Result<(), Diagnostic> {
        let name = &self.name;
        let fault = if !name.starts_with(|first: char| first.is_ascii_uppercase())
            || escape(name) != *name
        {
            "it must be an identifier that starts with a capital letter"
        } else if TAKEN.contains(&name.as_str()) || name.starts_with("LOOKUP_") {
            "generated source uses that name"
        } else {
            return Ok(());
        };
        let message =
            format!("a register file cannot be called `{}`: {fault}", name.escape_debug());
        Err(Diagnostic::error(BAD_OPTION, message).with_help("the usual name is `Registers`"))
    }
}

impl Emitter<'_> {
    fn declaration(&self, name: &str) -> String {
        let (table, layout) = (self.target.table(), &self.plan.layout);
        let mut fields = String::new();
        for field in &layout.fields {
            let int = format!("::core::primitive::u{}", field.int.bits());
            let ty = if field.is_array() { format!("[{int}; {}]", field.words.len()) } else { int };
            let _ = writeln!(
                fields,
                "    /// {}\n    {}: {ty},",
                field.contents(&table, code),
                escape(&field.name)
            );
        }
        if layout.padding > 0 {
            let _ = writeln!(
                fields,
                "    {}: [::core::primitive::u8; {}],",
                Layout::PADDING,
                layout.padding
            );
        }
        let values = [("Type", name), ("target", &code(table.target())), ("fields", &fields)];
        fill(include_str!("../templates/file_struct.rs.in"), &values)
    }

    /// Everything that stands in the scope of its own.
    fn items(&mut self, name: &str) -> String {
        let (plan, table) = (self.plan, self.target.table());
        let mut accessors = Vec::new();
        for register in &plan.registers {
            accessors.extend(self.register_accessors(register));
        }
        for class in &plan.classes {
            accessors.extend(self.class_accessors(class));
        }
        accessors.extend(self.switches());
        let arms = self.arms();

        let dump = dump::lines(&table);
        let widest = dump.keys().map(|&reg| Width(table.bits(reg)).words()).max().unwrap_or(1);
        let dump = dump.iter().map(|(&reg, flags)| {
            format!("({}, &[{}])", self.variant(reg), self.variants(flags.iter().copied()))
        });
        let mut saved: Vec<_> = stored(&table).collect();
        saved.sort_by_key(|&reg| table.name(reg));
        let loads = (0..plan.switches.len()).map(|number| format!("file.__load_{number}();"));

        let values = [
            ("Type", name),
            ("size", &plan.layout.size.to_string()),
            ("reset", &self.initializers(reset_value)),
            ("accessors", &lines(4, accessors)),
            ("read", &arms.read),
            ("write", &arms.write),
            ("readWords", &arms.read_words),
            ("writeWords", &arms.write_words),
            ("force", &arms.force),
            ("extents", &self.extents()),
            ("words", &widest.to_string()),
            ("saved", &wrapped(8, saved.into_iter().map(|reg| self.variant(reg)))),
            ("dump", &wrapped(8, dump)),
            ("gathered", &self.initializers(|field| self.gathered(field))),
            ("loads", &lines(8, loads)),
            ("lookups", &self.lookups()),
        ];
        fill(include_str!("../templates/file.rs.in"), &values)
    }

    /// The fields of a struct expression.
    fn initializers(&self, value: impl Fn(&Field) -> String) -> String {
        let layout = &self.plan.layout;
        let fields =
            layout.fields.iter().map(|field| format!("{}: {},", escape(&field.name), value(field)));
        let padding =
            (layout.padding > 0).then(|| format!("{}: [0; {}],", Layout::PADDING, layout.padding));
        lines(12, fields.chain(padding))
    }

    /// A field's value in the `State` called `state`.
    fn gathered(&self, field: &Field) -> String {
        let registers = field.holders.iter().filter_map(|holder| match *holder {
            Holder::Register(reg) => Some(reg),
            Holder::Bank(_) => None,
        });
        let (registers, bits) = (self.variants(registers), field.int.bits());
        match field.int {
            // Loading the bank sets it.
            _ if registers.is_empty() => "0".to_owned(),
            _ if !field.is_array() => format!("state.read({registers}) as u{bits}"),
            Int::U64 => format!("file_v1::gather(state, &[{registers}])"),
            _ => format!("file_v1::gather(state, &[{registers}]).map(|word| word as u{bits})"),
        }
    }

    fn extents(&self) -> String {
        let mut rows = vec!["[0; 3]".to_owned(); self.target.table().register_count()];
        for (id, extent) in
            self.plan.registers.iter().filter_map(|each| Some((each.id, each.extent?)))
        {
            let big_endian = extent
                .big_endian_offset
                .map_or("NO_OFFSET".to_owned(), |offset| offset.to_string());
            rows[id.index()] =
                format!("[{}, {}, {big_endian}]", extent.size, extent.little_endian_offset);
        }
        wrapped(12, rows)
    }

    fn lookups(&self) -> String {
        let mut out = String::new();
        for (name, items) in self.printer.lookups() {
            let (bits, count) = (Int::holding_all(items).bits(), items.len());
            let _ = write!(
                out,
                "\nconst {name}: &[u{bits}; {count}] = &[\n{}];\n",
                wrapped(4, items.iter().map(Literal))
            );
        }
        out
    }

    fn variant(&self, reg: RegId) -> String {
        format!("Reg::{}", self.reg.variant(reg.index()))
    }

    fn variants(&self, registers: impl Iterator<Item = RegId>) -> String {
        registers.map(|reg| self.variant(reg)).collect::<Vec<_>>().join(", ")
    }
}

fn reset_value(field: &Field) -> String {
    let words: Vec<_> = field.words.iter().map(|word| Rust::hexadecimal(word.reset)).collect();
    match &words[..] {
        [word] => word.clone(),
        [first, rest @ ..] if rest.iter().all(|word| word == first) => {
            format!("[{first}; {}]", words.len())
        }
        _ => format!("[{}]", words.join(", ")),
    }
}
