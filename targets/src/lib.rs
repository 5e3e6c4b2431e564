//! The registers of eleven processors, each behind a cargo feature of its name.
//!
//! A module is what `regtab gen` writes for its target: the enums `Reg`, `Role`, `Class` and
//! `Convention`, a `State` that holds every register, and the `TABLE` behind them.
//!
//! ```
//! use regtab_targets::x86_64::{Reg, State};
//!
//! let mut state = State::new();
//! state.write(Reg::RAX, u64::MAX);
//! state.write(Reg::EAX, 0x1234);
//! assert_eq!((state.read(Reg::RAX), state.read(Reg::AH)), (0x1234, 0x12));
//! ```

#![no_std]

#[doc(hidden)]
pub mod sources;

/// The crate whose types the tables use, so that one dependency is enough.
pub use regtab_core;

// `cargo xtask codegen` writes the files.
macro_rules! targets {
    ($($(#[$doc:meta])* $module:ident = $name:literal;)*) => {$(
        $(#[$doc])*
        #[cfg(feature = $name)]
        pub mod $module {
            include!(concat!("generated/", $name, ".rs"));
        }
    )*};
}

targets! {
    /// AArch64, with SVE vectors of 128 bits.
    aarch64 = "aarch64";
    /// 32-bit Arm in user mode, with VFP and Neon.
    arm = "arm";
    /// 8-bit AVR.
    avr = "avr";
    /// The Motorola 68000 family, with its floating-point unit.
    m68k = "m68k";
    /// MIPS32, with paired 32-bit floating-point registers.
    mips32 = "mips32";
    /// 64-bit PowerPC, with VSX.
    ppc64 = "ppc64";
    /// 32-bit RISC-V, with doubles and vectors of 128 bits.
    riscv32 = "riscv32";
    /// 64-bit RISC-V, with doubles and vectors of 128 bits.
    riscv64 = "riscv64";
    /// 32-bit x86, with x87, MMX and AVX-512.
    x86 = "x86";
    /// x86-64, with x87, MMX and AVX-512.
    x86_64 = "x86_64";
    /// The Zilog Z80.
    z80 = "z80";
}

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Manual;
