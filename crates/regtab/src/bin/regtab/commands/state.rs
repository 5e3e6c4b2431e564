//! `regtab state`.

use regtab::messages::{Failure, Messages};
use regtab::output;
use regtab_core::{Placement, RegId, State, Table};
use regtab_diagnostics::{Diagnostic, Sources};

use crate::description::Description;
use crate::view::columns::printable;
use crate::view::count;
use crate::{codes, number, usage};

/// Write and read registers, starting from a fresh state
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab state x86_64 rax=0x1122334455667788 ah=0 rax
  regtab state arm7tdmi r13=8 cpsr=0xd2 r13")]
pub(crate) struct Args {
    #[command(flatten)]
    description: Description,
    /// NAME prints a register, NAME=VALUE writes it, and NAME:=VALUE does so whatever its mask
    #[arg(value_name = "STEP", required = true, value_parser = step, help_heading = None)]
    steps: Vec<Step>,
}

#[derive(Clone)]
struct Step {
    name: String,
    action: Action,
}

#[derive(Clone)]
enum Action {
    Read,
    Write(Vec<u64>),
    Force(Vec<u64>),
}

impl Args {
    pub(crate) fn run(self, messages: Messages) -> Result<(), Failure> {
        let target = self.description.target(messages)?;
        let table = target.table();
        let registers = self.steps.iter().map(|step| step.register(&table));
        let registers = registers.collect::<Result<Vec<_>, _>>()?;

        let mut state = State::with_words(table, vec![0; table.state_words()]);
        for &(selector, value) in target.assumptions() {
            state.force(selector, value);
        }
        let mut fixed: Vec<_> =
            target.assumptions().iter().map(|&(reg, _)| (reg, state.read(reg))).collect();
        let mut lines = Vec::new();
        for (Step { name, action }, reg) in self.steps.iter().zip(registers) {
            match action {
                Action::Write(value) => state.write_words(reg, value),
                Action::Force(value) => state.force_words(reg, value),
                Action::Read => {
                    let name = printable(&name.to_lowercase());
                    lines.push(format!("{name} = {}", regtab_view::value(&state, &table, reg)));
                }
            }
            for (selector, _) in fixed.extract_if(.., |(reg, value)| state.read(*reg) != *value) {
                messages.warn(&Sources::new(), &[changes_assumed(name, table.name(selector))]);
            }
        }
        output::print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))
    }
}

impl Step {
    fn register(&self, table: &Table<'_>) -> Result<RegId, Diagnostic> {
        let (reg, name) = (usage::register(table, &self.name)?, &self.name);
        let refuse = |message| Err(Diagnostic::error(codes::BAD_STEP, message));
        let bits = table.bits(reg) as usize;
        if table.placement(reg) == Placement::Unknown {
            return refuse(format!("{} does not say where `{name}` lies", table.target()));
        }
        if let Action::Write(value) | Action::Force(value) = &self.action
            && number::width(value) > bits
        {
            let (value, bits) = (regtab_view::hexadecimal(value), count(bits, "bit"));
            return refuse(format!("{value} does not fit in `{name}`, which has {bits}"));
        }
        Ok(reg)
    }
}

fn step(text: &str) -> Result<Step, &'static str> {
    let Some((name, value)) = text.rsplit_once('=') else {
        return Ok(Step { name: text.to_owned(), action: Action::Read });
    };
    let value = number::parse(value).ok_or("expected a value such as 19, 0x13 or 0b10011")?;
    Ok(match name.strip_suffix(':') {
        Some(name) => Step { name: name.to_owned(), action: Action::Force(value) },
        None => Step { name: name.to_owned(), action: Action::Write(value) },
    })
}

fn changes_assumed(written: &str, selector: &str) -> Diagnostic {
    let message = format!("the write to `{written}` changes `{selector}`, but no register moves");
    Diagnostic::warning(codes::CHANGES_ASSUMED, message)
        .with_help(format!("`--assume` has fixed what `{selector}` selects"))
}
