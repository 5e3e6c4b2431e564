//! All the registers at once, as GDB's `g` and `G` packets carry them.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use num_traits::{FromPrimitive, Zero};

use crate::{Mapping, Register, RegisterFile};

/// The value of every register, in GDB's order and the target's byte order.
#[derive(Clone)]
pub struct Packet<M> {
    bytes: Vec<u8>,
    mapping: PhantomData<M>,
}

impl<M: Mapping> Packet<M> {
    /// Takes the values from the emulator's registers.
    pub fn load(&mut self, file: &impl RegisterFile<M::Reg>) {
        for (register, range) in places::<M>() {
            register.read(file, &mut self.bytes[range]);
        }
    }

    /// Gives the emulator the values that differ from its own.
    ///
    /// GDB sends every register back to change one, and the others must not undo that: a packet
    /// that changes the mode still has the old mode's values in its banked registers. Those that do
    /// differ go to the new mode's bank. So where the mapping lists each bank's copies, a packet
    /// that was loaded earlier restores that state.
    pub fn store(&self, file: &mut impl RegisterFile<M::Reg>) {
        let mut old = Self::default();
        old.load(file);
        let mut changed: Vec<_> = places::<M>()
            .filter(|(_, range)| self.bytes[range.clone()] != old.bytes[range.clone()])
            .collect();
        changed.sort_by_key(|(register, _)| register.is_selected());
        for (register, range) in changed {
            // Only an unavailable register refuses, and GDB has to send something for that.
            let _ = register.write(file, &self.bytes[range]);
        }
    }
}

fn places<M: Mapping>() -> impl Iterator<Item = (Register<M>, Range<usize>)> {
    Register::all().scan(0, |end, register: Register<M>| {
        let start = *end;
        *end += register.bytes();
        Some((register, start..*end))
    })
}

impl<M: Mapping> gdbstub::arch::Registers for Packet<M> {
    type ProgramCounter = M::Address;

    fn pc(&self) -> M::Address {
        let range = places::<M>().nth(M::PROGRAM_COUNTER).map_or(0..0, |(_, range)| range);
        let (bytes, append) = (self.bytes[range].iter(), |pc, &byte| pc << 8 | u64::from(byte));
        let pc = if M::IS_BIG_ENDIAN { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        M::Address::from_u64(pc).unwrap_or_else(M::Address::zero)
    }

    fn gdb_serialize(&self, mut write_byte: impl FnMut(Option<u8>)) {
        for (register, range) in places::<M>() {
            for &byte in &self.bytes[range] {
                write_byte(register.is_available().then_some(byte));
            }
        }
    }

    fn gdb_deserialize(&mut self, bytes: &[u8]) -> Result<(), ()> {
        if bytes.len() != self.bytes.len() {
            return Err(());
        }
        self.bytes.copy_from_slice(bytes);
        Ok(())
    }
}

impl<M: Mapping> Default for Packet<M> {
    fn default() -> Self {
        let length = Register::<M>::all().map(Register::bytes).sum();
        Self { bytes: vec![0; length], mapping: PhantomData }
    }
}

impl<M> PartialEq for Packet<M> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl<M> Eq for Packet<M> {}

impl<M: Mapping> fmt::Debug for Packet<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = places::<M>().map(|(register, range)| (register, &self.bytes[range]));
        f.debug_map().entries(values).finish()
    }
}
