//! What a value's entry says of all that is inside it, as sets of bits.

use std::ops::{BitOr, BitOrAssign};

/// A Bloom filter of what could change a value. A pass skips what shares no bit with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mask(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags(u8);

impl Mask {
    /// Something that changes in any pass.
    pub(crate) const ALWAYS: Self = Self(1 << 31);
    /// Something that is decided only when its record is complete.
    pub(crate) const FINAL: Self = Self(1 << 30);
    /// Any name that was first used as a field's.
    pub(super) const FIELD: Self = Self(1);
    const LOOP_BITS: u32 = 10;
    const PLAIN_BITS: u32 = 1 + Self::LOOP_BITS;
    const OWNER_BITS: u32 = 19;
    /// Every name that is not a template argument's, and so could be a field's.
    pub(crate) const PLAIN: Self = Self((1 << Self::PLAIN_BITS) - 1);

    /// The arguments of one class share a bit, since they are always substituted together.
    pub(super) fn of_argument(name: &[u8]) -> Self {
        let owner = name.iter().take_while(|&&byte| byte != b':');
        let mix = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        Self(1 << (Self::PLAIN_BITS + (owner.fold(0x811C_9DC5, mix) >> 8) % Self::OWNER_BITS))
    }

    /// Loops that are written near one another get different bits.
    pub(super) fn of_loop(serial: u32) -> Self {
        Self(2 << (serial % Self::LOOP_BITS))
    }

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Flags {
    pub(crate) const HAS_VARIABLES: Self = Self(1);
    /// Some of its variables may be bound by an operator inside it.
    pub(crate) const HAS_BINDER: Self = Self(2);
    /// It holds a `Failed` value outside any undecided arm.
    pub(crate) const FAILED: Self = Self(4);
    /// It holds a `Failed` or `Deferred` value, so it depends on the arm it was computed in.
    pub(crate) const PROVISIONAL: Self = Self(8);
    /// It has a gap that keeps it from serving as a default argument.
    pub(crate) const INCOMPLETE: Self = Self(16);
    /// Resolving it may make a def.
    pub(crate) const HAS_INSTANCE: Self = Self(32);

    #[inline]
    pub(crate) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

macro_rules! union_operators {
    ($($set:ty),*) => {$(
        impl BitOr for $set {
            type Output = Self;
            #[inline]
            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl BitOrAssign for $set {
            #[inline]
            fn bitor_assign(&mut self, other: Self) {
                self.0 |= other.0;
            }
        }
    )*};
}
union_operators!(Mask, Flags);
