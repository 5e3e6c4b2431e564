//! Formats records on several threads and writes them in order, a piece at a time.

use std::io::{self, Write};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use super::Listing;
use crate::{Limit, StableNames, stack};

/// Collects output. Between two values it may pass what it has on.
#[derive(Default)]
pub(crate) struct Sink<'a> {
    pub(crate) bytes: Vec<u8>,
    drain: Option<SyncSender<Piece>>,
    stable: Option<&'a StableNames<'a>>,
    /// The reader has gone, so formatting more is of no use.
    is_closed: bool,
}

struct Piece {
    bytes: Vec<u8>,
    ends_turn: bool,
}

/// Small enough to stay in the cache, and large enough to make a write worth its call.
const PIECE_SIZE: usize = 256 << 10;

impl Sink<'_> {
    #[inline]
    pub(crate) fn pause(&mut self) {
        if self.bytes.len() >= PIECE_SIZE {
            self.pass_on(false);
        }
    }

    fn pass_on(&mut self, ends_turn: bool) {
        let Some(drain) = &self.drain else { return };
        let mut bytes =
            std::mem::replace(&mut self.bytes, Vec::with_capacity(PIECE_SIZE + PIECE_SIZE / 8));
        if let Some(stable) = self.stable {
            bytes = stable.rewrite_bytes(&bytes);
        }
        self.is_closed |= drain.send(Piece { bytes, ends_turn }).is_err();
    }
}

impl Listing<'_> {
    /// Writes what a formatter gives for each item and its index. Each thread makes its own formatter.
    pub(super) fn stream<T: Sync, F: FnMut(&mut Sink<'_>, usize, &T)>(
        &self,
        out: &mut dyn Write,
        items: &[T],
        formatter: impl Fn() -> F + Sync,
    ) -> io::Result<()> {
        const ITEMS_PER_TURN: usize = 256;
        const MOST_THREADS: usize = 4;
        const PIECES_AHEAD: usize = 8;
        let turns = items.len().div_ceil(ITEMS_PER_TURN);
        let threads =
            thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS).min(turns);
        let work = |first_turn, drain| {
            let mut sink =
                Sink { drain: Some(drain), stable: self.stable.as_ref(), ..Sink::default() };
            let mut format = formatter();
            for (turn, items) in
                items.chunks(ITEMS_PER_TURN).enumerate().skip(first_turn).step_by(threads)
            {
                for (index, item) in (turn * ITEMS_PER_TURN..).zip(items) {
                    if sink.is_closed {
                        return;
                    }
                    format(&mut sink, index, item);
                }
                sink.pass_on(true);
            }
        };
        let depth = self.records.usage(Limit::Nesting);
        thread::scope(|scope| {
            let mut feeds = Vec::new();
            for first_turn in 0..threads {
                let (drain, feed) = sync_channel(PIECES_AHEAD);
                stack::builder(stack::size_for(depth))
                    .spawn_scoped(scope, move || work(first_turn, drain))?;
                feeds.push(feed);
            }
            for feed in feeds.iter().cycle().take(turns) {
                for piece in feed {
                    out.write_all(&piece.bytes)?;
                    if piece.ends_turn {
                        break;
                    }
                }
            }
            Ok(())
        })
    }
}
