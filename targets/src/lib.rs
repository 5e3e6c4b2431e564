//! The registers of eleven processors.

#![no_std]

#[doc(hidden)]
pub mod sources;
