//! Many short lists in one allocation.

use std::ops::Index;

/// Lists that are numbered from zero.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    /// Where each list starts, and then where the unfinished one does.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    pub(crate) fn new() -> Self {
        Self { starts: vec![0], items: vec![] }
    }

    /// Sorts items into `count` lists by their keys, keeping their order.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(key, _)| starts[key + 1] += 1);
        for key in 0..count {
            starts[key + 1] += starts[key];
        }
        let mut items = pairs.clone().next().map_or(vec![], |(_, any)| vec![any; starts[count]]);
        let mut next = starts.clone();
        pairs.for_each(|(key, item)| {
            items[next[key]] = item;
            next[key] += 1;
        });
        Self { starts, items }
    }

    /// Adds a list.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    /// Drops the items that `keep` refuses, given the number of their list.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(usize, T) -> bool) {
        let mut kept = 0;
        for list in 0..self.len() {
            let range = self.starts[list]..self.starts[list + 1];
            self.starts[list] = kept;
            for index in range {
                self.items[kept] = self.items[index];
                kept += usize::from(keep(list, self.items[index]));
            }
        }
        self.starts.pop();
        self.starts.push(kept);
        self.items.truncate(kept);
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| &self[index])
    }

    /// How many items there are in all lists together.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.starts[index]..self.starts[index + 1]]
    }
}

/// An index as it is stored.
#[inline]
pub(crate) fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("an index has 32 bits")
}
