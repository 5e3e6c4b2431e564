//! A cache of fixed size, in which a newer answer replaces an older.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

pub(crate) struct Recent<K, V, const N: usize>(Box<[(K, V); N]>);

impl<K: Copy + Eq + Hash, V: Copy, const N: usize> Recent<K, V, N> {
    /// It starts with one answer, which must be right or never be asked for.
    pub(crate) fn new(key: K, value: V) -> Self {
        let Ok(places) = vec![(key, value); N].try_into() else { unreachable!("there are N") };
        Self(places)
    }

    #[inline]
    pub(crate) fn get(&self, key: K) -> Option<V> {
        let (known, value) = &self.0[Self::place(key)];
        (*known == key).then_some(*value)
    }

    #[inline]
    pub(crate) fn set(&mut self, key: K, value: V) {
        self.0[Self::place(key)] = (key, value);
    }

    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "any bits of a hash will do")]
    fn place(key: K) -> usize {
        FxBuildHasher.hash_one(key) as usize % N
    }
}
