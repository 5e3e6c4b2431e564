// Offsets count from the top bit. The target's name alone brings its corrections.

include "llvm/Target/Target.td"

def sub_even : SubRegIndex<32>;
def sub_odd : SubRegIndex<32, 32>;
def sub_even64 : SubRegIndex<64>;
def sub_odd64 : SubRegIndex<64, 64>;

class Pair<string name, string stem, int i, list<SubRegIndex> indices> : Register<name> {
  let SubRegs = !foreach(half, [0, 1], !cast<Register>(stem # !add(i, i, half)));
  let SubRegIndices = indices;
  let CoveredBySubRegs = 1;
}

foreach i = 0...3 in def F#i : Register<"f"#i>;
foreach i = 0...1 in def D#i : Pair<"d"#i, "F", i, [sub_even, sub_odd]>;
def Q0 : Pair<"q0", "D", 0, [sub_even64, sub_odd64]>;

foreach i = 0...1 in def G#i : Register<"g"#i> { let isConstant = !eq(i, 0); }
// Called after its first member, so it leaves them their storage.
def G0_G1 : Pair<"g0", "G", 0, [sub_even, sub_odd]>;

def Singles : RegisterClass<"", [i32], 32, (sequence "F%u", 0, 3)>;

def SparcInstrInfo : InstrInfo;
def Sparc : Target { let InstructionSet = SparcInstrInfo; }
