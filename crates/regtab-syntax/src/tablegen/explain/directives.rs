//! Habits in includes, preprocessor directives and comments.

use super::{Advice, Words};
use crate::tablegen::LexemeKind;

const DIRECTIVES: &str = "the directives are `#define`, `#ifdef`, `#ifndef`, `#else` and `#endif`";
const GUARD: &str = "guard the file with `#ifndef NAME`, `#define NAME` and `#endif`";

pub(super) fn advise(words: &Words<'_>) -> Option<Advice> {
    let starts_construct = words.first == 0;
    match words.text(0) {
        ";" if words.text(-2) == "include" && words.kind(-1) == Some(LexemeKind::String) => {
            Some(words.replace(0..1, "", "no `;` follows an `include`; remove it"))
        }
        "#" if starts_construct => Some(after_hash(words)),
        "`" => after_backtick(words),
        "-" if starts_construct && words.are(0, "- -") && words.touches_previous(1) => {
            Some(words.replace(0..2, "//", "a comment starts with `//`"))
        }
        "import" | "use" | "using" | "require" | "from" | "mod" if words.wants("a statement") => {
            let help = "another file is read with `include \"file.td\"`, which takes no `;`";
            let end = if words.text(2) == ";" { 3 } else { 2 };
            Some(if words.kind(1) == Some(LexemeKind::String) {
                words.replace(0..end, format!("include {}", words.text(1)), help)
            } else {
                Advice::say(help)
            })
        }
        _ => None,
    }
}

fn after_hash(words: &Words<'_>) -> Advice {
    let is_joined = words.touches_previous(1);
    match words.text(1) {
        "include" => hash_include(words),
        "define" | "ifdef" | "ifndef" | "else" | "endif" if !is_joined => {
            words.rewrite(0..2, format!("#{}", words.text(1)), "no space follows a directive's `#`")
        }
        "define" | "ifdef" | "ifndef" | "else" | "endif" => {
            Advice::say("a directive stands on a line of its own, as in `#ifdef NAME`")
        }
        "if" if is_joined => hash_if(words),
        "elif" | "elseif" | "elifdef" if is_joined => {
            Advice::say("write `#else`, and then another `#ifdef` with an `#endif` of its own")
        }
        "pragma" if words.text(2) == "once" => Advice::say(GUARD),
        "error" | "warning" if is_joined => {
            Advice::say("`assert false, \"why\";` is an error, and `dump \"text\";` a note")
        }
        "[" if is_joined => Advice::say("TableGen has no attributes; give the record a field"),
        _ if is_joined && words.is_name(1) => Advice::say(DIRECTIVES),
        _ => words.replace(0..1, "//", "a comment starts with `//`"),
    }
}

fn hash_include(words: &Words<'_>) -> Advice {
    let Some(close) = words.closer(2).filter(|_| words.text(2) == "<") else {
        return words.replace(0..2, "include", "write `include` without the `#`");
    };
    let include = format!("include \"{}\"", words.between(3..close));
    words.rewrite(0..close + 1, include, "`include` takes no `#`, and a name in quotes")
}

fn hash_if(words: &Words<'_>) -> Advice {
    let line = words.rest_of_line(0);
    let condition = line["#if".len()..].trim();
    let (directive, test) = match condition.strip_prefix('!') {
        Some(test) => ("#ifndef", test.trim_start()),
        None => ("#ifdef", condition),
    };
    let name = test.strip_prefix("defined").unwrap_or(test).trim_matches([' ', '(', ')']);
    let help = "macros have no values: test one with `#ifdef NAME` or `#ifndef NAME`, \
                and a value with `if condition then { ... }`";
    if crate::is_macro_name(name) {
        words.replace_bytes(0, line.len(), format!("{directive} {name}"), help)
    } else {
        Advice::say(help)
    }
}

/// Verilog's directives.
fn after_backtick(words: &Words<'_>) -> Option<Advice> {
    match words.text(1) {
        "include" => Some(words.replace(0..1, "", "write `include` without the backtick")),
        "define" | "ifdef" | "ifndef" | "else" | "endif" => {
            Some(words.rewrite(0..2, format!("#{}", words.text(1)), "a directive starts with `#`"))
        }
        _ => None,
    }
}
