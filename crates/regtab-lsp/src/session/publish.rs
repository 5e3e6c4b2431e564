//! Publishes each file's diagnostics whole, and only when they or its version have changed.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use gen_lsp_types::{Diagnostic, PublishDiagnosticsParams as Publication};

use super::evaluations::{Evaluations, State};
use crate::features::diagnostics;
use crate::protocol::Output;
use crate::workspace::World;

/// What the client shows for each file.
#[derive(Default)]
pub(super) struct Published(BTreeMap<PathBuf, Publication>);

impl Published {
    pub(super) fn update(
        &mut self,
        evaluations: &Evaluations,
        world: &World,
        output: &mut Output<'_>,
    ) -> io::Result<()> {
        let buffers = &world.editor.buffers;
        // An open file shows what its own root says, and another what any root says.
        let mut wanted = BTreeMap::<&Path, Vec<Diagnostic>>::new();
        for (snapshot, _) in evaluations.snapshots().filter(|&(_, is_current)| is_current) {
            let mut found = diagnostics::by_file(snapshot, world);
            for path in buffers.keys() {
                let own = found.remove(path.as_path()).unwrap_or_default();
                if matches!(evaluations.state(path), State::Current(its) if its.root == snapshot.root)
                {
                    wanted.insert(path, own);
                }
            }
            for (path, diagnostics) in found {
                let all = wanted.entry(path).or_default();
                let new: Vec<_> =
                    diagnostics.into_iter().filter(|each| !all.contains(each)).collect();
                all.extend(new);
            }
        }

        let is_undecided = |path: &Path| {
            buffers.contains_key(path)
                || evaluations
                    .snapshots()
                    .any(|(snapshot, is_current)| !is_current && snapshot.reads(path))
        };
        let is_gone =
            |path: &PathBuf, _: &mut _| !wanted.contains_key(path.as_path()) && !is_undecided(path);
        for (_, old) in self.0.extract_if(.., is_gone) {
            send(output, &Publication { uri: old.uri, version: None, diagnostics: Vec::new() })?;
        }
        for (path, diagnostics) in wanted {
            let version = buffers.get(path).map(|buffer| buffer.version);
            let publication = Publication { uri: world.editor.uri(path), version, diagnostics };
            if self.0.get(path) != Some(&publication) {
                send(output, &publication)?;
                self.0.insert(path.to_owned(), publication);
            }
        }
        Ok(())
    }

    /// A client waits for a document that it has opened anew, even at a version it had before.
    pub(super) fn forget_version(&mut self, path: &Path) {
        self.0.get_mut(path).into_iter().for_each(|old| old.version = None);
    }
}

fn send(output: &mut Output<'_>, publication: &Publication) -> io::Result<()> {
    output.notify("textDocument/publishDiagnostics", publication)
}
