//! Cuts the diagnostics of lowering down to what a reader can take in.

use regtab_diagnostics::{Diagnostic, MOST_ERRORS, Severity};
use rustc_hash::FxHashMap;

/// The first diagnostic of each code at each place, errors first. Each says how many it stands for,
/// and the last says how many found no room.
pub(crate) fn summarize(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.sort_by_key(|each| !is_error(each));
    let (mut distinct, mut positions) = (Vec::new(), FxHashMap::default());
    for diagnostic in found {
        let place = (diagnostic.code(), diagnostic.span());
        let position = *positions.entry(place).or_insert_with(|| {
            distinct.push((diagnostic, 0_usize));
            distinct.len() - 1
        });
        distinct[position].1 += 1;
    }
    let mut all = distinct.into_iter().map(|(diagnostic, count)| match count - 1 {
        0 => diagnostic,
        more => diagnostic.with_help(format!("this place has {more} more of the same kind")),
    });
    let mut shown: Vec<_> = all.by_ref().take(MOST_ERRORS).collect();
    if let Some(rest) = count_in_words(all) {
        let last = shown.pop().map(|last| last.with_help(format!("not shown: {rest}")));
        shown.extend(last);
    }
    shown
}

/// As `3 more errors and 1 more warning`, unless there are none.
fn count_in_words(rest: impl Iterator<Item = Diagnostic>) -> Option<String> {
    let (errors, warnings): (Vec<_>, Vec<_>) = rest.partition(is_error);
    let counts = [(errors.len(), "error"), (warnings.len(), "warning")].into_iter();
    let words: Vec<_> = counts
        .filter(|&(count, _)| count > 0)
        .map(|(count, noun)| format!("{count} more {noun}{}", if count == 1 { "" } else { "s" }))
        .collect();
    (!words.is_empty()).then(|| words.join(" and "))
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}
