//! The order in which LLVM's back ends list records.

use std::cmp::Ordering;

/// Byte order, except that of two runs of digits at the same place, the shorter comes first.
pub(crate) fn natural(left: &[u8], right: &[u8]) -> Ordering {
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut at = 0;
    while at < left.len().min(right.len()) {
        let (own, other) = (digits(&left[at..]), digits(&right[at..]));
        let (by_length, run) =
            if own > 0 && other > 0 { (own.cmp(&other), own) } else { (Ordering::Equal, 1) };
        let order = by_length.then_with(|| left[at..at + run].cmp(&right[at..at + run]));
        if order.is_ne() {
            return order;
        }
        at += run;
    }
    left.len().cmp(&right.len())
}
