//! Explains the errors of a description that includes the wrong vocabulary, none, or two.
//!
//! One such mistake makes many errors in evaluation. They are replaced by one that names it.

use regtab_diagnostics::{Diagnostic, FileId, Report, Severity, SourceFile, Sources, Span};

use crate::{codes, shipped, slips};

const OURS: &str = "regtab/registers.td";
const LLVMS: &str = "llvm/Target/Target.td";
const USE_LLVMS: &str =
    "start with `include \"llvm/Target/Target.td\"`, and pass `-I` for LLVM's includes";

/// What only LLVM's vocabulary has, and how ours says the same.
const LLVM_ONLY: [(&str, &str); 16] = [
    ("Register<\"", "`Register<32>` takes a width; set its name with `let Name = \"r0\";`"),
    ("RegisterClass<\"", "`RegisterClass<(add R0, R1)>` takes only its members"),
    ("RegisterWithSubRegs", "a register of parts is a `Concat<[High, Low]>`"),
    ("RegisterTuples", "a register of parts is a `Concat<[High, Low]>`"),
    ("SubRegIndex", "a part of a register is a `Slice<Whole, 7, 0>`"),
    ("SubRegs", "a part of a register is a `Slice<Whole, 7, 0>`"),
    ("SubRegIndices", "a part of a register is a `Slice<Whole, 7, 0>`"),
    ("CoveredBySubRegs", "a register of parts is a `Concat<[High, Low]>`"),
    ("DwarfRegNum", "a DWARF number is set with `let Dwarf = 0;`"),
    ("DwarfRegAlias", "a DWARF number is set with `let Dwarf = 0;`"),
    ("HWEncoding", "an encoding is set with `let Encoding = 0;`"),
    ("AsmName", "a name is set with `let Name = \"r0\";`"),
    ("Namespace", "there is no `Namespace`; `Target<\"name\">` names the target"),
    ("isConstant", "a constant has `let Roles = [ConstantZero];`"),
    ("CalleeSavedRegs", "a `CallingConvention` lists what a call preserves"),
    ("InstrInfo", "instructions are not described"),
];

/// The report, with the errors that come of a wrong or missing vocabulary replaced by their cause.
/// [`Reader`](crate::Reader) does this itself.
#[must_use]
pub fn explain_vocabulary(report: &Report) -> Report {
    let sources = report.sources();
    let has =
        |name: &str| sources.files().any(|file| file.name().replace('\\', "/").ends_with(name));
    let (errors, others): (Vec<_>, Vec<_>) =
        report.diagnostics().iter().cloned().partition(|each| {
            each.severity() == Severity::Error
                && each.code().starts_with("E01")
                && each.span().is_some()
        });
    let explained = match (has(OURS), has("Target/Target.td")) {
        _ if errors.is_empty() => None,
        (true, true) => both(sources, &errors),
        (true, false) => {
            llvms_under_ours(sources, &errors).or_else(|| not_included(sources, &errors))
        }
        (false, true) => ours_under_llvms(sources, &errors),
        (false, false) => {
            llvms_not_included(sources, &errors).or_else(|| not_included(sources, &errors))
        }
    };
    match explained {
        Some(explained) => Report::new(sources, others.into_iter().chain(explained)),
        None if has(OURS) => {
            let all = report.diagnostics().iter().cloned();
            Report::new(sources, all.map(|each| slips::explain(each, sources)))
        }
        None => report.clone(),
    }
}

fn both(sources: &Sources, errors: &[Diagnostic]) -> Option<Vec<Diagnostic>> {
    let include_of = |is_wanted: fn(&str) -> bool| {
        let users = sources.ids().filter(|&id| !sources.file(id).is_embedded());
        users
            .flat_map(|id| includes(sources.file(id), id))
            .find(|&name| is_wanted(sources.text(name)))
    };
    let ours = include_of(|name| name.starts_with("regtab/") && !name.starts_with("regtab/llvm"))?;
    let llvms = include_of(|name| name.ends_with("Target.td"))?;
    errors.iter().find(|error| error.code() == "E0103")?;
    let mut places = [(ours, "regtab's vocabulary"), (llvms, "LLVM's vocabulary")];
    places.sort_unstable();
    let message = "this description includes two vocabularies, which both define `Register`";
    let error = Diagnostic::error(codes::TWO_VOCABULARIES, message)
        .at(places[1].0, places[1].1)
        .at(places[0].0, places[0].1)
        .with_help("keep one. What LLVM's cannot say is added with `include \"regtab/llvm.td\"`");
    Some(vec![error])
}

fn llvms_under_ours(sources: &Sources, errors: &[Diagnostic]) -> Option<Vec<Diagnostic>> {
    let translation = |error: &Diagnostic| {
        let span = error.span()?;
        let (text, line) = (sources.text(span), sources.line(span));
        let message = error.message();
        let passes_name = line.contains("Register<")
            && message.starts_with("`width` has type")
            && message.ends_with("of type `string`");
        let is_it = |name: &str| name == text || (name.ends_with('"') && line.contains(name));
        let found = LLVM_ONLY.iter().find(|entry| is_it(entry.0));
        found.or(passes_name.then_some(&LLVM_ONLY[0])).map(|entry| entry.1)
    };
    let first = errors.iter().position(|error| translation(error).is_some())?;
    let mut helps = Vec::new();
    for help in errors.iter().filter_map(translation) {
        if !helps.contains(&help) {
            helps.push(help);
        }
    }
    let help = format!(
        "this is LLVM's vocabulary, but the file includes `{OURS}`, where:\n  {}\n\
         to keep LLVM's, {USE_LLVMS}",
        helps.join("\n  ")
    );
    let others = errors.iter().filter(|error| translation(error).is_none()).cloned();
    Some(std::iter::once(errors[first].clone().with_help(help)).chain(others).collect())
}

fn ours_under_llvms(sources: &Sources, errors: &[Diagnostic]) -> Option<Vec<Diagnostic>> {
    explain_unknown(sources, errors, |error, file| {
        if file == "regtab/llvm.td" {
            return add_include(error, file, sources);
        }
        error.with_help(format!(
            "that is in `{file}`, which cannot be mixed with LLVM's `{LLVMS}`; use one of the two"
        ))
    })
}

/// With no vocabulary nothing else can be right, so one error stands for all.
fn llvms_not_included(sources: &Sources, errors: &[Diagnostic]) -> Option<Vec<Diagnostic>> {
    let main = sources.files().next()?;
    let is_llvms = |name| LLVM_ONLY.iter().any(|entry| entry.0 == name);
    let top = main.name().strip_suffix("RegisterInfo.td");
    let speaks_llvm =
        sources.files().any(|file| LLVM_ONLY.iter().any(|entry| file.text().contains(entry.0)));
    let first = errors.iter().find(|error| {
        unknown_name(sources, error).is_some_and(|name| {
            top.is_some()
                || is_llvms(name)
                || (speaks_llvm && matches!(name, "Register" | "RegisterClass" | "Target"))
        })
    })?;
    (speaks_llvm || unknown_name(sources, first).and_then(defining_file).is_none()).then_some(())?;
    let help = match top {
        Some(top) if !top.is_empty() && !top.ends_with(['/', '\\']) => format!(
            "a `RegisterInfo.td` does not stand alone: name its target's top file, which includes \
             `{LLVMS}`, as in `{top}.td -I llvm-project/llvm/include`"
        ),
        _ => format!("this is LLVM's vocabulary: name the target's top file, or {USE_LLVMS}"),
    };
    Some(vec![first.clone().with_help(help)])
}

fn not_included(sources: &Sources, errors: &[Diagnostic]) -> Option<Vec<Diagnostic>> {
    explain_unknown(sources, errors, |error, file| add_include(error, file, sources))
}

/// Keeps one error for each shipped file whose names are missed, and has `explain` add to it.
fn explain_unknown(
    sources: &Sources,
    errors: &[Diagnostic],
    explain: impl Fn(Diagnostic, &str) -> Diagnostic,
) -> Option<Vec<Diagnostic>> {
    let (mut missed, mut kept) = (Vec::new(), Vec::new());
    for error in errors {
        let file = unknown_name(sources, error).and_then(defining_file);
        match file.filter(|&name| !sources.files().any(|file| file.name().ends_with(name))) {
            Some(file) if missed.contains(&file) => {}
            Some(file) => {
                missed.push(file);
                kept.push(explain(error.clone(), file));
            }
            None => kept.push(error.clone()),
        }
    }
    (!missed.is_empty()).then_some(kept)
}

/// The fix puts it after the comments that head the file.
fn add_include(error: Diagnostic, file: &str, sources: &Sources) -> Diagnostic {
    let Some(id) = error.span().map(Span::file) else { return error };
    let lines = sources.file(id).text().split_inclusive('\n');
    let start = lines.take_while(|line| line.starts_with("//")).map(str::len).sum();
    error
        .with_help(format!("regtab's vocabulary has it: add `include \"{file}\"`"))
        .with_fix(Span::new(id, start..start), format!("include \"{file}\"\n"))
}

fn unknown_name<'a>(sources: &'a Sources, error: &Diagnostic) -> Option<&'a str> {
    error.span().filter(|_| error.code() == "E0101").map(|span| sources.text(span))
}

/// The file of our vocabulary that defines a class of this name.
fn defining_file(name: &str) -> Option<&'static str> {
    let defines = |line: &str| {
        let rest = line.strip_prefix("class ").and_then(|rest| rest.strip_prefix(name));
        rest.is_some_and(|rest| rest.starts_with(['<', ' ', ';']))
    };
    let mut vocabulary = shipped::embedded_files().filter(|file| file.0.matches('/').count() == 1);
    vocabulary.find(|file| file.1.lines().any(defines)).map(|file| file.0)
}

/// The name in each line that starts with an `include`, without its quotes.
fn includes(file: &SourceFile, id: FileId) -> impl Iterator<Item = Span> {
    let mut line_start = 0;
    file.text().split_inclusive('\n').filter_map(move |line| {
        line_start += line.len();
        let (before, rest) = line.split_once('"').filter(|parts| parts.0.trim() == "include")?;
        let start = line_start - line.len() + before.len() + 1;
        Some(Span::new(id, start..start + rest.find('"')?))
    })
}
