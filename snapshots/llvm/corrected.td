// A target that brings its own corrections.

include "llvm/Target/Target.td"
include "regtab/llvm.td"

def top : SubRegIndex<32>;
def bottom : SubRegIndex<32, 32>;
def even : SubRegIndex<64>;
def odd : SubRegIndex<64>;
def x0 : SubRegIndex<64>;
def x1 : SubRegIndex<64, 64>;
def w0 : SubRegIndex<32>;
def w1 : SubRegIndex<32, 32>;

foreach i = 0...3 in {
  def W#i : Register<"w"#i>;
  def X#i : RegisterWithSubRegs<"x"#i, [!cast<Register>("W"#i)]> { let SubRegIndices = [bottom]; }
}
def F : Register<"f">;
def D : RegisterWithSubRegs<"d", [F]> { let SubRegIndices = [top]; }
foreach i = 0...1 in def T#i : Register<"t"#i>;
def TILE : RegisterWithSubRegs<"tile", [T0, T1]> { let SubRegIndices = [even, odd]; }
def CARRY : Register<"c">;
def WPairs : RegisterTuples<[w0, w1], [(add W2), (add W3)]>;
def XPairs : RegisterTuples<[x0, x1], [(add X2), (add X3)]>;

def Words : RegisterClass<"", [i32], 32, (sequence "W%u", 0, 3)>;
def Longs : RegisterClass<"", [i64], 64, (add (sequence "X%u", 0, 3), D)>;
def Tiles : RegisterClass<"", [i128], 128, (add TILE)>;

def : RegtabFromTop<["top", "bottom", "x0", "x1"]>;
def : RegtabFromBottom<["x0", "x1"]>;
def : RegtabInterleaved<["even", "odd"]>;
def : RegtabWidth<["CARRY"], 1>;
def : RegtabConstantZero<["X0"]>;
def : RegtabKeep<["*"]>;
def : RegtabZeroExtend<["Words", "W2_W3"], ["Longs", "X2_X3"]>;
def : RegtabSignExtend<["W1"], ["X1"]>;
def : RegtabOneExtend<["W2"], ["X2"]>;
def : RegtabClobber<["F"], ["D"]>;

def CorrectedInstrInfo : InstrInfo;
def Corrected : Target { let InstructionSet = CorrectedInstrInfo; }
