//! Keeps deep recursion off the caller's stack, which may be small.

use std::thread;

/// How many levels any thread is trusted to hold.
const SHALLOW: usize = 64;

/// A stack with room for `levels` of recursion in an unoptimised build. What is not touched of it
/// costs no memory.
pub(crate) fn size_for(levels: u64) -> usize {
    const BYTES_PER_LEVEL: usize = 24 << 10;
    const MOST_LEVELS: usize = if usize::BITS > 32 { 1 << 18 } else { 1 << 14 };
    (usize::try_from(levels).unwrap_or(MOST_LEVELS).min(MOST_LEVELS) + SHALLOW) * BYTES_PER_LEVEL
}

pub(crate) fn builder(size: usize) -> thread::Builder {
    thread::Builder::new().name("regtab".into()).stack_size(size)
}

/// Runs `work` on a stack with room for `levels` of recursion: the caller's, if they are few.
pub(crate) fn with_room_for<T: Send>(levels: u64, work: impl FnOnce() -> T + Send) -> T {
    if levels <= SHALLOW as u64 {
        return work();
    }
    let builder = builder(size_for(levels));
    thread::scope(|scope| join(builder.spawn_scoped(scope, work).expect("cannot start a thread")))
}

/// Waits for a thread, passing its panic on.
pub(crate) fn join<T>(thread: thread::ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Tells when the thread that made it has used half its stack. The rest is for walks that do not
/// ask, whose depth the nesting limit bounds.
pub(crate) struct Gauge {
    /// The lowest address that is allowed, and how far above it the highest lies.
    bottom: usize,
    extent: usize,
}

impl Gauge {
    pub(crate) fn new(stack_size: usize) -> Self {
        // A stack may grow in either direction.
        Self { bottom: position().wrapping_sub(stack_size / 2), extent: stack_size }
    }

    #[inline]
    pub(crate) fn is_low(&self) -> bool {
        position().wrapping_sub(self.bottom) > self.extent
    }
}

#[inline]
fn position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}
