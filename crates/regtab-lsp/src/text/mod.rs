//! One version of one file, and what can be told from it alone.

mod declared;
mod lines;
mod node;
mod outline;
mod site;
mod tokens;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use gen_lsp_types::{Position, Range};
use regtab_diagnostics::SourceFile;
use regtab_index::narrow;

pub(crate) use declared::Declared;
pub(crate) use lines::{Lines, utf16_length};
pub(crate) use node::Node;
pub(crate) use outline::NodeKind;
use outline::Outline;
pub(crate) use site::{Bracket, Site, Slot};
pub(crate) use tokens::{Token, comments};

/// A file's text, decoded as the compiler decodes it. That leaves lines and columns as they were.
pub(crate) struct Text {
    path: PathBuf,
    source: Arc<SourceFile>,
    lines: OnceLock<Lines>,
    tokens: OnceLock<Vec<tokens::Entry>>,
    outline: OnceLock<Outline>,
}

/// A range of bytes in a [`Text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Extent {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// An extent with its text.
#[derive(Clone, Copy)]
pub(crate) struct TextPlace<'a> {
    pub(crate) text: &'a Text,
    pub(crate) extent: Extent,
}

impl Text {
    pub(crate) fn new(path: PathBuf, source: Arc<SourceFile>) -> Arc<Self> {
        let (lines, tokens, outline) = Default::default();
        Arc::new(Self { path, source, lines, tokens, outline })
    }

    /// From an editor's buffer.
    pub(crate) fn from_buffer(path: &Path, contents: &str) -> Arc<Self> {
        // Decoding drops a byte-order mark, but an editor that sends one counts it as a column.
        let contents = match contents.strip_prefix('\u{FEFF}') {
            Some(rest) => format!(" {rest}"),
            None => contents.to_owned(),
        };
        Self::new(path.to_owned(), Arc::new(SourceFile::at_path(path, contents.into_bytes())))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn source(&self) -> &Arc<SourceFile> {
        &self.source
    }

    pub(crate) fn as_str(&self) -> &str {
        self.source.text()
    }

    pub(crate) fn slice(&self, extent: Extent) -> &str {
        self.as_str().get(extent.start as usize..extent.end as usize).unwrap_or_default()
    }

    pub(crate) fn place(&self, extent: Extent) -> TextPlace<'_> {
        TextPlace { text: self, extent }
    }

    pub(crate) fn offset(&self, position: Position) -> u32 {
        self.lines().offset(self.as_str(), position)
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        self.lines().position(self.as_str(), offset)
    }

    pub(crate) fn extent(&self, range: Range) -> Extent {
        Extent { start: self.offset(range.start), end: self.offset(range.end) }
    }

    pub(crate) fn range(&self, extent: Extent) -> Range {
        Range::new(self.position(extent.start), self.position(extent.end))
    }

    pub(crate) fn line(&self, line: u32) -> &str {
        self.lines().line(self.as_str(), line)
    }

    pub(crate) fn prepare(&self) {
        self.outline();
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(self.as_str()))
    }

    /// Most files are only ever outlined, so this keeps no tokens.
    fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| match self.tokens.get() {
            Some(tokens) => Outline::new(self.as_str(), tokens),
            None => Outline::new(self.as_str(), &tokens::scan(self.as_str())),
        })
    }
}

impl Extent {
    pub(crate) fn at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// Whether they overlap or meet.
    pub(crate) fn touches(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    pub(crate) fn covers(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    fn moved_to(self, start: u32) -> Self {
        Self { start, end: start + (self.end - self.start) }
    }
}

impl From<std::ops::Range<usize>> for Extent {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self { start: narrow(range.start), end: narrow(range.end) }
    }
}

impl<'a> TextPlace<'a> {
    pub(crate) fn as_str(self) -> &'a str {
        self.text.slice(self.extent)
    }

    pub(crate) fn range(self) -> Range {
        self.text.range(self.extent)
    }

    /// Orders places, and tells them apart.
    pub(crate) fn key(self) -> (&'a Path, Extent) {
        (self.text.path(), self.extent)
    }

    /// As `X86.td:12`.
    pub(crate) fn describe(self) -> String {
        let name = self.text.path.file_name().unwrap_or_default();
        format!("{}:{}", name.display(), self.range().start.line + 1)
    }

    /// The same characters in another version of the file, unless they were edited.
    pub(crate) fn follow(self, other: &Text) -> Option<TextPlace<'_>> {
        let Self { text, extent } = self;
        if std::ptr::eq(text, other) {
            return Some(other.place(extent));
        }
        let (old, new) = (text.as_str().as_bytes(), other.as_str().as_bytes());
        if new.starts_with(old.get(..extent.end as usize)?) {
            return Some(other.place(extent));
        }
        let rest = old.get(extent.start as usize..)?;
        if new.ends_with(rest) {
            return Some(other.place(extent.moved_to(narrow(new.len() - rest.len()))));
        }
        // There are edits on both sides, so take the nearest line that reads the same.
        let start = text.position(extent.start);
        let same = (0..other.lines().count()).filter(|&at| other.line(at) == text.line(start.line));
        let line = same.min_by_key(|line| line.abs_diff(start.line))?;
        let found = other.place(extent.moved_to(other.offset(Position { line, ..start })));
        (found.as_str() == self.as_str()).then_some(found)
    }
}
