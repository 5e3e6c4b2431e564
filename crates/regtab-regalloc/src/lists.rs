//! Compact indices.

/// An index as it is stored.
#[inline]
pub(crate) fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("an index has 32 bits")
}
