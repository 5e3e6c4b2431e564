//! Spells the numbers in listings and messages.

/// In decimal if it is below 10, and otherwise in hexadecimal.
#[must_use]
pub fn spell_number(value: u64) -> String {
    if value < 10 { value.to_string() } else { format!("{value:#x}") }
}
