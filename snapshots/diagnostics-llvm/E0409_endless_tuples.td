// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def lo : SubRegIndex<-1>;
def hi : SubRegIndex<-1>;
foreach i = 0...3 in def R#i : Register<"r"#i>;
def T0 : RegisterTuples<[lo, hi], [(add R0, R2), (add R1, R3)]>;

// Each level doubles the length of the names.
foreach i = 1...64 in {
  defvar below = !cast<RegisterTuples>("T" # !sub(i, 1));
  def T#i : RegisterTuples<[lo, hi], [(add below), (rotl below, 1)]>;
}
