// Tuples that wrap, stride and nest.

include "llvm/Target/Target.td"

def low : SubRegIndex<32>;
foreach i = 0...2 in def d#i : SubRegIndex<64, !mul(i, 64)>;
foreach i = 0...1 in def q#i : SubRegIndex<128, !mul(i, 128)>;
// Both claim offset 0.
foreach i = 0...1 in def s#i : SubRegIndex<32>;

foreach i = 0...3 in {
  def S#i : Register<"s"#i> { let HWEncoding = i; }
  def D#i : RegisterWithSubRegs<"d"#i, [!cast<Register>("S"#i)]>, DwarfRegNum<[!add(i, 64)]> {
    let HWEncoding = i;
    let SubRegIndices = [low];
  }
}
def Singles : RegisterClass<"", [i32], 32, (sequence "S%u", 0, 3)>;
def Doubles : RegisterClass<"", [i64], 64, (sequence "D%u", 0, 3)>;

def SinglePairs : RegisterTuples<[s0, s1], [(add Singles), (rotl Singles, 1)]>;
def Adjacent : RegisterTuples<[d0, d1], [(decimate Doubles, 2), (decimate (shl Doubles, 1), 2)],
                              ["q0", "q1"]>;
// The shorter list decides, and the offsets leave a gap.
def Spaced : RegisterTuples<[d0, d2], [(add Doubles), (shl Doubles, 2)]>;
def Quads : RegisterTuples<[q0, q1], [(trunc Adjacent, 1), (shl Adjacent, 1)]>;

let Size = 64 in def SS : RegisterClass<"", [untyped], 32, (rotr SinglePairs, 1)>;
let Size = 128 in def DD : RegisterClass<"", [untyped], 64, (interleave Spaced, Adjacent)>;

def TuplesInstrInfo : InstrInfo;
def Tuples : Target { let InstructionSet = TuplesInstrInfo; }
