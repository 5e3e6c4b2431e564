// What cannot be taken literally, and what cannot be known.

include "llvm/Target/Target.td"

class Whole<list<Register> parts, list<SubRegIndex> indices, bit covered = 0>
    : RegisterWithSubRegs<"", parts> {
  let SubRegIndices = indices;
  let CoveredBySubRegs = covered;
}
class Class<int size, dag members> : RegisterClass<"", [untyped], 8, members> { let Size = size; }

def lo32 : SubRegIndex<32>;
def hi32 : SubRegIndex<32, 32>;
def lo64 : SubRegIndex<64>;
def hi64 : SubRegIndex<64, 64>;
foreach name = ["first", "second", "fake"] in def name : SubRegIndex<-1, -1>;
foreach name = ["F0S", "F2D", "LO", "HI", "V1", "V2", "R0", "LR", "OVF"] in
  def name : Register<"">;

// Offsets add up: F0S is at 96 in V0. The order of a list does not override them.
def F0D : Whole<[F0S], [hi32]>;
def V0 : Whole<[F0D], [hi64]>;
def F0Q : Whole<[F0D, F2D], [hi64, lo64], 1>;

// A pair of 64-bit registers that borrows the indices of a narrower one.
def ACC : Whole<[LO, HI], [lo32, hi32], 1>;

// No offsets, and an artificial part with no bits.
def GHOST : Register<""> { let isArtificial = 1; }
def W : Whole<[V1, V2, GHOST], [first, second, fake], 1>;

// Two wider views of one register. They may or may not share their upper bits.
def X0 : Whole<[R0], [lo32]>;
def C0 : Whole<[R0], [lo32]>;

// A conflict passes to the registers above, but not on to a third.
def LR8 : Register<""> { let Aliases = [LR]; }
def LINK : Register<""> { let Aliases = [LR]; }
def LRPAIR : Whole<[LR], [lo32]>;

// A width for the part, but none for the whole.
def bit3 : SubRegIndex<1, 3>;
def USR : Whole<[OVF], [bit3]>;

def ONES : Register<""> { let isConstant = 1; }

def Bits32 : Class<32, (add LINK, ONES)>;
def Bits64 : Class<64, (add LO, HI, V1, V2, X0, LR8, LRPAIR)>;
def Bits128 : Class<128, (add V0, F0Q, ACC, W, C0)>;

def TrapsInstrInfo : InstrInfo;
def Traps : Target { let InstructionSet = TrapsInstrInfo; }
