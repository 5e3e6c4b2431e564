//! Response files: `@file` stands for the arguments in that file.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use regtab_records::{Disk, Files};

/// Files may name one another, so a few could stand for arguments without end.
const MOST_FILES: usize = 1000;

/// The arguments, and the files that were read for them. As in LLVM, an `@name` for which there is no
/// file stays as it is.
pub(crate) fn expand(
    arguments: impl Iterator<Item = OsString>,
) -> Result<(Vec<OsString>, Vec<PathBuf>), String> {
    let mut pending: Vec<_> = arguments.collect();
    pending.reverse();
    let (mut expanded, mut files_read) = (Vec::new(), Vec::new());
    while let Some(argument) = pending.pop() {
        let Some(name) = argument.to_str().and_then(|text| text.strip_prefix('@')) else {
            expanded.push(argument);
            continue;
        };
        match Disk.open(Path::new(name)) {
            Ok(_) if files_read.len() == MOST_FILES => {
                return Err(format!("the response file `{name}` names itself, or too many others"));
            }
            Ok(file) => {
                files_read.push(name.into());
                pending.extend(split(file.text()).into_iter().rev().map(OsString::from));
            }
            Err(error) if error.kind() == ErrorKind::NotFound => expanded.push(argument),
            Err(error) => return Err(format!("cannot read the response file `{name}`: {error}")),
        }
    }
    Ok((expanded, files_read))
}

/// Cuts at blanks outside quotes. A backslash escapes what follows, except in Windows' paths.
fn split(text: &str) -> Vec<String> {
    let (mut arguments, mut current, mut quote) = (Vec::new(), None::<String>, None);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        if quote.is_none() && character.is_ascii_whitespace() {
            arguments.extend(current.take());
            continue;
        }
        let argument = current.get_or_insert_default();
        match character {
            '\\' => {
                let escaped = characters.next_if(|&next| !cfg!(windows) || next == '"');
                argument.push(escaped.unwrap_or('\\'));
            }
            '"' | '\'' if quote.is_none() => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => argument.push(character),
        }
    }
    arguments.extend(current);
    arguments
}
