//! Many short lists in one allocation.

use crate::ids::narrow;

/// A list for each of the keys from zero up.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Sorts items by their keys, which are below `keys`. Those of one key keep their order.
    pub(crate) fn new(keys: usize, keyed: &[(u32, T)]) -> Self {
        let mut starts = vec![0; keys + 1];
        for &(key, _) in keyed {
            starts[key as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = keyed.first().map_or_else(Vec::new, |&(_, any)| vec![any; keyed.len()]);
        for &(key, item) in keyed.iter().rev() {
            starts[key as usize] -= 1;
            items[starts[key as usize] as usize] = item;
        }
        Self { starts, items }
    }

    #[inline]
    pub(crate) fn of(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }

    pub(crate) fn keys(&self) -> usize {
        self.starts.len() - 1
    }
}

/// Some neighbours in a pool that many lists share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stretch {
    start: u32,
    end: u32,
}

impl Stretch {
    /// Appends `items` to `pool`.
    #[inline]
    pub(crate) fn append<T>(pool: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Self {
        let start = pool.len();
        pool.extend(items);
        Self::since(start, pool)
    }

    /// What `pool` has gained since it had `start` items.
    #[inline]
    pub(crate) fn since<T>(start: usize, pool: &[T]) -> Self {
        Self { start: narrow(start), end: narrow(pool.len()) }
    }

    #[inline]
    pub(crate) fn indices(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub(crate) fn of<T>(self, pool: &[T]) -> &[T] {
        &pool[self.indices()]
    }
}
