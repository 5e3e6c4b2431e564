//! Warns of a macro that looks like one of a description's options, and is none of them.
//!
//! A macro has no value, so `VLEN_384` is no wrong length to TableGen, but a name that nothing asks
//! for. Without a warning the usual length would be taken in silence.

use regtab_diagnostics::{Diagnostic, Sources, Span};

use crate::codes;

/// `given` are the macros of `-D`. Those of `#define` are found in the sources.
pub(crate) fn unknown_options(sources: &Sources, given: &[String]) -> Vec<Diagnostic> {
    let (mut tested, mut defined) = (Vec::new(), Vec::new());
    for (directive, span) in directives(sources) {
        match (directive, sources.text(span)) {
            ("ifdef" | "ifndef", name) if !tested.contains(&name) => tested.push(name),
            ("define", name) if !sources.file(span.file()).is_embedded() => {
                defined.push((name, Some(span)));
            }
            _ => {}
        }
    }
    let all = given.iter().map(|name| (name.as_str(), None)).chain(defined);
    let untested = all.filter(|(name, _)| !tested.contains(name));
    untested.filter_map(|(name, span)| warning(name, span, &tested)).collect()
}

fn warning(name: &str, span: Option<Span>, tested: &[&str]) -> Option<Diagnostic> {
    const MOST_SHOWN: usize = 8;
    let is_alike = |other: &&str| stem(other).eq_ignore_ascii_case(stem(name));
    let alike: Vec<_> = tested.iter().copied().filter(is_alike).collect();
    let options = match alike[..] {
        [] => return None,
        [first, .., last] if alike.len() > MOST_SHOWN => format!("{first} to {last}"),
        _ => alike.join(", "),
    };
    let message = format!("the macro `{name}` has no effect, since nothing tests it");
    let warning = Diagnostic::warning(codes::UNKNOWN_OPTION, message)
        .with_help(format!("the description tests {options}"));
    Some(span.into_iter().fold(warning, |warning, span| warning.at(span, "")))
}

/// `VLEN` of `VLEN_256`.
fn stem(name: &str) -> &str {
    name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '_')
}

/// Each line such as `#ifdef NAME`, as its word and the place of its name.
fn directives(sources: &Sources) -> impl Iterator<Item = (&str, Span)> {
    sources.ids().flat_map(|id| {
        let mut line_end = 0;
        sources.file(id).text().split_inclusive('\n').filter_map(move |line| {
            line_end += line.len();
            let (word, rest) = line.trim_start().strip_prefix('#')?.split_once([' ', '\t'])?;
            let rest = rest.trim_start();
            let length =
                rest.bytes().take_while(|&b| b.is_ascii_alphanumeric() || b == b'_').count();
            let start = line_end - rest.len();
            Some((word, Span::new(id, start..start + length)))
        })
    })
}
