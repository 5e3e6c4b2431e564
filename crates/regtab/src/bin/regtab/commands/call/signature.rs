//! Reads a signature such as `ptr, ..., f64 -> i32`.

use std::ops::Range;

use regtab_core::{Signature, ValueType};
use regtab_diagnostics::{Diagnostic, FileId, Span};

use crate::codes;

/// A signature, and where each of its types was written.
pub(super) struct Written {
    pub(super) arguments: Types,
    pub(super) results: Types,
    named: Option<usize>,
}

#[derive(Default)]
pub(super) struct Types {
    pub(super) types: Vec<ValueType>,
    pub(super) spans: Vec<Span>,
}

struct Parser<'a> {
    file: FileId,
    text: &'a str,
}

impl Written {
    pub(super) fn parse(file: FileId, text: &str) -> Result<Self, Diagnostic> {
        let parser = Parser { file, text };
        let arrow = text.find("->");
        let (arguments, named) = parser.list(0..arrow.unwrap_or(text.len()), true)?;
        let results = match arrow {
            Some(arrow) => parser.list(arrow + "->".len()..text.len(), false)?.0,
            None => Types::default(),
        };
        Ok(Self { arguments, results, named })
    }

    pub(super) fn signature(&self) -> Signature<'_> {
        let signature = Signature::new(&self.arguments.types, &self.results.types);
        self.named.map_or(signature, |named| signature.variadic(named))
    }
}

impl Parser<'_> {
    /// The types, and how many stand before `...`.
    fn list(
        &self,
        range: Range<usize>,
        may_be_variadic: bool,
    ) -> Result<(Types, Option<usize>), Diagnostic> {
        let mut range = self.trimmed(range);
        let text = &self.text[range.clone()];
        if text.starts_with('(') && text.ends_with(')') {
            range = self.trimmed(range.start + 1..range.end - 1);
        }
        let (mut list, mut named) = (Types::default(), None);
        if matches!(&self.text[range.clone()], "" | "void") {
            return Ok((list, named));
        }
        if let Some(start) = self.text[range.clone()].find(['{', '[']) {
            return Err(self.structure(range.start + start..range.end));
        }
        let mut start = range.start;
        for item in self.text[range].split(',') {
            let mut rest = self.trimmed(start..start + item.len());
            start += item.len() + ",".len();
            // The commas around `...` may be left out.
            if let Some(dots) = self.text[rest.clone()].find("...").map(|dots| rest.start + dots) {
                if dots > rest.start {
                    self.push(&mut list, self.trimmed(rest.start..dots))?;
                }
                if !may_be_variadic || named.replace(list.types.len()).is_some() {
                    let error = Diagnostic::error(codes::BAD_SIGNATURE, "`...` cannot stand here");
                    return Err(
                        error.at(self.span(dots..dots + 3), "it comes once, among the arguments")
                    );
                }
                rest = self.trimmed(dots + "...".len()..rest.end);
                if rest.is_empty() {
                    continue;
                }
            }
            self.push(&mut list, rest)?;
        }
        Ok((list, named))
    }

    fn push(&self, list: &mut Types, range: Range<usize>) -> Result<(), Diagnostic> {
        let name = &self.text[range.clone()];
        let unsigned = name.strip_prefix(['u', 'U']).map(|bits| format!("i{bits}"));
        let ty = ValueType::from_name(unsigned.as_deref().unwrap_or(name));
        list.types.push(ty.ok_or_else(|| self.not_a_type(range.clone()))?);
        list.spans.push(self.span(range));
        Ok(())
    }

    fn not_a_type(&self, range: Range<usize>) -> Diagnostic {
        let name = &self.text[range.clone()];
        if ["struct", "union", "class"].iter().any(|word| name.starts_with(word)) {
            return self.structure(range);
        }
        let known = ValueType::ALL.iter().map(|ty| ty.name());
        let message = if name.is_empty() {
            "a type is missing".to_owned()
        } else {
            format!("`{name}` is not a type")
        };
        let error = Diagnostic::error(codes::BAD_SIGNATURE, message).at(self.span(range), "");
        let words: Vec<_> = name.split_whitespace().collect();
        let error = match name {
            _ if words.len() > 1 && words.iter().all(|word| ValueType::from_name(word).is_some()) => {
                return error.with_help(format!("put commas between types: `{}`", words.join(", ")));
            }
            "float" => error.with_help("write `f32`"),
            "double" => error.with_help("write `f64`, or `f32` where a `double` has 32 bits"),
            "char" | "short" | "int" | "long" | "bool" | "i1" => error.with_help("give its width in memory, as in `i32`"),
            _ if name.contains('*') => error.with_help("write `ptr`"),
            _ if name.starts_with("nxv") || name.contains("vscale") || name.ends_with("_t") => error
                .with_help("a scalable vector is `sv`, `sv2`, `sv4` or `sv8`, by its registers; a predicate is `mask`"),
            _ => error.suggest(name, known.clone()),
        };
        error.with_help(format!("the types are {}", known.collect::<Vec<_>>().join(" ")))
    }

    fn structure(&self, range: Range<usize>) -> Diagnostic {
        Diagnostic::error(codes::STRUCTURE, "structures and arrays by value are not supported")
            .at(self.span(range), "")
            .with_help(
                "each convention takes them apart in its own way, which the rules cannot say",
            )
            .with_help("for one that is passed by its address, write `ptr`")
    }

    fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let text = &self.text[range.clone()];
        let start = range.end - text.trim_start().len();
        start..start + text.trim().len()
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }
}
