//! The longest lists of the passes, which a batch hands on from one function to the next.
//!
//! Those of a long function would go back to the system, and mapping them anew takes a seventh of
//! the time.

use super::Draft;
use super::outlook::Outlook;
use super::steps::{Group, Step};
use super::walk::{Resident, Tracked};
use crate::VarId;

/// Each is named for the field that borrows it. What they hold is of no account.
#[derive(Default)]
pub(crate) struct Buffers {
    pub(super) by_position: Vec<Step>,
    pub(super) groups: Vec<Group>,
    pub(super) live_in: Vec<(VarId, Outlook)>,
    pub(super) of_groups: Vec<Option<Outlook>>,
    pub(super) live: Vec<Option<(Outlook, u32)>>,
    pub(super) variables: Vec<Tracked>,
    pub(super) colours: Vec<usize>,
    pub(super) drafts: Vec<Draft>,
    pub(super) residents: Vec<Option<Resident>>,
}

/// Takes the buffer, as an empty list with room for so many items.
pub(super) fn emptied<T>(buffer: &mut Vec<T>, capacity: usize) -> Vec<T> {
    let mut list = std::mem::take(buffer);
    list.clear();
    list.reserve(capacity);
    list
}

/// Takes the buffer, as a list of so many copies of `item`.
pub(super) fn filled<T: Clone>(buffer: &mut Vec<T>, item: T, count: usize) -> Vec<T> {
    let mut list = emptied(buffer, count);
    list.resize(count, item);
    list
}
