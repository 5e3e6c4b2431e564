//! The command line. LLVM's rules differ from clap's, so it is respelled first.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{BoolishValueParser, OsStringValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, Parser};
use regtab::messages::Messages;
use regtab_records::Limit;

use crate::action::Action;
use crate::response;

const ACTIONS: [(&str, Action); 6] = [
    ("print-records", Action::PrintRecords),
    ("dump-json", Action::DumpJson),
    ("null-backend", Action::NullBackend),
    ("print-enums", Action::PrintEnums),
    ("print-sets", Action::PrintSets),
    ("print-detailed-records", Action::PrintDetailedRecords),
];

const AFTER_HELP: &str = "\
Actions:
      --print-records           Print all classes and defs (the default)
      --print-detailed-records  Print them with the line that each field comes from
      --dump-json               Print all defs as JSON
      --null-backend            Evaluate, and print nothing
      --print-enums             Print the names of the defs of --class
      --print-sets              Print the members of each def of the class Set

Every flag may be written with one dash or two. @FILE reads more arguments from FILE.

Examples:
  regtab-tblgen -I llvm/include -I llvm/lib/Target/X86 llvm/lib/Target/X86/X86.td
  regtab-tblgen --dump-json ops.td -o ops.json -d ops.d --write-if-changed";

/// Evaluates TableGen, in place of llvm-tblgen
#[derive(Parser)]
#[command(name = "regtab-tblgen", version, after_help = AFTER_HELP, args_override_self = true)]
pub(crate) struct Flags {
    /// The .td file; - is standard input
    #[arg(default_value = "-")]
    pub(crate) input: PathBuf,
    /// Look for includes in DIR
    #[arg(short = 'I', value_name = "DIR", value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub(crate) include_dirs: Vec<PathBuf>,
    /// Define a preprocessor macro
    #[arg(short = 'D', value_name = "NAME")]
    pub(crate) defines: Vec<String>,
    /// Write to FILE
    #[arg(short = 'o', value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// List the files read in FILE, as a rule for make or ninja
    #[arg(short = 'd', value_name = "FILE", requires = "output")]
    pub(crate) depfile: Option<PathBuf>,
    /// The class for --print-enums
    #[arg(long, value_name = "NAME", required_if_eq("action", "print-enums"))]
    pub(crate) class: Option<String>,
    /// Leave the output file alone if it would not change
    #[arg(long)]
    pub(crate) write_if_changed: bool,
    /// Do not warn of unused template arguments
    #[arg(long)]
    pub(crate) no_warn_on_unused_template_args: bool,
    /// Print how long each phase took
    #[arg(long)]
    pub(crate) time_phases: bool,
    /// Change a limit on evaluation, as in records=8000000
    #[arg(long, value_name = "NAME=N", value_parser = regtab::records::parse_limit)]
    pub(crate) limit: Vec<(Limit, u64)>,
    #[arg(long, hide = true)]
    action: Option<String>,
    /// LLVM's build passes it to every action, and none of ours writes C++.
    #[arg(long, hide = true, action = ArgAction::Set, value_parser = BoolishValueParser::new())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    long_string_literals: Option<bool>,
    #[command(flatten)]
    pub(crate) messages: Messages,
    #[arg(skip)]
    pub(crate) response_files: Vec<PathBuf>,
}

impl Flags {
    /// It exits on wrong usage.
    pub(crate) fn read(arguments: impl Iterator<Item = OsString>) -> Self {
        let mut command = Self::command();
        command.build();
        let mut are_flags_over = false;
        let mut respelled = Vec::new();
        let (arguments, response_files) = response::expand(arguments)
            .unwrap_or_else(|message| command.error(ErrorKind::Io, message).exit());
        let mut arguments = arguments.into_iter().peekable();
        while let Some(argument) = arguments.next() {
            are_flags_over |= argument == "--";
            match argument.to_str().filter(|text| text.starts_with('-') && !are_flags_over) {
                // LLVM's takes no value, and ours does.
                Some("-color" | "--color") => {
                    let when = arguments.next_if(|next| {
                        ["auto", "always", "never"].iter().any(|when| next == when)
                    });
                    respelled.extend(["--color".into(), when.unwrap_or_else(|| "always".into())]);
                }
                Some(flag) => respelled.extend(respell(flag, &mut command).map(OsString::from)),
                None => respelled.push(argument),
            }
        }
        Self { response_files, ..Self::parse_from(respelled) }
    }

    pub(crate) fn action(&self) -> Action {
        let chosen = ACTIONS.iter().find(|action| Some(action.0) == self.action.as_deref());
        chosen.map_or(Action::PrintRecords, |action| action.1)
    }
}

/// `None` for a switch that is turned off, as in `--time-phases=false`.
fn respell(flag: &str, command: &mut clap::Command) -> Option<String> {
    let bare = flag.strip_prefix("--").unwrap_or(&flag[1..]);
    let (name, value) =
        bare.split_once('=').map_or((bare, None), |(name, value)| (name, Some(value)));
    if ACTIONS.iter().any(|action| action.0 == bare) {
        return Some(format!("--action={bare}"));
    }
    if name.starts_with("gen-") || name.starts_with("print-") || name.starts_with("dump-") {
        let supported = ACTIONS.map(|action| format!("--{}", action.0)).join(", ");
        let message = format!(
            "the action `--{name}` is not supported; the supported actions are {supported}"
        );
        command.error(ErrorKind::UnknownArgument, message).exit();
    }
    let long = command.get_arguments().find(|argument| argument.get_long() == Some(name));
    let switch = match value {
        Some("0" | "false" | "False" | "FALSE") => Some(false),
        Some("1" | "true" | "True" | "TRUE") => Some(true),
        _ => None,
    };
    Some(match (long.map(|long| long.get_action().takes_values()), switch) {
        (_, Some(is_on)) if name == "color" => {
            format!("--color={}", if is_on { "always" } else { "never" })
        }
        (Some(false), Some(is_on)) => is_on.then(|| format!("--{name}"))?,
        (None, _) if name.len() <= 1 || name.starts_with(['I', 'D']) => format!("-{bare}"),
        _ => format!("--{bare}"),
    })
}
