//! Checks the generated tables against references that are not ours, and against their sources.

mod conventions;
mod descriptions;
mod dwarf;
#[cfg(target_arch = "x86_64")]
mod host;
mod iced;
mod state;
